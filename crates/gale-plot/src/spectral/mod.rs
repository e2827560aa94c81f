//! Spectra and spectrograms: gathers each channel's power (`welch`), and makes a figure of it.

mod welch;

use std::borrow::Cow;

use gale::{Block, Channel, Kind, Timebase};

use self::welch::{FEWEST_STEPS, Segments, Welch};
use crate::figure::{Across, Figure};
use crate::frequency::{self, Band};
use crate::heatmap::Heatmap;
use crate::label;
use crate::samples::{FEW, Samples};
use crate::time::Clock;
use crate::trace::{Grid, Power, Trace};

/// How many dB below its peak a spectrum is drawn. Further down, the rounding of a pure tone would take up the scale.
const SPECTRUM_DEPTH: f64 = 120.0;
/// The same for a spectrogram, since the eye tells fewer colours apart than heights.
const SPECTROGRAM_DEPTH: f64 = 80.0;
/// What is this many dB below the peak is only rounding.
const ROUNDING: f64 = 250.0;

#[derive(Clone, Debug)]
struct Source {
    name: String,
    member: usize,
    is_named: bool,
    unit: Option<String>,
    /// None for text, colours and times.
    welch: Option<Welch>,
}

#[derive(Clone, Debug)]
pub(crate) struct Spectra {
    segments: Segments,
    /// Steps a second.
    rate: f64,
    /// A spectrogram has one, and a spectrum does not.
    clock: Option<Clock>,
    sources: Vec<Source>,
}

impl Spectra {
    pub(crate) fn new(grid: Grid, timebase: &Timebase, is_over_time: bool) -> Spectra {
        let (numerator, denominator) = timebase.step_nanoseconds();
        Spectra {
            segments: if is_over_time { Segments::for_spectrogram(grid) } else { Segments::for_spectrum(grid) },
            rate: 1e9 * denominator as f64 / numerator as f64,
            clock: is_over_time.then(|| Clock::new(grid, timebase)),
            sources: Vec::new(),
        }
    }

    pub(crate) fn count(&self) -> usize {
        self.sources.len()
    }

    /// Of many members, only the first is drawn.
    pub(crate) fn add(&mut self, name: &str, channel: &Channel, members: usize) {
        let has_power = !matches!(channel.kind(), Kind::Text | Kind::Colour | Kind::Timestamp);
        self.sources.extend((0..if members > FEW { 1 } else { members }).map(|member| Source {
            name: label::clean(name),
            member,
            is_named: false,
            unit: channel.unit().map(str::to_owned),
            welch: has_power.then(|| Welch::new(self.segments, channel.columns())),
        }));
    }

    pub(crate) fn feed(&mut self, first: usize, count: usize, block: &Block) {
        for source in self.sources.iter_mut().skip(first).take(count).filter(|source| source.member < block.members()) {
            let samples = Samples { block, member: source.member, derived: None };
            if !std::mem::replace(&mut source.is_named, true) {
                source.name = samples.named(&source.name);
            }
            source.welch.iter_mut().for_each(|welch| welch.feed(&samples));
        }
    }

    pub(crate) fn figure(&self) -> Result<Figure<'static>, String> {
        let view = if self.clock.is_some() { "spectrogram" } else { "spectrum" };
        let drawn: Vec<(&Source, &Welch)> =
            self.sources.iter().filter_map(|source| Some((source, source.welch.as_ref()?))).collect();
        if drawn.is_empty() {
            return Err(format!("a {view} needs a channel of numbers or conditions, not text, colours or times"));
        }
        if self.segments.grid.steps < FEWEST_STEPS {
            return Err(format!("a {view} needs at least {FEWEST_STEPS} steps"));
        }
        let resolution = frequency::rounded(self.rate / self.segments.length() as f64);
        let mut notes = vec![format!("resolution {resolution}, {}", counted(self.segments.count))];
        let left_out = self.sources.iter().filter(|source| source.welch.is_none());
        let left_out: Vec<&str> = left_out.map(|source| source.name.as_str()).collect();
        notes.extend(
            (!left_out.is_empty()).then(|| format!("text, colours and times left out: {}", left_out.join(", "))),
        );
        for (source, Welch { skipped, .. }) in drawn.iter().filter(|(_, welch)| welch.skipped > 0) {
            let place = if drawn.len() > 1 { format!(" in {}", label::fit(&source.name, 24)) } else { String::new() };
            notes.push(format!("{} skipped for NaN or infinity{place}", counted(*skipped)));
        }
        let band = self.band(drawn.iter().any(|(_, welch)| welch.is_two_sided()));
        let (mut traces, mut is_cut_off) = (Vec::new(), false);
        for (source, welch) in drawn {
            let mut columns = welch.densities(self.rate);
            let peak = peak(&columns, if welch.is_two_sided() { self.segments.length() / 2 } else { 0 });
            let (power, levels) = if columns.iter().all(Vec::is_empty) {
                (Power::Absent("no finite segments"), Vec::new())
            } else if !peak.is_finite() {
                (Power::Absent("no power"), Vec::new())
            } else if self.clock.is_some() {
                let Segments { grid, count, .. } = self.segments;
                let hops = grid.steps as f64 / (self.segments.length() / 2) as f64;
                let band = self.band(welch.is_two_sided());
                (Power::Map(Heatmap::new(columns, peak - SPECTROGRAM_DEPTH, band, hops, count)), Vec::new())
            } else {
                let (levels, floor) = (columns.remove(0), peak - SPECTRUM_DEPTH);
                is_cut_off |= levels.iter().any(|&level| level < floor);
                // Beside a two-sided spectrum, a one-sided one fills the right half.
                let missing = if band.is_two_sided && !welch.is_two_sided() { levels.len() - 1 } else { 0 };
                let levels = levels.into_iter().map(|level| level.max(floor));
                (Power::Curve, std::iter::repeat_n(f64::NAN, missing).chain(levels).collect())
            };
            traces.push(Trace::of_power(&source.name, reference(source.unit.as_deref()), power, &levels));
        }
        notes.extend(is_cut_off.then(|| format!("floor {SPECTRUM_DEPTH} dB below peak")));
        let across = self.clock.map_or(Across::Frequency(band), Across::Time);
        Ok(Figure { traces: Cow::Owned(traces), across, dates: None, shading: None, notes })
    }

    fn band(&self, is_two_sided: bool) -> Band {
        Band { highest: self.rate / 2.0, is_two_sided }
    }
}

fn counted(segments: u64) -> String {
    format!("{segments} segment{}", if segments == 1 { "" } else { "s" })
}

/// The highest level, passing over the bins that a mean reaches unless there is nothing else. A small signal on a
/// large offset would otherwise be cut off.
fn peak(columns: &[Vec<f64>], zero_bin: usize) -> f64 {
    let highest = |least_distance: usize| {
        let bins = columns.iter().flat_map(|column| column.iter().enumerate());
        let far = bins.filter(|(bin, _)| bin.abs_diff(zero_bin) >= least_distance);
        far.map(|(_, &level)| level).fold(f64::NEG_INFINITY, f64::max)
    };
    let (overall, varying) = (highest(0), highest(2));
    if varying > overall - ROUNDING { varying } else { overall }
}

/// What 0 dB is, for a channel in this unit.
fn reference(unit: Option<&str>) -> String {
    match unit {
        None => "dB re 1/Hz".to_owned(),
        Some(unit) if unit.chars().all(char::is_alphabetic) => format!("dB re 1 {unit}²/Hz"),
        Some(unit) => format!("dB re 1 ({unit})²/Hz"),
    }
}
