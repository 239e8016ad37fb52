//! The modules of the relay and of the viewer import each other in one direction only.
//!
//! `source` parses a crate, `resolve` follows each path to the module that defines what it names,
//! and `rules` looks for cycles and for layers that reach upwards.

#![cfg(test)]

mod resolve;
mod rules;
mod source;
mod tests;

use std::path::Path;

use self::resolve::Import;

/// The relay's layers. Each may import only those after it.
const RELAY_LAYERS: [&str; 4] = ["transport", "use_cases", "domains", "foundations"];

fn imports_of(folder: &Path) -> Vec<Import> {
    resolve::imports(&source::Crate::read(folder))
}

#[track_caller]
fn assert_none(faults: &[String]) {
    assert!(faults.is_empty(), "\n{}\n", faults.join("\n\n"));
}

fn workspace_crate(name: &str) -> Vec<Import> {
    let imports = imports_of(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(name));
    assert!(!imports.is_empty(), "{name} has no imports, so it was misread");
    imports
}

#[test]
fn the_relay_has_no_import_cycle_and_no_layer_imports_one_above_it() {
    let imports = workspace_crate("relay");
    let mut faults = rules::cycles(&imports, &[]);
    faults.extend(RELAY_LAYERS.iter().flat_map(|layer| rules::cycles(&imports, &[layer])));
    faults.extend(rules::layer_faults(&imports, &RELAY_LAYERS));
    assert_none(&faults);
}

#[test]
fn the_viewer_has_no_import_cycle() {
    assert_none(&rules::cycles(&workspace_crate("viewer"), &[]));
}
