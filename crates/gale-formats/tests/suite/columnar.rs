//! Arrow and Parquet.

use std::io::Cursor;

use arrow_array::cast::AsArray;
use arrow_array::types::{Float64Type, Int64Type, TimestampMicrosecondType, TimestampNanosecondType, UInt8Type};
use arrow_array::{RecordBatch, RecordBatchReader};
use arrow_ipc::reader::{FileReader, StreamReader};
use bytes::Bytes;
use gale::{Kind, Options, STEP_LIMIT, Timebase, Value};
use gale_formats::{Dtype, Format, Settings};
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;

use crate::{assert_same, attempt, failure, first_block, mixed, settings, typed, write};

const FORMATS: [Format; 2] = [Format::Arrow, Format::Parquet];

fn parquet(bytes: Vec<u8>) -> ParquetRecordBatchReaderBuilder<Bytes> {
    ParquetRecordBatchReaderBuilder::try_new(Bytes::from(bytes)).unwrap()
}

fn read(format: Format, bytes: Vec<u8>) -> Vec<RecordBatch> {
    let reader: Box<dyn RecordBatchReader> = match format {
        Format::Arrow => Box::new(FileReader::try_new(Cursor::new(bytes), None).unwrap()),
        _ => Box::new(parquet(bytes).build().unwrap()),
    };
    reader.map(Result::unwrap).collect()
}

#[test]
fn both_read_back() {
    for format in FORMATS {
        let mut rows = Vec::new();
        for batch in read(format, write(&mixed(), &settings(format, 3000))) {
            for row in 0..batch.num_rows() {
                assert_eq!(batch["t"].as_primitive::<Int64Type>().value(row), rows.len() as i64);
                rows.push(vec![
                    Value::Real(batch["x"].as_primitive::<Float64Type>().value(row)),
                    Value::Condition(batch["on"].as_boolean().value(row)),
                    Value::Text(batch["word"].as_string::<i32>().value(row).to_owned()),
                ]);
            }
        }
        assert_same(&rows, &mixed(), 3000);
    }
}

#[test]
fn an_empty_file_has_its_columns_and_metadata() {
    let metadata = vec![("gale.seed".to_owned(), "7".to_owned())];
    let of = |format| write(&mixed(), &Settings { metadata: metadata.clone(), ..settings(format, 0) });
    let arrow = FileReader::try_new(Cursor::new(of(Format::Arrow)), None).unwrap();
    for schema in [&arrow.schema(), parquet(of(Format::Parquet)).schema()] {
        assert_eq!((schema.fields().len(), schema.metadata().get("gale.seed")), (4, Some(&metadata[0].1)));
    }
}

#[test]
fn integers_and_times_have_their_own_types() {
    let integers = gale::check("$t - 1", &Options::new().kind(Kind::Integer)).unwrap().compile();
    for format in FORMATS {
        let at = |rate| {
            let (start, timebase) = ("1970-01-01T01:00:01+01:00".parse().ok(), Timebase::from_rate(rate).unwrap());
            read(format, attempt(&integers, &Settings { start, timebase, ..settings(format, 2) }, 2).0).remove(0)
        };
        let (slow, fast) = (at("1kHz"), at("48kHz"));
        assert_eq!(slow["value"].as_primitive::<Int64Type>().values(), &[-1, 0]);
        assert_eq!(slow["time"].as_primitive::<TimestampMicrosecondType>().values(), &[1_000_000, 1_001_000]);
        assert_eq!(fast["time"].as_primitive::<TimestampNanosecondType>().values(), &[1_000_000_000, 1_000_020_833]);
    }
}

#[test]
fn the_rows_before_a_misfit_can_be_read() {
    for format in FORMATS {
        let (bytes, _) = failure("254 + $t", &typed(format, 9, Dtype::U8));
        assert_eq!(read(format, bytes)[0]["value"].as_primitive::<UInt8Type>().values(), &[254, 255]);
    }
}

#[test]
fn endless_arrow_is_a_stream() {
    let bytes = first_block("$t", &settings(Format::Arrow, STEP_LIMIT), 3);
    let batch = StreamReader::try_new(&bytes[..], None).unwrap().next().unwrap().unwrap();
    assert_eq!(batch["value"].as_primitive::<Float64Type>().values(), &[0.0, 1.0, 2.0]);
}

#[test]
fn parquet_lets_go_of_each_row_group() {
    let bytes = first_block("true", &settings(Format::Parquet, 1 << 30), (1 << 20) + (1 << 19) + 1);
    assert!(bytes.len() > b"PAR1".len());
}

#[test]
fn parts_joined_text_and_units_have_their_fields() {
    let source = "out z = $t + 2i; out g = 9.8.m/.s^2; out label = text(\"step \", $t)";
    for format in FORMATS {
        let batch = read(format, write(source, &settings(format, 2))).remove(0);
        assert_eq!(batch.num_columns(), 5);
        assert_eq!(batch["z_im"].as_primitive::<Float64Type>().value(1), 2.0);
        assert_eq!(batch["label"].as_string::<i32>().value(1), "step 1");
        let unit = |name| batch.schema().field_with_name(name).unwrap().metadata().get("unit").cloned();
        assert_eq!((unit("g").as_deref(), unit("z_re")), (Some("m/s^2"), None));
    }
}

#[test]
fn parquet_of_several_row_groups_is_the_same_on_any_number_of_threads() {
    let (program, steps) = (crate::compile("out a = normR(0, 1); out b = $t % 9; out c = $t / 2; out d = -c"), 500_000);
    let [one, three] =
        [1, 3].map(|threads| attempt(&program, &Settings { threads, ..settings(Format::Parquet, steps) }, 1 << 15).0);
    assert!(one == three && parquet(one).metadata().num_row_groups() > 1);
    let batches = read(Format::Parquet, three);
    let halves = batches.iter().flat_map(|batch| batch["c"].as_primitive::<Float64Type>().values());
    assert!(halves.copied().eq((0..steps).map(|step| step as f64 / 2.0)));
}
