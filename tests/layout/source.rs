//! Reads a crate's modules: what each defines, imports and mentions.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::parse::{ParseStream, Parser};
use syn::visit::{self, Visit};
use syn::{Attribute, Item, UseTree, Visibility};

/// The parts of a path such as `super::rules::Rules`.
pub type Path = Vec<String>;

/// Gives the text of a file, by its name inside `src/`.
pub type Files<'a> = &'a dyn Fn(&str) -> Option<String>;

#[derive(Default)]
pub struct Module {
    pub file: String,
    pub defined: BTreeSet<String>,
    /// What each `use` brings in, with the name that it has here.
    pub named: Vec<(String, Path)>,
    /// The paths before `::*`.
    pub globs: Vec<Path>,
    /// The paths in every `use` that is no re-export.
    pub imported: BTreeSet<Path>,
    /// The paths in code.
    pub mentioned: BTreeSet<Path>,
    /// The names of variables, which may hide a function of the same name.
    pub variables: BTreeSet<String>,
}

/// Every module, by its path from the root.
pub fn modules(files: Files) -> BTreeMap<Path, Module> {
    let mut all = BTreeMap::new();
    read_file(files, Vec::new(), &["lib.rs".into()], &mut all);
    all
}

fn read_file(files: Files, path: Path, names: &[String], all: &mut BTreeMap<Path, Module>) {
    let found = names.iter().find_map(|name| Some((name, files(name)?)));
    let (name, text) = found.unwrap_or_else(|| panic!("there is none of {names:?}"));
    let parsed = syn::parse_file(&text).unwrap_or_else(|error| panic!("{name}: {error}"));
    read_items(files, path, name, &parsed.items, all);
}

fn read_items(
    files: Files,
    path: Path,
    file: &str,
    items: &[Item],
    all: &mut BTreeMap<Path, Module>,
) {
    let mut module = Module { file: file.into(), ..Module::default() };
    for item in items.iter().filter(|item| !is_for_tests(item)) {
        let Item::Mod(child) = item else {
            module.defined.extend(name_of(item).map(ToString::to_string));
            module.visit_item(item);
            continue;
        };
        let path = [&path[..], &[child.ident.to_string()]].concat();
        let stem = path.join("/");
        match &child.content {
            Some((_, items)) => read_items(files, path, file, items, all),
            None => read_file(files, path, &[format!("{stem}.rs"), format!("{stem}/mod.rs")], all),
        }
    }
    all.insert(path, module);
}

fn name_of(item: &Item) -> Option<&syn::Ident> {
    match item {
        Item::Const(item) => Some(&item.ident),
        Item::Enum(item) => Some(&item.ident),
        Item::Fn(item) => Some(&item.sig.ident),
        Item::Macro(item) => item.ident.as_ref(),
        Item::Static(item) => Some(&item.ident),
        Item::Struct(item) => Some(&item.ident),
        Item::Trait(item) => Some(&item.ident),
        Item::Type(item) => Some(&item.ident),
        _ => None,
    }
}

/// Whether an item or a statement begins with `#[cfg(test)]`.
pub fn is_for_tests(node: &impl ToTokens) -> bool {
    let leading = |input: ParseStream| {
        let attributes = Attribute::parse_outer(input)?;
        input.parse::<TokenStream>().map(|_| attributes)
    };
    leading.parse2(node.to_token_stream()).unwrap().iter().any(|attribute| {
        attribute.path().is_ident("cfg")
            && attribute.parse_args::<syn::Ident>().is_ok_and(|condition| condition == "test")
    })
}

impl Module {
    fn add_use(&mut self, tree: &UseTree, mut path: Path, is_re_export: bool) {
        let (last, rename) = match tree {
            UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.add_use(&step.tree, path, is_re_export);
            }
            UseTree::Group(group) => {
                return group
                    .items
                    .iter()
                    .for_each(|t| self.add_use(t, path.clone(), is_re_export));
            }
            UseTree::Glob(_) => return self.globs.push(path),
            UseTree::Name(leaf) => (&leaf.ident, None),
            UseTree::Rename(leaf) => (&leaf.ident, Some(leaf.rename.to_string())),
        };
        // `a::{self}` brings in only a module, and its uses show in the code.
        if last != "self" {
            path.push(last.to_string());
            self.imported.extend((!is_re_export).then(|| path.clone()));
        }
        self.named.push((rename.unwrap_or_else(|| path.last().unwrap().clone()), path));
    }

    /// Picks the paths out of what syn leaves unparsed: the insides of macros and attributes.
    fn add_tokens(&mut self, tokens: TokenStream, strings_are_paths: bool) {
        let (mut path, mut between) = (Path::new(), String::new());
        for token in tokens {
            match token {
                TokenTree::Punct(mark) => {
                    between.push(mark.as_char());
                    continue;
                }
                TokenTree::Ident(name) if between == "::" => path.push(name.to_string()),
                // A field or a method.
                TokenTree::Ident(_) if between.ends_with('.') && !between.ends_with("..") => {}
                TokenTree::Ident(name) => {
                    self.mentioned.insert(std::mem::replace(&mut path, vec![name.to_string()]));
                }
                TokenTree::Group(group) => self.add_tokens(group.stream(), strings_are_paths),
                TokenTree::Literal(text) if strings_are_paths => {
                    let text = text.to_string();
                    let parts = text.trim_matches('"').split("::").map(String::from).collect();
                    self.mentioned.extend(text.contains("::").then_some(parts));
                }
                TokenTree::Literal(_) => {}
            }
            between.clear();
        }
        self.mentioned.insert(path);
    }
}

impl Visit<'_> for Module {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.add_use(&item.tree, Path::new(), !matches!(item.vis, Visibility::Inherited));
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.mentioned.insert(path.segments.iter().map(|part| part.ident.to_string()).collect());
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.visit_path(&call.path);
        self.add_tokens(call.tokens.clone(), false);
    }

    /// serde names functions in strings. A doc comment is an attribute too, but has no list.
    fn visit_attribute(&mut self, attribute: &Attribute) {
        if let syn::Meta::List(list) = &attribute.meta {
            self.add_tokens(list.tokens.clone(), true);
        }
    }

    /// `pub(in crate::solve)` uses nothing.
    fn visit_visibility(&mut self, _: &Visibility) {}

    fn visit_pat_ident(&mut self, variable: &syn::PatIdent) {
        let name = variable.ident.to_string();
        self.variables.extend(name.starts_with(char::is_lowercase).then_some(name));
        visit::visit_pat_ident(self, variable);
    }

    fn visit_impl_item(&mut self, item: &syn::ImplItem) {
        if !is_for_tests(item) {
            visit::visit_impl_item(self, item);
        }
    }

    fn visit_stmt(&mut self, statement: &syn::Stmt) {
        if !is_for_tests(statement) {
            visit::visit_stmt(self, statement);
        }
    }
}
