//! `as "label"`: a segment's row in the table of trials, with the variables and `let`s around it.

use gale_graph::Kind;
use gale_graph::script::{Cell, Label};
use gale_syntax::Problem;
use gale_syntax::ast::{Expr, Name};

use super::sequences::Sequence;
use crate::checker::Checker;
use crate::sensing::Reads;
use crate::values::{Scalar, Sort, Term, Value};

impl<'a> Checker<'a> {
    pub(super) fn bind_around_segments(&mut self, name: &'a Name, value: Value<'a>) {
        self.around_segment.extend(self.scope.frame);
        self.bind(name, value);
    }

    pub(super) fn label(&mut self, sequence: &mut Sequence<'a>, expr: &'a Expr) -> Option<Label> {
        let found = self.as_formula(sequence, |checker| checker.spanned(expr));
        let text = self.as_code(&found.value).filter(|own| own.sort == Sort::Text);
        let Some(text) = text else {
            let (label, help) = match found.value.is_text() {
                true => (
                    "this is joined as it runs".to_owned(),
                    "label it with a fixed text; each `let` around it has a column of its own",
                ),
                false => (
                    format!("this is {}", found.value.described()),
                    "write it in quotes, as in `500ms as \"cue\": 1`, or give a name that holds a text",
                ),
            };
            if !found.value.is_unknown() {
                self.report(Problem::error("a label must be a text").at(expr.span, label).help(help));
            }
            return None;
        };
        if let Err(culprit) = self.sense(sequence, text.term, Reads::Any) {
            self.refuse_unsensed(culprit, expr.span, "this label");
        }
        sequence.labels += 1;
        self.work += self.around_segment.len();
        let mut label = Label { formulas: vec![text.term.id], cells: Vec::new() };
        for (frame, position) in self.around_segment.clone() {
            let local = &self.frames[frame].locals[position];
            let (name, value) = (&local.name.text, local.value.clone());
            let Some((cell, term)) = self.cell(name, &value) else { continue };
            if self.sense(sequence, term, Reads::Any).is_ok() {
                self.frames[frame].locals[position].is_used = true;
                label.formulas.push(term.id);
                label.cells.push(cell);
            }
        }
        Some(label)
    }

    /// One number, or the code of one text.
    fn as_code(&mut self, value: &Value<'a>) -> Option<Scalar<'a>> {
        value.scalar().or_else(|| self.known_text(value).map(|text| self.text_literal(&text)))
    }

    /// A list has none.
    fn cell(&mut self, name: &str, value: &Value<'a>) -> Option<(Cell, Term<'a>)> {
        let Scalar { sort, term, time, .. } = self.as_code(value)?;
        let time_power = if value.unit().is_none() && !time.is_ratio { time.power } else { 0 };
        let kind = match sort {
            Sort::Text => Kind::Text,
            Sort::Condition => Kind::Condition,
            Sort::Flag | Sort::Integer if time_power == 0 => Kind::Integer,
            _ => Kind::Real,
        };
        Some((Cell { name: name.to_owned(), kind, time_power, unit: value.unit().map(ToString::to_string) }, term))
    }
}
