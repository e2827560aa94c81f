//! The frame: a list of words through which a cycle's code finds all the memory that it may touch.

use std::ops::Range;

use foldhash::HashMap;
use gale_math::random::Stream;

use crate::bytecode::{Code, Instruction, LONG_LAG, TrackId};
use crate::track::Track;

/// What a word of the frame holds, for a call that computes `rows` points.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Word {
    /// The address of the `rows` values that are `lag` points before those being computed.
    Input {
        track: TrackId,
        lag: u32,
    },
    /// The address of the `rows` values to write.
    Output(TrackId),
    /// The value `lag` points before the first, which the code then carries from step to step.
    Past {
        track: TrackId,
        lag: u32,
    },
    /// For lookups: the address of the track's points in memory, the first of them and their number.
    Values(TrackId),
    First(TrackId),
    Length(TrackId),
    /// The address of the history that has the points before those, and the value of a lookup that is out of bounds.
    History(TrackId),
    Missing(TrackId),
}

/// Which word holds what.
#[derive(Debug, Default)]
pub(super) struct Layout {
    words: Vec<Word>,
    positions: HashMap<Word, usize>,
}

/// The working memory of native code, which any cycle can use in turn.
#[derive(Default)]
pub(crate) struct Scratch {
    pub(super) frame: Vec<u64>,
    pub(super) streams: Vec<Stream>,
    /// The inputs that do not lie whole in their tracks.
    copies: Vec<f64>,
}

/// Each track that a cycle writes, and how many of its latest values the code carries.
pub(super) fn carried(code: &Code) -> Vec<(TrackId, u32)> {
    let mut depths: HashMap<TrackId, u32> = HashMap::default();
    for instruction in code.instructions() {
        if let Instruction::Recall { track, lag } = instruction
            && u64::from(lag) < LONG_LAG
        {
            depths.entry(track).and_modify(|depth| *depth = lag.max(*depth)).or_insert(lag);
        }
    }
    let written = code.main.iter().filter_map(|instruction| match instruction {
        Instruction::Write(track) => Some((*track, depths.get(track).copied().unwrap_or(0))),
        _ => None,
    });
    written.collect()
}

impl Layout {
    /// The offset of a word in bytes. Asking for it gives it a place.
    pub(super) fn offset(&mut self, word: Word) -> i32 {
        let position = *self.positions.entry(word).or_insert_with(|| {
            self.words.push(word);
            self.words.len() - 1
        });
        (position * size_of::<u64>()) as i32
    }

    /// Fills in the frame for some points. Every address comes from a slice of the length that its word promises.
    pub(super) fn fill(&self, points: &Range<u64>, tracks: &mut [Track], scratch: &mut Scratch) {
        let (point, rows) = (points.start, (points.end - points.start) as usize);
        let start = |track: &Track, lag: u32| point.checked_sub(track.first + u64::from(lag));
        let needs_copy = |word: &&Word| matches!(**word, Word::Input { track, lag } if start(&tracks[track as usize], lag).is_none());
        let room = self.words.iter().filter(needs_copy).count() * rows;
        scratch.copies.resize(room.max(scratch.copies.len()), 0.0);
        let mut copies = scratch.copies.chunks_exact_mut(rows);
        let address = |values: &mut [f64]| values.as_mut_ptr().expose_provenance() as u64;
        scratch.frame.clear();
        scratch.frame.extend(self.words.iter().map(|&word| match word {
            Word::Input { track, lag } => match start(&tracks[track as usize], lag) {
                Some(start) => address(&mut tracks[track as usize].now[start as usize..][..rows]),
                None => {
                    let copy = copies.next().expect("there is room for each copy");
                    tracks[track as usize].recall(point, lag.into(), copy);
                    address(copy)
                }
            },
            Word::Output(track) => address(tracks[track as usize].at_points(point, rows)),
            Word::Past { track, lag } => {
                let track = &tracks[track as usize];
                point.checked_sub(lag.into()).map_or(track.missing, |point| track.at_point(point)).to_bits()
            }
            Word::Values(track) => address(tracks[track as usize].now),
            Word::First(track) => tracks[track as usize].first,
            Word::Length(track) => tracks[track as usize].now.len() as u64,
            Word::History(track) => std::ptr::from_ref(tracks[track as usize].history).expose_provenance() as u64,
            Word::Missing(track) => tracks[track as usize].missing.to_bits(),
        }));
    }
}
