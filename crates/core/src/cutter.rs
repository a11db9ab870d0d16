//! What a segmentation method must do.

use std::ops::Range;
use std::time::Duration;

use crate::error::{Error, Result};
use crate::text::{Gaps, Limits, Rules, Units};

/// One method's tables and scratch.
///
/// Whatever the tables hold, a method returns in time linear in the units and does not panic.
/// Once its scratch has grown, [`Cutter::cut`] allocates nothing.
pub trait Cutter: Send {
    /// Adds the word boundaries to `cuts`, which comes empty and sized. There is at least one
    /// unit. The result has each gap of `limits.cut` and none of `limits.join`, even where that
    /// takes a longer word than the method would otherwise make.
    fn cut(&mut self, units: &Units, limits: &Limits, cuts: &mut Gaps);

    /// Whether each gap is decided by the few units around it, [`Units::before`] among them, and by none past white space.
    /// Such a method keeps to the limits even if its tables are damaged.
    fn is_local(&self) -> bool {
        false
    }

    /// The weights whose sum decides a gap, if the method decides each gap alone.
    fn evidence(&self, _units: &Units, _gap: usize) -> Option<Vec<Evidence>> {
        None
    }

    /// Adds to `firm` the gaps that the last [`Cutter::cut`] joined by a wide margin, if the method can tell.
    /// Gaps that the limits cut may be among them.
    fn firm_joins(&self, _firm: &mut Gaps) {}

    /// Adds to `doubtful` the gaps that the last [`Cutter::cut`] cut by no wide margin, and perhaps those that it joined.
    fn doubtful_cuts(&self, doubtful: &mut Gaps) {
        doubtful.words_mut().fill(u64::MAX);
    }

    /// How far the last [`Cutter::cut`] leaned to a cut at an inner gap, in wide margins, if the method can tell.
    fn lean(&self, _gap: usize) -> Option<f32> {
        None
    }

    /// For each unit of the last [`Cutter::cut`], the vocabulary's entry for it and the next in the
    /// low byte, or zero there, if the method has read them anyway. Padding follows.
    fn pair_entries(&self) -> Option<&[i32]> {
        None
    }

    /// Up to `count` distinct results, best first.
    fn n_best(&mut self, _units: &Units, _limits: &Limits, _count: usize) -> Result<Vec<Cutting>> {
        Err(Error::unsupported("this segmenter gives no N-best lists; the hybrid and ilp methods do"))
    }

    /// Like [`Cutter::n_best`], where no two entries have the same cuts.
    fn n_best_cuts(&mut self, units: &Units, limits: &Limits, count: usize) -> Result<Vec<Cutting>> {
        self.n_best(units, limits, count)
    }

    /// The gaps that [`Cutter::cut`] would give, a bit each, if `text` is a [`query`](crate::text::query) and the method
    /// has a quicker way for those.
    fn cut_query(&self, _text: &[u8], _rules: Rules) -> Option<u32> {
        None
    }

    /// Like [`Cutter::cut`], under further demands.
    fn solve(&mut self, units: &Units, limits: &Limits, demands: &Demands, cuts: &mut Gaps) -> Result<()> {
        if demands.solver == Solver::Highs || !demands.forbidden.is_empty() || demands.are_global() {
            return Err(Error::unsupported("this request needs a model trained with the ilp method"));
        }
        self.cut(units, limits, cuts);
        Ok(())
    }
}

/// What some units say of a gap. They may reach past either end of the block.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Evidence {
    pub units: Range<isize>,
    /// Above zero it speaks for a cut.
    pub weight: i32,
}

/// One entry of an N-best list.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cutting {
    pub score: i64,
    pub cuts: Gaps,
    /// A tag for each word if the method is joint, and otherwise empty.
    pub tags: Vec<u16>,
}

/// A host's request in terms of units. The words that it requires are in the limits.
#[derive(Clone, Debug, Default)]
pub struct Demands {
    /// Spans that must not be a word.
    pub forbidden: Vec<Range<usize>>,
    /// Groups of spans of one length, whose inner gaps must be cut alike.
    pub alike: Vec<Vec<Range<usize>>>,
    /// Bounds on the number of words, each stretch of white space counting as one.
    pub fewest_words: Option<usize>,
    pub most_words: Option<usize>,
    pub time_limit: Option<Duration>,
    pub solver: Solver,
}

impl Demands {
    /// Whether they tie distant words together, which a path search cannot.
    pub fn are_global(&self) -> bool {
        !self.alike.is_empty() || self.fewest_words.is_some() || self.most_words.is_some()
    }
}

/// The decoder that meets a [`Request`](crate::Request).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Solver {
    /// The lattice where it can, and otherwise HiGHS.
    #[default]
    Auto,
    /// A shortest path, which cannot meet `alike` or the bounds.
    Lattice,
    /// The integer program, which needs the `ilp` cargo feature.
    Highs,
}
