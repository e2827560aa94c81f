//! When each row of a file is: `--time`, `--step row`, rows in no order, and rows that are gathered into steps.

use crate::data::Folder;

const PRICES: (&str, &str) = ("prices.csv", "date,close\n2024-01-09,8\n2024-01-08,4\n2024-01-05,2\n2024-01-04,1\n");
const EVENTS: (&str, &str) = (
    "events.csv",
    "time,size,kind,ok\n2024-02-02 09:30,4,b,true\n2024-01-30 23:59:59.999999999,2,,false\n2024-01-30 09:13,1,a,true\n\
     2024-02-02 00:00,NA,c,true\n2024-02-02 09:30,8,a,false\n",
);
const LOGGER: (&str, &str) = ("logger.csv", "Time (s),x\n12.1,1\n12.2,2\n12.4,4\n");
const STAMPS: (&str, &str) = (
    "stamps.csv",
    "ts,ms,day,made,x\n1704067200.1,1704067200000,45292.5,2024Q3,1\n1704067200.2,1704067260000,45292.5416666667,2024Q1,2\n\
     1704067200.4,1704067380000,45292.625,2024Q2,4\n",
);
const AUTUMN: (&str, &str) =
    ("autumn.csv", "time,v\n2024-10-27 02:00,2\n2024-10-27 03:00,4\n2024-10-27 01:00,1\n2024-10-27 02:00,3\n");

fn check(folder: &Folder, cases: &[(&str, &str, &str)]) {
    for (program, options, expected) in cases {
        assert_eq!(folder.values(program, options), *expected, "{program} {options}");
    }
}

#[test]
fn rows_are_gathered_from_each_step_up_to_the_next() {
    let folder = Folder::with(&[EVENTS, LOGGER, AUTUMN]);
    let daily = [
        ("size", "sum", "3 0 0 12"),
        ("size", "mean", "1.5 NaN NaN 6"),
        ("size", "min", "1 NaN NaN 4"),
        ("size", "max", "2 NaN NaN 8"),
        ("size", "first", "1 NaN NaN 4"),
        ("size", "last", "2 NaN NaN 8"),
        ("size", "count", "2 0 0 2"),
        ("time", "count", "2 0 0 3"),
        ("kind", "count", "1 0 0 3"),
        ("kind", "first", "a   c"),
        ("ok", "sum", "1 0 0 2"),
        ("ok", "min", "0 NaN NaN 0"),
    ];
    for (column, how, expected) in daily {
        check(&folder, &[(&format!("read(\"events.csv\", \"{column}\", \"{how}\")"), "--step 1d", expected)]);
    }
    let sum = "read(\"events.csv\", \"size\", \"sum\")";
    let cases = [
        (sum, "--step 1mo", "3 12"),
        (sum, "--step 1d --start 2024-01-29T12:00 --to 6", "1 2 0 12 0 0"),
        (sum, "--step 1d --start 2020-01-01 --from 2024-01-30 --to 2024-02-01", "3 0"),
        (&format!("{sum} + 100 hour($t)"), "--step 4h --to 2", "801 1200"),
        (&format!("{sum} + 100 month($t)"), "--step 3mo", "115"),
        ("[5, 6, 7][read(\"events.csv\", \"size\", \"count\")]", "--step 2d", "7 7"),
        ("read(\"logger.csv\", \"x\", \"mean\")", "--time time_s:s --step 400ms", "1.5 4"),
        ("read(\"autumn.csv\", 1, \"sum\")", "--step 1d --tz Europe/Berlin", "10"),
    ];
    check(&folder, &cases);
}

#[test]
fn a_step_can_be_a_row() {
    let ticks = ("ticks.csv", "time,v\n2024-01-05 10:00:01,3\n2024-01-05 10:00:00.5,2\n2024-01-05 10:00:00.5,1\n");
    let news = ("news.csv", "time,n\n2024-01-03,1\n2024-01-05,2\n2024-01-06,4\n2024-01-08 12:00,8\n");
    let folder = Folder::with(&[PRICES, LOGGER, ticks, news]);
    let rows = "--input prices.csv --step row";
    let cases = [
        ("close - prev(close)", rows, "1 1 2 4"),
        ("close[$t + 1]", rows, "2 4 8 NaN"),
        ("weekday($t)", rows, "3 4 0 1"),
        ("$t ≥ date(2024, 1, 6) and $t > date(2020, 1, 1)", rows, "false false true true"),
        ("close", &format!("{rows} --from 2024-01-06"), "4 8"),
        ("close[$t - 1]", &format!("{rows} --start 2024-01-06"), "2 4"),
        ("0 close + read(\"news.csv\", 1, \"sum\")", rows, "0 6 8"),
        ("0 close + read(\"news.csv\", 1, \"hold\")", rows, "1 2 4"),
        ("option step = row; read(\"ticks.csv\")", "", "1 2 3"),
        ("x", "--input logger.csv --time time_s:s --step row", "1 2 4"),
    ];
    check(&folder, &cases);
    let written = folder.gale("read(\"ticks.csv\")", "--step row -f csv").out;
    assert_eq!(written.lines().nth(3), Some("2,2024-01-05T10:00:01.000Z,3.0"));
}

#[test]
fn the_column_of_times_can_be_named() {
    let two = ("two.csv", "ordered,shipped,x\n2024-01-01,2024-01-05,1\n2024-01-02,2024-01-03,2\n");
    let folder = Folder::with(&[LOGGER, STAMPS, PRICES, two, ("bare.csv", "50;7\n60;8\n80;9\n")]);
    let cases = [
        ("x", "--input two.csv --time shipped --step 1d", "2 NaN 1"),
        ("close", "--input prices.csv --time none", "8 4 2 1"),
        ("read(\"bare.csv\", 1)", "--time 0:ms", "7 8 NaN 9"),
        ("x + 1s", "--input logger.csv --time time_s:s", "11 12 NaN 14"),
        ("time_s", "--input logger.csv --time time_s:min", "12.1 12.2 NaN 12.4"),
        ("x + hour($t)", "--input logger.csv --time time_s:s --start 2024-01-01T09:00", "10 11 NaN 13"),
        ("x + 1s", "--input stamps.csv --time ts:unix-s", "11 12 NaN 14"),
        ("x + 10 hour($t)", "--input stamps.csv --time ms:unix-ms --tz Asia/Tokyo", "91 92 NaN 94"),
        ("x + 10 hour($t)", "--input stamps.csv --time day:excel --tz Asia/Tokyo", "121 132 NaN 154"),
        ("x + 10 month($t)", "--input stamps.csv --time made", "12 44 71"),
    ];
    check(&folder, &cases);
}

#[test]
fn many_rows_may_come_in_any_order() {
    let rows = (0..200_000_u64).map(|row| row * 7919 % 200_000).map(|second| format!("{second},{second}\n"));
    let folder = Folder::with(&[("mixed.csv", &format!("ts,v\n{}", rows.collect::<String>()))]);
    check(&folder, &[("cumsum(v = $t)", "--input mixed.csv --time ts:unix-s --from 199999", "200000")]);
}

#[test]
fn mistakes() {
    let stacked = ("stacked.csv", "day,v\n2024-01-01,1\n2024-01-02,2\n2024-01-01,3\n2024-01-02,4\n");
    let broken = ("broken.csv", "time,v\n2024-01-01,1\n,2\n2024-01-03,3\n");
    let folder = Folder::with(&[PRICES, EVENTS, LOGGER, STAMPS, AUTUMN, stacked, broken]);
    let cases = [
        ("read(\"events.csv\", \"kind\", \"sum\")", "--step 1d"),
        ("read(\"events.csv\", \"sum\")", ""),
        ("read(\"events.csv\", \"size\", \"sum\")", ""),
        ("size", "--input events.csv --step 1d"),
        ("v", "--input autumn.csv"),
        ("v", "--input autumn.csv --tz Europe/Berlin"),
        ("v", "--input broken.csv"),
        ("v", "--input stacked.csv --step row"),
        ("ema(close, 0.5)", "--input prices.csv"),
        ("moving_mean(close, 5d)", "--input prices.csv --step row"),
        ("close", "--input prices.csv --step row --to 2d"),
        ("close", "--input prices.csv --step row --to 5"),
        ("close", "--input prices.csv --step row -f atf"),
        ("close + read(\"events.csv\", 1)", "--input prices.csv --step row"),
        ("1", "--step row --start 2024-01-01"),
        ("x", "--input logger.csv --time time_s"),
        ("x", "--input logger.csv --time time_s:sec"),
        ("x", "--input logger.csv --time tiem:s"),
        ("x", "--input stamps.csv --time ms:unix-s"),
        ("x", "--input stamps.csv --time made:s"),
        ("size", "--input events.csv --time kind"),
        ("date", "--input prices.csv --time none"),
    ];
    let told =
        cases.map(|(program, options)| format!("> {program}  {options}\n{}", folder.gale(program, options).said));
    insta::assert_snapshot!(told.join("\n").replace("gale.exe", "gale"));
}
