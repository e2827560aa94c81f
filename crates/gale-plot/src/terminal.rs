//! Draws a plot in braille characters, each of which is 2 by 4 dots.
//!
//! The text has exactly the rows asked for, and none is wider than the columns.

use crate::figure::{self, Figure};
use crate::heatmap::{self, Heatmap};
use crate::label::{cells, fit};
use crate::panel::{self, Panel};
use crate::path::Path;
use crate::scale::{Scale, Tick};
use crate::shading::Shading;
use crate::strip::{Colour, Strip, lightness};

/// The basic ANSI colours, which a theme keeps readable on its own background.
const COLOURS: [u8; 6] = [36, 33, 32, 35, 34, 31];
/// The bit of each dot in a braille character, by row and column.
const DOTS: [[u8; 2]; 4] = [[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]];
/// What stands for a colour when there are none, from black to white.
const SHADES: [char; 5] = ['·', '░', '▒', '▓', '█'];

#[derive(Clone, Copy, Default)]
struct Cell {
    dots: u8,
    /// Replaces the dots.
    sign: Option<char>,
    trace: usize,
}

pub(crate) fn draw(figure: &Figure, columns: usize, rows: usize, colour: bool) -> String {
    let mut panels = panel::arrange(&figure.traces, colour);
    let (ticks, mut notes) = figure.axis((columns - 10) / 9);
    let shading = figure.shading.filter(|_| rows >= 6);
    let marks = shading.map(marks).unwrap_or_default();
    notes.extend(shading.map(|own| {
        marks.iter().zip(&own.names).map(|(mark, name)| format!("{mark} {name}")).collect::<Vec<_>>().join(", ")
    }));
    // The labelled segments take a row above the axis.
    let (axis_rows, rows) = (if rows >= 12 { 2 } else { 1 }, rows - usize::from(shading.is_some()));
    let footer_for =
        |hidden| figure::footer(hidden, &notes, (rows / 4).min(4), columns as f64, |text| cells(text) as f64);
    // A spectrogram cannot be read without the key in its heading.
    let has_keys = figure.traces.iter().any(|trace| trace.heatmap().is_some());
    let (mut footer, mut hidden) = (footer_for(0), 0);
    let most = |footer: &[String]| (rows - axis_rows - footer.len()) / (1 + usize::from(has_keys));
    while panels.len() > most(&footer) {
        hidden += panels.drain(most(&footer)..).map(|panel| panel.traces.len()).sum::<usize>();
        footer = footer_for(hidden);
    }
    let room = rows - axis_rows - footer.len();
    // When rows are scarce, a legend goes beside its panel instead of taking a row above it.
    let has_headings = has_keys || panels.len() == 1 || room >= 4 * panels.len();
    let heights = heights(&panels, room - if has_headings { panels.len() } else { 0 });
    let labels: Vec<Vec<String>> = panels.iter().zip(&heights).map(|(panel, &rows)| row_labels(panel, rows)).collect();
    let margin = labels.iter().flatten().map(|label| cells(label)).max().unwrap_or(0).min(columns / 3);
    let widest_legend = panels.iter().map(|panel| cells(&legend(panel, columns, false)) + 1).max().unwrap_or(0);
    let side = if has_headings { 0 } else { widest_legend.min(columns * 2 / 5) };
    let width = columns - margin - 2 - side;

    let mut lines = Vec::new();
    for (panel, labels) in panels.iter().zip(labels) {
        let trace = panel.traces[0].1;
        if has_headings {
            let heading = match trace.heatmap() {
                Some(heatmap) => keyed_legend(panel, heatmap, width, colour),
                None => legend(panel, width, colour),
            };
            lines.push(format!("{:margin$}  {heading}", ""));
        }
        let field: Vec<String> = match &trace.strip {
            Some(strip) => vec![strip_row(strip, width, colour); labels.len()],
            None if let Some(heatmap) = trace.heatmap() => heatmap_rows(heatmap, width, labels.len(), colour),
            None => field(panel, width, labels.len()).chunks(width).map(|row| braille(row, colour)).collect(),
        };
        for (row, (label, field)) in labels.iter().zip(field).enumerate() {
            let label = fit(label, margin);
            let (padding, rule) = (margin - cells(&label), if label.is_empty() { '│' } else { '┤' });
            let beside = if row == 0 && !has_headings { legend(panel, side - 1, colour) } else { String::new() };
            lines.push(format!("{:padding$}{label} {rule}{field} {beside}", ""));
        }
    }
    lines.resize(room, String::new());
    if let Some(shading) = shading {
        let mut line = " ".repeat(margin + 1) + "│";
        let mut reached = 0;
        for (run, label) in shading.runs(width) {
            line +=
                &(" ".repeat(run.start - reached) + &paint(&marks[label].to_string().repeat(run.len()), label, colour));
            reached = run.end;
        }
        lines.push(line);
    }
    lines.extend(bottom_axis(&ticks, margin + 1, width, columns, axis_rows));
    lines.extend(footer.iter().map(|line| format!("{:1$}{line}", "", (margin + 2).min(columns - cells(line)))));
    lines.iter().flat_map(|line| [line.trim_end_matches(' '), "\n"]).collect()
}

/// A letter for each label, which is one of its own if that is still free.
fn marks(shading: &Shading) -> Vec<char> {
    shading.names.iter().fold(Vec::new(), |mut marks, name| {
        let mut letters = name.chars().filter(char::is_ascii_alphanumeric).chain('a'..='z');
        marks.extend(letters.find(|letter| !marks.contains(letter)));
        marks
    })
}

/// Shares out the rows evenly, except that all else stops at the few that it needs while numbers can use more.
fn heights(panels: &[Panel], rows: usize) -> Vec<usize> {
    let mut heights = vec![1; panels.len()];
    let need = |panel: &Panel| match &panel.scale {
        Scale::Levels(levels) => levels.len(),
        Scale::Empty | Scale::Constant(_) => 1,
        Scale::Strip => 2,
        Scale::Numbers { .. } => usize::MAX,
    };
    let needs: Vec<usize> = panels.iter().map(need).collect();
    for _ in panels.len()..rows {
        if let Some(next) = (0..panels.len()).min_by_key(|&panel| (heights[panel] >= needs[panel], heights[panel])) {
            heights[next] += 1;
        }
    }
    heights
}

/// The row of dots, from the top, for a height on the scale.
fn dot_row(height: f64, rows: usize) -> usize {
    ((1.0 - height.clamp(0.0, 1.0)) * (4 * rows - 1) as f64).round() as usize
}

fn row_labels(panel: &Panel, rows: usize) -> Vec<String> {
    let ticks = panel.with_unit(if rows >= 9 { panel.scale.ticks(rows / 2) } else { panel.scale.ends() });
    let mut labels = vec![Vec::new(); rows];
    for tick in &ticks {
        labels[dot_row(tick.at, rows) / 4].push(tick.label.as_str());
    }
    let unit = panel.unit().map_or(String::new(), |unit| format!(" {unit}"));
    let join = |labels: &Vec<&str>| match labels[..] {
        // The unit is given once.
        [lowest, .., highest] => format!("{}..{highest}", lowest.strip_suffix(&unit).unwrap_or(lowest)),
        _ => labels.concat(),
    };
    labels.iter().map(join).collect()
}

fn paint(text: &str, trace: usize, colour: bool) -> String {
    if colour { format!("\x1b[{}m{text}\x1b[0m", COLOURS[trace % COLOURS.len()]) } else { text.to_owned() }
}

fn legend(panel: &Panel, room: usize, colour: bool) -> String {
    // The ticks mislead without the note, so the names give way first.
    let note = fit(&panel.note().map_or(String::new(), |note| format!(" ({note})")), room);
    let share = ((room - cells(&note) + 2) / panel.traces.len()).saturating_sub(2);
    let names =
        panel.traces.iter().map(|&(number, trace)| (number, trace.label(share as f64, |text| cells(text) as f64)));
    let names = names.filter(|(_, name)| !name.is_empty()).map(|(number, name)| paint(&name, number, colour));
    names.collect::<Vec<_>>().join(", ") + &note
}

/// A spectrogram's legend and then its key, to which the legend gives way.
fn keyed_legend(panel: &Panel, heatmap: &Heatmap, room: usize, colour: bool) -> String {
    let key = |bar: &str| format!("{} {bar} {} dB", heatmap.low, heatmap.high);
    let shaded = key(&String::from_iter(SHADES));
    let Some(rest) = room.checked_sub(cells(&shaded)) else { return fit(&shaded, room) };
    let swatch = |index: usize| {
        let [red, green, blue] = heatmap::colour(index as f64 / (SHADES.len() - 1) as f64);
        format!("\x1b[38;2;{red};{green};{blue}m█\x1b[0m")
    };
    let key = if colour { key(&(0..SHADES.len()).map(swatch).collect::<String>()) } else { shaded };
    format!("{}  {key}", legend(panel, rest.saturating_sub(2), false)).trim_start().to_owned()
}

fn field(panel: &Panel, width: usize, rows: usize) -> Vec<Cell> {
    let mut field = vec![Cell::default(); width * rows];
    let dot_column = |x: f64| (x.round() as usize).min(2 * width - 1);
    let edges = panel.edges.iter().map(|edge| (panel.traces[0].0, edge));
    for (number, trace) in edges.chain(panel.traces.iter().copied()) {
        let path = Path::new(trace, &panel.scale, 2 * width);
        for line in &path.lines {
            for (from, to) in line.iter().zip(&line[1..]).chain([(&line[0], &line[0])]) {
                let [from, to] = [from, to].map(|&(x, y)| (dot_column(x) as f64, dot_row(y, rows) as f64));
                let length = (to.0 - from.0).abs().max((to.1 - from.1).abs()).max(1.0);
                for dot in 0..=length as usize {
                    let along = |from: f64, to: f64| (from + (to - from) * dot as f64 / length).round() as usize;
                    let (x, y) = (along(from.0, to.0), along(from.1, to.1));
                    let cell = &mut field[y / 4 * width + x / 2];
                    (cell.dots, cell.trace) = (cell.dots | DOTS[y % 4][x % 2], number);
                }
            }
        }
        for (x, is_positive) in path.infinities {
            let (row, sign) = if is_positive { (0, '↑') } else { (rows - 1, '↓') };
            field[row * width + dot_column(x) / 2] = Cell { dots: 0, sign: Some(sign), trace: number };
        }
    }
    field
}

fn braille(row: &[Cell], colour: bool) -> String {
    let character = |cell: &Cell| {
        let dots = char::from_u32(0x2800 + u32::from(cell.dots)).filter(|_| cell.dots != 0);
        cell.sign.or(dots).unwrap_or(' ')
    };
    let runs = row.chunk_by(|one, next| one.trace == next.trace).map(|run| {
        let text: String = run.iter().map(character).collect();
        paint(&text, run[0].trace, colour && !text.trim().is_empty())
    });
    runs.collect()
}

fn shade(lightness: f64) -> char {
    SHADES[(lightness * (SHADES.len() - 1) as f64).round() as usize]
}

fn heatmap_rows(heatmap: &Heatmap, width: usize, rows: usize, colour: bool) -> Vec<String> {
    if !colour {
        let row = |levels: &[Option<f64>]| levels.iter().map(|level| level.map_or(' ', shade)).collect();
        return heatmap.cells(width, rows).chunks(width).map(row).collect();
    }
    // A half block shows two frequencies in one cell: one in its ink and one behind it.
    let run = |run: &[Option<[Colour; 2]>]| match run[0] {
        Some(halves) => {
            let [upper, lower] = halves.map(|[red, green, blue]| format!("{red};{green};{blue}"));
            format!("\x1b[38;2;{upper};48;2;{lower}m{}\x1b[0m", "▀".repeat(run.len()))
        }
        None => " ".repeat(run.len()),
    };
    let row = |levels: &[Option<f64>]| {
        let halves = (0..width).map(|x| Some([levels[x]?, levels[width + x]?].map(heatmap::colour)));
        halves.collect::<Vec<_>>().chunk_by(|one, next| one == next).map(run).collect()
    };
    heatmap.cells(width, 2 * rows).chunks(2 * width).map(row).collect()
}

fn strip_row(strip: &Strip, width: usize, colour: bool) -> String {
    let run = |run: &[Option<Colour>]| match run[0] {
        Some([red, green, blue]) if colour => {
            format!("\x1b[38;2;{red};{green};{blue}m{}\x1b[0m", "█".repeat(run.len()))
        }
        mean => mean.map(lightness).map_or(' ', shade).to_string().repeat(run.len()),
    };
    strip.columns(width).chunk_by(|one, next| one == next).map(run).collect()
}

/// A rule with its labels below it, or in it after each tick if there is only one row.
fn bottom_axis(ticks: &[Tick], corner: usize, width: usize, columns: usize, rows: usize) -> Vec<String> {
    let mut lines = vec![vec![' '; columns]; rows];
    lines[0][corner] = '└';
    lines[0][corner + 1..][..width].fill('─');
    let mut free = 0;
    for tick in ticks {
        let at = corner + 1 + ((tick.at * width as f64 + 0.25) as usize).min(width - 1);
        let label: Vec<char> = tick.label.chars().collect();
        let start = match rows {
            1 if at + label.len() < columns => at + 1,
            1 => at.saturating_sub(label.len()),
            _ => at.saturating_sub(label.len() / 2).min(columns.saturating_sub(label.len())),
        };
        if start >= free && start + label.len() <= columns {
            lines[0][at] = '┬';
            lines[rows - 1][start..][..label.len()].copy_from_slice(&label);
            free = start + label.len() + 2;
        }
    }
    lines.into_iter().map(String::from_iter).collect()
}
