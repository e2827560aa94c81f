//! Recurrences, whose operations run per step: alone, coupled, branching and looping. Also patterns that repeat.

use super::Writer;

impl Writer<'_, '_> {
    /// A recurrence of one of the common families. `Y` is the last value.
    pub(super) fn recurrence(&mut self) -> String {
        let heads = [
            "Y",
            "K*Y",
            "Y/K",
            "K-Y",
            "K-K*Y",
            "K*(Y-K)",
            "(Y+X)/K",
            "Y+K*(X-Y)",
            "Y+(K-Y)/K",
            "Y-K*Y",
            "Y+K*Y",
            "Y-K*(Y-X)",
            "Y^2",
            "K*Y^2",
            "1-K*Y*Y",
            "K*Y*(1-Y)",
            "K*Y*(1-L)",
            "K*(Y*(1-Y))",
            "Y+K*Y*(1-Y)",
            "Y+K*Y*(1-Y/K)",
            "(K*Y+X)*Y",
            "K*Y^2+K*Y",
            "K*Y*(1-Y^2)",
            "((K*Y+K)*Y+K)*Y",
            "X*Y",
            "sin(Y)",
            "(Y+X)%K",
            "(if C: X else: Y)",
            "max(K*Y, X)",
        ];
        let mut body = self.fill(&heads, 0);
        for _ in 0..self.choices.below(5) {
            body += &self.fill(&["+X", "-X", "+K*$[$t-2]", "-K*$[$t-3]", "+K", "+X*L", "-X*L"], 0);
        }
        let start = self.fill(&["", "if $t=0: K else: ", "if $t<3: 0.3 else: "], 0);
        let limits = self.fill(&["B", "B", "constrain(B, -1, 1)", "max(0, B)", "min(K, max(K, B))", "min(B, -0.0)"], 0);
        let inputs = self.pick(&["normR(0, 1)", "sin($t/9)", "0.25", "($t%3-1)"]);
        start + &limits.replace('B', &body).replace('X', &inputs).replace('Y', "$[$t-1]")
    }

    /// A recurrence that soon forgets its start, and so can run in stretches, whatever drives it.
    pub(super) fn forgetful(&mut self, depth: usize) -> String {
        // Most lookups would rule that out.
        self.has_lookups = self.choices.one_in(4);
        let forms = [
            "Y/1000+R",
            "if $t%5=0: R else: Y+R",
            "if unif®(0, 1)<0.3: R else: max(Y, R)",
            "sin(Y)/50-$[$t-3]/70+R",
            "if $t<100: K else: 0.5*Y+R+norm®(0, 1)",
            "if C: K else: min(Y+1, 3)",
        ];
        let body = self.fill(&forms, depth).replace('®', "R");
        let (keyword, more) = self.choices.pick(&[("", ""), ("", ""), ("out a = ", "; out b = a[$t-2]>a")]);
        keyword.to_owned() + &body.replace('Y', "$[$t-1]") + more
    }

    /// A series that sees the step only through remainders, which may be copied from its first period.
    pub(super) fn pattern(&mut self) -> String {
        let mut body = self.fill(&["if Y<3: K else: Y", "sin(Y)+Y", "[K, K, 3][Y]", "if $t<50: Y else: K*Y", "K"], 0);
        while body.contains('Y') {
            body = body.replacen('Y', &self.pick(&["($t%7)", "($t%4)", "mod($t+3, 10)", "($t%100)", "($t%1)"]), 1);
        }
        body
    }

    /// Series whose every operation is likely to lie on a cycle, as their past is most of what they can name.
    pub(super) fn system(&mut self, depth: usize) -> String {
        self.series = (0..1 + self.choices.below(4)).map(|number| format!("s{number}")).collect();
        self.reals = self.series.iter().map(|name| format!("{name}[$t-1]")).collect();
        let mut lines = Vec::new();
        for name in self.series.clone() {
            // `®` is the R of a draw, which is no place to fill.
            let forms = [
                "Y+0.01*(R-Y)",
                "R",
                "sin(R)+Y/2",
                "if Y>K: R else: Y+R",
                "if R<Y: R elif C: Y*0.9 else: R",
                "if unif®(0, 1)<0.1: gamma®(2, 3) else: 0.9*Y+K",
                "if Y≥3 and C: 0 else: Y+1",
                "[R, Y, R][floor(Y)]",
                "[2, 0.5, 1, 7, 3][floor(Y)]",
                "mod(Y+R, K)",
                "(Y+0.3)%K",
                "max(R, min(Y, R))",
                "0.5*Y+poisson®(min(abs(Y), 30)+0.1)",
                "iter($t%4, x: Y) { x/2+R }",
                "iter(3, x: Y, y: R) { if x<y: sin(y) else: x-1, x }",
                "(iterate(x: Y) { x*x+R } until |x|>2)",
                "sum(k: 1, 3) { if k>Y: sum(j: 1, k) { j*R } else: R }/9",
            ];
            let body = self.fill(&forms, depth).replace('®', "R").replace('Y', &self.choices.pick(&self.reals));
            let (start, interval) =
                (self.fill(&["", "if $t=0: K else: "], 0), self.pick(&["", "", "", "", "", " @ 3"]));
            lines.push(format!("out {name} = {start}{body}{interval}"));
            self.reals.push(name);
        }
        lines.join("\n")
    }
}
