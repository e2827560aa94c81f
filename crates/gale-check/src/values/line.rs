//! Reads a term as exact fractions: a constant, or a straight line in the step.
//!
//! This is worked out from the nodes when something asks, so a program that needs no exact edge pays nothing.

use foldhash::HashMap;
use gale_graph::{BinaryOp, NodeId, Op, UnaryOp, with_stack};
use num_traits::{Pow, Zero};

use super::term::{Builder, Nodes, Note, Term};
use crate::fraction::{Fraction, bits, of_double, whole};
use crate::limits;

/// `slope * step + offset`
#[derive(Clone, Default)]
pub(crate) struct Line {
    pub slope: Fraction,
    pub offset: Fraction,
    /// The step of the clock that it runs on, unless that is the step itself.
    clock: Option<NodeId>,
}

impl Line {
    fn level(offset: Fraction) -> Line {
        Line { offset, ..Line::default() }
    }

    /// A multiple of what `$t` is somewhere.
    pub(crate) fn rising(slope: Fraction, step: Term) -> Line {
        Line {
            slope,
            clock: Some(step.id).filter(|&id| step.builder.nodes().graph[id].op != Op::Time),
            ..Line::default()
        }
    }

    pub(crate) fn step<'a>(&self, builder: &'a Builder) -> Term<'a> {
        self.clock.map_or_else(|| builder.time(), |clock| builder.term(clock))
    }

    /// Lines on two clocks add up to no line.
    fn plus(self, other: Line) -> Option<Line> {
        let clock = if self.is_level() { other.clock } else { self.clock };
        (other.is_level() || other.clock == clock).then(|| Line {
            slope: self.slope + other.slope,
            offset: self.offset + other.offset,
            clock,
        })
    }

    pub(crate) fn is_level(&self) -> bool {
        self.slope.is_zero()
    }

    pub(crate) fn times(&self, factor: &Fraction) -> Line {
        Line { slope: &self.slope * factor, offset: &self.offset * factor, clock: self.clock }
    }

    fn bits(&self) -> u64 {
        bits(&self.slope).max(bits(&self.offset))
    }
}

/// The lines found so far.
#[derive(Default)]
pub(crate) struct Lines {
    found: HashMap<NodeId, Option<Line>>,
    /// The sum of the squares of their sizes in words, which is what they have cost.
    work: u64,
}

impl Lines {
    pub(crate) fn line(&mut self, term: Term) -> Option<Line> {
        self.of(&term.builder.nodes(), term.id)
    }

    /// As [`line`](Self::line), for a warning. Those may use only a little of the work, as edges need the rest.
    pub(crate) fn line_to_check(&mut self, term: Term) -> Option<Line> {
        (self.work < limits::FRACTION_WORK / 30).then(|| self.line(term))?
    }

    /// The exact value of a finite constant.
    pub(crate) fn constant(&mut self, term: Term) -> Option<Fraction> {
        term.known.filter(|known| known.is_finite())?;
        self.line(term).map(|line| line.offset)
    }

    /// Whether a term is a line that rises or falls.
    pub(crate) fn follows_step(&mut self, term: Term) -> bool {
        term.known.is_none() && self.line_to_check(term).is_some_and(|line| !line.is_level())
    }

    fn of(&mut self, nodes: &Nodes, id: NodeId) -> Option<Line> {
        if let Some(line) = self.found.get(&id) {
            return line.clone();
        }
        let exact = (self.work < limits::FRACTION_WORK).then(|| with_stack(|| self.work_out(nodes, id))).flatten();
        let exact = exact.filter(|line| line.bits() <= limits::FRACTION_BITS);
        // Any other constant, such as a root, is taken to be its decimal digits.
        let line = exact.or_else(|| of_double(nodes.knowns[id.index()]?).map(Line::level));
        self.work += line.as_ref().map_or(0, |line| (1 + line.bits() / 64).pow(2));
        self.found.insert(id, line.clone());
        line
    }

    fn work_out(&mut self, nodes: &Nodes, id: NodeId) -> Option<Line> {
        use BinaryOp::{Add, Divide, Max, Min, Multiply, Power, Subtract};
        match nodes.notes.get(&id) {
            Some(Note::Exactly(exact)) => return Some(Line::level(exact.clone())),
            Some(Note::Step) => return Some(Line { slope: whole(1), clock: Some(id), ..Line::default() }),
            Some(&Note::Names(named)) => return self.of(nodes, named),
            _ => {}
        }
        let (node, known) = (&nodes.graph[id], |id: NodeId| nodes.knowns[id.index()]);
        let mut input = |position: usize| self.of(nodes, node.inputs[position]);
        match node.op {
            Op::Time => Some(Line { slope: whole(1), ..Line::default() }),
            Op::Choose => input(1 + known(node.inputs[0])? as usize),
            Op::Unary(UnaryOp::Negate) => Some(input(0)?.times(&-whole(1))),
            Op::Unary(UnaryOp::Abs) => Some(input(0)?.times(&of_double(known(node.inputs[0])?.signum())?)),
            Op::Binary(Min | Max) => input(usize::from(Some(known(id)?) != known(node.inputs[0]))),
            Op::Binary(op @ (Add | Subtract | Multiply | Divide | Power)) => match (op, input(1)?, input(0)?) {
                (Add, b, a) => a.plus(b),
                (Subtract, b, a) => a.plus(Line { slope: -b.slope, offset: -b.offset, ..b }),
                (Multiply, b, a) if b.is_level() => Some(a.times(&b.offset)),
                (Multiply, b, a) if a.is_level() => Some(b.times(&a.offset)),
                (Divide, b, a) if b.is_level() && !b.offset.is_zero() => Some(a.times(&b.offset.recip())),
                (Power, _, a) if a.is_level() && !a.offset.is_zero() => {
                    let fits = |power: &f64| {
                        power.fract() == 0.0 && power.abs() * a.bits() as f64 <= limits::FRACTION_BITS as f64
                    };
                    Some(Line::level(Pow::pow(&a.offset, known(node.inputs[1]).filter(fits)? as i32)))
                }
                _ => None,
            },
            _ => None,
        }
    }
}
