//! An averaged perceptron with a margin and dropout, over chains in which each word has its own candidates.

use crate::learn::Averaged;

/// How far the right tag must lead each wrong one, in units of a weight's first step.
pub const MARGIN: f32 = 15.0;
/// After this many updates, a weight's step has shrunk by the root of two.
const PATIENCE: f32 = 3.0;

/// A word to learn from. A feature is the index of its first weight.
#[derive(Clone, Debug)]
pub struct Node<'a> {
    pub candidates: &'a [u8],
    /// The right tag's place among the candidates, if it has one.
    pub right: Option<u8>,
    /// The first `rows` features have a weight for each tag, and the rest one for each candidate.
    pub features: Box<[u32]>,
    pub rows: u8,
}

impl Node<'_> {
    /// Calls `visit` with the weight of each feature that `dropped` has no bit for.
    #[inline]
    fn for_each_weight(&self, place: usize, dropped: u64, mut visit: impl FnMut(usize)) {
        for (index, &feature) in self.features.iter().enumerate().filter(|(index, _)| dropped >> index & 1 == 0) {
            visit(feature as usize + if index < self.rows.into() { self.candidates[place].into() } else { place });
        }
    }

    /// Whether the word is rare: it has features, and all are rows.
    pub fn is_rare(&self) -> bool {
        self.rows > 0 && self.features.len() == usize::from(self.rows)
    }

    /// The right tag, or failing that the likeliest.
    pub fn tag(&self) -> usize {
        self.candidates[usize::from(self.right.unwrap_or(0))].into()
    }
}

/// The index of a transition's weight. They come first, and the tag `tags` is the edge.
pub fn transition(tags: usize, from: usize, to: usize) -> usize {
    from * (tags + 1) + to
}

/// A weight's steps shrink with the root of their number, so that common features settle while rare ones learn.
struct Weights {
    values: Averaged,
    updates: Vec<f32>,
}

impl Weights {
    fn update(&mut self, index: usize, sign: f32) {
        self.values.update(index, sign / (1.0 + self.updates[index] / PATIENCE).sqrt());
        self.updates[index] += 1.0;
    }
}

pub struct Perceptron {
    tags: usize,
    weights: Weights,
    /// For each word, the features that sit this step out.
    dropped: Vec<u64>,
    /// For each candidate of each word, the best score up to it, and the place it came from.
    ways: Vec<f32>,
    from: Vec<u8>,
    path: Vec<usize>,
}

impl Perceptron {
    pub fn new(tags: usize, weights: usize) -> Self {
        let (dropped, ways, from, path) = Default::default();
        Self {
            tags,
            weights: Weights { values: Averaged::new(weights), updates: vec![0.0; weights] },
            dropped,
            ways,
            from,
            path,
        }
    }

    pub fn mean(&self) -> Vec<f32> {
        self.weights.values.mean()
    }

    /// One step on one sentence.
    pub fn learn(&mut self, nodes: &[Node<'_>], random: &mut fastrand::Rng) {
        self.dropped.clear();
        // Each bit is set one time in eight.
        self.dropped.extend(nodes.iter().map(|_| random.u64(..) & random.u64(..) & random.u64(..)));
        self.decode(nodes);
        let mut before = [self.tags; 2];
        for ((node, &found), &dropped) in nodes.iter().zip(&self.path).zip(&self.dropped) {
            let right = node.right.map_or(found, usize::from);
            if right != found {
                node.for_each_weight(right, dropped, |weight| self.weights.update(weight, 1.0));
                node.for_each_weight(found, dropped, |weight| self.weights.update(weight, -1.0));
            }
            let own = [right, found].map(|place| usize::from(node.candidates[place]));
            update_transitions(&mut self.weights, self.tags, before, own);
            before = own;
        }
        update_transitions(&mut self.weights, self.tags, before, [self.tags; 2]);
        self.weights.values.tick();
    }

    /// Finds the best path when every wrong tag has the margin added to it.
    fn decode(&mut self, nodes: &[Node<'_>]) {
        let (weights, edge) = (self.weights.values.current(), [self.tags as u8]);
        let end = Node { candidates: &edge, right: None, features: Box::new([]), rows: 0 };
        let mut previous: &[u8] = &edge;
        self.ways.clear();
        self.ways.push(0.0);
        self.from.clear();
        for (node, &dropped) in nodes.iter().zip(&self.dropped).chain([(&end, &0)]) {
            let start = self.ways.len();
            self.ways.resize(start + node.candidates.len(), f32::NEG_INFINITY);
            self.from.resize(self.ways.len(), 0);
            let ((earlier, ways), from) = (self.ways.split_at_mut(start), &mut self.from[start..]);
            for (source, (&tag, base)) in previous.iter().zip(&earlier[start - previous.len()..]).enumerate() {
                let row = &weights[transition(self.tags, tag.into(), 0)..];
                for ((way, from), &tag) in ways.iter_mut().zip(from.iter_mut()).zip(node.candidates) {
                    let score = base + row[usize::from(tag)];
                    (*way, *from) = if score > *way { (score, source as u8) } else { (*way, *from) };
                }
            }
            add_scores(weights, node, dropped, ways);
            if let Some(right) = node.right {
                ways[usize::from(right)] -= MARGIN;
            }
            previous = node.candidates;
        }
        let mut start = self.from.len() - 1;
        let mut place = usize::from(self.from[start]);
        self.path.resize(nodes.len(), 0);
        for (node, found) in nodes.iter().zip(&mut self.path).rev() {
            start -= node.candidates.len();
            *found = place;
            place = self.from[start + place].into();
        }
    }
}

fn add_scores(weights: &[f32], node: &Node<'_>, dropped: u64, scores: &mut [f32]) {
    // A word that may have any tag has them in order, and its rows add up as vectors.
    let is_in_order = node.candidates.iter().enumerate().all(|(place, &tag)| place == usize::from(tag));
    for (index, &feature) in node.features.iter().enumerate().filter(|(index, _)| dropped >> index & 1 == 0) {
        let row = &weights[feature as usize..];
        if is_in_order || index >= node.rows.into() {
            scores.iter_mut().zip(row).for_each(|(score, weight)| *score += weight);
        } else {
            scores.iter_mut().zip(node.candidates).for_each(|(score, &tag)| *score += row[usize::from(tag)]);
        }
    }
}

/// Each pair is the right tag and the one that was found.
fn update_transitions(weights: &mut Weights, tags: usize, from: [usize; 2], to: [usize; 2]) {
    let [right, found] = [0, 1].map(|path| transition(tags, from[path], to[path]));
    if right != found {
        weights.update(right, 1.0);
        weights.update(found, -1.0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TAGS: usize = 3;
    const FIRST_FEATURE: u32 = 16;

    #[test]
    fn decoding_finds_the_path_that_most_violates_the_margin() {
        let mut random = fastrand::Rng::with_seed(12);
        for _ in 0..200 {
            let mut perceptron = Perceptron::new(TAGS, 60);
            (0..60).for_each(|index| perceptron.weights.values.update(index, f32::from(random.i8(-20..20))));
            let node = |_| {
                let candidates: &[u8] = random.choice([&[0, 1, 2][..], &[2, 0], &[1]]).unwrap();
                let features = [(); 3].map(|()| random.u32(FIRST_FEATURE..57)).into();
                Node { candidates, right: Some(random.u8(..candidates.len() as u8)), features, rows: 2 }
            };
            let nodes: Vec<Node<'_>> = (0..4).map(node).collect();
            perceptron.dropped = nodes.iter().map(|_| random.u64(..)).collect();
            perceptron.decode(&nodes);
            let weights = perceptron.weights.values.current();
            let total = |path: &[usize]| {
                let (mut sum, mut previous) = (0.0, TAGS);
                for ((node, &place), &dropped) in nodes.iter().zip(path).zip(&perceptron.dropped) {
                    node.for_each_weight(place, dropped, |index| sum += weights[index]);
                    let tag = node.candidates[place].into();
                    sum += weights[transition(TAGS, std::mem::replace(&mut previous, tag), tag)];
                    sum += if node.right == Some(place as u8) { 0.0 } else { MARGIN };
                }
                sum + weights[transition(TAGS, previous, TAGS)]
            };
            let nth = |number: usize| {
                Vec::from_iter((0..4).map(|at| number / TAGS.pow(at as u32) % TAGS % nodes[at].candidates.len()))
            };
            let best = (0..TAGS.pow(4)).map(|number| total(&nth(number))).fold(f32::MIN, f32::max);
            assert_eq!(total(&perceptron.path), best);
        }
    }
}
