//! Things written side by side: calls, indices, powers, `2x` and `sin x`.
//!
//! Whether `a(b)` is a call or a product depends on what `a` is, so the parser leaves it open. Here each item is cut into
//! *pieces*. Functions are then applied to the piece on their right, and what remains is multiplied.

use gale_syntax::ast::{Arithmetic, Expr, ExprKind, Factor, Prefix, Suffix, SuffixKind};
use gale_syntax::{Problem, Span, with_stack};

use super::suffixes::touching;
use crate::checker::Checker;
use crate::values::{Callee, Scalar, Spanned, Value};

struct Piece<'a> {
    found: Spanned<'a>,
    starts_with_number: bool,
    /// It is a call, or a function, and so plainly no part of an argument on its left.
    starts_with_function: bool,
}

impl<'a> Checker<'a> {
    pub(crate) fn side_by_side(&mut self, items: &'a [Expr]) -> Value<'a> {
        let level = items.first().and_then(|first| self.signed_level(first));
        let (items, mut sign) = level.map_or((items, 1.0), |items| (items, -1.0));
        let is_duration =
            |item: &Expr| matches!(&item.kind, ExprKind::Quantity(quantity) if !quantity.unit.ends_with("Hz"));
        if let Some([first, second]) = items.windows(2).find(|pair| pair.iter().all(is_duration)) {
            let problem = Problem::error("two durations stand side by side")
                .at(first.span.to(second.span), "this would multiply them");
            self.problems.push(problem.help("add them, as in `(1h + 30min)`"));
        }
        if self.refuses_method(items) {
            return self.unknown();
        }
        self.warn_of_short_exponent(items);
        let mut pieces = Vec::new();
        let mut rest = items;
        while let [item, after @ ..] = rest {
            if let Some(found) = self.suffixed(rest, std::mem::replace(&mut sign, 1.0)) {
                pieces.push(Piece::new(found));
                rest = &after[1..];
                continue;
            }
            let first = pieces.len();
            self.cut(item, &mut pieces);
            // With its unit, a number is a finished factor: `2π 60.rpm`.
            pieces[first].starts_with_number &= !touching(rest).is_some_and(|(_, name)| name.starts_with('.'));
            rest = after;
        }
        // From the right, so that in `f g x` the argument of `f` is `g x`.
        let mut factors: Vec<Piece> = Vec::new();
        for mut piece in pieces.into_iter().rev() {
            if let Value::Function(callee) = piece.found.value
                && let Some(argument) = factors.pop()
            {
                let span = piece.found.span.to(argument.found.span);
                piece.found = match factors.pop_if(|next| !next.starts_with_function) {
                    Some(next) => self.refuse(ambiguous(piece.found.span, argument.found.span.to(next.found.span))),
                    None => self.call(callee, vec![argument.found], span),
                }
                .at(span);
            }
            factors.push(piece);
        }
        let mut factors = factors.into_iter().rev();
        let Some(mut product) = factors.next().map(|first| first.found) else { return self.unknown() };
        for Piece { found, starts_with_number, .. } in factors {
            let span = product.span.to(found.span);
            product = match () {
                // What is unknown may be a function.
                () if product.value.is_unknown() && starts_with_number => self.unknown(),
                () if starts_with_number => self.refuse(
                    Problem::error("an operator is missing before this number")
                        .at(found.span, "this follows a finished value")
                        .help("put `*` before it to multiply, or a comma between a function's arguments"),
                ),
                () => self.operate(Arithmetic::Multiply, &product, &found),
            }
            .at(span);
        }
        product.value
    }

    /// Adds the pieces of one item. A sign, a root or an exponent applies to one piece: `x^2(y)` is `x^2` and `y`.
    fn cut(&mut self, item: &'a Expr, pieces: &mut Vec<Piece<'a>>) {
        let first = pieces.len();
        with_stack(|| match &item.kind {
            ExprKind::Factor(factor) => self.factor(factor, pieces),
            ExprKind::Prefix(operator, operand) => {
                match operator {
                    Prefix::Not | Prefix::Size | Prefix::Basic => pieces.push(Piece::new(self.spanned(operand))),
                    _ => self.cut(operand, pieces),
                }
                let span = if pieces.len() == first + 1 { item.span } else { item.span.to(pieces[first].found.span) };
                pieces[first] = Piece::new(self.prefix(*operator, &pieces[first].found, span).at(span));
            }
            kind => pieces.push(Piece {
                starts_with_number: matches!(kind, ExprKind::Number(_)),
                ..Piece::new(self.spanned(item))
            }),
        });
    }

    fn factor(&mut self, factor: &'a Factor, pieces: &mut Vec<Piece<'a>>) {
        let (mut piece, suffixes) = self.base(&factor.base, &factor.suffixes);
        if let Some([first, second]) =
            suffixes.windows(2).find(|pair| pair.iter().all(|suffix| matches!(suffix.kind, SuffixKind::Power(_))))
        {
            let problem = Problem::error("only `²` or `³` alone can be raised like this")
                .at(first.span.to(second.span), "two digits");
            self.problems.push(problem.help("write the power with `^`, as in `x^23`"));
        }
        for suffix in suffixes {
            let span = piece.found.span.to(suffix.span);
            let value = match (&suffix.kind, &piece.found.value) {
                (SuffixKind::Call(arguments), &Value::Function(callee))
                    if let Some(problem) =
                        arguments.iter().find_map(|argument| self.named_argument(callee, argument)) =>
                {
                    self.problems.close_with(problem);
                    self.unknown()
                }
                (SuffixKind::Call(arguments), &Value::Function(callee)) => {
                    let arguments = arguments.iter().enumerate().map(|(position, argument)| match callee {
                        Callee::Builtin("prev") if position == 0 => self.delayed(argument),
                        _ => self.spanned(argument),
                    });
                    let arguments = arguments.collect();
                    self.call(callee, arguments, span)
                }
                (SuffixKind::Call(arguments), value) => match (&arguments[..], suffix.starts_line) {
                    ([only], false) => {
                        pieces.push(std::mem::replace(&mut piece, Piece::new(self.expression(only).at(suffix.span))));
                        continue;
                    }
                    _ => {
                        arguments.iter().for_each(|argument| _ = self.expression(argument));
                        if value.is_unknown() {
                            self.unknown()
                        } else {
                            self.refuse(not_a_function(&piece.found, suffix, arguments))
                        }
                    }
                },
                (SuffixKind::Index(index), _) => self.index(&piece.found, index, span),
                (&SuffixKind::Power(power), _) => {
                    let exponent = Value::from(Scalar::integer(self.builder.constant(power.into())));
                    self.operate(Arithmetic::Power, &piece.found, &exponent.at(suffix.span))
                }
                _ => self.refuse(super::too_new().at(suffix.span, "here")),
            };
            piece.found = value.at(span);
        }
        let position = pieces.len();
        match &factor.exponent {
            None => pieces.push(piece),
            Some(exponent) => {
                self.cut(exponent, pieces);
                let exponent = &pieces[position].found;
                let found =
                    self.operate(Arithmetic::Power, &piece.found, exponent).at(piece.found.span.to(exponent.span));
                pieces[position] = Piece { found, ..piece };
            }
        }
    }

    /// The first piece of a factor, and the suffixes that are left. A lookup needs the name itself, not its value.
    fn base(&mut self, base: &'a Expr, suffixes: &'a [Suffix]) -> (Piece<'a>, &'a [Suffix]) {
        let ExprKind::Name(name) = &base.kind else {
            let starts_with_number = matches!(base.kind, ExprKind::Number(_));
            return (Piece { starts_with_number, ..Piece::new(self.spanned(base)) }, suffixes);
        };
        if let [Suffix { kind: SuffixKind::Index(index), span, .. }, rest @ ..] = suffixes
            && (name == "$" || !matches!(index.kind, ExprKind::Range(_)))
        {
            let span = base.span.to(*span);
            let is_own = matches!(&name[..], "$" | "$t") || name == "t" && !self.is_declared("t");
            if !is_own && let Some(column) = self.input_named(name, base.span, false) {
                return (Piece::new(column.at(base.span)), suffixes);
            }
            if !is_own && let Some(value) = self.local_lookup(name, index, span) {
                return (Piece::new(value.at(span)), rest);
            }
            match if is_own { self.own_series(span) } else { self.series_named(name) } {
                Some(series) => return (Piece::new(self.lookup(series, index, span).at(span)), rest),
                None if is_own => return (Piece::new(self.unknown().at(base.span)), suffixes),
                None => {}
            }
        }
        let is_called = matches!(suffixes, [Suffix { kind: SuffixKind::Call(_), .. }, ..]);
        self.builder.point_at(base.span);
        (Piece::new(self.name(name, base.span, is_called).at(base.span)), suffixes)
    }
}

impl<'a> Piece<'a> {
    fn new(found: Spanned<'a>) -> Piece<'a> {
        let starts_with_function = matches!(found.value, Value::Function(_)) || found.value.is_unknown();
        Piece { found, starts_with_number: false, starts_with_function }
    }
}

fn ambiguous(function: Span, product: Span) -> Problem {
    Problem::error("it is ambiguous how much of this the function applies to")
        .at(product, "all of this, or only its first part?")
        .at(function, "this function")
        .help("add brackets, as in `cos(2z)` or `cos(2) z`")
}

fn not_a_function(callee: &Spanned, suffix: &Suffix, arguments: &[Expr]) -> Problem {
    if suffix.starts_line {
        return Problem::error("an operator is missing before these brackets")
            .at(suffix.span, "this follows a finished value on the line before")
            .help("write `*` to multiply across a line break");
    }
    Problem::error("only a function can be called")
        .at(callee.span, format!("this is {}", callee.value.described()))
        .help(match arguments {
            [] => format!("leave out the empty brackets; {}", gale_syntax::SHELL_HINT),
            _ => "to multiply, put one value in the brackets; a decimal number needs a point, as in `1.5`".to_owned(),
        })
}
