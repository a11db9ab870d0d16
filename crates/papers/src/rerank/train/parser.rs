//! Training the dependency parser: an averaged perceptron with a dynamic oracle.

use duanci_core::model::PartWriter;
use rustc_hash::FxHashMap;

use crate::common::ScoreTable;
use crate::learn::{Averaged, quantize, scale_to};
use crate::rerank::parser::{MOVES, Move, NONE, State};

const EPOCHS: usize = 5;
/// A row with no mean weight this large, in updates, is not stored.
const LEAST_WEIGHT: f32 = 0.7;

/// A sentence with its gold arcs, and the tags that an HMM gave it without having seen it.
pub struct Tree {
    pub words: Vec<u64>,
    pub tags: Vec<u16>,
    /// The root's is [`NONE`].
    pub heads: Vec<usize>,
    pub relations: Vec<u16>,
}

impl Tree {
    /// How many gold arcs a move puts out of reach (Goldberg and Nivre's oracle for the arc-hybrid system).
    fn cost(&self, state: &State<'_>, step: Move) -> usize {
        let (top, next) = (state.stacked(0), state.next);
        if step == Move::Shift {
            let is_lost = |&&word: &&usize| self.heads[word] == next || (self.heads[next] == word && word != top);
            return state.stack.iter().filter(is_lost).count();
        }
        let head = self.heads[top];
        let loses_head = if step == Move::Left { head > next || head == state.stacked(1) } else { head >= next };
        usize::from(loses_head) + self.heads[next..].iter().filter(|&&head| head == top).count()
    }
}

/// A multi-class perceptron that gives a feature a row when it first takes part in an update.
struct Classifier {
    labels: usize,
    rows: FxHashMap<u64, usize>,
    weights: Averaged,
    scores: Vec<f32>,
}

impl Classifier {
    fn new(labels: usize) -> Self {
        Self { labels, rows: FxHashMap::default(), weights: Averaged::default(), scores: vec![0.0; labels] }
    }

    fn score(&mut self, keys: &[u64]) {
        self.scores.fill(0.0);
        for &row in keys.iter().filter_map(|key| self.rows.get(key)) {
            self.scores.iter_mut().zip(&self.weights.current()[row..]).for_each(|(score, weight)| *score += weight);
        }
    }

    /// The first of the highest among `labels`, by the last call of `score`.
    fn best(&self, labels: impl Iterator<Item = usize>) -> Option<usize> {
        labels.reduce(|best, label| if self.scores[label] > self.scores[best] { label } else { best })
    }

    fn learn(&mut self, keys: &[u64], right: usize, guess: usize) {
        for &key in keys.iter().filter(|_| right != guess) {
            let fresh = self.rows.len() * self.labels;
            let row = *self.rows.entry(key).or_insert(fresh);
            self.weights.grow(row + self.labels);
            self.weights.update(row + right, 1.0);
            self.weights.update(row + guess, -1.0);
        }
        self.weights.tick();
    }

    fn write(&self, part: &mut PartWriter, name: &str) {
        let mean = self.weights.mean();
        let scale = scale_to(i16::MAX.into(), mean.iter().copied());
        let scores: Vec<i16> = mean.iter().map(|&weight| quantize(weight, scale)).collect();
        let matters = |row: usize| mean[row..row + self.labels].iter().any(|weight| weight.abs() >= LEAST_WEIGHT);
        let rows = self
            .rows
            .iter()
            .filter(|entry| matters(*entry.1))
            .map(|(&key, &row)| (key, &scores[row..row + self.labels]));
        ScoreTable::write(part, name, self.labels, rows);
    }
}

/// The sections of a parser. There need not be any trees.
pub fn train(mut trees: Vec<&Tree>, relation_count: usize, seed: u64) -> PartWriter {
    let (mut moves, mut relations) = (Classifier::new(MOVES.len()), Classifier::new(relation_count));
    let mut random = fastrand::Rng::with_seed(seed);
    for epoch in 0..EPOCHS {
        random.shuffle(&mut trees);
        for tree in &trees {
            let mut state = State::new(&tree.words, &tree.tags);
            loop {
                let keys = state.move_features();
                moves.score(&keys);
                let mut costs = [usize::MAX; MOVES.len()];
                state.allowed().for_each(|step| costs[step as usize] = tree.cost(&state, step));
                let allowed = || state.allowed().map(|step| step as usize);
                let cheapest = allowed().filter(|&step| costs.iter().all(|&cost| costs[step] <= cost));
                let (Some(right), Some(guess)) = (moves.best(cheapest), moves.best(allowed())) else {
                    break;
                };
                moves.learn(&keys, right, guess);
                // Once it knows a little, the parser follows its own mistakes, to learn what to do after them.
                state.apply(MOVES[if epoch == 0 { right } else { guess }]);
            }
            for word in (0..tree.words.len()).filter(|&word| tree.heads[word] != NONE) {
                if state.heads[word] == tree.heads[word] {
                    let keys = state.relation_features(word);
                    relations.score(&keys);
                    let guess = relations.best(0..relation_count).unwrap_or(0);
                    relations.learn(&keys, tree.relations[word].into(), guess);
                }
            }
        }
    }
    let mut part = PartWriter::default();
    moves.write(&mut part, "moves");
    relations.write(&mut part, "relations");
    part.value("relation_count", relation_count as u32);
    part
}

#[cfg(test)]
mod tests {
    use duanci_core::simd::Engine;

    use super::*;
    use crate::rerank::parser::Parser;

    fn random_tree(random: &mut fastrand::Rng) -> Tree {
        let words: Vec<u64> = (0..random.usize(1..8)).map(|_| random.u64(..)).collect();
        let tags: Vec<u16> = words.iter().map(|_| random.u16(..4)).collect();
        let mut state = State::new(&words, &tags);
        while let Some(step) = random.choice(state.allowed().collect::<Vec<_>>()) {
            state.apply(step);
        }
        Tree { heads: state.heads, relations: tags.iter().map(|tag| tag * 2).collect(), words, tags }
    }

    #[test]
    fn any_moves_that_cost_nothing_build_the_gold_tree() {
        let mut random = fastrand::Rng::with_seed(13);
        for _ in 0..500 {
            let tree = random_tree(&mut random);
            let mut state = State::new(&tree.words, &tree.tags);
            let free =
                |state: &State<'_>| state.allowed().filter(|&step| tree.cost(state, step) == 0).collect::<Vec<_>>();
            while let Some(step) = random.choice(free(&state)) {
                state.apply(step);
            }
            assert_eq!(state.heads, tree.heads);
        }
    }

    #[test]
    fn the_stored_parser_recovers_its_training_trees() {
        let mut random = fastrand::Rng::with_seed(14);
        let trees: Vec<Tree> = (0..10).map(|_| random_tree(&mut random)).collect();
        let part = train(trees.iter().cycle().take(100).collect(), 7, 1).to_part().unwrap();
        for engine in Engine::available() {
            let mut parser = Parser::open(&part, engine).unwrap();
            for tree in &trees {
                let arcs = parser.parse(&tree.words, &tree.tags);
                assert_eq!(arcs.len(), tree.words.len() - 1);
                for arc in arcs {
                    assert_eq!((arc.head, arc.relation), (tree.heads[arc.dependent], tree.relations[arc.dependent]));
                }
            }
        }
    }
}
