//! `gale functions`: the table of built-in functions, or one of them.

use gale::Function;

use crate::failure::Failure;

/// The function with this name or alias.
pub(crate) fn find(name: &str) -> Option<&'static Function> {
    gale::functions().find(|function| function.name() == name || function.aliases().contains(&name))
}

pub(crate) fn describe(name: Option<&str>) -> Result<String, Failure> {
    let Some(name) = name else { return Ok(list()) };
    find(name).map(details).ok_or_else(|| {
        let distance =
            |function: &&Function| strsim::osa_distance(&name.to_lowercase(), &function.name().to_lowercase());
        let help = match gale::functions().min_by_key(distance).filter(|nearest| distance(nearest) <= 2) {
            _ if matches!(name, "iter" | "iterate") => {
                "it is a loop: `iter(10, x: 1) { 2x }`, `iterate(x: 1) { 2x } until x > 100`".to_owned()
            }
            Some(nearest) => format!("did you mean `{}`?", nearest.name()),
            None => "`gale functions` lists them all".to_owned(),
        };
        Failure::error(format!("there is no function called `{name}`")).help(help)
    })
}

fn list() -> String {
    let functions: Vec<&Function> = gale::functions().collect();
    let width = functions.iter().map(|function| function.signature().chars().count()).max().unwrap_or(0);
    let groups = functions.chunk_by(|a, b| a.group() == b.group()).map(|group| {
        let rows = group.iter().map(|function| format!("  {:width$}  {}\n", function.signature(), function.summary()));
        format!("{}\n{}", group[0].group(), rows.collect::<String>())
    });
    groups.collect::<Vec<_>>().join("\n")
}

fn details(function: &Function) -> String {
    let (program, value) = function.example();
    let aliases = function.aliases().iter().map(|alias| format!("  also written {alias}\n"));
    format!(
        "{}\n  {}\n{}  {program} gives {value}\n",
        function.signature(),
        function.summary(),
        aliases.collect::<String>()
    )
}
