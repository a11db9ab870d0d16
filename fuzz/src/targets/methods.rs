//! Each call of each method's segmenter and tagger, on a vector back end and on the scalar one.

use std::ops::Range;

use duanci::{Analysis, Backend, ErrorKind, Mode, Offsets, Request, Segmenter, Tagger, Token, Word};

use super::files::{MODELS, model};
use super::handles::{OPTION_SETS, backend, options, with_kept};
use super::{Choices, checks, is_one_in, mostly_short, pick};

/// The tokens of each analysis, or why there are none.
type Answer = Result<Vec<Vec<Token>>, ErrorKind>;

pub fn check([file, set, call, detail]: Choices, text: &[u8]) {
    let (path, set, text) = (pick(&MODELS, file), set % OPTION_SETS, mostly_short(text));
    let on = |backend: Backend| {
        let (numbers, options) = ([set, backend as u8], || options(set, backend));
        let segment = |segmenter: &mut Segmenter| segment(segmenter, text, call / 2, detail);
        let tag = |tagger: &mut Tagger| tag(tagger, text, call / 2, detail);
        let segmented = || with_kept(path, numbers, || Segmenter::new(model(path), &options()), segment);
        let tagged = || with_kept(path, numbers, || Tagger::new(model(path), &options()), tag);
        if call.is_multiple_of(2) { segmented().or_else(tagged) } else { tagged().or_else(segmented) }
    };
    let answer = on(backend(detail >> 7));
    // The scalar back end takes several times as long.
    if is_one_in(8, text) {
        assert_eq!(answer, on(Backend::Scalar));
    }
}

pub fn segment(segmenter: &mut Segmenter, text: &[u8], call: u8, detail: u8) -> Answer {
    let mut options = segmenter.options().clone();
    match call % 4 {
        0 => {
            let list = listed(segmenter.n_best(text, 3))?;
            options.offsets = Offsets::None;
            list.iter().for_each(|tokens| checks::tokens(text, &options, tokens, &[]));
            return Ok(list);
        }
        1 => {
            let mut request = Request::default();
            request.words.extend(stretches(text, detail).into_iter().nth(1));
            let tokens = segmenter.solve(text, &request).map_err(|error| error.kind())?;
            let keeps_words = options.mode == Mode::Default && !options.drop_space;
            assert!(!keeps_words || request.words.iter().all(|word| tokens.iter().any(|token| token.range() == *word)));
        }
        _ => _ = segmenter.segment(text).unwrap(),
    }
    checks::tokens(text, &options, segmenter.tokens(), segmenter.spans());
    Ok(vec![segmenter.tokens().to_vec()])
}

pub fn tag(tagger: &mut Tagger, text: &[u8], call: u8, detail: u8) -> Answer {
    let ranges = stretches(text, detail);
    let mut words = Vec::from_iter(ranges.iter().cloned().map(Word::new));
    let are_the_words = |tokens: &[Token]| tokens.iter().map(Token::range).eq(ranges.iter().cloned());
    match call % 6 {
        0 => return listed(tagger.n_best(text, 3)),
        1 => {
            let list = listed(tagger.n_best_words(text, &words, 3))?;
            assert!(list.iter().all(|tokens| are_the_words(tokens)));
            return Ok(list);
        }
        2 => {
            let tags =
                Vec::from_iter((0..words.len()).map(|word| pick(&["NN", "DT", "VBZ", "?"], detail >> (word % 7))));
            let chunks = tagger.chunk_words(text, &words, &tags).map_err(|error| error.kind())?.to_vec();
            assert!(chunks.len() == words.len() && chunks.iter().all(|&chunk| tagger.chunk_name(chunk).is_some()));
            return Ok(Vec::new());
        }
        3 => {
            let fixed = Some(u16::from(detail >> 2 & 31)).filter(|&tag| usize::from(tag) < tagger.tag_count());
            if let (Some(word), Some(tag)) = (words.first_mut(), fixed) {
                *word = word.with_tag(tag);
            }
            let tokens = tagger.tag_words(text, &words).map_err(|error| error.kind())?;
            assert!(are_the_words(tokens), "{tokens:?}");
            assert!(fixed.is_none() || tokens.first().is_none_or(|token| token.tag() == fixed), "{tokens:?}");
        }
        _ => {
            tagger.tag(text).map_err(|error| error.kind())?;
            checks::tokens(text, tagger.options(), tagger.tokens(), tagger.spans());
        }
    }
    checks::tags(tagger);
    Ok(vec![tagger.tokens().to_vec()])
}

fn listed(list: duanci::Result<Vec<Analysis>>) -> Answer {
    let list = list.map_err(|error| error.kind())?;
    assert!(list.len() <= 3 && list.is_sorted_by(|a, b| a.score >= b.score), "{list:?}");
    Ok(list.into_iter().map(|analysis| analysis.tokens).collect())
}

/// The text in stretches of a few characters, as a host might have split it.
fn stretches(text: &[u8], detail: u8) -> Vec<Range<usize>> {
    let starts = (0..text.len()).filter(|&at| text[at] & 0xC0 != 0x80).step_by(1 + usize::from(detail % 4));
    Vec::from_iter(starts.chain([text.len()])).windows(2).map(|two| two[0]..two[1]).collect()
}
