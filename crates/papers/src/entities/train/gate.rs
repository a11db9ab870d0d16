//! Training the gate, by logistic loss and AdaGrad. Lines that are held aside set its threshold.

use duanci_core::model::PartWriter;
use duanci_core::simd::Scalar;
use rustc_hash::FxHashMap;

use super::Example;
use crate::entities::gate::{BIAS, BLANK, Gate, REACH, place, shapes_of};
use crate::entities::{MARGIN, Word};

const WORD_SLOTS: usize = 1 << 15;
const SHAPE_SLOTS: usize = 1 << 13;
const EPOCHS: usize = 2;
const RATE: f32 = 0.1;
/// The steps of a stored weight in one unit of log odds.
const STEPS: f32 = 6.0;
/// The share of words whose own row is hidden, so that new words pass by their shape and their neighbours.
const DROPOUT: f32 = 0.1;
/// One line in so many is held aside.
const HELD_ASIDE: usize = 10;
/// The share of the names in those lines that the gate may harm.
const LOST: f64 = 0.02;
/// With fewer names than this there, no threshold can be trusted, and every word passes.
const FEWEST_NAMES: usize = 100;

#[derive(Clone, Copy, Default)]
struct Row {
    weights: [f32; REACH],
    squares: [f32; REACH],
}

pub fn train(examples: &[Example], random: &mut fastrand::Rng) -> PartWriter {
    let (held, mut kept): (Vec<_>, Vec<_>) = examples.iter().enumerate().partition(|(at, _)| at % HELD_ASIDE == 0);
    let owners = owners(kept.iter().map(|(_, example)| *example));
    // The words' rows, the shapes', and one for the words that have none.
    let mut rows = vec![Row::default(); WORD_SLOTS + SHAPE_SLOTS + 1];
    for _ in 0..EPOCHS {
        random.shuffle(&mut kept);
        kept.iter().for_each(|(_, example)| learn(example, &owners, &mut rows, random));
    }
    let written = |row: &Row, check: u8| {
        let byte = |place: usize| {
            row.weights
                .get(place)
                .map_or(check, |weight| (weight * STEPS + f32::from(BIAS)).round().clamp(0.0, 63.0) as u8)
        };
        u64::from_le_bytes(std::array::from_fn(byte))
    };
    let words =
        Vec::from_iter(rows.iter().zip(owners).map(|(row, key)| key.map_or(BLANK, |key| written(row, key as u8))));
    let shapes = Vec::from_iter(rows[WORD_SLOTS..][..SHAPE_SLOTS].iter().map(|row| written(row, 0)));

    let mut weakest = Vec::new();
    for (_, example) in held {
        let mut sums = Vec::new();
        Gate::for_each_sums(Scalar, [&words, &shapes], &example.line, |_, row| sums.extend(row.map(|sum| sum as u16)));
        weakest.extend(
            example.chunks.iter().filter_map(|chunk| sums[MARGIN..][chunk.words.clone()].iter().min().copied()),
        );
    }
    weakest.sort_unstable();
    let threshold = if weakest.len() < FEWEST_NAMES { 0 } else { weakest[(weakest.len() as f64 * LOST) as usize] };
    // Where names are told apart with ease, a word still passes at one chance in twenty.
    let likely = 3 * REACH as u16 * u16::from(BIAS) - (3.0 * STEPS) as u16;

    let mut part = PartWriter::default();
    part.array("words", &words);
    part.array("shapes", &shapes);
    part.value("threshold", threshold.min(likely));
    part
}

/// The key of the word that each slot goes to: the commonest, where being in a name counts for more.
fn owners<'a>(examples: impl Iterator<Item = &'a Example>) -> Vec<Option<u32>> {
    let mut counts = FxHashMap::<u32, u32>::default();
    for Example { line, chunks, .. } in examples {
        let named = chunks.iter().flat_map(|chunk| &line[chunk.words.clone()]).map(|word| (word, 4));
        named
            .chain(line.iter().map(|word| (word, 1)))
            .for_each(|(word, worth)| *counts.entry(word.key).or_default() += worth);
    }
    let mut best = vec![None; WORD_SLOTS];
    for (key, count) in counts {
        let slot = &mut best[place(key, WORD_SLOTS)];
        *slot = (*slot).max(Some((count, key)));
    }
    best.into_iter().map(|slot| slot.map(|(_, key)| key)).collect()
}

fn learn(example: &Example, owners: &[Option<u32>], rows: &mut [Row], random: &mut fastrand::Rng) {
    let (line, nobody) = (&example.line, rows.len() - 1);
    let places = |(before, word): (&Word, &Word)| {
        let [pair, ending] = shapes_of(before, word).map(|hash| WORD_SLOTS + place(hash, SHAPE_SLOTS));
        let own =
            Some(place(word.key, WORD_SLOTS)).filter(|&own| owners[own] == Some(word.key) && random.f32() >= DROPOUT);
        [own.unwrap_or(nobody), pair, ending]
    };
    let places = Vec::from_iter(std::iter::once(&line[0]).chain(line).zip(line).map(places));
    // The word at `at` speaks for those from `at - MARGIN`, whose errors lie from `at` on.
    let mut errors = vec![0.0_f32; line.len() + 2 * MARGIN];
    for (at, places) in places.iter().enumerate() {
        for &place in places {
            errors[at..].iter_mut().zip(rows[place].weights).for_each(|(sum, weight)| *sum += weight);
        }
    }
    // Unlike the logistic function itself, this curve of the same shape needs no library, so all systems agree.
    let chance = |sum: f32| {
        let odds = (0..4).fold(1.0 + sum.abs() / 16.0, |power, _| power * power);
        if sum > 0.0 { odds / (1.0 + odds) } else { 1.0 / (1.0 + odds) }
    };
    let words = 2 * MARGIN..line.len();
    errors.iter_mut().enumerate().for_each(|(at, sum)| *sum = if words.contains(&at) { chance(*sum) } else { 0.0 });
    example.chunks.iter().flat_map(|chunk| chunk.words.clone()).for_each(|word| errors[MARGIN + word] -= 1.0);
    example.doubtful.iter().cloned().flatten().for_each(|word| errors[MARGIN + word] = 0.0);
    for (errors, places) in errors.windows(REACH).zip(places) {
        for place in places.into_iter().filter(|&place| place != nobody) {
            let Row { weights, squares } = &mut rows[place];
            for ((weight, square), error) in weights.iter_mut().zip(squares).zip(errors) {
                *square += error * error;
                *weight -= RATE * error / (*square + 0.1).sqrt();
            }
        }
    }
}
