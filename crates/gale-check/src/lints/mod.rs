//! Warnings that need the whole checked program, a module for each.

mod lookups;
mod pulses;

use gale_graph::Model;
use gale_syntax::Problems;

pub(crate) fn run(model: &Model, problems: &mut Problems) {
    lookups::run(model, problems);
    pulses::run(model, problems);
}
