//! Blocks, whose declarations can look up their own past and that of later ones.

use std::collections::BTreeMap;
use std::fmt::Write;

use foldhash::HashMap;
use gale_syntax::ast::{Block, Expr, Name};
use gale_syntax::{Problem, Span};

use super::declarations::unused_name;
use crate::checker::Checker;
use crate::scope::{Ahead, Frame, Local};
use crate::values::{Shape, Spanned, Value, improved_guesses};

impl<'a> Checker<'a> {
    /// What a declaration makes its name stand for.
    pub(crate) fn definition(&mut self, name: &str, body: &'a Expr) -> Value<'a> {
        let found = self.spanned(body);
        match Name::count_items(name) {
            Some(count) => self.with_items(count, found.value, found.span),
            None if name.starts_with('.') => self.declare_unit(name, &found),
            None => found.value,
        }
    }

    /// The list in `let [a, b] = list`.
    fn with_items(&mut self, count: usize, value: Value<'a>, span: Span) -> Value<'a> {
        match value.plain() {
            Value::List(list) if list.items.len() == count => return value.plain().clone(),
            unknown if unknown.is_unknown() => {}
            other => self.report(
                Problem::error(format!("a list of length {count} is needed here"))
                    .at(span, format!("this is {}", other.described()))
                    .help("give one name for each item"),
            ),
        }
        self.list(vec![self.unknown(); count], span)
    }

    /// The results of a block, after its declarations.
    pub(crate) fn block(&mut self, block: &'a Block) -> Vec<Spanned<'a>> {
        // A past has the shape of its value, which may depend on that past. So guess, and check again until it holds.
        // Blocks inside each other would double the work at each level, so one starts from what it settled on before.
        let (address, draws) = (std::ptr::from_ref(block).addr(), self.context.draws);
        let earlier = self.settled_blocks.get(&address).and_then(|all| all.get(&self.surroundings()?));
        let mut guesses = earlier.cloned().unwrap_or_default();
        let problems = (!block.declarations.is_empty()).then(|| self.problems.clone());
        loop {
            let results = self.in_frame(self.scope, |checker| {
                let frame = checker.frames.len() - 1;
                checker.declare_locals(frame, block, &guesses);
                let is_wrong = checker.improve_local_guesses(frame, &mut guesses);
                (!is_wrong || checker.context.is_trial || checker.is_too_large()).then(|| checker.results(block))
            });
            match (results, &problems) {
                (Some(results), _) => {
                    if let Some(surroundings) = (!guesses.is_empty()).then(|| self.surroundings()).flatten() {
                        self.settled_blocks.entry(address).or_default().insert(surroundings, guesses);
                    }
                    return results;
                }
                (None, problems) => (self.context.draws, self.problems) = (draws, problems.clone().unwrap_or_default()),
            }
        }
    }

    /// All that can decide the shapes in a block here, if that is little and holds no function or range.
    fn surroundings(&self) -> Option<String> {
        const MOST: usize = 500;
        let (mut summary, mut size) = (format!("{:?}", (self.is_never_reached(), self.context.delays)), 0);
        for (frame, _) in self.frames_in_sight() {
            let Frame { locals, ahead, .. } = &self.frames[frame];
            for Local { value, .. } in locals {
                size += value.size();
                let shape = (size <= MOST).then(|| Shape::of(value)).filter(|shape| shape.join(shape).is_some())?;
                _ = write!(summary, "{shape:?}{:?}", value.scalar().map(|own| own.time));
                value.map_terms(&mut |term, _| {
                    _ = write!(summary, "{:?}", term.known);
                    term
                });
            }
            let guesses: BTreeMap<_, _> = ahead.iter().map(|(position, own)| (position, &own.guess)).collect();
            _ = write!(summary, "{guesses:?}");
        }
        (!self.context.is_trial).then_some(summary)
    }

    fn declare_locals(&mut self, frame: usize, block: &'a Block, guesses: &HashMap<usize, Shape>) {
        for (position, declaration) in block.declarations.iter().enumerate() {
            self.frames[frame].positions.entry(&declaration.name.text).or_insert(position);
            if let Some(guess) = guesses.get(&position) {
                self.frames[frame]
                    .ahead
                    .insert(position, Ahead { guess: guess.clone(), draft: self.globals.drafts.reserve() });
            }
        }
        for (position, declaration) in block.declarations.iter().enumerate() {
            let name = &declaration.name;
            self.refuse_local_parameter(name);
            let mut value = self.definition(&name.text, &declaration.series.body);
            if let Some(Ahead { guess, draft }) = self.frames[frame].ahead.get(&position).cloned() {
                value = self.settled(&guess, value.plain().clone(), name.span);
                self.builder.point_at(name.span);
                value =
                    if self.can_remember(&value, name.span) { self.draft(draft, &value, 1) } else { self.unknown() };
            }
            self.bind(name, value);
        }
    }

    pub(super) fn refuse_local_parameter(&mut self, name: &Name) {
        if name.text.starts_with('$') {
            let problem = Problem::error("a parameter cannot be declared inside a block");
            self.problems.push(problem.at(name.span, "this is a parameter").help("move it out of the braces"));
        }
    }

    /// Widens the guesses to what the locals turned out to be, and says whether any has changed.
    fn improve_local_guesses(&self, frame: usize, guesses: &mut HashMap<usize, Shape>) -> bool {
        let frame = &self.frames[frame];
        let found = frame
            .ahead
            .iter()
            .map(|(&position, ahead)| (position, &ahead.guess, Shape::of(&frame.locals[position].value)));
        let improved = improved_guesses(found, false);
        let has_changed = !improved.is_empty();
        guesses.extend(improved);
        has_changed
    }

    fn results(&mut self, block: &'a Block) -> Vec<Spanned<'a>> {
        let results = block.results.iter().map(|result| self.spanned(result)).collect();
        // The segments that will use them are still to be checked.
        if block.results.last().is_none_or(|last| self.played != Some(super::parts::result_of(last).span)) {
            self.warn_of_unused_locals();
        }
        results
    }

    /// Those of the innermost frame.
    pub(super) fn warn_of_unused_locals(&mut self) {
        let Some(frame) = self.scope.frame.map(|(frame, _)| &self.frames[frame]) else { return };
        for (position, local) in frame.locals.iter().enumerate() {
            let is_used = local.is_used || frame.ahead.contains_key(&position) || local.name.text.starts_with('_');
            if !is_used && !self.problems.has_errors() && !self.scope.is_library {
                self.problems.push(unused_name(&local.name.text, local.name.span).help("remove it"));
            }
        }
    }

    pub(crate) fn single_block(&mut self, block: &'a Block) -> Value<'a> {
        let mut results = self.block(block);
        if let Some(second) = results.get(1) {
            let problem = Problem::error("this block can have only one value").at(second.span, "this is a second one");
            return self.refuse(
                problem.help("a list goes in square brackets, and a decimal number needs a point: `[1, 2.5]`"),
            );
        }
        results.swap_remove(0).value
    }
}
