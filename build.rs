//! Generates the character tables and the C header into `OUT_DIR`.

use std::error::Error;
use std::path::PathBuf;

#[path = "build/characters.rs"]
mod characters;

fn main() -> Result<(), Box<dyn Error>> {
    let out = PathBuf::from(std::env::var("OUT_DIR")?);
    for input in ["build", "cbindgen.toml", "src/ffi", "src/text/class.rs"] {
        println!("cargo::rerun-if-changed={input}");
    }
    characters::generate(&out)?;
    let header = cbindgen::Builder::new().with_config(cbindgen::Config::from_file("cbindgen.toml")?);
    header.with_src("src/ffi/mod.rs").generate()?.write_to_file(out.join("duanci.h"));
    Ok(())
}
