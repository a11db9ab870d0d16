//! Any bytes as rarities, and as a text or compiled dictionary that is used on the sample and on those same bytes.
#![no_main]

use duanci::extract::Rarities;
use duanci::{Dictionary, Model, Reading};
use duanci_fuzz::{SAMPLE, exercise, options};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let _ = Rarities::from_bytes(data);
    let (bits, mut reading) = (data.iter().fold(0, |bits, byte| bits ^ byte), Reading::default());
    (reading.lenient, reading.release_1) = (!data.len().is_multiple_of(4), data.len().is_multiple_of(3));
    if let Ok(dictionary) = Dictionary::from_bytes_with(data, reading) {
        let mut options = options(bits);
        options.dictionaries.push(dictionary);
        exercise(&Model::builtin().unwrap(), &options, &[SAMPLE.as_bytes(), &data[..data.len().min(500)]].concat());
    }
});
