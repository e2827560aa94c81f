//! Any value as the text that a calculator prints. What is known before running is put together at once.

use std::rc::Rc;

use gale_graph::escape;
use gale_graph::text::{self, Rounding, SIGNED_NUMBER};
use gale_syntax::ast::{Expr, Function};
use gale_syntax::{Span, with_stack};
use num_traits::Signed;

use crate::checker::{Checker, Context};
use crate::values::{Callee, Piece, Scalar, Sort, Spanned, Value, rational};

/// A text in the making.
struct Shown<'a> {
    pieces: Vec<Piece<'a>>,
    /// What follows those.
    words: String,
    rounding: Option<Rounding>,
    span: Span,
}

impl<'a> Checker<'a> {
    pub(crate) fn show(&mut self, found: &Spanned<'a>, rounding: Option<Rounding>) -> Value<'a> {
        if found.value.is_text() || found.value.is_unknown() {
            return found.value.plain().clone();
        }
        let mut shown = Shown { pieces: Vec::new(), words: String::new(), rounding, span: found.span };
        self.add_shown(&found.value, &mut shown);
        if shown.pieces.is_empty() {
            return self.text_literal(&shown.words).into();
        }
        self.end_words(&mut shown);
        let first = rounding.map(|rounding| <[f64; 2]>::from(rounding.piece()).map(|part| self.builder.constant(part)));
        Value::Joined(first.into_iter().chain(shown.pieces).collect::<Rc<_>>())
    }

    /// In a calculator, gives a text to each channel that no column of doubles can hold.
    pub(super) fn show_channels(&mut self) {
        for id in (0..self.globals.all.len()).filter(|_| self.options.is_calculator) {
            let global = &self.globals.all[id];
            let is_exact = |value: &Value| {
                let is_number = matches!(
                    value.number(),
                    Value::Complex(_) | Value::Scalar(Scalar { sort: Sort::Integer | Sort::Real, .. })
                );
                self.options.is_exact && is_number && value.is_known()
            };
            let wanted =
                global.value.clone().filter(|value| global.is_channel() && (value.is_composite() || is_exact(value)));
            if let Some(found) = wanted.map(|value| value.at(global.body.span)) {
                self.context = Context { global: id, ..Context::default() };
                let (text, draft) = (self.show(&found, self.options.rounding), self.globals.drafts.reserve());
                self.globals.all[id].shown = Some((draft, self.draft(draft, &text, 1)));
            }
        }
    }

    fn end_words(&mut self, shown: &mut Shown<'a>) {
        if !shown.words.is_empty() {
            let text = self.text_literal(&std::mem::take(&mut shown.words));
            shown.pieces.push([text.term, self.builder.constant(0.0)]);
        }
    }

    fn add_shown(&mut self, value: &Value<'a>, shown: &mut Shown<'a>) {
        let before = shown.words.len();
        with_stack(|| match value.plain() {
            _ if self.is_too_large() => {}
            Value::List(list) => self.add_between(["[", "]"], &list.items, shown),
            Value::Colour(parts) => {
                self.add_between(["rgb(", ")"], &parts.map(|part| Scalar::new(Sort::Real, part).into()), shown)
            }
            Value::Varying(length, slots) => {
                shown.words += "[";
                for (position, item) in (0..).zip(&*slots.items) {
                    self.end_words(shown);
                    let first = shown.pieces.len();
                    shown.words += if position > 0 { ", " } else { "" };
                    self.add_shown(item, shown);
                    self.end_words(shown);
                    shown.pieces[first..]
                        .iter_mut()
                        .for_each(|[code, _]| *code = length.above(f64::from(position)).and(*code));
                }
                shown.words += "]";
            }
            Value::Range(range) => {
                for (part, after) in
                    [(range.item(0.0), ".."), (range.item(range.count), " by "), (range.like_items(range.stride), "")]
                {
                    self.add_shown(&part, shown);
                    shown.words += after;
                }
            }
            Value::Function(Callee::Builtin(name)) => shown.words += name,
            Value::Function(Callee::Declared { function, .. }) => shown.words += &self.written(function),
            Value::Measured(measured) => {
                // Without brackets, the unit would seem to belong to the imaginary part alone.
                let around = if matches!(measured.number, Value::Complex(_)) { ["(", ")"] } else { ["", ""] };
                self.add_between(around, std::slice::from_ref(&measured.number), shown);
                shown.words += &format!(" {}", measured.unit);
            }
            text if let Some(known) = self.known_text(text) => {
                shown.words += &format!("\"{}\"", escape::for_quotes(&known))
            }
            other => {
                let (quote, mut pieces) = (if other.is_text() { "\"" } else { "" }, Vec::new());
                self.add_pieces(&other.clone().at(shown.span), &mut pieces);
                shown.words += quote;
                pieces.into_iter().for_each(|piece| self.add_piece(piece, shown));
                shown.words += quote;
            }
        });
        let own = if matches!(value.plain(), Value::List(_)) { 0 } else { shown.words.len().saturating_sub(before) };
        self.afford(1 + own / 32, shown.span);
    }

    fn add_between(&mut self, [open, close]: [&str; 2], items: &[Value<'a>], shown: &mut Shown<'a>) {
        shown.words += open;
        for (position, item) in items.iter().enumerate() {
            shown.words += if position > 0 { ", " } else { "" };
            self.add_shown(item, shown);
        }
        shown.words += close;
    }

    fn add_piece(&mut self, piece @ [code, number]: Piece<'a>, shown: &mut Shown<'a>) {
        match (code.known, number.known, number.exact()) {
            (Some(code @ (text::NUMBER | SIGNED_NUMBER | text::INTEGER)), _, Some(exact)) => {
                shown.words.extend((code == SIGNED_NUMBER && !exact.is_negative()).then_some('+'));
                shown.words += &rational::shown(&exact, shown.rounding);
            }
            (Some(code), Some(number), _) => {
                let pieces = shown.rounding.map(Rounding::piece).into_iter().chain([(code, number)]);
                shown.words += &text::joined(&self.texts.all, pieces);
            }
            _ => {
                self.end_words(shown);
                shown.pieces.push(piece);
            }
        }
    }

    /// A function as an arrow.
    fn written(&self, function: &Function) -> String {
        let text = |expr: &Expr| self.sources.text(expr.span).unwrap_or("…");
        let (plain, rest) = function.parameters.split_at(function.required());
        let plain = plain.iter().map(|name| name.text.clone());
        let with_default =
            rest.iter().zip(&function.defaults).map(|(name, own)| format!("{} = {}", name.text, text(own)));
        let parameters = plain.chain(with_default).collect::<Vec<_>>().join(", ");
        let is_bare = function.parameters.len() == 1 && rest.is_empty();
        format!("{} -> {}", if is_bare { parameters } else { format!("({parameters})") }, text(&function.body))
    }
}
