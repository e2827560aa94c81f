//! Files as instruments, sites and other tools write them.

use gale_read::{DecimalMark, Reading};

use crate::{shown, shown_with};

const V: &str = r#"read("a", "v")"#;

#[track_caller]
fn assert_said(program: &str, file: &str, expected: &str) {
    let (Ok(said) | Err(said)) = shown(program, file);
    assert!(said.contains(expected), "{file}\n{said}");
}

#[test]
fn one_short_or_long_row_is_an_error_that_names_its_line() {
    let cases = [
        ("n,count\n0,20\n1,21\n2\n3,23\n", 4),
        ("n,count\n0,20\n1\n", 3),
        ("n,count\n0,20\n1\n2\n", 3),
        ("n count\n0 20\n1\n2\n3\n", 3),
        ("n;count\n0;20\n1;21\n2\n", 4),
        ("n count\n0 20\n1 21\n2\n", 4),
        ("0,20\n1,21\n2\n3,23\n", 3),
        ("a,b,c\nx,2,3\ny,5\n", 3),
        ("a,b\n1,x\n2\n", 3),
        ("x,1\ny,2,3\nz,4,5\n", 1),
        ("a,b\n1,2\n3,4,5\n", 3),
    ];
    for (file, line) in cases {
        let error = shown(r#"read("a", 0)"#, file).expect_err(file);
        assert!(error.starts_with(&format!("line {line} of a.csv has")), "{file}\n{error}");
    }
}

#[test]
fn where_two_readings_fit_an_option_settles_it() {
    let (file, first) = ("1,5\n7,25\n3,5\n", r#"read("a", 0)"#);
    assert_said(first, file, "1 7 3 a.csv is read as 2 columns between commas, and could be 1 column; say `--decimal");
    assert_said(first, "Temp, °C\n20,5\n21\n22,5\n", "say `--decimal comma` if there is only one");
    assert_said(first, "a b\n1 200\n2 300\n", "is read as 1 column, and could be 2 columns between spaces");
    let mut reading = Reading::default();
    reading.decimal = Some(DecimalMark::Point);
    assert_eq!(shown_with(first, file.as_bytes(), &reading).unwrap(), "1 7 3");
    reading.decimal = Some(DecimalMark::Comma);
    assert_eq!(shown_with(first, file.as_bytes(), &reading).unwrap(), "1.5 7.25 3.5");
    assert_eq!(shown_with(first, "Temp, °C\n20,5\n21\n".as_bytes(), &reading).unwrap(), "20.5 21");
    assert_eq!(shown_with(first, b"n,v\n1,5\n2,7\n", &reading).unwrap(), "1 2");
}

#[test]
fn ordinary_files_are_read_without_a_word() {
    let lab_view = "LabVIEW Measurement\t\nSamples\t2\nX0\t0\nDelta_X\t1\n***End_of_Header***\t\nX_Value\tv\tComment\n";
    let logger = "TOA5,site,CR1000\nTIMESTAMP,RECORD,v\nTS,RN,Volts\n,,Avg\n2024-01-01,0,1\n2024-01-02,1,2\n";
    let cases = [
        ("time,A,v\ns,V,A\n0,5,1\n1,6,2\n", "1 2"),
        ("x-axis,v\nsecond,Volt\n0,1\n1,2\n", "1 2"),
        ("Station,Berlin\nt,v\n0,1\n1,2\n", "1 2"),
        (logger, "2024-01-01T00:00:00 1 2"),
        (&format!("{lab_view}0\t1\n1\t2\n"), "1 2"),
        (&format!("{lab_view}0\t1\tstart\n1\t2\n2\t3\n"), "1 2 3"),
        ("a,v,note\n5,1\n3,2\n", "1 2"),
        ("\"v\" \"w\"\n\"1\" 1.5 7\n\"2\" 2.5 8\n", "1.5 2.5"),
        ("v\tw\nnorth\t1\t7\nsouth\t2\t8\n", "1 2"),
        ("date,time,v\n2024-03-01,09:00:00,7\n2024-03-01,10:00:00,12\n", "2024-03-01T09:00:00 7 12"),
        ("time,date,v\n09:00,2024-03-01,7\n10:00,2024-03-01,12\n", "2024-03-01T09:00:00 7 12"),
        ("date,v\n2024-01-04,3\n2024-01-02,2\n2024-01-01,1\n", "2024-01-01T00:00:00 1 2 NaN 3"),
        ("DATE,v\n2024-01-01,.\n2024-01-02,.\n2024-01-03,2\n", "2024-01-01T00:00:00 NaN NaN 2"),
        ("date,v\n2024-01-01,1\n2024-01-02,2\nTotal,3\n", "2024-01-01T00:00:00 1 2"),
        ("v\n$3.5\n\"-$1,200.25\"\n4\n", "3.5 -1200.25 4"),
        ("a;v\nx;3,5 €\ny;(2 €)\n", "3.5 -2"),
        ("v\n12%\n0\n0.7 %\n", "0.12 0 0.007"),
        ("name,v\nann,hi there\nbob,at 09:00\n", "hi there at 09:00"),
        ("a,50%,v\n1,2,3\n", "3"),
        ("v\n192.168.100.200\n192.168.100.201\n", "192.168.100.200 192.168.100.201"),
        ("v\n\n1\n\n2\n\n3\n\n", "1 2 3"),
        ("_start,_time,v\n2023-01-01,2024-01-01,1\n2023-01-01,2024-01-02,2\n", "2024-01-01T00:00:00 1 2"),
        ("made,day,v\n2023-01-01,2024-01-01,1\n2023-01-01,2024-01-02,2\n", "2024-01-01T00:00:00 1 2"),
        ("Year,Month,v\n2023,11,1\n2023,12,2\n2024,1,3\n", "1 2 3"),
    ];
    for (file, expected) in cases {
        assert_eq!(shown(V, file).as_deref(), Ok(expected), "{file}");
    }
    assert_eq!(
        shown(r#"read("a", 2)"#, "2024-03-01,09:00:00,7\n2024-03-01,10:00:00,12\n").unwrap(),
        "2024-03-01T09:00:00 7 12"
    );
}

#[test]
fn times_in_rarer_spellings_place_their_rows() {
    let cases = [
        (["2024-01-05 03:00 EST", "2024-01-05 01:00 EST", "2024-01-05 00:00 EST"], "2024-01-05T00:00:00"),
        (
            ["2024-01-05 03:00:00 +0000 UTC", "2024-01-05 01:00:00 +0000 UTC", "2024-01-05 00:00:00 +0000 UTC"],
            "2024-01-05",
        ),
        (["2024-01-01T08", "2024-01-01T06", "2024-01-01T05"], "2024-01-01T05:00:00"),
        (["2023Q4", "2023Q2", "2023Q1"], "2023-01-01T00:00:00"),
        (["20240101:0310", "20240101:0110", "20240101:0010"], "2024-01-01T00:10:00"),
    ];
    for ([c, b, a], start) in cases {
        let got = shown(V, format!("when,v\n{c},3\n{b},2\n{a},1\n")).unwrap();
        assert!(got.starts_with(start) && got.ends_with(" 1 2 NaN 3"), "{got}");
    }
}

#[test]
fn what_is_not_read_as_it_may_be_meant_is_pointed_out() {
    let cases = [
        ("m,v\nJan-24,1\nMar-24,2\n", "1 2 in a.csv, `m` has times such as `Jan-24`, but is read as text"),
        ("at,v\n09:00:09,1\n09:00:11,2\n", "1 2 in a.csv, `at` has times such as `09:00:09`"),
        ("q,v\n2023Q1,1\n2023Q1,2\n", "1 2 in a.csv, `q` has times such as `2023Q1`"),
        ("date,time,v\n2024-01-01,09:00,1\n2024-01-02,9h,2\n", "line 3 of a.csv has no usable time of day"),
        ("born,date,v\n2020-01-01,2024-01-01,1\n2020-01-02,2024-01-02,2\n", "placed by `born`, and not by `date`"),
        ("day,v\n45321,1\n45322,2\n", "1 2 in a.csv, `day` seems to count days as a spreadsheet does"),
        ("ts,v\n100,1\n110,2\n150,3\n", "1 2 3 `ts` is uneven in line 4 of a.csv"),
        ("Year,v\n2024,1\n2023,2\n", "1 2 `Year` falls from row to row in a.csv"),
        ("v\n1\n\n3\n4\n", "1 3 4 line 3 of a.csv is blank"),
        ("v\n12%\n0.5\n", "in line 3 of a.csv, `0.5` in column `v` has another unit"),
        ("date,v\n2024-01-01,1\nTotal,1\n2024-01-02,2\n", "in line 3 of a.csv, `Total` in column `date`"),
        ("date,v\n2024-01-01,1\nsoon,2\n2024-01-03,3\n", "say `--time none` to make each row one step"),
        ("d,v\n2024-01-04,1\n2024-01-02,2\n2024-01-03,3\n2024-01-01,4\n", "2024-01-01T00:00:00 4 2 3 1"),
    ];
    cases.into_iter().for_each(|(file, expected)| assert_said(V, file, expected));
}

#[test]
fn a_row_may_have_only_so_many_cells() {
    let file = |width: usize| ("1,".repeat(width - 1) + "1\n").repeat(2);
    assert_eq!(gale_read::read("a", file(131_072).as_bytes(), &Reading::default()).unwrap().names().count(), 131_072);
    for width in [131_073, 140_000] {
        assert!(shown(V, file(width)).unwrap_err().starts_with("line 1 of a.csv has over 131072 cells"));
    }
}

/// A file of one channel at 8 kHz.
fn wav(is_big_endian: bool, [code, size, bits]: [u16; 3], stated: u32, sound: &[u8]) -> Vec<u8> {
    let long = |own: u32| if is_big_endian { own.to_be_bytes() } else { own.to_le_bytes() };
    let short = |own: u16| if is_big_endian { own.to_be_bytes() } else { own.to_le_bytes() };
    let format = [&short(code)[..], &short(1), &long(8000), &long(8000 * u32::from(size)), &short(size), &short(bits)];
    let magic = if is_big_endian { b"RIFX" } else { b"RIFF" };
    [&magic[..], &long(stated + 36), b"WAVEfmt ", &long(16), &format.concat(), b"data", &long(stated), sound].concat()
}

#[test]
fn sound_in_rarer_encodings() {
    let cases = [
        (wav(false, [1, 2, 12], 4, &[0, 0x40, 0, 0x80]), "0.5 -1"),
        (wav(false, [1, 3, 20], 6, &[0, 0, 0x40, 0, 0, 0xc0]), "0.5 -0.5"),
        (wav(true, [1, 2, 16], 4, &[0x40, 0, 0x80, 0]), "0.5 -1"),
        (wav(true, [3, 4, 32], 4, &0.25f32.to_be_bytes()), "0.25"),
        (wav(false, [7, 1, 8], 2, &[0xff, 0x00]), &format!("0 {}", -32124.0 / 32768.0)),
        (wav(false, [6, 1, 8], 2, &[0xaa, 0x2a]), "0.984375 -0.984375"),
        (wav(false, [1, 2, 16], 0x8000_0000, &[0, 0x40]), "0.5"),
    ];
    for (file, expected) in &cases {
        assert_eq!(shown(r#"read("a")"#, file).as_deref(), Ok(*expected));
    }
    let big = &cases[2].0;
    assert!((12..big.len()).all(|length| shown(r#"read("a")"#, &big[..length]).is_err()));
}

#[test]
fn numpy_times_in_any_unit() {
    let npy = |unit: &str, counts: [i64; 3]| {
        let header = format!("{{'descr': [('a', '<{unit}'), ('v', '<i8')], 'fortran_order': False, 'shape': (3,), }}");
        let rows = counts.into_iter().zip(1i64..).flat_map(|(count, value)| [count, value]).flat_map(i64::to_le_bytes);
        [b"\x93NUMPY\x01\x00", &[header.len() as u8, 0][..], header.as_bytes(), &rows.collect::<Vec<u8>>()].concat()
    };
    assert_eq!(shown(V, npy("M8[M]", [648, 649, 651])).unwrap(), "2024-01-01T00:00:00 1 2 NaN 3");
    assert_eq!(shown(V, npy("M8[Y]", [-1, 0, 2])).unwrap(), "1969-01-01T00:00:00 1 2 NaN 3");
    assert_eq!(shown(V, npy("M8[15m]", [1, 2, 4])).unwrap(), "1970-01-01T00:15:00 1 2 NaN 3");
    assert_eq!(shown(r#"read("a", "a")"#, npy("m8[ms]", [1500, i64::MIN, -1])).unwrap(), "1.5 NaN -0.001");
}
