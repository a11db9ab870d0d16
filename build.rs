//! Generates the character tables and the C header into `OUT_DIR`.

use std::error::Error;
use std::path::PathBuf;

#[path = "build/characters.rs"]
mod characters;

fn main() -> Result<(), Box<dyn Error>> {
    let out = PathBuf::from(std::env::var("OUT_DIR")?);
    for input in ["build", "src/text/class.rs"] {
        println!("cargo::rerun-if-changed={input}");
    }
    characters::generate(&out)?;
    Ok(())
}
