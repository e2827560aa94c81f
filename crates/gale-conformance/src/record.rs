//! What a run has handed out, in a form that can be compared bit for bit.

use std::ops::Range;

use gale::{Channel, Program, Runner, Stream};

/// The bits of each row, and the error that came after them.
#[derive(Default)]
pub(crate) struct Record {
    bits: Vec<u64>,
    /// The values in a row. A stream has one more than a slice, if there is a `keep`.
    width: usize,
    pub error: Option<String>,
}

fn bits(value: f64) -> u64 {
    if value.is_nan() { f64::NAN } else { value }.to_bits()
}

/// The columns that are computed.
fn columns(channels: &[Channel]) -> impl Iterator<Item = usize> {
    channels.iter().filter(|channel| !channel.is_key()).flat_map(Channel::columns)
}

impl Record {
    pub(crate) fn streamed(runner: &Runner, window: &Range<u64>, block_steps: Option<usize>) -> Record {
        let stream = runner.stream(window.clone()).expect("the window is valid");
        Record::of(block_steps.into_iter().fold(stream, Stream::block_steps), |_| ())
    }

    /// `prepare` comes before each block.
    pub(crate) fn of(mut stream: Stream, mut prepare: impl FnMut(&mut Stream)) -> Record {
        let mut record = Record::default();
        loop {
            prepare(&mut stream);
            match stream.next_block() {
                Ok(None) => return record,
                Ok(Some(block)) => {
                    let columns: Vec<&[f64]> =
                        columns(block.channels()).map(|column| block.column(column)).chain(block.kept()).collect();
                    record.width = columns.len();
                    record.bits.extend((0..block.rows()).flat_map(|row| columns.iter().map(move |own| bits(own[row]))));
                }
                Err(error) => record.error = Some(error.to_string()),
            }
        }
    }

    pub(crate) fn filled(program: &Program, runner: &Runner, window: &Range<u64>) -> Record {
        let (length, members) = ((window.end - window.start) as usize, program.members() as usize);
        let mut columns = vec![vec![0.0; length * members]; columns(program.channels()).count()];
        let mut slices: Vec<&mut [f64]> = columns.iter_mut().map(Vec::as_mut_slice).collect();
        let error = runner.fill_columns(window.start, &mut slices).err();
        let stop = error.as_ref().and_then(gale::Error::step);
        let valid = stop.map_or(length, |step| step.saturating_sub(window.start) as usize);
        let row = |row: usize| columns.iter().map(move |column| bits(column[row % members * length + row / members]));
        let bits = (0..valid * members).flat_map(row).collect();
        Record { bits, width: columns.len(), error: error.map(|error| error.to_string()) }
    }

    pub(crate) fn rows(&self) -> usize {
        self.bits.len() / self.width.max(1)
    }

    /// The rows of some among so many members.
    pub(crate) fn of_members(&self, members: usize, some: &Range<usize>) -> Record {
        let steps = self.bits.chunks((members * self.width).max(1));
        let bits = steps.flat_map(|step| &step[some.start * self.width..some.end * self.width]).copied().collect();
        Record { bits, width: self.width, error: self.error.clone() }
    }

    /// How another differs from this one without its first rows.
    pub(crate) fn difference(&self, skipped: usize, got: &Record) -> Option<String> {
        let rows = self.bits.chunks(self.width.max(1)).skip(skipped).zip(got.bits.chunks(got.width.max(1)));
        if let Some((row, (expected, got))) = rows.enumerate().find(|(_, (expected, got))| !expected.starts_with(got)) {
            let [expected, got] = [expected, got].map(|row| Vec::from_iter(row.iter().copied().map(f64::from_bits)));
            return Some(format!("row {row} is {got:?}, and not {expected:?}"));
        }
        let (expected, got) = ((self.rows() - skipped, &self.error), (got.rows(), &got.error));
        (expected != got).then(|| format!("the rows and the error are {got:?}, and not {expected:?}"))
    }
}
