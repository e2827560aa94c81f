//! The fused loop of a [`Scan`]. It is compiled for each head and for each small number of terms, so that a step is
//! nothing but its arithmetic.

use std::cell::Cell;

use super::{Scan, Shape};
use crate::compile::steps::Address;
use gale_graph::arithmetic::{maximum, minimum};

/// Runs some rows of a scan in a cycle's memory.
pub(crate) type Runner = fn(&Scan, &mut [f64], usize);

pub(crate) fn run<Head: Shape>(scan: &Scan, memory: &mut [f64], rows: usize) {
    // An older value of the series is an input that overlaps the output.
    let memory = Cell::from_mut(memory).as_slice_of_cells();
    match scan.terms[..] {
        [] => fixed::<Head, 0>(scan, memory, rows, []),
        [a] => fixed::<Head, 1>(scan, memory, rows, [a]),
        [a, b] => fixed::<Head, 2>(scan, memory, rows, [a, b]),
        _ => clamped::<Head>(scan, memory, rows, |head, row| {
            scan.terms
                .iter()
                .fold(head, |sum, &[a, b]| sum + memory[a as usize + row].get() * memory[b as usize + row].get())
        }),
    }
}

#[inline(always)]
fn fixed<Head: Shape, const N: usize>(scan: &Scan, memory: &[Cell<f64>], rows: usize, terms: [[Address; 2]; N]) {
    let terms = terms.map(|[a, b]| (&memory[a as usize..][..rows], &memory[b as usize..][..rows]));
    clamped::<Head>(scan, memory, rows, |head, row| {
        terms.iter().fold(head, |sum, (a, b)| sum + a[row].get() * b[row].get())
    });
}

#[inline(always)]
fn clamped<Head: Shape>(scan: &Scan, memory: &[Cell<f64>], rows: usize, add_terms: impl Fn(f64, usize) -> f64) {
    match scan.clamp {
        None => each_row::<Head>(scan, memory, rows, add_terms),
        Some([low, high]) => each_row::<Head>(scan, memory, rows, |head, row| clamp(add_terms(head, row), low, high)),
    }
}

#[inline(always)]
fn each_row<Head: Shape>(scan: &Scan, memory: &[Cell<f64>], rows: usize, finish: impl Fn(f64, usize) -> f64) {
    let column = |address: Address| &memory[address as usize..][..rows];
    let (a, b, c, output) = (column(scan.head[0]), column(scan.head[1]), column(scan.head[2]), column(scan.output));
    let mut last = memory[scan.output as usize - 1].get();
    for row in 0..rows {
        last = finish(Head::value(last, [a[row].get(), b[row].get(), c[row].get()]), row);
        output[row].set(last);
    }
}

/// Two plain comparisons are two instructions. They are right for everything but the sign of a zero.
#[inline(always)]
fn clamp(value: f64, low: f64, high: f64) -> f64 {
    if value == 0.0 {
        return clamp_zero(value, low, high);
    }
    let capped = if high < value { high } else { value };
    if low > capped { low } else { capped }
}

#[cold]
#[inline(never)]
fn clamp_zero(zero: f64, low: f64, high: f64) -> f64 {
    maximum(minimum(zero, high), low)
}
