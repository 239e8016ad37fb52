//! The rules on imports. Each returns its faults, in words that name the files to mend.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use crate::resolve::Import;

/// For each module, the modules that it imports, and the imports that do so.
type Graph<'a> = BTreeMap<&'a str, BTreeMap<&'a str, Vec<&'a Import>>>;

/// The child of `parent` that a module is, or is inside.
fn child<'a>(parent: &[&str], module: &'a [String]) -> Option<&'a str> {
    module.get(parent.len()).filter(|_| module[..parent.len()] == *parent).map(String::as_str)
}

fn graph<'a>(imports: &'a [Import], parent: &[&str]) -> Graph<'a> {
    let mut graph = Graph::new();
    for import in imports {
        if let (Some(from), Some(to)) = (child(parent, &import.from), child(parent, &import.to))
            && from != to
        {
            graph.entry(from).or_default().entry(to).or_default().push(import);
        }
    }
    graph
}

/// Names each file in which one module imports another, with one of the paths that it uses.
fn evidence(from: &str, to: &str, imports: &[&Import]) -> String {
    let by_file: BTreeMap<_, _> =
        imports.iter().map(|import| (&import.file, &import.written)).collect();
    let lines = by_file.iter().map(|(file, path)| format!("\n    {}: {path}", file.display()));
    format!("  {from} imports {to}{}", lines.collect::<String>())
}

/// Finds the shortest cycle through each child of `parent` that is in one. An empty `parent` is the
/// crate's root.
pub(crate) fn cycles(imports: &[Import], parent: &[&str]) -> Vec<String> {
    let graph = graph(imports, parent);
    let mut reported = BTreeSet::new();
    let mut faults = Vec::new();
    for cycle in graph.keys().filter_map(|start| shortest_cycle(&graph, start)) {
        if reported.insert(cycle.iter().copied().collect::<BTreeSet<_>>()) {
            let steps =
                cycle.windows(2).map(|step| evidence(step[0], step[1], &graph[step[0]][step[1]]));
            let place = [&["crate"], parent].concat().join("::");
            let steps = steps.collect::<Vec<_>>().join("\n");
            faults.push(format!("a cycle in {place}: {}\n{steps}", cycle.join(" -> ")));
        }
    }
    faults
}

/// The modules from `start` round to `start` again, by a search that is breadth first.
fn shortest_cycle<'a>(graph: &Graph<'a>, start: &'a str) -> Option<Vec<&'a str>> {
    let mut seen = BTreeSet::new();
    let mut ways = VecDeque::from([vec![start]]);
    while let Some(way) = ways.pop_front() {
        for &next in graph.get(way.last()?).into_iter().flat_map(BTreeMap::keys) {
            let longer = [&way[..], &[next]].concat();
            if next == start {
                return Some(longer);
            }
            ways.extend(seen.insert(next).then_some(longer));
        }
    }
    None
}

/// Finds each layer that imports one above it, and each that is missing. `layers` are top-level
/// modules, with the highest first.
pub(crate) fn layer_faults(imports: &[Import], layers: &[&str]) -> Vec<String> {
    let graph = graph(imports, &[]);
    let mut faults = Vec::new();
    for (depth, &layer) in layers.iter().enumerate() {
        if !imports.iter().any(|import| child(&[], &import.to) == Some(layer)) {
            faults.push(format!("there is no layer {layer}, or nothing uses it"));
        }
        for above in &layers[..depth] {
            if let Some(imports) = graph.get(layer).and_then(|imported| imported.get(above)) {
                faults.push(format!(
                    "a layer imports one above it:\n{}",
                    evidence(layer, above, imports)
                ));
            }
        }
    }
    faults
}
