//! Files in and files out: `read`, `--input`, nulls, types of channel, the line protocol and compression.

use std::process::Command;

use tempfile::TempDir;

use crate::{GALE, Ran, output, run};

/// A folder with some files, in which the command runs.
pub(crate) struct Folder(TempDir);

impl Folder {
    pub(crate) fn with(files: &[(&str, &str)]) -> Folder {
        let folder = tempfile::tempdir().unwrap();
        files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
        Folder(folder)
    }

    pub(crate) fn gale(&self, program: &str, options: &str) -> Ran {
        let [native, vm, walker] = ["--jit=on", "--jit=off", "--engine=walker"].map(|way| {
            run(
                Command::new(GALE).current_dir(&self.0).args([program, way]).args(options.split_whitespace()),
                b"7\n8\n",
            )
        });
        assert!([&native, &vm].iter().all(|own| (&own.bytes, &own.said) == (&walker.bytes, &walker.said)), "{program}");
        vm
    }

    /// The last column.
    pub(crate) fn values(&self, program: &str, options: &str) -> String {
        let ran = self.gale(program, options);
        assert!(ran.status == 0 && ran.said.is_empty(), "{program}: {}", ran.said);
        ran.out.lines().filter_map(|line| line.rsplit('\t').next()).collect::<Vec<_>>().join(" ")
    }
}

const PLAIN: (&str, &str) =
    ("plain.csv", "x,Wind speed (m/s),max,kind,ok\n1,10,5,a,true\n2,20,6,,false\n4,30,7,b,true\n");
const GAPS: (&str, &str) = ("gaps.csv", "time,v\n2024-01-01 00:00,1\n2024-01-01 00:10,2\n2024-01-01 00:40,8\n");
const UNEVEN: (&str, &str) = (
    "uneven.csv",
    "time,v\n2024-01-01 00:00,0\n2024-01-01 00:25,9\n2024-01-01 00:25,5\n2024-01-01 00:10,NA\n2024-01-01 00:40,8\n",
);

#[test]
fn an_input_is_a_series_that_can_be_looked_up_ahead() {
    let folder = Folder::with(&[PLAIN]);
    let cases = [
        ("x", "1 2 4"),
        ("x[$t + 1]", "2 4 NaN"),
        ("fill(x[$t - 1], 9) + prev(x)", "9 2 4"),
        ("let next(v) = v[$t + 1]; let y = x; next(y)", "2 4 NaN"),
        ("read(\"plain.csv\", 1)[2 - $t]", "30 20 10"),
        ("wind_speed_m_s + read(\"plain.csv\", \"WIND SPEED (m/s)\")", "20 40 60"),
        ("out x = x + x[$t + 1] + $[$t - 1]", "3 9 NaN"),
        ("let x = 2x; x", "2 4 8"),
        ("max(max, 6)", "6 6 7"),
        ("if kind = \"b\" or not ok: fill(kind, \"?\") else: \"-\"", "- ? b"),
        ("cumsum(x) + ema(x, 1)", "2 5 11"),
        ("sum(transform([\"x\", \"max\"], name -> read(\"plain.csv\", name)))", "6 8 11"),
        ("sequence { 1: 0; 4: read(\"plain.csv\", 0) }", "0 1 2 4 NaN"),
        ("x + sequence { 1: 0; 1: 10 }", "1 12 4"),
        ("sequence { repeat(k: 0, 1) { x[k]: k + 5 } }", "5 6 6"),
        ("read(\"-\") + x + read(\"-\")", "15 18"),
        ("let $file = \"none.csv\"; if false: read($file) else: 1", "1 1 1"),
    ];
    for (program, expected) in cases {
        assert_eq!(folder.values(program, "--input plain.csv"), expected, "{program}");
    }
    assert_eq!(folder.values("x + $k", "--input plain.csv --each k=0..40 --across max"), "40 41 43");
}

#[test]
fn rows_go_to_the_steps_of_their_times() {
    let months = ("months.csv", "2024-04-30,1\n2024-05-31,2\n2024-07-31,4\n");
    let autumn = ("autumn.csv", "2024-10-27 01:00,1\n2024-10-27 02:00,2\n2024-10-27 02:00,3\n2024-10-27 03:00,4\n");
    let spring = ("spring.csv", "2024-03-30,1\n2024-03-31,2\n2024-04-01,3\n");
    let folder = Folder::with(&[GAPS, UNEVEN, months, autumn, spring]);
    let cases = [
        ("read(\"gaps.csv\")", "", "1 2 NaN NaN 8"),
        ("read(\"gaps.csv\") + 20min", "", "3 4 NaN NaN 10"),
        ("read(\"gaps.csv\", 1, \"hold\")", "", "1 2 2 2 8"),
        ("read(\"gaps.csv\", 1, \"linear\")", "--step 15min", "1 3 6"),
        ("read(\"gaps.csv\")", "--start 2023-12-31T23:50 --to 2024-01-01T00:20", "NaN 1 2"),
        ("read(\"gaps.csv\")[$t - 1]", "--start 2024-01-01T00:10", "1 2 NaN NaN"),
        ("read(\"gaps.csv\", \"time\")", "--step 5min --to 3", "0 NaN 2"),
        ("read(\"uneven.csv\", 1, \"hold\")", "--step 10min", "0 0 0 5 8"),
        ("read(\"uneven.csv\", 1, \"linear\")", "--step 10min", "0 2 4 6 8"),
        ("read(\"months.csv\") + day($t)", "", "31 33 NaN 35"),
        ("read(\"autumn.csv\")", "--tz Europe/Berlin", "1 2 3 4"),
        ("read(\"spring.csv\")", "--tz Europe/Berlin", "1 2 3"),
    ];
    for (program, options, expected) in cases {
        assert_eq!(folder.values(program, options), expected, "{program} {options}");
    }
}

#[test]
fn what_gale_writes_reads_back_exactly() {
    let folder = Folder::with(&[]);
    let noise = "out x = if $t = 7: missing else: normR(0, 1) * 10^($t % 600 - 300)";
    let expected = folder.values(noise, "--to 3000");
    for name in
        ["a.csv", "a.tsv", "a.txt.gz", "a.csv.zst", "a.npy", "a.npy.gz", "a.arrow", "a.parquet", "a.table", "a.jsonl"]
    {
        let has_times = !name.contains("npy");
        folder.values(
            noise,
            &format!("--to 3000 --rate 44.1kHz -o {name} {}", if has_times { "--start 2024-01-01" } else { "" }),
        );
        let column = if !has_times || name.contains(".t") && name != "a.table" { "" } else { ", \"x\"" };
        assert!(folder.values(&format!("read(\"{name}\"{column})"), "") == expected, "{name}");
    }
    for dtype in ["u8", "i16", "i24", "i32", "f32", "f64"] {
        folder.values(
            "out [a, b, c] = [0, 1, ($t - 128) / 128]",
            &format!("--to 256 --rate 8kHz -o a.wav --dtype {dtype}"),
        );
        assert_eq!(folder.values("read(\"a.wav\", 2) * 128 - $t + 1s", ""), vec!["7872"; 256].join(" "), "{dtype}");
    }
    let words = r#"["=1+1", " padded ", "null", "a,\"b\"\n", "'"][$t]"#;
    for name in ["words.csv", "words.jsonl"] {
        folder.values(words, &format!("--to 5 -o {name}"));
        assert_eq!(folder.values(&format!("read(\"{name}\", \"value\")"), ""), folder.values(words, "--to 5"));
    }
}

#[test]
fn a_run_may_write_over_its_input() {
    let folder = Folder::with(&[GAPS]);
    let once = |program: &str| {
        run(Command::new(GALE).current_dir(&folder.0).args([program, "--input", "gaps.csv", "-o", "gaps.csv"]), b"")
    };
    assert_eq!((once("out v = 2v").status, once("assert $t < 2; out v = 0").status), (0, 1));
    assert_eq!(folder.values("v", "--input gaps.csv"), "2 4 NaN NaN 16");
}

#[test]
fn nulls_types_and_dropped_rows_in_each_format() {
    let program = r#"each $k = ["a b", "c"]; keep $t != 2 or $k = "c"
        out x = if $t = 1: missing else: 0.5; out nan = 0/0; out n: i16 = if $t = 1: missing else: 300
        out word = if $t = 1: missing else: "say \"hi\"""#;
    let shown = ["text", "table", "csv", "events", "jsonl", "influx"]
        .map(|format| output(&[program, "--to", "4", "--start", "2024-01-01", "--step", "1d", "-f", format]));
    insta::assert_snapshot!(shown.join("\n"));
    assert_eq!(
        output(&["out a: u8 = 1; out b: i16 = -2; out c = 1", "--to", "1", "-f", "hex", "--dtype", "f32"]),
        "01 feff 0000803f\n"
    );
    assert!(crate::gale(&["out a: u8 = 1", "-f", "npy"]).out.contains("|u1"));
}

#[test]
fn mistakes() {
    let dirty = ("dirty.csv", "Prices\n\nday,price,size\n01/02/2024,\"1,234\",5 kg\n02/02/2024,2,6 kg\n");
    let folder = Folder::with(&[
        PLAIN,
        GAPS,
        UNEVEN,
        dirty,
        ("twice.csv", "a,A\n1,2\n"),
        ("far.csv", "1000-01-01,1\n9000-01-01,2\n"),
    ]);
    let cases = [
        ("read(\"none.csv\")", ""),
        ("read(\"plain.csv\")", ""),
        ("read(\"plain.csv\", \"knid\")", ""),
        ("read(\"plain.csv\", \"zzz\")", ""),
        ("read(\"plain.csv\", 5)", ""),
        ("read(\"plain.csv\", $t)", ""),
        ("read(\"gaps.csv\", \"hold\")", ""),
        ("read(\"gaps.csv\", 1, \"cubic\")", ""),
        ("read(\"plain.csv\", \"kind\", \"linear\")", ""),
        ("wind_sped_m_s + zzz", "--input plain.csv"),
        ("x", "--input plain.csv --input plain.csv"),
        ("[1, 2][x]", "--input plain.csv"),
        ("read(\"twice.csv\", \"a \")", ""),
        ("v", "--input uneven.csv --step 5min"),
        ("v", "--input gaps.csv --step 20min"),
        ("price", "--input dirty.csv"),
        ("price", "--input dirty.csv --dates dmy"),
        ("2size", "--input dirty.csv --dates dmy"),
        ("read(\"far.csv\")", "--step 1s --max-memory 1GB"),
        ("x", "--input plain.csv --max-memory 100"),
        ("hour($t)", ""),
        ("date(2024-12-25)", "--start 2024-01-01"),
        ("date(\"25.12.2024\")", "--start 2024-01-01"),
        ("easter(2024.5)", "--start 2024-01-01"),
        ("timestamp($t) + 1", "--start 2024-01-01"),
        ("if $t > 0: timestamp($t) else: 0", "--start 2024-01-01"),
        ("timestamp($t)", "--start 2024-01-01 -f raw"),
        ("$t % 1d", "--step 1mo"),
        ("1", "--step 1mo --to 30d"),
        ("1", "--to 1y"),
        ("1", "--to 2024-01-01"),
        ("1", "--start 2024-02-01 --from 2024-01-01"),
        ("1", "--start 2024-01-01 --range 2024-01-01-2024-02-01"),
        ("option tz = Europe/Berln; 1", ""),
        ("keep $t; 1", ""),
        ("{ keep true; 1 }", ""),
        ("keep $t > 0; 1", "--paths 2 --across mean"),
        ("keep $t > 0; 1", "--to 0 -f raw"),
        ("out n: int = 1", ""),
        ("out n: u8 = \"a\"", ""),
        ("let n: u8 = 1; n", "--to 0"),
        ("out a: u8 = 1; out b = 2", "-f npy"),
        ("1", "-f influx"),
        ("1", "-f influx --start now --measurement #a"),
        ("out time = 1", "-f influx --start now"),
        ("each $k = [\"a\\\\\"]; 1", "-f influx --start now"),
    ];
    let told =
        cases.map(|(program, options)| format!("> {program}  {options}\n{}", folder.gale(program, options).said));
    insta::assert_snapshot!(told.join("\n"));
}

#[test]
fn the_step_of_a_file_is_found_where_the_calendar_is_uneven() {
    let folder = Folder::with(&[("months.csv", "2025-02-28,1\n2025-03-30,2\n2025-04-30,3\n")]);
    assert_eq!(folder.values("read(\"months.csv\")", ""), "1 2 3");
    // The clocks there skip midnight on the 8th.
    folder.gale("out v = $t", "--start 2024-09-06 --step 1d --tz America/Santiago --to 4 -o days.csv");
    assert_eq!(folder.values("v", "--input days.csv --tz America/Santiago"), "0 1 2 3");
    assert_eq!(folder.values("1", "--start 2024-01-30 --step 1d --range 0-1mo -f hex --dtype u8").len(), 30 * 3 - 1);
}

#[test]
fn rows_that_come_newest_first_or_once_a_month() {
    let autumn = ("autumn.csv", "2024-10-27 03:00,4\n2024-10-27 02:00,3\n2024-10-27 02:00,2\n2024-10-27 01:00,1\n");
    let ends = ("ends.csv", "2024-01-31,1\n2024-02-29,2\n2024-03-29,3\n2024-04-30,4\n2024-06-28,6\n");
    let middles = ("middles.csv", "2024-01-16 12:00,1\n2024-02-15 00:00,2\n2024-03-16 12:00,3\n2024-04-16 00:00,4\n");
    let folder = Folder::with(&[autumn, ends, middles]);
    assert_eq!(folder.values("read(\"autumn.csv\")", "--tz Europe/Berlin"), "1 2 3 4");
    assert_eq!(folder.values("read(\"autumn.csv\", 1, \"hold\")", "--tz Europe/Berlin"), "1 2 3 4");
    assert_eq!(folder.values("read(\"ends.csv\")", "--step 1mo"), "1 2 3 4 NaN 6");
    assert_eq!(folder.values("read(\"middles.csv\")", "--step 1mo"), "1 2 3 4");
    assert!(folder.gale("read(\"ends.csv\")", "").said.contains("say `--step 1mo`"));
}

#[test]
fn what_a_program_makes_of_a_file_is_warned_of_once() {
    let folder = Folder::with(&[
        GAPS,
        ("scope.csv", "Time (s),v,w\n0,1,1\n0.5,2,1\n1,3,1\n"),
        ("steps.csv", "t,v\n0,1\n1,2\n2,3\n"),
        ("clock.csv", "at,v,w\n09:00,1,1\n09:02,2,1\n"),
        ("late.csv", "time,v\n2024-01-01 00:00,1\n2024-01-01 00:10,2\n2024-01-01 00:20,3\n2024-01-01 00:27,4\n"),
        ("sparse.csv", "time,v\n2024-01-01 00:00,1\n2024-01-01 00:01,2\n2024-01-01 09:00,3\n"),
    ]);
    let warned = [
        ("ema(v, 0.5)", "--input gaps.csv", "has a gap at step 2"),
        ("cumsum(2v) + cumsum(v)", "--input gaps.csv", "has a gap at step 2"),
        ("lowpass(v, 1 / 1h)", "--input gaps.csv", "has a gap at step 2"),
        ("filter([1], [1, -0.5], v)", "--input gaps.csv", "has a gap at step 2"),
        ("moving_mean(v + w, 1s)", "--input scope.csv", "`--step 0.5s`"),
        ("moving_mean(v, 1.s)", "--input scope.csv", "`--step 0.5s`"),
        ("v + w", "--input clock.csv", "is read as text"),
        ("read(\"late.csv\", 1, \"hold\")", "", "its last row comes after the last step"),
        ("read(\"sparse.csv\", 1, \"linear\")", "", "its 3 rows become 541 steps"),
    ];
    for (program, options, expected) in warned {
        let said = folder.gale(program, options).said;
        assert!(said.contains(expected) && said.matches("Warning").count() == 1, "{program}: {said}");
    }
    let sound = [
        ("cumsum(fill(v, 0))", "--input gaps.csv", "1 3 3 3 11"),
        ("cumsum(read(\"gaps.csv\", 1, \"hold\"))", "", "1 3 5 7 15"),
        ("diff(v) + cumsum(1)", "--input gaps.csv", "1 3 NaN NaN NaN"),
        ("let n = if $t = 0: v else: prev(n) + 1; n", "--input gaps.csv", "1 2 3 4 5"),
        ("v", "--input scope.csv", "1 2 3"),
        ("v + 1s", "--input scope.csv --step 0.5s", "3 4 5"),
        ("v + 1ms", "--input steps.csv", "2 3 4"),
        ("read(\"late.csv\", 1, \"hold\")", "--step 10min", "1 2 3"),
    ];
    for (program, options, expected) in sound {
        assert_eq!(folder.values(program, options), expected, "{program}");
    }
}

#[test]
fn a_check_says_how_each_input_was_understood() {
    let logger =
        ("log.csv", "Site 4\nday;level;ok\nUTC;m;-\n04.01.2024;2,5;true\n02.01.2024;;false\n01.01.2024;-1;true\n");
    let folder = Folder::with(&[logger, PLAIN]);
    let words = ["check", "level + read(\"plain.csv\", 0)", "--input", "log.csv"];
    let ran = run(Command::new(GALE).current_dir(&folder.0).args(words), b"");
    assert_eq!((ran.status, &ran.out[..]), (0, ""));
    insta::assert_snapshot!(ran.said);
}

#[test]
fn distinct_texts_count_against_the_limit_on_memory() {
    let texts: String = (0..20_000).map(|row| format!("a{row}x,1\n")).collect();
    let folder = Folder::with(&[("a.csv", &format!("id,v\n{texts}"))]);
    assert!(folder.gale("v", "--input a.csv --to 1 --max-memory 2MB").said.contains("the limit is 2.0 MB"));
    assert_eq!(folder.values("v", "--input a.csv --to 1 --max-memory 5MB"), "1");
    assert!(folder.gale("id", "--input a.csv --to 1 --max-memory 5MB").said.contains("the inputs would take"));
}

#[test]
fn a_check_and_a_look_say_what_a_run_would() {
    for (words, expected) in [
        (&["check", "1", "--to", "5", "-o", "a.parquet", "--realtime"][..], "real time"),
        (&["check", "1", "--to", "5", "-o", "A.GALE"], "over a program"),
        (&["check", "keep $t > 0; 1", "--to", "5", "-f", "hex"], "`keep`"),
        (&["check", "|pixel(4, i, 1)| / 2", "--width", "2", "-f", "png"], "rows of 4"),
        (&["stats", "keep $t > 0; 1", "--to", "5"], "`keep`"),
        (&["plot", "keep $t > 0; 1"], "`keep`"),
        (&["assert $t < 1; 1", "--step", "1mo", "--start", "2025-01-01"], "at step 1, an"),
    ] {
        assert!(crate::gale(words).said.contains(expected), "{words:?}");
    }
}

#[test]
fn a_file_that_is_not_what_it_seems_is_pointed_out() {
    let folder = Folder::with(&[
        ("long.csv", "id,time,y\na,2024-01-01,1\na,2024-01-02,2\nb,2024-01-01,3\nb,2024-01-02,4\n"),
        ("shifts.csv", "time,y\n2024-03-31T01:00+01:00,1\n2024-03-31T03:00+02:00,2\n"),
        ("task.gale", "1"),
    ]);
    let cases = [
        ("y", "--input long.csv"),
        ("read(\"long.csv\", \"y\", \"hold\")", ""),
        ("hour($t)", "--input shifts.csv"),
        ("y", "--input shifts.csv --tz Europe/Berlin --start 2025-01-01"),
        ("sequence { repeat { 10h: 1 } }", "-o light.csv"),
        ("long.csv", ""),
        ("task", ""),
    ];
    let told =
        cases.map(|(program, options)| format!("> {program}  {options}\n{}", folder.gale(program, options).said));
    insta::assert_snapshot!(told.join("\n"));
    assert_eq!(folder.values("hour($t)", "--input shifts.csv --tz Europe/Berlin"), "1 3");
}
