//! How numbers and conditions are held.
//!
//! A number fills both lanes of a vector. That costs no more than a scalar, and lets a comparison give a mask, so that
//! a choice needs no branch which could be mispredicted.

use cranelift_codegen::ir::condcodes::FloatCC;
use cranelift_codegen::ir::types::{F64, F64X2, I32, I64};
use cranelift_codegen::ir::{Endianness, InstBuilder, MemFlagsData, Value};

use super::Translator;

/// A value on the stack.
#[derive(Clone, Copy)]
pub(super) struct Number {
    pub lanes: Value,
    /// The mask of where it is not 0, if that is at hand sooner than the number itself.
    pub mask: Option<Value>,
    pub known: Option<f64>,
}

impl From<Value> for Number {
    fn from(lanes: Value) -> Number {
        Number { lanes, mask: None, known: None }
    }
}

impl Translator<'_> {
    pub(super) fn constant(&mut self, value: f64) -> Number {
        let constant = self.builder.func.dfg.constants.insert([value.to_le_bytes(); 2].as_flattened().into());
        Number { lanes: self.builder.ins().vconst(F64X2, constant), mask: None, known: Some(value) }
    }

    pub(super) fn integer(&mut self, value: u64) -> Value {
        self.builder.ins().iconst(I64, value as i64)
    }

    pub(super) fn address<T>(&mut self, pointer: *const T) -> Value {
        self.integer(pointer.expose_provenance() as u64)
    }

    pub(super) fn load(&mut self, address: Value, offset: i32) -> Value {
        let scalar = self.builder.ins().load(F64, MemFlagsData::trusted(), address, offset);
        self.builder.ins().splat(F64X2, scalar)
    }

    pub(super) fn scalar(&mut self, lanes: Value) -> Value {
        self.builder.ins().extractlane(lanes, 0)
    }

    /// All ones where a comparison holds, typed as numbers so that it can be combined with them.
    pub(super) fn mask(&mut self, comparison: FloatCC, a: Value, b: Value) -> Value {
        let mask = self.builder.ins().fcmp(comparison, a, b);
        self.builder.ins().bitcast(F64X2, MemFlagsData::new().with_endianness(Endianness::Little), mask)
    }

    pub(super) fn mask_of(&mut self, number: Number) -> Value {
        number.mask.unwrap_or_else(|| {
            let zero = self.constant(0.0).lanes;
            self.mask(FloatCC::NotEqual, number.lanes, zero)
        })
    }

    /// 1 where a mask is set, and otherwise 0. Cranelift drops whichever of the two forms nothing uses.
    pub(super) fn condition(&mut self, mask: Value) -> Number {
        let one = self.constant(1.0).lanes;
        Number { lanes: self.builder.ins().band(mask, one), mask: Some(mask), known: None }
    }

    /// The sign bit of a mask, as an integer to branch on.
    pub(super) fn holds(&mut self, mask: Value) -> Value {
        let flags = MemFlagsData::new().with_endianness(Endianness::Little);
        let mask = self.builder.ins().bitcast(cranelift_codegen::ir::types::I64X2, flags, mask);
        self.builder.ins().vhigh_bits(I32, mask)
    }

    pub(super) fn select(&mut self, condition: Number, then: Number, otherwise: Number) -> Number {
        let mask = self.mask_of(condition);
        let is = |number: Number, value: f64| number.known.map(f64::to_bits) == Some(value.to_bits());
        let lanes = match () {
            () if is(otherwise, 0.0) => self.builder.ins().band(mask, then.lanes),
            () if is(then, 0.0) => self.builder.ins().band_not(otherwise.lanes, mask),
            () => self.builder.ins().bitselect(mask, then.lanes, otherwise.lanes),
        };
        // These two are `and` and `or`, whose result is mostly the condition of another choice.
        let mask = match () {
            () if is(otherwise, 0.0) => Some(self.mask_of(then)).map(|then| self.builder.ins().band(mask, then)),
            () if is(then, 1.0) => {
                Some(self.mask_of(otherwise)).map(|otherwise| self.builder.ins().bor(mask, otherwise))
            }
            () => None,
        };
        Number { lanes, mask, known: None }
    }
}
