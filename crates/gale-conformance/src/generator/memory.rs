//! Memories, arithmetic on lists, and the library.

use super::Writer;

#[rustfmt::skip]
const WITH_MEMORY: &[&str] = &[
    "prev(R)", "prev(R, R)", "prev([R, R], K)[I]", "(v -> v - v[$t-2])(R)", "(v -> v[$t//2])(R)", "{ let m = m[$t-1]/2 + R; m }",
    "{ let m = prev(n, K) + R; let n = m/2 - m[$t-17]/4; n }", "{ let m = prev(m, [0, 1])/2 + [R, K]; let [p, q] = -m; p*q }",
    "{ let m = prev(moving_mean(m, 3)/2 + R); m }", "{ let m = prev(moving_max(m, 20)/2 + R); m }", "phase(R)", "sine(R/9)", "saw(R*1Hz)", "prbs(5)",
    "adsr(C, 3, 5, K, 7)", "rises(C)", "falls(C)", "count(C)", "since(C)", "hold(R, C, K)", "latch(C, C)", "every(abs(R)+$t%2+1)", "delay(R, 3)",
    "delay(R, $t%40, K)", "diff(R)", "cumsum(R)", "cummin(R)", "cummax(R)", "ema(R, 0.1)", "moving_sum(R, 5)", "moving_mean(R, $t%9)", "moving_std(R, 600)",
    "moving_min(R, 1+$t//3)", "moving_max(R, 1)", "moving_median(R, 4+$t%3)", "lowpass(R, 50Hz, 3)", "highpass(R, 0.2+sin($t)/9)",
    "bandpass(R, 10Hz, 99Hz, 1)", "bandstop(R, 0.1, 0.2)", "filter([R, K], [2, -1], R)", "arma([0.5], [K], R)", "ouR(R, 9, 1)",
    "garchR(1, 0.1, 0.8)", "markovR([[0.9, 0.1], [0.5, 0.5]])", "colouredR(1)", "ode(v -> -sin(v)*K, R, 0.1)", "ode(v -> [v[1], -v[0]], [R, 0], 0.1, 2)[0]",
];

#[rustfmt::skip]
const WITHOUT_MEMORY: &[&str] = &[
    "([R, K]*R - [R, 1])[I]", "(K/-[R, R])[I]", "db(R)", "median(R, R, K, R)", "quantile([R, R, K], $t%5/4)", "fade(600, 9)", "every(30Hz)",
    "chirp(1Hz, 9Hz, 1s, \"log\")", "choiceR([R, R, K], [1, $t%3, 2])", "shuffleR([R, R, K])[I]",
    "shuffleR([1, 1, 2, 2, 3, 1], 1)[I]", "scatterR(7, 2, $t%3)[I]", "sort([R, K, R])[I]", "argmin([R, R])", "argmax([R, K, R])",
    "cummin([R, K, R])[I]", "cummax([R, R])[I]", "normcdf(R)", "dot([R, K], [R, R])", "linspace(R, R, 4)[I]", "copies(R, 2)[I]", "0x1F",
    "binomialR($t%50, 0.3)", "negbinomialR($t%9, 2)",
    "weibullR(2, 3)", "paretoR(2, 3)", "laplaceR(R, 1)", "truncnormR(R, 1, -1, 2)", "mvnormR([R, K], [[2, 1], [1, 2]])[I]",
];

impl Writer<'_, '_> {
    /// Whether a loop's variable, on which no memory can depend, is in scope.
    pub(super) fn is_in_loop(&self) -> bool {
        self.reals.iter().chain(&self.integers).any(|name| ["x", "k", "m"].contains(&&name[..]))
    }

    pub(super) fn with_memory(&mut self, depth: usize) -> String {
        self.library_call(WITH_MEMORY, depth)
    }

    pub(super) fn without_memory(&mut self, depth: usize) -> String {
        if !self.is_in_loop() && self.choices.one_in(8) {
            self.fill(&["once(R)"], depth)
        } else {
            self.library_call(WITHOUT_MEMORY, depth)
        }
    }

    /// The capitals in the names of draws and units are no places to fill.
    fn library_call(&mut self, templates: &[&str], depth: usize) -> String {
        let template = self.pick(templates).replace("R(", "®(").replace("Hz", "ℍ");
        format!("(1*{})", self.fill(&[&template], depth).replace('®', "R").replace('ℍ', "Hz"))
    }
}

#[test]
fn every_later_function_has_a_template() {
    let templates =
        || WITH_MEMORY.iter().chain(WITHOUT_MEMORY).chain(super::data::DATED).chain(super::calculator::CALCULATED);
    let is_elsewhere = |name| matches!(name, "once" | "timestamp");
    for function in gale::functions().filter(|function| !function.splits_words() && !is_elsewhere(function.name())) {
        let call = format!("{}(", function.name());
        assert!(templates().any(|template| template.starts_with(&call)), "{call}");
    }
}
