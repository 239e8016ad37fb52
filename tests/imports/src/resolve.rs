//! Follows each path in a crate to the module that defines what it names.

use std::collections::BTreeSet;
use std::path::PathBuf;

use crate::source::{Crate, Segments};

/// One module's use of another, or of something that another defines.
pub(crate) struct Import {
    pub(crate) from: Segments,
    pub(crate) to: Segments,
    pub(crate) file: PathBuf,
    /// The path as the code has it.
    pub(crate) written: String,
}

pub(crate) fn imports(krate: &Crate) -> Vec<Import> {
    let mut imports = Vec::new();
    for (from, module) in &krate.modules {
        for (path, file) in &module.mentions {
            let mut resolver = Resolver { krate, visiting: BTreeSet::new() };
            // A path through a re-export depends on the module that it names, and on the item's own.
            let steps = (1..=path.len()).filter_map(|length| resolver.path(from, &path[..length]));
            let modules: BTreeSet<_> = steps.map(Target::into_module).collect();
            imports.extend(modules.into_iter().map(|to| Import {
                from: from.clone(),
                to,
                file: file.clone(),
                written: path.join("::"),
            }));
        }
    }
    imports
}

enum Target {
    Module(Segments),
    /// An item, or a member of one, that is defined in this module.
    ItemIn(Segments),
}

impl Target {
    fn into_module(self) -> Segments {
        let (Self::Module(module) | Self::ItemIn(module)) = self;
        module
    }
}

struct Resolver<'a> {
    krate: &'a Crate,
    /// The names that are being looked up. Globs can import each other, and must not be followed for ever.
    visiting: BTreeSet<(Segments, String)>,
}

impl Resolver<'_> {
    /// Returns `None` for a path that leads out of the crate, or to a local name.
    fn path(&mut self, from: &[String], path: &[String]) -> Option<Target> {
        let mut target = Target::Module(from.to_vec());
        for segment in path {
            let Target::Module(module) = &target else { break };
            target = match segment.as_str() {
                "crate" => Target::Module(Vec::new()),
                "self" => continue,
                "super" => Target::Module(module.split_last()?.1.to_vec()),
                name => self.name(module, name)?,
            };
        }
        Some(target)
    }

    fn name(&mut self, module: &[String], name: &str) -> Option<Target> {
        let child = [module, &[name.into()]].concat();
        if self.krate.modules.contains_key(&child) {
            return Some(Target::Module(child));
        }
        let source = &self.krate.modules[module];
        if source.defines.contains(name) {
            return Some(Target::ItemIn(module.to_vec()));
        }
        let lookup = (module.to_vec(), name.to_owned());
        if !self.visiting.insert(lookup.clone()) {
            return None;
        }
        let target = match source.uses.get(name) {
            Some(path) => self.path(module, path),
            None => source.globs.iter().find_map(|glob| match self.path(module, glob)? {
                Target::Module(other) => self.name(&other, name),
                Target::ItemIn(_) => None,
            }),
        };
        self.visiting.remove(&lookup);
        target
    }
}
