//! Written by `scripts/pin_items.py`.

fn gale_read_DateOrder(it: &gale_read::DateOrder) {
    match it {
        gale_read::DateOrder::DayFirst => {}
        gale_read::DateOrder::MonthFirst => {}
    }
    let _: fn(gale_read::DateOrder) -> &'static str = gale_read::DateOrder::name;
    fn has(_: &(impl Send + Sync + Copy + std::fmt::Debug + Eq)) {}
    has(it);
}

fn gale_read_DecimalMark(it: &gale_read::DecimalMark) {
    match it {
        gale_read::DecimalMark::Point => {}
        gale_read::DecimalMark::Comma => {}
    }
    let _: fn(gale_read::DecimalMark) -> &'static str = gale_read::DecimalMark::name;
    fn has(_: &(impl Send + Sync + Copy + std::fmt::Debug + Eq)) {}
    has(it);
}

fn gale_read_Reading(it: &gale_read::Reading) {
    let gale_read::Reading { max_memory, dates, decimal, .. } = it;
    let _: &Option<u64> = max_memory;
    let _: &Option<gale_read::DateOrder> = dates;
    let _: &Option<gale_read::DecimalMark> = decimal;
    fn has(_: &(impl Send + Sync + Copy + std::fmt::Debug + Default)) {}
    has(it);
}

fn read(a: &str, b: impl std::io::Read, c: &gale_read::Reading) -> Result<gale::Data, gale::DataError> {
    gale_read::read(a, b, c)
}
