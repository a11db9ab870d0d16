//! A line of text, and after it a user dictionary or a table of rarities, in any encoding.

use duanci::extract::Rarities;
use duanci::{Backend, Dictionary, DictionaryBuilder, Reading, Segmenter, Tagger};

use super::files::{BUILTIN, model};
use super::handles::{OPTION_SETS, options, with_kept};
use super::{Choices, checks, split_line};

pub fn check([reading, set, call, _]: Choices, content: &[u8]) {
    let (line, file) = split_line(content);
    if call % 8 == 7 {
        return check_rarities(file);
    }
    let read = |is_lenient: bool| {
        let (mut builder, mut how) = (DictionaryBuilder::new(), Reading::default());
        (how.lenient, how.ignore_counts, how.release_1) = (is_lenient, reading & 2 != 0, reading & 12 == 12);
        if reading & 16 != 0 {
            builder.force_all();
        }
        builder.set_reading(how).add_text(file, None)?.build()
    };
    let Ok(dictionary) = read(reading & 1 != 0) else { return };
    if reading & 1 == 0 && call % 8 == 6 {
        assert_eq!(read(true).unwrap().fingerprint(), dictionary.fingerprint(), "leniency changed a sound file");
    } else {
        // The file's own bytes are a text that has its words.
        check_in_use(dictionary, set, call % 8 == 5, if call & 8 == 0 { line } else { file });
    }
}

pub fn check_in_use(dictionary: Dictionary, set: u8, tags: bool, text: &[u8]) {
    let (set, options) = (set % OPTION_SETS, options(set, Backend::default()));
    let tag = |tagger: &mut Tagger| {
        // A damaged dictionary's tags are read only now.
        if tagger.set_dictionaries(std::slice::from_ref(&dictionary)).is_ok() {
            tagger.tag(text).unwrap();
            checks::tokens(text, &options, tagger.tokens(), tagger.spans());
            checks::tags(tagger);
        }
    };
    if tags && with_kept(BUILTIN, [set, u8::MAX], || Tagger::new(model(BUILTIN), &options), tag).is_some() {
        return;
    }
    let segment = |segmenter: &mut Segmenter| {
        segmenter.set_dictionaries(&[dictionary]);
        segmenter.segment(text).unwrap();
        checks::tokens(text, &options, segmenter.tokens(), segmenter.spans());
    };
    with_kept(BUILTIN, [set, u8::MAX], || Segmenter::new(model(BUILTIN), &options), segment).unwrap();
}

/// What is written reads back the same.
fn check_rarities(file: &[u8]) {
    if let Ok(rarities) = Rarities::from_bytes(file) {
        let written = rarities.to_text();
        assert_eq!(Rarities::from_bytes(written.as_bytes()).unwrap().to_text(), written);
    }
}
