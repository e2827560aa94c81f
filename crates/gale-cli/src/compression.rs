//! Compresses what goes to a file whose name ends in `.gz` or `.zst`.

use std::io::{self, Write};
use std::path::Path;

use flate2::write::GzEncoder;

/// It gathers what it has made, until that is [passed on](Self::pass_on).
pub(crate) enum Compressor {
    Gzip(Box<GzEncoder<Vec<u8>>>),
    Zstandard(zstd::Encoder<'static, Vec<u8>>),
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// The extension that tells a file's format: `csv` for `a.csv` and for `a.csv.gz`.
pub(crate) fn inner_extension(path: &Path) -> Option<&str> {
    let is_compressed = has_extension(path, "gz") || has_extension(path, "zst");
    if is_compressed { Path::new(path.file_stem()?) } else { path }.extension()?.to_str()
}

impl Compressor {
    pub(crate) fn for_file(path: &Path) -> io::Result<Option<Compressor>> {
        if has_extension(path, "zst") {
            let mut encoder = zstd::Encoder::new(Vec::new(), zstd::DEFAULT_COMPRESSION_LEVEL)?;
            encoder.include_checksum(true)?;
            return Ok(Some(Compressor::Zstandard(encoder)));
        }
        Ok(has_extension(path, "gz")
            .then(|| Compressor::Gzip(Box::new(GzEncoder::new(Vec::new(), flate2::Compression::new(3))))))
    }

    pub(crate) fn input(&mut self) -> &mut dyn Write {
        match self {
            Compressor::Gzip(encoder) => encoder,
            Compressor::Zstandard(encoder) => encoder,
        }
    }

    pub(crate) fn pass_on(&mut self, out: &mut dyn Write) -> io::Result<()> {
        let made = match self {
            Compressor::Gzip(encoder) => encoder.get_mut(),
            Compressor::Zstandard(encoder) => encoder.get_mut(),
        };
        out.write_all(made).map(|()| made.clear())
    }

    /// The last of the file.
    pub(crate) fn finish(self) -> io::Result<Vec<u8>> {
        match self {
            Compressor::Gzip(encoder) => encoder.finish(),
            Compressor::Zstandard(encoder) => encoder.finish(),
        }
    }
}
