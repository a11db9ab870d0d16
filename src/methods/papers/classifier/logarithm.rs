//! Probabilities as integer logarithms, so that every machine computes the same ones.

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
const FRACTIONS: [u8; 1024] = {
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
fn power(deficit: u32) -> u32 {
    POWERS[(deficit % BIT as u32) as usize] >> (deficit / BIT as u32).min(31)
}

/// The score of a probability that is at least one.
#[inline(always)]
fn logarithm(total: u32) -> i32 {
    let whole = total.ilog2();
    (whole - PRECISION) as i32 * BIT + i32::from(FRACTIONS[(total >> (whole - 10)) as usize % 1024])
}

/// The logarithm of the sigmoid.
#[inline(always)]
pub fn log_sigmoid(sum: i32) -> i32 {
    let sum = bounded(sum);
    sum.min(0) - logarithm((1 << PRECISION) + power(sum.unsigned_abs()))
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
