//! The sections that every model has, whatever its method.

use std::collections::BTreeMap;
use std::sync::PoisonError;

use duanci_core::error::Result;
use duanci_core::model::container::{Content, assemble};
use duanci_core::model::vocabulary::{Rarity, Vocabulary};
use duanci_core::model::{Names, PartWriter, Role, key};
use duanci_core::segment::mixed;
use duanci_core::simd::{Engine, Scalar};
use duanci_core::text::{Kind, Rules, Units};

use crate::common::FREE;
use crate::common::tags::{KindTags, universal_of_pku};
use crate::common::train::{Job, Task};
use crate::corpus::KnownWords;

impl Job<'_> {
    /// The model file around a method's sections.
    pub fn finish(&self, own: PartWriter) -> Result<Vec<u8>> {
        let mut file = self.common_sections();
        if self.task.roles().contains(&Role::Segmenter) {
            let mut named = own.clone();
            self.name_method(&mut named);
            let open = self.method.cutter.expect("a method that learns to cut has a cutter");
            let mut cutter = open(&named.to_part()?, Engine::best())?;
            let words = self.vocabulary(&mut *cutter).into_iter().map(|(word, entry)| (key::symbols(word), entry));
            let (words, mut vocabulary) = (words.chain(self.spelled_mixtures()), PartWriter::default());
            match &self.base {
                Some(base) => Vocabulary::open(&base.part(Role::Segmenter)?)?.write_extended(&mut vocabulary, words),
                None => Vocabulary::write(&mut vocabulary, words),
            }
            file.nest(Role::Segmenter.prefix(), vocabulary);
        }
        if let Some(base) = &self.base {
            for role in [Role::Tagger, Role::Chunker].into_iter().filter(|&role| base.has(role)) {
                file.nest(role.prefix(), base.part(role)?.to_writer());
            }
            crate::entities::carry_over(base, &mut file);
            self.record("from", format_args!("{:016x}", base.fingerprint()));
        }
        Ok(self.assemble(file, own))
    }

    /// The corpus's words of both Han characters and letters, by their spelling.
    fn spelled_mixtures(&self) -> Vec<(u64, Rarity)> {
        let (mut found, mut units) = (Vec::new(), Units::new(self.rules));
        for words in self.train.iter().map(|example| example.words.words()).filter(|_| self.rules == Rules::Two) {
            for word in 0..words.len() {
                let has = |kind: Kind| words.symbols_of(word).iter().any(|&symbol| Kind::of(symbol) == kind);
                if has(Kind::Latin) && has(Kind::Word) {
                    let text = words.text_of(word);
                    units.scan(Scalar, text, 0, text.len());
                    found.push((mixed::key_of(text, &units, 0..units.len()), Rarity::new(40, true, false)));
                }
            }
        }
        found
    }

    /// Like [`Self::finish`] but for the vocabulary, which is slow to make and no use for the headline scores.
    pub fn draft(&self, own: PartWriter) -> Vec<u8> {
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

    fn name_method(&self, part: &mut PartWriter) {
        part.array("method", self.method.name.as_bytes());
        part.versions(self.method.layout, self.rules);
    }

    fn common_sections(&self) -> PartWriter {
        let mut file = PartWriter::default();
        for &role in self.task.roles() {
            let mut part = PartWriter::default();
            self.name_method(&mut part);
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
        // A corpus that gives nearly all its Latin words one tag means that any Latin word has it.
        let is_settled = |kind: Kind| {
            let (counts, most) = (&counts[kind as usize], counts[kind as usize].iter().max().copied().unwrap_or(0));
            self.rules == Rules::Two
                && kind == Kind::Latin
                && f64::from(most) >= 0.98 * f64::from(counts.iter().sum::<u32>())
        };
        KindTags {
            usual: Kind::ALL.map(|kind| commonest(kind).or(fallback(kind)).unwrap_or(FREE)),
            learned: Kind::ALL.map(|kind| {
                u16::from(
                    kind == Kind::Word
                        || (counts[kind as usize].iter().sum::<u32>() >= ENOUGH_TO_LEARN_FROM && !is_settled(kind)),
                )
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
