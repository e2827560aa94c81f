//! Every way of saving a table gives the clean one's values, or says why it cannot.

use gale_read::{DateOrder, DecimalMark, Reading};

use crate::{shown, shown_with};

const NAMED: &str = r#"out a = read("a", "sales"); out b = read("a", "shop")"#;
const ONLY: &str = r#"read("a")"#;
const EXPECTED: &str = "2024-01-31T00:00:00 1234.5|Zürich -0.125|Bern NaN|Genève NaN| 7|Basel";

/// The same table, with each of these spellings.
fn table(delimiter: &str, dates: [&str; 4], numbers: [&str; 4]) -> String {
    let rows =
        (0..4).map(|row| [dates[row], ["Zürich", "Bern", "Genève", "Basel"][row], numbers[row]].join(delimiter) + "\n");
    ["date", "shop", "sales"].join(delimiter) + "\n" + &rows.collect::<String>()
}

const ISO: [&str; 4] = ["2024-01-31", "2024-02-01", "2024-02-02", "2024-02-04"];
const POINTS: [&str; 4] = ["1234.5", "-0.125", "NA", "7"];

#[test]
fn delimiters_dates_and_numbers_in_any_combination() {
    let dates = [
        ISO,
        ["31.01.2024", "01.02.2024", "2.2.2024", "04.02.2024"],
        ["1/31/2024", "2/1/2024", "2/2/2024", "2/4/2024"],
        ["31/01/2024", "01/02/2024", "02/02/2024", "04/02/2024"],
        ["2024/01/31", "2024/2/1", "2024/02/02", "2024/02/04"],
        ["31-Jan-2024", "1-Feb-2024", "02-FEB-2024", "4-February-2024"],
        ["2024-01-31 00:00", "2024-02-01 00:00:00", "2024-02-02 0:00", "2024-02-04 12:00 AM"],
    ];
    let numbers = [
        POINTS,
        ["\"1234,5\"", "\"-0,125\"", "null", "7"],
        ["\"1,234.5\"", "−0.125", "\"\"", "+7.0"],
        ["\"1.234,50\"", "\"(0,125)\"", "#N/A", "\"7,000\""],
        ["\"1 234,5\"", "\"0,125-\"", "NaN", "7"],
        ["1'234.5", "-1.25E-1", "n/a", "7e0"],
    ];
    for delimiter in [",", ";", "\t", " ", "|", ", ", " ; ", "   "] {
        for (dates, numbers) in dates.iter().flat_map(|dates| numbers.iter().map(move |numbers| (dates, numbers))) {
            let file = table(delimiter, *dates, *numbers);
            assert_eq!(shown(NAMED, &file).as_deref(), Ok(EXPECTED), "{file}");
        }
    }
}

#[test]
fn encodings_titles_and_padding_change_nothing() {
    for clean in [table(",", ISO, POINTS), table(";", ISO, ["1234,5", "-0,125", "", "7"])] {
        let delimiter = if clean.contains(';') { ";" } else { "," };
        let texts = [
            format!("\u{feff}{clean}"),
            clean.replace('\n', "\r\n"),
            clean.replace('\n', "\r"),
            clean.trim_end().to_owned(),
            clean.replace('\n', "\n\n  \n"),
            clean.replace('\n', &format!("\n{delimiter}{delimiter}\n")),
            clean.replace('\n', &format!("{delimiter}\n")),
            clean.replace("sales", " \"SALES\" ").replace("Bern", "\"Bern\"  "),
            format!("Sales of 2024, by shop\n\n{clean}"),
            format!("Sales{delimiter}{delimiter}\nRows{delimiter}4\n{clean}# the end\n"),
            format!("sep={delimiter}\n{clean}"),
            clean.replacen('\n', &format!("\n{delimiter}{delimiter}[CHF]\n"), 1),
            format!("# {clean}"),
        ];
        let wide = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect::<Vec<u8>>();
        let encoded = [
            clean.chars().map(|letter| letter as u8).collect(),
            wide(&clean, u16::to_le_bytes),
            wide(&texts[0], u16::to_le_bytes),
            wide(&texts[0], u16::to_be_bytes),
        ];
        for file in texts.into_iter().map(String::into_bytes).chain(encoded) {
            assert_eq!(shown(NAMED, &file).as_deref(), Ok(EXPECTED), "{}", String::from_utf8_lossy(&file));
        }
    }
}

#[test]
fn small_files_of_every_shape() {
    let cases = [
        ("1\n2.5\n", "1 2.5"),
        ("NaN\n2.5\n", "NaN 2.5"),
        ("value\n1,5\n2,25\n", "1.5 2.25"),
        ("My data\nValue\n\"\"\n1\n", "NaN 1"),
        ("value\n1.234\n5.678\n", "1.234 5.678"),
        ("value\n1,234\n5,6\n", "1.234 5.6"),
        ("value\n1,234\n1,234,567\n", "1234 1234567"),
        ("a,b\nx,1\ny,\n", "1 NaN"),
        ("#,v\n#DIV/0!,1\n#REF!,2\nx,3\n", "1 2 3"),
        ("on\nTRUE\nfalse\n", "true false"),
        ("word\nNA\nNone\nyes\n", "NA None yes"),
        ("2024-01,1\n2024-03,3\n2024-04,4\n", "2024-01-01T00:00:00 1 NaN 3 4"),
        (
            "01/02/2024,1\n01/03/2024,2\n01/13/2024,3\n01/04/2024,4\n",
            "2024-01-02T00:00:00 1 2 4 NaN NaN NaN NaN NaN NaN NaN NaN 3",
        ),
        ("Date;Time;v\n31.01.2024;23:30;1\n01.02.2024;00:00;2\n", "2024-01-31T23:30:00 1 2"),
        ("2024-01-01T00:00+01:00[Europe/Rome],1\n2023-12-31T23:01Z,2\n", "2024-01-01T00:00:00[Europe/Rome] 1 2"),
        ("when,2020\n2024-01-01,1\n2024-01-08,2\n", "2024-01-01T00:00:00 1 2"),
    ];
    for (file, expected) in cases {
        let got = shown(ONLY, file)
            .unwrap_or_else(|error| if error.contains(expected) { expected.to_owned() } else { error });
        assert_eq!(got, expected, "{file}");
    }
    assert_eq!(shown(r#"read("a", "0")"#, ",0\n0,1.5\n1,2.5\n").unwrap(), "1.5 2.5");
    assert_eq!(shown(r#"read("a", 1)"#, "1,5 2,5\n3 4,25\n").unwrap(), "2.5 4.25");
    assert_eq!(shown(r#"read("a", "b")"#, "a;b\n1,5;1,234\n").unwrap(), "1.234");
}

#[test]
fn what_comes_long_after_the_start_still_counts() {
    let long = |first: &str, last: &str| format!("n,v\n{}0,{last}\n", format!("0,{first}\n").repeat(50_000));
    let ends = r#"option to = 1; out a = read("a", "v")[0]; out b = read("a", "v")[50000]"#;
    assert_eq!(shown(ends, long("", "5")).unwrap(), "NaN|5");
    assert_eq!(shown(ends, long("1.234", "\"0,5\"")).unwrap(), "1234|0.5");
    assert!(
        shown(ends, long("1", "x"))
            .unwrap_err()
            .starts_with("in line 50002 of a.csv, `x` in column `v` is not a number")
    );
}

#[test]
fn the_caller_can_settle_what_is_ambiguous() {
    let (file, mut reading) = (b"d;v\n01/02/24;1,234\n", Reading::default());
    (reading.dates, reading.decimal) = (Some(DateOrder::DayFirst), Some(DecimalMark::Comma));
    assert_eq!(shown_with(ONLY, file, &reading).unwrap(), "2024-02-01T00:00:00 1.234");
    (reading.dates, reading.decimal) = (Some(DateOrder::MonthFirst), Some(DecimalMark::Point));
    assert_eq!(shown_with(ONLY, file, &reading).unwrap(), "2024-01-02T00:00:00 1234");
}

#[test]
fn nothing_is_misread_in_silence() {
    let files: [&[u8]; 26] = [
        b"",
        b"a,v\n",
        b"a;v\nx;1,234\ny;2\n",
        b"a;v\nx;1.234\ny;2\n",
        b"a;v\nx;1,5\ny;2.5\n",
        b"a,v\r\n\r\n\"x\ny\",1\r\nz,12 kg\r\n",
        b"a,v\nx,oops\ny,1\nz,2\n",
        b"a,v\n1,#DIV/0!\n2,1\n",
        b"a,v\n1,-\n2,1\n",
        b"a,v\n-,-\n2,1\n",
        b"a,v\n5,1\n,\n2,3\n",
        b"a,v\nx,1\ny\nz,3\n",
        b"a,v\nx,1\ny,2,5\nz,3\n",
        b"a,v\n1,2,5\n2,3,5\n",
        b"a,v\nx,1\nTotal,1\n",
        b"0,1\n0.5,0.25\n",
        b"a,v\n1,\"open\n2,b\n",
        b"a,v\n1,9007199254740993\n",
        b"a,v\n1,\xb5\xc8\xbd\xc5\n",
        b"time,v\n0,1\n1,2\n5,3\n",
        b"d,v\n01/02/2024,1\n02/02/2024,2\n",
        b"d,v\n13/02/2024,1\n02/14/2024,2\n",
        b"d,v\n1/31/24,1\n",
        b"d,v\n2023-02-28,1\n2023-02-29,2\n",
        b"d,v\n2024-01-01T00:00Z,1\n2024-01-01T01:00,2\n",
        b"d,v\n2024-01-01,1\n,2\n",
    ];
    let told = files.map(|file| format!("{}\n    {:?}\n", file.escape_ascii(), shown(r#"read("a", 1)"#, file)));
    insta::assert_snapshot!(told.concat());
}
