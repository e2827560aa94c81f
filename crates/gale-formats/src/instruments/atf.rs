//! `atf`: Axon Text File 1.0. A line has the time in seconds, and then each member's channels as one sweep.

use gale::Block;
use gale_math::decimal::Printer;

use super::{check_apart, identifier, plain_unit};
use crate::columns::Layout;
use crate::lines::{self, Style, cells, escape};
use crate::rows::Rows;
use crate::{Encoder, Error, Output};

/// The most that Axon's own library reads, with the time among them.
const MOST_COLUMNS: usize = 8000;

struct Atf {
    names: Vec<String>,
    /// Readers take the rate from the second line's time, so the first must be 0.
    first_step: u64,
    step: (u128, u128),
}

pub(crate) fn atf(output: &Output, layout: Layout) -> Result<Box<dyn Encoder>, Error> {
    let columns = 1 + layout.columns.len() * layout.members.unwrap_or(1);
    if columns > MOST_COLUMNS {
        let message = format!("`atf` holds {MOST_COLUMNS} columns, and this would have {columns}");
        return Err(Error::unsuited(message, "write fewer members to each file, or write `-f npy`"));
    }
    let names: Vec<String> = layout.columns.iter().map(|column| identifier(&column.name)).collect();
    check_apart(layout.columns.iter().zip(&names).map(|(own, name)| (&own.name[..], &name[..])), output.format)?;
    Ok(lines::encoder(Atf { names, first_step: output.window.start, step: output.even_step()? }, output, layout))
}

impl Style for Atf {
    fn header(&mut self, layout: &Layout, _first: Option<&Block>) -> Vec<u8> {
        let (mut signals, mut titles) = ("\"Signals=\"".to_owned(), "\"Time (s)\"".to_owned());
        let sweeps = layout.members.unwrap_or(1);
        for sweep in 1..=sweeps {
            for (column, name) in layout.columns.iter().zip(&self.names) {
                signals += &format!("\t\"{name}\"");
                titles += &format!("\t\"Trace #{sweep} ({})\"", plain_unit(column.unit.as_deref().unwrap_or_default()));
            }
        }
        let records = [
            "\"AcquisitionMode=Episodic Stimulation\"".to_owned(),
            format!("\"Comment=Made by Gale from step {}\"", self.first_step),
            format!("\"SignalsExported={}\"", self.names.join(",")),
            signals,
        ];
        let columns = 1 + sweeps * self.names.len();
        format!("ATF\t1.0\r\n{}\t{columns}\r\n{}\r\n{titles}\r\n", records.len(), records.join("\r\n")).into_bytes()
    }

    fn print(&self, rows: &Rows, bytes: &mut Vec<u8>) {
        let sweeps = rows.layout.members.unwrap_or(1) as u64;
        for row in 0..rows.count {
            if rows.member(row) == 0 {
                let nanoseconds = u128::from(rows.step(row) - self.first_step) * self.step.0;
                bytes.extend(Printer::new().shortest(nanoseconds as f64 / (self.step.1 as f64 * 1e9)).as_bytes());
            }
            for column in 0..self.names.len() {
                bytes.push(b'\t');
                cells::value(rows, column, row, bytes, escape::plain);
            }
            if rows.member(row) + 1 == sweeps {
                bytes.extend(b"\r\n");
            }
        }
    }
}
