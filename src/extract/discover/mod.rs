//! Finding the words of a field: one pass lists what the model may have cut apart, and a second watches those strings.

mod candidates;
mod evidence;

use std::sync::atomic::{AtomicUsize, Ordering};

use duanci_core::error::Result;
use duanci_core::error::memory::{self, Grow};
use duanci_core::model::Model;
use duanci_core::segment::blocks::Blocks;
use duanci_core::segment::{Dictionary, Options};
use duanci_core::simd::Engine;
use rayon::prelude::*;

use candidates::Counts;
use evidence::{Sighting, Watchlist};

/// The text is kept in pieces of about this many bytes, which threads share out.
const PIECE: usize = 1 << 20;
/// Counts are taken in this many shares, whatever the number of threads, so that the result does not depend on it.
const SHARES: usize = 8;
/// How many characters an example shows on either side of its word.
const AROUND: usize = 12;

/// A string that behaves as a word in the text, but that the model cuts apart at least sometimes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct NewWord {
    /// As it was first written.
    pub text: String,
    /// How often it occurs.
    pub count: u32,
    /// The share of the occurrences of its rarer part that lie in it, at its weakest joint.
    pub cohesion: f64,
    /// The different things next to it on its poorer side, up to 64 characters and any number of breaks.
    pub variety: u32,
    /// A stretch of the text in which the model cuts it.
    pub example: String,
}

/// Collects the raw text of a field, and lists its new words. It holds the text in memory.
///
/// ```
/// # #[cfg(feature = "builtin")] {
/// use duanci::extract::Discoverer;
///
/// let mut discoverer = Discoverer::new(&duanci::Model::builtin()?, &Default::default())?;
/// for (before, after) in [("他服下", "以后"), ("这颗", "很贵"), ("没有", "怎么办"), ("炼成", "需要时间"), ("把", "给我")] {
///     discoverer.add(format!("{before}补天丹{after}。").repeat(2))?;
/// }
/// assert_eq!(discoverer.words(10, |_| {})?[0].text, "补天丹");
/// # }
/// # Ok::<(), duanci::Error>(())
/// ```
pub struct Discoverer {
    model: Model,
    engine: Engine,
    dictionaries: Vec<Dictionary>,
    pieces: Vec<Vec<u8>>,
}

impl Discoverer {
    /// Of the options, only the dictionaries and the back end count. A word that those settle is not new.
    pub fn new(model: &Model, options: &Options) -> Result<Self> {
        let (model, engine) = (model.clone(), Engine::new(options.backend)?);
        Blocks::new(&model, engine)?;
        Ok(Self { model, engine, dictionaries: options.dictionaries.clone(), pieces: Vec::new() })
    }

    /// Adds some lines of text.
    pub fn add(&mut self, text: impl AsRef<[u8]>) -> Result<()> {
        let mut rest = text.as_ref();
        memory::guarded(|| {
            while !rest.is_empty() {
                let is_start = |&at: &usize| rest[at] & 0xC0 != 0x80;
                let line_end =
                    rest.iter().skip(PIECE).take(PIECE).position(|&byte| byte == b'\n').map(|more| PIECE + more);
                let own;
                (own, rest) = rest.split_at(
                    line_end
                        .or((2 * PIECE..rest.len()).take(4).find(is_start))
                        .unwrap_or(rest.len().min(2 * PIECE + 4)),
                );
                match self.pieces.last_mut().filter(|last| last.len() + own.len() < PIECE) {
                    Some(last) => last.checked_extend([b'\n'].iter().chain(own).copied()),
                    None => self.pieces.checked_push(memory::copied(own)),
                }
            }
            Ok(())
        })
    }

    /// Up to `top` new words, best first, found on all cores. `progress` is told the share of the work that is done.
    pub fn words(&self, top: usize, progress: impl Fn(f64) + Sync) -> Result<Vec<NewWord>> {
        let done = AtomicUsize::new(0);
        let step = || progress((1 + done.fetch_add(1, Ordering::Relaxed)) as f64 / (2 * self.pieces.len()) as f64);
        let counts =
            self.fold_over_blocks(Counts::default, |counts, _, blocks| counts.add(blocks), Counts::merged, step)?;
        let watchlist = Watchlist::of(counts);
        let watch =
            |sightings: &mut Vec<Sighting>, piece: usize, blocks: &Blocks| watchlist.watch(piece, blocks, sightings);
        let sightings = self.fold_over_blocks(|| watchlist.blank(), watch, Sighting::merged, step)?;
        let vocabulary = Blocks::new(&self.model, self.engine)?.vocabulary;
        let found = watchlist.judge(&sightings, &vocabulary).into_iter().take(top);
        Ok(found.map(|(sighting, cohesion)| self.describe(sighting, cohesion)).collect())
    }

    /// Cuts all the text, and folds each block into a tally.
    fn fold_over_blocks<T: Send>(
        &self,
        blank: impl Fn() -> T + Sync,
        add: impl Fn(&mut T, usize, &Blocks) + Sync,
        merge: impl Fn(T, T) -> T + Sync,
        step: impl Fn() + Sync,
    ) -> Result<T> {
        let tally = |share: usize| {
            let (mut blocks, mut tally) = (Blocks::new(&self.model, self.engine)?, blank());
            for (number, piece) in self.pieces.iter().enumerate().skip(share).step_by(SHARES) {
                let mut start = 0;
                while start < piece.len() {
                    start = blocks.cut_next(piece, start, &self.dictionaries);
                    add(&mut tally, number, &blocks);
                }
                step();
            }
            Ok(tally)
        };
        let tallies = (0..SHARES.min(self.pieces.len())).into_par_iter().map(|share| memory::guarded(|| tally(share)));
        memory::guarded(|| tallies.try_reduce_with(|a, b| Ok(merge(a, b))).unwrap_or_else(|| Ok(blank())))
    }

    fn describe(&self, sighting: &Sighting, cohesion: f64) -> NewWord {
        let (piece, start, end) = sighting.first_cut;
        let (text, word) = (&self.pieces[piece as usize], start as usize..end as usize);
        let [before, after] =
            [word.start.saturating_sub(4 * AROUND)..word.start, word.end..text.len().min(word.end + 4 * AROUND)];
        let [before, word, after] = [before, word, after].map(|bytes| String::from_utf8_lossy(&text[bytes]));
        let is_shown = |c: &char| !c.is_control() && *c != char::REPLACEMENT_CHARACTER;
        let before = Vec::from_iter(before.chars().rev().take_while(is_shown).take(AROUND));
        let example = before
            .into_iter()
            .rev()
            .chain(word.chars())
            .chain(after.chars().take_while(is_shown).take(AROUND))
            .collect();
        NewWord { text: word.into_owned(), count: sighting.count, cohesion, variety: sighting.variety(), example }
    }
}

impl std::fmt::Debug for Discoverer {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Discoverer").field("model", &self.model).finish_non_exhaustive()
    }
}
