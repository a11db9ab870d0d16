//! The compact tagger's words: which are frequent, their candidates and classes, and rare ones' features.

use std::cmp::Reverse;

use duanci_core::model::key;
use rustc_hash::FxHashMap;

use crate::common::spelling::Spelling;
use crate::common::train::Job;
use crate::common::train::tag_counts::{CorpusWords, TagCounts};
use crate::constrained::entry::{self, CANDIDATES, EDGE_CLASS, Identity, MOST_CLASSES};
use crate::learn::FeatureIndex;

/// Classes below this are the edge and the shapes of unknown words.
const FIRST_LEARNED_CLASS: usize = 8;
/// A morph is a class of unknown words if this many words that occur once have it.
const LEAST_WORDS_OF_MORPH: u32 = 20;

#[derive(Clone, Copy, Debug)]
pub struct Plan {
    pub folds: usize,
    /// A word is frequent if it occurs more often than this.
    pub cutoff: u32,
    /// A frequent word's candidates are its commonest tags, until they cover more than this share.
    pub threshold: f64,
}

pub struct Word {
    pub key: u64,
    pub spelling: Spelling,
    /// The numbers of its [`Spelling::relatives`], if the corpus has them.
    relatives: [Option<u32>; 2],
    pub frequent: Option<Frequent>,
}

pub struct Frequent {
    pub identity: Identity,
    pub candidates: Vec<u8>,
}

pub struct Lexicon {
    pub words: Vec<Word>,
    /// The number of classes, and of classes and frequent words together.
    pub classes: usize,
    pub ids: usize,
    /// The classes of unknown words, by morph.
    pub morphs: FxHashMap<u64, u16>,
    /// The classes of known words, by [`leading_tags`].
    tag_classes: FxHashMap<u64, u16>,
    /// For the id of a frequent word, that of a commoner one which differs only in case.
    twins: FxHashMap<u16, u16>,
}

/// A key for the commonest tag, and for the second if that is at least a sixth as common.
fn leading_tags(counts: &TagCounts) -> Option<u64> {
    let &(first, most) = counts.0.first()?;
    let second = counts.0.get(1).filter(|second| second.1 >= most.div_ceil(6)).map_or(first, |second| second.0);
    Some(u64::from(first) << 16 | u64::from(second))
}

fn candidates(counts: &TagCounts, threshold: f64) -> Vec<u8> {
    let (total, mut covered) = (f64::from(counts.total()), 0);
    let needed = |&&(_, count): &&(u16, u32)| {
        covered += count;
        f64::from(covered - count) / total <= threshold
    };
    counts.0.iter().take(CANDIDATES).take_while(needed).map(|entry| entry.0 as u8).collect()
}

/// Numbers the keys from `first`, as far as there is room.
fn number_classes(keys: &[u64], first: usize) -> FxHashMap<u64, u16> {
    keys.iter().copied().zip(first as u16..MOST_CLASSES as u16).collect()
}

impl Lexicon {
    pub fn new(job: &Job<'_>, vocabulary: &CorpusWords, counts: &[TagCounts], plan: Plan) -> Self {
        let word = |(&key, &(example, word)): (&u64, &(usize, usize))| {
            let words = job.train[example].words.words();
            let spelling = Spelling::of(&words, word);
            let relatives = spelling.relatives(&words, word).map(|key| vocabulary.index.get(key));
            Word { key, spelling, relatives, frequent: None }
        };
        let words: Vec<Word> = vocabulary.index.keys().iter().zip(&vocabulary.first).map(word).collect();
        let (mut tag_pairs, mut morphs) = (FeatureIndex::default(), FeatureIndex::default());
        for (word, counts) in words.iter().zip(counts) {
            leading_tags(counts).map(|key| tag_pairs.add(key));
            if counts.total() == 1 {
                morphs.add(word.spelling.morph());
            }
        }
        let tag_classes = number_classes(tag_pairs.keys(), FIRST_LEARNED_CLASS);
        let first_morph = FIRST_LEARNED_CLASS + tag_classes.len();
        let morphs = number_classes(morphs.frequent(LEAST_WORDS_OF_MORPH).keys(), first_morph);
        let classes = first_morph + morphs.len();
        let mut lexicon = Self { words, classes, ids: classes, morphs, tag_classes, twins: FxHashMap::default() };

        // The commonest words get the lowest ids, so that their rows share cache lines.
        let mut frequent: Vec<usize> = (0..counts.len()).filter(|&word| counts[word].total() > plan.cutoff).collect();
        frequent.sort_by_key(|&word| Reverse(counts[word].total()));
        for (word, id) in frequent.into_iter().zip(classes as u16..u16::MAX) {
            let shape = lexicon.words[word].spelling.shape();
            let identity = Identity::new(id, lexicon.class(word, counts), shape);
            let candidates = candidates(&counts[word], plan.threshold);
            lexicon.words[word].frequent = Some(Frequent { identity, candidates });
            lexicon.ids += 1;
            let twin = lexicon.words[word].relatives[0].and_then(|twin| lexicon.words[twin as usize].frequent.as_ref());
            if let Some(twin) = twin.filter(|_| lexicon.words[word].spelling.has_letters()) {
                lexicon.twins.insert(id, twin.identity.id);
            }
        }
        lexicon
    }

    /// The ids whose rows a neighbour adds besides its own.
    pub fn parents(&self, identity: Identity) -> impl Iterator<Item = u16> {
        let class = Some(identity.class()).filter(|&class| class != identity.id);
        class.into_iter().chain(self.twins.get(&identity.id).copied())
    }

    fn class(&self, word: usize, counts: &[TagCounts]) -> u16 {
        let spelling = &self.words[word].spelling;
        let known = leading_tags(&counts[word]).and_then(|key| self.tag_classes.get(&key));
        known.or_else(|| self.morphs.get(&spelling.morph())).map_or(spelling.shape(), |&class| class)
    }

    /// How a word looks by `counts`, which may leave a fold out. Frequent words always look the same.
    pub fn identity(&self, word: usize, counts: &[TagCounts]) -> Identity {
        let rare = || {
            let class = self.class(word, counts);
            Identity::new(class, class, self.words[word].spelling.shape())
        };
        self.words[word].frequent.as_ref().map_or_else(rare, |frequent| frequent.identity)
    }

    /// Visits the features of a word that is not frequent. Those of its counts need no reader
    /// at run time, where a known word's features are already summed.
    pub fn for_each_rare_feature(&self, word: usize, counts: &[TagCounts], mut visit: impl FnMut(u64)) {
        let (own, seen) = (&self.words[word], &counts[word]);
        let relatives = own.relatives.map(|relative| {
            let known = relative.filter(|&relative| !counts[relative as usize].0.is_empty());
            known.map_or(EDGE_CLASS, |relative| self.identity(relative as usize, counts).class())
        });
        let total = seen.total();
        own.spelling.for_each_feature(&mut visit);
        entry::relative_features(&own.spelling, relatives, total > 0).into_iter().for_each(&mut visit);
        for &(tag, count) in seen.0.iter().take(CANDIDATES) {
            visit(key::feature(2, [tag.into()]));
            visit(key::feature(3, [tag.into(), total.ilog2().into(), (3 * count / total).into()]));
        }
        if total > 0 {
            visit(key::feature(4, [total.ilog2().into()]));
        }
    }
}
