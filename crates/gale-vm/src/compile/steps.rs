//! Prepares the bytecode of a cycle to run one step at a time.
//!
//! The depth of the stack is known at every instruction, so only its top moves at run time. Everything else (the rest
//! of the stack, locals, constants, inputs, the cycle's own recent values) has a column in one flat memory, with a row
//! for each step. An operand is then an offset from the current row, and a push merges into the instruction that uses it.

use foldhash::{HashMap, HashMapExt, HashSet};
use gale_graph::loops::{ROUND, STUCK};
use gale_graph::{BinaryOp, Bits, UnaryOp, with_stack};
use gale_math::Unary;

use super::schedule::Group;
use crate::bytecode::operation::{Fused, Operation};
use crate::bytecode::{Code, Instruction, LONG_LAG, Repeat, TrackId};

/// Where an operand is for the first step of a tile.
pub(crate) type Address = u32;

/// The rows above a tile's first step, for short lags.
pub(crate) const MARGIN: usize = LONG_LAG as usize;

#[derive(Debug)]
pub(crate) struct Steps {
    pub memory: Memory,
    pub list: Vec<Step>,
    /// The operations that have no step of their own, with their inputs.
    pub operations: Vec<(Operation, [Address; 4])>,
    /// The same for cues.
    pub cues: Vec<(u32, Vec<Address>)>,
    /// The start of each arm of each `Switch`.
    pub switches: Vec<Vec<u32>>,
}

/// An instruction on the top of the stack, `top`, and on operands in memory.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Step {
    Load(Address),
    Store(Address),
    Add(Address),
    Subtract(Address),
    SubtractFrom(Address),
    Multiply(Address),
    Divide(Address),
    LoadProduct(Address, Address),
    AddProduct(Address, Address),
    MultiplyAdd(Address, Address),
    /// `top` is the left input of these comparisons.
    Below(Address),
    Above(Address),
    AtMost(Address),
    AtLeast(Address),
    Unary(UnaryOp),
    /// `top` is the left input.
    Binary(BinaryOp, Address),
    /// `top` is the right input.
    Reversed(BinaryOp, Address),
    Function(&'static Unary),
    /// `top` is the condition.
    Select {
        otherwise: Address,
        then: Address,
    },
    Compute(u32),
    Cue(u32),
    /// `top` is the index. `own` is the track's column, if this cycle writes it.
    Lookup {
        track: TrackId,
        sees_present: bool,
        own: Option<Address>,
    },
    Jump(u32),
    JumpIfTrue(u32),
    /// Leaves a loop unless `top` holds and the round is below the limit.
    Test {
        round: Address,
        limit: Address,
        end: u32,
    },
    /// Counts a round, and goes back to the loop's start.
    Again {
        round: Address,
        start: u32,
    },
    Switch(u32),
}

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Column {
    Constant(Bits),
    Time,
    Input { track: TrackId, lag: u32 },
    Output(TrackId),
    Local(u32),
    Stack(usize),
}

#[derive(Debug)]
pub(crate) struct Memory {
    /// How many steps run between loading the inputs and writing out the results.
    pub tile: usize,
    pub columns: Vec<(Column, Address)>,
    addresses: HashMap<Column, Address>,
}

impl Memory {
    pub(crate) fn size(&self) -> usize {
        self.columns.len() * (MARGIN + self.tile)
    }

    fn column(&mut self, column: Column) -> Address {
        let next = (self.size() + MARGIN) as Address;
        *self.addresses.entry(column).or_insert_with(|| {
            self.columns.push((column, next));
            next
        })
    }

    fn output(&self, track: TrackId) -> Option<Address> {
        self.addresses.get(&Column::Output(track)).copied()
    }

    /// The column that a step writes last.
    pub(crate) fn last_output(&self) -> Address {
        let outputs = self.columns.iter().take_while(|(column, _)| matches!(column, Column::Output(_)));
        outputs.last().map_or(MARGIN as Address, |&(_, address)| address)
    }

    /// The address of what an instruction pushes, if it only pushes.
    fn leaf(&mut self, instruction: Instruction) -> Option<Address> {
        Some(match instruction {
            Instruction::Constant(value) => self.column(Column::Constant(Bits::of(value))),
            Instruction::Time => self.column(Column::Time),
            Instruction::Load(local) => self.column(Column::Local(local)),
            Instruction::Recall { track, lag } => match self.output(track) {
                Some(own) if u64::from(lag) < LONG_LAG => own - lag,
                _ => self.column(Column::Input { track, lag }),
            },
            _ => return None,
        })
    }
}

impl Steps {
    pub(super) fn new(code: &Code, group: &Group) -> Steps {
        // The whole memory should stay in the first-level cache.
        let tile = (2048 / group.nodes.len().max(1)).clamp(16, 256);
        let mut memory = Memory { tile, columns: Vec::new(), addresses: HashMap::new() };
        group.writes.iter().for_each(|&(_, track)| _ = memory.column(Column::Output(track)));
        // Each step starts with the last value that the step before wrote still on top.
        let also_on_top = Some(memory.last_output() - 1);
        let steps = Steps { memory, list: Vec::new(), operations: Vec::new(), cues: Vec::new(), switches: Vec::new() };
        let mut translator = Translator { code, steps, stack: Vec::new(), also_on_top };
        translator.translate(&code.main);
        translator.steps
    }
}

/// Where a value on the stack is. At most one is in `top`.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Top,
    At(Address),
}

struct Translator<'a> {
    code: &'a Code,
    steps: Steps,
    stack: Vec<Place>,
    /// An address whose value `top` is known to hold.
    also_on_top: Option<Address>,
}

impl Translator<'_> {
    fn translate(&mut self, instructions: &[Instruction]) {
        for &instruction in instructions {
            match instruction {
                Instruction::Constant(_) | Instruction::Time | Instruction::Recall { .. } | Instruction::Load(_) => {
                    self.stack.extend(self.steps.memory.leaf(instruction).map(Place::At));
                }
                Instruction::Write(track) => self.store(Column::Output(track)),
                Instruction::Store(local) => self.store(Column::Local(local)),
                Instruction::Lookup { track, sees_present } => {
                    self.pop_to_top();
                    self.produce(Step::Lookup { track, sees_present, own: self.steps.memory.output(track) });
                }
                Instruction::Compute(operation) => self.compute(operation),
                Instruction::Cue { cue, inputs } => {
                    self.spill();
                    let mut addresses: Vec<Address> = (0..inputs).flat_map(|_| self.pop_addresses::<1>(1)).collect();
                    addresses.reverse();
                    self.steps.cues.push((cue, addresses));
                    self.produce(Step::Cue(self.steps.cues.len() as u32 - 1));
                }
                Instruction::Choose(choice) => with_stack(|| self.choose(choice)),
                Instruction::Repeat { repeat, .. } => with_stack(|| self.repeat(&self.code.repeats[repeat as usize])),
            }
        }
    }

    fn produce(&mut self, step: Step) {
        self.steps.list.push(step);
        self.stack.push(Place::Top);
        self.also_on_top = None;
    }

    fn store(&mut self, column: Column) {
        self.pop_to_top();
        self.save_top(column);
    }

    fn save_top(&mut self, column: Column) -> Address {
        let address = self.steps.memory.column(column);
        self.steps.list.push(Step::Store(address));
        self.also_on_top = Some(address);
        address
    }

    /// Frees `top`, by moving the value in it to memory.
    fn spill(&mut self) {
        if let Some(depth) = self.stack.iter().rposition(|&place| place == Place::Top) {
            self.stack[depth] = Place::At(self.save_top(Column::Stack(depth)));
        }
    }

    fn pop_to_top(&mut self) {
        let [] = self.pop_with_top_at(0);
    }

    /// Pops `N + 1` values. The one at `position` among them goes to `top`, and the addresses of the rest are returned.
    fn pop_with_top_at<const N: usize>(&mut self, position: usize) -> [Address; N] {
        let base = self.stack.len() - (N + 1);
        if self.stack[base + position] != Place::Top {
            self.spill();
        }
        if let Place::At(address) = self.stack.remove(base + position)
            && self.also_on_top.replace(address) != Some(address)
        {
            self.steps.list.push(Step::Load(address));
        }
        self.pop_addresses(N)
    }

    /// Pops values that are all in memory.
    fn pop_addresses<const N: usize>(&mut self, count: usize) -> [Address; N] {
        let mut addresses = [0; N];
        for (address, place) in addresses.iter_mut().zip(self.stack.drain(self.stack.len() - count..)) {
            let Place::At(at) = place else { unreachable!("the top has been spilled") };
            *address = at;
        }
        addresses
    }

    /// Which of the last `count` values is in `top` already.
    fn position_on_top(&self, count: usize) -> Option<usize> {
        let inputs = &self.stack[self.stack.len() - count..];
        let is_cached = |&place: &Place| Some(place) == self.also_on_top.map(Place::At);
        inputs.iter().position(|&place| place == Place::Top).or_else(|| inputs.iter().position(is_cached))
    }

    fn compute(&mut self, operation: Operation) {
        let step = match operation {
            Operation::Unary(op) => {
                self.pop_to_top();
                Step::Unary(op)
            }
            Operation::Function(kernel) => {
                self.pop_to_top();
                Step::Function(kernel)
            }
            Operation::Binary(op) => self.binary(op),
            Operation::Fused(Fused::Select) => {
                let [otherwise, then] = self.pop_with_top_at(2);
                Step::Select { otherwise, then }
            }
            Operation::Fused(Fused::MultiplyAdd) => self.multiply_add(2),
            Operation::Fused(Fused::AddProduct) => self.multiply_add(0),
            _ => {
                self.spill();
                let inputs = self.pop_addresses(operation.inputs());
                self.steps.operations.push((operation, inputs));
                Step::Compute(self.steps.operations.len() as u32 - 1)
            }
        };
        self.produce(step);
    }

    fn binary(&mut self, op: BinaryOp) -> Step {
        let on_top = self.position_on_top(2);
        if on_top.is_none() && op == BinaryOp::Multiply {
            self.spill();
            let [a, b] = self.pop_addresses(2);
            return Step::LoadProduct(a, b);
        }
        let [other] = self.pop_with_top_at(on_top.unwrap_or(0));
        match (op, on_top == Some(1) && !op.commutes()) {
            (BinaryOp::Add, _) => Step::Add(other),
            (BinaryOp::Multiply, _) => Step::Multiply(other),
            (BinaryOp::Subtract, false) => Step::Subtract(other),
            (BinaryOp::Subtract, true) => Step::SubtractFrom(other),
            (BinaryOp::Divide, false) => Step::Divide(other),
            (BinaryOp::Less, false) => Step::Below(other),
            (BinaryOp::Less, true) => Step::Above(other),
            (BinaryOp::LessOrEqual, false) => Step::AtMost(other),
            (BinaryOp::LessOrEqual, true) => Step::AtLeast(other),
            (_, false) => Step::Binary(op, other),
            (_, true) => Step::Reversed(op, other),
        }
    }

    /// A product and a sum, where `addend` is the position of the input that is not a factor.
    fn multiply_add(&mut self, addend: usize) -> Step {
        let on_top = self.position_on_top(3).unwrap_or(addend);
        match self.pop_with_top_at(on_top) {
            [a, b] if on_top == addend => Step::AddProduct(a, b),
            [added, factor] if addend == 0 => Step::MultiplyAdd(factor, added),
            [factor, added] => Step::MultiplyAdd(factor, added),
        }
    }

    fn repeat(&mut self, repeat: &Repeat) {
        repeat.variables().rev().chain([repeat.limit]).for_each(|local| self.store(Column::Local(local)));
        self.translate(&[Instruction::Constant(0.0), Instruction::Store(repeat.slot(ROUND))]);
        self.translate(&repeat.captures);
        let [round, limit] =
            [repeat.slot(ROUND), repeat.limit].map(|local| self.steps.memory.column(Column::Local(local)));
        let start = self.steps.list.len() as u32;
        self.also_on_top = None;
        self.translate(&repeat.test);
        self.store(Column::Local(repeat.slot(STUCK)));
        let test = self.steps.list.len();
        self.steps.list.push(Step::Jump(0));
        self.translate(&repeat.body);
        // A next value that is only the address of a variable must be copied before that variable changes.
        let variables: HashSet<Address> =
            repeat.variables().map(|local| self.steps.memory.column(Column::Local(local))).collect();
        for depth in self.stack.len() - variables.len()..self.stack.len() {
            if matches!(self.stack[depth], Place::At(address) if variables.contains(&address)) {
                self.stack.push(self.stack[depth]);
                self.pop_to_top();
                self.stack[depth] = Place::At(self.save_top(Column::Stack(depth)));
            }
        }
        repeat.variables().rev().for_each(|local| self.store(Column::Local(local)));
        self.steps.list.push(Step::Again { round, start });
        self.steps.list[test] = Step::Test { round, limit, end: self.steps.list.len() as u32 };
        self.also_on_top = None;
    }

    fn choose(&mut self, choice: u32) {
        let arms = &self.code.choices[choice as usize];
        self.pop_to_top();
        let branch = self.steps.list.len();
        self.steps.list.push(Step::Jump(0));
        let (mut starts, mut exits) = (Vec::new(), Vec::new());
        for arm in arms {
            if !starts.is_empty() {
                exits.push(self.steps.list.len());
                self.steps.list.push(Step::Jump(0));
            }
            starts.push(self.steps.list.len() as u32);
            self.also_on_top = None;
            self.translate(arm);
            self.pop_to_top();
        }
        let end = Step::Jump(self.steps.list.len() as u32);
        exits.into_iter().for_each(|exit| self.steps.list[exit] = end);
        self.steps.list[branch] = if let [_, then] = starts[..] {
            Step::JumpIfTrue(then)
        } else {
            self.steps.switches.push(starts);
            Step::Switch(self.steps.switches.len() as u32 - 1)
        };
        self.stack.push(Place::Top);
        self.also_on_top = None;
    }
}

#[test]
fn a_step_is_two_words() {
    assert_eq!(size_of::<Step>(), 16);
}
