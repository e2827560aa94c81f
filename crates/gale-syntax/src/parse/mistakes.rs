//! The words for each mistake that the grammar finds, chosen from the tokens on either side of it.

use super::expression::starts_value;
use super::{Context, MAX_NESTING};
use crate::token::{Bracket, Kind, Token};
use crate::{Problem, SHELL_HINT, Span, shorten};

impl<'a> Context<'a> {
    pub(super) fn text(&self, span: Span) -> &'a str {
        self.source.at(span)
    }

    fn quote(&self, token: Token) -> String {
        format!("`{}`", shorten(self.text(token.span)))
    }

    /// Reports a mistake at a token, unless it follows from another.
    fn report(&mut self, position: usize, problem: Problem) {
        let neighbours = [self.before(position), self.tokens.get(position).copied()];
        let follows = neighbours.iter().flatten().any(|token| token.kind == Kind::Invalid);
        if position >= self.quiet_until && !follows {
            self.problems.push(problem);
        }
        self.quiet_until = self.quiet_until.max(position + 1);
    }

    pub(super) fn too_deep(&mut self, position: usize) -> Span {
        let span = self.before(position).map_or(self.start(), |token| token.span);
        self.problems.push(
            Problem::error(format!("the program nests more than {MAX_NESTING} levels deep"))
                .at(span, "the limit is passed here")
                .help("brackets, branches, signs and exponents inside each other all count; use fewer of them"),
        );
        self.quiet_until = usize::MAX;
        span
    }

    pub(super) fn missing_value(&mut self, position: usize) {
        let problem = match (self.before(position), self.tokens.get(position).copied()) {
            (None, None) => Problem::error("the program is empty")
                .help("write an expression, such as 'sin($t/100)'; in a shell, put it in single quotes"),
            (_, Some(next)) if matches!(next.kind, Kind::Else | Kind::Elif) && position == 0 => self.stray_else(next),
            (Some(open), Some(close))
                if open.kind == Kind::Open(Bracket::Round) && matches!(close.kind, Kind::Close(_)) =>
            {
                Problem::error("these brackets are empty")
                    .at(open.span.to(close.span), "a value goes here")
                    .help(SHELL_HINT)
            }
            (Some(last), Some(next)) if last.kind == Kind::If && next.kind == Kind::Colon => {
                Problem::error("this `if` has no condition")
                    .at(last.span.to(next.span), "a condition goes between these")
                    .help("write one as in `if $t < 10: 1`")
            }
            (Some(last), Some(next))
                if matches!((last.kind, next.kind), (Kind::Comparison(_), Kind::Comparison(_))) =>
            {
                Problem::error("two comparisons stand with no value between them")
                    .at(last.span.to(next.span), "not a comparison that Gale knows")
                    .help("the comparisons are `=`, `!=`, `<`, `<=`, `>`, `>=` and `~=`")
            }
            (_, Some(next)) if matches!(next.kind, Kind::Arithmetic(_) | Kind::Comparison(_) | Kind::Logic(_)) => {
                Problem::error(format!("a value is missing before {}", self.quote(next)))
                    .at(next.span, "this needs a value on its left")
                    .help(SHELL_HINT)
            }
            (Some(last), _) => Problem::error(format!("a value is missing after {}", self.quote(last)))
                .at(last.span, "this needs a value after it")
                .help(match last.kind {
                    Kind::At => "say how many steps each value lasts, as in `@ 100`".to_owned(),
                    _ => format!("add a number or an expression; {SHELL_HINT}"),
                }),
            (None, Some(next)) => Problem::error(format!("a program cannot start with {}", self.quote(next)))
                .at(next.span, "a value must come first")
                .help(format!("add a number or an expression; {SHELL_HINT}")),
        };
        self.report(position, problem);
    }

    pub(super) fn missing_colon(&mut self, position: usize) {
        let Some(last) = self.before(position) else { return };
        let problem = match last.kind {
            Kind::Else => Problem::error("a colon is missing after `else`").help("write `else: value`"),
            _ => Problem::error("a colon is missing after the condition").help("write `if condition: value`"),
        };
        let problem = self.decimal_comma(position).unwrap_or(problem.at(last.span, "put `:` after this"));
        self.report(position, problem);
    }

    /// Reports the token at which an expression stopped too soon.
    pub(super) fn left_over(&mut self, position: usize) {
        let next = self.tokens[position];
        let problem = match next.kind {
            Kind::Else | Kind::Elif => self.stray_else(next),
            Kind::Comma => self.decimal_comma(position).unwrap_or_else(|| {
                Problem::error("this comma does not belong here")
                    .at(next.span, "only one value fits here")
                    .help("commas separate the arguments of a function, as in `max(1, 2)`")
            }),
            Kind::Colon => Problem::error("this colon has no `if`")
                .at(next.span, "a colon comes after a condition")
                .help("write a choice as `if condition: a else: b`"),
            Kind::At => Problem::error("`@` can only come once, at the end of a series")
                .at(next.span, "it cannot apply to a part")
                .help("move it to the very end, outside any brackets, as in `if $t < 500: 1 else: 2 @ 100`"),
            Kind::If => Problem::error("this `if` follows a finished value")
                .at(next.span, "a new choice cannot start here")
                .help("the condition comes first, and further ones use `elif`: `if $t < 5: 1 elif $t < 9: 2 else: 3`"),
            _ => {
                let last = self.before(position).unwrap_or(next);
                Problem::error(format!("an operator is missing between {} and {}", self.quote(last), self.quote(next)))
                    .at(next.span, "this follows a finished value")
                    .help("put an operator such as `+` or `*` between them, or a comma between a function's arguments")
            }
        };
        self.report(position, problem);
        if !starts_value(next.kind) {
            // The token is skipped, and nothing more need follow it.
            self.quiet_until = self.quiet_until.max(position + 2);
        }
    }

    fn decimal_comma(&self, position: usize) -> Option<Problem> {
        let [whole, comma, fraction] = *self.tokens.get(position.checked_sub(1)?..)?.first_chunk()?;
        let touching = whole.span.end == comma.span.start && comma.span.end == fraction.span.start;
        if !touching
            || !matches!([whole.kind, comma.kind, fraction.kind], [Kind::Number(_), Kind::Comma, Kind::Number(_)])
        {
            return None;
        }
        let span = whole.span.to(fraction.span);
        Some(Problem::decimal_comma(span, self.text(whole.span), self.text(fraction.span)))
    }

    fn stray_else(&self, token: Token) -> Problem {
        Problem::error(format!("this {} has no `if` to belong to", self.quote(token)))
            .at(token.span, "no `if` is open here")
            .help("write `if condition: a elif other: b else: c`, with one `else`, last")
    }

    pub(super) fn bare_if(&mut self, position: usize) {
        let problem = Problem::error("an `if` inside a calculation needs brackets")
            .at(self.tokens[position].span, "where this ends would be unclear")
            .help("write it as in `2 * (if $t < 5: 1 else: 3)`");
        self.report(position, problem);
    }

    pub(super) fn bare_not(&mut self, position: usize) {
        let problem = Problem::error("a `not` inside a calculation or a comparison needs brackets")
            .at(self.tokens[position].span, "where this ends would be unclear")
            .help("write it as in `2 * (not $t < 5)`");
        self.report(position, problem);
    }

    pub(super) fn index_of_nothing(&mut self, position: usize) {
        let problem = Problem::error("these square brackets follow nothing")
            .at(self.tokens[position].span, "a lookup needs `$` before this")
            .help(format!("write `$[$t - 1]` for the value one step ago, or group with `( )`; {SHELL_HINT}"));
        self.report(position, problem);
    }
}

impl Problem {
    /// The error for two runs of digits with only a comma between them, where one number belongs.
    pub fn decimal_comma(span: Span, whole: &str, fraction: &str) -> Problem {
        let (whole, fraction) = (shorten(whole), shorten(fraction));
        let thousands =
            if fraction.len() == 3 { format!(", or `{whole}{fraction}` for thousands") } else { String::new() };
        Problem::error("a number cannot have a comma in it")
            .at(span, "this is read as two numbers")
            .help(format!("write `{whole}.{fraction}` with a decimal point{thousands}"))
    }
}
