//! The measurements. Contenders take turns within each round, so that all meet the same machine.

use std::hint::black_box;
use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result};

use crate::{Contender, Cutter};

pub type Lines = Vec<&'static str>;

pub fn read_lines(path: &Path) -> Result<Lines> {
    let text = std::fs::read_to_string(path).with_context(|| path.display().to_string())?;
    Ok(text.leak().lines().filter(|line| !line.trim().is_empty()).collect())
}

pub fn megabytes(lines: &[&str]) -> f64 {
    lines.iter().map(|line| line.len()).sum::<usize>() as f64 / 1e6
}

pub fn seconds(contender: &mut dyn Contender, lines: &[&'static str]) -> f64 {
    let start = Instant::now();
    black_box(lines.iter().map(|&line| contender.count(black_box(line))).sum::<usize>());
    start.elapsed().as_secs_f64()
}

/// Each contender's best MB/s, a line a call.
pub fn throughput(contenders: &mut [&mut dyn Contender], lines: &[&'static str], rounds: usize) -> Vec<f64> {
    let mut best = vec![0.0_f64; contenders.len()];
    for round in 0..rounds {
        for turn in 0..contenders.len() {
            // The order turns round, since each finds the caches as the one before left them.
            let runner = if round % 2 == 0 { turn } else { contenders.len() - 1 - turn };
            best[runner] = best[runner].max(megabytes(lines) / seconds(contenders[runner], lines));
        }
    }
    best
}

/// Each contender's p50 and p99 in nanoseconds, from its best round. They include reading the clock.
pub fn latency(contenders: &mut [&mut dyn Contender], queries: &[&'static str], rounds: usize) -> Vec<[f64; 2]> {
    let mut best = vec![[f64::INFINITY; 2]; contenders.len()];
    for _ in 0..rounds {
        for (best, contender) in best.iter_mut().zip(&mut *contenders) {
            let mut times: Vec<f64> = queries.iter().map(|&query| 1e9 * seconds(*contender, &[query])).collect();
            times.sort_by(f64::total_cmp);
            *best = [best[0].min(times[times.len() / 2]), best[1].min(times[times.len() * 99 / 100])];
        }
    }
    best
}

/// Like [`latency`] on 300 queries, before each of which 64 MB of other data pass through the caches.
pub fn cold_latency(contenders: &mut [&mut dyn Contender], queries: &[&'static str]) -> Vec<[f64; 2]> {
    let mut other = vec![1_u8; 64 << 20];
    let mut time = |contender: &mut dyn Contender, query: &'static str| {
        black_box(&mut other).iter_mut().step_by(64).for_each(|byte| *byte ^= 1);
        black_box(query.bytes().max());
        1e9 * seconds(contender, &[query])
    };
    let percentiles = |contender: &mut &mut dyn Contender| {
        let mut times: Vec<f64> = queries.iter().take(300).map(|&query| time(*contender, query)).collect();
        times.sort_by(f64::total_cmp);
        [times[times.len() / 2], times[times.len() * 99 / 100]]
    };
    contenders.iter_mut().map(percentiles).collect()
}

/// Word F1 in percent, on lines of words split by spaces.
pub fn f1(contender: &mut dyn Cutter, gold: &[&str]) -> f64 {
    let (mut hits, mut words) = (0, 0);
    for line in gold {
        let ends: Vec<usize> =
            line.split_whitespace().scan(0, |end, word| Some(*end + word.len()).inspect(|next| *end = *next)).collect();
        let mut start = 0;
        contender.cut(line.split_whitespace().collect::<String>().leak(), &mut |end| {
            let index = ends.binary_search(&end);
            hits +=
                usize::from(index.is_ok_and(|index| index.checked_sub(1).map_or(0, |before| ends[before]) == start));
            (start, words) = (end, words + 1);
        });
        words += ends.len();
    }
    200.0 * hits as f64 / words as f64
}

/// The memory that this process shares with nobody, in MB.
pub fn private_megabytes() -> Result<f64> {
    let status = std::fs::read_to_string("/proc/self/status")?;
    let line = status.lines().find_map(|line| line.strip_prefix("RssAnon:")).context("no RssAnon")?;
    Ok(line.trim().trim_end_matches("kB").trim().parse::<f64>()? * 1024.0 / 1e6)
}
