//! The workspace sets the version. The few files that cannot read it from there must repeat it.

use std::path::Path;

use crate::common::*;

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The text of each file of this name in the checkout, or in a folder of what ships.
fn files_named(name: &str) -> Vec<String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let folders = ["crates", "bindings"].into_iter().flat_map(|parent| root.join(parent).read_dir().unwrap());
    let folders = folders.map(|entry| entry.unwrap().path()).chain([root.to_owned()]);
    folders.filter_map(|folder| std::fs::read_to_string(folder.join(name)).ok()).collect()
}

#[test]
fn the_version_is_the_same_everywhere() {
    assert_eq!(output_of(&["--version"], ""), format!("duanci {VERSION}\n"));

    let manifests = files_named("Cargo.toml");
    assert!(manifests.len() >= 5);
    for manifest in &manifests {
        assert!(manifest.contains("\nversion.workspace = true"), "{manifest}");
        let ours = manifest.lines().filter(|line| line.starts_with("duanci") && line.contains("version"));
        ours.for_each(|line| assert!(line.contains(&format!("\"={VERSION}\"")), "{line}"));
    }
    assert!(files_named("pyproject.toml").concat().contains(r#"dynamic = ["version"]"#));

    let modules = files_named("go.mod").concat();
    let required =
        Vec::from_iter(modules.lines().filter_map(|line| line.trim().strip_prefix("duanci.example/duanci v")));
    assert!(!required.is_empty() && required.iter().all(|&version| version == VERSION), "{required:?}");

    for package in files_named("package.json") {
        assert_eq!(serde_json::from_str::<serde_json::Value>(&package).unwrap()["version"], VERSION);
    }
}
