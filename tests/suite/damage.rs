use duanci::{Dictionary, ErrorKind, Mode, Model, Options, Segmenter, Tagger, Word};

use crate::common::*;

/// Overwrites a few bytes of one section, so that small sections are hit as often as large ones.
fn damage(file: &[u8], random: &mut fastrand::Rng) -> Vec<u8> {
    let number = |at: usize| u32::from_le_bytes(file[at..at + 4].try_into().unwrap()) as usize;
    let entry = 64 + 64 * random.usize(..number(32));
    let (start, length) =
        if random.u8(..10) == 0 { (entry + 48, 16) } else { (number(entry + 48), number(entry + 56)) };
    let (mut file, fill) =
        (file.to_vec(), [None, None, Some(0), Some(0x7F), Some(0x80), Some(0xFF)][random.usize(..6)]);
    let section = &mut file[start..start + length];
    if random.bool() {
        section.fill_with(|| fill.unwrap_or_else(|| random.u8(..)));
    } else if length > 0 {
        (0..=length / 40).for_each(|_| section[random.usize(..length)] = fill.unwrap_or_else(|| random.u8(..)));
    }
    file
}

/// Says whether any handle opened and answered.
fn exercise(model: &Model, options: &Options, text: &str) -> bool {
    let mut has_run = false;
    if let Ok(mut segmenter) = Segmenter::new(model, options) {
        let tokens = segmenter.segment(text).unwrap();
        if options.mode == Mode::Default {
            assert_tiling(text.as_bytes(), tokens);
        }
        has_run = !tokens.is_empty();
        let _ = segmenter.n_best(text, 3);
    }
    if let Ok(mut tagger) = Tagger::new(model, options) {
        let words: Vec<Word> = (0..9).map(|word| Word::new(6 * word..6 * word + 6)).collect();
        has_run |= tagger.tag(text).is_ok();
        has_run |= tagger.tag_words(text, &words).is_ok();
        let _ = tagger.n_best_words(text, &words, 3);
        has_run |= tagger.chunk_words(text, &words, &["NN"; 9]).is_ok();
        assert!(tagger.tokens().iter().all(|token| token.tag().is_none_or(|tag| tagger.tag_name(tag).is_some())));
    }
    has_run
}

#[test]
fn a_damaged_model_is_refused_or_gives_tokens() {
    let text = std::fs::read_to_string(fixture("v1/sample.input")).unwrap();
    for (task, method) in RECIPES {
        let (file, mut random) = (std::fs::read(fixture_model(task, method)).unwrap(), fastrand::Rng::with_seed(27));
        let mut runs = 0;
        for round in 0..300 {
            let damaged = damage(&file, &mut random);
            if let Ok(model) = Model::from_bytes(&damaged) {
                assert_eq!(model.verify().is_ok(), damaged == file);
                let options = options(|options| {
                    (options.mode, options.universal_tags) =
                        ([Mode::Default, Mode::Fine][round % 4 / 3], round % 5 == 0)
                });
                let survived =
                    std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| exercise(&model, &options, &text)));
                let has_run = survived.unwrap_or_else(|_| panic!("{task} {method}, round {round}"));
                runs += usize::from(has_run && damaged != file);
            }
        }
        // A reader that refused everything would leave the decoders untried.
        assert!((150..290).contains(&runs), "{task} {method}: {runs} damaged files ran");
    }
}

#[test]
fn a_damaged_dictionary_is_refused_or_gives_tokens() {
    let text = std::fs::read_to_string(fixture("v1/sample.input")).unwrap();
    let (file, mut random) = (std::fs::read(fixture("v1/dictionary.duanci")).unwrap(), fastrand::Rng::with_seed(28));
    let mut runs = 0;
    for damaged in (0..500).map(|_| damage(&file, &mut random)).filter(|damaged| *damaged != file) {
        if let Ok(dictionary) = Dictionary::from_bytes(&damaged) {
            let options = options(|options| options.dictionaries.push(dictionary));
            runs += usize::from(exercise(&Model::builtin().unwrap(), &options, &text));
        }
    }
    assert!((100..490).contains(&runs), "{runs} damaged files ran");
}

#[test]
fn the_error_names_the_file_and_the_cause() {
    let (file, scratch) = (std::fs::read(fixture_model("tag", "hmm")).unwrap(), Scratch::new());
    let patched = |at: usize, byte: u8| [&file[..at], &[byte], &file[at + 1..]].concat();
    for (bytes, cause) in [
        (vec![], "empty"),
        (file[..40].to_vec(), "truncated"),
        (file[..file.len() - 1].to_vec(), "truncated"),
        (patched(0, b'x'), "magic"),
        (patched(8, 9), "version 9"),
        (patched(12, 2), "compiled dictionary"),
        (patched(35, 1), "section count"),
        (patched(64 + 55, 1), "outside the file"),
    ] {
        let path = scratch.file("model", bytes);
        for message in [Model::open(&path), Model::read(&path)].map(|opened| opened.unwrap_err().to_string()) {
            assert!(message.contains(&path) && message.contains(cause), "{message}");
        }
    }
    assert_eq!(Model::open(scratch.root()).unwrap_err().kind(), ErrorKind::Io);
}
