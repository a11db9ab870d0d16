//! The words that training saw, which scoring needs to tell known words from unknown ones.

use duanci_core::error::Result;
use duanci_core::model::vocabulary::Vocabulary;
use duanci_core::model::{Model, PartWriter, Role, key};
use duanci_core::text::character::normalize;
use duanci_core::text::rules::units;

#[derive(Clone)]
pub enum KnownWords {
    /// Sorted 32-bit hashes of normal forms.
    Listed(Vec<u32>),
    /// A segmenter knows a number or a Latin word by its class alone.
    Trained(Vocabulary),
}

impl KnownWords {
    pub fn of<W: AsRef<str>>(words: impl IntoIterator<Item = W>) -> Self {
        Self::Listed(sorted_hashes(words))
    }

    pub fn open(model: &Model, role: Role) -> Result<Self> {
        let part = model.part(role)?;
        Ok(if role == Role::Segmenter {
            Self::Trained(Vocabulary::open(&part)?)
        } else {
            Self::Listed(part.array("known")?.to_vec())
        })
    }

    pub fn write<W: AsRef<str>>(part: &mut PartWriter, words: impl IntoIterator<Item = W>) {
        part.array("known", &sorted_hashes(words));
    }

    pub fn contains(&self, word: &str) -> bool {
        match self {
            Self::Listed(hashes) => hashes.binary_search(&hash(word)).is_ok(),
            Self::Trained(vocabulary) => {
                let symbols: Vec<u16> = units(word.as_bytes()).map(|(symbol, _)| symbol).collect();
                vocabulary.get(&symbols).is_some_and(|entry| entry.is_trained())
            }
        }
    }
}

fn sorted_hashes<W: AsRef<str>>(words: impl IntoIterator<Item = W>) -> Vec<u32> {
    let mut hashes: Vec<u32> = words.into_iter().map(|word| hash(word.as_ref())).collect();
    hashes.sort_unstable();
    hashes.dedup();
    hashes
}

fn hash(word: &str) -> u32 {
    let mut normal = Vec::with_capacity(word.len());
    normalize(word.as_bytes(), |piece| normal.extend_from_slice(piece));
    key::bytes(&normal) as u32
}
