//! Shifted time: `restart`, and what `$t`, a draw's step and a lookup's index are under a clock.

use gale_graph::{BinaryOp, NodeId, Op};
use gale_syntax::ast::Expr;
use gale_syntax::{Problem, Span};

use crate::checker::Checker;
use crate::scope::{Clock, ClockId};
use crate::script::ScriptDraft;
use crate::values::term::Note;
use crate::values::{Scalar, Term, Value};

impl<'a> Checker<'a> {
    /// `$t`
    pub(crate) fn time(&self) -> Term<'a> {
        self.clock().map_or_else(|| self.builder.time(), |clock| clock.elapsed)
    }

    /// What tells this step's draws from those of any other. No clock shifts it, so they never repeat.
    pub(crate) fn draw_step(&self) -> Term<'a> {
        self.context.draw_step.unwrap_or_else(|| self.builder.time())
    }

    pub(crate) fn on_clock<R>(&mut self, clock: Option<ClockId>, check: impl FnOnce(&mut Self) -> R) -> R {
        let outer = std::mem::replace(&mut self.context.clock, clock);
        let result = check(self);
        self.context.clock = outer;
        result
    }

    pub(super) fn new_clock(&mut self, clock: Clock<'a>) -> Option<ClockId> {
        clock.elapsed.noted(Note::Step);
        self.clocks.push(clock);
        Some(self.clocks.len() - 1)
    }

    /// The sequences in whose segments this lies.
    pub(super) fn sequences_around(&self) -> Vec<u32> {
        let clocks = std::iter::successors(self.clock(), |clock| Some(self.clocks[clock.outer?]));
        clocks.filter_map(|clock| clock.sequence).collect()
    }

    /// Whether a term keeps its value for good, or for as long as the segment around it plays.
    pub(crate) fn is_steady(&self, term: Term<'a>) -> bool {
        let around = self.sequences_around();
        term.is_of_keys()
            || !around.is_empty() && ScriptDraft::within(around).examine(&self.builder.nodes(), term.id).is_ok()
    }

    pub(super) fn restart(&mut self, head: Span, arguments: &'a [Expr], body: &'a Expr) -> Value<'a> {
        let [condition] = arguments else {
            let problem = Problem::error("`restart` takes one condition").at(head, "here");
            self.problems.push(problem.help("write it as in `restart(rises(cue)) { fade(1s, 10ms) }`"));
            self.expression(body);
            return self.unknown();
        };
        let (condition, outer) = (self.condition(condition), self.time());
        self.builder.point_at(head);
        let now = Scalar::integer(self.builder.time()).into();
        let Some(beginning) = self.held(&now, outer.equals(0.0).or(condition), head).and_then(|held| held.scalar())
        else {
            return self.unknown();
        };
        // The limits change nothing while it runs, but tell how far back a lookup can reach.
        let elapsed = (self.builder.time() - beginning.term).min(outer).max(0.0).floor();
        let playing = self.clock().and_then(|clock| clock.playing);
        let clock = Clock { elapsed, beginning: beginning.term, playing, sequence: None, outer: self.context.clock };
        let clock = self.new_clock(clock);
        self.on_clock(clock, |checker| checker.expression(body))
    }

    /// The step that an index names. `$t - 1` becomes the step less 1, so that the engines can see its lag.
    pub(crate) fn unshifted(&self, index: Term<'a>) -> Term<'a> {
        self.clock().map_or(index, |clock| self.unshifted_part(clock.elapsed, index.id, 6))
    }

    fn unshifted_part(&self, elapsed: Term<'a>, id: NodeId, depth: u32) -> Term<'a> {
        use BinaryOp::{Add, Max, Min, Subtract};
        let (builder, node) = (self.builder, self.builder.nodes().graph[id].clone());
        let (own, moved) = (|id| builder.term(id), |id| self.unshifted_part(elapsed, id, depth - 1));
        match (node.op, &node.inputs[..]) {
            _ if id == elapsed.id => builder.time(),
            _ if depth == 0 => builder.time() - (elapsed - own(id)),
            (Op::Binary(Add), &[a, b]) if b == elapsed.id || own(a).known.is_some() => moved(b) + own(a),
            (Op::Binary(op @ (Add | Subtract)), &[a, b]) => moved(a).binary(op, own(b)),
            (Op::Binary(op @ (Min | Max)), &[a, b]) => moved(a).binary(op, moved(b)),
            (Op::Choose, &[condition, otherwise, then]) => own(condition).choose(moved(then), moved(otherwise)),
            _ => builder.time() - (elapsed - own(id)),
        }
    }
}
