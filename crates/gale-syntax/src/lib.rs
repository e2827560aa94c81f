//! Turns Gale source text into a syntax tree with spans: text, then tokens, then the tree.
//!
//! Parsing never fails. A mistake is reported and leaves an [`ExprKind::Invalid`](ast::ExprKind::Invalid) in the tree,
//! so that one run finds several. Kinds of value and the meaning of names are left to the checker.

pub mod ast;
mod foreign;
mod leaves;
mod lex;
mod parse;
mod problem;
mod released;
mod slips;
mod tidy;
mod token;

pub use foreign::foreign_statement;
pub use parse::MAX_NESTING;
pub use problem::{Label, Problem, Problems, SHELL_HINT, Severity, Span, shorten};
pub use released::{forms, parse, parse_with_names, tree};
pub use tidy::tidy;
use token::{Bracket, Kind};

/// Parses `text`, whose first byte has the position `offset` in spans.
///
/// `is_function` tells the names of built-in functions, which decide how a word such as `ifsin` is split.
/// `names` are those of the [unreserved words](unreserved_words) that other files have declared.
pub fn syntax_tree(
    text: &str,
    offset: usize,
    is_function: fn(&str) -> bool,
    names: &[&str],
    problems: &mut Problems,
) -> ast::Program {
    let source = Text { text, offset };
    let tokens = lex::tokens(source, is_function, names, problems);
    parse::program(source, &tokens, problems)
}

/// The words that start a form, except in a program that declares them as names.
pub fn unreserved_words() -> impl Iterator<Item = &'static str> {
    token::LATER_WORDS.iter().map(|&(word, _)| word)
}

/// The keyword that `word` would be in small letters.
pub fn miscased_keyword(word: &str) -> Option<&'static str> {
    token::JOINING_KEYWORDS
        .iter()
        .chain(token::WHOLE_KEYWORDS)
        .map(|&(keyword, _)| keyword)
        .find(|keyword| keyword.eq_ignore_ascii_case(word))
}

/// The spans of the names in `text`, with those that start with `$`.
pub fn names(text: &str, is_function: fn(&str) -> bool) -> Vec<Span> {
    let tokens = lex::unpaired_tokens(Text { text, offset: 0 }, is_function, &mut Problems::default());
    tokens.into_iter().filter(|token| matches!(token.kind, Kind::Name | Kind::Marked)).map(|token| token.span).collect()
}

/// Whether `text` plainly goes on: a bracket is open, or it ends in something that needs more after it.
pub fn is_unfinished(text: &str, is_function: fn(&str) -> bool) -> bool {
    let tokens = lex::unpaired_tokens(Text { text, offset: 0 }, is_function, &mut Problems::default());
    let kinds = || tokens.iter().map(|token| token.kind).filter(|&kind| kind != Kind::Open(Bracket::Bar));
    let is_open = kinds().filter(|kind| matches!(kind, Kind::Open(_))).count()
        > kinds().filter(|kind| matches!(kind, Kind::Close(_))).count();
    is_open || kinds().next_back().is_some_and(|last| !last.ends_value() && last != Kind::End)
}

/// Runs one level of a recursive pass, on a new piece of stack if little is left.
pub fn with_stack<R>(work: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(256 << 10, 4 << 20, work)
}

/// Source text and the position of its first byte.
#[derive(Clone, Copy)]
struct Text<'a> {
    text: &'a str,
    offset: usize,
}

impl<'a> Text<'a> {
    fn at(self, span: Span) -> &'a str {
        &self.text[span.within(self.offset)]
    }
}
