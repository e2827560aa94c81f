//! Data for a program to read.

use std::fmt;
use std::sync::Arc;

use gale_graph::calendar::Times;
use gale_graph::data::{Cells, Column, Sheet, Texts};

use crate::Zone;

/// Columns of one length, for [`Options::input`](crate::Options::input) and [`Options::reader`](crate::Options::reader).
/// It is cheap to clone. The crate `gale-read` makes one from a file's bytes.
///
/// ```
/// let data = gale::Data::new("prices").reals("close", vec![10.0, 12.5, 11.0]);
/// let runner = gale::check("close[$t + 1] - close", &gale::Options::new().input(data))?.compile().runner();
/// assert_eq!((runner.value_at(0)?, runner.end()?), (gale::Value::Real(2.5), Some(3)));
/// # Ok::<(), gale::Error>(())
/// ```
#[derive(Clone)]
pub struct Data(pub(crate) Arc<Sheet>);

impl Data {
    /// No columns yet, under the name that messages call it by.
    pub fn new(name: &str) -> Data {
        Sheet { name: name.to_owned(), ..Sheet::default() }.into()
    }

    fn with(mut self, name: &str, cells: Cells) -> Data {
        let sheet = Arc::make_mut(&mut self.0);
        if matches!(cells, Cells::Times(_)) && !sheet.has_index {
            sheet.axis.take();
        }
        sheet.columns.push(Column::new(name, cells));
        self
    }

    /// Adds a column of numbers, in which NaN is missing. They are read where they are, with no copy.
    #[must_use]
    pub fn reals(self, name: &str, values: impl AsRef<[f64]> + Send + Sync + 'static) -> Data {
        self.with(name, Cells::Reals(Arc::new(values)))
    }

    /// Adds a column of conditions.
    #[must_use]
    pub fn conditions(self, name: &str, values: impl IntoIterator<Item = Option<bool>>) -> Data {
        let numbers: Vec<f64> = values.into_iter().map(|value| value.map_or(f64::NAN, f64::from)).collect();
        self.with(name, Cells::Conditions(Arc::new(numbers)))
    }

    /// Adds a column of text, in which the empty text is missing.
    #[must_use]
    pub fn texts(self, name: &str, values: impl IntoIterator<Item = impl AsRef<str>>) -> Data {
        let mut texts = Texts::default();
        let positions = values.into_iter().map(|text| texts.position(text.as_ref())).collect();
        self.with(name, texts.into_cells(positions))
    }

    /// Adds a column of times, in ticks since 1970 of which `i64::MIN` is missing. With no zone they are local times.
    ///
    /// The one called `time`, or else the first, gives each row its step.
    #[must_use]
    pub fn times(self, name: &str, ticks: Vec<i64>, nanoseconds_in_tick: u32, zone: Option<Zone>) -> Data {
        self.with(name, Cells::Times(Arc::new(Times { ticks, tick_nanoseconds: nanoseconds_in_tick.into(), zone })))
    }

    /// The names of its columns. One that has none has the empty name.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.columns.iter().map(|column| &column.name[..])
    }

    /// How many rows it has.
    pub fn rows(&self) -> usize {
        self.0.rows()
    }

    #[doc(hidden)]
    pub fn sheet(&self) -> &Sheet {
        &self.0
    }
}

#[doc(hidden)]
impl From<Sheet> for Data {
    fn from(sheet: Sheet) -> Data {
        Data(Arc::new(sheet))
    }
}

impl fmt::Debug for Data {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Data").field("name", &self.0.name).finish_non_exhaustive()
    }
}
