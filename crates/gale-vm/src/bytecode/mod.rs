//! The stack bytecode. A slot of the stack holds a block of steps, or a single step inside a cycle.

pub(crate) mod formula;
pub(crate) mod operation;
pub(crate) mod switch;
pub(crate) mod within;

use std::ops::Range;

use gale_graph::with_stack;

use gale_graph::loops::FIRST_VARIABLE;
use operation::Operation;

/// A series has the track with its own number. The tracks after those carry values between stages.
pub(crate) type TrackId = u32;

/// Lags of at least this many points are read a block at a time. Shorter blocks would not repay their dispatch.
pub(crate) const LONG_LAG: u64 = 16;

/// The lanes in a block. The stack should stay in the first-level cache.
pub(crate) const WIDTH: usize = 512;
/// The lanes in a band, where every instruction of a cycle is dispatched for every step.
pub(crate) const BAND: usize = 1024;
/// The lanes in a block with a loop that ends on a test. Most finish early, and the rest must still repay each dispatch.
pub(crate) const WIDEST: usize = 2048;
/// The most doubles in the stack and the locals together. A huge program gets narrower blocks.
const STACK_BUDGET: usize = 1 << 21;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Instruction {
    Constant(f64),
    /// Pushes the step.
    Time,
    /// Pushes a track's value `lag` points ago.
    Recall {
        track: TrackId,
        lag: u32,
    },
    /// Pops an index, and pushes the track's value at that index.
    Lookup {
        track: TrackId,
        sees_present: bool,
    },
    /// Pops into a track.
    Write(TrackId),
    /// Pops into a local, which holds a value that is used more than once.
    Store(u32),
    Load(u32),
    Compute(Operation),
    /// Pops the inputs of one of the model's cues, and pushes its value.
    Cue {
        cue: u32,
        inputs: u32,
    },
    /// Pops a selector, and runs the arm of [`Code::choices`] that it picks, which pushes one value.
    Choose(u32),
    /// Pops a limit and the first value of each variable, and runs a loop of [`Code::repeats`].
    Repeat {
        repeat: u32,
        variables: u32,
    },
}

impl Instruction {
    /// How many values it pops, and how many it pushes.
    fn stack_effect(self) -> (usize, usize) {
        match self {
            Instruction::Constant(_) | Instruction::Time | Instruction::Recall { .. } | Instruction::Load(_) => (0, 1),
            Instruction::Lookup { .. } => (1, 1),
            Instruction::Write(_) | Instruction::Store(_) => (1, 0),
            Instruction::Compute(operation) => (operation.inputs(), 1),
            Instruction::Cue { inputs, .. } => (inputs as usize, 1),
            Instruction::Choose(_) => (1, 1),
            Instruction::Repeat { variables, .. } => (1 + variables as usize, 0),
        }
    }
}

/// A loop. Its slots are locals, which hold its outcomes once it has ended.
#[derive(Debug, Default)]
pub(crate) struct Repeat {
    pub slots: Range<u32>,
    pub limit: u32,
    /// Copies what the rounds need from outside into locals of the loop's own, which can then follow its lanes.
    pub captures: Vec<Instruction>,
    /// Pushes whether to go on.
    pub test: Vec<Instruction>,
    /// Pushes the next value of each variable.
    pub body: Vec<Instruction>,
    pub has_inner_loop: bool,
    /// How many nodes a round computes at most.
    pub size: usize,
}

impl Repeat {
    pub(crate) fn slot(&self, slot: u32) -> u32 {
        self.slots.start + slot
    }

    pub(crate) fn variables(&self) -> Range<u32> {
        self.slot(FIRST_VARIABLE)..self.slots.end
    }
}

/// The bytecode of one stage.
#[derive(Debug, Default)]
pub(crate) struct Code {
    pub main: Vec<Instruction>,
    /// The arms of each `Choose`.
    pub choices: Vec<Vec<Vec<Instruction>>>,
    pub repeats: Vec<Repeat>,
    pub locals: usize,
    /// The lanes in each of its blocks.
    pub width: usize,
    /// The most lanes that its stack has room for.
    pub room: usize,
}

impl Code {
    /// Checks once that the stack never runs dry and ends empty, and settles the width that its depth allows.
    pub(crate) fn verified(mut self) -> Code {
        let slots = self.depth_of(&self.main, 0) + self.locals;
        let thins_out = self.repeats.iter().any(|repeat| !matches!(repeat.test[..], [Instruction::Constant(_)]));
        self.room = (STACK_BUDGET / slots.max(1)).max(8);
        self.width = self.room.min(if thins_out { WIDEST } else { WIDTH });
        self
    }

    /// Every instruction, with those of its choices and loops, in no order.
    pub(crate) fn instructions(&self) -> impl Iterator<Item = Instruction> {
        let rounds = self.repeats.iter().flat_map(|repeat| [&repeat.captures, &repeat.test, &repeat.body]);
        self.choices.iter().flatten().chain(rounds).chain([&self.main]).flatten().copied()
    }

    fn depth_of(&self, instructions: &[Instruction], leaves: usize) -> usize {
        let (mut depth, mut greatest) = (0usize, 0);
        for &instruction in instructions {
            let (pops, pushes) = instruction.stack_effect();
            depth = depth.checked_sub(pops).expect("the compiler pushes what it pops") + pushes;
            greatest = greatest.max(depth);
            let inner: Vec<(&[Instruction], usize)> = match instruction {
                Instruction::Choose(choice) => self.choices[choice as usize].iter().map(|arm| (&arm[..], 1)).collect(),
                Instruction::Repeat { repeat, variables } => {
                    let repeat = &self.repeats[repeat as usize];
                    vec![(&repeat.captures, 0), (&repeat.test, 1), (&repeat.body, variables as usize)]
                }
                _ => Vec::new(),
            };
            for (instructions, leaves) in inner {
                greatest = greatest.max(depth + 1 + with_stack(|| self.depth_of(instructions, leaves)));
            }
        }
        assert_eq!(depth, leaves, "the compiler leaves the stack balanced");
        greatest
    }
}

#[test]
fn an_instruction_is_two_words() {
    assert_eq!(size_of::<Instruction>(), 16);
}
