//! Scoring a model on a gold corpus, through the ordinary handles.

use std::ops::Range;

use crate::corpus::{KnownWords, Sentence};
use crate::error::{Error, Result};
use crate::model::{Model, Role};
use crate::segment::{Options, Request, Segmenter, Token};
use crate::tag::{Tagger, Word};
use crate::text::Kind;
use crate::text::character::class_of;
use crate::text::class::Class;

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

/// Named figures, in the order that they are printed. Shares are in percent.
#[derive(Clone, Debug, Default)]
pub struct Report(pub(crate) Vec<(&'static str, f64)>);

impl Report {
    /// One figure, by the name that `duanci eval --json` gives it, such as `f1` or `tag_accuracy`.
    pub fn get(&self, name: &str) -> Option<f64> {
        self.figures().find(|figure| figure.0 == name).map(|figure| figure.1)
    }

    /// All figures, with their names.
    pub fn figures(&self) -> impl Iterator<Item = (&'static str, f64)> + '_ {
        self.0.iter().copied()
    }

    /// The figure that best sums up what the model does.
    pub fn headline(&self) -> (&'static str, f64) {
        let find = |wanted: &&str| self.0.iter().copied().find(|(name, _)| name == wanted);
        ["chunk_f1", "joint_f1", "tag_accuracy", "f1"].iter().find_map(find).unwrap_or(("f1", 0.0))
    }

    fn share(&mut self, name: &'static str, share: Share) {
        if share.of > 0 {
            self.0.push((name, 100.0 * share.hits as f64 / share.of as f64));
        }
    }

    fn matches(&mut self, [precision, recall, f1]: [&'static str; 3], gold: Share, found: usize) {
        self.share(precision, Share { hits: gold.hits, of: found.max(1) });
        self.share(recall, gold);
        self.share(f1, Share { hits: 2 * gold.hits, of: gold.of + found });
    }

    /// Times the quickest of a few runs by this thread's processor time, which other work disturbs least.
    fn speed(&mut self, name: &'static str, amount: f64, mut run: impl FnMut() -> Result<()>) -> Result<()> {
        let now = || {
            let time = rustix::time::clock_gettime(rustix::time::ClockId::ThreadCPUTime);
            time.tv_sec as f64 + time.tv_nsec as f64 / 1e9
        };
        let (began, mut quickest) = (now(), f64::INFINITY);
        for _ in 0..20 {
            let start = now();
            run()?;
            quickest = quickest.min(now() - start);
            if now() - began > 1.0 {
                break;
            }
        }
        self.0.push((name, amount / quickest.max(1e-9)));
        Ok(())
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Share {
    hits: usize,
    of: usize,
}

impl Share {
    fn count(&mut self, hit: bool) {
        self.hits += usize::from(hit);
        self.of += 1;
    }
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
    let mut report = Report(vec![("words", corpus.iter().map(|gold| gold.spans.len()).sum::<usize>() as f64)]);
    if model.has(Role::Segmenter) {
        segmentation(&mut Segmenter::new(model, options)?, &corpus, &known(Role::Segmenter)?, extras, &mut report)?;
    }
    if model.has(Role::Tagger) && corpus.iter().all(|gold| !gold.sentence.tags.is_empty()) {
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

fn token_at<'a>(tokens: &'a [Token], span: &Range<usize>) -> Option<&'a Token> {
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
    segmenter.survey_document(corpus.iter().map(|gold| gold.text.as_bytes()));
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
    tagger.survey_document(corpus.iter().map(|gold| gold.text.as_bytes()));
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
    let (mut recall, mut found) = (Share::default(), 0);
    for gold in corpus {
        let labels = tagger.chunk_words(&gold.text, &gold.words, &gold.sentence.tags)?.to_vec();
        let predicted = phrases(labels.iter().map(|&label| tagger.chunk_name(label).unwrap_or("O")));
        found += predicted.len();
        phrases(gold.sentence.chunks.iter().map(String::as_str))
            .iter()
            .for_each(|phrase| recall.count(predicted.contains(phrase)));
    }
    report.matches(["chunk_precision", "chunk_recall", "chunk_f1"], recall, found);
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
