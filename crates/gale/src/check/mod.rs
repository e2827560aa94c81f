//! The checker: syntax tree to checked tree. It resolves names, decides every kind of value, and words the mistakes.
//!
//! It evaluates the program once, with nodes in place of numbers. Functions, lists, complex numbers, colours and
//! units exist only during that evaluation, so the engines see nothing but doubles. After a mistake it goes on with a value of unknown kind, which fits
//! anywhere, so that each mistake is reported once.

pub(crate) mod builtins;
mod call;
mod channels;
mod choice;
mod colour;
mod complex;
mod declarations;
mod exact;
mod expression;
mod factor;
mod functions;
mod lints;
mod lists;
mod loops;
mod names;
mod operators;
mod shape;
pub(crate) mod suggest;
mod term;
mod text;
mod units;
mod value;

use foldhash::HashMap;
use gale_syntax::{Problem, Problems, Span, tree};

use crate::graph::Model;
use crate::link::Linked;
use crate::{Options, limits};
use declarations::Globals;
use names::{Frame, Scope};
use term::{Builder, Term};
use value::{Scalar, Sort, Value};

/// A parameter's name, with its `$`, and the value that the caller has given it.
pub(crate) struct Setting {
    pub name: String,
    pub value: tree::Series,
}

/// Checks a program, adding to `problems`. There is a model only if they hold no error.
pub(crate) fn check(
    program: &Linked,
    settings: &[Setting],
    options: &Options,
    problems: &mut Problems,
) -> Option<Model> {
    // A lookup has the kind of its series, which may depend on the lookup. So guess, and check again until it holds.
    let (mut guesses, mut earlier_work) = (Vec::new(), 0);
    loop {
        let builder = Builder::default();
        let mut checker = Checker {
            builder: &builder,
            options,
            problems: problems.clone(),
            globals: Globals::new(program, settings, guesses),
            frames: Vec::new(),
            scope: Scope::default(),
            texts: HashMap::default(),
            context: Context::default(),
            work: earlier_work,
        };
        checker.declarations();
        if !checker.is_too_large() && checker.globals.improve_guesses() {
            // Earlier passes count for a little, so that there cannot be very many.
            earlier_work += (checker.work - earlier_work + builder.len()) / 8;
            guesses = checker.globals.guesses;
            continue;
        }

        let mut model = Model::default();
        checker.channels(&mut model);
        checker.report_unused();
        *problems = checker.problems;
        if problems.has_errors() {
            return None;
        }
        model.texts = vec![String::new(); checker.texts.len() + 1];
        checker.texts.into_iter().for_each(|(text, code)| model.texts[code] = text);
        drop(checker.frames);
        if let Err(problem) = exact::finish(builder.take(), &checker.globals.drafts, &mut model) {
            problems.push(problem);
            return None;
        }
        model.analyse();
        lints::run(&model, problems);
        return Some(model);
    }
}

struct Checker<'a> {
    builder: &'a Builder,
    options: &'a Options,
    problems: Problems,
    globals: Globals<'a>,
    frames: Vec<Frame<'a>>,
    /// Where the expression being checked was written.
    scope: Scope,
    /// The code of each text but the empty one, which is 0.
    texts: HashMap<String, usize>,
    context: Context<'a>,
    /// The work done besides making nodes, in the same measure.
    work: usize,
}

/// How the expression being checked was reached. Unlike its scope, this passes into the functions that it calls.
#[derive(Clone, Copy, Default)]
struct Context<'a> {
    /// The declaration being computed, and how many draws it has numbered.
    global: usize,
    draws: u32,
    /// The condition under which the expression is evaluated at all.
    guard: Option<Term<'a>>,
    /// What tells the rounds of the loops around it apart, and how many those are.
    round: Option<Term<'a>>,
    loops: usize,
    calls: usize,
    /// A function's body is being read before any call, with unknown arguments, only to resolve its names.
    is_trial: bool,
}

impl<'a> Checker<'a> {
    fn unknown(&self) -> Value<'a> {
        self.unknown_scalar().into()
    }

    fn unknown_scalar(&self) -> Scalar<'a> {
        Scalar::new(Sort::Unknown, self.builder.time())
    }

    /// Reports a problem that may depend on a function's arguments, and so shows the call too.
    fn report(&mut self, problem: Problem) {
        if !self.context.is_trial {
            self.problems.push(self.builder.origin().with_call(problem));
        }
    }

    /// Reports a mistake, and gives the value to go on with.
    fn refuse(&mut self, problem: Problem) -> Value<'a> {
        self.report(problem);
        self.unknown()
    }

    fn is_too_large(&self) -> bool {
        self.work + self.builder.len() > limits::EXPANDED_SIZE
    }

    /// Counts some work, and says whether the program is still small enough to go on.
    fn afford(&mut self, work: usize, span: Span) -> bool {
        self.work += work;
        if self.is_too_large() && !self.problems.is_closed() {
            self.problems
                .close_with(too_large().at(self.builder.origin().call.unwrap_or(span), "the limit is passed here"));
        }
        !self.is_too_large()
    }

    /// Whether a constant condition rules out this branch, as when a parameter switches it off. Its values then do not matter.
    fn is_never_reached(&self) -> bool {
        self.context.guard.is_some_and(|guard| guard.known == Some(0.0))
    }

    /// Checks something that is evaluated only where `condition` holds.
    fn guarded<R>(&mut self, condition: Term<'a>, check: impl FnOnce(&mut Self) -> R) -> R {
        let outer = self.context.guard;
        self.context.guard =
            Some(outer.filter(|_| condition.known != Some(0.0)).map_or(condition, |outer| outer.and(condition)));
        let result = check(self);
        self.context.guard = outer;
        result
    }
}

fn too_large() -> Problem {
    Problem::error(format!("the program comes to more than {} operations", limits::EXPANDED_SIZE))
        .help("each call of a function counts its whole body, and each list its items; a loop counts only once")
}
