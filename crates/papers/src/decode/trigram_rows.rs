//! [`super::trigram`]'s best path, for a wide back end: the labels that a position allows are the lanes of one row.

use duanci_core::error::memory::Grow;
use duanci_core::simd::{Kernels, LANES, ramp};

use super::trigram::Transitions;

#[derive(Clone, Copy, Debug)]
struct Column {
    labels: [i16; LANES],
    count: usize,
    /// Where its rows start in `from`: one for each label of the previous position.
    first_row: usize,
}

/// Scratch for one sequence at a time.
#[derive(Debug, Default)]
pub struct TrigramRows {
    columns: Vec<Column>,
    /// Which label two positions back lies on the best way to each pair of labels.
    from: Vec<[i16; LANES]>,
    /// For odd and for even columns: a row for each label of the previous position.
    best: [[[i32; LANES]; LANES]; 2],
    /// The highest of the last column, which the next takes off to keep scores small.
    highest: i32,
}

/// The columns before the first position, which hold the edge label.
const LEAD: usize = 2;

impl TrigramRows {
    pub fn start(&mut self, edge: u16) {
        self.columns.clear();
        self.columns.checked_extend([Column { labels: [edge as i16; LANES], count: 1, first_row: 0 }; LEAD]);
        self.from.clear();
        (self.best[(LEAD - 1) % 2][0][0], self.highest) = (0, 0);
    }

    /// Adds a position that allows the first `count` of `labels`, whose other lanes are labels too. `pairs` has their
    /// scores beside each label of the previous position. The last step must allow the edge label alone.
    #[inline(always)]
    pub fn step<S: Kernels>(
        &mut self,
        simd: S,
        transitions: &impl Transitions,
        labels: S::Row,
        count: usize,
        pairs: &[[i32; LANES]],
    ) {
        let (Some([before, previous]), [even, odd]) = (self.columns.last_chunk(), &mut self.best) else { return };
        let (old, new) = if self.columns.len().is_multiple_of(2) { (odd, even) } else { (even, odd) };
        let (first_row, lowest) = (self.from.len(), simd.splat(i32::MIN));
        let mut highest = lowest;
        for (middle, (&label, pairs)) in previous.labels[..previous.count].iter().zip(pairs).enumerate() {
            let (mut best, mut from) = (lowest, simd.splat(0));
            for (first, (&earlier, old)) in before.labels[..before.count].iter().zip(&*old).enumerate() {
                let row = simd.pick(transitions.after(earlier as u16, label as u16), labels, count);
                let scores = simd.add(row, simd.splat(old[middle].wrapping_sub(self.highest)));
                (best, from) =
                    (simd.max(best, scores), simd.where_greater(scores, best, simd.splat(first as i32), from));
            }
            best = simd.add(best, simd.load(pairs));
            (new[middle], highest) = (simd.store(best), simd.max(highest, best));
            self.from.checked_push(simd.narrow(from));
        }
        self.highest = simd.max_lane(simd.where_greater(simd.splat(count as i32), ramp(simd, 0, 1), highest, lowest));
        self.columns.checked_push(Column { labels: simd.narrow(labels), count, first_row });
    }

    /// Writes the best labels: one for each step but the last.
    pub fn best_path(&self, path: &mut [u16]) {
        let Some([last, closing]) = self.columns.last_chunk() else { return };
        let best = &self.best[(self.columns.len() - 1) % 2];
        let mut state = (0..last.count).rev().max_by_key(|&state| best[state][0]).unwrap_or(0);
        let mut from = self.from[closing.first_row + state][0] as usize;
        for (place, column) in path.iter_mut().zip(&self.columns[LEAD..]).rev() {
            *place = column.labels[state] as u16;
            (state, from) = (from, self.from[column.first_row + from][state] as usize);
        }
    }
}
