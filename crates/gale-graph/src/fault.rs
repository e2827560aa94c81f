//! Why a run stops, and the words for an error at a step.

use gale_syntax::{Problem, Span};

use crate::arithmetic::EXACT_LIMIT;
use crate::{BinaryOp, Kind, Model, NodeId, Op, Series, Value, duration, escape};

/// The steps that one wait may take, when the end of a run is looked for.
pub(crate) const PATIENCE: u64 = 100_000_000;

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

/// What went wrong at a node.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Failure {
    /// A `Require` met a NaN, for this reason.
    Inexact(NodeId, Option<Inexact>),
    /// A segment's duration, or the count of a repeat, has a value that it cannot have.
    Duration(NodeId, f64),
    Count(NodeId, f64),
    /// The rounds of the repeat with this count take no time.
    Stalled(NodeId),
    /// A wait, or a repeat with a condition, has gone on for longer than the search for the end does.
    Overdue(Span),
    /// A test within a formula, and the value that it shows.
    Assertion(u32, f64),
}

impl Fault {
    pub fn new(kind: ErrorKind, problem: Problem) -> Fault {
        Fault { kind, step: None, problem: Box::new(problem) }
    }

    pub fn no_memory(series: &Series) -> Fault {
        let problem = Problem::error(format!("there is not enough memory to keep the past of `{}`", series.name))
            .help("run fewer steps, or look back a bounded distance, as in `$[$t - 1000]`");
        Fault::new(ErrorKind::Limit, problem)
    }

    fn at_step(step: u64, problem: Problem) -> Fault {
        Fault { step: Some(step), ..Fault::new(ErrorKind::AtStep, problem) }
    }

    pub(crate) fn of(model: &Model, step: u64, failure: Failure) -> Fault {
        let (node, what, label, help) = match failure {
            Failure::Inexact(required, cause) => return Fault::inexact(model, step, required, cause),
            Failure::Assertion(assertion, value) => return Fault::of_assertion(model, step, assertion, &[value]),
            Failure::Overdue(span) => {
                let problem = Problem::error(format!("from step {step}, an `until` waits for over {PATIENCE} steps"))
                    .at(span, "this may never hold, so the run has no end")
                    .help("give the wait a limit, as in `10s until …`, or give the run an end, as with `--to 20h`");
                return Fault { kind: ErrorKind::Limit, ..Fault::at_step(step, problem) };
            }
            Failure::Duration(node, value) => (
                node,
                if value.is_nan() { "a duration is not a number" } else { "a duration is negative" },
                format!("this is {} steps", Value::Real(value)),
                "keep it at 0 or more, as with `max(0, …)` or `truncnormR`",
            ),
            Failure::Count(node, value) => (
                node,
                "a `repeat` has no proper count",
                format!("this is {}", Value::Real(value)),
                "keep it at 0 or more, as with `max(0, …)`",
            ),
            Failure::Stalled(node) => (
                node,
                "a `repeat` goes round and round, and no time passes",
                "its rounds last nothing, or next to nothing".to_owned(),
                "give it a segment that lasts at least a step; a wait lasts no time if its condition already holds",
            ),
        };
        let origin = model.origins[node.index()];
        let problem = Problem::error(format!("at step {step}, {what}")).at(origin.span, label).help(help);
        Fault::at_step(step, origin.with_call(problem))
    }

    /// The error for a failure in the formulas of a model's sequences.
    pub(crate) fn of_sequence(model: &Model, step: u64, failure: Failure) -> Fault {
        Fault::of(model.formulas.as_deref().expect("a sequence has formulas"), step, failure)
    }

    pub(crate) fn of_assertion(model: &Model, step: u64, assertion: u32, values: &[f64]) -> Fault {
        let assertion = &model.assertions[assertion as usize];
        let time = model
            .step
            .filter(|_| assertion.help.is_none())
            .map(|length| format!(" ({})", duration::of_steps(step, length)));
        let what = assertion.message.as_deref().unwrap_or("an assertion fails");
        let mut problem = Problem::error(format!("at step {step}{}, {what}", time.unwrap_or_default()));
        for ((span, kind, unit), &value) in assertion.compared.iter().zip(values) {
            let shown = match kind {
                Kind::Text => escape::quoted(&model.texts[value as usize]),
                Kind::Condition => (value != 0.0).to_string(),
                _ => Value::Real(value).to_string(),
            };
            problem = problem.at(*span, format!("this is {shown} {}", unit.as_deref().unwrap_or("")).trim_end());
        }
        if problem.labels.is_empty() {
            problem = problem.at(assertion.span, if assertion.help.is_some() { "here" } else { "this is false" });
        }
        problem.help = assertion.help.map(str::to_owned);
        Fault::at_step(step, problem)
    }

    /// The error for a place that needs an exact integer and did not get one.
    fn inexact(model: &Model, step: u64, required: NodeId, cause: Option<Inexact>) -> Fault {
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
        Fault::at_step(step, outer.with_call(problem))
    }
}
