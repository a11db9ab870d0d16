//! Indexes some notes, and searches them: `cargo run --example search 车站`.

use duanci::search::Indexing;
use duanci_tantivy::{Form, Planner, TEXT_WITH_PINYIN, text_options, to_query};
use tantivy::collector::TopDocs;
use tantivy::schema::{Schema, Value};
use tantivy::{Index, TantivyDocument, doc};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut schema = Schema::builder();
    let body = schema.add_text_field("body", text_options(TEXT_WITH_PINYIN).set_stored());
    let index = Index::create_in_ram(schema.build());
    duanci_tantivy::register(index.tokenizers());

    let mut writer = index.writer(15_000_000)?;
    for note in ["我们在火车站见面", "汽车到站了", "周末去上海"] {
        writer.add_document(doc!(body => note))?;
    }
    writer.commit()?;

    let typed = std::env::args().nth(1).unwrap_or("车站".to_owned());
    let (searcher, plan) = (index.reader()?.searcher(), Planner::default().plan(&typed, Form::All)?);
    for (_, address) in searcher.search(&to_query(body, &plan), &TopDocs::with_limit(10).order_by_score())? {
        let document: TantivyDocument = searcher.doc(address)?;
        let mut note = document.get_first(body).and_then(|value| value.as_str()).unwrap_or_default().to_owned();
        for bytes in plan.highlights(&note, Indexing::PINYIN)?.into_iter().rev() {
            note.insert(bytes.end, ']');
            note.insert(bytes.start, '[');
        }
        println!("{note}");
    }
    Ok(())
}
