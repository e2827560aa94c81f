//! JSON lines, as programs write them and as they should not be.

use gale_read::Reading;

use crate::shown;

fn column(name: &str, file: &str) -> Result<String, String> {
    shown(&format!("read(\"a\", {name})"), file)
}

#[test]
fn keys_are_columns_and_what_a_line_lacks_is_missing() {
    let file = "\u{feff}{ \"z\": null, \"id\": \"007\", \"deep\": {\"a\": [1]}}\r\n\n\
                {\"on\": true, \"z\": \"-Infinity\", \"id\": \"null\"}\r\n{\"z\": 1.234, \"on\": false, \"id\": \"\\u00e9\"}";
    assert_eq!(column("0", file).unwrap(), "NaN -inf 1.234");
    assert_eq!(column("\"id\"", file).unwrap(), "007 null é");
    assert_eq!(column("\"on\"", file).unwrap(), "NaN 1 0");
    assert!(column("\"deep\"", file).unwrap_err().contains("in line 1 of a.csv"));
}

#[test]
fn strings_that_are_dates_place_the_rows() {
    let file = "{\"at\":\"2024-01-04\",\"v\":4}\n{\"at\":\"2024-01-01\",\"v\":1}\n\n{\"at\":\"2024-01-02\",\"v\":2}\n";
    assert_eq!(column("\"v\"", file).unwrap(), "2024-01-01T00:00:00 1 2 NaN 4");
    assert!(
        column("\"v\"", &file.replace("01-02", "01-01"))
            .unwrap_err()
            .contains("line 4 of a.csv is the same as in line 2")
    );
}

#[test]
fn a_mistake_names_its_line() {
    let told = |second: &str| column("\"v\"", &format!("{{\"v\": 1}}\n{second}\n")).unwrap_or_else(|error| error);
    let lines = ["{\"v\": 2", "{\"v\": NaN}", "[2]", "{\"v\": \"two\"}", "{\"v\": [2]}", "{\"v\": 9007199254740993}"];
    insta::assert_snapshot!(lines.map(|line| format!("{line}\n{}\n", told(line))).join("\n"));
}

#[test]
fn no_file_takes_far_more_than_its_size() {
    let refusal = |file: String| gale_read::read("a", file.as_bytes(), &Reading::default()).unwrap_err().to_string();
    assert!(
        refusal((0..20_000).map(|key| format!("{{\"k{key}\":1}}\n")).collect()).contains("too many different keys")
    );
    let deep = format!("{{\"v\":1,\"w\":{}{}}}", "[".repeat(200_000), "]".repeat(200_000));
    assert_eq!(column("\"v\"", &deep).unwrap(), "1");
}

#[test]
fn no_changed_byte_makes_it_panic() {
    let file = br#"{"t":"2024-01-01T00:00Z","v":-1e3,"s":"\ud83d\ude00","b":true}
{"t":"2024-01-02T00:00Z","v":null,"s":"","b":false}"#;
    let changed =
        (0..file.len()).flat_map(|at| b"\0\"\\{[n9\xff".map(|byte| [&file[..at], &[byte], &file[at + 1..]].concat()));
    let refused = changed.filter(|changed| shown(r#"read("a", 1)"#, changed).is_err()).count();
    assert!(refused > 4 * file.len(), "{refused}");
}
