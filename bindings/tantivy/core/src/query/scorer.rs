//! Finding and scoring a plan's rows, and passing over those that cannot reach the best so far.

use std::sync::Arc;

use duanci_core::search::{Phrase, Plan, QueryTerm, Tier};
use tantivy::fieldnorm::FieldNormReader;
use tantivy::query::{EnableScoring, Explanation, Scorer, Weight};
use tantivy::schema::Field;
use tantivy::{DocId, DocSet, Score, SegmentReader, TERMINATED, TantivyError};

use super::cursors::PhraseCursor;
use super::rarity::{rows_with, rows_with_prefix};
use super::{fraction, level, sum_to_pass};

/// BM25's constants, as tantivy has them.
const SATURATION: Score = 1.2;
const LENGTH_SHARE: Score = 0.75;
/// What a hint counts for beside a word.
const HINT_SHARE: Score = 0.5;

pub struct PlanWeight {
    field: Field,
    plan: Arc<Plan>,
    /// The most that each clause can add to BM25, and then each hint. With no scoring, there are no hints.
    ceilings: Vec<Score>,
    mean_length: Score,
    seeks_typed: bool,
}

impl PlanWeight {
    pub fn new(
        field: Field,
        plan: Arc<Plan>,
        has_positions: bool,
        scoring: EnableScoring<'_>,
    ) -> tantivy::Result<Self> {
        let EnableScoring::Enabled { searcher, statistics_provider: statistics } = scoring else {
            let ceilings = vec![1.0; plan.clauses.len()];
            return Ok(Self { field, plan, ceilings, mean_length: 1.0, seeks_typed: false });
        };
        let all = statistics.total_num_docs()?;
        let ceiling = |rows: u64| {
            // Even a word that is in every row must tell them apart, in the digits that a level leaves.
            let rows = rows.min(all - all / 8);
            (SATURATION + 1.0) * (((all - rows) as Score + 0.5) / (rows as Score + 0.5)).ln_1p()
        };
        let rows_with = |phrase: &Phrase| rows_with(searcher, statistics, field, phrase);
        let mut ceilings = Vec::with_capacity(plan.clauses.len() + plan.hints.len());
        for (clause, phrases) in plan.clauses.iter().enumerate() {
            // In a question, a very common character finds its rows but adds nothing, so it is seldom read.
            if let ([phrase], false) = (&phrases[..], plan.needs_all)
                && let [QueryTerm { text, is_prefix: true, .. }] = &phrase[..]
            {
                ceilings.push(rows_with_prefix(searcher, field, text)?.map_or(0.0, ceiling));
                continue;
            }
            let mut rows = 0;
            for (number, phrase) in phrases.iter().enumerate() {
                // Pinyin's many accidents do not make the word itself common.
                if rows == 0 || plan.tier(clause, number) <= Tier::Variant {
                    rows += rows_with(phrase)?;
                }
            }
            ceilings.push(ceiling(rows));
        }
        if ceilings.iter().all(|&own| own == 0.0) {
            ceilings.fill(ceiling(all / 2));
        }
        for hint in &plan.hints {
            let rows = rows_with(hint)?;
            ceilings.push(if rows == 0 { 0.0 } else { HINT_SHARE * ceiling(rows) });
        }
        let mean_length = (statistics.total_num_tokens(field)? as Score / all.max(1) as Score).max(1.0);
        Ok(Self { field, plan, ceilings, mean_length, seeks_typed: has_positions })
    }

    fn has_weightless_clauses(&self) -> bool {
        self.ceilings[..self.plan.clauses.len()].contains(&0.0)
    }

    fn open(&self, reader: &SegmentReader, with_weightless: bool, boost: Score) -> tantivy::Result<Rows> {
        let (index, plan) = (reader.inverted_index(self.field)?, &*self.plan);
        let lists = plan.clauses.iter().map(Vec::as_slice).chain(plan.hints.chunks(1));
        let (mut words, mut has_every_clause) = (Vec::with_capacity(self.ceilings.len()), true);
        for (number, (phrases, &ceiling)) in lists.zip(&self.ceilings).enumerate() {
            let is_clause = number < plan.clauses.len();
            if ceiling == 0.0 && !(is_clause && with_weightless) {
                continue;
            }
            let mut word = Word { phrases: Vec::new(), doc: TERMINATED, is_clause, ceiling, reach: 0.0 };
            for (at, phrase) in phrases.iter().enumerate() {
                if let Some(mut cursor) = PhraseCursor::open(&index, phrase)? {
                    word.doc = word.doc.min(cursor.seek(0));
                    word.phrases.push((cursor, plan.tier(number, at)));
                }
            }
            has_every_clause &= !is_clause || word.doc != TERMINATED;
            if plan.needs_all && !has_every_clause {
                words.clear();
                break;
            }
            words.extend((word.doc != TERMINATED).then_some(word));
        }
        // A row that can be lifted has every clause, so the rarest one comes last and always leads.
        words.sort_by(|a, b| a.ceiling.total_cmp(&b.ceiling));
        match words.iter().rposition(|word| word.is_clause) {
            Some(rarest) => words[rarest..].rotate_left(1),
            None => words.clear(),
        }
        let mut reach = 0.0;
        for word in &mut words {
            reach += word.ceiling;
            word.reach = reach;
        }
        let typed = plan.typed.as_ref().filter(|_| self.seeks_typed && has_every_clause);
        let typed = typed.map(|phrase| PhraseCursor::open(&index, phrase)).transpose()?.flatten();
        let has_levels = plan.needs_all || plan.clauses.len() == 1;
        let mut cursors = words.iter().flat_map(|word| &word.phrases).map(|(cursor, _)| cursor).chain(&typed);
        let lengths = reader.fieldnorms_readers().get_field(self.field)?;
        Ok(Rows {
            reads_positions: cursors.any(|cursor| !cursor.has_one_term()),
            words,
            typed,
            needs_all: plan.needs_all,
            has_levels,
            lengths: lengths.unwrap_or_else(|| FieldNormReader::constant(reader.max_doc(), 1)),
            damping_by_term: SATURATION * LENGTH_SHARE / self.mean_length,
            threshold: Score::MIN,
            least_sum: -1.0,
            first_leader: 0,
            boost,
            doc: 0,
            score: 0.0,
        })
    }
}

impl Weight for PlanWeight {
    fn scorer(&self, reader: &SegmentReader, boost: Score) -> tantivy::Result<Box<dyn Scorer>> {
        let mut rows = self.open(reader, true, boost)?;
        rows.find(0);
        Ok(Box::new(rows))
    }

    fn explain(&self, reader: &SegmentReader, doc: DocId) -> tantivy::Result<Explanation> {
        let mut rows = self.open(reader, true, 1.0)?;
        if rows.find(doc) != doc {
            return Err(TantivyError::InvalidArgument(format!("the document {doc} does not match")));
        }
        let mut explanation = Explanation::new_with_string(format!("{}, the sum of:", self.plan), rows.score);
        explanation.add_const("the level, by tier and by the text as typed", rows.score.floor());
        explanation.add_const("BM25 / (1 + BM25)", rows.score.fract());
        Ok(explanation)
    }

    fn for_each_pruning(
        &self,
        threshold: Score,
        reader: &SegmentReader,
        callback: &mut dyn FnMut(DocId, Score) -> Score,
    ) -> tantivy::Result<()> {
        let mut rows = self.open(reader, false, 1.0)?;
        rows.raise(threshold);
        let mut next = 0;
        while rows.find(next) != TERMINATED {
            rows.raise(callback(rows.doc, rows.score));
            next = rows.doc + 1;
        }
        // The rows with nothing but weightless clauses score 0, and are wanted only if the others were too few.
        let mut threshold = rows.threshold;
        if threshold < 0.0 && self.has_weightless_clauses() {
            let (mut rows, mut next) = (self.open(reader, true, 1.0)?, 0);
            while threshold < 0.0 && rows.find(next) != TERMINATED {
                if rows.score == 0.0 {
                    threshold = callback(rows.doc, 0.0);
                }
                next = rows.doc + 1;
            }
        }
        Ok(())
    }
}

/// A clause or a hint.
struct Word {
    phrases: Vec<(PhraseCursor, Tier)>,
    /// The first row from the one in hand on that may have it.
    doc: DocId,
    is_clause: bool,
    ceiling: Score,
    /// Its ceiling and those of the words before it.
    reach: Score,
}

impl Word {
    #[inline]
    fn seek(&mut self, target: DocId) -> DocId {
        if self.doc < target {
            self.doc = self.phrases.iter_mut().fold(TERMINATED, |least, (cursor, _)| least.min(cursor.seek(target)));
        }
        self.doc
    }

    /// What its hits in a row count for, and their best tier. Unless `EXACT`, that is the best that they can be.
    #[inline]
    fn weigh<const EXACT: bool>(&mut self, doc: DocId) -> Option<(Score, Tier)> {
        if self.seek(doc) != doc {
            return None;
        }
        let (mut weight, mut best) = (0.0, Tier::Fuzzy);
        for (cursor, tier) in &mut self.phrases {
            if cursor.seek(doc) == doc
                && let hits @ 1.. = if EXACT { cursor.hits() } else { cursor.most_hits() }
            {
                (weight, best) = (weight + hits as Score * tier.share(), best.min(*tier));
            }
        }
        (weight > 0.0).then_some((weight, best))
    }
}

/// The rows of one segment that score above a threshold.
struct Rows {
    /// The commonest first.
    words: Vec<Word>,
    typed: Option<PhraseCursor>,
    needs_all: bool,
    /// Whether a row has a level without the text as typed.
    has_levels: bool,
    reads_positions: bool,
    lengths: FieldNormReader,
    damping_by_term: Score,
    threshold: Score,
    /// A row of level 0 needs more BM25 than this, and so one of the words from `first_leader` on.
    least_sum: Score,
    first_leader: usize,
    boost: Score,
    doc: DocId,
    score: Score,
}

impl Rows {
    fn raise(&mut self, threshold: Score) {
        (self.threshold, self.least_sum) = (threshold, sum_to_pass(threshold));
        let too_weak = self.words.partition_point(|word| word.reach <= self.least_sum);
        self.first_leader = too_weak.min(self.words.len().saturating_sub(1));
    }

    /// Moves to the first row from `target` on that matches and passes the threshold.
    fn find(&mut self, mut target: DocId) -> DocId {
        loop {
            self.doc = self.candidate(target);
            if self.doc == TERMINATED {
                return TERMINATED;
            }
            let threshold = self.threshold;
            let is_worth_a_bound = self.reads_positions && self.has_levels && threshold > 0.0;
            if (!is_worth_a_bound || self.measure::<false>().is_some_and(|bound| bound > threshold))
                && let Some(score) = self.measure::<true>().filter(|&score| score > threshold)
            {
                self.score = score;
                return self.doc;
            }
            target = self.doc + 1;
        }
    }

    #[inline]
    fn candidate(&mut self, mut target: DocId) -> DocId {
        if !self.needs_all || self.words.is_empty() {
            return self.words[self.first_leader..]
                .iter_mut()
                .fold(TERMINATED, |least, word| least.min(word.seek(target)));
        }
        'row: while target != TERMINATED {
            if let [.., Word { phrases: commoner, is_clause: true, .. }, rarest] = &mut self.words[..]
                && let ([(rarest, _)], [(commoner, _)]) = (&mut rarest.phrases[..], &mut commoner[..])
            {
                target = rarest.meet(commoner, target).unwrap_or(target);
            }
            for (number, word) in self.words.iter_mut().rev().filter(|word| word.is_clause).enumerate() {
                let doc = word.seek(target);
                if doc > std::mem::replace(&mut target, doc) && (number > 0 || doc == TERMINATED) {
                    continue 'row;
                }
            }
            break;
        }
        target
    }

    /// The score of the row in hand, unless it does not match or is sure to fail. Unless `EXACT`, it is a bound that
    /// reads no positions.
    #[inline]
    fn measure<const EXACT: bool>(&mut self) -> Option<Score> {
        let doc = self.doc;
        let damping = SATURATION * (1.0 - LENGTH_SHARE) + self.damping_by_term * self.lengths.fieldnorm(doc) as Score;
        let (mut sum, mut latest, mut matches, mut has_weight) = (0.0, Tier::Typed, false, false);
        let mut may_be_lifted = self.has_levels || self.typed.is_some();
        for word in self.words.iter_mut().rev() {
            if !may_be_lifted && sum + word.reach <= self.least_sum {
                return None;
            }
            let found = word.weigh::<EXACT>(doc);
            sum += found.map_or(0.0, |(weight, _)| word.ceiling / (1.0 + damping / weight));
            match found {
                _ if !word.is_clause => {}
                Some((_, tier)) => {
                    (latest, matches) = (latest.max(tier), true);
                    has_weight |= word.ceiling > 0.0;
                }
                None if self.needs_all => return None,
                None => may_be_lifted &= word.ceiling == 0.0,
            }
        }
        if !has_weight {
            return matches.then_some(0.0);
        }
        let has_row = |typed: &mut PhraseCursor| typed.seek(doc) == doc && (!EXACT || typed.hits() > 0);
        let is_as_typed = may_be_lifted && self.typed.as_mut().is_some_and(has_row);
        let level = if self.has_levels || is_as_typed { level(latest, is_as_typed) } else { 0.0 };
        Some(level + fraction(sum).max(Score::MIN_POSITIVE))
    }
}

impl DocSet for Rows {
    fn advance(&mut self) -> DocId {
        if self.doc == TERMINATED { TERMINATED } else { self.find(self.doc + 1) }
    }

    fn seek(&mut self, target: DocId) -> DocId {
        if self.doc < target { self.find(target) } else { self.doc }
    }

    fn doc(&self) -> DocId {
        self.doc
    }

    fn size_hint(&self) -> u32 {
        let of_clause = |word: &Word| word.phrases.iter().map(|(cursor, _)| cursor.rows()).fold(0, u32::saturating_add);
        let sizes = self.words.iter().filter(|word| word.is_clause).map(of_clause);
        let size = if self.needs_all { sizes.min().unwrap_or(0) } else { sizes.fold(0, u32::saturating_add) };
        size.min(self.lengths.num_docs())
    }
}

impl Scorer for Rows {
    fn score(&mut self) -> Score {
        self.boost * self.score
    }
}
