//! Apache's crates judge both directions: they read what is written here, and write what is read here.

mod damage;
mod reading;
mod samples;
mod writing;

use gale_columnar::read::{Arrow, Cell, Error, Heading, Parquet, Sink, Table};

/// A cell that can be kept, and that tells every real from every other.
#[derive(Clone, Debug, PartialEq)]
enum Value {
    Null,
    Real(u64),
    Half(u16),
    Integer(i128),
    Text(String),
}

fn real(value: impl Into<f64>) -> Value {
    Value::Real(value.into().to_bits())
}

fn integer(value: impl Into<i128>) -> Value {
    Value::Integer(value.into())
}

type Columns = Vec<(Heading, Vec<Value>)>;

struct Keeper {
    values: Vec<Value>,
    limit: u64,
}

impl Sink for Keeper {
    fn allows(&self, bytes: u64) -> Result<(), Error> {
        if bytes <= self.limit { Ok(()) } else { Err(Error::Refused("too much".into())) }
    }

    fn take(&mut self, cells: &[Cell]) -> Result<(), Error> {
        self.values.extend(cells.iter().map(|&cell| match cell {
            Cell::Null => Value::Null,
            Cell::Real(value) => real(value),
            Cell::Half(bits) => Value::Half(bits),
            Cell::Integer(value) => integer(value),
            Cell::Text(text) => Value::Text(text.to_owned()),
        }));
        self.allows(self.values.len() as u64)
    }
}

fn read_within(file: &[u8], limit: u64) -> Result<Columns, Error> {
    let table: Box<dyn Table> =
        if file.starts_with(b"PAR1") { Box::new(Parquet::open(file)?) } else { Box::new(Arrow::open(file)?) };
    let column = |(position, heading): (usize, &Heading)| {
        let mut keeper = Keeper { values: Vec::new(), limit };
        table.read(position, &mut keeper)?;
        let is_read = !matches!(heading.holds, gale_columnar::read::Holds::Other(_));
        assert_eq!(keeper.values.len() as u64, if is_read { table.rows() } else { 0 });
        Ok((heading.clone(), keeper.values))
    };
    table.headings().iter().enumerate().map(column).collect()
}

fn read(file: &[u8]) -> Columns {
    read_within(file, 1 << 30).unwrap()
}

/// Names the first row that differs, as columns are too long to print.
#[track_caller]
fn assert_same(found: &[Value], expected: &[Value], what: &str) {
    if let Some(row) = (0..found.len().max(expected.len())).find(|&row| found.get(row) != expected.get(row)) {
        panic!("{what}, row {row}: found {:?}, expected {:?}", found.get(row), expected.get(row));
    }
}
