//! What the REPL remembers: the declarations so far, as text that goes before each new input.

use std::ops::Range;
use std::path::Path;

use gale_syntax::ast::{Assert, Declaration, Expr, ExprKind, Keep, Name, Role, Series, Statement};
use gale_syntax::{Problems, Span};

const LIST_ENDING: &str = "_items";

#[derive(Clone, Default)]
pub(super) struct Memory {
    /// Each declaration's name and text, in order. An import is named by its whole text, and an assertion by that and a space.
    entries: Vec<(String, String)>,
    /// The names that were last declared with `out`. Here they are `let`s, so that an expression can follow.
    channels: Vec<String>,
    /// How many earlier answers have been given other names.
    answers: usize,
}

/// An input, and what the memory becomes if the input turns out to be right.
pub(super) struct Attempt {
    pub source: String,
    pub memory: Memory,
    /// It has a final expression or channels.
    pub has_output: bool,
    /// The source ends with the input as it was typed.
    pub is_as_typed: bool,
}

pub(super) fn is_function(name: &str) -> bool {
    crate::commands::functions::find(name).is_some_and(gale::Function::splits_words)
}

/// Replaces whole names, `$` ones included. `rename` is also told whether an index follows.
fn renamed(text: &str, rename: impl Fn(&str, bool) -> Option<String>) -> String {
    let mut text = text.to_owned();
    for Range { start, end } in gale_syntax::names(&text, is_function).into_iter().rev().map(|span| span.within(0)) {
        if let Some(new) = rename(&text[start..end], text[end..].trim_start().starts_with('[')) {
            text.replace_range(start..end, &format!(" {new}"));
        }
    }
    text
}

/// The word that a declaration began with, unless that was `out`.
fn keyword(role: Role, body: &Expr) -> &'static str {
    match &body.kind {
        _ if role == Role::Each => "each",
        _ if role == Role::In => "in",
        ExprKind::Shared(_) => "shared let",
        ExprKind::Function(function) => keyword(role, &function.body),
        _ => "let",
    }
}

/// `$[…]` means the series that it stands in only in an `out` or a final expression, so as a `let` it must name that.
fn as_let(name: &str, definition: &str) -> String {
    let own = |found: &str, is_indexed| (is_indexed && matches!(found, "$" | "$t" | "t")).then(|| name.to_owned());
    // Indenting keeps later lines within the declaration.
    format!("let {}", renamed(definition, own).replace('\n', "\n "))
}

impl Memory {
    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.entries
            .iter()
            .map(|(name, _)| &name[..])
            .filter(|name| !name.contains(' ') && !name.starts_with("ans'") && !name.ends_with(LIST_ENDING))
    }

    pub(super) fn has_channels(&self) -> bool {
        !self.channels.is_empty()
    }

    /// Everything as one program, which puts out the channels, or else the last expression if there was one.
    pub(super) fn program(&self) -> String {
        let mut lines: Vec<String> = Vec::new();
        for (name, text) in self.entries.iter().rev() {
            let is_answer = name == "ans" || name.starts_with("ans'");
            let is_used = || {
                let names = |line: &String| {
                    gale_syntax::names(line, is_function).iter().any(|span| line[span.within(0)] == *name)
                };
                lines.iter().any(names)
            };
            match text.strip_prefix("let ").filter(|_| self.channels.contains(name)) {
                Some(definition) => lines.push(format!("out {definition}")),
                None if !is_answer || is_used() || name == "ans" && !self.has_channels() => lines.push(text.clone()),
                None => {}
            }
        }
        lines.reverse();
        // Options read best at the top.
        lines.sort_by_key(|line| !line.starts_with("option "));
        lines.extend((!self.has_channels() && self.names().any(|name| name == "ans")).then(|| "ans".to_owned()));
        lines.into_iter().map(|line| line + "\n").collect()
    }

    /// The ways to read an input, best first. A name that is declared again keeps its place if it can, so that what
    /// depends on it follows the change.
    ///
    /// Its imports are relative to `folder`.
    pub(super) fn attempts(&self, input: &str, folder: &Path) -> Vec<Attempt> {
        let mut problems = Problems::default();
        let program = gale_syntax::syntax_tree(input, 0, is_function, &[], &mut problems);
        let until_end = |start: Span, series: &Series| {
            input.get(start.to(series.interval.as_ref().unwrap_or(&series.body).span).within(0)).unwrap_or_default()
        };
        let imports = program.imports().map(|path| {
            let path = folder.join(&path.text);
            let path = std::path::absolute(&path).unwrap_or(path);
            format!("import \"{}\"", path.to_string_lossy().replace('\\', "\\\\").replace('"', "\\\""))
        });
        let mut new: Vec<(String, String)> = imports.map(|import| (import.clone(), import)).collect();
        // The list of `let [a, b] = …` gets a name, so that each item can be declared again by itself.
        let mut list = (String::new(), 0..0);
        let written = |span: Span| input[span.within(0)].replace('\n', "\n ");
        for (position, statement) in program.statements.iter().enumerate() {
            let Declaration { role, name, series, .. } = match statement {
                Statement::Declaration(declaration) => declaration,
                Statement::Option(option) => {
                    let name = if option.name.text == "step" { "rate" } else { &option.name.text };
                    new.push((format!("option {name}"), written(option.span)));
                    continue;
                }
                Statement::Assert(Assert { span, .. }) | Statement::Keep(Keep { span, .. }) => {
                    new.push((format!("{} ", written(*span)), written(*span)));
                    continue;
                }
                _ => continue,
            };
            new.push(if let Some(count) = Name::count_items(&name.text) {
                let items = program.statements[position + 1..][..count].iter().filter_map(|item| match item {
                    Statement::Declaration(item) => Some(format!("{}'", item.name.text)),
                    _ => None,
                });
                list = (items.collect::<String>() + LIST_ENDING, 0..count);
                (
                    list.0.clone(),
                    format!(
                        "{} {} = {}",
                        keyword(*role, &series.body),
                        list.0,
                        until_end(series.body.span, series).replace('\n', "\n ")
                    ),
                )
            } else if let Some(item) = list.1.next() {
                (name.text.clone(), format!("let {} = {}[{item}]", name.text, list.0))
            } else {
                let definition = until_end(name.span, series);
                (
                    name.text.clone(),
                    if *role == Role::Out {
                        as_let(&name.text, definition)
                    } else {
                        format!("{} {definition}", keyword(*role, &series.body))
                    },
                )
            });
        }
        let has_channels = program.declarations().any(|declaration| declaration.role == Role::Out);
        let mut channels = self.channels.clone();
        for Declaration { role, name, .. } in program.declarations() {
            channels.retain(|channel| *channel != name.text);
            channels.extend((*role == Role::Out).then(|| name.text.clone()));
        }
        let has_output = has_channels || program.result.is_some();
        let answer = program.result.as_ref().map(|result| until_end(result.body.span, result));

        let is_replaced = |entry: &(String, String)| new.iter().any(|(name, _)| *name == entry.0);
        // An assertion is about the channels, and must not stand in the way of every later expression.
        let text = |entries: &[(String, String)]| {
            let declarations = entries.iter().filter(|(name, _)| !name.ends_with(' '));
            declarations
                .map(|(_, text)| {
                    format!(
                        "{text}
"
                    )
                })
                .collect::<String>()
        };
        let kept: Vec<_> = self.entries.iter().filter(|entry| !is_replaced(entry)).cloned().collect();
        let attempt = |source: String, entries, has_output, is_as_typed| {
            let mut memory = Memory { entries, channels: channels.clone(), answers: self.answers };
            answer.into_iter().for_each(|answer| memory.answer(answer));
            Attempt { source: if has_output { source } else { source + "\n;0" }, memory, has_output, is_as_typed }
        };
        let mut attempts =
            vec![attempt(text(&kept) + input.trim_start(), [&kept[..], &new].concat(), has_output, true)];
        if kept.len() < self.entries.len() && !problems.has_errors() {
            let mut entries = self.entries.clone();
            for (position, entry) in new.iter().enumerate() {
                match entries.iter_mut().find(|old| old.0 == entry.0) {
                    Some(old) => old.clone_from(entry),
                    None if entry.0.ends_with(LIST_ENDING) => {
                        let first_item =
                            entries.iter().position(|old| new[position..].iter().any(|later| later.0 == old.0));
                        entries.insert(first_item.unwrap_or(entries.len()), entry.clone());
                    }
                    None => entries.push(entry.clone()),
                }
            }
            // Channels are shown only as they were typed.
            let in_place = attempt(text(&entries) + answer.unwrap_or_default(), entries, answer.is_some(), false);
            attempts.insert(usize::from(has_channels), in_place);
        }
        attempts
    }

    /// Makes `ans` stand for an expression. What used the last `ans` keeps that one, under another name.
    fn answer(&mut self, expression: &str) {
        self.answers += 1;
        let old = format!("ans'{}", self.answers);
        let rename = |text: &str| renamed(text, |name, _| (name == "ans").then(|| old.clone()));
        for entry in &mut self.entries {
            *entry = (if entry.0 == "ans" { old.clone() } else { entry.0.clone() }, rename(&entry.1));
        }
        self.entries.push(("ans".to_owned(), as_let("ans", &format!("ans = {}", rename(expression)))));
        // An answer that nothing uses any more must not stand in the way of later changes.
        for position in (0..self.entries.len()).rev() {
            let name = &self.entries[position].0;
            if name.starts_with("ans'") && !self.entries[position + 1..].iter().any(|(_, text)| text.contains(name)) {
                self.entries.remove(position);
            }
        }
    }
}
