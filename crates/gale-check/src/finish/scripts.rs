//! Copies the formulas of the sequences that a model reads into a graph of their own, and bounds the cues.

use std::collections::BTreeSet;

use foldhash::HashMap;
use gale_graph::bounds::{ALL_TIME, Bounds};
use gale_graph::cue::Field;
use gale_graph::script::{Action, Script};
use gale_graph::{Graph, Model, NodeId, Op};
use gale_syntax::Problem;

use super::{Copier, Drafts, Form};
use crate::limits;
use crate::script::ScriptDraft;
use crate::values::term::Nodes;

pub(super) fn finish(nodes: &Nodes, drafts: &Drafts, model: &mut Model) -> Result<(), Problem> {
    let (mut own_cues, mut is_read) = (vec![Vec::new(); drafts.scripts.len()], vec![false; model.graph.cues.len()]);
    for node in &model.graph.nodes {
        if let Op::Cue(cue) = node.op {
            is_read[cue as usize] = true;
        }
    }
    model.graph.cues.iter().enumerate().for_each(|(cue, known)| own_cues[known.sequence as usize].push(cue));

    let mut formulas = Model {
        assertions: model.assertions.clone(),
        cautions: model.cautions.clone(),
        step: model.step,
        ..Model::default()
    };
    let mut copier = Copier::new(nodes, drafts, &mut formulas);
    for (draft, cues) in drafts.scripts.iter().zip(own_cues) {
        if !cues.iter().any(|&cue| is_read[cue]) {
            model.scripts.push(Script::default());
            continue;
        }
        let mut script = draft.script.clone();
        let mut slots = vec![Bounds::between(ALL_TIME); script.slots as usize];
        // A sequence comes after those that it is inside.
        for (&slot, &captured) in script.captures.iter().zip(&draft.captured) {
            slots[slot as usize] = match nodes.graph[captured].op {
                Op::Cue(cue)
                    if let cue = &model.graph.cues[cue as usize]
                        && draft.around.contains(&cue.sequence) =>
                {
                    Bounds::between(cue.range)
                }
                _ => Bounds::ANY,
            };
        }
        let longest = copy_formulas(&mut copier, draft, &mut script, &mut slots);
        if copier.is_too_large() {
            return Err(limits::too_large());
        }
        for number in cues {
            let cue = &mut model.graph.cues[number];
            cue.range = match cue.field {
                Field::Segment => [0.0, script.segments.into()],
                Field::Trouble | Field::Playing | Field::Respond => [0.0, 1.0],
                Field::Start | Field::Step => ALL_TIME,
                Field::Elapsed => [0.0, longest[cue.segments.start as usize].ceil().clamp(0.0, ALL_TIME[1])],
                Field::Slot(slot) => {
                    script.shown.extend(is_read[number].then_some(slot));
                    let [low, high] = slots[slot as usize].range;
                    [low.min(0.0), high.max(0.0)]
                }
            };
        }
        script.shown.sort_unstable();
        model.scripts.push(script);
    }
    model.formulas = Some(Box::new(formulas));
    Ok(())
}

/// Also bounds each slot, and gives the longest that each segment can last.
fn copy_formulas<'a>(
    copier: &mut Copier<'a>,
    draft: &'a ScriptDraft,
    script: &mut Script,
    slots: &mut [Bounds],
) -> Vec<f64> {
    copier.script = Some(draft);
    copier.stamps.renew(0);
    let mut copy = |formula: &mut NodeId, slots: &[Bounds]| {
        *formula = copier.copy(*formula, Form::Plain);
        let Model { graph, bounds, .. } = &mut *copier.model;
        for node in &graph.nodes[bounds.len()..] {
            let own = if let Op::Present(slot) = node.op { Some(slots[slot as usize]) } else { None };
            bounds.push(own.unwrap_or_else(|| Bounds::of(graph, node, bounds, ALL_TIME)));
        }
        bounds[formula.index()]
    };
    let mut longest = Vec::new();
    for action in &mut script.actions {
        match action {
            Action::Play { duration, until, label, .. } => {
                longest.push(copy(duration, slots).range[1]);
                let shown = label.iter_mut().flat_map(|label| &mut label.formulas);
                until.iter_mut().map(|wait| &mut wait.condition).chain(shown).for_each(|own| _ = copy(own, slots));
            }
            Action::Mark { held, .. } => {
                held.iter_mut().for_each(|(slot, own)| slots[*slot as usize] = copy(own, slots))
            }
            Action::Skip { unless: Some(condition), .. } | Action::Leave(condition, _) => _ = copy(condition, slots),
            Action::Set { first, formulas } => {
                (*first as usize..).zip(formulas).for_each(|(slot, formula)| slots[slot] = copy(formula, slots));
            }
            Action::Repeat { slot, count, .. } => {
                slots[*slot as usize] = Bounds::between([0.0, (copy(count, slots).range[1] - 1.0).max(0.0)]);
            }
            Action::Skip { unless: None, .. } | Action::Next => {}
        }
    }
    let positions: HashMap<u32, usize> = script.captures.iter().copied().zip(0..).collect();
    for action in &mut script.actions {
        if let Action::Play { until: Some(wait), .. } = action {
            let read = slots_read(&copier.model.graph, wait.condition);
            wait.watched = read.iter().filter_map(|slot| positions.get(slot).copied()).collect();
        }
    }
    longest
}

fn slots_read(graph: &Graph, formula: NodeId) -> BTreeSet<u32> {
    let (mut waiting, mut slots) = (BTreeSet::from([formula]), BTreeSet::new());
    while let Some(id) = waiting.pop_last() {
        waiting.extend(&graph[id].inputs);
        slots.extend(if let Op::Present(slot) = graph[id].op { Some(slot) } else { None });
    }
    slots
}
