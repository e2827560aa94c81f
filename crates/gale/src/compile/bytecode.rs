//! The stack bytecode. A slot of the stack holds a block of steps, or a single step inside a cycle.

use gale_syntax::with_stack;

use super::TrackId;
use super::operation::Operation;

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
    /// Pops an index and the step, and pushes the track's value at that index.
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
    /// Pops a selector, and runs the arm of [`Code::choices`] that it picks, which pushes one value.
    Choose(u32),
}

impl Instruction {
    /// How many values it pops, and how many it pushes.
    fn stack_effect(self) -> (usize, usize) {
        match self {
            Instruction::Constant(_) | Instruction::Time | Instruction::Recall { .. } | Instruction::Load(_) => (0, 1),
            Instruction::Lookup { .. } => (2, 1),
            Instruction::Write(_) | Instruction::Store(_) => (1, 0),
            Instruction::Compute(operation) => (operation.inputs(), 1),
            Instruction::Choose(_) => (1, 1),
        }
    }
}

/// The bytecode of one stage.
#[derive(Debug, Default)]
pub(crate) struct Code {
    pub main: Vec<Instruction>,
    /// The arms of each `Choose`.
    pub choices: Vec<Vec<Vec<Instruction>>>,
    pub locals: usize,
    /// The greatest depth of the stack.
    pub depth: usize,
}

impl Code {
    /// Checks once that the stack never runs dry and ends empty, and notes its depth.
    pub(super) fn verified(mut self) -> Code {
        self.depth = self.depth_of(&self.main, 0);
        self
    }

    fn depth_of(&self, instructions: &[Instruction], leaves: usize) -> usize {
        let (mut depth, mut greatest) = (0usize, 0);
        for &instruction in instructions {
            let (pops, pushes) = instruction.stack_effect();
            depth = depth.checked_sub(pops).expect("the compiler pushes what it pops") + pushes;
            greatest = greatest.max(depth);
            if let Instruction::Choose(choice) = instruction {
                for arm in &self.choices[choice as usize] {
                    greatest = greatest.max(depth + 1 + with_stack(|| self.depth_of(arm, 1)));
                }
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
