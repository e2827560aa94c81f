//! Calls of built-in functions: finding the row, counting the arguments, and numbering the draws.

use std::ops::Index;

use gale_math::random::{Sampler, call_key};
use gale_syntax::tree::{Expr, ExprKind};
use gale_syntax::{Problem, SHELL_HINT, Span, shorten};

use super::builtins::{self, Body, Function};
use super::series::RESULT;
use super::term::Term;
use super::value::{Cause, Scalar};
use super::{Checker, suggest};
use crate::graph::Op;

/// A call being built, as a function's row sees it. Indexing it gives an argument.
pub(crate) struct Call<'c, 'a> {
    checker: &'c mut Checker<'a>,
    function: &'static Function,
    pub values: Vec<Scalar<'a>>,
    spans: Vec<Span>,
}

impl<'a> Index<usize> for Call<'_, 'a> {
    type Output = Term<'a>;

    fn index(&self, position: usize) -> &Term<'a> {
        &self.values[position].term
    }
}

impl<'a> Call<'_, 'a> {
    pub(super) fn terms(&self) -> Vec<Term<'a>> {
        self.values.iter().map(|value| value.term).collect()
    }

    /// A new draw for each step, independent of every other.
    pub(super) fn draw(&mut self, sampler: &'static Sampler, parameters: &[Term<'a>]) -> Term<'a> {
        let builder = self.checker.builder;
        let key = call_key(RESULT, self.checker.draws);
        self.checker.draws += 1;
        let parameter = |position: usize| parameters.get(position).copied().unwrap_or_else(|| builder.constant(0.0));
        builder.node(Op::Draw { sampler, key }, &[builder.time(), builder.constant(0.0), parameter(0), parameter(1)])
    }

    /// An argument, or NaN where it breaks a rule. If it is known to break the rule, the program is refused.
    pub(super) fn valid(&mut self, position: usize, holds: Term<'a>, rule: &str) -> Term<'a> {
        if holds.known == Some(0.0) {
            let (name, parameter) = (self.function.name(), self.function.parameter(position));
            let label =
                self[position].known.map_or("it does not hold here".to_owned(), |value| format!("this is {value}"));
            self.checker.problems.push(
                Problem::error(format!("in `{name}`, `{parameter}` must {rule}"))
                    .at(self.spans[position], label)
                    .help(self.function.described()),
            );
        }
        if holds.known == Some(1.0) { self[position] } else { holds.choose(self[position], f64::NAN) }
    }
}

impl<'a> Checker<'a> {
    pub(super) fn call(&mut self, name: &str, name_span: Span, arguments: &'a [Expr], span: Span) -> Scalar<'a> {
        let mut values: Vec<Scalar> = arguments.iter().map(|argument| self.number(argument)).collect();
        let Some(function) = builtins::find(name) else {
            let help = match suggest::nearest(name, builtins::names()) {
                Some(near) => format!("did you mean `{near}`?"),
                None => "`gale functions` lists them all".to_owned(),
            };
            let problem = Problem::error(format!("there is no function called `{}`", shorten(name)));
            return self.refuse(problem.at(name_span, "not a known function").help(help));
        };
        if !function.takes(arguments.len()) {
            return self.refuse(wrong_count(function, name, arguments, span));
        }
        self.builder.span.set(span);
        values.extend(function.defaults(arguments.len()).map(|value| Scalar::literal(self.builder.constant(value))));
        let mut spans: Vec<Span> = arguments.iter().map(|argument| argument.span).collect();
        spans.resize(values.len(), span);
        let call = &mut Call { checker: self, function, values, spans };
        match function.body {
            Body::Kernel(kernel) => Scalar::real(call[0].apply(kernel), Cause::Function),
            Body::Real(build) => Scalar::real(build(call), Cause::Function),
            Body::Integer(build) => Scalar::integer(build(call)),
            Body::LikeArguments(build) => {
                let term = build(call);
                Scalar::like(&call.values, term)
            }
            Body::Other(build) => build(call),
        }
    }
}

fn wrong_count(function: &Function, name: &str, arguments: &[Expr], span: Span) -> Problem {
    let given = match arguments.len() {
        0 => "none is given".to_owned(),
        1 => "1 is given".to_owned(),
        count => format!("{count} are given"),
    };
    let has_decimal_comma = arguments.windows(2).any(|pair| {
        pair[0].span.end + 1 == pair[1].span.start && pair.iter().all(|half| matches!(half.kind, ExprKind::Number(_)))
    });
    let help = match arguments.len() {
        0 => format!("write `{}`; {SHELL_HINT}", function.signature()),
        count if has_decimal_comma && function.takes(count - 1) => {
            format!("write `{}`; a decimal number needs a point, not a comma, as in `1.5`", function.signature())
        }
        _ => function.described(),
    };
    Problem::error(format!("`{name}` takes {}", function.arity())).at(span, given).help(help)
}
