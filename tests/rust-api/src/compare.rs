//! Which of a release's items no longer hold.

use std::collections::{BTreeMap, BTreeSet};

use crate::paths::{renamed, rewrite_paths};

/// Returns the released items that are not among the present ones. A type whose old name is now an
/// alias counts as the same type, so all its members must be there under the new name.
pub(crate) fn broken<'a>(released: &[&'a str], present: &BTreeSet<String>) -> Vec<&'a str> {
    let aliases: BTreeMap<_, _> = present.iter().filter_map(|item| alias(item)).collect();
    let without_aliases = |item: &str| {
        rewrite_paths(item, |path| renamed(path, &aliases).unwrap_or_else(|| path.into()))
    };
    let present: BTreeSet<_> = present.iter().map(|item| without_aliases(item)).collect();
    released.iter().copied().filter(|item| !present.contains(&without_aliases(item))).collect()
}

/// The old and the new path, if the item is an alias of one of Abeam's own types.
fn alias(item: &str) -> Option<(String, String)> {
    let (old, new) = item.strip_prefix("pub type ")?.split_once(" = ")?;
    // An alias with parameters must pass them on as they are.
    let [(old, old_parameters), (new, new_parameters)] =
        [old, new].map(|side| side.split_once('<').unwrap_or((side, "")));
    (new.starts_with("abeam_") && old_parameters == new_parameters)
        .then(|| (old.into(), new.into()))
}
