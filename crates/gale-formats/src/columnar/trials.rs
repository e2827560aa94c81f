//! The table of trials as Parquet.

use std::collections::HashMap;
use std::io::{self, Write};
use std::sync::Arc;

use arrow_array::{ArrayRef, BooleanArray, Float64Array, Int64Array, RecordBatch, StringArray};
use arrow_schema::{DataType, Field, Schema, SchemaRef};
use gale::{Kind, Trial, TrialColumn, Value};
use parquet::arrow::ArrowWriter;
use parquet::basic::Compression;
use parquet::file::properties::WriterProperties;

/// A row group is held in memory until it has this many rows.
const ROW_GROUP_ROWS: usize = 1 << 16;

pub(crate) struct Parquet {
    schema: SchemaRef,
    writer: ArrowWriter<Vec<u8>>,
}

impl Parquet {
    pub(crate) fn new(columns: &[TrialColumn]) -> io::Result<Parquet> {
        let field = |column: &TrialColumn| {
            let holds = match column.kind {
                Kind::Text => DataType::Utf8,
                Kind::Condition => DataType::Boolean,
                Kind::Integer => DataType::Int64,
                _ => DataType::Float64,
            };
            let unit: HashMap<_, _> = column.unit.iter().map(|unit| ("unit".to_owned(), unit.clone())).collect();
            Field::new(&column.name, holds, true).with_metadata(unit)
        };
        let schema = Arc::new(Schema::new(columns.iter().map(field).collect::<Vec<_>>()));
        let properties = WriterProperties::builder().set_compression(Compression::SNAPPY).build();
        Ok(Parquet { writer: ArrowWriter::try_new(Vec::new(), schema.clone(), Some(properties))?, schema })
    }

    pub(crate) fn write(&mut self, trials: &[Trial], out: &mut dyn Write) -> io::Result<()> {
        for (position, field) in self.schema.fields().iter().enumerate().filter(|(_, own)| own.data_type().is_integer())
        {
            if trials.iter().any(|trial| matches!(trial.cells[position], Some(Value::Real(_)))) {
                let name = field.name();
                return Err(io::Error::other(format!(
                    "`{name}` has a fraction; declare its `in` with one, as in `0.0`"
                )));
            }
        }
        macro_rules! array {
            ($array:ty, $position:expr, $pattern:pat => $value:expr) => {{
                let cells = trials
                    .iter()
                    .map(|own| if let Some($pattern) = &own.cells[$position] { Some($value) } else { None });
                Arc::new(cells.collect::<$array>()) as ArrayRef
            }};
        }
        let arrays = self.schema.fields().iter().enumerate().map(|(position, field)| match field.data_type() {
            DataType::Utf8 => array!(StringArray, position, Value::Text(text) => text),
            DataType::Boolean => array!(BooleanArray, position, Value::Condition(holds) => *holds),
            DataType::Int64 => array!(Int64Array, position, Value::Integer(number) => *number),
            _ => array!(Float64Array, position, Value::Real(number) => *number),
        });
        self.writer.write(&RecordBatch::try_new(self.schema.clone(), arrays.collect()).map_err(io::Error::other)?)?;
        if self.writer.in_progress_rows() >= ROW_GROUP_ROWS {
            self.writer.flush()?;
        }
        out.write_all(&std::mem::take(self.writer.inner_mut()))
    }

    pub(crate) fn finish(&mut self, out: &mut dyn Write) -> io::Result<()> {
        self.writer.finish()?;
        out.write_all(self.writer.inner())
    }
}
