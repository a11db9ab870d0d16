//! An index, and one way to search it.

use std::time::Instant;

use anyhow::Result;
use duanci_tantivy_core::{Form, Indexing, PAIRS, Planner, register, text_options, to_query};
use tantivy::collector::TopDocs;
use tantivy::query::{BooleanQuery, Query, TermQuery};
use tantivy::schema::{Field, IndexRecordOption, Schema};
use tantivy::tokenizer::{LowerCaser, TextAnalyzer};
use tantivy::{DocAddress, Index, Score, Searcher, Term, doc};

use crate::release2;

const BODY: Field = Field::from_field_id(0);
pub const JIEBA: &str = "tantivy-jieba";
/// The hits that are weighed for a top 10.
const WEIGHED: usize = 50;

/// An index of one segment, in which a row's number is its document's, and the seconds that it took.
pub fn indexed(tokenizer: &str, rows: &[&str], is_stored: bool) -> Result<(Searcher, f64)> {
    let (mut schema, options) = (Schema::builder(), text_options(tokenizer));
    schema.add_text_field("body", if is_stored { options.set_stored() } else { options });
    let index = Index::create_in_ram(schema.build());
    register(index.tokenizers());
    let jieba = TextAnalyzer::builder(tantivy_jieba::JiebaTokenizer::new()).filter(LowerCaser).build();
    index.tokenizers().register(JIEBA, jieba);
    let (mut writer, start) = (index.writer_with_num_threads(1, 2_000_000_000)?, Instant::now());
    for &row in rows {
        writer.add_document(doc!(BODY => row))?;
    }
    writer.commit()?;
    let seconds = start.elapsed().as_secs_f64();
    Ok((index.reader()?.searcher(), seconds))
}

#[derive(Clone, Copy, PartialEq)]
pub enum Way {
    Plan,
    Weighed,
    Release2,
    /// The query's words as terms, since tantivy's parser would make one phrase of them.
    Words,
}

pub struct Searching {
    pub index: Searcher,
    way: Way,
    planner: Planner,
    analyzer: TextAnalyzer,
}

impl Searching {
    pub fn new(index: Searcher, tokenizer: &str, way: Way) -> Result<Self> {
        let indexing = if tokenizer == PAIRS { Indexing::PAIRS } else { Indexing::PINYIN };
        let analyzer = index.index().tokenizer_for_field(BODY)?;
        Ok(Self { index, way, planner: Planner::default().with_indexing(indexing), analyzer })
    }

    pub fn query(&mut self, text: &str, form: Form) -> Result<Box<dyn Query>> {
        match self.way {
            Way::Plan | Way::Weighed => return Ok(self.planner.query(BODY, text, form)?),
            Way::Release2 => return Ok(release2::to_query(BODY, &self.planner.plan(text, form)?)),
            Way::Words => {}
        }
        let mut words: Vec<Box<dyn Query>> = Vec::new();
        self.analyzer.token_stream(text).process(&mut |word| {
            words.push(Box::new(TermQuery::new(Term::from_field_text(BODY, &word.text), IndexRecordOption::WithFreqs)));
        });
        Ok(Box::new(if form == Form::All { BooleanQuery::intersection(words) } else { BooleanQuery::union(words) }))
    }

    /// From the typed text to the first ten rows.
    pub fn top(&mut self, text: &str, form: Form) -> Result<Vec<(Score, DocAddress)>> {
        if self.way != Way::Weighed {
            let query = self.query(text, form)?;
            return Ok(self.index.search(&query, &TopDocs::with_limit(10).order_by_score())?);
        }
        let plan = self.planner.plan(text, form)?;
        let mut hits = self.index.search(&to_query(BODY, &plan), &TopDocs::with_limit(WEIGHED).order_by_score())?;
        self.planner.weigh(&self.index, BODY, &plan, &mut hits)?;
        hits.truncate(10);
        Ok(hits)
    }
}
