//! A word's features, and the table that scores them.
//!
//! ```text
//! row   | begin inside end whole | the same for a second type | and a third | 3 unused | check |   a byte each
//! ```
//!
//! Being outside any name scores zero. Further types, three at a time, hash each feature to another row.

use std::ops::Range;

use duanci_core::simd::prefetch;

use super::decoder::Scores;
use super::gate::place;
use super::word::Word;

pub type Row = [i8; 16];
pub const CHECK: usize = 15;
/// The types that share a row.
pub const GROUP: usize = 3;
pub const FEATURES: usize = 20;
/// What each label loses at a word that [is taken](Word::taken).
pub const TAKEN: i16 = 192;

#[inline(always)]
pub fn of(line: &[Word], at: usize, run: &Range<usize>) -> [u32; FEATURES] {
    let &[far_left, left, own, right, far_right] = line[at - 2..].first_chunk().expect("a line has margins");
    let two = |a: u16, b: u16| u32::from(a) << 16 | u32::from(b);
    let [first, second, last_but_one, last] = own.ends;
    let (tag, opening, closing) = (u32::from(own.tag), &line[run.start], &line[run.end - 1]);
    let [behind, ahead] = [at - run.start, run.end - 1 - at].map(|distance| distance.min(2) as u16);
    let values = [
        [own.key, 0],
        [left.key, 0],
        [right.key, 0],
        [far_right.key, 0],
        [own.key, left.key],
        [own.key, right.key],
        [own.key, left.tag.into()],
        [left.key, tag],
        [right.key, tag],
        [two(left.tag, right.tag), tag],
        [two(far_left.tag, left.tag), tag],
        [two(right.tag, far_right.tag), tag],
        [two(first, own.length.into()), 0],
        [two(last, own.length.into()), 0],
        [two(last_but_one, last), 0],
        [two(first, second), 0],
        [two(right.ends[3], right.tag), tag],
        [two(left.ends[3], left.tag), tag],
        [two(closing.ends[2], closing.ends[3]), ahead.into()],
        [two(opening.tag, own.tag), two(behind << 2 | ahead, own.length.into())],
    ];
    let mut hashes = [0; FEATURES];
    for template in 0..FEATURES {
        let (a, b) = (u64::from(values[template][0]), u64::from(values[template][1]));
        let salt = 0xD6E8_FEB8_6659_FD93_u64.wrapping_mul(template as u64 + 1);
        hashes[template] = (((b << 32 | a) ^ salt).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as u32;
    }
    hashes
}

/// A feature's hash for a group of types. Its high bits pick the row, and its low byte is the check.
#[inline(always)]
pub fn in_group(feature: u32, group: usize) -> u32 {
    feature.wrapping_add(0x9E37_79B1_u32.wrapping_mul(group as u32))
}

/// Starts fetching the rows of the first group.
#[inline(always)]
pub fn fetch(rows: &[Row], features: &[u32; FEATURES]) {
    features.iter().for_each(|&hash| prefetch(rows, place(hash, rows.len())));
}

#[inline(always)]
pub fn score(rows: &[Row], features: &[u32; FEATURES], group: usize) -> [Scores; GROUP] {
    let mut sums = [0; size_of::<Row>()];
    for &feature in features {
        let hash = in_group(feature, group);
        let row = &rows[place(hash, rows.len())];
        let row = std::hint::select_unpredictable(row[CHECK] == hash as i8, row, &[0; size_of::<Row>()]);
        sums.iter_mut().zip(row).for_each(|(sum, &weight)| *sum += i16::from(weight));
    }
    let [first, second, third, _]: [Scores; GROUP + 1] = bytemuck::cast(sums);
    [first, second, third]
}
