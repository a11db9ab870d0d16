//! `duanci explain`.

use std::fmt::Write;

use duanci_core::error::Result;
use duanci_core::segment::Segmenter;
use duanci_core::segment::explain::{Decider, Decision, Ngram};

use super::settings::HandleFlags;

#[derive(clap::Args)]
#[command(
    after_help = "A score of zero or more cuts. It is the sum of the weights after it, where ^ and $ are the text's ends."
)]
pub struct Flags {
    /// The text whose cuts to explain
    #[arg(allow_hyphen_values = true)]
    text: String,
    #[command(flatten)]
    handle: HandleFlags,
}

pub fn run(flags: &Flags) -> Result<()> {
    let (model, options) = flags.handle.open()?;
    let (mut segmenter, text) = (Segmenter::new(&model, &options)?, flags.text.as_str());
    let words = segmenter.cut(text)?.map(|token| token.text()).filter(|word| !word.trim().is_empty());
    let mut report = Vec::from_iter(words).join(" ") + "\n";
    for decision in segmenter.explain(text.as_bytes())? {
        report += &line(text, decision);
    }
    super::print(report.as_bytes()).map(drop)
}

fn line(text: &str, Decision { sides, is_cut, decider, ngrams }: Decision) -> String {
    let shown = |bytes: std::ops::Range<usize>| text[bytes].replace(|c: char| c.is_whitespace() || c.is_control(), "␣");
    let ([left, right], (sign, verdict)) = (sides.map(shown), if is_cut { ('|', "cut") } else { ('·', "join") });
    let mut line = format!("{left}{sign}{right}\t{verdict}");
    if let Some(mut ngrams) = ngrams {
        let _ = write!(line, "\t{:+}\t", ngrams.iter().map(|ngram| ngram.weight).sum::<i32>());
        ngrams.sort_by_key(|ngram| -ngram.weight.abs());
        let weighed = |Ngram { bytes, edges: [starts, ends], weight }| {
            format!("{}{}{} {weight:+}", if starts { "^" } else { "" }, shown(bytes), if ends { "$" } else { "" })
        };
        line += &Vec::from_iter(ngrams.into_iter().map(weighed)).join(", ");
    }
    match decider {
        Decider::Model => line + "\n",
        Decider::Rule(rule) => format!("{line}\t[rule: {rule}]\n"),
        Decider::UserWord(word) => format!("{line}\t[user word: {}]\n", shown(word)),
        Decider::Consistency => line + "\t[consistent: one word elsewhere in the text]\n",
    }
}
