//! Apache's crates judge both directions: they read what is written here, and write what is read here.

mod damage;
mod reading;
mod samples;
mod writing;

use gale_columnar::read::{Arrow, Cell, Error, Heading, Holds, Limits, Parquet, Table};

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

/// One limit on what is held at once and on all that is unpacked.
struct Limit {
    bytes: u64,
    unpacked: std::cell::Cell<u64>,
}

impl Limits for Limit {
    fn holds(&self, bytes: u64) -> Result<(), Error> {
        if bytes <= self.bytes { Ok(()) } else { Err(Error::Refused("too much".into())) }
    }

    fn unpacks(&self, bytes: u64) -> Result<(), Error> {
        self.unpacked.update(|before| before.saturating_add(bytes));
        self.holds(self.unpacked.get())
    }
}

fn read_within(file: &[u8], bytes: u64) -> Result<Columns, Error> {
    let limit = Limit { bytes, unpacked: 0.into() };
    let table: Box<dyn Table> = match file {
        [b'P', b'A', b'R', b'1', ..] => Box::new(Parquet::open(file, &limit)?),
        _ => Box::new(Arrow::open(file, &limit)?),
    };
    limit.holds(table.rows())?;
    let value = |cell: &Cell| match *cell {
        Cell::Null => Value::Null,
        Cell::Real(value) => real(value),
        Cell::Half(bits) => Value::Half(bits),
        Cell::Integer(value) => integer(value),
        Cell::Text(text) => Value::Text(text.to_owned()),
    };
    let column = |(position, heading): (usize, &Heading)| {
        let mut values = Vec::new();
        table.read(position, &mut |cells| {
            values.extend(cells.iter().map(value));
            Ok(())
        })?;
        assert_eq!(values.len() as u64, if let Holds::Other(_) = heading.holds { 0 } else { table.rows() });
        Ok((heading.clone(), values))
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
