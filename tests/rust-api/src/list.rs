//! The public items of some crates, as a line of text each.
//!
//! `public-api` writes the lines. They are then made to depend on nothing but what a user of the
//! crates can see, so that moving code between private modules changes none of them.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use rustdoc_types::{Attribute, Crate, Id, Item, ItemEnum, StructKind};

use crate::paths::{renamed, rewrite_paths};

/// The compiler implements these traits, and stable code cannot name them.
const UNSTABLE_TRAITS: [&str; 3] =
    ["::Freeze for", "::UnsafeUnpin for", "::StructuralPartialEq for"];

/// Takes the JSON files that rustdoc wrote, one for each crate.
pub(crate) fn public_items(crates: &[PathBuf]) -> Result<BTreeSet<String>> {
    let mut listing = Listing::default();
    for json in crates {
        listing.add_crate(json).with_context(|| {
            format!("cannot read {}; does public-api match this rustdoc?", json.display())
        })?;
    }
    let as_users_see_it =
        |path: &str| renamed(path, &listing.public_paths).unwrap_or_else(|| shortened(path));
    Ok(listing.items.iter().map(|item| rewrite_paths(item, as_users_see_it)).collect())
}

#[derive(Default)]
struct Listing {
    items: Vec<String>,
    /// The public path of each type, by the path of its definition, which other crates' JSON has.
    public_paths: BTreeMap<String, String>,
}

impl Listing {
    fn add_crate(&mut self, json: &Path) -> Result<()> {
        let krate: Crate = serde_json::from_slice(&std::fs::read(json)?)?;
        let api = public_api::Builder::from_rustdoc_json(json).omit_blanket_impls(true).build()?;
        let in_trait_impls = members_of_trait_impls(&krate);
        let mut first_paths = HashMap::new();
        for public in api.items() {
            let text = public.to_string();
            let Some(item) = krate.index.get(&public.id()) else { continue };
            let is_struct = matches!(item.inner, ItemEnum::Struct(_));
            match &item.inner {
                // The trait says what these are.
                ItemEnum::Function(_) if in_trait_impls.contains(&item.id) => continue,
                // To gain an auto trait breaks nobody.
                ItemEnum::Impl(block) if block.is_negative || block.trait_.is_none() => continue,
                ItemEnum::Impl(_) if UNSTABLE_TRAITS.iter().any(|name| text.contains(name)) => {
                    continue;
                }
                ItemEnum::AssocType { .. } => {
                    self.items.push(text.replacen("pub type", "pub associated type", 1));
                    continue;
                }
                ItemEnum::Struct(_) | ItemEnum::Enum(_) | ItemEnum::Trait(_) => {
                    let path = declared_path(&text).context("a type has no path")?;
                    let first: &String = first_paths.entry(item.id).or_insert(path.to_owned());
                    if first != path {
                        self.items.push(format!("pub type {path} = {first}"));
                    }
                    if let Some(definition) = krate.paths.get(&item.id) {
                        self.public_paths.insert(definition.path.join("::"), first.clone());
                    }
                    if let Some(names) = closed_members(item, &krate) {
                        self.items.push(format!("exactly {path} {{ {} }}", names.join(", ")));
                    }
                }
                _ => {}
            }
            // Whether a struct's private field has a name is nobody else's concern.
            self.items.push(text.strip_suffix("(_)").filter(|_| is_struct).unwrap_or(&text).into());
        }
        Ok(())
    }
}

fn members_of_trait_impls(krate: &Crate) -> HashSet<Id> {
    let members = krate.index.values().filter_map(|item| match &item.inner {
        ItemEnum::Impl(block) if block.trait_.is_some() => Some(&block.items),
        _ => None,
    });
    members.flatten().copied().collect()
}

/// The path in a line such as `pub struct abeam_nav::race::Analysis<'a>`.
fn declared_path(text: &str) -> Option<&str> {
    let word = text.split([' ', '<', '(']).find(|word| word.contains("::"))?;
    Some(word.trim_end_matches(':'))
}

/// The members of a type that users may name all of, so that to add one would break them: the fields
/// of a struct that they can build, the variants of an enum that they can match, and the methods of
/// a trait that they must implement.
fn closed_members(item: &Item, krate: &Crate) -> Option<Vec<String>> {
    if item.attrs.contains(&Attribute::NonExhaustive) {
        return None;
    }
    let ids = match &item.inner {
        ItemEnum::Enum(declared) if !declared.has_stripped_variants => &declared.variants,
        ItemEnum::Trait(declared) => &declared.items,
        ItemEnum::Struct(declared) => match &declared.kind {
            StructKind::Plain { fields, has_stripped_fields: false } => fields,
            _ => return None,
        },
        _ => return None,
    };
    let members = ids.iter().filter_map(|id| krate.index.get(id));
    let is_required =
        |member: &&Item| !matches!(&member.inner, ItemEnum::Function(method) if method.has_body);
    let mut names: Vec<_> =
        members.filter(is_required).filter_map(|member| member.name.clone()).collect();
    names.sort();
    Some(names)
}

/// Leaves out the private modules of another project's path, which change between its versions.
fn shortened(path: &str) -> String {
    match path.split("::").collect::<Vec<_>>()[..] {
        [own, ..] if own.starts_with("abeam_") => path.into(),
        ["core" | "alloc" | "std", module, .., name] => format!("std::{module}::{name}"),
        [other, .., name] => format!("{other}::{name}"),
        _ => path.into(),
    }
}
