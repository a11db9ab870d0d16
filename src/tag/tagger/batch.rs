//! Tagging many texts in one call.

use duanci_core::{Batch, Result};

use super::Tagger;

impl Tagger {
    /// Replaces `batch` by the tokens that [`Self::tag`] gives each text. After an error it holds the texts before the
    /// one that failed.
    pub fn tag_batch(&mut self, texts: impl IntoIterator<Item: AsRef<[u8]>>, batch: &mut Batch) -> Result<()> {
        batch.begin()?;
        texts.into_iter().try_for_each(|text| {
            self.tag(text)?;
            batch.push(self.tokens(), self.spans())
        })
    }
}
