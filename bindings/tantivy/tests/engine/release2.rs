//! An index that release 2 wrote, searched by a program that was written against it.

use std::path::Path;

use duanci_tantivy::duanci::search::Searcher;
use duanci_tantivy::duanci::{Model, Options, Tagger};
use duanci_tantivy::{Form, Planner, register};
use tantivy::collector::DocSetCollector;
use tantivy::{Index, doc};

#[test]
fn its_index_finds_the_same_rows_and_takes_more() {
    let (fixtures, folder) =
        (Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/fixtures/v2-engines"), tempfile::tempdir().unwrap());
    for file in fixtures.join("tantivy").read_dir().unwrap().map(Result::unwrap) {
        std::fs::copy(file.path(), folder.path().join(file.file_name())).unwrap();
    }
    let index = Index::open_in_dir(&folder).unwrap();
    register(index.tokenizers());
    let mut planner = Planner::new(Searcher::new(&Model::builtin().unwrap(), &Options::default()).unwrap());
    let mut find = |field: &str, text: &str, form| {
        let query = planner.query(index.schema().get_field(field).unwrap(), text, form).unwrap();
        let found = index.reader().unwrap().searcher().search(&query, &DocSetCollector).unwrap();
        let mut rows = Vec::from_iter(found.into_iter().map(|address| address.doc_id));
        rows.sort_unstable();
        Vec::from_iter(rows.iter().map(u32::to_string)).join(" ")
    };
    for line in std::fs::read_to_string(fixtures.join("found.tsv")).unwrap().lines() {
        let [field, form, text, rows] = Vec::from_iter(line.split('\t'))[..] else { panic!("{line}") };
        let form = [Form::All, Form::Any, Form::Phrase, Form::Prefix][form.parse::<usize>().unwrap()];
        assert_eq!(find(field, text, form), rows, "{line}");
    }

    let mut writer = index.writer_with_num_threads(1, 15_000_000).unwrap();
    writer.add_document(doc!(index.schema().get_field("text").unwrap() => "新的车站")).unwrap();
    writer.commit().unwrap();
    assert_eq!(find("text", "车站", Form::All).split(' ').count(), 2);
}

#[test]
fn all_of_duanci_is_still_there() {
    assert!(Tagger::new(&Model::builtin().unwrap(), &Options::default()).is_ok());
}
