//! [`Emissions::pair_scores`] for all pairs at once, with the second word's choices as lanes.

use duanci_core::simd::{Kernels, LANES, ramp, window};

use super::emissions::{Choices, Emissions};

/// A mean over fewer characters than this is exact by [`divide`].
pub const MOST_TERMS: usize = 256;

/// A word's choices. The lanes past the last repeat it.
#[derive(Clone, Copy)]
pub struct Lanes<S: Kernels> {
    pub tags: S::Row,
    bases: S::Row,
}

impl<S: Kernels> Lanes<S> {
    #[inline(always)]
    pub fn of(simd: S, word: &Choices) -> Self {
        let (mut tags, mut bases, lanes) = (simd.splat(0), simd.splat(0), ramp(simd, 1, 1));
        for (place, choice) in (0..).zip(&word.choices) {
            tags = simd.where_greater(lanes, simd.splat(place), simd.splat(choice.tag.into()), tags);
            bases = simd.where_greater(lanes, simd.splat(place), simd.splat(choice.base), bases);
        }
        Self { tags, bases }
    }
}

/// Sums with a row for each choice of the first word. Each has a spare place for tags that the other word lacks.
#[derive(Default)]
pub struct PairRows {
    of_second: [[i32; LANES]; LANES + 1],
    of_first: [[i32; 2 * LANES]; LANES],
}

impl PairRows {
    #[inline(always)]
    pub fn score<S: Kernels>(
        &mut self,
        simd: S,
        emissions: &Emissions,
        [first, second]: [&Choices; 2],
        lanes: [Lanes<S>; 2],
    ) -> &[[i32; LANES]] {
        let Self { of_second, of_first } = self;
        for (of_second, of_first) in of_second.iter_mut().zip(&mut *of_first).take(first.choices.len()) {
            of_second.fill(0);
            of_first[..LANES].fill(0);
        }
        for (own, list) in emissions.lists(second, 0) {
            spread(simd, emissions, list, (first, lanes[0].tags), |other, value| {
                add(&mut of_second[other][own], value)
            });
        }
        for (own, list) in emissions.lists(first, 1) {
            spread(simd, emissions, list, (second, lanes[1].tags), |other, value| {
                add(&mut of_first[own][other], value)
            });
        }
        let has_means = second.choices.iter().any(|choice| choice.terms > 1);
        let mut reciprocals = [0; LANES];
        if has_means {
            reciprocals.iter_mut().zip(&second.choices).for_each(|(lane, choice)| *lane = reciprocal(choice.terms));
        }
        for ((of_second, of_first), choice) in of_second.iter_mut().zip(&*of_first).zip(&first.choices) {
            let (mut left, mut right) = (simd.load(of_second), simd.load(window(of_first, 0)));
            if has_means {
                left = divide(simd, left, simd.load(&reciprocals));
            }
            if choice.terms > 1 {
                right = divide(simd, right, simd.splat(reciprocal(choice.terms)));
            }
            *of_second = simd.store(simd.add(lanes[1].bases, simd.add(left, right)));
        }
        &of_second[..first.choices.len()]
    }
}

#[inline(always)]
fn add(sum: &mut i32, value: i16) {
    *sum = sum.wrapping_add(value.into());
}

/// Gives each value of a list with the place of its tag among the neighbour's choices, or else [`LANES`].
#[inline(always)]
fn spread<S: Kernels>(
    simd: S,
    emissions: &Emissions,
    list: &[i16],
    (neighbour, tags): (&Choices, S::Row),
    mut visit: impl FnMut(usize, i16),
) {
    if emissions.is_whole_row(list) {
        for (place, choice) in neighbour.choices.iter().enumerate() {
            visit(place, list[usize::from(choice.tag)]);
        }
        return;
    }
    for &[tag, value] in list.as_chunks().0 {
        let same = simd.greater_mask(simd.splat(0), simd.equal(tags, simd.splat(tag.into())));
        visit(same.trailing_zeros() as usize, value);
    }
}

#[inline(always)]
fn reciprocal(terms: usize) -> i32 {
    (1_u32 << 31).div_ceil(terms as u32) as i32
}

/// Rounds towards zero, as `/` does.
#[inline(always)]
fn divide<S: Kernels>(simd: S, sums: S::Row, reciprocals: S::Row) -> S::Row {
    let signs = simd.where_greater(simd.splat(0), sums, simd.splat(-1), simd.splat(1));
    let sizes = simd.multiply(sums, signs);
    simd.multiply(simd.multiply_high(simd.add(sizes, sizes), reciprocals), signs)
}

#[cfg(test)]
mod tests {
    use duanci_core::simd::{Engine, Simd, dispatch};

    use super::*;

    #[test]
    fn means_are_those_of_plain_division() {
        let mut random = fastrand::Rng::with_seed(15);
        for (terms, engine) in
            (1..MOST_TERMS as i32).flat_map(|terms| Engine::available().map(move |engine| (terms, engine)))
        {
            let sums: [i32; LANES] =
                std::array::from_fn(|lane| terms * random.i32(-32767..32767) + lane as i32 % 3 - 1);
            let means = dispatch!(engine, |simd| simd.store(divide(
                simd,
                simd.load(&sums),
                simd.splat(reciprocal(terms as usize))
            )));
            assert_eq!(means, sums.map(|sum| sum / terms));
        }
    }
}
