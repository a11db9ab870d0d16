//! Turning a file's bytes into text, for text, corpora and dictionaries alike. A mark or a name decides, valid UTF-8
//! is final, and chardetng tells GB18030 from Big5.

mod lines;
#[cfg(test)]
mod tests;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

pub use lines::LineDecoder;

use crate::error::{Error, ErrorKind, Result, memory};

/// A page has `TextDecoder`, so it need not download the encodings' tables.
const IS_UTF8_ONLY: bool = cfg!(all(target_family = "wasm", target_os = "unknown"));
const NOT_UTF8: &str = "this build reads only UTF-8; decode the text first";

/// The encoding that a label such as `gbk` or `utf-16le` names.
pub fn named(label: &str) -> Result<&'static Encoding> {
    if IS_UTF8_ONLY {
        return label.eq_ignore_ascii_case("utf-8").then_some(UTF_8).ok_or_else(|| unreadable(NOT_UTF8));
    }
    Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
        Error::argument(format!("unknown encoding {label:?}: try utf-8, utf-16le, utf-16be, gb18030 or big5"))
    })
}

fn unreadable(cause: impl Into<String>) -> Error {
    Error::new(ErrorKind::Encoding, cause.into())
}

/// Bytes that do not decode become U+FFFD.
fn lossy(encoding: &'static Encoding, bytes: &[u8]) -> String {
    let (mut decoder, mut text) = (encoding.new_decoder_without_bom_handling(), String::new());
    memory::make_room(&mut text, decoder.max_utf8_buffer_length(bytes.len()).unwrap_or(0));
    let _ = decoder.decode_to_string(bytes, &mut text, true);
    text
}

/// The encoding of a file that starts with `start`, if it is one whose line ends are not single bytes.
pub fn wide_encoding(start: &[u8]) -> Result<Option<&'static Encoding>> {
    if start.starts_with(b"\xFF\xFE\0\0") || start.starts_with(b"\0\0\xFE\xFF") {
        return Err(unreadable("the text is UTF-32, which is not supported; save it as UTF-8"));
    }
    let marked = Encoding::for_bom(start).map(|(encoding, _)| encoding);
    Ok(marked.or_else(|| unmarked_utf16(&start[..start.len().min(1 << 20)])).filter(|&encoding| encoding != UTF_8))
}

/// chardetng knows no UTF-16, which shows by the zero halves of its line ends or its ASCII.
fn unmarked_utf16(start: &[u8]) -> Option<&'static Encoding> {
    // The last character may be cut short.
    let is_utf8 = Encoding::utf8_valid_up_to(start) + 3 >= start.len().max(12) || str::from_utf8(start).is_ok();
    if !start.contains(&0) || (is_utf8 && !start.is_ascii()) {
        return None;
    }
    let pairs = start.as_chunks().0;
    let ascii_in = |unit: fn([u8; 2]) -> u16| {
        let count = |wanted: fn(&u16) -> bool| pairs.iter().map(|&pair| unit(pair)).filter(wanted).count();
        let ascii = count(|unit| (1..0x80).contains(unit));
        let has_lines = count(|&unit| unit == 10) > 0 || 2 * ascii >= pairs.len().max(1);
        // GB18030 or Big5 with a NUL after each word has such line ends too, around what would be Hangul.
        (has_lines && 4 * count(|unit| (0xA000..0xD800).contains(unit)) < pairs.len()).then_some(ascii)
    };
    let [little, big] = [u16::from_le_bytes, u16::from_be_bytes].map(ascii_in);
    little.or(big).map(|_| if little >= big { UTF_16LE } else { UTF_16BE })
}

/// A whole file as UTF-8 without a byte-order mark, even if its lines differ in their encoding.
/// Bytes that do not decode become U+FFFD, and zeros that pad the end are dropped.
pub fn decode(bytes: &[u8], named: Option<&'static Encoding>) -> Result<String> {
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        return Err(unreadable("this is a spreadsheet, a document or an archive; save it as text or CSV"));
    }
    let mut text = if IS_UTF8_ONLY || named.is_some() || wide_encoding(bytes)?.is_some() {
        decode_as_one(bytes, named)?
    } else {
        let lines = LineDecoder::default().decode(bytes, 1)?;
        lossy(UTF_8, lines.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(&lines))
    };
    text.truncate(text.trim_end_matches(['\0', '\n', '\r']).len());
    Ok(text)
}

/// A whole file in one encoding, which is how release 1 read it.
pub fn decode_as_one(bytes: &[u8], named: Option<&'static Encoding>) -> Result<String> {
    if IS_UTF8_ONLY {
        let text = str::from_utf8(bytes).map_err(|_| unreadable(NOT_UTF8))?;
        return Ok(memory::owned(text.trim_start_matches('\u{FEFF}')));
    }
    let encoding = match named.map_or_else(|| wide_encoding(bytes), |named| Ok(Some(named)))? {
        Some(known) => known,
        None => lines::legacy_encoding(bytes)?.unwrap_or(UTF_8),
    };
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or((encoding, 0));
    Ok(lossy(encoding, &bytes[mark..]))
}

/// The lines of a decoded file with their numbers, trimmed. Lines end in LF, CRLF or CR.
pub fn numbered_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines = text.lines().flat_map(|line| line.trim_end_matches('\r').split('\r'));
    // Files joined by `cat` have a byte-order mark in the middle, and DOS ends a file with SUB.
    (1..).zip(lines.map(|line| line.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{FEFF}' | '\u{1A}'))))
}
