//! From what a user typed to a query.

use duanci::Model;
use duanci::search::{Form, Phrase, Plan, Searcher};
use tantivy::Term;
use tantivy::query::{
    BooleanQuery, BoostQuery, DisjunctionMaxQuery, EmptyQuery, Occur, PhrasePrefixQuery, PhraseQuery, Query, TermQuery,
};
use tantivy::schema::{Field, IndexRecordOption, TextFieldIndexing, TextOptions};
use tantivy::tokenizer::TokenizerManager;

use crate::{TEXT, TEXT_WITH_PINYIN, TextTokenizer, WORDS, WordTokenizer};

/// What a hint counts for beside a word.
const HINT_SHARE: f32 = 0.5;

/// Registers [`TEXT`], [`TEXT_WITH_PINYIN`] and [`WORDS`]. Do it each time that an index is made or opened.
pub fn register(tokenizers: &TokenizerManager) {
    tokenizers.register(TEXT, TextTokenizer::default());
    tokenizers.register(TEXT_WITH_PINYIN, TextTokenizer::with_pinyin());
    tokenizers.register(WORDS, WordTokenizer::default());
}

/// The options of a field with this tokenizer, and the positions that phrases need.
pub fn text_options(tokenizer: &str) -> TextOptions {
    let indexing = TextFieldIndexing::default().set_index_option(IndexRecordOption::WithFreqsAndPositions);
    TextOptions::default().set_indexing_options(indexing.set_tokenizer(tokenizer))
}

/// Makes queries for fields of [`TEXT`] or [`TEXT_WITH_PINYIN`]. Clone it for another thread.
#[derive(Clone, Debug)]
pub struct Planner(Searcher);

impl Planner {
    /// Plans with a searcher that may have dictionaries, stop words and synonyms.
    pub fn new(searcher: Searcher) -> Self {
        Self(searcher)
    }

    /// The query for a user's text, none of which is syntax. It fails on more than 512 characters.
    pub fn query(&mut self, field: Field, text: &str, form: Form) -> duanci::Result<Box<dyn Query>> {
        Ok(to_query(field, &self.plan(text, form)?))
    }

    /// The plan behind that query, for [`to_query`] on several fields and for [`Plan::highlights`]. tantivy's own
    /// snippets would mark a phrase's characters wherever they stand.
    pub fn plan(&mut self, text: &str, form: Form) -> duanci::Result<Plan> {
        self.0.plan(text, form)
    }
}

/// With the built-in model.
impl Default for Planner {
    fn default() -> Self {
        let searcher = Model::builtin().and_then(|model| Searcher::new(&model, &Default::default()));
        Self(searcher.expect("the built-in model opens"))
    }
}

/// A plan as a query on one field.
pub fn to_query(field: Field, plan: &Plan) -> Box<dyn Query> {
    let each = |phrases: &[Phrase]| Vec::from_iter(phrases.iter().map(|phrase| phrase_query(field, phrase)));
    let clause = |phrases: &Vec<Phrase>| -> Box<dyn Query> {
        match &phrases[..] {
            [only] => phrase_query(field, only),
            several => Box::new(DisjunctionMaxQuery::new(each(several))),
        }
    };
    let clauses = Vec::from_iter(plan.clauses.iter().map(clause));
    let words = if plan.needs_all { BooleanQuery::intersection(clauses) } else { BooleanQuery::union(clauses) };
    if plan.hints.is_empty() {
        return Box::new(words);
    }
    let hints = BoostQuery::new(Box::new(BooleanQuery::union(each(&plan.hints))), HINT_SHARE);
    Box::new(BooleanQuery::new(vec![(Occur::Must, Box::new(words)), (Occur::Should, Box::new(hints))]))
}

fn phrase_query(field: Field, phrase: &Phrase) -> Box<dyn Query> {
    let mut terms = Vec::from_iter(phrase.iter().map(|term| Term::from_field_text(field, &term.text)));
    match phrase.last() {
        None => Box::new(EmptyQuery),
        Some(last) if last.is_prefix => {
            let mut query = PhrasePrefixQuery::new(terms);
            // By default it gives up after 50 terms, and would miss rows.
            query.set_max_expansions(u32::MAX);
            Box::new(query)
        }
        Some(_) if terms.len() == 1 => Box::new(TermQuery::new(terms.remove(0), IndexRecordOption::WithFreqs)),
        Some(_) => Box::new(PhraseQuery::new(terms)),
    }
}
