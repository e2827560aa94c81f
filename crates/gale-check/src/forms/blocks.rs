//! Blocks, whose declarations can look up their own past and that of later ones.

use foldhash::HashMap;
use gale_syntax::ast::{Block, Expr, Name};
use gale_syntax::{Problem, Span};

use super::declarations::unused_name;
use crate::checker::Checker;
use crate::scope::Ahead;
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
        let (mut guesses, draws) = (HashMap::default(), self.context.draws);
        let problems = (!block.declarations.is_empty()).then(|| self.problems.clone());
        loop {
            let results = self.in_frame(self.scope, |checker| {
                let frame = checker.frames.len() - 1;
                checker.declare_locals(frame, block, &guesses);
                let is_wrong = checker.improve_local_guesses(frame, &mut guesses);
                (!is_wrong || checker.context.is_trial || checker.is_too_large()).then(|| checker.results(block))
            });
            match (results, &problems) {
                (Some(results), _) => return results,
                (None, problems) => (self.context.draws, self.problems) = (draws, problems.clone().unwrap_or_default()),
            }
        }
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
        self.warn_of_unused_locals();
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
