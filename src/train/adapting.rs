//! What keeps a corpus from spoiling a segmenter in silence.

use duanci_core::error::{Error, Result, quoted};
use duanci_core::model::Model;
use duanci_core::segment::{Options, Segmenter};
use duanci_core::text::character::class_of;
use duanci_core::text::class::Class;
use duanci_papers::corpus::Sentence;

/// Refuses text that was never cut, which would teach a model to leave whole clauses as they are.
pub fn check_is_cut(sentences: &[Sentence]) -> Result<()> {
    const LONG: usize = 6;
    const LONGER_THAN_NAMES: usize = 12;
    let (mut all, mut in_long_words, mut long_words, mut clause) = (0, 0, Vec::new(), None);
    for word in sentences.iter().flat_map(|sentence| &sentence.words) {
        let length = word.chars().filter(|&c| class_of(c) == Class::Han).count();
        let is_clause = length >= LONGER_THAN_NAMES || (length > 1 && word.contains(['，', '。', '！', '？', '；']));
        all += length;
        if is_clause || length >= LONG {
            in_long_words += length;
            long_words.push(word);
            clause = clause.or(is_clause.then_some(word));
        }
    }
    // A few sentences may well be mostly long names.
    match clause.or(long_words.get(10).copied()).filter(|_| 3 * in_long_words > all) {
        Some(example) => Err(Error::argument(format!(
            "the text is not cut into words: {}% of its Han characters are in pieces as long as {}; \
             put spaces between its words, for which `duanci segment` gives a draft to correct",
            100 * in_long_words / all,
            quoted(example)
        ))),
        None => Ok(()),
    }
}

/// The percentage of `old`'s words in the sentences' text that `new` cuts otherwise.
pub fn words_changed(old: &Model, new: &Model, sentences: &[Sentence]) -> Result<f64> {
    let options = Options::builder().drop_space(true).drop_punctuation(true).build();
    let (mut old, mut new) = (Segmenter::new(old, &options)?, Segmenter::new(new, &options)?);
    let (mut all, mut kept) = (0, 0);
    for (text, _) in sentences.iter().map(Sentence::text) {
        let (before, after) = (old.segment(&text)?, new.segment(&text)?);
        all += before.len();
        kept += before.iter().filter(|token| super::evaluate::token_at(after, &token.range()).is_some()).count();
    }
    Ok(100.0 * (all - kept) as f64 / all.max(1) as f64)
}
