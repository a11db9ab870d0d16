//! The reranker of Huang, Harper and Wang (2007): it rescores the HMM's N best taggings of each sentence.

pub mod contrast;
pub mod features;
pub mod lister;
pub mod parser;
#[cfg(feature = "train")]
pub mod train;

use std::cmp::Reverse;

use duanci_core::error::Result;
use duanci_core::error::memory::require;
use duanci_core::model::{KeyTable, Part};
use duanci_core::simd::Engine;
use duanci_core::text::Words;

use crate::common::{Input, Labeller, Labelling, Method, trainer};
use crate::decode::kbest::{KBest, Scored};
use contrast::Contrast;
use lister::{CONTEXT, Lister};
use parser::Parser;

/// Ranking a stretch of words takes many small vectors, so room for all of them is checked at once.
const WINDOW_SCRATCH: usize = 4 << 20;

pub const METHOD: Method =
    Method { name: "rerank", layout: 1, cutter: None, labeller: Some(open), trainer: trainer!(train::Recipe) };

struct Reranker {
    lister: Lister,
    parser: Option<Parser>,
    /// Signed, and in the units of the HMM's scores.
    weights: KeyTable<1>,
    search: KBest,
}

pub fn open(part: &Part, tags: usize, engine: Engine) -> Result<Box<dyn Labeller>> {
    Ok(Box::new(Reranker {
        lister: Lister::open(part, tags, engine)?,
        parser: part.has("parser.relation_count").then(|| Parser::open(&part.nested("parser"), engine)).transpose()?,
        weights: KeyTable::open(part, "weights")?,
        search: KBest::default(),
    }))
}

impl Reranker {
    /// Visits the `count` best taggings of each sentence, best first; a tie goes to the HMM's order.
    /// A score is the gain over the HMM's best tagging.
    fn rank(&mut self, words: Words<'_>, fixed: &[u16], count: usize, mut visit: impl FnMut(Vec<Labelling>)) {
        let Self { lister, parser, weights, .. } = self;
        lister.for_each_list(words, fixed, |mut list| {
            if let Some(parser) = parser {
                list.parse(parser);
            }
            let contrast = Contrast::of(&list, 0, |key| weights.probe(key).0);
            let gain = |&(key, is_gained): &(u64, bool)| {
                let weight = weights.get(key).map_or(0, |&[weight]| i64::from(weight as i32));
                if is_gained { weight } else { -weight }
            };
            let gains: Vec<i64> = contrast.edits.iter().map(|edit| edit.iter().map(gain).sum()).collect();
            let first = list.candidates[0].score;
            for (candidate, edits) in list.candidates.iter_mut().zip(&contrast.candidates) {
                candidate.score += edits.iter().map(|&edit| gains[edit as usize]).sum::<i64>() - first;
            }
            list.candidates.sort_by_key(|candidate| Reverse(candidate.score));
            list.candidates.truncate(count);
            for candidate in &mut list.candidates {
                candidate.tags.truncate(candidate.tags.len() - CONTEXT);
                candidate.tags.drain(..CONTEXT);
            }
            visit(list.candidates);
        });
    }
}

impl Labeller for Reranker {
    /// Unlike the other methods, this one allocates on every call.
    fn label(&mut self, input: Input<'_>, tags: &mut [u16]) {
        require(WINDOW_SCRATCH + 64 * tags.len());
        let mut chosen = Vec::with_capacity(tags.len());
        self.rank(input.words, tags, 1, |ranked| chosen.extend(&ranked[0].tags));
        tags.copy_from_slice(&chosen);
    }

    fn n_best(&mut self, input: Input<'_>, fixed: &[u16], count: usize) -> Result<Vec<Labelling>> {
        let mut chain = Chain::default();
        self.rank(input.words, fixed, count, |ranked| chain.push(ranked));
        let goal = chain.nodes.len() as u32;
        let paths = self.search.search(&mut chain, goal, count);
        let tags = |nodes: &[u32]| nodes.iter().flat_map(|&node| chain.tags_of(node)).copied().collect();
        Ok(paths.iter().map(|path| Labelling { score: path.score, tags: tags(&path.nodes) }).collect())
    }
}

/// The sentences' lists end to end, as a graph. Node 0 is the start, and node `n` is `nodes[n - 1]`.
#[derive(Default)]
struct Chain {
    nodes: Vec<Node>,
    best: i64,
}

enum Node {
    /// A tagging of the sentence that follows node `after`, which is reached with `best`.
    Tagging { after: u32, best: i64, labelling: Labelling },
    /// The end of the sentence that follows node `after`.
    Join { after: u32 },
}

impl Chain {
    fn push(&mut self, ranked: Vec<Labelling>) {
        let (after, best) = (self.nodes.len() as u32, self.best);
        self.best += ranked.first().map_or(0, |labelling| labelling.score);
        self.nodes.extend(ranked.into_iter().map(|labelling| Node::Tagging { after, best, labelling }));
        self.nodes.push(Node::Join { after });
    }

    fn tags_of(&self, node: u32) -> &[u16] {
        match &self.nodes[node as usize - 1] {
            Node::Tagging { labelling, .. } => &labelling.tags,
            Node::Join { .. } => &[],
        }
    }
}

impl Scored for Chain {
    fn edges_into(&mut self, node: u32, mut visit: impl FnMut(u32, i64, i64)) {
        match self.nodes[..node as usize].last() {
            None => {}
            Some(Node::Tagging { after, best, labelling }) => visit(*after, *best, labelling.score),
            Some(Node::Join { after }) => {
                for from in after + 1..node {
                    if let Node::Tagging { best, labelling, .. } = &self.nodes[from as usize - 1] {
                        visit(from, best + labelling.score, 0);
                    }
                }
            }
        }
    }
}
