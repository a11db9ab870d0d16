//! Learning deterministic constraints: the contexts that nearly always have one label.

use duanci_core::model::PartWriter;
use rustc_hash::FxHashMap;

use crate::constraints::{Constraints, Item, Templates, Window, agreed, template_key};

/// Items, and the right label of each.
#[derive(Clone, Debug, Default)]
pub struct Sequence {
    pub items: Vec<Item>,
    pub labels: Vec<u16>,
}

impl Sequence {
    fn windows(&self) -> impl Iterator<Item = (Window, u16)> {
        self.labels.iter().enumerate().map(|(at, &label)| (Item::window(&self.items, at), label))
    }
}

/// What makes a context a constraint.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub templates: Templates,
    /// It must occur more often than this. The paper's is 5.
    pub cutoff: u32,
    /// One label must have more than this share of it. The paper's is 0.99.
    pub threshold: f64,
}

/// Reads a `--threshold` flag.
pub fn parse_threshold(text: &str) -> Result<f64, String> {
    let valid = text.parse().ok().filter(|share| (0.5..1.0).contains(share));
    valid.ok_or_else(|| "must be at least 0.5 and below 1".to_owned())
}

/// Constraints in memory. They decide as the [`Constraints`] that they write.
#[derive(Clone, Debug)]
pub struct Learned {
    templates: Templates,
    labels: FxHashMap<u64, u16>,
}

impl Learned {
    /// Walks `sequences` once a template, so that only one template's contexts are held at a time.
    pub fn new<'a>(sequences: impl IntoIterator<Item = &'a Sequence> + Clone, settings: Settings) -> Self {
        let (mut labels, mut seen) = (FxHashMap::default(), Vec::new());
        for template in settings.templates.numbers() {
            seen.clear();
            let windows = sequences.clone().into_iter().flat_map(Sequence::windows);
            seen.extend(windows.filter_map(|(window, label)| Some((template_key(template, &window)?, label))));
            seen.sort_unstable_by_key(|&(key, _)| key);
            for context in seen.chunk_by_mut(|a, b| a.0 == b.0).filter(|run| run.len() > settings.cutoff as usize) {
                // A label with more than half of a context is its median.
                let (key, label) = *context.select_nth_unstable(context.len() / 2).1;
                let count = context.iter().filter(|other| other.1 == label).count();
                if count as f64 / context.len() as f64 > settings.threshold {
                    labels.insert(key, label);
                }
            }
        }
        Self { templates: settings.templates, labels }
    }

    /// The number of constraints.
    pub fn count(&self) -> usize {
        self.labels.len()
    }

    /// The label on which all the constraints that match `window` agree.
    pub fn decide(&self, window: &Window) -> Option<u16> {
        agreed(self.templates, window, |key| self.labels.get(&key).map(|&label| label.into())).map(|label| label as u16)
    }

    /// How well the constraints alone label `sequences`.
    pub fn quality<'a>(&self, sequences: impl IntoIterator<Item = &'a Sequence>) -> Quality {
        let mut quality = Quality::default();
        for (window, label) in sequences.into_iter().flat_map(Sequence::windows) {
            quality.count(self.decide(&window), label);
        }
        quality
    }

    /// Writes what [`Constraints::open`] reads.
    pub fn write(&self, part: &mut PartWriter, name: &str) {
        Constraints::write(part, name, self.templates, self.labels.iter().map(|(&key, &label)| (key, label)));
    }
}

/// Counts of items, of those that were given a label, and of those that were given the right one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Quality {
    pub items: usize,
    pub decided: usize,
    pub right: usize,
}

impl Quality {
    pub fn count(&mut self, decision: Option<u16>, label: u16) {
        self.items += 1;
        self.decided += usize::from(decision.is_some());
        self.right += usize::from(decision == Some(label));
    }

    /// In percent.
    pub fn precision(&self) -> f64 {
        100.0 * self.right as f64 / self.decided.max(1) as f64
    }

    /// In percent.
    pub fn recall(&self) -> f64 {
        100.0 * self.right as f64 / self.items.max(1) as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PAPER: Settings = Settings { templates: Templates::All, cutoff: 5, threshold: 0.99 };

    fn sequence(words: [u64; 3], label: u16) -> Sequence {
        Sequence { items: words.map(|word| Item { word, morph: None }).to_vec(), labels: vec![0, label, 0] }
    }

    fn decide(corpus: &[(usize, [u64; 3], u16)], settings: Settings, words: [u64; 3]) -> Option<u16> {
        let corpus: Vec<_> =
            corpus.iter().flat_map(|&(times, words, label)| vec![sequence(words, label); times]).collect();
        let (learned, window) = (Learned::new(&corpus, settings), Item::window(&sequence(words, 0).items, 1));
        let mut writer = PartWriter::default();
        learned.write(&mut writer, "rules");
        let mapped = Constraints::open(&writer.to_part().unwrap(), "rules", 3).unwrap();
        assert_eq!(mapped.decide(&window), learned.decide(&window));
        learned.decide(&window)
    }

    #[test]
    fn a_constraint_passes_both_the_cutoff_and_the_threshold() {
        let words = [1, 2, 3];
        assert_eq!(decide(&[(5, words, 1)], PAPER, words), None);
        assert_eq!(decide(&[(6, words, 1)], PAPER, words), Some(1));
        assert_eq!(decide(&[(99, words, 1), (1, words, 2)], PAPER, words), None);
        assert_eq!(decide(&[(100, words, 1), (1, words, 2)], PAPER, words), Some(1));
    }

    #[test]
    fn constraints_that_disagree_decide_nothing() {
        let corpus = [(6, [1, 2, 3], 1), (6, [4, 2, 5], 2)];
        assert_eq!(decide(&corpus, PAPER, [1, 2, 9]), Some(1));
        assert_eq!(decide(&corpus, PAPER, [9, 2, 5]), Some(2));
        assert_eq!(decide(&corpus, PAPER, [1, 2, 5]), None);
        assert_eq!(decide(&corpus, Settings { templates: Templates::Trigram, ..PAPER }, [1, 2, 9]), None);
    }

    #[test]
    fn morphs_carry_a_constraint_to_new_words() {
        let of = |first: u64| Sequence {
            items: (0..3).map(|at| Item { word: first + at, morph: Some(at) }).collect(),
            labels: vec![0, 1, 2],
        };
        let corpus: Vec<_> = (0..6).map(|number| of(10 * number)).collect();
        let wrong = Sequence { labels: vec![0, 1, 1], ..of(200) };
        let quality = Learned::new(&corpus, PAPER).quality([&of(100), &wrong]);
        assert_eq!(quality, Quality { items: 6, decided: 6, right: 5 });
        let window = Item::window(&corpus[0].items, 1);
        let keys: std::collections::BTreeSet<_> = (0..16).filter_map(|number| template_key(number, &window)).collect();
        assert_eq!(keys.len(), 16);
    }
}
