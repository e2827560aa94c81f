//! The labelled segments of a run, reduced to one label for each column of a plot.

use std::ops::Range;

use gale::Trial;

use crate::label::clean;

/// Any later label shares the last place.
pub(crate) const MOST_LABELS: usize = 12;

#[derive(Clone, Debug)]
pub(crate) struct Shading {
    window: Range<u64>,
    /// In the order in which they first play.
    pub names: Vec<String>,
    /// The length and the label of the shortest segment in each column, so that a brief one does not vanish.
    columns: Vec<Option<(u64, usize)>>,
    /// There are other members than the first, which is the one shown.
    pub is_of_first: bool,
}

impl Shading {
    pub(crate) fn new(window: Range<u64>, columns: usize) -> Shading {
        Shading { window, names: Vec::new(), columns: vec![None; columns], is_of_first: false }
    }

    pub(crate) fn add(&mut self, trial: &Trial) {
        self.is_of_first |= trial.member > 0;
        let steps = trial.steps.start.max(self.window.start)..trial.steps.end.min(self.window.end);
        if trial.member > 0 || steps.is_empty() {
            return;
        }
        let name = clean(&trial.label);
        let label = self.names.iter().position(|known| *known == name).unwrap_or(self.names.len());
        match label {
            MOST_LABELS.. => "others".clone_into(&mut self.names[MOST_LABELS - 1]),
            _ => self.names.extend((label == self.names.len()).then_some(name)),
        }
        let (all, count) = (u128::from(self.window.end - self.window.start), self.columns.len() as u128);
        let place = |step: u64| (u128::from(step - self.window.start) * count / all) as usize;
        let own = (steps.end - steps.start, label.min(MOST_LABELS - 1));
        for column in &mut self.columns[place(steps.start)..place(steps.end).max(place(steps.start) + 1)] {
            *column = Some(column.map_or(own, |other| other.min(own)));
        }
    }

    /// The runs of one label, when it is drawn so many columns wide.
    pub(crate) fn runs(&self, width: usize) -> Vec<(Range<usize>, usize)> {
        let edge = |column: usize| column * self.columns.len() / width;
        let label = |column: usize| {
            let own = &self.columns[edge(column)..edge(column + 1).max(edge(column) + 1)];
            own.iter().flatten().min().map(|shortest| shortest.1)
        };
        let (labels, mut start): (Vec<_>, _) = ((0..width).map(label).collect(), 0);
        let runs = labels.chunk_by(|one, next| one == next).filter_map(|run| {
            start += run.len();
            Some((start - run.len()..start, run[0]?))
        });
        runs.collect()
    }

    /// What tells whose segments these are.
    pub(crate) fn note(&self) -> Option<String> {
        (self.is_of_first && !self.names.is_empty()).then(|| "the labels are those of the first member".to_owned())
    }
}
