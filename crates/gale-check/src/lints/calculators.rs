//! Programs that another calculator would read in another way.

use gale_syntax::ast::{Comparison, Expr, ExprKind, Link};
use gale_syntax::{Problem, Span, shorten};

use crate::checker::Checker;
use crate::values::Value;

impl<'a> Checker<'a> {
    /// `sqrt(-1)`
    pub(crate) fn warn_of_real_only(&mut self, span: Span) {
        if !self.scope.is_library {
            let problem = Problem::warning("this is NaN, as a real number gives a real result")
                .at(span, "it has only a complex value");
            self.warn(problem.help("for that, add `+ 0i` to the number, as in `sqrt(-1 + 0i)`"));
        }
    }

    /// `e^2i`
    pub(crate) fn warn_of_short_exponent(&mut self, items: &[Expr]) {
        let is_named = |expr: &Expr, names: [&str; 2]| matches!(&expr.kind, ExprKind::Name(name) if names.contains(&&name[..]) && !self.is_declared(name));
        let found = items.iter().enumerate().find_map(|(position, item)| {
            let ExprKind::Factor(power) = &item.kind else { return None };
            let (exponent, after) =
                (power.exponent.as_ref().filter(|_| is_named(&power.base, ["e", "𝑒"]))?, &items[position + 1..]);
            let last = after.iter().take(4).find(|later| is_named(later, ["i", "𝑖"]));
            let last = last.or(after.first().filter(|_| is_named(exponent, ["i", "𝑖"])))?;
            Some((exponent.span, last.span))
        });
        if let Some((exponent, last)) = found.filter(|_| !self.scope.is_library) {
            let meant = shorten(self.sources.text(exponent.to(last)).unwrap_or_default());
            let problem =
                Problem::warning("only the first factor is in the exponent").at(exponent, "this is the exponent");
            self.warn(
                problem
                    .at(last, "this multiplies the power")
                    .help(format!("write `e^({meant})`, or put `*` after the power")),
            );
        }
    }

    /// `z <- x`
    pub(crate) fn warn_of_arrow(&mut self, link: &Link<Comparison>) {
        let arrow = Span { end: link.operator_span.start + 3, ..link.operator_span };
        if link.operator == Comparison::Less && self.sources.text(arrow) == Some("<- ") {
            let problem = Problem::warning("`<-` compares with a negative number, and stores nothing")
                .at(Span { end: arrow.end - 1, ..arrow }, "this is `<` and `-`");
            self.warn(problem.help(
                "name a value with `let`, or change one with `iter(10, z: 0) { z^2 + c }`; to compare, write `< -x`",
            ));
        }
    }

    /// `9007199254740993`
    pub(crate) fn warn_of_lost_digits(&mut self, digits: &str, value: f64, span: Span) {
        let kept = format!("{value:.0}");
        if digits.bytes().all(|digit| digit.is_ascii_digit()) && digits.trim_start_matches('0') != kept {
            let problem = Problem::warning("this integer has more digits than a number keeps")
                .at(span, format!("it is read as {}", shorten(&kept)));
            self.warn(problem.help("integers are exact up to 2^53; `gale eval --exact` keeps longer ones"));
        }
    }

    /// `word[1]`, where the word never changes.
    pub(crate) fn warn_of_past_text(&mut self, value: &Value<'a>, span: Span) {
        if value.is_text() && value.is_known() && !self.scope.is_library {
            let problem =
                Problem::warning("this looks up a step, and not a letter").at(span, "after a name, `[…]` is its past");
            self.warn(problem.help("for a letter, write `at(word, k)`, or `(word)[k]` to wrap around"));
        }
    }
}
