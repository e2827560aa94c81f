//! Holds the promise that Rust code written for a release still compiles, and still gets the same syntax trees.

/// It is enough that these compile. They cover the first release too, whose items the second has kept.
#[expect(dead_code, non_snake_case, reason = "nothing calls them, and each is named after its item")]
#[allow(clippy::type_complexity, clippy::borrowed_box, clippy::needless_lifetimes)]
mod fc8bea5 {
    mod gale;
    mod gale_formats;
    mod gale_math;
    mod gale_plot;
    mod gale_read;
    mod gale_syntax;
}

use sha2::{Digest, Sha256};

/// A line has a program, and the start of the SHA-256 of the tree that the release gave for it.
#[test]
fn the_released_parser_gives_the_released_trees() {
    let mut changed = Vec::new();
    for line in include_str!("fc8bea5/trees.tsv").lines() {
        let (program, expected) = line.split_once('\t').unwrap();
        let tree = gale_syntax::parse(&program.replace('⏎', "\n"), 0, |name| name == "sin", &mut Default::default());
        let digest = Sha256::digest(format!("{tree:?}"));
        let digest: String = digest[..8].iter().map(|byte| format!("{byte:02x}")).collect();
        changed.extend((digest != expected).then(|| format!("{program}\t{digest}")));
    }
    assert!(changed.is_empty(), "\n{}", changed.join("\n"));
}
