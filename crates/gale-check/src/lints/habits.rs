//! Habits from NumPy and pandas, which in Gale give a valid program with another meaning.

use gale_syntax::tree::{Expr, ExprKind, Suffix, SuffixKind};
use gale_syntax::{Problem, shorten};

use crate::builtins::{self, Function};
use crate::checker::Checker;
use crate::scope::{Global, Part};
use crate::suggest;
use crate::values::Spanned;

impl<'a> Checker<'a> {
    /// `x.shift(1)`. It says whether there is one that is not even a product with a new unit, and so is an error.
    pub(crate) fn refuses_method(&mut self, items: &[Expr]) -> bool {
        for [before, item] in items.array_windows() {
            let ExprKind::Factor(factor) = &item.kind else { continue };
            let (ExprKind::Name(name), [Suffix { kind: SuffixKind::Call(arguments), .. }, ..]) =
                (&factor.base.kind, &factor.suffixes[..])
            else {
                continue;
            };
            let follows_value = before.span.end == item.span.start && !matches!(before.kind, ExprKind::Number(_));
            let Some(method) = name.strip_prefix('.').filter(|_| follows_value) else { continue };
            let is_unit = self.is_declared(name) || Checker::is_built_in_unit(method);
            let is_product = arguments.len() == 1 && (is_unit || !builtins::is_original(method));
            if is_product && is_unit {
                continue;
            }
            let own = builtins::find(method).filter(|function| function.is_public());
            let help = own.map(|function| format!("write `{}`", function.signature()));
            let help = help.or(suggest::by_meaning(method).map(str::to_owned));
            let problem = match is_product {
                true => Problem::warning(format!("this multiplies by a new unit, `{}`", shorten(name))),
                false => Problem::error("a function is written before its argument"),
            };
            let problem = problem.at(factor.base.span, "Gale has no methods");
            self.problems.push(problem.help(help.unwrap_or("`gale functions` lists what there is to call".to_owned())));
            if !is_product {
                return true;
            }
        }
        false
    }

    /// `x - mean(x)`
    pub(crate) fn warn_of_lone_value(&mut self, function: &Function, arguments: &[Spanned<'a>]) {
        let instead = match function.name() {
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
            let problem = Problem::warning(format!("`{}` sees only one step of this series", function.name()));
            self.warn(problem.at(only.span, "this is a single number").help(format!(
                "for its recent past, write `{instead}(x, n)`; `gale stats` sums up a whole run, and `--across` its members"
            )));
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
