//! The reranker's features, for training and for tagging.

use duanci_core::model::key;

use super::lister::List;

/// What a template reads at one position: nothing, the word, the tag, or both.
const WORD: usize = 1;
const TAG: usize = 2;

/// The n-grams of a window of three, as what they read at each position. They include the centre and
/// a neighbour, a word and a tag. A pair with the left neighbour is that neighbour's pair with the right one.
const NGRAMS: [[usize; 3]; 32] = {
    let (mut templates, mut count, mut code) = ([[0; 3]; 32], 0, 0);
    while code < 64 {
        let [left, centre, right] = [code >> 4, code >> 2 & 3, code & 3];
        if centre != 0 && right != 0 && left | centre | right == WORD | TAG {
            templates[count] = [left, centre, right];
            count += 1;
        }
        code += 1;
    }
    assert!(count == templates.len());
    templates
};

const NGRAM: u64 = 0;
const AFFIX: u64 = 100;
const AFFIX_HAS_TAG: u64 = 101;
const AFFIX_LACKS_TAG: u64 = 102;
const DEPENDENCY: u64 = 200;

/// Emits the key of each feature of `tags` that reads a tag at one of `positions`, as often as it
/// occurs. The positions are the sentence's own, in order.
pub fn reading(list: &List, tags: &[u16], positions: &[usize], mut emit: impl FnMut(u64)) {
    // What a position gives for each way to read it.
    let views = |at: usize| {
        let (word, tag) = (list.words[at], u64::from(tags[at]));
        [0, word, tag, key::extend(key::extend(0, word), tag)]
    };
    let is_listed = |at: usize| positions.binary_search(&at).is_ok();
    let wanted = |at: usize| if is_listed(at) { TAG } else { 0 };

    let mut next_centre = 0;
    for &position in positions.iter().filter(|_| list.has_ngrams) {
        for centre in next_centre.max(position - 1)..=position + 1 {
            let window = [centre - 1, centre, centre + 1];
            let (views, wanted) = (window.map(views), window.map(wanted));
            for (number, &[a, b, c]) in (NGRAM..).zip(&NGRAMS) {
                if a & wanted[0] | b & wanted[1] | c & wanted[2] != 0 {
                    emit(key::feature(number, [views[0][a], views[1][b], views[2][c]]));
                }
            }
        }
        next_centre = position + 2;
    }

    for (at, morphology) in list.morphology.iter().filter(|entry| is_listed(entry.0)) {
        let tag = u64::from(tags[*at]);
        morphology.affixes.iter().for_each(|&affix| emit(key::feature(AFFIX, [affix, tag])));
        for (side, seen) in (0..).zip(&morphology.affix_tags) {
            seen.iter().for_each(|&other| emit(key::feature(AFFIX_HAS_TAG, [side, other.into(), tag])));
            if !seen.contains(&tags[*at]) {
                emit(key::feature(AFFIX_LACKS_TAG, [side, tag]));
            }
        }
    }

    // The 12 ways to read the two ends with a tag among them, each with the relation, the direction and both.
    for arc in list.arcs.iter().filter(|arc| is_listed(arc.dependent) || is_listed(arc.head)) {
        let ends = [arc.dependent, arc.head];
        let (views, wanted) = (ends.map(views), ends.map(wanted));
        let (relation, direction) = (4 * (u64::from(arc.relation) + 1), 1 + u64::from(arc.head > arc.dependent));
        for code in (0..16).filter(|code| code >> 2 & wanted[0] | code & wanted[1] != 0) {
            let pair = key::feature(DEPENDENCY + code as u64, [views[0][code >> 2], views[1][code & 3]]);
            [relation, direction, relation + direction].into_iter().for_each(|link| emit(key::extend(pair, link)));
        }
    }
}
