use duanci_core::simd::{Engine, dispatch};

use super::*;
use crate::decode::kbest::KBest;

const TAGS: u16 = 3;

struct RandomLinks(Vec<[i16; LANES]>);

impl Links for RandomLinks {
    type Pair = u32;

    fn pair(&self, left: &Word, right: &Word) -> u32 {
        left.id * 7 + right.id * 3
    }

    fn edge(&self, pair: &u32, left: &Node, right: &Node) -> i32 {
        ((pair + left.id * 5 + right.id) % 9) as i32 - 4
    }

    fn transitions(&self) -> &[[i16; LANES]] {
        &self.0
    }
}

fn random_lattice(random: &mut fastrand::Rng, units: usize, characters: bool) -> Lattice {
    let mut lattice = Lattice::default();
    lattice.start(units, Node::default());
    for start in 0..units {
        for end in start + 1..=units.min(start + 3) {
            let (id, count) = (random.u32(..50), random.usize(..3));
            let node = |_| Node { id: random.u32(..50), tag: random.u16(..TAGS), score: random.i64(-5..5) };
            lattice.push_word(start..end, id, (0..count).map(node));
        }
        if characters {
            let mut scores = [[FORBIDDEN; LANES]; 4];
            for row in &mut scores {
                for slot in [0, LANES - 1] {
                    row[slot] = if random.u8(..4) == 0 { FORBIDDEN } else { random.i32(-5..5) };
                }
            }
            lattice.push_character(scores);
        }
    }
    lattice
}

/// The score of going on from one step to the next, if the two can be neighbours.
fn advance(lattice: &Lattice, links: &impl Links, from: Step, to: Step) -> Option<i64> {
    let (end, start, own) = match (from, to) {
        (Step::Word(left, _), Step::Word(right, node)) => (left.end as usize, right.start as usize, node.score),
        (Step::Character { unit, .. }, Step::Word(right, node)) => (unit + 1, right.start as usize, node.score),
        (_, Step::Character { unit, position, slot }) => {
            let own = Some(lattice.characters[unit][position as usize][slot]).filter(|&own| own != FORBIDDEN)?;
            let end = match from {
                Step::Word(left, _) => left.end as usize,
                Step::Character { unit, .. } => unit + 1,
            };
            (end, unit, own.into())
        }
    };
    let cell = |row: usize, lane: usize| i32::from(links.transitions()[row][lane]);
    let edge = match (from, to) {
        _ if end != start => return None,
        (Step::Word(left, a), Step::Word(right, b)) => links.edge(&links.pair(&left, &right), &a, &b),
        (Step::Word(_, a), Step::Character { position, slot, .. }) if position.opens() => {
            cell(transition::from_word(a.tag, position), slot)
        }
        (Step::Character { position, slot, .. }, Step::Word(_, b)) if position.closes() => {
            cell(transition::to_word(position, b.tag), slot)
        }
        (Step::Character { position: a, slot: left, .. }, Step::Character { position: b, slot: right, .. }) => {
            match (a.closes(), b.opens()) {
                (true, true) => cell(transition::across(a, left, b), right),
                (false, false) if left == right => cell(transition::within(a, b), left),
                _ => return None,
            }
        }
        _ => return None,
    };
    Some(own + i64::from(edge))
}

/// Every path from `from` to the closing boundary, with its nodes in reverse.
fn enumerate(lattice: &Lattice, links: &impl Links, from: u32) -> Vec<(i64, Vec<u32>)> {
    let (goal, mut paths) = (lattice.nodes.len() as u32 - 1, Vec::new());
    for to in 1..=goal + (lattice.characters.len() * 4 * LANES) as u32 {
        match advance(lattice, links, lattice.step(from), lattice.step(to)) {
            Some(score) if to == goal => paths.push((score, Vec::new())),
            Some(score) => paths.extend(enumerate(lattice, links, to).into_iter().map(|(rest, mut nodes)| {
                nodes.push(to);
                (score + rest, nodes)
            })),
            None => {}
        }
    }
    paths
}

fn check<L: Links>(links: &L, seed: u64) {
    let mut first_list = None;
    let mut all = None;
    for engine in Engine::available() {
        let mut lattice = random_lattice(&mut fastrand::Rng::with_seed(seed), seed as usize % 5, !L::PLAIN);
        let best = dispatch!(engine, |simd| lattice.forward(simd, links));
        let all = all.get_or_insert_with(|| enumerate(&lattice, links, 0));
        all.sort_by_key(|path| -path.0);
        assert_eq!(best, all.first().map(|path| path.0));

        let found = lattice.k_best(links, &mut KBest::default(), 30);
        assert!(found.iter().map(|path| path.score).eq(all.iter().take(30).map(|path| path.0)));
        for (rank, path) in found.iter().enumerate() {
            assert!(all.contains(&(path.score, path.nodes.iter().rev().copied().collect())));
            assert!(!found[..rank].contains(path));
        }
        let mut path = Vec::new();
        lattice.best_path(links, &mut path);
        assert_eq!(path, found.first().map_or(Vec::new(), |first| first.nodes.clone()));
        assert_eq!(*first_list.get_or_insert_with(|| found.clone()), found);
    }
}

#[test]
fn the_k_best_agree_with_enumeration_on_every_back_end() {
    let mut random = fastrand::Rng::with_seed(1);
    for seed in 0..150 {
        let rows = (0..transition::rows(TAGS.into())).map(|_| std::array::from_fn(|_| random.i16(-4..4)));
        check(&RandomLinks(rows.collect()), seed);
        check(&Plain, seed);
    }
}

#[test]
fn a_long_text_of_extreme_scores_keeps_its_exact_sum() {
    let (units, links) = (5000, RandomLinks(vec![[0; LANES]; transition::rows(1)]));
    for score in [-(1 << 22), 1 << 22] {
        let mut lattice = Lattice::default();
        lattice.start(units, Node::default());
        for unit in 0..units {
            let mut scores = [[FORBIDDEN; LANES]; 4];
            scores[Position::of(unit, &(0..units)) as usize][3] = score;
            lattice.push_character(scores);
        }
        assert_eq!(
            dispatch!(Engine::best(), |simd| lattice.forward(simd, &links)),
            Some(units as i64 * i64::from(score))
        );
    }
}
