//! The statistics of a channel or a label, by the names that `gale stats -f json` and `program.stats()` give them.

use std::collections::HashMap;

use gale::Trial;
use gale_formats::Statistics;

/// One of them, which may be absent.
pub enum Figure<'a> {
    /// A unit.
    Text(Option<&'a str>),
    /// A number of steps or of pulses.
    Count(Option<u64>),
    /// Any other number.
    Real(Option<f64>),
}

/// All but its name.
pub fn figures(found: &Statistics) -> [(&'static str, Figure<'_>); 12] {
    [
        ("unit", Figure::Text(found.unit.as_deref())),
        ("steps", Figure::Count(Some(found.steps))),
        ("min", Figure::Real(found.min)),
        ("max", Figure::Real(found.max)),
        ("mean", Figure::Real(found.mean)),
        ("sd", Figure::Real(found.sd)),
        ("rms", Figure::Real(found.rms)),
        ("nans", Figure::Count(Some(found.nans))),
        ("nonzero", Figure::Real(found.nonzero)),
        ("pulses", Figure::Count(Some(found.pulses))),
        ("shortest", Figure::Count(found.shortest)),
        ("longest", Figure::Count(found.longest)),
    ]
}

/// How often and for how many steps each label has played, in the order of their first trials.
#[derive(Default)]
pub struct Labels {
    positions: HashMap<String, usize>,
    /// One for each label.
    pub all: Vec<LabelTimes>,
}

/// Those of one label.
#[expect(missing_docs, reason = "they are as their names say")]
pub struct LabelTimes {
    pub label: String,
    pub count: u64,
    pub steps: u64,
    pub shortest: u64,
    pub longest: u64,
}

impl Labels {
    /// Takes in some more trials.
    pub fn feed(&mut self, trials: Vec<Trial>) {
        for Trial { label, steps, .. } in trials {
            let (position, steps) =
                (*self.positions.entry(label.clone()).or_insert(self.all.len()), steps.end - steps.start);
            if position == self.all.len() {
                self.all.push(LabelTimes { label, count: 0, steps: 0, shortest: steps, longest: steps });
            }
            let own = &mut self.all[position];
            (own.count, own.steps) = (own.count + 1, own.steps.saturating_add(steps));
            (own.shortest, own.longest) = (own.shortest.min(steps), own.longest.max(steps));
        }
    }
}

impl LabelTimes {
    /// What it is called among the channels, none of which has a space in its name.
    pub fn name(&self) -> String {
        format!("as {}", self.label)
    }

    /// All but its name.
    pub fn figures(&self) -> [(&'static str, Figure<'static>); 5] {
        [
            ("count", Figure::Count(Some(self.count))),
            ("steps", Figure::Count(Some(self.steps))),
            ("mean", Figure::Real(Some(self.steps as f64 / self.count as f64))),
            ("shortest", Figure::Count(Some(self.shortest))),
            ("longest", Figure::Count(Some(self.longest))),
        ]
    }
}
