//! Reading the letters of a query as pinyin.

use super::items::Slot;
use crate::search::plan::{Phrase, QueryTerm, Tier};
use crate::search::tables::syllable;
use crate::search::terms::{INITIAL, READING};

const LONGEST: usize = 48;
/// The most ways to part the same letters into syllables, and to do so with what sounds alike.
const MOST_WAYS: usize = 4;
const MOST_FUZZY_WAYS: usize = 24;
const MOST_INITIALS: usize = 10;
/// The most places at which to try the end of a Latin name before pinyin, or its start after.
const MOST_BESIDE_NAMES: usize = 3;
const ALIKE_INITIALS: [[&str; 2]; 4] = [["zh", "z"], ["ch", "c"], ["sh", "s"], ["n", "l"]];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Spelling {
    /// Whole syllables, of which the last may be unfinished.
    Full,
    /// The same, or syllables that sound like them.
    Fuzzy,
    /// Syllables and initials, as in `zhongg` and `bjing`.
    Mixed,
    Initials,
}

/// What some letters may stand for, best first. No syllable spans two `parts`, as in `xi'an`.
/// With `is_open`, more letters may follow, even after a whole syllable.
pub fn ways(parts: &[String], is_open: bool, fuzzy: bool) -> Vec<(Vec<Slot>, Tier)> {
    let mut ways = in_syllables(parts, is_open, false);
    if ways.is_empty() {
        ways.extend(beside_a_name(&parts.concat(), is_open).into_iter().map(|slots| (slots, Tier::Pinyin)));
        ways.extend(read(parts, Spelling::Mixed, is_open).into_iter().map(|way| (sounds(way), Tier::Initials)));
    }
    let initials = read(parts, Spelling::Initials, is_open).into_iter().filter(|way| way.len() <= MOST_INITIALS);
    ways.extend(initials.map(|way| (sounds(way), Tier::Initials)));
    if fuzzy {
        ways.extend(read(parts, Spelling::Fuzzy, is_open).into_iter().map(|way| (sounds(way), Tier::Fuzzy)));
    }
    ways
}

/// [`ways`], with no initials but for a last one.
pub fn in_syllables(parts: &[String], is_open: bool, fuzzy: bool) -> Vec<(Vec<Slot>, Tier)> {
    let spellings = [(Spelling::Full, Tier::Pinyin), (Spelling::Fuzzy, Tier::Fuzzy)];
    let ways = |&(spelling, tier)| read(parts, spelling, is_open).into_iter().map(move |way| (sounds(way), tier));
    spellings[..=usize::from(fuzzy)].iter().flat_map(ways).collect()
}

pub fn is_spelled_out(parts: &[String]) -> bool {
    read(parts, Spelling::Full, false).iter().any(is_finished)
}

/// Whether the letters are one syllable, or with `may_be_unfinished` the start of one.
pub fn is_syllable(letters: &str, may_be_unfinished: bool) -> bool {
    let [is_whole, is_start] = syllable(&respelled(letters));
    is_whole || (is_start && may_be_unfinished)
}

fn sounds(way: Phrase) -> Vec<Slot> {
    way.into_iter().map(Slot::Sound).collect()
}

fn is_finished(way: &Phrase) -> bool {
    way.last().is_some_and(|last| last.text.as_bytes()[0] == READING && !last.is_prefix)
}

/// `qqyouxiang` and `dakaiqq`.
fn beside_a_name(letters: &str, is_open: bool) -> Vec<Vec<Slot>> {
    if letters.len() > LONGEST || !letters.is_ascii() {
        return Vec::new();
    }
    let best = |letters: &str, is_open: bool| {
        let way = read(&[letters.to_owned()], Spelling::Full, is_open).into_iter().next();
        way.filter(|way| is_finished(way) || (is_open && letters.len() > 3)).map(sounds)
    };
    let name_first = (1..letters.len().saturating_sub(1))
        .filter_map(|at| Some([vec![Slot::chain(&letters[..at])], best(&letters[at..], is_open)?].concat()));
    let name_last = (4..letters.len()).rev().filter_map(|at| {
        let name = QueryTerm { text: letters[at..].to_owned(), is_prefix: is_open };
        Some([best(&letters[..at], false)?, vec![Slot::Chain(name)]].concat())
    });
    name_first.take(MOST_BESIDE_NAMES).chain(name_last.take(MOST_BESIDE_NAMES - 1)).collect()
}

/// The ways with the fewest terms, and then the fewest changes.
fn read(parts: &[String], spelling: Spelling, is_open: bool) -> Vec<Phrase> {
    let letters = parts.concat();
    if letters.is_empty() || letters.len() > LONGEST || !letters.bytes().all(|byte| byte.is_ascii_lowercase()) {
        return Vec::new();
    }
    let part_ends = parts.iter().scan(0, |end, part| Some(*end + part.len()).inspect(|next| *end = *next));
    let mut ways: Vec<Vec<(Phrase, usize)>> = vec![Vec::new(); letters.len() + 1];
    ways[0].push((Vec::new(), 0));
    for end in 1..=letters.len() {
        let part_start = part_ends.clone().filter(|&part_end| part_end < end).last().unwrap_or(0);
        let (earlier, [own, ..]) = ways.split_at_mut(end) else { break };
        for start in (part_start.max(end.saturating_sub(6))..end).filter(|&start| !earlier[start].is_empty()) {
            let is_last = end == letters.len();
            for (changes, letters) in alike(&letters[start..end], spelling == Spelling::Fuzzy) {
                // What is changed must be a whole syllable, or `zan` would find all that starts with `zh`.
                let may_be_unfinished = is_last && (changes == 0 || is_open);
                if let Some(term) = term_for(&letters, spelling, may_be_unfinished, is_last && is_open) {
                    let longer = |(way, before): &(Phrase, usize)| {
                        ([&way[..], std::slice::from_ref(&term)].concat(), before + changes)
                    };
                    own.extend(earlier[start].iter().map(longer));
                }
            }
        }
        super::sort_few(own, |(way, changes)| (way.len(), *changes));
        own.truncate(if spelling == Spelling::Fuzzy { MOST_FUZZY_WAYS } else { MOST_WAYS });
    }
    let mut ways = Vec::from_iter(ways.pop().into_iter().flatten().map(|(way, _)| way));
    // Where the letters are whole syllables, `xian` is not also `xia` and the start of another, unless more may follow.
    if matches!(spelling, Spelling::Full | Spelling::Fuzzy) && !is_open && ways.iter().any(is_finished) {
        ways.retain(is_finished);
    }
    ways
}

/// The letters, and with `fuzzy` those that sound like them, each after its number of changes.
fn alike(letters: &str, fuzzy: bool) -> Vec<(usize, String)> {
    let mut all = vec![(0, letters.to_owned())];
    if fuzzy {
        let swapped = |&[a, b]: &[&str; 2]| {
            let swap = |from: &str, to: &str| letters.strip_prefix(from).map(|rest| [to, rest].concat());
            swap(a, b).or_else(|| swap(b, a))
        };
        all.extend(ALIKE_INITIALS.iter().find_map(swapped).map(|other| (1, other)));
        for (changes, letters) in all.clone() {
            let stem = letters.strip_suffix('g').unwrap_or(&letters);
            if ["an", "en", "in"].iter().any(|ending| stem.ends_with(ending)) {
                all.push((changes + 1, if stem == letters { [stem, "g"].concat() } else { stem.to_owned() }));
            }
        }
    }
    all
}

/// The tables write `ü` as `v` only after `l` and `n`.
fn respelled(letters: &str) -> String {
    match letters.as_bytes() {
        [b'l' | b'n', b'u', b'e'] => letters.replace('u', "v"),
        [b'j' | b'q' | b'x' | b'y', b'v', ..] => letters.replace('v', "u"),
        _ => letters.to_owned(),
    }
}

fn term_for(letters: &str, spelling: Spelling, may_be_unfinished: bool, is_open: bool) -> Option<QueryTerm> {
    let letters = &respelled(letters)[..];
    let [is_whole, is_start] = syllable(letters);
    let reading = |is_prefix| QueryTerm { text: format!("{}{letters}", char::from(READING)), is_prefix };
    let initial = || QueryTerm::exact(format!("{}{}", char::from(INITIAL), &letters[..1]));
    let is_initial = is_start && (letters.len() == 1 || matches!(letters, "zh" | "ch" | "sh"));
    match spelling {
        Spelling::Initials => (is_initial && letters.len() == 1).then(initial),
        _ if is_whole => Some(reading(is_open && is_start)),
        _ if may_be_unfinished && is_start => Some(if letters.len() == 1 { initial() } else { reading(true) }),
        Spelling::Mixed if is_initial => Some(initial()),
        _ => None,
    }
}
