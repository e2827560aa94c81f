//! Branches and loops.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64X2, I32, I64};
use cranelift_codegen::ir::{Block, InstBuilder, JumpTableData, Value};
use gale_graph::loops::{ROUND, STUCK};

use super::arithmetic::is_plain;
use super::values::Number;
use super::{Translator, arguments};
use crate::bytecode::{Instruction, Repeat};
use crate::native::calls;

/// Two arms with no more instructions than this are both computed.
const SHORT_ARMS: usize = 24;

impl Translator<'_> {
    /// Jumps to a new block, whose parameters start with these values.
    pub(super) fn enter_loop(&mut self, starts: &[Value]) -> (Block, Vec<Value>) {
        let block = self.builder.create_block();
        let types: Vec<_> = starts.iter().map(|&start| self.builder.func.dfg.value_type(start)).collect();
        let parameters = types.into_iter().map(|kind| self.builder.append_block_param(block, kind)).collect();
        self.builder.ins().jump(block, &arguments(starts.iter().copied()));
        self.builder.switch_to_block(block);
        (block, parameters)
    }

    /// Fills each of some blocks, and goes on with the number that the one which ran gave.
    fn join(&mut self, blocks: &[Block], mut fill: impl FnMut(&mut Self, usize) -> Value) -> Value {
        let after = self.builder.create_block();
        for (position, &block) in blocks.iter().enumerate() {
            self.builder.switch_to_block(block);
            let value = fill(self, position);
            self.builder.ins().jump(after, &arguments([value]));
        }
        let result = self.builder.append_block_param(after, F64X2);
        self.builder.switch_to_block(after);
        result
    }

    /// A branch whose second arm is rare. The processor predicts it, so the test adds nothing to a step's latency.
    pub(super) fn mostly(
        &mut self,
        holds: Value,
        mut usual: impl FnMut(&mut Self) -> Value,
        mut rare: impl FnMut(&mut Self) -> Value,
    ) -> Value {
        let blocks = [(); 2].map(|()| self.builder.create_block());
        self.builder.set_cold_block(blocks[1]);
        self.builder.ins().brif(holds, blocks[0], &[], blocks[1], &[]);
        self.join(&blocks, |this, arm| if arm == 0 { usual(this) } else { rare(this) })
    }

    pub(super) fn choose(&mut self, arms: &[Vec<Instruction>]) -> Number {
        let selector = self.pop();
        let arm = |this: &mut Self, position: usize| {
            this.translate(&arms[position]);
            this.pop()
        };
        let is_cheap = |instruction: &Instruction| match instruction {
            Instruction::Compute(operation) => is_plain(*operation),
            Instruction::Lookup { .. }
            | Instruction::Cue { .. }
            | Instruction::Choose(_)
            | Instruction::Repeat { .. } => false,
            _ => true,
        };
        if arms.len() == 2 && arms[0].len() + arms[1].len() <= SHORT_ARMS && arms.iter().flatten().all(is_cheap) {
            let (otherwise, then) = (arm(self, 0), arm(self, 1));
            return self.select(selector, then, otherwise);
        }
        let blocks: Vec<Block> = arms.iter().map(|_| self.builder.create_block()).collect();
        if let [otherwise, then] = blocks[..] {
            let mask = self.mask_of(selector);
            let holds = self.holds(mask);
            self.builder.ins().brif(holds, then, &[], otherwise, &[]);
        } else {
            let position = self.scalar(selector.lanes);
            let position = self.builder.ins().fcvt_to_sint_sat(I32, position);
            let jumps: Vec<_> = blocks.iter().map(|&block| self.builder.func.dfg.block_call(block, &[])).collect();
            let table = self.builder.create_jump_table(JumpTableData::new(jumps[0], &jumps));
            self.builder.ins().br_table(position, table);
        }
        self.join(&blocks, |this, position| arm(this, position).lanes).into()
    }

    pub(super) fn repeat(&mut self, repeat: &Repeat) {
        let variables = repeat.variables().len();
        let mut starts = vec![self.constant(0.0).lanes];
        starts.extend(self.stack.drain(self.stack.len() - variables..).map(|start| start.lanes));
        let limit = self.pop().lanes;
        self.translate(&repeat.captures);

        let (each, current) = self.enter_loop(&starts);
        for (local, &value) in [repeat.slot(ROUND)].into_iter().chain(repeat.variables()).zip(&current) {
            self.locals[local as usize] = Some(value.into());
        }
        self.translate(&repeat.test);
        let test = self.pop();
        self.locals[repeat.slot(STUCK) as usize] = Some(test);
        let (passes, has_rounds) = (self.mask_of(test), self.mask(FloatCC::LessThan, current[0], limit));
        let goes_on = self.builder.ins().band(passes, has_rounds);
        let (goes_on, [paying, after]) = (self.holds(goes_on), [(); 2].map(|()| self.builder.create_block()));
        self.builder.ins().brif(goes_on, paying, &[], after, &[]);

        self.builder.switch_to_block(paying);
        self.pay(repeat.size, after);
        self.translate(&repeat.body);
        let one = self.constant(1.0).lanes;
        let mut nexts = vec![self.builder.ins().fadd(current[0], one)];
        nexts.extend(self.stack.drain(self.stack.len() - variables..).map(|next| next.lanes));
        self.builder.ins().jump(each, &arguments(nexts));
        self.builder.switch_to_block(after);
    }

    /// Counts some operations, and leaves for `stopped` if the budget is spent or the run is cancelled.
    fn pay(&mut self, operations: usize, stopped: Block) {
        let [empty, paid] = [(); 2].map(|()| self.builder.create_block());
        let fuel = self.builder.use_var(self.fuel);
        let fuel = self.builder.ins().iadd_imm_s(fuel, -(operations as i64));
        self.builder.def_var(self.fuel, fuel);
        let has_fuel = self.builder.ins().icmp_imm_s(IntCC::SignedGreaterThan, fuel, 0);
        self.builder.ins().brif(has_fuel, paid, &[], empty, &[]);

        self.builder.set_cold_block(empty);
        self.builder.switch_to_block(empty);
        let fuel = self.call_for(I64, calls::refuel as *const (), &[fuel]);
        self.builder.def_var(self.fuel, fuel);
        self.builder.ins().brif(fuel, paid, &[], stopped, &[]);
        self.builder.switch_to_block(paid);
    }
}
