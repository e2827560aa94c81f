//! What is written here, as Apache's crates read it.

use std::io::Cursor;

use arrow_array::cast::AsArray;
use arrow_array::{ArrayRef, RecordBatchReader, types};
use arrow_ipc::reader::{FileReader, StreamReader};
use arrow_schema::{DataType, TimeUnit};
use bytes::Bytes;
use fastrand::Rng;
use gale_columnar::write::{Array, Arrow, Field, Parquet, Schema, Type, Writer};
use parquet::arrow::arrow_reader::statistics::StatisticsConverter;
use parquet::arrow::arrow_reader::{ArrowReaderOptions, ParquetRecordBatchReaderBuilder, RowSelector};
use parquet::basic::Encoding;
use parquet::file::metadata::PageIndexPolicy;

use crate::samples::{self, LENGTHS};
use crate::{Value, assert_same, integer, read, real};

fn types() -> Vec<(Type, DataType)> {
    let whole = |bytes, is_signed| Type::Integer { bytes, is_signed };
    let time = |in_nanoseconds, unit| {
        (
            Type::Timestamp { in_nanoseconds, zone: "Asia/Tokyo".into() },
            DataType::Timestamp(unit, Some("Asia/Tokyo".into())),
        )
    };
    vec![
        (whole(8, true), DataType::Int64),
        time(false, TimeUnit::Microsecond),
        time(true, TimeUnit::Nanosecond),
        (whole(4, true), DataType::Int32),
        (whole(2, true), DataType::Int16),
        (whole(1, true), DataType::Int8),
        (whole(4, false), DataType::UInt32),
        (whole(2, false), DataType::UInt16),
        (whole(1, false), DataType::UInt8),
        (Type::Condition, DataType::Boolean),
        (Type::Single, DataType::Float32),
        (Type::Double, DataType::Float64),
        (Type::Text, DataType::Utf8),
    ]
}

fn field(holds: Type) -> Field {
    Field { name: "x".into(), holds, has_nulls: false, rises: false, metadata: Vec::new() }
}

fn schema(rng: &mut Rng) -> Schema {
    let field = |(position, (holds, _))| Field {
        name: format!("é.{position}"),
        has_nulls: rng.bool(),
        rises: position < 3 && rng.bool(),
        metadata: vec![("unit".into(), "m".repeat(position))],
        ..field(holds)
    };
    Schema { fields: types().into_iter().enumerate().map(field).collect(), metadata: vec![("a".into(), "b".into())] }
}

/// A random array, whose values are added to `values`.
fn array(rng: &mut Rng, field: &Field, rows: usize, values: &mut Vec<Value>) -> Array {
    let present = if field.has_nulls { samples::present(rng, rows) } else { Vec::new() };
    let mut array = Array { present, ..Array::default() };
    for (row, word) in samples::words(rng, rows).into_iter().enumerate() {
        let whole = |value: i64| (value as u64, integer(value));
        let (word, value) = match field.holds {
            Type::Condition => whole(word as i64 & 1),
            Type::Integer { bytes, is_signed: true } => whole((word as i64) << (64 - 8 * bytes) >> (64 - 8 * bytes)),
            Type::Integer { bytes, .. } => whole((word % (1 << (8 * bytes))) as i64),
            Type::Timestamp { .. } => whole(word as i64),
            Type::Single => ((samples::double(word) as f32).to_bits().into(), real(samples::double(word) as f32)),
            Type::Double => (samples::double(word).to_bits(), real(samples::double(word))),
            Type::Text => (0, Value::Text(samples::text(word))),
        };
        match &value {
            Value::Text(text) => array.push_text(text),
            _ => array.words.push(word),
        }
        values.push(if array.present.get(row) == Some(&false) { Value::Null } else { value });
    }
    array
}

fn written(mut writer: impl Writer, batches: &[Vec<Array>]) -> Vec<u8> {
    let mut file = Vec::new();
    batches.iter().for_each(|arrays| writer.write(arrays, &mut file).unwrap());
    writer.finish(&mut file).unwrap();
    file
}

/// A random table with batches of these lengths, and the values of its columns.
fn table(seed: u64, lengths: &[usize]) -> (Schema, Vec<Vec<Array>>, Vec<Vec<Value>>) {
    let mut rng = Rng::with_seed(seed);
    let schema = schema(&mut rng);
    let mut columns = vec![Vec::new(); schema.fields.len()];
    let batch =
        |&rows| schema.fields.iter().zip(&mut columns).map(|(field, own)| array(&mut rng, field, rows, own)).collect();
    let batches = lengths.iter().map(batch).collect();
    (schema, batches, columns)
}

fn values(array: &ArrayRef) -> Vec<Value> {
    fn all<T>(items: impl IntoIterator<Item = Option<T>>, value: impl Fn(T) -> Value) -> Vec<Value> {
        items.into_iter().map(|item| item.map_or(Value::Null, &value)).collect()
    }
    match array.data_type() {
        DataType::Boolean => all(array.as_boolean(), integer),
        DataType::Utf8 => all(array.as_string::<i32>(), |text| Value::Text(text.to_owned())),
        DataType::Float32 => all(array.as_primitive::<types::Float32Type>(), real),
        DataType::Float64 => all(array.as_primitive::<types::Float64Type>(), real),
        DataType::Timestamp(TimeUnit::Microsecond, _) => {
            all(array.as_primitive::<types::TimestampMicrosecondType>(), integer)
        }
        DataType::Timestamp(..) => all(array.as_primitive::<types::TimestampNanosecondType>(), integer),
        _ => arrow_array::downcast_integer_array!(array => all(array, integer), other => panic!("{other}")),
    }
}

fn parquet(file: Vec<u8>) -> ParquetRecordBatchReaderBuilder<Bytes> {
    let options = ArrowReaderOptions::new().with_page_index_policy(PageIndexPolicy::Optional);
    ParquetRecordBatchReaderBuilder::try_new_with_options(Bytes::from(file), options).unwrap()
}

fn columns(reader: impl RecordBatchReader) -> Vec<Vec<Value>> {
    let mut columns = vec![Vec::new(); reader.schema().fields().len()];
    for batch in reader {
        columns.iter_mut().zip(batch.unwrap().columns()).for_each(|(column, array)| column.extend(values(array)));
    }
    columns
}

#[test]
fn every_type_and_shape_reads_back() {
    let short = (0..4 * LENGTHS.len())
        .map(|seed| (0..seed % 4).map(|batch| LENGTHS[(seed / 4 + batch) % LENGTHS.len()]).collect());
    for (seed, lengths) in short.chain([vec![20_000, 40_001], vec![3; 40]]).enumerate() {
        let (schema, batches, expected) = table(seed as u64, &lengths);
        let file = written(Arrow::file(schema.clone()), &batches);
        let stream = written(Arrow::stream(schema.clone()), &batches);
        let paged = written(Parquet::new(schema.clone(), Vec::new()), &batches);
        let readers: [(&[u8], Box<dyn RecordBatchReader>); 3] = [
            (&file, Box::new(FileReader::try_new(Cursor::new(file.clone()), None).unwrap())),
            (&stream, Box::new(StreamReader::try_new(Cursor::new(stream.clone()), None).unwrap())),
            (&paged, Box::new(parquet(paged.clone()).build().unwrap())),
        ];
        for (bytes, reader) in readers {
            let (found, by_them, by_us) = (reader.schema(), columns(reader), read(bytes));
            for (position, (own, (_, data_type))) in schema.fields.iter().zip(types()).enumerate() {
                let field = found.field(position);
                assert_eq!(
                    (field.name(), field.data_type(), field.is_nullable()),
                    (&own.name, &data_type, own.has_nulls)
                );
                assert_eq!(field.metadata().get("unit"), Some(&own.metadata[0].1));
                assert_same(&by_them[position], &expected[position], &format!("seed {seed}, {own:?}"));
                assert_same(&by_us[position].1, &expected[position], &format!("seed {seed}, {own:?}"));
            }
        }
    }
}

#[test]
fn a_reader_that_knows_only_parquet_sees_the_same_types() {
    let file = written(Parquet::new(schema(&mut Rng::with_seed(0)), vec![("key".into(), "value".into())]), &[]);
    let options = ArrowReaderOptions::new().with_skip_arrow_metadata(true);
    let reader = ParquetRecordBatchReaderBuilder::try_new_with_options(Bytes::from(file), options).unwrap();
    for (field, (_, expected)) in reader.schema().fields().iter().zip(types()) {
        let expected = if let DataType::Timestamp(unit, _) = expected {
            DataType::Timestamp(unit, Some("UTC".into()))
        } else {
            expected
        };
        assert_eq!(field.data_type(), &expected);
    }
    let entry = &reader.metadata().file_metadata().key_value_metadata().unwrap()[0];
    assert_eq!((entry.key.as_str(), entry.value.as_deref()), ("key", Some("value")));
}

/// What a reader may rely on to pass over these values.
fn bounds(values: &[Value]) -> [Value; 2] {
    let order = |a: &&Value, b: &&Value| match (a, b) {
        (Value::Real(a), Value::Real(b)) => f64::from_bits(*a).total_cmp(&f64::from_bits(*b)),
        (Value::Integer(a), Value::Integer(b)) => a.cmp(b),
        (Value::Text(a), Value::Text(b)) => a.cmp(b),
        _ => panic!("a column has one type"),
    };
    let present = || values.iter().filter(|&value| *value != Value::Null);
    let present: Vec<&Value> = if values.contains(&real(f64::NAN)) { Vec::new() } else { present().collect() };
    let [min, max] = [present.iter().copied().min_by(order), present.iter().copied().max_by(order)];
    let [min, max] = [min, max].map(|bound| bound.cloned().unwrap_or(Value::Null));
    [if min == real(0.0) { real(-0.0) } else { min }, if max == real(-0.0) { real(0.0) } else { max }]
}

#[test]
fn the_bounds_of_row_groups_and_of_pages_are_true() {
    let mut indexed = 0;
    for (seed, rows) in LENGTHS.into_iter().cycle().take(60).chain([45_000; 3]).enumerate() {
        let (schema, batches, expected) = table(seed as u64, &[rows]);
        let reader = parquet(written(Parquet::new(schema.clone(), Vec::new()), &batches));
        let (metadata, groups) = (reader.metadata(), reader.metadata().row_groups());
        for (field, column) in schema.fields.iter().zip(&expected) {
            let nulls = |values: &[Value]| values.iter().filter(|&value| *value == Value::Null).count() as u64;
            let told = StatisticsConverter::try_new(&field.name, reader.schema(), reader.parquet_schema()).unwrap();
            let whole =
                [told.row_group_mins(groups), told.row_group_maxes(groups)].map(|own| values(&own.unwrap()).remove(0));
            assert_eq!(whole, bounds(column), "seed {seed}, {field:?}");
            assert_eq!(told.row_group_null_counts(groups).unwrap().values(), &[nulls(column)]);
            if whole[0] != Value::Null {
                let index = metadata.page_index().unwrap().as_ref();
                let mins = values(&told.data_page_mins(index, &[0]).unwrap());
                let maxes = values(&told.data_page_maxes(index, &[0]).unwrap());
                let found: Vec<[Value; 2]> = mins.into_iter().zip(maxes).map(Into::into).collect();
                assert_eq!(found, column.chunks(20_000).map(bounds).collect::<Vec<_>>(), "seed {seed}, {field:?}");
                let counts = told.data_page_null_counts(index, &[0]).unwrap();
                assert_eq!(counts.values(), &column.chunks(20_000).map(nulls).collect::<Vec<_>>());
                indexed += 1;
            }
        }
    }
    assert!(indexed > 500);
}

#[test]
fn a_reader_can_go_straight_to_a_page() {
    let (schema, batches, expected) = table(1, &[10, 45_000]);
    let selection = vec![RowSelector::skip(40_005), RowSelector::select(10)];
    let reader = parquet(written(Parquet::new(schema, Vec::new()), &batches)).with_row_selection(selection.into());
    for (found, expected) in columns(reader.build().unwrap()).iter().zip(&expected) {
        assert_same(found, &expected[40_005..40_015], "a selection");
    }
}

#[test]
fn a_dictionary_is_used_where_it_pays_and_tried_again_where_it_did_not() {
    let array = |word: fn(u64) -> u64| vec![Array { words: (0..100).map(word).collect(), ..Array::default() }];
    let batches = [vec![array(|row| row % 3), array(|row| row)], vec![array(|row| row % 3); 33]].concat();
    let schema = Schema { fields: vec![field(Type::Double)], metadata: Vec::new() };
    let reader = parquet(written(Parquet::new(schema, Vec::new()), &batches));
    let groups = reader.metadata().row_groups().iter().enumerate();
    let keyed = groups.filter(|(_, group)| group.column(0).encodings().any(|own| own == Encoding::RLE_DICTIONARY));
    assert_eq!(keyed.map(|(position, _)| position).collect::<Vec<_>>(), [0, 33, 34]);
}

#[test]
fn long_texts_have_short_pages_and_no_bounds() {
    let (mut array, texts) = (Array::default(), (0..9).map(|row| row.to_string().repeat(400_000 * (row % 5))));
    texts.clone().for_each(|text| array.push_text(&text));
    let schema = Schema { fields: vec![field(Type::Text)], metadata: Vec::new() };
    let reader = parquet(written(Parquet::new(schema, Vec::new()), &[vec![array]]));
    assert!(reader.metadata().row_group(0).column(0).statistics().unwrap().max_bytes_opt().is_none());
    assert!(reader.metadata().page_index().unwrap().num_data_pages(0, 0).unwrap() > 3);
    assert!(columns(reader.build().unwrap())[0] == texts.map(Value::Text).collect::<Vec<_>>());
}
