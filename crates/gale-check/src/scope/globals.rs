//! The top-level declarations of all of a program's files, and what is known of each so far.

use std::cell::Cell;

use foldhash::HashMap;
use gale_syntax::Span;
use gale_syntax::ast::{self, Expr, Role, Statement};

use crate::drafts::Drafts;
use crate::link::{Linked, Setting};
use crate::values::{Scope, Shape, Value, improved_guesses};

/// The name of the final expression's channel.
pub(crate) const RESULT: &str = "value";

/// A bit for each key, by its position.
pub(crate) type KeySet = u64;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Part {
    Let,
    Out,
    /// The final expression.
    Result,
    /// A parameter that is set but not declared.
    Setting,
    /// An `assert` or a `keep`. It comes after every declaration, and so can use them all.
    Directive,
}

pub(crate) struct Global<'a> {
    pub name: &'a str,
    pub span: Span,
    pub part: Part,
    pub file: usize,
    pub body: &'a Expr,
    pub interval: Option<&'a Expr>,
    /// It is declared with `each`, and its body is the list.
    pub is_each: bool,
    /// It is declared with `in`.
    pub is_live: bool,
    /// The statement, if it is an `assert` or a `keep`.
    pub directive: Option<&'a Statement>,
    /// The keys that it may depend on, which are all of them until it has been checked.
    pub keys: KeySet,
    /// What its name stands for, once it has been checked.
    pub value: Option<Value<'a>>,
    /// For a channel that a calculator shows as text, the draft of that text, and the text.
    pub shown: Option<(usize, Value<'a>)>,
    pub is_used: bool,
    /// It was looked up before it had been checked.
    pub is_guessed: bool,
    /// A `prev` has used it before its declaration.
    pub is_foreseen: bool,
}

impl Global<'_> {
    pub(crate) fn is_channel(&self) -> bool {
        self.file == 0 && matches!(self.part, Part::Out | Part::Result)
    }
}

pub(crate) struct Globals<'a> {
    program: &'a Linked,
    pub settings: HashMap<&'a str, &'a ast::Series>,
    /// The name of each key, with the program's own first, and the list that the caller has given it.
    pub keys: Vec<(&'a str, Option<&'a ast::Series>)>,
    pub all: Vec<Global<'a>>,
    pub by_name: HashMap<&'a str, Vec<usize>>,
    /// The shape that each is taken to have until it has been checked.
    pub guesses: Vec<Shape>,
    pub drafts: Drafts,
    /// The keys behind every name that the declaration being checked has found.
    pub keys_found: Cell<KeySet>,
    /// The keys behind the declarations that have errors.
    pub suspects: KeySet,
}

impl<'a> Globals<'a> {
    pub(crate) fn new(program: &'a Linked, settings: &'a [&'a Setting], mut guesses: Vec<Shape>) -> Globals<'a> {
        let global = |name, span, part, file, body| Global {
            name,
            span,
            part,
            file,
            body,
            interval: None,
            is_each: false,
            is_live: false,
            directive: None,
            keys: KeySet::MAX,
            value: None,
            shown: None,
            is_used: false,
            is_guessed: false,
            is_foreseen: false,
        };
        let of_series = |name, span, part, file, series: &'a ast::Series| Global {
            interval: series.interval.as_ref(),
            ..global(name, span, part, file, &series.body)
        };
        let statements =
            program.order.iter().map(|&(file, position)| (file, &program.files[file].tree.statements[position]));
        let declared = statements.clone().filter_map(|(file, statement)| match statement {
            Statement::Declaration(declaration) => Some((file, declaration)),
            _ => None,
        });
        let is_declared =
            |setting: &&Setting| declared.clone().any(|(_, declaration)| declaration.name.text == setting.name);
        let is_pin =
            |setting: &Setting| !setting.is_key && settings.iter().any(|key| key.is_key && key.name == setting.name);
        let undeclared = settings.iter().copied().filter(|setting| !is_declared(setting) && !is_pin(setting));
        let mut all: Vec<Global> =
            undeclared.map(|set| of_series(&set.name[..], set.value.body.span, Part::Setting, 0, &set.value)).collect();
        all.extend(declared.map(|(file, ast::Declaration { role, name, series, .. })| {
            let part = if *role == Role::Out { Part::Out } else { Part::Let };
            let (is_each, is_live) = (*role == Role::Each, *role == Role::In);
            Global { is_each, is_live, ..of_series(&name.text, name.span, part, file, series) }
        }));
        let mut by_name: HashMap<&str, Vec<usize>> = HashMap::default();
        all.iter().enumerate().for_each(|(id, global)| by_name.entry(global.name).or_default().push(id));
        all.extend(statements.filter_map(|(file, statement)| {
            // No program can declare these names, on which the draws in a condition depend.
            let (name, span, condition) = match statement {
                Statement::Assert(own) => ("assert ", own.span, &own.condition),
                Statement::Keep(own) => ("keep ", own.span, &own.condition),
                _ => return None,
            };
            Some(Global { directive: Some(statement), ..global(name, span, Part::Directive, file, condition) })
        }));
        all.extend(
            program.files[0]
                .tree
                .result
                .iter()
                .map(|result| of_series(RESULT, result.body.span, Part::Result, 0, result)),
        );
        guesses.resize(all.len(), Shape::UNKNOWN);
        let own = all.iter().filter(|global| global.is_each);
        let mut keys: Vec<_> = own.map(|global| (global.name, None)).collect();
        for Setting { name, value, .. } in settings.iter().filter(|setting| setting.is_key) {
            match keys.iter_mut().find(|key| key.0 == name) {
                Some(key) => key.1 = Some(value),
                None => keys.push((name, Some(value))),
            }
        }
        let settings = settings.iter().filter(|setting| !setting.is_key);
        let settings = settings.map(|setting| (&setting.name[..], &setting.value)).collect();
        let mut drafts = Drafts::default();
        all.iter().for_each(|_| _ = drafts.reserve());
        Globals { program, settings, keys, all, by_name, guesses, drafts, keys_found: Cell::new(0), suspects: 0 }
    }

    /// The first declaration of a name, earlier or later, among the files that `scope` can see.
    pub(crate) fn find(&self, name: &str, scope: Scope) -> Option<usize> {
        let file = self.all.get(scope.global?)?.file;
        let found = self.by_name.get(name)?.iter().copied().find(|&id| {
            let global = &self.all[id];
            global.file == file
                || global.part == Part::Setting
                || global.part == Part::Let && self.program.files[file].imports.contains(&global.file)
        })?;
        self.keys_found.update(|keys| keys | self.all[found].keys);
        Some(found)
    }

    /// The name of the source that `scope` lies in. That of a parameter's setting is empty.
    pub(crate) fn source_name(&self, scope: Scope) -> &'a str {
        scope.global.map_or("", |id| &self.program.files[self.all[id].file].source.name)
    }

    /// Widens the guesses to what the declarations turned out to be, and says whether any has changed.
    pub(crate) fn improve_guesses(&mut self) -> bool {
        let guessed = self.all.iter().enumerate().filter(|(_, global)| global.is_guessed);
        let found = |global: &Global| global.value.as_ref().map_or(Shape::UNKNOWN, Shape::of);
        let improved = improved_guesses(guessed.map(|(id, global)| (id, &self.guesses[id], found(global))), true);
        improved.into_iter().map(|(id, shape)| self.guesses[id] = shape).count() > 0
    }
}
