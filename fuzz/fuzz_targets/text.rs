//! Any text, through each method, mode and back end.
#![no_main]

use std::sync::LazyLock;

use duanci::{Backend, Model, Segmenter};
use duanci_fuzz::{MODEL_FILES, exercise, options};

static MODELS: LazyLock<Vec<Model>> =
    LazyLock::new(|| MODEL_FILES.iter().map(|file| Model::from_bytes(file).unwrap()).collect());

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [text @ .., model, bits] = data else { return };
    let model = MODELS.get(usize::from(model % 32)).cloned().unwrap_or_else(|| Model::builtin().unwrap());
    let mut options = options(*bits);
    exercise(&model, &options, text);
    let [scalar, others @ ..] = [Backend::Scalar, Backend::Portable, Backend::Avx2, Backend::Avx512].map(|backend| {
        options.backend = backend;
        Segmenter::new(&model, &options).ok().map(|mut segmenter| segmenter.segment(text).unwrap().to_vec())
    });
    assert!(others.iter().all(|tokens| tokens.is_none() || *tokens == scalar));
});
