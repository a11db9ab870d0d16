//! Scoring a model on a gold corpus, through the ordinary handles.

mod report;

use std::ops::Range;

use duanci_core::error::{Error, ErrorKind, Result};
use duanci_core::model::{Model, Role};
use duanci_core::segment::{Options, Request, Segmenter, Token};
use duanci_core::text::Kind;
use duanci_core::text::character::class_of;
use duanci_core::text::class::Class;
use duanci_papers::corpus::{KnownWords, Sentence};
pub use report::Report;

use crate::tag::{Tagger, Word};
use report::Share;

/// What to measure beyond the usual.
#[derive(Default)]
pub struct Extras {
    /// Replaces the model's own list of known words.
    pub known: Option<KnownWords>,
    /// Also scores the best entry of N-best lists of this length.
    pub oracle: Option<usize>,
    /// Also times each handle.
    pub timed: bool,
    /// Segments under this request.
    pub request: Option<Request>,
}

/// Shares of all, known and unknown words.
#[derive(Clone, Copy, Debug, Default)]
struct ByKnowledge([Share; 3]);

impl ByKnowledge {
    fn count(&mut self, known: bool, hit: bool) {
        self.0[0].count(hit);
        self.0[if known { 1 } else { 2 }].count(hit);
    }
}

struct Gold<'a> {
    sentence: &'a Sentence,
    text: String,
    spans: Vec<Range<usize>>,
    words: Vec<Word>,
}

/// Scores each job that both the model and the gold corpus allow.
pub fn score(model: &Model, options: &Options, gold: &super::corpus::Corpus) -> Result<Report> {
    evaluate(model, options, &gold.sentences, &Extras::default())
}

pub fn evaluate(model: &Model, options: &Options, corpus: &[Sentence], extras: &Extras) -> Result<Report> {
    let gold = |sentence| {
        let (text, spans) = Sentence::text(sentence);
        Gold { sentence, text, words: spans.iter().cloned().map(Word::new).collect(), spans }
    };
    let corpus: Vec<Gold<'_>> = corpus.iter().map(gold).collect();
    if corpus.is_empty() {
        return Err(Error::argument("the corpus has no sentences"));
    }
    let known = |role: Role| extras.known.clone().map_or_else(|| KnownWords::open(model, role), Ok);
    let mut report = Report::of_words(corpus.iter().map(|gold| gold.spans.len()).sum());
    let scores_tags = model.has(Role::Tagger) && corpus.iter().all(|gold| !gold.sentence.tags.is_empty());
    if model.has(Role::Segmenter) {
        let mut segmenter = Segmenter::new(model, options)?;
        segmentation(&mut segmenter, &corpus, &known(Role::Segmenter)?, extras, &mut report)?;
        match extras.oracle.map(|length| best_of_lists(&mut segmenter, &corpus, length)) {
            // The lists may be meant for the tagger alone.
            Some(Err(error)) if error.kind() == ErrorKind::Unsupported && scores_tags => {}
            Some(best) => report.share("oracle_f1", best?),
            None => {}
        }
    }
    if scores_tags {
        let mut tagger = Tagger::new(model, options)?;
        tagging(&mut tagger, &corpus, &known(Role::Tagger)?, extras, &mut report)?;
        if model.has(Role::Segmenter) {
            joint(&mut tagger, &corpus, extras, &mut report)?;
        }
    }
    if model.has(Role::Chunker) && corpus.iter().all(|gold| !gold.sentence.chunks.is_empty()) {
        chunking(&mut Tagger::new(model, options)?, &corpus, extras, &mut report)?;
    }
    if report.0.len() == 1 {
        return Err(Error::argument("the corpus lacks the tags or chunks that this model predicts"));
    }
    Ok(report)
}

pub(super) fn token_at<'a>(tokens: &'a [Token], span: &Range<usize>) -> Option<&'a Token> {
    let index = tokens.binary_search_by_key(&span.start, |token| token.range().start).ok()?;
    tokens.get(index).filter(|token| token.range() == *span)
}

fn is_long_han_word(word: &str) -> bool {
    word.chars().all(|c| class_of(c) == Class::Han) && word.chars().count() >= 2
}

/// Whether a token crosses the word: there is a cut inside it, and one of its ends is no cut.
fn is_torn(tokens: &[Token], word: &Range<usize>) -> bool {
    let covering =
        |byte: usize| tokens.get(tokens.partition_point(|token| token.range().end <= byte)).map(Token::range);
    covering(word.start)
        .zip(covering(word.end - 1))
        .is_some_and(|(first, last)| first != last && (first.start..last.end) != *word)
}

fn visible(tokens: &[Token]) -> usize {
    tokens.iter().filter(|token| token.kind() != Kind::Space).count()
}

fn megabytes(corpus: &[Gold<'_>]) -> f64 {
    corpus.iter().map(|gold| gold.text.len()).sum::<usize>() as f64 / 1e6
}

fn segmentation(
    segmenter: &mut Segmenter,
    corpus: &[Gold<'_>],
    known: &KnownWords,
    extras: &Extras,
    report: &mut Report,
) -> Result<()> {
    segmenter.set_document(corpus.iter().map(|gold| gold.text.as_bytes()));
    let (mut recall, mut torn, mut found) = (ByKnowledge::default(), Share::default(), 0);
    let mut run = |each: &mut dyn FnMut(&Gold<'_>, &[Token])| {
        corpus.iter().try_for_each(|gold| {
            let tokens = match &extras.request {
                Some(request) => segmenter.solve(&gold.text, request)?,
                None => segmenter.segment(&gold.text)?,
            };
            each(gold, tokens);
            Ok(())
        })
    };
    run(&mut |gold, tokens| {
        found += visible(tokens);
        for span in &gold.spans {
            recall.count(known.contains(&gold.text[span.clone()]), token_at(tokens, span).is_some());
            if is_long_han_word(&gold.text[span.clone()]) {
                torn.count(is_torn(tokens, span));
            }
        }
        report.tally("f1", recall.0[0].f1(found));
        report.tally("unknown_recall", recall.0[2]);
    })?;
    let [all, known, unknown] = recall.0;
    report.matches(["precision", "recall", "f1"], all, found);
    report.share("known_recall", known);
    report.share("unknown_recall", unknown);
    report.share("unknown_rate", Share { hits: unknown.of, of: all.of });
    report.share("torn_per_thousand", Share { hits: 10 * torn.hits, ..torn });
    if extras.timed {
        report.speed("segment_mb_per_second", megabytes(corpus), || run(&mut |_, _| {}))?;
    }
    Ok(())
}

/// The F1 of the best entry of each sentence's N-best list.
fn best_of_lists(segmenter: &mut Segmenter, corpus: &[Gold<'_>], length: usize) -> Result<Share> {
    corpus.iter().try_fold(Share::default(), |total, gold| {
        let f1 = |tokens: &[Token]| {
            let hits = gold.spans.iter().filter(|span| token_at(tokens, span).is_some()).count();
            Share { hits, of: gold.spans.len() }.f1(visible(tokens))
        };
        let shares = segmenter.n_best(&gold.text, length)?.into_iter().map(|analysis| f1(&analysis.tokens));
        let best = shares.max_by(|a, b| (a.hits * b.of).cmp(&(b.hits * a.of))).unwrap_or_default();
        Ok(Share { hits: total.hits + best.hits, of: total.of + best.of })
    })
}

fn is_tagged(tagger: &Tagger, token: &Token, name: &str) -> bool {
    token.tag().and_then(|tag| tagger.tag_name(tag)) == Some(name)
}

fn tagging(
    tagger: &mut Tagger,
    corpus: &[Gold<'_>],
    known: &KnownWords,
    extras: &Extras,
    report: &mut Report,
) -> Result<()> {
    let (mut accuracy, mut oracle) = (ByKnowledge::default(), ByKnowledge::default());
    for gold in corpus {
        let count = |shares: &mut ByKnowledge, tagger: &Tagger, tokens: &[Token]| {
            for ((token, word), tag) in tokens.iter().zip(&gold.sentence.words).zip(&gold.sentence.tags) {
                shares.count(known.contains(word), is_tagged(tagger, token, tag));
            }
        };
        let tokens = tagger.tag_words(&gold.text, &gold.words)?.to_vec();
        count(&mut accuracy, tagger, &tokens);
        report.tally("tag_accuracy", accuracy.0[0]);
        if let Some(length) = extras.oracle {
            let list = tagger.n_best_words(&gold.text, &gold.words, length)?;
            let hits = |tokens: &&[Token]| {
                tokens.iter().zip(&gold.sentence.tags).filter(|(token, tag)| is_tagged(tagger, token, tag)).count()
            };
            count(
                &mut oracle,
                tagger,
                list.iter().map(|analysis| &analysis.tokens[..]).max_by_key(hits).unwrap_or(&tokens),
            );
        }
    }
    let names = [
        "tag_accuracy",
        "known_tag_accuracy",
        "unknown_tag_accuracy",
        "oracle_accuracy",
        "known_oracle_accuracy",
        "unknown_oracle_accuracy",
    ];
    names.into_iter().zip(accuracy.0.into_iter().chain(oracle.0)).for_each(|(name, share)| report.share(name, share));
    if extras.timed {
        let run = || corpus.iter().try_for_each(|gold| tagger.tag_words(&gold.text, &gold.words).map(drop));
        report.speed("tag_words_per_second", accuracy.0[0].of as f64, run)?;
    }
    Ok(())
}

fn joint(tagger: &mut Tagger, corpus: &[Gold<'_>], extras: &Extras, report: &mut Report) -> Result<()> {
    tagger.set_document(corpus.iter().map(|gold| gold.text.as_bytes()));
    let (mut words, mut characters, mut found) = (Share::default(), Share::default(), 0);
    for gold in corpus {
        let tokens = tagger.tag(&gold.text)?.to_vec();
        found += visible(&tokens);
        for (span, tag) in gold.spans.iter().zip(&gold.sentence.tags) {
            words.count(token_at(&tokens, span).is_some_and(|token| is_tagged(tagger, token, tag)));
            for (offset, _) in gold.text[span.clone()].char_indices() {
                let covering = tokens.get(tokens.partition_point(|token| token.range().end <= span.start + offset));
                characters.count(covering.is_some_and(|token| is_tagged(tagger, token, tag)));
            }
        }
        report.tally("joint_f1", words.f1(found));
    }
    report.matches(["joint_precision", "joint_recall", "joint_f1"], words, found);
    report.share("character_tag_accuracy", characters);
    if extras.timed {
        report.speed("tag_mb_per_second", megabytes(corpus), || {
            corpus.iter().try_for_each(|gold| tagger.tag(&gold.text).map(drop))
        })?;
    }
    Ok(())
}

/// The phrases that IOB2 labels mark, as the CoNLL-2000 scorer reads them.
fn phrases<'a>(labels: impl Iterator<Item = &'a str>) -> Vec<(Range<usize>, &'a str)> {
    let mut phrases: Vec<(Range<usize>, &str)> = Vec::new();
    for (index, label) in labels.enumerate() {
        match (label.split_once('-'), phrases.last_mut()) {
            (Some(("I", name)), Some((span, open))) if span.end == index && *open == name => span.end += 1,
            (Some((_, name)), _) => phrases.push((index..index + 1, name)),
            (None, _) => {}
        }
    }
    phrases
}

fn chunking(tagger: &mut Tagger, corpus: &[Gold<'_>], extras: &Extras, report: &mut Report) -> Result<()> {
    let ([mut recall, mut nouns], [mut found, mut found_nouns]) = ([Share::default(); 2], [0; 2]);
    for gold in corpus {
        let labels = tagger.chunk_words(&gold.text, &gold.words, &gold.sentence.tags)?.to_vec();
        let predicted = phrases(labels.iter().map(|&label| tagger.chunk_name(label).unwrap_or("O")));
        found += predicted.len();
        found_nouns += predicted.iter().filter(|phrase| phrase.1 == "NP").count();
        for phrase in phrases(gold.sentence.chunks.iter().map(String::as_str)) {
            recall.count(predicted.contains(&phrase));
            if phrase.1 == "NP" {
                nouns.count(predicted.contains(&phrase));
            }
        }
        report.tally("chunk_f1", recall.f1(found));
    }
    report.matches(["chunk_precision", "chunk_recall", "chunk_f1"], recall, found);
    report.share("noun_phrase_f1", nouns.f1(found_nouns));
    if extras.timed {
        let run = || {
            corpus
                .iter()
                .try_for_each(|gold| tagger.chunk_words(&gold.text, &gold.words, &gold.sentence.tags).map(drop))
        };
        report.speed(
            "chunk_words_per_second",
            corpus.iter().map(|gold| gold.words.len()).sum::<usize>() as f64,
            run,
        )?;
    }
    Ok(())
}
