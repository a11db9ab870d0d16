use encoding_rs::{BIG5, GB18030, SHIFT_JIS, WINDOWS_1252};

use super::*;

const SIMPLIFIED: &str = "我们明天出发，去图书馆看书。\n价格是 12 元\n";
const TRADITIONAL: &str = "我們明天出發，去圖書館看書。\n價格是 12 元\n";

fn saved(encoding: &'static Encoding, text: &str) -> Vec<u8> {
    if encoding.is_ascii_compatible() {
        return encoding.encode(text).0.into_owned();
    }
    text.encode_utf16().flat_map(if encoding == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes }).collect()
}

#[test]
fn each_encoding_is_read() {
    let marked = format!("\u{FEFF}{SIMPLIFIED}");
    for (encoding, text) in [
        (UTF_8, SIMPLIFIED),
        (UTF_8, &marked),
        (UTF_16LE, &marked),
        (UTF_16LE, SIMPLIFIED),
        (UTF_16LE, "你好\n"),
        (UTF_16BE, SIMPLIFIED),
        (GB18030, SIMPLIFIED),
        (GB18030, TRADITIONAL),
        (BIG5, TRADITIONAL),
        // The first word is valid UTF-8 by chance.
        (GB18030, "学校\n云端\n图书馆\n穹顶\n電網\n雲圖\n雲團\n"),
        (GB18030, "云端\0\n图书馆\0\n经济"),
        (UTF_8, "云端\0\n图书馆\0\n经济"),
    ] {
        let expected = text.trim_start_matches('\u{FEFF}').trim_end();
        assert_eq!(decode(&saved(encoding, text), None).unwrap(), expected, "{encoding:?}");
    }
}

#[test]
fn valid_utf8_is_final() {
    let mut decoder = LineDecoder::default();
    for text in ["R1\n10Ω±5%\n", "café", "ѧУ", "да", "±5°", "łódź", "plain\0text"] {
        assert_eq!(decode(text.as_bytes(), None).unwrap(), text.trim_end());
        assert_eq!(decoder.decode(text.as_bytes(), 1).unwrap(), text.as_bytes());
    }
}

#[test]
fn a_stray_byte_changes_only_itself() {
    for (encoding, before, after) in
        [(UTF_8, "你好", "\n"), (UTF_8, "plain ", " text"), (GB18030, SIMPLIFIED, "\n再见")]
    {
        let bytes = [saved(encoding, before), vec![0xB5], saved(encoding, after)].concat();
        assert_eq!(decode(&bytes, None).unwrap(), format!("{before}\u{FFFD}{after}").trim_end());
    }
}

#[test]
fn each_line_comes_out_right_whatever_came_before() {
    let lines = [
        (UTF_8, "我们明天出发，去图书馆看书。\n"),
        (GB18030, "他们今天在学校里学习经济发展的历史。\n"),
        (BIG5, "他們今天在學校裡面學習經濟發展的歷史。\n"),
        (UTF_8, "café 25°\n"),
    ];
    for order in [[0, 1, 3, 2], [1, 0, 2, 3], [2, 1, 0, 3]] {
        let encoded = order.map(|line| saved(lines[line].0, lines[line].1));
        let (expected, mut decoder) = (order.map(|line| lines[line].1).concat(), LineDecoder::default());
        assert_eq!(decode(&encoded.concat(), None).unwrap(), expected.trim_end(), "{order:?}");
        let piecemeal = encoded.each_ref().map(|line| decoder.decode(line, 1).unwrap()).concat();
        assert_eq!(piecemeal, expected.as_bytes(), "{order:?}");
    }
}

#[test]
fn a_refusal_names_the_line_and_the_cause() {
    for (bytes, cause) in [
        (b"a\r\n\xB0\xA1\n".to_vec(), "line 2: the text could be GB18030 or Big5"),
        (saved(WINDOWS_1252, "a\nb\ncafé\nthé\n"), "line 3: the text does not look like"),
        (saved(SHIFT_JIS, &"わたしはあした図書館へ行きます。\n".repeat(5)), "line 1: the text does not look like"),
    ] {
        let message = decode(&bytes, None).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}
