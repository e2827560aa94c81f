//! The functions of one number that need more than a kernel: an exact cycle, an input's column, a live input, a calendar, the texts or an order.

use std::fmt;
use std::sync::Arc;

use gale_math::{Cpu, map1};

use crate::calendar::{Calendar, Field};
use crate::data::Samples;
use crate::feed::{Asked, Feed};
use crate::order::Orders;
use crate::text::Letters;
use crate::turns::Turns;

#[derive(Clone, Debug)]
pub enum Mapping {
    /// Of a step.
    Turns(Turns),
    /// Of a whole step.
    Input(Input),
    /// Of a step, for the `in` at a position.
    Live(Arc<Feed>, usize, Asked),
    /// Of a step.
    Field(Arc<Calendar>, Field),
    /// The step of a [`Field::Date`].
    Date(Arc<Calendar>),
    /// Of a place in a text.
    Letters(Letters),
    /// Of a place in an order.
    Orders(Orders),
}

/// A value for each step from one on. `missing` is an input that has none.
#[derive(Clone)]
pub struct Input {
    pub values: Samples,
    pub first: f64,
    /// If every value is a position in a list, a condition or a count, the greatest.
    pub greatest: Option<f64>,
    /// Its value at other steps, which is 0 if it has a greatest.
    pub outside: f64,
}

impl Input {
    pub fn missing() -> Input {
        Input { values: Arc::new([]), first: 0.0, greatest: None, outside: f64::NAN }
    }

    fn reader(&self) -> impl Fn(f64) -> f64 {
        let values = (*self.values).as_ref();
        move |step| {
            Some(step - self.first)
                .filter(|&row| row >= 0.0)
                .and_then(|row| values.get(usize::try_from(row as i64).ok()?).copied())
                .unwrap_or(self.outside)
        }
    }
}

impl fmt::Debug for Input {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "an input of {}", (*self.values).as_ref().len())
    }
}

impl Mapping {
    pub fn name(&self) -> String {
        match self {
            Mapping::Turns(_) => "turns".to_owned(),
            Mapping::Input(input) => format!("read {input:?}"),
            Mapping::Live(..) => "live input".to_owned(),
            Mapping::Field(_, field) => format!("calendar {field:?}").to_lowercase(),
            Mapping::Date(_) => "step of a date".to_owned(),
            Mapping::Letters(_) => "letter of a text".to_owned(),
            Mapping::Orders(_) => "item of an order".to_owned(),
        }
    }

    pub fn is_input(&self) -> bool {
        matches!(self, Mapping::Input(_))
    }

    pub fn one(&self, x: f64) -> f64 {
        match self {
            Mapping::Turns(turns) => turns.at(x),
            Mapping::Input(input) => input.reader()(x),
            Mapping::Live(feed, position, asked) => {
                let mut value = [0.0];
                feed.read(*position, *asked, &[x], &mut value);
                value[0]
            }
            Mapping::Field(calendar, field) => calendar.field(*field, x),
            Mapping::Date(calendar) => calendar.step_of_date(x),
            Mapping::Letters(letters) => letters.at(x),
            Mapping::Orders(orders) => orders.at(x),
        }
    }

    pub fn block(&self, cpu: Cpu, xs: &[f64], out: &mut [f64]) {
        match self {
            Mapping::Turns(turns) => map1(cpu, xs, out, |step| turns.at(step)),
            Mapping::Input(input) => {
                let read = input.reader();
                out.iter_mut().zip(xs).for_each(|(out, &step)| *out = read(step));
            }
            Mapping::Live(feed, position, asked) => feed.read(*position, *asked, xs, out),
            Mapping::Letters(letters) => map1(cpu, xs, out, |place| letters.at(place)),
            Mapping::Orders(orders) => out.iter_mut().zip(xs).for_each(|(out, &place)| *out = orders.at(place)),
            Mapping::Field(calendar, field) => calendar.fields(cpu, *field, xs, out),
            Mapping::Date(calendar) => {
                let mut last = (f64::NAN, f64::NAN);
                for (out, &date) in out.iter_mut().zip(xs) {
                    if date != last.0 {
                        last = (date, calendar.step_of_date(date));
                    }
                    *out = last.1;
                }
            }
        }
    }
}
