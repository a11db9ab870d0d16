//! Probabilities as integer logarithms, so that every machine computes the same ones.

use duanci_core::simd::Kernels;

/// The score of a factor of two.
pub const BIT: i32 = 256;
/// Sums from a file are clamped to this, far beyond what training gives.
const LIMIT: i32 = 1 << 20;
/// Probability one is two to this power.
const PRECISION: u32 = 20;
/// Two to the power of `1 / BIT`.
const STEP: f64 = 1.002_711_275_050_202_5;

/// The probability of each score from 0 down to `1 - BIT`.
const POWERS: [u32; BIT as usize] = {
    let (mut table, mut power, mut index) = ([0; BIT as usize], (1 << PRECISION) as f64, 0);
    while index < table.len() {
        table[index] = (power + 0.5) as u32;
        (power, index) = (power / STEP, index + 1);
    }
    table
};

/// The score of `1 + index / 1024`, rounded down.
const FRACTIONS: [u16; 1024] = {
    let (mut table, mut score, mut next, mut index) = ([0; 1024], 0, STEP, 0);
    while index < table.len() {
        while next <= 1.0 + index as f64 / 1024.0 {
            (score, next) = (score + 1, next * STEP);
        }
        table[index] = score;
        index += 1;
    }
    table
};

#[inline(always)]
pub fn bounded(sum: i32) -> i32 {
    sum.clamp(-LIMIT, LIMIT)
}

/// The probability of the score `-deficit`.
#[inline(always)]
const fn power(deficit: u32) -> u32 {
    POWERS[(deficit % BIT as u32) as usize].unbounded_shr(deficit / BIT as u32)
}

/// The score of a probability that is at least one.
#[inline(always)]
const fn logarithm(total: u32) -> i32 {
    let whole = total.ilog2();
    (whole - PRECISION) as i32 * BIT + FRACTIONS[(total >> (whole - 10)) as usize % 1024] as i32
}

/// The score of one plus the probability of `-index`. Beyond the table it is zero, as its last entry is.
static SOFTPLUS: [u16; 11 * BIT as usize] = {
    let (mut table, mut deficit) = ([0; 11 * BIT as usize], 0);
    while deficit < table.len() {
        table[deficit] = logarithm((1 << PRECISION) + power(deficit as u32)) as u16;
        deficit += 1;
    }
    assert!(table[table.len() - 1] == 0);
    table
};

/// The logarithm of the sigmoid.
#[inline(always)]
pub fn log_sigmoid(sum: i32) -> i32 {
    sum.clamp(-LIMIT, 0) - i32::from(SOFTPLUS[(sum.unsigned_abs() as usize).min(SOFTPLUS.len() - 1)])
}

/// [`log_sigmoid`] of each sum, in place.
#[inline(always)]
pub fn log_sigmoids<S: Kernels>(simd: S, sums: &mut [i32]) {
    let (rows, rest) = if S::IS_WIDE { sums.as_chunks_mut() } else { (&mut [][..], sums) };
    for row in rows {
        let (zero, sum) = (simd.splat(0), simd.load(row));
        let minus_one = simd.splat(-1);
        let softplus = simd.gather_short(&SOFTPLUS, simd.max(sum, simd.multiply(sum, minus_one)));
        let clamped = simd.where_greater(sum, zero, zero, simd.max(sum, simd.splat(-LIMIT)));
        *row = simd.store(simd.add(clamped, simd.multiply(softplus, minus_one)));
    }
    rest.iter_mut().for_each(|sum| *sum = log_sigmoid(*sum));
}

/// [`log_softmax`] in each lane, of four sums.
#[inline(always)]
pub fn log_softmax_lanes<S: Kernels>(simd: S, mut sums: [S::Row; 4]) -> [S::Row; 4] {
    let (least, most, ones) = (simd.splat(-LIMIT), simd.splat(LIMIT), simd.splat(-1));
    let (mut highest, mut total) = (least, simd.splat(0));
    for sum in &mut sums {
        *sum = simd.where_greater(*sum, most, most, simd.max(*sum, least));
        highest = simd.max(highest, *sum);
    }
    for sum in sums {
        let deficit = simd.add(highest, simd.multiply(sum, ones));
        let [power] = simd.gather(POWERS.as_chunks().0, simd.and(deficit, simd.splat(BIT - 1)));
        let bits = simd.shift_all_right(deficit, BIT.ilog2());
        total =
            simd.add(total, simd.shift_right(power, simd.where_greater(bits, simd.splat(31), simd.splat(31), bits)));
    }
    // Four probabilities add up to between one and four.
    let doublings = simd.shift_all_right(total, PRECISION + 1);
    let fraction =
        simd.and(simd.shift_right(total, simd.add(doublings, simd.splat(PRECISION as i32 - 10))), simd.splat(1023));
    let logarithm = simd.add(simd.multiply(doublings, simd.splat(BIT)), simd.gather_short(&FRACTIONS, fraction));
    let shift = simd.multiply(simd.add(highest, logarithm), ones);
    for sum in &mut sums {
        *sum = simd.add(*sum, shift);
    }
    sums
}

/// Turns 1 to 4,095 sums into the logarithms of probabilities that add up to one.
#[inline(always)]
pub fn log_softmax(sums: &mut [i32]) {
    sums.iter_mut().for_each(|sum| *sum = bounded(*sum));
    let highest = sums.iter().fold(-LIMIT, |highest, &sum| highest.max(sum));
    let total = highest + logarithm(sums.iter().map(|&sum| power((highest - sum) as u32)).sum());
    sums.iter_mut().for_each(|sum| *sum -= total);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lanes_agree_with_single_sums() {
        use duanci_core::simd::{Engine, LANES, Simd, dispatch};
        let mut random = fastrand::Rng::with_seed(2);
        for (size, engine) in (0..31).flat_map(|bits| Engine::available().map(move |engine| ((1 << bits) - 1, engine)))
        {
            let mut sums = [[0; 4]; LANES].map(|row| row.map(|_| random.i32(-size..=size)));
            let found = dispatch!(engine, |simd| {
                simd.interleave(log_softmax_lanes(
                    simd,
                    [0, 1, 2, 3].map(|label| simd.load(&sums.map(|row| row[label]))),
                ))
            });
            let mut sigmoids = sums.as_flattened()[1..].to_vec();
            dispatch!(engine, |simd| log_sigmoids(simd, &mut sigmoids));
            assert!(
                sigmoids.into_iter().eq(sums.as_flattened()[1..].iter().map(|&sum| log_sigmoid(sum))),
                "{engine:?}"
            );
            sums.iter_mut().for_each(|row| log_softmax(row));
            assert_eq!(found, sums, "{engine:?}");
        }
    }

    #[test]
    fn integer_logarithms_are_close_to_real_ones() {
        let odds = |score: i32| (f64::from(score) / f64::from(BIT)).exp2();
        let close = |score: i32, probability: f64| (f64::from(score) - probability.log2() * f64::from(BIT)).abs() < 1.5;
        assert!((-9000..9000).all(|sum| close(log_sigmoid(sum), odds(sum) / (1.0 + odds(sum)))));
        let mut random = fastrand::Rng::with_seed(1);
        for length in 1..200 {
            let sums: Vec<i32> = (0..length).map(|_| random.i32(-3000..3000)).collect();
            let (mut scores, total) = (sums.clone(), sums.iter().map(|&sum| odds(sum)).sum::<f64>());
            log_softmax(&mut scores);
            assert!(sums.iter().zip(scores).all(|(&sum, score)| close(score, odds(sum) / total)));
        }
        let mut extremes = [i32::MIN, i32::MAX];
        log_softmax(&mut extremes);
        assert_eq!(extremes, [-2 * LIMIT, 0]);
    }
}
