//! A crate's modules, with the names that each one imports and the paths that its code mentions.
//!
//! Code counts whatever its `cfg`, so that tests and the browser's half are held to the same rules.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use proc_macro2::{TokenStream, TokenTree};
use syn::visit::{self, Visit};
use syn::{Item, ItemMod, UseTree};

/// The segments of a path. A module's path starts below the crate's root, whose own is empty.
pub(crate) type Segments = Vec<String>;

#[derive(Default)]
pub(crate) struct Module {
    /// The names of the items that the module defines.
    pub(crate) defines: BTreeSet<String>,
    /// The path that each name in a `use` stands for.
    pub(crate) uses: BTreeMap<String, Segments>,
    /// The paths of the module's `use path::*`.
    pub(crate) globs: Vec<Segments>,
    /// Every path in the module's code and `use` items, with the file that it is in.
    pub(crate) mentions: BTreeSet<(Segments, PathBuf)>,
}

#[derive(Default)]
pub(crate) struct Crate {
    pub(crate) modules: BTreeMap<Segments, Module>,
}

impl Crate {
    /// Reads `src/lib.rs` in a crate's folder, and every module that it leads to.
    pub(crate) fn read(folder: &Path) -> Self {
        let mut krate = Self::default();
        krate.read_file(folder, Vec::new(), "src/lib.rs".into());
        krate
    }

    fn read_file(&mut self, root: &Path, module: Segments, file: PathBuf) {
        let text = std::fs::read_to_string(root.join(&file)).unwrap();
        let syntax = syn::parse_file(&text).unwrap_or_else(|error| panic!("{file:?}: {error}"));
        let owns_its_folder = file.ends_with("mod.rs") || file.ends_with("lib.rs");
        let folder =
            if owns_its_folder { file.with_file_name("") } else { file.with_extension("") };
        Reader { krate: self, root, module, file, folder }.read_items(&syntax.items);
    }
}

struct Reader<'a> {
    krate: &'a mut Crate,
    root: &'a Path,
    module: Segments,
    file: PathBuf,
    /// The folder that has the files of this module's children.
    folder: PathBuf,
}

impl Reader<'_> {
    fn module(&mut self) -> &mut Module {
        self.krate.modules.entry(self.module.clone()).or_default()
    }

    fn read_items(&mut self, items: &[Item]) {
        self.module().defines.extend(items.iter().filter_map(defined_name));
        items.iter().for_each(|item| self.visit_item(item));
    }

    fn mention(&mut self, path: Segments) {
        let file = self.file.clone();
        self.module().mentions.insert((path, file));
    }

    fn read_use(&mut self, mut path: Segments, tree: &UseTree) {
        let (last, rename) = match tree {
            UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.read_use(path, &step.tree);
            }
            UseTree::Group(group) => {
                return group.items.iter().for_each(|tree| self.read_use(path.clone(), tree));
            }
            UseTree::Glob(_) => {
                self.module().globs.push(path.clone());
                return self.mention(path);
            }
            UseTree::Name(name) => (&name.ident, None),
            UseTree::Rename(rename) => (&rename.ident, Some(rename.rename.to_string())),
        };
        path.extend((last != "self").then(|| last.to_string()));
        if let Some(name) = rename.or(path.last().cloned()) {
            self.module().uses.insert(name, path.clone());
        }
        self.mention(path);
    }

    /// Finds the paths among the tokens of a macro or an attribute, which have no syntax tree.
    fn read_tokens(&mut self, tokens: TokenStream, prefix: &[String]) {
        let mut path = Segments::new();
        let mut colons = 0;
        for token in tokens {
            let continues = colons == 2 && !path.is_empty();
            match &token {
                TokenTree::Punct(punct) if punct.as_char() == ':' => {
                    colons += 1;
                    continue;
                }
                TokenTree::Ident(name) if continues => path.push(name.to_string()),
                // This is a tree such as `crate::{a, b::c}`.
                TokenTree::Group(group) if continues => {
                    self.read_tokens(group.stream(), &std::mem::take(&mut path));
                }
                _ => {
                    self.mention_if_path(std::mem::take(&mut path));
                    match token {
                        TokenTree::Ident(name) => path = [prefix, &[name.to_string()]].concat(),
                        TokenTree::Group(group) => self.read_tokens(group.stream(), &[]),
                        TokenTree::Literal(literal) => self.read_literal(&literal.to_string()),
                        TokenTree::Punct(_) => {}
                    }
                }
            }
            colons = 0;
        }
        self.mention_if_path(path);
    }

    /// Serde's attributes name functions in strings, as in `default = "crate::clock::now"`.
    fn read_literal(&mut self, literal: &str) {
        let text = literal.trim_matches('"');
        if text.starts_with("crate::") || text.starts_with("super::") {
            self.mention(text.split("::").map(Into::into).collect());
        }
    }

    /// A lone name in lower case is nearly always a variable, even if a glob brings in a module of
    /// that name. One with a capital may be a type that a glob brings in.
    fn mention_if_path(&mut self, path: Segments) {
        if path.len() > 1 || path.first().is_some_and(|name| name.starts_with(char::is_uppercase)) {
            self.mention(path);
        }
    }

    /// The files of a module that is declared with no body. It has several if `cfg_attr` chooses one.
    fn files_of(&self, declaration: &ItemMod) -> Vec<PathBuf> {
        let chosen =
            declaration.attrs.iter().filter_map(|attribute| path_attribute(&attribute.meta));
        let chosen: Vec<_> = chosen.map(|path| self.file.with_file_name(path)).collect();
        if !chosen.is_empty() {
            return chosen;
        }
        let child = self.folder.join(declaration.ident.to_string());
        let file = child.with_extension("rs");
        vec![if self.root.join(&file).exists() { file } else { child.join("mod.rs") }]
    }
}

impl Visit<'_> for Reader<'_> {
    fn visit_item_mod(&mut self, declaration: &ItemMod) {
        let name = declaration.ident.to_string();
        let folder = self.folder.join(&name);
        let module = [&self.module[..], &[name]].concat();
        if let Some((_, items)) = &declaration.content {
            let (root, file) = (self.root, self.file.clone());
            return Reader { krate: self.krate, root, module, file, folder }.read_items(items);
        }
        for file in self.files_of(declaration) {
            self.krate.read_file(self.root, module.clone(), file);
        }
    }

    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.read_use(Vec::new(), &item.tree);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.mention_if_path(path.segments.iter().map(|step| step.ident.to_string()).collect());
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.visit_path(&call.path);
        self.read_tokens(call.tokens.clone(), &[]);
    }

    fn visit_meta_list(&mut self, list: &syn::MetaList) {
        self.read_tokens(list.tokens.clone(), &[]);
    }

    /// `pub(in crate::a)` imports nothing.
    fn visit_visibility(&mut self, _: &syn::Visibility) {}
}

fn defined_name(item: &Item) -> Option<String> {
    let name = match item {
        Item::Const(item) => &item.ident,
        Item::Enum(item) => &item.ident,
        Item::Fn(item) => &item.sig.ident,
        Item::Macro(item) => item.ident.as_ref()?,
        Item::Static(item) => &item.ident,
        Item::Struct(item) => &item.ident,
        Item::Trait(item) => &item.ident,
        Item::Type(item) => &item.ident,
        _ => return None,
    };
    Some(name.to_string())
}

/// The file in `#[path = "FILE"]` or in `#[cfg_attr(CONDITION, path = "FILE")]`.
fn path_attribute(meta: &syn::Meta) -> Option<String> {
    match meta {
        syn::Meta::NameValue(pair) if pair.path.is_ident("path") => match &pair.value {
            syn::Expr::Lit(syn::ExprLit { lit: syn::Lit::Str(file), .. }) => Some(file.value()),
            _ => None,
        },
        syn::Meta::List(list) if list.path.is_ident("cfg_attr") => {
            let parser = syn::punctuated::Punctuated::<syn::Meta, syn::Token![,]>::parse_terminated;
            list.parse_args_with(parser).ok()?.iter().find_map(path_attribute)
        }
        _ => None,
    }
}
