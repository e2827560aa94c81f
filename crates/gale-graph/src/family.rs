//! A program with its members: one for each combination of the keys, with the first key varying slowest.
//!
//! One model serves all members, and reads their keys as it runs. Only a key that must be a constant, such as the length
//! of a list, is *fixed*: there is then a model for each combination of those.

use std::ops::Range;
use std::sync::Arc;

use gale_math::random::{call_key, member_key};

use crate::across::Statistic;
use crate::calendar::Calendar;
use crate::{Channel, Fault, Kind, Model, Outline, Traits, Value, escape};

#[derive(Debug)]
pub struct Family {
    pub keys: Vec<Key>,
    pub models: Vec<Arc<Model>>,
    /// If there are any, these are handed out in place of the members.
    pub across: Vec<Statistic>,
    pub outline: Outline,
}

#[derive(Clone, Debug)]
pub struct Key {
    /// Without its `$`.
    pub name: String,
    pub kind: Kind,
    pub unit: Option<String>,
    pub is_whole: bool,
    pub values: Values,
    pub is_fixed: bool,
}

/// No two are equal, and none is NaN.
#[derive(Clone, Debug)]
pub enum Values {
    Even { first: f64, step: f64, count: u64 },
    Listed(Vec<f64>),
}

impl Values {
    pub fn count(&self) -> u64 {
        match self {
            Values::Even { count, .. } => *count,
            Values::Listed(values) => values.len() as u64,
        }
    }

    pub fn at(&self, position: u64) -> f64 {
        match self {
            Values::Even { first, step, .. } => first + position as f64 * step + 0.0,
            Values::Listed(values) => values[position as usize] + 0.0,
        }
    }

    /// The positions of the least and of the greatest.
    pub fn extremes(&self) -> [u64; 2] {
        let positions = || {
            (0..self.count()).step_by(if let Values::Even { count, .. } = *self {
                count.max(2) as usize - 1
            } else {
                1
            })
        };
        let order = |a: &u64, b: &u64| self.at(*a).total_cmp(&self.at(*b));
        [positions().min_by(order), positions().max_by(order)].map(Option::unwrap_or_default)
    }
}

impl Key {
    pub fn value(&self, position: u64, texts: &[String]) -> Value {
        match (self.kind, self.values.at(position)) {
            (Kind::Text, code) => Value::Text(texts[code as usize].clone()),
            (Kind::Condition, value) => Value::Condition(value != 0.0),
            (_, value) => Value::Real(value),
        }
    }

    /// As in `host = 7`.
    pub fn described(&self, position: u64, texts: &[String]) -> String {
        let shown = match (self.value(position, texts), &self.unit) {
            (Value::Text(text), _) => escape::quoted(&text),
            (value, Some(unit)) => format!("{value} {unit}"),
            (value, None) => value.to_string(),
        };
        format!("{} = {shown}", gale_syntax::shorten(&self.name))
    }
}

impl Family {
    /// The models must agree on their channels, and the last must have every text.
    pub fn new(keys: Vec<Key>, models: Vec<Model>, across: Vec<Statistic>, calendar: Option<Arc<Calendar>>) -> Family {
        let last = models.last().expect("a program has a model");
        let mut channels = last.channels.clone();
        for (position, channel) in channels.iter_mut().enumerate() {
            let all = || models.iter().map(|model| &model.channels[position].traits);
            channel.traits.is_whole = all().all(|traits| traits.is_whole);
            channel.traits.may_be_missing = all().any(|traits| traits.may_be_missing);
            channel.traits.decimals = all().fold(0, |most, traits| most.max(traits.decimals));
        }
        let mut computed = last.columns.len();
        if across.is_empty() {
            let as_channel = |(column, key): (usize, &Key)| Channel {
                name: key.name.clone(),
                kind: key.kind,
                traits: Traits { unit: key.unit.clone(), is_whole: key.is_whole, ..Traits::default() },
                columns: column..column + 1,
                key_length: Some(key.values.count()),
            };
            channels.splice(..0, (computed..).zip(&keys).map(as_channel));
        } else {
            let pairs = channels.iter().flat_map(|channel| across.iter().map(move |statistic| (channel, statistic)));
            channels = pairs.enumerate().map(|(column, (channel, statistic))| statistic.of(channel, column)).collect();
            computed = channels.len();
        }
        let keep = last.has_keep.then(|| computed - 1);
        let (ins, rest) = (last.ins.clone(), last.rest.clone());
        let outline = Outline { channels, ins, rest, computed, keep, texts: last.texts.clone(), calendar };
        Family { keys, models: models.into_iter().map(Arc::new).collect(), across, outline }
    }

    /// It is 1 if there are no keys.
    pub fn members(&self) -> u64 {
        self.keys.iter().map(|key| key.values.count()).product()
    }

    /// Each key, and the position of a member's value among its own.
    pub fn positions(&self, member: u64) -> impl Iterator<Item = (&Key, u64)> {
        self.keys.iter().scan(self.members(), move |run, key| {
            *run /= key.values.count();
            Some((key, member / *run % key.values.count()))
        })
    }

    /// The position of a member's model.
    pub fn variant(&self, member: u64) -> usize {
        let fixed = self.positions(member).filter(|(key, _)| key.is_fixed);
        fixed.fold(0, |variant, (key, position)| variant * key.values.count() + position) as usize
    }

    /// How many members in a row share one model.
    pub fn run_length(&self) -> u64 {
        self.keys.iter().rev().take_while(|key| !key.is_fixed).map(|key| key.values.count()).product()
    }

    /// The salts of some members, and then their values of each key.
    ///
    /// A salt tells a member's draws from those of any other. It depends only on the names and values of the keys, and not on
    /// their order. It decides what a seed gives, so it may never change.
    pub fn constants(&self, members: Range<u64>) -> Vec<Vec<f64>> {
        let (mut sums, mut run) = (vec![0u64; (members.end - members.start) as usize], self.members());
        let mut constants = vec![Vec::new()];
        for key in &self.keys {
            let (name, count) = (call_key(&key.name, 0), key.values.count());
            run /= count;
            let (mut position, mut place) = (members.start / run % count, members.start % run);
            let own = sums.iter_mut().map(|sum| {
                let (value, is_text) = (key.values.at(position), key.kind == Kind::Text);
                let bits = if is_text { call_key(&self.outline.texts[value as usize], 0) } else { value.to_bits() };
                *sum = sum.wrapping_add(member_key(name, bits));
                place += 1;
                if place == run {
                    (position, place) = (if position + 1 == count { 0 } else { position + 1 }, 0);
                }
                value
            });
            constants.push(own.collect());
        }
        // Fixing two bits of the exponent makes it an ordinary number.
        constants[0] = sums.into_iter().map(|sum| f64::from_bits(sum & !(1 << 62) | 1 << 61)).collect();
        constants
    }

    /// As in `region = "eu", host = 7`.
    pub fn described(&self, member: u64) -> String {
        let keys = self.positions(member).map(|(key, position)| key.described(position, &self.outline.texts));
        keys.collect::<Vec<_>>().join(", ")
    }

    /// Makes an error at a step name its member.
    pub fn blame(&self, member: u64, mut fault: Fault) -> Fault {
        if fault.step.is_some() && !self.keys.is_empty() {
            fault.problem.message = format!("for {}, {}", self.described(member), fault.problem.message);
        }
        fault
    }
}
