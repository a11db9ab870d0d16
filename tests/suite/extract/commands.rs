use serde_json::Value;

use crate::common::*;

const NOTES: &str = "垃圾分类可以保护环境，垃圾分类也可以节约资源。\n\n神经网络的训练很慢，所以我们压缩了神经网络。\n";

#[test]
fn keywords_answer_each_line_or_each_file() {
    assert_eq!(output_of(&["keywords", "--top", "1"], NOTES), "垃圾分类\n\n神经网络\n");
    let whole: Value =
        serde_json::from_str(&output_of(&["keywords", "--whole", "--top", "2", "--format", "jsonl"], NOTES)).unwrap();
    assert_eq!(
        (&whole[0]["text"], whole[0]["weight"].as_f64(), &whole[1]["text"]),
        (&"垃圾分类".into(), Some(1.0), &"神经网络".into())
    );
    assert_eq!(whole[0]["spans"], serde_json::json!([[0, 12], [33, 45]]));
}

#[test]
fn rarities_counted_from_documents_put_their_common_words_low() {
    let scratch = Scratch::new();
    output_of(
        &["rarities", "--out", &scratch.path("counted"), &scratch.file("documents", "葡萄，手机\n葡萄，电池\n葡萄\n")],
        "",
    );
    let best =
        |flags: &[&str]| output_of(&[&["keywords", "--method", "tfidf", "--top", "1"], flags].concat(), "葡萄，手机");
    assert_eq!((best(&[]), best(&["--rarities", &scratch.path("counted")])), ("葡萄\n".into(), "手机\n".into()));
}

#[test]
fn discovered_words_are_a_dictionary_that_mends_the_cuts_and_holds_no_phrase() {
    let frames = [
        "他拿出了_看了看",
        "这个_的威力很大",
        "没有_就不能修炼",
        "大家都想得到_",
        "_被师父收走了",
        "关于_，我知道得不多",
    ];
    let text = String::from_iter(
        ["補天丹", "经济发展", "一本书"].iter().flat_map(|word| frames.map(|frame| frame.replace('_', word) + "。\n")),
    )
    .repeat(2);
    let scratch = Scratch::new();
    let found = output_of(&["discover", "--examples", &scratch.file("text", &text)], "");
    assert!(found.starts_with("補天丹 12 # ") && found.lines().count() == 1, "{found}");
    assert_eq!(
        output_of(&["segment", "--user-dict", &scratch.file("words", found)], &text).matches("補天丹").count(),
        12
    );
    assert_eq!(output_of(&["discover", "--user-dict", &scratch.path("words"), "-"], &text), "");
}
