//! The syntax tree of the first releases, which cannot grow. New code should use the [`ast`](crate::ast).
//!
//! Sequences and the other [later forms](crate::forms) are stored in these types too.

#![expect(missing_docs, reason = "most names here are the language's own words")]

use crate::Span;
pub use crate::leaves::{Arithmetic, Comparison, Logic, LoopKind, Name, Number, Prefix, Quantity, UNITS};

/// A whole source text.
#[derive(Debug, Default)]
pub struct Program {
    pub imports: Vec<Import>,
    pub declarations: Vec<Declaration>,
    /// The final expression.
    pub result: Option<Series>,
}

#[derive(Debug)]
pub struct Import {
    pub path: Name,
    /// How many declarations come before it.
    pub position: usize,
}

/// `let f(x) = body` is stored as `let f = x -> body`. The name of a parameter keeps its `$`.
///
/// `let [a, b] = list` is stored as a `let` of the list, whose name is `[a of 2]`, and a declaration for each item.
#[derive(Debug)]
pub struct Declaration {
    pub role: Role,
    /// Empty after a mistake.
    pub name: Name,
    pub series: Series,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Let,
    Out,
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
    Quantity(Box<Quantity>),
    Text(String),
    /// It may start with the `$` of a parameter or the `.` of a unit, or be the `$` of `$[i]`.
    Name(String),
    Parenthesised(Box<Expr>),
    List(Vec<Expr>),
    Range(Box<Range>),
    Block(Box<Block>),
    Function(Box<Function>),
    Loop(Box<Loop>),
    Factor(Box<Factor>),
    /// Two or more items side by side. Only the checker knows which are functions and which are multiplied.
    Juxtaposition(Vec<Expr>),
    Prefix(Prefix, Box<Expr>),
    Arithmetic(Chain<Arithmetic>),
    /// `value in unit`
    Conversion(Chain<()>),
    Comparison(Chain<Comparison>),
    Logic(Chain<Logic>),
    If {
        arms: Vec<Arm>,
        otherwise: Option<Box<Expr>>,
    },
}

/// `start..end by step`
#[derive(Debug)]
pub struct Range {
    pub start: Expr,
    pub end: Expr,
    pub step: Option<Expr>,
}

/// `{ declarations; results }`, with at least one result.
#[derive(Debug)]
pub struct Block {
    pub declarations: Vec<Declaration>,
    pub results: Vec<Expr>,
}

/// If some parameters have defaults, the body is a block that declares them, with the role `Out`, around the result.
#[derive(Debug)]
pub struct Function {
    pub parameters: Vec<Name>,
    pub body: Expr,
}

impl Function {
    /// The defaults of its last parameters, and the expression that it gives.
    pub fn parts(&self) -> (&[Declaration], &Expr) {
        match &self.body.kind {
            ExprKind::Block(block) if block.declarations.first().is_some_and(|first| first.role == Role::Out) => {
                (&block.declarations, &block.results[0])
            }
            _ => (&[], &self.body),
        }
    }
}

/// `kind(arguments) { body } test`. The checker sees that the parts suit the kind.
#[derive(Debug)]
pub struct Loop {
    pub kind: LoopKind,
    /// The span of `kind(arguments)`.
    pub head: Span,
    pub arguments: Vec<Argument>,
    /// Absent after a mistake.
    pub body: Option<Block>,
    pub test: Option<Test>,
}

/// `value` or `name: value`
#[derive(Debug)]
pub struct Argument {
    pub name: Option<Name>,
    pub value: Expr,
}

/// `until condition` or `while condition`
#[derive(Debug)]
pub struct Test {
    pub is_until: bool,
    pub condition: Expr,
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
    pub starts_line: bool,
}

#[derive(Debug)]
pub enum SuffixKind {
    /// A call, or a product if what it follows is no function.
    Call(Vec<Expr>),
    Index(Expr),
    /// `²` or `³`.
    Power(u8),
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
