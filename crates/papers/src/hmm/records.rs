//! The stored scores of a word, character or suffix under each of its tags.
//!
//! Each has an entry: a count, then that many records by rising tag. A record is a tag, the score beside tags that
//! training never saw there, and the lengths of two lists that follow: what each tag on the left adds to that score,
//! and each tag on the right. A list is a value for every tag, or `(tag, value)` pairs if it is shorter than that.
//! Lambda is already multiplied in.

use duanci_core::error::Result;
use duanci_core::error::memory::Grow;
use duanci_core::model::{Array, Part};
use duanci_core::simd::{Simd, prefetch, rows};

const HEADER: usize = 4;
/// The values in a cache line.
const LINE: usize = 32;

/// Where an entry lies, and how many records it has.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub start: u32,
    pub count: u16,
}

#[derive(Clone, Copy, Debug)]
pub struct Record {
    pub tag: u16,
    pub base: i16,
    /// Where the left list starts.
    start: u32,
    lengths: [u16; 2],
}

pub struct Records {
    values: Array<i16>,
    tags: usize,
}

impl Records {
    pub fn open(part: &Part, tags: usize) -> Result<Self> {
        Ok(Self { values: part.array("records")?, tags })
    }

    #[inline(always)]
    pub fn entry(&self, start: u32) -> Entry {
        Entry { start, count: self.values.get(start as usize).map_or(0, |&count| count as u16) }
    }

    /// Asks for the first lines of an entry, since each record must be read to find the next.
    #[inline(always)]
    pub fn prefetch(&self, start: u32, lines: usize) {
        (0..lines).for_each(|line| prefetch(&self.values, (start as usize).wrapping_add(line * LINE)));
    }

    /// The records of an entry, up to the first that is damaged.
    #[inline(always)]
    pub fn of(&self, entry: Entry) -> impl Iterator<Item = Record> {
        let (values, tags) = (&self.values[..], self.tags);
        let (mut at, mut lowest) = ((entry.start as usize).saturating_add(1), 0);
        (0..entry.count).map_while(
            #[inline(always)]
            move |_| {
                let [tag, base, left, right] = values.get(at..)?.first_chunk()?.map(|field| field as u16);
                let start = at + HEADER;
                at = start + usize::from(left) + usize::from(right);
                let is_whole = usize::from(left.max(right)) <= tags + 1 && at <= values.len();
                let is_next = (std::mem::replace(&mut lowest, tag.wrapping_add(1))..tags as u16).contains(&tag);
                let record = Record { tag, base: base as i16, start: start as u32, lengths: [left, right] };
                (is_whole && is_next).then_some(record)
            },
        )
    }

    /// Adds a record's lists of the wanted `sides` to the halves of `sums`, each a row over the tags and the edge.
    #[inline(always)]
    pub fn add_lists<S: Simd>(&self, simd: S, record: Record, sides: [bool; 2], sums: &mut [i32]) {
        let (left, right) = sums.split_at_mut(sums.len() / 2);
        let (rest, lengths) = (&self.values[record.start as usize..], record.lengths.map(usize::from));
        if sides[0] {
            self.add_list(simd, rest, lengths[0], left);
        }
        if sides[1] {
            self.add_list(simd, &rest[lengths[0]..], lengths[1], right);
        }
    }

    /// The list is the first `length` of `rest`. What follows it may be added to the lanes past the edge's.
    #[inline(always)]
    fn add_list<S: Simd>(&self, simd: S, rest: &[i16], length: usize, sums: &mut [i32]) {
        if length <= self.tags {
            for &[tag, value] in rest[..length].as_chunks().0 {
                let Some(sum) = sums.get_mut(usize::from(tag as u16)) else { return };
                *sum = sum.wrapping_add(value.into());
            }
        } else if let Some(row) = rest.get(..sums.len()) {
            rows::add_narrow(simd, sums, row);
        } else {
            sums.iter_mut().zip(rest).for_each(|(sum, &value)| *sum = sum.wrapping_add(value.into()));
        }
    }
}

/// Appends a record to an entry. `labels` counts the tags and the edge.
pub fn write_record(values: &mut Vec<i16>, labels: usize, tag: u16, base: i16, sides: [Vec<(u16, i16)>; 2]) {
    let header = values.len();
    values.checked_extend([tag as i16, base, 0, 0]);
    for (side, mut pairs) in sides.into_iter().enumerate() {
        pairs.retain(|pair| pair.1 != 0);
        let start = values.len();
        // A whole row is larger than the pairs, and spares the commonest words a search.
        if 6 * pairs.len() >= labels {
            values.checked_resize(start + labels, 0);
            pairs.iter().for_each(|&(neighbour, value)| values[start + usize::from(neighbour)] = value);
        } else {
            values.checked_extend(pairs.iter().flat_map(|&(neighbour, value)| [neighbour as i16, value]));
        }
        values[header + 2 + side] = (values.len() - start) as i16;
    }
}
