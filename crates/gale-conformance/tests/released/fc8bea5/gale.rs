//! Written by `scripts/pin_items.py`.

fn gale_Block<'a>(it: &gale::Block<'a>) {
    let _: fn(&gale::Block<'a>) -> std::ops::Range<u64> = gale::Block::steps;
    let _: fn(&gale::Block<'a>) -> usize = gale::Block::rows;
    let _: fn(&gale::Block<'a>) -> usize = gale::Block::members;
    let _: fn(&gale::Block<'a>, usize) -> u64 = gale::Block::step;
    let _: fn(&gale::Block<'a>, usize) -> u64 = gale::Block::member;
    let _: fn(&gale::Block<'a>) -> &'a [gale::Channel] = gale::Block::channels;
    let _: fn(&gale::Block<'a>, usize) -> &'a [f64] = gale::Block::column;
    let _: fn(&gale::Block<'a>, usize, usize) -> std::borrow::Cow<'a, str> = gale::Block::text;
    let _: fn(&gale::Block<'a>, usize, usize) -> gale::Value = gale::Block::value;
    let _: fn(&gale::Block<'a>, usize, usize) -> Option<i128> = gale::Block::instant;
    let _: fn(&gale::Block<'a>) -> Option<&'a [f64]> = gale::Block::kept;
    let _: fn(&gale::Block<'a>, usize) -> Option<[Vec<f64>; 3]> = gale::Block::domain_colours;
    let _: fn(&gale::Block<'a>, std::ops::Range<usize>) -> gale::Block<'a> = gale::Block::part;
    fn split<'a>(a: &gale::Block<'a>, b: usize) -> impl Iterator<Item = gale::Block<'a>> {
        gale::Block::split(a, b)
    }
    fn has(_: &(impl Send + Sync + Clone + std::fmt::Debug)) {}
    has(it);
}

fn gale_Channel(it: &gale::Channel) {
    let _: for<'own> fn(&'own gale::Channel) -> &'own str = gale::Channel::name;
    let _: fn(&gale::Channel) -> gale::Kind = gale::Channel::kind;
    let _: for<'own> fn(&'own gale::Channel) -> Option<&'own str> = gale::Channel::unit;
    let _: fn(&gale::Channel) -> bool = gale::Channel::is_whole;
    let _: fn(&gale::Channel) -> bool = gale::Channel::may_be_missing;
    let _: fn(&gale::Channel) -> bool = gale::Channel::is_shown;
    let _: fn(&gale::Channel) -> Option<&'static str> = gale::Channel::dtype;
    let _: fn(&gale::Channel) -> u8 = gale::Channel::decimals;
    let _: fn(&gale::Channel) -> bool = gale::Channel::is_key;
    let _: fn(&gale::Channel) -> Option<u64> = gale::Channel::key_length;
    let _: fn(&gale::Channel) -> std::ops::Range<usize> = gale::Channel::columns;
    fn has(_: &(impl Send + Sync + Clone + std::fmt::Debug + PartialEq)) {}
    has(it);
}

fn gale_Checked(it: &gale::Checked) {
    let _: for<'own> fn(&'own gale::Checked) -> &'own [gale::Diagnostic] = gale::Checked::warnings;
    let _: for<'own> fn(&'own gale::Checked) -> &'own [gale::Channel] = gale::Checked::channels;
    let _: fn(&gale::Checked) -> gale::Program = gale::Checked::compile;
    fn has(_: &(impl Send + Sync + Clone + std::fmt::Debug)) {}
    has(it);
}

fn gale_Data(it: &gale::Data) {
    let _: fn(&str) -> gale::Data = gale::Data::new;
    fn reals(a: gale::Data, b: &str, c: impl AsRef<[f64]> + Send + Sync + 'static) -> gale::Data {
        gale::Data::reals(a, b, c)
    }
    fn conditions(a: gale::Data, b: &str, c: impl IntoIterator<Item = Option<bool>>) -> gale::Data {
        gale::Data::conditions(a, b, c)
    }
    fn texts(a: gale::Data, b: &str, c: impl IntoIterator<Item = impl AsRef<str>>) -> gale::Data {
        gale::Data::texts(a, b, c)
    }
    let _: fn(gale::Data, &str, Vec<i64>, u32, Option<gale::Zone>) -> gale::Data = gale::Data::times;
    fn names<'own>(a: &'own gale::Data) -> impl Iterator<Item = &'own str> {
        gale::Data::names(a)
    }
    let _: fn(&gale::Data) -> usize = gale::Data::rows;
    fn has(_: &(impl Send + Sync + Clone + std::fmt::Debug)) {}
    has(it);
}

fn gale_DataError(it: &gale::DataError) {
    fn new(a: impl Into<String>, b: impl Into<String>) -> gale::DataError {
        gale::DataError::new(a, b)
    }
    let _: for<'own> fn(&'own gale::DataError) -> &'own str = gale::DataError::message;
    let _: for<'own> fn(&'own gale::DataError) -> Option<&'own str> = gale::DataError::help;
    fn has(_: &(impl Send + Sync + Clone + Eq + std::error::Error)) {}
    has(it);
}

fn gale_Diagnostic(it: &gale::Diagnostic) {
    let _: fn(&gale::Diagnostic) -> gale::Severity = gale::Diagnostic::severity;
    let _: for<'own> fn(&'own gale::Diagnostic) -> &'own str = gale::Diagnostic::message;
    let _: for<'own> fn(&'own gale::Diagnostic) -> Option<&'own str> = gale::Diagnostic::help;
    let _: for<'own> fn(&'own gale::Diagnostic) -> Vec<gale::Label<'own>> = gale::Diagnostic::labels;
    let _: fn(&gale::Diagnostic, bool) -> String = gale::Diagnostic::draw;
    fn has(_: &(impl Send + Sync + Clone + std::fmt::Display + std::fmt::Debug)) {}
    has(it);
}

fn gale_Engine(it: &gale::Engine) {
    match it {
        gale::Engine::Vm => {}
        gale::Engine::Walker => {}
        _ => {}
    }
    fn has(_: &(impl Send + Sync + Copy + std::fmt::Debug + Default + Eq)) {}
    has(it);
}

fn gale_Error(it: &gale::Error) {
    let _: for<'own> fn(&'own gale::Error) -> &'own [gale::Diagnostic] = gale::Error::diagnostics;
    let _: fn(&gale::Error) -> gale::ErrorKind = gale::Error::kind;
    let _: fn(&gale::Error) -> Option<u64> = gale::Error::step;
    fn has(_: &(impl Send + Sync + Clone + std::error::Error)) {}
    has(it);
}

fn gale_ErrorKind(it: &gale::ErrorKind) {
    match it {
        gale::ErrorKind::Refused => {}
        gale::ErrorKind::AtStep => {}
        gale::ErrorKind::Limit => {}
        gale::ErrorKind::Cancelled => {}
        gale::ErrorKind::Usage => {}
        _ => {}
    }
    fn has(_: &(impl Send + Sync + Copy + std::fmt::Debug + Eq)) {}
    has(it);
}

fn gale_Function(it: &gale::Function) {
    let _: fn(&gale::Function) -> &'static str = gale::Function::name;
    let _: fn(&gale::Function) -> &'static [&'static str] = gale::Function::aliases;
    let _: fn(&gale::Function) -> &'static str = gale::Function::group;
    let _: fn(&gale::Function) -> String = gale::Function::signature;
    let _: fn(&gale::Function) -> &'static str = gale::Function::summary;
    let _: fn(&gale::Function) -> (&'static str, &'static str) = gale::Function::example;
    let _: fn(&gale::Function) -> bool = gale::Function::splits_words;
    fn has(_: &(impl Send + Sync + std::fmt::Debug)) {}
    has(it);
}

fn gale_Jit(it: &gale::Jit) {
    match it {
        gale::Jit::Auto => {}
        gale::Jit::On => {}
        gale::Jit::Off => {}
        _ => {}
    }
    let _: fn(gale::Jit) -> &'static str = gale::Jit::name;
    fn has(_: &(impl Send + Sync + Copy + std::fmt::Debug + Default + Eq)) {}
    has(it);
}

fn gale_Kind(it: &gale::Kind) {
    match it {
        gale::Kind::Real => {}
        gale::Kind::Integer => {}
        gale::Kind::Condition => {}
        gale::Kind::Text => {}
        gale::Kind::Complex => {}
        gale::Kind::Colour => {}
        gale::Kind::Timestamp => {}
        _ => {}
    }
    fn has(_: &(impl Send + Sync + Copy + std::fmt::Debug + Eq)) {}
    has(it);
}

fn gale_Label<'a>(it: &gale::Label<'a>) {
    let _: fn(&gale::Label<'a>) -> &'a gale::Source = gale::Label::source;
    let _: fn(&gale::Label<'a>) -> std::ops::Range<usize> = gale::Label::span;
    let _: fn(&gale::Label<'a>) -> std::ops::Range<(usize, usize)> = gale::Label::lines_and_columns;
    let _: fn(&gale::Label<'a>) -> &'a str = gale::Label::text;
    fn has(_: &(impl Send + Sync + Clone + std::fmt::Debug)) {}
    has(it);
}

fn gale_Options(it: &gale::Options) {
    let _: fn() -> gale::Options = gale::Options::new;
    let _: fn(gale::Options, f64) -> gale::Options = gale::Options::default_value;
    let _: fn(gale::Options, f64) -> gale::Options = gale::Options::out_of_bounds;
    let _: fn(gale::Options, f64) -> gale::Options = gale::Options::tolerance;
    let _: fn(gale::Options, gale::Kind) -> gale::Options = gale::Options::kind;
    let _: fn(gale::Options, gale::Timebase) -> gale::Options = gale::Options::timebase;
    let _: fn(gale::Options, gale::Start) -> gale::Options = gale::Options::start;
    let _: fn(gale::Options, gale::Zone) -> gale::Options = gale::Options::zone;
    let _: fn(gale::Options, u64) -> gale::Options = gale::Options::max_iterations;
    fn set(a: gale::Options, b: &str, c: impl std::string::ToString) -> gale::Options {
        gale::Options::set(a, b, c)
    }
    fn each(a: gale::Options, b: &str, c: impl std::string::ToString) -> gale::Options {
        gale::Options::each(a, b, c)
    }
    let _: fn(gale::Options, u64) -> gale::Options = gale::Options::paths;
    fn across(a: gale::Options, b: impl IntoIterator<Item = impl std::string::ToString>) -> gale::Options {
        gale::Options::across(a, b)
    }
    fn resolver(
        a: gale::Options,
        b: impl Fn(&str, &str) -> Result<gale::Source, String> + Send + Sync + 'static,
    ) -> gale::Options {
        gale::Options::resolver(a, b)
    }
    fn reader(
        a: gale::Options,
        b: impl Fn(&str, &str) -> Result<gale::Data, gale::DataError> + Send + Sync + 'static,
    ) -> gale::Options {
        gale::Options::reader(a, b)
    }
    let _: fn(gale::Options, gale::Data) -> gale::Options = gale::Options::input;
    let _: fn(gale::Options, u64) -> gale::Options = gale::Options::max_memory;
    let _: fn(gale::Options, bool) -> gale::Options = gale::Options::calculator;
    let _: fn(gale::Options, bool) -> gale::Options = gale::Options::exact;
    let _: fn(gale::Options, Option<gale::Rounding>) -> gale::Options = gale::Options::rounding;
    let _: fn(gale::Options, bool) -> gale::Options = gale::Options::warn_of_unused;
    fn has(_: &(impl Send + Sync + Clone + Default + std::fmt::Debug)) {}
    has(it);
}

fn gale_Parsed(it: &gale::Parsed) {
    let _: fn(&gale::Parsed, &gale::Options) -> Result<gale::Checked, gale::Error> = gale::Parsed::check;
    fn has(_: &(impl Send + Sync + Clone + std::fmt::Debug)) {}
    has(it);
}

fn gale_Program(it: &gale::Program) {
    let _: for<'own> fn(&'own gale::Program) -> &'own [gale::Diagnostic] = gale::Program::warnings;
    let _: for<'own> fn(&'own gale::Program) -> &'own [gale::Channel] = gale::Program::channels;
    let _: fn(&gale::Program) -> u64 = gale::Program::members;
    let _: for<'own> fn(&'own gale::Program, u64) -> Vec<(&'own str, gale::Value)> = gale::Program::keys_of;
    let _: for<'own> fn(&'own gale::Program) -> &'own gale::Timebase = gale::Program::timebase;
    let _: fn(&gale::Program) -> u64 = gale::Program::seed;
    let _: for<'own> fn(&'own gale::Program) -> Option<&'own gale::Start> = gale::Program::start;
    let _: fn(&gale::Program) -> bool = gale::Program::uses_dates;
    let _: fn(&gale::Program, f64) -> Option<i128> = gale::Program::instant;
    let _: fn(&gale::Program, &str) -> Result<u64, gale::Error> = gale::Program::steps;
    let _: fn(&gale::Program, &str) -> Result<std::ops::Range<u64>, gale::Error> = gale::Program::window;
    let _: fn(&gale::Program) -> Option<[u64; 2]> = gale::Program::image_size;
    let _: fn(&gale::Program) -> bool = gale::Program::has_keep;
    fn with_parameters(
        a: &gale::Program,
        b: impl IntoIterator<Item = (impl AsRef<str>, impl std::string::ToString)>,
    ) -> Result<gale::Program, gale::Error> {
        gale::Program::with_parameters(a, b)
    }
    fn with_options(
        a: &gale::Program,
        b: impl FnOnce(gale::Options) -> gale::Options,
    ) -> Result<gale::Program, gale::Error> {
        gale::Program::with_options(a, b)
    }
    let _: fn(&gale::Program) -> bool = gale::Program::is_constant;
    let _: fn(&gale::Program) -> bool = gale::Program::has_lookups;
    let _: fn(&gale::Program) -> bool = gale::Program::has_sequences;
    let _: fn(&gale::Program) -> bool = gale::Program::has_assertions;
    let _: fn(&gale::Program) -> String = gale::Program::explain;
    let _: fn(&gale::Program) -> gale::Runner = gale::Program::runner;
    fn has(_: &(impl Send + Sync + Clone + std::fmt::Debug)) {}
    has(it);
}

fn gale_Rounding(it: &gale::Rounding) {
    match it {
        gale::Rounding::Digits(field_0) => {
            let _: &u32 = field_0;
        }
        gale::Rounding::Decimals(field_0) => {
            let _: &u32 = field_0;
        }
        _ => {}
    }
    let _: fn(gale::Rounding, f64) -> f64 = gale::Rounding::of;
    fn has(_: &(impl Send + Sync + Copy + std::fmt::Debug + Eq)) {}
    has(it);
}

fn gale_Runner(it: &gale::Runner) {
    let _: fn(gale::Runner, u64) -> gale::Runner = gale::Runner::seed;
    let _: fn(gale::Runner, gale::Engine) -> gale::Runner = gale::Runner::engine;
    let _: fn(gale::Runner, gale::Jit) -> gale::Runner = gale::Runner::jit;
    let _: fn(gale::Runner, gale::Simd) -> gale::Runner = gale::Runner::simd;
    let _: fn(gale::Runner, usize) -> gale::Runner = gale::Runner::threads;
    let _: fn(gale::Runner, std::sync::Arc<std::sync::atomic::AtomicBool>) -> gale::Runner = gale::Runner::cancel_flag;
    let _: fn(gale::Runner, u64) -> gale::Runner = gale::Runner::budget;
    let _: fn(gale::Runner, u64) -> gale::Runner = gale::Runner::max_memory;
    let _: fn(gale::Runner, std::ops::Range<u64>) -> gale::Runner = gale::Runner::members;
    let _: fn(&gale::Runner) -> String = gale::Runner::explain;
    let _: fn(&gale::Runner) -> Result<Option<u64>, gale::Error> = gale::Runner::end;
    let _: fn(&gale::Runner, u64, &mut [f64]) -> Result<(), gale::Error> = gale::Runner::fill;
    let _: fn(&gale::Runner, u64, &mut [&mut [f64]]) -> Result<(), gale::Error> = gale::Runner::fill_columns;
    let _: fn(&gale::Runner, std::ops::Range<u64>) -> Result<gale::Stream, gale::Error> = gale::Runner::stream;
    let _: fn(&gale::Runner, u64) -> Result<Vec<gale::Value>, gale::Error> = gale::Runner::values_at;
    let _: fn(&gale::Runner, u64) -> Result<gale::Value, gale::Error> = gale::Runner::value_at;
    fn has(_: &(impl Send + Sync + Clone + std::fmt::Debug)) {}
    has(it);
}

fn gale_Severity(it: &gale::Severity) {
    match it {
        gale::Severity::Error => {}
        gale::Severity::Warning => {}
        _ => {}
    }
    fn has(_: &(impl Send + Sync + Copy + std::fmt::Debug + Eq)) {}
    has(it);
}

fn gale_Simd(it: &gale::Simd) {
    match it {
        gale::Simd::Auto => {}
        gale::Simd::None => {}
        gale::Simd::Avx2 => {}
        gale::Simd::Avx512 => {}
        gale::Simd::Neon => {}
        _ => {}
    }
    fn available() -> impl Iterator<Item = gale::Simd> {
        gale::Simd::available()
    }
    let _: fn(gale::Simd) -> &'static str = gale::Simd::name;
    fn has(_: &(impl Send + Sync + Copy + std::fmt::Debug + Default + Eq)) {}
    has(it);
}

fn gale_Source(it: &gale::Source) {
    let _: &usize = &gale::Source::MAX_ENCODED_SIZE;
    let _: fn(&str, &[u8]) -> Result<gale::Source, gale::Error> = gale::Source::decode;
    let _: fn(&str, &str) -> gale::Source = gale::Source::new;
    let _: for<'own> fn(&'own gale::Source) -> &'own str = gale::Source::name;
    let _: for<'own> fn(&'own gale::Source) -> &'own str = gale::Source::text;
    fn has(
        _: &(impl Send + Sync + Clone + std::fmt::Debug + From<&'static str> + From<&'static String> + From<String>),
    ) {
    }
    has(it);
}

fn gale_Start(it: &gale::Start) {
    let _: fn(&gale::Start) -> Option<&'static str> = gale::Start::caution;
    let _: for<'own> fn(&'own gale::Start) -> &'own gale::Zone = gale::Start::zone;
    let _: fn(&gale::Start) -> bool = gale::Start::is_bare;
    let _: fn(&gale::Start) -> bool = gale::Start::is_now;
    let _: fn(&gale::Start, &gale::Zone) -> Result<gale::Start, String> = gale::Start::in_zone;
    fn has(_: &(impl Send + Sync + Clone + std::fmt::Debug + Eq + std::str::FromStr + std::fmt::Display)) {}
    has(it);
}

fn gale_Stream(it: &gale::Stream) {
    let _: fn(gale::Stream, usize) -> gale::Stream = gale::Stream::block_steps;
    let _: fn(gale::Stream, usize) -> gale::Stream = gale::Stream::block_rows;
    let _: for<'own> fn(&'own mut gale::Stream) -> Result<Option<gale::Block<'own>>, gale::Error> =
        gale::Stream::next_block;
    fn has(_: &(impl Send + std::fmt::Debug)) {}
    has(it);
}

fn gale_Timebase(it: &gale::Timebase) {
    let _: fn(&str) -> Result<gale::Timebase, gale::Error> = gale::Timebase::from_step;
    let _: fn(&str) -> Result<gale::Timebase, gale::Error> = gale::Timebase::from_rate;
    let _: fn(&gale::Timebase) -> (u64, u64) = gale::Timebase::step_nanoseconds;
    let _: fn(&gale::Timebase) -> Option<i64> = gale::Timebase::months;
    let _: fn(&gale::Timebase, &str) -> Result<u64, gale::Error> = gale::Timebase::steps;
    let _: fn(&gale::Timebase, &str) -> Result<std::ops::Range<u64>, gale::Error> = gale::Timebase::window;
    fn has(_: &(impl Send + Sync + Clone + std::fmt::Debug + Default + Eq)) {}
    has(it);
}

fn gale_Value(it: &gale::Value) {
    match it {
        gale::Value::Real(field_0) => {
            let _: &f64 = field_0;
        }
        gale::Value::Integer(field_0) => {
            let _: &i64 = field_0;
        }
        gale::Value::Condition(field_0) => {
            let _: &bool = field_0;
        }
        gale::Value::Text(field_0) => {
            let _: &String = field_0;
        }
        gale::Value::Complex(field_0, field_1) => {
            let _: &f64 = field_0;
            let _: &f64 = field_1;
        }
        gale::Value::Colour(field_0) => {
            let _: &[f64; 3] = field_0;
        }
        gale::Value::Timestamp(field_0) => {
            let _: &String = field_0;
        }
        _ => {}
    }
    fn has(_: &(impl Send + Sync + Clone + std::fmt::Debug + PartialEq + std::fmt::Display)) {}
    has(it);
}

fn gale_Zone(it: &gale::Zone) {
    let _: &gale::Zone = &gale::Zone::UTC;
    let _: fn(i32) -> Option<gale::Zone> = gale::Zone::ahead_by;
    let _: for<'own> fn(&'own gale::Zone) -> Option<&'own str> = gale::Zone::name;
    fn has(_: &(impl Send + Sync + Clone + std::fmt::Debug + Eq + std::str::FromStr + std::fmt::Display)) {}
    has(it);
}

fn check(a: impl Into<gale::Source>, b: &gale::Options) -> Result<gale::Checked, gale::Error> {
    gale::check(a, b)
}

fn compile(a: impl Into<gale::Source>) -> Result<gale::Program, gale::Error> {
    gale::compile(a)
}

fn evaluate(a: impl Into<gale::Source>) -> Result<gale::Value, gale::Error> {
    gale::evaluate(a)
}

fn evaluate_condition(a: impl Into<gale::Source>) -> Result<bool, gale::Error> {
    gale::evaluate_condition(a)
}

fn evaluate_integer(a: impl Into<gale::Source>) -> Result<i64, gale::Error> {
    gale::evaluate_integer(a)
}

fn evaluate_real(a: impl Into<gale::Source>) -> Result<f64, gale::Error> {
    gale::evaluate_real(a)
}

fn evaluate_text(a: impl Into<gale::Source>) -> Result<String, gale::Error> {
    gale::evaluate_text(a)
}

fn functions() -> impl Iterator<Item = &'static gale::Function> {
    gale::functions()
}

fn parse(a: impl Into<gale::Source>) -> Result<gale::Parsed, gale::Error> {
    gale::parse(a)
}

fn values() {
    let _: &u64 = &gale::STEP_LIMIT;
}
