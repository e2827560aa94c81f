//! The instructions that only compute: each pops its inputs and pushes one result.

use gale_math::random::{Sampler, Stream};
use gale_math::{Binary, Cpu, Operand, Unary, map3};

use crate::graph::piecewise::Piecewise;
use crate::graph::{BinaryOp, UnaryOp};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Operation {
    Unary(UnaryOp),
    Binary(BinaryOp),
    Exact(BinaryOp),
    Function(&'static Unary),
    Function2(&'static Binary),
    Fused(Fused),
    Piecewise(u32),
    Draw(u32),
}

/// What operations refer to by number.
#[derive(Debug)]
pub(crate) struct Tables {
    pub pieces: Vec<Piecewise>,
    pub draws: Vec<(&'static Sampler, u64)>,
}

/// What an operation needs besides its inputs.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub cpu: Cpu,
    pub seed: u64,
    pub tables: &'a Tables,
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
}

impl Operation {
    pub(crate) fn inputs(self) -> usize {
        match self {
            Operation::Unary(_) | Operation::Function(_) | Operation::Piecewise(_) => 1,
            Operation::Binary(_) | Operation::Exact(_) | Operation::Function2(_) => 2,
            Operation::Fused(_) => 3,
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
            Operation::Piecewise(table) => format!("search {} pieces", tables.pieces[table as usize].starts.len()),
            Operation::Draw(draw) => format!("draw {}", tables.draws[draw as usize].0.name),
        }
    }

    /// Inputs beyond the operation's own are ignored.
    #[inline(always)]
    pub(crate) fn one(self, Context { cpu, seed, tables }: Context, inputs: [f64; 4]) -> f64 {
        let [a, b, c, _] = inputs;
        match self {
            Operation::Unary(op) => op.one(a),
            Operation::Binary(op) => op.one(cpu, a, b),
            Operation::Exact(op) => op.exact(cpu, a, b),
            Operation::Function(kernel) => (kernel.one)(cpu, a),
            Operation::Function2(kernel) => (kernel.one)(cpu, a, b),
            Operation::Fused(op) => op.one(a, b, c),
            Operation::Piecewise(table) => tables.pieces[table as usize].one(a),
            Operation::Draw(draw) => {
                let (sampler, key) = tables.draws[draw as usize];
                (sampler.one)(cpu, Stream::new(seed, key), inputs)
            }
        }
    }

    pub(crate) fn block(self, context: Context, inputs: [Operand; 4], out: &mut [f64]) {
        let Context { cpu, seed, tables } = context;
        let [a, b, c, _] = inputs;
        match (self, a) {
            (Operation::Unary(_) | Operation::Function(_) | Operation::Piecewise(_), Operand::Uniform(a)) => {
                out.fill(self.one(context, [a; 4]));
            }
            (Operation::Unary(op), Operand::Varying(a)) => op.block(cpu, a, out),
            (Operation::Function(kernel), Operand::Varying(a)) => (kernel.block)(cpu, a, out),
            (Operation::Piecewise(table), Operand::Varying(a)) => tables.pieces[table as usize].block(a, out),
            (Operation::Binary(op), _) => op.block(cpu, a, b, out),
            (Operation::Exact(op), _) => op.exact_block(cpu, a, b, out),
            (Operation::Function2(kernel), _) => (kernel.block)(cpu, a, b, out),
            (Operation::Fused(op), _) => op.block(cpu, [a, b, c], out),
            (Operation::Draw(draw), _) => {
                let (sampler, key) = tables.draws[draw as usize];
                (sampler.block)(cpu, Stream::new(seed, key), inputs, out);
            }
        }
    }
}
