//! Merging the trained weights into the decoder's tables.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::double_array::place;
use super::features::{Class, Features};
use crate::error::{Error, Result};
use crate::model::PartWriter;
use crate::segment::perceptron::layout::*;
use crate::train::learn::quantize;

/// The tables without their scores, which are all that changes from epoch to epoch.
pub struct Skeleton {
    entries: Vec<u32>,
    bases: Vec<u32>,
    pairs: Vec<Pair>,
    /// For each slot of `pairs` that is in use: its number, its unit, and the unit after if it has one.
    rows: Vec<(usize, u32, Option<u32>)>,
    nodes: Vec<Node>,
    classes: Vec<Class>,
}

/// Larger buckets make a smaller table of bases, and leave more slots empty.
const PAIRS_A_BUCKET: usize = 16;

fn too_large() -> Error {
    Error::too_large("the lexicon is too large for the model's tables; raise --lexicon-cutoff")
}

impl Skeleton {
    pub fn new(features: &Features) -> Result<Self> {
        let Trie { nodes, classes, roots } = Trie::new(features)?;
        let mut seconds = vec![Vec::new(); features.id_count()];
        features.pairs.keys().for_each(|&[first, second]| seconds[first as usize].push(second));
        let (mut unit_entries, mut buckets, mut owners) = (Vec::new(), Vec::<Vec<u32>>::new(), Vec::new());
        for (first, seconds) in (0..).zip(&mut seconds) {
            let (start, count) =
                (buckets.len(), seconds.len().div_ceil(PAIRS_A_BUCKET).next_power_of_two().min(MOST_BUCKETS as usize));
            unit_entries
                .push(((start as u32) << SHIFT_BITS | (MOST_BUCKETS / count as u32).ilog2()) << ID_BITS | first);
            buckets.resize(start + count, Vec::new());
            owners.resize(start + count, first);
            seconds.sort_unstable();
            seconds.iter().for_each(|&second| buckets[start + second as usize % count].push(second));
        }
        if buckets.len() > 1 << (32 - ID_BITS - SHIFT_BITS) {
            return Err(too_large());
        }
        let (bases, length) = place(&buckets, features.id_count());
        let mut pairs = vec![[0; 4]; length];
        let mut rows: Vec<_> = (1..features.id_count()).map(|id| (id, id as u32, None)).collect();
        for ((bucket, base), first) in buckets.iter().zip(&bases).zip(owners) {
            for &second in bucket {
                let (filter, longer) = roots.get(&[first, second]).copied().unwrap_or_default();
                pairs[(base + second) as usize] = [second | filter, longer, 0, 0];
                rows.push(((base + second) as usize, first, Some(second)));
            }
        }
        let entries = features.ids.iter().map(|&id| unit_entries[id as usize]).collect();
        Ok(Self { entries, bases, pairs, rows, nodes, classes })
    }

    /// `margin` is what training asked each gap to be right by.
    pub fn fill(&self, features: &Features, weights: &[f32], margin: f32) -> PartWriter {
        let merged = |&(_, id, next): &(usize, u32, Option<u32>)| {
            let word = next.and_then(|next| features.words_at(&[id, next]).next());
            let class = word.and_then(|word| features.words[word].class(None));
            features.sum(weights, features.of_unit(id, next).chain(class.into_iter().flat_map(Features::of_class)))
        };
        let rows: Vec<_> = self.rows.iter().map(merged).collect();
        let class_rows: Vec<_> =
            self.classes.iter().map(|&class| features.sum(weights, Features::of_class(class))).collect();
        let scale = byte_scale(rows.iter().chain(&class_rows).flatten());
        let byte = |weight: f32| quantize(weight, scale).clamp(-127, 127);

        let mut pairs = self.pairs.clone();
        for (&(slot, ..), row) in self.rows.iter().zip(&rows) {
            let bytes: [u8; 2 * PAIR_GAPS] = [0, 2, 1, 3, 4, 6, 5, 7].map(|index| (byte(row[index]) + BIAS) as u8);
            pairs[slot][2..].copy_from_slice(&bytemuck::cast::<_, [u32; 2]>(bytes));
        }
        let mut classes = vec![ClassRow::default(); 1 + class_rows.len()];
        for (class, row) in classes[1..].iter_mut().zip(&class_rows) {
            *class = [0, 1].map(|link| std::array::from_fn(|gap| byte(row[2 * gap + link]) as i8));
        }
        let mut part = PartWriter::default();
        part.array("entries", &self.entries);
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
        let (bases, length) = place(&children, 1);
        if length >= 1 << (32 - CLASS_BITS) || classes.len() >= 1 << CLASS_BITS {
            return Err(too_large());
        }
        let (mut nodes, mut roots) = (vec![[0; 2]; length], FxHashMap::default());
        for (number, &(prefix, class)) in prefixes.iter().enumerate() {
            let (filter, id) =
                (children[number].iter().fold(0, |filter, &id| filter | follower_bit(id)), prefix[prefix.len() - 1]);
            match parent(prefix) {
                Some(parent) => {
                    nodes[(bases[parent] + id) as usize] = [id | filter, bases[number] << CLASS_BITS | class]
                }
                None => _ = roots.insert([prefix[0], id], (filter, bases[number])),
            }
        }
        Ok(Self { nodes, classes, roots })
    }
}
