//! Measures duanci in tantivy beside tantivy-jieba, and prints a Markdown table. `make bench-engines` runs it.

use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result};
use duanci_tantivy::{Form, Planner, TEXT, WORDS, text_options};
use tantivy::collector::{DocSetCollector, TopDocs};
use tantivy::query::{BooleanQuery, Query, TermQuery};
use tantivy::schema::{Field, IndexRecordOption, Schema};
use tantivy::tokenizer::{LowerCaser, TextAnalyzer};
use tantivy::{DocAddress, Index, Searcher, Term, doc};

const BODY: Field = Field::from_field_id(0);
const JIEBA: &str = "tantivy-jieba";

/// An index of one segment, in which a row's number is its document's.
struct Indexed {
    tokenizer: &'static str,
    searcher: Searcher,
    planner: Planner,
    megabytes_a_second: f64,
}

impl Indexed {
    fn new(tokenizer: &'static str, rows: &[&str]) -> Result<Self> {
        let mut schema = Schema::builder();
        schema.add_text_field("body", text_options(tokenizer));
        let index = Index::create_in_ram(schema.build());
        duanci_tantivy::register(index.tokenizers());
        let jieba = TextAnalyzer::builder(tantivy_jieba::JiebaTokenizer::new()).filter(LowerCaser).build();
        index.tokenizers().register(JIEBA, jieba);
        let (mut writer, start) = (index.writer_with_num_threads(1, 500_000_000)?, Instant::now());
        for &row in rows {
            writer.add_document(doc!(BODY => row))?;
        }
        writer.commit()?;
        let megabytes_a_second =
            rows.iter().map(|row| row.len()).sum::<usize>() as f64 / 1e6 / start.elapsed().as_secs_f64();
        Ok(Self { tokenizer, searcher: index.reader()?.searcher(), planner: Planner::default(), megabytes_a_second })
    }

    /// An index of words gets the query's words as terms, since tantivy's parser would make one phrase of them.
    fn typed(&mut self, text: &str, form: Form) -> Result<Box<dyn Query>> {
        if self.tokenizer == TEXT {
            return Ok(self.planner.query(BODY, text, form)?);
        }
        let mut words: Vec<Box<dyn Query>> = Vec::new();
        self.searcher.index().tokenizer_for_field(BODY)?.token_stream(text).process(&mut |word| {
            words.push(Box::new(TermQuery::new(Term::from_field_text(BODY, &word.text), IndexRecordOption::WithFreqs)));
        });
        Ok(Box::new(if form == Form::All { BooleanQuery::intersection(words) } else { BooleanQuery::union(words) }))
    }

    /// The percentage of runs of one to four of a row's Han characters that do not find it.
    fn missed(&mut self, rows: &[&str]) -> Result<f64> {
        let (mut random, mut outcomes) = (fastrand::Rng::with_seed(1), Vec::new());
        while outcomes.len() < 1000 {
            let number = random.usize(..rows.len());
            let rest = rows[number].chars().skip(random.usize(..=rows[number].chars().count()));
            let run = String::from_iter(rest.take_while(|c| ('一'..='龥').contains(c)).take(random.usize(1..=4)));
            if !run.is_empty() {
                let query = self.typed(&run, Form::All)?;
                outcomes
                    .push(self.searcher.search(&query, &DocSetCollector)?.contains(&DocAddress::new(0, number as u32)));
            }
        }
        Ok(100.0 * outcomes.iter().filter(|&&is_found| !is_found).count() as f64 / outcomes.len() as f64)
    }

    /// The MRR@10 of the questions, and their mean milliseconds.
    fn ranking(&mut self, questions: &[&str]) -> Result<[f64; 2]> {
        let (mut sum, start) = (0.0, Instant::now());
        for line in questions {
            let (answer, question) = line.split_once('\t').context("a question needs its paragraph's number")?;
            let (answer, query) = (answer.parse::<u32>()?, self.typed(question, Form::Any)?);
            let top = self.searcher.search(&query, &TopDocs::with_limit(10).order_by_score())?;
            sum += top.iter().position(|hit| hit.1.doc_id + 1 == answer).map_or(0.0, |rank| 100.0 / (rank + 1) as f64);
        }
        Ok([sum, 1e3 * start.elapsed().as_secs_f64()].map(|total| total / questions.len() as f64))
    }
}

fn main() -> Result<()> {
    let data = PathBuf::from(std::env::args_os().nth(1).context("usage: duanci-tantivy-compare DATA")?);
    let lines =
        |name: &str| -> Result<Vec<&str>> { Ok(std::fs::read_to_string(data.join(name))?.leak().lines().collect()) };
    let (news, paragraphs) = (lines("text/news.txt")?, lines("retrieval/documents.txt")?);
    println!("| tantivy | Indexing, MB/s | Runs missed | MRR@10 | A question, ms |\n|---|---|---|---|---|");
    for tokenizer in [TEXT, WORDS, JIEBA] {
        let rounds = (0..9).map(|_| Ok(Indexed::new(tokenizer, &news)?.megabytes_a_second));
        let speed = rounds.collect::<Result<Vec<f64>>>()?.into_iter().fold(0.0, f64::max);
        let missed = Indexed::new(tokenizer, &news)?.missed(&news)?;
        let [mrr, milliseconds] = Indexed::new(tokenizer, &paragraphs)?.ranking(&lines("retrieval/queries.tsv")?)?;
        println!("| `{tokenizer}` | {speed:.1} | {missed:.1}% | {mrr:.2} | {milliseconds:.1} |");
    }
    Ok(())
}
