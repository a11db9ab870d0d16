//! Times duanci beside its last release and its peers in one run, and prints Markdown tables. `make bench` runs it.

mod duanci;
mod jobs;
mod measure;
mod peers;
mod plot;

use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result};
use clap::Parser;
use duanci::{Model, Setup};
use jieba_rs::Jieba;
use measure::{Lines, cold_latency, f1, latency, megabytes, private_megabytes, read_lines, seconds, throughput};
use peers::{JiebaCall, Vaporetto};

const TEXTS: [&str; 3] = ["news", "wiki", "reviews"];

/// How many keywords a line is asked for.
const KEYWORDS: usize = 10;

pub trait Contender {
    /// Does the timed job on one line, and returns the number of results.
    fn count(&mut self, line: &'static str) -> usize;
}

pub trait Cutter: Contender {
    /// Hands over the byte at which each word ends.
    fn cut(&mut self, line: &'static str, word: &mut dyn FnMut(usize));
}

#[derive(Parser)]
struct Flags {
    /// libduanci.so
    #[arg(long)]
    library: PathBuf,
    /// The last release's libduanci.so
    #[arg(long)]
    released: PathBuf,
    /// The last release's built-in model, with which both must give the same tokens
    #[arg(long)]
    released_model: PathBuf,
    /// The small model, to time against the last release's built-in one
    #[arg(long)]
    small_model: Option<PathBuf>,
    /// The corpora
    #[arg(long)]
    data: PathBuf,
    /// Further texts to time, which stay out of the mean
    #[arg(long)]
    text: Vec<PathBuf>,
    /// vaporetto's model, which is trained if it is not there
    #[arg(long)]
    vaporetto: Option<PathBuf>,
    /// Time only the rows whose name holds this, for profiling
    #[arg(long)]
    only: Option<String>,
    /// User dictionaries to time, one at a time
    #[arg(long)]
    dictionary: Vec<PathBuf>,
    /// Further models to time, as segmenters and as taggers
    #[arg(long)]
    model: Vec<PathBuf>,
    /// Where to write the plot
    #[arg(long)]
    plot: Option<PathBuf>,
    #[arg(long, default_value_t = 9)]
    rounds: usize,
    /// Measures one contender's start in this fresh process
    #[arg(long, hide = true)]
    start: Option<String>,
    /// Runs one job once, in one library, for Valgrind
    #[arg(long, hide = true)]
    count: Option<String>,
    #[arg(long, hide = true)]
    count_in: Option<PathBuf>,
}

fn main() -> Result<()> {
    let flags = Flags::parse();
    if let Some(name) = &flags.start {
        return start(&flags, name);
    }
    if let Some((job, library)) = flags.count.as_ref().zip(flags.count_in.as_ref()) {
        return jobs::run_once(&flags, job, library);
    }
    if let Some(path) = flags.vaporetto.as_ref().filter(|path| !path.exists()) {
        Vaporetto::train(&flags.data.join("pd98/train.txt"), path)?;
    }
    let text = |name: &str| read_lines(&flags.data.join(format!("text/{name}.txt")));
    let further = flags.text.iter().map(|path| read_lines(path));
    let texts: Vec<Lines> = TEXTS.into_iter().map(text).chain(further).collect::<Result<_>>()?;
    let (model, jieba) = (Model::open(&flags.library, None)?, Jieba::new());
    let (released, queries) = (Model::open(&flags.released, None)?, text("queries")?);
    jobs::check_tokens(&flags, &[&texts[..], std::slice::from_ref(&queries)].concat())?;
    jobs::speed_table(&flags, &texts, &jieba)?;
    if flags.only.is_some() {
        return Ok(());
    }
    jobs::entity_table(&model, &texts, flags.rounds)?;
    latency_table(&flags, &queries, [&model, &released], &jieba)?;

    let gold = read_lines(&flags.data.join("sighan2005/pku_test_gold.utf8"))?;
    let mut cutters: Vec<(&str, Box<dyn Cutter + '_>)> = vec![
        ("duanci", Box::new(model.handle(Setup::default())?)),
        ("release 2", Box::new(released.handle(Setup::default())?)),
        ("jieba-rs", Box::new(JiebaCall::Cut(&jieba))),
    ];
    if let Some(path) = &flags.vaporetto {
        cutters.push(("vaporetto", Box::new(Vaporetto::open(path)?)));
    }
    let mut contenders = Vec::from_iter(cutters.iter_mut().map(|(_, cutter)| &mut **cutter as &mut dyn Contender));
    let speeds =
        Vec::from_iter(texts[..TEXTS.len()].iter().map(|lines| throughput(&mut contenders, lines, flags.rounds)));
    println!("\n| | PKU F1 | Open to first result, ms | Private memory, MB |\n|---|---|---|---|");
    let mut points = Vec::new();
    for (number, (name, cutter)) in cutters.iter_mut().enumerate() {
        let (accuracy, [open, memory]) = (f1(&mut **cutter, &gold), fresh_start(name, flags.rounds.min(5))?);
        println!("| {name} | {accuracy:.1} | {open:.2} | {memory:.2} |");
        if *name != "release 2" {
            points.push((*name, jobs::mean(speeds.iter().map(|text| text[number])), accuracy));
        }
    }
    if let Some(path) = &flags.plot {
        std::fs::write(path, plot::svg(&points))?;
    }
    scaling_table(&model, &texts[..TEXTS.len()].concat(), flags.rounds.min(7))?;
    model_table(&flags, &texts[0])
}

fn latency_table(flags: &Flags, queries: &[&'static str], models: [&Model; 2], jieba: &Jieba) -> Result<()> {
    let (mut ours, mut released) = (models[0].handle(Setup::default())?, models[1].handle(Setup::default())?);
    let mut three: [&mut dyn Contender; 3] = [&mut ours, &mut released, &mut JiebaCall::Cut(jieba)];
    let [warm, cold] = [latency(&mut three, queries, flags.rounds), cold_latency(&mut three, queries)];
    println!("\n| A query | ns | Times release 2 | Times jieba-rs |\n|---|---|---|---|");
    for (name, times, at) in [("p50", &warm, 0), ("p99", &warm, 1), ("p50, cold caches", &cold, 0)] {
        let [ours, released, peer] = [0, 1, 2].map(|runner| times[runner][at]);
        println!("| {name} | {ours:.0} | {:.2} | {:.1} |", released / ours, peer / ours);
    }
    Ok(())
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
        "release 2" => Box::new(Model::open(&flags.released, None)?.handle(Setup::default())?),
        "jieba-rs" => Box::new(JiebaCall::Cut(Box::leak(Box::new(Jieba::new())))),
        _ => Box::new(Vaporetto::open(flags.vaporetto.as_deref().context("--vaporetto is needed")?)?),
    };
    seconds(&mut *contender, &lines[..1]);
    let milliseconds = 1e3 * began.elapsed().as_secs_f64();
    seconds(&mut *contender, &lines);
    println!("{milliseconds} {}", private_megabytes()? - before);
    Ok(())
}
