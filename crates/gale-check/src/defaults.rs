//! `option NAME = VALUE`: what a program's own file asks for where its caller is silent.

use gale_syntax::forms::Directive;
use gale_syntax::{Problem, Problems, Span, shorten, tree};

use crate::{Timebase, suggest};

const NAMES: [&str; 5] = ["rate", "step", "to", "seed", "start"];

/// A program's options, where the caller's own length of a step has already won.
#[derive(Clone, Debug, Default)]
pub struct Defaults {
    /// The length of a step.
    pub timebase: Timebase,
    /// The step after the last.
    pub end: Option<u64>,
    /// The seed.
    pub seed: Option<u64>,
    /// The date and time of step 0, as it was written.
    pub start: Option<String>,
}

impl Defaults {
    pub(crate) fn read(program: &tree::Program, timebase: Option<&Timebase>, problems: &mut Problems) -> Defaults {
        let mut given: Vec<(&str, Span, &str, Span)> = Vec::new();
        for directive in program.declarations.iter().filter_map(Directive::of) {
            let Directive::Option((name, at), (value, span)) = directive else { continue };
            let is_timebase = |name: &str| matches!(name, "rate" | "step");
            match given.iter().find(|earlier| earlier.0 == name || is_timebase(earlier.0) && is_timebase(name)) {
                _ if !NAMES.contains(&name) => problems.push(unknown(name, at)),
                Some(&(first, first_at, ..)) => {
                    let what = if first == name { format!("`{name}`") } else { "the length of a step".to_owned() };
                    let problem = Problem::error(format!("{what} is given twice")).at(at, "here");
                    problems.push(problem.at(first_at, "and first here").help("keep one of them"));
                }
                None if value.is_empty() => {
                    let problem = Problem::error(format!("the option `{name}` has no value")).at(at, "here");
                    problems.push(problem.help("write it as on the command line, as in `option rate = 48kHz`"));
                }
                None => given.push((name, at, value, span)),
            }
        }
        // `to` may be a duration, so it comes after the length of a step.
        given.sort_by_key(|option| option.0 == "to");
        let mut defaults = Defaults { timebase: timebase.cloned().unwrap_or_default(), ..Defaults::default() };
        for (name, _, value, span) in given {
            let mut set_timebase = |own| defaults.timebase = timebase.cloned().unwrap_or(own);
            let outcome = match name {
                "rate" => Timebase::from_rate(value).map(&mut set_timebase),
                "step" => Timebase::from_step(value).map(&mut set_timebase),
                "to" => end(&defaults.timebase, value, timebase.is_some()).map(|end| defaults.end = Some(end)),
                "seed" => seed(value).map(|seed| defaults.seed = Some(seed)),
                _ => {
                    defaults.start = Some(value.to_owned());
                    Ok(())
                }
            };
            outcome.unwrap_or_else(|problem| problems.push(problem.at(span, "written as on the command line")));
        }
        defaults
    }
}

/// The file cannot know at what other rate it will be run, so there its end need not fall on a step.
fn end(timebase: &Timebase, text: &str, is_at_other_rate: bool) -> Result<u64, Problem> {
    if is_at_other_rate { timebase.steps_covering(text) } else { timebase.steps(text) }
}

fn seed(text: &str) -> Result<u64, Problem> {
    gale_graph::engine::seed(text).ok_or_else(|| {
        Problem::error(format!("`{}` is not a seed", shorten(text))).help("write a whole number that fits in 64 bits")
    })
}

fn unknown(name: &str, span: Span) -> Problem {
    let guess = match name {
        "duration" | "length" | "end" | "stop" => Some("to"),
        _ => suggest::nearest(name, NAMES),
    };
    let guess = guess.map(|guess| format!("did you mean `{guess}`? ")).unwrap_or_default();
    Problem::error(format!("there is no option `{}`", shorten(name)))
        .at(span, "not known")
        .help(format!("{guess}a file can give its `rate`, `step`, `to`, `seed` and `start`"))
}
