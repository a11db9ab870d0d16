//! Any bytes as a corpus, trained on and scored.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| duanci::fuzz_corpus(data));
