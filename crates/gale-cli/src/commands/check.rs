//! `gale check`: errors and warnings, drawn for people or as JSON for editors.

use gale::{Diagnostic, Severity};
use serde_json::json;

use crate::arguments::{MessageFormat, Run};
use crate::failure::{Console, Failure};

pub(super) fn check(run: &Run, format: MessageFormat, console: Console) -> Result<(), Failure> {
    let source = run.input.source()?;
    if format == MessageFormat::Human {
        return super::checked(&source, &run.meaning, console).map(drop);
    }
    let checked = gale::check(source.clone(), &run.meaning.options(&source)?);
    let diagnostics = checked.as_ref().map_or_else(gale::Error::diagnostics, gale::Checked::warnings);
    super::print(diagnostics.iter().map(|diagnostic| format!("{}\n", as_json(diagnostic))).collect::<String>())?;
    checked.map(drop).map_err(|_| Failure::Reported)
}

fn as_json(diagnostic: &Diagnostic) -> serde_json::Value {
    let labels = diagnostic.labels().into_iter().map(|label| {
        let place = |byte: usize, (line, column): (usize, usize)| json!({ "byte": byte, "line": line, "column": column });
        let (bytes, places) = (label.span(), label.lines_and_columns());
        json!({ "file": label.source().name(), "start": place(bytes.start, places.start), "end": place(bytes.end, places.end), "message": label.text() })
    });
    json!({
        "severity": if diagnostic.severity() == Severity::Warning { "warning" } else { "error" },
        "message": diagnostic.message(),
        "help": diagnostic.help(),
        "labels": labels.collect::<Vec<_>>(),
        "rendered": diagnostic.draw(false),
    })
}
