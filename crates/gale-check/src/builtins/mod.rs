//! The built-in functions. A row says all there is to say of one: the checker, both engines, `gale functions`, the
//! reference page and the tests all follow from it.

mod calendar;
mod call;
mod colours;
mod complex;
mod data;
mod drawing;
mod elementary;
mod internal;
mod lists;
mod memory;
mod orders;
mod random;
mod signals;
mod statistics;
mod text;
mod waves;
mod weights;

use std::sync::LazyLock;

use foldhash::HashMap;
use gale_math::Unary;

use crate::library::{self, Entry};
use crate::values::{Complex, Term, Value};
use call::Call;

/// Each group's title and rows, in the order of the reference page.
const GROUPS: &[(&str, &[Function])] = &[
    ("Roots and powers", elementary::POWERS),
    ("Trigonometry", elementary::TRIGONOMETRY),
    ("Rounding", elementary::ROUNDING),
    ("Limits", elementary::LIMITS),
    ("Statistics", statistics::ROWS),
    ("Random draws", random::ROWS),
    (WAVES, waves::ROWS),
    ("Curves", signals::CURVES),
    ("Memory", memory::ROWS),
    ("Windows", memory::WINDOWS),
    ("Lists", lists::ROWS),
    ("Orders", orders::ROWS),
    ("Loops", lists::ORBITS),
    ("Complex numbers", complex::ROWS),
    ("Colours", colours::ROWS),
    ("Text and kinds", text::ROWS),
    ("Data", data::ROWS),
    (CALENDAR, calendar::ROWS),
    ("Drawing", drawing::ROWS),
];

pub(crate) const CALENDAR: &str = "The calendar";
const WAVES: &str = "Waves";
/// The groups whose functions move with time by themselves. The second is a file of the library.
pub(crate) const PLAYING: [&str; 2] = [WAVES, "Tones and envelopes"];

/// A built-in function, as [`functions`] lists them.
pub struct Function {
    /// Its name, then any aliases.
    names: &'static [&'static str],
    /// As in `x, lo = 0, hi = 255`. `…` repeats. An original function takes all its defaults or none.
    parameters: &'static str,
    summary: &'static str,
    /// A program, and what it gives at step 0.
    example: [&'static str; 2],
    pub(crate) body: Body,
    /// The body for when an argument is complex.
    pub(crate) complex: Option<Body>,
    pub(crate) units: Rule,
    /// It was in the first release. No later name may change how a word is split, or which units can be invented.
    pub(crate) is_original: bool,
}

type Build = for<'a> fn(&mut Call<'_, 'a>) -> Term<'a>;
type BuildComplex = for<'a> fn(&mut Call<'_, 'a>, &[Complex<'a>]) -> Value<'a>;

/// How a call becomes nodes, and the kind of its result.
#[derive(Clone, Copy)]
pub(crate) enum Body {
    Kernel(&'static Unary),
    Real(Build),
    /// The last operation must be one at which exact arithmetic starts afresh, such as `floor`.
    Integer(Build),
    /// 1 or 0, which can also stand as a condition.
    Flag(Build),
    /// A function of an angle.
    Circular(&'static Unary),
    /// An integer if every argument is one.
    LikeArguments(Build),
    Complex(BuildComplex),
    ComplexKernel(&'static gale_math::complex::Kernel),
    /// It is written in Gale.
    Library(&'static Entry),
    /// It takes its arguments as they are, and gives nothing after a mistake.
    General(for<'a> fn(&mut Call<'_, 'a>) -> Option<Value<'a>>),
}

/// What a built-in function does with the units of its arguments.
#[derive(Clone, Copy)]
pub(crate) enum Rule {
    /// It takes only plain numbers.
    Plain,
    /// Its first so many arguments share a unit, which its result has to this power.
    Shared(usize, f64),
    /// It takes only plain numbers, and its result has the power of time of this argument.
    ScaledBy(usize),
}

const fn row(
    names: &'static [&'static str],
    parameters: &'static str,
    summary: &'static str,
    example: [&'static str; 2],
    body: Body,
) -> Function {
    Function { names, parameters, summary, example, body, complex: None, units: Rule::Plain, is_original: true }
}

/// What a row can add.
impl Function {
    const fn complex(self, build: BuildComplex) -> Function {
        Function { complex: Some(Body::Complex(build)), ..self }
    }

    const fn complex_kernel(self, kernel: &'static gale_math::complex::Kernel) -> Function {
        Function { complex: Some(Body::ComplexKernel(kernel)), ..self }
    }

    /// Its arguments may share a unit, which its result then has to this power.
    const fn units(self, power: f64) -> Function {
        self.units_of_first(usize::MAX, power)
    }

    /// It came after the first release.
    const fn later(self) -> Function {
        Function { is_original: false, ..self }
    }

    const fn scaled_by(self, position: usize) -> Function {
        Function { units: Rule::ScaledBy(position), ..self }
    }

    const fn units_of_first(self, count: usize, power: f64) -> Function {
        Function { units: Rule::Shared(count, power), ..self }
    }
}

/// A row for each function of the library, public or not.
static LIBRARY: LazyLock<Vec<Function>> = LazyLock::new(|| {
    let rows = library::ENTRIES.iter().map(|entry| {
        let (summary, example) = entry.help.unwrap_or_default();
        row(std::slice::from_ref(&entry.name), entry.parameters, summary, example, Body::Library(entry)).later()
    });
    rows.collect()
});

/// Every built-in function, group by group.
pub fn functions() -> impl Iterator<Item = &'static Function> {
    GROUPS
        .iter()
        .flat_map(|(_, rows)| *rows)
        .chain(std::iter::once(&LIBRARY).flat_map(|rows| rows.iter()))
        .filter(|function| function.is_public())
}

pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    functions().flat_map(|function| function.names).copied()
}

fn find_row(name: &str) -> Option<&'static Function> {
    static BY_NAME: LazyLock<HashMap<&str, &Function>> = LazyLock::new(|| {
        let rows = GROUPS.iter().flat_map(|(_, rows)| *rows).chain(internal::ROWS);
        rows.flat_map(|function| function.names.iter().map(move |&name| (name, function))).collect()
    });
    BY_NAME.get(name).copied()
}

/// It may be one that only the library can use.
pub(crate) fn find(name: &str) -> Option<&'static Function> {
    find_row(name).or_else(|| LIBRARY.iter().find(|function| function.name() == name))
}

pub(crate) fn is_original(name: &str) -> bool {
    find_row(name).is_some_and(|function| function.is_original)
}

/// A function that is known to be built in.
pub(crate) fn named(name: &str) -> &'static Function {
    find(name).expect("the function is built in")
}

impl Function {
    /// Its usual name.
    pub fn name(&self) -> &'static str {
        self.names[0]
    }

    /// Its other names.
    pub fn aliases(&self) -> &'static [&'static str] {
        &self.names[1..]
    }

    /// The title of its group, such as `Trigonometry`.
    pub fn group(&self) -> &'static str {
        if let Body::Library(entry) = self.body {
            return entry.group;
        }
        let group = GROUPS.iter().find(|(_, rows)| rows.iter().any(|row| row.name() == self.name()));
        group.map_or("", |(title, _)| title)
    }

    /// How it is called, such as `pow(x, y)`.
    pub fn signature(&self) -> String {
        format!("{}({})", self.name(), self.parameters)
    }

    /// What it gives, in one line.
    pub fn summary(&self) -> &'static str {
        self.summary
    }

    /// A program that uses it, and that program's value at step 0.
    pub fn example(&self) -> (&'static str, &'static str) {
        self.example.into()
    }

    /// Whether a word with no spaces, such as `ifsin`, is split before its name.
    pub fn splits_words(&self) -> bool {
        self.is_original
    }

    pub(crate) fn is_public(&self) -> bool {
        !self.summary.is_empty()
    }

    pub(crate) fn described(&self) -> String {
        format!("`{}` gives {}", self.signature(), self.summary)
    }

    pub(crate) fn parameters(&self) -> impl Iterator<Item = &'static str> {
        self.parameters.split(", ").filter(|parameter| !matches!(*parameter, "" | "…"))
    }

    pub(crate) fn parameter(&self, position: usize) -> &'static str {
        self.parameters().take(position + 1).last().and_then(|parameter| parameter.split(' ').next()).unwrap_or("it")
    }

    /// The values of the parameters after the first `given`.
    pub(crate) fn defaults(&self, given: usize) -> impl Iterator<Item = f64> {
        // A later function sees for itself which are left out.
        self.parameters()
            .skip(given)
            .filter(|_| self.is_original)
            .filter_map(|parameter| parameter.split_once(" = ")?.1.parse().ok())
    }

    /// How many arguments it needs, and how many it has names for.
    fn counts(&self) -> (usize, usize) {
        let all = self.parameters().count();
        (all - self.parameters.matches(" = ").count(), all)
    }

    pub(crate) fn repeats(&self) -> bool {
        self.parameters.ends_with('…')
    }

    /// Whether an argument, if it is a list, must have a length that is known. The functions of lists see to that themselves.
    pub(crate) fn needs_fixed_list(&self, position: usize) -> bool {
        let is_list = self.repeats() || matches!(self.parameter(position), "list" | "items");
        is_list && self.is_public() && !matches!(self.group(), "Lists" | "Text and kinds")
    }

    pub(crate) fn takes(&self, count: usize) -> bool {
        let (needed, all) = self.counts();
        count == needed
            || count == all
            || !self.is_original && (needed..all).contains(&count)
            || self.repeats() && count > all
    }

    pub(crate) fn arity(&self) -> String {
        match self.counts() {
            (needed, _) if self.repeats() => format!("{needed} or more arguments"),
            (0, 0) => "no arguments".to_owned(),
            (1, 1) => "1 argument".to_owned(),
            (needed, all) if needed == all => format!("{needed} arguments"),
            (needed, all) if !self.is_original && all > needed + 1 => format!("{needed} to {all} arguments"),
            (needed, all) => format!("{needed} or {all} arguments"),
        }
    }
}

impl std::fmt::Debug for Function {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&self.signature())
    }
}

/// Combines one or more terms from left to right.
fn reduce<'a>(terms: &[Term<'a>], combine: fn(Term<'a>, Term<'a>) -> Term<'a>) -> Term<'a> {
    terms[1..].iter().copied().fold(terms[0], combine)
}
