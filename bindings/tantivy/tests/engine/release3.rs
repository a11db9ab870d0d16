//! An index of pairs that release 3 wrote. It has the rows of release 2's, and answers the same queries.

use std::path::Path;

use duanci_tantivy::duanci::search::Indexing;
use duanci_tantivy::{Form, Planner, register};
use tantivy::Index;
use tantivy::collector::DocSetCollector;

#[test]
fn its_index_finds_the_same_rows() {
    let (fixtures, folder) =
        (Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/fixtures"), tempfile::tempdir().unwrap());
    for file in fixtures.join("v3/tantivy").read_dir().unwrap().map(Result::unwrap) {
        std::fs::copy(file.path(), folder.path().join(file.file_name())).unwrap();
    }
    let index = Index::open_in_dir(&folder).unwrap();
    register(index.tokenizers());
    let searcher = index.reader().unwrap().searcher();
    for line in std::fs::read_to_string(fixtures.join("v2-engines/found.tsv")).unwrap().lines() {
        let [field, form, text, expected] = Vec::from_iter(line.split('\t'))[..] else { panic!("{line}") };
        let form = [Form::All, Form::Any, Form::Phrase, Form::Prefix][form.parse::<usize>().unwrap()];
        let indexing = if field == "pinyin" { Indexing::PAIRS_WITH_PINYIN } else { Indexing::PAIRS };
        let query =
            Planner::default().with_indexing(indexing).query(index.schema().get_field(field).unwrap(), text, form);
        let mut rows = Vec::from_iter(searcher.search(&query.unwrap(), &DocSetCollector).unwrap());
        rows.sort_unstable();
        assert_eq!(Vec::from_iter(rows.iter().map(|row| row.doc_id.to_string())).join(" "), expected, "{line}");
    }
}
