//! The part that a word can play in a keyword, by its tag.

use duanci_core::error::{Error, Result};

use super::options::{KeywordOptions, Method};
use crate::Tagger;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Role {
    /// No part of a keyword.
    Outside,
    Noun,
    /// A proper noun, or a user word with a tag of its own.
    Name,
    /// A word in an alphabet.
    Foreign,
    /// A verb or adjective that is used as a noun.
    Nominal,
    Verb,
    Modifier,
    /// A noun of one character, or a suffix.
    ShortNoun,
    ShortVerb,
    ShortModifier,
}

pub const ROLES: usize = Role::ShortModifier as usize + 1;

impl Role {
    /// The role of a tag of the PKU standard, Universal Dependencies, or the Penn treebanks.
    fn of_tag(name: &str) -> Self {
        match name {
            "n" | "Ng" | "ng" | "k" | "l" | "NOUN" | "NN" | "NNS" | "SFN" => Self::Noun,
            "nr" | "nrt" | "nrfg" | "ns" | "nt" | "nz" | "j" | "PROPN" | "NR" | "NNP" | "NNPS" => Self::Name,
            "nx" | "eng" | "FW" => Self::Foreign,
            "vn" | "an" => Self::Nominal,
            "v" | "Vg" | "vg" | "vd" | "i" | "VERB" | "VV" | "VBG" | "VBN" => Self::Verb,
            "a" | "Ag" | "ag" | "ad" | "b" | "Bg" | "h" | "s" | "ADJ" | "JJ" | "VA" | "PFA" => Self::Modifier,
            _ => Self::Outside,
        }
    }

    /// The role of a word of one character.
    #[inline(always)]
    pub fn shortened(self) -> Self {
        use Role::*;
        const SHORT: [Role; ROLES] = [
            Outside,
            ShortNoun,
            ShortNoun,
            ShortNoun,
            ShortNoun,
            ShortVerb,
            ShortModifier,
            ShortNoun,
            ShortVerb,
            ShortModifier,
        ];
        SHORT[self as usize]
    }

    /// Whether it would make a longer noun phrase with a noun beside it.
    #[inline(always)]
    pub fn is_nominal(self) -> bool {
        matches!(self, Self::Noun | Self::Name | Self::Foreign | Self::Nominal | Self::ShortNoun)
    }
}

/// The role of each of a tagger's tags.
#[derive(Clone, Debug)]
pub struct Roles {
    of_tag: Vec<Role>,
    /// Whether the caller has named the tags, so that a word's kind cannot let it in.
    pub are_chosen: bool,
}

impl Roles {
    /// For a model that has no tagger.
    pub const UNTAGGED: Self = Self { of_tag: Vec::new(), are_chosen: false };

    /// The tags from `model_tags` on are those that only user dictionaries have.
    pub fn new(tagger: &Tagger, model_tags: usize, options: &KeywordOptions) -> Result<Self> {
        let role = |tag: usize| {
            let name = tagger.tag_name(tag as u16).unwrap_or_default();
            let is_standard = tag < model_tags || duanci_papers::common::tags::universal_of_pku(name).is_some();
            match (Role::of_tag(name), options.method) {
                (own, _) if !options.tags.is_empty() => match own {
                    _ if !options.tags.iter().any(|allowed| allowed == name) => Role::Outside,
                    Role::Outside | Role::Modifier => Role::Noun,
                    own => own,
                },
                (Role::Outside, _) if !is_standard => Role::Name,
                (_, Method::TfIdf) if matches!(name, "m" | "mq" | "NUM" | "CD") => Role::Outside,
                (_, Method::TfIdf) => Role::Noun,
                (Role::Modifier, Method::TextRank) => Role::Outside,
                (own, _) => own,
            }
        };
        let of_tag: Vec<Role> = (0..tagger.tag_count()).map(role).collect();
        if of_tag.iter().any(|&role| role != Role::Outside) {
            Ok(Self { of_tag, are_chosen: !options.tags.is_empty() })
        } else if options.tags.is_empty() {
            Err(Error::unsupported("none of the model's tags is known to mark nouns; name the tags to allow"))
        } else {
            let tags = options.tags.join(", ");
            Err(Error::argument(format!(
                "the model and dictionaries have none of the tags {tags}; `duanci info` lists them"
            )))
        }
    }

    /// A word without a tag may be anything.
    #[inline(always)]
    pub fn of(&self, tag: u16) -> Role {
        self.of_tag.get(usize::from(tag)).copied().unwrap_or(Role::Noun)
    }
}
