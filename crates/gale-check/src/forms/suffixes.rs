//! Names that end a number with no space: `-20dB` and `2GHz`. They are not reserved, so a declared name wins.

use gale_syntax::ast::{Expr, ExprKind, Prefix, Suffix, SuffixKind};
use gale_syntax::{Problem, shorten};

use crate::checker::Checker;
use crate::values::{Scalar, Spanned, Value};
use crate::{builtins, suggest};

/// The suffixes that only options such as `--to` take, and their mean days.
const CALENDAR_SPANS: [(&str, f64); 3] = [("w", 7.0), ("mo", 30.4375), ("y", 365.25)];

/// The number that starts some items, and the name that touches it.
pub(super) fn touching(items: &[Expr]) -> Option<(f64, &str)> {
    let [first, second, ..] = items else { return None };
    let name = if let ExprKind::Factor(factor) = &second.kind { &factor.base.kind } else { &second.kind };
    match (&first.kind, name) {
        (ExprKind::Number(number), ExprKind::Name(name)) if first.span.end == second.span.start => {
            Some((number.value, name))
        }
        _ => None,
    }
}

impl<'a> Checker<'a> {
    /// The items after a sign, if they start with a level. The sign then belongs to the level.
    pub(super) fn signed_level(&self, item: &'a Expr) -> Option<&'a [Expr]> {
        let ExprKind::Prefix(Prefix::Minus, operand) = &item.kind else { return None };
        let ExprKind::Juxtaposition(items) = &operand.kind else { return None };
        (touching(items)?.1 == "dB" && !self.is_declared("dB")).then_some(items)
    }

    /// The value of the first two items, if they are a number and its suffix.
    pub(super) fn suffixed(&mut self, items: &'a [Expr], sign: f64) -> Option<Spanned<'a>> {
        let (number, name) = touching(items)?;
        let span = items[0].span.to(items[1].span);
        if let Some(&(_, days)) = CALENDAR_SPANS.iter().find(|span| span.0 == name && !self.scope.is_library) {
            let help = format!("for that length of time, write `{}d`", gale_graph::Value::Real(number * days));
            let is_named = self.is_declared(name) || self.find_any_local(name).is_some();
            if !is_named && self.inputs.named(name).0.is_empty() {
                let problem = Problem::error(format!("`{name}` is not a known name")).at(items[1].span, "not known");
                self.problems.push(problem.help(format!("declare it with `let`; or, {help}")));
                return Some(self.unknown().at(span));
            } else if number == 1.0 {
                self.warn(Problem::warning(format!("this is 1 times `{name}`")).at(span, "no duration").help(help));
            }
        }
        if self.is_declared(name) {
            return None;
        }
        self.builder.point_at(span);
        let value = match name {
            _ if !matches!(items[1].kind, ExprKind::Name(_)) => return None,
            "GHz" => self.in_steps(&format!("{number:e}"), name, span),
            "dB" => {
                let level = Value::from(Scalar::literal(self.builder.constant(sign * number))).at(span);
                let gain = self.call_builtin(builtins::named("db"), vec![level], span).scalar()?;
                Scalar { is_level: true, ..gain }.into()
            }
            // A unit of time has a message of its own.
            _ if !matches!(name, "m" | "sec" | "hr")
                && Checker::is_built_in_unit(name)
                && self.inputs.named(name).0.is_empty()
                && self.built_in(name).is_none_or(|_| {
                    builtins::find(name).is_some_and(|function| function.group() == builtins::CALENDAR)
                }) =>
            {
                let problem =
                    Problem::error(format!("`{}` is not a known name", shorten(name))).at(items[1].span, "not known");
                self.problems
                    .push(problem.help(format!("a unit takes a dot: `{}.{name}`", gale_graph::Value::Real(number))));
                self.unknown()
            }
            _ => return None,
        };
        Some(value.at(span))
    }

    /// `x.shift(1)`. It says whether there is one that is not even a product with a new unit, and so is an error.
    pub(super) fn refuses_method(&mut self, items: &[Expr]) -> bool {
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
}
