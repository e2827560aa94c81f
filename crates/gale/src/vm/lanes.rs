//! Picks out the lanes of a block that take one arm of a choice, and moves values between those and the whole.

use gale_math::Cpu;

/// Positions in a block.
pub(super) type Lanes = Vec<u16>;

/// How many lanes hold `value`.
pub(super) fn count(cpu: Cpu, selector: &[f64], value: f64) -> usize {
    cpu.run(
        #[inline(always)]
        || selector.iter().map(|&lane| usize::from(lane == value)).sum(),
    )
}

/// Lists the lanes that hold `value`.
pub(super) fn find(cpu: Cpu, selector: &[f64], value: f64, lanes: &mut Lanes) {
    lanes.clear();
    cpu.run(
        #[inline(always)]
        || {
            for (start, group) in (0..).step_by(64).zip(selector.chunks(64)) {
                let mut mask =
                    (0..).zip(group).fold(0u64, |mask, (bit, &lane): (u64, _)| mask | u64::from(lane == value) << bit);
                while mask != 0 {
                    lanes.push(start + mask.trailing_zeros() as u16);
                    mask &= mask - 1;
                }
            }
        },
    );
}

pub(super) fn gather(values: &[f64], lanes: &[u16], out: &mut [f64]) {
    for (out, &lane) in out.iter_mut().zip(lanes) {
        *out = values[usize::from(lane)];
    }
}

pub(super) fn scatter(values: gale_math::Operand, lanes: &[u16], out: &mut [f64]) {
    for (position, &lane) in lanes.iter().enumerate() {
        out[usize::from(lane)] = values.at(position);
    }
}
