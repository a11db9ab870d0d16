//! Word-based segmentation under learned constraints (Zhao and Marcus, 2012), by the lattice or by HiGHS.

pub mod features;
pub mod pruning;
mod scorer;
#[cfg(feature = "train")]
pub mod train;

use std::ops::Range;
use std::time::Instant;

use bytemuck::{Pod, Zeroable};
use duanci_core::cutter::{Cutter, Cutting, Demands, Solver};
use duanci_core::error::memory::Grow;
use duanci_core::error::{Error, ErrorKind, Result};
use duanci_core::model::Part;
use duanci_core::segment::lists::MOST_PATHS;
use duanci_core::simd::{Engine, dispatch};
use duanci_core::text::{Gaps, Limits, Units};

use crate::common::{Method, trainer};
use crate::decode::ilp::{Candidate, Program};
use crate::decode::kbest::KBest;
use crate::decode::lattice::{Lattice, Node, Step};
use pruning::{LONGEST_WORD, for_each_candidate};
use scorer::Scorer;

pub const METHOD: Method =
    Method { name: "ilp", layout: 1, cutter: Some(open), labeller: None, trainer: trainer!(train::Recipe) };

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct Settings {
    pub longest_word: u32,
    /// The number of labels of the constraints: 2, 4, or 0 where there are none.
    pub constraint_labels: u32,
    /// Non-zero if words score by their counts.
    pub word_counts: u32,
    /// Non-zero if the model was trained as a character tagger, whose labels need not spell words.
    pub free_labels: u32,
}

struct Ilp {
    settings: Settings,
    scorer: Scorer,
    engine: Engine,
    /// The limits, and the gaps that the constraints decide.
    decided: Limits,
    positions: Vec<[i32; 4]>,
    candidates: Vec<Candidate>,
    /// For each gap, the best score of the text up to it, and where its last word starts.
    ways: Vec<(i64, u32)>,
    /// For lists.
    lattice: Lattice,
}

pub fn open(part: &Part, engine: Engine) -> Result<Box<dyn Cutter>> {
    Ok(Box::new(Ilp::open(part, engine)?))
}

impl Ilp {
    fn open(part: &Part, engine: Engine) -> Result<Self> {
        let settings: Settings = part.value("settings")?;
        if !(1..=LONGEST_WORD).contains(&(settings.longest_word as usize)) {
            return Err(part.damaged("settings", format_args!("the longest word is not between 1 and {LONGEST_WORD}")));
        }
        Ok(Self {
            settings,
            scorer: Scorer::open(part, settings)?,
            engine,
            decided: Limits::default(),
            positions: Vec::new(),
            candidates: Vec::new(),
            lattice: Lattice::default(),
            ways: Vec::new(),
        })
    }

    /// Scores the units, and lets the constraints decide what they can.
    fn load(&mut self, symbols: &[u16], limits: &Limits) {
        self.scorer.load(symbols);
        dispatch!(self.engine, |simd| {
            self.scorer.constrain(simd, limits, &mut self.decided);
            self.scorer.score_positions(simd, &mut self.positions);
        });
    }

    /// Lists the scored spans that the decided gaps allow, but for the sorted `forbidden` ones.
    fn list_candidates(&mut self, forbidden: &[(usize, usize)]) {
        self.candidates.clear();
        for_each_candidate(&self.decided, &self.positions, self.settings.longest_word as usize, |span, score| {
            let is_allowed = forbidden.binary_search(&(span.start, span.end)).is_err();
            self.candidates.checked_extend(is_allowed.then_some(Candidate { span, score }));
            is_allowed
        });
        dispatch!(self.engine, |simd| self.scorer.score_counts(simd, &mut self.candidates));
    }

    fn prepare(&mut self, symbols: &[u16], limits: &Limits) {
        self.load(symbols, limits);
        self.list_candidates(&[]);
    }

    /// The score of the best cover by the candidates, if there is one.
    fn forward(&mut self) -> Option<i64> {
        self.lattice.start(self.positions.len(), Node::default());
        for candidate in &self.candidates {
            self.lattice.push_word(candidate.span.clone(), 0, [Node { score: candidate.score, ..Node::default() }]);
        }
        self.lattice.forward_plain()
    }

    fn mark(&self, path: &[u32], cuts: &mut Gaps) {
        cuts.insert(0);
        for &node in path {
            if let Step::Word(word, _) = self.lattice.step(node) {
                cuts.insert(word.span().end);
            }
        }
    }

    /// Whether there is a cover. Edges score nothing, so the lattice's best path needs only a score for each gap.
    fn by_lattice(&mut self, cuts: &mut Gaps) -> bool {
        const UNREACHED: i64 = i64::MIN / 2;
        self.ways.clear();
        self.ways.checked_resize(self.positions.len() + 1, (UNREACHED, 0));
        self.ways[0].0 = 0;
        for Candidate { span, score } in &self.candidates {
            let (way, old) = ((self.ways[span.start].0 + score, span.start as u32), self.ways[span.end]);
            // A tie goes to the shorter word, which comes later.
            self.ways[span.end] = std::hint::select_unpredictable(way.0 >= old.0, way, old);
        }
        let mut end = self.positions.len();
        let is_covered = self.ways[end].0 > UNREACHED / 2;
        cuts.insert(0);
        while is_covered && end > 0 {
            cuts.insert(end);
            end = self.ways[end].1 as usize;
        }
        is_covered
    }

    /// Whether there is a cover that meets the demands.
    fn by_highs(&self, demands: &Demands, began: Instant, cuts: &mut Gaps) -> Result<bool> {
        let program = Program {
            units: self.positions.len(),
            candidates: &self.candidates,
            alike: &demands.alike,
            fewest_words: demands.fewest_words,
            most_words: demands.most_words,
            time_limit: demands.time_limit.map(|limit| limit.saturating_sub(began.elapsed())),
        };
        let Some(chosen) = program.solve()? else { return Ok(false) };
        cuts.insert(0);
        chosen.into_iter().for_each(|index| cuts.insert(self.candidates[index].span.end));
        Ok(true)
    }

    /// Takes back what the constraints decided in and around a span that the host has a demand on.
    fn release(&mut self, span: &Range<usize>, limits: &Limits) {
        for gap in (span.start..=span.end).filter(|&gap| !limits.cut.contains(gap) && !limits.join.contains(gap)) {
            self.decided.cut.remove(gap);
            self.decided.join.remove(gap);
        }
    }
}

impl Cutter for Ilp {
    fn cut(&mut self, units: &Units, limits: &Limits, cuts: &mut Gaps) {
        self.prepare(units.symbols(), limits);
        self.by_lattice(cuts);
    }

    fn n_best(&mut self, units: &Units, limits: &Limits, count: usize) -> Result<Vec<Cutting>> {
        self.prepare(units.symbols(), limits);
        self.forward();
        let paths = self.lattice.k_best(&[], &mut KBest::default(), count.min(MOST_PATHS));
        let cutting = |path: &crate::decode::kbest::Path| {
            let mut cuts = limits.cut.clone();
            self.mark(&path.nodes, &mut cuts);
            Cutting { score: path.score, cuts, tags: Vec::new() }
        };
        Ok(paths.iter().map(cutting).collect())
    }

    /// The constraints give way at the spans that the demands name, and everywhere if that is not enough.
    fn solve(&mut self, units: &Units, limits: &Limits, demands: &Demands, cuts: &mut Gaps) -> Result<()> {
        if demands.solver == Solver::Lattice && demands.are_global() {
            return Err(Error::unsupported(
                "the lattice cannot cut strings alike or bound the number of words; HiGHS can",
            ));
        }
        let (symbols, began) = (units.symbols(), Instant::now());
        let mut forbidden: Vec<_> = demands.forbidden.iter().map(|span| (span.start, span.end)).collect();
        forbidden.sort_unstable();
        self.load(symbols, limits);
        demands.forbidden.iter().chain(demands.alike.iter().flatten()).for_each(|span| self.release(span, limits));
        loop {
            self.list_candidates(&forbidden);
            let needs_highs = demands.solver == Solver::Highs || demands.are_global();
            if if needs_highs { self.by_highs(demands, began, cuts)? } else { self.by_lattice(cuts) } {
                return Ok(());
            }
            if (&self.decided.cut, &self.decided.join) == (&limits.cut, &limits.join) {
                let longest = self.settings.longest_word;
                let message = format!("no segmentation into words of up to {longest} characters meets the request");
                return Err(Error::new(ErrorKind::Impossible, message));
            }
            pruning::copy(limits, symbols.len(), &mut self.decided);
        }
    }
}
