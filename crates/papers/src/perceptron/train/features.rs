//! The perceptron's features: which units, pairs and words have them, and their weights' numbers.

use duanci_core::model::key;
use duanci_core::text::symbol::{EDGE, Type};
use rustc_hash::FxHashMap;

use crate::common::train::Job;
use crate::learn::FeatureIndex;
use crate::perceptron::layout::{ID_BITS, LONGEST_WORD, PAIR_GAPS, WORD_GAPS};

/// A word's statistics leave out the sentence's own stretch of the corpus, or the model would
/// learn that every word is in the lexicon.
pub const FOLDS: usize = 10;
/// The ids from 1 to this stand for the units that are too rare for their own, by type.
pub const TYPE_IDS: u32 = Type::Edge as u32 + 1;
/// Keeps the pair table's buckets within their bits.
const MOST_PAIRS: usize = 300_000;

/// A run of weights: an own score and a link for each of `gaps` gaps.
#[derive(Clone, Copy, Debug)]
pub struct Row {
    pub first: u32,
    pub gaps: u8,
}

pub struct Word {
    pub ids: Vec<u32>,
    frequency: u32,
    coarse_tag: u8,
    /// By fold: how often the string occurs, and how often as a word.
    occurrences: [u32; FOLDS],
    as_word: [u32; FOLDS],
}

/// What the model knows of a lexicon word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Class {
    length: u8,
    frequency: u8,
    coarse_tag: u8,
    /// How often the string is a word in training. 0 if it never occurs.
    wordhood: u8,
    evidence: u8,
}

impl Word {
    /// The class by all of the corpus but one fold. A word known only from that fold has none.
    pub fn class(&self, without: Option<usize>) -> Option<Class> {
        let total = |counts: &[u32; FOLDS]| counts.iter().sum::<u32>() - without.map_or(0, |fold| counts[fold]);
        let (occurrences, as_word) = (total(&self.occurrences), total(&self.as_word));
        let rank = |value: u32, steps: &[u32]| steps.partition_point(|&step| step <= value) as u8;
        (self.frequency > 0 || as_word > 0).then(|| Class {
            length: self.ids.len() as u8,
            frequency: rank(self.frequency, &[1, 20, 100, 1000]),
            coarse_tag: self.coarse_tag,
            wordhood: match (occurrences, as_word) {
                (0, _) => 0,
                (_, 0) => 1,
                _ => 2 + rank((100 * u64::from(as_word) / u64::from(occurrences)) as u32, &[20, 50, 80, 97]),
            },
            evidence: rank(occurrences, &[2, 6]),
        })
    }
}

fn coarse_tag(tag: Option<&str>) -> u8 {
    match tag.unwrap_or("") {
        "" => 0,
        "nr" | "nrfg" => 1,
        "nrt" | "ns" => 2,
        "nt" | "nz" => 3,
        "i" => 4,
        "m" | "mq" | "t" => 5,
        "n" | "vn" | "j" => 6,
        "l" => 7,
        _ => 8,
    }
}

pub struct Features {
    /// The id of each symbol, commonest first.
    pub ids: Vec<u32>,
    types: Vec<Type>,
    /// The pairs of ids that have a slot, and whether each is common enough for weights of its own.
    pub pairs: FxHashMap<[u32; 2], bool>,
    pub words: Vec<Word>,
    /// Each prefix of two or more units, and the word that it is.
    prefixes: FxHashMap<u128, Option<u32>>,
    index: FeatureIndex,
    starts: Vec<u32>,
    pub weights: usize,
}

fn prefix_key(ids: &[u32]) -> u128 {
    ids.iter().fold(0, |key, &id| key << 16 | u128::from(id))
}

impl Features {
    pub fn new(job: &Job<'_>, cutoff: u32) -> Self {
        let (ids, types) = number_symbols(job);
        let mut features = Self {
            ids,
            types,
            pairs: FxHashMap::default(),
            words: Vec::new(),
            prefixes: FxHashMap::default(),
            index: FeatureIndex::default(),
            starts: Vec::new(),
            weights: 0,
        };
        features.collect_words(job);
        features.collect_pairs(job, cutoff);
        features
    }

    pub fn id_count(&self) -> usize {
        self.types.len()
    }

    /// The ids of `symbols`, between two edges.
    pub fn padded_ids(&self, symbols: &[u16]) -> Vec<u32> {
        [EDGE].iter().chain(symbols).chain(&[EDGE]).map(|&symbol| self.ids[usize::from(symbol)]).collect()
    }

    fn word_mut(&mut self, symbols: &[u16]) -> Option<&mut Word> {
        let ids: Vec<u32> = symbols.iter().map(|&symbol| self.ids[usize::from(symbol)]).collect();
        if !(2..=LONGEST_WORD).contains(&ids.len()) || ids.iter().any(|&id| id <= TYPE_IDS) || symbols.contains(&EDGE) {
            return None;
        }
        for length in 2..ids.len() {
            self.prefixes.entry(prefix_key(&ids[..length])).or_default();
        }
        let number =
            *self.prefixes.entry(prefix_key(&ids)).or_default().get_or_insert(self.words.len() as u32) as usize;
        if number == self.words.len() {
            self.words.push(Word { ids, frequency: 0, coarse_tag: 0, occurrences: [0; FOLDS], as_word: [0; FOLDS] });
        }
        self.words.get_mut(number)
    }

    fn collect_words(&mut self, job: &Job<'_>) {
        for entry in &job.lexicon {
            if let Some(word) = self.word_mut(&entry.symbols).filter(|word| entry.frequency > word.frequency) {
                (word.frequency, word.coarse_tag) = (entry.frequency, coarse_tag(entry.tag.as_deref()));
            }
        }
        for (number, example) in job.train.iter().enumerate() {
            let words = example.words.words();
            for index in 0..words.len() {
                if let Some(word) = self.word_mut(words.symbols_of(index)) {
                    word.as_word[job.fold_of(number, FOLDS)] += 1;
                }
            }
        }
        for (number, example) in job.train.iter().enumerate() {
            let ids = self.padded_ids(example.words.symbols());
            let found: Vec<usize> = (0..ids.len()).flat_map(|start| self.words_at(&ids[start..])).collect();
            found.into_iter().for_each(|word| self.words[word].occurrences[job.fold_of(number, FOLDS)] += 1);
        }
    }

    fn collect_pairs(&mut self, job: &Job<'_>, cutoff: u32) {
        let mut counts: FxHashMap<[u32; 2], u32> = FxHashMap::default();
        for example in &job.train {
            for pair in self.padded_ids(example.words.symbols()).windows(2) {
                *counts.entry([pair[0], pair[1]]).or_default() += 1;
            }
        }
        let mut common: Vec<([u32; 2], u32)> = counts.into_iter().filter(|&(_, count)| count >= cutoff).collect();
        common.sort_unstable_by_key(|&(pair, count)| (std::cmp::Reverse(count), pair));
        self.pairs = common.into_iter().take(MOST_PAIRS).map(|(pair, _)| (pair, true)).collect();
        for word in &self.words {
            self.pairs.entry([word.ids[0], word.ids[1]]).or_insert(false);
        }
    }

    /// The lexicon words that `ids` starts with.
    pub fn words_at<'a>(&'a self, ids: &'a [u32]) -> impl Iterator<Item = usize> + 'a {
        let prefixes =
            (2..=ids.len().min(LONGEST_WORD)).map_while(|length| self.prefixes.get(&prefix_key(&ids[..length])));
        prefixes.flatten().map(|&word| word as usize)
    }

    /// The features of a unit, and of its pair with `next` if that is given. The decoder sees their sum.
    pub fn of_unit(&self, id: u32, next: Option<u32>) -> impl Iterator<Item = (u64, usize)> + use<> {
        let type_of = |id: u32| self.types[id as usize] as u64;
        let pair = next.filter(|&next| self.pairs.get(&[id, next]) == Some(&true));
        let keys = [
            Some(key::feature(0, [id.into()])),
            Some(key::feature(1, [type_of(id), pair.map_or(u64::MAX, type_of)])),
            pair.map(|next| key::feature(2, [id.into(), next.into()])),
        ];
        keys.into_iter().flatten().map(|key| (key, PAIR_GAPS))
    }

    /// The features of a lexicon match. They reach from the unit before it to the unit after.
    pub fn of_class(class: Class) -> impl Iterator<Item = (u64, usize)> {
        let Class { length, frequency, coarse_tag, wordhood, evidence } = class;
        let gaps = if length == 2 { PAIR_GAPS } else { WORD_GAPS.min(usize::from(length) + 2) };
        let keys = [
            key::feature(3, [length, wordhood, evidence].map(u64::from)),
            key::feature(4, [length, wordhood.min(2), frequency].map(u64::from)),
            key::feature(5, [length, wordhood.min(2), coarse_tag].map(u64::from)),
        ];
        keys.into_iter().map(move |key| (key, gaps))
    }

    /// The weights of a feature, which are made when it first comes.
    pub fn row(&mut self, (key, gaps): (u64, usize)) -> Row {
        let number = self.index.add(key) as usize;
        if number == self.starts.len() {
            self.starts.push(self.weights as u32);
            self.weights += 2 * gaps;
        }
        Row { first: self.starts[number], gaps: gaps as u8 }
    }

    /// The sum of the trained weights of `features`.
    pub fn sum(&self, weights: &[f32], features: impl Iterator<Item = (u64, usize)>) -> [f32; 2 * WORD_GAPS] {
        let mut sum = [0.0; 2 * WORD_GAPS];
        for (number, gaps) in features.filter_map(|(key, gaps)| Some((self.index.get(key)?, gaps))) {
            let row = &weights[self.starts[number as usize] as usize..][..2 * gaps];
            sum.iter_mut().zip(row).for_each(|(sum, weight)| *sum += weight);
        }
        sum
    }
}

/// Each symbol's id, and each id's type.
fn number_symbols(job: &Job<'_>) -> (Vec<u32>, Vec<Type>) {
    let mut counts = vec![0_u64; 0x10000];
    counts[usize::from(EDGE)] = u64::MAX / 2;
    let corpus = job.train.iter().flat_map(|example| example.words.symbols());
    corpus
        .chain(job.lexicon.iter().flat_map(|entry| &entry.symbols))
        .for_each(|&symbol| counts[usize::from(symbol)] += 1);
    let mut common: Vec<u16> = (0..=u16::MAX).filter(|&symbol| counts[usize::from(symbol)] >= 2).collect();
    common.sort_by_key(|&symbol| std::cmp::Reverse(counts[usize::from(symbol)]));
    common.truncate((1 << ID_BITS) - 1 - TYPE_IDS as usize);

    let mut ids: Vec<u32> = (0..=u16::MAX).map(|symbol| 1 + Type::of(symbol) as u32).collect();
    let mut types = vec![Type::Edge; TYPE_IDS as usize + 1];
    (0..=u16::MAX).for_each(|symbol| types[ids[usize::from(symbol)] as usize] = Type::of(symbol));
    for symbol in common {
        ids[usize::from(symbol)] = types.len() as u32;
        types.push(Type::of(symbol));
    }
    // URLs, emoji and the like are too rare in a corpus to learn, and part the text as a space does.
    let edge = ids[usize::from(EDGE)];
    (0..=u16::MAX).filter(|&symbol| Type::of(symbol) == Type::Edge).for_each(|symbol| ids[usize::from(symbol)] = edge);
    (ids, types)
}
