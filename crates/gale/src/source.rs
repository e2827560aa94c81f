//! Source text.

/// The text of a program, and the name that diagnostics call it by. A plain string is named `program`.
#[derive(Clone, Debug)]
pub struct Source(pub(crate) gale_check::Source);

impl Source {
    /// A source with a name, such as that of its file.
    pub fn new(name: &str, text: &str) -> Source {
        Source(gale_check::Source { name: name.into(), text: text.into(), is_from_shell: false })
    }

    /// Says that it was an argument in a shell, so that an error can ask whether that has removed a `$t`.
    #[must_use]
    pub fn typed_in_shell(self) -> Source {
        let is_from_shell = !self.text().contains("$t");
        Source(gale_check::Source { is_from_shell, ..self.0 })
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// Its text.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// The line and the column of a byte, both counted from 1. Columns count characters.
    pub(crate) fn line_and_column(&self, byte: usize) -> (usize, usize) {
        let before = &self.0.text[..byte];
        let line = before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
        (line + 1, before.chars().rev().take_while(|character| !matches!(character, '\n' | '\r')).count() + 1)
    }
}

impl From<&str> for Source {
    fn from(text: &str) -> Source {
        Source::new("program", text)
    }
}

impl From<&String> for Source {
    fn from(text: &String) -> Source {
        text.as_str().into()
    }
}

impl From<String> for Source {
    fn from(text: String) -> Source {
        text.as_str().into()
    }
}
