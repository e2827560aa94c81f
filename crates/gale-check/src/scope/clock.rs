//! The clock of a segment or of a `restart`. Outside all of those, time is the step itself and there is no clock.

use crate::values::Term;

pub(crate) type ClockId = usize;

#[derive(Clone, Copy)]
pub(crate) struct Clock<'a> {
    /// What `$t` is, and the step at which that was last 0.
    pub elapsed: Term<'a>,
    pub beginning: Term<'a>,
    /// Within a segment, whether it is playing. While it is not, both of those are 0.
    pub playing: Option<Term<'a>>,
    /// The sequence whose segment this is.
    pub sequence: Option<u32>,
    pub outer: Option<ClockId>,
}
