//! What a sequence decides by a condition: when a wait ends, which branch it plays, and whether it goes round again.

use gale_graph::Op;
use gale_graph::cue::Field;
use gale_graph::script::{Action, Wait};
use gale_syntax::ast::{Branch, Expr};
use gale_syntax::{Problem, Span};

use super::sequences::{Length, Sequence};
use crate::checker::Checker;
use crate::script::{EVERY_ROUND, Rounds};
use crate::sensing::Reads;
use crate::values::{Scalar, Term};

impl<'a> Checker<'a> {
    /// Lets the script compute a term from series, or gives a part of it that cannot be.
    pub(super) fn sense(
        &mut self,
        sequence: &mut Sequence<'a>,
        term: Term<'a>,
        reads: Reads,
    ) -> Result<Rounds, gale_graph::NodeId> {
        sequence.sensing.sense(&self.builder.nodes(), &mut self.globals.drafts, term.id, reads)
    }

    fn deciding(&mut self, expr: &'a Expr) -> Term<'a> {
        let outer = std::mem::replace(&mut self.context.is_deciding, true);
        let condition = self.condition(expr);
        self.context.is_deciding = outer;
        condition
    }

    /// A condition whose draws and memories run at every step.
    fn watched(&mut self, sequence: &mut Sequence<'a>, expr: &'a Expr) -> Term<'a> {
        let condition = self.deciding(expr);
        if let Err(culprit) = self.sense(sequence, condition, Reads::Any) {
            self.refuse_unsensed(culprit, expr.span, "this condition");
        }
        condition
    }

    pub(super) fn refuse_unsensed(&mut self, culprit: gale_graph::NodeId, span: Span, what: &str) {
        let op = self.builder.nodes().graph[culprit].op;
        let (label, help) = match op {
            Op::Variable { .. } => {
                ("it depends on the variable of a loop", "use `transform`, which gives each item a sequence")
            }
            _ => (
                "it has a window, a lookup or a sequence that depends on a `let` or a variable among the segments",
                "compare that with the `let` instead, as in `moving_mean(x, 1s) > goal`, or put it within `prev(…)`",
            ),
        };
        self.report(
            Problem::error(format!("{what} needs to know what the sequence is about to play"))
                .at(span, label)
                .help(help),
        );
    }

    /// The condition of a branch or a repeat. If it reads no series, it is drawn once each time it is reached.
    pub(super) fn decision(&mut self, sequence: &mut Sequence<'a>, expr: &'a Expr) -> (Term<'a>, Rounds) {
        let draws = self.context.draws;
        let condition = self.as_formula(sequence, |checker| checker.deciding(expr));
        if let Ok(rounds) = self.changes_with(sequence, condition) {
            return (condition, rounds);
        }
        self.context.draws = draws;
        (self.watched(sequence, expr), EVERY_ROUND)
    }

    pub(super) fn wait(&mut self, sequence: &mut Sequence<'a>, expr: &'a Expr) -> Wait {
        self.draft_of(sequence).script.responds = true;
        Wait { condition: self.watched(sequence, expr).id, span: expr.span, watched: Vec::new() }
    }

    pub(super) fn branch(&mut self, sequence: &mut Sequence<'a>, branches: &'a [Branch]) -> Length {
        let (mut all, mut exits, mut is_open) = (Length::default(), Vec::new(), true);
        let mut endless = Vec::new();
        for Branch { condition, items, .. } in branches {
            let (condition, rounds) = condition.as_ref().map(|own| self.decision(sequence, own)).unzip();
            let known = if is_open { condition.map_or(Some(1.0), |own| own.known) } else { Some(0.0) };
            is_open &= known != Some(1.0);
            let actions = &mut self.draft_of(sequence).script.actions;
            let test = actions.len();
            actions.extend(condition.map(|_| Action::Next));

            sequence.place = None;
            let own = match known {
                Some(0.0) => self.guarded(self.builder.constant(0.0), |checker| checker.items(sequence, items)),
                _ => self.items(sequence, items),
            };
            let actions = &mut self.draft_of(sequence).script.actions;
            if let Some(condition) = condition {
                exits.push(actions.len());
                actions.push(Action::Next);
                actions[test] = Action::Skip { unless: Some(condition.id), to: actions.len() };
            }
            all.changes_with |= own.changes_with | rounds.unwrap_or(0);
            if known != Some(0.0) {
                all.may_last |= own.may_last;
                endless.push(own.endless);
            }
        }
        let actions = &mut self.draft_of(sequence).script.actions;
        let to = actions.len();
        exits.into_iter().for_each(|exit| actions[exit] = Action::Skip { unless: None, to });
        sequence.place = None;
        Length { endless: endless.into_iter().reduce(Option::and).flatten().filter(|_| !is_open), ..all }
    }

    /// If a sequence responds, gives it the series that takes it through each step. The drafts from `first_draft` on
    /// were made among its items.
    pub(super) fn finish_response(&mut self, sequence: &mut Sequence<'a>, first_draft: usize, word: Span) {
        let (builder, is_outermost, has_labels) = (self.builder, self.clock().is_none(), sequence.labels > 0);
        let draft = self.draft_of(sequence);
        draft.script.is_outermost = is_outermost;
        // Only a run can tell when such a sequence plays.
        draft.script.responds |= has_labels && !is_outermost;
        if !draft.script.responds {
            return;
        }
        draft.capture(builder.time().id);
        let captured = draft.captured.iter().map(|&id| Scalar::integer(builder.term(id)).into());
        let (captured, response) = (captured.collect(), self.cue(sequence, Field::Respond));
        let captured = self.list(captured, word);
        if !self.can_remember(&captured, word) {
            return;
        }
        let own = self.on_clock(None, |checker| checker.sampled(&Scalar::integer(response).into(), 1, word));
        self.draft_of(sequence).response = own.and_then(|own| Some(own.scalar()?.term.id));

        // Whatever reads what it plays must now come after that series.
        let drafts = &mut self.globals.drafts;
        let mut later: Vec<usize> = (first_draft..drafts.declarations.len() - 1).collect();
        later.retain(|&at| {
            drafts.declarations[at].roots.iter().any(|root| sequence.sensing.follows(&builder.nodes(), drafts, root.0))
        });
        later.sort_by_key(|&at| drafts.declarations[at].order.1);
        later.into_iter().for_each(|at| drafts.declarations[at].order.1 = builder.constant(0.0).id.index());
    }
}
