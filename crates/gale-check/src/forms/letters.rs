//! The letters of a text. Of one that varies, any letter and the length can be worked out from its pieces.

use std::rc::Rc;

use gale_graph::mapping::Mapping;
use gale_graph::text::{LETTER, LETTER_OF_NUMBER, PLACES};
use gale_syntax::Span;

use super::ranges::Slice;
use crate::checker::{Checker, Demand};
use crate::limits::TEXT_PIECES;
use crate::values::term::MappingKey;
use crate::values::{Piece, Term, Value};

impl<'a> Checker<'a> {
    /// Those of a text that is the same at every step.
    pub(super) fn known_letters(&mut self, text: &Value<'a>, span: Span) -> Option<Vec<char>> {
        let letters: Vec<char> = self.known_text(text)?.chars().collect();
        self.afford(letters.len() / 64, span).then_some(letters)
    }

    /// A piece's letter at a position from 1, or at 0 its length.
    fn in_piece(&self, [code, number]: Piece<'a>, position: Term<'a>) -> Term<'a> {
        let place = code.abs() * PLACES + position;
        let letters = self.builder.mapping(Some(MappingKey::Letters), Mapping::Letters(Default::default()));
        code.below(0.0).choose(place.apply2(&LETTER_OF_NUMBER, number), self.builder.node(letters, &[place]))
    }

    pub(super) fn text_length(&mut self, text: &Value<'a>) -> Term<'a> {
        let zero = self.builder.constant(0.0);
        match self.known_letters(text, self.builder.origin().span) {
            Some(letters) => self.builder.constant(letters.len() as f64),
            None => self
                .pieces(text)
                .unwrap_or_default()
                .iter()
                .fold(zero, |total, &piece| total + self.in_piece(piece, zero))
                .floor(),
        }
    }

    /// The code point at a position within a text.
    pub(crate) fn letter(&self, text: &Value<'a>, position: Term<'a>) -> Term<'a> {
        let zero = self.builder.constant(0.0);
        let (mut rest, mut found) = (position + 1.0, zero);
        for &piece in self.pieces(text).unwrap_or_default().iter() {
            found = rest.above(0.0).choose(self.in_piece(piece, rest), found);
            rest = rest - self.in_piece(piece, zero);
        }
        found
    }

    pub(super) fn letter_as_text(&self, text: &Value<'a>, position: Term<'a>) -> Value<'a> {
        Value::Joined(Rc::new([[self.builder.constant(LETTER), self.letter(text, position)]]))
    }

    /// A slice of a text that varies has a piece for each letter.
    pub(super) fn text_slice(&mut self, text: &Value<'a>, slice: &Slice<'a>, span: Span) -> Value<'a> {
        let (most, mut count) = (slice.most.clamp(1.0, TEXT_PIECES as f64), slice.count);
        if slice.most > most {
            let message = format!("a slice of a text that varies is longer than its limit of {most} letters");
            let demand =
                Demand { holds: count.at_most(most), message, help: "take a shorter one, as in `words[..50]`" };
            count = count + self.demand(demand, None, span);
        }
        if !self.afford(most as usize * self.pieces(text).unwrap_or_default().len(), span) {
            return self.unknown();
        }
        let piece = |at: f64| {
            [count.above(at).choose(LETTER, 0.0), count.above(at).and(self.letter(text, slice.first + at * slice.step))]
        };
        Value::Joined((0..most as u32).map(f64::from).map(piece).collect())
    }
}
