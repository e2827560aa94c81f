//! `gale stats`: what each channel comes to over a run, as a table or as JSON.

use gale::{Rounding, Timebase, Value};
use gale_formats::{Statistics, Summary};
use gale_front::{Figure, Front, LabelTimes, Labels};
use gale_graph::calendar::Stride;
use gale_graph::{duration, escape};

use crate::arguments::{Stats, StatsFormat};
use crate::destination::Destination;
use crate::failure::{Console, Failure};
use crate::progress::{self, Piece};

pub(super) fn stats(stats: &Stats, console: Console) -> Result<(), Failure> {
    let program = super::checked(&stats.input.source()?, &stats.meaning, console)?.compile();
    let program = stats.window.replayed(program, &stats.execution)?;
    let runner = console.listen(stats.execution.runner(&program));
    let window = stats.window.steps(&program, &runner, gale_front::DEFAULT_END)?;
    Front::Command.needs_end("a summary", &window)?;
    if !stats.window.has_end() && window.end == gale_front::DEFAULT_END && runner.end()?.is_none() {
        console.warn(
            &format!("these are the statistics of only {} steps", window.end - window.start),
            "give an end, as in `--to 20h`",
        );
    }
    console.remark(Front::Command.of_ignored_keep("`gale stats`", &program));
    console.remark(Front::Command.of_own_end(&window).filter(|_| !stats.window.has_end()));
    let mut destination = Destination::open_for_values(stats.output.as_deref())?;
    let (mut summary, mut labels) = (Summary::new(program.channels()), Labels::default());
    progress::for_each_piece(
        destination.guard(runner).keep_trials().stream(window.clone())?,
        &window,
        true,
        |piece| {
            match piece {
                Piece::Values(block) => summary.feed(block),
                Piece::Trials(trials) => labels.feed(trials),
            }
            Ok(())
        },
    )?;
    let is_named_json = || {
        stats
            .output
            .as_deref()
            .and_then(crate::compression::inner_extension)
            .is_some_and(|own| own.eq_ignore_ascii_case("json"))
    };
    let text = match stats.format.map_or_else(is_named_json, |format| format == StatsFormat::Json) {
        true => json(&summary.finish(), &labels.all),
        false => table(&summary.finish(), program.timebase()) + &table_of_labels(&labels.all, program.timebase()),
    };
    destination.write(|out| Ok(out.write_all(text.as_bytes())?))?;
    destination.commit()
}

/// One line for each channel and each label. JSON has no NaN or infinity, so they are strings, as in `jsonl`.
fn json(all: &[Statistics], labels: &[LabelTimes]) -> String {
    let value = |figure| match figure {
        Figure::Real(Some(f64::INFINITY)) => "Infinity".into(),
        Figure::Real(Some(f64::NEG_INFINITY)) => "-Infinity".into(),
        Figure::Real(Some(value)) if value.is_nan() => "NaN".into(),
        Figure::Real(real) => serde_json::Value::from(real),
        Figure::Count(count) => count.into(),
        Figure::Text(text) => text.into(),
    };
    let line = |name: &str, figures: Vec<(&str, _)>| {
        let fields: Vec<_> = figures.into_iter().map(|(key, figure)| format!("\"{key}\": {}", value(figure))).collect();
        format!("  \"{}\": {{{}}}", escape::for_quotes(name), fields.join(", "))
    };
    let channels = all.iter().map(|found| line(&found.name, gale_front::figures(found).into()));
    let lines: Vec<_> = channels.chain(labels.iter().map(|own| line(&own.name(), own.figures().into()))).collect();
    format!("{{\n{}\n}}\n", lines.join(",\n"))
}

fn table(all: &[Statistics], timebase: &Timebase) -> String {
    let absent = || "-".to_owned();
    let digits = |value: f64, count: u32| Value::Real(Rounding::Digits(count).of(value)).to_string();
    // An extreme is never rounded to the safe side of a limit.
    let whole = |value: Option<f64>| value.map_or_else(absent, |value| Value::Real(value).to_string());
    let short = |value: Option<f64>| value.map_or_else(absent, |value| digits(value, 6));
    let time = |steps: Option<u64>| match steps {
        Some(rows) if timebase.stride() == Stride::Rows => format!("{rows} row{}", if rows == 1 { "" } else { "s" }),
        steps => steps.map_or_else(absent, |steps| duration::of_steps(steps, timebase.step_nanoseconds())),
    };
    let row = |found: &Statistics| {
        let unit = found.unit.as_ref().map(|unit| format!(" ({unit})")).unwrap_or_default();
        [
            format!("{}{unit}", found.name),
            whole(found.min),
            whole(found.max),
            short(found.mean),
            short(found.sd),
            short(found.rms),
            found.nans.to_string(),
            found.nonzero.map_or_else(absent, |share| digits(100.0 * share, 6) + "%"),
            found.pulses.to_string(),
            time(found.shortest),
            time(found.longest),
        ]
    };
    let heading = ["", "min", "max", "mean", "sd", "RMS", "NaNs", "not 0", "pulses", "shortest", "longest"];
    lined_up(heading, all.iter().map(row))
}

fn table_of_labels(all: &[LabelTimes], timebase: &Timebase) -> String {
    let (nanoseconds, parts) = timebase.step_nanoseconds();
    let time = |steps: u64| duration::of_steps(steps, (nanoseconds, parts));
    let row = |own: &LabelTimes| {
        let mean = duration::of_steps(own.steps, (nanoseconds, parts.saturating_mul(own.count)));
        [
            escape::plain(&own.label).into_owned(),
            own.count.to_string(),
            time(own.steps),
            mean,
            time(own.shortest),
            time(own.longest),
        ]
    };
    let heading = ["label", "count", "in all", "mean", "shortest", "longest"];
    if all.is_empty() { String::new() } else { format!("\n{}", lined_up(heading, all.iter().map(row))) }
}

fn lined_up<const N: usize>(heading: [&str; N], rows: impl Iterator<Item = [String; N]>) -> String {
    let rows: Vec<[String; N]> = [heading.map(str::to_owned)].into_iter().chain(rows).collect();
    let widths: [usize; N] =
        std::array::from_fn(|at| rows.iter().map(|row| row[at].chars().count()).fold(0, usize::max));
    let line = |row: &[String; N]| {
        let cells = row.iter().zip(widths).skip(1).map(|(cell, width)| format!("  {cell:>width$}"));
        format!("{:2$}{}\n", row[0], cells.collect::<String>(), widths[0])
    };
    rows.iter().map(line).collect()
}
