//! Runs each fuzz target on its earlier findings and on some seeded bytes.

use gale_conformance::targets;

fn random_bytes(count: u64, length: usize) -> impl Iterator<Item = Vec<u8>> {
    (0..count).map(move |seed| {
        std::iter::repeat_with({
            let mut generator = fastrand::Rng::with_seed(seed);
            move || generator.u8(..)
        })
        .take(length)
        .collect()
    })
}

#[test]
fn source() {
    let findings = ["if1min"];
    findings.iter().for_each(|finding| targets::source(finding.as_bytes()));
    random_bytes(200, 40).for_each(|bytes| targets::source(&bytes));
    // Random tokens get much further than random bytes.
    let words = "let out if elif else : = ( ) [ ] { } | , ; \n @ $t $ x f 1 2.5 2s \"a\" + - * ^ ² .. -> < and sum( k: iter( until sin import";
    let words: Vec<&str> = words.split(' ').collect();
    for bytes in random_bytes(3000, 10) {
        targets::source(
            bytes
                .iter()
                .map(|&byte| format!("{} ", words[usize::from(byte) % words.len()]))
                .collect::<String>()
                .as_bytes(),
        );
    }
}

#[test]
fn kernels() {
    random_bytes(100, 320).for_each(|bytes| targets::kernels(&bytes));
}

#[test]
fn durations() {
    let findings = ["48kHz\n1.5s-2e3ms", "1e-400s\n1", "0\n1", "1ms\n1e400..", "\n2026-01-01T00:00:00Z"];
    findings.iter().for_each(|finding| targets::durations(finding.as_bytes()));
    random_bytes(200, 8).for_each(|bytes| targets::durations(&bytes));
}

#[test]
fn readers() {
    let pieces = [
        ",",
        ";",
        " ",
        "\t",
        "\n",
        "\n",
        "\r",
        "\"",
        "# ",
        "1",
        "234",
        ".",
        "-",
        "a",
        "NA",
        "true",
        "2024-01-31",
        "1/2/2024",
        "12:30",
        "Z",
    ];
    for bytes in random_bytes(3000, 16) {
        targets::readers(
            bytes.iter().map(|&byte| pieces[usize::from(byte) % pieces.len()]).collect::<String>().as_bytes(),
        );
    }
    random_bytes(200, 40).for_each(|bytes| targets::readers(&bytes));
}
