//! The files and data frames that a program reads. Each is read once, however many passes the checker makes.

mod account;
mod cautions;
pub(crate) mod columns;
mod gaps;
mod placing;
mod positions;
mod resampling;
mod timing;

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use gale_graph::calendar::Calendar;
use gale_graph::data::{Cells, Column, DataError, Sheet, as_name, folded};
use gale_graph::mapping::Input;
use gale_graph::memory::excess_of_inputs;
use gale_syntax::Problem;

use crate::limits;
use crate::options::Options;
pub(crate) use account::account;
use cautions::Told;
pub(crate) use placing::Grid;
use positions::Positions;
use resampling::Fit;
pub(crate) use resampling::Resampling;

pub(crate) fn with_help(problem: Problem, error: &DataError) -> Problem {
    error.help().into_iter().fold(problem, Problem::help)
}

/// How often a program holds each text of a column that it uses: in a list and a table to check, and in a list to run.
const COPIES_OF_TEXT: u64 = 3;

/// A sheet's position among those that are open, and a column's within it.
pub(crate) type ColumnId = (usize, usize);

/// The first sheets that can say something of the steps.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct PaceSetters<S> {
    /// It has times of either kind, or a rate.
    pub paced: Option<S>,
    pub dated: Option<S>,
    /// Its times are no dates.
    pub timed: Option<S>,
    /// Whether the rows of the last two are gathered into steps.
    pub are_gathered: [bool; 2],
}

#[derive(Default)]
pub(crate) struct Inputs {
    /// Those that the caller has given come first.
    pub sheets: Vec<Arc<Sheet>>,
    /// What the reader has said, by the source that asked and the path.
    opened: HashMap<(String, String), Result<usize, DataError>>,
    /// The sheets that are read only as lists, and so have no say in the steps.
    only_lists: HashSet<usize>,
    /// The sheets of which some column is summed, counted or the like.
    gathered: HashSet<usize>,
    /// The columns that are names, by their [folded] headings.
    named: HashMap<String, Vec<ColumnId>>,
    /// The same for each sheet that `read` has looked through.
    headings: HashMap<usize, columns::Headings>,
    /// The [pace setters](Self::pace_setters) that the grid was made with.
    settled: PaceSetters<usize>,
    grid: Option<Grid>,
    is_step_given: bool,
    positions: HashMap<(usize, Fit), Result<Rc<Positions>, DataError>>,
    placed: HashMap<(ColumnId, Resampling), Result<Placed, DataError>>,
    max_memory: Option<u64>,
    pub bytes: u64,
    /// The calendar has been asked for something.
    pub uses_dates: bool,
    /// A duration or a frequency has been turned into steps.
    pub uses_durations: Cell<bool>,
    told: Told,
}

/// A column whose rows have been given their steps.
#[derive(Clone)]
pub(crate) struct Placed {
    pub input: Input,
    /// It tells this from every other.
    pub number: usize,
    /// A warning about how that was done.
    caution: Option<DataError>,
}

impl Inputs {
    pub(crate) fn new(options: &Options) -> Inputs {
        let mut inputs = Inputs { sheets: options.inputs.clone(), max_memory: options.max_memory, ..Inputs::default() };
        for (number, sheet) in options.inputs.iter().enumerate() {
            for (position, column) in sheet.columns.iter().enumerate() {
                inputs.named.entry(folded(&column.name)).or_default().push((number, position));
            }
        }
        inputs
    }

    /// Whether a sheet's rows are steps.
    pub(crate) fn is_series(&self, sheet: usize) -> bool {
        !self.only_lists.contains(&sheet)
    }

    fn firsts(&self) -> PaceSetters<usize> {
        let first =
            |test: fn(&Sheet) -> bool| (0..self.sheets.len()).find(|at| self.is_series(*at) && test(&self.sheets[*at]));
        let paced = first(|sheet| sheet.axis().is_some() || sheet.elapsed.is_some() || sheet.rate.is_some());
        let (dated, timed) = (first(|sheet| sheet.axis().is_some()), first(|sheet| sheet.elapsed.is_some()));
        let are_gathered = [dated, timed].map(|sheet| sheet.is_some_and(|sheet| self.gathered.contains(&sheet)));
        PaceSetters { paced, dated, timed, are_gathered }
    }

    pub(crate) fn pace_setters(&self) -> PaceSetters<&Sheet> {
        let PaceSetters { paced, dated, timed, are_gathered } = self.firsts();
        let [paced, dated, timed] = [paced, dated, timed].map(|first| Some(&*self.sheets[first?]));
        PaceSetters { paced, dated, timed, are_gathered }
    }

    /// Notes how a sheet is about to be read, which can move step 0.
    pub(crate) fn expect(&mut self, sheet: usize, resampling: Resampling) {
        self.gathered.extend((resampling.fit() == Fit::Within).then_some(sheet));
    }

    pub(crate) fn settle(&mut self, grid: Grid, is_step_given: bool) {
        (self.settled, self.grid) = (self.firsts(), Some(grid));
        (self.positions, self.placed, self.told) = Default::default();
        self.is_step_given = is_step_given;
        self.bytes = self.sheets.iter().flat_map(|sheet| &sheet.columns).map(Column::bytes).sum();
    }

    /// Whether a sheet has been opened since then that could change the grid.
    pub(crate) fn is_unsettled(&self) -> bool {
        self.firsts() != self.settled
    }

    pub(crate) fn calendar(&mut self) -> Option<Arc<Calendar>> {
        self.uses_dates = true;
        self.grid.as_ref()?.calendar.clone()
    }

    /// `sets_pace` tells whether its rows are to be steps.
    pub(crate) fn open(
        &mut self,
        options: &Options,
        asker: &str,
        path: &str,
        sets_pace: bool,
    ) -> Result<usize, DataError> {
        let known = self.sheets.len();
        let number = self.sheet_at(options, asker, path)?;
        if sets_pace {
            self.only_lists.remove(&number);
        } else if number == known {
            self.only_lists.insert(number);
        }
        Ok(number)
    }

    fn sheet_at(&mut self, options: &Options, asker: &str, path: &str) -> Result<usize, DataError> {
        let key = (asker.to_owned(), path.to_owned());
        if let Some(known) = self.opened.get(&key) {
            return known.clone();
        }
        let read = match &options.reader {
            None => Err(DataError::new("this program is not allowed to read files", "hand it the data as inputs")),
            _ if self.opened.len() >= limits::IMPORTS => Err(DataError::new(
                format!("a program can read at most {} files", limits::IMPORTS),
                "join some of them",
            )),
            Some(reader) => reader(asker, path),
        };
        let opened = read.and_then(|sheet| {
            if let Some(known) = self.sheets.iter().position(|known| Arc::ptr_eq(known, &sheet)) {
                return Ok(known);
            }
            self.spend(sheet.columns.iter().map(Column::bytes).sum(), &sheet)?;
            self.sheets.push(sheet);
            Ok(self.sheets.len() - 1)
        });
        self.opened.entry(key).or_insert(opened).clone()
    }

    fn spend(&mut self, bytes: u64, sheet: &Sheet) -> Result<(), DataError> {
        if let Some(excess) = excess_of_inputs(self.bytes.saturating_add(bytes), self.max_memory) {
            let help = "read less, choose a longer `--step`, or raise `--max-memory`";
            return Err(DataError::new(format!("with {}, the inputs would take {excess}", sheet.name), help));
        }
        self.bytes += bytes;
        Ok(())
    }

    pub(crate) fn column(&self, (sheet, column): ColumnId) -> &Column {
        &self.sheets[sheet].columns[column]
    }

    /// The column of a sheet that `read` asks for by a name.
    pub(crate) fn by_name(&mut self, sheet: usize, name: &str) -> Result<usize, DataError> {
        let own = &self.sheets[sheet];
        columns::by_name(own, self.headings.entry(sheet).or_insert_with(|| columns::headings(own)), name)
    }

    /// The columns that a name could mean, and whether they are spelt just so.
    pub(crate) fn named(&self, name: &str) -> (Vec<ColumnId>, bool) {
        let alike = (!self.named.is_empty() && !name.starts_with(['$', '.'])).then(|| self.named.get(&folded(name)));
        let alike = alike.flatten().map_or(&[][..], Vec::as_slice);
        let same: Vec<ColumnId> = alike.iter().copied().filter(|&id| self.column(id).name == name).collect();
        if same.is_empty() { (alike.to_vec(), false) } else { (same, true) }
    }

    /// The names that the columns give.
    pub(crate) fn names(&self) -> Vec<String> {
        let mut all: Vec<ColumnId> = self.named.values().flatten().copied().collect();
        all.sort_unstable();
        all.into_iter().map(|id| as_name(&self.column(id).name)).filter(|name| !name.is_empty()).collect()
    }

    fn positions(&mut self, sheet: usize, fit: Fit) -> Result<Rc<Positions>, DataError> {
        let (grid, own) = (self.grid.as_ref().expect("the inputs have been settled"), &self.sheets[sheet]);
        self.positions.entry((sheet, fit)).or_insert_with(|| grid.positions(own, fit).map(Rc::new)).clone()
    }

    pub(crate) fn place(&mut self, id: ColumnId, resampling: Resampling) -> Result<Placed, DataError> {
        if let Some(known) = self.placed.get(&(id, resampling)) {
            return known.clone();
        }
        let (sheet, grid) = (self.sheets[id.0].clone(), self.grid.clone().expect("the inputs have been settled"));
        self.uses_dates |= sheet.axis().is_some();
        let placed = self.positions(id.0, resampling.fit()).and_then(|positions| {
            if let Cells::Texts(_, texts) = &sheet.columns[id.1].cells {
                self.spend(texts.iter().map(|text| COPIES_OF_TEXT * (text.len() as u64 + 64)).sum(), &sheet)?;
            }
            let input = grid.place(&sheet, id.1, &positions, resampling, &mut |bytes| self.spend(bytes, &sheet))?;
            let caution = self.caution_of_placing(id.0, &positions, resampling.fit());
            Ok(Placed { input, number: self.placed.len(), caution })
        });
        self.placed.entry((id, resampling)).or_insert(placed).clone()
    }

    /// The step after the last of the shortest.
    pub(crate) fn end(&mut self) -> Option<u64> {
        let series: Vec<usize> = (0..self.sheets.len()).filter(|&sheet| self.is_series(sheet)).collect();
        let end = |sheet| {
            let mut used = [Fit::Exact, Fit::Between, Fit::Within].into_iter();
            let fit = used.find(|&fit| self.positions.contains_key(&(sheet, fit))).unwrap_or(Fit::Exact);
            Some(self.positions(sheet, fit).ok()?.end())
        };
        series.into_iter().filter_map(end).min()
    }
}
