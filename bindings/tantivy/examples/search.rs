//! Indexes some notes, and searches them: `cargo run --example search 车站`.

use duanci_tantivy::{Form, Indexing, Markup, PAIRS_WITH_PINYIN, Planner, text_options, to_query};
use tantivy::collector::TopDocs;
use tantivy::schema::{Schema, Value};
use tantivy::{Index, TantivyDocument, doc};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut schema = Schema::builder();
    let body = schema.add_text_field("body", text_options(PAIRS_WITH_PINYIN).set_stored());
    let index = Index::create_in_ram(schema.build());
    duanci_tantivy::register(index.tokenizers());

    let mut writer = index.writer(15_000_000)?;
    for note in ["我们在火车站见面", "汽车到站了", "周末去上海"] {
        writer.add_document(doc!(body => note))?;
    }
    writer.commit()?;

    let typed = std::env::args().nth(1).unwrap_or("车站".to_owned());
    let mut planner = Planner::default().with_indexing(Indexing::PAIRS_WITH_PINYIN);
    let (searcher, plan) = (index.reader()?.searcher(), planner.plan(&typed, Form::All)?);
    let mut hits = searcher.search(&to_query(body, &plan), &TopDocs::with_limit(50).order_by_score())?;
    planner.weigh(&searcher, body, &plan, &mut hits)?;
    for &(_, address) in hits.iter().take(10) {
        let document: TantivyDocument = searcher.doc(address)?;
        let note = document.get_first(body).and_then(|value| value.as_str()).unwrap_or_default();
        let snippet = plan.excerpt(note, Some(20))?.render(note, &Markup::new("[", "]", "…"))?;
        println!("{}", String::from_utf8(snippet)?);
    }
    Ok(())
}
