//! Text whose lines need not share an encoding, as in a pipe, or in files that were joined.

use std::borrow::Cow;
use std::fmt::Display;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{BIG5, DecoderResult, EUC_JP, Encoding, GB18030, GBK};

use super::{lossy, unreadable};
use crate::error::Result;
use crate::error::memory::{self, Grow};

/// chardetng is sure long before this many bytes.
const SAMPLE: usize = 1 << 16;
/// With fewer bytes than this outside ASCII, it often takes GB18030 and Big5 for each other.
const ENOUGH: usize = 24;

/// Decodes batches of whole lines, each of which is UTF-8, GB18030 or Big5.
#[derive(Debug, Default)]
pub struct LineDecoder {
    /// That of the last lines that were not UTF-8.
    legacy: Option<&'static Encoding>,
    has_utf8: bool,
}

impl LineDecoder {
    /// The lines as UTF-8, of which stray bytes stay a part. An error counts lines from `first_line`.
    pub fn decode<'a>(&mut self, batch: &'a [u8], first_line: usize) -> Result<Cow<'a, [u8]>> {
        if self.legacy.is_none() && is_valid(batch) {
            self.has_utf8 = self.has_utf8 || !batch.is_ascii();
            return Ok(Cow::Borrowed(batch));
        }
        let mut others = (first_line..).zip(lines(batch)).filter(|(_, line)| !is_utf8(line));
        let mut at_first_other =
            |cause: &dyn Display| unreadable(format!("line {}: {cause}", others.next().map_or(0, |other| other.0)));
        let found = self.legacy.map_or_else(|| legacy_encoding(batch), |known| Ok(Some(known)));
        let Some(mut legacy) = found.map_err(|error| at_first_other(&error))? else {
            self.has_utf8 |= lines(batch).any(|line| !line.is_ascii() && is_utf8(line));
            if !self.has_utf8 && faults(batch) > 1 {
                return Err(at_first_other(
                    &"the text does not look like UTF-8, UTF-16, GB18030 or Big5; name its encoding",
                ));
            }
            return Ok(Cow::Borrowed(batch));
        };
        let (mut decoded, mut rest) = (Vec::new(), batch);
        while let Some(line) = lines(rest).next() {
            let valid = lines(rest).take_while(|line| is_valid(line)).map(<[u8]>::len).sum();
            let (taken, is_utf8) = match valid {
                0 => (line, is_utf8(line) && (is_enough(line) || well_formed(line) != line)),
                _ => (&rest[..valid], is_meant(&rest[..valid], legacy)),
            };
            if is_utf8 {
                decoded.checked_extend_from_slice(taken);
            } else {
                let mut text = lossy(legacy, taken);
                if let Some(other) = change(legacy, taken, &text) {
                    (legacy, text) = (other, lossy(other, taken));
                }
                decoded.checked_extend_from_slice(text.as_bytes());
            }
            rest = &rest[taken.len()..];
        }
        self.legacy = Some(legacy);
        Ok(Cow::Owned(decoded))
    }
}

/// With their ends.
fn lines(mut rest: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let line = rest.split_inclusive(|byte| matches!(byte, b'\n' | b'\r')).next()?;
        rest.split_off(..line.len() + usize::from(rest[line.len() - 1..].starts_with(b"\r\n")))
    })
}

fn is_valid(bytes: &[u8]) -> bool {
    Encoding::utf8_valid_up_to(bytes) == bytes.len()
}

fn faults(bytes: &[u8]) -> usize {
    bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count()
}

/// Whether a line is UTF-8, but for a few stray bytes, for which chardetng would rule that out.
fn is_utf8(line: &[u8]) -> bool {
    let wide = || line.utf8_chunks().flat_map(|chunk| chunk.valid().bytes()).filter(|&byte| byte >= 0xE0).count();
    is_valid(line) || wide() >= 2 * faults(line)
}

/// Whether valid UTF-8 among lines of `legacy` is that on purpose. By chance, `学校` in GB18030 is `ѧУ` in UTF-8.
fn is_meant(valid: &[u8], legacy: &'static Encoding) -> bool {
    let text = str::from_utf8(valid).unwrap_or_default();
    let is_chinese = |c: char| matches!(c, '\u{2000}'..='\u{9FFF}' | '\u{FF00}'..='\u{FFEF}');
    let has_latin_word =
        || valid.windows(3).any(|bytes| bytes[..2].iter().all(u8::is_ascii_alphabetic) && bytes[2] == 0xC3);
    text.is_ascii()
        || text.chars().zip(text.chars().skip(1)).any(|(a, b)| is_chinese(a) && is_chinese(b))
        || has_latin_word()
        || lossy(legacy, valid).contains(char::REPLACEMENT_CHARACTER)
}

/// GB18030 or Big5, if the lines that are not UTF-8 are in one of them.
pub fn legacy_encoding(bytes: &[u8]) -> Result<Option<&'static Encoding>> {
    let (mut sample, mut damaged) = (Vec::new(), 0);
    for line in lines(bytes).filter(|line| !is_utf8(line)).map(|line| &line[..line.len().min(SAMPLE)]) {
        // One bad byte would rule an encoding out.
        match well_formed(line) {
            start if start == line || is_enough(start) => sample.checked_extend_from_slice(start),
            _ => damaged += line.len(),
        }
        if sample.len() >= SAMPLE {
            break;
        }
    }
    if sample.len() <= damaged {
        return Ok(None);
    }
    guess(&sample)
}

/// What comes before the first fault in GB18030, which allows each pair of bytes that Big5 does.
fn well_formed(line: &[u8]) -> &[u8] {
    let mut text = memory::filled(0, 3 * line.len() + 4);
    match GB18030.new_decoder_without_bom_handling().decode_to_utf8_without_replacement(line, &mut text, true) {
        (DecoderResult::Malformed(bad, after), read, _) => &line[..read - usize::from(bad + after)],
        _ => line,
    }
}

fn is_enough(bytes: &[u8]) -> bool {
    bytes.iter().filter(|byte| !byte.is_ascii()).nth(ENOUGH).is_some()
}

fn guess(sample: &[u8]) -> Result<Option<&'static Encoding>> {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, false);
    // For these two domains it expects both scripts of Chinese, and breaks a tie in opposite ways.
    let [mainland, traditional, anywhere] =
        [Some(&b"sg"[..]), Some(b"hk"), None].map(|domain| detector.guess(domain, Utf8Detection::Deny));
    let leads = || sample.split(u8::is_ascii).flat_map(|run| run.iter().step_by(2)).copied();
    let is_tie = mainland != traditional || (mainland == GBK && leads().count() == 1);
    // From C7 on, Big5 has only rare characters.
    if is_tie && !is_enough(sample) && leads().all(|lead| lead < 0xC7) {
        return Err(unreadable("the text could be GB18030 or Big5; name its encoding"));
    }
    let is_foreign = sample.len() > 4 * ENOUGH && ![GBK, BIG5, EUC_JP].contains(&anywhere);
    Ok([(GBK, GB18030), (BIG5, BIG5)].into_iter().find(|pair| pair.0 == mainland && !is_foreign).map(|pair| pair.1))
}

/// The other encoding, if a line that `legacy` reads as `text` is in that.
fn change(legacy: &'static Encoding, line: &[u8], text: &str) -> Option<&'static Encoding> {
    // Asking is slow, and GB18030 reads Big5's commonest characters as private ones.
    let is_doubtful = legacy == BIG5 || text.contains(|c| matches!(c, '\u{E000}'..='\u{F8FF}'));
    (is_doubtful && is_enough(line)).then(|| guess(&line[..line.len().min(96)]).ok())??.filter(|&other| other != legacy)
}
