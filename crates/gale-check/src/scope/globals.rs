//! The top-level declarations of all of a program's files, and what is known of each so far.

use foldhash::HashMap;
use gale_syntax::Span;
use gale_syntax::forms::{Directive, Form};
use gale_syntax::tree::{self, Role};

use crate::exact::Drafts;
use crate::link::{Linked, Setting};
use crate::values::{Scope, Shape, Value, improved_guesses};

/// The name of the final expression's channel.
pub(crate) const RESULT: &str = "value";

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
    pub series: &'a tree::Series,
    pub directive: Option<Directive<'a>>,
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
    pub settings: HashMap<&'a str, &'a tree::Series>,
    /// The name of each key, with the program's own first, and the list that the caller has given it.
    pub keys: Vec<(&'a str, Option<&'a tree::Series>)>,
    pub all: Vec<Global<'a>>,
    pub by_name: HashMap<&'a str, Vec<usize>>,
    /// The shape that each is taken to have until it has been checked.
    pub guesses: Vec<Shape>,
    pub drafts: Drafts,
}

impl<'a> Globals<'a> {
    pub(crate) fn new(program: &'a Linked, settings: &'a [&'a Setting], mut guesses: Vec<Shape>) -> Globals<'a> {
        let global = |name, span, part, file, series| Global {
            name,
            span,
            part,
            file,
            series,
            directive: None,
            value: None,
            shown: None,
            is_used: false,
            is_guessed: false,
            is_foreseen: false,
        };
        let declared =
            program.order.iter().map(|&(file, position)| (file, &program.files[file].tree.declarations[position]));
        let is_declared =
            |setting: &&Setting| declared.clone().any(|(_, declaration)| declaration.name.text == setting.name);
        let is_pin =
            |setting: &Setting| !setting.is_key && settings.iter().any(|key| key.is_key && key.name == setting.name);
        let undeclared = settings.iter().copied().filter(|setting| !is_declared(setting) && !is_pin(setting));
        let mut all: Vec<Global> =
            undeclared.map(|set| global(&set.name[..], set.value.body.span, Part::Setting, 0, &set.value)).collect();
        let named = declared.clone().filter(|(_, declaration)| Directive::of(declaration).is_none());
        all.extend(named.map(|(file, tree::Declaration { role, name, series })| {
            global(&name.text, name.span, if *role == Role::Out { Part::Out } else { Part::Let }, file, series)
        }));
        let mut by_name: HashMap<&str, Vec<usize>> = HashMap::default();
        all.iter().enumerate().for_each(|(id, global)| by_name.entry(global.name).or_default().push(id));
        all.extend(declared.filter_map(|(file, declaration @ tree::Declaration { name, series, .. })| {
            let directive = Directive::of(declaration).filter(|directive| !matches!(directive, Directive::Option(..)));
            directive
                .is_some()
                .then(|| Global { directive, ..global(&name.text, name.span, Part::Directive, file, series) })
        }));
        all.extend(
            program.files[0].tree.result.iter().map(|result| global(RESULT, result.body.span, Part::Result, 0, result)),
        );
        guesses.resize(all.len(), Shape::UNKNOWN);
        let own = all.iter().filter(|global| matches!(Form::of(&global.series.body), Some(Form::Each(_))));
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
        Globals { program, settings, keys, all, by_name, guesses, drafts }
    }

    /// The first declaration of a name, earlier or later, among the files that `scope` can see.
    pub(crate) fn find(&self, name: &str, scope: Scope) -> Option<usize> {
        let file = self.all.get(scope.global?)?.file;
        self.by_name.get(name)?.iter().copied().find(|&id| {
            let global = &self.all[id];
            global.file == file
                || global.part == Part::Setting
                || global.part == Part::Let && self.program.files[file].imports.contains(&global.file)
        })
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
