//! A program gives the same series however it was saved or typed, or a message that names the cause.

use gale::Source;

use crate::values;

const PROGRAM: &str =
    "# Größe in µm\nlet größe = 2 × 3\n    + 250µs\nlet f'(x) = x²\n\nif $t != 1: größe – f'($t) else: 1 000\n";

fn series(bytes: &[u8]) -> Vec<f64> {
    values(&gale::compile(Source::decode("test.gale", bytes).unwrap()).unwrap(), 0..3)
}

#[test]
fn every_encoding_gives_the_same_series() {
    let utf_16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let marked = format!("\u{feff}{PROGRAM}");
    let windows = PROGRAM.chars().map(|letter| if letter == '–' { 0x96 } else { letter as u8 }).collect();
    let files = [marked.clone().into_bytes(), windows].into_iter().chain(
        [PROGRAM, &marked]
            .into_iter()
            .flat_map(|text| [utf_16(text, u16::to_le_bytes), utf_16(text, u16::to_be_bytes)]),
    );
    files.for_each(|bytes| assert_eq!(series(&bytes), [6.25, 1000.0, 2.25]));
}

#[test]
fn every_way_of_typing_gives_the_same_series() {
    let changes = [
        ("\n", "\r\n"),
        ("\n", "\r"),
        ("\n", " \t\n"),
        ("    ", "\t"),
        (" ", "\u{a0}"),
        (" ", "\u{200b} \u{200b}"),
        ("e", "\u{200b}e"),
        ("50", "5\u{2060}0"),
        ("# Gr", "#!/usr/bin/env gale\n# Gr"),
        (": größe", ": gro\u{308}ße"),
        ("!=", "=\u{338}"),
        ("f'($t)", "ｆ’（＄ｔ）"),
        ("250µs", "２５０μs"),
    ];
    for (old, new) in changes {
        assert_eq!(series(PROGRAM.replace(old, new).as_bytes()), [6.25, 1000.0, 2.25], "{new:?}");
    }
}

#[test]
fn names_can_be_in_any_script() {
    for name in ["नमस्ते", "น้ำ", "振幅", "x₁", "θ'"] {
        assert_eq!(gale::evaluate_real(format!("let {name} = 2; 3{name}")).unwrap(), 6.0);
    }
}

#[test]
fn curly_quotes_work_and_what_is_in_quotes_stays() {
    assert_eq!(gale::evaluate_text("if true: “on # ２” else: „off“ # it’s \"").unwrap(), "on # ２");
    assert_eq!(gale::evaluate_text("\"“a”\u{200b} e\u{301}\\\"（\"").unwrap(), "“a”\u{200b} e\u{301}\"（");
}

#[test]
fn what_cannot_be_read_is_named() {
    let mixed = ["let π2 = 6\n".as_bytes(), b"2 \xd7 3"].concat();
    let utf_32: Vec<u8> = "\u{feff}1".chars().flat_map(|letter| u32::from(letter).to_le_bytes()).collect();
    let unreadable = [&mixed[..], &utf_32, b"\xff\xfe1"]
        .map(|bytes| Source::decode("test.gale", bytes).unwrap_err().to_string() + "\n");
    let miscased = ["IF $t < 3: 1 ELSE: 2", "Let a = 1\na", "$t < 1 AND $t > 0", "Sin($t)", "1 + \u{202e}2", "a·b"];
    insta::assert_snapshot!(unreadable.concat() + &crate::mistakes::gallery(&gale::Options::new(), &miscased));
}
