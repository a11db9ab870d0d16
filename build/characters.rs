//! Generates the character tables that `text` includes.

use std::collections::BTreeMap;
use std::fmt::Write as _;
use std::io;
use std::path::Path;

use unicode_properties::{EmojiStatus, GeneralCategory, UnicodeEmoji, UnicodeGeneralCategory};
use unicode_segmentation::UnicodeSegmentation;

#[path = "../src/text/class.rs"]
#[allow(dead_code)]
mod class;
use class::{Class, NEEDS_RULES, RARE_HAN, ZERO, is_core_han, narrow};

pub fn generate(out: &Path) -> io::Result<()> {
    let folds = traditional_folds();
    let basic_plane = || (0..=0xFFFF).map(char::from_u32);

    let classes: Vec<u8> = basic_plane().map(|c| c.map_or(Class::Symbol, classify) as u8).collect();
    std::fs::write(out.join("classes.bin"), classes)?;

    let symbols: Vec<u8> = basic_plane()
        .chain([None; 2])
        .flat_map(|c| c.map_or(NEEDS_RULES, |c| symbol(c, &folds)).to_le_bytes())
        .collect();
    std::fs::write(out.join("symbols.bin"), symbols)?;

    std::fs::write(out.join("characters.rs"), sparse_tables(&folds))
}

fn traditional_folds() -> BTreeMap<char, char> {
    include_str!("traditional.txt")
        .lines()
        .filter(|line| !line.starts_with('#'))
        .filter_map(|line| line.chars().next().zip(line.chars().nth(1)))
        .collect()
}

fn sparse_tables(folds: &BTreeMap<char, char>) -> String {
    let mut source = String::from("static ASTRAL_CLASSES: &[(u32, Class)] = &[");
    let mut current = None;
    for c in '\u{10000}'..=char::MAX {
        let class = classify(c);
        if current.replace(class) != Some(class) {
            let _ = write!(source, "({}, Class::{class:?}),", u32::from(c));
        }
    }
    source.push_str("];\nstatic ASTRAL_FOLDS: &[(char, char)] = &[");
    for (&from, &to) in folds {
        if !(is_core_han(from.into()) && is_core_han(to.into())) {
            let _ = write!(source, "({from:?}, {to:?}),");
        }
    }
    source + "];\n"
}

fn symbol(c: char, folds: &BTreeMap<char, char>) -> u16 {
    let folded = folds.get(&c).copied().unwrap_or(narrow(c));
    match (classify(c), folded) {
        (_, '〇' | '○') => ZERO,
        (Class::Han, _) if is_core_han(folded.into()) => folded as u16,
        // The simplified form is astral, so the character stands for itself.
        (Class::Han, _) if is_core_han(c.into()) => c as u16,
        (Class::Han, _) => RARE_HAN,
        (Class::Symbol | Class::Pictograph, _) if is_core_han(c.into()) => '□' as u16,
        (Class::Symbol | Class::Pictograph, _) => canonical_punctuation(folded) as u16,
        _ => NEEDS_RULES,
    }
}

/// Regional and typographic spellings of one mark.
fn canonical_punctuation(c: char) -> char {
    match c {
        '「' | '﹁' | '〝' => '“',
        '」' | '﹂' | '〞' => '”',
        '『' => '‘',
        '』' => '’',
        '•' | '‧' | '・' | '･' | '∙' => '·',
        '─' | '―' | '–' => '—',
        '⋯' => '…',
        '﹐' => ',',
        '﹑' | '､' => '、',
        '｡' => '。',
        '﹔' => ';',
        '﹕' | '︰' => ':',
        '﹖' => '?',
        '﹗' => '!',
        '﹙' => '(',
        '﹚' => ')',
        _ => c,
    }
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
