//! A whole sequence among the segments of another. Its items are checked again, as if they were written there.

use foldhash::HashSet;
use gale_graph::NodeId;
use gale_graph::script::Action;
use gale_syntax::ast::{self, Expr, ExprKind, Item, ItemKind};
use gale_syntax::{Problem, Span, with_stack};

use super::memory::ids;
use super::sequences::{Length, Sequence};
use crate::checker::{Checker, Playable};
use crate::values::{Scalar, Spanned, Value};

/// What gives an expression its value, behind any brackets and declarations.
pub(super) fn result_of(mut expr: &Expr) -> &Expr {
    loop {
        expr = match &expr.kind {
            ExprKind::Parenthesised(inner) | ExprKind::Shared(inner) => inner,
            ExprKind::Block(block) if let [only] = &block.results[..] => only,
            _ => return expr,
        };
    }
}

/// Gathers the names that stand alone among some items.
pub(super) fn names_played<'a>(items: &'a [Item], names: &mut HashSet<&'a str>) {
    for item in items {
        with_stack(|| match &item.kind {
            ItemKind::Lone(Expr { kind: ExprKind::Name(name), .. }) => _ = names.insert(name),
            ItemKind::Repeat(repeat) => names_played(repeat.items.as_deref().unwrap_or_default(), names),
            ItemKind::Branches(branches) => branches.iter().for_each(|branch| names_played(&branch.items, names)),
            _ => {}
        });
    }
}

impl<'a> Checker<'a> {
    /// The value of a `sequence`, by which its items can be found again.
    pub(super) fn playable(&mut self, written: &'a ast::Sequence, span: Span) -> Value<'a> {
        let playable = Playable { items: &written.items, scope: self.scope, is_shared: self.context.is_shared };
        let played = self.played.take();
        let value = match played == Some(span) {
            true => Scalar::integer(self.builder.time()).into(),
            false => self.sequence(written.word, &written.items),
        };
        self.played = played;
        self.enclosed = self.enclosed.max(self.scope.frame.map_or(0, |(frame, _)| frame + 1));
        self.parts.extend((!value.is_unknown()).then(|| (ids(&value), playable)));
        value
    }

    /// Checks something that gives a sequence. Its arguments are drawn once each time it is reached.
    pub(super) fn with_arguments_reached(&mut self, sequence: &Sequence<'a>, expr: &'a Expr) -> Spanned<'a> {
        let (draws, drafts) = (self.context.draws, self.globals.drafts.declarations.len());
        let found = self.as_formula(sequence, |checker| checker.spanned(expr));
        if self.context.draws == draws || self.globals.drafts.declarations.len() == drafts {
            return found;
        }
        // A memory among them must draw at every step.
        self.context.draws = draws;
        self.spanned(expr)
    }

    /// An item with no colon.
    pub(super) fn part(&mut self, sequence: &mut Sequence<'a>, lone: &'a Expr) -> Length {
        let outer = self.played.replace(result_of(lone).span);
        let found = self.with_arguments_reached(sequence, lone);
        self.played = outer;
        let nodes: Vec<NodeId> =
            ids(&found.value).into_iter().map(|id| self.builder.nodes().behind_names(id)).collect();
        let Some(&Playable { items, scope, is_shared }) = self.parts.get(&nodes) else {
            self.refuse_lone(&found);
            // A function that is read before any call may have no other segment.
            let (segment, duration) = (sequence.segments(), self.builder.constant(1.0).id);
            self.draft_of(sequence).script.actions.push(Action::Play {
                segment,
                duration,
                exact: None,
                until: None,
                label: None,
            });
            sequence.values.push(self.unknown().at(lone.span));
            return Length { may_last: true, ..Length::default() };
        };
        let is_literal = matches!(result_of(lone).kind, ExprKind::Sequence(_));
        let origin = if is_literal { self.builder.origin() } else { self.builder.enter_call(lone.span) };
        let outer = (std::mem::replace(&mut self.scope, scope), self.context.is_shared);
        self.context.is_shared |= is_shared;
        let length = self.items(sequence, items);
        (self.scope, self.context.is_shared) = outer;
        self.builder.leave_call(origin);
        length
    }

    fn refuse_lone(&mut self, found: &Spanned<'a>) {
        let is_duration = found.value.scalar().is_some_and(|number| number.time.power == 1);
        let (message, label) = match is_duration {
            true => ("this segment has no value", "put `:` and a value after this"),
            false => ("this segment has no duration", "put a duration and `:` before this"),
        };
        let help = match (&found.value, self.parts.is_empty() || is_duration) {
            (Value::Function(_), _) => "to play the sequence that a function gives, call it, as in `trial()`",
            (_, true) => "a segment is `duration: value`, as in `200ms: 255`; for a pause, write `2s: 0`",
            _ => "only a whole sequence, as it is, needs none; to choose one, write `if c { a } else { b }`",
        };
        if !self.problems.has_errors() && !found.value.is_unknown() {
            self.problems.push(Problem::error(message).at(found.span, label).help(help));
        }
    }
}
