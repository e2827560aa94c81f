//! The leaves of a syntax tree: names, literals and operators. They are promised as they are.

#![expect(missing_docs, reason = "most names here are the language's own words")]

use crate::Span;

#[derive(Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

impl Name {
    /// How many items there are, if this is the name of a list whose items are declared after it.
    pub fn count_items(text: &str) -> Option<usize> {
        text.strip_suffix(']')?.rsplit(' ').next()?.parse().ok()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Number {
    pub value: f64,
    /// It is whole and written without a point.
    pub is_integer: bool,
    /// It is an integer beyond 2^53, even if `value` has been rounded down to that.
    pub is_huge: bool,
}

/// The suffixes that make a number a [`Quantity`].
pub const UNITS: &[&str] = &["ns", "us", "µs", "μs", "ms", "s", "min", "h", "d", "mHz", "Hz", "kHz", "MHz"];

/// A duration or a frequency. It keeps its digits, so that it can be converted exactly.
#[derive(Debug)]
pub struct Quantity {
    pub digits: String,
    pub unit: String,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LoopKind {
    Sum,
    Prod,
    Iter,
    Iterate,
}

impl LoopKind {
    pub fn named(name: &str) -> Option<LoopKind> {
        let all = [("sum", Self::Sum), ("prod", Self::Prod), ("iter", Self::Iter), ("iterate", Self::Iterate)];
        all.into_iter().find_map(|(known, kind)| (known == name).then_some(kind))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Prefix {
    Plus,
    Minus,
    SquareRoot,
    CubeRoot,
    Basic,
    /// `|x|`
    Size,
    Not,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    FloorDivide,
    Remainder,
    Power,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Near,
    NotNear,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Logic {
    And,
    Or,
    Nand,
    Nor,
    Xor,
}
