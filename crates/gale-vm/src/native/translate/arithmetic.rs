//! The operations, each with the bits of its `one` form but for the sign and payload of a NaN.
//!
//! An operation that has awkward cases computes the usual one in line, and calls the interpreter's form for the rest.

use cranelift_codegen::ir::condcodes::FloatCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Value};
use gale_graph::arithmetic::EXACT_LIMIT;
use gale_graph::{BinaryOp, UnaryOp};
use gale_math::elementary::POW;

use super::Translator;
use super::values::Number;
use crate::bytecode::operation::{Fused, Operation};
use crate::native::calls;

/// Whether an operation is a few quick instructions.
pub(super) fn is_plain(operation: Operation) -> bool {
    match operation {
        Operation::Unary(op) => op != UnaryOp::Sqrt,
        Operation::Binary(op) => op.commutes() || op.is_comparison() || op == BinaryOp::Subtract,
        Operation::Fused(_) => true,
        _ => false,
    }
}

impl Translator<'_> {
    pub(super) fn compute(&mut self, operation: Operation, inputs: &[Number]) -> Number {
        let lanes: Vec<Value> = inputs.iter().map(|input| input.lanes).collect();
        match operation {
            Operation::Unary(op) => self.unary(op, lanes[0]).into(),
            Operation::Binary(op) => self.binary(op, inputs[0], inputs[1]),
            Operation::Exact(BinaryOp::Power)
            | Operation::Formula { .. }
            | Operation::Within(_)
            | Operation::Switch(_)
            | Operation::Mapping(_)
            | Operation::Key(_)
            | Operation::Window(_) => self.by_host(operation, &lanes).into(),
            Operation::Exact(op) => {
                let (result, limit) = (self.binary(op, inputs[0], inputs[1]).lanes, self.constant(EXACT_LIMIT).lanes);
                let size = self.builder.ins().fabs(result);
                let fits = self.mask(FloatCC::LessThan, size, limit);
                self.or_by_host(fits, result, operation, &lanes).into()
            }
            Operation::Function(kernel) => {
                let kernel = self.address(kernel);
                self.call(calls::function as *const (), &[kernel], &lanes).into()
            }
            Operation::Function2(kernel) => {
                let kernel = self.address(kernel);
                self.call(calls::function2 as *const (), &[kernel], &lanes).into()
            }
            Operation::Fused(Fused::Select) => self.select(inputs[2], inputs[1], inputs[0]),
            Operation::Fused(Fused::MultiplyAdd) => self.multiply_add(lanes[0], lanes[1], lanes[2]).into(),
            Operation::Fused(Fused::AddProduct) => self.multiply_add(lanes[1], lanes[2], lanes[0]).into(),
            // Only blocks have these.
            Operation::Fused(Fused::DivideAdd | Fused::AddMultiply | Fused::MultiplyDivide | Fused::MinMax) => {
                self.by_host(operation, &lanes).into()
            }
            Operation::Table(table) => match &self.source.tables.constants[table as usize] {
                table if table.starts.is_empty() => self.pick(&table.values, lanes[0]).into(),
                _ => self.by_host(operation, &lanes).into(),
            },
            Operation::Draw(draw) => {
                let (sampler, key) = self.source.tables.draws[draw as usize];
                let integers = [self.address(sampler), self.integer(self.needs.keys.len() as u64)];
                self.needs.keys.push(key);
                self.call(calls::draw as *const (), &integers, &lanes).into()
            }
        }
    }

    fn by_host(&mut self, operation: Operation, inputs: &[Value]) -> Value {
        let number = self.integer(self.needs.operations.len() as u64);
        self.needs.operations.push(operation);
        let inputs = [0, 1, 2].map(|position| inputs[position.min(inputs.len() - 1)]);
        self.call(calls::compute as *const (), &[number], &inputs)
    }

    /// `result` where a mask is set, as it mostly is.
    fn or_by_host(&mut self, is_right: Value, result: Value, operation: Operation, inputs: &[Value]) -> Value {
        let is_right = self.holds(is_right);
        self.mostly(is_right, |_| result, |this| this.by_host(operation, inputs))
    }

    /// It rounds twice.
    fn multiply_add(&mut self, a: Value, b: Value, added: Value) -> Value {
        let product = self.builder.ins().fmul(a, b);
        self.builder.ins().fadd(product, added)
    }

    fn pick(&mut self, values: &[f64], position: Value) -> Value {
        let table = self.needs.tables.push_mut(values.into()).as_ptr();
        let (table, last) = (self.address(table), self.integer(values.len() as u64 - 1));
        let position = self.scalar(position);
        let position = self.builder.ins().fcvt_to_sint_sat(I64, position);
        let position = self.builder.ins().umin(position, last);
        self.item(table, position)
    }

    fn comparison(&mut self, comparison: FloatCC, a: Value, b: Value) -> Number {
        let mask = self.mask(comparison, a, b);
        self.condition(mask)
    }

    fn unary(&mut self, op: UnaryOp, x: Value) -> Value {
        match op {
            UnaryOp::Negate => self.builder.ins().fneg(x),
            UnaryOp::Abs => self.builder.ins().fabs(x),
            UnaryOp::Sqrt => self.builder.ins().sqrt(x),
            UnaryOp::Floor => self.builder.ins().floor(x),
            UnaryOp::Ceil => self.builder.ins().ceil(x),
            UnaryOp::Round => {
                let (floor, half) = (self.builder.ins().floor(x), self.constant(0.5).lanes);
                let fraction = self.builder.ins().fsub(x, floor);
                let goes_up = self.comparison(FloatCC::LessThanOrEqual, half, fraction).lanes;
                self.builder.ins().fadd(floor, goes_up)
            }
            UnaryOp::Sign => {
                let zero = self.constant(0.0).lanes;
                let [above, below] =
                    [(zero, x), (x, zero)].map(|(a, b)| self.comparison(FloatCC::LessThan, a, b).lanes);
                let (sign, is_number) = (self.builder.ins().fsub(above, below), self.mask(FloatCC::Equal, x, x));
                self.or_by_host(is_number, sign, Operation::Unary(op), &[x])
            }
            UnaryOp::Whole => {
                let (size, floor) = (self.builder.ins().fabs(x), self.builder.ins().floor(x));
                let limit = self.constant(EXACT_LIMIT).lanes;
                let (fits, is_whole) =
                    (self.mask(FloatCC::LessThanOrEqual, size, limit), self.mask(FloatCC::Equal, floor, x));
                let is_exact = self.builder.ins().band(fits, is_whole);
                self.or_by_host(is_exact, x, Operation::Unary(op), &[x])
            }
        }
    }

    fn binary(&mut self, op: BinaryOp, left: Number, right: Number) -> Number {
        let (a, b) = (left.lanes, right.lanes);
        match op {
            BinaryOp::Add => self.builder.ins().fadd(a, b).into(),
            BinaryOp::Subtract => self.builder.ins().fsub(a, b).into(),
            BinaryOp::Multiply => self.builder.ins().fmul(a, b).into(),
            BinaryOp::Divide => self.builder.ins().fdiv(a, b).into(),
            BinaryOp::FloorDivide => {
                let quotient = self.builder.ins().fdiv(a, b);
                self.builder.ins().floor(quotient).into()
            }
            BinaryOp::Min | BinaryOp::Max => self.extreme(op, a, right).into(),
            BinaryOp::Equal => self.comparison(FloatCC::Equal, a, b),
            BinaryOp::NotEqual => self.comparison(FloatCC::NotEqual, a, b),
            BinaryOp::Less => self.comparison(FloatCC::LessThan, a, b),
            BinaryOp::LessOrEqual => self.comparison(FloatCC::LessThanOrEqual, a, b),
            BinaryOp::Remainder | BinaryOp::Modulo => self.remainder(op, a, right).into(),
            BinaryOp::Power => {
                let kernel = self.address(&POW);
                self.call(calls::function2 as *const (), &[kernel], &[a, b]).into()
            }
        }
    }

    /// Cranelift's own `fmin` and `fmax` take eight instructions to give one particular NaN.
    fn extreme(&mut self, op: BinaryOp, a: Value, other: Number) -> Value {
        let (b, is_min) = (other.lanes, op == BinaryOp::Min);
        // One instruction, which gives `y` for a tie or a NaN.
        let either = |this: &mut Self, x: Value, y: Value| {
            let wins = if is_min { this.mask(FloatCC::LessThan, x, y) } else { this.mask(FloatCC::LessThan, y, x) };
            this.builder.ins().bitselect(wins, x, y)
        };
        let result = match other.known {
            // Only the two zeros tie and differ. This limit loses any such tie.
            Some(limit) if !limit.is_nan() && (limit != 0.0 || limit.is_sign_positive() == is_min) => {
                return either(self, b, a);
            }
            Some(_) => either(self, a, b),
            None => {
                let (first, second) = (either(self, a, b), either(self, b, a));
                if is_min {
                    return self.builder.ins().bor(first, second);
                } else {
                    self.builder.ins().band(first, second)
                }
            }
        };
        let are_numbers = self.mask(FloatCC::Ordered, a, b);
        self.or_by_host(are_numbers, result, Operation::Binary(op), &[a, b])
    }

    /// A phase or a counter is mostly below twice its period, where the remainder is at most an exact subtraction.
    fn remainder(&mut self, op: BinaryOp, a: Value, divisor: Number) -> Value {
        let b = divisor.lanes;
        let (twice, reduced) = (self.builder.ins().fadd(b, b), self.builder.ins().fsub(a, b));
        let is_near = self.mask(FloatCC::LessThan, a, twice);
        // The sign bit of `a` clears that of the mask, which leaves out -0 too.
        let is_near = self.builder.ins().band_not(is_near, a);
        let is_near = self.holds(is_near);
        let near = |this: &mut Self| {
            let is_below = this.comparison(FloatCC::LessThan, a, b);
            this.select(is_below, a.into(), reduced.into()).lanes
        };
        self.mostly(is_near, near, |this| this.by_host(Operation::Binary(op), &[a, b]))
    }
}
