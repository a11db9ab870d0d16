//! The mapped tables of an `ilp` model, read a row of units or of words at a time.

use duanci_core::error::Result;
use duanci_core::error::memory::Grow;
use duanci_core::model::{Array, KeyTable, Keys, Part, key};
use duanci_core::simd::{Kernels, LANES, window, window_mut};
use duanci_core::text::Limits;
use duanci_core::text::symbol::{EDGE, Type};

use super::Settings;
use super::features::{COUNT_CLASSES, COUNT_ROWS, LEFT_EDGE, RIGHT_EDGE, character_scores, length_row};
use super::pruning::{self, Scheme, decide_gaps};
use crate::common::ScoreTable;
use crate::constraints::Constraints;
use crate::decode::ilp::Candidate;
use crate::decode::lattice::Position;

/// The edges before a text.
const LEAD: usize = 2;

pub struct Scorer {
    settings: Settings,
    characters: KeyTable<3>,
    constraints: Option<(Constraints, Scheme)>,
    /// The count class of each word.
    classes: KeyTable<1>,
    count_scores: Array<[i16; COUNT_CLASSES]>,
    /// The text, with edges around it so that every row is whole.
    symbols: Vec<u16>,
    types: Vec<Type>,
    units: usize,
    /// What a pass found for each unit or gap.
    found: Vec<i32>,
}

impl Scorer {
    pub fn open(part: &Part, settings: Settings) -> Result<Self> {
        let constraints = match settings.constraint_labels {
            0 => None,
            2 => Some((Constraints::open(part, "constraints", 2)?, Scheme::BeginInside)),
            4 => Some((Constraints::open(part, "constraints", 4)?, Scheme::Positions)),
            _ => return Err(part.damaged("settings", "the constraints have neither 2 labels nor 4")),
        };
        Ok(Self {
            settings,
            characters: ScoreTable::open(part, "characters", 4)?.into_narrow(),
            constraints,
            classes: KeyTable::open(part, "count_classes")?,
            count_scores: part.array_of("count_scores", COUNT_ROWS)?,
            symbols: Vec::new(),
            types: Vec::new(),
            units: 0,
            found: Vec::new(),
        })
    }

    pub fn load(&mut self, symbols: &[u16]) {
        self.units = symbols.len();
        self.symbols.clear();
        self.symbols.checked_extend([EDGE; LEAD]);
        self.symbols.checked_extend_from_slice(symbols);
        self.symbols.checked_extend([EDGE; LANES + 2]);
        self.types.clear();
        self.types.checked_extend(self.symbols.iter().map(|&symbol| Type::of(symbol)));
        self.found.checked_resize(self.symbols.len(), 0);
    }

    /// Sets `decided` to the limits, and the gaps that the constraints decide.
    #[inline(always)]
    pub fn constrain<S: Kernels>(&mut self, simd: S, limits: &Limits, decided: &mut Limits) {
        let Some((rules, scheme)) = &self.constraints else { return pruning::copy(limits, self.units, decided) };
        for at in (0..self.units).step_by(LANES) {
            let mut items = [[simd.splat(0); 2]; 3];
            for (offset, item) in items.iter_mut().enumerate() {
                *item = pruning::items(simd, window(&self.symbols, LEAD - 1 + at + offset));
            }
            *window_mut(&mut self.found, at) = simd.store(rules.decide_lanes(simd, items));
        }
        decide_gaps(self.units, limits, *scheme, |unit| u16::try_from(self.found[unit]).ok(), decided);
    }

    /// Scores each unit in each position, with the counts at a word's edges added to its ends.
    #[inline(always)]
    pub fn score_positions<S: Kernels>(&mut self, simd: S, positions: &mut Vec<[i32; 4]>) {
        positions.checked_resize(self.units.next_multiple_of(LANES), [0; 4]);
        for at in (0..self.units).step_by(LANES) {
            let mut rows = character_scores(simd, &self.characters, &self.symbols[at..], &self.types[at..]);
            if self.settings.free_labels != 0 {
                // Such a tagger cuts before each Single or Begin, whatever the next label is.
                let [opens, continues] = [simd.max(rows[0], rows[1]), simd.max(rows[2], rows[3])];
                rows = [opens, opens, continues, continues];
            }
            *window_mut(positions, at) = simd.interleave(rows);
        }
        positions.truncate(self.units);
        if self.settings.word_counts == 0 {
            return;
        }
        for gap in (0..=self.units).step_by(LANES) {
            let straddling = Keys::short(simd, key::pairs(simd, window(&self.symbols, LEAD - 1 + gap)));
            *window_mut(&mut self.found, gap) = self.classes_of(simd, straddling);
        }
        let (left, right) = (&self.count_scores[LEFT_EDGE], &self.count_scores[RIGHT_EDGE]);
        for (scores, classes) in positions.iter_mut().zip(self.found.windows(2)) {
            let edges = [left[classes[0] as usize], right[classes[1] as usize]].map(i32::from);
            for (score, position) in scores.iter_mut().zip(Position::ALL) {
                *score += i32::from(position.opens()) * edges[0] + i32::from(position.closes()) * edges[1];
            }
        }
    }

    /// Adds to each candidate's score that of its count.
    #[inline(always)]
    pub fn score_counts<S: Kernels>(&self, simd: S, candidates: &mut [Candidate]) {
        let mut keys = [0; LANES];
        for candidates in candidates.chunks_mut(LANES).filter(|_| self.settings.word_counts != 0) {
            for (key, candidate) in keys.iter_mut().zip(&*candidates) {
                *key = key::symbols_at(&self.symbols[LEAD..], candidate.span.clone());
            }
            for (candidate, class) in candidates.iter_mut().zip(self.classes_of(simd, Keys::load(simd, &keys))) {
                candidate.score += i64::from(self.count_scores[length_row(candidate.span.len())][class as usize]);
            }
        }
    }

    #[inline(always)]
    fn classes_of<S: Kernels>(&self, simd: S, words: Keys<S>) -> [i32; LANES] {
        let [_, classes] = self.classes.probe_lanes(simd, words);
        simd.store(simd.and(classes, simd.splat(COUNT_CLASSES as i32 - 1)))
    }
}
