//! The tagger's N-best lists.

use duanci_core::error::{Error, Result, memory};
use duanci_core::model::key;
use duanci_core::segment::blocks::BLOCK;
use duanci_core::segment::lists::{check_count, check_room_for_list};
use duanci_core::segment::{Analysis, Mode};
use duanci_core::text::Kind;
use duanci_papers::common::{FREE, Input, Labelling};

use super::{Tagger, Word, present, scatter};

impl Tagger {
    /// Up to `count` analyses of `text`, best first, from a model of the `hmm`, `rerank` or `hybrid`
    /// method. Only a hybrid model's differ in their cuts. The limits are 1,000 entries and 4,096 characters.
    pub fn n_best(&mut self, text: impl AsRef<[u8]>, count: usize) -> Result<Vec<Analysis>> {
        self.guarded(|this| this.list(text.as_ref(), count))
    }

    fn list(&mut self, text: &[u8], count: usize) -> Result<Vec<Analysis>> {
        check_count(count)?;
        self.renew_scratch_if_due(text.len())?;
        present(&mut self.tagger)?;
        let joint = match self.with_segmenter(|segmenter| segmenter.cuttings(text, count, true)) {
            Err(error) if error.kind() == crate::ErrorKind::Unsupported => Vec::new(),
            list => list?,
        };
        let mut list: Vec<Analysis> = Vec::new();
        let is_plain = self.options.mode == Mode::Default;
        for cutting in joint.iter().filter(|cutting| is_plain && !cutting.tags.is_empty()) {
            self.with_segmenter(|segmenter| segmenter.emit_cutting(text, &cutting.cuts))?;
            self.gather(text, 0..self.output.tokens().len());
            let visible =
                self.output.tokens().iter().zip(&cutting.tags).filter(|(token, _)| token.kind() != Kind::Space);
            let labels =
                self.labels.iter().zip(visible).map(|(&fixed, (_, &tag))| if fixed == FREE { tag } else { fixed });
            list.push(self.analysis(text, &Labelling { score: cutting.score, tags: labels.collect() }, true)?);
        }
        if list.is_empty() {
            self.with_segmenter(|segmenter| {
                segmenter.begin(text)?;
                if text.is_empty() { Ok(0) } else { segmenter.next_block(text, 0) }
            })?;
            return self.n_best_of_tokens(text, count, true);
        }
        Ok(distinct(list))
    }

    /// Like [`Self::n_best`], for at most 4,096 words that the host has split.
    pub fn n_best_words(&mut self, text: impl AsRef<[u8]>, words: &[Word], count: usize) -> Result<Vec<Analysis>> {
        check_count(count)?;
        if words.len() > BLOCK {
            return Err(Error::too_large(format!("an N-best list takes at most {BLOCK} words; split the text")));
        }
        self.guarded(|this| {
            this.load(text.as_ref(), words)?;
            this.n_best_of_tokens(text.as_ref(), count, false)
        })
    }

    fn n_best_of_tokens(&mut self, text: &[u8], count: usize, is_raw: bool) -> Result<Vec<Analysis>> {
        self.gather(text, 0..self.output.tokens().len());
        check_room_for_list(count, self.buffer.symbols().len())?;
        let labeller = &mut present(&mut self.tagger)?.labeller;
        let list = match self.labels.len() {
            0 => vec![Labelling { score: 0, tags: Vec::new() }],
            _ => labeller.n_best(Input { words: self.buffer.words(), given: &[] }, &self.labels, count)?,
        };
        let untagged = memory::copied(self.output.tokens());
        let analysis = |labelling: &Labelling| {
            self.output.clear();
            untagged.iter().try_for_each(|&token| self.output.push(token))?;
            self.analysis(text, labelling, is_raw)
        };
        list.iter().map(analysis).collect::<Result<_>>().map(distinct)
    }

    fn analysis(&mut self, text: &[u8], labelling: &Labelling, is_raw: bool) -> Result<Analysis> {
        scatter(&labelling.tags, &self.kind_tags, self.tag_set.model_tags(), self.output.tokens_mut());
        if is_raw {
            self.finish(text)?;
        } else {
            self.tag_set.translate(self.output.tokens_mut());
        }
        Ok(Analysis::new(labelling.score, memory::copied(self.output.tokens())))
    }
}

/// Coarser tags, joined names and user tags can make entries equal. The better one stays.
fn distinct(list: Vec<Analysis>) -> Vec<Analysis> {
    let mut seen = std::collections::HashSet::new();
    list.into_iter().filter(|analysis| seen.insert(key::bytes(bytemuck::cast_slice(&analysis.tokens)))).collect()
}
