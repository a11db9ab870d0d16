//! Compiles the extension against the SQLite that rusqlite links.

use std::path::Path;
use std::{env, io};

fn main() -> io::Result<()> {
    let root = Path::new("../..").canonicalize()?;
    let (sources, include) = (root.join("bindings/sqlite"), root.join("include"));
    let mut build = cc::Build::new();
    for path in [&sources, &include] {
        println!("cargo::rerun-if-changed={}", path.display());
    }
    for entry in sources.read_dir()? {
        build.files(Some(entry?.path()).filter(|path| path.extension().is_some_and(|extension| extension == "c")));
    }
    // Only a bundled SQLite is sure to name its headers. The system's are on the compiler's own path.
    build.include(include).includes(env::var_os("DEP_SQLITE3_INCLUDE"));
    if cfg!(feature = "builtin") {
        build.define("DUANCI_PINNED_MODEL", &*format!("{:?}", root.join("models/pku-1998.duanci")));
    } else {
        build.define("DUANCI_SMALL_EDITION", None);
    }
    build.define("SQLITE_CORE", None).define("DUANCI_STATIC", None).compile("duanci_sqlite");
    Ok(())
}
