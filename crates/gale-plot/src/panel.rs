//! Decides which traces share a panel.
//!
//! Neighbours are overlaid, which makes them easy to compare, only when none would hide or flatten another.
//! The two parts of a complex channel have a panel to themselves.

use gale::Kind;

use crate::label;
use crate::scale::{Scale, Tick, fraction};
use crate::trace::{Bucket, Power, Role, Trace};

/// The most traces in one panel.
const MOST_OVERLAID: usize = 4;
/// The least part of a shared scale that each varying trace must span.
const LEAST_SHARE: f64 = 0.2;
/// The number of columns in which traces are compared.
const COLUMNS: usize = 500;
/// A trace that sweeps the panel's height more often than this would cover the others.
const MOST_SWEEPS: f64 = 20.0;
/// The least range of a spectrum's scale in dB, so that a level one looks level.
const LEAST_DECIBELS: f64 = 20.0;

pub(crate) struct Panel<'a> {
    /// Each trace with its number in the plot, which picks its colour.
    pub traces: Vec<(usize, &'a Trace)>,
    /// The edges of the bands around its one trace, if that is a median.
    pub edges: &'a [Trace],
    pub scale: Scale,
}

impl Panel<'_> {
    /// The unit of its vertical axis.
    pub(crate) fn unit(&self) -> Option<String> {
        match &self.traces[0].1.power {
            Some(Power::Map(heatmap)) => Some(heatmap.band.unit().to_owned()),
            Some(Power::Curve | Power::Absent(_)) => Some("dB".to_owned()),
            None => self.traces[0].1.unit.as_deref().map(label::clean),
        }
    }

    /// Puts the unit after each tick's number, as the time axis has it.
    pub(crate) fn with_unit(&self, ticks: Vec<Tick>) -> Vec<Tick> {
        let Some(unit) = self.unit() else { return ticks };
        ticks.into_iter().map(|tick| tick.with_unit(&unit)).collect()
    }

    /// What a reader must know to read the ticks: their unit, and what the scale has to add.
    pub(crate) fn note(&self) -> Option<String> {
        if let Some(Power::Absent(reason)) = self.traces[0].1.power {
            return Some(reason.to_owned());
        }
        let unit = self.traces[0].1.unit.as_deref().map(label::clean);
        let members = match (self.traces[0].1.role, self.edges.len()) {
            (Role::Median { members }, 2) => Some(format!("median, 5% and 95% of {members}")),
            (Role::Median { members }, _) => Some(format!("median, 25–75%, 5–95% and all of {members} members")),
            (Role::Share { members }, _) => Some(format!("share of {members} members")),
            _ => None,
        };
        unit.into_iter().chain(members).chain(self.scale.note()).reduce(|unit, note| format!("{unit}, {note}"))
    }
}

/// The panels from the top down. Without colours, nothing tells overlaid traces apart, so each has its own.
pub(crate) fn arrange(traces: &[Trace], has_colours: bool) -> Vec<Panel<'_>> {
    let mut panels = Vec::new();
    let (mut first, mut hidden) = (0, 0);
    while first < traces.len() {
        let rest = &traces[first..];
        let sizes = 2..=rest.len().min(MOST_OVERLAID);
        let edges = &rest[1..][..rest[1..].iter().take_while(|trace| matches!(trace.role, Role::Edge(_))).count()];
        let size = match rest[0].kind {
            _ if !edges.is_empty() => 1 + edges.len(),
            _ if !has_colours => 1,
            _ if let Role::Line { members, .. } = rest[0].role => members,
            Kind::Complex => 2,
            _ => sizes.take_while(|&size| can_overlay(&rest[..size])).last().unwrap_or(1),
        };
        let group = &rest[..size];
        let is_whole = group.iter().all(|trace| trace.kind == Kind::Integer);
        let scale = match group[0].levels() {
            Some(levels) => Scale::Levels(levels),
            None if group[0].strip.is_some() => Scale::Strip,
            None if let Some(heatmap) = group[0].heatmap() => heatmap.band.scale(),
            None if group[0].power.is_some() => Scale::numbers(range(group).map(widen), false),
            None => Scale::numbers(range(group), is_whole),
        };
        // A member has the same colour in every panel.
        let number = if let Role::Line { member, .. } = group[0].role { member } else { first - hidden };
        panels.push(Panel { traces: (number..).zip(&group[..size - edges.len()]).collect(), edges, scale });
        hidden += edges.len();
        first += size;
    }
    panels
}

fn range(traces: &[Trace]) -> Option<(f64, f64)> {
    traces.iter().filter_map(Trace::range).reduce(|one, other| (one.0.min(other.0), one.1.max(other.1)))
}

fn widen((low, high): (f64, f64)) -> (f64, f64) {
    let margin = (LEAST_DECIBELS - (high - low)).max(0.0) / 2.0;
    ((low - margin).floor(), (high + margin).ceil())
}

fn can_overlay(traces: &[Trace]) -> bool {
    let is_number = |trace: &Trace| matches!(trace.kind, Kind::Real | Kind::Integer) && !trace.is_switch();
    if !traces.iter().all(|trace| is_number(trace) && trace.role == Role::Alone(0) && trace.unit == traces[0].unit) {
        return false;
    }
    let Some((low, high)) = range(traces).filter(|(low, high)| low < high) else { return false };
    let distance = |one, other| (fraction(one, low, high) - fraction(other, low, high)).abs();
    let outlines: Vec<Vec<Bucket>> =
        traces.iter().map(|trace| trace.columns(COLUMNS).into_iter().flatten().collect()).collect();
    let is_legible = |trace: &Trace| {
        let is_tall = |(low, high)| low == high || distance(low, high) >= LEAST_SHARE;
        trace.range().is_some_and(is_tall)
    };
    let is_sparse = |outline: &Vec<Bucket>| {
        let within = outline.iter().map(|column| distance(column.low, column.high));
        let between = outline.windows(2).map(|pair| distance(pair[0].last, pair[1].first));
        within.chain(between).filter(|travel| travel.is_finite()).sum::<f64>() <= MOST_SWEEPS
    };
    let coincide = |one: &[Bucket], other: &[Bucket]| {
        let close = one.iter().zip(other).filter(|(one, other)| distance(one.first, other.first) < 0.005);
        close.count() * 2 > one.len()
    };
    traces.iter().all(is_legible)
        && outlines.iter().all(is_sparse)
        && (1..outlines.len()).all(|later| outlines[..later].iter().all(|one| !coincide(one, &outlines[later])))
}
