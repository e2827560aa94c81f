//! Imports run one way between the modules of every crate, so that each can be read after those that it needs.
//!
//! A parent and its children may use each other. So may the checker's forms, as expressions hold expressions.
//! In the checker, a call of a method of `Checker` counts as an import of the module that has it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use syn::visit::Visit;

type Name = Vec<String>;

/// The paths in one module, and what each name that it imports stands for.
#[derive(Default)]
struct Module {
    paths: Vec<Name>,
    imports: BTreeMap<String, Name>,
    /// The methods of `Checker` that it has, and those that it calls.
    methods: BTreeSet<String>,
    calls: BTreeSet<String>,
    is_in_checker: bool,
}

impl Module {
    fn import(&mut self, prefix: &[String], tree: &syn::UseTree) {
        let joined = |name: &syn::Ident| [prefix, &[name.to_string()]].concat();
        let (name, path) = match tree {
            syn::UseTree::Path(path) => return self.import(&joined(&path.ident), &path.tree),
            syn::UseTree::Group(group) => return group.items.iter().for_each(|item| self.import(prefix, item)),
            syn::UseTree::Glob(_) => return self.paths.push(prefix.to_vec()),
            syn::UseTree::Name(name) => (&name.ident, joined(&name.ident)),
            syn::UseTree::Rename(rename) => (&rename.rename, joined(&rename.ident)),
        };
        self.paths.push(path.clone());
        self.imports.insert(name.to_string(), path);
    }
}

impl Visit<'_> for Module {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.import(&[], &item.tree);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.paths
            .extend((path.segments.len() > 1).then(|| path.segments.iter().map(|it| it.ident.to_string()).collect()));
        syn::visit::visit_path(self, path);
    }

    fn visit_item_impl(&mut self, item: &syn::ItemImpl) {
        self.is_in_checker = matches!(&*item.self_ty, syn::Type::Path(own) if own.path.segments[0].ident == "Checker");
        syn::visit::visit_item_impl(self, item);
        self.is_in_checker = false;
    }

    fn visit_impl_item_fn(&mut self, method: &syn::ImplItemFn) {
        self.methods.extend(self.is_in_checker.then(|| method.sig.ident.to_string()));
        syn::visit::visit_impl_item_fn(self, method);
    }

    fn visit_expr_method_call(&mut self, call: &syn::ExprMethodCall) {
        let is_of_checker = match &*call.receiver {
            syn::Expr::Path(own) => own.path.is_ident("checker") || self.is_in_checker && own.path.is_ident("self"),
            syn::Expr::Field(own) => matches!(&own.member, syn::Member::Named(name) if name == "checker"),
            _ => false,
        };
        self.calls.extend(is_of_checker.then(|| call.method.to_string()));
        syn::visit::visit_expr_method_call(self, call);
    }

    // The only modules written inline are tests.
    fn visit_item_mod(&mut self, _: &syn::ItemMod) {}
}

#[derive(Default)]
struct Crate(BTreeMap<Name, Module>);

impl Crate {
    fn add(&mut self, name: Name, source: &str) {
        self.0.entry(name).or_default().visit_file(&syn::parse_file(source).unwrap());
    }

    fn read(&mut self, folder: &Path, parent: &[String]) {
        for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            let stem = path.file_stem().unwrap().to_str().unwrap().to_owned();
            let name = if stem == "mod" || stem == "lib" { parent.to_vec() } else { [parent, &[stem]].concat() };
            if path.is_dir() {
                self.read(&path, &name);
            } else if path.extension().is_some_and(|extension| extension == "rs") {
                self.add(name, &std::fs::read_to_string(path).unwrap());
            }
        }
    }

    /// The module that defines what a path names, behind any re-export.
    fn resolve(&self, from: &[String], path: &[String]) -> Name {
        let Some((first, rest)) = path.split_first() else { return from.to_vec() };
        let child = [from, std::slice::from_ref(first)].concat();
        match (first.as_str(), self.0[from].imports.get(first)) {
            ("crate", _) => self.resolve(&[], rest),
            ("super", _) => self.resolve(&from[..from.len() - 1], rest),
            _ if self.0.contains_key(&child) => self.resolve(&child, rest),
            (_, Some(import)) if import[0] != *first => self.resolve(from, &[import, rest].concat()),
            _ => from.to_vec(),
        }
    }

    /// The modules that, with all that is inside them, lead back to themselves through their siblings.
    fn circular(&self) -> Vec<String> {
        let mut edges = BTreeSet::new();
        for (name, module) in &self.0 {
            for target in module.paths.iter().map(|path| self.resolve(name, path)) {
                if let Some(fork) = name.iter().zip(&target).position(|(a, b)| a != b) {
                    edges.insert((name[..=fork].join("::"), target[..=fork].join("::")));
                }
            }
        }
        // What is on no cycle can be peeled off from the ends.
        while let Some(end) = edges
            .iter()
            .find(|(from, to)| edges.iter().all(|edge| edge.1 != *from) || edges.iter().all(|edge| edge.0 != *to))
        {
            edges.remove(&end.clone());
        }
        edges.iter().map(|(from, to)| format!("{from} -> {to}")).collect()
    }
}

#[test]
fn no_modules_import_each_other() {
    let crates = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/..")).unwrap();
    let mut cycles = Vec::new();
    for folder in crates.map(|entry| entry.unwrap().path()) {
        let mut modules = Crate::default();
        modules.read(&folder.join("src"), &[]);
        let edges = modules.circular().into_iter().filter(|edge| !edge.starts_with("forms::"));
        cycles.extend(edges.map(|edge| format!("{}: {edge}", folder.file_name().unwrap().display())));
    }
    assert!(cycles.is_empty(), "\n{}", cycles.join("\n"));
}

/// From the bottom up. Forms and built-in functions are one layer: a form calls a function, which calls its argument.
const CHECKER: &[&[&str]] = &[
    &["fraction", "limits", "source", "suggest", "texts"],
    &["timebase", "library", "values"],
    &["options", "script"],
    &["link", "inputs", "drafts"],
    &["sensing"],
    &["defaults", "scope"],
    &["checker"],
    &["lints"],
    &["forms", "builtins"],
    &["finish"],
    &["pass"],
    &["family"],
    &["retry"],
];

#[test]
fn nothing_in_the_checker_uses_a_higher_layer() {
    let mut modules = Crate::default();
    modules.read(Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../gale-check/src")), &[]);
    let layer = |name: &Name| {
        let layer = |top: &String| CHECKER.iter().position(|layer| layer.contains(&&top[..])).expect(top);
        name.first().map_or(CHECKER.len(), layer)
    };
    let (mut upward, mut calls) = (BTreeSet::new(), 0);
    for (name, module) in &modules.0 {
        let called = modules.0.iter().filter(|(_, other)| !other.methods.is_disjoint(&module.calls));
        let called: Vec<Name> = called.map(|(other, _)| other.clone()).collect();
        calls += called.len();
        let used = module.paths.iter().map(|path| modules.resolve(name, path)).chain(called);
        upward.extend(used.filter(|used| layer(used) > layer(name)).map(|used| format!("{name:?} uses {used:?}")));
    }
    assert!(calls > 100 && upward.is_empty(), "{upward:#?}");
}

#[test]
fn a_cycle_through_a_re_export_is_found() {
    let mut modules = Crate::default();
    modules.add(vec![], "pub use a::A;");
    modules.add(vec!["a".into()], "fn f() { crate::b::g() }");
    modules.add(vec!["b".into()], "use crate::A;");
    modules.add(vec!["c".into()], "use super::{A, b};");
    assert_eq!(modules.circular(), ["a -> b", "b -> a"]);
}
