//! The best spans of a run. It is Viterbi over begin, inside, end and whole labels, whose only transitions are the
//! legal ones. So a step costs a few additions for each type, where the general decoder's costs a row for each label.

use duanci_core::error::memory::Grow;

use super::Chunk;

/// A word's scores for one type, by [`BEGIN`], [`INSIDE`], [`END`] and [`WHOLE`].
pub type Scores = [i16; 4];
pub const BEGIN: usize = 0;
pub const INSIDE: usize = 1;
pub const END: usize = 2;
pub const WHOLE: usize = 3;

#[derive(Default)]
pub struct Decoder {
    /// For each type, the score and the first word of the best span that is still open.
    open: Vec<(i64, u32)>,
    /// For each word, the first word and the type of the span that the best path ends there, if it ends one.
    ended: Vec<Option<(u32, u16)>>,
}

impl Decoder {
    /// Appends the chunks of a run that starts at word `first`. A tie goes to no span, then to the lower type, and
    /// then to the shorter span.
    #[inline]
    pub fn decode(&mut self, scores: &[Scores], types: usize, first: usize, chunks: &mut Vec<Chunk>) {
        self.open.clear();
        self.open.checked_resize(types, (i64::MIN / 2, 0));
        self.ended.clear();
        let mut closed = 0;
        for (word, scores) in (0..).zip(scores.chunks_exact(types)) {
            let mut best = (closed, None);
            for (kind, (open, scores)) in (0..).zip(self.open.iter_mut().zip(scores)) {
                let scores = scores.map(i64::from);
                for (score, start) in [(closed + scores[WHOLE], word), (open.0 + scores[END], open.1)] {
                    best = std::hint::select_unpredictable(score > best.0, (score, Some((start, kind))), best);
                }
                let (begun, continued) = ((closed + scores[BEGIN], word), (open.0 + scores[INSIDE], open.1));
                *open = std::hint::select_unpredictable(continued.0 > begun.0, continued, begun);
            }
            closed = best.0;
            self.ended.checked_push(best.1);
        }
        let (earlier, mut end) = (chunks.len(), self.ended.len());
        while end > 0 {
            let Some((start, kind)) = self.ended[end - 1] else {
                end -= 1;
                continue;
            };
            chunks.checked_push(Chunk { words: first + start as usize..first + end, kind });
            end = start as usize;
        }
        chunks[earlier..].reverse();
    }
}

/// The label of a word of a chunk.
pub fn label_in(chunk: &Chunk, word: usize) -> usize {
    match (word == chunk.words.start, word + 1 == chunk.words.end) {
        (true, true) => WHOLE,
        (true, false) => BEGIN,
        (false, true) => END,
        (false, false) => INSIDE,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn score_of(chunk: &Chunk, scores: &[Scores], types: usize) -> i16 {
        chunk.words.clone().map(|word| scores[word * types + usize::from(chunk.kind)][label_in(chunk, word)]).sum()
    }

    fn best_of_all(scores: &[Scores], types: usize, start: usize) -> i16 {
        let length = scores.len() / types;
        let chunks =
            (start + 1..=length).flat_map(|end| (0..types as u16).map(move |kind| Chunk { words: start..end, kind }));
        let with_one =
            chunks.map(|chunk| score_of(&chunk, scores, types) + best_of_all(scores, types, chunk.words.end));
        with_one.max().map_or(0, |best| best.max(best_of_all(scores, types, start + 1)))
    }

    #[test]
    fn the_spans_are_the_best_of_all() {
        let (mut random, mut decoder) = (fastrand::Rng::with_seed(30), Decoder::default());
        for _ in 0..300 {
            let (types, length, mut chunks) = (random.usize(1..4), random.usize(1..6), Vec::new());
            let scores = Vec::from_iter((0..types * length).map(|_| [0; 4].map(|_| random.i16(-9..6))));
            decoder.decode(&scores, types, 0, &mut chunks);
            assert!(chunks.windows(2).all(|pair| pair[0].words.end <= pair[1].words.start));
            let total: i16 = chunks.iter().map(|chunk| score_of(chunk, &scores, types)).sum();
            assert_eq!(total, best_of_all(&scores, types, 0));
        }
    }
}
