//! The checker: syntax tree to checked tree. It resolves names, decides every kind of value, and words the mistakes.
//!
//! After a mistake it goes on with a value of unknown kind, which fits anywhere, so that each mistake is reported once.

pub(crate) mod builtins;
mod call;
mod exact;
mod expression;
mod lints;
mod names;
mod operators;
mod series;
pub(crate) mod suggest;
mod term;
mod value;

use foldhash::{HashMap, HashMapExt};
use gale_syntax::{Problem, Problems, tree};

use crate::Options;
use crate::graph::Model;
use term::Builder;
use value::{Scalar, Sort};

/// Checks a program, adding to `problems`. There is a model only if they hold no error.
pub(crate) fn check(program: &tree::Program, options: &Options, problems: &mut Problems) -> Option<Model> {
    // A lookup has the kind of its series, which may depend on the lookup. So guess, and check again until it holds.
    let mut own_sort = Sort::Unknown;
    loop {
        let builder = Builder::default();
        let mut checker = Checker {
            builder: &builder,
            options,
            problems: problems.clone(),
            texts: HashMap::new(),
            own_sort,
            has_looked_up: false,
            draws: 0,
        };
        let (sort, series) = checker.series(&program.result);
        let settled =
            own_sort.max(if sort == Sort::Unknown && own_sort == Sort::Unknown { Sort::Integer } else { sort });
        if checker.has_looked_up && settled != own_sort {
            own_sort = settled;
            continue;
        }

        let mut model = Model { channels: vec![checker.channel(sort)], columns: vec![0], ..Model::default() };
        *problems = checker.problems;
        if problems.has_errors() {
            return None;
        }
        model.texts = vec![String::new(); checker.texts.len() + 1];
        checker.texts.into_iter().for_each(|(text, code)| model.texts[code] = text.to_owned());
        exact::finish(builder.take(), &[series], &mut model);
        model.analyse();
        lints::run(&model, problems);
        return Some(model);
    }
}

struct Checker<'a> {
    builder: &'a Builder,
    options: &'a Options,
    problems: Problems,
    /// The code of each text but the empty one, which is 0.
    texts: HashMap<&'a str, usize>,
    /// The kind that lookups are taken to have.
    own_sort: Sort,
    has_looked_up: bool,
    /// How many draws have been numbered.
    draws: u32,
}

impl<'a> Checker<'a> {
    fn unknown(&self) -> Scalar<'a> {
        Scalar::new(Sort::Unknown, self.builder.time())
    }

    /// Reports a mistake, and gives the value to go on with.
    fn refuse(&mut self, problem: Problem) -> Scalar<'a> {
        self.problems.push(problem);
        self.unknown()
    }
}
