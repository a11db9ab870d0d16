//! The revisions of the text rules. A model names the one that it was trained under, and keeps it for good.

use super::rules;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Rules {
    /// Release 1's, and those of any file that names none.
    #[default]
    One = 1,
}

impl Rules {
    /// What training uses, unless it is told otherwise.
    pub const NEWEST: Rules = Rules::One;

    pub fn numbered(number: u32) -> Option<Self> {
        [Rules::One].into_iter().find(|&rules| rules as u32 == number)
    }

    /// The units of `text`, as symbols and ends.
    pub fn units(self, text: &[u8]) -> impl Iterator<Item = (u16, usize)> + '_ {
        rules::units(text)
    }
}
