//! What can be proved of a node before running: its range, and how closely it follows the step.
//!
//! This settles conditions, removes integer checks, and bounds the history that a lookup can reach. Bounds may be wider
//! than the truth but never narrower. They speak only of values that are not NaN.

use crate::arithmetic::EXACT_LIMIT;
use crate::cue::Field;
use crate::feed::Asked;
use crate::loops::ROUND;
use crate::mapping::Mapping;
use crate::turns::Reading;
use crate::{BinaryOp, Graph, Node, Op, UnaryOp};

/// The least and the greatest value, both included.
pub type Interval = [f64; 2];

pub const ALL_TIME: Interval = [0.0, EXACT_LIMIT - 1.0];
const EVERYTHING: Interval = [f64::NEG_INFINITY, f64::INFINITY];

#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    pub range: Interval,
    pub may_be_nan: bool,
    /// Every finite value is whole.
    pub is_whole: bool,
    /// The one value that the node always has.
    pub constant: Option<f64>,
    pub trend: Trend,
}

/// The value lies in `slope * step + offset`.
#[derive(Clone, Copy, Debug)]
pub struct Trend {
    pub slope: f64,
    pub offset: Interval,
}

impl Bounds {
    pub const ANY: Bounds = Bounds::within(EVERYTHING, true, false);
    const CONDITION: Bounds = Bounds::within([0.0, 1.0], false, true);

    const fn within(range: Interval, may_be_nan: bool, is_whole: bool) -> Bounds {
        Bounds { range, may_be_nan, is_whole, constant: None, trend: Trend { slope: 0.0, offset: range } }
    }

    /// Any number in a range, or NaN.
    pub fn between(range: Interval) -> Bounds {
        Bounds::within(range, true, false)
    }

    fn exactly(value: f64) -> Bounds {
        let range = if value.is_nan() { EVERYTHING } else { [value, value] };
        Bounds { constant: Some(value), ..Bounds::within(range, value.is_nan(), value.floor() == value) }
    }

    /// The bounds of a node at the steps in `time`, given those of the nodes before it.
    pub fn of(graph: &Graph, node: &Node, known: &[Bounds], time: Interval) -> Bounds {
        let input = |position: usize| known[node.inputs[position].index()];
        if let Some(value) = graph.fold(node.op, |position| input(position).constant) {
            return Bounds::exactly(value);
        }
        match node.op {
            Op::Time => Bounds { trend: Trend { slope: 1.0, offset: [0.0; 2] }, ..Bounds::within(time, false, true) },
            Op::Unary(op) => input(0).unary(op),
            Op::Binary(op) => input(0).binary(op, input(1), time).rounded(),
            Op::Exact(op) => input(0).binary(op, input(1), time).exact(input(0).is_surely_exact(op, input(1), time)),
            Op::Function(kernel) => Bounds::within(kernel.range, true, false),
            Op::Draw { sampler, .. } => Bounds::within(sampler.range, true, false),
            Op::Choose => (2..node.inputs.len()).fold(input(1), |all, arm| all.either(input(arm), time)),
            Op::Table(table) => {
                let table = &graph.tables[table as usize];
                Bounds::within(table.range, table.has_nan, table.is_whole)
            }
            Op::Mapping(mapping) => match &graph.mappings[mapping as usize] {
                Mapping::Turns(turns) => match turns.reading {
                    Reading::Below(_) => Bounds::CONDITION,
                    Reading::Times([scale, _]) => Bounds::within([0.0, scale], false, false),
                },
                Mapping::Input(input) => {
                    input.greatest.map_or(Bounds::ANY, |most| Bounds::within([0.0, most], false, true))
                }
                Mapping::Field(_, field) => Bounds::within(field.range(), true, true),
                Mapping::Orders(orders) => Bounds::within([0.0, (orders.items() - 1) as f64], false, true),
                Mapping::Live(_, _, Asked::IsSupplied | Asked::Condition) => Bounds::CONDITION,
                Mapping::Live(..) | Mapping::Date(_) | Mapping::Letters(_) => Bounds::ANY,
            },
            Op::Cue(cue) => {
                let cue = &graph.cues[cue as usize];
                let is_slot = matches!(cue.field, Field::Slot(_));
                Bounds::within(cue.range, is_slot, !is_slot)
            }
            Op::Key { is_whole, .. } => Bounds::within([input(0).range[0], input(1).range[1]], false, is_whole),
            Op::Assert(_) | Op::Caution(_) => Bounds::exactly(0.0),
            Op::Require => input(0),
            Op::Variable { slot: ROUND, .. } => Bounds::within([0.0, (input(0).range[1] - 1.0).max(0.0)], false, true),
            // A loop carries the greatest value of its limit.
            Op::Loop(_) => Bounds::within([f64::NEG_INFINITY, input(0).range[1]], true, false),
            Op::Outcome(ROUND) => Bounds::within([0.0, input(0).range[1].max(0.0)], false, true),
            Op::Variable { .. } | Op::Outcome(_) | Op::Window(_) => Bounds::ANY,
            Op::Constant(_) | Op::Function2(_) | Op::Present(_) | Op::Lookup { .. } | Op::Recall { .. } => Bounds::ANY,
        }
    }

    /// The bounds of the same value when it is up to `interval - 1` steps old.
    pub fn held(self, interval: u64) -> Bounds {
        let age = scale([0.0, (interval - 1) as f64], -self.trend.slope);
        Bounds { trend: Trend { offset: add(self.trend.offset, age), ..self.trend }, ..self }
    }

    /// How far the value is ahead of the step.
    pub fn lead(&self, time: Interval) -> Interval {
        let by_range = add(self.range, scale(time, -1.0));
        let by_trend = self.trend.with_slope(1.0, time).offset;
        [by_range[0].max(by_trend[0]), by_range[1].min(by_trend[1])]
    }

    /// The constant `lag`, if the value is always `step - lag`.
    pub fn fixed_lag(&self) -> Option<f64> {
        let Trend { slope, offset: [low, high] } = self.trend;
        (slope == 1.0 && low == high && low.floor() == low && low.is_finite()).then_some(-low)
    }

    /// Whether the value is surely an integer within the exact limit.
    pub fn is_exact_integer(&self) -> bool {
        self.is_whole && !self.may_be_nan && size(self.range) <= EXACT_LIMIT
    }

    /// Whether an operation on two integers surely has an exact result.
    pub fn is_surely_exact(self, op: BinaryOp, other: Bounds, time: Interval) -> bool {
        let result = self.binary(op, other, time);
        result.is_whole && !result.may_be_nan && size(result.range) < EXACT_LIMIT
    }

    fn is_finite(&self) -> bool {
        size(self.range) < f64::INFINITY
    }

    fn unary(self, op: UnaryOp) -> Bounds {
        let [low, high] = self.range;
        let ends = [op.one(low), op.one(high)];
        let moved_by = |shift: Interval| {
            let trend =
                Trend { offset: add(self.trend.offset, if self.is_whole { [0.0; 2] } else { shift }), ..self.trend };
            Bounds { range: ends, is_whole: true, trend, ..self }
        };
        match op {
            UnaryOp::Negate => Bounds { range: [-high, -low], trend: self.trend.negated(), ..self },
            UnaryOp::Abs if low >= 0.0 => self,
            UnaryOp::Abs => Bounds::within([(-high).max(0.0), size(self.range)], self.may_be_nan, self.is_whole),
            UnaryOp::Sqrt => {
                Bounds::within([low.max(0.0).sqrt(), high.max(0.0).sqrt()], self.may_be_nan || low < 0.0, false)
            }
            UnaryOp::Floor => moved_by([-1.0, 0.0]),
            UnaryOp::Ceil => moved_by([0.0, 1.0]),
            UnaryOp::Round => moved_by([-0.5, 0.5]),
            UnaryOp::Sign => Bounds::within(ends, self.may_be_nan, true),
            UnaryOp::Whole => self.exact(self.is_exact_integer()),
        }
    }

    /// The bounds of an operation. The trend is that of the true result, before rounding.
    fn binary(self, op: BinaryOp, other: Bounds, time: Interval) -> Bounds {
        let (a, b) = (self.range, other.range);
        let either_nan = self.may_be_nan || other.may_be_nan;
        let both_whole = self.is_whole && other.is_whole;
        let may_be_nan = either_nan || !self.is_finite() || !other.is_finite();
        let may_divide_by_zero = b[0] <= 0.0 && 0.0 <= b[1];
        let following =
            |bounds: Bounds, trend: Option<Trend>| Bounds { trend: trend.unwrap_or(bounds.trend), ..bounds };
        let settled = |always: bool, never: bool| match () {
            () if always && !either_nan => Bounds::exactly(1.0),
            () if never => Bounds::exactly(0.0),
            () => Bounds::CONDITION,
        };
        match op {
            BinaryOp::Add => following(
                Bounds::within(corners(a, b, |a, b| a + b), may_be_nan, both_whole),
                Some(self.trend.plus(other.trend, time)),
            ),
            BinaryOp::Subtract => self.binary(BinaryOp::Add, other.unary(UnaryOp::Negate), time),
            BinaryOp::Multiply => following(
                Bounds::within(corners(a, b, |a, b| a * b), may_be_nan, both_whole),
                match (self.constant, other.constant) {
                    (_, Some(factor)) => self.trend.times(factor, time),
                    (Some(factor), _) => other.trend.times(factor, time),
                    _ => None,
                },
            ),
            BinaryOp::Divide if may_divide_by_zero => Bounds::ANY,
            BinaryOp::Divide => following(
                Bounds::within(corners(a, b, |a, b| a / b), may_be_nan, false),
                other.constant.and_then(|divisor| self.trend.times(1.0 / divisor, time)),
            ),
            BinaryOp::FloorDivide => self.binary(BinaryOp::Divide, other, time).rounded().unary(UnaryOp::Floor),
            BinaryOp::Remainder | BinaryOp::Modulo => {
                let reach = if both_whole && size(b) <= EXACT_LIMIT { (size(b) - 1.0).max(0.0) } else { size(b) };
                let range = match op {
                    BinaryOp::Remainder => [a[0].clamp(-reach, 0.0), a[1].clamp(0.0, reach)],
                    _ => [if b[0] < 0.0 { -reach } else { 0.0 }, if b[1] > 0.0 { reach } else { 0.0 }],
                };
                Bounds::within(range, may_be_nan || may_divide_by_zero, both_whole && other.is_finite())
            }
            BinaryOp::Power => Bounds::ANY,
            BinaryOp::Min | BinaryOp::Max => {
                let pick = if op == BinaryOp::Min { f64::min } else { f64::max };
                let slope = if self.trend.slope == 0.0 { other.trend.slope } else { self.trend.slope };
                let [x, y] = [self, other].map(|bounds| bounds.trend.with_slope(slope, time).offset);
                following(
                    Bounds::within([pick(a[0], b[0]), pick(a[1], b[1])], either_nan, both_whole),
                    Some(Trend { slope, offset: [pick(x[0], y[0]), pick(x[1], y[1])] }),
                )
            }
            BinaryOp::Less => settled(a[1] < b[0], a[0] >= b[1]),
            BinaryOp::LessOrEqual => settled(a[1] <= b[0], a[0] > b[1]),
            BinaryOp::Equal => settled(a[0] == b[1] && a[1] == b[0], a[1] < b[0] || b[1] < a[0]),
            BinaryOp::NotEqual => match self.binary(BinaryOp::Equal, other, time).constant {
                Some(equal) => Bounds::exactly(1.0 - equal),
                None => Bounds::CONDITION,
            },
        }
    }

    /// Allows for the rounding of a result. The range needs no allowance, as rounding keeps order.
    fn rounded(self) -> Bounds {
        if self.trend.slope == 0.0 {
            return self.level();
        }
        let is_exact = self.is_whole && size(self.range) < EXACT_LIMIT;
        let error = if is_exact { 0.0 } else { size(self.range) * f64::EPSILON + f64::MIN_POSITIVE };
        Bounds { trend: Trend { offset: add(self.trend.offset, [-error, error]), ..self.trend }, ..self }
    }

    /// The bounds after whatever is not an exact integer has become NaN.
    fn exact(self, never_fails: bool) -> Bounds {
        let range = self.range.map(|end| end.clamp(-EXACT_LIMIT, EXACT_LIMIT));
        let exact = Bounds { range, may_be_nan: !never_fails, is_whole: true, constant: None, ..self };
        if self.trend.slope == 0.0 { exact.level() } else { exact }
    }

    /// With no slope, the offset is a range too, and the tighter one where steps cancel, as in `$t - ($t - 5)`.
    fn level(self) -> Bounds {
        let [low, high] = self.range;
        let range = self.trend.offset.map(|end| end.max(low).min(high));
        Bounds { range, trend: Trend { slope: 0.0, offset: range }, ..self }
    }

    fn either(self, other: Bounds, time: Interval) -> Bounds {
        let slope = if self.trend.slope == 0.0 { other.trend.slope } else { self.trend.slope };
        let offset = hull(self.trend.with_slope(slope, time).offset, other.trend.with_slope(slope, time).offset);
        let (may_be_nan, is_whole) = (self.may_be_nan || other.may_be_nan, self.is_whole && other.is_whole);
        Bounds { trend: Trend { slope, offset }, ..Bounds::within(hull(self.range, other.range), may_be_nan, is_whole) }
    }
}

impl Trend {
    const UNKNOWN: Trend = Trend { slope: 0.0, offset: EVERYTHING };

    pub fn negated(self) -> Trend {
        Trend { slope: -self.slope, offset: [-self.offset[1], -self.offset[0]] }
    }

    pub fn plus(self, other: Trend, time: Interval) -> Trend {
        Trend::covering(add([self.slope; 2], [other.slope; 2]), add(self.offset, other.offset), time)
    }

    fn times(self, factor: f64, time: Interval) -> Option<Trend> {
        // A factor that is not whole may be a rounded reciprocal.
        let factor = outward([factor; 2], &[factor]);
        let product = |values| outward(corners(values, factor, |a, b| a * b), &[values[0], values[1], factor[0]]);
        (self.slope != 0.0).then(|| Trend::covering(product([self.slope; 2]), product(self.offset), time))
    }

    /// One trend that covers every slope in an interval.
    fn covering(slopes: Interval, offset: Interval, time: Interval) -> Trend {
        if size(slopes) == f64::INFINITY {
            return Trend::UNKNOWN;
        }
        Trend { slope: slopes[0], offset: add(offset, scale([0.0, time[1]], slopes[1] - slopes[0])) }
    }

    fn with_slope(self, slope: f64, time: Interval) -> Trend {
        let excess = if slope == self.slope { [0.0; 2] } else { add([self.slope; 2], [-slope; 2]) };
        Trend { slope, offset: add(self.offset, hull(scale(time, excess[0]), scale(time, excess[1]))) }
    }
}

fn size([low, high]: Interval) -> f64 {
    low.abs().max(high.abs())
}

fn hull(a: Interval, b: Interval) -> Interval {
    [a[0].min(b[0]), a[1].max(b[1])]
}

/// The range of an operation that is monotonic in each input.
fn corners(a: Interval, b: Interval, op: fn(f64, f64) -> f64) -> Interval {
    let values = [op(a[0], b[0]), op(a[0], b[1]), op(a[1], b[0]), op(a[1], b[1])];
    if values.iter().any(|value| value.is_nan()) {
        return EVERYTHING;
    }
    values.into_iter().fold([values[0]; 2], |range, value| hull(range, [value; 2]))
}

/// Widens a computed interval to hold the true one, unless it came from whole numbers and so is exact.
fn outward(interval: Interval, inputs: &[f64]) -> Interval {
    let is_whole = inputs.iter().all(|input| input.floor() == *input);
    let is_exact = |end: f64| is_whole && end.abs() < EXACT_LIMIT;
    let [low, high] = interval;
    [if is_exact(low) { low } else { low.next_down() }, if is_exact(high) { high } else { high.next_up() }]
}

fn add(a: Interval, b: Interval) -> Interval {
    match (a, b) {
        (sum, [0.0, 0.0]) | ([0.0, 0.0], sum) => sum,
        _ => outward(corners(a, b, |a, b| a + b), &[a[0], a[1], b[0], b[1]]),
    }
}

fn scale(interval: Interval, factor: f64) -> Interval {
    if factor == 0.0 || interval == [0.0; 2] {
        return [0.0; 2];
    }
    outward(corners(interval, [factor; 2], |a, b| a * b), &[interval[0], interval[1], factor])
}
