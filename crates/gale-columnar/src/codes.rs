//! The numbers that the two specifications give to fields and to choices, under plainer names.

#![cfg_attr(not(feature = "read"), allow(dead_code))]

macro_rules! codes {
    ($($(#[$about:meta])* $group:ident: $number:ty { $($name:ident = $code:expr),* $(,)? })*) => {
        $($(#[$about])* pub(crate) mod $group { $(pub(crate) const $name: $number = $code;)* })*
    };
}

/// From `Schema.fbs`, `Message.fbs` and `File.fbs`. A field's number is its place in its table's directory, in bytes.
pub(crate) mod arrow {
    pub(crate) const MAGIC: &[u8] = b"ARROW1";
    /// It comes before the length of each message.
    pub(crate) const CONTINUATION: [u8; 4] = [0xff; 4];
    /// `MetadataVersion`, which counts from 0.
    pub(crate) const VERSION_5: i16 = 4;

    codes! {
        footer: u16 { VERSION = 4, SCHEMA = 6, DICTIONARIES = 8, BATCHES = 10 }
        message: u16 { VERSION = 4, KIND = 6, HEADER = 8, BODY_LENGTH = 10 }
        /// `MessageHeader`
        header: u8 { SCHEMA = 1, DICTIONARY = 2, BATCH = 3 }
        /// `RecordBatch`
        batch: u16 { ROWS = 4, NODES = 6, BUFFERS = 8, COMPRESSION = 10, VIEW_BUFFERS = 12 }
        /// `BodyCompression`
        compression: u16 { CODEC = 4 }
        codec: u8 { LZ4 = 0, ZSTD = 1 }
        /// `DictionaryBatch`
        dictionary: u16 { ID = 4, BATCH = 6, IS_DELTA = 8 }
        schema: u16 { ENDIANNESS = 4, FIELDS = 6, METADATA = 8 }
        /// `KeyValue`
        entry: u16 { KEY = 4, VALUE = 6 }
        field: u16 { NAME = 4, HAS_NULLS = 6, KIND = 8, TYPE = 10, KEYS = 12, CHILDREN = 14, METADATA = 16 }
        /// `DictionaryEncoding`
        keys: u16 { ID = 4, TYPE = 6 }
        /// `Type`
        kind: u8 {
            NULL = 1, INTEGER = 2, REAL = 3, BYTES = 4, TEXT = 5, CONDITION = 6, DECIMAL = 7, DATE = 8, TIME = 9,
            TIMESTAMP = 10, INTERVAL = 11, LIST = 12, RECORD = 13, UNION = 14, FIXED_BYTES = 15, FIXED_LIST = 16,
            MAP = 17, DURATION = 18, LARGE_BYTES = 19, LARGE_TEXT = 20, LARGE_LIST = 21, RUNS = 22, BYTES_VIEW = 23,
            TEXT_VIEW = 24, LIST_VIEW = 25, LARGE_LIST_VIEW = 26,
        }
        /// The fields of the tables that `Type` chooses among.
        detail: u16 {
            BITS = 4, IS_SIGNED = 6, PRECISION = 4, SCALE = 6, DECIMAL_BITS = 8, UNIT = 4, ZONE = 6, IS_DENSE = 4,
        }
        precision: i16 { HALF = 0, SINGLE = 1, DOUBLE = 2 }
        /// `TimeUnit` and `DateUnit`
        unit: i16 { SECOND = 0, DAY = 0, MILLISECOND = 1, MICROSECOND = 2, NANOSECOND = 3 }
    }
}

/// From `parquet.thrift`.
pub(crate) mod parquet {
    pub(crate) const MAGIC: &[u8] = b"PAR1";
    /// Under this key, Arrow's writers note what Parquet has no words for: a time's zone, a duration, a field's unit.
    pub(crate) const ARROW_SCHEMA: &str = "ARROW:schema";

    codes! {
        /// `FileMetaData`
        file: u8 { VERSION = 1, SCHEMA = 2, ROWS = 3, GROUPS = 4, METADATA = 5, WRITER = 6, ORDERS = 7 }
        /// `KeyValue`
        entry: u8 { KEY = 1, VALUE = 2 }
        /// `ColumnOrder`
        order: u8 { BY_TYPE = 1 }
        /// `SchemaElement`
        element: u8 {
            PHYSICAL = 1, LENGTH = 2, REPETITION = 3, NAME = 4, CHILDREN = 5, CONVERTED = 6, SCALE = 7, PRECISION = 8,
            LOGICAL = 10,
        }
        /// `Type`
        physical: i32 {
            CONDITION = 0, INT32 = 1, INT64 = 2, INT96 = 3, SINGLE = 4, DOUBLE = 5, BYTES = 6, FIXED_BYTES = 7,
        }
        repetition: i32 { REQUIRED = 0, OPTIONAL = 1, REPEATED = 2 }
        /// `ConvertedType`, the older way to say what a column means. Integers of 16, 32 and 64 bits follow those of 8.
        converted: i32 {
            TEXT = 0, ENUM = 4, DECIMAL = 5, DATE = 6, TIME_MILLIS = 7, TIME_MICROS = 8, TIMESTAMP_MILLIS = 9,
            TIMESTAMP_MICROS = 10, UINT8 = 11, UINT64 = 14, INT8 = 15, JSON = 19,
        }
        /// `LogicalType`, the newer way.
        logical: u8 {
            TEXT = 1, ENUM = 4, DECIMAL = 5, DATE = 6, TIME = 7, TIMESTAMP = 8, INTEGER = 10, JSON = 12, HALF = 15,
        }
        /// The fields of the records that `LogicalType` chooses among.
        detail: u8 { SCALE = 1, PRECISION = 2, IS_UTC = 1, UNIT = 2, BITS = 1, IS_SIGNED = 2 }
        unit: u8 { MILLISECOND = 1, MICROSECOND = 2, NANOSECOND = 3 }
        /// `RowGroup`
        group: u8 { CHUNKS = 1, UNPACKED_SIZE = 2, ROWS = 3, START = 5, SIZE = 6 }
        /// `ColumnChunk`
        chunk: u8 {
            FILE = 1, START = 2, CONTENTS = 3, PLACES = 4, PLACES_SIZE = 5, INDEX = 6, INDEX_SIZE = 7, ENCRYPTION = 8,
        }
        /// `ColumnMetaData`
        contents: u8 {
            PHYSICAL = 1, ENCODINGS = 2, PATH = 3, CODEC = 4, ROWS = 5, UNPACKED_SIZE = 6, SIZE = 7, DATA = 9,
            DICTIONARY = 11, STATISTICS = 12,
        }
        statistics: u8 { OLD_MAX = 1, OLD_MIN = 2, NULLS = 3, MAX = 5, MIN = 6, IS_MAX_EXACT = 7, IS_MIN_EXACT = 8 }
        /// `ColumnIndex`
        index: u8 { IS_EMPTY = 1, MINS = 2, MAXES = 3, ORDER = 4, NULLS = 5 }
        /// `OffsetIndex`
        places: u8 { PAGES = 1 }
        /// `PageLocation`
        place: u8 { START = 1, SIZE = 2, FIRST_ROW = 3 }
        /// `PageHeader`
        page: u8 { KIND = 1, UNPACKED_SIZE = 2, SIZE = 3, CHECKSUM = 4, DATA = 5, DICTIONARY = 7, DATA_2 = 8 }
        /// `PageType`
        kind: i32 { DATA = 0, DICTIONARY = 2, DATA_2 = 3 }
        /// `DataPageHeader`, whose first two fields `DictionaryPageHeader` shares.
        data: u8 { COUNT = 1, ENCODING = 2, LEVELS_ENCODING = 3, REPEATS_ENCODING = 4 }
        /// `DataPageHeaderV2`
        data_2: u8 { COUNT = 1, ENCODING = 4, LEVELS_SIZE = 5, REPEATS_SIZE = 6, IS_COMPRESSED = 7 }
        encoding: i32 {
            PLAIN = 0, OLD_DICTIONARY = 2, RUNS = 3, DELTA = 5, DELTA_LENGTHS = 6, DELTA_BYTES = 7, DICTIONARY = 8,
            SPLIT = 9, ALP = 10,
        }
        codec: i32 { NONE = 0, SNAPPY = 1, GZIP = 2, LZO = 3, BROTLI = 4, OLD_LZ4 = 5, ZSTD = 6, LZ4 = 7 }
        /// The types of Thrift's compact protocol.
        thrift: u8 {
            STOP = 0, TRUE = 1, FALSE = 2, BYTE = 3, I16 = 4, I32 = 5, I64 = 6, DOUBLE = 7, BYTES = 8, LIST = 9,
            SET = 10, MAP = 11, RECORD = 12, UUID = 13,
        }
    }
}
