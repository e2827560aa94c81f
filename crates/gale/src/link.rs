//! Gathers a program's files: follows its imports through the caller's resolver, and parses each file once.

use std::borrow::Cow;
use std::sync::Arc;

use foldhash::{HashSet, HashSetExt};
use gale_syntax::{Problem, Problems, shorten, tree, with_stack};

use crate::api::{Resolver, Sources};
use crate::check::{Setting, builtins};
use crate::{Source, limits};

/// A program with everything that it imports.
#[derive(Clone, Default)]
pub(crate) struct Linked {
    /// The program itself is the first.
    pub files: Vec<File>,
    /// Each declaration's file and position there, with those of an import where the import stands.
    pub order: Vec<(usize, usize)>,
    pub sources: Sources,
    pub problems: Problems,
}

#[derive(Clone)]
pub(crate) struct File {
    pub tree: Arc<tree::Program>,
    source: Source,
    /// The files whose `let`s it can use, directly or through another.
    pub imports: HashSet<usize>,
    is_linked: bool,
}

impl Linked {
    /// Parses a program, without its imports.
    pub(crate) fn new(source: Source) -> Linked {
        let mut linked = Linked::default();
        linked.add_file(source);
        linked
    }

    fn add_file(&mut self, source: Source) -> usize {
        let tree = Arc::new(parse(&source, &mut self.sources, &mut self.problems));
        self.files.push(File { tree, source, imports: HashSet::new(), is_linked: false });
        self.files.len() - 1
    }

    /// Reads the imports of a file, and puts its declarations in order.
    pub(crate) fn link(&mut self, file: usize, resolver: Option<&Resolver>) {
        let tree = self.files[file].tree.clone();
        let mut imports = tree.imports.iter().peekable();
        for position in 0..=tree.declarations.len() {
            while let Some(import) = imports.next_if(|import| import.position == position && !self.problems.is_closed())
            {
                match with_stack(|| self.import(file, &import.path, resolver)) {
                    Ok(imported) if self.files[file].imports.insert(imported) => {
                        let indirect = self.files[imported].imports.clone();
                        self.files[file].imports.extend(indirect);
                    }
                    Ok(_) => {}
                    // Every name from that file would be reported as unknown.
                    Err(problem) => self.problems.close_with(problem),
                }
            }
            self.order.extend((position < tree.declarations.len()).then_some((file, position)));
        }
        self.files[file].is_linked = true;
    }

    fn import(&mut self, importer: usize, path: &tree::Name, resolver: Option<&Resolver>) -> Result<usize, Problem> {
        let refuse = |label: String| {
            Problem::error(format!("\"{}\" cannot be imported", shorten(&path.text))).at(path.span, label)
        };
        let resolver = resolver.ok_or_else(|| {
            refuse("this program is not allowed to read files".to_owned())
                .help("copy the declarations into the program")
        })?;
        let source = resolver(self.files[importer].source.name(), &path.text)
            .map_err(|reason| refuse(reason).help("the path is relative to the file that imports it"))?;
        match self.files.iter().position(|file| file.source.name() == source.name()) {
            Some(known) if self.files[known].is_linked => Ok(known),
            Some(_) => Err(refuse("it leads back to this file, in a cycle".to_owned())
                .help("move what both files need into a third one, which they both import")),
            None if self.files.len() > limits::IMPORTS => {
                Err(refuse(format!("a program can import at most {} files", limits::IMPORTS)).help("join some of them"))
            }
            None => {
                let file = self.add_file(source);
                self.link(file, Some(resolver));
                Ok(file)
            }
        }
    }
}

fn parse(source: &Source, sources: &mut Sources, problems: &mut Problems) -> tree::Program {
    if sources.size() + source.text().len() > limits::SOURCE_SIZE {
        problems.close_with(limits::source_too_large());
        return tree::Program::default();
    }
    let source = match gale_syntax::tidy(source.text()) {
        Cow::Borrowed(_) => source.clone(),
        Cow::Owned(tidied) => Source::new(source.name(), &tidied),
    };
    gale_syntax::parse(source.text(), sources.add(source.clone()), |name| builtins::find(name).is_some(), problems)
}

/// Parses the value that a caller gives a parameter.
pub(crate) fn setting(name: &str, value: &str, sources: &mut Sources, problems: &mut Problems) -> Option<Setting> {
    let name = format!("${}", gale_syntax::tidy(name));
    let program = parse(&Source::new(&format!("the value of {}", shorten(&name)), value), sources, problems);
    let value = program.result.filter(|_| program.declarations.is_empty() && program.imports.is_empty());
    if value.is_none() {
        let problem = Problem::error(format!("the value of `{}` must be one expression", shorten(&name)));
        problems.close_with(problem.help("write it as in `--set gain=2.5` or `--set period=2s`"));
    }
    Some(Setting { name, value: value? })
}
