//! Each kind of model with patches applied, loaded and then used. Patches name a section and a
//! place in it, since mutating whole files would seldom reach the small sections that matter most.
#![no_main]

use duanci::Model;
use duanci_fuzz::{MODEL_FILES, SAMPLE, exercise, options};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [model, bits, patches @ ..] = data else { return };
    let original = &MODEL_FILES[usize::from(*model) % MODEL_FILES.len()];
    let number = |at: usize| u32::from_le_bytes(original[at..at + 4].try_into().unwrap()) as usize;
    let mut file = original.clone();
    for &[section, a, b, c, stride, value] in patches.as_chunks().0.iter().take(16) {
        let entry = 64 + 64 * (usize::from(section) % number(32));
        let (start, length) =
            if section == u8::MAX { (0, 64 + 64 * number(32)) } else { (number(entry + 48), number(entry + 56)) };
        let places =
            file[start..start + length].iter_mut().skip(u32::from_le_bytes([a, b, c, 0]) as usize % length.max(1));
        places.step_by(if stride == 0 { usize::MAX } else { stride.into() }).for_each(|byte| *byte = value);
    }
    if let Ok(model) = Model::from_bytes(&file) {
        exercise(&model, &options(*bits), SAMPLE.as_bytes());
    }
});
