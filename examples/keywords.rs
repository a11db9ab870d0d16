//! Lists the keywords of a text: `cargo run --example keywords "$(cat note.txt)"`.

use duanci::extract::{Extractor, KeywordOptions};
use duanci::{Model, Options};

fn main() -> duanci::Result<()> {
    let text = std::env::args().nth(1).unwrap_or("神经网络的训练很慢，所以我们压缩了神经网络。".to_owned());
    let mut extractor = Extractor::new(&Model::builtin()?, &Options::default(), &KeywordOptions::default())?;
    for keyword in extractor.extract(&text, 10)? {
        println!("{:.2}\t{}", keyword.weight(), &text[keyword.range()]);
    }
    Ok(())
}
