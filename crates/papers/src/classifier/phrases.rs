//! Between a chunker's IOB2 tags and the classes and gaps that its search works with.

use duanci_core::error::Result;
use duanci_core::model::{Array, Part};

use super::scheme::{ANY, Gap, Marks};
use crate::common::FREE;

/// For each class, the tag that begins a phrase and the tag that continues one. They are the same
/// for the outside, and for a class whose phrases all had one word in training.
pub struct Phrases(Array<[u16; 2]>);

impl Phrases {
    pub fn open(part: &Part, classes: usize) -> Result<Self> {
        part.array_of("phrases", classes).map(Self)
    }

    /// Sets `marks` to what `tags` decide.
    pub fn mark(&self, tags: &[u16], marks: &mut Marks) {
        marks.reset(tags.len());
        for (at, tag) in tags.iter().enumerate().rev() {
            let joined = marks.gaps[at + 1] == Gap::Join;
            let fixed = self.0.iter().position(|pair| *tag != FREE && pair.contains(tag));
            marks.classes[at] = fixed.map_or(if joined { marks.classes[at + 1] } else { ANY }, |class| class as u16);
            if joined && marks.classes[at] != marks.classes[at + 1] {
                marks.gaps[at + 1] = Gap::Cut;
            }
            if let Some(class) = fixed.filter(|_| at > 0) {
                marks.gaps[at] = if *tag == self.0[class][0] { Gap::Cut } else { Gap::Join };
            }
        }
    }

    /// The tag of an item of marks that leave nothing open.
    pub fn tag(&self, marks: &Marks, at: usize) -> u16 {
        self.0.get(usize::from(marks.classes[at])).map_or(0, |pair| pair[usize::from(marks.gaps[at] == Gap::Join)])
    }
}
