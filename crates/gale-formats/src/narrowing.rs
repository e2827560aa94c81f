//! Watches for counts and timestamps that `f32` is too coarse for.

use gale::{Block, Value};

use crate::{NumberType, Output};

/// Finds the first large value of a run that is spoilt by being written as `f32`.
#[derive(Clone, Debug)]
pub struct Narrowing {
    /// The last value of each column, for as long as there is something to watch.
    lasts: Option<Vec<f64>>,
}

impl Output {
    /// A watch that finds nothing unless this asks for `f32`.
    pub fn narrowing(&self) -> Narrowing {
        Narrowing { lasts: (self.dtype == Some(NumberType::F32)).then(Vec::new) }
    }
}

impl Narrowing {
    /// Looks at the next block. It returns a warning at most once.
    pub fn watch(&mut self, block: &Block) -> Option<String> {
        let lasts = self.lasts.as_mut()?;
        for channel in block.channels().iter().filter(|channel| !channel.is_key()) {
            let (column, is_whole) = (channel.columns().start, channel.is_whole());
            lasts.resize(lasts.len().max(column + 1), f64::NAN);
            let mut last = lasts[column];
            let is_spoilt = |&&value: &&f64| {
                let (before, narrow) = (std::mem::replace(&mut last, value), value as f32);
                // From here on, `f32` skips whole numbers.
                (16_777_216.0..1e19).contains(&value.abs())
                    && if is_whole { f64::from(narrow) != value } else { value != before && narrow == before as f32 }
            };
            if let Some(&value) = block.column(column).iter().find(is_spoilt) {
                let [exact, written] = [value, f64::from(value as f32)].map(Value::Real);
                self.lasts = None;
                return Some(format!("f32 is too coarse for `{}`: {exact} is written as {written}", channel.name()));
            }
            lasts[column] = last;
        }
        None
    }
}
