//! One place of a shuffled order, by Fisher and Yates' method.
//!
//! The places of one order are mostly asked for one after another, so each thread keeps the last order that it made.

use std::cell::RefCell;

use super::stream::{Stream, later_word};
use crate::{Cpu, Operand};

/// Longer orders give NaN.
const LONGEST: f64 = (1 << 24) as f64;

thread_local! {
    /// The first word of the draw, and its order.
    static LAST: RefCell<(u64, Vec<u32>)> = const { RefCell::new((0, Vec::new())) };
}

pub(super) fn one(_: Cpu, stream: Stream, [step, round, place, length]: [f64; 4]) -> f64 {
    if !(0.0 <= place && place < length.floor() && length <= LONGEST) {
        return f64::NAN;
    }
    let word = stream.word(step, round);
    LAST.with_borrow_mut(|(last_word, order)| {
        if (*last_word, order.len()) != (word, length as usize) {
            *last_word = word;
            order.clear();
            for count in 1..=length as u64 {
                let other = (u128::from(later_word(word, count)) * u128::from(count)) >> 64;
                order.push(count as u32 - 1);
                order.swap(other as usize, count as usize - 1);
            }
        }
        order[place as usize].into()
    })
}

pub(super) fn block(cpu: Cpu, stream: Stream, inputs: [Operand; 4], out: &mut [f64]) {
    for (lane, out) in out.iter_mut().enumerate() {
        *out = one(cpu, stream, inputs.map(|input| input.at(lane)));
    }
}
