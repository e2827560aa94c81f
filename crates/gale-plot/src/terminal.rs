//! Draws a plot in braille characters, each of which is 2 by 4 dots.
//!
//! The text has exactly the rows asked for, and none is wider than the columns.

use crate::Plot;
use crate::label::{cells, fit};
use crate::panel::{self, Panel};
use crate::path::Path;
use crate::scale::{Scale, Tick};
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

pub(crate) fn draw(plot: &Plot, columns: usize, rows: usize, colour: bool) -> String {
    let mut panels = panel::arrange(&plot.traces, colour);
    let time = plot.clock.axis((columns - 10) / 9);
    let axis_rows = if rows >= 12 { 2 } else { 1 };
    let mut room = rows - axis_rows - usize::from(time.caption.is_some());
    let mut footer = Vec::from_iter(time.caption);
    if panels.len() > room {
        room -= usize::from(footer.is_empty());
        let hidden: usize = panels.drain(room..).map(|panel| panel.traces.len()).sum();
        footer.insert(0, format!("{hidden} more not shown"));
    }
    // When rows are scarce, a legend goes beside its panel instead of taking a row above it.
    let has_headings = panels.len() == 1 || room >= 4 * panels.len();
    let heights = heights(&panels, room - if has_headings { panels.len() } else { 0 });
    let labels: Vec<Vec<String>> = panels.iter().zip(&heights).map(|(panel, &rows)| row_labels(panel, rows)).collect();
    let margin = labels.iter().flatten().map(|label| cells(label)).max().unwrap_or(0).min(columns / 3);
    let widest_legend = panels.iter().map(|panel| cells(&legend(panel, columns, false)) + 1).max().unwrap_or(0);
    let side = if has_headings { 0 } else { widest_legend.min(columns * 2 / 5) };
    let width = columns - margin - 2 - side;

    let mut lines = Vec::new();
    for (panel, labels) in panels.iter().zip(labels) {
        if has_headings {
            lines.push(format!("{:margin$}  {}", "", legend(panel, width, colour)));
        }
        let field: Vec<String> = match &panel.traces[0].1.strip {
            Some(strip) => vec![strip_row(strip, width, colour); labels.len()],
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
    lines.extend(time_axis(&time.ticks, margin + 1, width, columns, axis_rows));
    if !footer.is_empty() {
        let footer = fit(&footer.join("; "), columns);
        lines.push(format!("{:1$}{footer}", "", (margin + 2).min(columns - cells(&footer))));
    }
    lines.iter().flat_map(|line| [line.trim_end_matches(' '), "\n"]).collect()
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
    let join = |labels: &Vec<&str>| match labels[..] {
        [lowest, .., highest] => format!("{lowest}..{highest}"),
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

fn field(panel: &Panel, width: usize, rows: usize) -> Vec<Cell> {
    let mut field = vec![Cell::default(); width * rows];
    let dot_column = |x: f64| (x.round() as usize).min(2 * width - 1);
    for &(number, trace) in &panel.traces {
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

fn strip_row(strip: &Strip, width: usize, colour: bool) -> String {
    let shade = |mean: Colour| SHADES[(lightness(mean) * (SHADES.len() - 1) as f64).round() as usize];
    let run = |run: &[Option<Colour>]| match run[0] {
        Some([red, green, blue]) if colour => {
            format!("\x1b[38;2;{red};{green};{blue}m{}\x1b[0m", "█".repeat(run.len()))
        }
        mean => mean.map_or(' ', shade).to_string().repeat(run.len()),
    };
    strip.columns(width).chunk_by(|one, next| one == next).map(run).collect()
}

/// A rule with its labels below it, or in it after each tick if there is only one row.
fn time_axis(ticks: &[Tick], corner: usize, width: usize, columns: usize, rows: usize) -> Vec<String> {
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
