//! Every row of the function table, and the reference page made from it.

use gale::{Engine, Function};

fn from_the_project(_: &str, path: &str) -> Result<gale::Data, gale::DataError> {
    let file = std::fs::File::open(format!("{}/../../{path}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    gale_read::read(path, file, &gale_read::Reading::default())
}

#[test]
fn every_example_gives_its_value_under_every_name() {
    for function in gale::functions() {
        let (example, value) = function.example();
        assert!(example.contains(function.name()), "the example of {} does not use it", function.name());
        for name in function.aliases().iter().chain([&function.name()]) {
            let source = example.replace(&format!("{}(", function.name()), &format!("{name}("));
            let program = gale::check(source, &gale::Options::new().reader(from_the_project)).unwrap().compile();
            for engine in [Engine::Vm, Engine::Walker] {
                assert_eq!(program.runner().engine(engine).value_at(0).unwrap().to_string(), value, "{example}");
            }
        }
    }
}

#[test]
fn no_name_has_two_rows() {
    let mut names = std::collections::HashSet::new();
    for function in gale::functions() {
        for name in function.aliases().iter().copied().chain([function.name()]) {
            assert!(names.insert(name), "{name}");
        }
    }
}

#[test]
fn the_reference_page_is_current() {
    let mut page =
        "# Functions\n\n`gale functions` prints this list. The page is made from the function table.\n".to_owned();
    let functions: Vec<&Function> = gale::functions().collect();
    for group in functions.chunk_by(|a, b| a.group() == b.group()) {
        page += &format!("\n## {}\n\n| Function | Gives | Example |\n|---|---|---|\n", group[0].group());
        for function in group {
            let aliases: String = function.aliases().iter().map(|alias| format!(", `{alias}`")).collect();
            let (example, value) = function.example();
            let cells = [
                format!("`{}`{aliases}", function.signature()),
                function.summary().to_owned(),
                format!("`{example}` is `{value}`"),
            ];
            page += &format!("| {} |\n", cells.map(|cell| cell.replace('|', "\\|")).join(" | "));
        }
    }
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/functions.md");
    if std::env::var_os("GALE_UPDATE").is_some() {
        std::fs::write(path, &page).unwrap();
    }
    assert!(
        std::fs::read_to_string(path).unwrap().replace("\r\n", "\n") == page,
        "docs/functions.md is stale: run the test with GALE_UPDATE=1"
    );
}
