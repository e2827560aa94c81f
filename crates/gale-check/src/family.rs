//! Checks a program for all its members.
//!
//! The first pass takes each key for a value that is not known. If only that makes it fail, as few keys as will do are
//! made constants, and there is a pass for each combination of their values.

use gale_graph::across::Statistic;
use gale_graph::{Family, Key, Kind, Model, Op};
use gale_syntax::{Problem, Problems, Span, shorten};

use crate::limits;
use crate::pass::{Outcome, Task};

/// The values of a key that are all tried as constants. Of a longer list, the extremes are.
const MOST_TRIED: u64 = 16;
/// The most work to spend on that.
const TRYING_WORK: usize = 500_000;

pub(crate) fn check(task: &mut Task, problems: &mut Problems) -> Option<Family> {
    let before = problems.clone();
    let Outcome { model, keys, work } = task.pass(&[], problems);
    let (places, mut keys): (Vec<Span>, Vec<Key>) = keys?.into_iter().unzip();
    count_members(&keys, &places).map_err(|problem| problems.push(problem)).ok()?;
    let models = match model {
        Some(model) => vec![model],
        None if keys.is_empty() || before.has_errors() => return None,
        None => {
            // Where constants do not help, their errors are the true ones.
            *problems = before;
            specialised(task, &mut keys, &places, problems)?
        }
    };
    try_values(task, &keys, &models[0], TRYING_WORK / work.max(1), problems);
    for (key, &place) in keys.iter().zip(&places) {
        if models[0].channels.iter().any(|channel| channel.name() == key.name) {
            let problem = Problem::error(format!("`{}` is both a key and a channel", shorten(&key.name)));
            problems.push(problem.at(place, "the key has a column of this name").help("rename one of them"));
        }
    }
    let across = statistics(&task.options.across, &keys, &models[0]).map_err(|problem| problems.push(problem)).ok()?;
    (!problems.has_errors()).then(|| Family::new(keys, models, across, task.defaults.calendar.clone()))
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

/// A pass in which some keys are constants. What only it finds says for which values.
fn pass_for(task: &mut Task, keys: &[Key], fixed: &[Option<u64>], problems: &mut Problems) -> Outcome {
    let mut own = Problems::default();
    let outcome = task.pass(fixed, &mut own);
    for problem in own.into_sorted() {
        let texts = &task.texts.all;
        let values = keys.iter().zip(fixed).filter_map(|(key, position)| Some(key.described((*position)?, texts)));
        let message = format!("for {}, {}", values.collect::<Vec<_>>().join(", "), problem.message);
        // One that holds for all members stands at its place already, and so keeps this out.
        problems.push(Problem { message, ..problem });
    }
    outcome
}

/// Decides which keys are fixed, and gives a model for each combination of those.
fn specialised(task: &mut Task, keys: &mut [Key], places: &[Span], problems: &mut Problems) -> Option<Vec<Model>> {
    let mut fixed = vec![Some(0); keys.len()];
    task.pass(&fixed, problems).model?;
    // The longest lists gain most from staying values.
    let mut order: Vec<usize> = (0..keys.len()).collect();
    order.sort_by_key(|&position| std::cmp::Reverse(keys[position].values.count()));
    for position in order {
        fixed[position] = None;
        keys[position].is_fixed = task.pass(&fixed, &mut Problems::default()).model.is_none();
        fixed[position] = keys[position].is_fixed.then_some(0);
    }
    let place = places[keys.iter().position(|key| key.is_fixed).unwrap_or(0)];
    let too_many = |limit: String| {
        Problem::error(format!("this program would have to be compiled anew for too many members: {limit}"))
            .at(place, "this key is used where only a constant can be, as in a range or after `@`")
            .help("give that place a key of its own, with few values")
    };
    let variants: u64 = keys.iter().filter(|key| key.is_fixed).map(|key| key.values.count()).product();
    if variants > limits::VARIANTS {
        problems.push(too_many(format!("{variants} times, of at most {}", limits::VARIANTS)));
        return None;
    }
    let (mut models, mut work) = (Vec::<Model>::new(), 0);
    for mut variant in 0..variants {
        for (key, position) in keys.iter().zip(&mut fixed).rev().filter(|(key, _)| key.is_fixed) {
            (*position, variant) = (Some(variant % key.values.count()), variant / key.values.count());
        }
        let outcome = pass_for(task, keys, &fixed, problems);
        let model = outcome.model?;
        work += outcome.work + model.texts.len();
        let outline = |model: &Model| -> Vec<_> {
            model.channels.iter().map(|own| (own.kind(), own.unit().map(str::to_owned), own.columns())).collect()
        };
        if models.first().is_some_and(|first| outline(first) != outline(&model)) {
            let problem = Problem::error("the members would differ in the kinds or the units of their channels");
            problems.push(problem.at(place, "this key decides them").help("convert each channel to one kind and unit"));
            return None;
        }
        if work > limits::EXPANDED_SIZE {
            problems.push(too_many(format!("over {} operations in all", limits::EXPANDED_SIZE)));
            return None;
        }
        models.push(model);
    }
    Some(models)
}

/// Reports what is wrong with a key's values. As constants they would be refused, where a value only gives NaN.
fn try_values(task: &mut Task, keys: &[Key], model: &Model, passes: usize, problems: &mut Problems) {
    let nodes = || model.graph.nodes.iter().chain(model.formulas.iter().flat_map(|formulas| &formulas.graph.nodes));
    let is_read = |position: usize| {
        nodes().any(|node| matches!(node.op, Op::Key { number, .. } if number as usize == position + 1))
    };
    let tries = keys.iter().enumerate().filter(|&(position, _)| is_read(position)).flat_map(|(position, key)| {
        let count = key.values.count();
        let tried: Vec<u64> = if count <= MOST_TRIED { (0..count).collect() } else { key.values.extremes().into() };
        tried.into_iter().map(move |value| (position, value))
    });
    for (position, value) in tries.take(passes) {
        let mut fixed: Vec<Option<u64>> = keys.iter().map(|key| key.is_fixed.then_some(0)).collect();
        fixed[position] = Some(value);
        pass_for(task, keys, &fixed, problems);
    }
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
