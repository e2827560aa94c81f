//! Runs each member on an engine of its own: the walker, or the VM with its native code.

use std::mem::swap;
use std::ops::Range;
use std::sync::Mutex;

use gale_graph::engine::Advance;
use gale_graph::walk::Walker;
use gale_graph::{Fault, Model};

use super::{Crowd, earlier};
use crate::run::buffer::Buffer;
use crate::run::{Machine, SHARED_BLOCK, StageRunner};
use crate::strategy::Way;

/// So many that the threads all end at about the same time.
const JOBS_PER_THREAD: usize = 16;
/// Each member should get enough steps to repay starting it, as far as a block has room.
const STEPS_AT_A_TIME: usize = 1 << 12;
const LARGEST_BLOCK: usize = 1 << 22;

enum Member {
    Vm(Machine),
    Walker(Walker),
}

/// What a machine needs only while it runs.
type Memory = (StageRunner, Vec<Buffer>);

pub(super) struct Apart {
    crowd: Crowd,
    /// An engine is made when it is first needed, and dropped after the window's last step.
    members: Vec<Option<Box<Member>>>,
    /// The columns member by member, where they are wanted step by step.
    turned: Buffer,
    idle: Mutex<Vec<Memory>>,
}

impl Apart {
    pub(super) fn new(crowd: Crowd) -> Apart {
        let members = crowd.members.clone().map(|_| None).collect();
        Apart { crowd, members, turned: Buffer::default(), idle: Mutex::default() }
    }
}

impl Advance for Apart {
    fn advance(&mut self, steps: Range<u64>, columns: &mut [&mut [f64]]) -> Result<(), Fault> {
        self.crowd.strategy.note(Way::Apart);
        let (crowd, length) = (&self.crowd, (steps.end - steps.start) as usize);
        let (size, group) = (crowd.count() * length, crowd.count().div_ceil(JOBS_PER_THREAD * crowd.strategy.threads));
        let is_turned = crowd.is_by_step && crowd.count() > 1;
        let outs: Vec<&mut [f64]> = match is_turned {
            true => self.turned.first(size * columns.len()).chunks_mut(size).collect(),
            false => columns.iter_mut().map(|column| &mut **column).collect(),
        };
        let groups = crowd.members.clone().step_by(group).zip(self.members.chunks_mut(group));
        let mut jobs: Vec<_> = groups.map(|(first, members)| (first, members, Vec::new())).collect();
        for out in outs {
            jobs.iter_mut().zip(out.chunks_mut(group * length)).for_each(|(job, part)| job.2.push(part));
        }
        let outcome = crowd.share(jobs, &self.idle, |(first, members, mut parts), memory| {
            let faults = (first..).zip(members).filter_map(|(member, engine)| {
                let mut own: Vec<_> = parts.iter_mut().filter_map(|rest| rest.split_off_mut(..length)).collect();
                let outcome = run(crowd, (member, engine), steps.clone(), &mut own, memory);
                engine.take_if(|_| steps.end == crowd.setting.window.end);
                outcome.err().map(|fault| crowd.family.blame(member, fault))
            });
            faults.reduce(earlier).map_or(Ok(()), Err)
        });
        if is_turned {
            for (turned, column) in self.turned.written(size * columns.len()).chunks(size).zip(columns) {
                crowd.setting.cpu.transpose(turned, length, column, crowd.count());
            }
        }
        outcome
    }

    fn block_values(&self) -> usize {
        (self.crowd.count() * STEPS_AT_A_TIME).clamp(SHARED_BLOCK, LARGEST_BLOCK)
    }

    fn reach(&mut self, _: &Model, _: u64) -> Result<(), Fault> {
        Ok(())
    }
}

fn run(
    crowd: &Crowd,
    (member, engine): (u64, &mut Option<Box<Member>>),
    steps: Range<u64>,
    columns: &mut [&mut [f64]],
    memory: &mut Memory,
) -> Result<(), Fault> {
    let (compiled, is_new) = (&crowd.compiled[crowd.family.variant(member)], engine.is_none());
    let engine = match engine {
        Some(engine) => engine,
        None => engine.insert(Box::new(
            match (crowd.strategy.has(Way::Walker), crowd.setting.of_member(&crowd.family, member)) {
                (true, setting) => Member::Walker(Walker::new(compiled.model.clone(), setting)?),
                (false, setting) => Member::Vm(Machine::new(compiled.clone(), setting, crowd.strategy.clone())?),
            },
        )),
    };
    let mut advance = |engine: &mut dyn Advance| {
        if is_new {
            engine.reach(&compiled.model, steps.start)?;
        }
        engine.advance(steps.clone(), columns)
    };
    let machine = match &mut **engine {
        Member::Walker(walker) => {
            crowd.strategy.note(Way::Walker);
            return advance(walker);
        }
        Member::Vm(machine) => machine,
    };
    let mut trade = |machine: &mut Machine| {
        swap(&mut machine.runner.blocks, &mut memory.0.blocks);
        swap(&mut machine.runner.native, &mut memory.0.native);
        swap(&mut machine.scratch, &mut memory.1);
    };
    trade(machine);
    let outcome = advance(machine);
    trade(machine);
    machine.runner.cycles.clear();
    machine.runner.players.get_mut().trim();
    outcome
}
