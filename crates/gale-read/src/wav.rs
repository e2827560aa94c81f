//! WAV, with extensible and RF64 files. A channel is a column, whose full scale is -1 to 1.

use std::io::Cursor;
use std::sync::Arc;

use gale::DataError;
use gale_graph::data::{Cells, Column, Sheet};
use waveadapter::SampleFormat;

use crate::allowance::Allowance;

pub(crate) fn read(bytes: &[u8], allowance: &Allowance) -> Result<Sheet, DataError> {
    let header = waveadapter::header::read_wav_header(Cursor::new(bytes)).map_err(|error| allowance.damaged(error))?;
    let sample: fn(&[u8]) -> f64 = match header.sample_format() {
        Some(SampleFormat::U8) => |bytes| (f64::from(bytes[0]) - 128.0) / 128.0,
        Some(SampleFormat::I16 | SampleFormat::I24_3 | SampleFormat::I24_4 | SampleFormat::I32) => |bytes| {
            f64::from(bytes.iter().fold(0u32, |high, &byte| high >> 8 | u32::from(byte) << 24) as i32) / 2f64.powi(31)
        },
        Some(SampleFormat::F32) => |bytes| bytes.try_into().map_or(f64::NAN, |bytes| f32::from_le_bytes(bytes).into()),
        Some(SampleFormat::F64) => |bytes| bytes.try_into().map_or(f64::NAN, f64::from_le_bytes),
        _ => {
            let message = format!("{} holds compressed sound", allowance.name);
            return Err(DataError::new(message, "save it as PCM or as floats, as with `sox in.wav -e float out.wav`"));
        }
    };
    let (channels, size) = (header.channels(), header.sample_format().map_or(1, |format| format.bytes_per_sample()));
    let rest = bytes.get(header.data_offset as usize..).unwrap_or_default();
    // What is written to a pipe cannot know its length. sox then states nearly 2 GiB.
    let is_unstated = header.length_is_unknown() || (0x7fff_0000..0x8000_0000).contains(&header.data_length);
    let data = rest.get(..header.data_length as usize).or(is_unstated.then_some(rest)).ok_or_else(|| {
        allowance.damaged(format!("it claims {} bytes of sound, and has {}", header.data_length, rest.len()))
    })?;
    if header.sample_rate() == 0 {
        return Err(allowance.damaged("its rate is 0"));
    }
    allowance.holds((data.len() / size * 8) as u64)?;
    let column = |channel: usize| {
        let values: Vec<f64> =
            data.chunks_exact(channels * size).map(|frame| sample(&frame[channel * size..][..size])).collect();
        Column::new("", Cells::Reals(Arc::new(values)))
    };
    Ok(Sheet { columns: (0..channels).map(column).collect(), rate: Some(header.fmt.sample_rate), ..Sheet::default() })
}
