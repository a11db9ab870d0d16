//! The fuzz targets hold for their seeds, and for each input that once found a fault.

#[path = "../../fuzz/src/targets/mod.rs"]
mod targets;

use targets::TARGETS;

#[test]
fn each_seed_and_each_find_passes_its_target() {
    for target in TARGETS {
        let inputs = target.first_inputs();
        assert!(inputs.len() > 10, "{} has few seeds", target.name);
        for (name, input) in inputs {
            assert!(std::panic::catch_unwind(|| target.run(&input)).is_ok(), "{}: {name}", target.name);
        }
    }
}

#[test]
fn each_folder_of_finds_has_a_target() {
    for folder in std::fs::read_dir("fuzz/found").unwrap().map(|entry| entry.unwrap().file_name()) {
        assert!(TARGETS.iter().any(|target| folder == target.name), "{folder:?}");
    }
}
