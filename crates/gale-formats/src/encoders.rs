//! The encoder of each format.

use std::io::Write;

use gale::{Block, Channel};

use crate::columns::Layout;
use crate::{Encoder, Error, Output, OutputFormat, image, instruments, lines, packed};

/// The rows that a rehearsal fits at a time, which stay in the cache.
const REHEARSED_ROWS: usize = 4096;

impl Output {
    /// The encoder for a series with these channels. Whatever is known not to work is refused here, before any output.
    pub fn encoder(&self, channels: &[Channel]) -> Result<Box<dyn Encoder>, Error> {
        let output = &self.with_own_types(channels)?;
        output.check(channels)?;
        let layout = Layout::new(output, channels)?;
        Ok(match output.format {
            OutputFormat::Text => lines::text(output, layout),
            OutputFormat::Table => lines::table(output, layout),
            OutputFormat::Hex => lines::hex(output, layout),
            OutputFormat::Csv => lines::csv(output, layout),
            OutputFormat::Jsonl => lines::jsonl(output, layout),
            OutputFormat::Events => lines::events(output, layout),
            OutputFormat::Influx => lines::influx(output, layout)?,
            OutputFormat::Raw => packed::raw(output, layout),
            OutputFormat::Npy => packed::npy(output, layout, channels),
            OutputFormat::Png => image::png(output, layout, channels)?,
            OutputFormat::Atf => instruments::atf(output, layout)?,
            OutputFormat::CHeader => instruments::c_header(output, layout)?,
            OutputFormat::Edf => {
                let help = "feed the run to `Output::survey`, and take the encoder from that";
                return Err(Error::unsuited("`edf` states the range of its values before it has any", help));
            }
            OutputFormat::Wav => packed::wav(output, layout)?,
            #[cfg(feature = "arrow")]
            OutputFormat::Arrow | OutputFormat::Parquet => crate::columnar::encoder(output, layout)?,
            #[cfg(not(feature = "arrow"))]
            OutputFormat::Arrow | OutputFormat::Parquet => {
                let message = format!("this build cannot write `{}`", output.format.name());
                return Err(Error::unsuited(
                    message,
                    "build it with the feature `arrow`, or write `-f csv` or `-f npy`",
                ));
            }
        })
    }

    /// An encoder that writes nothing, but refuses whatever the real one would.
    pub fn rehearsal(&self, channels: &[Channel]) -> Result<Box<dyn Encoder>, Error> {
        if self.survey(channels)?.is_none() {
            self.encoder(channels)?;
        }
        Ok(Box::new(Rehearsal(Layout::new(&self.with_own_types(channels)?, channels)?)))
    }
}

struct Rehearsal(Layout);

impl Encoder for Rehearsal {
    fn write(&mut self, block: &Block, _: &mut dyn Write) -> Result<(), Error> {
        block.split(REHEARSED_ROWS).try_for_each(|part| self.0.rows(&part, 0..part.rows()).1)
    }

    fn finish(&mut self, _: &mut dyn Write) -> Result<(), Error> {
        Ok(())
    }
}
