//! Writes random programs that are nearly always well-kinded, and that lean towards the optimiser's special cases.

mod calculator;
mod cycles;
mod data;
mod declarations;
mod kinds;
mod members;
mod memory;
mod protocols;

use std::ops::Range;

use gale::{Kind, Options};

use crate::Choices;

/// A program, and how to run it.
#[derive(Debug)]
pub struct Case {
    /// The program.
    pub source: String,
    /// Its options.
    pub options: Options,
    /// Its seed.
    pub seed: u64,
    /// The steps to compare.
    pub window: Range<u64>,
}

/// A step that any program soon reaches.
const NEAR: u64 = 1000;

/// Makes a case.
pub fn generate(choices: &mut Choices) -> Case {
    let keys = choices.one_in(4).then(|| members::Keys::new(choices));
    let forgets = choices.one_in(8);
    let case = program(choices, keys.as_ref(), forgets);
    let length = (case.window.end - case.window.start).min(keys.as_ref().map_or(u64::MAX, members::Keys::most_steps));
    let case = keys.into_iter().fold(case, |case, keys| keys.given_to(case, choices));
    // Neither a past nor rounds of random lengths can be jumped over, so a far window would take for ever to reach.
    let has_past = || gale::check(&case.source, &case.options).is_ok_and(|checked| checked.compile().has_lookups());
    let is_too_far = case.window.start > NEAR && (case.source.contains("repeat") || has_past());
    let from = if is_too_far { NEAR } else { case.window.start };
    Case { window: from..from + length, ..case }
}

/// Makes a case of over 2^20 steps, which is where the strategies for long runs begin. It has no more than four members.
pub fn generate_long(choices: &mut Choices) -> Case {
    let keys = choices.one_in(8).then(|| members::Keys::few(choices));
    let forgets = !choices.one_in(2);
    let mut case = program(choices, keys.as_ref(), forgets);
    let from = case.window.start.min(NEAR);
    case.window = from..from + (1 << 20) + 10_000 + 1009 * choices.below(200) as u64;
    keys.into_iter().fold(case, |case, keys| keys.given_to(case, choices))
}

/// One that `forgets` its start has a good chance of running in stretches.
fn program(choices: &mut Choices, keys: Option<&members::Keys>, forgets: bool) -> Case {
    let mut options = data::options(choices).max_iterations(choices.pick(&[6, 0, 1, 20]));
    if choices.one_in(4) {
        options = options.default_value(choices.pick(&[-1.0, 1.0, 7.0])).out_of_bounds(choices.pick(&[
            2.0,
            -0.0,
            0.5,
            f64::NAN,
        ]));
    }
    let has_lookups = choices.one_in(2) || forgets;
    let length = choices.pick(&[40, 1, 7, 8, 9, 511, 512, 513, 700, 2100, 4500, 9000]);
    let far = [0, 0, 1000, (1 << 32) - 5, (1 << 40) - 300, gale::STEP_LIMIT - length];
    let from = if has_lookups { choices.pick(&[0, 0, 0, 3, 600]) } else { choices.pick(&far) };
    let (seed, depth) = (choices.below(4) as u64, 1 + choices.below(4));

    let (reals, integers, functions, timings) = Default::default();
    let series = vec!["$".to_owned()];
    let mut writer = Writer { choices, has_lookups, series, reals, integers, functions, timings };
    keys.into_iter().for_each(|keys| keys.declare(&mut writer));
    if forgets {
        return Case { source: writer.forgetful(depth.min(3)), options, seed, window: from..from + length };
    }
    if writer.choices.one_in(3) {
        return Case { source: writer.declarations(depth.min(3)), options, seed, window: from..from + length };
    }
    if has_lookups && writer.choices.one_in(3) {
        return Case { source: writer.system(depth.min(3)), options, seed, window: from..from + length };
    }
    let body = match writer.choices.below(23) {
        18.. if has_lookups => writer.recurrence(),
        18..=20 => writer.pattern(),
        21.. => writer.protocol(depth.min(2)),
        0..=5 => writer.real(depth),
        15..=17 => writer.protocol(depth.min(3)),
        6 | 7 if has_lookups => writer.recurrence(),
        6 | 7 => writer.table(depth),
        8 | 9 => {
            options = options.kind(Kind::Integer);
            writer.integer(depth)
        }
        10 => writer.condition(depth),
        11..=13 => writer.of_other_kind(depth.min(3)),
        _ => {
            writer.series.clear();
            writer.text(depth)
        }
    };
    Case { source: body + writer.interval(), options, seed, window: from..from + length }
}

struct Writer<'c, 'b> {
    choices: &'c mut Choices<'b>,
    has_lookups: bool,
    /// The series whose past can be used as a number, and the other names in scope.
    series: Vec<String>,
    reals: Vec<String>,
    integers: Vec<String>,
    functions: Vec<String>,
    /// The names in scope that a duration can be made of.
    timings: Vec<String>,
}

impl Writer<'_, '_> {
    fn pick(&mut self, options: &[&str]) -> String {
        self.choices.pick(options).to_owned()
    }

    /// Fills each `R`, `I`, `C`, `K` or `L` of one of the templates with a real, integer, condition, constant or lookup,
    /// and each `Z`, `H` or `U` with a complex number, a colour or a length, and each `V` or `W` with a list or a text.
    fn fill(&mut self, templates: &[&str], depth: usize) -> String {
        let inner = depth.saturating_sub(1);
        let template = self.choices.pick(templates);
        let parts = template.chars().map(|character| match character {
            'R' => self.real(inner),
            'I' => self.integer(inner),
            'C' => self.condition(inner),
            'K' => self.constant(),
            'L' => self.lookup(inner),
            'Z' => self.complex(inner),
            'H' => self.colour(inner),
            'U' => self.length(inner),
            'V' => self.varying_list(inner),
            'W' => self.words(inner),
            other => other.to_string(),
        });
        parts.collect()
    }

    fn interval(&mut self) -> &'static str {
        if self.choices.one_in(4) { self.choices.pick(&[" @ 2", " @ 3", " @ 10", " @ 100", " @ 5000"]) } else { "" }
    }

    fn constant(&mut self) -> String {
        if self.choices.one_in(8) {
            return self.pick(&["0", "(-0.0)", "NaN", "inf", "(-inf)", "1e300", "5e-324", "1e22", "9007199254740992"]);
        }
        self.pick(&["0.5", "1", "2", "3", "0.1", "(-1)", "0.9", "(-0.25)", "7", "100", "pi", "255", "1000"])
    }

    fn real(&mut self, depth: usize) -> String {
        if depth == 0 && !self.reals.is_empty() && self.choices.one_in(2) {
            return self.choices.pick(&self.reals);
        }
        if depth == 0 {
            return self.fill(&["$t", "K", "K", "($t/7)", "I", "L", "L"], 0);
        }
        match self.choices.below(18) {
            17 => self.calculated(depth.min(3)),
            16 => self.dated(depth),
            15 => self.protocol(depth.min(2)),
            13 if self.has_lookups && !self.is_in_loop() => self.with_memory(depth),
            13 | 14 => self.without_memory(depth),
            12 => self.through_other_kind(depth),
            10 | 11 => self.compound(depth),
            0 => self.real(0),
            1 => self.integer(depth),
            2 if self.choices.one_in(3) => self.timed(depth),
            2 | 3 => self.call_from(depth, |group| !matches!(group, "Colours" | "Text and kinds")),
            4 if self.choices.one_in(3) => self.switched(depth),
            4 => self.fill(&["(if C: R else: R)", "(if C: R)", "(if C: R elif C: R else: R)", "(C * R)"], depth),
            5 => self.fill(
                &["(-R)", "(√R)", "(∛R)", "(R^2)", "(R^K)", "(R%K)", "(R//K)", "(R/4)", "max(K, min(K, R))"],
                depth,
            ),
            _ => self.fill(
                &["(R+R)", "(R*R)", "(R-R)", "(R/R)", "(R%R)", "(R*R+R)", "(R+R*K)", "((R+R)*R)", "(R-R*R)"],
                depth,
            ),
        }
    }

    /// A gain and an offset that one condition picks.
    fn switched(&mut self, depth: usize) -> String {
        let forms = [
            "((if ?: K else: K)*R+(if ?: K else: K))",
            "(R*(if ?: K else: K)+K)",
            "((if ?: K)+K*R)",
            "((if C: K else: K)*R+(if ?: K))",
        ];
        let condition = self.fill(&["C", "R<K", "K<=R", "R=K", "R!=K"], depth);
        self.fill(&forms, depth).replace('?', &condition)
    }

    /// Something with an exact edge, for a frequency whose fraction is short or long.
    fn timed(&mut self, depth: usize) -> String {
        let forms = [
            "pulse(F, R)",
            "pulse(F, 2.5ms)",
            "(($t-9)%F)",
            "($t//(1/F))",
            "square(2π*F*$t+1)",
            "saw(F)",
            "(R*-6dB)",
            "(if pulse(F, 9): R)",
        ];
        self.fill(&forms, depth).replace('F', &self.pick(&["30Hz", "250Hz", "7.5.Hz", "1.2345678901234567Hz"]))
    }

    /// Any original function of some groups. The later ones, which ask more of their arguments, are in `memory`.
    fn call_from(&mut self, depth: usize, is_wanted: fn(&str) -> bool) -> String {
        let function = self.choices.pick(
            &gale::functions()
                .filter(|function| function.splits_words() && is_wanted(function.group()))
                .collect::<Vec<_>>(),
        );
        let (is_draw, signature) = (function.name().ends_with('R'), function.signature());
        let mut parameters: Vec<&str> =
            signature.split(['(', ',', ')']).skip(1).filter_map(|text| text.split_whitespace().next()).collect();
        parameters.pop_if(|last| *last == "method");
        if parameters.pop_if(|last| *last == "…").is_some() {
            parameters.extend(vec![parameters[0]; self.choices.below(3)]);
        }
        let arguments = (1..).zip(parameters).map(|(position, parameter)| match parameter {
            "list" => self.list(depth),
            "xs" => self.fill(&["[-1, 0.5, 300]", "[$t/2, 100, 100+$t]"], depth),
            "ys" => self.fill(&["[R, K, R]", "[K, K, K]"], depth),
            "f" => self.with_names(&["v"], &[], |writer| writer.fill(&["v -> R"], depth)),
            "test" => self.with_names(&["v"], &[], |writer| writer.fill(&["v -> v > R"], depth)),
            "orbit" => self.orbit(depth),
            "z" | "w" => self.complex(depth - 1),
            "colour" | "other" => self.colour(depth - 1),
            // A constant that is invalid would only be refused.
            "p" | "duty" | "period" | "duration" | "length" => self.fill(&["0.25", "(R+$t%3)"], depth),
            _ if is_draw && self.choices.one_in(2) => self.fill(&["(R+$t%3)"], depth),
            _ if is_draw => (position * 2).to_string(),
            _ => self.real(depth - 1),
        });
        let arguments: Vec<String> = arguments.collect();
        // The example of a function that gives a list picks an item from it.
        let gives_list = function.example().0.ends_with(']');
        let call = format!("{}({})", function.name(), arguments.join(", "));
        match function.group() {
            _ if gives_list => format!("append({call}, 1)[$t]"),
            "Complex numbers" => format!("{}({call})", self.pick(&["re", "im"])),
            _ => call,
        }
    }

    fn integer(&mut self, depth: usize) -> String {
        if depth == 0 && !self.integers.is_empty() && self.choices.one_in(2) {
            return self.choices.pick(&self.integers);
        }
        if depth > 0 && self.choices.one_in(10) {
            let head = format!("iter({}, m: {})", self.count(depth - 1), self.integer(depth - 1));
            return head + &self.with_names(&[], &["m", "m"], |writer| writer.fill(&[" { I }", " { m*I }"], depth));
        }
        if depth == 0 {
            return self.pick(&["$t", "$t", "1", "2", "3", "17", "100", "1000", "0", "(-5)", "4503599627370496"]);
        }
        let templates = [
            "(I+I)",
            "(I-I)",
            "(I*I)",
            "(I%7)",
            "(I%I)",
            "(I//3)",
            "(I//I)",
            "mod(I, I)",
            "(-I)",
            "abs(I)",
            "min(I, I)",
            "max(I, I)",
            "floor(R)",
            "round(R)",
            "sgn(R)",
            "(if C: I else: I)",
            "(I^(I%4))",
            "(C+I)",
            "($t%100)",
            "($t//4)",
            "[I, I, 3][I]",
        ];
        self.fill(&templates, depth)
    }

    fn condition(&mut self, depth: usize) -> String {
        if depth == 0 {
            let templates = [
                "($t<5)",
                "($t%2=0)",
                "($t=0)",
                "($t≥600)",
                "($t%100=3)",
                "($t%1000<300)",
                "($t≤K)",
                "($t/3>K)",
                "($t//100≠2)",
                "($t%9≠0)",
                "true",
                "false",
            ];
            return self.fill(&templates, 0);
        }
        let templates = [
            "(R<R)",
            "(R≤R)",
            "(R=R)",
            "(R≠R)",
            "(R>K)",
            "(R≈R)",
            "(K<R≤R)",
            "(I≥I)",
            "(not C)",
            "(C and C)",
            "(C or C)",
            "(C xor C)",
            "(C nand C)",
            "(C nor C)",
            "C",
            "C",
        ];
        self.fill(&templates, depth)
    }

    fn text(&mut self, depth: usize) -> String {
        let last = if self.has_lookups { " else: $[$t-3]" } else { "" };
        self.fill(&[r#"if C: "on""#, r#"if C: "on" elif C: "off""#], depth) + last
    }

    fn lookup(&mut self, depth: usize) -> String {
        if !self.has_lookups || self.series.is_empty() {
            return "$t".to_owned();
        }
        let series = self.choices.pick(&self.series);
        format!("{series}[{}]", self.index(depth).replace("$[", &format!("{series}[")))
    }

    fn index(&mut self, depth: usize) -> String {
        let templates = [
            "$t-1",
            "$t-1",
            "$t-1",
            "$t-2",
            "$t-3",
            "$t-15",
            "$t-16",
            "$t-17",
            "$t-600",
            "$t//2",
            "$t-1-$t%5",
            "$t%50",
            "0",
            "$t-20-$t%40",
            "max(0, $t-30)",
            "$t//10*10-1",
            "$t-round(30+10*sin($t))",
            "$t",
            "I",
            "$t-I%9",
            "if C: $t-2 else: 1",
            "$t-floor(abs($[$t-1]))%7",
        ];
        self.fill(&templates, depth + 1)
    }

    /// An `elif` chain that is long enough to become a search.
    fn table(&mut self, depth: usize) -> String {
        let subject = self.fill(&["$t", "($t%50)", "(R)", "(sin($t)*30)"], depth);
        let arms: Vec<String> = (0..12 + self.choices.below(30))
            .map(|arm| {
                let forms = ["S<M", "S=M", "S≤M", "M<S≤M+2", "S≥M+30", "S=M or S=K", "not S>M", "S≠M and S<M+1", "S=K"];
                let condition = if self.choices.one_in(30) { self.condition(0) } else { self.fill(&forms, 0) };
                let condition = condition.replace('M', &arm.to_string()).replace('S', &subject);
                format!("{condition}: {}", self.fill(&["K", "K", "R"], depth.min(2)))
            })
            .collect();
        format!("if {}", arms.join(" elif "))
    }
}
