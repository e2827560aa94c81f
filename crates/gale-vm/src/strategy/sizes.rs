//! The pieces into which the engines cut their work. None changes a value.

use crate::track::CHUNK;

/// All are counts of steps, but for those of chunks, lanes and bands.
#[derive(Debug)]
pub struct Sizes {
    /// The most points of a track that a stage computes before the next stage starts.
    pub(crate) chunk: usize,
    /// A thread's slice is a multiple of this.
    pub(crate) slice: u64,
    /// How many chunks a pipeline computes ahead at a time.
    pub(crate) chunks_ahead: usize,
    /// Segments that are shorter than this are quicker several to a block.
    pub(crate) long_segment: u64,
    /// What is computed of a segment to see whether it rests, unless the whole of it is brief.
    pub(crate) segment_trial: u64,
    pub(crate) brief_segment: u64,
    /// What is computed at a time of what a wait senses.
    pub(crate) wait: u64,
    /// The most members side by side, and the fewest that repay each instruction.
    pub(crate) widest_band: u64,
    pub(crate) narrowest_band: u64,
    /// A band has a multiple of this many members.
    pub(crate) band_multiple: u64,
    pub(crate) stretches: StretchSizes,
}

#[derive(Debug)]
pub(crate) struct StretchSizes {
    /// A shorter phase would not repay finding out whether its recurrence forgets.
    pub least_phase: u64,
    /// The first steps are often unlike the rest, and let the cycle be compiled.
    pub settling: u64,
    /// The search for a merge takes at most one step for each so many that are left.
    pub steps_per_probed: u64,
    /// A stretch starts this much earlier than any guess has needed.
    pub spare_warm_up: u64,
    /// A stretch should be this many times as long as the steps that it starts early.
    pub length_ratio: u64,
    pub shortest: u64,
    /// Longer ones gain nothing, and would lose more if they did not merge.
    pub longest: u64,
    /// A band has at least twice this many lanes, and a multiple of it. Three times this many repay a thread.
    pub lane_multiple: u64,
}

impl Sizes {
    /// Those that are quickest.
    pub const USUAL: &Sizes = &Sizes {
        chunk: CHUNK,
        slice: 8192,
        chunks_ahead: 16,
        long_segment: 256,
        segment_trial: 16,
        brief_segment: 1024,
        wait: 512,
        widest_band: u64::MAX,
        narrowest_band: 128,
        band_multiple: 64,
        stretches: StretchSizes {
            least_phase: 1 << 20,
            settling: 4096,
            steps_per_probed: 1024,
            spare_warm_up: 128,
            length_ratio: 6,
            shortest: 512,
            longest: 1 << 16,
            lane_multiple: 32,
        },
    };

    /// With these, a run of some hundreds of steps crosses every edge that a long one does.
    pub const SMALL: &Sizes = &Sizes {
        chunk: 37,
        slice: 13,
        chunks_ahead: 3,
        long_segment: 3,
        segment_trial: 2,
        brief_segment: 5,
        wait: 4,
        widest_band: 24,
        narrowest_band: 3,
        band_multiple: 1,
        stretches: StretchSizes {
            least_phase: 128,
            settling: 70,
            steps_per_probed: 8,
            spare_warm_up: 2,
            length_ratio: 1,
            shortest: 16,
            longest: 48,
            lane_multiple: 1,
        },
    };
}
