//! Gathers a program's files: follows its imports through the caller's resolver, and parses each file once.

use std::borrow::Cow;
use std::sync::Arc;

use foldhash::{HashSet, HashSetExt};
use gale_syntax::{Problem, Problems, ast, shorten, with_stack};

use crate::limits;
use crate::options::Resolver;
use crate::source::{Source, Sources};

/// A program with everything that it imports.
#[derive(Clone)]
pub struct Linked {
    /// The program itself is the first.
    pub(crate) files: Vec<File>,
    /// Each statement's file and position there, with those of an import where the import stands.
    pub(crate) order: Vec<(usize, usize)>,
    /// The text of every file.
    pub sources: Sources,
    /// The mistakes of syntax, and the imports that failed.
    pub problems: Problems,
    is_function: fn(&str) -> bool,
}

#[derive(Clone)]
pub(crate) struct File {
    pub tree: Arc<ast::Program>,
    pub source: Source,
    /// The files whose `let`s it can use, directly or through another.
    pub imports: HashSet<usize>,
    /// The file that each of its `import`s has led to.
    found: Vec<Option<usize>>,
    is_linked: bool,
    /// The position of its first byte.
    offset: usize,
}

/// A parameter's name, with its `$`, and the value that the caller has given it.
pub(crate) struct Setting {
    pub name: String,
    pub value: ast::Series,
    /// The value is a list, and the parameter a key.
    pub is_key: bool,
}

impl Linked {
    /// Parses a program, without its imports.
    pub(crate) fn new(source: Source, is_function: fn(&str) -> bool) -> Linked {
        let (files, order, sources, problems) = Default::default();
        let mut linked = Linked { files, order, sources, problems, is_function };
        linked.add_file(source);
        linked
    }

    fn add_file(&mut self, source: Source) -> usize {
        let offset = self.sources.next_offset();
        let tree = Arc::new(parse(&source, self.is_function, &mut self.sources, &mut self.problems));
        self.files.push(File { tree, source, imports: HashSet::new(), found: Vec::new(), is_linked: false, offset });
        self.files.len() - 1
    }

    /// Reads the program's imports.
    pub fn with_imports(mut self, resolver: Option<&Resolver>) -> Linked {
        self.link(0, resolver);
        self.put_in_order(0, &mut vec![false; self.files.len()]);
        self
    }

    pub(crate) fn has_all_imports(&self) -> bool {
        self.files.iter().all(|file| file.found.iter().all(Option::is_some))
    }

    fn link(&mut self, file: usize, resolver: Option<&Resolver>) {
        for path in self.files[file].tree.clone().imports() {
            let found = (!self.problems.is_closed()).then(|| with_stack(|| self.import(file, path, resolver)));
            // Every name from a missing file would be reported as unknown.
            let found = found.and_then(|found| found.map_err(|problem| self.problems.close_with(problem)).ok());
            if let Some(imported) = found.filter(|&imported| self.files[file].imports.insert(imported)) {
                let indirect = self.files[imported].imports.clone();
                self.files[file].imports.extend(indirect);
            }
            self.files[file].found.push(found);
        }
        self.keep_imported_names(file);
        self.files[file].is_linked = true;
    }

    /// Parses a file again if its imports have declared a word that would otherwise start a form.
    fn keep_imported_names(&mut self, file: usize) {
        let File { source, imports, offset, .. } = &self.files[file];
        let declared = || imports.iter().flat_map(|&imported| self.files[imported].tree.declarations());
        let is_name = |word: &&str| {
            !imports.is_empty()
                && source.text.contains(word)
                && declared().any(|declaration| declaration.role != ast::Role::Out && declaration.name.text == *word)
        };
        let names: Vec<&str> = gale_syntax::unreserved_words().filter(is_name).collect();
        if !names.is_empty() {
            let text = gale_syntax::tidy(&source.text);
            let tree = gale_syntax::syntax_tree(&text, *offset, self.is_function, &names, &mut self.problems);
            self.files[file].tree = Arc::new(tree);
        }
    }

    fn put_in_order(&mut self, file: usize, is_done: &mut [bool]) {
        let (tree, found) = (self.files[file].tree.clone(), self.files[file].found.clone());
        let mut found = found.into_iter();
        for (position, statement) in tree.statements.iter().enumerate() {
            if !matches!(statement, ast::Statement::Import(_)) {
                self.order.push((file, position));
            } else if let Some(imported) = found.next().flatten()
                && !std::mem::replace(&mut is_done[imported], true)
            {
                with_stack(|| self.put_in_order(imported, is_done));
            }
        }
    }

    fn import(&mut self, importer: usize, path: &ast::Name, resolver: Option<&Resolver>) -> Result<usize, Problem> {
        let refuse = |label: String| {
            Problem::error(format!("\"{}\" cannot be imported", shorten(&path.text))).at(path.span, label)
        };
        let resolver = resolver.ok_or_else(|| {
            refuse("this program is not allowed to read files".to_owned())
                .help("copy the declarations into the program")
        })?;
        let source = resolver(&self.files[importer].source.name, &path.text)
            .map_err(|reason| refuse(reason).help("the path is relative to the file that imports it"))?;
        match self.files.iter().position(|file| file.source.name == source.name) {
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

    /// Parses the value that a caller gives a parameter.
    pub(crate) fn setting(
        &self,
        (name, value): &(String, String),
        is_key: bool,
        sources: &mut Sources,
        problems: &mut Problems,
    ) -> Option<Setting> {
        let name = format!("${}", gale_syntax::tidy(name));
        let examples = if is_key {
            "`--each host=0..10` or `--each gain=[1,2,4]`"
        } else {
            "`--set gain=2.5` or `--set period=2s`"
        };
        Some(Setting { value: self.expression([&name, value, examples], sources, problems)?, name, is_key })
    }

    /// Parses a value that has a name, and stands apart from the program.
    pub(crate) fn expression(
        &self,
        [name, text, examples]: [&str; 3],
        sources: &mut Sources,
        problems: &mut Problems,
    ) -> Option<ast::Series> {
        let source =
            Source { name: format!("the value of {}", shorten(name)).into(), text: text.into(), is_from_shell: false };
        let program = parse(&source, self.is_function, sources, problems);
        let value = program.result.filter(|_| program.statements.is_empty());
        if value.is_none() {
            let problem = Problem::error(format!("the value of `{}` must be one expression", shorten(name)));
            problems.close_with(problem.help(format!("write it as in {examples}")));
        }
        value
    }
}

fn parse(
    source: &Source,
    is_function: fn(&str) -> bool,
    sources: &mut Sources,
    problems: &mut Problems,
) -> ast::Program {
    if sources.size() + source.text.len() > limits::SOURCE_SIZE {
        problems.close_with(limits::source_too_large());
        return ast::Program::default();
    }
    let source = match gale_syntax::tidy(&source.text) {
        Cow::Borrowed(_) => source.clone(),
        Cow::Owned(tidied) => Source { text: tidied.into(), ..source.clone() },
    };
    gale_syntax::syntax_tree(&source.text, sources.add(source.clone()), is_function, &[], problems)
}
