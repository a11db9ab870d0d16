//! Operations on score rows of any width. A row is a whole number of [`LANES`].

use super::{LANES, Simd};

/// The width of a row that holds `labels` scores.
#[inline(always)]
pub const fn width(labels: usize) -> usize {
    labels.next_multiple_of(LANES)
}

/// `sums += scores`, over the shorter of the two.
#[inline(always)]
pub fn add_narrow<S: Simd>(simd: S, sums: &mut [i32], scores: &[i16]) {
    for (sum, scores) in sums.as_chunks_mut().0.iter_mut().zip(scores.as_chunks().0) {
        *sum = simd.store(simd.add(simd.load(sum), simd.widen(scores)));
    }
}

/// `sums += scores`, over the shorter of the two.
#[inline(always)]
pub fn add<S: Simd>(simd: S, sums: &mut [i32], scores: &[i32]) {
    for (sum, scores) in sums.as_chunks_mut().0.iter_mut().zip(scores.as_chunks().0) {
        *sum = simd.store(simd.add(simd.load(sum), simd.load(scores)));
    }
}

/// One step of Viterbi: where `base + scores` beats `best`, it replaces it and `from` becomes
/// `source`. A tie keeps the earlier source.
#[inline(always)]
pub fn relax<S: Simd>(simd: S, best: &mut [i32], from: &mut [i32], base: i32, scores: &[i32], source: i32) {
    let (base, source) = (simd.splat(base), simd.splat(source));
    let rows = best.as_chunks_mut().0.iter_mut().zip(from.as_chunks_mut().0).zip(scores.as_chunks().0);
    for ((best, from), scores) in rows {
        let (old, new) = (simd.load(best), simd.add(base, simd.load(scores)));
        *from = simd.store(simd.where_greater(new, old, source, simd.load(from)));
        *best = simd.store(simd.max(old, new));
    }
}

/// [`relax`] for a search that keeps no back pointers.
#[inline(always)]
pub fn raise<S: Simd>(simd: S, best: &mut [i32], base: i32, scores: &[i32]) {
    for (best, scores) in best.as_chunks_mut().0.iter_mut().zip(scores.as_chunks().0) {
        *best = simd.store(simd.max(simd.load(best), simd.add(simd.splat(base), simd.load(scores))));
    }
}

/// How many scores are above `floor`.
#[inline(always)]
pub fn count_above<S: Simd>(simd: S, scores: &[i32], floor: i32) -> usize {
    let mut count = 0;
    for row in scores.as_chunks().0 {
        count += simd.greater_mask(simd.load(row), simd.splat(floor)).count_ones() as usize;
    }
    count
}

/// The index and value of the highest score. A tie goes to the lowest index.
#[inline(always)]
pub fn argmax<S: Simd>(simd: S, scores: &[i32]) -> (usize, i32) {
    let rows = scores.as_chunks().0;
    let mut highest = simd.splat(i32::MIN);
    for row in rows {
        highest = simd.max(highest, simd.load(row));
    }
    let best = simd.max_lane(highest);
    for (index, row) in rows.iter().enumerate() {
        let lower = simd.greater_mask(simd.splat(best), simd.load(row));
        if lower != u16::MAX {
            return (index * LANES + lower.trailing_ones() as usize, best);
        }
    }
    (0, best)
}

/// Calls `visit` with the index of each score above `floor`, in order.
#[inline(always)]
pub fn for_each_above<S: Simd>(simd: S, scores: &[i32], floor: i32, mut visit: impl FnMut(usize)) {
    for (index, row) in scores.as_chunks().0.iter().enumerate() {
        let mut above = simd.greater_mask(simd.load(row), simd.splat(floor));
        while above != 0 {
            visit(index * LANES + above.trailing_zeros() as usize);
            above &= above - 1;
        }
    }
}
