//! Writes the JavaScript that joins the viewer's WebAssembly to a page.

use anyhow::{Result, bail};
use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<()> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let [program, folder] = &arguments[..] else { bail!("expected: PROGRAM.wasm FOLDER") };
    let mut bindgen = Bindgen::new();
    bindgen.input_path(program).out_name("viewer").remove_name_section(true);
    bindgen.web(true)?.generate(folder)
}
