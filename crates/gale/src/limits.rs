//! The limits that keep any program from exhausting time, memory or the stack before it runs.

/// The files that one program may import.
pub(crate) const IMPORTS: usize = 1000;
/// The operations in a program, once its functions and lists have been expanded.
pub(crate) const EXPANDED_SIZE: usize = 2_000_000;
/// The items in one list.
pub(crate) const LIST_LENGTH: usize = 250_000;
/// Calls of declared functions inside each other.
pub(crate) const CALL_DEPTH: usize = 200;
/// Loops inside each other.
pub(crate) const LOOP_DEPTH: usize = 16;
/// Lists inside each other.
pub(crate) const LIST_DEPTH: usize = 200;
