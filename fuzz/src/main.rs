//! Runs the target that `FUZZ_TARGET` names under libFuzzer. `scripts/fuzz.sh` builds it and starts it.
#![no_main]

mod mutator;
mod targets;

use std::sync::LazyLock;

use targets::{TARGETS, Target};

static TARGET: LazyLock<&Target> = LazyLock::new(|| {
    let name = std::env::var("FUZZ_TARGET").unwrap_or_default();
    let names = TARGETS.map(|target| target.name);
    TARGETS.iter().find(|target| target.name == name).unwrap_or_else(|| panic!("set FUZZ_TARGET to one of {names:?}"))
});

fn write_first_inputs() {
    let Ok(folder) = std::env::var("FUZZ_CORPUS") else { return };
    for (name, input) in TARGET.first_inputs() {
        std::fs::write(format!("{folder}/{name}"), input).unwrap();
    }
}

libfuzzer_sys::fuzz_target!(init: write_first_inputs(), |input: &[u8]| TARGET.run(input));

libfuzzer_sys::fuzz_mutator!(|buffer: &mut [u8], length: usize, most: usize, seed: u32| {
    let mut random = fastrand::Rng::with_seed(seed.into());
    let edited = if TARGET.takes_text { mutator::edit_text(&buffer[..length], &mut random) } else { None };
    match edited.filter(|edited| edited.len() <= most) {
        Some(edited) => {
            buffer[..edited.len()].copy_from_slice(&edited);
            edited.len()
        }
        None => libfuzzer_sys::fuzzer_mutate(buffer, length, most),
    }
});
