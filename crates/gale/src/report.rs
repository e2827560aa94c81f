//! Draws errors and warnings. This is the only module that knows ariadne.
//!
//! ariadne prints whole lines and passes control codes through, so it is given an excerpt with neither.

use std::ops::Range;

use ariadne::{Color, Config, Label, Report, ReportKind};
use gale_graph::escape::{printable, stand_in};
use gale_syntax::{Problem, Severity};

use crate::Source;

/// How many characters are shown on either side of each end of a label.
const CONTEXT: usize = 50;

pub(crate) fn draw(problem: &Problem, places: &[(Source, Range<usize>)], is_coloured: bool) -> String {
    let (heading, colour) = match problem.severity {
        Severity::Error => (ReportKind::Error, Color::Red),
        Severity::Warning => (ReportKind::Warning, Color::Yellow),
    };
    let mut excerpts: Vec<(String, Excerpt)> = Vec::new();
    let mut spans = Vec::new();
    for (source, range) in places {
        let name = printable(source.name());
        let position = excerpts.iter().position(|(known, _)| *known == name).unwrap_or_else(|| {
            let own = places.iter().filter(|(other, _)| other.name() == source.name());
            let marks: Vec<usize> = own.flat_map(|(_, range)| [range.start, range.end]).collect();
            excerpts.push((name.clone(), Excerpt::new(source.text(), &marks)));
            excerpts.len() - 1
        });
        spans.push((name, excerpts[position].1.span(range)));
    }

    let mut report = Report::build(heading, spans.first().cloned().unwrap_or_default())
        .with_config(Config::default().with_color(is_coloured))
        .with_message(printable(&problem.message));
    report.with_helps(problem.help.as_deref().map(printable));
    // Out of source order, ariadne would draw a piece of source twice.
    let mut labels: Vec<_> = problem.labels.iter().zip(&spans).enumerate().collect();
    labels.sort_by_key(|(_, (label, span))| (span.0 != spans[0].0, label.span.start));
    for (position, (label, span)) in labels {
        let colour = if position == 0 { colour } else { Color::Cyan };
        report.add_label(Label::new(span.clone()).with_message(printable(&label.text)).with_color(colour));
    }
    let mut drawn = Vec::new();
    let cache = ariadne::sources(excerpts.into_iter().map(|(name, excerpt)| (name, excerpt.text)));
    report.finish().write(cache, &mut drawn).expect("writing to memory cannot fail");
    let mut drawn: String = String::from_utf8_lossy(&drawn).lines().flat_map(|line| [line.trim_end(), "\n"]).collect();
    if let Some((source, range)) = places.first() {
        drawn = with_true_position(&drawn, &spans[0].0, source.line_and_column(range.start));
    } else if let Some(help) = &problem.help {
        // ariadne shows help only under a piece of source.
        drawn += &format!("Help: {}\n", printable(help));
    }
    drawn
}

/// ariadne counts columns in the excerpt, so the heading `name:line:column` is corrected.
fn with_true_position(drawn: &str, name: &str, (line, column): (usize, usize)) -> String {
    let prefix = format!("{name}:{line}:");
    match drawn.split_once(&prefix) {
        Some((before, after)) => format!("{before}{prefix}{column}{}", after.trim_start_matches(char::is_numeric)),
        None => drawn.to_owned(),
    }
}

/// A source with everything far from some marked bytes left out. Line breaks stay, so that lines keep their numbers.
struct Excerpt {
    text: String,
    /// Each marked byte, and the number of characters before it in `text`.
    marks: Vec<(usize, usize)>,
}

impl Excerpt {
    fn new(source: &str, marks: &[usize]) -> Excerpt {
        let around = |&mark: &usize| {
            let start = source[..mark].char_indices().rev().take(CONTEXT).last().map_or(mark, |(at, _)| at);
            start..source[mark..].char_indices().nth(CONTEXT).map_or(source.len(), |(at, _)| mark + at)
        };
        let shown: Vec<Range<usize>> = marks.iter().map(around).collect();
        let end = shown.iter().map(|range| range.end).max().unwrap_or(0);
        let mut excerpt = Excerpt { text: String::new(), marks: Vec::new() };
        let (mut length, mut is_in_gap) = (0, false);
        // The added space gives a label at the very end something to point at.
        for (at, character) in source.char_indices().chain([(source.len(), ' ')]).take_while(|&(at, _)| at <= end) {
            if marks.contains(&at) {
                excerpt.marks.push((at, length));
            }
            let is_shown = at == source.len() || shown.iter().any(|range| range.contains(&at));
            let drawn = match character {
                '\r' if source[at..].starts_with("\r\n") => None,
                '\r' | '\n' => Some('\n'),
                _ if is_shown => Some(stand_in(character)),
                _ => (!is_in_gap).then_some('…'),
            };
            is_in_gap = !is_shown && drawn != Some('\n');
            length += usize::from(drawn.is_some());
            excerpt.text.extend(drawn);
        }
        excerpt
    }

    /// The characters of `text` that stand for a range of marked bytes. It is never empty.
    fn span(&self, bytes: &Range<usize>) -> Range<usize> {
        let position = |byte| self.marks.iter().find(|mark| mark.0 == byte).map_or(0, |mark| mark.1);
        let start = position(bytes.start);
        start..position(bytes.end).max(start + 1)
    }
}
