//! Compiling the compact tagger's weights into its tables.

use std::cmp::Reverse;
use std::iter::repeat;

use bytemuck::cast;
use duanci_core::model::{KeyTable, PartWriter};
use rustc_hash::FxHashMap;

use super::chain::{MARGIN, Node, transition};
use super::compact::Layout;
use crate::common::train::tag_counts::TagCounts;
use crate::constrained::compact::{NAME, Settings, width};
use crate::constrained::entry::{self, CANDIDATES, Entry};
use crate::constrained::pairs::{MOST_SLOTS, Pairs};
use crate::learn::quantize;

/// The margin becomes 20 units. A byte then holds six margins each way, which few sums of rows pass.
const SCALE: f32 = 20.0 / MARGIN;
const REACH: u16 = 50;
/// The least [`strength`] that earns a place in the file.
const WEAKEST_SPELLING: u64 = 100;
const WEAKEST_PAIR: u64 = 10;

/// The sections, and the share of the corpus's words that their entry alone decides, in percent.
pub fn compile(
    layout: &Layout<'_>,
    weights: &[f32],
    sentences: &[Vec<Node<'_>>],
    counts: &[TagCounts],
) -> (PartWriter, f64) {
    let compiler = Compiler { layout, weights, width: width(layout.tags()) };
    let (lexicon, prior, uses) = (layout.lexicon, compiler.prior(sentences), uses(sentences));
    let entries: Vec<Entry> = (0..counts.len()).map(|word| compiler.entry(word, counts, &prior)).collect();
    let slots = lexicon.words.iter().zip(&entries).map(|(word, &entry)| (word.key, cast::<_, [u32; 3]>(entry)));
    let mut part = PartWriter::default();
    part.array("features", NAME.as_bytes());
    part.value("settings", Settings { classes: lexicon.classes as u16, reach: REACH });
    KeyTable::write(&mut part, "lexicon", slots);
    KeyTable::write(&mut part, "morphs", lexicon.morphs.iter().map(|(&key, &class)| (key, [class.into()])));
    compiler.write_spelling(&mut part, &uses);
    part.array("prior", &prior);
    part.array("context", &compiler.context());
    compiler.write_pairs(&mut part, &uses);
    part.array("transitions", &compiler.transitions());

    let mut words = [0.0; 2];
    for (entry, counts) in entries.iter().zip(counts) {
        words[usize::from(entry.is_ambiguous())] += f64::from(counts.total());
    }
    (part, 100.0 * words[0] / (words[0] + words[1]))
}

/// How often each feature occurs, by its first weight, and how many candidates it scores.
type Uses = FxHashMap<u32, (u64, usize)>;

fn uses(sentences: &[Vec<Node<'_>>]) -> Uses {
    let mut uses = Uses::default();
    for node in sentences.iter().flatten() {
        node.features.iter().for_each(|&start| uses.entry(start).or_insert((0, node.candidates.len())).0 += 1);
    }
    uses
}

/// How much a feature matters: the square of the range of its scores, times how often it occurs.
fn strength(scores: &[i16], count: u64) -> u64 {
    let range = scores.iter().max().unwrap_or(&0).abs_diff(*scores.iter().min().unwrap_or(&0));
    u64::from(range).pow(2) * count
}

struct Compiler<'a> {
    layout: &'a Layout<'a>,
    weights: &'a [f32],
    width: usize,
}

impl Compiler<'_> {
    fn row(&self, start: usize) -> &[f32] {
        &self.weights[start..][..self.layout.tags()]
    }

    fn scores(&self, weights: &[f32]) -> Vec<i16> {
        weights.iter().map(|&weight| quantize(weight, SCALE)).collect()
    }

    /// A row as it is stored.
    fn bytes(&self, weights: impl IntoIterator<Item = f32>) -> impl Iterator<Item = i8> {
        weights.into_iter().map(|weight| (weight * SCALE).round() as i8).chain(repeat(0)).take(self.width)
    }

    /// What a favourable context, transitions included, gives each tag of a rare word: the mean over
    /// the corpus, plus one standard deviation.
    fn prior(&self, sentences: &[Vec<Node<'_>>]) -> Vec<i16> {
        let (tags, mut count) = (self.layout.tags(), 0.0_f64);
        let (mut moments, mut scores) = (vec![[0.0; 2]; tags], vec![0.0; tags]);
        for nodes in sentences {
            let tag_at = |at: usize| nodes.get(at).map_or(tags, Node::tag);
            for (at, node) in nodes.iter().enumerate().filter(|(_, node)| node.is_rare()) {
                for (tag, score) in scores.iter_mut().enumerate() {
                    *score = self.weights[transition(tags, tag_at(at.wrapping_sub(1)), tag)]
                        + self.weights[transition(tags, tag, tag_at(at + 1))];
                }
                for &start in node.features.iter().take_while(|&&start| (start as usize) < self.layout.word(0)) {
                    scores.iter_mut().zip(self.row(start as usize)).for_each(|(score, weight)| *score += weight);
                }
                for ([sum, squares], score) in moments.iter_mut().zip(scores.iter().copied().map(f64::from)) {
                    *sum += score;
                    *squares += score * score;
                }
                count += 1.0;
            }
        }
        let favourable = |moments: &[f64; 2]| {
            let [mean, square] = moments.map(|sum| sum / count.max(1.0));
            mean + (square - mean * mean).max(0.0).sqrt()
        };
        moments
            .iter()
            .map(|moments| quantize(favourable(moments) as f32, SCALE))
            .chain(repeat(i16::MIN))
            .take(self.width)
            .collect()
    }

    fn entry(&self, word: usize, counts: &[TagCounts], prior: &[i16]) -> Entry {
        let lexicon = self.layout.lexicon;
        if let Some(frequent) = &lexicon.words[word].frequent {
            let start = self.layout.word(frequent.identity.id.into());
            let scores = std::array::from_fn(|place| quantize(self.weights[start + place], SCALE).into());
            let tags = std::array::from_fn(|place| frequent.candidates.get(place).copied().unwrap_or(0));
            return Entry::scored(tags, scores, frequent.candidates.len(), frequent.identity);
        }
        let mut sums = vec![0.0; self.layout.tags()];
        lexicon.for_each_rare_feature(word, counts, |key| {
            if let Some(&start) = self.layout.rare.get(&key) {
                sums.iter_mut().zip(self.row(start as usize)).for_each(|(sum, weight)| *sum += weight);
            }
        });
        Entry::likeliest(&self.scores(&sums), prior, REACH, lexicon.identity(word, counts))
    }

    fn write_spelling(&self, part: &mut PartWriter, uses: &Uses) {
        let feature = |(&key, start): (&u64, &u32)| {
            let row = self.row(*start as usize);
            (Reverse(strength(&self.scores(row), uses[start].0)), key, row)
        };
        let mut features: Vec<_> =
            self.layout.rare.iter().map(feature).filter(|feature| feature.0.0 >= WEAKEST_SPELLING).collect();
        features.sort_unstable_by_key(|feature| (feature.0, feature.1));
        KeyTable::write(part, "spelling", features.iter().zip(1..).map(|(feature, number)| (feature.1, [number])));
        let rows = [&[][..]].into_iter().chain(features.iter().map(|feature| feature.2));
        part.array("spelling_rows", &Vec::from_iter(rows.flat_map(|row| self.bytes(row.iter().copied()))));
    }

    /// A frequent neighbour's rows have those of its parents added in.
    fn context(&self) -> Vec<i8> {
        let (layout, lexicon) = (self.layout, self.layout.lexicon);
        let learned = &self.weights[layout.context(0)..layout.word(0)];
        let (mut table, start) =
            (learned.to_vec(), |id: u16| entry::neighbour_rows(id.into(), lexicon.classes) * layout.tags());
        for identity in lexicon.words.iter().filter_map(|word| Some(word.frequent.as_ref()?.identity)) {
            for parent in lexicon.parents(identity) {
                (0..2 * layout.tags()).for_each(|at| table[start(identity.id) + at] += learned[start(parent) + at]);
            }
        }
        table.chunks(layout.tags()).flat_map(|row| self.bytes(row.iter().copied())).collect()
    }

    fn write_pairs(&self, part: &mut PartWriter, uses: &Uses) {
        let pair = |(&key, start): (&u64, &u32)| {
            let (count, candidates) = uses[start];
            let scores = self.scores(&self.weights[*start as usize..][..candidates]);
            let padded: [i16; CANDIDATES] = std::array::from_fn(|place| *scores.get(place).unwrap_or(&scores[0]));
            (Reverse(strength(&scores, count)), key, padded)
        };
        let mut pairs: Vec<_> = self.layout.pairs.iter().map(pair).filter(|pair| pair.0.0 >= WEAKEST_PAIR).collect();
        pairs.sort_unstable();
        let slots = (4 * pairs.len()).next_power_of_two().min(MOST_SLOTS);
        Pairs::write(part, slots, pairs.into_iter().take(slots).map(|(_, key, scores)| (key, scores)));
    }

    fn transitions(&self) -> Vec<i8> {
        let tags = self.layout.tags();
        let row = |number: usize| {
            let (side, other) = (number / self.width, number % self.width);
            let weight = move |own| [transition(tags, other, own), transition(tags, own, other)][side];
            self.bytes((0..tags).filter(move |_| side < 2 && other <= tags).map(move |own| self.weights[weight(own)]))
        };
        (0..=2 * self.width).flat_map(row).collect()
    }
}
