//! A mapped table from feature keys to a score for each label.

use duanci_core::error::Result;
use duanci_core::model::Array;
use duanci_core::model::KeyTable;
use duanci_core::model::Keys;
use duanci_core::model::{Part, PartWriter};
use duanci_core::simd::{Kernels, LANES, Simd, prefetch, rows};

/// With at most this many labels, a slot holds the whole row.
const INLINE_LABELS: usize = 6;
/// First words of a slot that is not three `(label, score)` pairs. The next two are an offset and a length.
const DENSE: u32 = u32::MAX;
const SPARSE: u32 = u32::MAX - 1;
pub const MOST_LABELS: usize = 0x4000;

/// Rows of 16-bit scores, each stored in the smallest form that holds it.
#[derive(Clone)]
pub struct ScoreTable {
    index: KeyTable<3>,
    spill: Array<i16>,
    labels: usize,
}

impl ScoreTable {
    /// Opens a table that was written with the same number of `labels`.
    pub fn open(part: &Part, name: &str, labels: usize) -> Result<Self> {
        let own = part.nested(name);
        if labels == 0 || labels > MOST_LABELS || own.value::<u32>("labels")? as usize != labels {
            return Err(own.damaged("labels", format_args!("does not agree with the model's {labels} labels")));
        }
        Ok(Self { index: KeyTable::open(part, name)?, spill: own.array("spill")?, labels })
    }

    /// Adds the row of `key`, if it has one, to `sums`, whose length is `rows::width(labels)`.
    #[inline(always)]
    pub fn add<S: Simd>(&self, simd: S, key: u64, sums: &mut [i32]) {
        self.add_slot(simd, self.index.probe(key), sums);
    }

    /// The first of three steps that do [`Self::add`] for a row of keys. It starts fetching their slots.
    #[inline(always)]
    pub fn locate<S: Kernels>(&self, simd: S, keys: &[u64; LANES]) -> [S::Row; 2] {
        self.index.locate_lanes(simd, Keys::load(simd, keys))
    }

    /// The second reads the slots, and starts fetching the rows that the first `count` of them point to.
    #[inline(always)]
    pub fn fetch<S: Kernels>(&self, simd: S, places: [S::Row; 2], count: usize) -> [[u32; 4]; LANES] {
        let slots: [[u32; 4]; LANES] = bytemuck::cast(simd.interleave(self.index.read_lanes(simd, places)));
        for &[_, form, start, length] in &slots[..count] {
            let start = std::hint::select_unpredictable(form >= SPARSE, start as usize, 0);
            prefetch(&self.spill, start);
            prefetch(&self.spill, start.wrapping_add(length as usize % 64));
        }
        slots
    }

    /// The third adds those rows.
    #[inline(always)]
    pub fn add_fetched<S: Simd>(&self, simd: S, slots: &[[u32; 4]], sums: &mut [i32]) {
        for [found, slot @ ..] in slots {
            self.add_slot(simd, (*found != 0, slot), sums);
        }
    }

    /// The slots of a table of at most [`INLINE_LABELS`] labels, which hold their whole rows.
    pub fn into_narrow(self) -> KeyTable<3> {
        assert!(self.labels <= INLINE_LABELS);
        self.index
    }

    #[inline(always)]
    fn add_slot<S: Simd>(&self, simd: S, (found, slot): (bool, &[u32; 3]), sums: &mut [i32]) {
        if self.labels <= INLINE_LABELS {
            let mut row = [0; LANES];
            row[..INLINE_LABELS]
                .copy_from_slice(&bytemuck::cast::<_, [i16; INLINE_LABELS]>(slot.map(|word| word * u32::from(found))));
            return rows::add_narrow(simd, sums, &row);
        }
        if !found {
            return;
        }
        let spilled =
            || self.spill.get(slot[1] as usize..).and_then(|rest| rest.get(..slot[2] as usize)).unwrap_or(&[]);
        let pairs: &[i16] = match slot[0] {
            DENSE => return rows::add_narrow(simd, sums, spilled()),
            SPARSE => spilled(),
            _ => bytemuck::cast_slice(slot),
        };
        for &[label, score] in pairs.as_chunks().0 {
            if let Some(sum) = sums.get_mut(label as usize) {
                *sum = sum.wrapping_add(score.into());
            }
        }
    }

    /// Writes rows of `labels` scores. Rows of zeros are left out.
    pub fn write<R: AsRef<[i16]>>(
        part: &mut PartWriter,
        name: &str,
        labels: usize,
        entries: impl IntoIterator<Item = (u64, R)>,
    ) {
        let sparse =
            |(key, row): (u64, R)| (key, (0..).zip(row.as_ref().iter().copied()).filter(|pair| pair.1 != 0).collect());
        Self::write_sparse(part, name, labels, entries.into_iter().map(sparse));
    }

    /// Writes rows given as `(label, score)` pairs. The same entries in any order give the same bytes.
    pub fn write_sparse(
        part: &mut PartWriter,
        name: &str,
        labels: usize,
        entries: impl IntoIterator<Item = (u64, Vec<(u16, i16)>)>,
    ) {
        let mut entries: Vec<_> =
            entries.into_iter().filter(|(_, pairs)| pairs.iter().any(|pair| pair.1 != 0)).collect();
        entries.sort_by_key(|entry| entry.0);
        let (mut spill, mut slots) = (Vec::<i16>::new(), Vec::new());
        for (key, mut pairs) in entries {
            pairs.sort_unstable();
            let flat = pairs.iter().flat_map(|&(label, score)| [label as i16, score]);
            let start = spill.len();
            let mut inline = [0_i16; INLINE_LABELS];
            let slot = if labels <= INLINE_LABELS {
                pairs.iter().for_each(|&(label, score)| inline[usize::from(label)] = score);
                bytemuck::cast(inline)
            } else if pairs.len() <= 3 {
                inline.iter_mut().zip(flat).for_each(|(place, value)| *place = value);
                bytemuck::cast(inline)
            } else if 6 * pairs.len() <= rows::width(labels) {
                spill.extend(flat);
                [SPARSE, start as u32, (spill.len() - start) as u32]
            } else {
                spill.resize(start + rows::width(labels), 0);
                pairs.iter().for_each(|&(label, score)| spill[start + usize::from(label)] = score);
                [DENSE, start as u32, (spill.len() - start) as u32]
            };
            slots.push((key, slot));
        }
        KeyTable::write(part, name, slots);
        part.array(&format!("{name}.spill"), &spill);
        part.value(&format!("{name}.labels"), labels as u32);
    }
}

#[cfg(test)]
mod tests {
    use duanci_core::simd::{Engine, dispatch};

    use super::*;

    #[test]
    fn rows_of_every_form_read_back() {
        let mut random = fastrand::Rng::with_seed(4);
        for labels in [1, 4, 6, 7, 44, 180] {
            let row = |density: usize| {
                (0..labels).map(|_| if random.usize(..200) < density { random.i16(..) } else { 0 }).collect()
            };
            let written: Vec<Vec<i16>> = (0..200).map(row).collect();
            let mut writer = PartWriter::default();
            ScoreTable::write(&mut writer, "scores", labels, (0..).zip(&written));
            let table = ScoreTable::open(&writer.to_part().unwrap(), "scores", labels).unwrap();
            for engine in Engine::available() {
                for key in 0..250 {
                    let mut sums = vec![1; rows::width(labels)];
                    dispatch!(engine, |simd| table.add(simd, key as u64, &mut sums));
                    let stored = |label: usize| {
                        written.get(key).and_then(|row| row.get(label)).map_or(0, |&score| i32::from(score))
                    };
                    assert!((0..sums.len()).all(|label| sums[label] == 1 + stored(label)));
                }
            }
        }
    }
}
