//! `png`: folds a series into rows of pixels, with its channels side by side. Only one row is held at a time.

use std::cell::RefCell;
use std::io::{self, Write};
use std::rc::Rc;

use gale::{Block, Channel, Kind};
use png::{BitDepth, ColorType, Compression, StreamWriter};

use crate::columns::Layout;
use crate::fitting::to_level;
use crate::{Encoder, Error, Output};

/// The widest image that libpng, and so most viewers, will open.
const GREATEST_WIDTH: u64 = 1_000_000;
/// The format's own limit.
const GREATEST_HEIGHT: u64 = i32::MAX as u64;
/// The steps coloured at once, which stay in the second-level cache.
const PART_ROWS: usize = 512;
const CHUNK_BYTES: usize = 1 << 16;

/// The compressor must own its destination, so it writes to a vector that is emptied after every part of a block.
#[derive(Clone, Default)]
struct Pending(Rc<RefCell<Vec<u8>>>);

impl Write for Pending {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Pending {
    fn drain(&self, out: &mut dyn Write) -> Result<(), Error> {
        let mut bytes = self.0.borrow_mut();
        out.write_all(&bytes)?;
        bytes.clear();
        Ok(())
    }
}

struct Image {
    layout: Layout,
    /// The steps in a row.
    width: usize,
    /// The bytes in a pixel: 1 if every channel is grey, or else 3.
    depth: usize,
    /// The row being drawn, which is black beyond its first `filled` steps.
    row: Vec<u8>,
    filled: usize,
    /// None once the file has ended.
    writer: Option<StreamWriter<'static, Pending>>,
    pending: Pending,
}

pub(crate) fn png(output: &Output, layout: Layout, channels: &[Channel]) -> Result<Box<dyn Encoder>, Error> {
    let channels = &channels[channels.partition_point(Channel::is_key)..];
    let (width, height) = size(output, channels.len() as u64, layout.members.map(|members| members as u64))?;
    let is_grey = channels.iter().all(|channel| !matches!(channel.kind(), Kind::Colour | Kind::Complex));
    let (colours, pixels) = (if is_grey { ColorType::Grayscale } else { ColorType::Rgb }, width * channels.len());
    let pending = Pending::default();
    let mut encoder = png::Encoder::new(pending.clone(), pixels as u32, height);
    encoder.set_color(colours);
    encoder.set_depth(BitDepth::Eight);
    encoder.set_compression(Compression::Fast);
    for (key, value) in output.metadata.iter().cloned().chain(layout.units()) {
        encoder.add_itxt_chunk(key, value).map_err(io::Error::other)?;
    }
    let writer = encoder.write_header().and_then(|writer| writer.into_stream_writer_with_size(CHUNK_BYTES));
    let (writer, depth) = (Some(writer.map_err(io::Error::other)?), colours.samples());
    Ok(Box::new(Image { layout, width, depth, row: vec![0; pixels * depth], filled: 0, writer, pending }))
}

/// The pixels of one channel in a row, and the rows. By default, a row is one step of all the members.
fn size(output: &Output, channels: u64, members: Option<u64>) -> Result<(usize, u32), Error> {
    let Some(width) = output.width.or(members) else {
        return Err(Error::unsuited("`png` needs the number of steps in a row", "give it, as in `--width 100`"));
    };
    let widest = GREATEST_WIDTH / channels.max(1);
    if !(1..=widest).contains(&width) {
        let message = format!("an image cannot have {width} steps in a row");
        return Err(Error::unsuited(message, format!("give `--width` a number from 1 to {widest}")));
    }
    let Some(steps) = output.steps() else {
        return Err(Error::unsuited("`png` cannot hold an endless series", "give it an end with `--to`"));
    };
    match steps.saturating_mul(members.unwrap_or(1)).div_ceil(width) {
        0 => Err(Error::unsuited("there are no steps to draw", "give `--to` a later step than `--from`")),
        height @ ..=GREATEST_HEIGHT => Ok((width as usize, height as u32)),
        height => Err(Error::unsuited(
            format!("an image cannot have {height} rows"),
            "end the series sooner, or put more steps in a row with `--width`",
        )),
    }
}

impl Image {
    /// Each channel's pixels, with `depth` bytes for a step.
    fn pixels(&self, block: &Block) -> Result<Vec<Vec<u8>>, Error> {
        let (rows, outcome) = self.layout.rows(block, 0..block.rows());
        outcome?;
        let draw = |(position, channel): (usize, &Channel)| {
            let domain = block.domain_colours(position).map(|mut parts| {
                parts.iter_mut().flatten().for_each(|part| *part = to_level(*part));
                parts
            });
            // There is no text, so the layout's columns are the block's.
            let columns = channel.columns();
            let mut pixels = vec![0; rows.count * self.depth];
            for part in 0..self.depth {
                let levels = match &domain {
                    Some(parts) => &parts[part],
                    None => rows.numbers(columns.start + part % columns.len()),
                };
                pixels.chunks_exact_mut(self.depth).zip(levels).for_each(|(pixel, &level)| pixel[part] = level as u8);
            }
            pixels
        };
        Ok(block.channels().iter().enumerate().filter(|(_, channel)| !channel.is_key()).map(draw).collect())
    }

    fn end_row(&mut self) -> io::Result<()> {
        self.writer.as_mut().expect("the file has not ended").write_all(&self.row)?;
        self.row.fill(0);
        self.filled = 0;
        Ok(())
    }
}

impl Encoder for Image {
    fn write(&mut self, block: &Block, out: &mut dyn Write) -> Result<(), Error> {
        for part in block.split(PART_ROWS) {
            let (channels, mut done) = (self.pixels(&part)?, 0);
            while done < part.rows() {
                let steps = (part.rows() - done).min(self.width - self.filled);
                let (from, to, bytes) = (done * self.depth, self.filled * self.depth, steps * self.depth);
                for (panel, pixels) in self.row.chunks_exact_mut(self.width * self.depth).zip(&channels) {
                    panel[to..][..bytes].copy_from_slice(&pixels[from..][..bytes]);
                }
                done += steps;
                self.filled += steps;
                if self.filled == self.width {
                    self.end_row()?;
                }
            }
            self.pending.drain(out)?;
        }
        Ok(())
    }

    fn finish(&mut self, out: &mut dyn Write) -> Result<(), Error> {
        if self.filled > 0 {
            self.end_row()?;
        }
        self.writer.take().map_or(Ok(()), StreamWriter::finish).map_err(io::Error::other)?;
        self.pending.drain(out)
    }
}
