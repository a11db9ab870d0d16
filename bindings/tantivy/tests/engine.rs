//! The adapter in the real engine, on indexes that were written, closed and opened again.

use duanci_tantivy::{Form, Planner, TEXT, TEXT_WITH_PINYIN, WORDS, register, text_options};
use serde_json::Value;
use tantivy::collector::DocSetCollector;
use tantivy::query::{Query, QueryParser};
use tantivy::schema::{Field, Schema};
use tantivy::snippet::SnippetGenerator;
use tantivy::{Index, doc};

const BODY: Field = Field::from_field_id(0);

struct Reopened {
    index: Index,
    _folder: tempfile::TempDir,
}

impl Reopened {
    fn new(tokenizer: &str, rows: &[&str]) -> Self {
        let (folder, mut schema) = (tempfile::tempdir().unwrap(), Schema::builder());
        schema.add_text_field("body", text_options(tokenizer));
        let index = Index::create_in_dir(&folder, schema.build()).unwrap();
        register(index.tokenizers());
        let mut writer = index.writer_with_num_threads(1, 15_000_000).unwrap();
        rows.iter().for_each(|&row| _ = writer.add_document(doc!(BODY => row)).unwrap());
        writer.commit().unwrap();
        drop((writer, index));
        let index = Index::open_in_dir(&folder).unwrap();
        register(index.tokenizers());
        Self { index, _folder: folder }
    }

    fn rows(&self, query: &dyn Query) -> Vec<u32> {
        let found = self.index.reader().unwrap().searcher().search(query, &DocSetCollector).unwrap();
        let mut rows = Vec::from_iter(found.into_iter().map(|address| address.doc_id));
        rows.sort_unstable();
        rows
    }

    fn find(&self, text: &str, form: Form) -> Vec<u32> {
        self.rows(&Planner::default().query(BODY, text, form).unwrap())
    }
}

#[test]
fn the_search_cases_pass() {
    for line in include_str!("../../../tests/fixtures/cases/search.jsonl").lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let listed = |key: &str| case[key].as_array().into_iter().flatten();
        let rows = Vec::from_iter(listed("rows").map(|row| row.as_str().unwrap()));
        let index = Reopened::new(if case["pinyin"] == true { TEXT_WITH_PINYIN } else { TEXT }, &rows);
        let found = index.find(case["query"].as_str().unwrap(), Form::All);
        let is_found = |row: &Value| found.iter().any(|&number| row == number);
        assert!(listed("finds").all(is_found) && !listed("omits").any(is_found), "{line}: {found:?}");
    }
}

#[test]
fn each_form_finds_its_rows() {
    let index = Reopened::new(TEXT_WITH_PINYIN, &["在北京安装Docker", "北京的大学", "大学在北京", "上海"]);
    for (text, form, rows) in [
        ("北京 大学", Form::All, &[1, 2][..]),
        ("北京的大学", Form::Phrase, &[1]),
        ("上海的大学", Form::Any, &[1, 2, 3]),
        ("安装 dock", Form::Prefix, &[0]),
        ("安装 dock", Form::All, &[]),
        ("shangh", Form::Prefix, &[3]),
        ("beijingd", Form::All, &[1]),
        ("+body:\"上海\"", Form::All, &[]),
        (" ", Form::All, &[]),
    ] {
        assert_eq!(index.find(text, form), rows, "{text} as {form:?}");
    }
}

#[test]
fn a_prefix_with_many_endings_misses_none() {
    let rows = Vec::from_iter(('a'..='z').flat_map(|a| ('a'..='e').map(move |b| format!("dock{a}{b}"))));
    let index = Reopened::new(TEXT, &Vec::from_iter(rows.iter().map(String::as_str)));
    assert_eq!(index.find("dock", Form::Prefix).len(), rows.len());
}

#[test]
fn both_tokenizers_serve_tantivy_s_own_phrases_and_snippets() {
    for tokenizer in [TEXT, WORDS] {
        let row = "我來到北京清華大學";
        let reopened = Reopened::new(tokenizer, &[row, "清华在北京"]);
        let query = QueryParser::for_index(&reopened.index, vec![BODY]).parse_query("\"北京清华\"").unwrap();
        assert_eq!(reopened.rows(&query), [0]);
        let searcher = reopened.index.reader().unwrap().searcher();
        let marked = SnippetGenerator::create(&searcher, &query, BODY).unwrap().snippet(row).to_html();
        assert_eq!(marked.replace("</b><b>", ""), "我來到<b>北京清華</b>大學");
    }
}
