//! Recognising URLs and e-mail addresses.

/// The limits of RFC 5321. They also keep a failed match from rescanning a long run.
const LONGEST_LOCAL_PART: usize = 64;
const LONGEST_HOST: usize = 255;

/// The end of the address whose first word is `text[start..word_end]`, if there is one.
#[inline]
pub fn end(text: &[u8], start: usize, word_end: usize) -> Option<usize> {
    let word = &text[start..word_end];
    match text[word_end..] {
        [b':', b'/', b'/', next, ..] if word[0].is_ascii_alphabetic() && is_url_byte(next) => {
            Some(url_end(text, word_end + 3))
        }
        [b'.' | b'@' | b'_' | b'-' | b'+', ..] => email_end(text, start).or_else(|| {
            let host = word.eq_ignore_ascii_case(b"www").then(|| host_end(text, start))??;
            Some(if matches!(text.get(host), Some(b'/' | b':')) { url_end(text, host) } else { host })
        }),
        _ => None,
    }
    // An address that runs into another alphabet must not cut that word's first cluster off.
    .filter(|&end| end > word_end)
}

fn is_url_byte(byte: u8) -> bool {
    byte.is_ascii_graphic() && !matches!(byte, b'"' | b'<' | b'>' | b'\\' | b'^' | b'`' | b'{' | b'|' | b'}')
}

/// Closing brackets that the URL did not open, and trailing punctuation, belong to the prose.
fn url_end(text: &[u8], from: usize) -> usize {
    let (mut depth, mut end) = (0_usize, from);
    for (at, &byte) in text.iter().enumerate().skip(from) {
        match byte {
            b'(' | b'[' => depth += 1,
            b')' | b']' if depth == 0 => break,
            b')' | b']' => (depth, end) = (depth - 1, at + 1),
            b'.' | b',' | b';' | b':' | b'!' | b'?' | b'\'' => {}
            _ if is_url_byte(byte) => end = at + 1,
            _ => break,
        }
    }
    end
}

fn email_end(text: &[u8], start: usize) -> Option<usize> {
    let is_local = |byte: &&u8| byte.is_ascii_alphanumeric() || matches!(byte, b'.' | b'_' | b'-' | b'+');
    let sign = start + text[start..].iter().take(LONGEST_LOCAL_PART).take_while(is_local).count();
    (text.get(sign) == Some(&b'@')).then(|| host_end(text, sign + 1))?
}

/// The end of at least two dotted labels, the last of which is alphabetic.
fn host_end(text: &[u8], start: usize) -> Option<usize> {
    let is_host = |byte: &&u8| byte.is_ascii_alphanumeric() || matches!(byte, b'.' | b'-');
    let length = text[start..].iter().take(LONGEST_HOST).take_while(is_host).count();
    let (mut end, mut label_start) = (None, start);
    for label in text[start..start + length].split(|&byte| byte == b'.').take_while(|label| !label.is_empty()) {
        if label_start > start && label.len() >= 2 && label.iter().all(u8::is_ascii_alphabetic) {
            end = Some(label_start + label.len());
        }
        label_start += label.len() + 1;
    }
    end
}
