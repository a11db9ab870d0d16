//! What the chunker sees of a token.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use duanci_core::error::memory::Grow;
use duanci_core::model::key;
use duanci_core::segment::Token;
use duanci_core::simd::{Engine, Kernels, LANES, WIDE, dispatch, halves, window_mut};
use duanci_core::text::character::{decode, plain_symbol, revised_symbol_table};
use duanci_core::text::class::narrow;
use duanci_core::text::{Kind, bits};

use crate::ends::Ends;

/// A line has this many blank words at either end, so that no window needs a check.
pub const MARGIN: usize = 3;
const LONGEST: usize = 6;
/// The high half of a small number's product with this is a third of it.
const THIRD: i32 = 0x5555_5556;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub struct Word {
    pub key: u32,
    /// Its first two characters and its last two, folded. A short word repeats some.
    pub ends: [u16; 4],
    /// From [`tag_named`].
    pub tag: u16,
    pub length: u8,
    /// 1 if it is in an entity of a type that this chunker does not know, and should leave alone unless it is sure.
    pub taken: u8,
}

/// Tags go by their names, so that a chunker serves any tagger of the same standard.
pub fn tag_named(name: &[u8]) -> u16 {
    key::bytes(name) as u16
}

/// `tags` has [`tag_named`] of each of the tagger's tags.
pub fn read_line(engine: Engine, text: &[u8], tokens: &[Token], tags: &[u16], line: &mut Vec<Word>) {
    let end = MARGIN + tokens.len();
    line.checked_resize(end + LANES, Word::default());
    dispatch!(engine, |simd| {
        for first in (0..tokens.len()).step_by(LANES) {
            let (row, words) = (&tokens[first..], window_mut(line, MARGIN + first));
            let others = !read_plain(simd, text, row, tags, words);
            for lane in bits(others.into()).take_while(|&lane| lane < row.len()) {
                words[lane] = Word { tag: words[lane].tag, ..of_any(text, row[lane].range(), row[lane].kind()) };
            }
        }
    });
    *window_mut(line, end) = [Word::default(); MARGIN];
    line.truncate(end + MARGIN);
}

/// Reads the first sixteen tokens, and returns those whose ends are plain. The others get only their tags.
#[inline(always)]
fn read_plain<S: Kernels>(simd: S, text: &[u8], tokens: &[Token], tags: &[u16], words: &mut [Word; LANES]) -> u16 {
    let (ends, tag_numbers) = Ends::of_tokens(simd, revised_symbol_table(), text, tokens);
    let Ends { symbols: [first, second, last_but_one, last], bytes, plain } = ends;
    let most = simd.splat((WIDE * LONGEST) as i32);
    let two = |low: S::Row, high: S::Row| simd.add(low, simd.shift_all_left(high, 16));
    let ends = [two(first, second), two(last_but_one, last)];
    let lengths = simd.multiply_high(simd.where_greater(bytes, most, most, bytes), simd.splat(THIRD));
    let [keys, _] = key::extend_lanes(simd, halves::widen(simd, lengths), ends);
    let tags = simd.gather_short(tags, tag_numbers);
    *words = bytemuck::cast(simd.interleave([keys, ends[0], ends[1], two(tags, lengths)]));
    plain
}

/// Digits are all alike. Letters keep their spelling in the key, and only their case in the ends.
#[inline(never)]
fn of_any(text: &[u8], bytes: Range<usize>, kind: Kind) -> Word {
    const MOST_READ: usize = 32;
    let (mut at, mut ends, mut length, mut letters) = (bytes.start, [0; 4], 0, 0);
    while at < bytes.end && length < MOST_READ {
        let (c, size) = decode(text, at).unwrap_or((char::REPLACEMENT_CHARACTER, 1));
        let symbol = match narrow(c) {
            '0'..='9' => b'0'.into(),
            letter if letter.is_ascii_alphabetic() => {
                letters = key::extend(letters, letter.to_ascii_lowercase().into());
                u16::from(if letter.is_ascii_uppercase() { b'A' } else { b'a' })
            }
            _ if kind == Kind::Space => b' '.into(),
            _ => plain_symbol(c),
        };
        ends = match length {
            0 => [symbol; 4],
            1 => [ends[0], symbol, ends[0], symbol],
            _ => [ends[0], ends[1], ends[3], symbol],
        };
        (at, length) = (at + size, length + 1);
    }
    let length = length.min(LONGEST) as u8;
    Word { key: (key::extend(length.into(), bytemuck::cast(ends)) ^ letters) as u32, ends, tag: 0, length, taken: 0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_back_end_reads_a_line_as_the_general_way_does() {
        let pieces =
            ["京", "北京", "圖書館", "乌鲁木齐", "布宜诺斯艾利斯", "，", "马丁·路德", "a", "12", "１２", "T恤", "😀"];
        let (mut random, tags, mut line) = (fastrand::Rng::with_seed(30), [7, 8, 9], Vec::new());
        for count in (1..40).cycle().take(300) {
            let (mut text, mut tokens, mut expected) = (String::new(), Vec::new(), vec![Word::default(); MARGIN]);
            for _ in 0..count {
                let (start, tag) = (text.len(), random.usize(..tags.len()));
                text += pieces[random.usize(..pieces.len())];
                tokens.push(Token { tag: tag as u16, ..Token::new(start as u32, text.len() as u32, 0, Kind::Word) });
                expected.push(Word { tag: tags[tag], ..of_any(text.as_bytes(), start..text.len(), Kind::Word) });
            }
            expected.extend([Word::default(); MARGIN]);
            for engine in Engine::available() {
                read_line(engine, text.as_bytes(), &tokens, &tags, &mut line);
                // A narrow character in the middle of a word is not seen, so its length may be short.
                let ends = |line: &[Word]| Vec::from_iter(line.iter().map(|word| (word.ends, word.tag)));
                assert_eq!(ends(&line), ends(&expected), "{text} by {engine:?}");
                assert!(text.contains('·') || line == expected, "{text} by {engine:?}");
            }
        }
    }
}
