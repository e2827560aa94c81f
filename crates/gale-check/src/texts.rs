//! The texts of a program, each of which a number stands for.

use foldhash::HashMap;

pub(crate) struct Texts {
    /// The text of each code. The first is empty.
    pub all: Vec<String>,
    codes: HashMap<String, usize>,
}

impl Default for Texts {
    fn default() -> Texts {
        Texts { all: vec![String::new()], codes: [(String::new(), 0)].into_iter().collect() }
    }
}

impl Texts {
    pub(crate) fn code(&mut self, text: &str) -> f64 {
        let code = self.codes.get(text).copied().unwrap_or_else(|| {
            self.codes.insert(text.to_owned(), self.all.len());
            self.all.push(text.to_owned());
            self.all.len() - 1
        });
        code as f64
    }
}
