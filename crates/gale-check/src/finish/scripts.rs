//! Copies the formulas of the sequences that a model reads into a graph of their own, and bounds the cues.

use gale_graph::bounds::{ALL_TIME, Bounds};
use gale_graph::cue::Field;
use gale_graph::script::{Action, Script};
use gale_graph::{Model, NodeId, Op};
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
            if let Op::Cue(cue) = nodes.graph[captured].op {
                slots[slot as usize] = Bounds::between(model.graph.cues[cue as usize].range);
            }
        }
        let longest = copy_formulas(&mut copier, draft, &mut script, &mut slots);
        if copier.is_too_large() {
            return Err(limits::too_large());
        }
        for number in cues {
            let cue = &mut model.graph.cues[number];
            cue.range = match cue.field {
                Field::Segment => [0.0, script.segments.into()],
                Field::Trouble | Field::Playing => [0.0, 1.0],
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
            Action::Play { duration, .. } => longest.push(copy(duration, slots).range[1]),
            Action::Set { first, formulas } => {
                (*first as usize..).zip(formulas).for_each(|(slot, formula)| slots[slot] = copy(formula, slots));
            }
            Action::Repeat { slot, count, .. } => {
                slots[*slot as usize] = Bounds::between([0.0, (copy(count, slots).range[1] - 1.0).max(0.0)]);
            }
            Action::Mark(_) | Action::Next => {}
        }
    }
    longest
}
