//! What the fuzz targets share.

use std::sync::LazyLock;

use duanci::extract::Extractor;
use duanci::{Mode, Model, Offsets, Options, Segmenter, Tagger, Word};

pub const SAMPLE: &str = include_str!("../../tests/fixtures/v1/sample.input");

/// The bytes of each fixture that is a model, in the order of their names.
pub static MODEL_FILES: LazyLock<Vec<Vec<u8>>> = LazyLock::new(|| {
    let folder =
        |name: &str| std::fs::read_dir(format!("{}/../tests/fixtures/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let mut paths: Vec<_> = ["v1", "v2"].into_iter().flat_map(folder).map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths.iter().filter_map(|path| std::fs::read(path).ok()).filter(|bytes| Model::from_bytes(bytes).is_ok()).collect()
});

/// Options picked by the bits of a byte.
pub fn options(bits: u8) -> Options {
    let mut options = Options::default();
    options.mode = [Mode::Default, Mode::Default, Mode::Fine, Mode::Search][usize::from(bits & 3)];
    options.offsets = if bits & 4 == 0 { Offsets::None } else { Offsets::Utf16 };
    [options.drop_space, options.drop_punctuation, options.consistent, options.universal_tags, options.join_names] =
        [8, 16, 32, 64, 128].map(|bit| bits & bit != 0);
    options
}

/// Makes every call that the model allows, and checks that the tokens lie in the text and in order.
pub fn exercise(model: &Model, options: &Options, text: &[u8]) {
    if let Ok(mut segmenter) = Segmenter::new(model, options) {
        let tokens = segmenter.segment(text).unwrap();
        assert!(
            tokens.iter().all(|token| !text[token.range()].is_empty())
                && tokens.is_sorted_by_key(|token| token.range().start)
        );
        if options.mode == Mode::Default && !options.drop_space && !options.drop_punctuation {
            assert_eq!(
                tokens.iter().try_fold(0, |end, token| (token.range().start == end).then_some(token.range().end)),
                Some(text.len())
            );
        }
        // A second call may take the path for queries.
        assert_eq!(tokens.to_vec(), segmenter.segment(text).unwrap());
        let _ = segmenter.n_best(text, 3);
    }
    if let Ok(mut tagger) = Tagger::new(model, options) {
        let words: Vec<Word> = (0..(text.len() / 6).min(12)).map(|word| Word::new(6 * word..6 * word + 6)).collect();
        let _ = tagger.tag(text);
        let _ = tagger.n_best(text, 3);
        let _ = tagger.tag_words(text, &words);
        let _ = tagger.n_best_words(text, &words, 3);
        let _ = tagger.chunk_words(text, &words, &vec!["NN"; words.len()]);
    }
    if let Ok(mut extractor) = Extractor::new(model, options, &Default::default()) {
        assert!(extractor.extract(text, 5).unwrap().iter().all(|keyword| !text[keyword.range()].is_empty()));
    }
}
