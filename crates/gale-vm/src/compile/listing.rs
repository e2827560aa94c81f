//! Describes a compiled program, for `gale explain`.

use std::fmt::{self, Formatter};
use std::sync::Arc;

use gale_graph::{Family, with_stack};

use super::{Compiled, Plan, Stage};
use crate::bytecode::TrackId;
use crate::bytecode::{Code, Instruction};
use crate::native::{self, Jit};
use gale_graph::STEP_LIMIT;
use gale_graph::history::Keep;

/// The bytecode of some members of a family, how each stage runs, and the history that it keeps. The layout is for people.
pub fn listing(family: &Family, compiled: &[Arc<Compiled>], members: u64, is_in_lanes: bool, jit: Jit) -> String {
    let text = fmt::from_fn(|f| {
        if !family.keys.is_empty() {
            let members = if members == 1 { "1 member".to_owned() } else { format!("{members} members") };
            writeln!(f, "{members}, {}", if is_in_lanes { "side by side" } else { "each by itself" })?;
        }
        let fixed: Vec<&str> = family.keys.iter().filter(|key| key.is_fixed).map(|key| &key.name[..]).collect();
        if !fixed.is_empty() {
            writeln!(f, "compiled for each {}; this is the first of {}", fixed.join(" and "), compiled.len())?;
        }
        let first = &compiled[0];
        if is_in_lanes { first.list(&first.lanes(true).plans, None, f) } else { first.list(&first.plans, Some(jit), f) }
    });
    text.to_string()
}

impl Compiled {
    /// Lanes have no `jit`.
    fn list(&self, plans: &[Plan], jit: Option<Jit>, f: &mut Formatter) -> fmt::Result {
        for plan in plans {
            match (plan.steps.start, plan.steps.end) {
                (0, STEP_LIMIT) => writeln!(f, "every step")?,
                (start, STEP_LIMIT) => writeln!(f, "from step {start}")?,
                (start, end) if start + 1 == end => writeln!(f, "step {start}")?,
                (start, end) => writeln!(f, "steps {start} to {}", end - 1)?,
            }
            if let Some(period @ 2..) = plan.period {
                writeln!(f, "  repeats every {period} steps, and is then copied")?;
            }
            for (position, stage) in plan.stages.iter().enumerate().filter(|(_, stage)| !stage.writes.is_empty()) {
                let reach = if position < plan.independent { u64::MAX } else { plan.reach };
                match jit {
                    Some(jit) => writeln!(f, "  {}", heading(stage, reach, jit))?,
                    None => writeln!(f, "  {}, for a block of members", ["once", "per step"][position])?,
                }
                Listing { compiled: self, plan, code: &stage.code }.write(f, &stage.code.main, 4)?;
            }
        }
        writeln!(f, "history")?;
        if !self.model.has_lookups {
            return writeln!(f, "  none: any window costs only its own steps");
        }
        for series in &self.model.series {
            let steps = |count| if count == 1 { "step".to_owned() } else { format!("{count} steps") };
            let kept = match series.keep {
                Keep { first: 0, latest: 0 } => continue,
                Keep { first: u64::MAX, .. } => "every step, as an index has no bound".to_owned(),
                Keep { first: 0, latest } => format!("the latest {}", steps(latest)),
                Keep { first, latest: 0 } => format!("the first {}", steps(first)),
                Keep { first, latest } => format!("the first {} and the latest {}", steps(first), steps(latest)),
            };
            writeln!(f, "  {}: {kept}", series.name)?;
        }
        Ok(())
    }
}

fn heading(stage: &Stage, reach: u64, jit: Jit) -> String {
    let pace = match stage.cycle {
        None if reach < u64::MAX => format!("per block, at most {reach} steps at a time"),
        None => "per block".to_owned(),
        Some(_) => format!("per step, {}", native::described(jit, stage.size)),
    };
    if stage.stride == 1 { pace } else { format!("{pace}, once every {} steps", stage.stride) }
}

struct Listing<'a> {
    compiled: &'a Compiled,
    plan: &'a Plan,
    code: &'a Code,
}

impl Listing<'_> {
    fn write(&self, f: &mut Formatter, instructions: &[Instruction], indent: usize) -> fmt::Result {
        for &instruction in instructions {
            writeln!(f, "{:indent$}{}", "", self.line(instruction))?;
            let parts: Vec<(String, &[Instruction])> = match instruction {
                Instruction::Choose(choice) => {
                    let arms = &self.code.choices[choice as usize];
                    let name =
                        |number: usize| if arms.len() == 2 { (number == 1).to_string() } else { number.to_string() };
                    arms.iter().enumerate().map(|(number, arm)| (format!("when {}", name(number)), &arm[..])).collect()
                }
                Instruction::Repeat { repeat, .. } => {
                    let repeat = &self.code.repeats[repeat as usize];
                    vec![
                        ("first".into(), &repeat.captures),
                        ("while".into(), &repeat.test),
                        ("do".into(), &repeat.body),
                    ]
                }
                _ => Vec::new(),
            };
            for (name, part) in parts.into_iter().filter(|(_, part)| !part.is_empty()) {
                writeln!(f, "{:indent$}  {name}", "")?;
                with_stack(|| self.write(f, part, (indent + 4).min(60)))?;
            }
        }
        Ok(())
    }

    fn line(&self, instruction: Instruction) -> String {
        match instruction {
            Instruction::Constant(value) => format!("constant {}", gale_graph::Value::Real(value)),
            Instruction::Time => "time".to_owned(),
            Instruction::Recall { track, lag: 0 } => format!("recall {}", self.track(track)),
            Instruction::Recall { track, lag } => format!("recall {}, {lag} back", self.track(track)),
            Instruction::Lookup { track, .. } => format!("look_up {}", self.track(track)),
            Instruction::Write(track) => format!("write {}", self.track(track)),
            Instruction::Store(local) => format!("store {local}"),
            Instruction::Load(local) => format!("load {local}"),
            Instruction::Compute(operation) => operation.name(&self.plan.tables),
            Instruction::Cue { cue, .. } => {
                let cue = &self.compiled.model.graph.cues[cue as usize];
                format!("cue {} of sequence {}", cue.field, cue.sequence + 1)
            }
            Instruction::Choose(_) => "choose".to_owned(),
            Instruction::Repeat { repeat, .. } => {
                let repeat = &self.code.repeats[repeat as usize];
                format!(
                    "repeat, with the round in {} and the variables from {}",
                    repeat.slots.start,
                    repeat.variables().start
                )
            }
        }
    }

    fn track(&self, track: TrackId) -> String {
        let series = &self.compiled.model.series;
        match (series.get(track as usize), self.plan.faults.iter().find(|fault| fault.1 == track)) {
            (Some(series), _) => series.name.clone(),
            (_, Some((flag, _))) => {
                format!("{} of {}", flag.caution.map_or("errors", |_| "warnings"), series[flag.series as usize].name)
            }
            _ => format!("#{}", track as usize - series.len() + 1),
        }
    }
}
