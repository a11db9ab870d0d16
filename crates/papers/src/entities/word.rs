//! What the chunker sees of a token.

use std::ops::Range;

use duanci_core::error::memory::Grow;
use duanci_core::model::key;
use duanci_core::segment::Token;
use duanci_core::text::Kind;
use duanci_core::text::character::{decode, plain_symbol, symbol_table};
use duanci_core::text::class::{NEEDS_RULES, narrow};

/// A line has this many blank words at either end, so that no window needs a check.
pub const MARGIN: usize = 3;
const LONGEST: usize = 6;

#[derive(Clone, Copy, Debug, Default)]
pub struct Word {
    pub key: u32,
    /// Its first two characters and its last two, folded. A short word repeats some.
    pub ends: [u16; 4],
    /// From [`tag_named`].
    pub tag: u16,
    pub length: u8,
    /// Whether it is in an entity of a type that this chunker does not know, and should leave alone unless it is sure.
    pub is_taken: bool,
}

/// Tags go by their names, so that a chunker serves any tagger of the same standard.
pub fn tag_named(name: &[u8]) -> u16 {
    key::bytes(name) as u16
}

/// `tags` has [`tag_named`] of each of the tagger's tags.
pub fn read_line(text: &[u8], tokens: &[Token], tags: &[u16], line: &mut Vec<Word>) {
    let length = tokens.len() + 2 * MARGIN;
    line.checked_resize(length, Word::default());
    line[length - MARGIN..].fill(Word::default());
    for (word, token) in line[MARGIN..].iter_mut().zip(tokens) {
        let tag = tags.get(usize::from(token.tag)).copied().unwrap_or(0);
        *word =
            Word { tag, ..of_wide(text, token.range()).unwrap_or_else(|| of_any(text, token.range(), token.kind())) };
    }
}

#[inline(always)]
fn spelled(ends: [u16; 4], length: usize) -> Word {
    let length = length.min(LONGEST) as u8;
    Word { key: key::extend(length.into(), bytemuck::cast(ends)) as u32, ends, tag: 0, length, is_taken: false }
}

/// For a word whose ends are characters of three bytes. Nothing branches on its length.
#[inline(always)]
fn of_wide(text: &[u8], bytes: Range<usize>) -> Option<Word> {
    // Each character is read with the byte after it.
    let (own, table) = (text.get(bytes.start..bytes.end + 1)?, symbol_table());
    let last = own.len().checked_sub(4)?;
    let (mut ends, mut is_wide) = ([0; 4], true);
    for (end, at) in ends.iter_mut().zip([0, last.min(3), last.saturating_sub(3), last]) {
        let code = u32::from_be_bytes(*own[at..].first_chunk()?);
        *end = table[(code >> 12 & 0xF000 | code >> 10 & 0xFC0 | code >> 8 & 0x3F) as usize];
        // Wide letters and digits need the rules, as their narrow forms do.
        is_wide &= (code >> 28 == 0xE) & (*end != NEEDS_RULES);
    }
    is_wide.then(|| spelled(ends, bytes.len() / 3))
}

/// Digits are all alike. Letters keep their spelling in the key, and only their case in the ends.
#[inline(never)]
fn of_any(text: &[u8], bytes: Range<usize>, kind: Kind) -> Word {
    const MOST_READ: usize = 32;
    // The text's last word has no byte after it.
    let mut padded = [0; 3 * MOST_READ + 1];
    if bytes.end == text.len() && bytes.len() < padded.len() {
        padded[..bytes.len()].copy_from_slice(&text[bytes.clone()]);
        if let Some(word) = of_wide(&padded, 0..bytes.len()) {
            return word;
        }
    }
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
    let word = spelled(ends, length);
    Word { key: word.key ^ letters as u32, ..word }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_reading_agrees_with_the_general_one() {
        for text in ["京", "北京", "圖書館", "乌鲁木齐", "布宜诺斯艾利斯", "，", "马丁·路德"] {
            let (line, bytes) = (format!("{text}。"), 0..text.len());
            let quick = of_wide(line.as_bytes(), bytes.clone()).unwrap();
            assert_eq!(quick.ends, of_any(line.as_bytes(), bytes.clone(), Kind::Word).ends, "{text}");
            assert_eq!(quick.key, of_any(text.as_bytes(), bytes, Kind::Word).key, "{text}");
        }
    }
}
