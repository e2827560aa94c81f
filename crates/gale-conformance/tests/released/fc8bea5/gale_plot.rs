//! Written by `scripts/pin_items.py`.

fn gale_plot_Canvas(it: &gale_plot::Canvas) {
    match it {
        gale_plot::Canvas::Terminal { columns, rows, colour } => {
            let _: &u16 = columns;
            let _: &u16 = rows;
            let _: &bool = colour;
        }
        gale_plot::Canvas::Png { width, height } => {
            let _: &u32 = width;
            let _: &u32 = height;
        }
        gale_plot::Canvas::Svg { width, height } => {
            let _: &u32 = width;
            let _: &u32 = height;
        }
    }
    fn has(_: &(impl Send + Sync + Copy + std::fmt::Debug + Eq)) {}
    has(it);
}

fn gale_plot_Plot(it: &gale_plot::Plot) {
    let _: fn(gale_plot::Canvas, std::ops::Range<u64>, &gale::Timebase) -> gale_plot::Plot = gale_plot::Plot::new;
    let _: fn(gale_plot::View, gale_plot::Canvas, std::ops::Range<u64>, &gale::Timebase) -> gale_plot::Plot =
        gale_plot::Plot::of;
    let _: fn(gale_plot::Plot, &gale::Program) -> gale_plot::Plot = gale_plot::Plot::dated_as;
    let _: fn(&mut gale_plot::Plot, &str, &[gale::Channel]) -> gale_plot::Traces = gale_plot::Plot::add;
    let _: fn(&mut gale_plot::Plot, gale_plot::Traces, &gale::Block<'_>) = gale_plot::Plot::feed;
    let _: fn(&gale_plot::Plot) -> Result<Vec<u8>, String> = gale_plot::Plot::draw;
    fn has(_: &(impl Send + Sync + Clone + std::fmt::Debug)) {}
    has(it);
}

fn gale_plot_Traces(it: &gale_plot::Traces) {
    fn has(_: &(impl Send + Sync + Copy + std::fmt::Debug + Eq)) {}
    has(it);
}

fn gale_plot_View(it: &gale_plot::View) {
    match it {
        gale_plot::View::Series => {}
        gale_plot::View::Spectrum => {}
        gale_plot::View::Spectrogram => {}
        _ => {}
    }
    fn has(_: &(impl Send + Sync + Copy + std::fmt::Debug + Default + Eq)) {}
    has(it);
}
