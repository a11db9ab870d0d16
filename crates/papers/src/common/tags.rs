//! What training records of a tag set, and taggers read back.

use bytemuck::{Pod, Zeroable};

use super::FREE;

/// Tags for the tokens that a method has no say in, by [`duanci_core::Kind`].
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct KindTags {
    /// The tag that suits the kind, or [`FREE`] if none does.
    pub usual: [u16; 8],
    /// Non-zero where training saw enough of the kind for the method to decide.
    pub learned: [u16; 8],
}

impl KindTags {
    /// The tag that each kind is fixed to, out of a model's `tags`, or `FREE`.
    #[inline]
    pub fn fixed(&self, tags: usize) -> [u16; 8] {
        std::array::from_fn(|kind| {
            if self.learned[kind] == 0 && usize::from(self.usual[kind]) < tags { self.usual[kind] } else { FREE }
        })
    }
}

/// The Universal POS tag nearest to a tag of the PKU standard, or of jieba's variant of it.
pub fn universal_of_pku(tag: &str) -> Option<&'static str> {
    Some(match tag {
        "n" | "Ng" | "ng" | "vn" | "an" | "t" | "Tg" | "tg" | "s" | "f" | "q" | "j" => "NOUN",
        "nr" | "nrt" | "nrfg" | "ns" | "nt" | "nz" => "PROPN",
        "v" | "Vg" | "vg" | "i" | "l" => "VERB",
        "a" | "Ag" | "ag" | "b" | "Bg" | "z" => "ADJ",
        "d" | "Dg" | "dg" | "ad" | "vd" => "ADV",
        "r" | "Rg" | "rg" => "PRON",
        "m" | "Mg" | "mg" | "mq" => "NUM",
        "p" => "ADP",
        "c" => "CCONJ",
        "u" | "uj" | "ul" | "uv" | "uz" | "ug" | "ud" | "y" | "Yg" | "h" | "k" => "PART",
        "e" | "o" => "INTJ",
        "w" => "PUNCT",
        "nx" | "x" | "eng" => "X",
        _ => return None,
    })
}
