//! What Apache's crates write, as it is read here.

use std::sync::Arc;

use arrow_array::builder::{ListBuilder, StringViewBuilder};
use arrow_array::types::*;
use arrow_array::*;
use arrow_buffer::{NullBuffer, i256};
use arrow_ipc::writer::{DictionaryHandling, FileWriter, IpcWriteOptions, StreamWriter};
use arrow_ipc::{CompressionType, MetadataVersion};
use arrow_schema::{DataType, Field, UnionFields};
use base64::prelude::{BASE64_STANDARD_NO_PAD, Engine};
use fastrand::Rng;
use gale_graph::calendar::Times;
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_writer::ArrowWriterOptions;
use parquet::basic::{Compression, Encoding, Type as Physical};
use parquet::data_type::{ByteArray, ByteArrayType, Int96, Int96Type};
use parquet::file::metadata::KeyValue;
use parquet::file::properties::{WriterProperties, WriterPropertiesBuilder, WriterVersion};
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::parser::parse_message_type;

use super::samples::{self, LENGTHS};
use super::{Found, bits, read};

/// A table as it is made, and what reading it must give.
pub(super) struct Sample {
    rng: Rng,
    rows: usize,
    arrays: Vec<ArrayRef>,
    expected: Vec<Found>,
}

/// What the integers of a column stand for.
enum Holds {
    Numbers,
    /// Ten to this power make 1.
    Decimals(i32),
    /// The same, of seconds.
    Durations(i32),
    Times(i64, Option<&'static str>),
}

fn times(tick_nanoseconds: i64, zone: Option<&'static str>) -> Holds {
    Holds::Times(tick_nanoseconds, zone)
}

fn numbers<T: Copy>(items: &[Option<T>], value: impl Fn(T) -> f64) -> Vec<u64> {
    bits(items.iter().map(|item| item.map_or(f64::NAN, &value)))
}

fn texts(items: &[Option<String>]) -> Found {
    Found::Texts(items.iter().cloned().map(Option::unwrap_or_default).collect())
}

impl Sample {
    fn items<T>(&mut self, item: impl Fn(u64) -> T, found: impl FnOnce(&[Option<T>]) -> Found) -> Vec<Option<T>> {
        let (words, present) = (samples::words(&mut self.rng, self.rows), samples::present(&mut self.rng, self.rows));
        let items: Vec<_> =
            words.into_iter().zip(present).map(|(word, is_present)| is_present.then(|| item(word))).collect();
        self.expected.push(found(&items));
        items
    }

    fn add(&mut self, array: impl Array + 'static) {
        self.arrays.push(Arc::new(array));
    }

    fn integers<T: ArrowPrimitiveType<Native: Into<i128>>>(
        &mut self,
        holds: Holds,
        item: fn(u64) -> T::Native,
        as_type: DataType,
    ) {
        let items = self.items(item, |items| match holds {
            Holds::Numbers => Found::Numbers(numbers(items, |own| own.into() as f64)),
            Holds::Decimals(scale) => {
                Found::Numbers(numbers(items, |own| format!("{}e-{scale}", own.into()).parse().unwrap()))
            }
            Holds::Durations(scale) => Found::Numbers(numbers(items, |own| own.into() as f64 / 10f64.powi(scale))),
            Holds::Times(tick, zone) => {
                let ticks = items.iter().map(|item| item.map_or(Times::NONE, |own| own.into() as i64));
                Found::Times(ticks.collect(), tick, zone.map(str::to_owned))
            }
        });
        self.add(items.into_iter().collect::<PrimitiveArray<T>>().with_data_type(as_type));
    }

    fn plain<T: ArrowPrimitiveType<Native: Into<i128>>>(&mut self, holds: Holds, item: fn(u64) -> T::Native) {
        self.integers::<T>(holds, item, T::DATA_TYPE);
    }

    fn texts<A: Array + FromIterator<Option<String>> + 'static>(&mut self) {
        let items = self.items(samples::text, texts);
        self.add(items.into_iter().collect::<A>());
    }

    fn other(&mut self, kind: &'static str, array: impl Array + 'static) {
        self.expected.push(Found::Other(kind.to_owned()));
        self.add(array);
    }

    /// A column of every type that both formats have. Those that cannot be read come first, to be passed over.
    pub(super) fn new(seed: u64, rows: usize) -> Sample {
        let mut own = Sample { rng: Rng::with_seed(seed), rows, arrays: Vec::new(), expected: Vec::new() };
        let mut lists = ListBuilder::new(StringViewBuilder::new().with_fixed_block_size(64));
        (0..rows).for_each(|row| lists.append_value(vec![Some("longer than a view holds"); row % 3]));
        own.other("lists or records", lists.finish());
        own.other("bytes that are not marked as text", BinaryArray::from_vec(vec![b"\xff"; rows]));
        own.other("times of day", Time64MicrosecondArray::from(vec![5; rows]));
        let wide = |word: u64| i256::from(word as i64) << (word % 150) as u8;
        let nearest = |digits: i256| format!("{digits}e-20").parse().unwrap();
        let items = own.items(wide, |items| Found::Numbers(numbers(items, nearest)));
        own.add(Decimal256Array::from(items).with_data_type(DataType::Decimal256(76, 20)));
        own.plain::<Int8Type>(Holds::Numbers, |word| word as _);
        own.plain::<Int16Type>(Holds::Numbers, |word| word as _);
        own.plain::<Int32Type>(Holds::Numbers, |word| word as _);
        own.plain::<Int64Type>(Holds::Numbers, |word| word as _);
        own.plain::<UInt8Type>(Holds::Numbers, |word| word as _);
        own.plain::<UInt16Type>(Holds::Numbers, |word| word as _);
        own.plain::<UInt32Type>(Holds::Numbers, |word| word as _);
        own.plain::<UInt64Type>(Holds::Numbers, |word| word);
        own.plain::<Date32Type>(times(86_400_000_000_000, None), |word| word as _);
        own.plain::<TimestampMillisecondType>(times(1_000_000, None), |word| word as _);
        own.plain::<TimestampNanosecondType>(times(1, None), |word| word as _);
        let zoned = DataType::Timestamp(TimestampMicrosecondType::UNIT, Some("Europe/Oslo".into()));
        own.integers::<TimestampMicrosecondType>(times(1000, Some("Europe/Oslo")), |word| word as _, zoned);
        own.plain::<DurationSecondType>(Holds::Durations(0), |word| word as _);
        own.plain::<DurationMillisecondType>(Holds::Durations(3), |word| word as _);
        own.plain::<DurationNanosecondType>(Holds::Durations(9), |word| word as _);
        own.integers::<Decimal32Type>(Holds::Decimals(2), |word| word as i32 % 100_000, DataType::Decimal32(5, 2));
        own.integers::<Decimal64Type>(Holds::Decimals(4), |word| word as i64 / 100, DataType::Decimal64(18, 4));
        own.integers::<Decimal128Type>(
            Holds::Decimals(7),
            |word| i128::from(word as i64) << 20,
            DataType::Decimal128(30, 7),
        );
        own.texts::<StringViewArray>();
        own.texts::<StringArray>();
        own.texts::<LargeStringArray>();
        let items = own.items(|word| samples::text(word % 100), texts);
        own.add(items.iter().map(Option::as_deref).collect::<DictionaryArray<Int8Type>>());
        let items = own.items(|word| word & 1 == 1, |items| Found::Conditions(numbers(items, f64::from)));
        own.add(BooleanArray::from(items));
        let half = <Float16Type as ArrowPrimitiveType>::Native::from_bits;
        let items = own.items(|word| half(word as u16), |items| Found::Numbers(numbers(items, f64::from)));
        own.add(items.into_iter().collect::<Float16Array>());
        let items = own.items(|word| samples::double(word) as f32, |items| Found::Numbers(numbers(items, f64::from)));
        own.add(Float32Array::from(items));
        let items = own.items(samples::double, |items| Found::Numbers(numbers(items, f64::from)));
        own.add(Float64Array::from(items));
        own.expected.push(Found::Numbers(bits(vec![f64::NAN; rows])));
        own.add(NullArray::new(rows));
        own
    }

    pub(super) fn batch(&self) -> RecordBatch {
        batch(self.arrays.clone())
    }

    fn check(&self, columns: &[(String, Found)], what: &str) {
        assert_eq!(columns.len(), self.expected.len());
        for ((name, found), expected) in columns.iter().zip(&self.expected) {
            assert_eq!(found, expected, "{what}, {name}");
        }
    }
}

/// A field may have nulls only if its array does.
pub(super) fn batch(arrays: Vec<ArrayRef>) -> RecordBatch {
    let named = |(position, array): (usize, ArrayRef)| (format!("c{position}"), array.clone(), array.is_nullable());
    RecordBatch::try_from_iter_with_nullable(arrays.into_iter().enumerate().map(named)).unwrap()
}

/// Each physical type takes its encoding at this place among those that it has. The last is a dictionary that fills up.
pub(super) fn encoded(batch: &RecordBatch, choice: usize) -> WriterPropertiesBuilder {
    use Encoding::*;
    let leaves = parquet::arrow::ArrowSchemaConverter::new().convert(&batch.schema()).unwrap();
    leaves.columns().iter().fold(WriterProperties::builder(), |properties, leaf| {
        let (path, encodings) = (
            leaf.path().clone(),
            match leaf.physical_type() {
                Physical::BOOLEAN => [PLAIN, RLE, RLE],
                Physical::INT32 | Physical::INT64 | Physical::INT96 => [PLAIN, DELTA_BINARY_PACKED, BYTE_STREAM_SPLIT],
                Physical::FLOAT | Physical::DOUBLE => [PLAIN, ALP, BYTE_STREAM_SPLIT],
                Physical::BYTE_ARRAY => [PLAIN, DELTA_BYTE_ARRAY, DELTA_LENGTH_BYTE_ARRAY],
                Physical::FIXED_LEN_BYTE_ARRAY => [PLAIN, DELTA_BYTE_ARRAY, BYTE_STREAM_SPLIT],
            },
        );
        match choice {
            ..3 => properties
                .set_column_dictionary_enabled(path.clone(), false)
                .set_column_encoding(path, encodings[choice]),
            3 => properties,
            _ => properties.set_dictionary_page_size_limit(100),
        }
    })
}

pub(super) fn parquet(batch: &RecordBatch, properties: WriterPropertiesBuilder) -> Vec<u8> {
    let mut writer = ArrowWriter::try_new(Vec::new(), batch.schema(), Some(properties.build())).unwrap();
    writer.write(batch).unwrap();
    writer.into_inner().unwrap()
}

/// As a file and as a stream.
pub(super) fn arrow(batches: &[RecordBatch], options: IpcWriteOptions) -> [Vec<u8>; 2] {
    let mut file = FileWriter::try_new_with_options(Vec::new(), &batches[0].schema(), options.clone()).unwrap();
    let mut stream = StreamWriter::try_new_with_options(Vec::new(), &batches[0].schema(), options).unwrap();
    batches.iter().for_each(|batch| file.write(batch).and(stream.write(batch)).unwrap());
    [file.into_inner().unwrap(), stream.into_inner().unwrap()]
}

pub(super) fn codecs() -> [Compression; 7] {
    use Compression::*;
    [UNCOMPRESSED, SNAPPY, GZIP(Default::default()), ZSTD(Default::default()), LZ4, LZ4_RAW, BROTLI(Default::default())]
}

pub(super) const VERSIONS: [WriterVersion; 2] = [WriterVersion::PARQUET_1_0, WriterVersion::PARQUET_2_0];

#[test]
fn parquet_in_every_encoding_codec_and_version() {
    for seed in 0..10 * LENGTHS.len() {
        let mut sample = Sample::new(seed as u64, LENGTHS[seed / 10]);
        let (batch, rng) = (sample.batch(), &mut sample.rng);
        let properties = encoded(&batch, seed % 5)
            .set_writer_version(VERSIONS[seed / 5 % 2])
            .set_compression(codecs()[rng.usize(..7)])
            .set_write_batch_size(50)
            .set_data_page_row_count_limit([100, 5000][rng.usize(..2)])
            .set_max_row_group_row_count(Some([200, 5000][rng.usize(..2)]));
        sample.check(&read(&parquet(&batch, properties)), &format!("seed {seed}"));
    }
}

#[test]
fn arrow_in_every_codec_and_version() {
    let packed = |codec| IpcWriteOptions::default().try_with_compression(Some(codec)).unwrap();
    let old = |is_legacy| IpcWriteOptions::try_new(8, is_legacy, MetadataVersion::V4).unwrap();
    let options = [
        IpcWriteOptions::default(),
        packed(CompressionType::LZ4_FRAME),
        packed(CompressionType::ZSTD),
        old(false),
        old(true),
    ];
    for seed in 0..5 * LENGTHS.len() {
        let rows = LENGTHS[seed / 5];
        let mut sample = Sample::new(seed as u64, rows);
        // Only Arrow has these.
        let ones = || Arc::new(Int32Array::from(vec![1; rows])) as ArrayRef;
        let field = Field::new("a", DataType::Int32, false);
        for offsets in [None, Some(vec![0; rows].into())] {
            let fields = UnionFields::try_new([0], [field.clone()]).unwrap();
            sample.other(
                "lists or records",
                UnionArray::try_new(fields, vec![0; rows].into(), offsets, vec![ones()]).unwrap(),
            );
        }
        sample.other("lists or records", StructArray::from(vec![(Arc::new(field.clone()), ones())]));
        sample.other("lists or records", FixedSizeListArray::new(Arc::new(field.clone()), 1, ones(), None));
        let (starts, sizes) = (vec![0; rows].into(), vec![1; rows].into());
        sample.other("lists or records", ListViewArray::new(Arc::new(field), starts, sizes, ones(), None));
        sample.other("intervals of the calendar", IntervalYearMonthArray::from(vec![1; rows]));
        if seed % 5 < 3 {
            let items = sample.items(|word| samples::text(word % 2), texts);
            sample.add(items.iter().map(Option::as_deref).collect::<Int32RunArray>());
        }
        sample.plain::<Date64Type>(times(1_000_000, None), |word| word as _);
        sample.plain::<TimestampSecondType>(times(1_000_000_000, None), |word| word as _);
        let batch = sample.batch();
        let batches = [batch.slice(0, rows / 3), batch.slice(rows / 3, rows - rows / 3)];
        // A stream in the legacy format starts with no mark by which to know it.
        for file in arrow(&batches, options[seed % 5].clone()).into_iter().take(if seed % 5 == 4 { 1 } else { 2 }) {
            sample.check(&read(&file), &format!("seed {seed}"));
        }
    }
}

#[test]
fn a_dictionary_can_grow_be_replaced_and_hold_nulls() {
    let keyed = |keys: Vec<Option<u16>>, values: Vec<Option<f64>>| {
        batch(vec![Arc::new(DictionaryArray::new(UInt16Array::from(keys), Arc::new(Float64Array::from(values))))])
    };
    let batches = [
        keyed(vec![Some(1), None, Some(0)], vec![Some(0.5), None]),
        keyed(vec![Some(2), Some(0), None], vec![Some(0.5), None, Some(7.0)]),
        keyed(vec![Some(0), None], vec![Some(9.0)]),
    ];
    let expected = bits([f64::NAN, f64::NAN, 0.5, 7.0, 0.5, f64::NAN, 9.0, f64::NAN]);
    let options = IpcWriteOptions::default().with_dictionary_handling(DictionaryHandling::Delta);
    assert_eq!(read(&arrow(&batches[..2], options.clone())[0])[0].1, Found::Numbers(expected[..6].to_vec()));
    let mut stream = StreamWriter::try_new_with_options(Vec::new(), &batches[0].schema(), options).unwrap();
    batches.iter().for_each(|batch| stream.write(batch).unwrap());
    // It has no end, like that of a run that was stopped.
    assert_eq!(read(stream.get_ref())[0].1, Found::Numbers(expected));
}

#[test]
fn the_parts_of_a_parquet_record_are_columns() {
    let wait: ArrayRef = Arc::new(DurationMillisecondArray::from(vec![Some(5), None, Some(6), Some(7)]));
    let record = |name: &str, array: ArrayRef, absent: usize| -> ArrayRef {
        let nulls = NullBuffer::from_iter((0..4).map(|row| row != absent));
        Arc::new(StructArray::new(
            vec![Field::new(name, array.data_type().clone(), true)].into(),
            vec![array],
            Some(nulls),
        ))
    };
    let file = parquet(&batch(vec![record("queue", record("wait", wait, 2), 3)]), WriterProperties::builder());
    assert_eq!(
        read(&file),
        [("c0.queue.wait".to_owned(), Found::Numbers(bits([0.005, f64::NAN, f64::NAN, f64::NAN])))]
    );
}

#[test]
fn hints_are_read_without_their_length_or_their_padding() {
    let waits = batch(vec![Arc::new(DurationMillisecondArray::from(vec![5]))]);
    let stream = StreamWriter::try_new(Vec::new(), &waits.schema()).unwrap();
    for start in [0, 4, 8] {
        let hint = KeyValue::new("ARROW:schema".into(), BASE64_STANDARD_NO_PAD.encode(&stream.get_ref()[start..]));
        let properties = WriterProperties::builder().set_key_value_metadata(Some(vec![hint])).build();
        let options = ArrowWriterOptions::new().with_skip_arrow_metadata(true).with_properties(properties);
        let mut writer = ArrowWriter::try_new_with_options(Vec::new(), waits.schema(), options).unwrap();
        writer.write(&waits).unwrap();
        assert_eq!(read(&writer.into_inner().unwrap())[0].1, Found::Numbers(bits([0.005])));
    }
}

#[test]
fn the_types_of_older_parquet() {
    let schema =
        "message m { required int96 time; required binary price (DECIMAL(9, 2)); required binary kind (ENUM); }";
    let schema = Arc::new(parse_message_type(schema).unwrap());
    let mut file = SerializedFileWriter::new(Vec::new(), schema, Default::default()).unwrap();
    let mut group = file.next_row_group().unwrap();
    let mut column = group.next_column().unwrap().unwrap();
    column.typed::<Int96Type>().write_batch(&[Int96::from(vec![3000, 0, 2_440_587])], None, None).unwrap();
    column.close().unwrap();
    for bytes in [vec![0xff, 0x00], b"on".to_vec()] {
        let mut column = group.next_column().unwrap().unwrap();
        column.typed::<ByteArrayType>().write_batch(&[ByteArray::from(bytes)], None, None).unwrap();
        column.close().unwrap();
    }
    group.close().unwrap();
    let found: Vec<_> = read(&file.into_inner().unwrap()).into_iter().map(|(_, found)| found).collect();
    let expected = [
        Found::Times(vec![3 - 86_400_000_000], 1000, None),
        Found::Numbers(bits([-2.56])),
        Found::Texts(vec!["on".to_owned()]),
    ];
    assert_eq!(found, expected);
}
