//! The paths, such as `abeam_nav::Fix::new`, in the text of an item.

use std::collections::BTreeMap;

/// Replaces each path of two or more segments with what `rewrite` makes of it.
pub(crate) fn rewrite_paths(item: &str, rewrite: impl Fn(&str) -> String) -> String {
    let is_in_path = |letter: char| letter.is_alphanumeric() || "_:".contains(letter);
    let mut rewritten = String::new();
    for piece in item.split_inclusive(|letter| !is_in_path(letter)) {
        // A colon can also end a field's name, and two can follow a type's arguments.
        let path = piece.trim_end_matches(|letter| !is_in_path(letter)).trim_end_matches(':');
        if path.contains("::") && !path.starts_with(':') {
            rewritten += &rewrite(path);
            rewritten += &piece[path.len()..];
        } else {
            rewritten += piece;
        }
    }
    rewritten
}

/// Replaces the start of a path, if that is a type that `renames` has another path for.
pub(crate) fn renamed(path: &str, renames: &BTreeMap<String, String>) -> Option<String> {
    let mut ends = path.match_indices("::").map(|(end, _)| end).chain([path.len()]);
    ends.find_map(|end| Some(format!("{}{}", renames.get(&path[..end])?, &path[end..])))
}
