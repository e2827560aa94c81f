//! `sum`, `prod`, `iter` and `iterate`, which all become the one kind of loop that the checked tree has.

use std::rc::Rc;

use gale_graph::Op;
use gale_graph::loops::{FEW_ROUNDS, FIRST_VARIABLE, LOOP_DEPTH, ROUND, STUCK};
use gale_syntax::ast::{Argument, Arithmetic, Block, Loop, LoopKind, Name};
use gale_syntax::{Problem, Span};

use crate::checker::{Checker, Context};
use crate::limits;
use crate::values::{Orbit, Scalar, Shape, Sort, Spanned, Term, Value};

/// Checks one round, given the round's number and the variables. It gives the condition and the variables' next values.
type Round<'r, 'a> =
    &'r mut dyn FnMut(&mut Checker<'a>, Term<'a>, Term<'a>, Vec<Value<'a>>) -> (Term<'a>, Vec<Spanned<'a>>);

impl<'a> Checker<'a> {
    pub(crate) fn repetition(&mut self, repetition: &'a Loop, span: Span) -> Value<'a> {
        let Some(body) = &repetition.body else { return self.unknown() };
        if self.context.loops >= LOOP_DEPTH {
            let problem = Problem::error(format!("loops go more than {} deep", LOOP_DEPTH));
            return self.refuse(problem.at(repetition.head, "the limit is passed here"));
        }
        let named = |arguments: &'a [Argument]| {
            let all: Option<Vec<(&Name, _)>> =
                arguments.iter().map(|argument| Some((argument.name.as_ref()?, &argument.value))).collect();
            all.filter(|all| !all.is_empty())
        };
        let orbit = match (repetition.kind, &repetition.arguments[..], &repetition.test) {
            (
                LoopKind::Sum | LoopKind::Prod,
                [Argument { name: Some(name), value: first, .. }, Argument { name: None, value: last, .. }],
                None,
            ) => {
                let bounds = [self.number(first), self.number(last)];
                self.accumulate(repetition, name, bounds, body)
            }
            (LoopKind::Iter, [Argument { name: None, value: count, .. }, rest @ ..], None)
                if let Some(variables) = named(rest) =>
            {
                let rounds = self.number(count);
                let limit = self.required(rounds, count.span, "the number of rounds");
                self.update(repetition, limit, &variables, body)
            }
            (LoopKind::Iterate, arguments, Some(_)) if let Some(variables) = named(arguments) => {
                let limit = self.builder.constant(if self.scope.is_library {
                    FEW_ROUNDS
                } else {
                    self.options.max_iterations as f64
                });
                let Some(orbit) = self.update(repetition, limit, &variables, body) else { return self.unknown() };
                let orbit = if self.scope.is_library { orbit } else { self.unless_stuck(orbit, repetition.head) };
                return Value::Orbit(Rc::new(orbit));
            }
            (kind, ..) => {
                let form = match kind {
                    LoopKind::Sum => "`sum(k: first, last) { term }`",
                    LoopKind::Prod => "`prod(k: first, last) { factor }`",
                    LoopKind::Iter => "`iter(rounds, x: start) { next }`",
                    LoopKind::Iterate => "`iterate(x: start) { next } until condition`, or with `while`",
                };
                self.problems.push(
                    Problem::error("this loop is not in its proper form")
                        .at(span, "here")
                        .help(format!("write {form}")),
                );
                None
            }
        };
        orbit.map_or_else(|| self.unknown(), |orbit| orbit.result)
    }

    fn accumulate(
        &mut self,
        repetition: &'a Loop,
        name: &'a Name,
        [first, last]: [Scalar<'a>; 2],
        body: &'a Block,
    ) -> Option<Orbit<'a>> {
        let (operator, start) =
            if repetition.kind == LoopKind::Sum { (Arithmetic::Add, 0.0) } else { (Arithmetic::Multiply, 1.0) };
        self.builder.point_at(repetition.head);
        let count = (last.term - first.term).floor() + 1.0;
        if count.known.is_some_and(|count| !count.is_finite()) && !self.is_never_reached() {
            let problem = Problem::error("a loop needs finite bounds").at(repetition.head, "this would never end");
            self.report(problem.help("choose a last value that is large enough, such as 1e6"));
        }
        let limit = count.required();
        let start = Value::from(Scalar::integer(self.builder.constant(start))).at(repetition.head);
        self.repeat(limit, vec![start], repetition.head, &mut |checker, round, limit, mut total| {
            let counter = Scalar::like(&[first], first.term + round);
            let term = checker.in_frame(checker.scope, |checker| {
                checker.bind(name, counter.into());
                checker.guarded(round.below(limit), |checker| checker.single_block(body)).at(body.results[0].span)
            });
            let mut total = total.swap_remove(0).at(repetition.head);
            if operator == Arithmetic::Add && total.value.unit().is_none() {
                // A sum starts at 0 of whatever unit its terms turn out to have.
                total.value = term.value.unit().into_iter().fold(total.value, Value::with_unit);
            }
            (checker.builder.constant(1.0), vec![checker.operate(operator, &total, &term).at(term.span)])
        })
    }

    fn update(
        &mut self,
        repetition: &'a Loop,
        limit: Term<'a>,
        variables: &[(&'a Name, &'a gale_syntax::ast::Expr)],
        body: &'a Block,
    ) -> Option<Orbit<'a>> {
        if body.results.len() != variables.len() {
            let span = body.results[0].span.to(body.results[body.results.len() - 1].span);
            self.problems.push(
                Problem::error("a loop's body must give one value for each variable")
                    .at(span, format!("values: {}", body.results.len()))
                    .at(repetition.head, format!("variables: {}", variables.len()))
                    .help("separate them with commas, as in `iter(10, a: 0, b: 1) { b, a + b }`"),
            );
            return None;
        }
        let starts = variables.iter().map(|(_, start)| self.spanned(start)).collect();
        self.repeat(limit, starts, repetition.head, &mut |checker, round, limit, values| {
            checker.in_frame(checker.scope, |checker| {
                variables.iter().zip(values).for_each(|((name, _), value)| checker.bind(name, value));
                let goes_on = match &repetition.test {
                    Some(test) if test.is_until => !checker.condition(&test.condition),
                    Some(test) => checker.condition(&test.condition),
                    None => checker.builder.constant(1.0),
                };
                (goes_on, checker.guarded(round.below(limit).and(goes_on), |checker| checker.block(body)))
            })
        })
    }

    /// Checks each round for itself, which needs every test to be known. It gives nothing if a real loop is needed after
    /// all, and nothing within that after a mistake.
    fn written_out(
        &mut self,
        rounds: f64,
        starts: &[Spanned<'a>],
        span: Span,
        check_round: Round<'_, 'a>,
    ) -> Option<Option<Orbit<'a>>> {
        let (builder, outer, problems, size) = (self.builder, self.context, self.problems.clone(), self.full_size());
        let (mut values, limit): (Vec<Value>, _) =
            (starts.iter().map(|start| start.value.clone()).collect(), builder.constant(rounds));
        for count in 0u32.. {
            let round = builder.constant(count.into());
            self.context = Context { round: Some(round.mixed_with(outer.round)), ..outer };
            let (goes_on, nexts) = check_round(self, round, limit, values.clone());
            self.context = Context { draws: self.context.draws, ..outer };
            if goes_on.known == Some(0.0) || goes_on.known.is_some() && f64::from(count) >= rounds {
                return Some(Some(Orbit {
                    result: values.swap_remove(0),
                    rounds: round,
                    stuck: goes_on,
                    caution: None,
                }));
            }
            values = nexts.into_iter().map(|next| next.value).collect();
            let is_refused = builder.rationals.as_ref().is_some_and(|rationals| rationals.borrow().refusal().is_some());
            if is_refused || self.is_too_large() || self.problems.has_errors() && values.iter().any(Value::is_unknown) {
                return Some(None);
            }
            let is_worthwhile = match self.options.is_exact {
                true => values.iter().all(|value| value.is_composite() || value.is_known()),
                false => self.full_size() - size < limits::EXPANDED_SIZE / 3,
            };
            if goes_on.known.is_none()
                || !is_worthwhile
                || rounds > 32.0 && values.iter().any(|value| matches!(value.plain(), Value::Varying(..)))
            {
                break;
            }
            if f64::from(count) >= limits::EXACT_ROUNDS {
                let problem = Problem::error(format!("an exact loop can take at most {} rounds", limits::EXACT_ROUNDS));
                self.report(problem.at(span, "this takes more").help("take fewer, or leave out `--exact`"));
                return Some(None);
            }
        }
        (self.context, self.problems) = (outer, problems);
        None
    }

    /// Builds a loop. A variable has the shape that holds all its values, so the round is checked until that settles.
    fn repeat(
        &mut self,
        limit: Term<'a>,
        starts: Vec<Spanned<'a>>,
        span: Span,
        check_round: Round<'_, 'a>,
    ) -> Option<Orbit<'a>> {
        const PLACE: &str = "one variable of a loop";
        let (builder, outer) = (self.builder, self.context);
        let (rounds, mut may_write_out) = (limit.known.filter(|_| !outer.is_trial), true);
        if let Some(rounds) = rounds.filter(|_| self.options.is_exact)
            && let Some(outcome) = self.written_out(rounds, &starts, span, check_round)
        {
            return outcome;
        }
        // The VM may compute a branch on steps that do not take it, where this limit could be anything.
        let limit = match outer.guard {
            Some(guard) if !limit.known.is_some_and(|rounds| rounds <= FEW_ROUNDS) => guard.choose(limit, 0.0),
            _ => limit,
        };
        let shapes = starts.iter().map(|start| self.common_shape(&mut vec![start.clone()], PLACE));
        let mut shapes: Vec<Shape> = shapes.collect::<Option<_>>()?;
        let (problems, loop_start) =
            (self.problems.clone(), if outer.loops == 0 { builder.len() } else { outer.loop_start });
        loop {
            builder.point_at(span);
            let draws = self.context.draws;
            let id = builder.new_loop(outer.loops + 1);
            let round = builder.node(Op::Variable { of: id, slot: ROUND }, &[limit]);
            let mut are_integers = Vec::new();
            let variables = shapes.iter().map(|shape| {
                shape.build(&mut |sort| {
                    are_integers.push(matches!(sort, Sort::Flag | Sort::Integer));
                    builder.node(Op::Variable { of: id, slot: FIRST_VARIABLE + are_integers.len() as u32 - 1 }, &[])
                })
            });
            let variables = variables.collect();
            self.context =
                Context { round: Some(round.mixed_with(outer.round)), loops: outer.loops + 1, loop_start, ..outer };
            let (goes_on, nexts) = check_round(self, round, limit, variables);
            self.context = Context { draws: self.context.draws, ..outer };

            let (mut joined, mut pairs) = (Vec::new(), Vec::new());
            for ((start, next), shape) in starts.iter().zip(nexts).zip(&shapes) {
                let mut pair = vec![start.clone(), next];
                let both = self.common_shape(&mut pair, PLACE)?;
                joined.push(shape.improved(&both).unwrap_or(both));
                pairs.push(pair);
            }
            if outer.is_trial || !self.afford(are_integers.len(), span) {
                return None;
            }
            if joined != shapes {
                // A draw's key counts the tries that it takes to settle the kinds, and seeded series depend on that count.
                if joined.iter().zip(&shapes).all(|(a, b)| a.is_like(b)) {
                    self.context.draws = draws;
                }
                (shapes, self.problems) = (joined, problems.clone());
                // A list that grows in a known way can keep a fixed length.
                if let Some(rounds) =
                    rounds.filter(|&rounds| rounds <= limits::VARYING_LENGTH as f64 && !self.options.is_exact)
                    && shapes.iter().any(Shape::varies)
                    && std::mem::take(&mut may_write_out)
                    && let Some(outcome) = self.written_out(rounds, &starts, span, check_round)
                {
                    return outcome;
                }
                if !self.afford(shapes.iter().filter(|shape| shape.varies()).map(Shape::size).sum(), span) {
                    return None;
                }
                continue;
            }

            builder.point_at(span);
            let mut inputs = vec![limit];
            shapes.iter().zip(&pairs).for_each(|(shape, pair)| shape.terms(self.builder, &pair[0].value, &mut inputs));
            inputs.push(goes_on);
            shapes.iter().zip(&pairs).for_each(|(shape, pair)| shape.terms(self.builder, &pair[1].value, &mut inputs));
            let node = builder.finish_loop(id, &are_integers, &inputs);
            let (outcome, mut slots) = (|slot| builder.node(Op::Outcome(slot), &[node]), FIRST_VARIABLE..);
            let result = shapes[0].build(&mut |_| outcome(slots.next().unwrap_or(ROUND)));
            return Some(Orbit { result, rounds: outcome(ROUND), stuck: outcome(STUCK), caution: None });
        }
    }
}
