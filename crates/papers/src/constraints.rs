//! Deterministic constraints (Zhao and Marcus, 2012): contexts that always had one label in training.

use duanci_core::error::Result;
use duanci_core::model::KeyTable;
use duanci_core::model::Keys;
use duanci_core::model::key;
use duanci_core::model::{Part, PartWriter};
use duanci_core::simd::Kernels;
use duanci_core::simd::halves::Halves;

/// A word or a character, as the templates see it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Item {
    pub word: u64,
    /// A class of words that behave alike. Characters have none.
    pub morph: Option<u64>,
}

/// An item between its two neighbours.
pub type Window = [Item; 3];

impl Item {
    /// What lies beyond either end of a sequence.
    pub const EDGE: Item = Item { word: u64::MAX, morph: Some(u64::MAX) };

    /// The window around `items[at]`.
    #[inline(always)]
    pub fn window(items: &[Item], at: usize) -> Window {
        // Where items have no morph, the edge's would only repeat its word.
        let edge = Item { morph: items[at].morph.and(Item::EDGE.morph), ..Item::EDGE };
        [at.wrapping_sub(1), at, at + 1].map(|index| items.get(index).copied().unwrap_or(edge))
    }
}

/// Which templates make constraints.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Templates {
    /// No constraints
    None,
    /// An item and one neighbour
    Bigram,
    /// An item and both neighbours
    Trigram,
    /// Bigrams and trigrams
    All,
}

impl Templates {
    /// The templates' numbers, for [`template_key`].
    #[inline(always)]
    pub fn numbers(self) -> std::ops::Range<usize> {
        match self {
            Templates::None => 0..0,
            Templates::Bigram => 0..8,
            Templates::Trigram => 8..16,
            Templates::All => 0..16,
        }
    }
}

/// The key of a window under one template, unless that needs a morph which an item lacks.
///
/// Templates 0 to 3 look left, 4 to 7 right, and 8 to 15 both ways. Each low bit of the number
/// chooses between one item's word and its morph.
#[inline(always)]
pub fn template_key(template: usize, [left, own, right]: &Window) -> Option<u64> {
    let view = |item: &Item, bit: usize| if template >> bit & 1 == 0 { Some(item.word) } else { item.morph };
    Some(match template {
        0..4 => key::feature(template as u64, [view(own, 0)?, view(left, 1)?]),
        4..8 => key::feature(template as u64, [view(own, 0)?, view(right, 1)?]),
        _ => key::feature(template as u64, [view(own, 0)?, view(left, 1)?, view(right, 2)?]),
    })
}

/// The label that every matching constraint gives, if at least one matches and they all agree.
#[inline(always)]
pub fn agreed(templates: Templates, window: &Window, label_of: impl Fn(u64) -> Option<u32>) -> Option<u32> {
    let (mut lowest, mut highest) = (u32::MAX, 0);
    for template in templates.numbers() {
        let label = template_key(template, window).and_then(&label_of);
        lowest = lowest.min(label.unwrap_or(u32::MAX));
        highest = highest.max(label.unwrap_or(0));
    }
    (lowest == highest).then_some(lowest)
}

/// Mapped constraints.
#[derive(Clone)]
pub struct Constraints {
    table: KeyTable<1>,
    templates: Templates,
    labels: usize,
}

impl Constraints {
    pub fn open(part: &Part, name: &str, labels: usize) -> Result<Self> {
        let own = part.nested(name);
        let known = [Templates::None, Templates::Bigram, Templates::Trigram, Templates::All];
        let templates = known.get(own.value::<u32>("templates")? as usize).copied();
        let templates = templates.ok_or_else(|| own.damaged("templates", "not a known set of templates"))?;
        Ok(Self { table: KeyTable::open(part, name)?, templates, labels })
    }

    /// The label that the constraints fix for the middle of `window`. It is below `labels`.
    #[inline(always)]
    pub fn decide(&self, window: &Window) -> Option<u16> {
        let label = agreed(self.templates, window, |key| self.table.get(key).map(|&[label]| label))?;
        ((label as usize) < self.labels).then_some(label as u16)
    }

    /// [`Self::decide`] in each lane, or -1, for the words of items that have no morph.
    #[inline(always)]
    pub fn decide_lanes<S: Kernels>(&self, simd: S, [left, own, right]: [Halves<S>; 3]) -> S::Row {
        let (mut highest, mut inverse_of_lowest, none) = (simd.splat(-1), simd.splat(i32::MIN), simd.splat(-1));
        for template in [0, 4, 8].into_iter().filter(|template| self.templates.numbers().contains(template)) {
            let mut keys = Keys::template(simd, template as u64).extend(simd, own);
            keys = keys.extend(simd, if template == 4 { right } else { left });
            if template == 8 {
                keys = keys.extend(simd, right);
            }
            let [found, labels] = self.table.probe_lanes(simd, keys);
            highest = simd.where_greater(found, none, highest, simd.max(highest, labels));
            let inverse = simd.max(inverse_of_lowest, simd.xor(labels, none));
            inverse_of_lowest = simd.where_greater(found, none, inverse_of_lowest, inverse);
        }
        let agreed = simd.where_greater(simd.equal(simd.xor(inverse_of_lowest, none), highest), none, none, highest);
        simd.where_greater(simd.splat(self.labels as i32), agreed, agreed, none)
    }

    /// Writes the label of each [`template_key`].
    pub fn write(
        part: &mut PartWriter,
        name: &str,
        templates: Templates,
        entries: impl IntoIterator<Item = (u64, u16)>,
    ) {
        KeyTable::write(part, name, entries.into_iter().map(|(key, label)| (key, [label.into()])));
        part.value(&format!("{name}.templates"), templates as u32);
    }
}
