//! `h`: a C header with an array for each channel. The arrays come one after another, so all the values wait for the end.

use std::io::{self, Write};

use gale::{Block, Value};

use super::{check_apart, identifier, plain_unit};
use crate::columns::Layout;
use crate::{Encoder, Error, NumberType, Output};

/// More than the memory of a board holds, and about as much as a compiler will take.
const MOST_VALUES: u64 = 1 << 24;
const LINE_VALUES: usize = 12;

struct Header {
    layout: Layout,
    /// What every name starts with, so that none is a word of C and several headers can be included.
    prefix: String,
    names: Vec<String>,
    rate: f64,
    columns: Vec<Vec<f64>>,
}

pub(crate) fn c_header(output: &Output, layout: Layout) -> Result<Box<dyn Encoder>, Error> {
    let width = layout.columns.len() * layout.members.unwrap_or(1);
    if output.some_steps()?.saturating_mul(width as u64) > MOST_VALUES {
        let message = format!("`h` holds at most {MOST_VALUES} values");
        return Err(Error::unsuited(message, "end it sooner, or write `-f raw` and embed that file"));
    }
    let prefix = match identifier(output.name.as_deref().unwrap_or("gale")).to_lowercase() {
        name if name.starts_with(char::is_alphabetic) => name,
        name => format!("gale_{name}"),
    };
    let names: Vec<String> = layout.columns.iter().map(|own| format!("{prefix}_{}", identifier(&own.name))).collect();
    check_apart(layout.columns.iter().zip(&names).map(|(own, name)| (&own.name[..], &name[..])), output.format)?;
    let (nanoseconds, parts) = output.even_step()?;
    let (rate, columns) = (1e9 * parts as f64 / nanoseconds as f64, vec![Vec::new(); names.len()]);
    Ok(Box::new(Header { layout, prefix, names, rate, columns }))
}

fn type_name(dtype: NumberType) -> String {
    match (dtype, dtype.name().split_at(1)) {
        (NumberType::F64, _) => "double".to_owned(),
        (NumberType::F32, _) => "float".to_owned(),
        (_, ("u", bits)) => format!("uint{bits}_t"),
        (_, (_, bits)) => format!("int{bits}_t"),
    }
}

fn literal(number: f64, dtype: NumberType) -> String {
    match dtype {
        _ if number.is_nan() => "NAN".to_owned(),
        _ if number.is_infinite() => if number < 0.0 { "-INFINITY" } else { "INFINITY" }.to_owned(),
        NumberType::F64 => zmij::Buffer::new().format(number).to_owned(),
        NumberType::F32 => format!("{}f", zmij::Buffer::new().format(number as f32)),
        // C reads a minus sign apart from its number, which would be too large.
        _ if number as i64 == i64::MIN => "INT64_MIN".to_owned(),
        _ => (number as i64).to_string(),
    }
}

impl Header {
    fn print(&self, out: &mut impl Write) -> io::Result<()> {
        let (upper, members) = (self.prefix.to_uppercase(), self.layout.members.unwrap_or(1));
        writeln!(out, "/* Made by Gale. */\n#ifndef GALE_{upper}_H\n#define GALE_{upper}_H\n")?;
        if self.columns.iter().flatten().any(|number| !number.is_finite()) {
            writeln!(out, "#include <math.h>")?;
        }
        writeln!(out, "#include <stdint.h>\n\n#define {upper}_LENGTH {}", self.columns[0].len() / members)?;
        writeln!(out, "#define {upper}_RATE_HZ {}", literal(self.rate, NumberType::F64))?;
        let (mut shape, mut braces) = (format!("[{upper}_LENGTH]"), ["", ""]);
        if self.layout.members.is_some() {
            writeln!(out, "#define {upper}_MEMBERS {members}")?;
            (shape, braces) = (format!("[{upper}_MEMBERS]{shape}"), ["  {\n", "  },\n"]);
        }
        for ((column, name), numbers) in self.layout.columns.iter().zip(&self.names).zip(&self.columns) {
            let unit = column.unit.as_deref().map(plain_unit);
            let scale = column.full_scale.map(|scale| format!("full scale {}", Value::Real(scale)));
            let about = scale.into_iter().chain(unit).reduce(|scale, unit| format!("{scale} {unit}"));
            let about = about.map(|about| format!(" /* {about} */")).unwrap_or_default();
            writeln!(out, "\nstatic const {} {name}{shape} = {{{about}", type_name(column.dtype()))?;
            for member in 0..members {
                let own: Vec<f64> = numbers.iter().copied().skip(member).step_by(members).collect();
                write!(out, "{}", braces[0])?;
                for line in own.chunks(LINE_VALUES) {
                    let line: Vec<String> = line.iter().map(|&number| literal(number, column.dtype())).collect();
                    writeln!(out, "    {},", line.join(", "))?;
                }
                write!(out, "{}", braces[1])?;
            }
            writeln!(out, "}};")?;
        }
        writeln!(out, "\n#endif")?;
        out.flush()
    }
}

impl Encoder for Header {
    fn write(&mut self, block: &Block, _: &mut dyn Write) -> Result<(), Error> {
        let (rows, outcome) = self.layout.rows(block, 0..block.rows());
        self.columns.iter_mut().enumerate().for_each(|(position, own)| own.extend(rows.numbers(position)));
        outcome
    }

    fn finish(&mut self, out: &mut dyn Write) -> Result<(), Error> {
        Ok(self.print(&mut io::BufWriter::new(out))?)
    }
}
