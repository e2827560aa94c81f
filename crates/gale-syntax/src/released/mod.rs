//! The parser as it was released, whose types cannot grow. It is a conversion from the `ast`, and nothing in Gale uses it.

mod convert;
pub mod forms;
pub mod tree;

use crate::Problems;

/// As [`syntax_tree`](crate::syntax_tree), in the types of the first releases. A newer form is left out, or invalid.
pub fn parse(text: &str, offset: usize, is_function: fn(&str) -> bool, problems: &mut Problems) -> tree::Program {
    parse_with_names(text, offset, is_function, &[], problems)
}

/// As [`parse`], where other files have declared some of the [unreserved words](crate::unreserved_words) as names.
pub fn parse_with_names(
    text: &str,
    offset: usize,
    is_function: fn(&str) -> bool,
    names: &[&str],
    problems: &mut Problems,
) -> tree::Program {
    convert::program(crate::syntax_tree(text, offset, is_function, names, problems))
}
