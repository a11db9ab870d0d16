//! A word of the compact tagger's lexicon, and the features that are defined over such entries.

use std::hint::select_unpredictable;

use bytemuck::{Pod, Zeroable};
use duanci_core::model::key;

use crate::common::spelling::Spelling;

/// The most tags that compete for one word.
pub const CANDIDATES: usize = 4;

const SHAPE_BITS: u32 = 3;
const SHAPE_ROWS: usize = 1 << (3 * SHAPE_BITS);
pub const MOST_CLASSES: usize = 1 << (u16::BITS - SHAPE_BITS);
/// The class of what lies beyond the sentence. The next seven are unknown words, by [`Spelling::shape`].
pub const EDGE_CLASS: u16 = 0;

/// How a word looks to the words around it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub struct Identity {
    /// A frequent word's own number. Classes are numbered first, and a rare word has its class's.
    pub id: u16,
    class_and_shape: u16,
}

impl Identity {
    pub const EDGE: Identity = Identity::new(EDGE_CLASS, EDGE_CLASS, 0);

    pub const fn new(id: u16, class: u16, shape: u16) -> Self {
        Self { id, class_and_shape: class << SHAPE_BITS | shape }
    }

    /// Known words share a class if they share their two commonest tags.
    #[inline(always)]
    pub fn class(self) -> u16 {
        self.class_and_shape >> SHAPE_BITS
    }

    #[inline(always)]
    fn shape(self) -> usize {
        usize::from(self.class_and_shape) % (1 << SHAPE_BITS)
    }
}

/// All that one lookup tells of a word.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C, align(4))]
pub struct Entry {
    /// The candidates. Places to spare repeat the first, with the highest penalty.
    pub tags: [u8; CANDIDATES],
    /// How far the word's own features put each candidate behind the best.
    pub penalties: [u8; CANDIDATES],
    pub identity: Identity,
}

impl Entry {
    pub fn fixed(tag: u8, identity: Identity) -> Self {
        Self { tags: [tag; CANDIDATES], penalties: [0; CANDIDATES], identity }
    }

    /// An entry for `count` distinct tags, each with the score of the word's own features.
    #[inline(always)]
    pub fn scored(tags: [u8; CANDIDATES], scores: [i32; CANDIDATES], count: usize, identity: Identity) -> Self {
        let (mut entry, mut best) = (Self::fixed(tags[0], identity), scores[0]);
        for (place, &score) in scores.iter().enumerate() {
            best = best.max(select_unpredictable(place < count, score, best));
        }
        for place in 0..CANDIDATES {
            entry.tags[place] = select_unpredictable(place < count, tags[place], tags[0]);
            entry.penalties[place] = select_unpredictable(place < count, best - scores[place], 255).min(255) as u8;
        }
        entry
    }

    /// The entry of a rare word whose own features give `scores` to the tags. Its candidates are the
    /// best by these and `prior` together, as far as they are within `reach`, which is under 255.
    #[inline(always)]
    pub fn likeliest(scores: &[i16], prior: &[i16], reach: u16, identity: Identity) -> Self {
        let (prior, mut marked) = (&prior[..scores.len()], [0; 256]);
        let (marked, mut best) = (&mut marked[..scores.len()], i16::MIN);
        for tag in 0..scores.len() {
            best = best.max(scores[tag].saturating_add(prior[tag]));
        }
        for tag in 0..scores.len() {
            // With the tag under its deficit, one minimum gives both, and a tie the lower tag.
            let deficit = best.saturating_sub(scores[tag].saturating_add(prior[tag])).min(255);
            marked[tag] = (deficit as u16) << 8 | tag as u16;
        }
        let (mut chosen, mut own, mut count, mut floor) = ([0; CANDIDATES], [0; CANDIDATES], 0, 0_u16);
        for place in 0..CANDIDATES {
            // Those below the floor wrap around, past all the others.
            let mut least = u16::MAX;
            for &marked in &*marked {
                least = least.min(marked.wrapping_sub(floor));
            }
            let next = least.saturating_add(floor);
            (chosen[place], floor) = (next as u8, next.saturating_add(1));
            own[place] = scores[usize::from(chosen[place]) % scores.len()].into();
            count += usize::from(next >> 8 <= reach);
        }
        Self::scored(chosen, own, count, identity)
    }

    #[inline(always)]
    pub fn is_ambiguous(&self) -> bool {
        self.tags[0] != self.tags[1]
    }
}

/// A word with two neighbours on each side.
pub type Window = [Identity; 5];

/// The rows of tag scores that a context adds: the three shapes in the middle, the classes two
/// words away, and the two neighbours. There are rows for `classes` classes.
#[inline(always)]
pub fn context_rows([far_left, left, own, right, far_right]: &Window, classes: usize) -> [usize; 5] {
    [
        (left.shape() << SHAPE_BITS | own.shape()) << SHAPE_BITS | right.shape(),
        SHAPE_ROWS + 2 * usize::from(far_left.class()),
        SHAPE_ROWS + 2 * usize::from(far_right.class()) + 1,
        neighbour_rows(left.id.into(), classes),
        neighbour_rows(right.id.into(), classes) + 1,
    ]
}

/// The row that a word adds as the left neighbour. The next is the one it adds as the right neighbour.
#[inline(always)]
pub fn neighbour_rows(id: usize, classes: usize) -> usize {
    SHAPE_ROWS + 2 * (classes + id)
}

pub const PAIRS: usize = 4;

/// The keys that pair a frequent word with its context. Each has a score for each of the word's candidates.
#[inline(always)]
pub fn pair_keys([_, left, own, right, _]: &Window) -> [u64; PAIRS] {
    let pair = |template: u64, other: u16| template << 32 | u64::from(own.id) << 16 | u64::from(other);
    [pair(0, left.id), pair(1, right.id), pair(2, left.class()), pair(3, right.class())]
}

/// The features that a rare word has beside its spelling's. `relatives` are the classes of its
/// [`Spelling::relatives`], with [`EDGE_CLASS`] for one that is unknown.
#[inline(always)]
pub fn relative_features(spelling: &Spelling, relatives: [u16; 2], is_known: bool) -> [u64; 2] {
    let standing = u64::from(spelling.shape()) << 1 | u64::from(is_known);
    [key::feature(0, [standing, relatives[0].into()]), key::feature(1, [standing, relatives[1].into()])]
}

/// A row of tag scores, or zeros in a damaged table.
#[inline(always)]
pub fn row<const W: usize>(table: &[[i8; W]], number: usize) -> &[i8; W] {
    table.get(number).unwrap_or(const { &[0; W] })
}
