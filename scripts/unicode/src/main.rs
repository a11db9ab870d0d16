//! Writes `classes.txt` and `cases.txt`, from which the build makes the character tables.
//!
//! Models depend on those files, so they are frozen. This program records how they were made.

use std::fmt::Write as _;

use unicode_properties::{EmojiStatus, GeneralCategory, UnicodeEmoji, UnicodeGeneralCategory};
use unicode_segmentation::UnicodeSegmentation;

#[path = "../../../crates/core/src/text/class.rs"]
#[allow(dead_code)]
mod class;
use class::Class;

fn main() -> std::io::Result<()> {
    assert_eq!(char::UNICODE_VERSION, (17, 0, 0), "letters and cases are those of Rust 1.95's standard library");
    assert_eq!([unicode_segmentation::UNICODE_VERSION, unicode_properties::UNICODE_VERSION], [(18, 0, 0); 2]);
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../../crates/core/unicode");
    std::fs::write(folder.join("classes.txt"), classes())?;
    std::fs::write(folder.join("cases.txt"), cases())
}

fn classes() -> String {
    let mut lines =
        String::from("# Each line is a code point, then the class of the characters from it up to the next line's.\n");
    let mut current = None;
    for code in 0..=u32::from(char::MAX) {
        let class = char::from_u32(code).map_or(Class::Symbol, classify);
        if current.replace(class) != Some(class) {
            let _ = writeln!(lines, "{code:04X} {class:?}");
        }
    }
    lines
}

fn cases() -> String {
    let mut lines = String::from("# Each line is a code point, its case, and the code point of its lower case.\n");
    for c in '\0'..=char::MAX {
        let lower = c.to_lowercase().next().unwrap_or(c);
        let case = if c.is_uppercase() {
            "Upper"
        } else if c.is_lowercase() {
            "Lower"
        } else {
            "None"
        };
        if case != "None" || lower != c {
            let _ = writeln!(lines, "{:04X} {case} {:04X}", u32::from(c), u32::from(lower));
        }
    }
    lines
}

/// The grapheme properties are read off the segmenter itself, by asking what it joins.
fn classify(c: char) -> Class {
    let joins = |before: &str, after: &str| format!("{before}{c}{after}").graphemes(true).count() == 1;
    match u32::from(c) {
        0x4DC0..=0x4DFF => return Class::Symbol,
        0x3005 | 0x3007 | 0x3400..=0x9FFF | 0xF900..=0xFAFF | 0x20000..=0x3FFFF => return Class::Han,
        0x1F1E6..=0x1F1FF => return Class::Flag,
        // Unassigned planes and private use: not worth a million probes.
        0x40000..=0xDFFFF | 0xE1000.. => return Class::Symbol,
        // Zero-width space, word joiner and byte-order mark.
        0x200B | 0x2060 | 0xFEFF => return Class::Space,
        _ => {}
    }
    if c.is_whitespace() || c.is_control() {
        Class::Space
    } else if joins("!", "क") {
        Class::Linker
    } else if joins("!", "") {
        Class::Mark
    } else if joins("", "!") {
        Class::Prefix
    } else if matches!(
        c.emoji_status(),
        EmojiStatus::EmojiPresentation
            | EmojiStatus::EmojiPresentationAndModifierBase
            | EmojiStatus::EmojiPresentationAndEmojiComponent
    ) || (c > '\u{FFFF}' && joins("😀\u{200D}", ""))
    {
        Class::Emoji
    } else if joins("😀\u{200D}", "") {
        Class::Pictograph
    } else if c.general_category() == GeneralCategory::DecimalNumber {
        Class::Digit
    } else if c.is_alphabetic() && !c.is_numeric() && c.general_category() != GeneralCategory::OtherSymbol {
        Class::Letter
    } else {
        Class::Symbol
    }
}
