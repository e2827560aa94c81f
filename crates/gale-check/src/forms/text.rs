//! Text. A literal is a code, and what `text(…)` joins is a list of pieces, each a code and a number.
//!
//! Only the code and the number are computed per step. The characters are put together when someone reads them.

use std::rc::Rc;

use gale_graph::text::{CONDITION, INTEGER, NUMBER, SIGNED_NUMBER};
use gale_syntax::{Problem, Span};

use crate::checker::Checker;
use crate::limits;
use crate::values::{Piece, Scalar, Sort, Spanned, Value};

impl<'a> Checker<'a> {
    pub(crate) fn text_literal(&mut self, text: &str) -> Scalar<'a> {
        Scalar::new(Sort::Text, self.builder.constant(self.code_of(text)))
    }

    pub(super) fn code_of(&mut self, text: &str) -> f64 {
        let next = self.texts.len() + 1;
        let code = match self.texts.get(text) {
            _ if text.is_empty() => 0,
            Some(&code) => code,
            None => *self.texts.entry(text.to_owned()).or_insert(next),
        };
        code as f64
    }

    /// The text of a value that is always the same literal.
    pub(crate) fn known_text(&self, value: &Value<'a>) -> Option<String> {
        let code = value.scalar().filter(|text| text.sort == Sort::Text)?.term.known?;
        let literal = self.texts.iter().find(|(_, known)| **known as f64 == code);
        Some(literal.map(|(text, _)| text.clone()).unwrap_or_default())
    }

    pub(crate) fn join_text(&mut self, parts: &[Spanned<'a>], span: Span) -> Value<'a> {
        let mut pieces = Vec::new();
        parts.iter().take(limits::TEXT_PIECES + 1).for_each(|part| self.add_pieces(part, &mut pieces));
        if pieces.len() > limits::TEXT_PIECES {
            let problem = Problem::error(format!("a text can be joined from at most {} pieces", limits::TEXT_PIECES));
            self.problems.close_with(
                problem.at(span, "this has more").help("a text cannot grow from step to step, or from round to round"),
            );
            return self.unknown();
        }
        if pieces.is_empty() { self.text_literal("").into() } else { Value::Joined(Rc::from(pieces)) }
    }

    fn add_pieces(&mut self, part: &Spanned<'a>, pieces: &mut Vec<Piece<'a>>) {
        let builder = self.builder;
        let piece = |code, number| [builder.constant(code), number];
        let literal = |text: Scalar<'a>| [text.term, builder.constant(0.0)];
        match part.value.plain() {
            Value::Joined(inner) => pieces.extend(inner.iter()),
            Value::Scalar(text @ Scalar { sort: Sort::Text, .. }) => pieces.push(literal(*text)),
            Value::Scalar(Scalar { sort: Sort::Condition, term, .. }) => pieces.push(piece(CONDITION, *term)),
            Value::Scalar(Scalar { sort: Sort::Integer, term, .. }) => pieces.push(piece(INTEGER, *term)),
            Value::Complex(number) => {
                pieces.extend([
                    piece(NUMBER, number.re()),
                    piece(SIGNED_NUMBER, number.im()),
                    literal(self.text_literal("i")),
                ]);
            }
            Value::Measured(measured) => {
                self.add_pieces(&measured.number.clone().at(part.span), pieces);
                pieces.push(literal(self.text_literal(&format!(" {}", measured.unit))));
            }
            _ => pieces.push(piece(NUMBER, self.as_number(part).term)),
        }
    }
}
