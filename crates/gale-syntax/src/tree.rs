//! The syntax tree. Chains such as `a + b + c` are flat lists, so its depth is bounded by
//! [`MAX_NESTING`](crate::MAX_NESTING) however long the program is.

#![expect(missing_docs, reason = "most names here are the language's own words")]

use crate::Span;

/// A whole source text.
#[derive(Debug)]
pub struct Program {
    pub result: Series,
}

/// An expression, and the `@ interval` after it.
#[derive(Debug)]
pub struct Series {
    pub body: Expr,
    pub interval: Option<Expr>,
}

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum ExprKind {
    /// A mistake that has been reported.
    Invalid,
    Number(Number),
    Text(String),
    Name(String),
    /// `$name`, without the `$`. The name is empty in `$[i]`.
    Dollar(String),
    Parenthesised(Box<Expr>),
    Factor(Box<Factor>),
    Prefix(Prefix, Box<Expr>),
    Arithmetic(Chain<Arithmetic>),
    Comparison(Chain<Comparison>),
    Logic(Chain<Logic>),
    If {
        arms: Vec<Arm>,
        otherwise: Option<Box<Expr>>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Number {
    pub value: f64,
    /// It is whole and written without a point.
    pub is_integer: bool,
    /// It is an integer beyond 2^53, even if `value` has been rounded down to that.
    pub is_huge: bool,
}

/// An atom with what binds most tightly to it: `base(a, b)[i]^exponent`.
#[derive(Debug)]
pub struct Factor {
    pub base: Expr,
    pub suffixes: Vec<Suffix>,
    pub exponent: Option<Expr>,
}

#[derive(Debug)]
pub struct Suffix {
    pub kind: SuffixKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum SuffixKind {
    Call(Vec<Expr>),
    Index(Expr),
}

/// Operands joined by operators of one level, read left to right.
#[derive(Debug)]
pub struct Chain<Operator> {
    pub first: Box<Expr>,
    pub links: Vec<Link<Operator>>,
}

#[derive(Debug)]
pub struct Link<Operator> {
    pub operator: Operator,
    pub operator_span: Span,
    pub operand: Expr,
}

/// `if condition: value`, or the same after `elif`.
#[derive(Debug)]
pub struct Arm {
    pub condition: Expr,
    pub value: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Prefix {
    Plus,
    Minus,
    SquareRoot,
    CubeRoot,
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
