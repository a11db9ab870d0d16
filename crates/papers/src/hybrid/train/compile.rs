//! Summing trained weights into the tables that decoding reads.

use duanci_core::model::{KeyTable, PartWriter};
use duanci_core::simd::LANES;
use rustc_hash::FxHashMap;

use super::layout::pair_features;
use super::sample::Grams;
use super::weights::Weights;
use crate::decode::lattice::transition;
use crate::hybrid::characters::{Characters, ROWS, SHARED};
use crate::hybrid::features::{SHIFTS, TYPES, WINDOW};
use crate::hybrid::tables::{Entry, join_index, pair_key};
use crate::learn::{quantize, scale_to};

/// The largest weight. A table's cell sums at most eight, and must fit 16 bits.
const LIMIT: i16 = i16::MAX / 8;
/// A character feature's row is dropped if no weight of it is larger.
const FAINT: i16 = 1;

/// The mean of each weight, as an integer. Those of character features fit 8 bits, and their
/// faintest rows become zero.
pub fn rounded(weights: &Weights<'_>) -> Vec<i16> {
    let mean = weights.values.mean();
    let slots = weights
        .rows
        .as_flattened()
        .iter()
        .filter(|&&row| row != weights.zeros)
        .map(|&row| row as usize..row as usize + LANES);
    let rows = slots.chain((weights.shared..weights.zeros as usize).step_by(4).map(|row| row..row + 4));
    let largest = rows.clone().flat_map(|row| &mean[row]).copied();
    let scale = scale_to(i8::MAX.into(), largest).min(scale_to(LIMIT.into(), mean.iter().copied()));
    let mut values: Vec<i16> = mean.iter().map(|&weight| quantize(weight, scale)).collect();
    for row in rows {
        if values[row.clone()].iter().all(|value| value.abs() <= FAINT) {
            values[row].fill(0);
        }
    }
    values
}

/// The sections of a model whose weights are `values`.
pub fn compile(weights: &Weights<'_>, grams: &Grams, values: &[i16]) -> PartWriter {
    let (mut part, width) = (PartWriter::default(), weights.layout.width);
    part.value("tag_count", width as u32 - 1);
    part.array("unknown_tags", &weights.vocabulary.slots);
    part.array("transitions", &values[..transition::rows(width) * LANES]);
    weights.vocabulary.write_dictionary(&mut part);
    write_entries(&mut part, weights, values);
    write_pairs(&mut part, weights, values);

    let mut joins = vec![0; (TYPES * width).pow(2)];
    let squares = |side: usize| (0..side * side).map(move |cell| [cell / side, cell % side]);
    for (types, tags) in squares(TYPES).flat_map(|types| squares(width).map(move |tags| (types, tags))) {
        joins[join_index(width, types, tags)] = sum(values, weights.layout.join(types, tags));
    }
    part.array("joins", &joins);

    let mut number = 0;
    let rows_of = |&(key, template): &(u64, usize)| {
        let mut rows = [[[0; LANES]; ROWS]; WINDOW];
        for unit in &mut rows[SHIFTS[template].clone()] {
            for (position, row) in weights.rows[number].into_iter().enumerate() {
                unit[position] = std::array::from_fn(|slot| values[row as usize + slot] as i8);
                unit[SHARED][position] = values[weights.shared + 4 * number + position] as i8;
            }
            number += 1;
        }
        (key, rows)
    };
    Characters::write(&mut part, grams.keys.iter().map(rows_of));
    part
}

fn sum<const N: usize>(values: &[i16], places: [usize; N]) -> i16 {
    places.into_iter().map(|place| values[place]).sum()
}

fn write_entries(part: &mut PartWriter, weights: &Weights<'_>, values: &[i16]) {
    let (mut neighbours, mut starts) = (Vec::new(), FxHashMap::<Vec<i16>, u32>::default());
    let mut merge = |rows: &[u32]| {
        let merged = (0..weights.layout.width).map(|tag| rows.iter().map(|&row| values[row as usize + tag]).sum());
        *starts.entry(merged.collect()).or_insert_with_key(|row| {
            neighbours.extend_from_slice(row);
            (neighbours.len() - row.len()) as u32
        })
    };
    let entries = weights.vocabulary.entries.iter().zip(&weights.layout.places).map(|(entry, places)| Entry {
        score: places.unigrams.iter().map(|&place| i32::from(values[place as usize])).sum(),
        after: merge(&places.after),
        before: merge(&places.before),
        tag: entry.tag,
        siblings: entry.siblings.len() as u16,
    });
    part.array("entries", &entries.collect::<Vec<_>>());
    part.array("neighbours", &neighbours);
}

fn write_pairs(part: &mut PartWriter, weights: &Weights<'_>, values: &[i16]) {
    let mut pairs: Vec<_> = weights.pairs.iter().collect();
    pairs.sort_unstable();
    let (mut scores, mut blocks) = (Vec::new(), Vec::new());
    for (words, &block) in pairs {
        let [rows, columns] = words.map(|first| weights.vocabulary.entries[first as usize].siblings.len());
        let start = scores.len();
        let cell = |cell: usize| sum(values, pair_features(block as usize, columns, [cell / columns, cell % columns]));
        scores.extend((0..rows * columns).map(cell));
        if scores[start..].iter().all(|&score| score == 0) {
            scores.truncate(start);
        } else {
            blocks.push((pair_key(words[0], words[1]), [start as u32]));
        }
    }
    KeyTable::write(part, "pairs", blocks);
    part.array("pair_scores", &scores);
}
