//! The part that a word can play in a keyword, by its tag.

use duanci_core::error::{Error, Result, memory};

use super::options::{KeywordOptions, Method};
use crate::{Kind, Tagger, Token};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(u8)]
pub enum Role {
    /// Punctuation, white space, or the text's end. This role and the next two are no part of a keyword.
    Break,
    /// A preposition, conjunction, particle, pronoun or stop word, beside which a noun phrase is whole.
    Link,
    /// An adverb, number or measure word, which leans on the word after it.
    Binder,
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
            "d" | "m" | "mq" | "q" | "ADV" | "NUM" | "AD" | "CD" | "M" | "RB" => Self::Binder,
            _ => Self::Link,
        }
    }

    #[inline(always)]
    pub fn is_content(self) -> bool {
        self >= Self::Noun
    }

    /// The role of a word that is kept out of keywords.
    fn left_out(self) -> Self {
        if self.is_content() { Self::Link } else { self }
    }

    /// The role of a word of one character.
    #[inline(always)]
    pub fn shortened(self) -> Self {
        use Role::*;
        const SHORT: [Role; ROLES] = [
            Break,
            Link,
            Binder,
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
}

/// The role of a word by its tag and its kind.
#[derive(Clone, Debug)]
pub struct Roles(Vec<[Role; Kind::ALL.len()]>);

impl Roles {
    /// For a model that has no tagger.
    pub fn untagged() -> Self {
        Self::of_tags([], false)
    }

    pub fn new(tagger: &Tagger, options: &KeywordOptions) -> Result<Self> {
        let role = |tag: usize| {
            let name = tagger.tag_name(tag as u16).unwrap_or_default();
            let is_standard =
                tag < tagger.model_tag_count() || duanci_papers::common::tags::universal_of_pku(name).is_some();
            match (Role::of_tag(name), options.method) {
                (own, _) if !options.tags.is_empty() => match own {
                    _ if !options.tags.iter().any(|allowed| allowed == name) => own.left_out(),
                    Role::Link | Role::Binder | Role::Modifier => Role::Noun,
                    own => own,
                },
                (own, _) if !own.is_content() && !is_standard => Role::Name,
                (_, Method::TfIdf) if matches!(name, "m" | "mq" | "NUM" | "CD") => Role::Binder,
                (_, Method::TfIdf) => Role::Noun,
                (Role::Modifier, Method::TextRank) => Role::Link,
                (own, _) => own,
            }
        };
        let of_tag = (0..tagger.tag_count()).map(role);
        if of_tag.clone().any(Role::is_content) {
            memory::check_for(2 * Kind::ALL.len() * tagger.tag_count())?;
            Ok(Self::of_tags(of_tag, !options.tags.is_empty()))
        } else if options.tags.is_empty() {
            Err(Error::unsupported("none of the model's tags is known to mark nouns; name the tags to allow"))
        } else {
            let tags = options.tags.join(", ");
            Err(Error::argument(format!(
                "the model and dictionaries have none of the tags {tags}; `duanci info` lists them"
            )))
        }
    }

    /// Where the caller has chosen the tags, a word's kind cannot let it in.
    fn of_tags(of_tag: impl IntoIterator<Item = Role>, are_chosen: bool) -> Self {
        let by_kind = |role: Role| {
            Kind::ALL.map(|kind| match kind {
                Kind::Word => role,
                Kind::Latin if role == Role::Name || (are_chosen && !role.is_content()) => role,
                Kind::Latin => Role::Foreign,
                Kind::Number => Role::Binder,
                _ => Role::Break,
            })
        };
        // The last is for a word without a tag, which may be anything.
        Self(of_tag.into_iter().chain([Role::Noun]).map(by_kind).collect())
    }

    #[inline(always)]
    pub fn of(&self, token: &Token) -> Role {
        self.0[usize::from(token.tag).min(self.0.len() - 1)][token.kind() as usize]
    }
}
