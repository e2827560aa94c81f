//! Calls of built-in functions: counting the arguments, handing them to the function's row, and numbering the draws.

use std::ops::Index;

use gale_math::random::{Sampler, call_key};
use gale_syntax::tree::{Chain, Comparison, Expr, ExprKind};
use gale_syntax::{Problem, SHELL_HINT, Span};

use super::Checker;
use super::builtins::{Body, Function};
use super::declarations::{Part, RESULT};
use super::term::Term;
use super::units::{self, Rule, Unit};
use super::value::{Callee, Cause, List, Scalar, Spanned, Value};
use crate::graph::Op;

/// A call being built, as a function's row sees it. Indexing it gives an argument that is a number.
pub(crate) struct Call<'c, 'a> {
    pub(super) checker: &'c mut Checker<'a>,
    function: &'static Function,
    pub(super) span: Span,
    pub(super) arguments: Vec<Spanned<'a>>,
    /// The arguments again, for a function of numbers.
    pub(super) numbers: Vec<Scalar<'a>>,
}

impl<'a> Index<usize> for Call<'_, 'a> {
    type Output = Term<'a>;

    fn index(&self, position: usize) -> &Term<'a> {
        &self.numbers[position].term
    }
}

impl<'a> Call<'_, 'a> {
    pub(super) fn terms(&self) -> Vec<Term<'a>> {
        self.numbers.iter().map(|number| number.term).collect()
    }

    pub(super) fn time(&self) -> Term<'a> {
        self.checker.builder.time()
    }

    /// A new draw for each step, independent of every other.
    pub(super) fn draw(&mut self, sampler: &'static Sampler, parameters: &[Term<'a>]) -> Term<'a> {
        self.draws(sampler, parameters)(self.time())
    }

    /// A new sequence of draws, as a function of the position in it.
    pub(super) fn draws(
        &mut self,
        sampler: &'static Sampler,
        parameters: &[Term<'a>],
    ) -> impl Fn(Term<'a>) -> Term<'a> + use<'a> {
        let (builder, context) = (self.checker.builder, &mut self.checker.context);
        let global = &self.checker.globals.all[context.global];
        let key = call_key(
            if global.part == Part::Let && global.name == RESULT { "let value" } else { global.name },
            context.draws,
        );
        context.draws += 1;
        let or_zero = |term: Option<Term<'a>>| term.unwrap_or_else(|| builder.constant(0.0));
        let [round, a, b] = [context.round, parameters.first().copied(), parameters.get(1).copied()].map(or_zero);
        move |position| builder.node(Op::Draw { sampler, key }, &[position, round, a, b])
    }

    /// An argument, or NaN where it breaks a rule. If it is known to break the rule, the program is refused.
    pub(super) fn valid(&mut self, position: usize, holds: Term<'a>, rule: &str) -> Term<'a> {
        if holds.known == Some(0.0) && !self.checker.is_never_reached() {
            let label = self[position].known.map(|value| format!("this is {}", crate::Value::Real(value)));
            self.complain(position, rule, label.unwrap_or("it does not hold here".to_owned()));
        }
        if holds.known == Some(1.0) { self[position] } else { holds.choose(self[position], f64::NAN) }
    }

    pub(super) fn complain(&mut self, position: usize, rule: &str, label: String) {
        let (name, parameter) = (self.function.name(), self.function.parameter(position));
        let problem = Problem::error(format!("in `{name}`, `{parameter}` must {rule}"));
        self.checker.report(problem.at(self.arguments[position].span, label).help(self.function.described()));
    }

    /// An argument, if it is of the kind that `take` accepts.
    pub(super) fn argument<T>(&mut self, position: usize, kind: &str, take: fn(&Value<'a>) -> Option<T>) -> Option<T> {
        let value = &self.arguments[position].value;
        let taken = take(value).or_else(|| take(value.plain()));
        if taken.is_none() && !value.is_unknown() {
            self.complain(position, &format!("be {kind}"), format!("this is {}", value.described()));
        }
        taken
    }

    pub(super) fn list(&mut self, position: usize) -> Option<List<'a>> {
        self.argument(position, "a list", |value| if let Value::List(list) = value { Some(list.clone()) } else { None })
    }

    pub(super) fn callee(&mut self, position: usize) -> Option<Callee<'a>> {
        self.argument(
            position,
            "a function",
            |value| if let Value::Function(callee) = value { Some(*callee) } else { None },
        )
    }

    /// The arguments, with each list replaced by its items.
    pub(super) fn spread(&self) -> Vec<Spanned<'a>> {
        let items = self.arguments.iter().flat_map(|argument| {
            let items = if let Value::List(list) = argument.value.plain() {
                &list.items[..]
            } else {
                std::slice::from_ref(&argument.value)
            };
            items.iter().map(|item| item.clone().at(argument.span))
        });
        items.collect()
    }

    fn build(&mut self) -> Option<Value<'a>> {
        if let Body::General(build) = self.function.body {
            return build(self);
        }
        if self.function.repeats() {
            let items = self.spread();
            if items.is_empty() {
                self.complain(0, "have at least one item", "this list is empty".to_owned());
                return None;
            }
            self.arguments = items;
        }
        let Rule::Shared(count, power) = self.function.units else { return self.build_bare() };
        let count = count.min(self.arguments.len());
        if self.arguments[..count].iter().all(|argument| argument.value.is_unknown()) && power != 0.0 {
            // Its unit is not known yet.
            return None;
        }
        let (unit, numbers) = self.checker.in_one_unit(&self.arguments[..count])?;
        self.arguments.splice(..count, numbers);
        let raised = unit.raised(power).or_else(|| self.in_base_units(&unit, power))?;
        Some(self.build_bare()?.with_unit(&raised))
    }

    /// For a root of a unit such as `J/kg`, which has one only in base units.
    fn in_base_units(&mut self, unit: &Unit, power: f64) -> Option<Unit> {
        let argument = self.arguments[0].value.clone().with_unit(unit).at(self.arguments[0].span);
        let (number, raised) = self
            .checker
            .for_power(&argument, power)
            .unwrap_or_else(|| (self.checker.without_unit(&argument), Unit::default()));
        if number.value.unit().is_some() {
            self.checker.report(units::no_such_power(&argument));
            return None;
        }
        self.arguments[0] = number;
        Some(raised)
    }

    /// Builds the call from arguments whose units have been dealt with.
    fn build_bare(&mut self) -> Option<Value<'a>> {
        let is_complex = self.arguments.iter().any(|argument| matches!(argument.value.number(), Value::Complex(_)));
        let body = self.function.complex.filter(|_| is_complex).unwrap_or(self.function.body);
        let mut complex = Vec::new();
        match body {
            Body::Complex(_) | Body::ComplexKernel(_) => {
                complex.extend(self.arguments.iter().map(|argument| self.checker.as_complex(argument)))
            }
            _ => self.numbers.extend(self.arguments.iter().map(|argument| self.checker.as_number(argument))),
        }
        Some(match body {
            Body::Kernel(kernel) => Scalar::real(self[0].apply(kernel), Cause::Function).into(),
            Body::Real(build) => Scalar::real(build(self), Cause::Function).into(),
            Body::Integer(build) => Scalar::integer(build(self)).into(),
            Body::LikeArguments(build) => {
                let term = build(self);
                Scalar::like(&self.numbers, term).into()
            }
            Body::Complex(build) => build(self, &complex),
            Body::ComplexKernel(kernel) => complex[0].apply(kernel).into(),
            Body::General(build) => build(self)?,
        })
    }
}

impl<'a> Checker<'a> {
    /// The error for `duty = 0.1` in a call, which would otherwise pass for a comparison.
    pub(super) fn named_argument(&self, function: &Function, argument: &Expr) -> Option<Problem> {
        let ExprKind::Comparison(Chain { first, links }) = &argument.kind else { return None };
        let (ExprKind::Name(name), Comparison::Equal) = (&first.kind, links[0].operator) else { return None };
        let is_named = function.parameters().any(|parameter| parameter.starts_with(&format!("{name} =")));
        let help = match function.name() {
            "sum" | "prod" => "a loop's counter takes a colon, as in `sum(k: 1, 5) { k }`".to_owned(),
            _ => format!("give only the values, in the order of `{}`", function.signature()),
        };
        let problem = Problem::error("the arguments of a function have no names");
        (is_named || !self.is_declared(name) && !matches!(self.built_in(name), Some(Value::Scalar(_))))
            .then(|| problem.at(first.span.to(links[0].operator_span), "leave this out").help(help))
    }

    pub(super) fn call_builtin(
        &mut self,
        function: &'static Function,
        mut arguments: Vec<Spanned<'a>>,
        span: Span,
    ) -> Value<'a> {
        if !function.takes(arguments.len()) {
            self.problems.push(wrong_count(function, &arguments, span));
            return self.unknown();
        }
        // A function can make several nodes of each item of a list, so that is paid for first.
        let items: usize = arguments.iter().map(|argument| argument.value.size() - 1).sum();
        if !self.afford(if function.repeats() { items } else { 0 }, span) {
            return self.unknown();
        }
        self.builder.point_at(span);
        let defaults = function.defaults(arguments.len()).map(|value| Scalar::literal(self.builder.constant(value)));
        arguments.extend(defaults.map(|default| Value::from(default).at(span)));
        let result = Call { checker: self, function, span, arguments, numbers: Vec::new() }.build();
        result.unwrap_or_else(|| self.unknown())
    }
}

pub(super) fn given(count: usize) -> String {
    match count {
        0 => "none is given".to_owned(),
        1 => "1 is given".to_owned(),
        _ => format!("{count} are given"),
    }
}

fn wrong_count(function: &Function, arguments: &[Spanned], span: Span) -> Problem {
    let is_constant = |found: &Spanned| matches!(found.value, Value::Scalar(scalar) if scalar.term.known.is_some());
    let has_decimal_comma =
        arguments.windows(2).any(|pair| pair[0].span.end + 1 == pair[1].span.start && pair.iter().all(is_constant));
    let help = match arguments.len() {
        0 => format!("write `{}`; {SHELL_HINT}", function.signature()),
        count if has_decimal_comma && function.takes(count - 1) => {
            format!("write `{}`; a decimal number needs a point, not a comma, as in `1.5`", function.signature())
        }
        count if function.takes(count + 1) => {
            format!("write `{}`, with commas between the arguments", function.signature())
        }
        _ => function.described(),
    };
    Problem::error(format!("`{}` takes {}", function.name(), function.arity()))
        .at(span, given(arguments.len()))
        .help(help)
}
