//! Inputs: a column as a series, the names that columns give, and looking one up at any step.

use gale_graph::Op;
use gale_graph::data::{Cells, DataError};
use gale_graph::mapping::Mapping;
use gale_syntax::ast::Expr;
use gale_syntax::{Problem, Span, shorten};

use crate::checker::Checker;
use crate::inputs::{ColumnId, Resampling, columns, with_help};
use crate::limits;
use crate::values::term::{MappingKey, Note, Read};
use crate::values::{Cause, Scalar, Sort, Term, Value};

impl<'a> Checker<'a> {
    pub(crate) fn report_unreadable(&mut self, error: &DataError, span: Span) {
        self.report(with_help(Problem::error(error.message()).at(span, "it is read here"), error));
    }

    /// A column's value at a step. `is_named` tells whether it is asked for by its name.
    pub(crate) fn input(
        &mut self,
        (id, is_named): (ColumnId, bool),
        resampling: Resampling,
        step: Term<'a>,
        span: Span,
    ) -> Option<Value<'a>> {
        self.inputs.expect(id.0, resampling);
        // The whole program is checked again once the steps are settled.
        if self.inputs.is_unsettled() {
            return None;
        }
        let placed = self.inputs.place(id, resampling).map_err(|error| self.report_unreadable(&error, span)).ok()?;
        let sheet = self.inputs.sheets[id.0].clone();
        let column = &sheet.columns[id.1];
        if !self.context.is_trial
            && !self.is_never_reached()
            && let Some(warning) = self.inputs.warning(id, &placed, is_named, span)
        {
            self.warn(warning);
        }
        let (sort, codes) = match &column.cells {
            _ if resampling == Resampling::Count => (Sort::Integer, None),
            _ if resampling.gives_numbers() => (Sort::Real, None),
            Cells::Texts(_, texts) => {
                self.work += texts.len() / 1000;
                (Sort::Text, Some(self.builder.table(texts.iter().map(|text| self.texts.code(text)).collect())))
            }
            Cells::Conditions(_) if placed.input.greatest.is_some() => (Sort::Condition, None),
            Cells::Conditions(_) => (Sort::Flag, None),
            _ => (Sort::Real, None),
        };
        let mapping = self.builder.mapping(Some(MappingKey::Input(placed.number)), Mapping::Input(placed.input));
        let read = Read { column: id, step: step.id, mapping, codes };
        let term = self.read_at(read, step).noted(Note::Read(read));
        if sheet.rate.is_some() && self.builder.nodes().graph[step.id].op == Op::Time {
            self.note_played(term, span, true);
        }
        Some(if sort == Sort::Real { Scalar::real(term, Cause::Input) } else { Scalar::new(sort, term) }.into())
    }

    /// `column(file, name)`
    pub(crate) fn column_as_list(&mut self, id: ColumnId, is_named: bool, span: Span) -> Value<'a> {
        let (sheet, builder) = (self.inputs.sheets[id.0].clone(), self.builder);
        let column = &sheet.columns[id.1];
        let values = match &column.cells {
            Cells::Reals(values) | Cells::Conditions(values) | Cells::Texts(values, _) => (**values).as_ref(),
            Cells::Unreadable(_, error) => {
                return self.refuse(with_help(Problem::error(error.message()).at(span, "it is read here"), error));
            }
            Cells::Times(_) => {
                let problem = Problem::error(format!("`{}` is a column of times", shorten(&column.name)))
                    .at(span, "it is read here");
                return self
                    .refuse(problem.help("a list holds numbers, conditions or texts; `read` gives times as steps"));
            }
        };
        if values.len() > limits::LIST_LENGTH {
            return self.refuse(limits::list_too_long(values.len() as f64, span));
        }
        let doubts =
            sheet.cautions.iter().chain(&column.caution).chain(sheet.doubt_of_header.iter().filter(|_| !is_named));
        let gap = values.iter().position(|value| value.is_nan()).map(|row| {
            DataError::new(
                format!("{} has no `{}`", sheet.place(row), shorten(&column.name)),
                "that item of the list is NaN",
            )
        });
        for doubt in doubts.chain(&gap) {
            self.warn(with_help(Problem::warning(doubt.message()).at(span, "it is read here"), doubt));
        }
        let is_whole = values.iter().all(|value| value.fract() == 0.0);
        let item = |&value: &f64| match &column.cells {
            Cells::Texts(_, texts) => self.text_literal(&texts[value as usize]).into(),
            Cells::Conditions(_) if is_whole => Scalar::condition(builder.constant(value)).into(),
            _ if is_whole => Scalar::integer(builder.constant(value)).into(),
            _ => Scalar::real(builder.constant(value), Cause::Input).into(),
        };
        let items = values.iter().map(item).collect();
        self.list(items, span)
    }

    fn read_at(&self, read: Read, step: Term<'a>) -> Term<'a> {
        let value = self.builder.node(read.mapping, &[step]);
        read.codes.map_or(value, |codes| self.builder.node(codes, &[value]))
    }

    /// The column that a name means. A declaration hides one only after itself, so that `out x = x + 1` works.
    pub(super) fn input_named(&mut self, name: &str, span: Span, is_called: bool) -> Option<Value<'a>> {
        let (found, is_exact) = self.inputs.named(name);
        let (&first, is_global) = (found.first()?, self.globals.find(name, self.scope));
        let is_meant = match self.built_in(name) {
            Some(Value::Function(_)) => !is_called,
            Some(_) => is_exact,
            None => true,
        };
        let is_hidden =
            is_global.is_some_and(|id| Some(id) < self.scope.global) || self.find_foreseen_local(name).is_some();
        if !is_meant || is_hidden || self.scope.is_library {
            return None;
        }
        if let [_, second, ..] = found[..] {
            let [a, b] =
                [first, second].map(|(sheet, column)| format!("column {column} of {}", self.inputs.sheets[sheet].name));
            let problem = Problem::error(format!("`{}` could be {a} or {b}", shorten(name))).at(span, "here");
            return Some(self.refuse(problem.help("say which with `read(file, position)`, or rename one")));
        }
        Some(self.input((first, true), Resampling::None, self.builder.time(), span).unwrap_or_else(|| self.unknown()))
    }

    /// What to add to the error for a name that is not known.
    pub(super) fn input_names(&self) -> Option<String> {
        let names = self.inputs.names();
        match (names.is_empty(), self.options.inputs.is_empty()) {
            (_, true) => None,
            (true, _) => Some("the input has no header; give a position, as in `read(file, 0)`".to_owned()),
            _ => Some(format!("the input has {}", columns::listed(names.iter().map(String::as_str)))),
        }
    }

    /// `value[index]`, if the value is an input, which can be looked up ahead too.
    pub(super) fn input_lookup(&mut self, value: &Value<'a>, index: &'a Expr) -> Option<Value<'a>> {
        let Value::Scalar(scalar) = *value.plain() else { return None };
        let Some(Note::Read(read)) = scalar.term.note() else { return None };
        let is_on_steps = self.builder.nodes().graph[read.step].op == Op::Time;
        if !is_on_steps && self.clock().is_none_or(|clock| clock.elapsed.id != read.step) {
            return None;
        }
        let (step, written) = self.step_to_look_up(index);
        if is_on_steps && self.is_steady(step) {
            self.warn_of_row_in_segment(step, written);
        }
        let step =
            self.builder.pointing_at(written, || if is_on_steps { self.unshifted(step) } else { step }.required());
        Some(Scalar { term: self.read_at(read, step), ..scalar }.into())
    }

    /// Why a column counts as text, if this is one.
    pub(super) fn why_text(&self, value: &Value<'a>) -> Option<String> {
        let Note::Read(Read { column, .. }) = value.scalar()?.term.note()? else { return None };
        let Cells::Texts(positions, texts) = &self.inputs.column(column).cells else { return None };
        let mut cells = (**positions).as_ref().iter().map(|&position| &texts[position as usize]).enumerate();
        let (row, text) = cells.find(|(_, text)| !text.is_empty() && text.parse::<f64>().is_err())?;
        let place = self.inputs.sheets[column.0].place(row);
        Some(format!(
            "most of this column is not numbers: {place} has `{}`; leave only the number in each cell",
            shorten(text)
        ))
    }
}
