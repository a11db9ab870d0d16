//! The sections that every model has, whatever its method.

use std::collections::BTreeMap;
use std::sync::PoisonError;

use rustc_hash::FxHashMap;

use super::job::{Job, Task};
use super::lexicon::LexiconEntry;
use crate::corpus::KnownWords;
use crate::error::Result;
use crate::model::container::{Content, assemble};
use crate::model::vocabulary::{Entry, Vocabulary};
use crate::model::{Names, PartWriter, Role, key};
use crate::simd::Engine;
use crate::tag::method::FREE;
use crate::tag::tag_set::{KindTags, universal_of_pku};
use crate::text::{Gaps, Kind, Limits, Units};

impl Job<'_> {
    /// The model file around a method's sections.
    pub fn finish(&self, own: PartWriter) -> Result<Vec<u8>> {
        let mut file = self.common_sections();
        if self.task.roles().contains(&Role::Segmenter) {
            let (words, mut vocabulary) = (self.vocabulary(&own)?, PartWriter::default());
            Vocabulary::write(&mut vocabulary, words.into_iter().map(|(word, entry)| (key::symbols(word), entry)));
            file.nest(Role::Segmenter.prefix(), vocabulary);
        }
        Ok(self.assemble(file, own))
    }

    /// Like [`Self::finish`] but for the vocabulary, which is slow to make and no use for the headline scores.
    pub(super) fn draft(&self, own: PartWriter) -> Vec<u8> {
        let (mut file, mut vocabulary) =
            (self.common_sections.get_or_init(|| self.common_sections()).clone(), PartWriter::default());
        Vocabulary::write(&mut vocabulary, []);
        file.nest(Role::Segmenter.prefix(), vocabulary);
        self.assemble(file, own)
    }

    fn assemble(&self, mut file: PartWriter, own: PartWriter) -> Vec<u8> {
        let words: usize = self.train.iter().map(|example| example.sentence.words.len()).sum();
        let mut facts = format!("task: {}\ntraining words: {words}\nseed: {}\n", self.task.name(), self.seed);
        for (name, value) in self.facts.lock().unwrap_or_else(PoisonError::into_inner).iter() {
            facts.push_str(&format!("{name}: {value}\n"));
        }
        for role in self.task.roles() {
            let mut part = own.clone();
            part.array("facts", facts.as_bytes());
            file.nest(role.prefix(), part);
        }
        assemble(Content::Model, file.sections())
    }

    fn common_sections(&self) -> PartWriter {
        let mut file = PartWriter::default();
        for &role in self.task.roles() {
            let mut part = PartWriter::default();
            part.array("method", self.method.as_bytes());
            if role != Role::Segmenter {
                KnownWords::write(&mut part, self.train.iter().flat_map(|example| &example.sentence.words));
                Names::write(&mut part, "tags", &self.tags);
            }
            if role == Role::Tagger {
                part.value("kind_tags", self.kind_tags());
                if let Some(universal) = self.universal_tags() {
                    Names::write(&mut part, "universal", universal);
                }
            }
            file.nest(role.prefix(), part);
        }
        file
    }

    /// The words of a segmenter with these sections. Each is as likely as the likelier of corpus and lexicon makes it.
    pub fn vocabulary(&self, own: &PartWriter) -> Result<Vec<(&[u16], Entry)>> {
        let mut part = own.clone();
        part.array("method", self.method.as_bytes());
        let mut cutter = crate::segment::method::open(&part.to_part()?, Engine::best())?;
        let mut counts: FxHashMap<&[u16], [u64; 2]> = FxHashMap::default();
        for words in self.train.iter().map(|example| example.words.words()) {
            (0..words.len()).for_each(|word| counts.entry(words.symbols_of(word)).or_default()[0] += 1);
        }
        // A longer word matters here as a part of a still longer one, which is rare, so it must be common to earn its room.
        let earns_room =
            |entry: &&LexiconEntry| entry.frequency >= [0, 0, 15, 100][entry.symbols.len().clamp(1, 4) - 1];
        for entry in self.lexicon.iter().filter(earns_room) {
            counts.entry(&entry.symbols).or_default()[1] += u64::from(entry.frequency);
        }
        // A bare word list has no frequencies, and must not make its words look common.
        let totals = [0, 1].map(|source| counts.values().map(|count| count[source]).sum::<u64>().max(1_000_000) as f64);
        let (mut limits, mut cuts) = (Limits::default(), Gaps::default());
        let mut entry = |symbols: &[u16], count: [u64; 2]| {
            let probability = (count[0] as f64 / totals[0]).max(count[1] as f64 / totals[1]);
            let whole_alone = symbols.len() == 2 && {
                let units = Units::from_symbols(symbols);
                units.rule_limits(&mut limits);
                cuts.reset(2);
                cutter.cut(&units, &limits, &mut cuts);
                !cuts.contains(1)
            };
            Entry::new((-2.0 * probability.log2()).round() as u8, count[0] > 0, whole_alone)
        };
        Ok(counts.into_iter().map(|(symbols, count)| (symbols, entry(symbols, count))).collect())
    }

    /// The commonest tag of each kind of word, with a related kind's standing in for one never seen.
    fn kind_tags(&self) -> KindTags {
        debug_assert_ne!(self.task, Task::Chunk);
        let mut counts = vec![vec![0_u32; self.tags.len()]; Kind::ALL.len()];
        for example in &self.train {
            let words = example.words.words();
            (0..words.len())
                .for_each(|word| counts[words.kind_of(word) as usize][usize::from(example.tags[word])] += 1);
        }
        let commonest = |kind: Kind| {
            let counts = &counts[kind as usize];
            (0..counts.len()).rev().max_by_key(|&tag| counts[tag]).filter(|&tag| counts[tag] > 0).map(|tag| tag as u16)
        };
        let named =
            |names: &[&str]| names.iter().find_map(|name| self.tags.binary_search(name).ok()).map(|tag| tag as u16);
        let fallback = |kind: Kind| match kind {
            Kind::Word => None,
            Kind::Number => named(&["m", "CD", "NUM"]),
            Kind::Latin | Kind::Url => named(&["nx", "FW", "X"]).or(commonest(Kind::Latin)),
            _ => commonest(Kind::Punctuation).or(named(&["w", "PU", "PUNCT"])),
        };
        const ENOUGH_TO_LEARN_FROM: u32 = 20;
        KindTags {
            usual: Kind::ALL.map(|kind| commonest(kind).or(fallback(kind)).unwrap_or(FREE)),
            learned: Kind::ALL.map(|kind| {
                u16::from(kind == Kind::Word || counts[kind as usize].iter().sum::<u32>() >= ENOUGH_TO_LEARN_FROM)
            }),
        }
    }

    /// The Universal POS tag of each tag: from the corpus if it has both, or else by the PKU standard.
    fn universal_tags(&self) -> Option<Vec<&str>> {
        let mut counts: Vec<BTreeMap<&str, u32>> = vec![BTreeMap::new(); self.tags.len()];
        for example in &self.train {
            for (&tag, universal) in example.tags.iter().zip(&example.sentence.universal_tags) {
                *counts[usize::from(tag)].entry(universal).or_default() += 1;
            }
        }
        let learned = counts.iter().map(|counts| counts.iter().max_by_key(|entry| entry.1).map(|entry| *entry.0));
        let standard: Vec<Option<&str>> = self.tags.iter().map(|tag| universal_of_pku(tag)).collect();
        let is_pku = 10 * standard.iter().flatten().count() >= 8 * standard.len();
        learned
            .collect::<Option<_>>()
            .or_else(|| is_pku.then(|| standard.iter().map(|tag| tag.unwrap_or("X")).collect()))
    }
}
