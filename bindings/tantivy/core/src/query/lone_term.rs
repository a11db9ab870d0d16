//! A query of one term, as most words are. tantivy's own skips whole blocks of rows, so only its score is changed.

use duanci_core::search::Tier;
use tantivy::query::{EnableScoring, Explanation, Query, Scorer, TermQuery, Weight};
use tantivy::schema::IndexRecordOption;
use tantivy::{DocId, DocSet, Score, SegmentReader, Term};

use super::{fraction, level, sum_to_pass};

pub struct LoneTerm(Box<dyn Weight>);

fn score_of(sum: Score) -> Score {
    level(Tier::Typed, false) + fraction(sum)
}

impl LoneTerm {
    pub fn new(term: Term, scoring: EnableScoring<'_>) -> tantivy::Result<Self> {
        TermQuery::new(term, IndexRecordOption::WithFreqs).weight(scoring).map(Self)
    }
}

impl Weight for LoneTerm {
    fn scorer(&self, reader: &SegmentReader, boost: Score) -> tantivy::Result<Box<dyn Scorer>> {
        Ok(Box::new(Rows { rows: self.0.scorer(reader, 1.0)?, boost }))
    }

    fn explain(&self, reader: &SegmentReader, doc: DocId) -> tantivy::Result<Explanation> {
        let sum = self.0.explain(reader, doc)?;
        let mut explanation =
            Explanation::new("the level of a typed word, plus BM25 / (1 + BM25)", score_of(sum.value()));
        explanation.add_detail(sum);
        Ok(explanation)
    }

    fn count(&self, reader: &SegmentReader) -> tantivy::Result<u32> {
        self.0.count(reader)
    }

    fn for_each_pruning(
        &self,
        mut threshold: Score,
        reader: &SegmentReader,
        callback: &mut dyn FnMut(DocId, Score) -> Score,
    ) -> tantivy::Result<()> {
        let as_sum = |threshold: Score| sum_to_pass(threshold - level(Tier::Typed, false));
        // Rows that tie with the threshold are many, and the margin would let them all through.
        let mut too_low = as_sum(threshold);
        self.0.for_each_pruning(too_low, reader, &mut |doc, sum| {
            if score_of(sum) > threshold {
                threshold = callback(doc, score_of(sum));
                too_low = too_low.max(as_sum(threshold));
            } else {
                too_low = sum;
            }
            too_low
        })
    }
}

struct Rows {
    rows: Box<dyn Scorer>,
    boost: Score,
}

impl DocSet for Rows {
    fn advance(&mut self) -> DocId {
        self.rows.advance()
    }

    fn seek(&mut self, target: DocId) -> DocId {
        self.rows.seek(target)
    }

    fn doc(&self) -> DocId {
        self.rows.doc()
    }

    fn size_hint(&self) -> u32 {
        self.rows.size_hint()
    }
}

impl Scorer for Rows {
    fn score(&mut self) -> Score {
        self.boost * score_of(self.rows.score())
    }
}
