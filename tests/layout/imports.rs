//! Follows each path in a crate to the file that defines what it names. A method counts as part of
//! its type, wherever its `impl` is.

use std::collections::{BTreeMap, BTreeSet};

use crate::source::{self, Files, Module, Path};

/// For each file, the files that it uses, and the names that it takes from them.
pub type Imports = BTreeMap<String, BTreeMap<String, BTreeSet<String>>>;

pub fn find(files: Files) -> Imports {
    let (modules, mut imports) = (source::modules(files), Imports::new());
    let mut resolver = Resolver { modules: &modules, open: Vec::new() };
    for (home, module) in &modules {
        let used = imports.entry(module.file.clone()).or_default();
        // A `use` of a module counts by what the code takes from it.
        let is_item =
            |path: &&Path| !matches!(resolver.path(home, path, true), Some(Target::Module(_)));
        let items = Vec::from_iter(module.imported.iter().filter(is_item));
        for path in items.into_iter().chain(&module.mentioned) {
            let is_variable = matches!(&path[..], [name] if module.variables.contains(name));
            if let Some(Target::Item { file, name }) = resolver.path(home, path, false)
                && !is_variable
                && file != module.file
            {
                used.entry(file).or_default().insert(name);
            }
        }
    }
    imports
}

enum Target {
    Module(Path),
    Item { file: String, name: String },
}

struct Resolver<'a> {
    modules: &'a BTreeMap<Path, Module>,
    /// The look-ups under way, since two `use` items may lead to each other.
    open: Vec<(Path, String, bool)>,
}

impl Resolver<'_> {
    /// What a path names, or nothing if it is outside the crate. A module and a function may share
    /// a name, as `solve` does: before a `::` it is the module.
    fn path(&mut self, home: &Path, path: &[String], goes_on: bool) -> Option<Target> {
        let mut place = home.clone();
        for (index, name) in path.iter().enumerate() {
            match name.as_str() {
                "crate" => place.clear(),
                "super" => drop(place.pop()),
                "self" => {}
                _ => match self.name(&place, name, goes_on || index + 1 < path.len())? {
                    Target::Module(inner) => place = inner,
                    item => return Some(item),
                },
            }
        }
        Some(Target::Module(place))
    }

    fn name(&mut self, home: &Path, name: &str, goes_on: bool) -> Option<Target> {
        let (module, child) = (&self.modules[home], [&home[..], &[name.into()]].concat());
        if goes_on && self.modules.contains_key(&child) {
            return Some(Target::Module(child));
        }
        // Only a type has more parts after it, so `f64::max` does not name a function `f64`.
        if module.defined.contains(name) && (!goes_on || name.starts_with(char::is_uppercase)) {
            return Some(Target::Item { file: module.file.clone(), name: name.into() });
        }
        let look_up = (home.clone(), name.into(), goes_on);
        if self.open.contains(&look_up) {
            return None;
        }
        self.open.push(look_up);
        let named = module.named.iter().filter(|(alias, _)| alias == name).map(|(_, p)| p.clone());
        let globbed = module.globs.iter().map(|glob| [&glob[..], &[name.into()]].concat());
        let found = named.chain(globbed).find_map(|path| self.path(home, &path, goes_on));
        self.open.pop();
        found
    }
}
