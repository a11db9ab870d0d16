//! Telling how a file was saved, for text, corpora and dictionaries alike.

mod mixed;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{BIG5, EUC_JP, Encoding, GB18030, GBK, UTF_8, UTF_16BE, UTF_16LE};

pub use mixed::LineDecoder;

use crate::error::{Error, ErrorKind, Result, memory};

/// The encoding that a label such as `gbk` or `utf-16le` names.
pub fn named(label: &str) -> Result<&'static Encoding> {
    Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
        Error::argument(format!("unknown encoding {label:?}: try utf-8, utf-16le, utf-16be, gb18030 or big5"))
    })
}

/// The encoding of a file that starts with `sample`. `complete` says that nothing follows.
pub fn detect(sample: &[u8], complete: bool) -> Result<&'static Encoding> {
    if let Some((encoding, _)) = Encoding::for_bom(sample) {
        if sample.starts_with(b"\xFF\xFE\0\0") {
            return Err(undecided("the text is UTF-32, which is not supported; save it as UTF-8"));
        }
        return Ok(encoding);
    }
    if sample.starts_with(b"\0\0\xFE\xFF") {
        return Err(undecided("the text is UTF-32, which is not supported; save it as UTF-8"));
    }
    let (wide_characters, faults) = utf8_evidence(sample, complete);
    // Legacy bytes pass for UTF-8 now and then, but never far more often than they fail.
    let is_utf8 = faults == 0 || wide_characters >= 2 * faults;
    if !(is_utf8 && wide_characters > 0)
        && let Some(encoding) = unmarked_utf16(sample, complete)
    {
        return Ok(encoding);
    }
    if is_utf8 {
        return Ok(UTF_8);
    }
    let readable: Vec<_> =
        [GB18030, BIG5].into_iter().filter(|encoding| reads_as_chinese(encoding, sample, complete)).collect();
    match readable[..] {
        [only] => Ok(only),
        [_, _] => guess_legacy(sample, complete),
        // A stray byte in text that is otherwise ASCII or UTF-8.
        _ if faults == 1 || wide_characters >= faults => Ok(UTF_8),
        _ => Err(undecided("the text does not look like UTF-8, UTF-16, GB18030 or Big5; name its encoding")),
    }
}

fn undecided(cause: &str) -> Error {
    Error::new(ErrorKind::Encoding, cause)
}

/// Counts characters of three or four bytes, and runs of invalid bytes.
fn utf8_evidence(sample: &[u8], complete: bool) -> (usize, usize) {
    let (mut wide, mut faults) = (0, 0);
    let mut chunks = sample.utf8_chunks().peekable();
    while let Some(chunk) = chunks.next() {
        wide += chunk.valid().bytes().filter(|&byte| byte >= 0xE0).count();
        let cut_short = !complete && chunks.peek().is_none();
        faults += usize::from(!chunk.invalid().is_empty() && !cut_short);
    }
    (wide, faults)
}

fn lossy(encoding: &'static Encoding, sample: &[u8], complete: bool) -> String {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let mut text = String::new();
    memory::make_room(&mut text, decoder.max_utf8_buffer_length(sample.len()).unwrap_or(0));
    let _ = decoder.decode_to_string(sample, &mut text, complete);
    text
}

/// UTF-16 shows by the zero bytes of its line ends and ASCII, in the right half of each pair.
fn unmarked_utf16(sample: &[u8], complete: bool) -> Option<&'static Encoding> {
    let plausible = |encoding: &'static Encoding| {
        let text = lossy(encoding, sample, complete);
        let ascii = text.chars().filter(|c| matches!(c, ' '..='~' | '\n' | '\r' | '\t')).count();
        let expected = text
            .chars()
            .filter(|c| matches!(c, '\u{2000}'..='\u{303F}' | '\u{4E00}'..='\u{9FFF}' | '\u{FF00}'..='\u{FFEF}'))
            .count();
        let total = text.chars().count();
        // ASCII with a stray zero byte also decodes to Han characters, but has no UTF-16 line end.
        let has_structure = text.contains('\n') || 2 * ascii >= total;
        (ascii > 0 && has_structure && 10 * (ascii + expected) >= 9 * total).then_some((ascii, encoding))
    };
    sample
        .contains(&0)
        .then(|| plausible(UTF_16LE).into_iter().chain(plausible(UTF_16BE)).max_by_key(|found| found.0))?
        .map(|found| found.1)
}

/// Whether nearly all of `sample` decodes, and mostly to what the encoding's everyday region holds.
fn reads_as_chinese(encoding: &'static Encoding, sample: &[u8], complete: bool) -> bool {
    let text = lossy(encoding, sample, complete);
    let (mut total, mut broken, mut everyday) = (0, 0, 0);
    for c in text.chars().filter(|c| !c.is_ascii()).take(4096) {
        total += 1;
        broken += usize::from(c == char::REPLACEMENT_CHARACTER);
        everyday += usize::from(match *encoding.encode(c.encode_utf8(&mut [0; 4])).0 {
            [lead, _] if encoding == BIG5 => (0xA1..=0xC6).contains(&lead),
            [lead, trail] => matches!(lead, 0xA1..=0xA3 | 0xB0..=0xD7) && trail >= 0xA1,
            _ => false,
        });
    }
    // GB18030 also holds traditional text, a third of which lies outside its everyday region.
    let needed = if encoding == BIG5 { 8 } else { 5 };
    total > 0 && 50 * broken <= total && 10 * everyday >= needed * total
}

/// Both encodings read the sample, so only the frequencies of characters can tell them apart.
fn guess_legacy(sample: &[u8], complete: bool) -> Result<&'static Encoding> {
    const ENOUGH_BYTES: usize = 16;
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, complete);
    let guess = detector.guess(None, Utf8Detection::Deny);
    let enough = sample.iter().filter(|byte| !byte.is_ascii()).count() >= ENOUGH_BYTES;
    if enough && (guess == GBK || guess == EUC_JP) {
        Ok(GB18030)
    } else if enough && guess == BIG5 {
        Ok(BIG5)
    } else {
        Err(undecided("the text could be GB18030 or Big5; name its encoding"))
    }
}

/// A whole file as UTF-8 without a byte-order mark, even if its lines differ in their encoding.
/// Bytes that do not decode become U+FFFD, and zeros that pad the end are dropped.
pub fn decode(bytes: &[u8], named: Option<&'static Encoding>) -> Result<String> {
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        return Err(undecided("this is a spreadsheet, a document or an archive; save it as text or CSV"));
    }
    let mut text = if named.is_some() || wide_encoding(sample_of(bytes), bytes.len() <= SAMPLE)?.is_some() {
        decode_as_one(bytes, named)?
    } else {
        let lines = LineDecoder::default().decode(bytes)?;
        lossy(UTF_8, lines.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(&lines), true)
    };
    text.truncate(text.trim_end_matches(['\0', '\n', '\r']).len());
    Ok(text)
}

/// The encoding of a file that starts with `sample`, if it is one whose line ends are not single bytes.
pub fn wide_encoding(sample: &[u8], complete: bool) -> Result<Option<&'static Encoding>> {
    let is_marked =
        sample.starts_with(b"\xFF\xFE") || sample.starts_with(b"\xFE\xFF") || sample.starts_with(b"\0\0\xFE\xFF");
    match (is_marked || sample.contains(&0)).then(|| detect(sample, complete)) {
        Some(Err(error)) if is_marked => Err(error),
        found => Ok(found.and_then(Result::ok).filter(|encoding| !encoding.is_ascii_compatible())),
    }
}

const SAMPLE: usize = 1 << 20;

fn sample_of(bytes: &[u8]) -> &[u8] {
    let start = bytes.iter().position(|&byte| byte == 0 || !byte.is_ascii()).unwrap_or(0) & !(SAMPLE / 2 - 1);
    &bytes[start..bytes.len().min(start + SAMPLE)]
}

/// A whole file in one encoding, which is how release 1 read it.
pub fn decode_as_one(bytes: &[u8], named: Option<&'static Encoding>) -> Result<String> {
    let sample = sample_of(bytes);
    let encoding = named.map_or_else(|| detect(sample, sample.as_ptr_range().end == bytes.as_ptr_range().end), Ok)?;
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or((encoding, 0));
    Ok(lossy(encoding, &bytes[mark..], true))
}

/// The lines of a decoded file with their numbers, trimmed. Lines end in LF, CRLF or CR.
pub fn numbered_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines = text.lines().flat_map(|line| line.trim_end_matches('\r').split('\r'));
    // Files joined by `cat` have a byte-order mark in the middle, and DOS ends a file with SUB.
    (1..).zip(lines.map(|line| line.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{FEFF}' | '\u{1A}'))))
}

#[cfg(test)]
mod tests {
    use super::*;

    const SIMPLIFIED: &str = "我们明天出发，去图书馆看书。\n价格是 12 元\n";
    const TRADITIONAL: &str = "我們明天出發，去圖書館看書。\n價格是 12 元\n";

    #[test]
    fn each_encoding_is_detected() {
        let utf16 = |order: fn(u16) -> [u8; 2], mark: &str| -> Vec<u8> {
            format!("{mark}{SIMPLIFIED}").encode_utf16().flat_map(order).collect()
        };
        for (bytes, expected) in [
            (SIMPLIFIED.into(), SIMPLIFIED),
            (format!("\u{FEFF}{SIMPLIFIED}").into(), SIMPLIFIED),
            (utf16(u16::to_le_bytes, "\u{FEFF}"), SIMPLIFIED),
            (utf16(u16::to_le_bytes, ""), SIMPLIFIED),
            (utf16(u16::to_be_bytes, ""), SIMPLIFIED),
            (GB18030.encode(SIMPLIFIED).0.into_owned(), SIMPLIFIED),
            (GB18030.encode(TRADITIONAL).0.into_owned(), TRADITIONAL),
            (BIG5.encode(TRADITIONAL).0.into_owned(), TRADITIONAL),
        ] {
            assert_eq!(decode(&bytes, None).unwrap(), expected.trim_end());
        }
    }

    #[test]
    fn a_stray_byte_leaves_utf8_alone() {
        for bytes in [&["你好".as_bytes(), b"\xB5\n"].concat()[..], b"plain \xFF text\n", b"plain\0text\n"] {
            assert_eq!(detect(bytes, true).unwrap(), UTF_8, "{bytes:?}");
        }
    }

    #[test]
    fn a_doubtful_file_is_refused() {
        let message = detect(b"\xB0\xA1\n", true).unwrap_err().to_string();
        assert!(message.contains("GB18030 or Big5"), "{message}");
    }
}
