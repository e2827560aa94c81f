//! `edf`: continuous EDF+. Each channel of each member is a signal of 16 bits, and a last signal has the annotations.

use std::io::Write;

use gale::{Block, Rounding, Trial, Value};
use gale_graph::escape;

use super::edf_fields::{WIDTH, bound, record_steps, seconds};
use super::{check_apart, identifier, plain_unit};
use crate::columns::{Column, Layout};
use crate::{Encoder, Error, Output};

/// The header counts them in four digits, and one is for the annotations.
const MOST_SIGNALS: usize = 9998;
const LABEL_WIDTH: usize = 16;
/// Every record has room for the longest annotation, and readers cut off what is longer than this.
const MOST_ANNOTATION_BYTES: usize = 512;
const MONTHS: [&str; 12] = ["JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"];
const CODES: [f64; 2] = [i16::MIN as f64, i16::MAX as f64];

/// A warning of something that a file will not hold as it is, and its help.
pub type Loss = [String; 2];

/// The values that a channel takes.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    least: f64,
    greatest: f64,
    is_whole: bool,
}

impl Extent {
    pub(super) const EMPTY: Extent = Extent { least: f64::INFINITY, greatest: f64::NEG_INFINITY, is_whole: true };

    pub(super) fn widen(&mut self, numbers: &[f64]) {
        for number in numbers.iter().map(|number| number + 0.0) {
            (self.least, self.greatest) = (self.least.min(number), self.greatest.max(number));
            self.is_whole &= number.fract() == 0.0;
        }
    }
}

/// The line from a channel's physical range to its codes.
struct Scale {
    physical: [(f64, String); 2],
    codes: [f64; 2],
}

impl Scale {
    /// Whole numbers get a code each if there are enough, and so come back exactly.
    fn new(column: &Column, extent: Extent) -> Result<Scale, Error> {
        let (least, greatest) = column.full_scale.map_or((extent.least, extent.greatest), |scale| (-scale, scale));
        let room = if extent.is_whole && least.abs() < 1e15 { 1.0 } else { least.abs() };
        let physical = bound(least, -1.0).zip(bound(if greatest > least { greatest } else { least + room }, 1.0));
        let Some((low, high)) = physical.filter(|(low, high)| (high.0 - low.0).is_normal()) else {
            let message = format!("the header of `edf` cannot state the range of `{}`", column.name);
            return Err(Error::unsuited(message, "scale it, or give it another unit"));
        };
        let is_counted = extent.is_whole && column.full_scale.is_none() && high.0 - low.0 <= CODES[1] - CODES[0];
        let first = if low.0 >= CODES[0] && high.0 <= CODES[1] { low.0 } else { CODES[0] };
        Ok(Scale { codes: if is_counted { [first, first + high.0 - low.0] } else { CODES }, physical: [low, high] })
    }

    /// How far apart the values of two neighbouring codes are.
    fn grain(&self) -> f64 {
        (self.physical[1].0 - self.physical[0].0) / (self.codes[1] - self.codes[0])
    }

    fn code(&self, number: f64) -> i16 {
        ((number - self.physical[0].0) / self.grain() + self.codes[0]).round() as i16
    }
}

/// What is known of a file before its values are.
pub(super) struct Plan {
    first_step: u64,
    steps: u64,
    step: (u128, u128),
    record_steps: u64,
    labels: Vec<String>,
    /// The fields for the recording, its date and its time.
    start: [String; 3],
    /// The nanoseconds by which the first step comes after the header's whole second.
    offset: u128,
}

impl Plan {
    pub(super) fn new(output: &Output, layout: &Layout) -> Result<Plan, Error> {
        let (steps, step, members) = (output.some_steps()?, output.even_step()?, layout.members.unwrap_or(1));
        let signals = layout.columns.len() * members;
        if signals > MOST_SIGNALS {
            let message = format!("`edf` holds {MOST_SIGNALS} signals, and this would have {signals}");
            return Err(Error::unsuited(message, "write fewer members to each file, or write `-f npy`"));
        }
        let label = |signal: usize| {
            let member = layout.members.map(|_| format!(" {}", signal / layout.columns.len())).unwrap_or_default();
            let name = identifier(&layout.columns[signal % layout.columns.len()].name);
            format!("{name:.*}{member}", LABEL_WIDTH - member.len())
        };
        let labels: Vec<String> = (0..signals).map(label).collect();
        let names = layout.columns.iter().cycle().zip(&labels).map(|(own, label)| (&own.name[..], &label[..]));
        check_apart(names, output.format)?;
        let record_steps = record_steps(steps, step, signals as u64).ok_or_else(|| {
            Error::unsuited("`edf` cannot state so many steps at this rate", "take a rounder rate, or end sooner")
        })?;
        let (first_step, (start, offset)) = (output.window.start, start(layout, output.window.start)?);
        Ok(Plan { first_step, steps, step, record_steps, labels, start, offset })
    }

    fn nanoseconds(&self, steps: u64) -> u128 {
        (u128::from(steps) * self.step.0 + self.step.1 / 2) / self.step.1
    }

    /// When a step of the file begins.
    fn onset(&self, step: u64) -> String {
        seconds(self.offset + self.nanoseconds(step))
    }

    pub(super) fn annotation(&self, trial: &Trial, has_members: bool) -> Result<String, Error> {
        let member = if has_members { format!(" {}", trial.member) } else { String::new() };
        let label = format!("{}{member}", escape::plain(&trial.label));
        if label.len() > MOST_ANNOTATION_BYTES {
            let message = format!("the label at step {} is too long for `edf`", trial.steps.start);
            return Err(Error::unsuited(message, format!("keep labels within {MOST_ANNOTATION_BYTES} bytes")));
        }
        let duration = seconds(self.nanoseconds(trial.steps.end - trial.steps.start));
        Ok(format!("+{}\x15{duration}\x14{label}\x14\0", self.onset(trial.steps.start - self.first_step)))
    }

    pub(super) fn encoder(
        self,
        layout: Layout,
        extents: &[Extent],
        annotations: Vec<String>,
    ) -> Result<(Box<dyn Encoder>, Vec<Loss>), Error> {
        let scales = layout.columns.iter().zip(extents).map(|(column, &extent)| Scale::new(column, extent));
        let scales = scales.collect::<Result<Vec<Scale>, Error>>()?;
        let (warnings, records) = (self.warnings(&layout, extents, &scales), self.steps.div_ceil(self.record_steps));
        // An annotation may stand in any record, so they are shared out evenly.
        let share = annotations.len().div_ceil(records as usize).max(1);
        let annotations: Vec<String> = annotations.chunks(share).map(<[String]>::concat).collect();
        let time_bytes = self.onset(self.steps).len() + "+.123456789\x14\x14\0".len();
        let room = (time_bytes + annotations.iter().map(String::len).max().unwrap_or(0)).next_multiple_of(2);
        let header = self.header(&layout, &scales, records, room);
        let samples = vec![0; self.labels.len() * self.record_steps as usize];
        Ok((Box::new(Edf { plan: self, layout, scales, header, annotations, room, samples, written: 0 }), warnings))
    }

    fn warnings(&self, layout: &Layout, extents: &[Extent], scales: &[Scale]) -> Vec<Loss> {
        let mut all = Vec::new();
        for ((column, extent), scale) in layout.columns.iter().zip(extents).zip(scales) {
            let (name, spread, grain) = (&column.name, extent.greatest - extent.least, scale.grain());
            if column.full_scale.is_none() && spread > 0.0 && grain > if extent.is_whole { 1.0 } else { spread / 1e3 } {
                all.push([
                    format!(
                        "`edf` has 16 bits, which hold `{name}` only to the nearest {}",
                        Value::Real(Rounding::Digits(2).of(grain))
                    ),
                    "subtract any large part, or write `-f parquet`".to_owned(),
                ]);
            }
            if column.unit.is_some() && unit(column).is_empty() {
                all.push([
                    format!("the unit of `{name}` is too long for `edf`, and is left out"),
                    format!("convert it with `in` to a unit of at most {WIDTH} characters"),
                ]);
            }
        }
        if !self.steps.is_multiple_of(self.record_steps) {
            all.push([
                format!("`edf` needs whole records of {} steps, so the last step is repeated", self.record_steps),
                format!("write a multiple of {} steps", self.record_steps),
            ]);
        }
        all
    }

    fn header(&self, layout: &Layout, scales: &[Scale], records: u64, room: usize) -> Vec<u8> {
        let (signals, [recording, date, time]) = (self.labels.len() + 1, &self.start);
        let (size, duration) = (256 * (signals + 1), seconds(self.nanoseconds(self.record_steps)));
        let mut text = format!("{:8}{:80}{recording:80}{date}{time}{size:<8}", "0", "X X X X");
        text += &format!("{:44}{records:<8}{duration:8}{signals:<4}", "EDF+C");
        let signal = |(label, (column, scale)): (&String, (&Column, &Scale))| {
            let ([low, high], [first, last]) =
                (scale.physical.clone().map(|own| own.1), scale.codes.map(|own| own as i16));
            let numbers = [first.to_string(), last.to_string(), String::new(), self.record_steps.to_string()];
            [[label.clone(), identifier(&column.name), unit(column), low, high].as_slice(), &numbers].concat()
        };
        let mut all: Vec<Vec<String>> =
            self.labels.iter().zip(layout.columns.iter().zip(scales).cycle()).map(signal).collect();
        let last = ["EDF Annotations", "", "", "-1", "1", "-32768", "32767", "", &(room / 2).to_string()];
        all.push(last.map(str::to_owned).into());
        for (field, width) in [LABEL_WIDTH, 80, WIDTH, WIDTH, WIDTH, WIDTH, WIDTH, 80, WIDTH].into_iter().enumerate() {
            text.extend(all.iter().map(|own| format!("{:width$.width$}", own[field])));
        }
        (text + &" ".repeat(32 * signals)).into_bytes()
    }
}

fn unit(column: &Column) -> String {
    column.unit.as_deref().map(plain_unit).filter(|unit| unit.len() <= WIDTH).unwrap_or_default()
}

/// The header's fields for the local time of a step, and its fraction of a second.
fn start(layout: &Layout, step: u64) -> Result<([String; 3], u128), Error> {
    let Some(clock) = &layout.clock else {
        return Ok((["Startdate X X X Gale", "01.01.85", "00.00.00"].map(str::to_owned), 0));
    };
    let mut bytes = Vec::new();
    clock.print(step, &mut bytes);
    let text = String::from_utf8_lossy(&bytes);
    let mut numbers = text.split(|own: char| !own.is_ascii_digit()).map(|own| own.parse().unwrap_or(0));
    let [year, month, day, hour, minute, second]: [usize; 6] = std::array::from_fn(|_| numbers.next().unwrap_or(0));
    if !(1985..=2084).contains(&year) {
        return Err(Error::unsuited(format!("`edf` starts from 1985 to 2084, and not at {text}"), "change `--start`"));
    }
    let fields = [
        format!("Startdate {day:02}-{}-{year} X X Gale", MONTHS[month - 1]),
        format!("{day:02}.{month:02}.{:02}", year % 100),
        format!("{hour:02}.{minute:02}.{second:02}"),
    ];
    Ok((fields, clock.nanoseconds(step).rem_euclid(1_000_000_000) as u128))
}

struct Edf {
    plan: Plan,
    layout: Layout,
    scales: Vec<Scale>,
    /// Empty once it has been written.
    header: Vec<u8>,
    /// Those of each record, as far as there are any.
    annotations: Vec<String>,
    /// The bytes that a record has for them.
    room: usize,
    /// The record that is being filled, signal after signal.
    samples: Vec<i16>,
    /// How many records have been written.
    written: u64,
}

impl Edf {
    fn record(&mut self) -> Vec<u8> {
        let mut bytes: Vec<u8> = self.samples.iter().flat_map(|sample| sample.to_le_bytes()).collect();
        bytes.extend(format!("+{}\x14\x14\0", self.plan.onset(self.written * self.plan.record_steps)).as_bytes());
        bytes.extend(self.annotations.get(self.written as usize).into_iter().flat_map(|own| own.bytes()));
        bytes.resize(2 * self.samples.len() + self.room, 0);
        self.written += 1;
        bytes
    }
}

impl Encoder for Edf {
    fn write(&mut self, block: &Block, out: &mut dyn Write) -> Result<(), Error> {
        out.write_all(&std::mem::take(&mut self.header))?;
        let (length, members, mut first) = (self.plan.record_steps as usize, self.layout.members.unwrap_or(1), 0);
        let place = |step: u64, first_step: u64| ((step - first_step) % length as u64) as usize;
        while first < block.rows() {
            let taken = place(block.step(first), self.plan.first_step) * members + block.member(first) as usize;
            let end = first + length * members - taken;
            let (rows, outcome) = self.layout.rows(block, first..end.min(block.rows()));
            outcome?;
            for (column, scale) in self.scales.iter().enumerate() {
                for (row, &number) in rows.numbers(column).iter().enumerate() {
                    let signal = rows.member(row) as usize * self.scales.len() + column;
                    self.samples[signal * length + place(rows.step(row), self.plan.first_step)] = scale.code(number);
                }
            }
            if end <= block.rows() {
                out.write_all(&self.record())?;
            }
            first = end;
        }
        Ok(())
    }

    fn finish(&mut self, out: &mut dyn Write) -> Result<(), Error> {
        if let filled @ 1.. = (self.plan.steps % self.plan.record_steps) as usize {
            for signal in self.samples.chunks_mut(self.plan.record_steps as usize) {
                let last = signal[filled - 1];
                signal[filled..].fill(last);
            }
            out.write_all(&self.record())?;
        }
        Ok(())
    }
}
