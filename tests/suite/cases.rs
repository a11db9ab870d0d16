use serde_json::Value;

use crate::common::*;

#[test]
fn each_kind_of_fault_is_absent() {
    let scratch = Scratch::new();
    for case in
        ["cuts", "text", "tags", "names", "files"].into_iter().flat_map(cases).filter(|case| case["text"].is_string())
    {
        let dictionary = scratch.file("dictionary", case["dict"].as_str().unwrap_or(""));
        let verb = if case["tags"].is_object() { "tag" } else { "segment" };
        let arguments = [
            verb,
            "--format",
            "jsonl",
            "--mode",
            case["mode"].as_str().unwrap_or("default"),
            "--user-dict",
            &dictionary,
        ];
        let tokens: Vec<Value> = serde_json::from_str(&output_of(&arguments, case["text"].as_str().unwrap())).unwrap();
        let token = |text: &Value| tokens.iter().find(|token| token["text"] == *text);
        let listed = |key: &str| case[key].as_array().into_iter().flatten();
        assert!(listed("has").all(|text| token(text).is_some()), "{case}: {tokens:?}");
        assert!(listed("lacks").all(|text| token(text).is_none()), "{case}: {tokens:?}");
        for (text, tag) in case["tags"].as_object().into_iter().flatten() {
            assert_eq!(&token(&text.as_str().into()).unwrap()["tag"], tag, "{case}");
        }
    }
}

#[test]
fn each_dialect_of_corpus_trains_the_same_model_as_the_clean_one() {
    let (scratch, all) = (Scratch::new(), Vec::from_iter(cases("files").filter(|case| case["corpus"].is_string())));
    assert!(all.len() > 5);
    for case in all {
        let [dialect, clean] = ["corpus", "same_as"].map(|key| {
            let corpus = scratch.file("corpus", case[key].as_str().unwrap());
            output_of(
                &["train", "--task", "segment", "--method", "ngram", "--out", &scratch.path("model"), &corpus],
                "",
            );
            std::fs::read(scratch.path("model")).unwrap()
        });
        assert!(dialect == clean, "{case}");
    }
}
