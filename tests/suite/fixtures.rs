//! Files that a release has written must open, and give the same output, for good.

use std::path::Path;

use crate::common::*;

fn check(file: &str, make: &[&str], arguments: &[&str], input: &str) {
    let expected = Path::new(file).with_extension("txt");
    if std::env::var_os("DUANCI_UPDATE").is_some() && !Path::new(file).exists() {
        output_of(&[make, &["--out", file]].concat(), "");
        std::fs::write(&expected, output_of(arguments, input)).unwrap();
    }
    assert!(output_of(&["info", file], "").contains("format version: 1"));
    assert_eq!(output_of(arguments, input), std::fs::read_to_string(expected).unwrap(), "{file}");
}

#[test]
fn version_1_files_give_their_output() {
    let raw = std::fs::read_to_string(fixture("sample.txt")).unwrap();
    for (task, method) in RECIPES {
        let (verb, input): (&[&str], &str) = match task {
            "segment" => (&["segment"], &raw),
            "joint" => (&["tag"], &raw),
            "tag" => (&["tag", "--words"], "他 花 了 12 元 研究 火星 的 环境 保护 。\n"),
            _ => (&["tag", "--words"], "The/DT red/JJ cat/NN has/VBZ found/VBN a/DT river/NN ./.\n"),
        };
        let file = fixture_model(task, method);
        check(
            &file,
            &["train", "--task", task, "--method", method, &corpus_for(task)],
            &[verb, &["--model", &file]].concat(),
            input,
        );
    }
    let (file, model) = (fixture("v1/dictionary.duanci"), fixture_model("joint", "hybrid"));
    check(&file, &["compile", &fixture("dictionary.txt")], &["tag", "--model", &model, "--user-dict", &file], &raw);
}
