//! Statistics of the latest steps. A window is the one operation with a state: it must see every step once, in order.
//!
//! Every engine uses this same code, so their bits agree.

mod median;
mod queue;

use std::collections::VecDeque;

use gale_math::Operand;

use median::Halves;
use queue::{Extreme, Queue, Spread, Total};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Statistic {
    Sum,
    Mean,
    Deviation,
    Least,
    Greatest,
    Median,
}

/// What a window computes, and the greatest length that it can be asked for.
#[derive(Clone, Copy, Debug)]
pub struct Plan {
    pub statistic: Statistic,
    pub longest: u64,
}

impl Plan {
    /// About how much memory it has taken by the end of a run.
    pub fn bytes(self, end: u64) -> u64 {
        let each = if self.statistic == Statistic::Median { 64 } else { 40 };
        self.longest.min(end).saturating_mul(each)
    }
}

/// A statistic of the last few of some values, which can take in or give up one at either end.
trait Summary: Default {
    /// Takes in the last of `values`, or the one before those that it holds.
    fn push(&mut self, values: &Latest);
    fn extend(&mut self, values: &Latest);
    /// Gives up its oldest.
    fn shrink(&mut self, values: &Latest);
    fn value(&mut self, statistic: Statistic) -> f64;
}

/// The values that a window may still need.
#[derive(Default)]
struct Latest {
    values: VecDeque<f64>,
    /// How many the summary holds, and how many have been seen.
    held: usize,
    seen: u64,
}

impl Latest {
    /// The value this many steps before the last.
    #[inline(always)]
    fn back(&self, steps: usize) -> f64 {
        self.values[self.values.len() - 1 - steps]
    }

    #[inline(always)]
    fn slide(&mut self, summary: &mut impl Summary, plan: Plan, value: f64, length: f64) -> f64 {
        self.values.push_back(value);
        self.seen += 1;
        summary.push(self);
        self.held += 1;
        let wanted = (length as i64).min(plan.longest as i64).clamp(1, self.values.len() as i64) as usize;
        while self.held > wanted {
            summary.shrink(self);
            self.held -= 1;
        }
        while self.held < wanted {
            summary.extend(self);
            self.held += 1;
        }
        if self.values.len() as u64 > plan.longest {
            self.values.pop_front();
        }
        if length >= 1.0 { summary.value(plan.statistic) } else { f64::NAN }
    }
}

enum State {
    Total(Queue<Total>),
    Spread(Queue<Spread>),
    Least(Queue<Extreme<true>>),
    Greatest(Queue<Extreme<false>>),
    Median(Halves),
}

pub struct Window {
    plan: Plan,
    latest: Latest,
    state: State,
}

impl Window {
    pub fn new(plan: Plan) -> Window {
        let state = match plan.statistic {
            Statistic::Sum | Statistic::Mean => State::Total(Queue::default()),
            Statistic::Deviation => State::Spread(Queue::default()),
            Statistic::Least => State::Least(Queue::default()),
            Statistic::Greatest => State::Greatest(Queue::default()),
            Statistic::Median => State::Median(Halves::default()),
        };
        Window { plan, latest: Latest::default(), state }
    }

    /// Takes the next step's value, and gives the statistic of those of the last `length` that are not NaN.
    pub fn one(&mut self, value: f64, length: f64) -> f64 {
        let mut out = [0.0];
        self.block(Operand::Uniform(value), Operand::Uniform(length), &mut out);
        out[0]
    }

    pub fn block(&mut self, values: Operand, lengths: Operand, out: &mut [f64]) {
        fn run(latest: &mut Latest, summary: &mut impl Summary, plan: Plan, inputs: [Operand; 2], out: &mut [f64]) {
            // As locals, their fields can stay in registers.
            let (mut own, mut held) = (std::mem::take(latest), std::mem::take(summary));
            for (lane, out) in out.iter_mut().enumerate() {
                *out = own.slide(&mut held, plan, inputs[0].at(lane), inputs[1].at(lane));
            }
            (*latest, *summary) = (own, held);
        }
        let (latest, plan, inputs) = (&mut self.latest, self.plan, [values, lengths]);
        match &mut self.state {
            State::Total(summary) => run(latest, summary, plan, inputs, out),
            State::Spread(summary) => run(latest, summary, plan, inputs, out),
            State::Least(summary) => run(latest, summary, plan, inputs, out),
            State::Greatest(summary) => run(latest, summary, plan, inputs, out),
            State::Median(summary) => run(latest, summary, plan, inputs, out),
        }
    }
}
