//! The state of one pass over a program, which every form and built-in function works on.

use foldhash::HashMap;
use gale_graph::{Assertion, Key, NodeId};
use gale_math::random::call_key;
use gale_syntax::ast::Item;
use gale_syntax::{Problem, Problems, Severity, Span};

use crate::inputs::Inputs;
use crate::library::LibraryCall;
use crate::limits;
use crate::options::Options;
use crate::scope::{Clock, ClockId, Frame, Globals, Part, RESULT, SettledBlocks};
use crate::source::Sources;
use crate::texts::Texts;
use crate::timebase::Timebase;
use crate::values::line::Lines;
use crate::values::term::Builder;
use crate::values::{Scalar, Scope, Sort, Term, Value};

/// A condition that a form needs, and what to say where it fails.
pub(crate) struct Demand<'a> {
    pub holds: Term<'a>,
    pub message: String,
    pub help: &'static str,
}

pub(crate) struct Checker<'a> {
    pub builder: &'a Builder,
    pub options: &'a Options,
    pub sources: &'a Sources,
    pub timebase: &'a Timebase,
    pub inputs: Inputs,
    pub problems: Problems,
    pub globals: Globals<'a>,
    pub frames: Vec<Frame<'a>>,
    /// How many of those a function can see, and so must outlast their scopes.
    pub enclosed: usize,
    pub clocks: Vec<Clock<'a>>,
    /// Where the expression being checked was written.
    pub scope: Scope,
    pub texts: Texts,
    /// The width and the height that `pixel` has given, and where.
    pub image: Option<([u64; 2], Span)>,
    pub context: Context<'a>,
    pub lines: Lines,
    /// The draft that holds the past of some terms, by those, their number of `prev`s, their clock and whether the library asked.
    pub memories: HashMap<(Vec<NodeId>, usize, Option<ClockId>, bool), usize>,
    /// For each key that must be a constant, the position of its value in this pass.
    pub fixed: &'a [Option<u64>],
    /// The keys that have been checked and found right, each with its position and the place of its name.
    pub keys: Vec<(usize, Span, Key)>,
    pub assertions: Vec<Assertion>,
    /// The warnings that a run may give, and the nodes of those that it surely would.
    pub cautions: Vec<Problem>,
    pub certain_cautions: Vec<NodeId>,
    /// Where the assertion being checked compares values, and those found so far.
    pub watched: Vec<(Span, Option<Value<'a>>)>,
    /// The last `keep` so far, and its condition joined with those of the others.
    pub keep: Option<(usize, Term<'a>)>,
    /// The calls of library functions in progress.
    pub library_calls: Vec<LibraryCall>,
    /// Where the latest wave, envelope or sequence was written.
    pub last_wave: Option<Span>,
    /// The envelopes, pulses and sounds that play from step 0.
    pub stimuli: HashMap<NodeId, Stimulus>,
    /// The sequences so far, by the nodes of their values, so that one can be played as a part of another.
    pub parts: HashMap<Vec<NodeId>, Playable<'a>>,
    /// The expression that is to be played as such a part, and needs no value of its own.
    pub played: Option<Span>,
    /// The variables and `let`s among the segments around the expression being checked, each by its frame and position.
    pub around_segment: Vec<(usize, usize)>,
    /// The shapes that the locals of blocks have settled on.
    pub settled_blocks: SettledBlocks,
    /// The expressions being checked, each with the size before it, and the first that took half of all that is allowed.
    pub open: Vec<(Span, usize)>,
    pub large: Option<Span>,
    /// The parameters that the caller has set, where the value or the default has a unit, and the places of the values.
    pub measured_settings: Vec<(String, Span)>,
    /// Warnings that hold only if the program turns out to have no recurrence.
    pub unless_recurrent: Vec<Problem>,
    /// The work done besides making nodes, in the same measure.
    pub work: usize,
    /// How much of the full size is in calls that have given a constant.
    pub folded: usize,
}

/// A sequence as it was written, and where.
#[derive(Clone, Copy)]
pub(crate) struct Playable<'a> {
    pub items: &'a [Item],
    pub scope: Scope,
    pub is_shared: bool,
}

/// Something that is meant to be played from its start.
#[derive(Clone, Copy)]
pub(crate) struct Stimulus {
    pub span: Span,
    /// The declaration that it is in.
    pub global: usize,
    /// It is a column of `--input`, which runs from step 0 even where it is named in a segment.
    pub is_input: bool,
}

/// How the expression being checked was reached. Unlike its scope, this passes into the functions that it calls.
#[derive(Clone, Copy, Default)]
pub(crate) struct Context<'a> {
    /// The declaration being computed, and how many draws it has numbered.
    pub global: usize,
    pub draws: u32,
    /// The condition under which the expression is evaluated at all.
    pub guard: Option<Term<'a>>,
    pub clock: Option<ClockId>,
    /// What a draw takes for its step, unless that is the step itself.
    pub draw_step: Option<Term<'a>>,
    /// Its draws are the same for all members.
    pub is_shared: bool,
    /// What tells the rounds of the loops around it apart, and how many those are.
    pub round: Option<Term<'a>>,
    pub loops: usize,
    /// The first node of the outermost loop.
    pub loop_start: usize,
    pub calls: usize,
    /// How many `prev`s it is within.
    pub delays: usize,
    /// It decides what a sequence plays.
    pub is_deciding: bool,
    /// A function's body is being read before any call, with unknown arguments, only to resolve its names.
    pub is_trial: bool,
}

impl<'a> Checker<'a> {
    pub(crate) fn unknown(&self) -> Value<'a> {
        self.unknown_scalar().into()
    }

    pub(crate) fn unknown_scalar(&self) -> Scalar<'a> {
        Scalar::new(Sort::Unknown, self.builder.time())
    }

    /// Reports a problem that may depend on a function's arguments, and so shows the call too.
    pub(crate) fn report(&mut self, problem: Problem) {
        // After its first mistake, a library function would only find the same one again.
        let is_echo = problem.severity == Severity::Error
            && self.library_calls.first_mut().is_some_and(|call| std::mem::replace(&mut call.has_failed, true));
        // A check that is tried again forgets its problems, that first one too.
        if !(self.context.is_trial || is_echo && self.problems.has_errors()) {
            self.problems.push(self.located(problem));
        }
    }

    /// A problem with the call that led to it, and with nothing that points into the library.
    pub(crate) fn located(&self, problem: Problem) -> Problem {
        self.builder
            .origin()
            .with_call(self.library_calls.iter().rfold(problem, |problem, call| call.relocate(problem)))
    }

    /// Warns of something that gives a wrong result, if it is ever computed.
    pub(crate) fn warn(&mut self, problem: Problem) {
        if !self.is_never_reached() {
            self.report(problem);
        }
    }

    /// Reports a mistake, and gives the value to go on with.
    pub(crate) fn refuse(&mut self, problem: Problem) -> Value<'a> {
        self.report(problem);
        self.unknown()
    }

    /// The work so far, with the nodes.
    pub(crate) fn full_size(&self) -> usize {
        self.work + self.builder.len()
    }

    /// What counts towards the limit. A call that gives a constant counts a sixth, as nothing of it is left to run.
    pub(crate) fn size(&self) -> usize {
        self.full_size() - self.folded / 6 * 5
    }

    pub(crate) fn is_too_large(&self) -> bool {
        self.size() > limits::EXPANDED_SIZE || self.is_too_deep()
    }

    fn is_too_deep(&self) -> bool {
        cfg!(target_family = "wasm") && self.builder.nodes().height > limits::WEB_CHAIN
    }

    /// Counts some work, and says whether the program is still small enough to go on.
    pub(crate) fn afford(&mut self, work: usize, span: Span) -> bool {
        self.work += work;
        if self.is_too_large() && !self.problems.is_closed() {
            let is_large =
                |&&(_, before): &&(Span, usize)| self.size().saturating_sub(before) > limits::EXPANDED_SIZE / 2;
            let problem = match self.large.or(self.open.iter().rfind(is_large).map(|&(span, _)| span)) {
                _ if self.is_too_deep() => limits::too_deep().at(span, "the limit is passed here"),
                Some(large) => limits::too_large().at(large, "this is most of it"),
                None => limits::too_large().at(self.builder.origin().call.unwrap_or(span), "the limit is passed here"),
            };
            self.problems.close_with(self.located(problem));
        }
        !self.is_too_large()
    }

    /// Checks an expression of the user's, and notes it if it is most of a program that may be too large.
    pub(crate) fn weighing<R>(&mut self, span: Span, check: impl FnOnce(&mut Self) -> R) -> R {
        if self.scope.is_library {
            return check(self);
        }
        let before = self.size();
        self.open.push((span, before));
        let result = check(self);
        self.open.pop();
        self.large = self.large.or((self.size().saturating_sub(before) > limits::EXPANDED_SIZE / 2).then_some(span));
        result
    }

    /// Whether a constant condition rules out this branch, as when a parameter switches it off. Its values then do not matter.
    pub(crate) fn is_never_reached(&self) -> bool {
        self.context.guard.is_some_and(|guard| guard.known == Some(0.0))
    }

    /// The key of a new draw, which depends only on the declaration that it serves and on its place there.
    pub(crate) fn next_draw(&mut self) -> u64 {
        let global = &self.globals.all[self.context.global];
        let name = if global.part == Part::Let && global.name == RESULT { "let value" } else { global.name };
        self.context.draws += 1;
        call_key(name, self.context.draws - 1)
    }

    /// The first two inputs of a draw, as a function of its position. They tell it from every other draw of its call.
    pub(crate) fn draw_identity(&self) -> impl Fn(Term<'a>) -> [Term<'a>; 2] + use<'a> {
        let Context { round, is_shared, .. } = self.context;
        let has_salt = !(self.globals.keys.is_empty() || is_shared);
        let first = if has_salt {
            self.builder.key(0, [-1.0, 1.0].map(|sign| sign * f64::MAX), false)
        } else {
            round.unwrap_or_else(|| self.builder.constant(0.0))
        };
        // The sampler is quickest with the same second input in all lanes, as the step is for members side by side.
        move |position| if has_salt { [first, position.mixed_with(round)] } else { [position, first] }
    }

    /// Checks something that is evaluated only where `condition` holds.
    pub(crate) fn guarded<R>(&mut self, condition: Term<'a>, check: impl FnOnce(&mut Self) -> R) -> R {
        let outer = self.context.guard;
        // A guard is never the condition's own node, so that a memory can assume the one without the other.
        let around = outer.filter(|_| condition.known != Some(0.0)).unwrap_or_else(|| self.builder.constant(1.0));
        self.context.guard = Some(around.and(condition));
        let result = check(self);
        self.context.guard = outer;
        result
    }

    pub(crate) fn clock(&self) -> Option<Clock<'a>> {
        self.context.clock.map(|clock| self.clocks[clock])
    }

    /// The frames in sight, innermost first, and how many locals of each.
    pub(crate) fn frames_in_sight(&self) -> impl Iterator<Item = (usize, usize)> {
        std::iter::successors(self.scope.frame, |&(frame, _)| self.frames[frame].outer)
    }

    pub(crate) fn find_local(&self, name: &str) -> Option<(usize, usize)> {
        self.frames_in_sight().find_map(|(frame, count)| {
            Some((frame, *self.frames[frame].positions.get(name).filter(|&&at| at < count)?))
        })
    }

    pub(crate) fn is_declared(&self, name: &str) -> bool {
        self.find_local(name).is_some() || self.globals.find(name, self.scope).is_some()
    }
}
