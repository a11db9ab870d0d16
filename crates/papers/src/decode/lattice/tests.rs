use duanci_core::simd::{Engine, dispatch};

use super::*;
use crate::decode::FORBIDDEN;
use crate::decode::kbest::KBest;

const TAGS: u16 = 3;

fn word_edge(words: [&Word; 2], nodes: [&Node; 2]) -> i32 {
    ((words[0].id * 7 + words[1].id * 3 + nodes[0].id * 5 + nodes[1].id) % 9) as i32 - 4
}

/// An empty table stands for a plain lattice.
fn forward(lattice: &mut Lattice, engine: Engine, table: &Transitions) -> Option<i64> {
    if table.is_empty() {
        return lattice.forward_plain();
    }
    lattice.close();
    lattice.connect_pairs(|&left, &right| move |from: &Node, to: &Node| word_edge([&left, &right], [from, to]));
    dispatch!(engine, |simd| lattice.forward(simd, table))
}

fn random_lattice(random: &mut fastrand::Rng, units: usize, characters: bool) -> Lattice {
    let mut lattice = Lattice::default();
    lattice.start(units, Node::default());
    for start in 0..units {
        for end in start + 1..=units.min(start + 3) {
            // A short text may have more nodes at a gap than one row holds.
            let (id, count) = (random.u32(..50), random.usize(..if units <= 2 { 3 * LANES } else { 3 }));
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
fn advance(lattice: &Lattice, table: &Transitions, from: Step, to: Step) -> Option<i64> {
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
    let cell = |row: usize, lane: usize| i32::from(table[row][lane]);
    let edge = match (from, to) {
        _ if end != start => return None,
        _ if table.is_empty() => 0,
        (Step::Word(left, a), Step::Word(right, b)) => word_edge([&left, &right], [&a, &b]),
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
fn enumerate(lattice: &Lattice, table: &Transitions, from: u32) -> Vec<(i64, Vec<u32>)> {
    let (goal, mut paths) = (lattice.nodes.len() as u32 - 1, Vec::new());
    for to in 1..=goal + (lattice.characters.len() * 4 * LANES) as u32 {
        match advance(lattice, table, lattice.step(from), lattice.step(to)) {
            Some(score) if to == goal => paths.push((score, Vec::new())),
            Some(score) => paths.extend(enumerate(lattice, table, to).into_iter().map(|(rest, mut nodes)| {
                nodes.push(to);
                (score + rest, nodes)
            })),
            None => {}
        }
    }
    paths
}

fn check(table: &Transitions, seed: u64) {
    let mut first_list = None;
    let mut all = None;
    let random_lattice = || random_lattice(&mut fastrand::Rng::with_seed(seed), seed as usize % 5, !table.is_empty());
    for engine in Engine::available() {
        let all = all.get_or_insert_with(|| {
            let mut unscored = random_lattice();
            unscored.close();
            enumerate(&unscored, table, 0)
        });
        let mut lattice = random_lattice();
        let best = forward(&mut lattice, engine, table);
        all.sort_by_key(|path| -path.0);
        assert_eq!(best, all.first().map(|path| path.0));

        let found = lattice.k_best(table, &mut KBest::default(), 30);
        assert!(found.iter().map(|path| path.score).eq(all.iter().take(30).map(|path| path.0)));
        for (rank, path) in found.iter().enumerate() {
            assert!(all.contains(&(path.score, path.nodes.iter().rev().copied().collect())));
            assert!(!found[..rank].contains(path));
        }
        let mut path = Vec::new();
        lattice.best_path(table, &mut path);
        assert_eq!(path, found.first().map_or(Vec::new(), |first| first.nodes.clone()));
        assert_eq!(*first_list.get_or_insert_with(|| found.clone()), found);
    }
}

#[test]
fn the_k_best_agree_with_enumeration_on_every_back_end() {
    let mut random = fastrand::Rng::with_seed(1);
    for seed in 0..150 {
        let rows = (0..transition::rows(TAGS.into())).map(|_| std::array::from_fn(|_| random.i16(-4..4)));
        check(&rows.collect::<Vec<_>>(), seed);
        check(&[], seed);
    }
}

#[test]
fn a_long_text_of_extreme_scores_keeps_its_exact_sum() {
    let (units, table) = (5000, [[0; LANES]; transition::rows(1)]);
    for score in [-(1 << 22), 1 << 22] {
        let mut lattice = Lattice::default();
        lattice.start(units, Node::default());
        for unit in 0..units {
            let mut scores = [[FORBIDDEN; LANES]; 4];
            scores[Position::of(unit, &(0..units)) as usize][3] = score;
            lattice.push_character(scores);
        }
        assert_eq!(forward(&mut lattice, Engine::best(), &table), Some(units as i64 * i64::from(score)));
    }
}
