//! The feature templates over characters and labels, for training and decoding alike.

use duanci_core::error::Result;
use duanci_core::error::memory::Grow;
use duanci_core::model::key::feature;
use duanci_core::model::{KeyTable, Keys, Part};
use duanci_core::simd::{Kernels, LANES, window};
use duanci_core::text::symbol::{EDGE, Type};

use super::settings::{Order, Settings};
use super::variety::{LENGTHS, Levels, Variety};

// Template numbers. Model files depend on them. Those from `FIRST_OF_WORDS` on are the tagger's.
const ITEM: u64 = 0;
const ITEM_PAIR: u64 = 5;
const AROUND: u64 = 9;
const PUNCTUATION: u64 = 10;
const TYPES: u64 = 11;
const BIAS: u64 = 12;
const WORD_CONTEXT: u64 = 13;
const PREVIOUS: u64 = 14;
const PREVIOUS_TWO: u64 = 15;
const VARIETY: u64 = 16;
const GUESSES: u64 = 32;
pub const FIRST_OF_WORDS: u64 = 64;

/// The label of what lies beyond either end.
pub const NO_LABEL: u16 = u16::MAX;

/// A sequence as a classifier sees it.
pub trait Observed {
    /// The key of a character or word.
    fn item(&self, at: usize) -> u64;

    /// Appends the features of an item.
    fn keys(&self, at: usize, keys: &mut Vec<u64>);

    /// Appends those that only a second pass has.
    fn second_pass_keys(&self, _at: usize, _keys: &mut Vec<u64>) {}

    /// The characters, if they have no features but those of their window.
    fn as_plain_characters(&self) -> Option<&Characters> {
        None
    }
}

/// The items that one item sees, itself among them.
pub const WINDOW: usize = 5;

/// Template (a), for one place of the window.
#[inline(always)]
pub fn item_key(place: usize, item: u64) -> u64 {
    feature(ITEM + place as u64, [item])
}

/// Templates (a) to (c): five items, their neighbouring pairs, and the pair around the middle.
#[inline(always)]
pub fn window_keys([a, b, c, d, e]: [u64; 5]) -> [u64; 10] {
    [
        item_key(0, a),
        item_key(1, b),
        item_key(2, c),
        item_key(3, d),
        item_key(4, e),
        feature(ITEM_PAIR, [a, b]),
        feature(ITEM_PAIR + 1, [b, c]),
        feature(ITEM_PAIR + 2, [c, d]),
        feature(ITEM_PAIR + 3, [d, e]),
        feature(AROUND, [b, d]),
    ]
}

/// Templates (e) and (f) over a window of types, or without them a feature that is always on.
#[inline(always)]
pub fn type_keys(types: Option<[Type; 5]>, keys: &mut Vec<u64>) {
    match types {
        Some(types) => keys.extend([
            feature(PUNCTUATION, [u64::from(types[2] == Type::Punctuation)]),
            feature(TYPES, [types.iter().fold(0, |packed, &next| packed << 8 | next as u64)]),
        ]),
        None => keys.push(feature(BIAS, [])),
    }
}

/// Template (d): a character with the word around it, named by [`duanci_core::model::key::symbols`].
#[inline(always)]
pub fn word_context_key(word: u64, symbol: u16) -> u64 {
    feature(WORD_CONTEXT, [word, symbol.into()])
}

/// [`word_context_key`] in each lane.
#[inline(always)]
pub fn word_context_keys<S: Kernels>(simd: S, words: [S::Row; 2], symbols: S::Row) -> Keys<S> {
    Keys::template(simd, WORD_CONTEXT).extend(simd, words).and(simd, symbols)
}

/// Up to two keys, as a slice.
pub struct HistoryKeys([u64; 2], usize);

impl std::ops::Deref for HistoryKeys {
    type Target = [u64];

    #[inline(always)]
    fn deref(&self) -> &[u64] {
        &self.0[..self.1]
    }
}

/// The features of the last two labels read, the later first.
#[inline(always)]
pub fn history_keys(order: Order, [previous, before]: [u16; 2]) -> HistoryKeys {
    let keys = [feature(PREVIOUS, [previous.into()]), feature(PREVIOUS_TWO, [previous.into(), before.into()])];
    HistoryKeys(keys, (order as usize).min(2))
}

const PADDING: usize = LANES + 2;

/// A sequence of characters.
pub struct Characters {
    /// With two edges before them and [`PADDING`] after, as `types` has.
    symbols: Vec<u16>,
    types: Option<Vec<Type>>,
    variety: Option<(Variety, Levels)>,
}

impl Characters {
    pub fn open(part: &Part, settings: &Settings) -> Result<Self> {
        let variety = Variety::open(part)?.map(|variety| (variety, Levels::default()));
        Ok(Self { symbols: Vec::new(), types: settings.types.then(Vec::new), variety })
    }

    pub fn load(&mut self, symbols: impl IntoIterator<Item = u16>) {
        self.symbols.clear();
        self.symbols.checked_extend([EDGE; 2]);
        self.symbols.checked_extend(symbols);
        self.symbols.checked_extend([EDGE; PADDING]);
        if let Some(types) = &mut self.types {
            types.clear();
            types.checked_extend(self.symbols.iter().map(|&symbol| Type::of(symbol)));
        }
        if let Some((variety, levels)) = &mut self.variety {
            variety.measure(&self.symbols[2..self.symbols.len() - PADDING], levels);
        }
    }

    pub fn symbols(&self) -> &[u16] {
        &self.symbols[2..self.symbols.len() - PADDING]
    }

    /// The symbols, and then edges.
    pub fn padded_symbols(&self) -> &[u16] {
        &self.symbols[2..]
    }

    /// The symbols, with the edges that the first and the last character see.
    pub fn with_edges(&self) -> &[u16] {
        &self.symbols[..self.symbols.len() - LANES]
    }

    /// The type of one of [`Self::with_edges`], or zero in a model that has none.
    #[inline(always)]
    pub fn type_number(&self, at: usize) -> u64 {
        self.types.as_ref().map_or(0, |types| types[at] as u64)
    }

    #[inline(always)]
    pub fn types_around(&self, at: usize) -> Option<[Type; WINDOW]> {
        self.types.as_ref().and_then(|types| types[at..].first_chunk().copied())
    }

    /// For the row of characters from `at`, the places of the pairs among [`window_keys`], which it starts fetching.
    #[inline(always)]
    pub fn locate_pairs<S: Kernels>(&self, simd: S, table: &KeyTable<3>, at: usize) -> [[S::Row; 2]; 5] {
        const PAIRS: [(u64, [usize; 2]); 5] = [
            (ITEM_PAIR, [0, 1]),
            (ITEM_PAIR + 1, [1, 2]),
            (ITEM_PAIR + 2, [2, 3]),
            (ITEM_PAIR + 3, [3, 4]),
            (AROUND, [1, 3]),
        ];
        let (mut items, mut pairs) = ([simd.splat(0); WINDOW], [[simd.splat(0); 2]; PAIRS.len()]);
        for (offset, item) in items.iter_mut().enumerate() {
            *item = simd.widen_symbols(window(&self.symbols, at + offset));
        }
        for (places, (template, [first, second])) in pairs.iter_mut().zip(PAIRS) {
            *places = table
                .locate_lanes(simd, Keys::template(simd, template).and(simd, items[first]).and(simd, items[second]));
        }
        pairs
    }
}

impl Observed for Characters {
    fn as_plain_characters(&self) -> Option<&Characters> {
        self.variety.is_none().then_some(self)
    }

    fn item(&self, at: usize) -> u64 {
        self.symbols[at + 2].into()
    }

    #[inline]
    fn keys(&self, at: usize, keys: &mut Vec<u64>) {
        let window = &self.symbols[at..at + 5];
        keys.extend(window_keys(std::array::from_fn(|offset| window[offset].into())));
        type_keys(self.types_around(at), keys);
        if let Some((_, levels)) = &self.variety {
            // For the gap on either side: the strings that start there, and those that end there.
            for length in LENGTHS {
                for (template, start) in [(VARIETY, at), (VARIETY + 1, at.wrapping_sub(length))] {
                    let pair = levels.get(start, length) << 8 | levels.get(start.wrapping_add(1), length);
                    keys.push(feature(template, [(length as u64) << 16 | pair]));
                }
            }
        }
    }

    fn second_pass_keys(&self, at: usize, keys: &mut Vec<u64>) {
        if let Some((_, levels)) = &self.variety {
            keys.extend(LENGTHS.map(|length| {
                let [a, b, c] = [at.wrapping_sub(1), at, at + 1].map(|start| levels.get(start, length));
                feature(VARIETY + 2, [length as u64, a, b, c])
            }));
        }
    }
}

/// A sequence with the labels that the CRF and the SVM of a first pass gave it.
pub struct Guessed<'a> {
    pub sequence: &'a dyn Observed,
    pub guesses: &'a [Vec<u16>; 2],
}

impl Observed for Guessed<'_> {
    fn item(&self, at: usize) -> u64 {
        self.sequence.item(at)
    }

    fn keys(&self, at: usize, keys: &mut Vec<u64>) {
        self.sequence.keys(at, keys);
        self.sequence.second_pass_keys(at, keys);
        let item = self.item(at);
        for (template, guess) in [GUESSES, GUESSES + 8].into_iter().zip(self.guesses) {
            let [t0, t1, t2, t3] = [0, 1, 2, 3].map(|ahead| guess.get(at + ahead).map_or(NO_LABEL, |&t| t).into());
            let values = [[t0, 0], [t1, 0], [t2, 0], [t3, 0], [t0, t2], [t1, t2], [item, t1], [item, t2]];
            keys.extend((template..).zip(values).map(|(template, values)| feature(template, values)));
        }
        keys.push(feature(GUESSES + 16, [self.guesses[0][at].into(), self.guesses[1][at].into()]));
    }
}
