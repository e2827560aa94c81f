//! The syntax tree. Chains such as `a + b + c` are flat lists, so its depth is bounded by
//! [`MAX_NESTING`](crate::MAX_NESTING) however long the program is.
//!
//! Sequences and the other [later forms](crate::forms) are stored in these types too.

#![expect(missing_docs, reason = "most names here are the language's own words")]

use crate::Span;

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
