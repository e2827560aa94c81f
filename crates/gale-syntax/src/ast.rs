//! The syntax tree. Chains such as `a + b + c` are flat lists, so its depth is bounded by
//! [`MAX_NESTING`](crate::MAX_NESTING) however long the program is.
//!
//! A later version may add a variant to any enum here, and a field to any struct.

#![expect(missing_docs, reason = "most names here are the language's own words")]

use crate::Span;
pub use crate::leaves::{Arithmetic, Comparison, Logic, LoopKind, Name, Number, Prefix, Quantity, UNITS};

/// A whole source text.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Program {
    pub statements: Vec<Statement>,
    /// The final expression.
    pub result: Option<Series>,
}

impl Program {
    pub fn declarations(&self) -> impl Iterator<Item = &Declaration> + Clone {
        self.statements.iter().filter_map(|own| if let Statement::Declaration(own) = own { Some(own) } else { None })
    }

    /// The path of each `import`.
    pub fn imports(&self) -> impl Iterator<Item = &Name> {
        self.statements.iter().filter_map(|own| if let Statement::Import(path) = own { Some(path) } else { None })
    }
}

#[derive(Debug)]
#[non_exhaustive]
pub enum Statement {
    /// `import "path"`
    Import(Name),
    Declaration(Declaration),
    Assert(Assert),
    Keep(Keep),
    Option(Setting),
}

/// `assert condition, message`
#[derive(Debug)]
#[non_exhaustive]
pub struct Assert {
    pub condition: Expr,
    pub message: Option<Expr>,
    pub span: Span,
}

/// `keep condition`
#[derive(Debug)]
#[non_exhaustive]
pub struct Keep {
    pub condition: Expr,
    pub span: Span,
}

/// `option name = value`
#[derive(Debug)]
#[non_exhaustive]
pub struct Setting {
    pub name: Name,
    /// As it was written, less any quotes around it.
    pub value: Name,
    pub span: Span,
}

/// `let f(x) = body` is stored as `let f = x -> body`. The name of a parameter keeps its `$`.
///
/// `let [a, b] = list` is stored as a `let` of the list, whose name is `[a of 2]`, and a declaration for each item.
#[derive(Debug)]
#[non_exhaustive]
pub struct Declaration {
    pub role: Role,
    /// Empty after a mistake.
    pub name: Name,
    pub series: Series,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Role {
    Let,
    Out,
    /// It declares a key, and its body is the list.
    Each,
    /// It declares something that the world may supply, and its body stands in for that.
    In,
}

/// An expression, and the `@ interval` after it.
#[derive(Debug)]
#[non_exhaustive]
pub struct Series {
    pub body: Expr,
    pub interval: Option<Expr>,
}

#[derive(Debug)]
#[non_exhaustive]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Debug)]
#[non_exhaustive]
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
    /// A bound that a range leaves out.
    Open,
    Block(Box<Block>),
    Function(Box<Function>),
    Loop(Box<Loop>),
    Factor(Box<Factor>),
    /// Two or more items side by side. Only the checker knows which are functions and which are multiplied.
    Juxtaposition(Vec<Expr>),
    Prefix(Prefix, Box<Expr>),
    Arithmetic(Chain<Arithmetic>),
    Conversion(Chain<Conversion>),
    Comparison(Chain<Comparison>),
    Logic(Chain<Logic>),
    If(Box<If>),
    Sequence(Box<Sequence>),
    Restart(Box<Restart>),
    /// The value of a `shared let`, or the result of a function that is declared so.
    Shared(Box<Expr>),
    Typed(Box<Typed>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Conversion {
    /// `value in unit`
    In,
    /// `value as kind`
    As,
}

/// What follows the name in `out name: type = value`.
#[derive(Debug)]
#[non_exhaustive]
pub struct Typed {
    /// The type as it was written.
    pub written: Name,
    pub value: Expr,
}

/// `sequence { items }`
#[derive(Debug)]
#[non_exhaustive]
pub struct Sequence {
    /// Where the word itself is.
    pub word: Span,
    pub items: Vec<Item>,
}

/// One thing between the braces of a sequence or of a repeat.
#[derive(Debug)]
#[non_exhaustive]
pub struct Item {
    pub kind: ItemKind,
    pub span: Span,
}

#[derive(Debug)]
#[non_exhaustive]
pub enum ItemKind {
    /// A mistake that has been reported.
    Invalid,
    Segment(Segment),
    /// A whole sequence, or else a duration or a value without the other.
    Lone(Expr),
    /// One `let`, which may name the items of a list.
    Let(Vec<Declaration>),
    Repeat(Repeat),
    /// `if condition { … } elif condition { … } else { … }`
    Branches(Vec<Branch>),
}

#[derive(Debug)]
#[non_exhaustive]
pub struct Branch {
    /// The `else` has none.
    pub condition: Option<Expr>,
    pub items: Vec<Item>,
}

/// `duration until condition as label: value`, with a duration, a condition or both.
#[derive(Debug)]
#[non_exhaustive]
pub struct Segment {
    pub duration: Option<Expr>,
    pub until: Option<Expr>,
    pub label: Option<Expr>,
    pub value: Expr,
}

/// `repeat(arguments) until condition { items }`. An endless one has no brackets.
#[derive(Debug)]
#[non_exhaustive]
pub struct Repeat {
    /// The span of `repeat(arguments)`.
    pub head: Span,
    pub arguments: Vec<Argument>,
    pub until: Option<Expr>,
    /// Absent after a mistake.
    pub items: Option<Vec<Item>>,
}

/// `restart(condition) { body }`
#[derive(Debug)]
#[non_exhaustive]
pub struct Restart {
    /// The span of `restart(condition)`.
    pub head: Span,
    /// What is between the brackets, which should be one condition.
    pub arguments: Vec<Expr>,
    /// A block.
    pub body: Expr,
}

/// `start..end by step`
#[derive(Debug)]
#[non_exhaustive]
pub struct Range {
    pub start: Expr,
    pub end: Expr,
    pub step: Option<Expr>,
}

/// `{ declarations; results }`, with at least one result.
#[derive(Debug)]
#[non_exhaustive]
pub struct Block {
    pub declarations: Vec<Declaration>,
    pub results: Vec<Expr>,
}

/// `(parameters) -> body`
#[derive(Debug)]
#[non_exhaustive]
pub struct Function {
    pub parameters: Vec<Name>,
    /// Those of its last parameters.
    pub defaults: Vec<Expr>,
    pub body: Expr,
}

impl Function {
    /// How many of its parameters have no default.
    pub fn required(&self) -> usize {
        self.parameters.len() - self.defaults.len()
    }
}

/// `kind(arguments) { body } test`. The checker sees that the parts suit the kind.
#[derive(Debug)]
#[non_exhaustive]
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
#[non_exhaustive]
pub struct Argument {
    pub name: Option<Name>,
    pub value: Expr,
}

/// `until condition` or `while condition`
#[derive(Debug)]
#[non_exhaustive]
pub struct Test {
    pub is_until: bool,
    pub condition: Expr,
}

/// An atom with what binds most tightly to it: `base(a, b)[i]^exponent`.
#[derive(Debug)]
#[non_exhaustive]
pub struct Factor {
    pub base: Expr,
    pub suffixes: Vec<Suffix>,
    pub exponent: Option<Expr>,
}

#[derive(Debug)]
#[non_exhaustive]
pub struct Suffix {
    pub kind: SuffixKind,
    pub span: Span,
    pub starts_line: bool,
}

#[derive(Debug)]
#[non_exhaustive]
pub enum SuffixKind {
    /// A call, or a product if what it follows is no function.
    Call(Vec<Expr>),
    Index(Expr),
    /// `²` or `³`.
    Power(u8),
}

/// Operands joined by operators of one level, read left to right.
#[derive(Debug)]
#[non_exhaustive]
pub struct Chain<Operator> {
    pub first: Box<Expr>,
    pub links: Vec<Link<Operator>>,
}

#[derive(Debug)]
#[non_exhaustive]
pub struct Link<Operator> {
    pub operator: Operator,
    pub operator_span: Span,
    pub operand: Expr,
}

/// `if …: … elif …: … else: otherwise`
#[derive(Debug)]
#[non_exhaustive]
pub struct If {
    pub arms: Vec<Arm>,
    pub otherwise: Option<Expr>,
}

/// `if condition: value`, or the same after `elif`.
#[derive(Debug)]
#[non_exhaustive]
pub struct Arm {
    pub condition: Expr,
    pub value: Expr,
}
