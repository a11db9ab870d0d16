//! Word-based segmentation under learned constraints (Zhao and Marcus, 2012), by the lattice or by HiGHS.

pub mod features;
pub mod pruning;
#[cfg(feature = "train")]
pub mod train;

use std::ops::Range;
use std::time::Instant;

use bytemuck::{Pod, Zeroable};
use features::{COUNT_CLASSES, COUNT_ROWS, LEFT_EDGE, RIGHT_EDGE, character_keys, length_row, straddling};
use pruning::{LONGEST_WORD, Scheme, decide_gaps, for_each_candidate};

use crate::decode::ilp::{Candidate, Program};
use crate::decode::kbest::{KBest, MOST_PATHS};
use crate::decode::lattice::{Lattice, Node, Plain, Position, Step};
use crate::error::memory::Grow;
use crate::error::{Error, ErrorKind, Result};
use crate::methods::common::{Cutter, Cutting, Demands, Method, Solver, trainer};
use crate::model::constraints::Constraints;
use crate::model::{Array, KeyTable, Part, ScoreTable, key};
use crate::simd::{Engine, LANES, Scalar, dispatch};
use crate::text::{Gaps, Limits, Units};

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
    characters: ScoreTable,
    constraints: Option<(Constraints, Scheme)>,
    /// The count class of each word.
    classes: KeyTable<1>,
    count_scores: Array<[i16; COUNT_CLASSES]>,
    engine: Engine,
    /// The limits, and the gaps that the constraints decide.
    decided: Limits,
    positions: Vec<[i32; 4]>,
    candidates: Vec<Candidate>,
    lattice: Lattice,
    path: Vec<u32>,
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
        let constraints = match settings.constraint_labels {
            0 => None,
            2 => Some((Constraints::open(part, "constraints", 2)?, Scheme::BeginInside)),
            4 => Some((Constraints::open(part, "constraints", 4)?, Scheme::Positions)),
            _ => return Err(part.damaged("settings", "the constraints have neither 2 labels nor 4")),
        };
        Ok(Self {
            settings,
            characters: ScoreTable::open(part, "characters", 4)?,
            constraints,
            classes: KeyTable::open(part, "count_classes")?,
            count_scores: part.array_of("count_scores", COUNT_ROWS)?,
            engine,
            decided: Limits::default(),
            positions: Vec::new(),
            candidates: Vec::new(),
            lattice: Lattice::default(),
            path: Vec::new(),
        })
    }

    fn constrain(&mut self, symbols: &[u16], limits: &Limits) {
        match &self.constraints {
            Some((rules, scheme)) => {
                decide_gaps(symbols, limits, *scheme, |window| rules.decide(window), &mut self.decided)
            }
            None => pruning::copy(limits, symbols.len(), &mut self.decided),
        }
    }

    #[inline(always)]
    fn class_of(&self, word: u64) -> usize {
        self.classes.get(word).map_or(0, |&[class]| class as usize % COUNT_CLASSES)
    }

    /// Scores each unit in each position, with the counts at a word's edges added to its ends.
    fn score_positions(&mut self, symbols: &[u16]) {
        self.positions.clear();
        dispatch!(self.engine, |simd| {
            for unit in 0..symbols.len() {
                let mut sums = [0; LANES];
                for key in character_keys(symbols, unit) {
                    self.characters.add(simd, key, &mut sums);
                }
                self.positions.checked_push([sums[0], sums[1], sums[2], sums[3]]);
            }
        });
        if self.settings.free_labels != 0 {
            // Such a tagger cuts before each Single or Begin, whatever the next label is.
            for scores in &mut self.positions {
                let [opens, continues] = [scores[0].max(scores[1]), scores[2].max(scores[3])];
                *scores = [opens, opens, continues, continues];
            }
        }
        if self.settings.word_counts != 0 {
            let mut left = self.class_of(straddling(symbols, 0));
            for unit in 0..symbols.len() {
                let right = self.class_of(straddling(symbols, unit + 1));
                let edges = [self.count_scores[LEFT_EDGE][left], self.count_scores[RIGHT_EDGE][right]].map(i32::from);
                for (score, position) in self.positions[unit].iter_mut().zip(Position::ALL) {
                    *score += i32::from(position.opens()) * edges[0] + i32::from(position.closes()) * edges[1];
                }
                left = right;
            }
        }
    }

    /// Lists the scored spans that the decided gaps allow, but for the sorted `forbidden` ones.
    fn list_candidates(&mut self, symbols: &[u16], forbidden: &[(usize, usize)]) {
        let mut candidates = std::mem::take(&mut self.candidates);
        candidates.clear();
        for_each_candidate(&self.decided, &self.positions, self.settings.longest_word as usize, |span, mut score| {
            if forbidden.binary_search(&(span.start, span.end)).is_ok() {
                return false;
            }
            if self.settings.word_counts != 0 {
                let class = self.class_of(key::symbols(&symbols[span.clone()]));
                score += i64::from(self.count_scores[length_row(span.len())][class]);
            }
            candidates.checked_push(Candidate { span, score });
            true
        });
        self.candidates = candidates;
    }

    fn prepare(&mut self, symbols: &[u16], limits: &Limits) {
        self.constrain(symbols, limits);
        self.score_positions(symbols);
        self.list_candidates(symbols, &[]);
    }

    /// The score of the best cover by the candidates, if there is one.
    fn forward(&mut self) -> Option<i64> {
        self.lattice.start(self.positions.len(), Node::default());
        for candidate in &self.candidates {
            self.lattice.push_word(candidate.span.clone(), 0, [Node { score: candidate.score, ..Node::default() }]);
        }
        self.lattice.forward(Scalar, &Plain)
    }

    fn mark(&self, path: &[u32], cuts: &mut Gaps) {
        cuts.insert(0);
        for &node in path {
            if let Step::Word(word, _) = self.lattice.step(node) {
                cuts.insert(word.span().end);
            }
        }
    }

    /// Whether there is a cover.
    fn by_lattice(&mut self, cuts: &mut Gaps) -> bool {
        let found = self.forward().is_some();
        self.lattice.best_path(&Plain, &mut self.path);
        self.mark(&self.path, cuts);
        found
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
        let paths = self.lattice.k_best(&Plain, &mut KBest::default(), count.min(MOST_PATHS));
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
        self.score_positions(symbols);
        self.constrain(symbols, limits);
        demands.forbidden.iter().chain(demands.alike.iter().flatten()).for_each(|span| self.release(span, limits));
        loop {
            self.list_candidates(symbols, &forbidden);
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
