//! Warnings. `lookups`, `pulses` and `segments` need the whole checked program, and the forms call the others as they go.

mod calculators;
mod equations;
mod habits;
mod lookups;
mod pulses;
mod segments;
pub(crate) mod settings;
mod spellings;
mod stimuli;
mod tracing;

use gale_graph::Model;
use gale_syntax::Problems;
pub(crate) use tracing::is_drawn;

pub(crate) fn run(model: &Model, problems: &mut Problems) {
    lookups::run(model, problems);
    pulses::run(model, problems);
    segments::run(model, problems);
}
