//! Each workload as the loop that a Rust programmer would write: the standard library's maths, and rand's fast generator.

#![allow(clippy::disallowed_methods, reason = "these are written as anyone would write them")]

use rand::rngs::SmallRng;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

/// The loop for a workload, if it has one.
pub fn find(name: &str) -> Option<fn(&mut [f64])> {
    Some(match name {
        "sine" => |out| each(out, |t| 127.0 + t.sin() / 2.0),
        "pulse" => |out| (0u64..).zip(out).for_each(|(t, out)| *out = if t % 1000 == 0 { 255.0 } else { 0.0 }),
        "rational" => |out| each(out, |t| (0.001 * t + 1.0) * (0.002 * t - 3.0) / (0.003 * t + 7.0) + 0.5 * t),
        "chirp" => |out| each(out, |t| (-t / 5e6).exp() * (t * t / 1e9).sin() + t.sqrt() * (t + 1.0).ln()),
        "seasonal" => |out| {
            let mut normal = normals();
            each(out, |t| 100.0 + 0.001 * t + 10.0 * (t / 1000.0).sin() + 3.0 * (t / 77.0).cos() + 2.0 * normal());
        },
        "brownian" => |out| {
            let mut normal = normals();
            recurrence(out, |t, last, _| match t {
                ..10_000.0 => 50.0,
                ..20_000.0 => 100.0,
                _ => last + normal(),
            });
        },
        "ar2" => |out| {
            let mut normal = normals();
            recurrence(out, |t, last, before| if t < 2.0 { 0.0 } else { 0.6 * last + 0.3 * before + normal() });
        },
        "bounded" => |out| {
            let mut normal = normals();
            recurrence(out, |t, last, _| match t {
                0.0 => 128.0,
                _ => (last + 40.0 * normal() / (1.0 + t / 1000.0)).clamp(0.0, 255.0),
            });
        },
        "logistic" => |out| recurrence(out, |t, last, _| if t == 0.0 { 0.3 } else { 3.9 * last * (1.0 - last) }),
        "echo" => |out| {
            for t in 0..out.len() {
                let tone = (t as f64 / 20.0).sin();
                out[t] = if t < 5000 { tone } else { tone + 0.5 * out[t - 5000] };
            }
        },
        _ => return None,
    })
}

fn each(out: &mut [f64], mut value: impl FnMut(f64) -> f64) {
    (0i64..).zip(out).for_each(|(t, out)| *out = value(t as f64));
}

/// `value` is given the step and the last two values.
fn recurrence(out: &mut [f64], mut value: impl FnMut(f64, f64, f64) -> f64) {
    let (mut last, mut before) = (0.0, 0.0);
    each(out, |t| {
        (last, before) = (value(t, last, before), last);
        last
    });
}

fn normals() -> impl FnMut() -> f64 {
    let mut generator = SmallRng::seed_from_u64(0);
    move || generator.sample(StandardNormal)
}

#[test]
fn the_loops_without_draws_compute_their_workloads() {
    let mut compared = 0;
    for workload in crate::workloads().filter(|workload| !workload.source.contains("norm")) {
        let Some(by_hand) = find(workload.name) else { continue };
        let (mut expected, mut got) = (vec![0.0; 20_000], vec![0.0; 20_000]);
        gale::compile(workload.source).unwrap().runner().fill(0, &mut expected).unwrap();
        by_hand(&mut got);
        assert!(expected.iter().zip(got).all(|(a, b)| (a - b).abs() < 1e-9), "{}", workload.name);
        compared += 1;
    }
    assert!(compared >= 6);
}
