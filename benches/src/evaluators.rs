//! The workloads that two Rust expression evaluators can state: those that are a formula in `t` alone.

use exmex::{Express, Val};
use fasteval::{Compiler, Evaler};

/// Fills a slice with the first steps of a workload.
pub type Filler = Box<dyn Fn(&mut [f64])>;

const RATIONAL: &str = "(0.001*t+1)*(0.002*t-3)/(0.003*t+7)+0.5*t";
const MODULATED: &str = "(1+0.5*sin(t/500))*sin(t/7+3*sin(t/90))";

fn each(value: impl Fn(i32) -> f64 + 'static) -> Filler {
    Box::new(move |out| (0..).zip(out).for_each(|(t, out)| *out = value(t)))
}

/// A workload in exmex.
pub fn exmex(name: &str) -> Option<Filler> {
    let source = match name {
        "sine" => "127+sin(t)/2",
        "rational" => RATIONAL,
        "chirp" => "exp(-t/5000000)*sin(t*t/1000000000)+sqrt(t)*ln(t+1)",
        "modulated" => MODULATED,
        "pulse" => {
            let parsed = exmex::parse_val::<i32, f64>("255.0 if t % 1000 == 0 else 0.0").ok()?;
            return Some(each(move |t| parsed.eval(&[Val::Int(t)]).and_then(Val::to_float).unwrap_or(f64::NAN)));
        }
        _ => return None,
    };
    let parsed = exmex::parse::<f64>(source).ok()?;
    Some(each(move |t| parsed.eval(&[t.into()]).unwrap_or(f64::NAN)))
}

/// A workload in fasteval, compiled.
pub fn fasteval(name: &str) -> Option<Filler> {
    let source = match name {
        "sine" => "127+sin(t)/2",
        "pulse" => "255*(t%1000==0)",
        "rational" => RATIONAL,
        "chirp" => "e()^(-t/5000000)*sin(t*t/1000000000)+t^0.5*log(e(),t+1)",
        "modulated" => MODULATED,
        _ => return None,
    };
    let mut slab = fasteval::Slab::new();
    let compiled =
        fasteval::Parser::new().parse(source, &mut slab.ps).ok()?.from(&slab.ps).compile(&slab.ps, &mut slab.cs);
    Some(each(move |t| compiled.eval(&slab, &mut |_: &str, _: Vec<f64>| Some(t.into())).unwrap_or(f64::NAN)))
}
