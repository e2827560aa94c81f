//! Sequences inside each other, with constant and random durations, waits, branches and labels, and restarts and assertions.

use super::Writer;

impl Writer<'_, '_> {
    /// A real that runs on a clock of its own.
    pub(super) fn protocol(&mut self, depth: usize) -> String {
        if self.has_lookups && !self.is_in_loop() && self.choices.one_in(3) {
            let head = self.fill(&["restart(C)", "restart($t%50=7)", "restart(L>K)"], depth);
            return format!("{head} {{ {} }}", self.within_clock(depth - 1));
        }
        format!("sequence {{ {} }}", self.items(depth - 1, 2))
    }

    /// Declarations that test the series `s0`, and seldom fail at once.
    pub(super) fn assertion(&mut self, depth: usize) -> String {
        self.fill(&["assert $t≠700 or C", "assert not s0>1e9, \"too large\"", "assert $t<2050 or R<R"], depth)
    }

    fn within_clock(&mut self, depth: usize) -> String {
        match self.choices.below(5) {
            0 if depth > 0 => self.protocol(depth),
            1 if self.has_lookups && !self.is_in_loop() => self.with_memory(depth + 1),
            2 if !self.timings.is_empty() => {
                let name = self.choices.pick(&self.timings);
                self.fill(&["T*$t", "sine(T/9)", "pulse(T+2, 1)", "T+norm®(0, 1)"], 0)
                    .replace('T', &name)
                    .replace('®', "R")
            }
            _ => self.real(depth),
        }
    }

    fn items(&mut self, depth: usize, repeats: usize) -> String {
        let outer = (self.reals.clone(), self.timings.clone());
        let count = 1 + self.choices.below(3);
        let mut items: Vec<String> = (0..count).map(|_| self.item(depth, repeats)).collect();
        items.push(format!("{}: {}", self.pick(&["1", "2.5", "40", "600"]), self.within_clock(depth)));
        (self.reals, self.timings) = outer;
        items.join(self.choices.pick(&["; ", "\n    "]))
    }

    fn item(&mut self, depth: usize, repeats: usize) -> String {
        let name = format!("g{}", self.reals.len());
        let may_respond = self.has_lookups && !self.is_in_loop();
        match self.choices.below(10) {
            6 | 7 if may_respond => {
                let limit = if self.choices.one_in(3) { String::new() } else { self.duration() };
                format!("{limit} until {}{}: {}", self.decision(depth), self.label(), self.within_clock(depth))
            }
            8 if repeats > 0 && !self.is_in_loop() => {
                let mut condition =
                    || if may_respond { self.decision(depth) } else { self.pick(&["unifR(0, 1)<0.6", "true"]) };
                let (first, second) = (condition(), condition());
                let [a, b, c] = [(); 3].map(|()| self.items(depth, 0));
                let forms = [
                    format!("if {first} {{ {a} }}"),
                    format!("if {first} {{ {a} }} elif {second} {{ {b} }}\n else {{ {c} }}"),
                    format!("repeat until {first} {{ {a} }}"),
                    format!("repeat(3) until {first} {{ {b} }}"),
                ];
                self.choices.pick(&forms)
            }
            9 if repeats > 0 => {
                let items = self.items(depth, repeats - 1);
                self.pick(&["sequence { § }", "(sequence { § })", "(() -> sequence { § })()"]).replace('§', &items)
            }
            0 => {
                let value = self.duration();
                self.timings.push(name.clone());
                self.reals.push(name.clone());
                format!("let {name} = {value}")
            }
            1 if self.has_lookups && !self.is_in_loop() => {
                let value = self.real(depth);
                self.reals.push(name.clone());
                if self.choices.one_in(2) {
                    return format!("let {name} = {value}");
                }
                self.timings.push(name.clone());
                format!("let {name} = if 0 < ({value}) < 50: 3 else: $t%7")
            }
            2 | 3 if repeats > 0 => {
                let heads = ["(N: 1, 3)", "(N: [2, 0.5, 30])", "(N: shuffleR([1, 4, 9, 0]))", "(N: 1, intR(0, 4))"];
                let plain = ["(2)", "(0)", "(1000)", "(intR(1, 4))", ""];
                let has_variable = self.choices.one_in(2);
                let head = if has_variable { self.pick(&heads) } else { self.pick(&plain) };
                let head = if self.is_in_loop() && head.contains('R') { "(N: 1, 2)".to_owned() } else { head };
                self.timings.extend(has_variable.then(|| name.clone()));
                self.reals.extend(has_variable.then(|| name.clone()));
                let items = self.items(depth, repeats - 1);
                self.timings.retain(|known| *known != name);
                self.reals.retain(|known| *known != name);
                format!("repeat{} {{ {items} }}", head.replace('N', &name))
            }
            _ => format!("{}{}: {}", self.duration(), self.label(), self.within_clock(depth)),
        }
    }

    fn label(&mut self) -> String {
        if self.is_in_loop() { String::new() } else { self.pick(&["", "", " as \"a\"", " as \"b\""]) }
    }

    /// A condition on series, and often on the sequence's own `let`s too.
    fn decision(&mut self, depth: usize) -> String {
        let own = if self.timings.is_empty() { "2".to_owned() } else { self.choices.pick(&self.timings) };
        let templates = [
            "($t%37=5)",
            "(C)",
            "($t%11>§)",
            "(unif®(0, 40)<§)",
            "(L>K)",
            "rises($t%9>§)",
            "(since($t%50<§)>4)",
            "(§>1 and C)",
        ];
        self.fill(&templates, depth.min(2)).replace('§', &own).replace('®', "R")
    }

    fn duration(&mut self) -> String {
        match self.choices.below(3) {
            0 if !self.timings.is_empty() => self.choices.pick(&self.timings) + self.choices.pick(&["", "/3", "*7"]),
            // A draw in a loop differs from round to round, which a duration cannot.
            1 if !self.is_in_loop() => self.pick(&["unifR(0, 9)", "intR(0, 3)", "expR(1/200)", "normR(20, 6)"]),
            _ => self.pick(&["1", "3", "0", "1.5ms", "(1/30Hz)", "100", "511", "2s", "0.1"]),
        }
    }
}
