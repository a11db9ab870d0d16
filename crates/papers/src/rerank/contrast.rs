//! How the features of each candidate in a list differ from those of one of them.
//!
//! A hundred candidates are mostly the same few changes of tag in different combinations, so each
//! change is worked out once, as an edit. A feature is on or off for a whole sentence, so one that
//! two changes of a candidate both move is contested, and is settled in an edit of that candidate's.

use std::collections::{BTreeMap, BTreeSet};

use duanci_core::error::memory::{Grow, collected, copied};

use super::features;
use super::lister::List;

#[derive(Debug, Default)]
pub struct Contrast {
    /// The features that each edit turns on (`true`) or off.
    pub edits: Vec<Vec<(u64, bool)>>,
    /// The edits that make each candidate from the reference. They share no feature.
    pub candidates: Vec<Vec<u32>>,
}

/// How the number of a feature's occurrences moves.
#[derive(Clone, Copy, Debug)]
pub struct Shift {
    pub key: u64,
    by: i32,
    is_contested: bool,
}

/// The candidates as sets of changes. No occurrence of a feature reads two changes of one candidate.
pub struct Changes {
    /// What each change does, by key.
    pub shifts: Vec<Vec<Shift>>,
    candidates: Vec<Vec<u32>>,
}

impl Changes {
    /// Compares with the candidate numbered `reference`, over the features that `keep` accepts.
    pub fn of(list: &List, reference: usize, keep: impl Fn(u64) -> bool) -> Self {
        let reference = &list.candidates[reference].tags;
        let (mut shifts, mut numbers) = (Vec::new(), BTreeMap::<Vec<(usize, u16)>, u32>::new());
        let (mut name, mut moved) = (Vec::new(), Vec::new());
        let mut number = |positions: &[usize], tags: &[u16]| {
            name.clear();
            name.extend(positions.iter().map(|&at| (at, tags[at])));
            if let Some(&number) = numbers.get(&name) {
                return number;
            }
            moved.clear();
            for (tags, by) in [(&reference[..], -1), (tags, 1)] {
                features::reading(list, tags, positions, |key| {
                    moved.checked_push(Shift { key, by, is_contested: false })
                });
            }
            moved.retain(|shift| keep(shift.key));
            net(&mut moved);
            numbers.insert(name.clone(), shifts.len() as u32);
            shifts.checked_push(copied(&moved));
            shifts.len() as u32 - 1
        };
        let mut candidates = Vec::new();
        for tags in list.candidates.iter().map(|candidate| &candidate.tags) {
            let differing: Vec<usize> = list.own().filter(|&at| tags[at] != reference[at]).collect();
            candidates.push(linked(list, &differing).iter().map(|positions| number(positions, tags)).collect());
        }
        Self { shifts, candidates }
    }

    fn mark_contested(&mut self) {
        let mut pairs = BTreeSet::new();
        for changes in &self.candidates {
            for (place, &later) in changes.iter().enumerate() {
                pairs.extend(changes[..place].iter().map(|&earlier| [earlier as usize, later as usize]));
            }
        }
        for pair in pairs {
            let Ok([first, second]) = self.shifts.get_disjoint_mut(pair) else { continue };
            let (mut i, mut j) = (0, 0);
            while let (Some(a), Some(b)) = (first.get_mut(i), second.get_mut(j)) {
                if a.key == b.key {
                    (a.is_contested, b.is_contested) = (true, true);
                }
                i += usize::from(a.key <= b.key);
                j += usize::from(b.key <= a.key);
            }
        }
    }
}

impl Contrast {
    /// Compares with the candidate numbered `reference`, over the features that `keep` accepts.
    pub fn of(list: &List, reference: usize, keep: impl Fn(u64) -> bool) -> Self {
        let mut changes = Changes::of(list, reference, &keep);
        changes.mark_contested();
        let (mut present, own) = (Vec::new(), list.own().collect::<Vec<_>>());
        features::reading(list, &list.candidates[reference].tags, &own, |key| present.checked_push(key));
        present.retain(|&key| keep(key));
        present.sort_unstable();
        let switch = |shift: &Shift| {
            let start = present.partition_point(|&key| key < shift.key);
            let before = present[start..].iter().take_while(|&&key| key == shift.key).count() as i32;
            (before == 0 || before + shift.by == 0).then_some((shift.key, shift.by > 0))
        };
        let mut edits: Vec<Vec<(u64, bool)>> = Vec::new();
        for shifts in &mut changes.shifts {
            edits.checked_push(collected(shifts.iter().filter(|shift| !shift.is_contested).filter_map(switch)));
            shifts.retain(|shift| shift.is_contested);
        }
        let mut settled = BTreeMap::new();
        for own in &mut changes.candidates {
            let contested = |change: &u32| &changes.shifts[*change as usize];
            let rivals: Vec<u32> = own.iter().copied().filter(|change| !contested(change).is_empty()).collect();
            if !rivals.is_empty() {
                own.push(*settled.entry(rivals).or_insert_with_key(|rivals| {
                    let mut shifts = collected(rivals.iter().flat_map(contested).copied());
                    net(&mut shifts);
                    edits.checked_push(collected(shifts.iter().filter_map(switch)));
                    edits.len() as u32 - 1
                }));
            }
            own.retain(|&edit| !edits[edit as usize].is_empty());
        }
        Self { edits, candidates: changes.candidates }
    }
}

/// Groups positions that share a window of three or an arc.
fn linked(list: &List, positions: &[usize]) -> Vec<Vec<usize>> {
    let mut groups: Vec<Vec<usize>> = positions.chunk_by(|a, b| b - a <= 2).map(<[_]>::to_vec).collect();
    for arc in list.arcs.iter().filter(|arc| positions.contains(&arc.dependent)) {
        let group_of = |at: usize| groups.iter().position(|group| group.contains(&at));
        if let (Some(a), Some(b)) = (group_of(arc.dependent), group_of(arc.head))
            && a != b
        {
            let later = groups.remove(a.max(b));
            groups[a.min(b)].extend(later);
            groups[a.min(b)].sort_unstable();
        }
    }
    groups
}

/// Sorts by key, and adds up the shifts of each.
fn net(shifts: &mut Vec<Shift>) {
    shifts.sort_unstable_by_key(|shift| shift.key);
    shifts.dedup_by(|later, first| {
        let is_same = later.key == first.key;
        first.by += if is_same { later.by } else { 0 };
        is_same
    });
    shifts.retain(|shift| shift.by != 0);
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::super::lister::Morphology;
    use super::super::parser::Arc;
    use super::*;
    use crate::common::Labelling;

    #[test]
    fn the_edits_add_up_to_the_difference_of_the_whole_feature_sets() {
        let mut random = fastrand::Rng::with_seed(12);
        for round in 0..200 {
            let (size, vocabulary) = (random.usize(5..24), random.u64(2..30));
            let words = (0..size).map(|_| random.u64(..vocabulary)).collect();
            let mut list = List { words, has_ngrams: round % 3 > 0, ..List::default() };
            for at in list.own() {
                if random.bool() {
                    let affix_tags = vec![vec![random.u16(..3)], vec![]];
                    list.morphology.push((at, Morphology { affixes: vec![random.u64(..4)], affix_tags }));
                }
                let head = random.usize(list.own());
                list.arcs.extend((head != at).then(|| Arc { dependent: at, head, relation: random.u16(..2) }));
            }
            for _ in 0..12 {
                let tag = |at| if list.own().contains(&at) && random.u8(..5) == 0 { random.u16(..3) } else { 0 };
                let tags = (0..size).map(tag).collect();
                list.candidates.push(Labelling { score: 0, tags });
            }
            let keep = |key: u64| key.is_multiple_of(1 + round % 40);
            let features = |candidate: usize| {
                let (mut keys, own) = (BTreeSet::new(), list.own().collect::<Vec<_>>());
                features::reading(&list, &list.candidates[candidate].tags, &own, |key| {
                    keys.extend(keep(key).then_some(key))
                });
                keys
            };
            let (contrast, reference) = (Contrast::of(&list, 3, keep), features(3));
            for (candidate, edits) in contrast.candidates.iter().enumerate() {
                let mut found: Vec<_> = edits.iter().flat_map(|&edit| contrast.edits[edit as usize].clone()).collect();
                found.sort_unstable();
                let own = features(candidate);
                assert!(
                    found.into_iter().eq(own.symmetric_difference(&reference).map(|key| (*key, own.contains(key))))
                );
            }
        }
    }
}
