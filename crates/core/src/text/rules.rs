//! The rules that group characters into units: the pieces of text that no method may cut.
//!
//! These are revision 1, and frozen. Revision 2 builds on them.

use super::address;
use super::character::{class_of, decode, plain_symbol};
use super::class::{Class, narrow};
use super::symbol::{self, Kind};

const JOINER: char = '\u{200D}';
const EMOJI_STYLE: char = '\u{FE0F}';
const KEYCAP: char = '\u{20E3}';

#[derive(Clone, Copy)]
struct Next {
    c: char,
    class: Class,
    end: usize,
}

#[inline(always)]
fn peek(text: &[u8], at: usize) -> Option<Next> {
    decode(text, at).map(|(c, length)| Next { c, class: class_of(c), end: at + length })
}

#[inline(always)]
pub(super) fn class_at(text: &[u8], at: usize) -> Option<Class> {
    peek(text, at).map(|next| next.class)
}

/// Whether the character at `at` belongs to the grapheme cluster before it.
#[inline(always)]
pub fn continues_cluster(text: &[u8], at: usize) -> bool {
    matches!(class_at(text, at), Some(Class::Mark | Class::Linker))
}

/// The symbol and the end of the unit that starts at `start`, which must be inside `text`.
pub fn next_unit(text: &[u8], start: usize) -> (u16, usize) {
    let Some(first) = peek(text, start) else {
        let end = (start + 1..text.len()).find(|&at| decode(text, at).is_some());
        return (symbol::INVALID, end.unwrap_or(text.len()));
    };
    match first.class {
        Class::Han | Class::Symbol if !continues_cluster(text, first.end) => (plain_symbol(first.c), first.end),
        Class::Space => space(text, first),
        Class::Letter | Class::Digit => {
            let (symbol, end) = alphanumeric(text, start);
            match address::end(text, start, end) {
                Some(end) => (symbol::URL, marks_end(text, end)),
                None => (symbol, end),
            }
        }
        _ => cluster(text, first),
    }
}

/// The end of the marks at `at`, and of any letter that one of them links to.
pub(super) fn marks_end(text: &[u8], mut at: usize) -> usize {
    let mut linked = false;
    while let Some(next) = peek(text, at) {
        match next.class {
            Class::Mark => {}
            Class::Linker => linked = true,
            Class::Letter if linked => return alphanumeric(text, at).1,
            _ => break,
        }
        at = next.end;
    }
    at
}

/// A space that carries a combining mark is visible, as in emoticons, so it leaves the run.
fn space(text: &[u8], first: Next) -> (u16, usize) {
    let carries_mark = |space: Next| !space.c.is_control() && continues_cluster(text, space.end);
    if carries_mark(first) {
        return ('□' as u16, marks_end(text, first.end));
    }
    let mut end = first.end;
    while let Some(next) = peek(text, end).filter(|&next| next.class == Class::Space && !carries_mark(next)) {
        end = next.end;
    }
    (symbol::EDGE, end)
}

/// One grapheme cluster that does not start with a letter, a digit or a space.
fn cluster(text: &[u8], first: Next) -> (u16, usize) {
    let mut base = first;
    while base.class == Class::Prefix {
        match peek(text, base.end) {
            Some(Next { class: Class::Letter | Class::Digit, .. }) => return alphanumeric(text, base.end),
            Some(next) if !next.c.is_control() => base = next,
            _ => break,
        }
    }
    let mut end = base.end;
    if base.class == Class::Flag {
        end = peek(text, end).filter(|next| next.class == Class::Flag).map_or(end, |next| next.end);
    }
    let pictorial = |class: Class| matches!(class, Class::Emoji | Class::Pictograph);
    let mut is_emoji = matches!(base.class, Class::Emoji | Class::Flag);
    let (mut last, mut linked) = (base.c, base.class == Class::Linker);
    while let Some(next) = peek(text, end) {
        if next.class == Class::Letter && linked {
            end = alphanumeric(text, end).1;
            break;
        }
        let joined = last == JOINER && pictorial(base.class) && pictorial(next.class);
        if !joined && !matches!(next.class, Class::Mark | Class::Linker) {
            break;
        }
        is_emoji |= joined || next.c == KEYCAP || (next.c == EMOJI_STYLE && pictorial(base.class));
        (last, linked, end) = (next.c, linked || next.class == Class::Linker, next.end);
    }
    (if is_emoji { symbol::EMOJI } else { plain_symbol(base.c) }, end)
}

/// A run of letters and digits, with the separators that belong inside numbers and words.
#[inline]
fn alphanumeric(text: &[u8], start: usize) -> (u16, usize) {
    let (mut letters, mut digits, mut digits_in_a_row) = (0_usize, 0_usize, 0_usize);
    let (mut decimal, mut percentage, mut keycap, mut end) = (false, false, false, start);
    loop {
        while let Some(byte) = text.get(end).filter(|byte| byte.is_ascii_alphanumeric() && !keycap) {
            let is_digit = usize::from(byte.is_ascii_digit());
            digits += is_digit;
            letters += 1 - is_digit;
            digits_in_a_row = (digits_in_a_row + 1) * is_digit;
            end += 1;
        }
        let Some(next) = peek(text, end) else { break };
        let follows_digit = digits_in_a_row > 0;
        match (next.class, next.c) {
            (Class::Han, _) => break,
            (Class::Digit | Class::Letter, c) if keycap && c.is_ascii() => break,
            (Class::Letter, _) => (letters, digits_in_a_row) = (letters + 1, 0),
            (Class::Digit, _) => (digits, digits_in_a_row) = (digits + 1, digits_in_a_row + 1),
            (Class::Mark, KEYCAP) => keycap = true,
            (Class::Mark | Class::Linker, _) => {}
            (_, '.' | '．') if follows_digit && class_at(text, next.end) == Some(Class::Digit) => {
                (decimal, digits_in_a_row) = (true, 0);
            }
            (_, ',') if (1..=3).contains(&digits_in_a_row) && !decimal && is_thousands_group(text, next.end) => {
                digits_in_a_row = 0;
            }
            (_, '\'' | '’') if !follows_digit && class_at(text, next.end) == Some(Class::Letter) => {}
            (_, sign) if letters == 0 && matches!(narrow(sign), '%' | '‰') => {
                (percentage, end) = (true, next.end);
                if !continues_cluster(text, end) {
                    break;
                }
            }
            _ => break,
        }
        end = next.end;
    }
    let symbol = match (letters, letters + digits) {
        (0, 1) if keycap => symbol::EMOJI,
        (0, _) if percentage => symbol::PERCENTAGE,
        (0, _) if decimal => symbol::DECIMAL,
        (letters, length) => symbol::of_run(letters > 0, length),
    };
    (symbol, end)
}

fn is_thousands_group(text: &[u8], at: usize) -> bool {
    text[at..].iter().take(4).take_while(|byte| byte.is_ascii_digit()).count() == 3
}

/// The units of `text`, as symbols and ends. Slower than [`super::Units`], and free of scratch.
pub fn units(text: &[u8]) -> impl Iterator<Item = (u16, usize)> + '_ {
    let mut at = 0;
    std::iter::from_fn(move || {
        let unit = (at < text.len()).then(|| next_unit(text, at))?;
        at = unit.1;
        Some(unit)
    })
}

/// The kind that `text` would have as one token.
pub fn kind_of(text: &[u8]) -> Kind {
    let mut symbols = units(text).map(|(symbol, _)| symbol);
    let first = symbols.next().unwrap_or(symbol::EDGE);
    match symbols.last().map(|last| Kind::spanning(first, last)) {
        None => Kind::of(first),
        Some(Kind::Word) => Kind::Word,
        Some(kind) => kind.unless_mixed(units(text).map(|(symbol, _)| symbol)),
    }
}

#[cfg(test)]
mod tests {
    use unicode_segmentation::UnicodeSegmentation;

    use super::*;

    fn split(text: &str) -> String {
        let mut start = 0;
        let pieces: Vec<_> =
            units(text.as_bytes()).map(|(_, end)| &text[std::mem::replace(&mut start, end)..end]).collect();
        pieces.join("|")
    }

    #[test]
    fn numbers_words_and_addresses_stay_whole() {
        for expected in [
            "共|41,209|人|,|1|,|2|,|3456",
            "涨|17.5%|和|３．５％|到|v1.2.3|.",
            "don't| |'|café|'|，|и|，|2|，|000",
            "见|https://example.com/a1?x=2|。|好",
            "(|http://a.org/b_(c)|)|.| |www.a.cn|,|好",
            "到|first.last+tag@mail.example.org|.|a|@|b",
            "1️⃣|🇨🇳|🇯🇵|👨‍👩‍👧|❤️|©",
        ] {
            assert_eq!(split(&expected.replace('|', "")), expected);
        }
    }

    #[test]
    fn kinds_follow_content() {
        use Kind::*;
        let texts = ["中", "1998年", "3.5", "5G", "——", " \t", "a@b.cn", "❤️", "𠮷"];
        assert_eq!(
            texts.map(|text| kind_of(text.as_bytes())),
            [Word, Word, Number, Latin, Punctuation, Space, Url, Emoji, Word]
        );
        assert_eq!(
            ["[惊讶]", "3比2", "1/2", "Blue Sky"].map(|text| kind_of(text.as_bytes())),
            [Word, Word, Number, Latin]
        );
        assert_eq!(kind_of(b"\xFF\xE4\xB8"), Invalid);
    }

    #[test]
    fn no_unit_ends_inside_a_grapheme_cluster() {
        let alphabet: Vec<char> =
            "中a1 \r\n.%,'@\u{301}\u{200D}\u{FE0F}\u{20E3}\u{600}\u{1100}\u{1161}\u{11A8}각क\u{94D}षำ😀❤🏽🇨🇳ﾞ\u{E0061}\u{200B}".chars().collect();
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..100_000 {
            let text: String = (0..random.usize(1..8)).map(|_| alphabet[random.usize(..alphabet.len())]).collect();
            let ends: Vec<usize> = text.grapheme_indices(true).map(|(at, cluster)| at + cluster.len()).collect();
            for (_, end) in units(text.as_bytes()) {
                assert!(ends.contains(&end), "{text:?} cut at {end}");
            }
        }
    }
}
