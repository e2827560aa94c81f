//! Written by `scripts/pin_items.py`.

fn gale_formats_Dtype(it: &gale_formats::Dtype) {
    match it {
        gale_formats::Dtype::F64 => {}
        gale_formats::Dtype::F32 => {}
        gale_formats::Dtype::I64 => {}
        gale_formats::Dtype::I32 => {}
        gale_formats::Dtype::I16 => {}
        gale_formats::Dtype::I8 => {}
        gale_formats::Dtype::U32 => {}
        gale_formats::Dtype::U16 => {}
        gale_formats::Dtype::U8 => {}
    }
    let _: &&[gale_formats::Dtype] = &gale_formats::Dtype::ALL;
    let _: fn(gale_formats::Dtype) -> &'static str = gale_formats::Dtype::name;
    fn has(_: &(impl Send + Sync + Copy + std::fmt::Debug + Default + Eq)) {}
    has(it);
}

impl gale_formats::Encoder for Implementor {
    fn block_steps(&self) -> Option<usize> {
        unreachable!()
    }
    fn write(&mut self, _: &gale::Block<'_>, _: &mut dyn std::io::Write) -> Result<(), gale_formats::Error> {
        unreachable!()
    }
    fn finish(&mut self, _: &mut dyn std::io::Write) -> Result<(), gale_formats::Error> {
        unreachable!()
    }
}

fn gale_formats_Endian(it: &gale_formats::Endian) {
    match it {
        gale_formats::Endian::Little => {}
        gale_formats::Endian::Big => {}
    }
    let _: &&[gale_formats::Endian] = &gale_formats::Endian::ALL;
    let _: fn(gale_formats::Endian) -> &'static str = gale_formats::Endian::name;
    fn has(_: &(impl Send + Sync + Copy + std::fmt::Debug + Default + Eq)) {}
    has(it);
}

fn gale_formats_Error(it: &gale_formats::Error) {
    match it {
        gale_formats::Error::Io(field_0) => {
            let _: &std::io::Error = field_0;
        }
        gale_formats::Error::Unsuited { message, help } => {
            let _: &String = message;
            let _: &String = help;
        }
    }
    fn has(_: &(impl Send + Sync + From<std::io::Error> + std::error::Error)) {}
    has(it);
}

fn gale_formats_Extras(it: &gale_formats::Extras) {
    let gale_formats::Extras { is_24_bit, measurement, .. } = it;
    let _: &bool = is_24_bit;
    let _: &Option<String> = measurement;
    fn has(_: &(impl Send + Sync + Clone + std::fmt::Debug + Default)) {}
    has(it);
}

fn gale_formats_Format(it: &gale_formats::Format) {
    match it {
        gale_formats::Format::Text => {}
        gale_formats::Format::Table => {}
        gale_formats::Format::Raw => {}
        gale_formats::Format::Hex => {}
        gale_formats::Format::Csv => {}
        gale_formats::Format::Jsonl => {}
        gale_formats::Format::Events => {}
        gale_formats::Format::Npy => {}
        gale_formats::Format::Wav => {}
        gale_formats::Format::Arrow => {}
        gale_formats::Format::Parquet => {}
        gale_formats::Format::Png => {}
    }
    let _: &&[gale_formats::Format] = &gale_formats::Format::ALL;
    let _: fn(gale_formats::Format) -> &'static str = gale_formats::Format::name;
    let _: fn(&str) -> Option<gale_formats::Format> = gale_formats::Format::from_extension;
    let _: fn(gale_formats::Format) -> bool = gale_formats::Format::is_binary;
    let _: fn(gale_formats::Format) -> bool = gale_formats::Format::has_times;
    fn has(_: &(impl Send + Sync + Copy + std::fmt::Debug + Default + Eq)) {}
    has(it);
}

fn gale_formats_Narrowing(it: &gale_formats::Narrowing) {
    let _: fn(&gale_formats::Settings) -> gale_formats::Narrowing = gale_formats::Narrowing::new;
    let _: fn(&mut gale_formats::Narrowing, &gale::Block<'_>) -> Option<String> = gale_formats::Narrowing::watch;
    fn has(_: &(impl Send + Sync + Clone + std::fmt::Debug)) {}
    has(it);
}

fn gale_formats_Settings(it: &gale_formats::Settings) {
    let gale_formats::Settings {
        format,
        decimals,
        threads,
        dtype,
        endian,
        clamp,
        start,
        width,
        timebase,
        window,
        metadata,
        is_terminal,
    } = it;
    let _: &gale_formats::Format = format;
    let _: &Option<u32> = decimals;
    let _: &usize = threads;
    let _: &Option<gale_formats::Dtype> = dtype;
    let _: &gale_formats::Endian = endian;
    let _: &bool = clamp;
    let _: &Option<gale::Start> = start;
    let _: &Option<u64> = width;
    let _: &gale::Timebase = timebase;
    let _: &std::ops::Range<u64> = window;
    let _: &Vec<(String, String)> = metadata;
    let _: &bool = is_terminal;
    fn has(_: &(impl Send + Sync + Clone + std::fmt::Debug + Default)) {}
    has(it);
}

fn gale_formats_Start(it: &gale_formats::Start) {
    let _: fn(&gale_formats::Start) -> Option<&'static str> = gale_formats::Start::caution;
    let _: for<'own> fn(&'own gale_formats::Start) -> &'own gale::Zone = gale_formats::Start::zone;
    let _: fn(&gale_formats::Start) -> bool = gale_formats::Start::is_bare;
    let _: fn(&gale_formats::Start) -> bool = gale_formats::Start::is_now;
    let _: fn(&gale_formats::Start, &gale::Zone) -> Result<gale::Start, String> = gale_formats::Start::in_zone;
    fn has(_: &(impl Send + Sync + Clone + std::fmt::Debug + Eq + std::str::FromStr + std::fmt::Display)) {}
    has(it);
}

fn gale_formats_Statistics(it: &gale_formats::Statistics) {
    let gale_formats::Statistics {
        name,
        unit,
        steps,
        min,
        max,
        mean,
        sd,
        rms,
        nans,
        nonzero,
        pulses,
        shortest,
        longest,
        ..
    } = it;
    let _: &String = name;
    let _: &Option<String> = unit;
    let _: &u64 = steps;
    let _: &Option<f64> = min;
    let _: &Option<f64> = max;
    let _: &Option<f64> = mean;
    let _: &Option<f64> = sd;
    let _: &Option<f64> = rms;
    let _: &u64 = nans;
    let _: &Option<f64> = nonzero;
    let _: &u64 = pulses;
    let _: &Option<u64> = shortest;
    let _: &Option<u64> = longest;
    fn has(_: &(impl Send + Sync + Clone + std::fmt::Debug + Default + PartialEq)) {}
    has(it);
}

fn gale_formats_Summary(it: &gale_formats::Summary) {
    let _: fn(&[gale::Channel]) -> gale_formats::Summary = gale_formats::Summary::new;
    let _: fn(&mut gale_formats::Summary, &gale::Block<'_>) = gale_formats::Summary::feed;
    let _: fn(gale_formats::Summary) -> Vec<gale_formats::Statistics> = gale_formats::Summary::finish;
    fn has(_: &(impl Send + Sync + Clone + std::fmt::Debug)) {}
    has(it);
}

fn values() {
    let _: fn(
        &gale_formats::Settings,
        &[gale::Channel],
    ) -> Result<Box<dyn gale_formats::Encoder>, gale_formats::Error> = gale_formats::encoder;
    let _: fn(
        &gale_formats::Settings,
        &gale_formats::Extras,
        &[gale::Channel],
    ) -> Result<Box<dyn gale_formats::Encoder>, gale_formats::Error> = gale_formats::encoder_with;
    let _: fn(
        &gale_formats::Settings,
        &gale_formats::Extras,
        &[gale::Channel],
    ) -> Result<Box<dyn gale_formats::Encoder>, gale_formats::Error> = gale_formats::rehearsal;
    let _: fn(f64, Option<u32>) -> f64 = gale_formats::round;
}

struct Implementor;
