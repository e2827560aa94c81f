//! The tokens, and every spelling of the keywords and symbols.

use crate::Span;
use crate::ast::{Arithmetic, Comparison, Logic, LoopKind, Number};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Token {
    pub kind: Kind,
    pub span: Span,
    pub starts_line: bool,
    /// It is the `{` of a `sequence`, or of a repeat or a branch within one.
    pub holds_segments: bool,
    /// Counted from 0, with a tab stop every 8.
    pub column: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Number(Number),
    /// A number with a unit of time or frequency.
    Quantity,
    Superscript(u8),
    /// Text between quotes, which the span includes.
    Text,
    Name,
    /// `$`, alone or with a name, or a name after the `.` of a unit.
    Marked,
    Arithmetic(Arithmetic),
    Comparison(Comparison),
    Logic(Logic),
    Not,
    SquareRoot,
    CubeRoot,
    If,
    Elif,
    Else,
    Then,
    Let,
    Out,
    Import,
    Loop(LoopKind),
    /// A name, where it starts one of the forms that reserve no word.
    Form(Word),
    Until,
    While,
    By,
    In,
    Basic,
    Arrow,
    Dots,
    Ellipsis,
    /// A `;`, or a line break that ends a declaration.
    End,
    Colon,
    Comma,
    At,
    Open(Bracket),
    Close(Bracket),
    /// Something that the lexer has already reported. It stands in for a value or an operator without a second report.
    Invalid,
}

impl Kind {
    /// Whether it can begin one of the things that stand side by side in `2 cos x`.
    pub(crate) fn starts_item(self) -> bool {
        use Kind::{CubeRoot, Loop, Marked, Name, Number, Open, Quantity, SquareRoot, Text};
        matches!(self, Number(_) | Quantity | Text | Name | Marked | Open(_) | Loop(_) | SquareRoot | CubeRoot)
            || matches!(self, Kind::Form(Word::Sequence | Word::Restart))
    }

    pub(crate) fn starts_declaration(self) -> bool {
        matches!(
            self,
            Kind::Let
                | Kind::Out
                | Kind::Import
                | Kind::Form(Word::Assert | Word::Option | Word::Keep | Word::Each | Word::Shared | Word::In)
        )
    }

    pub(crate) fn starts_value(self) -> bool {
        self.starts_item() || matches!(self, Kind::If | Kind::Not | Kind::Basic)
    }

    pub(crate) fn ends_value(self) -> bool {
        use Kind::{Close, Invalid, Marked, Name, Number, Quantity, Superscript, Text};
        matches!(self, Number(_) | Quantity | Superscript(_) | Text | Name | Marked | Close(_) | Invalid)
    }

    pub(crate) fn is_operator(self) -> bool {
        matches!(self, Kind::Arithmetic(_) | Kind::Comparison(_) | Kind::Logic(_))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Word {
    Sequence,
    Repeat,
    Restart,
    Assert,
    Option,
    Keep,
    Each,
    /// It stands for the `let` after it too.
    Shared,
    /// It binds as `in` does, and so takes the kind of that.
    As,
    /// The `in` that declares.
    In,
    /// Among segments: `until`, the `if` of a branch, and the `as` of a label.
    Wait,
    Branch,
    Label,
    /// It is put before the `{` that follows a condition, which would otherwise take that for a factor.
    Body,
}

/// The words that came after the first release. A program that declares one as a name keeps that name.
pub(crate) const LATER_WORDS: &[(&str, Word)] = &[
    ("sequence", Word::Sequence),
    ("repeat", Word::Repeat),
    ("restart", Word::Restart),
    ("assert", Word::Assert),
    ("option", Word::Option),
    ("keep", Word::Keep),
    ("each", Word::Each),
    ("shared", Word::Shared),
    ("as", Word::As),
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Bracket {
    Round,
    Square,
    Curly,
    Bar,
}

impl Bracket {
    pub(crate) fn symbols(self) -> (char, char) {
        match self {
            Bracket::Round => ('(', ')'),
            Bracket::Square => ('[', ']'),
            Bracket::Curly => ('{', '}'),
            Bracket::Bar => ('|', '|'),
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
pub(crate) const WHOLE_KEYWORDS: &[(&str, Kind)] = &[
    ("not", Kind::Not),
    ("then", Kind::Then),
    ("let", Kind::Let),
    ("out", Kind::Out),
    ("import", Kind::Import),
    ("until", Kind::Until),
    ("while", Kind::While),
    ("by", Kind::By),
    ("in", Kind::In),
    ("basic", Kind::Basic),
];

/// The first that matches is taken, so a symbol stands before any that begins it.
pub(crate) const SYMBOLS: &[(&str, Kind)] = &[
    ("(", Kind::Open(Bracket::Round)),
    (")", Kind::Close(Bracket::Round)),
    ("[", Kind::Open(Bracket::Square)),
    ("]", Kind::Close(Bracket::Square)),
    ("{", Kind::Open(Bracket::Curly)),
    ("}", Kind::Close(Bracket::Curly)),
    ("|", Kind::Open(Bracket::Bar)), // or closes, as the brackets around it decide
    (";", Kind::End),
    ("->", Kind::Arrow),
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
    ("=/=", Kind::Comparison(Comparison::NotEqual)),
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
    ("→", Kind::Arrow),
    ("⟼", Kind::Arrow),
    ("↦", Kind::Arrow),
    ("⭢", Kind::Arrow),
    ("...", Kind::Ellipsis),
    ("…", Kind::Ellipsis),
    ("..", Kind::Dots),
    ("²", Kind::Superscript(2)),
    ("³", Kind::Superscript(3)),
];
