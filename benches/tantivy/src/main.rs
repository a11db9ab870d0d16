//! Measures duanci in tantivy beside tantivy-jieba, and prints Markdown tables. `make bench-engines` runs it.

mod indexed;
mod release2;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, Result, bail};
use duanci_tantivy_core::{Form, PAIRS, TEXT, WORDS, duanci_core};
use tantivy::DocAddress;
use tantivy::collector::DocSetCollector;

use crate::indexed::{JIEBA, Searching, Way, indexed};

/// The ratios are of the first to the fourth and the fifth.
const SETUPS: [(&str, Way, &str); 6] = [
    (PAIRS, Way::Plan, ""),
    (PAIRS, Way::Weighed, ", the best 50 weighed"),
    (TEXT, Way::Plan, ""),
    (TEXT, Way::Release2, ", release 2's queries"),
    (WORDS, Way::Words, ""),
    (JIEBA, Way::Words, ""),
];
const QUERIES: usize = 400;

fn is_han(c: char) -> bool {
    ('一'..='龥').contains(&c)
}

fn lines(path: &Path) -> Result<Vec<&'static str>> {
    Ok(std::fs::read_to_string(path).with_context(|| path.display().to_string())?.leak().lines().collect())
}

/// Each of [`SETUPS`] on these rows.
fn searchings(rows: &[&str]) -> Result<Vec<Searching>> {
    let (mut indexes, mut all) = (HashMap::new(), Vec::new());
    for (tokenizer, way, _) in SETUPS {
        if !indexes.contains_key(tokenizer) {
            indexes.insert(tokenizer, indexed(tokenizer, rows, true)?.0);
        }
        all.push(Searching::new(indexes[tokenizer].clone(), tokenizer, way)?);
    }
    Ok(all)
}

/// The percentage of runs of one to four of a row's Han characters that do not find it.
fn missed(searching: &mut Searching, rows: &[&str]) -> Result<f64> {
    let (mut random, mut outcomes) = (fastrand::Rng::with_seed(1), Vec::new());
    while outcomes.len() < 1000 {
        let number = random.usize(..rows.len());
        let rest = rows[number].chars().skip(random.usize(..=rows[number].chars().count()));
        let run = String::from_iter(rest.take_while(|&c| is_han(c)).take(random.usize(1..=4)));
        if !run.is_empty() {
            let query = searching.query(&run, Form::All)?;
            outcomes
                .push(searching.index.search(&query, &DocSetCollector)?.contains(&DocAddress::new(0, number as u32)));
        }
    }
    Ok(100.0 * outcomes.iter().filter(|&&is_found| !is_found).count() as f64 / outcomes.len() as f64)
}

fn reciprocal_rank(searching: &mut Searching, questions: &[(u32, &str)]) -> Result<f64> {
    let mut sum = 0.0;
    for &(answer, question) in questions {
        let rank = searching.top(question, Form::Any)?.iter().position(|hit| hit.1.doc_id + 1 == answer);
        sum += rank.map_or(0.0, |rank| 100.0 / (rank + 1) as f64);
    }
    Ok(sum / questions.len() as f64)
}

/// For each setup, the sorted milliseconds of the texts. The setups take turns, and a text's best of three counts.
fn times(searchings: &mut [Searching], texts: &[impl AsRef<str>], form: Form) -> Result<Vec<Vec<f64>>> {
    let mut times = vec![vec![f64::MAX; texts.len()]; searchings.len()];
    for _ in 0..3 {
        for (searching, own) in searchings.iter_mut().zip(&mut times) {
            for (text, best) in texts.iter().zip(own) {
                let start = Instant::now();
                searching.top(text.as_ref(), form)?;
                *best = best.min(1e3 * start.elapsed().as_secs_f64());
            }
        }
    }
    times.iter_mut().for_each(|own| own.sort_by(f64::total_cmp));
    Ok(times)
}

/// Two words of two characters or more from each of some rows, as the built-in model cuts them.
fn drawn_words<'a>(rows: &[&'a str]) -> Vec<[&'a str; 2]> {
    let mut random = fastrand::Rng::with_seed(1);
    let draw = || {
        let mut words = duanci_core::cut(rows[random.usize(..rows.len())]);
        words.retain(|word| word.chars().count() > 1 && word.chars().all(is_han));
        random.shuffle(&mut words);
        words.first_chunk().copied().filter(|[first, second]| first != second)
    };
    std::iter::repeat_with(draw).flatten().take(QUERIES).collect()
}

fn main() -> Result<()> {
    let [data, many_rows] = &Vec::from_iter(std::env::args_os().skip(1).map(PathBuf::from))[..] else {
        bail!("usage: duanci-tantivy-compare DATA ROWS")
    };
    let (news, many_rows) = (lines(&data.join("text/news.txt"))?, lines(many_rows)?);
    let mut questions = Vec::new();
    for line in lines(&data.join("retrieval/queries.tsv"))? {
        let (answer, question) = line.split_once('\t').context("a question needs its paragraph's number")?;
        questions.push((answer.parse()?, question));
    }

    let mut of_paragraphs = searchings(&lines(&data.join("retrieval/documents.txt"))?)?;
    let asked = Vec::from_iter(questions.iter().step_by(4).map(|question| question.1));
    let question = times(&mut of_paragraphs, &asked, Form::Any)?;
    let question = Vec::from_iter(question.iter().map(|own| own.iter().sum::<f64>() / own.len() as f64));
    let (mut of_many, words) = (searchings(&many_rows)?, drawn_words(&many_rows));
    let one = times(&mut of_many, &Vec::from_iter(words.iter().map(|two| two[0])), Form::All)?;
    let two = times(&mut of_many, &Vec::from_iter(words.iter().map(|two| two.join(" "))), Form::All)?;
    let (median, p99) = (QUERIES / 2, QUERIES * 99 / 100);

    println!("| tantivy | Indexing, MB/s | Runs missed | MRR@10 | A question, ms | One word, ms | Two words, ms |");
    println!("|---|---|---|---|---|---|---|");
    let megabytes = news.iter().map(|row| row.len()).sum::<usize>() as f64 / 1e6;
    for (number, (tokenizer, way, note)) in SETUPS.into_iter().enumerate() {
        let (index, mut seconds) = indexed(tokenizer, &news, false)?;
        for _ in 0..2 {
            seconds = seconds.min(indexed(tokenizer, &news, false)?.1);
        }
        let missed = missed(&mut Searching::new(index, tokenizer, way)?, &news)?;
        let mrr = reciprocal_rank(&mut of_paragraphs[number], &questions)?;
        let [one, two] = [&one[number], &two[number]].map(|own| format!("{:.3} / {:.2}", own[median], own[p99]));
        let (speed, question) = (megabytes / seconds, question[number]);
        println!("| `{tokenizer}`{note} | {speed:.1} | {missed:.1}% | {mrr:.2} | {question:.2} | {one} | {two} |");
    }
    println!("\nWords are the median / p99 of top-10 queries on {} rows. `{PAIRS}` takes", many_rows.len());
    let [one, two] = [one, two].map(|all| all[0][median] / all[4][median]);
    println!("{one:.2} times as long as `{WORDS}` for one word, and {two:.2} times for two.");
    println!("For a question it is {:.1} times as fast as release 2's queries.\n", question[3] / question[0]);
    Ok(())
}
