//! Compiles the SQLite extension into the module, so that one file with one copy of each model serves as both.

use std::io;
use std::path::Path;

fn main() -> io::Result<()> {
    let root = Path::new("../..").canonicalize()?;
    let (sources, include) = (root.join("bindings/sqlite"), root.join("include"));
    for path in [&sources, &include] {
        println!("cargo::rerun-if-changed={}", path.display());
    }
    println!("cargo::rustc-check-cfg=cfg(sqlite)");
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "linux") {
        // The extension must call this file's C API, even if the process has another libduanci.
        println!("cargo::rustc-link-arg-cdylib=-Wl,-Bsymbolic");
    }
    if !has_sqlite_headers()? {
        println!("cargo::warning=sqlite3ext.h was not found, so this build has no SQLite extension");
        // A file that is never there makes the next build look for the headers again.
        println!("cargo::rerun-if-changed=sqlite3ext.h");
        return Ok(());
    }
    let mut files = sources.read_dir()?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    files.retain(|path| path.extension().is_some_and(|extension| extension == "c"));
    files.sort();
    let pinned = format!("{:?}", root.join("models/pku-1998.duanci"));
    let mut build = cc::Build::new();
    build.files(files).include(include).define("DUANCI_PINNED_MODEL", &*pinned);
    build.flag_if_supported("-fvisibility=hidden").compile("duanci_sqlite");
    println!("cargo::rustc-cfg=sqlite");
    Ok(())
}

fn has_sqlite_headers() -> io::Result<bool> {
    let probe = Path::new(&std::env::var_os("OUT_DIR").expect("cargo sets it")).join("probe.c");
    std::fs::write(&probe, "#include <sqlite3ext.h>\n")?;
    Ok(cc::Build::new().file(probe).cargo_warnings(false).try_expand().is_ok())
}
