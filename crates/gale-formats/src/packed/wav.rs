//! The header of a WAV file. Its sizes come from the window, so nothing has to be patched afterwards.
//!
//! A file too large for 32-bit sizes is RF64. An endless one states the greatest size, as streams customarily do.

use crate::{Error, NumberType, Output};

const INTEGER_TAG: u16 = 1;
const FLOAT_TAG: u16 = 3;
const EXTENSIBLE_TAG: u16 = 0xfffe;
/// What follows the tag in the GUID of an extensible format.
const GUID_TAIL: [u8; 14] = [0, 0, 0, 0, 0x10, 0, 0x80, 0, 0, 0xaa, 0, 0x38, 0x9b, 0x71];
/// A size that is stated elsewhere, or not at all.
const UNSTATED: u32 = u32::MAX;

pub(super) fn header_and_padding(output: &Output, columns: usize) -> Result<(Vec<u8>, &'static [u8]), Error> {
    let size = output.number_type().bytes();
    let (format, has_fact) = format_chunk(output, columns, size)?;
    let chunks = |frames: u32, data_bytes: u32| {
        let fact = if has_fact { chunk(b"fact", &frames.to_le_bytes()) } else { Vec::new() };
        [&format[..], &fact, b"data", &data_bytes.to_le_bytes()].concat()
    };
    let file = |magic: &[u8], size: u32, chunks: &[u8]| [magic, &size.to_le_bytes(), b"WAVE", chunks].concat();
    let unstated = chunks(UNSTATED, UNSTATED);
    let Some(frames) = output.steps() else { return Ok((file(b"RIFF", UNSTATED, &unstated), &[])) };

    let data_bytes = frames.checked_mul((columns * size) as u64);
    let data_bytes = data_bytes.filter(|&bytes| bytes < 1 << 63).ok_or_else(|| {
        Error::unsuited("the series is too long for a WAV file", "end it sooner, or stream it with `--to inf`")
    })?;
    // Every chunk takes an even number of bytes, though its size leaves the padding out.
    let padding: &[u8] = if data_bytes % 2 == 1 { &[0] } else { &[] };
    let size = (b"WAVE".len() + unstated.len() + padding.len()) as u64 + data_bytes;
    if size < u64::from(UNSTATED) {
        return Ok((file(b"RIFF", size as u32, &chunks(frames as u32, data_bytes as u32)), padding));
    }
    // The sizes are followed by the length of a table of other large chunks, of which there are none.
    let sizes = |size: u64| {
        chunk(b"ds64", &[[size, data_bytes, frames].map(u64::to_le_bytes).as_flattened(), &[0; 4]].concat())
    };
    let sizes = sizes(size + sizes(0).len() as u64);
    Ok((file(b"RF64", UNSTATED, &[sizes, unstated].concat()), padding))
}

fn chunk(name: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [name, &(body.len() as u32).to_le_bytes(), body].concat()
}

/// The `fmt ` chunk, and whether a `fact` chunk must follow, as it does for all but plain integers.
fn format_chunk(output: &Output, columns: usize, size: usize) -> Result<(Vec<u8>, bool), Error> {
    let dtype = output.number_type();
    let tag = match dtype {
        NumberType::U8 | NumberType::I16 | NumberType::I24 | NumberType::I32 => INTEGER_TAG,
        NumberType::F32 | NumberType::F64 => FLOAT_TAG,
        NumberType::I64 | NumberType::I8 | NumberType::U32 | NumberType::U16 => {
            let message = format!("WAV has no samples of type {}", dtype.name());
            return Err(Error::unsuited(message, "choose u8, i16, i24, i32, f32 or f64 with `--dtype`"));
        }
    };
    let frame_bytes = u16::try_from(columns * size).map_err(|_| {
        Error::unsuited(format!("WAV cannot hold {columns} channels of {}", dtype.name()), "write them with `-f npy`")
    })?;
    let rate = rate(output, frame_bytes)?;
    let bits = 8 * size as u16;
    let is_extensible = columns > 2 || matches!(dtype, NumberType::I24 | NumberType::I32);

    let mut body = Vec::new();
    body.extend(if is_extensible { EXTENSIBLE_TAG } else { tag }.to_le_bytes());
    body.extend((columns as u16).to_le_bytes());
    body.extend(rate.to_le_bytes());
    body.extend((rate * u32::from(frame_bytes)).to_le_bytes());
    body.extend(frame_bytes.to_le_bytes());
    body.extend(bits.to_le_bytes());
    let has_extension = is_extensible || tag == FLOAT_TAG;
    if has_extension {
        // Centre, or left and right. More channels than that are signals, with no speakers of their own.
        let speakers: u32 = match columns {
            1 => 0b100,
            2 => 0b011,
            _ => 0,
        };
        let extension = [&bits.to_le_bytes()[..], &speakers.to_le_bytes(), &tag.to_le_bytes(), &GUID_TAIL].concat();
        let extension = if is_extensible { &extension[..] } else { &[] };
        body.extend((extension.len() as u16).to_le_bytes());
        body.extend(extension);
    }
    Ok((chunk(b"fmt ", &body), has_extension))
}

/// Steps in a second.
fn rate(output: &Output, frame_bytes: u16) -> Result<u32, Error> {
    let (numerator, denominator) = output.timebase.step_nanoseconds();
    let (second, step) = (1_000_000_000 * u128::from(denominator), u128::from(numerator));
    let refusal = |reason: &str| {
        let hertz = gale::Value::Real(second as f64 / step as f64);
        Error::unsuited(format!("WAV cannot state a rate of {hertz} Hz, {reason}"), "give one such as `--rate 48kHz`")
    };
    if !second.is_multiple_of(step) {
        return Err(refusal("which is not a whole number"));
    }
    let rate = u32::try_from(second / step).ok().filter(|rate| rate.checked_mul(frame_bytes.into()).is_some());
    rate.ok_or_else(|| refusal("which is more than 4 GiB a second"))
}
