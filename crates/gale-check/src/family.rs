//! Decides which passes a program's members need, and puts their models together.
//!
//! A key is a value that is not known, unless that gives errors. Then as few keys as will do are made constants, and
//! there is a pass for each combination of their values.

use std::ops::ControlFlow::{self, Break, Continue};

use gale_graph::across::Statistic;
use gale_graph::{Family, Key, Kind, Model, Op};
use gale_syntax::{Problem, Problems, Span, shorten};

use crate::limits;
use crate::pass::{Keys, Outcome, Task};
use crate::scope::KeySet;

/// The values of a key that are all tried as constants. Of a longer list, the extremes are.
const MOST_TRIED: u64 = 16;
/// The most work to spend on that.
const TRYING_WORK: usize = 500_000;

/// What the next pass is for. The stages come in this order.
#[derive(Default)]
enum Stage {
    /// It is the only one.
    Only,
    /// To find constants with which the program is right.
    #[default]
    First,
    /// To see whether the last of these keys can be a value after all.
    Freeing(Vec<usize>),
    /// To make the model of the next combination of the constants.
    Variants,
    /// To report what is wrong with a key's value, with these still to come. As a constant it would be refused, where
    /// a value only gives NaN.
    Trying(Vec<(usize, u64)>),
}

#[derive(Default)]
pub(crate) struct Search {
    /// How the next pass is to take the keys.
    pub asked: Keys,
    pub problems: Problems,
    stage: Stage,
    keys: Vec<Key>,
    /// Where the name of each is.
    places: Vec<Span>,
    models: Vec<Model>,
    /// The work of the first pass, and that of all the variants.
    first_work: usize,
    work: usize,
}

/// Another pass, or else the family, unless there is an error.
type Next = ControlFlow<Option<Family>>;

impl Search {
    pub(crate) fn whole(problems: Problems) -> Search {
        Search { asked: Keys { fixed: Vec::new(), is_open: !problems.has_errors() }, problems, ..Search::default() }
    }

    /// It gives no family.
    pub(crate) fn one_pass(problems: Problems) -> Search {
        Search { stage: Stage::Only, problems, ..Search::default() }
    }

    /// Those that the next pass starts with.
    pub(crate) fn known_problems(&self) -> Problems {
        if matches!(self.stage, Stage::First) { self.problems.clone() } else { Problems::default() }
    }

    /// Makes some more keys into constants.
    pub(crate) fn fix(&mut self, keys: KeySet) {
        self.asked.fixed.resize(limits::KEYS, None);
        for (position, fixed) in self.asked.fixed.iter_mut().enumerate() {
            *fixed = fixed.or((keys >> position & 1 == 1).then_some(0));
        }
    }

    pub(crate) fn take(&mut self, outcome: Outcome, task: &Task) -> Next {
        match std::mem::take(&mut self.stage) {
            Stage::Only => Break(None),
            Stage::First => self.take_first(outcome, task),
            Stage::Freeing(mut left) => {
                left.pop().into_iter().for_each(|position| self.keys[position].is_fixed = outcome.model.is_none());
                self.free_next(left)
            }
            Stage::Variants => self.take_variant(outcome, task),
            Stage::Trying(left) => {
                self.report_for_values(outcome.problems, task);
                self.try_next(left, task)
            }
        }
    }

    fn refuse(&mut self, problem: Problem) -> Next {
        self.problems.push(problem);
        Break(None)
    }

    /// Asks for each fixed key at its first value, and for one key as given.
    fn ask_with(&mut self, position: usize, value: Option<u64>) {
        self.asked = Keys { fixed: self.keys.iter().map(|key| key.is_fixed.then_some(0)).collect(), is_open: false };
        self.asked.fixed[position] = value;
    }

    fn take_first(&mut self, Outcome { model, keys, work, problems }: Outcome, task: &Task) -> Next {
        (self.problems, self.first_work) = (problems, work);
        let Some(keys) = keys else { return Break(None) };
        (self.places, self.keys) = keys.into_iter().unzip();
        if let Err(problem) = count_members(&self.keys, &self.places) {
            return self.refuse(problem);
        }
        let Some(model) = model else { return Break(None) };
        self.keys.iter_mut().zip(&self.asked.fixed).for_each(|(key, fixed)| key.is_fixed = fixed.is_some());
        let mut fixed: Vec<usize> = (0..self.keys.len()).filter(|&position| self.keys[position].is_fixed).collect();
        if fixed.is_empty() {
            self.models.push(model);
            return self.try_next(self.tries(), task);
        }
        // The longest lists gain most from staying values, so they are freed first.
        fixed.sort_by_key(|&position| (self.keys[position].values.count(), std::cmp::Reverse(position)));
        self.free_next(fixed)
    }

    fn free_next(&mut self, left: Vec<usize>) -> Next {
        if let Some(&position) = left.last() {
            self.ask_with(position, None);
            self.stage = Stage::Freeing(left);
            return Continue(());
        }
        match self.variants() {
            many if many > limits::VARIANTS => self.too_many(format!("{many} times, of at most {}", limits::VARIANTS)),
            _ => self.ask_for_variant(),
        }
    }

    fn variants(&self) -> u64 {
        self.keys.iter().filter(|key| key.is_fixed).map(|key| key.values.count()).product()
    }

    fn ask_for_variant(&mut self) -> Next {
        let mut variant = self.models.len() as u64;
        for (key, position) in self.keys.iter().zip(&mut self.asked.fixed).rev() {
            let count = if key.is_fixed { key.values.count() } else { 1 };
            (*position, variant) = (key.is_fixed.then_some(variant % count), variant / count);
        }
        self.stage = Stage::Variants;
        Continue(())
    }

    fn place_of_fixed(&self) -> Span {
        self.places[self.keys.iter().position(|key| key.is_fixed).unwrap_or(0)]
    }

    fn too_many(&mut self, limit: String) -> Next {
        self.refuse(
            Problem::error(format!("this program would have to be compiled anew for too many members: {limit}"))
                .at(self.place_of_fixed(), "this key is used where only a constant can be, as in a range or after `@`")
                .help("give that place a key of its own, with few values"),
        )
    }

    fn take_variant(&mut self, outcome: Outcome, task: &Task) -> Next {
        self.report_for_values(outcome.problems, task);
        let Some(model) = outcome.model else { return Break(None) };
        self.work += outcome.work + model.texts.len();
        let outline = |model: &Model| -> Vec<_> {
            model.channels.iter().map(|own| (own.kind(), own.unit().map(str::to_owned), own.columns())).collect()
        };
        if self.models.first().is_some_and(|first| outline(first) != outline(&model)) {
            let problem = Problem::error("the members would differ in the kinds or the units of their channels")
                .at(self.place_of_fixed(), "this key decides them");
            return self.refuse(problem.help("convert each channel to one kind and unit"));
        }
        if self.work > limits::EXPANDED_SIZE {
            return self.too_many(format!("over {} operations in all", limits::EXPANDED_SIZE));
        }
        self.models.push(model);
        if (self.models.len() as u64) < self.variants() {
            self.ask_for_variant()
        } else {
            self.try_next(self.tries(), task)
        }
    }

    /// What only a pass with constants finds says for which values.
    fn report_for_values(&mut self, found: Problems, task: &Task) {
        for problem in found.into_sorted() {
            let fixed = self.keys.iter().zip(&self.asked.fixed);
            let values = fixed.filter_map(|(key, position)| Some(key.described((*position)?, &task.texts.all)));
            let message = format!("for {}, {}", values.collect::<Vec<_>>().join(", "), problem.message);
            // One that holds for all members stands at its place already, and so keeps this out.
            self.problems.push(Problem { message, ..problem });
        }
    }

    /// The keys that are read as values, each with a position to try, from the last to the first.
    fn tries(&self) -> Vec<(usize, u64)> {
        let model = &self.models[0];
        let nodes = || model.graph.nodes.iter().chain(model.formulas.iter().flat_map(|formulas| &formulas.graph.nodes));
        let is_read = |position: usize| {
            nodes().any(|node| matches!(node.op, Op::Key { number, .. } if number as usize == position + 1))
        };
        let tries =
            self.keys.iter().enumerate().filter(|&(position, _)| is_read(position)).flat_map(|(position, key)| {
                let count = key.values.count();
                let tried: Vec<u64> =
                    if count <= MOST_TRIED { (0..count).collect() } else { key.values.extremes().into() };
                tried.into_iter().map(move |value| (position, value))
            });
        let mut tries: Vec<_> = tries.take(TRYING_WORK / self.first_work.max(1)).collect();
        tries.reverse();
        tries
    }

    fn try_next(&mut self, mut left: Vec<(usize, u64)>, task: &Task) -> Next {
        let Some((position, value)) = left.pop() else { return Break(self.family(task)) };
        self.ask_with(position, Some(value));
        self.stage = Stage::Trying(left);
        Continue(())
    }

    fn family(&mut self, task: &Task) -> Option<Family> {
        let (keys, models) = (std::mem::take(&mut self.keys), std::mem::take(&mut self.models));
        for (key, &place) in keys.iter().zip(&self.places) {
            if models[0].channels.iter().any(|channel| channel.name() == key.name) {
                let problem = Problem::error(format!("`{}` is both a key and a channel", shorten(&key.name)));
                self.problems.push(problem.at(place, "the key has a column of this name").help("rename one of them"));
            }
        }
        let across = statistics(&task.options.across, &keys, &models[0]);
        let across = across.map_err(|problem| self.problems.push(problem)).ok()?;
        (!self.problems.has_errors()).then(|| Family::new(keys, models, across, task.defaults.calendar.clone()))
    }
}

fn count_members(keys: &[Key], places: &[Span]) -> Result<(), Problem> {
    if let Some(&place) = places.get(limits::KEYS) {
        return Err(
            Problem::error(format!("a program can have at most {} keys", limits::KEYS)).at(place, "this is one more")
        );
    }
    let mut members = 1u64;
    for (key, &place) in keys.iter().zip(places) {
        members = members.saturating_mul(key.values.count());
        if members > limits::MEMBERS {
            return Err(Problem::error(format!("a program can have at most {} members", limits::MEMBERS))
                .at(place, format!("with this key there are {}", gale_graph::Value::Real(members as f64)))
                .help("run one part of the list at a time; no member depends on the others"));
        }
    }
    Ok(())
}

fn statistics(names: &[String], keys: &[Key], model: &Model) -> Result<Vec<Statistic>, Problem> {
    let mut all = Vec::new();
    for name in names {
        let statistic = Statistic::named(name).ok_or_else(|| {
            Problem::error(format!("there is no statistic `{}` to take across the members", shorten(name)))
                .help("choose from mean, sd, min, max, sum, and percentiles from p0 to p100, such as p50, the median, and p99.9")
        })?;
        if all.contains(&statistic) {
            return Err(Problem::error(format!("the statistic `{}` is asked for twice", shorten(name))));
        }
        all.push(statistic);
    }
    let is_number = |kind| matches!(kind, Kind::Real | Kind::Integer | Kind::Condition);
    match model.channels.iter().find(|channel| !is_number(channel.kind())) {
        _ if all.is_empty() => Ok(all),
        _ if keys.is_empty() => Err(Problem::error("there are no members to take statistics across")
            .help("make some with `--paths 1000`, `--each` or `each`; for statistics over time, use `gale stats`")),
        _ if model.has_keep => {
            Err(Problem::error("`keep` drops a member's rows, and statistics across the members have none")
                .help("leave out one or the other"))
        }
        Some(channel) => {
            Err(Problem::error(format!("`{}` has no statistics across the members", shorten(channel.name())))
                .help("only real numbers and conditions do; put out one of those in its place"))
        }
        None => Ok(all),
    }
}
