//! Times duanci beside its peers in one run, and prints Markdown tables. `make bench` runs it.

mod duanci;
mod measure;
mod peers;
mod plot;

use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result};
use clap::Parser;
use duanci::{BACKENDS, Model, SEARCH_MODE, Setup};
use jieba_rs::Jieba;
use measure::{Lines, f1, latency, megabytes, private_megabytes, read_lines, seconds, throughput};
use peers::{JiebaCall, Vaporetto};

const TEXTS: [&str; 3] = ["news", "wiki", "reviews"];

pub trait Contender {
    /// Hands over the byte at which each word ends.
    fn cut(&mut self, line: &'static str, word: &mut dyn FnMut(usize));
    /// Does the timed job on one line, and returns the number of tokens.
    fn count(&mut self, line: &'static str) -> usize;
}

#[derive(Parser)]
struct Flags {
    /// libduanci.so
    #[arg(long)]
    library: PathBuf,
    /// The corpora
    #[arg(long)]
    data: PathBuf,
    /// vaporetto's model, which is trained if it is not there
    #[arg(long)]
    vaporetto: PathBuf,
    /// User dictionaries to time, one at a time
    #[arg(long)]
    dictionary: Vec<PathBuf>,
    /// Further models to time, as segmenters and as taggers
    #[arg(long)]
    model: Vec<PathBuf>,
    /// Where to write the plot
    #[arg(long)]
    plot: Option<PathBuf>,
    #[arg(long, default_value_t = 21)]
    rounds: usize,
    /// Measures one contender's start in this fresh process
    #[arg(long, hide = true)]
    start: Option<String>,
}

fn main() -> Result<()> {
    let flags = Flags::parse();
    if let Some(name) = &flags.start {
        return start(&flags, name);
    }
    if !flags.vaporetto.exists() {
        Vaporetto::train(&flags.data.join("pd98/train.txt"), &flags.vaporetto)?;
    }
    let text = |name: &str| read_lines(&flags.data.join(format!("text/{name}.txt")));
    let texts: Vec<Lines> = TEXTS.into_iter().map(text).collect::<Result<_>>()?;
    let (model, jieba, mut vaporetto) =
        (Model::open(&flags.library, None)?, Jieba::new(), Vaporetto::open(&flags.vaporetto)?);
    let speeds = speed_table(&flags, &texts, &model, &jieba, &mut vaporetto)?;

    let gold = read_lines(&flags.data.join("sighan2005/pku_test_gold.utf8"))?;
    let names = ["duanci", "jieba-rs", "vaporetto"];
    let mut three: [&mut dyn Contender; 3] =
        [&mut model.handle(Setup::default())?, &mut JiebaCall::Cut(&jieba), &mut vaporetto];
    let latencies = latency(&mut three, &text("queries")?, flags.rounds);
    println!(
        "\n| | PKU F1 | Query p50, ns | Query p99, ns | Open to first result, ms | Private memory, MB |\n|---|---|---|---|---|---|"
    );
    let mut points = Vec::new();
    for (((name, contender), [p50, p99]), speed) in names.into_iter().zip(three).zip(latencies).zip(speeds) {
        let (accuracy, [open, memory]) = (f1(contender, &gold), fresh_start(name, flags.rounds.min(5))?);
        println!("| {name} | {accuracy:.1} | {p50:.0} | {p99:.0} | {open:.2} | {memory:.2} |");
        points.push((name, speed, accuracy));
    }
    if let Some(path) = &flags.plot {
        std::fs::write(path, plot::svg(&points))?;
    }
    scaling_table(&model, &texts.concat(), flags.rounds.min(7))?;
    model_table(&flags, &texts[0])
}

/// Prints throughput, and returns that of duanci, jieba-rs and vaporetto.
fn speed_table(
    flags: &Flags,
    texts: &[Lines],
    model: &Model,
    jieba: &Jieba,
    vaporetto: &mut Vaporetto,
) -> Result<[f64; 3]> {
    let plain = Setup::default();
    // Each row names the earlier row that it is compared with.
    let mut rows: Vec<(String, Box<dyn Contender + '_>, usize)> = vec![
        ("jieba-rs `cut`".into(), Box::new(JiebaCall::Cut(jieba)), 0),
        ("**duanci, segmenting**".into(), Box::new(model.handle(plain)?), 0),
        ("jieba-rs `tag`".into(), Box::new(JiebaCall::Tag(jieba)), 2),
        ("**duanci, segmenting and tagging**".into(), Box::new(model.handle(Setup { tags: true, ..plain })?), 2),
        ("jieba-rs `cut_for_search`".into(), Box::new(JiebaCall::Search(jieba)), 4),
        ("**duanci, search mode**".into(), Box::new(model.handle(Setup { mode: SEARCH_MODE, ..plain })?), 4),
    ];
    for dictionary in &flags.dictionary {
        rows.push((
            format!("duanci, with the {} words", dictionary.file_stem().unwrap_or_default().display()),
            Box::new(model.handle(Setup { dictionary: Some(dictionary), ..plain })?),
            0,
        ));
    }
    for (name, backend) in BACKENDS {
        rows.extend(
            model
                .handle(Setup { backend, ..plain })
                .ok()
                .map(|handle| (format!("duanci, {name}"), Box::new(handle) as _, 0)),
        );
    }
    let mut contenders: Vec<&mut dyn Contender> = rows.iter_mut().map(|row| &mut *row.1 as _).collect();
    contenders.push(vaporetto);
    let speeds: Vec<Vec<f64>> = texts.iter().map(|lines| throughput(&mut contenders, lines, flags.rounds)).collect();
    let mean = |row: usize| speeds.iter().map(|text| text[row]).product::<f64>().powf(1.0 / speeds.len() as f64);
    println!("| MB/s | {} | Geometric mean | Times jieba-rs |\n|---|---|---|---|---|---|", TEXTS.join(" | "));
    for (row, (name, peer)) in rows.iter().map(|row| (&row.0[..], row.2)).chain([("vaporetto", 0)]).enumerate() {
        let cells: Vec<String> = speeds.iter().map(|text| format!("{:.0}", text[row])).collect();
        println!("| {name} | {} | {:.0} | {:.2} |", cells.join(" | "), mean(row), mean(row) / mean(peer));
    }
    Ok([mean(1), mean(0), mean(rows.len())])
}

fn scaling_table(model: &Model, lines: &[&'static str], rounds: usize) -> Result<()> {
    println!("\n| All three texts | MB | MB/s | Private memory added, MB |\n|---|---|---|---|");
    for (name, threads, copies, one_call) in [
        ("A line a call", 1, 1, false),
        ("Two threads on one model", 2, 1, false),
        ("Ten times the lines", 1, 10, false),
        ("In one call", 1, 1, true),
        ("Ten times the text, in one call", 1, 10, true),
    ] {
        let input = if one_call { vec![&*lines.join("\n").repeat(copies).leak()] } else { lines.repeat(copies) };
        let before = private_megabytes()?;
        let mut handles: Vec<_> = (0..threads).map(|_| model.handle(Setup::default())).collect::<Result<_>>()?;
        let mut round = || {
            let start = Instant::now();
            std::thread::scope(|scope| {
                handles.iter_mut().for_each(|handle| _ = scope.spawn(|| seconds(handle, &input)))
            });
            start.elapsed().as_secs_f64()
        };
        let (quickest, size) =
            ((0..rounds).map(|_| round()).fold(f64::INFINITY, f64::min), megabytes(&input) * f64::from(threads));
        println!("| {name} | {size:.1} | {:.0} | {:.1} |", size / quickest, (private_megabytes()? - before).max(0.0));
    }
    Ok(())
}

fn model_table(flags: &Flags, lines: &[&'static str]) -> Result<()> {
    if !flags.model.is_empty() {
        println!(
            "\n| Model, on news | Segmenting, MB/s | With tagging, MB/s | With tagging, million words/s |\n|---|---|---|---|"
        );
    }
    for file in &flags.model {
        let model = Model::open(&flags.library, Some(file))?;
        let mut segmenter = model.handle(Setup::default())?;
        let words = lines.iter().map(|&line| segmenter.count(line)).sum::<usize>() as f64 / 1e6;
        let tagging = model
            .handle(Setup { tags: true, ..Setup::default() })
            .ok()
            .map(|mut tagger| throughput(&mut [&mut tagger], lines, 7)[0]);
        let tagging =
            tagging.map_or("| ".to_owned(), |speed| format!("{speed:.1} | {:.2}", speed * words / megabytes(lines)));
        println!(
            "| {} | {:.1} | {tagging} |",
            file.file_stem().unwrap_or_default().display(),
            throughput(&mut [&mut segmenter], lines, 7)[0]
        );
    }
    Ok(())
}

/// The best milliseconds to a first result over a few new processes, and the private MB after the news text.
fn fresh_start(name: &str, tries: usize) -> Result<[f64; 2]> {
    (0..tries).try_fold([f64::INFINITY; 2], |best, _| {
        let output = std::process::Command::new(std::env::current_exe()?)
            .args(std::env::args_os().skip(1))
            .args(["--start", name])
            .output()?;
        let output = String::from_utf8(output.stdout)?;
        let (time, memory) = output.trim().split_once(' ').context("the child process failed")?;
        Ok([best[0].min(time.parse()?), best[1].min(memory.parse()?)])
    })
}

/// For duanci, the time includes loading the shared library.
fn start(flags: &Flags, name: &str) -> Result<()> {
    let lines = read_lines(&flags.data.join("text/news.txt"))?;
    let (before, began) = (private_megabytes()?, Instant::now());
    let mut contender: Box<dyn Contender> = match name {
        "duanci" => Box::new(Model::open(&flags.library, None)?.handle(Setup::default())?),
        "jieba-rs" => Box::new(JiebaCall::Cut(Box::leak(Box::new(Jieba::new())))),
        _ => Box::new(Vaporetto::open(&flags.vaporetto)?),
    };
    seconds(&mut *contender, &lines[..1]);
    let milliseconds = 1e3 * began.elapsed().as_secs_f64();
    seconds(&mut *contender, &lines);
    println!("{milliseconds} {}", private_megabytes()? - before);
    Ok(())
}
