//! Complex numbers, colours, lengths with units, and joined text.

use super::Writer;

impl Writer<'_, '_> {
    /// A whole program of one of these kinds, which may look up its own past.
    pub(super) fn of_other_kind(&mut self, depth: usize) -> String {
        self.series.clear();
        let templates = ["Z", "Z", "H", "U", "(Z*1.A)", r#"text(R, " ", Z, C)"#, r#"if C: text(U) else: "none""#];
        let recurrences = [
            "if C: Z else: $[P]*Z + Z",
            "Z + $[P]/2",
            "if C: H else: blend(R, $[P], H)",
            "U + $[P]*0.5",
            "if C: text(R, I) else: $[P]",
        ];
        let body = if self.has_lookups { self.fill(&recurrences, depth) } else { self.fill(&templates, depth + 1) };
        body.replace("[P]", &self.pick(&["[$t-1]", "[$t-3]", "[$t-600]", "[$t//2]"]))
    }

    /// A real that is made from a value of one of these kinds.
    pub(super) fn through_other_kind(&mut self, depth: usize) -> String {
        self.fill(
            &["re(Z)", "im(Z)", "abs(Z)", "(Z=Z)", "(H=H)", "(U/1.ft)", "(U/U)", "(U<U)", "(U/3.m*1.ms+0)"],
            depth,
        )
    }

    pub(super) fn complex(&mut self, depth: usize) -> String {
        if depth == 0 {
            return self.fill(&["i", "(K*i)", "(R+R*i)", "(R+0i)", "($t/50-i)"], 0);
        }
        if self.choices.one_in(3) {
            let names = "sqrt cbrt exp ln sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh gamma invgamma \
                         loggamma digamma conj recip";
            return self.pick(&names.split(' ').collect::<Vec<_>>()) + &self.fill(&["(Z)"], depth);
        }
        let templates = [
            "(Z+Z)",
            "(R-Z)",
            "(Z*Z)",
            "(Z*R)",
            "(Z/Z)",
            "(R/Z)",
            "(Z^Z)",
            "(Z^K)",
            "(R^Z)",
            "(-Z)",
            "(if C: Z else: R)",
            "[Z, R, Z][I]",
            "sum(k: 1, $t%3) { Z*k }",
            "(iterate(z: 0) { z²+Z } until |z|>2)",
        ];
        self.fill(&templates, depth)
    }

    pub(super) fn colour(&mut self, depth: usize) -> String {
        match self.choices.below(4) {
            _ if depth == 0 => self.fill(&["red", "violet", "rgb(R, K, R)"], 0),
            0 | 1 => self.call_from(depth, |group| group == "Colours"),
            _ => self.fill(&["(if C: H)", "(if C: H else: H)", "[H, H][I]", "iter($t%3, c: H) { dark(c) }"], depth),
        }
    }

    pub(super) fn length(&mut self, depth: usize) -> String {
        if depth == 0 {
            return self.fill(&["2.m", "(K*1.cm)", "($t*1.ft)", "(R*1.km)"], 0);
        }
        let templates = [
            "(U+U)",
            "(U%U)",
            "(U/R)",
            "sqrt(U*U)",
            "(U in .yd)",
            "(basic U)",
            "max(U, U)",
            "(if C: U else: U)",
            "[U, U][I]",
            "(U/1.hr*2s)",
            "sum(k: 1, $t%3) { U*k }",
        ];
        self.fill(&templates, depth)
    }
}
