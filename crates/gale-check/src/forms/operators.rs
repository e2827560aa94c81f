//! Prefix operators, arithmetic, comparisons and logic. Arithmetic with a unit is handed on to `units`.

use gale_graph::BinaryOp;
use gale_syntax::ast::{Arithmetic, Chain, Comparison, Logic, Prefix};
use gale_syntax::{Problem, Span};

use crate::builtins;
use crate::checker::Checker;
use crate::values::complex::REAL_PARTS;
use crate::values::{Cause, Complex, Scalar, Sort, Spanned, Term, Time, Value, both_sides};

impl<'a> Checker<'a> {
    pub(crate) fn prefix(&mut self, operator: Prefix, operand: &Spanned<'a>, span: Span) -> Value<'a> {
        self.builder.point_at(span);
        let name = match operator {
            Prefix::Not => return Scalar::condition(!self.as_condition(operand)).into(),
            Prefix::Basic => return self.convert(operand, None),
            Prefix::Plus | Prefix::Minus => return self.signed(operator == Prefix::Minus, operand),
            Prefix::Size => "abs",
            Prefix::SquareRoot => "sqrt",
            Prefix::CubeRoot => "cbrt",
        };
        self.call_builtin(builtins::named(name), vec![operand.clone()], span)
    }

    fn signed(&mut self, is_negated: bool, operand: &Spanned<'a>) -> Value<'a> {
        let signed = match operand.value.number() {
            &Value::Complex(number) => Value::Complex(if is_negated { -number } else { number }),
            list if let Some((length, list)) = self.slots(list)
                && self.afford(list.items.len(), operand.span) =>
            {
                let items =
                    list.items.iter().map(|item| self.signed(is_negated, &item.clone().at(operand.span))).collect();
                self.varying(length, items, operand.span)
            }
            unknown if unknown.is_unknown() => unknown.clone(),
            other => {
                let x = self.as_number(&other.clone().at(operand.span));
                Scalar::like(&[x], if is_negated { -x.term } else { x.term }).into()
            }
        };
        operand.value.unit().into_iter().fold(signed, Value::with_unit)
    }

    pub(crate) fn arithmetic(&mut self, chain: &'a Chain<Arithmetic>) -> Value<'a> {
        self.warn_of_date(chain);
        self.warn_of_long_divisor(chain);
        self.warn_of_copies(chain);
        let mut left = self.spanned(&chain.first);
        for link in &chain.links {
            let right = self.spanned(&link.operand);
            left = self.operate(link.operator, &left, &right).at(left.span.to(right.span));
        }
        left.value
    }

    pub(crate) fn operate(&mut self, operator: Arithmetic, left: &Spanned<'a>, right: &Spanned<'a>) -> Value<'a> {
        self.operate_at(left.span.to(right.span), operator, left, right)
    }

    pub(crate) fn operate_at(
        &mut self,
        span: Span,
        operator: Arithmetic,
        left: &Spanned<'a>,
        right: &Spanned<'a>,
    ) -> Value<'a> {
        self.builder.point_at(span);
        let period = (operator == Arithmetic::Remainder).then(|| self.divisor(left, right));
        let result = self.combine(span, operator, left, period.as_ref().unwrap_or(right));
        if operator == Arithmetic::Multiply {
            self.note_sweep(left, right, &result);
        }
        result
    }

    fn combine(&mut self, span: Span, operator: Arithmetic, left: &Spanned<'a>, right: &Spanned<'a>) -> Value<'a> {
        let is_sum = matches!(operator, Arithmetic::Add | Arithmetic::Subtract);
        match (left.value.plain(), right.value.plain()) {
            (Value::List(_) | Value::Varying(..), _) | (_, Value::List(_) | Value::Varying(..))
                if is_sum || matches!(operator, Arithmetic::Multiply | Arithmetic::Divide) =>
            {
                return self.item_by_item(operator, left, right, span);
            }
            (Value::Colour(_), _) | (_, Value::Colour(_)) => {
                let help = "mix colours with `blend(u, c1, c2)`, and dim one with `blend(u, c, black)`";
                return self.refuse(both_sides("colours cannot be used in arithmetic", left, right).help(help));
            }
            // What is unknown may have any unit, and so may a product or a power of it.
            (a, b) if !is_sum && (a.is_unknown() || b.is_unknown()) || a.is_unknown() && b.is_unknown() => {
                return self.unknown();
            }
            (Value::Measured(_), _) | (_, Value::Measured(_)) => {
                return self.measured_arithmetic(span, operator, left, right);
            }
            (Value::Complex(_), _) | (_, Value::Complex(_)) => return self.complex_arithmetic(operator, left, right),
            _ => {}
        }
        let (a, b) = (self.as_number(left), self.as_number(right));
        if let Some(level) = [(a, left), (b, right)].into_iter().find(|(number, _)| is_sum && number.is_level) {
            let problem = Problem::error("a level in decibels cannot be added or subtracted")
                .at(level.1.span, "this is a factor");
            return self.refuse(problem.help(
                "multiply by it with `*`, as in `x * -6dB`; for the difference of two levels, divide: `60dB / 80dB`",
            ));
        }
        if b.time.power == 1
            && let Some(exact) = self.by_duration(operator, a, b)
        {
            return exact.into();
        }
        if let (Arithmetic::Power, Some(base), Some(exponent)) = (operator, a.term.known, b.term.known)
            && base < 0.0
            && base.is_finite()
            && exponent.fract().abs() > 0.0
        {
            self.warn_of_real_only(span);
        }
        let keeping_integers = |op| Scalar::like(&[a, b], a.term.binary(op, b.term));
        Value::Scalar(match operator {
            Arithmetic::Add => keeping_integers(BinaryOp::Add).timed(a.time.plus(b.time)),
            Arithmetic::Subtract => keeping_integers(BinaryOp::Subtract).timed(a.time.plus(b.time)),
            Arithmetic::Remainder => keeping_integers(BinaryOp::Remainder),
            Arithmetic::Multiply => keeping_integers(BinaryOp::Multiply).timed(a.time.times(b.time)),
            Arithmetic::Divide if a.term.known.is_none() => {
                Scalar::real(a.term / b.term, Cause::Division).timed(a.time.varying_per(b.time))
            }
            Arithmetic::Divide => Scalar::real(a.term / b.term, Cause::Division).timed(a.time.per(b.time)),
            Arithmetic::FloorDivide => keeping_integers(BinaryOp::FloorDivide).timed(Time::PLAIN),
            Arithmetic::Power => a.pow(b).timed(b.term.known.map_or(Time::PLAIN, |power| a.time.raised(power))),
        })
    }

    fn complex_arithmetic(&mut self, operator: Arithmetic, left: &Spanned<'a>, right: &Spanned<'a>) -> Value<'a> {
        let (a, b) = (self.as_complex(left), self.as_complex(right));
        Value::Complex(match operator {
            Arithmetic::Add => a + b,
            Arithmetic::Subtract => a - b,
            Arithmetic::Multiply => a * b,
            Arithmetic::Divide => a / b,
            Arithmetic::Power => a.pow(b),
            Arithmetic::FloorDivide | Arithmetic::Remainder => {
                return self.refuse(both_sides("complex numbers have no `%` or `//`", left, right).help(REAL_PARTS));
            }
        })
    }

    pub(crate) fn comparison(&mut self, chain: &'a Chain<Comparison>) -> Value<'a> {
        let mut left = self.spanned(&chain.first);
        let mut all: Option<Term> = None;
        for link in &chain.links {
            let right = match all {
                Some(so_far) => self.guarded(so_far, |checker| checker.spanned(&link.operand)),
                None => self.spanned(&link.operand),
            };
            self.warn_of_arrow(link);
            let holds = self.compare(link.operator, &left, &right).unwrap_or_else(|| self.unknown_scalar().term);
            all = Some(all.map_or(holds, |all| all.and(holds)));
            left = right;
        }
        all.map_or(left.value, |all| Scalar::condition(all).into())
    }

    /// There is no result after a mistake, or while a side is unknown.
    pub(super) fn compare(
        &mut self,
        operator: Comparison,
        left: &Spanned<'a>,
        right: &Spanned<'a>,
    ) -> Option<Term<'a>> {
        use Comparison::{Equal, Greater, GreaterOrEqual, Less, LessOrEqual, Near, NotEqual, NotNear};
        self.warn_of_missing(left, right);
        let (_, sides) = self.in_one_unit(&[left.clone(), right.clone()])?;
        let sides = [self.bound(&sides[0], &sides[1]), self.bound(&sides[1], &sides[0])];
        let is_order = matches!(operator, Less | LessOrEqual | Greater | GreaterOrEqual);
        let pairs: Vec<[Complex; 2]> = match (sides[0].value.plain(), sides[1].value.plain()) {
            (a, b) if a.is_unknown() || b.is_unknown() => return None,
            (Value::Scalar(a), Value::Scalar(b))
                if matches!((a.sort, b.sort, operator), (Sort::Text, Sort::Text, Equal | NotEqual)) =>
            {
                vec![[a.term.into(), b.term.into()]]
            }
            (Value::Colour(a), Value::Colour(b)) if !is_order => {
                a.iter().zip(b).map(|(&a, &b)| [a.into(), b.into()]).collect()
            }
            (Value::Complex(_), _) | (_, Value::Complex(_)) if is_order => {
                self.report(both_sides("complex numbers have no order", left, right).help(REAL_PARTS));
                return None;
            }
            (Value::Colour(_), _) | (_, Value::Colour(_)) => {
                let help = "a colour can only be compared with a colour, by `=`, `≠` or `≈`";
                self.report(both_sides("these cannot be compared like this", left, right).help(help));
                return None;
            }
            (Value::Joined(_), text) | (text, Value::Joined(_))
                if text.is_text() && matches!(operator, Equal | NotEqual) =>
            {
                let is_same = match [left, right].map(|side| self.known_text(&side.value)) {
                    [Some(a), Some(b)] => self.builder.constant((a == b).into()),
                    _ => {
                        self.call_builtin(builtins::named("same_text"), sides.into(), left.span.to(right.span))
                            .scalar()?
                            .term
                    }
                };
                return Some(if operator == Equal { is_same } else { !is_same });
            }
            (a @ (Value::List(_) | Value::Varying(..)), b) | (b, a @ (Value::List(_) | Value::Varying(..))) => {
                if is_order || self.slots(a).zip(self.slots(b)).is_none() {
                    let help = "a list can only be compared with a list, by `=`, `≠` or `≈`";
                    self.report(both_sides("these cannot be compared like this", left, right).help(help));
                    return None;
                }
                let are_alike =
                    self.are_alike(if matches!(operator, Equal | NotEqual) { Equal } else { Near }, left, right)?;
                return Some(if matches!(operator, Equal | Near) { are_alike } else { !are_alike });
            }
            _ => vec![[self.as_complex(&sides[0]), self.as_complex(&sides[1])]],
        };
        let every = |test: &dyn Fn(Complex<'a>, Complex<'a>) -> Term<'a>| {
            pairs.iter().map(|&[a, b]| test(a, b)).reduce(Term::and)
        };
        let [a, b] = pairs[0].map(Complex::re);
        match operator {
            Equal => every(&Complex::equals),
            NotEqual if pairs.len() == 1 && pairs[0].iter().all(|side| side.is_real()) => Some(a.differs(b)),
            NotEqual => Some(!every(&Complex::equals)?),
            Near => every(&|a, b| self.near(a, b)),
            NotNear => Some(!every(&|a, b| self.near(a, b))?),
            Less => Some(a.below(b)),
            LessOrEqual => Some(a.at_most(b)),
            Greater => Some(a.above(b)),
            GreaterOrEqual => Some(a.at_least(b)),
        }
    }

    fn near(&self, a: Complex<'a>, b: Complex<'a>) -> Term<'a> {
        let size = a.size().max(b.size()).max(1.0);
        a.equals(b).or(size.is_finite().and((a - b).size().at_most(size * self.options.tolerance)))
    }

    pub(crate) fn logic(&mut self, chain: &'a Chain<Logic>) -> Value<'a> {
        if let Some([first, second]) = chain.links.windows(2).find(|pair| pair[0].operator != pair[1].operator) {
            self.problems.push(
                Problem::warning("different logical operators meet without brackets")
                    .at(second.operator_span, "this applies to everything on its left")
                    .at(first.operator_span, "this is applied first")
                    .help("they are read left to right, so `a or b and c` is `(a or b) and c`; add brackets to say which you mean"),
            );
        }
        let mut left = self.condition(&chain.first);
        for link in &chain.links {
            let right = match link.operator {
                Logic::And | Logic::Nand => self.guarded(left, |checker| checker.condition(&link.operand)),
                Logic::Or | Logic::Nor => self.guarded(!left, |checker| checker.condition(&link.operand)),
                Logic::Xor => self.condition(&link.operand),
            };
            left = match link.operator {
                Logic::And => left.and(right),
                Logic::Or => left.or(right),
                Logic::Nand => !left.and(right),
                Logic::Nor => !left.or(right),
                Logic::Xor => left.differs(right),
            };
        }
        Scalar::condition(left).into()
    }
}
