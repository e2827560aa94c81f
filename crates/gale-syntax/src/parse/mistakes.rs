//! The words for each mistake that the grammar finds, chosen from the tokens on either side of it.

use super::{Context, MAX_NESTING};
use crate::ast::Arithmetic;
use crate::token::{Bracket, Kind, Token, Word};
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
        if position >= self.quiet_until
            && !follows
            && !self.problems.is_full()
            && let Some(cause) =
                self.miscased_keyword_before(position).or_else(|| self.misused_directive_before(position))
        {
            self.problems.close_with(cause);
        } else if position >= self.quiet_until && !follows {
            self.problems.push(problem);
        }
        self.quiet_until = self.quiet_until.max(position + 1);
    }

    fn is_declared(&self, name: &str) -> bool {
        self.tokens
            .windows(2)
            .any(|pair| matches!(pair[0].kind, Kind::Let | Kind::Out) && self.text(pair[1].span) == name)
    }

    /// A word such as `assert` that was not recognised is a name too. This looks at the start of the statement.
    fn misused_directive_before(&self, position: usize) -> Option<Problem> {
        let starts_statement = |&at: &usize| {
            self.before(at).is_none_or(|last| matches!(last.kind, Kind::End | Kind::Open(Bracket::Curly)))
                || self.tokens.get(at).is_some_and(|token| token.starts_line)
        };
        let first = self.tokens[(0..position).rev().take(100).find(starts_statement)?];
        self.misused_directive(first)
    }

    fn misused_directive(&self, first: Token) -> Option<Problem> {
        let word = self.text(first.span);
        let is_misused = first.kind == Kind::Name
            && matches!(word, "assert" | "option" | "keep" | "each" | "shared")
            && !self.is_declared(word);
        Problem::misused_form(first.span, word).filter(|_| is_misused)
    }

    /// `IF` and `Let` are names, so the mistake that they cause shows only later.
    fn miscased_keyword_before(&self, position: usize) -> Option<Problem> {
        let mut names = self
            .tokens
            .iter()
            .take(position + 1)
            .skip(position.saturating_sub(100))
            .filter(|token| token.kind == Kind::Name);
        let (token, keyword) =
            names.find_map(|token| Some((token, crate::miscased_keyword(self.text(token.span))?)))?;
        (!self.is_declared(self.text(token.span)))
            .then(|| Problem::miscased(token.span, self.text(token.span), keyword))
    }

    pub(super) fn too_deep(&mut self, position: usize) -> Span {
        let span = self.before(position).map_or(self.start(), |token| token.span);
        self.problems.close_with(
            Problem::error(format!("the program nests more than {MAX_NESTING} levels deep"))
                .at(span, "the limit is passed here")
                .help("brackets, branches, signs and exponents inside each other all count; use fewer of them"),
        );
        self.quiet_until = usize::MAX;
        span
    }

    pub(super) fn missing_value(&mut self, position: usize) {
        let problem = match (self.before(position), self.tokens.get(position).copied()) {
            (Some(last), Some(next))
                if next.kind == Kind::Colon
                    && !matches!(last.kind, Kind::Colon | Kind::Form(Word::Wait))
                    && !last.kind.is_operator()
                    && self.is_among_segments(position) =>
            {
                Problem::error("this segment has no duration")
                    .at(next.span, "put one before this")
                    .help(format!("a segment is `duration: value`, as in `200ms: 255`; {SHELL_HINT}"))
            }
            (Some(last), Some(next))
                if next.kind == Kind::Close(Bracket::Curly) && !last.kind.is_operator() && last.kind != Kind::Colon =>
            {
                Problem::error("this block has no value")
                    .at(next.span, "a value must come before this")
                    .help("end it with an expression, as in `{ let a = 2; a * a }`")
            }
            (_, Some(next))
                if matches!(next.kind, Kind::Else | Kind::Elif)
                    && self.before(position).is_none_or(|last| last.kind == Kind::End) =>
            {
                self.stray_else(next)
            }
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
                    .help(match self.text(last.span.to(next.span)) {
                        "<<" | ">>" => "there are no shifts; write `x * 2^n` for `x << n`, and `x // 2^n` for `x >> n`",
                        _ => "the comparisons are `=`, `!=`, `<`, `<=`, `>`, `>=` and `~=`",
                    })
            }
            (_, Some(next)) if next.kind.is_operator() => {
                Problem::error(format!("a value is missing before {}", self.quote(next)))
                    .at(next.span, "this needs a value on its left")
                    .help(SHELL_HINT)
            }
            (Some(last), next) if last.kind != Kind::End => {
                Problem::error(format!("a value is missing after {}", self.quote(last)))
                    .at(last.span, "this needs a value after it")
                    .help(match last.kind {
                        Kind::At => "say how many steps each value lasts, as in `@ 100`".to_owned(),
                        Kind::Arithmetic(Arithmetic::Remainder)
                            if position.checked_sub(1).and_then(|at| self.before(at)).is_some_and(|number| {
                                matches!(number.kind, Kind::Number(_)) && number.span.end == last.span.start
                            }) =>
                        {
                            "`%` is the remainder; write a share as a fraction, such as `0.5` for 50%".to_owned()
                        }
                        // The shell would have left the space after the comma.
                        Kind::Comma if next.is_some_and(|next| next.span.start == last.span.end) => {
                            "remove the comma, or add a value after it".to_owned()
                        }
                        _ => format!("add a number or an expression; {SHELL_HINT}"),
                    })
            }
            (_, next) => Problem::error("a value is missing")
                .at(next.or(self.before(position)).map_or(self.start(), |token| token.span), "one must come first")
                .help(format!("add a number or an expression; {SHELL_HINT}")),
        };
        self.report(position, problem);
    }

    pub(super) fn missing_colon(&mut self, position: usize) {
        let has_value = self.tokens.get(position).is_some_and(|next| next.kind.starts_value());
        let gap = if has_value { None } else { self.gap_in_condition(position) };
        let Some(last) = self.before(gap.unwrap_or(position)) else { return };
        let problem = Problem::error("a colon is missing after the condition")
            .at(last.span, "put `:` after this")
            .help("write `if condition: value`");
        self.report(position, self.decimal_comma(position).unwrap_or(problem));
    }

    /// Where two values stand side by side after the last comparison, in the condition that ends at `end`.
    fn gap_in_condition(&self, end: usize) -> Option<usize> {
        let (mut depth, mut gap) = (0, None);
        for position in (1..end).rev().take(1000) {
            let (last, next) = (self.tokens[position - 1], self.tokens[position]);
            match next.kind {
                Kind::Close(_) => depth += 1,
                Kind::Open(_) => depth -= 1,
                Kind::If | Kind::Elif | Kind::Comparison(_) if depth == 0 => break,
                _ => {}
            }
            if depth == 0 && last.kind.ends_value() && next.kind.starts_item() && last.span.end < next.span.start {
                gap = Some(position);
            }
        }
        gap
    }

    /// Reports the token at which an expression stopped too soon.
    pub(super) fn left_over(&mut self, position: usize) {
        let next = self.tokens[position];
        let problem = match next.kind {
            Kind::Else | Kind::Elif => self.stray_else(next),
            Kind::Comma if self.decimal_comma(position).is_none() && self.is_among_segments(position) => {
                Problem::error("this comma does not belong here")
                    .at(next.span, "a segment has one value")
                    .help("put a `;` or a line break between segments, and the values of several channels in a list: `1s: [0, 255]`")
            }
            Kind::Comma => self.decimal_comma(position).unwrap_or_else(|| {
                Problem::error("this comma does not belong here")
                    .at(next.span, "only one value fits here")
                    .help("commas separate the arguments of a function, as in `max(1, 2)`")
            }),
            Kind::Colon if let Some(problem) = self.colon_of_segment(position) => problem,
            Kind::Form(Word::Repeat) => Problem::error(format!("this {} does not belong here", self.quote(next)))
                .at(next.span, "it follows a value")
                .help("put it on a line of its own, or after a `;`"),
            Kind::Colon => Problem::error("this colon has no `if`")
                .at(next.span, "a colon comes after a condition")
                .help(match self.opening(position).map(|at| self.tokens[at].kind) {
                    Some(Kind::Open(Bracket::Square)) => "a slice is written `list[1..3]` or `list[1..]`",
                    _ => "write a choice as `if condition: a else: b`",
                }),
            Kind::At => Problem::error("`@` can only come once, at the end of a series")
                .at(next.span, "it cannot apply to a part")
                .help("move it to the very end, outside any brackets, as in `if $t < 500: 1 else: 2 @ 100`"),
            Kind::End
                if self.tokens.get(position + 1).is_some_and(|after| after.kind == Kind::Close(Bracket::Curly)) =>
            {
                Problem::error("this `;` does not belong here")
                    .at(next.span, "a block ends with its value")
                    .help("remove it")
            }
            Kind::End | Kind::Let | Kind::Out | Kind::Import => {
                Problem::error("a declaration cannot start or end here")
                    .at(next.span, "this is inside an expression")
                    .help("declarations come first, in a program or in a block: `{ let a = 2; a * a }`")
            }
            Kind::Then | Kind::Until | Kind::While | Kind::By | Kind::Arrow | Kind::Dots => {
                Problem::error(format!("this {} does not belong here", self.quote(next)))
                    .at(next.span, "not expected")
                    .help(match next.kind {
                        Kind::Then => "write `if condition then a else b`",
                        Kind::Arrow => "write a function as `x -> x^2` or `(x, y) -> x*y`",
                        Kind::By | Kind::Dots => "write a range as `0..10` or `0..10 by 2`",
                        _ => "it ends a loop, as in `iterate(x: 1) { 2x } until x > 100`",
                    })
            }
            Kind::If => Problem::error("this `if` follows a finished value")
                .at(next.span, "a new choice cannot start here")
                .help("the condition comes first, and further ones use `elif`: `if $t < 5: 1 elif $t < 9: 2 else: 3`"),
            _ => {
                let last = self.before(position).unwrap_or(next);
                Problem::error(format!("an operator is missing between {} and {}", self.quote(last), self.quote(next)))
                    .at(next.span, "this follows a finished value")
                    .help(match next.starts_line {
                    true => "put one between them; or, if this line is meant to stand alone, indent it no further than the `let` above",
                    false => "put an operator such as `+` or `*` between them, or a comma between a function's arguments",
                })
            }
        };
        self.report(position, problem);
        if self.is_among_segments(position) {
            self.keep_quiet_for_statement(position);
        } else if !next.kind.starts_value() {
            // The token is skipped, and nothing more need follow it.
            self.quiet_until = self.quiet_until.max(position + 2);
        }
    }

    /// The position of the bracket that a token is inside, unless that is very far back.
    fn opening(&self, inside: usize) -> Option<usize> {
        let mut depth = 0;
        (0..inside).rev().take(1000).find(|&at| {
            let kind = self.tokens[at].kind;
            depth += i32::from(matches!(kind, Kind::Close(_))) - i32::from(matches!(kind, Kind::Open(_)));
            depth < 0
        })
    }

    fn is_among_segments(&self, position: usize) -> bool {
        self.opening(position).is_some_and(|brace| self.tokens[brace].holds_segments)
    }

    /// A stray colon between braces that hold segments, or were meant to.
    fn colon_of_segment(&self, position: usize) -> Option<Problem> {
        let brace = self.opening(position).filter(|&at| self.tokens[at].kind == Kind::Open(Bracket::Curly))?;
        if self.tokens[brace].holds_segments {
            let problem = Problem::error("this segment has a second colon").at(self.tokens[position].span, "here");
            return Some(problem.help("a segment is `duration: value`; put a `;` or a line break before the next"));
        }
        let mut head = self.before(brace)?;
        if head.kind == Kind::Close(Bracket::Round) {
            head = self.before(self.opening(brace - 1)?)?;
        }
        let (label, help) = match self.text(head.span) {
            "sequence" => ("this program declares that word as a name", "give that name another spelling"),
            "repeat" => ("this is not directly in one", "write `sequence { repeat(4) { 1s: 255; 2s: 0 } }`"),
            _ => ("this does not start one", "write `sequence { 1s: 255; 2s: 0 }`"),
        };
        (head.kind == Kind::Name)
            .then(|| Problem::error("segments belong in a `sequence`").at(head.span, label).help(help))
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

    /// In `(1,5)`, the comma is more likely to be meant as a decimal point than as part of a list.
    pub(super) fn comma_in_brackets(&mut self, position: usize) {
        if let Some(mut problem) = self.decimal_comma(position) {
            problem.help = problem.help.map(|help| help + "; in a list, put a space after the comma");
            self.report(position, problem);
        }
    }

    /// A shell that removes a `$t` leaves the space before it.
    pub(super) fn after_last_comma(&mut self, position: usize) {
        let (comma, close) = (self.tokens[position - 1], self.tokens[position]);
        if !close.starts_line && comma.span.end < close.span.start {
            let problem = Problem::warning("nothing follows this comma").at(comma.span, "a value may be missing here");
            self.problems.push(problem.help(format!("remove the comma or the space after it; {SHELL_HINT}")));
        }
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

    pub(super) fn bare_prefix(&mut self, position: usize) {
        let word = self.tokens[position];
        let problem = Problem::error(format!("a {} inside a calculation needs brackets", self.quote(word)))
            .at(word.span, "where this ends would be unclear")
            .help(format!("write it as in `2 * ({} …)`", self.text(word.span)));
        self.report(position, problem);
    }

    pub(super) fn missing_body(&mut self, position: usize) {
        let problem = Problem::error("this loop has no body")
            .at(self.tokens[position - 1].span, "`{` should follow this, on the same line")
            .help("put what is repeated in braces, as in `sum(k: 1, 5) { k^2 }`");
        self.report(position, problem);
    }

    pub(super) fn missing_count(&mut self, position: usize) {
        let problem = Problem::error("this `repeat` does not say how often")
            .at(self.tokens[position].span.to(self.tokens[position + 1].span), "these brackets are empty")
            .help(format!("write `repeat(4) {{ … }}`, or `repeat {{ … }}` for no end; {SHELL_HINT}"));
        self.report(position, problem);
    }

    pub(super) fn missing_segments(&mut self, position: usize) {
        let problem = Problem::error("this `repeat` has nothing to repeat")
            .at(self.tokens[position - 1].span, "`{` should follow this")
            .help("put its count in brackets and its segments in braces, as in `repeat(4) { 1s: 255; 2s: 0 }`");
        self.report(position, problem);
        self.keep_quiet_for_statement(position);
    }

    pub(super) fn missing_branch(&mut self, position: usize) {
        let problem = Problem::error("this branch has no segments")
            .at(self.tokens[position - 1].span, "`{` should follow this")
            .help("put them in braces, with no colon, as in `if hit { 1s: 255 } else { 2s: 0 }`");
        self.report(position, problem);
        self.keep_quiet_for_statement(position);
    }

    pub(super) fn missing_played_value(&mut self, position: usize) {
        let problem = Problem::error("this segment has no value")
            .at(self.tokens[position - 1].span, "put `:` and a value after this")
            .help("with all its parts, a segment is written `2s until lick as \"window\": 0`");
        self.report(position, problem);
        self.keep_quiet_for_statement(position);
    }

    pub(super) fn only_at_top(&mut self, position: usize) {
        let keyword = self.tokens[position];
        let problem = Problem::error(format!("{} cannot stand inside a block", self.quote(keyword)))
            .at(keyword.span, "only `let` can")
            .help("move it out of the braces");
        self.report(position, problem);
        self.quiet_until = self.quiet_until.max(position + 2);
    }

    pub(super) fn bad_import(&mut self, position: usize) {
        let problem = Problem::error("`import` needs the name of one file, in quotes")
            .at(self.tokens[position - 1].span, "this import")
            .help("write `import \"shapes.gale\"`, on a line of its own");
        self.report(position, problem);
    }

    /// Reports a declaration whose name, parameters or `=` is wrong, and keeps quiet about the rest of it.
    pub(super) fn missing_default(&mut self, position: usize) {
        let problem = Problem::error("a parameter after one with a default needs a default too")
            .at(self.tokens[position - 1].span, "after this");
        self.report(position, problem.help("put those with defaults last, as in `let f(x, gain = 1) = …`"));
    }

    pub(super) fn missing_equals(&mut self, position: usize) {
        let problem = Problem::error("an `=` is missing after these parameters")
            .at(self.tokens[position - 1].span, "put `=` after this");
        self.report(position, problem.help("write `let f(x, gain = 1) = …`"));
    }

    pub(super) fn bad_declaration(&mut self, position: usize) {
        let keyword = self.tokens[position - 1];
        let help =
            format!("write `{} name = value`, or `let name(x, y) = value` for a function", self.text(keyword.span));
        let is_bare = self.tokens.get(position + 1).is_none_or(|after| after.kind == Kind::End || after.starts_line);
        let help = match self.tokens.get(position).filter(|name| name.kind == Kind::Name && is_bare) {
            Some(name) if self.text(keyword.span) == "out" => {
                format!(
                    "write `out {0} = value`; if it is declared already, write `out` in place of its `let`",
                    shorten(self.text(name.span))
                )
            }
            _ => help,
        };
        let problem = match self.tokens.get(position).copied() {
            Some(name) if matches!(name.kind, Kind::Name | Kind::Marked) => match self.tokens.get(position + 1) {
                Some(open) if open.kind == Kind::Open(Bracket::Round) => {
                    Problem::error("a function needs plain names in its brackets, then `=`")
                        .at(name.span, "this function")
                }
                _ => Problem::error(format!("an `=` is missing after {}", self.quote(name)))
                    .at(name.span, "put `=` after this"),
            },
            Some(open) if open.kind == Kind::Open(Bracket::Square) => {
                Problem::error("the items of a list need plain names, then `=`").at(open.span, "as in `[x, y] = …`")
            }
            Some(word) if self.text(word.span).starts_with(char::is_alphabetic) => {
                Problem::error(format!("{} is a word of the language, so it cannot be a name", self.quote(word)))
                    .at(word.span, "choose another name")
            }
            _ => Problem::error(format!("a name is missing after {}", self.quote(keyword)))
                .at(keyword.span, "a name must follow this"),
        };
        self.report(position, problem.help(help));
        self.keep_quiet_for_statement(position);
    }

    fn keep_quiet_for_statement(&mut self, position: usize) {
        if position + 1 >= self.quiet_until {
            let length = self.tokens[position..].iter().position(|token| token.kind == Kind::End);
            self.quiet_until = length.map_or(usize::MAX, |length| position + length + 1);
        }
    }

    pub(super) fn result_too_early(&mut self, span: Span) {
        let first = self.tokens.get(self.tokens.partition_point(|token| token.span.start < span.start));
        if let Some(cause) = first.and_then(|&first| self.misused_directive(first)) {
            return self.problems.close_with(cause);
        }
        self.problems.push(
            Problem::error("only the last thing in a program can be a bare expression")
                .at(span, "more follows this")
                .help("give it a name, with `let name = …` or `out name = …`, or move it to the end"),
        );
    }
}
