//! Reading a corpus, whose format is told from its content.

use std::path::Path;

use duanci_core::error::{Error, Result};
use duanci_core::text::encoding::{self, numbered_lines};
use encoding_rs::Encoding;

use super::Sentence;
use super::dialects::{self, Parting};

/// The CoNLL-U column that supplies the tags.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Column {
    /// Universal POS tags
    Upos,
    /// The treebank's own tags
    Xpos,
}

impl Column {
    /// The name that the command takes.
    pub fn name(self) -> &'static str {
        ["upos", "xpos"][self as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Format {
    Words,
    Parted(Parting),
    Tagged(char),
    Conllu,
    Columns(usize),
}

pub fn read(path: &Path, encoding: Option<&'static Encoding>, column: Column) -> Result<Vec<Sentence>> {
    let bytes = std::fs::read(path).map_err(|error| Error::io(path, &error))?;
    encoding::decode(&bytes, encoding).and_then(|text| parse(&text, column)).map_err(|error| error.in_file(path))
}

pub fn parse(text: &str, column: Column) -> Result<Vec<Sentence>> {
    let has_ids = dialects::has_line_ids(text);
    let lines = || numbered_lines(text).map(move |(number, line)| (number, dialects::without_id(line, has_ids)));
    let format = detect(lines().map(|(_, line)| line).filter(|line| !line.is_empty()).take(2000).collect());
    let (mut sentences, mut sentence) = (Vec::new(), Sentence::default());
    let mut range_end = 0;
    for (number, line) in lines().chain([(0, "")]) {
        let added = match format {
            _ if line.is_empty() => Ok(()),
            _ if line.contains(char::REPLACEMENT_CHARACTER) => {
                Err("has bytes that the file's encoding does not allow".to_owned())
            }
            _ if line.contains('\0') => Err("has a NUL character".to_owned()),
            Format::Words => {
                sentence.words.extend(line.split_whitespace().map(dialects::without_pinyin));
                Ok(())
            }
            Format::Parted(parting) => {
                sentence.words.extend(parting.words(line).map(str::to_owned));
                Ok(())
            }
            Format::Tagged(separator) => add_tagged(&mut sentence, line, separator),
            Format::Conllu => add_conllu(&mut sentence, line, column, &mut range_end),
            Format::Columns(count) => add_columns(&mut sentence, line, count),
        };
        added.map_err(|cause| Error::syntax(number, cause))?;
        if (line.is_empty() || matches!(format, Format::Words | Format::Parted(_) | Format::Tagged(_)))
            && !sentence.words.is_empty()
        {
            sentences.push(closed(std::mem::take(&mut sentence)));
            range_end = 0;
        }
    }
    dialects::join_labelled_characters(&mut sentences);
    Ok(sentences)
}

/// Drops the annotation that only some of the words have.
fn closed(mut sentence: Sentence) -> Sentence {
    let words = sentence.words.len();
    if sentence.heads.len() != words || sentence.heads.iter().any(|&head| head as usize > words) {
        sentence.heads.clear();
        sentence.relations.clear();
    }
    for tags in [&mut sentence.tags, &mut sentence.universal_tags] {
        if tags.len() != words {
            tags.clear();
        }
    }
    sentence
}

/// Goes by the majority, so that a malformed line is reported instead of changing the format.
fn detect(lines: Vec<&str>) -> Format {
    let most = |count: usize, of: usize| 2 * count > of;
    let rows: Vec<&str> = lines.iter().copied().filter(|line| !line.starts_with('#')).collect();
    let is_conllu = |line: &&&str| {
        line.starts_with(|c: char| c.is_ascii_digit())
            && line.split_whitespace().count() >= 10
            && line.matches('\t').count() >= 7
    };
    if most(rows.iter().filter(is_conllu).count(), rows.len()) {
        return Format::Conllu;
    }
    let tokens = || lines.iter().flat_map(|line| line.split_whitespace());
    let is_tag = |tag: &str| tag.is_ascii() && !tag.is_empty() && !tag.bytes().all(|byte| byte.is_ascii_digit());
    for separator in ['/', '_'] {
        let tagged = tokens()
            .filter(|token| token.rsplit_once(separator).is_some_and(|(word, tag)| !word.is_empty() && is_tag(tag)));
        if most(tagged.count(), tokens().count()) {
            return Format::Tagged(separator);
        }
    }
    let has_columns = |count: &usize| {
        let fits =
            |line: &&&str| line.split_whitespace().count() == *count && line.split_whitespace().skip(1).all(is_tag);
        most(lines.iter().filter(fits).count(), lines.len())
    };
    let columns = [2, 3].into_iter().find(has_columns).map(Format::Columns);
    columns.or_else(|| Parting::of(&lines).map(Format::Parted)).unwrap_or(Format::Words)
}

fn add_tagged(sentence: &mut Sentence, line: &str, separator: char) -> std::result::Result<(), String> {
    for token in line.split_whitespace() {
        let token = dialects::without_closing_bracket(token, separator);
        let parts = token.rsplit_once(separator).filter(|(word, tag)| !word.is_empty() && !tag.is_empty());
        let (word, tag) = parts.ok_or_else(|| format!("{token:?} is not word{separator}tag"))?;
        let word = word
            .strip_prefix('[')
            .filter(|rest| !rest.is_ascii() || rest.starts_with(char::is_alphanumeric))
            .filter(|rest| !rest.ends_with(']') && line.contains(']'))
            .unwrap_or(word);
        sentence.words.push(dialects::without_pinyin(word));
        sentence.tags.push(tag.to_owned());
    }
    Ok(())
}

fn add_columns(sentence: &mut Sentence, line: &str, count: usize) -> std::result::Result<(), String> {
    let fields: Vec<&str> = line.split_whitespace().collect();
    if fields.len() != count {
        return Err(format!("has {} columns, and the other lines have {count}", fields.len()));
    }
    if let Some(&chunk) = fields.get(2) {
        let continues = |name: &str| sentence.chunks.last().is_some_and(|last| last.get(2..) == Some(name));
        let label = match chunk.split_once('-') {
            None if chunk == "O" => chunk.to_owned(),
            Some(("I", name)) if continues(name) => chunk.to_owned(),
            // IOB1 opens a chunk with `I`.
            Some(("B" | "I", name)) if !name.is_empty() => format!("B-{name}"),
            _ => return Err(format!("the chunk label {chunk:?} is not O, B-name or I-name")),
        };
        sentence.chunks.push(label);
    }
    sentence.words.push(fields[0].to_owned());
    sentence.tags.push(fields[1].to_owned());
    sentence.spaced.push(fields[0].is_ascii());
    Ok(())
}

/// `range_end` is the last word of the latest multiword token, whose words have no spaces between.
fn add_conllu(
    sentence: &mut Sentence,
    line: &str,
    column: Column,
    range_end: &mut usize,
) -> std::result::Result<(), String> {
    if line.starts_with('#') {
        return Ok(());
    }
    let fields: Vec<&str> = line.split('\t').map(str::trim).collect();
    let [id, word, _, upos, xpos, _, head, relation, _, misc] = fields[..] else {
        return Err(format!("has {} tab-separated fields, and CoNLL-U has 10", fields.len()));
    };
    let expected = sentence.words.len() + 1;
    if let Some((_, last)) = id.split_once('-') {
        *range_end = last.parse().map_err(|_| format!("the range {id:?} is malformed"))?;
        return Ok(());
    } else if id.contains('.') {
        return Ok(());
    } else if id.parse() != Ok(expected) {
        return Err(format!("the id is {id:?}, where {expected} or a blank line should come"));
    } else if word.is_empty() {
        return Err("the word is empty".to_owned());
    }
    let present = |field: &str| (!matches!(field, "_" | "")).then(|| field.to_owned());
    sentence.words.push(word.to_owned());
    sentence.tags.extend(present(if column == Column::Upos { upos } else { xpos }));
    sentence.universal_tags.extend(present(upos));
    sentence.spaced.push(expected >= *range_end && !misc.split('|').any(|note| note == "SpaceAfter=No"));
    if head != "_" {
        sentence.heads.push(head.parse().map_err(|_| format!("the head {head:?} is not a number"))?);
        sentence.relations.push(relation.to_owned());
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn only(text: &str) -> Sentence {
        let [sentence] = parse(text, Column::Xpos).unwrap().try_into().unwrap();
        sentence
    }

    #[test]
    fn each_format_gives_its_words_and_tags() {
        assert_eq!(only("我  去\u{3000}1/2 \r\n\r\n").words, ["我", "去", "1/2"]);
        for text in ["[我/r 1/2/m]nt //w", "我_r 1/2_m /_w", "我 r\n1/2\tm\n/ w\n\n\n"] {
            let sentence = only(text);
            assert_eq!(
                (sentence.words, sentence.tags),
                (["我", "1/2", "/"].map(String::from).into(), ["r", "m", "w"].map(String::from).into())
            );
        }
        assert_eq!(only("a DT I-NP\nb NN I-NP\nc VB I-VP\n. . O").chunks, ["B-NP", "I-NP", "B-VP", "O"]);
    }

    #[test]
    fn conllu_skips_multiword_and_empty_nodes() {
        let rows = [
            "# text",
            "1-2 don't _ _ _ _ _ _ _ _",
            "1 do _ AUX VBP _ 3 aux _ _",
            "2 n't _ PART RB _ 3 advmod _ _",
            "2.1 x _ X X _ _ _ _ _",
            "3 go _ VERB VB _ 0 root _ _",
        ];
        let sentence = only(&rows.join("\n").replace(' ', "\t"));
        assert_eq!(sentence.text().0, "don't go");
        assert_eq!(
            (sentence.tags.join(" "), sentence.universal_tags.join(" ")),
            ("VBP RB VB".into(), "AUX PART VERB".into())
        );
        assert_eq!(sentence.heads, [3, 3, 0]);
    }

    #[test]
    fn dialects_read_as_the_clean_corpus_does() {
        let tagged = "他/r 在/p 长江/ns 大学/n [/w ]/w";
        for text in [
            "19980305-02-004-001/m  他/r 在/p 长{chang2}江/ns 大学/n [/w ]/w",
            "他/r 在{zai4}/p [长江/ns 大学/n]/nt [/w ]/w",
        ] {
            assert_eq!(only(text), only(tagged), "{text}");
        }
        assert_eq!(only("他/S-r 在/S-p 长/B-ns 江/E-ns"), only("他/r 在/p 长江/ns"));
        for text in [
            "他\tS\n在\tS\n图\tB\n书\tM\n馆\tE\n",
            "他/s 在/s 图/b 书/m 馆/e",
            "他/ 在/ 图书馆/",
            "他 / 在 / 图书馆",
            "他/在/图书馆",
            "s12\t他 在 图书馆",
        ] {
            assert_eq!(only(text), only("他 在 图书馆"), "{text}");
        }
        let rows =
            "1 a _ X X _ _ _ _ CorrectSpaceAfter=No\n2 b _ X X _ _ _ _ Gloss=x|SpaceAfter=No\n3 c _ X X _ _ _ _ _";
        assert_eq!(only(&rows.replace(' ', "\t")).text().0, "a bc");
    }

    #[test]
    fn a_malformed_line_is_named() {
        let message = |text: &str| parse(text, Column::Xpos).unwrap_err().to_string();
        assert_eq!(message("我/r 去/v\n你/r 来\n"), "line 2: \"来\" is not word/tag");
        assert_eq!(message("a DT B-NP\nb NN I-NP\nc VB\n"), "line 3: has 2 columns, and the other lines have 3");
    }
}
