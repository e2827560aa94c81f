//! Written by `scripts/pin_items.py`.

fn gale_math_Binary(it: &gale_math::Binary) {
    let gale_math::Binary { name, one, block } = it;
    let _: &&'static str = name;
    let _: &fn(gale_math::Cpu, f64, f64) -> f64 = one;
    let _: &fn(gale_math::Cpu, gale_math::Operand<'_>, gale_math::Operand<'_>, &mut [f64]) = block;
    fn has(_: &(impl Send + Sync + std::fmt::Debug + Eq + std::hash::Hash)) {}
    has(it);
}

fn gale_math_Cpu(it: &gale_math::Cpu) {
    let _: &gale_math::Cpu = &gale_math::Cpu::PORTABLE;
    fn available() -> impl Iterator<Item = gale_math::Cpu> {
        gale_math::Cpu::available()
    }
    let _: fn() -> gale_math::Cpu = gale_math::Cpu::best;
    let _: fn(gale_math::Cpu) -> gale_math::Cpu = gale_math::Cpu::for_single_values;
    let _: fn(gale_math::Cpu) -> &'static str = gale_math::Cpu::name;
    let _: fn(gale_math::Cpu, &[f64]) = gale_math::Cpu::prefetch;
    fn run<R>(a: gale_math::Cpu, b: impl FnOnce() -> R) -> R {
        gale_math::Cpu::run(a, b)
    }
    let _: fn(gale_math::Cpu, &[f64], usize, &mut [f64], usize) = gale_math::Cpu::transpose;
    fn has(_: &(impl Send + Sync + Copy + std::fmt::Debug)) {}
    has(it);
}

fn gale_math_Operand<'a>(it: &gale_math::Operand<'a>) {
    match it {
        gale_math::Operand::Uniform(field_0) => {
            let _: &f64 = field_0;
        }
        gale_math::Operand::Varying(field_0) => {
            let _: &&'a [f64] = field_0;
        }
    }
    let _: fn(gale_math::Operand<'a>, usize) -> f64 = gale_math::Operand::at;
    fn has(_: &(impl Send + Sync + Copy + std::fmt::Debug)) {}
    has(it);
}

fn gale_math_Unary(it: &gale_math::Unary) {
    let gale_math::Unary { name, range, one, block } = it;
    let _: &&'static str = name;
    let _: &[f64; 2] = range;
    let _: &fn(gale_math::Cpu, f64) -> f64 = one;
    let _: &fn(gale_math::Cpu, &[f64], &mut [f64]) = block;
    fn has(_: &(impl Send + Sync + std::fmt::Debug + Eq + std::hash::Hash)) {}
    has(it);
}

fn gale_math_complex_Kernel(it: &gale_math::complex::Kernel) {
    let gale_math::complex::Kernel { re, im } = it;
    let _: &gale_math::Binary = re;
    let _: &gale_math::Binary = im;
    fn has(_: &(impl Send + Sync + std::fmt::Debug + Eq + std::hash::Hash)) {}
    has(it);
}

fn gale_math_decimal_Printer(it: &gale_math::decimal::Printer) {
    let _: fn() -> gale_math::decimal::Printer = gale_math::decimal::Printer::new;
    let _: for<'own> fn(&'own mut gale_math::decimal::Printer, f64) -> &'own str =
        gale_math::decimal::Printer::shortest;
    fn has(_: &(impl Send + Sync + Default)) {}
    has(it);
}

fn map1(a: gale_math::Cpu, b: &[f64], c: &mut [f64], d: impl Fn(f64) -> f64) {
    gale_math::map1(a, b, c, d)
}

fn map2(
    a: gale_math::Cpu,
    b: gale_math::Operand<'_>,
    c: gale_math::Operand<'_>,
    d: &mut [f64],
    e: impl Fn(f64, f64) -> f64,
) {
    gale_math::map2(a, b, c, d, e)
}

fn map3(a: gale_math::Cpu, b: [gale_math::Operand<'_>; 3], c: &mut [f64], d: impl Fn(f64, f64, f64) -> f64) {
    gale_math::map3(a, b, c, d)
}

fn gale_math_random_Sampler(it: &gale_math::random::Sampler) {
    let gale_math::random::Sampler { name, range, one, block } = it;
    let _: &&'static str = name;
    let _: &[f64; 2] = range;
    let _: &fn(gale_math::Cpu, gale_math::random::Stream, [f64; 4]) -> f64 = one;
    let _: &fn(gale_math::Cpu, gale_math::random::Stream, [gale_math::Operand<'_>; 4], &mut [f64]) = block;
    fn has(_: &(impl Send + Sync + Eq + std::hash::Hash + std::fmt::Debug)) {}
    has(it);
}

fn gale_math_random_Stream(it: &gale_math::random::Stream) {
    let _: fn(u64, u64) -> gale_math::random::Stream = gale_math::random::Stream::new;
    fn has(_: &(impl Send + Sync + Copy + std::fmt::Debug)) {}
    has(it);
}

fn values() {
    let _: &gale_math::complex::Kernel = &gale_math::complex::ACOS;
    let _: &gale_math::complex::Kernel = &gale_math::complex::ACOSH;
    let _: &gale_math::complex::Kernel = &gale_math::complex::ASIN;
    let _: &gale_math::complex::Kernel = &gale_math::complex::ASINH;
    let _: &gale_math::complex::Kernel = &gale_math::complex::ATAN;
    let _: &gale_math::complex::Kernel = &gale_math::complex::ATANH;
    let _: &gale_math::complex::Kernel = &gale_math::complex::CBRT;
    let _: &gale_math::complex::Kernel = &gale_math::complex::COS;
    let _: &gale_math::complex::Kernel = &gale_math::complex::COSH;
    let _: &gale_math::complex::Kernel = &gale_math::complex::DIGAMMA;
    let _: &gale_math::complex::Kernel = &gale_math::complex::EXP;
    let _: &gale_math::complex::Kernel = &gale_math::complex::GAMMA;
    let _: &gale_math::complex::Kernel = &gale_math::complex::INV_GAMMA;
    let _: &gale_math::complex::Kernel = &gale_math::complex::LN;
    let _: &gale_math::complex::Kernel = &gale_math::complex::LOG_GAMMA;
    let _: &gale_math::complex::Kernel = &gale_math::complex::SIN;
    let _: &gale_math::complex::Kernel = &gale_math::complex::SINH;
    let _: &gale_math::complex::Kernel = &gale_math::complex::SQRT;
    let _: &gale_math::complex::Kernel = &gale_math::complex::TAN;
    let _: &gale_math::complex::Kernel = &gale_math::complex::TANH;
    let _: &gale_math::Unary = &gale_math::elementary::ACOS;
    let _: &gale_math::Unary = &gale_math::elementary::ACOSH;
    let _: &gale_math::Unary = &gale_math::elementary::ASIN;
    let _: &gale_math::Unary = &gale_math::elementary::ASINH;
    let _: &gale_math::Unary = &gale_math::elementary::ATAN;
    let _: &gale_math::Binary = &gale_math::elementary::ATAN2;
    let _: &gale_math::Unary = &gale_math::elementary::ATANH;
    let _: &gale_math::Unary = &gale_math::elementary::CBRT;
    let _: &gale_math::Unary = &gale_math::elementary::COS;
    let _: &gale_math::Unary = &gale_math::elementary::COSH;
    let _: &gale_math::Unary = &gale_math::elementary::EXP;
    let _: &gale_math::Binary = &gale_math::elementary::FMOD;
    let _: &gale_math::Binary = &gale_math::elementary::HYPOT;
    let _: &gale_math::Unary = &gale_math::elementary::LN;
    let _: &gale_math::Unary = &gale_math::elementary::LOG10;
    let _: &gale_math::Unary = &gale_math::elementary::LOG2;
    let _: &gale_math::Binary = &gale_math::elementary::MODULO;
    let _: &gale_math::Binary = &gale_math::elementary::POW;
    let _: &gale_math::Unary = &gale_math::elementary::SIN;
    let _: &gale_math::Unary = &gale_math::elementary::SINH;
    let _: &gale_math::Unary = &gale_math::elementary::TAN;
    let _: &gale_math::Unary = &gale_math::elementary::TANH;
    let _: &gale_math::random::Sampler = &gale_math::random::BETA;
    let _: &gale_math::random::Sampler = &gale_math::random::EXPONENTIAL;
    let _: &gale_math::random::Sampler = &gale_math::random::GAMMA;
    let _: &gale_math::random::Sampler = &gale_math::random::NORMAL;
    let _: &gale_math::random::Sampler = &gale_math::random::POISSON;
    let _: &gale_math::random::Sampler = &gale_math::random::SHUFFLE;
    let _: &gale_math::random::Sampler = &gale_math::random::UNIFORM;
    let _: fn(&str, u32) -> u64 = gale_math::random::call_key;
    let _: fn(u64, u64) -> u64 = gale_math::random::member_key;
    let _: &gale_math::Unary = &gale_math::special::DIGAMMA;
    let _: &gale_math::Unary = &gale_math::special::ERF;
    let _: &gale_math::Unary = &gale_math::special::GAMMA;
    let _: &gale_math::Unary = &gale_math::special::INV_GAMMA;
    let _: &gale_math::Unary = &gale_math::special::LOG_GAMMA;
}
