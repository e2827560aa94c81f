//! Decides where each declaration ends, and marks the place with [`Kind::End`] as if a `;` stood there.
//!
//! A declaration ends at a line break, unless it is plainly unfinished or the next line plainly carries it on.
//! So does a segment of a sequence.

use crate::token::{Bracket, Kind, Token, Word};

/// The program, or the inside of a pair of brackets.
struct Level {
    has_statements: bool,
    has_segments: bool,
    /// How far the declaration in progress is indented.
    declaration: Option<u32>,
    /// That declaration does not start its line, so its indentation says little.
    is_midway: bool,
}

pub(super) fn end_declarations(tokens: Vec<Token>) -> Vec<Token> {
    let mut out: Vec<Token> = Vec::with_capacity(tokens.len());
    let mut outer = Vec::new();
    let mut level = Level { has_statements: true, has_segments: false, declaration: None, is_midway: false };
    let (mut line_indent, mut is_continued) = (0, false);
    for token in tokens {
        if token.kind == Kind::Ellipsis {
            is_continued = true;
            continue;
        }
        let last = out.last().copied();
        if token.kind == Kind::Let && last.is_some_and(|last| last.kind == Kind::Form(Word::Shared)) {
            continue;
        }
        let is_first_in_block = last.is_some_and(|last| last.kind == Kind::Open(Bracket::Curly));
        let starts_declaration = level.has_statements && token.kind.starts_declaration();
        if token.starts_line {
            line_indent = token.column;
        }
        if let Some(last) = last.filter(|last| last.kind != Kind::End && !is_first_in_block) {
            let carries_on =
                matches!(token.kind, Kind::Elif | Kind::Else | Kind::Then | Kind::At | Kind::Until | Kind::While)
                    || is_continued
                    || token.holds_segments
                    || !last.kind.ends_value();
            let is_outdented = token.starts_line && level.declaration.is_some_and(|indent| token.column <= indent);
            // A product never runs across lines, so in a block this can only be its result.
            let is_result = token.starts_line
                && level.is_midway
                && !outer.is_empty()
                && level.declaration.is_some()
                && matches!(
                    token.kind,
                    Kind::Name
                        | Kind::Marked
                        | Kind::Number(_)
                        | Kind::Quantity
                        | Kind::Text
                        | Kind::If
                        | Kind::Loop(_)
                        | Kind::Form(_)
                );
            // Durations may be lined up on their right.
            let is_segment = level.has_segments
                && token.starts_line
                && (token.kind.starts_value()
                    || matches!(token.kind, Kind::Form(Word::Repeat | Word::Wait | Word::Branch)));
            if starts_declaration && (token.starts_line || last.kind.ends_value())
                || (is_outdented || is_result || is_segment) && !carries_on
            {
                out.push(Token { kind: Kind::End, span: last.span.after(), ..token });
                level.declaration = None;
            }
        }
        if token.holds_segments && last.is_some_and(|last| last.kind != Kind::Form(Word::Sequence)) {
            out.push(Token { kind: Kind::Form(Word::Body), holds_segments: false, ..token });
        }
        is_continued = false;
        let is_item = level.has_segments && level.declaration.is_none() && !matches!(token.kind, Kind::Close(_));
        if starts_declaration || is_item {
            level.is_midway = !token.starts_line;
            level.declaration = Some(if is_first_in_block { token.column } else { line_indent })
        }
        match token.kind {
            Kind::End => level.declaration = None,
            Kind::Open(bracket) => {
                outer.push(std::mem::replace(
                    &mut level,
                    Level {
                        has_statements: bracket == Bracket::Curly,
                        has_segments: token.holds_segments,
                        declaration: None,
                        is_midway: false,
                    },
                ));
            }
            Kind::Close(_) => level = outer.pop().unwrap_or(level),
            _ => {}
        }
        out.push(token);
    }
    out
}
