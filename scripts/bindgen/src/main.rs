//! Writes the JavaScript bindings of a wasm module, as `wasm-bindgen --target web` does.

use std::error::Error;
use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [module, folder, name, flags @ ..] = &arguments[..] else {
        return Err("usage: faultlab-bindgen MODULE FOLDER NAME [--no-start | --no-names]".into());
    };
    let mut bindgen = Bindgen::new();
    bindgen
        .input_path(module)
        .out_name(name)
        .web(true)?
        .typescript(true)
        .omit_default_module_path(true);
    bindgen.emit_start(flags != ["--no-start"]);
    let keeps_names = flags != ["--no-names"];
    bindgen.demangle(keeps_names).remove_name_section(!keeps_names);
    Ok(bindgen.generate(folder)?)
}
