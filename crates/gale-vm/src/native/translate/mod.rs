//! Walks a cycle's bytecode with a stack of Cranelift's values, and so writes one loop over its points.
//!
//! Short lags of the cycle's own results stay in registers. A local is stored once, before any code that loads it, so it
//! is simply the value that was stored.

mod arithmetic;
mod control;
mod values;

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, F64X2, I64};
use cranelift_codegen::ir::{AbiParam, BlockArg, Function, InstBuilder, MemFlagsData, Signature, Type, Value};
use cranelift_codegen::isa::TargetIsa;
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext, Variable};
use foldhash::HashMap;
use gale_graph::with_stack;

use super::frame::{Layout, Word, carried};
use super::{Source, calls};
use crate::bytecode::operation::Operation;
use crate::bytecode::{Instruction, TrackId};
use values::Number;

/// What must be at hand when the code runs.
#[derive(Default)]
pub(super) struct Needs {
    pub layout: Layout,
    /// The operations that it has the host compute, and the keys of its draws.
    pub operations: Vec<Operation>,
    pub keys: Vec<u64>,
    /// The constants whose addresses are in the code.
    tables: Vec<Box<[f64]>>,
}

struct Translator<'a> {
    builder: FunctionBuilder<'a>,
    source: &'a Source<'a>,
    isa: &'a dyn TargetIsa,
    needs: Needs,
    host: Value,
    frame: Value,
    /// The byte offset of the current point in each input and output, and its step.
    row: Value,
    time: Value,
    fuel: Variable,
    /// The cycle's own results, by track and lag. This step's have the lag 0.
    recent: HashMap<(TrackId, u32), Value>,
    locals: Vec<Option<Number>>,
    stack: Vec<Number>,
}

fn signature(isa: &dyn TargetIsa, parameters: impl IntoIterator<Item = Type>, result: Type) -> Signature {
    let mut signature = Signature::new(isa.default_call_conv());
    signature.params.extend(parameters.into_iter().map(AbiParam::new));
    signature.returns.push(AbiParam::new(result));
    signature
}

fn arguments(values: impl IntoIterator<Item = Value>) -> Vec<BlockArg> {
    values.into_iter().map(BlockArg::Value).collect()
}

/// Writes a function of the host, the frame, a number of points that is above 0, and the first step.
pub(super) fn translate(source: &Source, isa: &dyn TargetIsa, function: &mut Function) -> Needs {
    function.signature = signature(isa, [I64, I64, I64, F64], I64);
    let mut context = FunctionBuilderContext::new();
    let mut builder = FunctionBuilder::new(function, &mut context);
    let entry = builder.create_block();
    builder.append_block_params_for_function_params(entry);
    builder.switch_to_block(entry);
    let [host, frame, rows, step] = builder.block_params(entry).try_into().expect("it has four parameters");
    let (row, time, fuel) = (builder.ins().iconst(I64, 0), builder.ins().splat(F64X2, step), builder.declare_var(I64));
    let (needs, recent, stack, locals) =
        (Needs::default(), HashMap::default(), Vec::new(), vec![None; source.code.locals]);
    let mut translator =
        Translator { builder, source, isa, needs, host, frame, row, time, fuel, recent, locals, stack };
    translator.each_point(rows);
    translator.builder.seal_all_blocks();
    translator.builder.finalize(isa.frontend_config());
    translator.needs
}

impl Translator<'_> {
    fn each_point(&mut self, rows: Value) {
        let (end, full) = (self.builder.ins().ishl_imm_u(rows, 3), self.integer(calls::FULL_TANK as u64));
        self.builder.def_var(self.fuel, full);
        let lags =
            carried(self.source.code).into_iter().flat_map(|(track, depth)| (1..=depth).map(move |lag| (track, lag)));
        let lags: Vec<(TrackId, u32)> = lags.collect();
        let mut starts = vec![self.row, self.time];
        starts.extend(lags.iter().map(|&(track, lag)| self.word(F64X2, Word::Past { track, lag })));
        let (each, current) = self.enter_loop(&starts);
        (self.row, self.time) = (current[0], current[1]);
        self.recent.extend(lags.iter().copied().zip(current[2..].iter().copied()));

        self.translate(&self.source.code.main);

        let stride = self.constant(self.source.stride as f64).lanes;
        let (row, time) = (self.builder.ins().iadd_imm_u(self.row, 8), self.builder.ins().fadd(self.time, stride));
        let nexts = [row, time].into_iter().chain(lags.iter().map(|&(track, lag)| self.recent[&(track, lag - 1)]));
        let (nexts, done) = (arguments(nexts), self.builder.create_block());
        let goes_on = self.builder.ins().icmp(IntCC::UnsignedLessThan, row, end);
        self.builder.ins().brif(goes_on, each, &nexts, done, &[]);
        self.builder.switch_to_block(done);
        let fuel = self.builder.use_var(self.fuel);
        self.builder.ins().return_(&[fuel]);
    }

    fn translate(&mut self, instructions: &[Instruction]) {
        for &instruction in instructions {
            let pushed = match instruction {
                Instruction::Constant(value) => self.constant(value),
                Instruction::Time => self.time.into(),
                Instruction::Recall { track, lag } => match self.recent.get(&(track, lag)) {
                    Some(&value) => value.into(),
                    None => {
                        let address = self.at_row(Word::Input { track, lag });
                        self.load(address, 0).into()
                    }
                },
                Instruction::Lookup { track, sees_present } => self.look_up(track, sees_present).into(),
                Instruction::Load(local) => self.locals[local as usize].expect("a local is stored before it is loaded"),
                Instruction::Compute(operation) => {
                    let inputs = self.stack.split_off(self.stack.len() - operation.inputs());
                    self.compute(operation, &inputs)
                }
                Instruction::Cue { cue, inputs } => {
                    for input in self.stack.split_off(self.stack.len() - inputs as usize) {
                        self.call(calls::hand as *const (), &[], &[input.lanes]);
                    }
                    let cue = self.integer(cue.into());
                    self.call(calls::cue as *const (), &[cue], &[]).into()
                }
                Instruction::Choose(choice) => with_stack(|| self.choose(&self.source.code.choices[choice as usize])),
                Instruction::Write(track) => {
                    let (value, address) = (self.pop().lanes, self.at_row(Word::Output(track)));
                    let scalar = self.scalar(value);
                    self.builder.ins().store(MemFlagsData::trusted(), scalar, address, 0);
                    self.recent.insert((track, 0), value);
                    continue;
                }
                Instruction::Store(local) => {
                    self.locals[local as usize] = self.stack.pop();
                    continue;
                }
                Instruction::Repeat { repeat, .. } => {
                    with_stack(|| self.repeat(&self.source.code.repeats[repeat as usize]));
                    continue;
                }
            };
            self.stack.push(pushed);
        }
    }

    fn pop(&mut self) -> Number {
        self.stack.pop().expect("the stack has been verified")
    }

    /// Reads a word of the frame, as an integer or as a number.
    fn word(&mut self, kind: Type, word: Word) -> Value {
        let offset = self.needs.layout.offset(word);
        if kind == I64 {
            self.builder.ins().load(I64, MemFlagsData::trusted(), self.frame, offset)
        } else {
            self.load(self.frame, offset)
        }
    }

    fn at_row(&mut self, word: Word) -> Value {
        let start = self.word(I64, word);
        self.builder.ins().iadd(start, self.row)
    }

    /// The number at a position, which has been checked, of those at an address.
    fn item(&mut self, start: Value, position: Value) -> Value {
        let bytes = self.builder.ins().ishl_imm_u(position, 3);
        let address = self.builder.ins().iadd(start, bytes);
        self.load(address, 0)
    }

    fn look_up(&mut self, track: TrackId, sees_present: bool) -> Value {
        let (index, zero) = (self.pop().lanes, self.constant(0.0).lanes);
        let order = if sees_present { FloatCC::LessThanOrEqual } else { FloatCC::LessThan };
        let (is_begun, is_past) =
            (self.mask(FloatCC::LessThanOrEqual, zero, index), self.mask(order, index, self.time));
        let is_visible = self.builder.ins().band(is_begun, is_past);
        let is_visible = self.holds(is_visible);
        let visible = |this: &mut Self| {
            let index = this.scalar(index);
            let mut point = this.builder.ins().fcvt_to_sint_sat(I64, index);
            if let Some(stride @ 2..) = this.source.strides[track as usize] {
                point = this.builder.ins().udiv_imm_u(point, stride as i64);
            }
            let [first, length] = [Word::First(track), Word::Length(track)].map(|word| this.word(I64, word));
            // A point before the first wraps round to a huge position.
            let position = this.builder.ins().isub(point, first);
            let is_in_memory = this.builder.ins().icmp(IntCC::UnsignedLessThan, position, length);
            let from_memory = |this: &mut Self| {
                let start = this.word(I64, Word::Values(track));
                this.item(start, position)
            };
            this.mostly(is_in_memory, from_memory, |this| {
                let history = this.word(I64, Word::History(track));
                this.call(calls::past as *const (), &[history, point], &[])
            })
        };
        self.mostly(is_visible, visible, |this| this.word(F64X2, Word::Missing(track)))
    }

    /// Calls one of [`calls`] with the host, some integers and some numbers, for a number.
    fn call(&mut self, function: *const (), integers: &[Value], numbers: &[Value]) -> Value {
        let mut values = integers.to_vec();
        values.extend(numbers.iter().map(|&number| self.scalar(number)));
        let result = self.call_for(F64, function, &values);
        self.builder.ins().splat(F64X2, result)
    }

    fn call_for(&mut self, result: Type, function: *const (), values: &[Value]) -> Value {
        let values = [&[self.host], values].concat();
        let types = values.iter().map(|&value| self.builder.func.dfg.value_type(value));
        let signature = signature(self.isa, types, result);
        // A direct call could be out of range.
        let (signature, address) = (self.builder.import_signature(signature), self.address(function));
        let call = self.builder.ins().call_indirect(signature, address, &values);
        self.builder.inst_results(call)[0]
    }
}
