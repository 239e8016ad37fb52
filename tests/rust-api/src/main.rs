//! Lists the public items of some crates from rustdoc's JSON, or checks that a release's list holds.

mod compare;
mod list;
mod paths;

use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};

fn main() -> Result<()> {
    let arguments: Vec<_> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    match &arguments[..] {
        [command, crates @ ..] if command == "list" => {
            list::public_items(crates)?.iter().for_each(|item| println!("{item}"));
        }
        [command, baseline, crates @ ..] if command == "check" => {
            let name = baseline.display();
            let text = std::fs::read_to_string(baseline).with_context(|| name.to_string())?;
            let released: Vec<_> = text.lines().collect();
            ensure!(!released.is_empty(), "{name} lists nothing");
            let broken = compare::broken(&released, &list::public_items(crates)?);
            ensure!(
                broken.is_empty(),
                "these items of {name} are gone or changed:\n{}",
                broken.join("\n")
            );
            println!("all {} items of {name} hold", released.len());
        }
        _ => bail!("expected: list CRATE.json..., or: check BASELINE CRATE.json..."),
    }
    Ok(())
}

#[cfg(test)]
mod tests;
