//! Reads a program from the bytes of a file, in the encodings that editors save.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use gale_check::{SOURCE_SIZE, source_too_large};
use gale_syntax::Problem;

use crate::{Error, Source};

impl Source {
    /// The most bytes that [`decode`](Self::decode) can accept. A caller need read only one more than this.
    pub const MAX_ENCODED_SIZE: usize = 2 * SOURCE_SIZE + 2;

    /// Reads UTF-8 or UTF-16, with or without a byte-order mark, or else Windows-1252.
    ///
    /// ```
    /// assert_eq!(gale::Source::decode("old.gale", b"2 \xd7 3")?.text(), "2 × 3");
    /// # Ok::<(), gale::Error>(())
    /// ```
    pub fn decode(name: &str, bytes: &[u8]) -> Result<Source, Error> {
        if bytes.len() > Source::MAX_ENCODED_SIZE {
            return Err(Error::unreadable(source_too_large()));
        }
        let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked_encoding(bytes), 0));
        let (text, is_damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
        let source = Source::new(name, &text);
        let Some(damage) =
            text.find(|character| character == '\0' || is_damaged && character == char::REPLACEMENT_CHARACTER)
        else {
            return Ok(source);
        };
        let message = format!("{name} is not readable text from line {} on", source.line_and_column(damage).0);
        Err(Error::unreadable(
            Problem::error(message).help("it may mix two encodings, or be no text file; save it as UTF-8"),
        ))
    }
}

fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    // A program is mostly ASCII, which in UTF-16 has a zero in every other byte.
    let zeros = |parity: usize| bytes.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    // Any UTF-8 among invalid bytes means a mixture, unless it is what `×` and a sign after it make by chance.
    let has_utf_8 = || {
        bytes.utf8_chunks().any(|chunk| {
            chunk.valid().chars().any(|letter| !letter.is_ascii() && !matches!(letter, '\u{5c0}'..='\u{5ff}'))
        })
    };
    match () {
        () if even.max(odd) * 8 > bytes.len() => {
            if odd > even {
                UTF_16LE
            } else {
                UTF_16BE
            }
        }
        () if has_utf_8() || str::from_utf8(bytes).is_ok() => UTF_8,
        () => WINDOWS_1252,
    }
}
