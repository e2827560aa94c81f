//! `0xFF`, which is a number unless the program has a name `xFF` for 0 to multiply.

use std::collections::HashSet;

use crate::Text;
use crate::token::{Kind, Token};

/// Makes each such pair a quantity, with the name for its unit.
pub(super) fn join(source: Text, tokens: Vec<Token>) -> Vec<Token> {
    let is_hexadecimal = |token: &Token| {
        let digits = source.at(token.span).strip_prefix(['x', 'X']).filter(|_| token.kind == Kind::Name);
        digits.is_some_and(|digits| !digits.is_empty() && digits.bytes().all(|digit| digit.is_ascii_hexdigit()))
    };
    let follows_zero = |position: usize| {
        let before = tokens[..position].last().filter(|before| before.span.end == tokens[position].span.start);
        before.is_some_and(|before| source.at(before.span) == "0")
    };
    let (joined, alone): (Vec<usize>, Vec<usize>) = (0..tokens.len())
        .filter(|&position| is_hexadecimal(&tokens[position]))
        .partition(|&position| follows_zero(position));
    if joined.is_empty() {
        return tokens;
    }
    let names: HashSet<&str> = alone.into_iter().map(|position| source.at(tokens[position].span)).collect();
    let mut out: Vec<Token> = Vec::with_capacity(tokens.len());
    for (position, token) in tokens.iter().enumerate() {
        match out.last_mut() {
            Some(zero) if joined.binary_search(&position).is_ok() && !names.contains(source.at(token.span)) => {
                (zero.kind, zero.span) = (Kind::Quantity, zero.span.to(token.span));
            }
            _ => out.push(*token),
        }
    }
    out
}
