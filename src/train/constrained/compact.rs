//! Training the compact tagger, and compiling its weights into tables.

use std::cmp::Reverse;

use bytemuck::cast;
use rustc_hash::FxHashMap;

use super::chain::{Node, Perceptron, transition};
use super::counts::{TagCounts, Vocabulary};
use super::lexicon::{Lexicon, Plan};
use crate::error::{Error, Result};
use crate::model::{KeyTable, PartWriter, ScoreTable};
use crate::simd::{Scalar, rows};
use crate::tag::constrained::compact::{NAME, Settings, VIEW, likeliest};
use crate::tag::constrained::entry::{self, CANDIDATES, Entry, Identity, Window};
use crate::tag::constrained::pairs::{Differences, Pairs};
use crate::train::Job;
use crate::train::learn::quantize;

pub fn train(job: &Job<'_>, plan: Plan, epochs: u32) -> Result<PartWriter> {
    let vocabulary = Vocabulary::of(job);
    let counts = vocabulary.count(job, |_| true);
    let lexicon = Lexicon::new(job, &vocabulary, &counts, plan);
    let every_tag: Vec<u8> = (0..job.tags.len() as u8).collect();
    let mut layout = Layout::new(&lexicon, &every_tag);

    // Rare words are seen through the other folds' counts, so that some are unknown, as in new text.
    let mut sentences = Vec::new();
    for fold in 0..plan.folds {
        let is_held_out = |example| job.fold_of(example, plan.folds) == fold;
        let counts = vocabulary.count(job, |example| !is_held_out(example));
        for example in (0..job.train.len()).filter(|&example| is_held_out(example)) {
            sentences.push(layout.nodes(&vocabulary.examples[example], &job.train[example].tags, &counts));
        }
    }
    if u32::try_from(layout.size).is_err() {
        return Err(Error::too_large("the corpus has too many features"));
    }

    let mut perceptron = Perceptron::new(job.tags.len(), layout.size, 35.0_f32);
    let mut random = fastrand::Rng::with_seed(job.seed);
    let progress = job.progress("training", epochs as usize);
    for _ in 0..epochs {
        random.shuffle(&mut sentences);
        sentences.iter().for_each(|nodes| perceptron.learn(nodes, &mut random));
        progress.inc(1);
    }
    drop(progress);

    let compiler = Compiler { layout: &layout, weights: perceptron.weights.mean(), scale: 40.0_f32 / 35.0_f32 };
    let (part, decided) = compiler.write(&sentences, &counts);
    job.record("features", NAME);
    job.record("frequent words", lexicon.ids - lexicon.classes);
    job.record("training words with one candidate", format_args!("{decided:.1}%"));
    job.score_on_dev("trained", || Ok(part.clone()))?;
    Ok(part)
}

/// Where each feature's weights are: transitions, context rows, frequent words, then the rest as they come.
struct Layout<'a> {
    lexicon: &'a Lexicon,
    every_tag: &'a [u8],
    rare: FxHashMap<u64, u32>,
    pairs: FxHashMap<u64, u32>,
    size: usize,
}

impl<'a> Layout<'a> {
    fn new(lexicon: &'a Lexicon, every_tag: &'a [u8]) -> Self {
        let mut layout = Self { lexicon, every_tag, rare: FxHashMap::default(), pairs: FxHashMap::default(), size: 0 };
        layout.size = layout.word(lexicon.ids);
        layout
    }

    fn tags(&self) -> usize {
        self.every_tag.len()
    }

    fn context_rows(&self) -> usize {
        entry::neighbour_rows(self.lexicon.ids, self.lexicon.classes)
    }

    fn context(&self, row: usize) -> usize {
        transition(self.tags(), self.tags() + 1, 0) + row * self.tags()
    }

    fn word(&self, id: usize) -> usize {
        self.context(self.context_rows()) + id * CANDIDATES
    }

    fn nodes(&mut self, words: &[u32], tags: &[u16], counts: &[TagCounts]) -> Vec<Node<'a>> {
        let identities = words.iter().map(|&word| self.lexicon.identity(word as usize, counts));
        let padded: Vec<Identity> =
            [Identity::EDGE; 2].into_iter().chain(identities).chain([Identity::EDGE; 2]).collect();
        let node =
            |at: usize| self.node(words[at] as usize, tags[at], &std::array::from_fn(|i| padded[at + i]), counts);
        (0..words.len()).map(node).collect()
    }

    fn node(&mut self, word: usize, tag: u16, window: &Window, counts: &[TagCounts]) -> Node<'a> {
        let (lexicon, tags) = (self.lexicon, self.tags());
        let frequent = lexicon.words[word].frequent.as_ref();
        let candidates = frequent.map_or(self.every_tag, |frequent| &frequent.candidates);
        let right = candidates.iter().position(|&candidate| u16::from(candidate) == tag).map(|place| place as u8);
        if candidates.len() == 1 {
            return Node { candidates, right, features: Box::new([]), rows: 0 };
        }
        let mut features = Vec::with_capacity(32);
        features.extend(entry::context_rows(window, lexicon.classes).map(|row| self.context(row) as u32));
        for (side, neighbour) in [window[1], window[3]].into_iter().enumerate() {
            if neighbour.id != neighbour.class() {
                let row = entry::neighbour_rows(neighbour.class().into(), lexicon.classes) + side;
                features.push(self.context(row) as u32);
            }
        }
        let mut rows = features.len();
        if frequent.is_some() {
            features.push(self.word(window[2].id.into()) as u32);
            features
                .extend(entry::pair_keys(window).map(|key| place(&mut self.pairs, &mut self.size, key, CANDIDATES)));
        } else {
            let add = |key| features.push(place(&mut self.rare, &mut self.size, key, tags));
            lexicon.for_each_rare_feature(word, counts, add);
            rows = features.len();
        }
        Node { candidates, right, features: features.as_slice().into(), rows: rows as u8 }
    }
}

/// The first weight of `key`, which gets `width` new ones if it has none.
fn place(places: &mut FxHashMap<u64, u32>, size: &mut usize, key: u64, width: usize) -> u32 {
    *places.entry(key).or_insert_with(|| std::mem::replace(size, *size + width) as u32)
}

struct Compiler<'a> {
    layout: &'a Layout<'a>,
    weights: Vec<f32>,
    scale: f32,
}

impl Compiler<'_> {
    /// The sections, and the share of the corpus's words that their entry alone decides, in percent.
    fn write(&self, sentences: &[Vec<Node<'_>>], counts: &[TagCounts]) -> (PartWriter, f64) {
        let lexicon = self.layout.lexicon;
        let (prior, reach) = (self.prior(sentences), (3.0_f64 * 40.0_f64) as u32);
        let entries: Vec<Entry> = (0..counts.len()).map(|word| self.entry(word, counts, &prior, reach)).collect();
        let slots = lexicon.words.iter().zip(&entries).map(|(word, &entry)| (word.key, cast::<_, [u32; 3]>(entry)));
        let mut part = PartWriter::default();
        part.array("features", NAME.as_bytes());
        part.value("settings", Settings { classes: lexicon.classes as u32, reach });
        KeyTable::write(&mut part, "lexicon", slots);
        KeyTable::write(&mut part, "morphs", lexicon.morphs.iter().map(|(&key, &class)| (key, [class.into()])));
        ScoreTable::write(&mut part, "spelling", self.layout.tags(), self.spelling());
        part.array("prior", &prior);
        part.array("context", &self.context());
        self.write_pairs(&mut part, sentences);
        part.array("transitions", &self.transitions());

        let mut words = [0.0; 2];
        for (entry, counts) in entries.iter().zip(counts) {
            words[usize::from(entry.is_ambiguous())] += f64::from(counts.total());
        }
        (part, 100.0 * words[0] / (words[0] + words[1]))
    }

    fn row(&self, start: usize) -> &[f32] {
        &self.weights[start..][..self.layout.tags()]
    }

    fn narrow(&self, weight: f32) -> i8 {
        (weight * self.scale).round() as i8
    }

    /// What a favourable context, transitions included, gives each tag of a rare word: the mean over
    /// the corpus, and some of the spread.
    fn prior(&self, sentences: &[Vec<Node<'_>>]) -> Vec<i32> {
        let (tags, mut count) = (self.layout.tags(), 0.0_f64);
        let (mut moments, mut scores) = (vec![[0.0; 2]; tags], vec![0.0; tags]);
        for nodes in sentences {
            let tag_at = |at: usize| nodes.get(at).map_or(tags, Node::tag);
            for (at, node) in nodes
                .iter()
                .enumerate()
                .filter(|(_, node)| node.features.last().is_some() && node.features.len() == usize::from(node.rows))
            {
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
            mean + 1.0_f64 * (square - mean * mean).max(0.0).sqrt()
        };
        moments.iter().map(|moments| quantize(favourable(moments) as f32, self.scale).into()).collect()
    }

    fn entry(&self, word: usize, counts: &[TagCounts], prior: &[i32], reach: u32) -> Entry {
        let lexicon = self.layout.lexicon;
        if let Some(frequent) = &lexicon.words[word].frequent {
            let weights = &self.weights[self.layout.word(frequent.identity.id.into())..];
            let scores = weights.iter().map(|&weight| quantize(weight, self.scale).into());
            let candidates: Vec<_> = frequent.candidates.iter().copied().zip(scores).collect();
            return Entry::scored(&candidates, frequent.identity);
        }
        let mut sums = vec![0.0; rows::width(self.layout.tags())];
        lexicon.for_each_rare_feature(word, counts, |key| {
            if let Some(&start) = self.layout.rare.get(&key) {
                sums.iter_mut().zip(self.row(start as usize)).for_each(|(sum, weight)| *sum += weight);
            }
        });
        let mut sums: Vec<i32> = sums.iter().map(|&sum| quantize(sum, self.scale).into()).collect();
        likeliest(Scalar, &mut sums, prior, reach, lexicon.identity(word, counts))
    }

    fn spelling(&self) -> impl Iterator<Item = (u64, Vec<i16>)> {
        let least = 2_i16;
        let score = move |&weight: &f32| {
            Some(quantize(weight, self.scale)).filter(|score| score.saturating_abs() >= least).unwrap_or(0)
        };
        self.layout.rare.iter().map(move |(&key, &start)| (key, self.row(start as usize).iter().map(score).collect()))
    }

    /// A frequent neighbour's rows have those of its class added in.
    fn context(&self) -> Vec<i8> {
        let (layout, lexicon) = (self.layout, self.layout.lexicon);
        let mut table = self.weights[layout.context(0)..layout.word(0)].to_vec();
        for frequent in lexicon.words.iter().filter_map(|word| word.frequent.as_ref()) {
            let [own, class] = [frequent.identity.id, frequent.identity.class()]
                .map(|id| entry::neighbour_rows(id.into(), lexicon.classes) * layout.tags());
            (0..2 * layout.tags()).for_each(|at| table[own + at] += table[class + at]);
        }
        table.iter().map(|&weight| self.narrow(weight)).chain([0; VIEW]).collect()
    }

    /// A pair is as strong as its largest score, times the root of how often it occurs.
    fn write_pairs(&self, part: &mut PartWriter, sentences: &[Vec<Node<'_>>]) {
        let mut uses: FxHashMap<u32, (u32, usize)> = FxHashMap::default();
        for node in sentences.iter().flatten() {
            for &start in &node.features[node.rows.into()..] {
                uses.entry(start).or_insert((0, node.candidates.len())).0 += 1;
            }
        }
        let pair = |(&key, start): (&u64, &u32)| {
            let (count, candidates) = uses[start];
            let weights = &self.weights[*start as usize..][..candidates];
            let differences: Differences =
                std::array::from_fn(|at| weights.get(at + 1).map_or(0, |weight| self.narrow(weight - weights[0])));
            let largest = differences.iter().map(|difference| difference.unsigned_abs()).max().unwrap_or(0);
            (Reverse(u64::from(largest).pow(2) * u64::from(count)), key, differences)
        };
        let least = 20_u64;
        let mut pairs: Vec<_> = self.layout.pairs.iter().map(pair).filter(|pair| pair.0.0 >= least).collect();
        pairs.sort_unstable();
        let slots = (4 * pairs.len()).min(131072_usize);
        Pairs::write(part, slots, pairs.into_iter().take(slots).map(|(_, key, differences)| (key, differences)));
    }

    fn transitions(&self) -> Vec<i16> {
        let tags = self.layout.tags();
        let pairs = || (0..=tags).flat_map(|other| (0..tags).map(move |own| (other, own)));
        let into = pairs().map(|(other, own)| transition(tags, other, own));
        let out_of = pairs().map(|(other, own)| transition(tags, own, other));
        into.chain(out_of).map(|at| quantize(self.weights[at], self.scale)).chain([0; VIEW]).collect()
    }
}
