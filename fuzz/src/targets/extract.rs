//! Keywords by each method, and entities.

use duanci::Backend;
use duanci::extract::{Extractor, KeywordOptions, Method, Recognizer};

use super::files::{BUILTIN, ENTITIES, model};
use super::handles::{options, with_kept};
use super::{Choices, checks, pick};

pub const METHODS: [Method; 3] = [Method::Phrase, Method::TfIdf, Method::TextRank];
/// Those sets of options come first that are not of search mode, which neither handle takes.
const OPTION_SETS: u8 = 6;

pub fn check([file, set, call, top]: Choices, text: &[u8]) {
    let (path, set) = (pick(&[BUILTIN, ENTITIES], file), set % OPTION_SETS);
    let options = options(set, Backend::default());
    let ran = if call.is_multiple_of(2) {
        let make = || Recognizer::new(model(path), &options);
        with_kept(path, [set, 0], make, |recognizer| checks::entities(recognizer, text, options.offsets))
    } else {
        let method = pick(&METHODS, call / 2);
        let make = || Extractor::new(model(path), &options, &KeywordOptions::builder().method(method).build());
        let work = |extractor: &mut Extractor| checks::keywords(extractor, text, options.offsets, usize::from(top % 8));
        with_kept(path, [set, method as u8], make, work)
    };
    assert!(ran.is_some());
}
