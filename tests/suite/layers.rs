//! Imports point down the table in `docs/architecture.md`.

use std::path::Path;

const FACADE: [&str; 6] = ["command", "ffi", "extract", "train", "tag", "methods"];
const CORE: [&str; 8] = ["search", "segment", "ngram", "cutter", "model", "text", "simd", "error"];
const PAPERS: [&str; 16] = [
    "ngram",
    "perceptron",
    "constrained",
    "rerank",
    "hmm",
    "hybrid",
    "ilp",
    "classifier",
    "ratnaparkhi",
    "common",
    "entities",
    "ends",
    "learn",
    "constraints",
    "corpus",
    "decode",
];

/// The paths after each `crate::` in the folder's code, tests aside, with the file that has each.
fn imports(path: &Path, found: &mut Vec<(String, String)>) {
    if path.is_dir() {
        path.read_dir().unwrap().for_each(|entry| imports(&entry.unwrap().path(), found));
    } else if path.extension().is_some_and(|extension| extension == "rs") && !path.ends_with("tests.rs") {
        let source = std::fs::read_to_string(path).unwrap();
        let code = source.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
        for line in code.filter(|line| !line.trim_start().starts_with("//")) {
            found.extend(line.split("crate::").skip(1).map(|rest| (path.display().to_string(), rest.to_owned())));
        }
    }
}

fn check(folder: &str, layers: &[&str]) -> usize {
    let mut checked = 0;
    for (depth, layer) in layers.iter().enumerate() {
        let (path, mut found) = (Path::new(env!("CARGO_MANIFEST_DIR")).join(folder).join(layer), Vec::new());
        imports(&if path.is_dir() { path } else { path.with_extension("rs") }, &mut found);
        for (file, import) in found {
            let module = import.split(|c: char| !c.is_alphanumeric()).next();
            assert!(!layers[..depth].iter().any(|&above| module == Some(above)), "{file} imports {import}");
            checked += 1;
        }
    }
    checked
}

#[test]
fn no_folder_imports_one_above_it() {
    assert!(check("src", &FACADE) > 10);
    assert!(check("crates/core/src", &CORE) > 100);
    assert!(check("crates/papers/src", &PAPERS) > 100);
}
