//! The tokens, and every spelling of the keywords and symbols.

use crate::Span;
use crate::tree::{Arithmetic, Comparison, Logic, Number};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Token {
    pub kind: Kind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Number(Number),
    /// Text between quotes, which the span includes.
    Text,
    Name,
    /// `$`, alone or with a name.
    Dollar,
    Arithmetic(Arithmetic),
    Comparison(Comparison),
    Logic(Logic),
    Not,
    SquareRoot,
    CubeRoot,
    If,
    Elif,
    Else,
    Colon,
    Comma,
    At,
    Open(Bracket),
    Close(Bracket),
    /// Something that the lexer has already reported. It stands in for a value or an operator without a second report.
    Invalid,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Bracket {
    Round,
    Square,
}

impl Bracket {
    pub(crate) fn symbols(self) -> (char, char) {
        match self {
            Bracket::Round => ('(', ')'),
            Bracket::Square => ('[', ']'),
        }
    }
}

/// The keywords that need no space around them. None begins another.
pub(crate) const JOINING_KEYWORDS: &[(&str, Kind)] = &[
    ("if", Kind::If),
    ("elif", Kind::Elif),
    ("else", Kind::Else),
    ("and", Kind::Logic(Logic::And)),
    ("or", Kind::Logic(Logic::Or)),
    ("nand", Kind::Logic(Logic::Nand)),
    ("nor", Kind::Logic(Logic::Nor)),
    ("xor", Kind::Logic(Logic::Xor)),
];

/// The keywords that count only as whole words.
pub(crate) const WHOLE_KEYWORDS: &[(&str, Kind)] = &[("not", Kind::Not)];

/// The first that matches is taken, so a symbol stands before any that begins it.
pub(crate) const SYMBOLS: &[(&str, Kind)] = &[
    ("(", Kind::Open(Bracket::Round)),
    (")", Kind::Close(Bracket::Round)),
    ("[", Kind::Open(Bracket::Square)),
    ("]", Kind::Close(Bracket::Square)),
    ("+", Kind::Arithmetic(Arithmetic::Add)),
    ("-", Kind::Arithmetic(Arithmetic::Subtract)),
    ("**", Kind::Arithmetic(Arithmetic::Power)),
    ("*", Kind::Arithmetic(Arithmetic::Multiply)),
    ("//", Kind::Arithmetic(Arithmetic::FloorDivide)),
    ("/", Kind::Arithmetic(Arithmetic::Divide)),
    ("%", Kind::Arithmetic(Arithmetic::Remainder)),
    ("^", Kind::Arithmetic(Arithmetic::Power)),
    (":", Kind::Colon),
    (",", Kind::Comma),
    ("@", Kind::At),
    ("==", Kind::Comparison(Comparison::Equal)),
    ("=", Kind::Comparison(Comparison::Equal)),
    ("!=", Kind::Comparison(Comparison::NotEqual)),
    ("<=", Kind::Comparison(Comparison::LessOrEqual)),
    ("<", Kind::Comparison(Comparison::Less)),
    (">=", Kind::Comparison(Comparison::GreaterOrEqual)),
    (">", Kind::Comparison(Comparison::Greater)),
    ("~=", Kind::Comparison(Comparison::Near)),
    ("!~=", Kind::Comparison(Comparison::NotNear)),
    ("≠", Kind::Comparison(Comparison::NotEqual)),
    ("≤", Kind::Comparison(Comparison::LessOrEqual)),
    ("≥", Kind::Comparison(Comparison::GreaterOrEqual)),
    ("≈", Kind::Comparison(Comparison::Near)),
    ("≉", Kind::Comparison(Comparison::NotNear)),
    ("×", Kind::Arithmetic(Arithmetic::Multiply)),
    ("\u{2212}", Kind::Arithmetic(Arithmetic::Subtract)), // minus sign
    ("\u{2012}", Kind::Arithmetic(Arithmetic::Subtract)), // figure dash
    ("\u{2013}", Kind::Arithmetic(Arithmetic::Subtract)), // en dash
    ("\u{2014}", Kind::Arithmetic(Arithmetic::Subtract)), // em dash
    ("√", Kind::SquareRoot),
    ("∛", Kind::CubeRoot),
    ("¬", Kind::Not),
    ("∧", Kind::Logic(Logic::And)),
    ("∨", Kind::Logic(Logic::Or)),
    ("⊼", Kind::Logic(Logic::Nand)),
    ("⊽", Kind::Logic(Logic::Nor)),
    ("⊻", Kind::Logic(Logic::Xor)),
    ("∞", Kind::Name),
];
