//! The `ngram` segmenter: each vector back end gives the scalar one's tokens, by the path for queries too.

use duanci::{Backend, Kind, Segmenter, Token};

use super::files::{ADAPTED, BUILTIN, SMALL, model};
use super::handles::{OPTION_SETS, VECTOR_BACKENDS, options, with_kept};
use super::{Choices, checks, is_one_in, pick, split_line};

/// A text of so many bytes has more than one block, unless its units are long.
const SEVERAL_BLOCKS: usize = 14_000;
/// A handle takes the path for queries only once it has seen a text as long as one.
const WARMING: [u8; 48] = [b' '; 48];

pub fn check([file, set, call, _]: Choices, text: &[u8]) {
    let (path, set) = (pick(&[BUILTIN, SMALL, ADAPTED], file), set % OPTION_SETS);
    let repeats = if !text.is_empty() && is_one_in(1024, text) { SEVERAL_BLOCKS.div_ceil(text.len()) } else { 1 };
    let text = &text.repeat(repeats)[..];
    let on = |backend: Backend, work: &mut dyn FnMut(&mut Segmenter)| {
        let make = || {
            let mut segmenter = Segmenter::new(model(path), &options(set, backend))?;
            segmenter.segment(WARMING)?;
            Ok(segmenter)
        };
        with_kept(path, [set, backend as u8], make, work)
    };

    let (mut tokens, mut spans) = (Vec::new(), Vec::new());
    let ran = on(Backend::Scalar, &mut |scalar| {
        (tokens, spans) = (scalar.segment_blocks(text).unwrap().to_vec(), scalar.spans().to_vec());
        checks::tokens(text, scalar.options(), &tokens, &spans);
    });
    assert!(ran.is_some());
    for backend in VECTOR_BACKENDS {
        on(backend, &mut |vector| {
            assert_eq!(vector.segment(text).unwrap(), tokens, "{backend:?}");
            assert_eq!(vector.spans(), spans, "{backend:?}");
        });
    }
    if set == 0 && call.is_multiple_of(2) && repeats == 1 {
        on(Backend::default(), &mut |segmenter| check_first_line_alone(segmenter, text, &tokens));
    }
}

/// A line's tokens are the same alone and within a longer text.
fn check_first_line_alone(segmenter: &mut Segmenter, text: &[u8], within: &[Token]) {
    let line = split_line(text).0;
    let is_shown = |token: &&Token| token.kind() != Kind::Space && token.range().start < line.len();
    let alone = segmenter.segment(line).unwrap();
    assert!(alone.iter().filter(is_shown).eq(within.iter().filter(is_shown)), "{alone:?} and {within:?}");
}
