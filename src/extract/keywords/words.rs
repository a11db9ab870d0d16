//! Tokens as the words that keywords and rarities count.

use std::ops::Range;

use crate::{Kind, Token};

/// The tokens with their bytes, but `COVID-19`, `Node.js` and `C++` are one each, and the space that
/// sets a foreign word off, as in `Linux 内核`, is left out.
#[inline(always)]
pub fn words<'a>(text: &'a [u8], mut tokens: &'a [Token]) -> impl Iterator<Item = (Token, Range<usize>)> + 'a {
    std::iter::from_fn(move || {
        let (&first, rest) = tokens.split_first()?;
        let mut bytes = first.range();
        tokens = rest;
        if first.kind() == Kind::Latin {
            (bytes.end, tokens) = foreign_end(text, bytes.end, tokens);
        }
        if let [space, next, ..] = tokens
            && space.kind == Kind::Space as u8
            && &text[space.range()] == b" "
            && (first.kind() == Kind::Latin || next.kind() == Kind::Latin)
        {
            tokens = &tokens[1..];
        }
        Some((first, bytes))
    })
}

/// Where the foreign word that has come as far as `end` stops, and the tokens after it.
#[inline(never)]
fn foreign_end<'a>(text: &[u8], mut end: usize, mut tokens: &'a [Token]) -> (usize, &'a [Token]) {
    let is_alphanumeric = |token: &Token| matches!(token.kind(), Kind::Latin | Kind::Number);
    loop {
        let follows = |count: usize| tokens.get(count).is_some_and(is_alphanumeric);
        let taken = match text[end..] {
            [b'-' | b'_' | b'&', ..] | [b'.', b'a'..=b'z', ..] if follows(1) && tokens[0].range().len() == 1 => 2,
            [b'+', b'+', ..] => tokens.iter().take_while(|token| token.range().end <= end + 2).count(),
            [b'#', ..] if end < 2 || !text[end - 2].is_ascii_alphanumeric() => usize::from(!follows(1)),
            _ => 0,
        };
        let Some((last, rest)) = tokens.split_at_checked(taken).and_then(|(taken, rest)| Some((taken.last()?, rest)))
        else {
            return (end, tokens);
        };
        (end, tokens) = (last.range().end, rest);
    }
}
