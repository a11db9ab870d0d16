//! Text whose lines need not share an encoding, as in a pipe, or in files that were joined.

use std::borrow::Cow;

use encoding_rs::{BIG5, Encoding, GB18030, UTF_8};

use super::{SAMPLE, detect, lossy, utf8_evidence};
use crate::error::memory::Grow;
use crate::error::{Error, Result};

/// Decodes batches of whole lines, each of which is UTF-8, GB18030 or Big5.
#[derive(Debug, Default)]
pub struct LineDecoder {
    /// That of the last lines that were not UTF-8.
    legacy: Option<&'static Encoding>,
    /// Whether a line has been surely UTF-8.
    has_utf8: bool,
}

/// Of a line's two-byte characters: those that are everyday ones in GB18030, those that are in Big5, and all.
fn everyday(line: &[u8]) -> [usize; 3] {
    let (mut counts, mut bytes) = ([0; 3], line.iter());
    while let Some(&lead) = bytes.find(|byte| !byte.is_ascii()) {
        let trail = bytes.next().copied().unwrap_or(0);
        counts[0] += usize::from(matches!((lead, trail), (0xA1..=0xA3 | 0xB0..=0xD7, 0xA1..=0xFE)));
        counts[1] += usize::from(matches!((lead, trail), (0xA1..=0xC6, 0x40..=0x7E | 0xA1..=0xFE)));
        counts[2] += 1;
    }
    counts
}

/// Whether a line that is valid UTF-8 is likelier GB18030: `学校` would be `ѧУ`, which is no word of any alphabet.
fn is_disguised(line: &str) -> bool {
    let alphabet = |c: char| match c {
        '\u{A0}'..='\u{FF}' => Some(0),
        'Α'..='ω' => Some(1),
        'Ѐ'..='џ' | 'Ґ' | 'ґ' => Some(2),
        _ => None,
    };
    let [chinese, _, all] = everyday(line.as_bytes());
    let pairs = || line.chars().zip(line.chars().skip(1));
    let touches_letter =
        pairs().any(|(a, b)| a.is_ascii() != b.is_ascii() && (a.is_ascii_alphabetic() || b.is_ascii_alphabetic()));
    let is_mixed =
        pairs().any(|(a, b)| !a.is_ascii() && !b.is_ascii() && (alphabet(a).is_none() || alphabet(a) != alphabet(b)));
    chinese == all && !touches_letter && is_mixed
}

impl LineDecoder {
    /// The lines as UTF-8. Stray bytes in lines that are UTF-8 pass unchanged.
    pub fn decode<'a>(&mut self, batch: &'a [u8]) -> Result<Cow<'a, [u8]>> {
        let is_valid = Encoding::utf8_valid_up_to(batch) == batch.len();
        if is_valid && batch.iter().any(|&byte| byte >= 0xE0) && (self.legacy.is_none() || batch.len() > 64) {
            self.has_utf8 = true;
            return Ok(Cow::Borrowed(batch));
        }
        let lines = || batch.split_inclusive(|byte| matches!(byte, b'\n' | b'\r'));
        // Legacy bytes pass for UTF-8 now and then, but never far more often than they fail.
        let (wide, faults) = utf8_evidence(batch, true);
        let least_wide = if faults > 20 * wide { 3 } else { 1 };
        let is_utf8 = |line: &[u8]| {
            let (wide, faults) = utf8_evidence(line, true);
            wide >= least_wide && wide >= 2 * faults
        };
        self.has_utf8 |= lines().any(is_utf8);
        let mut others = Vec::new();
        for line in lines().filter(|line| !line.is_ascii() && !is_utf8(line)) {
            if others.len() < SAMPLE {
                others.checked_extend_from_slice(&line[..line.len().min(SAMPLE)]);
            }
        }
        let Some(legacy) = self.legacy_of(&others)? else { return Ok(Cow::Borrowed(batch)) };
        self.legacy = Some(legacy);
        let mut decoded = Vec::new();
        for line in lines() {
            let [simplified, traditional, all] = everyday(line);
            let is_narrow_utf8 = || {
                self.has_utf8
                    && str::from_utf8(line).is_ok_and(|line| {
                        !is_disguised(line) && (simplified < all || line.contains(|c: char| c.is_ascii_alphabetic()))
                    })
            };
            let encoding = match legacy {
                _ if all == 0 || is_utf8(line) || is_narrow_utf8() => {
                    decoded.checked_extend_from_slice(line);
                    continue;
                }
                _ if all >= 8 && traditional == all && 2 * simplified <= all => BIG5,
                _ if all >= 8 && simplified == all && 4 * traditional <= 3 * all => GB18030,
                usual => usual,
            };
            decoded.checked_extend_from_slice(lossy(encoding, line, true).as_bytes());
        }
        Ok(Cow::Owned(decoded))
    }

    /// The encoding of the lines that are not surely UTF-8, unless they are that after all.
    fn legacy_of(&self, others: &[u8]) -> Result<Option<&'static Encoding>> {
        if let Ok(text) = str::from_utf8(others) {
            let [simplified, _, all] = everyday(others);
            let is_chinese = all > 0 && simplified == all && self.legacy == Some(GB18030) && !self.has_utf8;
            return Ok((is_chinese || (!self.has_utf8 && is_disguised(text))).then_some(GB18030));
        }
        let [simplified, traditional, all] = everyday(others);
        let either = || others.split(|&byte| byte == b'\n').map(everyday).map(|[a, b, _]| a.max(b)).sum::<usize>();
        match detect(others, true) {
            Ok(encoding) if encoding != UTF_8 && encoding.is_ascii_compatible() => Ok(Some(encoding)),
            _ if self.legacy.is_some() && 2 * simplified.max(traditional) > all => Ok(self.legacy),
            Ok(_) => Ok(None),
            Err(_) if all >= 32 && 10 * either() >= 9 * all => {
                Ok(Some(if simplified >= traditional { GB18030 } else { BIG5 }))
            }
            // Bytes that are no text at all stay tokens of their own.
            Err(_) if self.has_utf8 && simplified.max(traditional) < all => Ok(None),
            Err(error) if self.has_utf8 => {
                Err(Error::new(error.kind(), format!("some lines are UTF-8 and others are not: {error}")))
            }
            Err(error) => Err(error),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_line_comes_out_right_whatever_came_before() {
        let lines = [
            (UTF_8, "我们明天出发，去图书馆看书。\n"),
            (GB18030, "他们今天在学校里学习经济发展的历史。\n"),
            (BIG5, "他們今天在學校裡面學習經濟發展的歷史。\n"),
            (UTF_8, "café 25°\n"),
        ];
        for order in [[0, 1, 3, 2], [1, 0, 2, 3], [2, 1, 0, 3]] {
            let encoded = order.map(|line| lines[line].0.encode(lines[line].1).0);
            let (expected, mut decoder) = (order.map(|line| lines[line].1).concat(), LineDecoder::default());
            assert_eq!(*LineDecoder::default().decode(&encoded.concat()).unwrap(), *expected.as_bytes(), "{order:?}");
            assert_eq!(
                encoded.each_ref().map(|line| decoder.decode(line).unwrap()).concat(),
                expected.as_bytes(),
                "{order:?}"
            );
        }
    }

    #[test]
    fn short_chinese_that_is_valid_utf8_is_told_from_other_alphabets() {
        let decoded =
            |bytes: &[u8]| String::from_utf8(LineDecoder::default().decode(bytes).unwrap().into_owned()).unwrap();
        for word in ["学校", "一些", "目录"] {
            assert_eq!(decoded(&GB18030.encode(word).0), word);
        }
        for word in ["да", "café", "é", "αβ", "±5°", "łódź"] {
            assert_eq!(decoded(word.as_bytes()), word);
        }
    }
}
