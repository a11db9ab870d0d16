//! Cutting in one call, with no handle to keep.

use std::sync::{Mutex, PoisonError};

use super::options::Options;
use super::output::LONGEST_TEXT;
use super::segmenter::Segmenter;
use crate::model::Model;

/// The handles that no call is using. There are never more than there have been calls at once.
static IDLE: Mutex<Vec<Segmenter>> = Mutex::new(Vec::new());
/// A handle that has cut more bytes than this is dropped, with its large buffers.
const LONGEST_KEPT: usize = 1 << 20;

/// The words of `text` by the built-in model, with its spaces and punctuation. Any thread may call it.
///
/// ```
/// assert_eq!(duanci_core::cut("我们明天去图书馆"), ["我们", "明天", "去", "图书馆"]);
/// ```
///
/// A [`Segmenter`] takes options, allocates nothing, and reports a lack of memory instead of panicking.
pub fn cut(text: &str) -> Vec<&str> {
    let idle = || IDLE.lock().unwrap_or_else(PoisonError::into_inner);
    let kept = idle().pop();
    let mut segmenter = kept.unwrap_or_else(|| {
        Model::builtin()
            .and_then(|model| Segmenter::new(&model, &Options::default()))
            .expect("the built-in model opens")
    });
    let (mut words, mut rest) = (Vec::new(), text);
    while !rest.is_empty() {
        let piece;
        (piece, rest) = rest.split_at(first_piece(rest, LONGEST_TEXT));
        words.extend(segmenter.cut(piece).expect("there is memory for the tokens").map(|token| token.text()));
    }
    if text.len() <= LONGEST_KEPT {
        idle().push(segmenter);
    }
    words
}

/// The length of as many whole lines as fit `most` bytes, or else of as many characters.
fn first_piece(text: &str, most: usize) -> usize {
    if text.len() <= most {
        return text.len();
    }
    let end = (0..=most).rfind(|&end| text.is_char_boundary(end)).unwrap_or(0);
    text[..end].rfind('\n').map_or(end, |newline| newline + 1)
}

#[cfg(test)]
mod tests {
    use super::first_piece;

    #[test]
    fn a_text_over_the_limit_is_taken_by_lines_or_else_by_characters() {
        assert_eq!([13, 12, 6].map(|most| first_piece("我们\n明天", most)), [13, 7, 6]);
        assert_eq!(first_piece("我们", 5), 3);
    }
}
