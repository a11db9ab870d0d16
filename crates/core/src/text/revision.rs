//! The revisions of the text rules. A model names the one that it was trained under, and keeps it for good.

use super::character::{SymbolTable, class_of, decode, plain_symbol, revised_symbol_table, shown_by, symbol_table};
use super::class::{Class, is_invisible};
use super::quick::plain_unit;
use super::rules::{self, class_at, continues_cluster, marks_end};
use super::symbol::{self, Kind};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Rules {
    /// Release 1's, and those of any file that names none. Dictionaries spell their words by them.
    #[default]
    One = 1,
    /// Reads look-alikes and invisible marks as a person does, and keeps [`super::groups`] whole.
    Two = 2,
}

/// A piece of text that no method may cut.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unit {
    pub symbol: u16,
    /// Where the invisible marks between it and the next unit start, or else `end`.
    pub visible_end: usize,
    pub end: usize,
    /// Whether revision 1 reads it otherwise.
    pub is_revised: bool,
}

impl Rules {
    /// What training uses, unless it is told otherwise.
    pub const NEWEST: Rules = Rules::Two;

    pub fn numbered(number: u32) -> Option<Self> {
        [Rules::One, Rules::Two].into_iter().find(|&rules| rules as u32 == number)
    }

    #[inline(always)]
    pub fn symbol_table(self) -> &'static SymbolTable {
        if self == Rules::One { symbol_table() } else { revised_symbol_table() }
    }

    /// The unit that starts at `start`, which must be inside `text`.
    #[inline]
    pub fn next_unit(self, text: &[u8], start: usize) -> Unit {
        let (symbol, end) = rules::next_unit(text, start);
        let unit = Unit { symbol, visible_end: end, end, is_revised: false };
        let is_special = |at: usize| decode(text, at).is_some_and(|(c, _)| is_invisible(c) || shown_by(c).is_some());
        if self == Rules::Two && (is_special(start) || is_special(end)) { revise(text, start, unit) } else { unit }
    }

    /// Whether the character at `at` may belong to the unit before it.
    #[inline(always)]
    pub fn may_continue(self, text: &[u8], at: usize) -> bool {
        decode(text, at).is_some_and(|(c, _)| {
            matches!(class_of(c), Class::Mark | Class::Linker) || (self == Rules::Two && is_invisible(c))
        })
    }

    /// The units of `text`, as symbols and ends. Slower than [`super::Units`], and free of scratch.
    #[inline]
    pub fn units(self, text: &[u8]) -> impl Iterator<Item = (u16, usize)> + '_ {
        let mut at = 0;
        std::iter::from_fn(
            #[inline(always)]
            move || {
                if at >= text.len() {
                    return None;
                }
                let unit = plain_unit(self.symbol_table(), text, at).unwrap_or_else(|| {
                    let unit = self.next_unit(text, at);
                    (unit.symbol, unit.end)
                });
                at = unit.1;
                Some(unit)
            },
        )
    }

    /// The kind of a token of these symbols.
    #[inline(always)]
    pub fn kind_of_token(self, symbols: &[u16]) -> Kind {
        match Kind::of_token(symbols) {
            Kind::Word if self == Rules::Two && !symbol::is_han(symbols[symbols.len() - 1]) => {
                kind_without_han(symbols.iter().copied())
            }
            kind => kind,
        }
    }

    /// The kind that `text` would have as one token.
    pub fn kind_of(self, text: &[u8]) -> Kind {
        let symbols = || self.units(text).map(|(symbol, _)| symbol);
        if !text.is_empty() && symbols().all(symbol::is_han) {
            return Kind::Word;
        }
        let Some((first, last)) = symbols().next().zip(symbols().last()) else { return Kind::Space };
        match Kind::spanning(first, last).unless_mixed(symbols()) {
            Kind::Word if self == Rules::Two => kind_without_han(symbols()),
            kind => kind,
        }
    }
}

/// `GPT-4` and `C++` are Latin words and `$5` is a number, whatever their ends are.
#[inline(never)]
fn kind_without_han(mut symbols: impl Iterator<Item = u16>) -> Kind {
    let kind = symbols.try_fold(Kind::Word, |so_far, symbol| match Kind::of(symbol) {
        Kind::Punctuation | Kind::Space => Some(so_far),
        Kind::Number if so_far != Kind::Latin => Some(Kind::Number),
        Kind::Number | Kind::Latin => Some(Kind::Latin),
        _ => None,
    });
    kind.unwrap_or(Kind::Word)
}

fn invisibles_end(text: &[u8], mut at: usize) -> usize {
    while let Some((_, length)) = decode(text, at).filter(|&(c, _)| is_invisible(c)) {
        at += length;
    }
    at
}

/// Revision 2's reading of a unit that starts with a look-alike or an invisible mark, or is followed by one.
#[cold]
fn revise(text: &[u8], start: usize, original: Unit) -> Unit {
    let Unit { mut symbol, mut end, .. } = original;
    match decode(text, start) {
        // Outside a word, invisible marks are white space.
        Some((c, _)) if is_invisible(c) && class_of(c) != Class::Space => (symbol, end) = (symbol::EDGE, start),
        Some((c, _)) => symbol = shown_by(c).map_or(symbol, plain_symbol),
        None => {}
    }
    let is_in_word = |symbol: u16| symbol::is_han(symbol) || symbol::is_alphanumeric(symbol);
    let mut visible_end = end;
    while let Some(after) = Some(invisibles_end(text, end)).filter(|&after| after > end) {
        if symbol == symbol::EDGE {
            let is_space = class_at(text, after) == Some(Class::Space);
            let space = is_space.then(|| rules::next_unit(text, after)).filter(|space| space.0 == symbol::EDGE);
            end = space
                .map_or(if continues_cluster(text, after) { marks_end(text, after) } else { after }, |space| space.1);
            visible_end = end;
            continue;
        }
        let Some((next, _)) = decode(text, after).filter(|_| is_in_word(symbol)) else { break };
        let (next_symbol, next_end) = rules::next_unit(text, after);
        if symbol::is_alphanumeric(symbol) && symbol::is_alphanumeric(next_symbol) {
            (symbol, end, visible_end) = (joined_runs(symbol, next_symbol), next_end, next_end);
        } else {
            if is_in_word(next_symbol) || shown_by(next).is_some() {
                end = after;
            }
            break;
        }
    }
    Unit { symbol, visible_end, end, is_revised: (symbol, end) != (original.symbol, original.end) }
}

/// The symbol of two runs of letters and digits that only invisible marks part.
fn joined_runs(first: u16, second: u16) -> u16 {
    let length = |symbol: u16| usize::from(symbol & 0xFF) + 1;
    match [first, second].map(|symbol| Kind::of(symbol) == Kind::Latin) {
        [false, false] if first.max(second) >= symbol::DECIMAL => first.max(second),
        latin => symbol::of_run(latin.contains(&true), length(first) + length(second)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn symbols(text: &str) -> Vec<u16> {
        Rules::Two.units(text.as_bytes()).map(|(symbol, _)| symbol).collect()
    }

    #[test]
    fn look_alikes_and_invisible_marks_read_as_a_person_reads_them() {
        for (written, read) in [
            ("\u{2F42}件\u{2ED3}江\u{F983}\u{FA08}\u{2F800}\u{2FA7}", "文件长江旅行丽长"),
            ("合\u{200B}同\u{FEFF}\u{200E}书3\u{2060}月\u{AD}\u{2F42}", "合同书3月文"),
            ("da\u{AD}ta\u{AD}base和19\u{200B}98和a\u{AD}b", "database和1998和ab"),
            ("\u{200E}好\u{AD} \u{200F}的\u{200B}。\u{AD}", " 好 的 。 "),
        ] {
            assert_eq!(symbols(written), symbols(read), "{read}");
        }
    }

    #[test]
    fn the_short_cut_reads_as_the_rules_do() {
        for (c, rules) in ('\u{3F00}'..'\u{A100}').flat_map(|c| [(c, Rules::One), (c, Rules::Two)]) {
            let text = format!("{c} {c}{c}\u{301}{c}").into_bytes();
            rules.units(&text).fold(0, |start, (symbol, end)| {
                let unit = rules.next_unit(&text, start);
                assert_eq!((symbol, end), (unit.symbol, unit.end), "{c}");
                end
            });
        }
    }

    #[test]
    fn names_with_marks_are_latin() {
        let kinds =
            |rules: Rules| ["GPT-4", "C++", "-5", "T恤", "维C", "1/2", "……"].map(|text| rules.kind_of(text.as_bytes()));
        use Kind::*;
        assert_eq!(kinds(Rules::One), [Word, Word, Word, Word, Word, Number, Punctuation]);
        assert_eq!(kinds(Rules::Two), [Latin, Latin, Number, Word, Word, Number, Punctuation]);
    }

    #[test]
    fn the_look_alikes_are_frozen() {
        let shown: Vec<u32> =
            ('\0'..=char::MAX).map(|c| shown_by(c).map_or(is_invisible(c).into(), u32::from)).collect();
        assert_eq!(xxhash_rust::xxh3::xxh3_64(bytemuck::cast_slice(&shown)), 1459612761530490948);
    }
}
