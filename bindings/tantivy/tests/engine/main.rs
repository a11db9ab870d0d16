//! The adapter in the real engine, on indexes that were written, closed and opened again.

mod properties;
mod release2;
mod release3;

use duanci_tantivy::{
    Form, Indexing, Markup, PAIRS, PAIRS_WITH_PINYIN, Planner, TEXT, TEXT_WITH_PINYIN, WORDS, register, text_options,
    to_query,
};
use serde_json::Value;
use tantivy::collector::{DocSetCollector, TopDocs};
use tantivy::indexer::NoMergePolicy;
use tantivy::query::{BooleanQuery, BoostQuery, Query, QueryParser};
use tantivy::schema::{Field, INDEXED, STORED, Schema, Value as _};
use tantivy::snippet::SnippetGenerator;
use tantivy::{DocAddress, Index, Score, Searcher, TantivyDocument, doc};

const BODY: Field = Field::from_field_id(0);
const NUMBER: Field = Field::from_field_id(1);

struct Reopened {
    searcher: Searcher,
    planner: Planner,
    _folder: tempfile::TempDir,
}

impl Reopened {
    fn new(tokenizer: &str, rows: &[impl AsRef<str>]) -> Self {
        let (folder, mut schema) = (tempfile::tempdir().unwrap(), Schema::builder());
        schema.add_text_field("body", text_options(tokenizer).set_stored());
        schema.add_u64_field("number", INDEXED | STORED);
        let index = Index::create_in_dir(&folder, schema.build()).unwrap();
        register(index.tokenizers());
        let mut writer = index.writer_with_num_threads(1, 15_000_000).unwrap();
        writer.set_merge_policy(Box::new(NoMergePolicy));
        for (number, row) in (0_u64..).zip(rows) {
            writer.add_document(doc!(BODY => row.as_ref(), NUMBER => number)).unwrap();
            if number % 300 == 299 {
                writer.commit().unwrap();
            }
        }
        writer.commit().unwrap();
        drop((writer, index));
        let index = Index::open_in_dir(&folder).unwrap();
        register(index.tokenizers());
        let planner = Planner::default().with_indexing(match tokenizer {
            PAIRS => Indexing::PAIRS,
            PAIRS_WITH_PINYIN => Indexing::PAIRS_WITH_PINYIN,
            TEXT_WITH_PINYIN => Indexing::PINYIN,
            _ => Indexing::default(),
        });
        Self { searcher: index.reader().unwrap().searcher(), planner, _folder: folder }
    }

    fn number(&self, address: DocAddress) -> u64 {
        self.searcher.doc::<TantivyDocument>(address).unwrap().get_first(NUMBER).unwrap().as_u64().unwrap()
    }

    fn rows(&self, query: &dyn Query) -> Vec<u64> {
        let found = self.searcher.search(query, &DocSetCollector).unwrap();
        let mut rows = Vec::from_iter(found.into_iter().map(|address| self.number(address)));
        rows.sort_unstable();
        rows
    }

    fn find(&mut self, text: &str, form: Form) -> Vec<u64> {
        let query = self.planner.query(BODY, text, form).unwrap();
        self.rows(&query)
    }

    fn top(&self, query: &dyn Query, count: usize) -> Vec<(Score, DocAddress)> {
        self.searcher.search(query, &TopDocs::with_limit(count).order_by_score()).unwrap()
    }

    /// The order of the index alone, and that after weighing.
    fn orders(&mut self, text: &str, form: Form) -> [Vec<u64>; 2] {
        let plan = self.planner.plan(text, form).unwrap();
        let plain = self.top(&to_query(BODY, &plan), 10);
        let mut weighed = plain.clone();
        self.planner.weigh(&self.searcher, BODY, &plan, &mut weighed).unwrap();
        [plain, weighed].map(|hits| hits.iter().map(|hit| self.number(hit.1)).collect())
    }
}

fn check_cases(cases: &str, plain: &str, with_pinyin: &str) {
    for line in cases.lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let listed = |key: &str| case[key].as_array().into_iter().flatten();
        let (rows, text) = (Vec::from_iter(listed("rows").map(|row| row.as_str().unwrap())), case["query"].as_str());
        let mut index = Reopened::new(if case["pinyin"] == true { with_pinyin } else { plain }, &rows);
        index.planner.searcher().set_synonyms(case["synonyms"].as_str().unwrap_or_default()).unwrap();
        for found in index.orders(text.unwrap(), Form::All) {
            let is_found = |row: &Value| found.iter().any(|&number| row == number);
            assert!(listed("finds").all(is_found) && !listed("omits").any(is_found), "{line}: {found:?}");
            assert!(case["first"].is_null() || case["first"] == found[0], "{line}: {found:?}");
            if let Some(marked) = case["marked"].as_str() {
                let (plan, row) = (index.planner.plan(text.unwrap(), Form::All).unwrap(), rows[found[0] as usize]);
                let own = plan.excerpt(row, None).unwrap().render(row, &Markup::new("[", "]", "")).unwrap();
                assert_eq!(String::from_utf8(own).unwrap(), marked);
            }
        }
    }
}

#[test]
fn the_search_cases_pass_in_both_revisions() {
    let cases = include_str!("../../../../tests/fixtures/cases/search.jsonl");
    check_cases(cases, TEXT, TEXT_WITH_PINYIN);
    check_cases(cases, PAIRS, PAIRS_WITH_PINYIN);
}

#[test]
fn the_query_cases_pass() {
    check_cases(include_str!("../../../../tests/fixtures/cases/queries.jsonl"), PAIRS, PAIRS_WITH_PINYIN);
}

#[test]
fn each_form_finds_its_rows() {
    for tokenizer in [TEXT_WITH_PINYIN, PAIRS_WITH_PINYIN] {
        let rows = ["在北京安装Docker", "北京的大学", "大学在北京", "上海", "iPhone15和GPT-4o", "北京市"];
        let mut index = Reopened::new(tokenizer, &rows);
        for (text, form, rows) in [
            ("北京 大学", Form::All, &[1, 2][..]),
            ("北京的大学", Form::Phrase, &[1]),
            ("上海的大学", Form::Any, &[1, 2, 3]),
            ("安装 dock", Form::Prefix, &[0]),
            ("安装 dock", Form::All, &[]),
            ("shangh", Form::Prefix, &[3]),
            ("beijingd", Form::All, &[1]),
            ("beijingsh", Form::All, &[5]),
            ("iphone1", Form::Prefix, &[4]),
            ("GPT-4", Form::Prefix, &[4]),
            ("海", Form::All, &[3]),
            ("+body:\"上海\"", Form::All, &[]),
            (" ", Form::All, &[]),
        ] {
            assert_eq!(index.find(text, form), rows, "{text} as {form:?} in {tokenizer}");
        }
    }
}

#[test]
fn a_prefix_with_many_endings_misses_none() {
    let rows = Vec::from_iter(
        (0..600).map(|number| format!("iphone 1{number} 猫{}", char::from_u32(0x5000 + number).unwrap())),
    );
    let mut index = Reopened::new(PAIRS, &rows);
    for (text, form) in [("1", Form::Prefix), ("iphone1", Form::Prefix), ("猫", Form::All), ("猫 狗", Form::Any)] {
        assert_eq!(index.find(text, form).len(), rows.len(), "{text}");
        assert_eq!(index.orders(text, form)[0].len(), 10, "{text}");
    }
}

#[test]
fn a_prefix_reads_endings_of_one_row_and_of_many() {
    let rows = [&["狗一"][..], &["狗屋"; 280], &["狗鼻"]].concat();
    assert_eq!(Reopened::new(PAIRS, &rows).find("狗", Form::All).len(), rows.len());
}

#[test]
fn the_typed_text_ranks_first_and_letters_before_pinyin() {
    let long = "，这一段很长，里面还有许多别的内容，所以只按词频来算的话它会排在后面";
    for tokenizer in [TEXT_WITH_PINYIN, PAIRS_WITH_PINYIN] {
        let rows =
            ["管理时间，时间，管理", &format!("时间管理{long}"), "速冻速冻", &format!("sudo{long}"), "山洞", "申达"];
        let mut index = Reopened::new(tokenizer, &rows);
        for (text, order) in [("时间管理", [1, 0]), ("sudo", [3, 2])] {
            assert_eq!(index.orders(text, Form::All), [order; 2], "{text} in {tokenizer}");
            assert_eq!(index.orders(text, Form::Any), [order; 2], "{text} in {tokenizer}");
        }
    }
}

#[test]
fn weighing_puts_a_word_before_an_accident() {
    let mut index = Reopened::new(PAIRS, &["中华人民", "许多海外华人都回来过年了"]);
    assert_eq!(index.orders("华人", Form::All), [[0, 1], [1, 0]]);
}

#[test]
fn pinyin_can_be_off_or_fuzzy() {
    let mut index = Reopened::new(PAIRS_WITH_PINYIN, &["中国", "zongguo"]);
    assert_eq!(index.find("zongguo", Form::All), [1]);
    index.planner = index.planner.with_fuzzy(true);
    assert_eq!(index.orders("zongguo", Form::All)[0], [1, 0]);
    index.planner = index.planner.with_indexing(Indexing::PAIRS);
    assert_eq!(index.find("zhongguo", Form::All), [0; 0]);
}

#[test]
fn a_query_joins_tantivy_s_own() {
    let mut index = Reopened::new(PAIRS, &["北京的火车站", "北京火车站", "上海火车站"]);
    for text in ["北京", "北京火车站"] {
        let query = index.planner.query(BODY, text, Form::All).unwrap();
        let (score, address) = index.top(&query, 1)[0];
        assert_eq!(query.explain(&index.searcher, address).unwrap().value(), score);
        assert_eq!(index.top(&BoostQuery::new(query.box_clone(), 2.0), 1), [(2.0 * score, address)]);
        let filter = QueryParser::for_index(index.searcher.index(), vec![]).parse_query("number:0 number:2").unwrap();
        assert_eq!(index.rows(&BooleanQuery::intersection(vec![filter, query])), [0]);
    }
}

#[test]
fn a_plan_for_the_other_revision_is_refused() {
    let index = Reopened::new(PAIRS, &["北京"]);
    let error = Planner::default().query(BODY, "北京", Form::All).unwrap().count(&index.searcher).unwrap_err();
    assert!(error.to_string().contains("with_indexing"), "{error}");
}

#[test]
fn the_tokenizers_serve_tantivy_s_own_phrases_and_snippets() {
    for (tokenizer, typed) in [(TEXT, "\"北京清华\""), (WORDS, "\"北京清华\""), (PAIRS, "\"北京清华大学\"")]
    {
        let row = "我來到北京清華大學";
        let index = Reopened::new(tokenizer, &[row, "清华在北京"]);
        let query = QueryParser::for_index(index.searcher.index(), vec![BODY]).parse_query(typed).unwrap();
        assert_eq!(index.rows(&query), [0]);
        let marked = SnippetGenerator::create(&index.searcher, &query, BODY).unwrap().snippet(row).to_html();
        let expected = if tokenizer == PAIRS {
            "我來到<b>北京清華大學</b>"
        } else {
            "我來到<b>北京清華</b>大學"
        };
        assert_eq!(marked.replace("</b><b>", ""), expected);
    }
}
