//! Any bytes as a text or compiled dictionary, used on the sample and on those same bytes.
#![no_main]

use duanci::{Dictionary, Model};
use duanci_fuzz::{SAMPLE, exercise, options};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let Ok(dictionary) = Dictionary::from_bytes(data) {
        let mut options = options(data.iter().fold(0, |bits, byte| bits ^ byte));
        options.dictionaries.push(dictionary);
        exercise(&Model::builtin().unwrap(), &options, &[SAMPLE.as_bytes(), &data[..data.len().min(500)]].concat());
    }
});
