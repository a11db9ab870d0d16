//! The hybrid model as a tagger: the segmenter's lattice, with every gap decided.

use duanci_core::error::Result;
use duanci_core::error::memory::Grow;
use duanci_core::model::Part;
use duanci_core::simd::Engine;
use duanci_core::text::Words;

use super::analyser::Analyser;
use crate::common::{FREE, Input, Labeller, Labelling};

struct Hybrid(Analyser);

pub fn open(part: &Part, tags: usize, engine: Engine) -> Result<Box<dyn Labeller>> {
    let analyser = Analyser::open(part, engine)?;
    if analyser.tags() != tags {
        return Err(part.damaged("tag_count", format_args!("does not agree with the model's {tags} tags")));
    }
    Ok(Box::new(Hybrid(analyser)))
}

impl Hybrid {
    fn load(&mut self, words: Words<'_>, fixed: &[u16]) {
        let text = &mut self.0.text;
        text.symbols.clear();
        text.fixed.clear();
        text.limits.reset((0..words.len()).map(|word| words.units_of(word).len()).sum());
        for (word, &tag) in fixed.iter().enumerate() {
            let start = text.symbols.len();
            text.symbols.checked_extend_from_slice(words.symbols_of(word));
            text.fixed.checked_resize(text.symbols.len(), tag);
            text.limits.require(start, text.symbols.len());
        }
    }
}

impl Labeller for Hybrid {
    fn label(&mut self, input: Input<'_>, tags: &mut [u16]) {
        self.load(input.words, tags);
        let mut best = self.0.best();
        for tag in tags {
            let found = best.next().map_or(0, |word| word.tag);
            if *tag == FREE {
                *tag = found;
            }
        }
    }

    fn n_best(&mut self, input: Input<'_>, fixed: &[u16], count: usize) -> Result<Vec<Labelling>> {
        self.load(input.words, fixed);
        let list = self.0.n_best(count).into_iter();
        Ok(list.map(|(score, words)| Labelling { score, tags: words.iter().map(|word| word.tag).collect() }).collect())
    }
}
