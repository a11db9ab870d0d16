//! Teaches the built-in model a few corrected sentences: `cargo run --example adapt`.

use duanci::train::{Corpus, Task, Trainer};
use duanci::{Model, Options, Segmenter};

fn main() -> duanci::Result<()> {
    let corrected = Corpus::parse("他 服下 补天丹 以后 就 睡 了\n这 颗 补天丹 很 贵\n")?;
    let builtin = Model::builtin()?;
    let adapted = Trainer::new(Task::Segment, "ngram")?.starting_from(&builtin)?.train(&corrected)?;
    for model in [builtin, adapted] {
        let mut segmenter = Segmenter::new(&model, &Options::default())?;
        println!("{:?}", Vec::from_iter(segmenter.cut("把补天丹给我")?.map(|token| token.text())));
    }
    Ok(())
}
