//! Merging the trained weights into the decoder's tables.

use std::collections::BTreeMap;

use duanci_core::error::{Error, Result};
use duanci_core::model::PartWriter;
use duanci_core::model::vocabulary::Rarity;
use rustc_hash::FxHashMap;

use super::double_array::place;
use super::features::{Class, Features};
use crate::learn::quantize;
use crate::perceptron::layout::*;

/// The tables without their scores, which are all that changes from epoch to epoch.
pub struct Skeleton {
    ids: Vec<u16>,
    bases: Vec<u32>,
    pairs: Vec<Pair>,
    /// Each slot of `pairs` that is in use, with its units.
    slots: Vec<(usize, [u32; 2])>,
    nodes: Vec<Node>,
    classes: Vec<Class>,
}

/// Larger buckets make a smaller table of bases, and leave more slots empty.
const MOST_PAIRS_A_BUCKET: usize = 10;

fn too_large() -> Error {
    Error::too_large("the lexicon is too large for the model's tables; raise --lexicon-cutoff")
}

impl Skeleton {
    pub fn new(features: &Features) -> Result<Self> {
        let Trie { nodes, classes, roots } = Trie::new(features)?;
        let count = (features.pairs.len() / MOST_PAIRS_A_BUCKET).max(features.id_count()).next_power_of_two();
        let bucket = |pair: [u32; 2]| bucket_of(pair, count);
        let (mut units, mut buckets) = (Vec::from_iter(features.pairs.keys().copied()), vec![Vec::new(); count]);
        units.sort_unstable();
        units.iter().for_each(|&pair| buckets[bucket(pair)].push(pair[1]));
        let (bases, length) = place(&buckets);
        let slots = Vec::from_iter(units.into_iter().map(|pair| ((bases[bucket(pair)] + pair[1]) as usize, pair)));
        let mut pairs = vec![[0; 4]; length];
        for &(slot, pair) in &slots {
            let (filter, base) = roots.get(&pair).copied().unwrap_or_default();
            pairs[slot] = [base << ID_BITS | pair[1], filter, 0, 0];
        }
        let ids = features.ids.iter().map(|&id| id as u16).collect();
        Ok(Self { ids, bases, pairs, slots, nodes, classes })
    }

    /// Puts a two-unit word's entry into its pair's slot, where the modes find it with no lookup.
    pub fn add_entry(&mut self, pair: [u32; 2], entry: Rarity) {
        if let Ok(index) = self.slots.binary_search_by_key(&pair, |slot| slot.1) {
            self.pairs[self.slots[index].0][1] |= u32::from(entry.0);
        }
    }

    /// `margin` is what training asked each gap to be right by.
    pub fn fill(&self, features: &Features, weights: &[f32], margin: f32) -> PartWriter {
        let merged = |id: u32, next: Option<u32>| {
            let word = next.and_then(|next| features.words_at(&[id, next]).next());
            let class = word.and_then(|word| features.words[word].class(None));
            features.sum(weights, features.of_unit(id, next).chain(class.into_iter().flat_map(Features::of_class)))
        };
        let singles: Vec<_> = (0..features.id_count() as u32).map(|id| merged(id, None)).collect();
        let rows: Vec<_> = self.slots.iter().map(|&(_, [first, second])| merged(first, Some(second))).collect();
        let class_rows: Vec<_> =
            self.classes.iter().map(|&class| features.sum(weights, Features::of_class(class))).collect();
        let scale = byte_scale(singles[1..].iter().chain(&rows).chain(&class_rows).flatten());
        let byte = |weight: f32| quantize(weight, scale).clamp(-127, 127);
        let stored = |row: &[f32; 2 * WORD_GAPS]| -> Row {
            bytemuck::cast([0, 2, 1, 3, 4, 6, 5, 7].map(|index| (byte(row[index]) + BIAS) as u8))
        };

        let mut pairs = self.pairs.clone();
        for (&(slot, _), row) in self.slots.iter().zip(&rows) {
            pairs[slot][2..].copy_from_slice(&stored(row));
        }
        let mut classes = vec![ClassRow::default(); 1 + class_rows.len()];
        for (class, row) in classes[1..].iter_mut().zip(&class_rows) {
            *class = [0, 1].map(|link| std::array::from_fn(|gap| byte(row[2 * gap + link]) as i8));
        }
        let mut part = PartWriter::default();
        part.array("ids", &self.ids);
        part.array("singles", &Vec::from_iter(singles.iter().map(stored)));
        part.array("bases", &self.bases);
        part.array("pairs", &pairs);
        part.array("nodes", &self.nodes);
        part.array("classes", &classes);
        part.value("firm_margin", quantize(FIRM_MARGINS * margin, scale));
        part
    }
}

/// A join is firm when it wins by this many training margins.
const FIRM_MARGINS: f32 = 5.0;

/// Clipping a few outliers leaves finer steps for all the rest.
fn byte_scale<'a>(weights: impl Iterator<Item = &'a f32>) -> f32 {
    let mut sizes: Vec<f32> = weights.map(|weight| weight.abs()).filter(|&size| size > 0.0).chain([1e-3]).collect();
    let rank = sizes.len() - 1 - sizes.len() / 20_000;
    127.0 / *sizes.select_nth_unstable_by(rank, f32::total_cmp).1
}

/// The words of three units and more.
struct Trie {
    nodes: Vec<Node>,
    /// Class `n` is at index `n - 1`.
    classes: Vec<Class>,
    /// The filter and base of each pair that starts a word.
    roots: FxHashMap<[u32; 2], (u32, u32)>,
}

impl Trie {
    fn new(features: &Features) -> Result<Self> {
        let (mut classes, mut class_numbers) = (Vec::new(), FxHashMap::default());
        let mut prefixes: BTreeMap<&[u32], u32> = BTreeMap::new();
        for (word, class) in
            features.words.iter().filter(|word| word.ids.len() > 2).filter_map(|word| Some((word, word.class(None)?)))
        {
            (2..word.ids.len()).for_each(|length| _ = prefixes.entry(&word.ids[..length]).or_default());
            let number = *class_numbers.entry(class).or_insert_with(|| {
                classes.push(class);
                classes.len() as u32
            });
            prefixes.insert(&word.ids, number);
        }
        let prefixes: Vec<(&[u32], u32)> = prefixes.into_iter().collect();
        let parent = |prefix: &[u32]| prefixes.binary_search_by_key(&&prefix[..prefix.len() - 1], |entry| entry.0).ok();
        let mut children = vec![Vec::new(); prefixes.len()];
        for &(prefix, _) in &prefixes {
            parent(prefix).into_iter().for_each(|parent| children[parent].push(prefix[prefix.len() - 1]));
        }
        let (bases, length) = place(&children);
        if length >= 1 << (32 - ID_BITS) || classes.len() > u16::MAX.into() {
            return Err(too_large());
        }
        let (mut nodes, mut roots) = (vec![[0; 2]; length], FxHashMap::default());
        for (number, &(prefix, class)) in prefixes.iter().enumerate() {
            let filter = children[number].iter().fold(0, |filter, &id| filter | 1 << filter_bit(id));
            let (id, base) = (prefix[prefix.len() - 1], bases[number]);
            match parent(prefix) {
                Some(parent) => nodes[(bases[parent] + id) as usize] = [base << ID_BITS | id, filter | class],
                None => _ = roots.insert([prefix[0], id], (filter, base)),
            }
        }
        Ok(Self { nodes, classes, roots })
    }
}
