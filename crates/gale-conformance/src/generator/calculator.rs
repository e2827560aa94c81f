//! Lists whose length varies, the letters of texts, shapes, and the spellings of other calculators.

use super::Writer;

/// `V` is a list of reals whose length varies, and `W` is a text.
#[rustfmt::skip]
pub(super) const CALCULATED: &[&str] = &[
    "length(V)", "sum(V)", "sum(V)", "prod(V)", "append(V, R)[I]", "V[I]", "at(V, $t%2)", "at([R, K, R], I%3)", "max(V, R)", "mean(V)", "median(prepend(V, R))",
    "find(V, v -> v > R, K)", "(V = V)", "([R, K] ≈ V)", "(0..10^12 by 3)[I]", "length(W)", "(W = W)", "(text(W, 1)[I] ≠ \"1\")", "length(show(V))",
    "kind(R)[I] = \"e\"", "show(Z) = W", "(I as real)", "pixel(7, -1+i, 1-i) = Z", "disc(Z, Z, R)", "circle(Z, 0, R, K)", "segment(Z, Z, i, R)", "box(Z, Z, K)",
    "frame(Z, Z, K, R)", "label($t%40-20+($t//40%9-4)*i, R, 8, W)", "Re(Z)", "Im(Z)", "Arg(Z)", "Conj(R)", "invΓ(R)", "logΓ(R)", "pos(R)", "neg(R)", "add(R, R)",
    "sub(R, R)", "mul(R, R)", "div(R, R)", "ifgt(Z, R, R, K)", "iflt(R, Z, R, K)", "ifge(R, R, R, K)", "ifle(R, K, R, R)", "ifeq(I, Z, R, K)", "ifne(I, I, R, K)",
    "ifnan(Z, R, R)",
];

#[rustfmt::skip]
const LISTS: &[&str] = &[
    "(-V)", "(V*R)", "append(V, R)", "prepend(V, R)", "join(V, [R], V)", "pop(V)", "V[1..]", "V[-3..]", "V[.. by -2]", "transform(V, v -> v*v+[1, K][$t])",
    "remove(V, v -> v < R)", "(if C: V else: [R, R])", "(if C: V)", "[V, [R], V][I]", "iter($t%4, vs: V) { append(vs, R)[-5..] }", "iter(3, vs: []) { append(vs, R) }",
];

impl Writer<'_, '_> {
    pub(super) fn calculated(&mut self, depth: usize) -> String {
        // Half of these are about lists. The capitals that start the names of some are no places to fill.
        let most = if self.choices.one_in(2) { 14 } else { CALCULATED.len() };
        let template = self.pick(&CALCULATED[..most]);
        let (name, rest) = template.split_at(template.find('(').filter(|_| !template.starts_with('V')).unwrap_or(0));
        format!("(1*({name}{}))", self.fill(&[rest], depth))
    }

    pub(super) fn varying_list(&mut self, depth: usize) -> String {
        match depth {
            _ if self.has_lookups && !self.is_in_loop() && self.choices.one_in(8) => {
                self.fill(&["{ let vs = append(prev(vs, []), R)[-3..]; vs }", "prev(V)"], depth)
            }
            0 => self.fill(&["remove([R, K, $t, R, K], v -> v > $t%4)", "remove(1..7, v -> v*$t%5 < 2)"], 0),
            _ => self.fill(LISTS, depth),
        }
    }

    pub(super) fn words(&mut self, depth: usize) -> String {
        self.fill(
            &[
                "\"1ï\"",
                "text(I)",
                "text(R, C)",
                "(if C: \"on\" else: \"10\")",
                "\"a10\"[I]",
                "text(Z)[1..4]",
                "text($t)[-1..-4 by -1]",
            ],
            depth,
        )
    }
}
