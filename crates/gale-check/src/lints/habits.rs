//! Habits from NumPy and pandas, which in Gale give a valid program with another meaning.

use gale_syntax::{Problem, shorten};

use crate::checker::Checker;
use crate::scope::{Global, Part};
use crate::suggest;
use crate::values::Spanned;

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
