//! Habits from NumPy and pandas, which in Gale give a valid program with another meaning.

use gale_syntax::ast::{Arithmetic, Chain, Expr, ExprKind};
use gale_syntax::{Problem, Span, shorten};

use super::tracing::label_range;
use crate::checker::Checker;
use crate::scope::{Global, Part};
use crate::suggest;
use crate::values::{Spanned, Term};

impl<'a> Checker<'a> {
    /// `x - mean(x)`
    pub(crate) fn warn_of_lone_value(&mut self, function: &str, arguments: &[Spanned<'a>]) {
        let instead = match function {
            "min" => "moving_min",
            "max" => "moving_max",
            "mean" | "geomean" => "moving_mean",
            "stddev" | "skewness" => "moving_std",
            "median" => "moving_median",
            "sum" | "prod" => "moving_sum",
            _ => return,
        };
        if let [only] = arguments
            && only.value.scalar().is_some_and(|number| number.term.known.is_none())
            && !only.value.is_unknown()
        {
            let problem = Problem::warning(format!("`{function}` sees only one step of this series"));
            self.warn(problem.at(only.span, "this is a single number").help(format!(
                "for its recent past, write `{instead}(x, n)`; `gale stats` sums up a whole run, and `--across` its members"
            )));
        }
    }

    /// `[1] * 8`
    pub(crate) fn warn_of_copies(&mut self, chain: &Chain<Arithmetic>) {
        let Some(link) = chain.links.first().filter(|link| link.operator == Arithmetic::Multiply) else { return };
        let is_single = |expr: &Expr| matches!(&expr.kind, ExprKind::List(items) if items.len() == 1);
        let is_count = |expr: &Expr| match &expr.kind {
            ExprKind::Number(number) => number.is_integer && number.value > 1.0,
            kind => matches!(kind, ExprKind::Name(_)),
        };
        let (left, right) = (&*chain.first, &link.operand);
        if (is_single(left) && is_count(right) || is_count(left) && is_single(right)) && !self.scope.is_library {
            self.problems.push(
                Problem::warning("this multiplies the item, and makes no copies of it")
                    .at(left.span.to(right.span), "this is still a list of 1")
                    .help("for eight ones, write `transform(0..8, k -> 1)`"),
            );
        }
    }

    /// `season[month($t)]`
    pub(crate) fn warn_of_wrapping(&mut self, position: Term<'a>, length: Term<'a>, span: Span) {
        let range = label_range(&self.builder.nodes(), position.id, 8);
        if let (Some([first, last]), Some(length), None) = (range, length.known, position.known)
            && last >= length
            && !self.scope.is_library
        {
            self.warn(
                Problem::warning(format!("this passes the end of a list of {length}, and wraps around to its start"))
                    .at(span, format!("this goes from {first} to {last}"))
                    .help(format!("positions count from 0, so write `list[k - 1]` for a k that starts at 1; to wrap on purpose, write `k % {length}`")),
            );
        }
    }

    /// `--each lfit=…`. A key need not be used, so only one that is like a declared name is suspect.
    pub(crate) fn misspelt_key(&self, key: &Global) -> Option<Problem> {
        let declared = self.globals.all.iter().filter(|global| global.part == Part::Let).map(|global| global.name);
        let near = suggest::nearest(key.name, declared.clone().filter(|name| name.starts_with('$')));
        let help = match declared.clone().find(|&name| name == &key.name[1..]) {
            _ if key.name == "$path" => return None,
            Some(name) => format!("only a parameter can be set; write `${0}` for `{0}` in the program", shorten(name)),
            None => format!("did you mean `{}`?", shorten(&near?[1..])),
        };
        let problem = Problem::warning(format!("the key `{}` is never used", shorten(key.name)));
        Some(problem.at(key.span, "these members differ only in their noise").help(help))
    }
}
