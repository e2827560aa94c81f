//! Declared functions. A call is checked by checking the body anew with that call's arguments.

use gale_syntax::{Problem, Span, ast};

use crate::builtins;
use crate::checker::Checker;
use crate::values::{Callee, Scope, Value};

impl<'a> Checker<'a> {
    pub(crate) fn function(&mut self, function: &'a ast::Function) -> Value<'a> {
        // A function that is never called still has its names checked.
        let unknowns = vec![self.unknown(); function.required()];
        if !self.scope.is_library {
            self.trial(|checker| checker.body(function, checker.scope, unknowns));
        }
        self.enclosed = self.enclosed.max(self.scope.frame.map_or(0, |(frame, _)| frame + 1));
        Value::Function(Callee::Declared { function, scope: self.scope })
    }

    /// Checks something only for its names.
    pub(crate) fn trial<R>(&mut self, check: impl FnOnce(&mut Self) -> R) {
        let outer = self.context;
        self.context.is_trial = true;
        check(self);
        self.context = outer;
    }

    pub(super) fn body(&mut self, function: &'a ast::Function, scope: Scope, arguments: Vec<Value<'a>>) -> Value<'a> {
        self.in_frame(scope, |checker| {
            let defaults = function.parameters[function.required()..].iter().zip(&function.defaults);
            let defaults = defaults.skip(arguments.len() - function.required());
            function.parameters.iter().zip(arguments).for_each(|(name, value)| checker.bind(name, value));
            for (name, default) in defaults {
                let value = checker.expression(default);
                checker.bind(name, value);
            }
            checker.expression(&function.body)
        })
    }
}

/// The error for a function where a value belongs.
pub(super) fn not_called(callee: Callee, span: Span) -> Problem {
    let (subject, help) = match callee {
        Callee::Builtin(name) => (format!("`{name}`"), format!("write `{}`", builtins::named(name).signature())),
        Callee::Declared { .. } => ("this".to_owned(), "put its arguments after it, in brackets".to_owned()),
    };
    Problem::error(format!("{subject} is a function, and needs something to work on"))
        .at(span, "its arguments are missing")
        .help(help)
}
