//! Lays a plot out as a list of shapes, which `png` and `svg` each draw, so that the two agree.

mod font;
pub(crate) mod png;
mod shading;
pub(crate) mod svg;

use std::ops::Range;

use crate::figure::{self, Figure};
use crate::heatmap::{self, Heatmap};
use crate::label::shorten;
use crate::panel::{self, Panel};
use crate::path::Path;
use crate::scale::{Scale, Tick};
use crate::strip::{Colour, Strip};

type Point = (f64, f64);

/// Colours that stay distinct under the common kinds of colour blindness, after Okabe and Ito.
const COLOURS: [Colour; 6] =
    [[0, 114, 178], [213, 94, 0], [0, 158, 115], [190, 100, 155], [220, 150, 0], [70, 165, 225]];
const INK: Colour = [40, 44, 52];
const FAINT_INK: Colour = [96, 102, 112];
const AXIS: Colour = [160, 165, 173];
const PAPER: Colour = [255; 3];
const GRID: Colour = [232, 234, 238];

/// The part of a text's width that lies left of its position.
#[derive(Clone, Copy)]
enum Anchor {
    Start,
    Middle,
    End,
}

enum Shape {
    /// Lines with round ends and joins. A line of one point is a dot.
    Lines { lines: Vec<Vec<Point>>, width: f64, colour: Colour },
    /// A filled rectangle of whole pixels.
    Rectangle { columns: Range<usize>, rows: Range<usize>, colour: Colour },
    /// A rectangle of whole pixels, each with its own colour, row by row. It is never empty.
    Image { columns: Range<usize>, rows: Range<usize>, pixels: Vec<Colour> },
    /// Text whose baseline passes through `at`.
    Text { text: String, at: Point, anchor: Anchor, colour: Colour },
}

/// Shapes on white, from the back to the front, in pixels from the top left.
pub(crate) struct Picture {
    width: u32,
    height: u32,
    /// The size of the font in pixels, and the unit of the layout.
    em: f64,
    shapes: Vec<Shape>,
}

/// The edges of the area in which a panel's traces are drawn.
#[derive(Clone, Copy)]
struct Frame {
    left: f64,
    right: f64,
    top: f64,
    bottom: f64,
}

pub(crate) fn lay_out(figure: &Figure, width: u32, height: u32) -> Picture {
    let em = (13.0 * (f64::from(width) / 1200.0).min(f64::from(height) / 500.0).max(1.0)).round();
    let mut picture = Picture { width, height, em, shapes: Vec::new() };
    // The key to the shading takes a line at the very bottom.
    let (width, height) = (f64::from(width), f64::from(height) - if figure.shading.is_some() { 1.5 * em } else { 0.0 });
    let (marks, notes) = figure.axis((width / em / 7.0) as usize);
    let mut panels = panel::arrange(&figure.traces, true);
    let (heading, least) = (2.2 * em, 1.8 * em);
    let most = |lines: usize| (((height - (2.6 + 1.4 * lines as f64) * em) / (heading + least)) as usize).max(1);
    let most_lines = ((height / em / 6.0) as usize).min(4);
    let footer_for = |hidden| figure::footer(hidden, &notes, most_lines, width - em, |text| font::width(text, em));
    let (mut footer, mut hidden) = (footer_for(0), 0);
    while panels.len() > most(footer.len()) {
        hidden += panels.drain(most(footer.len())..).map(|panel| panel.traces.len()).sum::<usize>();
        footer = footer_for(hidden);
    }
    let floor = height - (2.4 + 1.4 * footer.len() as f64) * em;
    let spare = floor - 0.2 * em - panels.len() as f64 * (heading + least);
    let weight = |panel: &Panel| match &panel.scale {
        Scale::Levels(levels) => 0.2 * (levels.len() as f64 - 1.5).max(0.5),
        Scale::Empty | Scale::Constant(_) | Scale::Strip => 0.2,
        Scale::Numbers { .. } => 1.0,
    };
    let total: f64 = panels.iter().map(weight).sum();
    let heights: Vec<f64> = panels.iter().map(|panel| least + spare * weight(panel) / total).collect();
    let ticks: Vec<Vec<Tick>> = panels
        .iter()
        .zip(&heights)
        .map(|(panel, height)| panel.with_unit(panel.scale.ticks((height / em / 2.0) as usize)))
        .collect();
    let widest = ticks.iter().flatten().map(|tick| font::width(&tick.label, em)).fold(em, f64::max);
    let left = (widest.min(width / 3.0) + 1.5 * em).ceil();
    let has_keys = figure.traces.iter().any(|trace| trace.heatmap().is_some());
    let mut frame = Frame { left, right: width - if has_keys { 7.5 } else { 2.0 } * em, top: 0.0, bottom: 0.0 };
    let mut edge = 0.2 * em;
    for ((panel, height), ticks) in panels.iter().zip(heights).zip(ticks) {
        (frame.top, frame.bottom) = ((edge + heading).round(), (edge + heading + height).round());
        edge += heading + height;
        figure.shading.into_iter().for_each(|shading| picture.shade(frame, shading));
        picture.axes(frame, &ticks, &marks);
        picture.legend(frame, panel);
        match &panel.traces[0].1.strip {
            Some(strip) => picture.strip(frame, strip),
            None if let Some(heatmap) = panel.traces[0].1.heatmap() => picture.heatmap(frame, heatmap),
            None => picture.traces(frame, panel),
        }
    }
    let mut free = 0.0;
    for tick in marks {
        let half = font::width(&tick.label, em) / 2.0;
        let x = frame.x(tick.at).min(width - half - 2.0);
        if x - half >= free {
            picture.text(tick.label, (x, floor + 1.4 * em), Anchor::Middle, FAINT_INK);
            free = x + half + 0.6 * em;
        }
    }
    for (index, line) in footer.into_iter().enumerate() {
        picture.text(line, (width / 2.0, floor + (2.9 + 1.4 * index as f64) * em), Anchor::Middle, INK);
    }
    figure.shading.into_iter().for_each(|shading| picture.name_shades(frame, height + 0.7 * em, shading));
    picture
}

impl Frame {
    fn x(self, along: f64) -> f64 {
        self.left + along * (self.right - self.left) + 0.5
    }

    /// The extremes stay clear of the edges, and fall on the centres of pixels.
    fn y(self, height: f64) -> f64 {
        let padding = (0.04 * (self.bottom - self.top)).max(4.0).round();
        self.bottom - padding - height * (self.bottom - self.top - 2.0 * padding) + 0.5
    }
}

impl Picture {
    fn text(&mut self, text: String, at: Point, anchor: Anchor, colour: Colour) {
        if !text.is_empty() {
            self.shapes.push(Shape::Text { text, at: (at.0, at.1.round()), anchor, colour });
        }
    }

    /// Adds lines whose width is given for the smallest font.
    fn lines(&mut self, lines: Vec<Vec<Point>>, width: f64, colour: Colour) {
        if !lines.is_empty() {
            self.shapes.push(Shape::Lines { lines, width: width * self.em / 13.0, colour });
        }
    }

    fn fit(&self, text: &str, room: f64) -> String {
        shorten(text, room, |text| font::width(text, self.em))
    }

    fn axes(&mut self, frame: Frame, values: &[Tick], times: &[Tick]) {
        let crisp = |position: f64| position.floor() + 0.5;
        let across = |y| vec![(frame.x(0.0), crisp(y)), (frame.x(1.0), crisp(y))];
        let down = |tick: &Tick, from, to| vec![(crisp(frame.x(tick.at)), from), (crisp(frame.x(tick.at)), to)];
        let grid = values.iter().map(|tick| across(frame.y(tick.at)));
        self.lines(grid.chain(times.iter().map(|tick| down(tick, frame.top, frame.bottom))).collect(), 1.0, GRID);
        let marks = times.iter().map(|tick| down(tick, frame.bottom + 0.5, frame.bottom + 0.3 * self.em));
        self.lines(marks.chain([across(frame.bottom)]).collect(), 1.0, AXIS);
        let mut free = f64::INFINITY;
        for tick in values {
            let y = frame.y(tick.at);
            if y <= free {
                let label = self.fit(&tick.label, frame.left - self.em);
                self.text(label, (frame.left - 0.6 * self.em, y + 0.33 * self.em), Anchor::End, FAINT_INK);
                free = y - self.em;
            }
        }
    }

    fn legend(&mut self, frame: Frame, panel: &Panel) {
        let (em, baseline) = (self.em, frame.top - 0.5 * self.em);
        let note = self.fit(&panel.note().unwrap_or_default(), frame.right - frame.left);
        let share = (frame.right - frame.left - font::width(&note, em)) / panel.traces.len() as f64;
        let mut x = frame.left;
        for &(number, trace) in panel.traces.iter().filter(|_| share > 3.0 * em) {
            let y = baseline - 0.33 * em;
            // A strip or a heatmap has no one colour for a key to show.
            if trace.strip.is_none() && trace.heatmap().is_none() {
                self.lines(vec![vec![(x + 1.0, y), (x + em, y)]], 3.0, COLOURS[number % COLOURS.len()]);
                x += 1.5 * em;
            }
            let name = trace.label(share - 2.8 * em, |text| font::width(text, em));
            let advance = font::width(&name, em) + 1.3 * em;
            self.text(name, (x, baseline), Anchor::Start, INK);
            x += advance;
        }
        self.text(note, (x, baseline), Anchor::Start, FAINT_INK);
    }

    fn strip(&mut self, frame: Frame, strip: &Strip) {
        let (mut left, rows) = (frame.left as usize, frame.top as usize..frame.bottom as usize);
        for run in strip.columns((frame.right - frame.left) as usize).chunk_by(|one, next| one == next) {
            let columns = left..left + run.len();
            left = columns.end;
            self.shapes.extend(run[0].map(|colour| Shape::Rectangle { columns, rows: rows.clone(), colour }));
        }
    }

    /// Draws a spectrogram, and its key to the right.
    fn heatmap(&mut self, frame: Frame, heatmap: &Heatmap) {
        let em = self.em;
        let (columns, rows) =
            (frame.left as usize..frame.right as usize, frame.y(1.0) as usize..frame.y(0.0) as usize + 1);
        let cells = heatmap.cells(columns.len(), rows.len());
        let pixels = cells.into_iter().map(|level| level.map_or(PAPER, heatmap::colour)).collect();
        self.shapes.push(Shape::Image { columns, rows: rows.clone(), pixels });
        let columns = (frame.right + em) as usize..(frame.right + 2.0 * em) as usize;
        let levels = (0..rows.len()).rev().map(|row| (row as f64 + 0.5) / rows.len() as f64);
        let pixels = levels.flat_map(|level| std::iter::repeat_n(heatmap::colour(level), columns.len())).collect();
        let key = Scale::numbers(Some((heatmap.low, heatmap.high)), true);
        let most = (rows.len() as f64 / em / 2.0) as usize;
        self.shapes.push(Shape::Image { columns, rows, pixels });
        for tick in if most < 2 { key.ends() } else { key.ticks(most) } {
            let at = (frame.right + 2.4 * em, frame.y(tick.at) + 0.33 * em);
            self.text(tick.with_unit("dB").label, at, Anchor::Start, FAINT_INK);
        }
    }

    /// Fills each band with upright strokes, in ever deeper tints of the median's colour.
    fn fan(&mut self, frame: Frame, panel: &Panel) {
        let (pixels, colour) = ((frame.right - frame.left) as usize, COLOURS[panel.traces[0].0 % COLOURS.len()]);
        for (band, depth) in panel.edges.chunks(2).zip([0.1, 0.25, 0.45]) {
            let [lows, highs] = [0, 1].map(|side| band[side].columns(pixels));
            let stroke = |pixel: usize| {
                let place = (pixel * lows.len()) as f64 / pixels as f64;
                let at = |column: usize| Some([lows.get(column).copied()??.range()?.0, highs[column]?.range()?.1]);
                let (own, next) = (at(place as usize)?, at(place as usize + 1).filter(|_| band[0].is_continuous()));
                let height = |side: usize| {
                    let [own, next] = [own, next.unwrap_or(own)].map(|ends| panel.scale.height(ends[side]));
                    own + (next - own) * place.fract()
                };
                Some([0, 1].map(|side| (frame.left + pixel as f64 + 0.5, frame.y(height(side)))).to_vec())
            };
            let colour = colour.map(|part| (255.0 - depth * f64::from(255 - part)) as u8);
            self.shapes.push(Shape::Lines { lines: (0..pixels).filter_map(stroke).collect(), width: 1.6, colour });
        }
    }

    fn traces(&mut self, frame: Frame, panel: &Panel) {
        self.fan(frame, panel);
        let pixels = frame.right - frame.left;
        for &(number, trace) in &panel.traces {
            let colour = COLOURS[number % COLOURS.len()];
            let mut path = Path::new(trace, &panel.scale, pixels as usize);
            let place = |&(x, y): &Point| (frame.x(x / pixels), frame.y(y));
            let lines: Vec<Vec<Point>> = path.lines.iter().map(|line| line.iter().map(place).collect()).collect();
            // Steps far apart get a dot each, to show that the lines between them are not data.
            let pitch = pixels / trace.grid.steps as f64;
            let dots = path.samples.iter().filter(|_| pitch >= 0.8 * self.em).map(|step| vec![place(step)]).collect();
            let lone = lines.iter().filter(|line| line.len() == 1).cloned().collect();
            self.lines(lines, 1.5, colour);
            self.lines(lone, 3.0, colour);
            self.lines(dots, 5.0, colour);
            let size = 0.3 * self.em;
            let mut free = [0.0; 2];
            path.infinities.retain(|&(x, is_positive)| {
                let free = &mut free[usize::from(is_positive)];
                (x >= *free).then(|| *free = x + 2.0 * size).is_some()
            });
            let arrows = path.infinities.iter().map(|&(x, is_positive)| {
                let (tip, back) = if is_positive { (frame.top, size) } else { (frame.bottom, -size) };
                let x = frame.x(x / pixels);
                vec![(x - size, tip + back), (x, tip), (x + size, tip + back)]
            });
            self.lines(arrows.collect(), 1.5, colour);
        }
    }
}
