//! One line of a dictionary file: `word [frequency] [tag] [+force] [+split=a|b]`.
//!
//! [`parse`] is how release 1 read every line. Indexes depend on that reading, so it is frozen.

/// What a line says.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Line<'a> {
    pub word: &'a str,
    pub frequency: Option<u32>,
    pub tag: Option<&'a str>,
    pub force: bool,
    pub split: Option<&'a str>,
    /// What was wrong with a field that is left out.
    pub flaw: Option<String>,
}

/// Reads a trimmed line that is not empty, or says why it cannot be read.
pub fn parse(text: &str) -> Result<Line<'_>, String> {
    check_characters(text)?;
    match text.split_once('\t') {
        Some((word, fields)) => tabbed(word.trim(), fields),
        None => spaced(text, |_, _| true),
    }
}

pub fn check_characters(text: &str) -> Result<(), String> {
    if text.contains(char::REPLACEMENT_CHARACTER) {
        return Err("has bytes that the file's encoding does not allow".to_owned());
    }
    if text.contains('\0') { Err("has a NUL character".to_owned()) } else { Ok(()) }
}

fn frequency(field: &str) -> Option<u32> {
    field.bytes().all(|byte| byte.is_ascii_digit()).then(|| field.parse().unwrap_or(u32::MAX))
}

impl<'a> Line<'a> {
    /// Takes `field` if it is a directive.
    pub fn directive(&mut self, field: &'a str) -> Result<bool, String> {
        match field.strip_prefix('+') {
            Some("force") => self.force = true,
            Some(rest) if rest.starts_with("split=") => self.split = Some(&rest["split=".len()..]),
            Some(rest) if rest.len() > 3 && rest.starts_with(|c: char| c.is_ascii_lowercase()) => {
                return Err(format!("{field:?} is neither +force nor +split=a|b"));
            }
            _ => return Ok(false),
        }
        Ok(true)
    }
}

fn tabbed<'a>(word: &'a str, fields: &'a str) -> Result<Line<'a>, String> {
    let mut line = Line { word, ..Line::default() };
    for field in fields.split('\t').map(str::trim).filter(|field| !field.is_empty()) {
        if line.directive(field)? {
            continue;
        }
        let is_repeated = if field.starts_with(|c: char| c.is_numeric() || matches!(c, '-' | '+' | '.')) {
            let number = frequency(field).ok_or_else(|| format!("the frequency {field:?} is not a whole number"))?;
            line.frequency.replace(number).is_some()
        } else if field.contains(char::is_whitespace) {
            return Err(format!("the tag {field:?} has a space; a line with a tab splits at tabs only"));
        } else {
            line.tag.replace(field).is_some()
        };
        if is_repeated {
            return Err(format!("{field:?} is a second frequency or tag"));
        }
    }
    Ok(line)
}

/// Takes fields off the end for as long as they look like fields. The rest is the word, spaces and all.
/// `allows_tag` may keep a field that looks like a tag in the word, given what comes before it.
pub fn spaced(text: &str, allows_tag: impl Fn(&str, &str) -> bool) -> Result<Line<'_>, String> {
    let mut line = Line { word: text, ..Line::default() };
    while let Some((rest, field)) = line.word.rsplit_once(char::is_whitespace) {
        let rest = rest.trim_end();
        let follows_number =
            || rest.rsplit_once(char::is_whitespace).is_some_and(|(_, before)| frequency(before).is_some());
        // `Blue sky 100` is a word and a frequency, but `云端 n 100` has its tag first.
        let may_be_tag = line.tag.is_none() && (line.frequency.is_none() || field.len() <= 2 || !rest.is_ascii());
        let is_tag = field.bytes().all(|byte| byte.is_ascii_lowercase() || byte == b'_')
            || matches!(field.as_bytes(), [b'A'..=b'Z', b'g'])
            || (field.bytes().all(|byte| byte.is_ascii_uppercase()) && line.frequency.is_none() && follows_number());
        if line.directive(field)? {
        } else if line.frequency.is_none() && frequency(field).is_some() {
            line.frequency = frequency(field);
        } else if may_be_tag && is_tag && allows_tag(rest, field) {
            line.tag = Some(field);
        } else {
            break;
        }
        line.word = rest;
    }
    Ok(line)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fields_are_told_from_the_word() {
        for (text, word, frequency, tag) in [
            ("云端", "云端", None, None),
            ("云端  5\u{3000}n", "云端", Some(5), Some("n")),
            ("云端 nz 5", "云端", Some(5), Some("nz")),
            ("云端 5 ORG", "云端", Some(5), Some("ORG")),
            ("Blue Sky", "Blue Sky", None, None),
            ("deep learning 100", "deep learning", Some(100), None),
            ("iPhone 12 Pro 7 nz", "iPhone 12 Pro", Some(7), Some("nz")),
            ("Nova 12\tBrand\t10", "Nova 12", Some(10), Some("Brand")),
            ("123", "123", None, None),
        ] {
            assert_eq!(parse(text), Ok(Line { word, frequency, tag, ..Line::default() }));
        }
        let line = parse("甲乙 n +force +split=甲|乙").unwrap();
        assert_eq!((line.word, line.force, line.split), ("甲乙", true, Some("甲|乙")));
    }

    #[test]
    fn a_bad_field_is_named() {
        for (text, cause) in
            [("云\t3.5", "whole number"), ("云\t1\t2", "second"), ("云 +forse", "+force"), ("云\t5 n", "whole number")]
        {
            assert!(parse(text).unwrap_err().contains(cause), "{text}");
        }
    }
}
