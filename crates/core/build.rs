//! Expands the frozen character data in `unicode/` into the tables that `text` includes.

use std::collections::BTreeMap;
use std::fmt::Write as _;
use std::io;
use std::path::PathBuf;

#[path = "src/text/class.rs"]
#[allow(dead_code)]
mod class;
#[cfg(all(feature = "small-edition", not(feature = "builtin")))]
#[path = "build/small_edition.rs"]
mod small_edition;
use class::{Class, NEEDS_RULES, RARE_HAN, ZERO, is_core_han, is_invisible, narrow};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    // A packaged crate has its own copy. In a checkout that is a link, which Windows may have made a text file.
    let root = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").expect("cargo sets it"));
    let is_packaged = root.join("Cargo.toml.orig").exists();
    let models = root.join(if is_packaged { "models" } else { "../../models" });
    println!("cargo::rustc-env=DUANCI_MODELS={}", models.display());
    println!("cargo::rustc-check-cfg=cfg(small_edition)");
    let out = PathBuf::from(std::env::var_os("OUT_DIR").expect("cargo sets it"));
    let (folds, ranges) = (character_pairs(include_str!("unicode/traditional.txt")), class_ranges());
    let class_of = |code: u32| ranges[ranges.partition_point(|&(first, _)| first <= code) - 1].1;

    std::fs::write(out.join("classes.bin"), Vec::from_iter((0..=0xFFFF).map(|code| class_of(code) as u8)))?;

    std::fs::write(out.join("cases.bin"), cases())?;

    // Revision 2 leaves to the rules the characters that it reads otherwise than revision 1.
    let lookalikes = character_pairs(include_str!("unicode/lookalikes.txt"));
    let [first, second] = [1, 2].map(|revision| {
        let is_plain = |c: &char| revision == 1 || !(lookalikes.contains_key(c) || is_invisible(*c));
        let basic_plane = (0..=0xFFFF).map(|code| char::from_u32(code).filter(is_plain));
        let symbols = basic_plane.map(|c| c.map_or(NEEDS_RULES, |c| symbol(c, class_of(c.into()), &folds)));
        Vec::from_iter(symbols.map(u16::to_le_bytes))
    });
    std::fs::write(out.join("symbols-1.bin"), first.as_flattened())?;
    std::fs::write(out.join("symbols-2.bin"), second.as_flattened())?;

    // What `text::packed_symbols` has in their place.
    let changed = (0..=u16::MAX).zip(first.iter().zip(&second)).filter(|(_, (own, revised))| own != revised);
    let changes = Vec::from_iter(changed.flat_map(|(code, (&own, _))| [code.to_le_bytes(), own]));
    std::fs::write(out.join("symbol-changes-1.bin"), changes.as_flattened())?;
    std::fs::write(out.join("symbol-differences-2.bin"), differences(second.into_flattened(), 1))?;

    #[cfg(all(feature = "small-edition", not(feature = "builtin")))]
    small_edition::deflate_files(&models, &root.join("src/search/tables"), &out)?;

    std::fs::write(out.join("characters.rs"), sparse_tables(&ranges, &folds, &lookalikes))
}

/// Each 16-bit cell less the one `distance` before it, which `unpacking::add_up` undoes. A table that mostly counts
/// upwards compresses better so.
fn differences(mut bytes: Vec<u8>, distance: usize) -> Vec<u8> {
    let cells = bytes.as_chunks_mut().0;
    for at in (distance..cells.len()).rev() {
        let [own, before] = [cells[at], cells[at - distance]].map(u16::from_le_bytes);
        cells[at] = own.wrapping_sub(before).to_le_bytes();
    }
    bytes
}

fn rows(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter(|line| !line.starts_with('#'))
}

fn character_pairs(text: &str) -> BTreeMap<char, char> {
    rows(text).filter_map(|line| line.chars().next().zip(line.chars().nth(1))).collect()
}

fn class_ranges() -> Vec<(u32, Class)> {
    let range = |line: &str| {
        let (first, name) = line.split_once(' ')?;
        Some((u32::from_str_radix(first, 16).ok()?, Class::ALL.into_iter().find(|class| format!("{class:?}") == name)?))
    };
    rows(include_str!("unicode/classes.txt")).map(|line| range(line).expect("a code point and a class")).collect()
}

/// The rows that `text::character::cased` reads.
fn cases() -> Vec<u8> {
    let row = |line: &str| {
        let [code, case, lower] = Vec::from_iter(line.split(' '))[..] else { return None };
        let case = ["None", "Upper", "Lower"].iter().position(|&name| name == case)? as u32;
        Some([u32::from_str_radix(code, 16).ok()?, case << 24 | u32::from_str_radix(lower, 16).ok()?])
    };
    let cells = rows(include_str!("unicode/cases.txt"))
        .flat_map(|line| row(line).expect("a character, its case and its lower case"));
    cells.flat_map(u32::to_le_bytes).collect()
}

fn sparse_tables(ranges: &[(u32, Class)], folds: &BTreeMap<char, char>, lookalikes: &BTreeMap<char, char>) -> String {
    let mut source = String::from("static ASTRAL_CLASSES: &[(u32, Class)] = &[");
    for (first, class) in &ranges[ranges.partition_point(|&(first, _)| first <= 0x10000) - 1..] {
        let _ = write!(source, "({first}, Class::{class:?}),");
    }
    source.push_str("];\nstatic ASTRAL_FOLDS: &[(char, char)] = &[");
    for (&from, &to) in folds {
        if !(is_core_han(from.into()) && is_core_han(to.into())) {
            let _ = write!(source, "({from:?}, {to:?}),");
        }
    }
    source.push_str("];\nstatic LOOKALIKES: &[(char, char)] = &[");
    for (from, to) in lookalikes {
        let _ = write!(source, "({from:?}, {to:?}),");
    }
    source + "];\n"
}

fn symbol(c: char, class: Class, folds: &BTreeMap<char, char>) -> u16 {
    let folded = folds.get(&c).copied().unwrap_or(narrow(c));
    match (class, folded) {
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
