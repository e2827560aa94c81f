//! `gale plot`: draws programs in the terminal, or to a PNG or SVG file.

use std::ops::Range;

use gale::{Program, Runner};
use gale_front::Front;
use gale_plot::{Canvas, Plot, View};

use crate::arguments::Drawing;
use crate::destination::Destination;
use crate::failure::{Console, Failure};
use crate::progress::Piece;
use crate::{input, progress};

pub(super) fn plot(drawing: &Drawing, console: Console) -> Result<(), Failure> {
    let path = drawing.output.as_deref();
    let (width, height) = drawing.size.unwrap_or((1200, 600));
    let canvas = match path.and_then(|path| path.extension()?.to_str()).map(str::to_lowercase).as_deref() {
        Some("png") => Canvas::Png { width, height },
        Some("svg") => Canvas::Svg { width, height },
        None | Some("txt") => terminal(drawing.size, 24, path.is_none() && console.colours_output()),
        Some(other) => {
            return Err(Failure::usage(
                format!("a plot cannot be written as .{other}"),
                "end the name in .png, .svg or .txt",
            ));
        }
    };
    let files = drawing.file.iter().map(|path| input::file(path));
    let mut programs = Vec::new();
    for source in drawing.programs.iter().map(|program| input::argument(program)).chain(files) {
        let source = source?;
        let label = if source.name() == input::ARGUMENT { source.text() } else { source.name() };
        let program = super::checked(&source, &drawing.meaning, console)?.compile();
        programs.push((label.to_owned(), drawing.window.replayed(program, &drawing.execution)?));
    }
    programs.iter().for_each(|(_, program)| console.remark(Front::Command.of_ignored_keep("a plot", program)));
    let timebase = programs[0].1.timebase();
    if let Some((other, _)) = programs.iter().find(|(_, program)| program.timebase() != timebase) {
        let message = format!("{} and {other} have steps of different lengths", programs[0].0);
        return Err(Failure::usage(message, "give them all one, with `--rate` or `--step`"));
    }
    let mut end = None;
    for (_, program) in programs.iter().filter(|_| !drawing.window.has_end()) {
        end = end.max(console.listen(drawing.execution.runner(program)).end()?);
    }
    let window = drawing.window.steps_until(&programs[0].1, end.unwrap_or(gale_front::DEFAULT_END))?;
    let mut destination = Destination::open(path)?;
    let view = match (drawing.spectrum, drawing.spectrogram) {
        (true, _) => View::Spectrum,
        (_, true) => View::Spectrogram,
        _ => View::Series,
    };
    let drawn = draw_view(view, canvas, &window, &programs, &|program| {
        destination.guard(console.listen(drawing.execution.runner(program)))
    })?;
    destination.write(|out| Ok(out.write_all(&drawn)?))?;
    destination.commit()
}

/// A canvas of the size asked for, or else as wide as the terminal and at most `rows` high.
pub(crate) fn terminal(size: Option<(u32, u32)>, rows: u16, colour: bool) -> Canvas {
    let own = terminal_size::terminal_size()
        .map_or((80, rows), |(width, height)| (width.0, height.0.saturating_sub(2).min(rows)));
    let (columns, rows) =
        size.map_or(own, |size| <[u32; 2]>::from(size).map(|side| side.min(u16::MAX.into()) as u16).into());
    Canvas::Terminal { columns, rows, colour }
}

/// Draws one or more labelled programs.
pub(crate) fn draw(
    canvas: Canvas,
    window: &Range<u64>,
    programs: &[(String, Program)],
    runner: &dyn Fn(&Program) -> Runner,
) -> Result<Vec<u8>, Failure> {
    draw_view(View::Series, canvas, window, programs, runner)
}

fn draw_view(
    view: View,
    canvas: Canvas,
    window: &Range<u64>,
    programs: &[(String, Program)],
    runner: &dyn Fn(&Program) -> Runner,
) -> Result<Vec<u8>, Failure> {
    check_window(window)?;
    let mut plot = Plot::of(view, canvas, window.clone(), programs[0].1.timebase());
    if programs.iter().all(|(_, program)| program.instant(0.0) == programs[0].1.instant(0.0)) {
        plot = plot.dated_as(&programs[0].1);
    }
    let shaded = programs.iter().position(|(_, program)| program.has_labels());
    for (position, (label, program)) in programs.iter().enumerate() {
        let traces = plot.add(label, program.channels());
        let runner = if shaded == Some(position) { runner(program).keep_trials() } else { runner(program) };
        progress::for_each_piece(runner.stream(window.clone())?, window, true, |piece| {
            match piece {
                Piece::Values(block) => plot.feed(traces, block),
                Piece::Trials(trials) => plot.shade(&trials),
            }
            Ok(())
        })?;
    }
    plot.draw().map_err(Failure::error)
}

pub(crate) fn check_window(window: &Range<u64>) -> Result<(), Failure> {
    Ok(Front::Command.needs_steps("a plot", window)?)
}
