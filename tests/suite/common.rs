//! What the integration tests share.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use duanci::{Dictionary, Model, Options, Segmenter, Token};

/// Each task with each method that does it.
pub const RECIPES: [(&str, &str); 15] = [
    ("segment", "ngram"),
    ("tag", "ngram"),
    ("segment", "perceptron"),
    ("segment", "ilp"),
    ("segment", "maxent"),
    ("segment", "svm"),
    ("segment", "crf"),
    ("tag", "constrained"),
    ("tag", "hmm"),
    ("tag", "rerank"),
    ("tag", "maxent"),
    ("joint", "hybrid"),
    ("joint", "maxent"),
    ("joint", "svm"),
    ("chunk", "svm"),
];

pub fn fixture(name: &str) -> String {
    format!("{}/tests/fixtures/{name}", env!("CARGO_MANIFEST_DIR"))
}

pub fn fixture_model(task: &str, method: &str) -> String {
    fixture(&format!("v{}/{task}-{method}.duanci", if method == "ngram" { 2 } else { 1 }))
}

pub fn pku_1998() -> Model {
    Model::open(concat!(env!("CARGO_MANIFEST_DIR"), "/models/pku-1998.duanci")).unwrap()
}

pub fn corpus_for(task: &str) -> String {
    fixture(if task == "chunk" { "chunks.txt" } else { "corpus.txt" })
}

/// The built-in model and the fixtures that segment, or else that tag.
pub fn models(tagging: bool) -> Vec<(String, Model)> {
    let wanted =
        RECIPES.into_iter().filter(|&(task, _)| task == "joint" || task == if tagging { "tag" } else { "segment" });
    let opened =
        wanted.map(|(task, method)| (format!("{task}-{method}"), Model::open(fixture_model(task, method)).unwrap()));
    opened.chain([("built-in".to_owned(), Model::builtin().unwrap())]).collect()
}

pub fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

pub fn with_dictionary(lines: &str) -> Options {
    options(|options| options.dictionaries.push(Dictionary::from_bytes(lines.as_bytes()).unwrap()))
}

pub fn joined(text: &str, tokens: &[Token]) -> String {
    tokens.iter().map(|token| &text[token.range()]).collect::<Vec<_>>().join("|")
}

/// The built-in model's tokens, joined by bars.
pub fn cut(text: &str, options: &Options) -> String {
    joined(text, Segmenter::new(&Model::builtin().unwrap(), options).unwrap().segment(text).unwrap())
}

pub fn assert_tiling(text: &[u8], tokens: &[Token]) {
    let end = tokens.iter().zip(0..).fold(0, |end, (token, position)| {
        assert!(token.range().start == end && !token.range().is_empty() && token.position() == position, "{token:?}");
        token.range().end
    });
    assert_eq!(end, text.len());
}

/// Mostly Chinese, with everything else that a text can hold mixed in.
pub fn random_text(random: &mut fastrand::Rng, pieces: usize) -> Vec<u8> {
    const PIECES: &str = "我们|图书馆|的|经济发展|中华人民共和国|在|北京|學習|云朵裤|南京大学|明天|，|。|「| |\n|12|3.5%|Rust|é|\u{301}|😀|\u{200D}|𠮷|http://a.cn/b|@|.|Blue Sky认证";
    let known: Vec<&str> = PIECES.split('|').collect();
    let piece = |_| match random.u8(..16) {
        0 => vec![random.u8(..)],
        1 => random.char(..).to_string().into_bytes(),
        2..6 => random.char('一'..'龥').to_string().into_bytes(),
        _ => known[random.usize(..known.len())].into(),
    };
    (0..pieces).flat_map(piece).collect()
}

pub fn command(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_duanci"));
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub fn run(arguments: &[&str], input: impl AsRef<[u8]>) -> Output {
    let (mut child, input) = (command(arguments).spawn().unwrap(), input.as_ref());
    let mut pipe = child.stdin.take().unwrap();
    std::thread::scope(|scope| {
        scope.spawn(move || pipe.write_all(input));
        child.wait_with_output().unwrap()
    })
}

pub fn output_of(arguments: &[&str], input: impl AsRef<[u8]>) -> String {
    let output = run(arguments, input);
    assert!(output.status.success(), "{arguments:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

pub fn failure_of(arguments: &[&str], input: impl AsRef<[u8]>) -> String {
    let output = run(arguments, input);
    assert!(matches!(output.status.code(), Some(1 | 2)), "{arguments:?}: {:?}", output.status);
    String::from_utf8(output.stderr).unwrap()
}

/// A folder that is removed afterwards.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn root(&self) -> &Path {
        self.0.path()
    }

    pub fn path(&self, name: &str) -> String {
        PathBuf::from(self.root()).join(name).display().to_string()
    }

    pub fn file(&self, name: &str, content: impl AsRef<[u8]>) -> String {
        std::fs::write(self.path(name), content).unwrap();
        self.path(name)
    }
}

/// The lines of a file in `fixtures/cases`.
pub fn cases(name: &str) -> impl Iterator<Item = serde_json::Value> + use<> {
    let lines = std::fs::read_to_string(fixture(&format!("cases/{name}.jsonl"))).unwrap();
    Vec::from_iter(lines.lines().map(|line| serde_json::from_str(line).unwrap())).into_iter()
}
