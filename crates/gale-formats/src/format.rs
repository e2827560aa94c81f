//! The formats. A row says all that the rest of Gale needs to know of one, but for its encoder.

/// What a format holds, and how.
#[derive(Clone, Copy, PartialEq)]
enum Holds {
    /// Lines with the time of each step, and no names.
    Lines,
    /// Named columns, of which the first is `t`.
    Table,
    /// Nothing but numbers, each of its own type.
    Numbers,
    /// Numbers of one type, among which each member has a place of its own.
    Array,
    /// The same, but each channel has its own type.
    Signals,
}

/// A format's name, the other extensions that stand for it, what it holds, and whether it would garble a terminal.
struct Row(&'static str, &'static [&'static str], Holds, bool);

const TEXT: bool = false;
const BINARY: bool = true;

macro_rules! formats {
    ($($(#[$meaning:meta])* $variant:ident = $row:expr,)*) => {
        /// A way of writing a series.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum OutputFormat {
            #[default]
            $($(#[$meaning])* $variant,)*
        }

        impl OutputFormat {
            /// Every one of them.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            fn row(self) -> Row {
                match self {
                    $(Self::$variant => $row,)*
                }
            }
        }
    };
}

formats! {
    /// One step a line, with tabs between channels.
    Text = Row("text", &["txt", "tsv"], Holds::Lines, TEXT),
    /// Aligned columns under a header.
    Table = Row("table", &[], Holds::Table, TEXT),
    /// The numbers' bytes, with no header.
    Raw = Row("raw", &["bin", "pcm"], Holds::Numbers, BINARY),
    /// The bytes of `raw` in hexadecimal, one step a line.
    Hex = Row("hex", &[], Holds::Numbers, TEXT),
    /// Comma-separated values under a header.
    Csv = Row("csv", &[], Holds::Table, TEXT),
    /// One JSON object a line.
    Jsonl = Row("jsonl", &["ndjson"], Holds::Table, TEXT),
    /// CSV with only the first step and those at which something changes.
    Events = Row("events", &[], Holds::Table, TEXT),
    /// A NumPy array.
    Npy = Row("npy", &[], Holds::Array, BINARY),
    /// WAV audio.
    Wav = Row("wav", &["wave"], Holds::Array, BINARY),
    /// Arrow IPC, also known as Feather.
    Arrow = Row("arrow", &["feather", "ipc"], Holds::Table, BINARY),
    /// Parquet.
    Parquet = Row("parquet", &["pq", "parq"], Holds::Table, BINARY),
    /// An image, with a pixel for each step.
    Png = Row("png", &[], Holds::Array, BINARY),
    /// InfluxDB's line protocol.
    Influx = Row("influx", &["lp"], Holds::Lines, TEXT),
    /// An Axon Text File, with a sweep for each member.
    Atf = Row("atf", &[], Holds::Signals, TEXT),
    /// EDF+, with labelled segments as annotations. It needs a [`Survey`](crate::Survey).
    Edf = Row("edf", &[], Holds::Signals, BINARY),
    /// A C header, with an array for each channel.
    CHeader = Row("h", &[], Holds::Signals, TEXT),
}

impl OutputFormat {
    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        self.row().0
    }

    /// The format that a file's extension stands for. The extension has no dot, and may be in either case.
    pub fn from_extension(extension: &str) -> Option<OutputFormat> {
        let is_it = |known: &&str| known.eq_ignore_ascii_case(extension);
        OutputFormat::ALL.iter().copied().find(|format| is_it(&format.name()) || format.row().1.iter().any(is_it))
    }

    /// Whether it would garble a terminal.
    pub fn is_binary(self) -> bool {
        self.row().3
    }

    /// Whether it has a place for the time of each step.
    pub fn has_times(self) -> bool {
        !self.is_packed()
    }

    /// Whether it holds nothing but numbers.
    pub(crate) fn is_packed(self) -> bool {
        matches!(self.row().2, Holds::Numbers | Holds::Array | Holds::Signals)
    }

    /// Whether it has a place for the time of the first step, at least.
    pub(crate) fn has_start(self) -> bool {
        self.has_times() || self == OutputFormat::Edf
    }

    /// Whether each member has a place of its own, which stands for its keys.
    pub(crate) fn places_members(self) -> bool {
        matches!(self.row().2, Holds::Array | Holds::Signals)
    }

    /// Whether it has one type for all its numbers.
    pub(crate) fn is_array(self) -> bool {
        self.row().2 == Holds::Array
    }

    /// Whether it names its columns, of which the first is `t`.
    pub(crate) fn has_names(self) -> bool {
        self.row().2 == Holds::Table
    }
}
