//! What every front end of Gale shares: its options with their defaults and names, and what it says about a run.
//!
//! A front end turns its own arguments into these types, and shows each [`Remark`] in its own way.
//!
//! This crate is a part of the command and of the Python package, and may change with any version.

mod meaning;
mod names;
mod reading;
mod remarks;
mod statistics;
mod watch;

pub use meaning::{Meaning, Pairs, keys, varied};
pub use names::Named;
pub use reading::{for_reading, rounded, with_unit};
pub use remarks::{DEFAULT_END, Front, Remark, is_endless, of_unstated_end};
pub use statistics::{Figure, LabelTimes, Labels, figures};
pub use watch::{Watch, of_rounding};
