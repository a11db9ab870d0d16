use serde_json::Value;

use crate::common::*;

#[test]
fn each_kind_of_fault_is_absent() {
    let scratch = Scratch::new();
    for line in std::fs::read_to_string(fixture("cases.jsonl")).unwrap().lines() {
        let case: Value = serde_json::from_str(line).unwrap();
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
        assert!(listed("has").all(|text| token(text).is_some()), "{line}: {tokens:?}");
        assert!(listed("lacks").all(|text| token(text).is_none()), "{line}: {tokens:?}");
        for (text, tag) in case["tags"].as_object().into_iter().flatten() {
            assert_eq!(&token(&text.as_str().into()).unwrap()["tag"], tag, "{line}");
        }
    }
}
