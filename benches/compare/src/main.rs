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
use measure::{Lines, cold_latency, f1, latency, megabytes, private_megabytes, read_lines, seconds, throughput};
use peers::{JiebaCall, Vaporetto};

const TEXTS: [&str; 3] = ["news", "wiki", "reviews"];

/// How many keywords a line is asked for.
const KEYWORDS: usize = 10;

pub trait Contender {
    /// Does the timed job on one line, and returns the number of results.
    fn count(&mut self, line: &'static str) -> usize;
}

pub trait Cutter {
    /// Hands over the byte at which each word ends.
    fn cut(&mut self, line: &'static str, word: &mut dyn FnMut(usize));
}

#[derive(Parser)]
struct Flags {
    /// libduanci.so
    #[arg(long)]
    library: PathBuf,
    /// The corpora
    #[arg(long)]
    data: PathBuf,
    /// Further texts to time, which stay out of the mean
    #[arg(long)]
    text: Vec<PathBuf>,
    /// vaporetto's model, which is trained if it is not there; without it, only speeds are measured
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
    if let Some(path) = flags.vaporetto.as_ref().filter(|path| !path.exists()) {
        Vaporetto::train(&flags.data.join("pd98/train.txt"), path)?;
    }
    let text = |name: &str| read_lines(&flags.data.join(format!("text/{name}.txt")));
    let further = flags.text.iter().map(|path| read_lines(path));
    let texts: Vec<Lines> = TEXTS.into_iter().map(text).chain(further).collect::<Result<_>>()?;
    let (model, jieba) = (Model::open(&flags.library, None)?, Jieba::new());
    let mut vaporetto = flags.vaporetto.as_deref().map(Vaporetto::open).transpose()?;
    let speeds = speed_table(&flags, &texts, &model, &jieba, vaporetto.as_mut())?;
    if flags.only.is_some() {
        return Ok(());
    }
    latency_table(&flags, &text("queries")?, &model, &jieba)?;
    let Some(mut vaporetto) = vaporetto else { return Ok(()) };

    let gold = read_lines(&flags.data.join("sighan2005/pku_test_gold.utf8"))?;
    let names = ["duanci", "jieba-rs", "vaporetto"];
    let three: [&mut dyn Cutter; 3] =
        [&mut model.handle(Setup::default())?, &mut JiebaCall::Cut(&jieba), &mut vaporetto];
    println!("\n| | PKU F1 | Open to first result, ms | Private memory, MB |\n|---|---|---|---|");
    let mut points = Vec::new();
    for ((name, contender), speed) in names.into_iter().zip(three).zip(speeds) {
        let (accuracy, [open, memory]) = (f1(contender, &gold), fresh_start(name, flags.rounds.min(5))?);
        println!("| {name} | {accuracy:.1} | {open:.2} | {memory:.2} |");
        points.push((name, speed, accuracy));
    }
    if let Some(path) = &flags.plot {
        std::fs::write(path, plot::svg(&points))?;
    }
    scaling_table(&model, &texts[..TEXTS.len()].concat(), flags.rounds.min(7))?;
    model_table(&flags, &texts[0])
}

/// Prints throughput, and returns that of duanci, jieba-rs and vaporetto.
fn speed_table(
    flags: &Flags,
    texts: &[Lines],
    model: &Model,
    jieba: &Jieba,
    vaporetto: Option<&mut Vaporetto>,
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
        ("jieba-rs TF-IDF".into(), Box::new(JiebaCall::Keywords(jieba, Box::default())), 6),
        ("**duanci, keywords**".into(), Box::new(model.extractor()?), 6),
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
    let is_wanted = |name: &str| flags.only.as_ref().is_none_or(|only| name.contains(only));
    let mut timed: Vec<(&str, &mut dyn Contender, usize)> =
        rows.iter_mut().filter(|row| is_wanted(&row.0)).map(|row| (&row.0[..], &mut *row.1 as _, row.2)).collect();
    timed.extend(vaporetto.map(|vaporetto| ("vaporetto", vaporetto as _, 0)));
    let mut contenders: Vec<&mut dyn Contender> = timed.iter_mut().map(|row| &mut *row.1 as _).collect();
    let speeds: Vec<Vec<f64>> = texts.iter().map(|lines| throughput(&mut contenders, lines, flags.rounds)).collect();
    let mean = |row: usize| {
        let usual = speeds[..TEXTS.len()].iter().map(|text| text.get(row).unwrap_or(&f64::NAN));
        usual.product::<f64>().powf(1.0 / TEXTS.len() as f64)
    };
    let further = flags.text.iter().map(|path| path.file_stem().unwrap_or_default().to_string_lossy());
    let names = Vec::from_iter(TEXTS.map(Into::into).into_iter().chain(further));
    println!("| MB/s | {} | Mean of three | Times jieba-rs |\n{}|", names.join(" | "), "|---".repeat(names.len() + 3));
    for (row, (name, _, peer)) in timed.iter().enumerate() {
        let cells: Vec<String> = speeds.iter().map(|text| format!("{:.0}", text[row])).collect();
        let ratio = if flags.only.is_some() { String::new() } else { format!("{:.2}", mean(row) / mean(*peer)) };
        println!("| {name} | {} | {:.0} | {ratio} |", cells.join(" | "), mean(row));
    }
    Ok([mean(1), mean(0), mean(timed.len().saturating_sub(1))])
}

fn latency_table(flags: &Flags, queries: &[&'static str], model: &Model, jieba: &Jieba) -> Result<()> {
    let mut both: [&mut dyn Contender; 2] = [&mut model.handle(Setup::default())?, &mut JiebaCall::Cut(jieba)];
    let [warm, cold] = [latency(&mut both, queries, flags.rounds), cold_latency(&mut both, queries)];
    println!("\n| A query, ns | duanci | jieba-rs | Times quicker |\n|---|---|---|---|");
    for (name, times, at) in [("p50", &warm, 0), ("p99", &warm, 1), ("p50, cold caches", &cold, 0)] {
        println!("| {name} | {:.0} | {:.0} | {:.2} |", times[0][at], times[1][at], times[1][at] / times[0][at]);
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
        "jieba-rs" => Box::new(JiebaCall::Cut(Box::leak(Box::new(Jieba::new())))),
        _ => Box::new(Vaporetto::open(flags.vaporetto.as_deref().context("--vaporetto is needed")?)?),
    };
    seconds(&mut *contender, &lines[..1]);
    let milliseconds = 1e3 * began.elapsed().as_secs_f64();
    seconds(&mut *contender, &lines);
    println!("{milliseconds} {}", private_megabytes()? - before);
    Ok(())
}
