//! The syntax tree in the released types, with each later form stored as [`forms`](super::forms) reads it.

use super::forms::{AS, ASSERT, EACH, KEEP, OPEN, OPTION, RESTART, SEQUENCE, SHARED, TYPED};
use super::tree::*;
use crate::{Span, ast, with_stack};

pub(super) fn program(new: ast::Program) -> Program {
    let mut old = Program { result: new.result.map(series), ..Program::default() };
    for statement in new.statements {
        let (name, span, parts) = match statement {
            ast::Statement::Import(path) => {
                old.imports.push(Import { path, position: old.declarations.len() });
                continue;
            }
            ast::Statement::Declaration(own) => {
                old.declarations.push(declaration(own));
                continue;
            }
            ast::Statement::Assert(own) => {
                (ASSERT, own.span, all([own.condition].into_iter().chain(own.message), expr))
            }
            ast::Statement::Keep(own) => (KEEP, own.span, vec![expr(own.condition)]),
            ast::Statement::Option(own) => (OPTION, own.span, vec![text(own.name), text(own.value)]),
        };
        let body = Expr { kind: ExprKind::List(parts), span };
        old.declarations.push(plain(Role::Let, Name { text: name.to_owned(), span }, body));
    }
    old
}

fn all<New, Old>(items: impl IntoIterator<Item = New>, convert: fn(New) -> Old) -> Vec<Old> {
    items.into_iter().map(convert).collect()
}

fn plain(role: Role, name: Name, body: Expr) -> Declaration {
    Declaration { role, name, series: Series { body, interval: None } }
}

fn text(name: Name) -> Expr {
    Expr { kind: ExprKind::Text(name.text), span: name.span }
}

/// A list that is headed by the name of a form.
fn form(name: &str, span: Span, parts: impl IntoIterator<Item = Expr>) -> ExprKind {
    ExprKind::List([Expr { kind: ExprKind::Name(name.to_owned()), span }].into_iter().chain(parts).collect())
}

fn wrapped(name: &str, inner: Expr) -> Expr {
    Expr { span: inner.span, kind: form(name, inner.span, [inner]) }
}

fn series(new: ast::Series) -> Series {
    Series { body: expr(new.body), interval: new.interval.map(expr) }
}

fn declaration(new: ast::Declaration) -> Declaration {
    let Series { body, interval } = series(new.series);
    let (role, body) = match new.role {
        ast::Role::Let | ast::Role::In => (Role::Let, body),
        ast::Role::Out => (Role::Out, body),
        ast::Role::Each => (Role::Let, wrapped(EACH, body)),
    };
    Declaration { role, name: new.name, series: Series { body, interval } }
}

fn expr(new: ast::Expr) -> Expr {
    let kind = with_stack(|| match new.kind {
        ast::ExprKind::Invalid => ExprKind::Invalid,
        ast::ExprKind::Number(number) => ExprKind::Number(number),
        ast::ExprKind::Quantity(quantity) => ExprKind::Quantity(quantity),
        ast::ExprKind::Text(text) => ExprKind::Text(text),
        ast::ExprKind::Name(name) => ExprKind::Name(name),
        ast::ExprKind::Parenthesised(inner) => ExprKind::Parenthesised(expr(*inner).into()),
        ast::ExprKind::List(items) => ExprKind::List(all(items, expr)),
        ast::ExprKind::Range(own) => {
            ExprKind::Range(Range { start: expr(own.start), end: expr(own.end), step: own.step.map(expr) }.into())
        }
        ast::ExprKind::Open => form(OPEN, new.span, []),
        ast::ExprKind::Block(own) => ExprKind::Block(block(*own).into()),
        ast::ExprKind::Function(own) => ExprKind::Function(function(*own).into()),
        ast::ExprKind::Loop(own) => {
            let test = own.test.map(|test| Test { is_until: test.is_until, condition: expr(test.condition) });
            let (arguments, body) = (all(own.arguments, argument), own.body.map(block));
            ExprKind::Loop(Loop { kind: own.kind, head: own.head, arguments, body, test }.into())
        }
        ast::ExprKind::Factor(own) => {
            let (suffixes, exponent) = (all(own.suffixes, suffix), own.exponent.map(expr));
            ExprKind::Factor(Factor { base: expr(own.base), suffixes, exponent }.into())
        }
        ast::ExprKind::Juxtaposition(items) => ExprKind::Juxtaposition(all(items, expr)),
        ast::ExprKind::Prefix(prefix, operand) => ExprKind::Prefix(prefix, expr(*operand).into()),
        ast::ExprKind::Arithmetic(own) => ExprKind::Arithmetic(chain(own, |operator, operand| (operator, operand))),
        ast::ExprKind::Conversion(own) => ExprKind::Conversion(chain(own, |word, operand| match word {
            ast::Conversion::In => ((), operand),
            ast::Conversion::As => ((), wrapped(AS, operand)),
        })),
        ast::ExprKind::Comparison(own) => ExprKind::Comparison(chain(own, |operator, operand| (operator, operand))),
        ast::ExprKind::Logic(own) => ExprKind::Logic(chain(own, |operator, operand| (operator, operand))),
        ast::ExprKind::If(own) => ExprKind::If {
            arms: all(own.arms, |arm| Arm { condition: expr(arm.condition), value: expr(arm.value) }),
            otherwise: own.otherwise.map(|otherwise| expr(otherwise).into()),
        },
        ast::ExprKind::Sequence(own) => form(SEQUENCE, own.word, all(own.items, item)),
        ast::ExprKind::Restart(own) => form(RESTART, own.head, own.arguments.into_iter().chain([own.body]).map(expr)),
        ast::ExprKind::Shared(value) => form(SHARED, new.span, [expr(*value)]),
        ast::ExprKind::Typed(own) => form(TYPED, own.written.span, [text(own.written), expr(own.value)]),
    });
    Expr { kind, span: new.span }
}

fn block(new: ast::Block) -> Block {
    Block { declarations: all(new.declarations, declaration), results: all(new.results, expr) }
}

fn function(new: ast::Function) -> Function {
    let names = new.parameters[new.required()..].iter().map(|name| Name { text: name.text.clone(), span: name.span });
    let declarations: Vec<_> = names.zip(new.defaults).map(|(name, own)| plain(Role::Out, name, expr(own))).collect();
    let mut body = expr(new.body);
    if !declarations.is_empty() {
        body = Expr { span: body.span, kind: ExprKind::Block(Block { declarations, results: vec![body] }.into()) };
    }
    Function { parameters: new.parameters, body }
}

fn argument(new: ast::Argument) -> Argument {
    Argument { name: new.name, value: expr(new.value) }
}

fn suffix(new: ast::Suffix) -> Suffix {
    let kind = match new.kind {
        ast::SuffixKind::Call(arguments) => SuffixKind::Call(all(arguments, expr)),
        ast::SuffixKind::Index(index) => SuffixKind::Index(expr(index)),
        ast::SuffixKind::Power(power) => SuffixKind::Power(power),
    };
    Suffix { kind, span: new.span, starts_line: new.starts_line }
}

fn chain<New, Old>(new: ast::Chain<New>, convert: fn(New, Expr) -> (Old, Expr)) -> Chain<Old> {
    let links = new.links.into_iter().map(|link| {
        let (operator, operand) = convert(link.operator, expr(link.operand));
        Link { operator, operator_span: link.operator_span, operand }
    });
    Chain { first: expr(*new.first).into(), links: links.collect() }
}

fn item(new: ast::Item) -> Expr {
    let kind = with_stack(|| match new.kind {
        ast::ItemKind::Segment(ast::Segment { duration: Some(duration), until: None, label: None, value }) => {
            ExprKind::List(all([duration, value], expr))
        }
        ast::ItemKind::Invalid
        | ast::ItemKind::Segment(_)
        | ast::ItemKind::Branches(_)
        | ast::ItemKind::Repeat(ast::Repeat { until: Some(_), .. }) => ExprKind::Invalid,
        ast::ItemKind::Lone(lone) => ExprKind::Parenthesised(expr(lone).into()),
        ast::ItemKind::Let(own) => {
            ExprKind::Block(Block { declarations: all(own, declaration), results: Vec::new() }.into())
        }
        ast::ItemKind::Repeat(own) => {
            let body = own.items.map(|items| Block { declarations: Vec::new(), results: all(items, item) });
            let arguments = all(own.arguments, argument);
            ExprKind::Loop(Loop { kind: LoopKind::Iter, head: own.head, arguments, body, test: None }.into())
        }
    });
    Expr { kind, span: new.span }
}
