//! Cuts and tags a text: `cargo run --example cut 我们明天去图书馆`.

use duanci::{Dictionary, Model, Options, Tagger};

fn main() -> duanci::Result<()> {
    let text = std::env::args().nth(1).unwrap_or("这条云朵裤的性价比很高".to_owned());
    println!("{:?}", duanci::cut(&text));

    let words = Dictionary::from_bytes("云朵裤 nz".as_bytes())?;
    let mut tagger = Tagger::new(&Model::builtin()?, &Options::builder().dictionary(words).drop_space(true).build())?;
    for token in tagger.cut(&text)? {
        println!("{:?}\t{}\t{}", token.range(), token.text(), token.tag().unwrap_or(""));
    }
    Ok(())
}
