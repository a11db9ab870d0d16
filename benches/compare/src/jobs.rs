//! The timed jobs: each in this build, in the last release and in jieba-rs, taking turns.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use jieba_rs::Jieba;

use crate::duanci::{BACKENDS, FINE_MODE, Model, SEARCH_MODE, Setup};
use crate::measure::{Lines, read_lines, seconds, throughput};
use crate::peers::JiebaCall;
use crate::{Contender, Flags, TEXTS};

/// Valgrind counts on one line in so many.
const COUNTED: usize = 10;

#[derive(Clone, Copy)]
enum Work<'a> {
    Tokens(Setup<'a>),
    /// The last release keeps its built-in model.
    SmallModel(&'a Path),
    Keywords,
}

fn jobs(flags: &Flags) -> Vec<(String, Work<'_>)> {
    let plain = Setup::default();
    let mut jobs = vec![("Segmenting".to_owned(), Work::Tokens(plain))];
    jobs.extend(flags.small_model.as_deref().map(|file| ("The small model".to_owned(), Work::SmallModel(file))));
    for (name, setup) in [
        ("Search mode", Setup { mode: SEARCH_MODE, ..plain }),
        ("Fine mode", Setup { mode: FINE_MODE, ..plain }),
        ("Tagging", Setup { tags: true, ..plain }),
    ] {
        jobs.push((name.to_owned(), Work::Tokens(setup)));
    }
    jobs.push(("Keywords".to_owned(), Work::Keywords));
    for (job, tags) in [("Segmenting", false), ("Tagging", true)] {
        for file in &flags.dictionary {
            let name = format!("{job}, {} words", file.file_stem().unwrap_or_default().display());
            jobs.push((name, Work::Tokens(Setup { tags, dictionary: Some(file), ..plain })));
        }
    }
    jobs.extend(
        BACKENDS.map(|(name, backend)| (format!("Segmenting, {name}"), Work::Tokens(Setup { backend, ..plain }))),
    );
    jobs.retain(|(name, _)| flags.only.as_ref().is_none_or(|only| name.contains(only)));
    jobs
}

impl Work<'_> {
    fn open(self, flags: &Flags, library: &Path) -> Result<Box<dyn Contender>> {
        Ok(match self {
            Work::Tokens(setup) => Box::new(Model::open(library, None)?.handle(setup)?),
            Work::SmallModel(file) => Box::new(
                Model::open(library, Some(file).filter(|_| library == flags.library))?.handle(Setup::default())?,
            ),
            Work::Keywords => Box::new(Model::open(library, None)?.extractor()?),
        })
    }

    fn peer(self, jieba: &Jieba) -> JiebaCall<'_> {
        match self {
            Work::Tokens(Setup { tags: true, .. }) => JiebaCall::Tag(jieba),
            Work::Tokens(Setup { mode: SEARCH_MODE, .. }) => JiebaCall::Search(jieba),
            Work::Keywords => JiebaCall::Keywords(jieba, Box::default()),
            _ => JiebaCall::Cut(jieba),
        }
    }
}

/// The geometric mean over the usual texts.
pub fn mean(speeds: impl IntoIterator<Item = f64>) -> f64 {
    speeds.into_iter().take(TEXTS.len()).product::<f64>().powf(1.0 / TEXTS.len() as f64)
}

pub fn speed_table(flags: &Flags, texts: &[Lines], jieba: &Jieba) -> Result<()> {
    let further = flags.text.iter().map(|path| path.file_stem().unwrap_or_default().to_string_lossy());
    let names = Vec::from_iter(TEXTS.map(Into::into).into_iter().chain(further)).join(", ");
    println!(
        "| Job | MB/s: {names} | Mean | Times release 2 | Mean | Times jieba-rs | Instructions, and release 2's |"
    );
    println!("{}|", "|---".repeat(7));
    for (name, work) in jobs(flags) {
        let mut ours = match work.open(flags, &flags.library) {
            Err(_) if matches!(work, Work::Tokens(Setup { backend: 1.., .. })) => {
                println!("| {name} | This processor lacks it | | | | | |");
                continue;
            }
            opened => opened?,
        };
        let (mut released, mut peer) = (work.open(flags, &flags.released)?, work.peer(jieba));
        let mut race = |lines: &Lines| throughput(&mut [&mut peer, &mut *released, &mut *ours], lines, flags.rounds);
        let speeds = Vec::from_iter(texts.iter().map(&mut race));
        let list = |cell: fn(&Vec<f64>) -> String| Vec::from_iter(speeds.iter().map(cell)).join(", ");
        let [peer, released, ours] = [0, 1, 2].map(|runner| mean(speeds.iter().map(|text| text[runner])));
        println!(
            "| {name} | {} | {ours:.0} | {} | {:.2} | {:.1} | {} |",
            list(|text| format!("{:.0}", text[2])),
            list(|text| format!("{:.2}", text[2] / text[1])),
            ours / released,
            ours / peer,
            instructions(&name, work, flags)?,
        );
    }
    Ok(())
}

/// Neither the last release nor jieba-rs finds entities, so they race this build's tagging, which they include.
pub fn entity_table(model: &Model, texts: &[Lines], rounds: usize) -> Result<()> {
    let (mut recognizer, mut tagger) = (model.recognizer()?, model.handle(Setup { tags: true, ..Setup::default() })?);
    println!("\n| Entities | MB/s | Times tagging |\n|---|---|---|");
    for (name, lines) in TEXTS.iter().zip(texts) {
        let speeds = throughput(&mut [&mut recognizer, &mut tagger], lines, rounds);
        println!("| {name} | {:.0} | {:.2} |", speeds[0], speeds[0] / speeds[1]);
    }
    Ok(())
}

/// Instructions a character in both libraries, which a noisy machine cannot blur. Valgrind has no AVX-512.
fn instructions(job: &str, work: Work<'_>, flags: &Flags) -> Result<String> {
    if matches!(work, Work::Tokens(Setup { backend: 4, .. })) {
        return Ok(String::new());
    }
    let characters: usize = counted_lines(flags)?.iter().map(|line| line.chars().count()).sum();
    let count = |library: &Path| -> Result<f64> {
        let output = Command::new("valgrind")
            .args(["--tool=callgrind", "--callgrind-out-file=/dev/null"])
            .args(["duanci_segment", "duanci_tag", "duanci_keywords"].map(|call| format!("--toggle-collect={call}")))
            .arg(std::env::current_exe()?)
            .args(std::env::args_os().skip(1))
            .args(["--count", job, "--count-in"])
            .arg(library)
            .output()
            .context("valgrind")?;
        let report = String::from_utf8_lossy(&output.stderr);
        let total = report.lines().find_map(|line| line.split_once("Collected : ")).filter(|_| output.status.success());
        Ok(total.with_context(|| report.to_string())?.1.trim().parse::<f64>()? / characters as f64)
    };
    Ok(format!("{:.0}, {:.0}", count(&flags.library)?, count(&flags.released)?))
}

fn counted_lines(flags: &Flags) -> Result<Lines> {
    let texts = TEXTS.into_iter().map(|name| read_lines(&flags.data.join(format!("text/{name}.txt"))));
    Ok(texts.collect::<Result<Vec<_>>>()?.into_iter().flatten().step_by(COUNTED).collect())
}

/// What Valgrind watches.
pub fn run_once(flags: &Flags, job: &str, library: &Path) -> Result<()> {
    let (_, work) = jobs(flags).into_iter().find(|(name, _)| name == job).context("no such job")?;
    seconds(&mut *work.open(flags, library)?, &counted_lines(flags)?);
    Ok(())
}

/// Fails unless both libraries give the same tokens with the last release's model, by lines and for a whole text.
pub fn check_tokens(flags: &Flags, texts: &[Lines]) -> Result<()> {
    let open = |library| Model::open(library, Some(&flags.released_model));
    let (ours, released) = (open(&flags.library)?, open(&flags.released)?);
    for (name, work) in jobs(flags) {
        let Work::Tokens(setup) = work else { continue };
        let Ok(mut released) = released.handle(setup) else { continue };
        let mut ours = ours.handle(setup)?;
        for lines in texts {
            for line in lines.iter().copied().chain([&lines.join("\n")[..]]) {
                ensure!(ours.tokens(line) == released.tokens(line), "{name}: the tokens of {line:.200} differ");
            }
        }
    }
    Ok(())
}
