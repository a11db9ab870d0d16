//! Writes a segmenter again with a smaller vocabulary: `shrink_vocabulary MODEL WORDS COUNT OUT`.
//!
//! It keeps the first COUNT of WORDS, a word a line, that the model knows. The list is needed because a model holds
//! only hashes. `make small-model` runs this after training.

use std::collections::BTreeMap;
use std::path::Path;

use duanci_core::model::container::{Content, assemble, write_atomically};
use duanci_core::model::vocabulary::Vocabulary;
use duanci_core::model::{Model, PartWriter, Role, key};
use duanci_core::segment::mixed;
use duanci_core::simd::Scalar;
use duanci_core::text::{Kind, Units};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [model, words, count, out] = &Vec::from_iter(std::env::args().skip(1))[..] else {
        return Err("usage: shrink_vocabulary MODEL WORDS COUNT OUT".into());
    };
    let (model, count) = (Model::open(model)?, count.parse::<usize>()?);
    // A new checksum would hide any damage.
    model.verify()?;
    let part = model.part(Role::Segmenter)?;
    let (vocabulary, mut units, mut kept) = (Vocabulary::open(&part)?, Units::new(part.rules()?), BTreeMap::new());
    for word in std::fs::read_to_string(words)?.lines().map(str::as_bytes) {
        units.scan(Scalar, word, 0, word.len());
        // The vocabulary decides whether a word such as T恤 stays whole, so those are all kept and cuts do not change.
        let has = |is_wanted: fn(Kind) -> bool| units.symbols().iter().any(|&symbol| is_wanted(Kind::of(symbol)));
        let is_mixed = has(|kind| kind == Kind::Word) && has(|kind| matches!(kind, Kind::Latin | Kind::Number));
        if is_mixed || kept.len() < count {
            let keys = [key::symbols(units.symbols()), mixed::key_of(word, &units, 0..units.len())];
            kept.extend(keys.into_iter().filter_map(|key| match vocabulary.probe(key) {
                (true, entry) => Some((key, entry)),
                (false, _) => None,
            }));
        }
    }
    println!("kept {} words", kept.len());
    let (mut segmenter, mut file) = (part.to_writer(), PartWriter::default());
    Vocabulary::write(&mut segmenter, kept);
    file.nest(Role::Segmenter.prefix(), segmenter);
    Ok(write_atomically(Path::new(out), &assemble(Content::Model, file.sections()))?)
}
