//! Top-level declarations. Each becomes one series for each of its terms, which later declarations read or look up.

use gale_graph::arithmetic::EXACT_LIMIT;
use gale_syntax::ast::{Expr, ExprKind, Statement};
use gale_syntax::{Problem, Span, shorten};

use crate::checker::{Checker, Context};
use crate::scope::{Global, KeySet, Part};
use crate::values::{Scope, Shape, Sort, Value};

impl<'a> Checker<'a> {
    pub(crate) fn declarations(&mut self) {
        for id in 0..self.globals.all.len() {
            self.context = Context { global: id, ..Context::default() };
            self.scope = Scope { global: Some(id), ..Scope::default() };
            self.globals.all[id].keys = 0;
            let errors = self.problems.errors();
            match self.globals.all[id].directive {
                Some(Statement::Assert(own)) => self.assertion(id, &own.condition, own.message.as_ref()),
                Some(Statement::Keep(own)) => self.keep(id, &own.condition),
                _ => self.declaration(id),
            }
            self.globals.all[id].keys |= self.globals.keys_found.take();
            if self.problems.errors() > errors {
                // All that came before has had its share in a program that is too large.
                self.globals.suspects |= if self.is_too_large() { KeySet::MAX } else { self.globals.all[id].keys };
            }
        }
        self.show_channels();
    }

    fn declaration(&mut self, id: usize) {
        self.check_name(id);
        let Global { name, mut body, mut interval, part, .. } = self.globals.all[id];
        if let Some(position) = self.globals.keys.iter().position(|key| key.0 == name).filter(|_| part != Part::Result)
        {
            let value = self.key(id, position).unwrap_or_else(|| self.unknown());
            self.globals.all[id].keys = KeySet::checked_shl(1, position as u32).unwrap_or(0);
            self.globals.all[id].is_used |= part != Part::Setting;
            self.globals.all[id].value = Some(self.draft(id, &value, 1));
            return;
        }
        let mut default = None;
        if let Some(&setting) = self.globals.settings.get(name).filter(|_| part != Part::Result) {
            if part != Part::Setting {
                self.trial(|checker| default = Some(checker.expression(body)));
            }
            // A setting is a value of its own, and sees none of the program's names.
            (body, interval, self.scope.global) = (&setting.body, setting.interval.as_ref(), None);
        }
        let value = self.series(id, body, interval);
        if let Some(default) = default {
            self.check_setting(self.globals.all[id].body, &value.clone().at(body.span));
            self.note_setting(name, &default, &value, body.span);
        }
        self.globals.all[id].value = Some(value);
    }

    fn check_name(&mut self, id: usize) {
        let Global { name, span, part, .. } = self.globals.all[id];
        // Every file's `let`s end up in the one program, but an imported channel stays in its own file.
        let (all, file) = (&self.globals.all, self.globals.all[id].file);
        let is_shared = |id: usize| all[id].file == 0 || all[id].part == Part::Let;
        let mut namesakes = self.globals.by_name.get(name).into_iter().flatten().copied();
        let problem = match namesakes.find(|&other| all[other].file == file || is_shared(other) && is_shared(id)) {
            _ if name.is_empty() || name.starts_with('[') || part == Part::Result => return,
            _ if matches!(name, "$" | "$t") => Problem::error(format!("`{name}` cannot be declared or set"))
                .at(span, "it is part of the language")
                .help("choose another name"),
            _ if name.starts_with('$') && part == Part::Out => Problem::error("a parameter cannot be a channel")
                .at(span, "`$` marks a parameter")
                .help("leave out the `$`"),
            _ if name.starts_with('.') && part == Part::Out => Problem::error("a unit cannot be a channel")
                .at(span, "the dot marks a unit")
                .help("leave out the dot, or declare the unit with `let`"),
            Some(first) if first < id => declared_twice(name, span, self.globals.all[first].span),
            _ => return,
        };
        self.problems.push(problem);
    }

    /// Checks a declaration, drafts its series, and gives what its name then stands for.
    fn series(&mut self, id: usize, body: &'a Expr, interval: Option<&'a Expr>) -> Value<'a> {
        let mut value = self.definition(self.globals.all[id].name, body);
        if self.globals.all[id].is_channel() {
            value = self.as_channel(value, body);
        }
        if self.globals.all[id].is_live {
            value = self.as_live(value.at(body.span));
        }
        // Earlier lookups have taken it to have the guessed shape, which may be wider or in another unit.
        let (guess, own) = (&self.globals.guesses[id], Shape::of(&value));
        if self.globals.all[id].is_foreseen {
            value = self.settled(&guess.clone(), value, self.globals.all[id].span);
        } else if let Some(joined) =
            guess.join(&own).filter(|joined| *joined != own && !matches!(joined, Shape::Scalar(..)))
        {
            value = joined.widened(self.builder, &value);
        }
        let interval = interval.and_then(|interval| self.interval(interval, &value)).unwrap_or(1);
        if !self.afford(value.size(), body.span) {
            value = self.unknown();
        }
        self.builder.point_at(self.globals.all[id].span);
        match self.globals.all[id].is_live.then(|| self.supplied(id, value.clone(), interval)).flatten() {
            Some(supplied) => self.draft(id, &supplied, 1),
            None => self.draft(id, &value, interval),
        }
    }

    fn interval(&mut self, expr: &'a Expr, of: &Value<'a>) -> Option<u64> {
        let found = self.spanned(expr);
        let value = self.period(&found);
        // A root or a long decimal can miss a whole number by a hair.
        let is_near = |steps: f64| value.time.power != 0 && (steps - steps.round()).abs() <= steps * 1e-15;
        let steps = value.term.known.map(|steps| if is_near(steps) { steps.round() } else { steps });
        let mut help = "`@ 100` computes a value every 100 steps and holds it in between".to_owned();
        let (message, label) = match steps {
            _ if value.sort == Sort::Unknown || matches!(expr.kind, ExprKind::Invalid) => return None,
            _ if matches!(of, Value::Function(_)) => {
                ("a function cannot have an `@`", "put this on a series that calls it".to_owned())
            }
            None => ("the interval after `@` must be constant", "this can change from step to step".to_owned()),
            Some(steps) if steps <= 0.0 => ("the interval after `@` must be positive", format!("this is {steps}")),
            Some(_) if value.sort == Sort::Condition => {
                ("the interval after `@` must be an integer", "this is a condition".to_owned())
            }
            Some(steps) if steps.floor() != steps => {
                if steps.is_finite() {
                    let shorter = if steps > 1.0 { format!("`@ {}` or ", steps.floor()) } else { String::new() };
                    help = format!("write {shorter}`@ {}`, or choose a `--rate` at which it is whole", steps.ceil());
                }
                (
                    "the interval after `@` must be an integer",
                    format!("this is {} steps", gale_graph::Value::Real(steps)),
                )
            }
            Some(steps) if steps > EXACT_LIMIT => {
                ("the interval after `@` is too long", "this is over 2^53".to_owned())
            }
            Some(steps) => return Some(steps as u64),
        };
        self.report(Problem::error(message).at(expr.span, label).help(help));
        None
    }

    pub(crate) fn report_unused(&mut self) {
        // An `in` that nothing uses is still logged.
        let unused = self.globals.all.iter().filter(|global| !global.is_used && !global.is_live && global.file == 0);
        let parameters: Vec<&str> =
            self.globals.all.iter().filter(|global| global.part == Part::Let).map(|global| global.name).collect();
        let has_errors = self.problems.has_errors();
        for global in unused {
            if self.globals.keys.iter().any(|key| key.0 == global.name) {
                self.misspelt_key(global).into_iter().for_each(|warning| self.problems.push(warning));
            } else if global.part == Part::Setting && !self.problems.is_closed() {
                let help = match crate::suggest::nearest(global.name, parameters.iter().copied()) {
                    Some(near) if near.starts_with('$') => format!("did you mean `{}`?", &near[1..]),
                    _ => format!(
                        "a program takes it by using `{0}`, or gives it a default with `let {0} = …`",
                        shorten(global.name)
                    ),
                };
                let message = format!("the program has no parameter `{}`", shorten(global.name));
                self.problems.push(Problem::error(message).at(global.span, "but it is set to this").help(help));
            } else if global.part == Part::Let
                && !has_errors
                && self.options.warns_of_unused
                && !global.name.starts_with('_')
            {
                self.problems.push(unused_name(global.name, global.span));
            }
        }
    }
}

pub(super) fn declared_twice(name: &str, again: Span, first: Span) -> Problem {
    Problem::error(format!("`{}` is declared twice", shorten(name)))
        .at(again, "here")
        .at(first, "and first here")
        .help("a name stands for one thing and never changes; give the second another name")
}

pub(super) fn unused_name(name: &str, span: Span) -> Problem {
    Problem::warning(format!("`{}` is never used", shorten(name)))
        .at(span, "declared here")
        .help("remove it, or write `out` in place of `let` to make it a channel")
}
