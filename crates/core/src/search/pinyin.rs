//! Reading the letters of a query as pinyin.

use super::plan::{Phrase, QueryTerm};
use super::tables::syllable;
use super::terms::{INITIAL, READING};

const LONGEST: usize = 48;
/// The most ways to part the same letters into syllables.
const MOST_WAYS: usize = 4;
const MOST_INITIALS: usize = 10;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Spelling {
    /// Whole syllables, of which the last may be unfinished.
    Full,
    /// Syllables and initials, as in `zhongg` and `bjing`.
    Mixed,
    Initials,
}

/// The phrases that some letters may stand for. No syllable spans two `parts`, as in `xi'an`.
/// With `is_open`, more letters may follow, even after a whole syllable.
pub fn phrases(parts: &[&str], is_open: bool) -> Vec<Phrase> {
    let mut ways = read(parts, Spelling::Full, is_open);
    if ways.is_empty() {
        ways = read(parts, Spelling::Mixed, is_open);
    }
    for way in read(parts, Spelling::Initials, is_open).into_iter().filter(|way| way.len() <= MOST_INITIALS) {
        if !ways.contains(&way) {
            ways.push(way);
        }
    }
    ways
}

pub fn is_spelled_out(parts: &[&str]) -> bool {
    read(parts, Spelling::Full, false)
        .iter()
        .any(|way| way.iter().all(|term| term.text.as_bytes()[0] == READING && !term.is_prefix))
}

/// The ways with the fewest terms.
fn read(parts: &[&str], spelling: Spelling, is_open: bool) -> Vec<Phrase> {
    let letters = parts.concat();
    if letters.len() > LONGEST || !letters.bytes().all(|byte| byte.is_ascii_lowercase()) {
        return Vec::new();
    }
    let part_ends = parts.iter().scan(0, |end, part| Some(*end + part.len()).inspect(|next| *end = *next));
    let mut ways: Vec<Vec<Phrase>> = vec![Vec::new(); letters.len() + 1];
    ways[0].push(Vec::new());
    for end in 1..=letters.len() {
        let part_start = part_ends.clone().filter(|&part_end| part_end < end).last().unwrap_or(0);
        let (earlier, [own, ..]) = ways.split_at_mut(end) else { break };
        for start in part_start.max(end.saturating_sub(6))..end {
            let is_last = end == letters.len();
            if let Some(term) = term_for(&letters[start..end], spelling, is_last, is_last && is_open) {
                own.extend(earlier[start].iter().map(|way| [&way[..], std::slice::from_ref(&term)].concat()));
            }
        }
        own.sort_by_key(Vec::len);
        own.truncate(MOST_WAYS);
    }
    let mut ways = ways.pop().unwrap_or_default();
    // Where the letters are whole syllables, `xian` is not also `xia` and the start of another.
    let is_finished =
        |way: &Phrase| way.last().is_some_and(|last| last.text.as_bytes()[0] == READING && !last.is_prefix);
    if spelling == Spelling::Full && ways.iter().any(is_finished) {
        ways.retain(is_finished);
    }
    ways
}

fn term_for(letters: &str, spelling: Spelling, is_last: bool, is_open: bool) -> Option<QueryTerm> {
    let [is_whole, is_start] = syllable(&letters.replace("lue", "lve").replace("nue", "nve"));
    let reading = |is_prefix| {
        let text = format!("{}{}", char::from(READING), letters.replace("lue", "lve").replace("nue", "nve"));
        QueryTerm { text, is_prefix }
    };
    let initial = QueryTerm::exact(format!("{}{}", char::from(INITIAL), &letters[..1]));
    let is_initial = is_start && (letters.len() == 1 || matches!(letters, "zh" | "ch" | "sh"));
    match spelling {
        Spelling::Initials => (is_initial && letters.len() == 1).then_some(initial),
        _ if is_whole => Some(reading(is_open && is_start)),
        _ if is_last && is_start => Some(if letters.len() == 1 { initial } else { reading(true) }),
        Spelling::Mixed if is_initial => Some(initial),
        _ => None,
    }
}
