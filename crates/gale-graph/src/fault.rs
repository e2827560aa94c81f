//! Why a run stops, and the words for an error at a step.

use gale_syntax::Problem;

use crate::arithmetic::EXACT_LIMIT;
use crate::{BinaryOp, Model, NodeId, Op, Series};

/// What sort of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The program was refused before running.
    Refused,
    /// The run stopped at a step.
    AtStep,
    /// The run needs more memory or work than it is allowed.
    Limit,
    /// The caller cancelled the run.
    Cancelled,
    /// The call itself was wrong, such as a window that runs backwards.
    Usage,
}

/// Why a run stopped.
#[derive(Clone, Debug)]
pub struct Fault {
    pub kind: ErrorKind,
    pub step: Option<u64>,
    pub problem: Box<Problem>,
}

/// An operation that could not give an exact integer, and its inputs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Inexact {
    pub node: NodeId,
    pub inputs: [f64; 2],
}

impl Fault {
    pub fn new(kind: ErrorKind, problem: Problem) -> Fault {
        Fault { kind, step: None, problem: Box::new(problem) }
    }

    pub(crate) fn no_memory(series: &Series) -> Fault {
        let problem = Problem::error(format!("there is not enough memory to keep the past of `{}`", series.name))
            .help("run fewer steps, or look back a bounded distance, as in `$[$t - 1000]`");
        Fault::new(ErrorKind::Limit, problem)
    }

    /// The error for a place that needs an exact integer and did not get one.
    pub(crate) fn inexact(model: &Model, step: u64, required: NodeId, cause: Option<Inexact>) -> Fault {
        const TOO_LARGE: &str = "integers are exact only up to 2^53 (9007199254740992); keep each part smaller";
        let Inexact { node, inputs: [a, b] } = cause.unwrap_or(Inexact { node: required, inputs: [f64::NAN; 2] });
        let (what, label, help) = match model.graph[node].op {
            Op::Exact(BinaryOp::Remainder | BinaryOp::Modulo | BinaryOp::FloorDivide) => (
                "an integer is divided by zero",
                format!("this divides {a} by 0"),
                "leave that step out with a branch, as in `if $t > 0: 7 % $t`",
            ),
            Op::Exact(BinaryOp::Power) if b < 0.0 => (
                "an integer has a negative exponent",
                format!("this is {a} to the power {b}"),
                "the result would be a fraction; keep the exponent at 0 or more, as with `max(0, …)`",
            ),
            Op::Exact(op) => {
                let word = match op {
                    BinaryOp::Add => "plus",
                    BinaryOp::Subtract => "minus",
                    BinaryOp::Multiply => "times",
                    _ => "to the power",
                };
                ("an integer grows too large to be exact", format!("this is {a} {word} {b}"), TOO_LARGE)
            }
            _ if a.is_nan()
                && model.graph[node].inputs.iter().any(|&input| matches!(model.graph[input].op, Op::Lookup { .. })) =>
            {
                (
                    "a value from the past is not an exact integer",
                    "this was too large or divided by zero when it was computed, or is out of bounds".to_owned(),
                    "run that series alone with `--type int` to find the cause",
                )
            }
            _ if a.abs() > EXACT_LIMIT => ("an integer is too large to be exact", format!("this is {a:e}"), TOO_LARGE),
            _ => (
                "a value is not an integer",
                format!("this is {a}"),
                "make sure that it is a whole number at every step",
            ),
        };
        let (inner, outer) = (model.origins[node.index()], model.origins[required.index()]);
        let mut problem = Problem::error(format!("at step {step}, {what}")).at(inner.span, label).help(help);
        if !outer.span.contains(inner.span) {
            problem = problem.at(outer.span, "it is needed here as an exact integer");
        }
        let problem = outer.with_call(problem);
        Fault { step: Some(step), ..Fault::new(ErrorKind::AtStep, problem) }
    }
}
