//! Declared functions. A call is checked by checking the body anew with that call's arguments.

use gale_syntax::{Problem, Span, tree};

use super::names::Scope;
use super::value::{Callee, Spanned, Value};
use super::{Checker, Context};
use crate::limits;

impl<'a> Checker<'a> {
    pub(super) fn function(&mut self, function: &'a tree::Function) -> Value<'a> {
        // A function that is never called still has its names checked.
        let unknowns = vec![self.unknown(); function.parameters.len()];
        self.trial(|checker| checker.body(function, checker.scope, unknowns));
        Value::Function(Callee::Declared { function, scope: self.scope })
    }

    /// Checks something only for its names.
    pub(super) fn trial<R>(&mut self, check: impl FnOnce(&mut Self) -> R) {
        let outer = self.context;
        self.context.is_trial = true;
        check(self);
        self.context = outer;
    }

    fn body(&mut self, function: &'a tree::Function, scope: Scope, arguments: Vec<Value<'a>>) -> Value<'a> {
        self.in_frame(scope, |checker| {
            function.parameters.iter().zip(arguments).for_each(|(name, value)| checker.bind(name, value));
            checker.expression(&function.body)
        })
    }

    pub(super) fn call(&mut self, callee: Callee<'a>, arguments: Vec<Spanned<'a>>, span: Span) -> Value<'a> {
        let (function, scope) = match callee {
            Callee::Builtin(function) => return self.call_builtin(function, arguments, span),
            Callee::Declared { function, scope } => (function, scope),
        };
        let Context { calls, is_trial, .. } = self.context;
        if is_trial {
            return self.unknown();
        }
        if arguments.len() != function.parameters.len() {
            let names: Vec<&str> = function.parameters.iter().map(|name| &name.text[..]).collect();
            let takes = if names.len() == 1 { "1 argument".to_owned() } else { format!("{} arguments", names.len()) };
            let problem =
                Problem::error(format!("this function takes {takes}")).at(span, super::call::given(arguments.len()));
            let help = match arguments.len() {
                0 => gale_syntax::SHELL_HINT.to_owned(),
                _ => format!("it is declared with `({})`", gale_syntax::shorten(&names.join(", "))),
            };
            return self.refuse(problem.help(help));
        }
        if calls >= limits::CALL_DEPTH {
            self.problems.close_with(
                self.builder.origin().with_call(
                    Problem::error(format!("functions call each other more than {} deep", limits::CALL_DEPTH))
                        .at(span, "the limit is passed here")
                        .help("recursion is not allowed; repeat with a loop, as in `iter(n, x: 1) { 2x }`"),
                ),
            );
            self.work += limits::EXPANDED_SIZE;
            return self.unknown();
        }
        let outer = self.builder.enter_call(span);
        self.context.calls = calls + 1;
        let result = self.body(function, scope, arguments.into_iter().map(|argument| argument.value).collect());
        self.context.calls = calls;
        self.builder.leave_call(outer);
        result
    }
}

/// The error for a function where a value belongs.
pub(super) fn not_called(callee: Callee, span: Span) -> Problem {
    let (subject, help) = match callee {
        Callee::Builtin(function) => (format!("`{}`", function.name()), format!("write `{}`", function.signature())),
        Callee::Declared { .. } => ("this".to_owned(), "put its arguments after it, in brackets".to_owned()),
    };
    Problem::error(format!("{subject} is a function, and needs something to work on"))
        .at(span, "its arguments are missing")
        .help(help)
}
