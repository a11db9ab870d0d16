//! The two classic methods, whose keywords are single words.

use duanci_core::error::Result;
use duanci_core::error::memory::reserve;

use super::candidates::{Candidates, Choice};
use super::terms::Term;
use crate::extract::index::{fill, push};

/// The share of its rank that a word passes on, as in Mihalcea and Tarau (2004).
const DAMPING: f64 = 0.85;
const MOST_ROUNDS: usize = 30;
const SETTLED: f64 = 1e-3;

#[derive(Debug, Default)]
pub struct SingleWords {
    /// The place of each word among the terms, and its candidate.
    words: Vec<(u32, u32)>,
    nodes: Vec<Node>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Node {
    links: f64,
    rank: f64,
    received: f64,
}

impl SingleWords {
    pub fn collect(&mut self, terms: &[Term], candidates: &mut Candidates) -> Result<()> {
        self.words.clear();
        for (place, term) in terms.iter().enumerate().filter(|(_, term)| term.role.is_content()) {
            let number = candidates.add(term.spelling.key, place..place + 1)?;
            push(&mut self.words, (place as u32, number as u32))?;
        }
        Ok(())
    }

    /// Weighs each word by its share of all the candidates' occurrences, times its rarity.
    pub fn tf_idf(terms: &[Term], candidates: &Candidates, choices: &mut Vec<Choice>) -> Result<()> {
        reserve(choices, candidates.len())?;
        choices.extend((0..candidates.len()).map(|number| {
            let rarity = candidates.occurrences(number).next().map_or(0.0, |word| terms[word.start].rarity);
            (number, f64::from(candidates.count(number)) * f64::from(rarity) / candidates.total() as f64)
        }));
        Ok(())
    }

    /// PageRank over the links between words that are fewer than `window` terms apart.
    pub fn text_rank(&mut self, window: usize, candidates: &Candidates, choices: &mut Vec<Choice>) -> Result<()> {
        fill(&mut self.nodes, candidates.len(), Node { rank: 1.0, ..Node::default() })?;
        let Self { words, nodes } = self;
        for_each_link(words, window, |a, b| {
            (nodes[a].links, nodes[b].links) = (nodes[a].links + 1.0, nodes[b].links + 1.0)
        });
        for _ in 0..MOST_ROUNDS {
            for_each_link(words, window, |a, b| {
                nodes[a].received += nodes[b].rank / nodes[b].links;
                nodes[b].received += nodes[a].rank / nodes[a].links;
            });
            let mut change = 0.0_f64;
            for node in nodes.iter_mut() {
                let rank = 1.0 - DAMPING + DAMPING * std::mem::take(&mut node.received);
                change = change.max((std::mem::replace(&mut node.rank, rank) - rank).abs());
            }
            if change < SETTLED {
                break;
            }
        }
        let best = nodes.iter().map(|node| node.rank).fold(0.0, f64::max);
        reserve(choices, nodes.len())?;
        choices.extend(nodes.iter().map(|node| node.rank / best).enumerate());
        Ok(())
    }
}

#[inline(always)]
fn for_each_link(words: &[(u32, u32)], window: usize, mut visit: impl FnMut(usize, usize)) {
    for (index, &(place, word)) in words.iter().enumerate() {
        let near = words[index + 1..].iter().take_while(|other| ((other.0 - place) as usize) < window);
        near.filter(|other| other.1 != word).for_each(|other| visit(word as usize, other.1 as usize));
    }
}

/// Keeps the `top` heaviest, in order. Of equal weights, the word that came first wins.
pub fn keep_best(choices: &mut Vec<Choice>, top: usize) {
    let order = |a: &Choice, b: &Choice| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0));
    if top < choices.len() {
        choices.select_nth_unstable_by(top, order);
        choices.truncate(top);
    }
    choices.sort_unstable_by(order);
}
