//! Text. A literal is a code, and what `text(…)` joins is a list of pieces, each a code and a number.
//!
//! Only the code and the number are computed per step. The characters are put together when someone reads them.

use std::rc::Rc;

use gale_graph::text::{self, CONDITION, INTEGER, NUMBER, SIGNED_NUMBER};
use gale_syntax::{Problem, Span};

use crate::checker::Checker;
use crate::limits;
use crate::values::{Piece, Scalar, Sort, Spanned, Value};

impl<'a> Checker<'a> {
    pub(crate) fn text_literal(&mut self, text: &str) -> Scalar<'a> {
        Scalar::new(Sort::Text, self.builder.constant(self.texts.code(text)))
    }

    /// The pieces of either kind of text.
    pub(super) fn pieces(&self, value: &Value<'a>) -> Option<Rc<[Piece<'a>]>> {
        match value.plain() {
            Value::Joined(pieces) => Some(pieces.clone()),
            Value::Scalar(Scalar { sort: Sort::Text, term, .. }) => {
                Some(Rc::new([[*term, self.builder.constant(0.0)]]))
            }
            _ => None,
        }
    }

    /// A text that is the same at every step.
    pub(crate) fn known_text(&self, value: &Value<'a>) -> Option<String> {
        let known: Option<Vec<_>> =
            self.pieces(value)?.iter().map(|[code, number]| code.known.zip(number.known)).collect();
        Some(text::joined(&self.texts.all, known?.into_iter()))
    }

    pub(crate) fn join_text(&mut self, parts: &[Spanned<'a>], span: Span) -> Value<'a> {
        let mut pieces = Vec::new();
        parts.iter().take(limits::TEXT_PIECES + 1).for_each(|part| self.add_pieces(part, &mut pieces));
        // What `show` makes of a list can be longer from the start.
        let is_shown = parts.iter().any(|part| {
            matches!(part.value.plain(), Value::Varying(..))
                || self.pieces(&part.value).is_some_and(|own| own.len() > limits::TEXT_PIECES)
        });
        if !self.afford(pieces.len() / 8, span) {
            return self.unknown();
        }
        if parts.len() > limits::TEXT_PIECES || pieces.len() > limits::TEXT_PIECES && !is_shown {
            let problem = Problem::error(format!("a text can be joined from at most {} pieces", limits::TEXT_PIECES));
            self.problems.close_with(
                problem.at(span, "this has more").help("a text cannot grow from step to step, or from round to round"),
            );
            return self.unknown();
        }
        if pieces.is_empty() { self.text_literal("").into() } else { Value::Joined(Rc::from(pieces)) }
    }

    pub(super) fn add_pieces(&mut self, part: &Spanned<'a>, pieces: &mut Vec<Piece<'a>>) {
        let builder = self.builder;
        let piece = |code, number| [builder.constant(code), number];
        let literal = |text: Scalar<'a>| [text.term, builder.constant(0.0)];
        match part.value.plain() {
            Value::Joined(inner) => pieces.extend(inner.iter()),
            Value::Varying(length, slots) => {
                for (position, item) in (0..).zip(&*slots.items) {
                    let first = pieces.len();
                    self.add_pieces(&item.clone().at(part.span), pieces);
                    pieces[first..]
                        .iter_mut()
                        .for_each(|[code, _]| *code = length.above(f64::from(position)).and(*code));
                }
            }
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
