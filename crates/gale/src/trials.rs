//! The table of trials: a row for each labelled segment that a run has played.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use gale_graph::engine::Setting;
use gale_graph::journal::{Entry, Journal};
use gale_graph::script::{Action, Cell, Script};
use gale_graph::walk::Players;

use crate::{Channel, Kind, Program, Rounding, Value};

/// One playing of a labelled segment, as far as it lies in the window of its run.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Trial {
    /// Its steps, which may be none.
    pub steps: Range<u64>,
    /// The member that has played it.
    pub member: u64,
    /// Its label.
    pub label: String,
    /// A value for each of the program's [`trial_columns`](Program::trial_columns), unless it has none there.
    pub cells: Vec<Option<Value>>,
}

/// A column of the table of trials.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TrialColumn {
    /// No other has it.
    pub name: String,
    /// A real, an integer, a condition or a text.
    pub kind: Kind,
    /// The unit of its numbers, such as `s`.
    pub unit: Option<String>,
}

fn unit(cell: &Cell) -> Option<String> {
    match cell.time_power {
        0 => cell.unit.clone(),
        1 => Some("s".to_owned()),
        -1 => Some("Hz".to_owned()),
        power => Some(format!("s^{power}")),
    }
}

/// The columns, and for the name and the unit of each variable, the position of its own.
struct Layout {
    columns: Vec<TrialColumn>,
    positions: HashMap<(String, Option<String>), usize>,
}

impl Layout {
    fn of(program: &Program) -> Layout {
        let mut layout = Layout { columns: Vec::new(), positions: HashMap::new() };
        ["onset", "duration"].iter().for_each(|name| layout.add(name, Kind::Real, Some("s".to_owned())));
        layout.add("trial_type", Kind::Text, None);
        for (name, value) in program.keys_of(0) {
            let channel = program.channels().iter().find(|own| own.is_key() && own.name() == name);
            let kind = match value {
                Value::Text(_) => Kind::Text,
                Value::Condition(_) => Kind::Condition,
                _ if channel.is_some_and(Channel::is_whole) => Kind::Integer,
                _ => Kind::Real,
            };
            layout.add(name, kind, channel.and_then(Channel::unit).map(str::to_owned));
        }
        let scripts = program.family().models.iter().flat_map(|model| &model.scripts);
        for cell in scripts.flat_map(Script::labels).flat_map(|label| &label.cells) {
            let position = *layout.positions.entry((cell.name.clone(), unit(cell))).or_insert(layout.columns.len());
            match layout.columns.get_mut(position) {
                None => layout.add(&cell.name, cell.kind, unit(cell)),
                Some(column) if column.kind == cell.kind => {}
                Some(column) => {
                    column.kind = if [column.kind, cell.kind].contains(&Kind::Text) { Kind::Text } else { Kind::Real }
                }
            }
        }
        layout
    }

    fn add(&mut self, name: &str, kind: Kind, unit: Option<String>) {
        let mut names = (1..).map(|count| if count == 1 { name.to_owned() } else { format!("{name}_{count}") });
        let name = names.find(|name| self.columns.iter().all(|column| column.name != *name)).unwrap_or_default();
        self.columns.push(TrialColumn { name, kind, unit });
    }
}

impl Program {
    /// Whether any of its segments has a label.
    pub fn has_labels(&self) -> bool {
        self.family().models.iter().flat_map(|model| &model.scripts).any(|script| script.labels().next().is_some())
    }

    /// `onset`, `duration`, `trial_type`, any keys, and then the variables and `let`s around its labelled segments.
    /// Times are in seconds and frequencies in hertz.
    pub fn trial_columns(&self) -> Vec<TrialColumn> {
        Layout::of(self).columns
    }
}

/// Turns what the journal of a run has into rows.
pub(crate) struct Recorder {
    journal: Arc<Journal>,
    layout: Layout,
    /// The engines pass over most segments of a sequence that does not respond, so each member's are followed here.
    followers: Vec<(Setting, Players)>,
    reached: u64,
}

impl Recorder {
    pub(crate) fn new(program: &Program, journal: Arc<Journal>, setting: &Setting, members: Range<u64>) -> Recorder {
        let family = program.family();
        let follower = |member| {
            let own = if family.keys.is_empty() { setting.clone() } else { setting.of_member(family, member) };
            (Setting { cautions: Arc::default(), ..own }, Players::default())
        };
        Recorder { journal, layout: Layout::of(program), followers: members.map(follower).collect(), reached: 0 }
    }

    /// The run has computed all the steps before this one.
    pub(crate) fn reach(&mut self, program: &Program, end: u64) {
        let family = program.family();
        for (setting, players) in self.followers.iter_mut().filter(|_| end > self.reached) {
            players.follow(&family.models[family.variant(setting.member)], setting, end - 1);
        }
        self.reached = end;
    }

    /// The run goes no further.
    pub(crate) fn cut(&mut self, end: u64) {
        self.reached = self.reached.min(end);
        self.journal.cut(self.reached);
    }

    pub(crate) fn take(&self, program: &Program) -> Vec<Trial> {
        self.journal.take(self.reached).into_iter().map(|entry| self.row(program, entry)).collect()
    }

    pub(crate) fn pending(&self, program: &Program) -> Vec<Trial> {
        self.journal.pending(self.reached).into_iter().map(|entry| self.row(program, entry)).collect()
    }

    fn row(&self, program: &Program, Entry { owner: (member, sequence), steps, action, values }: Entry) -> Trial {
        let model = &program.family().models[program.family().variant(member)];
        let text = |code: f64| model.texts.get(code as usize).cloned().unwrap_or_default();
        let (nanoseconds, parts) = program.timebase().step_nanoseconds();
        let seconds = |steps: u64| (u128::from(steps) * u128::from(nanoseconds)) as f64 / (parts as f64 * 1e9);
        let label = text(values[0]);
        let times = [steps.start, steps.end - steps.start].map(|steps| Value::Real(seconds(steps)));
        let keys = program.keys_of(member).into_iter().map(|key| key.1);
        let mut cells: Vec<_> = times.into_iter().chain([Value::Text(label.clone())]).chain(keys).map(Some).collect();
        cells.resize(self.layout.columns.len(), None);
        let Action::Play { label: Some(own), .. } = &model.scripts[sequence].actions[action] else {
            unreachable!("an entry is of a labelled segment")
        };
        for (cell, &value) in own.cells.iter().zip(&values[1..]) {
            let scale = |value: f64, _| if cell.time_power > 0 { value * seconds(1) } else { value / seconds(1) };
            cells[self.layout.positions[&(cell.name.clone(), unit(cell))]] = match cell.kind {
                _ if value.is_nan() => None,
                Kind::Text => Some(Value::Text(text(value))),
                Kind::Condition => Some(Value::Condition(value != 0.0)),
                _ if cell.time_power == 0 => Some(Value::Real(value)),
                // A way through steps would turn 300 ms into 0.30000000000000004 s.
                _ => Some(Value::Real(Rounding::Digits(15).of((0..cell.time_power.abs()).fold(value, scale)))),
            };
        }
        let cells = cells.into_iter().zip(&self.layout.columns).map(|(cell, column)| in_kind(cell?, column.kind));
        Trial { steps, member, label, cells: cells.collect() }
    }
}

fn in_kind(value: Value, kind: Kind) -> Option<Value> {
    Some(match (value, kind) {
        (value, Kind::Text) => Value::Text(Some(value.to_string()).filter(|text| !text.is_empty())?),
        // An `in` that is declared with a whole number can be supplied with any.
        (Value::Real(number), Kind::Integer) if number.fract().abs() > 0.0 => Value::Real(number),
        (Value::Real(number), Kind::Integer) => Value::Integer(number.is_finite().then_some(number as i64)?),
        (Value::Integer(number), Kind::Real) => Value::Real(number as f64),
        (Value::Condition(holds), Kind::Real) => Value::Real(holds.into()),
        (value, _) => value,
    })
}
