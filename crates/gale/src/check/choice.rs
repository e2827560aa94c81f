//! `if`, and choosing between values of any shape.

use gale_syntax::Span;
use gale_syntax::tree::{Arm, Expr};

use super::Checker;
use super::shape::Shape;
use super::term::Term;
use super::value::{Cause, Scalar, Sort, Spanned, Value};

impl<'a> Checker<'a> {
    pub(super) fn branches(&mut self, arms: &'a [Arm], otherwise: Option<&'a Expr>, span: Span) -> Value<'a> {
        let (mut conditions, mut values) = (Vec::new(), Vec::new());
        let outer = self.context.guard;
        for arm in arms {
            let condition = self.condition(&arm.condition);
            values.push(self.guarded(condition, |checker| checker.spanned(&arm.value)));
            self.context.guard = self.guarded(!condition, |checker| checker.context.guard);
            conditions.push(condition);
        }
        values.extend(otherwise.map(|otherwise| self.spanned(otherwise)));
        self.context.guard = outer;
        self.builder.point_at(span);
        if otherwise.is_none() {
            let Some(shape) = self.common_shape(&mut values, "one `if`") else { return self.unknown() };
            values.push(self.default(&shape).at(span));
        }
        self.first_of(&conditions, values, "one `if`")
    }

    /// The value of an `if` of this shape when no branch is taken.
    fn default(&self, shape: &Shape) -> Value<'a> {
        let number = self.options.default;
        let constant = |value| self.builder.constant(value);
        match *shape {
            Shape::Scalar(Sort::Text) => Scalar::new(Sort::Text, constant(0.0)).into(),
            Shape::Scalar(sort @ (Sort::Condition | Sort::Unknown)) if number.to_bits() == 0 || number == 1.0 => {
                Scalar::new(sort, constant(number)).into()
            }
            Shape::List(ref shapes) => {
                Value::List(super::value::List::new(shapes.iter().map(|shape| self.default(shape)).collect()))
            }
            Shape::Measured(ref shape, ref unit) => self.default(shape).with_unit(unit),
            Shape::Colour | Shape::Joined(_) => shape.build(&mut |_| constant(0.0)),
            _ if number.fract() == 0.0 => Scalar::integer(constant(number)).into(),
            _ => Scalar::real(constant(number), Cause::Default).into(),
        }
    }

    /// The value that goes with the first condition to hold, or else the last value, which has no condition.
    pub(super) fn first_of(&mut self, conditions: &[Term<'a>], values: Vec<Spanned<'a>>, place: &str) -> Value<'a> {
        self.term_by_term(values, place, |terms| {
            conditions
                .iter()
                .zip(terms)
                .rfold(terms[conditions.len()], |rest, (condition, &term)| condition.choose(term, rest))
        })
    }

    /// Makes one value of several: `choose` is given the same term of each.
    pub(super) fn term_by_term(
        &mut self,
        mut values: Vec<Spanned<'a>>,
        place: &str,
        choose: impl Fn(&[Term<'a>]) -> Term<'a>,
    ) -> Value<'a> {
        let size = values.iter().map(|found| found.value.size()).max().unwrap_or(0) * values.len();
        let shape =
            self.afford(size / 4, self.builder.origin().span).then(|| self.common_shape(&mut values, place)).flatten();
        let Some(shape) = shape else { return self.unknown() };
        let mut terms = Vec::new();
        values.iter().for_each(|found| shape.terms(&found.value, &mut terms));
        let (width, mut columns) = (terms.len() / values.len(), 0..);
        let column = |first: usize| terms[first..].iter().step_by(width).copied().collect::<Vec<_>>();
        let mut chosen = shape.build(&mut |_| choose(&column(columns.next().unwrap_or(0))));
        if let Value::Scalar(chosen) = &mut chosen {
            let scalars = values
                .iter()
                .filter_map(|found| if let Value::Scalar(scalar) = found.value.plain() { Some(*scalar) } else { None });
            *chosen = Scalar { sort: chosen.sort, ..Scalar::like(&scalars.collect::<Vec<_>>(), chosen.term) };
        }
        chosen
    }
}
