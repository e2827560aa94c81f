//! Kinds by name: `let name: kind = …`, `kind(x)` and `x as kind`. Also `out name: type = …`, which says how a channel's
//! numbers are written.

use gale_syntax::ast::{Expr, ExprKind, Typed};
use gale_syntax::{Problem, Span, shorten};

use crate::checker::Checker;
use crate::values::complex::REAL_PARTS;
use crate::values::{Cause, Scalar, Shape, Sort, Spanned, Value};

const DTYPES: [&str; 9] = ["f64", "f32", "i64", "i32", "i16", "i8", "u32", "u16", "u8"];

/// The name of each kind, then its other spellings. Each of the first four is within the next.
const KINDS: [&[&str]; 10] = [
    &["integer", "Z", "ℤ"],
    &["rational", "Q", "ℚ"],
    &["real", "R", "ℝ"],
    &["complex", "C", "ℂ"],
    &["condition", "Boolean", "bool"],
    &["colour", "Color"],
    &["text", "String"],
    &["list"],
    &["function"],
    &["timestamp"],
];
const NUMBERS: usize = 4;
const LIST: usize = 7;

/// The positions in [`KINDS`] of `List of List of Z` and the like.
fn kinds_named(written: &str) -> Option<Vec<usize>> {
    let words: Vec<&str> = written.split_whitespace().collect();
    let position = |word: &str| KINDS.iter().position(|names| names.iter().any(|name| name.eq_ignore_ascii_case(word)));
    let kinds = words.chunks(2).map(|pair| match pair {
        [word] => position(word),
        _ => position(pair[0]).filter(|&kind| kind == LIST && pair[1] == "of"),
    });
    kinds.collect::<Option<_>>().filter(|_| words.len() % 2 == 1)
}

/// Its position in [`KINDS`], unless it is not known.
fn kind_of(value: &Value) -> Option<usize> {
    let name = match value.number() {
        Value::Scalar(scalar) => match (scalar.sort, scalar.term.exact()) {
            (Sort::Unknown, _) => return None,
            (Sort::Condition, _) => "condition",
            (Sort::Text, _) => "text",
            (_, Some(exact)) if !exact.is_integer() => "rational",
            (_, Some(_)) | (Sort::Flag | Sort::Integer, _) => "integer",
            _ => "real",
        },
        Value::Complex(_) => "complex",
        Value::Colour(_) => "colour",
        Value::Joined(_) => "text",
        Value::Timestamp(..) => "timestamp",
        Value::Function(_) => "function",
        _ => "list",
    };
    KINDS.iter().position(|names| names[0] == name)
}

/// The first value, or item within it, that is not of some kinds.
fn misfit<'a>(value: &Value<'a>, kinds: &[usize]) -> Option<Value<'a>> {
    let ((&wanted, inner), own) = (kinds.split_first()?, kind_of(value)?);
    match value.plain() {
        _ if own != wanted && !(own < wanted && wanted < NUMBERS) => Some(value.clone()),
        Value::List(list) | Value::Varying(_, list) => list.items.iter().find_map(|item| misfit(item, inner)),
        Value::Range(range) => (0..2).find_map(|position| misfit(&range.item(position.into()), inner)),
        _ => None,
    }
}

/// The type of number that a declaration with this body asks for.
pub(super) fn dtype(body: &Expr) -> Option<&'static str> {
    let ExprKind::Typed(typed) = &body.kind else { return None };
    DTYPES.into_iter().find(|&known| known == typed.written.text)
}

impl<'a> Checker<'a> {
    pub(super) fn typed(&mut self, whole: &'a Expr, typed: &'a Typed) -> Value<'a> {
        let (written, span, body) = (&typed.written.text[..], typed.written.span, &typed.value);
        let value = self.expression(body);
        if let Some(kinds) = kinds_named(written) {
            self.check_kind(&kinds, span, &value.clone().at(body.span));
            return value;
        }
        let global = &self.globals.all[self.context.global];
        let is_channel = global.part == crate::scope::Part::Out && std::ptr::eq(global.body, whole);
        match Shape::of(&value) {
            _ if dtype(whole).is_none() => self.problems.push(
                Problem::error(format!("there is no type `{}`", shorten(written)))
                    .at(span, "not known")
                    .help(format!("the kinds are Z, R, C, Boolean, Color, Text and `List of` those; a channel can also be written as {}", DTYPES.join(", "))),
            ),
            Shape::Scalar(Sort::Text, _) | Shape::Joined(_) | Shape::Timestamp(_) => self.report(
                Problem::error(format!("only numbers can be written as `{written}`"))
                    .at(body.span, format!("this is {}", value.described()))
                    .help("leave out the type"),
            ),
            _ if !is_channel && self.options.warns_of_unused => self.problems.push(
                Problem::warning(format!("`{written}` has no effect here"))
                    .at(span, "this says only how an `out` is written")
                    .help("to make a value whole, write `round(…)`"),
            ),
            _ => {}
        }
        value
    }

    /// What a parameter is set to must be of the kind that its declaration names.
    pub(super) fn check_setting(&mut self, declared: &'a Expr, set: &Spanned<'a>) {
        if let ExprKind::Typed(typed) = &declared.kind
            && let Some(kinds) = kinds_named(&typed.written.text)
        {
            self.check_kind(&kinds, typed.written.span, set);
        }
    }

    fn check_kind(&mut self, kinds: &[usize], span: Span, found: &Spanned<'a>) {
        let Some(wrong) = self.afford(found.value.size() / 16, span).then(|| misfit(&found.value, kinds)).flatten()
        else {
            return;
        };
        let names: Vec<&str> = kinds.iter().map(|&kind| KINDS[kind][0]).collect();
        let is_item = kinds[0] == LIST && kind_of(&found.value) == Some(LIST);
        let own = kind_of(&wrong).map_or("", |kind| KINDS[kind][0]);
        let problem = Problem::error(format!("this must be of the kind `{}`", shorten(&names.join(" of "))))
            .at(found.span, format!("{} of the kind `{own}`", if is_item { "one of its items is" } else { "this is" }))
            .at(span, "as declared here");
        self.report(problem.help(match (names[names.len() - 1], own) {
            ("integer", "real" | "rational") => "make it whole with `round(…)`, or declare it as `R`",
            ("integer" | "rational" | "real", "complex") => REAL_PARTS,
            _ => "change the value, or the kind",
        }));
    }

    pub(crate) fn kind(&mut self, value: &Value<'a>) -> Option<Value<'a>> {
        Some(self.text_literal(KINDS[kind_of(value)?][0]).into())
    }

    /// `found as kind`
    pub(super) fn converted(&mut self, found: &Spanned<'a>, kind: &'a Expr) -> Value<'a> {
        let named = if let ExprKind::Name(name) = &kind.kind { kinds_named(name) } else { None };
        match named.map(|kinds| KINDS[kinds[0]][0]) {
            Some("text") => self.show(found, None),
            Some("real") if found.value.is_unknown() => self.unknown(),
            Some("real") => {
                let read = self.known_text(&found.value).and_then(|text| text.trim().parse().ok());
                let number = match read {
                    Some(read) => Scalar::integer(self.builder.double(read)),
                    None => self.as_number(&found.value.number().clone().at(found.span)),
                };
                let term = number.term.exact().and(number.term.known).map_or(number.term, |known| self.builder.double(known));
                let real = Scalar::real(term, Cause::Fraction).timed(number.time);
                found.value.unit().into_iter().fold(real.into(), Value::with_unit)
            }
            _ => self.refuse(
                Problem::error("only `real` or `text` can follow `as`")
                    .at(kind.span, "this is neither")
                    .help("to go on calculating, write `(x as real) + 1`; `round(x)` is an integer, and `x in .km` changes a unit"),
            ),
        }
    }
}
