//! Programs with names: series that are coupled across different intervals, functions, loops and lists.

use super::Writer;

impl Writer<'_, '_> {
    pub(super) fn declarations(&mut self, depth: usize) -> String {
        let count = 2 + self.choices.below(4);
        // Any series may look up any other, earlier or later.
        self.series = (0..count).map(|number| format!("s{number}")).collect();
        let mut lines = Vec::new();
        for number in 0..count {
            if self.choices.one_in(4) {
                let (is_condition, name) = (self.choices.one_in(2), format!("i{number}"));
                lines.push(format!(
                    "in {name} = {}{}",
                    self.fill(&[if is_condition { "C" } else { "R" }], depth),
                    self.interval()
                ));
                self.reals.extend(if is_condition {
                    [format!("(1*{name})"), format!("(sequence {{ 9 until {name}: $t; 3: 1 }})")]
                } else {
                    [format!("{name}[$t-2]"), name]
                });
            }
            if self.choices.one_in(3) {
                let body = self.with_names(&["a", "b"], &[], |writer| writer.real(depth.min(2)));
                lines.push(format!("let f{number}(a, b) = {body}"));
                self.functions.push(format!("f{number}"));
            }
            let keyword = if number + 1 == count || self.choices.one_in(2) { "out" } else { "let" };
            if self.choices.one_in(6) {
                // A list is several series that can share their nodes.
                let shared = self.real(depth);
                let items = self.with_names(&["u"], &[], |writer| writer.fill(&["[u, u*R, L]"], depth));
                lines.push(format!("let v{number} = {{ let u = {shared}; {items} }}{}", self.interval()));
                self.reals.extend([format!("v{number}[1]"), format!("v{number}[$t]")]);
            }
            let is_integer = self.choices.one_in(5);
            let body = if is_integer { self.integer(depth) } else { self.real(depth) };
            let interval = self.pick(&["", "", "", " @ 2", " @ 3", " @ 4", " @ 6", " @ 0.1s", " @ 50Hz"]);
            lines.push(format!("{keyword} s{number} = {body}{interval}"));
            if is_integer { &mut self.integers } else { &mut self.reals }.push(format!("s{number}"));
        }
        if self.choices.one_in(4) {
            lines.push(self.assertion(depth));
        }
        if self.choices.one_in(4) {
            lines.push(self.row_form(depth));
        }
        lines.join(self.choices.pick(&["\n", "; "]))
    }

    /// Writes something with more names in scope.
    pub(super) fn with_names(
        &mut self,
        reals: &[&str],
        integers: &[&str],
        write: impl FnOnce(&mut Self) -> String,
    ) -> String {
        let outer = (self.reals.clone(), self.integers.clone());
        self.reals.extend(reals.iter().map(|&name| name.to_owned()));
        self.integers.extend(integers.iter().map(|&name| name.to_owned()));
        let text = write(self);
        (self.reals, self.integers) = outer;
        text
    }

    /// A real that comes from a block, a declared function, a list or a loop.
    pub(super) fn compound(&mut self, depth: usize) -> String {
        let inner = depth - 1;
        match self.choices.below(8) {
            0 => format!(
                "{{ let u = {}; {} }}",
                self.real(inner),
                self.with_names(&["u", "u"], &[], |writer| writer.real(depth))
            ),
            1 if !self.functions.is_empty() => self.choices.pick(&self.functions) + &self.fill(&["(R, R)"], depth),
            1 | 2 => self.list(depth) + &self.fill(&["[I]", "[$t]", "[$t//100]", "[-1]"], depth),
            3 => self.fill(
                &[
                    "(2(R))",
                    "|(R)|",
                    "((R)²)",
                    "(sin (R))",
                    "(if C then R else R)",
                    "(R*1.5s)",
                    "[[R, K], [K, R]][I][I]",
                ],
                depth,
            ),
            4 | 5 => {
                let head = format!(
                    "{}(k: {}, {})",
                    self.pick(&["sum", "prod"]),
                    self.pick(&["0", "1", "($t%3)"]),
                    self.count(inner)
                );
                format!("{head} {{ {} }}", self.with_names(&[], &["k", "k"], |writer| writer.real(inner)))
            }
            6 => {
                let head = format!("iter({}, {})", self.count(inner), self.fill(&["x: R, y: R"], depth));
                head + &self.with_names(&["x", "y"], &[], |writer| {
                    writer.fill(&[" { R, R }", " { y, x }", " { x*0.5+R, y }"], depth)
                })
            }
            _ => self.orbit(depth),
        }
    }

    /// A number of rounds that stays small.
    pub(super) fn count(&mut self, depth: usize) -> String {
        self.fill(
            &["3", "($t%5)", "0", "(I%6)", "($t//300%4)", "(if C: 4 else: 1)", "(if $t%97=0: 70 else: 2)"],
            depth + 1,
        )
    }

    pub(super) fn orbit(&mut self, depth: usize) -> String {
        let head = self.fill(&["(iterate(x: R, n: 0)"], depth);
        let tails = [" { R, n+1 } until C)", " { x*x+R, n+1 } until |x|>2)", " { R, n+1 } while n<$t%7)"];
        head + &self.with_names(&["x"], &["n"], |writer| writer.fill(&tails, depth))
    }

    pub(super) fn list(&mut self, depth: usize) -> String {
        self.fill(&["[R, R]", "[K, K, K]", "[R, K, R, R]", "(0..14)", "[R]", "[K, R, K][1..3]"], depth)
    }
}
