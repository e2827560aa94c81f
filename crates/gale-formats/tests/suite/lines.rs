//! The formats that are lines of text.

use gale::Value;
use gale_formats::{Dtype, Endian, Format, Settings};

use crate::{REALS, assert_same, attempt, compile, mixed, print, settings, typed, write};

fn records(bytes: &[u8]) -> Vec<csv::StringRecord> {
    csv::Reader::from_reader(bytes).records().map(Result::unwrap).collect()
}

fn literal(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', r"\\").replace('"', "\\\"").replace('\n', r"\n"))
}

#[test]
fn text_reads_back() {
    let text = print(REALS, &settings(Format::Text, 3000));
    assert_same(&text.lines().map(|line| vec![Value::Real(line.parse().unwrap())]).collect::<Vec<_>>(), REALS, 3000);
}

#[test]
fn csv_reads_back() {
    let bytes = write(&mixed(), &settings(Format::Csv, 3000));
    assert!(bytes.starts_with(b"t,x,on,word\n"));
    let row = |(step, record): (usize, &csv::StringRecord)| {
        assert_eq!(record[0], step.to_string());
        let (x, on) = (record[1].parse().unwrap(), record[2].parse().unwrap());
        vec![Value::Real(x), Value::Condition(on), Value::Text(record[3].to_owned())]
    };
    assert_same(&records(&bytes).iter().enumerate().map(row).collect::<Vec<_>>(), &mixed(), 3000);
}

#[test]
fn json_lines_read_back() {
    let row = |(step, line): (usize, &str)| {
        let object: serde_json::Value = serde_json::from_str(line).unwrap();
        assert_eq!(object["t"], step);
        let x = object["x"].as_f64().unwrap_or_else(|| object["x"].as_str().unwrap().parse().unwrap());
        let (on, word) = (object["on"].as_bool().unwrap(), object["word"].as_str().unwrap());
        vec![Value::Real(x), Value::Condition(on), Value::Text(word.to_owned())]
    };
    let text = print(&mixed(), &settings(Format::Jsonl, 3000));
    assert_same(&text.lines().enumerate().map(row).collect::<Vec<_>>(), &mixed(), 3000);
}

#[test]
fn hex_spells_out_raw() {
    let (source, little) = ("out a = 258 + $t\nout b = -1", typed(Format::Hex, 2, Dtype::I16));
    assert_eq!(print(source, &little), "0201 ffff\n0301 ffff\n");
    assert_eq!(print(source, &Settings { endian: Endian::Big, ..little }), "0102 ffff\n0103 ffff\n");
    let text = print(REALS, &settings(Format::Hex, 300));
    let bytes = text.lines().flat_map(|line| u64::from_str_radix(line, 16).unwrap().to_be_bytes());
    assert_eq!(bytes.collect::<Vec<u8>>(), write(REALS, &settings(Format::Raw, 300)));
}

#[test]
fn events_are_the_rows_of_csv_that_differ_from_the_one_before() {
    let source = "out x = if $t%900<300: NaN else: floor($t/2048) + sin($t/300)\n\
                  out word = if $t%1000<7: \"a\" else: \"b\"";
    for (decimals, dtype) in [(Some(1), None), (Some(0), Some(Dtype::F32)), (None, None)] {
        let of = |format| records(&write(source, &Settings { decimals, dtype, ..settings(format, 5000) }));
        let mut changes = of(Format::Csv);
        changes.dedup_by(|next, last| next.iter().skip(1).eq(last.iter().skip(1)));
        assert_eq!(of(Format::Events), changes);
    }
    assert_eq!(print("$t/4", &typed(Format::Events, 7, Dtype::U8)), "t,value\n0,0\n2,1\n6,2\n");
    assert_eq!(print("0 * sin($t)", &Settings { window: 5..20, ..settings(Format::Events, 0) }), "t,value\n5,-0.0\n");
}

#[test]
fn a_short_table_is_as_narrow_as_its_cells() {
    let source = "out word = if $t=1: \"日本語\" else: \"a\"\nout x = 10^(2 $t)\nout on = $t=1";
    let lines =
        ["t  word        x  on", "0  a           1  false", "1  日本語    100  true", "2  a       10000  false"];
    assert_eq!(print(source, &settings(Format::Table, 3)).lines().collect::<Vec<_>>(), lines);
}

#[test]
fn a_long_table_stays_aligned() {
    let source = format!("if $t<5000: 0 else: ({REALS})");
    for dtype in [Dtype::F64, Dtype::F32] {
        let text = print(&source, &typed(Format::Table, 11_000, dtype));
        assert!(text.lines().all(|line| line.len() == text.find('\n').unwrap()));
    }
}

#[test]
fn threads_change_nothing() {
    let program = compile("out x = floor($t/3) + 0.5\nout on = $t%7=0");
    for format in [Format::Text, Format::Table, Format::Hex, Format::Csv, Format::Jsonl, Format::Events] {
        // The last value that fits is at step 98300, after the threads have started.
        let on = |threads| attempt(&program, &Settings { threads, ..typed(format, 120_000, Dtype::I16) }, 50_000);
        let (one, several) = (on(1), on(3));
        assert!(one.0 == several.0, "{format:?}");
        assert!(several.1.unwrap_err().to_string().contains("at step 98301,"));
    }
}

#[test]
fn text_cannot_break_a_line_or_command_a_terminal() {
    let awkward = "a\tb\nc\\n\"\u{1b}[2J\u{7f}\u{9b}\u{202e}\u{2066}é";
    let source = literal(awkward);
    assert_eq!(print(&source, &settings(Format::Text, 1)), "a\\tb\\nc\\n\"\\u001b[2J\\u007f\\u009b\\u202e\\u2066é\n");
    for format in [Format::Table, Format::Csv, Format::Events, Format::Jsonl] {
        let text = print(&source, &Settings { is_terminal: true, ..settings(format, 1) });
        assert_eq!(text.lines().count(), if format == Format::Jsonl { 1 } else { 2 });
        assert!(text.chars().all(|shown| matches!(shown, ' '..='~' | '\n' | 'é')), "{text:?}");
    }
    let program = gale::compile(literal(&awkward.replace('\n', ""))).unwrap();
    let output = gale_formats::Output::new(gale_formats::OutputFormat::Influx, 0..1).for_terminal(true);
    let (mut encoder, mut line) =
        (output.start("2024-01-01".parse::<gale::Start>().unwrap()).encoder(program.channels()).unwrap(), Vec::new());
    encoder.write(&program.runner().stream(0..1).unwrap().next_block().unwrap().unwrap(), &mut line).unwrap();
    let line = String::from_utf8(line).unwrap();
    assert!(line.contains("[2J") && line.chars().all(|shown| matches!(shown, ' '..='~' | '\n' | 'é')), "{line:?}");
    let object: serde_json::Value = serde_json::from_slice(&write(&source, &settings(Format::Jsonl, 1))).unwrap();
    assert_eq!(object["value"], awkward);
    assert_eq!(&records(&write(&source, &settings(Format::Csv, 1)))[0][1], awkward);
}

#[test]
fn text_never_becomes_a_formula() {
    for format in [Format::Csv, Format::Events] {
        let cell = |source: &str| records(&write(source, &settings(format, 1)))[0][1].to_owned();
        for text in ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", " \n=1", "＝1"] {
            assert_eq!(cell(&literal(text)), format!("'{text}"));
        }
        assert_eq!([cell("-1"), cell("\"a=1\"")], ["-1", "a=1"]);
    }
}

#[test]
fn an_empty_window_has_only_a_header() {
    let headers = [(Format::Csv, "t,value\n"), (Format::Events, "t,value\n"), (Format::Table, "t  value\n")];
    for (format, header) in headers.into_iter().chain([Format::Text, Format::Jsonl, Format::Hex].map(|bare| (bare, "")))
    {
        assert_eq!(print("1", &settings(format, 0)), header);
    }
}
