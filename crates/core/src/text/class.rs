//! Character classes and the reserved symbols. The build script shares this file.

/// What the text rules need to know about a character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Class {
    Han,
    /// Punctuation, and anything that has no other class.
    Symbol,
    Letter,
    Digit,
    /// White space and control characters.
    Space,
    /// Continues the grapheme cluster before it.
    Mark,
    /// A mark, such as a virama, that also joins the consonant after it.
    Linker,
    /// Starts the grapheme cluster after it.
    Prefix,
    Emoji,
    /// Text such as `©` that a selector or a joiner turns into an emoji.
    Pictograph,
    /// Half of a flag.
    Flag,
}

impl Class {
    pub const ALL: [Class; 11] = {
        use Class::*;
        [Han, Symbol, Letter, Digit, Space, Mark, Linker, Prefix, Emoji, Pictograph, Flag]
    };
}

/// In the symbol table: this character is not a unit by itself.
pub const NEEDS_RULES: u16 = 0;
/// A Han character outside the core blocks.
pub const RARE_HAN: u16 = 0xD800;
/// `〇` and its look-alike `○`, moved among the Han characters. No hexagram keeps this symbol.
pub const ZERO: u16 = 0x4DC0;

pub const FIRST_HAN: u16 = 0x3400;
pub const LAST_HAN: u16 = 0x9FFF;

pub const fn is_core_han(code: u32) -> bool {
    code >= FIRST_HAN as u32 && code <= LAST_HAN as u32
}

/// The ASCII twin of a full-width character.
pub fn narrow(c: char) -> char {
    match c {
        '！'..='～' => char::from((u32::from(c) - 0xFEE0) as u8),
        '\u{3000}' => ' ',
        _ => c,
    }
}

/// Soft hyphens, zero-width spaces, byte-order marks and marks of direction. Those that a grapheme
/// cluster holds anyway, such as joiners and variation selectors, are not among them.
#[inline]
pub const fn is_invisible(c: char) -> bool {
    matches!(
        c,
        '\u{AD}' | '\u{61C}' | '\u{180E}' | '\u{200B}' | '\u{200E}' | '\u{200F}' | '\u{202A}'..='\u{202E}'
            | '\u{2060}'..='\u{2064}' | '\u{2066}'..='\u{2069}' | '\u{FEFF}'
    )
}
