//! Each search against the enumeration of every analysis.

use duanci_core::model::{PartWriter, key};
use duanci_core::simd::Engine;

use super::CharacterModel;
use super::candidates::{LONGEST_WORD, SeenWords};
use super::features::{Characters, NO_LABEL, Observed, history_keys, word_context_key};
use super::logarithm::{log_sigmoid, log_softmax};
use super::scheme::{ANY, Gap, Labels, Marks, Places, Scheme};
use super::settings::{Link, Order, Settings};
use super::weights::Weights;

/// Every complete analysis that keeps `limits`. The class `classes` is the outside, if there is one.
fn analyses(limits: &Marks, classes: u16, outside: bool) -> Vec<Marks> {
    let (mut unfinished, mut finished) = (vec![Marks::default()], Vec::new());
    unfinished[0].reset(0);
    while let Some(marks) = unfinished.pop() {
        let start = marks.len();
        for end in (start + 1..=limits.len()).filter(|&end| limits.gaps[end] != Gap::Join) {
            for class in 0..classes + u16::from(outside && end == start + 1) {
                let fits = limits.classes[start..end].iter().all(|&fixed| fixed == ANY || fixed == class);
                if fits && !limits.gaps[start + 1..end].contains(&Gap::Cut) {
                    let mut longer = marks.clone();
                    longer.push(end - start, class);
                    if end == limits.len() { finished.push(longer) } else { unfinished.push(longer) }
                }
            }
        }
    }
    finished
}

fn open_marks(items: usize) -> Marks {
    let mut marks = Marks::default();
    marks.reset(items);
    marks
}

#[test]
fn the_valid_paths_are_those_that_encode_an_analysis() {
    for scheme in Scheme::ALL.into_iter().filter(|&scheme| scheme != Scheme::Plain) {
        for (classes, outside, backward) in [(1, false, false), (2, true, false), (2, true, true), (2, false, true)] {
            let [forward, read] = [false, backward].map(|way| Labels::new(scheme, classes.into(), outside, way));
            let mut paths = vec![Vec::<u16>::new()];
            for places in [Places::MAX; 5].into_iter().chain([read.last_places()]) {
                for path in std::mem::take(&mut paths) {
                    let previous = path.last().map(|&label| label.into());
                    read.for_each_next(previous, Gap::Open, places, ANY, |l| {
                        paths.push([&path[..], &[l as u16]].concat())
                    });
                }
            }
            paths.iter_mut().filter(|_| backward).for_each(|path| path.reverse());
            let mut encoded = Vec::new();
            for analysis in analyses(&open_marks(6), classes, outside) {
                let (path, mut decided) = (forward.encode(&analysis), open_marks(6));
                forward.decide(&path, &mut decided);
                assert_eq!(decided, analysis, "{scheme:?}");
                encoded.push(path);
            }
            paths.sort();
            encoded.sort();
            assert!(paths == encoded, "{scheme:?}");
        }
    }
}

/// A text, and a model whose weights are a random function of key and label.
struct Case {
    settings: Settings,
    symbols: Vec<u16>,
    characters: Characters,
    seen: Vec<Vec<u16>>,
    sections: PartWriter,
    seed: u64,
}

impl Case {
    fn new(settings: Settings, length: usize, random: &mut fastrand::Rng) -> Self {
        let symbols: Vec<u16> = (0..length).map(|_| 0x4E00 + random.u16(..3)).collect();
        let strings = (1..4).flat_map(|length| symbols.windows(length));
        let seen: Vec<Vec<u16>> = strings.filter(|_| random.u8(..4) == 0).map(<[u16]>::to_vec).collect();
        let mut sections = PartWriter::default();
        settings.write(&mut sections);
        SeenWords::write(&mut sections, seen.iter().map(Vec::as_slice));
        let mut characters = Characters::open(&sections.to_part().unwrap(), &settings).unwrap();
        characters.load(symbols.iter().copied());
        let (mut keys, count) = (Vec::new(), settings.labels().len());
        (0..length).for_each(|at| characters.keys(at, &mut keys));
        keys.extend(seen.iter().flat_map(|word| word.iter().map(|&own| word_context_key(key::symbols(word), own))));
        let labels = || (0..count as u16).chain([NO_LABEL]);
        labels().for_each(|a| labels().for_each(|b| keys.extend_from_slice(&history_keys(Order::Second, [a, b]))));
        let mut case = Self { settings, symbols, characters, seen, sections, seed: random.u64(..) };
        let row = |key| (key, (0..count as u16).map(|label| (label, case.weight(key, label.into()))).collect());
        let rows = keys.into_iter().map(row).collect();
        Weights::write(&mut case.sections, count, rows);
        case
    }

    fn weight(&self, key: u64, label: usize) -> i16 {
        (key::feature(self.seed, [key, label as u64]) % 301) as i16 - 150
    }

    fn local(&self, at: usize, further: &[u64], label: u16) -> i64 {
        let mut keys = further.to_vec();
        self.characters.keys(at, &mut keys);
        let sum = |label| keys.iter().map(|&key| i32::from(self.weight(key, label))).sum();
        let mut sums: Vec<i32> = (0..self.settings.labels().len()).map(sum).collect();
        match self.settings.link {
            Link::Sum => {}
            Link::Sigmoid => sums.iter_mut().for_each(|sum| *sum = log_sigmoid(*sum)),
            Link::Softmax => log_softmax(&mut sums),
        }
        sums[usize::from(label)].into()
    }

    /// The score of an analysis, by the papers' definitions.
    fn score(&self, analysis: &Marks) -> i64 {
        let Settings { link, order, backward, .. } = self.settings;
        let (path, mut total) = (self.settings.labels().encode(analysis), 0);
        for span in analysis.spans() {
            let word = &self.symbols[span.clone()];
            for at in span.clone() {
                let from = if link == Link::Softmax { span.start } else { at };
                let read = |back: usize| if backward { from + back } else { from.wrapping_sub(back) };
                let mut keys =
                    history_keys(order, [1, 2].map(|back| *path.get(read(back)).unwrap_or(&NO_LABEL))).to_vec();
                if link == Link::Softmax && self.seen.iter().any(|seen| seen == word) {
                    keys.push(word_context_key(key::symbols(word), self.symbols[at]));
                }
                total += self.local(at, &keys, path[at]);
            }
        }
        total
    }

    /// The model's analysis, which every back end must agree on.
    fn decide(&self, limits: &Marks) -> Marks {
        let decide = |engine| {
            let mut model = CharacterModel::open(&self.sections.to_part().unwrap(), engine).unwrap();
            model.marks = limits.clone();
            model.decide(self.symbols.iter().copied());
            model.marks
        };
        let found = decide(Engine::best());
        assert!(Engine::available().all(|engine| decide(engine) == found));
        found
    }
}

fn settings(link: Link, scheme: Scheme, order: Order, classes: u16) -> Settings {
    Settings { link, scheme, order, backward: false, classes, outside: false, beam: 200, by_words: false, types: true }
}

/// Random limits that some analysis keeps. With `given`, they decide every gap and some classes.
fn limits(length: usize, classes: u16, given: bool, random: &mut fastrand::Rng) -> Marks {
    let mut marks = open_marks(0);
    while marks.len() < length {
        let class = if given && random.bool() { random.u16(..classes) } else { ANY };
        marks.push(random.usize(1..=3.min(length - marks.len())), class);
    }
    marks.gaps[1..length].iter_mut().filter(|_| !given && random.u8(..4) > 0).for_each(|gap| *gap = Gap::Open);
    marks
}

/// Whether the search keeps the limits, and how far it falls short of the best analysis.
fn shortfall(settings: Settings, random: &mut fastrand::Rng) -> i64 {
    let (length, given) = (random.usize(1..7), settings.scheme == Scheme::Plain || random.u8(..4) == 0);
    let (case, limits) = (Case::new(settings, length, random), limits(length, settings.classes, given, random));
    let (all, found) = (analyses(&limits, settings.classes, false), case.decide(&limits));
    assert!(all.contains(&found), "{settings:?}");
    all.iter().map(|analysis| case.score(analysis)).max().unwrap() - case.score(&found)
}

#[test]
fn chains_find_the_best_analysis() {
    let mut random = fastrand::Rng::with_seed(7);
    let sigmoids = [Order::Zero, Order::First, Order::Second].map(|order| (Link::Sigmoid, order));
    for scheme in Scheme::ALL.into_iter().filter(|&scheme| scheme != Scheme::Plain) {
        for (link, order) in sigmoids.into_iter().chain([(Link::Sum, Order::First)]) {
            for round in 0..8 {
                let settings =
                    Settings { backward: round % 2 == 1, ..settings(link, scheme, order, 1 + round / 2 % 2) };
                assert_eq!(shortfall(settings, &mut random), 0, "{settings:?}");
            }
        }
    }
}

#[test]
fn greedy_and_narrow_searches_keep_the_limits_and_are_mostly_right() {
    let mut random = fastrand::Rng::with_seed(8);
    for (order, beam) in [(Order::Greedy, 200), (Order::Zero, 3), (Order::Second, 3)] {
        let settings = Settings { beam, ..settings(Link::Sigmoid, Scheme::Six, order, 2) };
        assert!((0..40).filter(|_| shortfall(settings, &mut random) == 0).count() > 20, "{order:?}");
    }
}

#[test]
fn word_searches_find_the_best_analysis() {
    let mut random = fastrand::Rng::with_seed(9);
    for _ in 0..150 {
        // The segmenter normalises twice, and each time may round by one.
        assert!(shortfall(settings(Link::Softmax, Scheme::Bmes, Order::Zero, 1), &mut random) <= 12);
    }
    for scheme in [Scheme::Bmes, Scheme::Plain].repeat(30) {
        assert_eq!(shortfall(settings(Link::Softmax, scheme, Order::Second, 2), &mut random), 0);
    }
}

#[test]
fn only_limits_make_a_word_longer_than_twenty() {
    let mut random = fastrand::Rng::with_seed(10);
    for classes in [1, 2] {
        let mut case = Case::new(settings(Link::Softmax, Scheme::Bmes, Order::Second, classes), 90, &mut random);
        let (labels, mut keys) = (case.settings.labels(), Vec::new());
        (0..90).for_each(|at| case.characters.keys(at, &mut keys));
        let middle = labels.label(0, Scheme::Bmes.place(1, 1, [false; 2])) as u16;
        Weights::write(
            &mut case.sections,
            labels.len(),
            keys.into_iter().map(|key| (key, vec![(middle, 99)])).collect(),
        );
        let mut limits = open_marks(90);
        limits.gaps[41..70].fill(Gap::Join);
        let lengths: Vec<usize> = case.decide(&limits).spans().map(|span| span.len()).collect();
        assert_eq!(lengths, [LONGEST_WORD, LONGEST_WORD, 30, LONGEST_WORD]);
    }
}
