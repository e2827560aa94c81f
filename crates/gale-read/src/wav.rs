//! WAV, with extensible, RF64 and big-endian files. A channel is a column, whose full scale is -1 to 1.

use std::io::Cursor;
use std::sync::Arc;

use audio_codec_algorithms::{decode_alaw, decode_ulaw};
use gale::DataError;
use gale_graph::data::{Cells, Column, Sheet};
use waveadapter::header::{FmtChunk, read_wav_header};

use crate::allowance::Allowance;

const INTEGERS: u16 = 1;
const FLOATS: u16 = 3;
const A_LAW: u16 = 6;
const MU_LAW: u16 = 7;
const EXTENSIBLE: u16 = 0xfffe;

struct Header {
    format: FmtChunk,
    /// Where the sound begins, and how many bytes of it there are said to be.
    offset: usize,
    length: u64,
    is_length_unknown: bool,
}

/// `waveadapter` reads only little-endian files. In these, each field of the format has its bytes the other way round.
fn big_endian_header(bytes: &[u8]) -> Option<Header> {
    let (mut at, mut format) = (12, None);
    loop {
        let (name, rest) = bytes.get(at..)?.split_first_chunk::<4>()?;
        let (length, body) = rest.split_first_chunk().map(|(length, body)| (u32::from_be_bytes(*length), body))?;
        if name == b"data" {
            let is_length_unknown = length == u32::MAX;
            return Some(Header { format: format?, offset: at + 8, length: length.into(), is_length_unknown });
        }
        if name == b"fmt " {
            let mut body = body.get(..length.min(40) as usize)?.to_vec();
            for field in [0..2, 2..4, 4..8, 8..12, 12..14, 14..16, 16..18, 18..20, 20..24, 24..26] {
                body.get_mut(field).into_iter().for_each(<[u8]>::reverse);
            }
            format = FmtChunk::from_bytes(&body);
        }
        at = at.checked_add(8)?.checked_add((length as usize).checked_next_multiple_of(2)?)?;
    }
}

/// What turns the little-endian bytes of a sample into its value. Integers of 12 or 20 bits fill theirs from the top.
fn decoder(format: &FmtChunk, size: usize) -> Option<fn(&[u8]) -> f64> {
    let code = match format.format_code {
        EXTENSIBLE => u16::from_le_bytes(*format.extension.as_ref()?.get(6..)?.first_chunk()?),
        code => code,
    };
    let bits = usize::from(format.bits_per_sample);
    Some(match (code, size) {
        _ if bits.div_ceil(8) != size && (bits, size) != (24, 4) => return None,
        (INTEGERS, 1) => |bytes| (f64::from(bytes[0]) - 128.0) / 128.0,
        (INTEGERS, 2..=4) => |bytes| {
            f64::from(bytes.iter().fold(0u32, |high, &byte| high >> 8 | u32::from(byte) << 24) as i32)
                / (1u64 << 31) as f64
        },
        (FLOATS, 4) if bits == 32 => |bytes| bytes.try_into().map_or(f64::NAN, |own| f32::from_le_bytes(own).into()),
        (FLOATS, 8) => |bytes| bytes.try_into().map_or(f64::NAN, f64::from_le_bytes),
        (A_LAW, 1) => |bytes| f64::from(decode_alaw(bytes[0])) / 32768.0,
        (MU_LAW, 1) => |bytes| f64::from(decode_ulaw(bytes[0])) / 32768.0,
        _ => return None,
    })
}

pub(crate) fn read(mut bytes: Vec<u8>, allowance: &Allowance) -> Result<Sheet, DataError> {
    let is_big_endian = bytes.starts_with(b"RIFX");
    let Header { format, offset, length, is_length_unknown } = if is_big_endian {
        big_endian_header(&bytes).ok_or_else(|| allowance.damaged("it ends within its header"))?
    } else {
        let own = read_wav_header(Cursor::new(&bytes)).map_err(|error| allowance.damaged(error))?;
        let is_length_unknown = own.length_is_unknown();
        Header { format: own.fmt, offset: own.data_offset as usize, length: own.data_length, is_length_unknown }
    };
    let (channels, frame) = (usize::from(format.channels), usize::from(format.block_align));
    let size = frame.checked_div(channels).filter(|size| size * channels == frame).unwrap_or(0);
    let sample = decoder(&format, size).ok_or_else(|| {
        let message = format!("{} holds compressed sound", allowance.name);
        DataError::new(message, "save it as PCM or as floats, as with `sox in.wav -e float out.wav`")
    })?;
    let rest = bytes.get_mut(offset..).unwrap_or_default();
    // What is written to a pipe cannot know its length. sox then states nearly 2 GiB, and arecord just that.
    let is_unstated = is_length_unknown || (0x7fff_0000..=0x8000_0000).contains(&length);
    let count = rest.len();
    let data = (rest.get_mut(..if is_unstated { count.min(length as usize) } else { length as usize }))
        .ok_or_else(|| allowance.damaged(format!("it claims {length} bytes of sound, and has {count}")))?;
    if format.sample_rate == 0 {
        return Err(allowance.damaged("its rate is 0"));
    }
    allowance.holds((data.len() / size * 8) as u64)?;
    if is_big_endian {
        data.chunks_exact_mut(size).for_each(<[u8]>::reverse);
    }
    let column = |channel: usize| {
        let values: Vec<f64> = data.chunks_exact(frame).map(|frame| sample(&frame[channel * size..][..size])).collect();
        Column::new("", Cells::Reals(Arc::new(values)))
    };
    Ok(Sheet { columns: (0..channels).map(column).collect(), rate: Some(format.sample_rate), ..Sheet::default() })
}
