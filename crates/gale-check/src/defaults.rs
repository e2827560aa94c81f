//! The length of a step, the date of step 0, the end and the seed. The caller's own win, then come those of
//! `option NAME = VALUE` in the program's file, and last those of its inputs.

use std::ops::Range;
use std::sync::Arc;

use gale_graph::STEP_LIMIT;
use gale_graph::calendar::{Calendar, Listed, Start, Stride, Zone};
use gale_graph::data::Sheet;
use gale_syntax::{Problem, Problems, Span, ast, shorten};

use crate::inputs::{Grid, PaceSetters, account, with_help};
use crate::options::Options;
use crate::suggest;
use crate::timebase::{self, Timebase};

const NAMES: [&str; 7] = ["rate", "step", "to", "seed", "start", "tz", "rest"];

/// What holds for a program once all of those have been heard.
#[derive(Clone, Debug, Default)]
pub struct Defaults {
    /// The length of a step.
    pub timebase: Timebase,
    /// There is one if step 0 has a date.
    pub calendar: Option<Arc<Calendar>>,
    /// It places the rows of inputs whose times are no dates.
    pub stopwatch: Option<Arc<Calendar>>,
    /// The step after the last.
    pub end: Option<u64>,
    /// The seed.
    pub seed: Option<u64>,
    /// The step after the last of the shortest input.
    pub input_end: Option<u64>,
    /// The memory that the inputs take.
    pub input_bytes: u64,
    /// Whether a value depends on the date of step 0.
    pub uses_dates: bool,
    /// The files and frames that it has been given or has read.
    pub inputs: Vec<Arc<Sheet>>,
    /// The files that it reads only as lists.
    pub lists: Vec<Arc<Sheet>>,
}

/// What the caller and the file ask for.
#[derive(Default)]
pub(crate) struct Wishes<'a> {
    timebase: Option<Timebase>,
    start: Option<Start>,
    zone: Option<Zone>,
    end: Option<(&'a str, Span)>,
    seed: Option<u64>,
    pub rest: Option<&'a str>,
    /// The file cannot know at what other rate it will be run, so there its end need not fall on a step.
    is_at_other_rate: bool,
}

impl<'a> Wishes<'a> {
    pub(crate) fn read(program: &'a ast::Program, options: &Options, problems: &mut Problems) -> Wishes<'a> {
        let mut own = Wishes::default();
        for (name, value, span) in given(program, problems) {
            let unusable =
                |what: &str, help| Problem::error(format!("`{}` is not a {what}", shorten(value))).help(help);
            let outcome = match name {
                "rate" => Timebase::from_rate(value).map(|timebase| own.timebase = Some(timebase)),
                "step" => Timebase::from_step(value).map(|timebase| own.timebase = Some(timebase)),
                "seed" => gale_graph::engine::seed(value)
                    .map(|seed| own.seed = Some(seed))
                    .ok_or_else(|| unusable("seed", "write a whole number that fits in 64 bits".to_owned())),
                "start" => {
                    value.parse().map(|start| own.start = Some(start)).map_err(|help| unusable("usable time", help))
                }
                "tz" => value.parse().map(|zone| own.zone = Some(zone)).map_err(|help| unusable("time zone", help)),
                "rest" => {
                    own.rest = Some(value);
                    Ok(())
                }
                _ => {
                    own.end = Some((value, span));
                    Ok(())
                }
            };
            outcome.unwrap_or_else(|problem| problems.push(problem.at(span, "written as on the command line")));
        }
        // A zone that the caller has put in brackets wins over the file's too.
        let is_named = |start: &Start| start.zone().name().is_some_and(|name| name != "UTC");
        let own_zone = own.zone.filter(|_| !options.start.as_ref().is_some_and(is_named));
        Wishes {
            timebase: options.timebase.clone().or(own.timebase),
            start: options.start.clone().or(own.start),
            zone: options.zone.clone().or(own_zone),
            is_at_other_rate: options.timebase.is_some(),
            ..own
        }
    }

    pub(crate) fn has_step(&self) -> bool {
        self.timebase.is_some()
    }

    pub(crate) fn settled(&self, setters: PaceSetters<&Sheet>, problems: &mut Problems) -> Defaults {
        let PaceSetters { paced, dated, timed, are_gathered } = setters;
        let (paced_times, dated_times) = (paced.and_then(Sheet::clock), dated.and_then(Sheet::times));
        let start = match &self.start {
            Some(start) => {
                let zone = self
                    .zone
                    .as_ref()
                    .or(dated_times.and_then(|times| times.zone.as_ref()).filter(|_| start.is_bare()));
                let moved = zone.map_or(Ok(start.clone()), |zone| start.in_zone(zone));
                moved
                    .map_err(|help| problems.push(Problem::error("the start is out of range in that zone").help(help)))
                    .ok()
            }
            None => dated_times.and_then(|times| times.start(self.zone.as_ref())),
        };
        if let Some(caution) = start.as_ref().and_then(Start::caution) {
            problems.push(Problem::warning(format!("in the start, {caution}")));
        }
        let has_own_zone = self.zone.is_some() || self.start.as_ref().is_some_and(|start| !start.is_bare());
        if let Some(caution) = dated.and_then(|sheet| sheet.axis()?.caution.as_ref()).filter(|_| !has_own_zone) {
            problems.push(with_help(Problem::warning(caution.message()), caution));
        }
        if self.zone.is_some() && self.start.is_none() && dated.is_none() {
            let problem = Problem::warning("the time zone has no effect, as step 0 has no date");
            problems.push(problem.help("give it one, as in `--start 2025-03-01`"));
        }
        let of_input = || match paced_times {
            Some(times) => times.stride(start.as_ref().map_or(&Zone::UTC, Start::zone)),
            None => paced?.rate.map(|rate| Stride::Nanoseconds(1_000_000_000, rate.into())),
        };
        let of_input = || of_input().map(Timebase::of).filter(|timebase| timebase.step_nanoseconds().0 > 0);
        let mut timebase = self.timebase.clone().or_else(of_input).unwrap_or_default();
        if timebase.stride() == Stride::Rows {
            let rows = dated_times.zip(start.as_ref());
            timebase =
                Timebase::of_rows(rows.and_then(|(times, start)| Listed::new(times.instants(start.zone()).flatten())));
            if start.is_some() && dated.is_none() {
                let problem = Problem::error("with `--step row`, the times come from a file, and none has any");
                problems.push(problem.help("leave out `--start`, or name the file's column with `--time`"));
            }
        }
        // A day's rows are gathered from midnight, and not from whenever the first one came.
        let calendar = |start: Start, is_rounded: bool| {
            let rounded = (is_rounded && self.has_step()).then(|| start.rounded_down(timebase.stride())).flatten();
            Arc::new(timebase.calendar(&rounded.unwrap_or(start)))
        };
        let stopwatch =
            timed.and_then(|sheet| sheet.clock()?.start(None)).filter(|_| timebase.stride() != Stride::Rows);
        let stopwatch = stopwatch.map(|start| calendar(start, are_gathered[1]));
        let calendar = start.map(|start| calendar(start, are_gathered[0] && self.start.is_none()));
        let mut defaults = Defaults { timebase, calendar, stopwatch, seed: self.seed, ..Defaults::default() };
        if let Some((text, span)) = self.end {
            let end = match defaults.dated_step(text) {
                None if self.is_at_other_rate => defaults.timebase.steps_covering(text),
                dated => dated.unwrap_or_else(|| defaults.timebase.steps(text)),
            };
            defaults.end =
                end.map_err(|problem| problems.push(problem.at(span, "written as on the command line"))).ok();
        }
        defaults
    }
}

/// Each option's name and value, and the place of that.
fn given<'a>(program: &'a ast::Program, problems: &mut Problems) -> Vec<(&'a str, &'a str, Span)> {
    let mut given: Vec<(&str, Span, &str, Span)> = Vec::new();
    for statement in &program.statements {
        let ast::Statement::Option(option) = statement else { continue };
        let (name, at, value, span) =
            (&option.name.text[..], option.name.span, &option.value.text[..], option.value.span);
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
    given.into_iter().map(|(name, _, value, span)| (name, value, span)).collect()
}

fn is_date(text: &str) -> bool {
    matches!(text.trim().as_bytes(), [b'0'..=b'9', b'0'..=b'9', b'0'..=b'9', b'0'..=b'9', b'-', _, _, ..] | b"now")
}

impl Defaults {
    pub(crate) fn grid(&self) -> Grid {
        Grid { stride: self.timebase.stride(), calendar: self.calendar.clone(), stopwatch: self.stopwatch.clone() }
    }

    /// How each input was understood, in lines for people to read.
    pub fn describe_inputs(&self) -> Vec<String> {
        let grid = self.grid();
        let series = self.inputs.iter().flat_map(|sheet| account(sheet, Some(&grid)));
        series.chain(self.lists.iter().flat_map(|sheet| account(sheet, None))).collect()
    }

    /// As [`Timebase::steps`], or the first step from a date on.
    pub fn steps(&self, text: &str) -> Result<u64, Problem> {
        self.dated_step(text).unwrap_or_else(|| self.timebase.steps(text))
    }

    /// As [`Timebase::window`]. Dates need `..` between them.
    pub fn window(&self, text: &str) -> Result<Range<u64>, Problem> {
        let (from, to) = timebase::ends(text)?;
        if is_date(text) && text.matches('-').count() > 1 && !text.contains("..") {
            let problem = Problem::error(format!("`{}` is not a range", shorten(text)));
            return Err(problem.help("put `..` between dates, as in 2025-03-01..2025-04-01"));
        }
        Ok(self.steps(from)?..self.steps(to)?)
    }

    /// There is none unless it takes the calendar to find.
    fn dated_step(&self, text: &str) -> Option<Result<u64, Problem>> {
        let refuse = |what: &str, help: &str| Problem::error(format!("`{}` {what}", shorten(text.trim()))).help(help);
        let step = match (&self.calendar, timebase::months(text)) {
            (Some(calendar), Some(months)) => calendar.months_later(months).map_or(f64::NAN, |at| calendar.step_of(at)),
            _ if !is_date(text) => return None,
            (None, _) => return Some(Err(refuse("is a date, but step 0 has none", "give it one with `--start`"))),
            (Some(calendar), _) => match text.parse() {
                Ok(time) => calendar.step_of_time(&time),
                Err(help) => return Some(Err(refuse("is not a usable time", &help))),
            },
        };
        Some(match step.ceil() {
            ..0.0 => Err(refuse("is before step 0", "choose a later time, or an earlier `--start`")),
            step if step <= STEP_LIMIT as f64 => Ok(step as u64),
            _ => Err(refuse("is too far", "a series ends at step 2^53, and the calendar in the year 9999")),
        })
    }
}

fn unknown(name: &str, span: Span) -> Problem {
    let guess = match name {
        "duration" | "length" | "end" | "stop" => Some("to"),
        "zone" | "timezone" => Some("tz"),
        _ => suggest::nearest(name, NAMES),
    };
    let guess = guess.map(|guess| format!("did you mean `{guess}`? ")).unwrap_or_default();
    Problem::error(format!("there is no option `{}`", shorten(name)))
        .at(span, "not known")
        .help(format!("{guess}a file can give its `rate`, `step`, `to`, `seed`, `start`, `tz` and `rest`"))
}
