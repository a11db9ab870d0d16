//! What published corpora add to their words, and other ways in which they part them.

use duanci_core::text::encoding::numbered_lines;

use super::Sentence;

/// Whether most lines start with an id and a tab, before words that spaces part.
pub fn has_line_ids(text: &str) -> bool {
    let lines = || numbered_lines(text).map(|(_, line)| line).filter(|line| !line.is_empty()).take(2000);
    let is_id = |id: &str| id.is_ascii() && !id.contains([' ', '/']) && id.contains(|c: char| c.is_ascii_digit());
    let has_id = |line: &&str| {
        line.split_once('\t').is_some_and(|(id, rest)| is_id(id) && !rest.contains('\t') && rest.contains(' '))
    };
    2 * lines().filter(has_id).count() > lines().count()
}

/// A line without such an id, or that of People's Daily, as in `19980101-01-001-001/m`.
pub fn without_id(line: &str, has_ids: bool) -> &str {
    let (first, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    let lengths = first
        .trim_end_matches("/m")
        .split('-')
        .map(|part| part.bytes().all(|byte| byte.is_ascii_digit()).then_some(part.len()));
    let is_id = lengths.eq([8, 2, 3, 3].map(Some)) || (has_ids && line[first.len()..].starts_with('\t'));
    if is_id { rest.trim_start() } else { line }
}

/// `长{chang2}江` as `长江`.
pub fn without_pinyin(word: &str) -> String {
    let (mut plain, mut rest) = (String::with_capacity(word.len()), word);
    while let Some((before, (mark, after))) =
        rest.split_once('{').and_then(|(before, open)| Some((before, open.split_once('}')?)))
    {
        if before.is_ascii() || !mark.is_ascii() || !mark.starts_with(|c: char| c.is_ascii_lowercase()) {
            break;
        }
        plain.push_str(before);
        rest = after;
    }
    plain + rest
}

/// The last token of a compound such as `[中央/n 电台/n]nt` or `[中央/n 电台/n]/nt`, without the compound's tag.
pub fn without_closing_bracket(mut token: &str, separator: char) -> &str {
    let is_tag = |tag: &str| tag.bytes().all(|byte| byte.is_ascii_alphanumeric());
    while let Some((inner, outer)) = token.rsplit_once(']') {
        let is_tagged =
            inner.rsplit_once(separator).is_some_and(|(word, tag)| !word.is_empty() && !tag.is_empty() && is_tag(tag));
        if !is_tagged || !is_tag(outer.strip_prefix(separator).unwrap_or(outer)) {
            break;
        }
        token = inner;
    }
    token
}

/// A mark that parts untagged words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Parting {
    mark: char,
    /// Whether spaces go with it, as in `我们/ 去` and `我们 / 去`, so that the one in `1/2` is no parting.
    is_spaced: bool,
}

impl Parting {
    pub fn of(lines: &[&str]) -> Option<Self> {
        let tokens = || lines.iter().flat_map(|line| line.split_whitespace());
        ['/', '|', '／'].into_iter().find_map(|mark| {
            let (all, ending) = (tokens().count(), tokens().filter(|token| token.ends_with(mark)).count());
            let marks = tokens().map(|token| token.matches(mark).count()).sum::<usize>();
            let is_spaced = 3 * ending > all && marks < 2 * ending;
            (is_spaced || (marks > all && lines.iter().any(|line| !line.is_ascii())))
                .then_some(Self { mark, is_spaced })
        })
    }

    pub fn words(self, line: &str) -> impl Iterator<Item = &str> {
        let tokens = line.split_whitespace().map(move |token| token.strip_suffix(self.mark).unwrap_or(token));
        tokens
            .flat_map(move |token| token.split(move |c| c == self.mark && !self.is_spaced))
            .filter(|word| !word.is_empty())
    }
}

/// A label such as `B`, `e` or `M-n`: whether it opens a word, and its tag.
fn position(label: &str) -> Option<(bool, Option<&str>)> {
    let (place, tag) = label.split_once(['-', '_']).map_or((label, None), |(place, tag)| (place, Some(tag)));
    match place {
        "B" | "b" | "S" | "s" => Some((true, tag)),
        "M" | "m" | "I" | "i" | "E" | "e" | "B2" | "B3" => Some((false, tag)),
        _ => None,
    }
}

/// Turns a corpus of characters with their places in words into one of those words.
pub fn join_labelled_characters(sentences: &mut [Sentence]) {
    let is_labelled = |sentence: &Sentence| {
        !sentence.tags.is_empty()
            && sentence.chunks.is_empty()
            && sentence.tags.iter().all(|tag| position(tag).is_some())
    };
    let words = || sentences.iter().flat_map(|sentence| &sentence.words);
    if !sentences.iter().all(is_labelled)
        || 2 * words().filter(|word| word.chars().count() == 1).count() <= words().count()
    {
        return;
    }
    for sentence in sentences {
        let mut joined = Sentence::default();
        for (character, label) in sentence.words.iter().zip(&sentence.tags) {
            let (opens, tag) = position(label).unwrap_or((true, None));
            match joined.words.last_mut().filter(|_| !opens) {
                Some(word) => word.push_str(character),
                None => {
                    joined.words.push(character.clone());
                    joined.tags.extend(tag.map(str::to_owned));
                }
            }
        }
        if joined.tags.len() != joined.words.len() {
            joined.tags.clear();
        }
        *sentence = joined;
    }
}
