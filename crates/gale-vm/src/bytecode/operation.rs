//! The instructions that only compute: each pops its inputs and pushes one result.

use std::cell::RefCell;

use gale_graph::window::Window;
use gale_math::random::{Sampler, Stream};
use gale_math::{Binary, Cpu, Operand, Unary, map3};

use super::formula::Formula;
use super::switch::Switch;
use super::within::Within;
use gale_graph::arithmetic::{maximum, minimum};
use gale_graph::engine::Setting;
use gale_graph::mapping::Mapping;
use gale_graph::meter::Meter;
use gale_graph::table::Table;
use gale_graph::walk::{Players, Reading};
use gale_graph::{BinaryOp, Model, UnaryOp};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Operation {
    Unary(UnaryOp),
    Binary(BinaryOp),
    Exact(BinaryOp),
    Function(&'static Unary),
    Function2(&'static Binary),
    Fused(Fused),
    /// Its inputs must all vary.
    Formula {
        formula: u32,
        inputs: u8,
    },
    /// Chooses by whether its last input is in a range.
    Within(u32),
    Switch(u32),
    Table(u32),
    Mapping(u32),
    Draw(u32),
    /// One of the member's constants. Its inputs mean nothing.
    Key(u32),
    /// Its third input is the step, which keeps it from being taken for the same in every lane.
    Window(u32),
}

/// What operations refer to by number.
#[derive(Debug, Default)]
pub(crate) struct Tables {
    pub formulas: Vec<Formula>,
    pub ranges: Vec<Within>,
    pub switches: Vec<Switch>,
    pub constants: Vec<Table>,
    pub mappings: Vec<Mapping>,
    pub draws: Vec<(&'static Sampler, u64)>,
}

/// What an operation needs besides its inputs.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub cpu: Cpu,
    pub seed: u64,
    pub tables: &'a Tables,
    pub meter: &'a Meter,
    pub windows: &'a [RefCell<Window>],
    pub cues: &'a Cues<'a>,
}

/// What it takes to read a sequence.
pub(crate) struct Cues<'a> {
    pub model: &'a Model,
    pub setting: &'a Setting,
    pub players: &'a RefCell<Players>,
}

impl Cues<'_> {
    pub(crate) fn read(&self, cue: u32, inputs: &[f64]) -> Reading {
        self.players.borrow_mut().read(self.model, self.setting, cue, inputs)
    }
}

macro_rules! fused_operations {
    ($($(#[$doc:meta])* $op:ident $name:literal $function:expr;)*) => {
        /// An operation on three inputs, in one pass over memory. Each of its parts still rounds on its own.
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub(crate) enum Fused { $($(#[$doc])* $op),* }

        impl Fused {
            fn name(self) -> &'static str {
                match self { $(Self::$op => $name),* }
            }

            #[inline(always)]
            pub(crate) fn one(self, a: f64, b: f64, c: f64) -> f64 {
                match self { $(Self::$op => ($function)(a, b, c)),* }
            }

            fn block(self, cpu: Cpu, inputs: [Operand; 3], out: &mut [f64]) {
                match self { $(Self::$op => map3(cpu, inputs, out, $function)),* }
            }
        }
    };
}

fused_operations! {
    /// The `else` comes first, which keeps the stack shallow along a chain of `elif`s.
    Select "select" |otherwise, then, condition| if condition != 0.0 { then } else { otherwise };
    MultiplyAdd "multiply_add" |a, b, c| a * b + c;
    AddProduct "add_product" |a, b, c| a + b * c;
    DivideAdd "divide_add" |a, b, c| a / b + c;
    AddMultiply "add_multiply" |a, b, c| (a + b) * c;
    MultiplyDivide "multiply_divide" |a, b, c| a * b / c;
    MinMax "min_max" |a, b, c| maximum(minimum(a, b), c);
}

impl Operation {
    #[inline(always)]
    pub(crate) fn inputs(self) -> usize {
        match self {
            Operation::Unary(_) | Operation::Function(_) | Operation::Table(_) | Operation::Mapping(_) => 1,
            Operation::Binary(_)
            | Operation::Exact(_)
            | Operation::Function2(_)
            | Operation::Switch(_)
            | Operation::Key(_) => 2,
            Operation::Fused(_) | Operation::Within(_) | Operation::Window(_) => 3,
            Operation::Formula { inputs, .. } => inputs.into(),
            Operation::Draw(_) => 4,
        }
    }

    pub(crate) fn name(self, tables: &Tables) -> String {
        match self {
            Operation::Unary(op) => op.name().to_owned(),
            Operation::Binary(op) => op.name().to_owned(),
            Operation::Exact(op) => format!("exact_{}", op.name()),
            Operation::Function(kernel) => kernel.name.to_owned(),
            Operation::Function2(kernel) => kernel.name.to_owned(),
            Operation::Fused(op) => op.name().to_owned(),
            Operation::Formula { formula, .. } => format!("formula {}", tables.formulas[formula as usize]),
            Operation::Table(table) => {
                let Table { starts, values, .. } = &tables.constants[table as usize];
                format!("{} a table of {}", if starts.is_empty() { "index" } else { "search" }, values.len())
            }
            Operation::Within(range) => format!("select within {}", tables.ranges[range as usize]),
            Operation::Switch(switch) => format!("switch {}", tables.switches[switch as usize]),
            Operation::Window(_) => "window".to_owned(),
            Operation::Key(0) => "salt".to_owned(),
            Operation::Key(key) => format!("key {key}"),
            Operation::Mapping(mapping) => tables.mappings[mapping as usize].name(),
            Operation::Draw(draw) => format!("draw {}", tables.draws[draw as usize].0.name),
        }
    }

    /// Inputs beyond the operation's own are ignored.
    #[inline(always)]
    pub(crate) fn one(self, Context { cpu, seed, tables, windows, cues, .. }: Context, inputs: [f64; 4]) -> f64 {
        let [a, b, c, _] = inputs;
        match self {
            Operation::Unary(op) => op.one(a),
            Operation::Binary(op) => op.one(cpu, a, b),
            Operation::Exact(op) => op.exact(cpu, a, b),
            Operation::Function(kernel) => (kernel.one)(cpu, a),
            Operation::Function2(kernel) => (kernel.one)(cpu, a, b),
            Operation::Fused(op) => op.one(a, b, c),
            Operation::Formula { formula, .. } => tables.formulas[formula as usize].one([a, b, c]),
            Operation::Within(range) => tables.ranges[range as usize].one(a, b, c),
            Operation::Switch(switch) => tables.switches[switch as usize].one(a, b),
            Operation::Table(table) => tables.constants[table as usize].one(a),
            Operation::Mapping(mapping) => tables.mappings[mapping as usize].one(a),
            Operation::Key(key) => cues.setting.keys[key as usize],
            Operation::Window(window) => windows[window as usize].borrow_mut().one(a, b),
            Operation::Draw(draw) => {
                let (sampler, key) = tables.draws[draw as usize];
                (sampler.one)(cpu, Stream::new(seed, key), inputs)
            }
        }
    }

    /// At least one input must vary. An input comes with a number to add to its lanes, which only a formula heeds: that is
    /// how it reads the step with no pass to write that out.
    #[inline(always)]
    pub(crate) fn block<'a>(self, context: Context, shifted: impl Fn(usize) -> (Operand<'a>, f64), out: &mut [f64]) {
        let Context { cpu, seed, tables, windows, .. } = context;
        match self {
            Operation::Unary(op) => op.block(cpu, lanes(shifted(0).0), out),
            Operation::Binary(op) => op.block(cpu, shifted(0).0, shifted(1).0, out),
            Operation::Exact(op) => op.exact_block(cpu, shifted(0).0, shifted(1).0, out),
            Operation::Function(kernel) => (kernel.block)(cpu, lanes(shifted(0).0), out),
            Operation::Function2(kernel) => (kernel.block)(cpu, shifted(0).0, shifted(1).0, out),
            Operation::Fused(op) => op.block(cpu, [shifted(0).0, shifted(1).0, shifted(2).0], out),
            Operation::Formula { formula, inputs } => {
                let [(x, p), (y, q), (z, r)] = [shifted(0), shifted(1), shifted(usize::from(inputs) - 1)];
                tables.formulas[formula as usize].block(cpu, [lanes(x), lanes(y), lanes(z)], [p, q, r], out);
            }
            Operation::Within(range) => {
                tables.ranges[range as usize].block(cpu, [shifted(0).0, shifted(1).0, shifted(2).0], out)
            }
            Operation::Switch(switch) => tables.switches[switch as usize].block(cpu, shifted(0).0, shifted(1).0, out),
            Operation::Mapping(mapping) => tables.mappings[mapping as usize].block(cpu, lanes(shifted(0).0), out),
            Operation::Window(window) => windows[window as usize].borrow_mut().block(shifted(0).0, shifted(1).0, out),
            Operation::Key(_) => unreachable!("its inputs are constants"),
            Operation::Table(table) => tables.constants[table as usize].block(cpu, lanes(shifted(0).0), out),
            Operation::Draw(draw) => {
                let (sampler, key) = tables.draws[draw as usize];
                (sampler.block)(
                    cpu,
                    Stream::new(seed, key),
                    [shifted(0).0, shifted(1).0, shifted(2).0, shifted(3).0],
                    out,
                );
            }
        }
    }
}

#[inline(always)]
fn lanes(input: Operand<'_>) -> &[f64] {
    match input {
        Operand::Varying(values) => values,
        Operand::Uniform(_) => unreachable!("this input varies"),
    }
}
