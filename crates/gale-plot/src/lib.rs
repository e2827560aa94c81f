//! Plots of Gale series, for a terminal, as PNG and as SVG. It touches no files and no terminals.
//!
//! Values are reduced as they arrive (`trace`, `strip`), so memory does not grow with the window. Drawing shares the
//! traces among `panel`s, gives those a `scale` and a `time` axis, and lays them out for a `terminal` or as a
//! `picture`. The `spectral` views reduce values to their power instead, and hand over the same kind of `figure`.
//!
//! ```
//! use gale_plot::{Canvas, Plot};
//!
//! let program = gale::compile("sin($t / 100)")?;
//! let mut plot = Plot::new(Canvas::Svg { width: 800, height: 400 }, 0..1000, &gale::Timebase::default());
//! let traces = plot.add("a sine", program.channels());
//! let mut stream = program.runner().stream(0..1000)?;
//! while let Some(block) = stream.next_block()? {
//!     plot.feed(traces, &block);
//! }
//! assert!(plot.draw()?.starts_with(b"<svg"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod figure;
mod frequency;
mod heatmap;
mod jump;
mod label;
mod members;
mod panel;
mod path;
mod picture;
mod samples;
mod scale;
mod shading;
mod spectral;
mod strip;
mod terminal;
mod time;
mod trace;

use std::borrow::Cow;
use std::ops::Range;

use gale::{Block, Channel, Program, Timebase, Trial};
use gale_graph::calendar::Calendar;

use crate::figure::{Across, Figure};
use crate::shading::Shading;
use crate::spectral::Spectra;
use crate::time::Clock;
use crate::trace::{Grid, Trace};

/// What a plot is drawn on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Canvas {
    /// Lines of braille characters.
    Terminal {
        /// The width of the longest line, from 24 to 1000.
        columns: u16,
        /// The number of lines, from 4 to 500.
        rows: u16,
        /// Whether to use ANSI colours.
        colour: bool,
    },
    /// A PNG image.
    Png {
        /// In pixels, from 240 to 7680.
        width: u32,
        /// In pixels, from 120 to 4320.
        height: u32,
    },
    /// An SVG image.
    Svg {
        /// In pixels, from 240 to 7680.
        width: u32,
        /// In pixels, from 120 to 4320.
        height: u32,
    },
}

/// What a plot shows of its channels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum View {
    /// Values against time.
    #[default]
    Series,
    /// Power spectral density in dB against frequency, by Welch's method.
    Spectrum,
    /// Power spectral density as a colour, with time across and frequency up the side.
    Spectrogram,
}

/// The traces of one program in a [`Plot`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Traces {
    first: usize,
    count: usize,
}

/// A plot of any number of programs over one window.
#[derive(Clone, Debug)]
pub struct Plot {
    canvas: Canvas,
    content: Content,
    window: Range<u64>,
    calendar: Option<Calendar>,
    shading: Shading,
}

#[derive(Clone, Debug)]
enum Content {
    Series { grid: Grid, clock: Clock, traces: Vec<Trace> },
    Spectra(Spectra),
}

impl Plot {
    /// An empty plot of values against time. A size outside the canvas's limits is moved to the nearest limit.
    pub fn new(canvas: Canvas, window: Range<u64>, timebase: &Timebase) -> Plot {
        Plot::of(View::Series, canvas, window, timebase)
    }

    /// An empty plot of any view. A size outside the canvas's limits is moved to the nearest limit.
    pub fn of(view: View, mut canvas: Canvas, window: Range<u64>, timebase: &Timebase) -> Plot {
        let pixels = match &mut canvas {
            Canvas::Terminal { columns, rows, .. } => {
                (*columns, *rows) = ((*columns).clamp(24, 1000), (*rows).clamp(4, 500));
                2 * u64::from(*columns)
            }
            Canvas::Png { width, height } | Canvas::Svg { width, height } => {
                (*width, *height) = ((*width).clamp(240, 7680), (*height).clamp(120, 4320));
                u64::from(*width)
            }
        };
        let grid = Grid::new(window.clone(), pixels);
        let content = match view {
            View::Series => Content::Series { grid, clock: Clock::new(grid, timebase), traces: Vec::new() },
            View::Spectrum | View::Spectrogram => {
                Content::Spectra(Spectra::new(grid, timebase, view == View::Spectrogram))
            }
        };
        Plot { canvas, content, shading: Shading::new(window.clone(), pixels as usize), window, calendar: None }
    }

    /// Labels time with the dates of a program's steps, if it has a start.
    pub fn dated_as(self, program: &Program) -> Plot {
        Plot { calendar: program.start().map(|start| program.timebase().calendar(start)), ..self }
    }

    /// Starts a trace for each of a program's channels, and two for a complex one in a series. A lone channel named
    /// `value` is called `label` instead. Up to six members get a line each, and more get a fan.
    pub fn add(&mut self, label: &str, channels: &[Channel]) -> Traces {
        let first = self.count();
        let keys = channels.partition_point(Channel::is_key);
        let members = channels.iter().filter_map(Channel::key_length).product::<u64>() as usize;
        for (position, channel) in channels.iter().enumerate().skip(keys) {
            let name = if channels.len() == keys + 1 && channel.name() == "value" { label } else { channel.name() };
            match &mut self.content {
                Content::Series { grid, traces, .. } => {
                    traces.extend(members::traces(name, position, channel, *grid, members))
                }
                Content::Spectra(spectra) => spectra.add(name, channel, members),
            }
        }
        Traces { first, count: self.count() - first }
    }

    fn count(&self) -> usize {
        match &self.content {
            Content::Series { traces, .. } => traces.len(),
            Content::Spectra(spectra) => spectra.count(),
        }
    }

    /// Takes in the next block of the program that `traces` was made for. Steps outside the window are ignored.
    pub fn feed(&mut self, traces: Traces, block: &Block) {
        let Traces { first, count } = traces;
        match &mut self.content {
            Content::Series { traces, .. } => members::feed(&mut traces[first..][..count], block),
            Content::Spectra(spectra) => spectra.feed(first, count, block),
        }
    }

    /// Shades and names some labelled segments in a plot of values against time, if they are the first member's.
    pub fn shade(&mut self, trials: &[Trial]) {
        trials.iter().for_each(|trial| self.shading.add(trial));
    }

    /// The plot so far: UTF-8 text with a newline after each row, or a PNG or SVG file.
    ///
    /// A spectrum or spectrogram is an error if it has only text, colours and times, or a window of fewer than four steps.
    pub fn draw(&self) -> Result<Vec<u8>, String> {
        let figure = match &self.content {
            Content::Series { clock, traces, .. } => {
                let is_terminal = matches!(self.canvas, Canvas::Terminal { .. });
                let traces =
                    if is_terminal { Cow::Owned(members::as_lines(traces)) } else { Cow::Borrowed(&traces[..]) };
                let (shading, notes) = (Some(&self.shading).filter(|own| !own.names.is_empty()), self.shading.note());
                Figure { traces, across: Across::Time(*clock), dates: None, shading, notes: Vec::from_iter(notes) }
            }
            Content::Spectra(spectra) => spectra.figure()?,
        };
        let figure = Figure { dates: self.calendar.as_ref().map(|calendar| (calendar, &self.window)), ..figure };
        match self.canvas {
            Canvas::Terminal { columns, rows, colour } => {
                Ok(terminal::draw(&figure, columns.into(), rows.into(), colour).into_bytes())
            }
            Canvas::Png { width, height } => picture::png::encode(&picture::lay_out(&figure, width, height)),
            Canvas::Svg { width, height } => {
                picture::svg::write(&picture::lay_out(&figure, width, height)).map(String::into_bytes)
            }
        }
    }
}
