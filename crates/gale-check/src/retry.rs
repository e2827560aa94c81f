//! The one loop over a program's passes. A pass either asks for another, and says why, or tells the search what it found.

use std::ops::ControlFlow;

use gale_graph::Family;
use gale_syntax::Problems;

use crate::family::Search;
use crate::pass::{Again, Guesses, Task};

/// There is a family only if the problems hold no error.
///
/// It ends, since few inputs can set the pace, guesses only widen, and keys only become constants.
pub(crate) fn until_settled(task: &mut Task, start: fn(Problems) -> Search) -> (Option<Family>, Problems) {
    let (mut search, mut guesses) = (start(task.settle()), Guesses::default());
    loop {
        match task.pass(&search.asked, std::mem::take(&mut guesses), search.known_problems()) {
            Err(Again::Inputs) => search = start(task.settle()),
            Err(Again::Shapes(better)) => guesses = better,
            Err(Again::Constants(keys)) => search.fix(keys),
            Ok(outcome) => {
                if let ControlFlow::Break(family) = search.take(outcome, task) {
                    return (family, search.problems);
                }
            }
        }
    }
}
