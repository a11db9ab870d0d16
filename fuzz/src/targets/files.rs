//! The models and dictionaries that the targets use. Inputs choose them by number, so add new ones at the end.

use std::sync::LazyLock;

use duanci::{Dictionary, Model};

pub const BUILTIN: &str = "models/builtin.duanci";
pub const SMALL: &str = "models/small.duanci";
pub const ADAPTED: &str = "tests/fixtures/v2-release/adapted.duanci";
pub const ENTITIES: &str = "tests/fixtures/v3/entities.duanci";

pub const MODELS: [&str; 22] = [
    BUILTIN,
    SMALL,
    ADAPTED,
    ENTITIES,
    "tests/fixtures/v2/tag-ngram.duanci",
    "tests/fixtures/v2/segment-perceptron.duanci",
    "tests/fixtures/v1/segment-perceptron.duanci",
    "tests/fixtures/v1/segment-ilp.duanci",
    "tests/fixtures/v1/segment-maxent.duanci",
    "tests/fixtures/v1/segment-svm.duanci",
    "tests/fixtures/v2-release/segment-crf.duanci",
    "tests/fixtures/v1/tag-constrained.duanci",
    "tests/fixtures/v1/tag-hmm.duanci",
    "tests/fixtures/v1/tag-maxent.duanci",
    "tests/fixtures/v1/tag-ratnaparkhi.duanci",
    "tests/fixtures/v1/tag-rerank.duanci",
    "tests/fixtures/v1/joint-hybrid.duanci",
    "tests/fixtures/v2-release/joint-hybrid.duanci",
    "tests/fixtures/v1/joint-maxent.duanci",
    "tests/fixtures/v2-release/joint-svm.duanci",
    "tests/fixtures/v1/chunk-svm.duanci",
    "tests/fixtures/v2-release/chunk-crf.duanci",
];

pub const DICTIONARIES: [&str; 2] =
    ["tests/fixtures/v1/dictionary.duanci", "tests/fixtures/v2-release/dictionary.duanci"];

pub static DICTIONARY: LazyLock<Dictionary> = LazyLock::new(|| Dictionary::open(DICTIONARIES[1]).unwrap());

pub fn model(path: &str) -> &'static Model {
    static OPENED: LazyLock<[Model; MODELS.len()]> = LazyLock::new(|| MODELS.map(|path| Model::open(path).unwrap()));
    &OPENED[MODELS.iter().position(|&listed| listed == path).unwrap()]
}
