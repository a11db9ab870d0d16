//! Keeping `--out` from destroying a file that the same command reads.

use std::path::{Path, PathBuf};

use clap::ArgMatches;
use duanci_core::error::{Error, Result};

/// Fails if `--out` is one of the files that a subcommand's other arguments name, by any path or link.
pub fn check_is_no_input(matches: &ArgMatches) -> Result<()> {
    let Ok(Some(out)) = matches.try_get_one::<PathBuf>("out") else { return Ok(()) };
    for id in matches.ids().filter(|id| *id != "out") {
        for path in matches.try_get_many::<PathBuf>(id.as_str()).ok().flatten().into_iter().flatten() {
            let is_builtin = id == "from" && path == Path::new("builtin");
            if !is_builtin && is_same_file(if path == Path::new("-") { Path::new("/dev/stdin") } else { path }, out) {
                return Err(overwriting(path, out));
            }
        }
    }
    Ok(())
}

pub fn overwriting(input: &Path, out: &Path) -> Error {
    Error::argument(format!("--out {} would overwrite the input {}; name another file", out.display(), input.display()))
}

pub fn is_same_file(a: &Path, b: &Path) -> bool {
    #[cfg(unix)]
    let identity = |path: &Path| {
        use std::os::unix::fs::MetadataExt;
        path.metadata().ok().map(|file| (file.dev(), file.ino()))
    };
    #[cfg(not(unix))]
    let identity = |path: &Path| path.canonicalize().ok();
    identity(a).is_some_and(|a| Some(a) == identity(b))
}
