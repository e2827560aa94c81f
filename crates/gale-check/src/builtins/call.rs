//! What a row has to work with: the arguments of a call, brought to one unit, and ways to test them and to draw.

use std::ops::Index;

use gale_graph::Op;
use gale_math::random::Sampler;
use gale_syntax::{Problem, Span};

use super::{Body, Function, Rule};
use crate::checker::Checker;
use crate::source::is_in_library;
use crate::values::measured::no_such_power;
use crate::values::term::Note;
use crate::values::{Callee, Cause, Complex, List, Scalar, Sort, Spanned, Term, Time, Unit, Value};

/// A call being built, as a function's row sees it. Indexing it gives an argument that is a number.
pub(crate) struct Call<'c, 'a> {
    pub(crate) checker: &'c mut Checker<'a>,
    function: &'static Function,
    pub(crate) span: Span,
    pub(crate) arguments: Vec<Spanned<'a>>,
    /// The arguments again, for a function of numbers.
    pub(crate) numbers: Vec<Scalar<'a>>,
}

impl<'a> Index<usize> for Call<'_, 'a> {
    type Output = Term<'a>;

    fn index(&self, position: usize) -> &Term<'a> {
        &self.numbers[position].term
    }
}

impl Function {
    /// Builds a call with the right number of arguments. It gives nothing after a mistake.
    pub(crate) fn call<'a>(
        &'static self,
        checker: &mut Checker<'a>,
        arguments: Vec<Spanned<'a>>,
        span: Span,
    ) -> Option<Value<'a>> {
        Call { checker, function: self, span, arguments, numbers: Vec::new() }.build()
    }
}

impl<'a> Call<'_, 'a> {
    pub(crate) fn terms(&self) -> Vec<Term<'a>> {
        self.numbers.iter().map(|number| number.term).collect()
    }

    pub(crate) fn time(&self) -> Term<'a> {
        self.checker.time()
    }

    /// A new draw for each step, independent of every other.
    pub(crate) fn draw(&mut self, sampler: &'static Sampler, parameters: &[Term<'a>]) -> Term<'a> {
        self.draws(sampler, parameters)(self.checker.draw_step())
    }

    /// A new sequence of draws, as a function of the position in it.
    pub(crate) fn draws(
        &mut self,
        sampler: &'static Sampler,
        parameters: &[Term<'a>],
    ) -> impl Fn(Term<'a>) -> Term<'a> + use<'a> {
        let key = self.checker.next_draw();
        self.keyed(key, sampler, parameters)
    }

    /// The sequence of draws that has this key.
    pub(crate) fn keyed(
        &self,
        key: u64,
        sampler: &'static Sampler,
        parameters: &[Term<'a>],
    ) -> impl Fn(Term<'a>) -> Term<'a> + use<'a> {
        let (builder, identity) = (self.checker.builder, self.checker.draw_identity());
        let [a, b] = [0, 1].map(|at| parameters.get(at).copied().unwrap_or_else(|| builder.constant(0.0)));
        move |position| {
            let [first, second] = identity(position);
            builder.node(Op::Draw { sampler, key }, &[first, second, a, b])
        }
    }

    /// An argument that is a length of time or a frequency, in steps.
    pub(crate) fn period(&mut self, position: usize) -> Term<'a> {
        if self.numbers[position].sort != Sort::Unknown {
            self.numbers[position] = self.checker.period(&self.arguments[position]);
        }
        self.valid(position, self[position].above(0.0), "be above 0")
    }

    /// An argument as a number, for a row that takes them as they are.
    pub(crate) fn number(&mut self, position: usize) -> Scalar<'a> {
        self.checker.as_number(&self.arguments[position])
    }

    /// An argument in cycles per step. It is a frequency, a plain number of those, or a duration that is its period.
    pub(crate) fn cycles(&mut self, position: usize) -> Term<'a> {
        self.checker.frequency(&self.arguments[position]).unwrap_or_else(|| match self.number(position) {
            period if period.time.power == 1 => 1.0 / period.term,
            plain => plain.term,
        })
    }

    /// An argument that is a whole number of steps. One that varies is rounded.
    pub(crate) fn whole_steps(&mut self, position: usize, least: f64) -> Term<'a> {
        let steps = self.checker.period(&self.arguments[position]).term;
        if let Some(known) = steps.known.filter(|known| !(known.round() == *known && *known >= least))
            && !self.checker.is_never_reached()
        {
            let nearest =
                if known > least { format!("; write {} or {}", known.floor(), known.ceil()) } else { String::new() };
            self.complain(
                position,
                &format!("be a whole number of steps, {least} or more"),
                format!("this is {known} steps{nearest}"),
            );
        }
        steps.round()
    }

    /// An argument that is the text of a literal.
    pub(crate) fn text(&self, position: usize) -> Option<String> {
        self.checker.known_text(&self.arguments[position].value)
    }

    /// An argument that must be such a text.
    pub(crate) fn fixed_text(&mut self, position: usize) -> Option<String> {
        let (text, value) = (self.text(position), &self.arguments[position].value);
        if text.is_none() && !value.is_unknown() {
            let label = if value.is_text() {
                "this is worked out at each step".to_owned()
            } else {
                format!("this is {}", value.described())
            };
            self.complain(position, "be a fixed text", label);
        }
        text
    }

    /// An argument, or NaN where it breaks a rule. If it is known to break the rule, the program is refused.
    pub(crate) fn valid(&mut self, position: usize, holds: Term<'a>, rule: &str) -> Term<'a> {
        if holds.known == Some(0.0) && !self.checker.is_never_reached() {
            let label = self[position].known.map(|value| format!("this is {}", gale_graph::Value::Real(value)));
            self.complain(position, rule, label.unwrap_or("it does not hold here".to_owned()));
        }
        if holds.known == Some(1.0) { self[position] } else { holds.choose(self[position], f64::NAN) }
    }

    pub(crate) fn complain(&mut self, position: usize, rule: &str, label: String) {
        let mut culprit = (self.function, self.function.parameter(position), self.arguments[position].span);
        // Within the library, it is the user's own call that is at fault.
        for call in self.checker.library_calls.iter().rev() {
            if !is_in_library(culprit.2) {
                break;
            }
            let argument = call.argument(culprit.2);
            let parameter = argument.and_then(|argument| call.parameter_at(argument));
            culprit = (super::named(call.entry.name), parameter.unwrap_or(culprit.1), argument.unwrap_or(call.span));
        }
        let (function, parameter, span) = culprit;
        let problem = Problem::error(format!("in `{}`, `{parameter}` must {rule}", function.name()));
        self.checker.report(problem.at(span, label).help(function.described()));
    }

    /// An argument, if it is of the kind that `take` accepts.
    pub(crate) fn argument<T>(&mut self, position: usize, kind: &str, take: fn(&Value<'a>) -> Option<T>) -> Option<T> {
        let value = &self.arguments[position].value;
        let taken = take(value).or_else(|| take(value.plain()));
        if let (None, Value::Range(range), "a list") = (&taken, value.plain(), kind) {
            self.checker.report(crate::limits::list_too_long(range.count, self.arguments[position].span));
        } else if let (None, Value::Varying(..), "a list") = (&taken, value.plain(), kind) {
            self.complain(position, "be a list of a fixed length", "the length of this varies".to_owned());
        } else if taken.is_none()
            && kind == "a list"
            && matches!(value.scalar().and_then(|own| own.term.note()), Some(Note::Read(_)))
        {
            self.complain(
                position,
                "be a list",
                "this is a column, with one value at each step; pick a row with `column[k]`".to_owned(),
            );
        } else if taken.is_none() && !value.is_unknown() {
            self.complain(position, &format!("be {kind}"), format!("this is {}", value.described()));
        }
        taken
    }

    pub(crate) fn list(&mut self, position: usize) -> Option<List<'a>> {
        self.argument(position, "a list", |value| if let Value::List(list) = value { Some(list.clone()) } else { None })
    }

    /// The length and the slots of a list of either kind.
    pub(crate) fn slots(&mut self, position: usize) -> Option<(Term<'a>, List<'a>)> {
        self.checker.slots(&self.arguments[position].value).or_else(|| self.list(position).and(None))
    }

    /// The length of a list, a range or a text.
    pub(crate) fn length(&mut self, position: usize) -> Option<Term<'a>> {
        // The library measures a list to see that it is one.
        if self.checker.scope.is_library {
            return self.slots(position).map(|(length, _)| length);
        }
        let length = self.checker.length(&self.arguments[position].value);
        length.or_else(|| self.argument(position, "a list or a text", |_| None))
    }

    pub(crate) fn callee(&mut self, position: usize) -> Option<Callee<'a>> {
        self.argument(
            position,
            "a function",
            |value| if let Value::Function(callee) = value { Some(*callee) } else { None },
        )
    }

    /// The arguments, with each list replaced by its items.
    pub(crate) fn spread(&self) -> Vec<Spanned<'a>> {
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
        match self.function.body {
            Body::General(build) => return build(self),
            Body::Library(entry) => {
                return Some(self.checker.call_library(entry, std::mem::take(&mut self.arguments), self.span));
            }
            _ => {}
        }
        if self.function.repeats() {
            let items = self.spread();
            if items.is_empty() {
                self.complain(0, "have at least one item", "this list is empty".to_owned());
                return None;
            }
            self.arguments = items;
        }
        let (count, power) = match self.function.units {
            Rule::Plain => return self.build_bare(),
            Rule::ScaledBy(position) => {
                return Some(self.build_bare()?.scalar()?.timed(self.numbers[position].time.without_steps()).into());
            }
            Rule::Shared(count, power) => (count, power),
        };
        let count = count.min(self.arguments.len());
        if self.arguments[..count].iter().all(|argument| argument.value.is_unknown()) && power != 0.0 {
            // Its unit is not known yet.
            return None;
        }
        let (unit, numbers) = self.checker.in_one_unit(&self.arguments[..count])?;
        self.arguments.splice(..count, numbers);
        let raised = unit.raised(power).or_else(|| self.in_base_units(&unit, power))?;
        let times = self.arguments[..count].iter().filter_map(|argument| argument.value.scalar());
        let time = times.fold(Time::PLAIN, |time, number| time.meeting(number.time));
        let result = match (self.build_bare()?, self.function.body) {
            (result, Body::LikeArguments(_)) => result,
            (Value::Scalar(result), Body::Integer(_)) => result.timed(time.without_steps().raised(power)).into(),
            (Value::Scalar(result), _) => result.timed(time.raised(power)).into(),
            (other, _) => other,
        };
        Some(result.with_unit(&raised))
    }

    /// For a root of a unit such as `J/kg`, which has one only in base units.
    fn in_base_units(&mut self, unit: &Unit, power: f64) -> Option<Unit> {
        let argument = self.arguments[0].value.clone().with_unit(unit).at(self.arguments[0].span);
        let (number, raised) = self
            .checker
            .for_power(&argument, power)
            .unwrap_or_else(|| (self.checker.without_unit(&argument), Unit::default()));
        if number.value.unit().is_some() {
            self.checker.report(no_such_power(&argument));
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
        let result = match body {
            Body::Kernel(kernel) => Scalar::real(self[0].apply(kernel), Cause::Function).into(),
            Body::Real(build) => Scalar::real(build(self), Cause::Function).into(),
            Body::Integer(build) => Scalar::integer(build(self)).into(),
            Body::Flag(build) => Scalar::new(Sort::Flag, build(self)).into(),
            Body::Circular(kernel) => {
                self.checker.check_angle(self.numbers[0], self.arguments[0].span);
                Scalar::real(self[0].apply(kernel), Cause::Function).into()
            }
            Body::LikeArguments(build) => {
                let term = build(self);
                Scalar::like(&self.numbers, term).into()
            }
            Body::Complex(build) => build(self, &complex),
            Body::ComplexKernel(kernel) => complex[0].apply(kernel).into(),
            Body::General(_) | Body::Library(_) => unreachable!("these take their arguments as they are"),
        };
        if let (Some(Body::ComplexKernel(kernel)), [x], Some(real)) =
            (self.function.complex, &self.numbers[..], result.scalar())
            && real.term.known.is_some_and(f64::is_nan)
            && Complex::from(x.term).apply(kernel).size().is_finite().known == Some(1.0)
        {
            self.checker.warn_of_real_only(self.span);
        }
        Some(result)
    }
}
