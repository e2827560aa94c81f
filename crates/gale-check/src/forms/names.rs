//! What a name means where it is written, and what to say when it means nothing.

use std::f64::consts::{E, EULER_GAMMA, GOLDEN_RATIO, PI, TAU};

use foldhash::HashMap;
use gale_syntax::ast::{self, ExprKind, UNITS};
use gale_syntax::{Problem, Span, shorten};

use super::declarations::declared_twice;
use crate::checker::Checker;
use crate::fraction::{TURN, whole};
use crate::scope::{Frame, Local};
use crate::values::term::Note;
use crate::values::{Callee, Cause, Complex, Scalar, Scope, Time, Value, colour};
use crate::{builtins, suggest};

const CONSTANTS: &[(&str, f64)] = &[
    ("pi", PI),
    ("π", PI),
    ("tau", TAU),
    ("τ", TAU),
    ("e", E),
    ("𝑒", E),
    ("phi", GOLDEN_RATIO),
    ("φ", GOLDEN_RATIO),
    ("ϕ", GOLDEN_RATIO),
    ("emgamma", EULER_GAMMA),
    ("γ", EULER_GAMMA),
    ("inf", f64::INFINITY),
    ("Infinity", f64::INFINITY),
    ("∞", f64::INFINITY),
    ("NaN", f64::NAN),
];

/// The names of values that are not functions, besides [`CONSTANTS`] and the colours.
const WORDS: [&str; 7] = ["t", "$t", "i", "𝑖", "true", "false", "missing"];

fn built_in_values() -> impl Iterator<Item = &'static str> {
    CONSTANTS.iter().map(|&(name, _)| name).chain(colour::NAMED.iter().map(|&(name, _)| name)).chain(WORDS)
}

pub(crate) fn is_built_in(name: &str) -> bool {
    built_in_values().any(|known| known == name) || builtins::find(name).is_some_and(builtins::Function::is_public)
}

impl<'a> Checker<'a> {
    /// Checks something in a new frame inside `scope`.
    pub(crate) fn in_frame<R>(&mut self, scope: Scope, check: impl FnOnce(&mut Self) -> R) -> R {
        self.work += 4;
        self.frames.push(Frame {
            outer: scope.frame,
            clock: self.context.clock,
            positions: HashMap::default(),
            locals: Vec::new(),
            ahead: HashMap::default(),
        });
        let frame = self.frames.len() - 1;
        let outer = std::mem::replace(&mut self.scope, Scope { frame: Some((frame, 0)), ..scope });
        let result = check(self);
        self.frames.truncate(frame.max(self.enclosed));
        self.scope = outer;
        result
    }

    /// Declares a local in the innermost frame.
    pub(crate) fn bind(&mut self, name: &'a ast::Name, value: Value<'a>) {
        let Some((frame, count)) = &mut self.scope.frame else { return };
        let frame = &mut self.frames[*frame];
        let first = *frame.positions.entry(&name.text).or_insert(*count);
        if first < *count && !name.text.is_empty() && ast::Name::count_items(&name.text).is_none() {
            self.problems.push(declared_twice(&name.text, name.span, frame.locals[first].name.span));
        }
        frame.locals.push(Local { name, value, is_used: false });
        *count += 1;
        self.work += 1;
    }

    /// The innermost local of this name, even if it is declared later than here.
    pub(super) fn find_any_local(&self, name: &str) -> Option<(usize, usize)> {
        self.frames_in_sight().find_map(|(frame, _)| Some((frame, *self.frames[frame].positions.get(name)?)))
    }

    pub(super) fn is_foreseeable(&self, frame: usize) -> bool {
        Some(frame) < self.scope.sees_ahead
    }

    /// The innermost local of this name that has been declared, or that `prev` can see ahead.
    pub(super) fn find_foreseen_local(&self, name: &str) -> Option<(usize, usize)> {
        self.frames_in_sight().find_map(|(frame, count)| {
            Some((
                frame,
                *self.frames[frame].positions.get(name).filter(|&&at| at < count || self.is_foreseeable(frame))?,
            ))
        })
    }

    /// The declaration whose past `name[…]` reads, unless the name is a local or a list.
    pub(crate) fn series_named(&mut self, name: &str) -> Option<usize> {
        let id = self.globals.find(name, self.scope).filter(|_| self.find_local(name).is_none())?;
        let global = &mut self.globals.all[id];
        let is_earlier = Some(id) < self.scope.global;
        if is_earlier && global.value.as_ref().is_some_and(Value::is_composite) {
            return None;
        }
        global.is_used |= Some(id) != self.scope.global;
        Some(id)
    }

    /// The value of a name, which has its `$` if it is a parameter's.
    pub(crate) fn name(&mut self, name: &str, span: Span, is_called: bool) -> Value<'a> {
        if let Some(column) = self.input_named(name, span, is_called) {
            return column;
        }
        if self.scope.sees_ahead.is_some()
            && !(is_called && builtins::find(name).is_some_and(builtins::Function::is_public))
            && let Some(value) = self.foreseen(name, span)
        {
            return value;
        }
        if let Some((frame, position)) = self.find_local(name) {
            let local = &mut self.frames[frame].locals[position];
            local.is_used = true;
            return local.value.clone();
        }
        let global = self.globals.find(name, self.scope);
        if let Some(id) = global.filter(|&id| Some(id) < self.scope.global) {
            self.globals.all[id].is_used = true;
            self.warn_of_outer_sequence(id, span);
            return self.globals.all[id].value.clone().unwrap_or_else(|| self.unknown());
        }
        if let Some(unit) = name.strip_prefix('.').filter(|unit| global.is_none() || Checker::is_built_in_unit(unit)) {
            return self.unit(unit, span);
        }
        // A later declaration hides a newer function from the start, unless it is a series and this is a call, as in
        // `out count = count(c)`. It hides an original function only from its own place on.
        let is_function = global.is_some_and(|id| matches!(self.globals.all[id].body.kind, ExprKind::Function(_)));
        let is_declared = global.is_some() || self.find_any_local(name).is_some();
        if name == "missing" && !is_declared {
            return Scalar::integer(self.builder.missing()).into();
        }
        let is_hidden = |value: &Value| {
            matches!(value, Value::Function(_))
                && !builtins::is_original(name)
                && is_declared
                && (is_function || !is_called)
        };
        self.built_in(name).filter(|value| self.scope.is_library || !is_hidden(value)).unwrap_or_else(|| {
            // Working out a suggestion for each of thousands of mistakes would be slow.
            let problem = match global {
                _ if self.problems.is_full() => Problem::error(""),
                Some(id) => self.too_early(id, span),
                None if self.find_any_local(name).is_some() => {
                    Problem::error(format!("`{}` is used before it is declared", shorten(name)))
                        .at(span, "its present value is not known yet")
                        .help(format!("its value one step ago is `prev({})`", shorten(name)))
                }
                None => self.not_known(name, span, is_called),
            };
            self.problems.push(problem);
            self.unknown()
        })
    }

    /// Any word can be a new base unit, but in `2.pi` the point was surely meant as part of the number.
    fn unit(&mut self, name: &str, span: Span) -> Value<'a> {
        let is_number = builtins::is_original(name)
            || !matches!(self.built_in(name), None | Some(Value::Colour(_) | Value::Function(_)));
        if is_number && !Checker::is_built_in_unit(name) {
            let problem =
                Problem::error(format!("`.{name}` would be a new unit")).at(span, "a point before a name makes a unit");
            self.problems.push(problem.help(format!("to multiply, write `2 {name}`; for a unit, choose another name")));
        }
        self.work += 10;
        self.built_in_unit(name)
    }

    pub(crate) fn built_in(&self, name: &str) -> Option<Value<'a>> {
        let constant = |value| self.builder.constant(value);
        Some(match (name, CONSTANTS.iter().find(|(known, _)| *known == name)) {
            ("t" | "$t", _) => Scalar::integer(self.time()).timed(Time::STEP).into(),
            ("i" | "𝑖", _) => Complex::unit(self.builder).into(),
            _ if let Some((_, parts)) = colour::NAMED.iter().find(|(known, _)| *known == name) => {
                Value::Colour(parts.map(constant))
            }
            ("true", _) => Scalar::condition(constant(1.0)).into(),
            ("false", _) => Scalar::condition(constant(0.0)).into(),
            (_, Some(&(_, value @ (PI | TAU)))) => {
                let exact = if value == PI { &*TURN / whole(2) } else { TURN.clone() };
                Scalar::real(constant(value).noted(Note::Exactly(exact)), Cause::Fraction)
                    .timed(Time::of_constant(value))
                    .into()
            }
            (_, Some(&(_, value))) => Scalar::real(constant(value), Cause::Fraction).into(),
            _ => Value::Function(Callee::Builtin(
                builtins::find(name).filter(|function| self.scope.is_library || function.is_public())?.name(),
            )),
        })
    }

    fn too_early(&self, id: usize, span: Span) -> Problem {
        let global = &self.globals.all[id];
        let (name, is_own) = (shorten(global.name), Some(id) == self.scope.global);
        match global.body.kind {
            ExprKind::Function(_) if is_own => {
                Problem::error(format!("`{name}` calls itself, and recursion is not allowed"))
                    .at(span, "this is the function being declared")
                    .help("repeat with a loop, as in `iter(n, x: 1) { 2x }`")
            }
            _ if name.starts_with('.') => Problem::error(format!("the unit `{name}` is used before it is declared"))
                .at(span, "it is needed here")
                .help("declare a unit before its first use, and in terms of other units"),
            _ if self.context.is_deciding => {
                Problem::error(format!("a sequence cannot respond to `{name}` at this very step"))
                    .at(span, if is_own { "this depends on what the sequence plays" } else { "this is declared later" })
                    .help(format!("write `prev({name})`, which is its value one step ago"))
            }
            _ if is_own => Problem::error(format!("`{name}` is used in its own declaration"))
                .at(span, "its present value is not known yet")
                .help(format!("its value one step ago is `{name}[$t - 1]`")),
            _ => Problem::error(format!("`{name}` is used before it is declared"))
                .at(span, "it is needed here")
                .at(global.span, "it is declared here")
                .help(format!("move the declaration up; or, for a series, look up its past with `{name}[$t - 1]`")),
        }
    }

    fn not_known(&self, name: &str, span: Span, is_called: bool) -> Problem {
        let locals = self.frames_in_sight().flat_map(|(frame, count)| &self.frames[frame].locals[..count]);
        let globals = self
            .globals
            .all
            .iter()
            .map(|global| global.name)
            .filter(|name| self.globals.find(name, self.scope).is_some());
        let columns = self.inputs.names();
        let declared =
            locals.map(|local| &local.name.text[..]).chain(globals).chain(columns.iter().map(String::as_str));
        let values = built_in_values().map(|name| name as &str).filter(|_| !is_called);
        let near = suggest::nearest(name, declared.chain(values).chain(builtins::names().map(|name| name as &str)));
        let miscased = near.filter(|near| near.eq_ignore_ascii_case(name) && !name.starts_with('$') && name != "dB");
        if let Some(known) = gale_syntax::miscased_keyword(name).or(miscased) {
            return Problem::miscased(span, name, known);
        }
        let is_known = |name: &str| self.is_declared(name) || self.built_in(name).is_some();
        let mut halves = name.char_indices().skip(1).take(40).map(|(at, _)| name.split_at(at));
        let parted = halves.find(|(a, b)| !is_called && is_known(a) && is_known(b)).map(|(a, b)| format!("{a} {b}"));
        let (shown, guess) = (shorten(name), parted.as_deref().or(near).map(|near| format!("did you mean `{near}`?")));
        let guess = suggest::by_meaning(name).map(str::to_owned).or(guess);
        let (message, label, help) = match name {
            "$" => (
                "`$` means nothing on its own".to_owned(),
                "something must follow this",
                "write `$t` for the step, or `$[$t - 1]` for the value one step ago".to_owned(),
            ),
            _ if name.starts_with('$') => {
                let help = format!("give it one with `--set {}=…`, or a default with `let {shown} = …`", &shown[1..]);
                (
                    format!("the parameter `{shown}` has no value"),
                    "not set",
                    guess.map_or(help.clone(), |guess| format!("{guess} Otherwise {help}")),
                )
            }
            "dB" => (
                "`dB` can only follow a number".to_owned(),
                "as in `-6dB`",
                "for a level that has a name, write `db(-level)`".to_owned(),
            ),
            "iter" | "iterate" => (
                format!("`{name}` needs a variable and its first value"),
                "this starts a loop",
                "write `iter(10, x: 1) { 2x }` or `iterate(x: 1) { 2x } until x > 100`".to_owned(),
            ),
            _ if let Some(problem) = Problem::misused_form(span, name) => return problem,
            _ if is_called => (
                format!("there is no function called `{shown}`"),
                "not a known function",
                guess.unwrap_or("`gale functions` lists them all".to_owned()),
            ),
            _ => {
                let is_unit = UNITS.iter().chain(&["m", "sec", "hr"]).any(|unit| unit.eq_ignore_ascii_case(name));
                let unit = is_unit.then(|| {
                    "a duration or frequency has no space, and ends in ns, us, ms, s, min, h, d, Hz or kHz: `5min`"
                        .to_owned()
                });
                let general = "declare it with `let`; the step is `$t`, and text goes between double quotes";
                (
                    format!("`{shown}` is not a known name"),
                    "not known",
                    unit.or(guess).or(self.input_names()).unwrap_or(general.to_owned()),
                )
            }
        };
        Problem::error(message).at(span, label).help(help)
    }
}
