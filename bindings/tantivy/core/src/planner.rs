//! From what a user typed to a query, and from its best hits to their order by words.

use duanci_core::Model;
use duanci_core::search::{Form, Indexing, Plan, QueryOptions, Ranker, Searcher, Statistics, for_each_term};
use tantivy::query::{Bm25StatisticsProvider, Query};
use tantivy::schema::{Field, IndexRecordOption, TextFieldIndexing, TextOptions, Value};
use tantivy::tokenizer::TokenizerManager;
use tantivy::{DocAddress, Score, TantivyDocument, TantivyError};

use crate::query::{rarity, to_query};
use crate::{PAIRS, PAIRS_WITH_PINYIN, TEXT, TEXT_WITH_PINYIN, TextTokenizer, WORDS, WordTokenizer};

/// So many rows tell how many of a field's terms make a position.
const SAMPLED_ROWS: usize = 8;

/// The terms of the tokenizer with this name, if it is one of ours.
pub(crate) fn indexing_of(tokenizer: &str) -> Option<Indexing> {
    match tokenizer {
        PAIRS => Some(Indexing::PAIRS),
        PAIRS_WITH_PINYIN => Some(Indexing::PAIRS_WITH_PINYIN),
        TEXT => Some(Indexing::default()),
        TEXT_WITH_PINYIN => Some(Indexing::PINYIN),
        _ => None,
    }
}

/// Registers the five tokenizers, of which [`WORDS`] needs a built-in model. Do it each time that an index is made or
/// opened.
pub fn register(tokenizers: &TokenizerManager) {
    for name in [PAIRS, PAIRS_WITH_PINYIN, TEXT, TEXT_WITH_PINYIN] {
        tokenizers.register(name, TextTokenizer::new(indexing_of(name).unwrap_or_default()));
    }
    if let Ok(words) = WordTokenizer::builtin() {
        tokenizers.register(WORDS, words);
    }
}

/// The options of a field with this tokenizer, and the positions that phrases need.
pub fn text_options(tokenizer: &str) -> TextOptions {
    let indexing = TextFieldIndexing::default().set_index_option(IndexRecordOption::WithFreqsAndPositions);
    TextOptions::default().set_indexing_options(indexing.set_tokenizer(tokenizer))
}

/// Makes queries for the fields of a [`TextTokenizer`]. Clone it for another thread.
#[derive(Clone, Debug)]
pub struct Planner {
    searcher: Searcher,
    options: QueryOptions,
}

impl Planner {
    /// Plans with a searcher that may have dictionaries, stop words and synonyms. Until [`Self::with_indexing`] says
    /// otherwise, it is for [`TEXT`] and [`TEXT_WITH_PINYIN`].
    pub fn new(searcher: Searcher) -> Self {
        Self { searcher, options: QueryOptions::new(Form::All, Indexing::PINYIN) }
    }

    /// For fields with these terms. [`Indexing::PAIRS`] on a field that also has pinyin turns pinyin off.
    #[must_use]
    pub fn with_indexing(mut self, indexing: Indexing) -> Self {
        self.options.indexing = indexing;
        self
    }

    /// With pinyin that also finds what sounds alike, or without.
    #[must_use]
    pub fn with_fuzzy(mut self, fuzzy: bool) -> Self {
        self.options.fuzzy = fuzzy;
        self
    }

    /// Its searcher, whose stop words and synonyms may change between queries.
    pub fn searcher(&mut self) -> &mut Searcher {
        &mut self.searcher
    }

    /// The query for a user's text, none of which is syntax. It fails on more than 512 characters.
    pub fn query(&mut self, field: Field, text: &str, form: Form) -> duanci_core::Result<Box<dyn Query>> {
        Ok(to_query(field, &self.plan(text, form)?))
    }

    /// The plan behind that query, for [`to_query`] on several fields, for [`Self::weigh`] and for [`Plan::marks`].
    pub fn plan(&mut self, text: &str, form: Form) -> duanci_core::Result<Plan> {
        self.searcher.plan_with(text, QueryOptions::new(form, self.options.indexing).with_fuzzy(self.options.fuzzy))
    }

    /// Scores and sorts `hits` again from the stored text of `field`, as a [`Ranker`] does: adjacent words come before
    /// scattered ones, and a real word before an accident. Give it a few times as many hits as are to be shown.
    pub fn weigh(
        &mut self,
        index: &tantivy::Searcher,
        field: Field,
        plan: &Plan,
        hits: &mut [(Score, DocAddress)],
    ) -> tantivy::Result<()> {
        let entry = index.schema().get_field_entry(field);
        if !entry.is_stored() {
            return Err(TantivyError::SchemaError(format!("weighing needs the field {:?} stored", entry.name())));
        }
        let failed = |error: duanci_core::Error| TantivyError::InvalidArgument(error.to_string());
        let documents: Vec<TantivyDocument> = hits.iter().map(|hit| index.doc(hit.1)).collect::<Result<_, _>>()?;
        let rows = documents.iter().map(|row| Vec::from_iter(row.get_all(field).filter_map(|value| value.as_str())));
        let rows = Vec::from_iter(rows);

        // tantivy's lengths count terms, and a ranker's count positions.
        let (mut terms, mut positions) = (1, 1);
        for (hit, texts) in hits.iter().zip(&rows).take(SAMPLED_ROWS) {
            let lengths = index.segment_reader(hit.1.segment_ord).fieldnorms_readers().get_field(field)?;
            let Some(lengths) = lengths else { continue };
            terms += u64::from(lengths.fieldnorm(hit.1.doc_id));
            for text in texts {
                for_each_term(text, plan.indexing, |term| positions += u64::from(!term.is_alternative))
                    .map_err(failed)?;
            }
        }
        let count = index.total_num_docs()?;
        let mean_terms = index.total_num_tokens(field)? as f64 / count.max(1) as f64;
        let statistics = Statistics { rows: count, mean_length: mean_terms * positions as f64 / terms as f64 };

        let matching = plan.phrases().map(|phrase| rarity::rows_with(index, index, field, phrase));
        let matching = matching.collect::<tantivy::Result<Vec<u64>>>()?;
        let mut ranker = Ranker::new(plan, statistics, |number, _| matching[number]).map_err(failed)?;
        for (hit, texts) in hits.iter_mut().zip(&rows) {
            hit.0 = ranker.score(&mut self.searcher, texts).map_err(failed)? as Score;
        }
        hits.sort_by(|a, b| b.0.total_cmp(&a.0));
        Ok(())
    }
}

/// With the built-in model. It panics in a build that has none.
impl Default for Planner {
    fn default() -> Self {
        let searcher = Model::builtin().and_then(|model| Searcher::new(&model, &Default::default()));
        Self::new(searcher.expect("the built-in model opens"))
    }
}
