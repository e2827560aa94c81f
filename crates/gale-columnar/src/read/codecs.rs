//! Unpacks a page or a buffer, whose size is known beforehand.

use std::borrow::Cow;
use std::io::Read;

use super::bytes::Cursor;
use super::room::Room;
use super::{Error, Outcome};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Codec {
    None,
    Snappy,
    Gzip,
    Zstd,
    Lz4Block,
    Lz4Frame,
    /// Parquet's first LZ4, which writers took to mean Hadoop's blocks, a frame, or one bare block.
    Lz4Any,
}

impl Codec {
    pub(super) fn unpack<'a>(self, packed: &'a [u8], size: usize, room: &mut Room) -> Outcome<Cow<'a, [u8]>> {
        if self == Codec::None {
            return Ok(packed.into());
        }
        room.unpack(size)?;
        let mut out = vec![0; size];
        // Some writers compress nothing to nothing, which is not valid for every codec.
        let is_whole = size == 0 || self.fills(packed, &mut out);
        if is_whole { Ok(out.into()) } else { Err(Error::Damaged("a compressed part does not unpack")) }
    }

    /// Whether the bytes unpack to just this many.
    fn fills(self, packed: &[u8], out: &mut [u8]) -> bool {
        let size = Some(out.len());
        match self {
            Codec::None => false,
            Codec::Snappy => snap::raw::Decoder::new().decompress(packed, out).ok() == size,
            Codec::Gzip => read_all(&mut flate2::bufread::MultiGzDecoder::new(packed), out),
            Codec::Zstd => zstd::bulk::decompress_to_buffer(packed, out).ok() == size,
            Codec::Lz4Block => lz4_flex::block::decompress_into(packed, out).ok() == size,
            Codec::Lz4Frame => read_all(&mut lz4_flex::frame::FrameDecoder::new(packed), out),
            Codec::Lz4Any => {
                hadoop_blocks(Cursor(packed), out).is_some()
                    || Codec::Lz4Frame.fills(packed, out)
                    || Codec::Lz4Block.fills(packed, out)
            }
        }
    }
}

/// Reading on to the end is what tests a checksum.
fn read_all(decoder: &mut dyn Read, out: &mut [u8]) -> bool {
    decoder.read_exact(out).is_ok() && decoder.read(&mut [0]).ok() == Some(0)
}

/// Each block comes after its unpacked and its packed size.
fn hadoop_blocks(mut packed: Cursor, mut out: &mut [u8]) -> Option<()> {
    while !out.is_empty() {
        let [size, length] = [packed.array()?, packed.array()?].map(|bytes| u32::from_be_bytes(bytes) as usize);
        Codec::Lz4Block.fills(packed.take(length)?, out.split_off_mut(..size)?).then_some(())?;
    }
    Some(())
}
