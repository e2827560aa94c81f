//! Calls: counting the arguments, and handing them to a declared function's body or a built-in function's row.

use gale_syntax::ast::{Arithmetic, Chain, Comparison, Expr, ExprKind};
use gale_syntax::{Problem, SHELL_HINT, Span};

use crate::builtins::{self, Function};
use crate::checker::{Checker, Context};
use crate::library::{Entry, LibraryCall};
use crate::limits;
use crate::values::{Callee, Scalar, Scope, Spanned, Value};

impl<'a> Checker<'a> {
    pub(crate) fn call(&mut self, callee: Callee<'a>, arguments: Vec<Spanned<'a>>, span: Span) -> Value<'a> {
        let (function, scope) = match callee {
            Callee::Builtin(name) => return self.call_builtin(builtins::named(name), arguments, span),
            Callee::Declared { function, scope } => (function, scope),
        };
        let Context { calls, is_trial, .. } = self.context;
        if is_trial {
            return self.unknown();
        }
        let needed = function.required();
        if !(needed..=function.parameters.len()).contains(&arguments.len()) {
            let names: Vec<&str> = function.parameters.iter().map(|name| &name.text[..]).collect();
            let takes = if names.len() == 1 { "1 argument".to_owned() } else { format!("{} arguments", names.len()) };
            let takes = if needed < names.len() { format!("{needed} to {} arguments", names.len()) } else { takes };
            let problem = Problem::error(format!("this function takes {takes}")).at(span, given(arguments.len()));
            let help = match arguments.len() {
                0 if needed == 1 => gale_syntax::SHELL_HINT.to_owned(),
                _ => format!("it is declared with `({})`", gale_syntax::shorten(&names.join(", "))),
            };
            return self.refuse(problem.help(help));
        }
        if calls >= limits::CALL_DEPTH {
            self.problems.close_with(
                self.located(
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
        let (size, folded) = (self.full_size(), self.folded);
        let played = self.played;
        self.played = (played == Some(span)).then(|| super::parts::result_of(&function.body).span);
        let result = self.body(function, scope, arguments.into_iter().map(|argument| argument.value).collect());
        if result.scalar().is_some_and(|own| own.term.known.is_some()) && !self.is_too_large() {
            self.folded = folded + self.full_size() - size;
        }
        (self.context.calls, self.played) = (calls, played);
        self.builder.leave_call(outer);
        result
    }

    /// Calls a function of the library. What goes wrong inside it is told at the user's own arguments.
    pub(crate) fn call_library(&mut self, entry: &'static Entry, arguments: Vec<Spanned<'a>>, span: Span) -> Value<'a> {
        let (function, depth) = (entry.function(), self.library_calls.len());
        self.library_calls.push(LibraryCall {
            entry,
            has_failed: false,
            span,
            arguments: arguments.iter().map(|argument| argument.span).collect(),
        });
        let result = self.call(
            Callee::Declared { function, scope: Scope { is_library: true, ..Scope::default() } },
            arguments,
            span,
        );
        self.library_calls.truncate(depth);
        result
    }

    /// The error for `duty = 0.1` in a call, which would otherwise pass for a comparison.
    pub(crate) fn named_argument(&self, callee: Callee<'a>, argument: &Expr) -> Option<Problem> {
        if self.scope.is_library {
            return None;
        }
        let ExprKind::Comparison(Chain { first, links, .. }) = &argument.kind else { return None };
        let (ExprKind::Name(name), Comparison::Equal) = (&first.kind, links[0].operator) else { return None };
        let in_order = |signature: &str| format!("give only the values, in the order of `{signature}`");
        let (is_named, help) = match callee {
            Callee::Builtin("sum" | "prod") => {
                (false, "a loop's counter takes a colon, as in `sum(k: 1, 5) { k }`".to_owned())
            }
            Callee::Builtin(own) => {
                let function = builtins::named(own);
                let is_named = function.parameters().any(|parameter| parameter.starts_with(&format!("{name} =")));
                (is_named, in_order(&function.signature()))
            }
            Callee::Declared { function, .. } => {
                let names: Vec<&str> = function.parameters.iter().map(|name| &name.text[..]).collect();
                names.contains(&&name[..]).then(|| (false, in_order(&gale_syntax::shorten(&names.join(", ")))))?
            }
        };
        let problem = Problem::error("the arguments of a function have no names");
        let is_foreseen = self.find_foreseen_local(name).is_some();
        let is_known = self.is_declared(name)
            || is_foreseen
            || self.built_in(name).map_or(name == "missing", |own| !matches!(own, Value::Function(_)))
            || !self.inputs.named(name).0.is_empty();
        (is_named || !is_known).then(|| problem.at(first.span.to(links[0].operator_span), "leave this out").help(help))
    }

    pub(crate) fn call_builtin(
        &mut self,
        function: &'static Function,
        mut arguments: Vec<Spanned<'a>>,
        span: Span,
    ) -> Value<'a> {
        if !function.takes(arguments.len()) {
            let problem = wrong_count(function, &arguments, span);
            self.problems.push(if self.library_calls.is_empty() { problem } else { self.located(problem) });
            return self.unknown();
        }
        // A function can make several nodes of each item of a list, so that is paid for first.
        let items: usize = arguments.iter().map(|argument| argument.value.size() - 1).sum();
        if !self.afford(if function.repeats() { items } else { 0 }, span) {
            return self.unknown();
        }
        if let Some(position) = (0..arguments.len())
            .find(|&at| matches!(arguments[at].value.plain(), Value::Varying(..)) && function.needs_fixed_list(at))
        {
            return self.call_by_length(function, arguments, position, span);
        }
        if !self.scope.is_library {
            if builtins::PLAYING.contains(&function.group()) {
                self.last_wave = Some(span);
            }
            self.warn_of_lone_value(function.name(), &arguments);
            if let ("sine" | "sin" | "expR", [only]) = (function.name(), &arguments[..])
                && let Some(number) = self.without_unit(only).value.scalar()
            {
                match function.name() {
                    "sine" => self.check_tone(self.frequency(only).unwrap_or(number.term), only.span),
                    "sin" => self.check_sine(number, only.span),
                    _ => self.warn_of_duration_as_rate(number, only.span),
                }
            }
        }
        self.builder.point_at(span);
        let defaults = function.defaults(arguments.len()).map(|value| Scalar::literal(self.builder.constant(value)));
        arguments.extend(defaults.map(|default| Value::from(default).at(span)));
        let result = function.call(self, arguments, span).unwrap_or_else(|| self.unknown());
        self.note_stimulus(function.name(), &result, span);
        result
    }

    /// Calls a function for each length that one of its arguments can have.
    fn call_by_length(
        &mut self,
        function: &'static Function,
        mut arguments: Vec<Spanned<'a>>,
        position: usize,
        span: Span,
    ) -> Value<'a> {
        let (Value::Varying(length, slots), at) = (arguments[position].value.plain().clone(), arguments[position].span)
        else {
            return self.unknown();
        };
        // These need only one case, which matters for a long list.
        match function.name() {
            "min" | "max" => {
                let others =
                    arguments.iter().find(|argument| !argument.value.is_composite()).map(|other| other.value.clone());
                let length = if others.is_some() { length } else { length + self.demand_an_item(length, at) };
                let items = self.padded(length, &slots.items, others.as_ref().unwrap_or(&slots.items[0]), at);
                arguments[position].value = self.list(items, at);
                return self.call_builtin(function, arguments, span);
            }
            "mean" if arguments.len() == 1 => {
                let count = length + self.demand_an_item(length, at);
                let total = self.call_builtin(builtins::named("sum"), arguments, span).at(span);
                return self.operate_at(span, Arithmetic::Divide, &total, &self.counted(count).at(span));
            }
            _ => {}
        }
        let mut cases = Vec::new();
        for count in 1..=slots.items.len() {
            arguments[position].value = self.list(slots.items[..count].to_vec(), at);
            cases.push(
                self.guarded(length.equals(count as f64), |checker| {
                    checker.call_builtin(function, arguments.clone(), span)
                })
                .at(span),
            );
        }
        self.by_length(length, cases, at)
    }
}

fn given(count: usize) -> String {
    match count {
        0 => "none is given".to_owned(),
        1 => "1 is given".to_owned(),
        _ => format!("{count} are given"),
    }
}

fn wrong_count(function: &Function, arguments: &[Spanned], span: Span) -> Problem {
    let is_constant = |found: &Spanned| matches!(found.value, Value::Scalar(scalar) if scalar.term.known.is_some());
    let has_decimal_comma =
        arguments.windows(2).any(|pair| pair[0].span.end + 1 == pair[1].span.start && pair.iter().all(is_constant));
    let help = match arguments.len() {
        0 if function.takes(1) => format!("write `{}`; {SHELL_HINT}", function.signature()),
        2 if function.name() == "round" && !has_decimal_comma => {
            "for two decimals, write `round(100 x) / 100`, or round all the output with `--round 2`".to_owned()
        }
        count if has_decimal_comma && function.takes(count - 1) => {
            format!("write `{}`; a decimal number needs a point, not a comma, as in `1.5`", function.signature())
        }
        count if function.takes(count + 1) => {
            format!("write `{}`, with commas between the arguments", function.signature())
        }
        _ => function.described(),
    };
    Problem::error(format!("`{}` takes {}", function.name(), function.arity()))
        .at(span, given(arguments.len()))
        .help(help)
}
