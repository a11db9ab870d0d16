use serde_json::Value;

use crate::common::*;

#[test]
fn each_method_learns_its_corpus_and_repeats_itself() {
    let scratch = Scratch::new();
    for (task, method) in RECIPES {
        let [first, second] = ["first", "second"].map(|name| {
            output_of(
                &["train", "--task", task, "--method", method, "--out", &scratch.path(name), &corpus_for(task)],
                "",
            );
            std::fs::read(scratch.path(name)).unwrap()
        });
        assert!(first == second, "{task} {method}");
        let scores: Value = serde_json::from_str(&output_of(
            &["eval", "--json", "--model", &scratch.path("first"), &corpus_for(task)],
            "",
        ))
        .unwrap();
        let score =
            ["chunk_f1", "joint_f1", "tag_accuracy", "f1"].iter().find_map(|name| scores[name].as_f64()).unwrap();
        // The `ngram` tagger gives its rare words one tag each, and in so small a corpus most are rare.
        assert!(score > if (task, method) == ("tag", "ngram") { 93.0 } else { 97.0 }, "{task} {method}: {score}");
    }
}

#[test]
fn scores_are_those_counted_by_hand() {
    let scratch = Scratch::new();
    // The model gives 我们/r 明天/t 去/v 北京/ns.
    let (gold, known) =
        (scratch.file("gold", "我/r 们/k 明天/t 去/v 北京/n\n"), scratch.file("known", "我\n明天\n去\n"));
    let scores: Value =
        serde_json::from_str(&output_of(&["eval", "--json", "--known-words", &known, &gold], "")).unwrap();
    for (name, expected) in [
        ("precision", 75.0),
        ("recall", 60.0),
        ("f1", 66.67),
        ("known_recall", 66.67),
        ("unknown_recall", 50.0),
        ("joint_f1", 44.44),
    ] {
        assert!((scores[name].as_f64().unwrap() - expected).abs() < 0.01, "{name}: {scores}");
    }
}

#[test]
fn a_lexicon_and_a_dev_corpus_are_used() {
    let (scratch, corpus) = (Scratch::new(), fixture("corpus.txt"));
    let (model, lexicon) = (scratch.path("model"), scratch.file("lexicon", "火星 100\n星火 100\n燎原 100\n"));
    let train = [
        "train",
        "--task",
        "segment",
        "--method",
        "perceptron",
        "--epochs",
        "2",
        "--out",
        &model,
        "--dev",
        &corpus,
        &corpus,
    ];
    assert!(String::from_utf8(run(&train, "").stderr).unwrap().contains("epoch 2/2: dev f1"));
    let plain = std::fs::read(&model).unwrap();
    output_of(&[&train[..], &["--lexicon", &lexicon]].concat(), "");
    assert!(plain != std::fs::read(&model).unwrap());
}

#[test]
fn any_tagger_packs_with_any_segmenter() {
    let packed = Scratch::new();
    output_of(
        &["pack", "--segmenter", "builtin", "--tagger", &fixture_model("tag", "hmm"), "--out", &packed.path("model")],
        "",
    );
    assert_eq!(output_of(&["tag", "--model", &packed.path("model")], "我们去图书馆"), "我们/r 去/v 图书馆/n\n");
    assert_eq!(output_of(&["tag", "--model", &packed.path("model"), "--nbest", "2"], "他花了").split('\t').count(), 4);
}

#[test]
#[cfg(target_os = "linux")]
fn a_run_that_exhausts_its_memory_says_so_and_leaves_the_old_model() {
    let scratch = Scratch::new();
    let (model, corpus) = (scratch.file("model", "old"), scratch.file("corpus", "我 们 去 看 书\n".repeat(2_000_000)));
    let ended = std::process::Command::new("sh")
        .args(["-c", "ulimit -v 150000; exec \"$0\" \"$@\"", env!("CARGO_BIN_EXE_duanci")])
        .args(["train", "--quiet", "--task", "segment", "--method", "perceptron", "--out", &model, &corpus])
        .env("RAYON_NUM_THREADS", "2")
        .output()
        .unwrap();
    let message = String::from_utf8_lossy(&ended.stderr);
    assert_eq!(ended.status.code(), Some(1), "{message}");
    assert!(message.starts_with("duanci: out of memory") && message.lines().count() == 1, "{message}");
    assert_eq!(std::fs::read_to_string(&model).unwrap(), "old");
}

#[test]
fn a_failed_or_killed_run_leaves_the_old_model() {
    let scratch = Scratch::new();
    let (model, bad, corpus) =
        (scratch.file("model", "old"), scratch.file("bad", "我/r 去/v\n你/r 来\n"), fixture("corpus.txt"));
    let train = ["train", "--task", "segment", "--method", "perceptron", "--out", &model];
    assert!(failure_of(&[&train[..], &[&bad]].concat(), "").contains(&format!("{bad}: line 2: ")));
    // A limit on file size stands for a full disk, and without the trap its signal kills the run in mid-write.
    for trap in ["trap '' XFSZ;", ""] {
        let script = format!("{trap} ulimit -f 8; exec \"$0\" \"$@\"");
        let ended = std::process::Command::new("sh")
            .args(["-c", &script, env!("CARGO_BIN_EXE_duanci")])
            .args(train)
            .arg(&corpus)
            .output()
            .unwrap();
        assert_eq!(ended.status.code(), (!trap.is_empty()).then_some(1));
        assert_eq!(scratch.root().read_dir().unwrap().count(), 2, "a temporary file is left");
        assert_eq!(std::fs::read_to_string(&model).unwrap(), "old");
    }
}

#[test]
fn the_bootstrap_tells_a_real_gain_from_none() {
    let (corpus, weak) = (fixture("corpus.txt"), Scratch::new());
    output_of(
        &[
            "train",
            "--task",
            "segment",
            "--method",
            "ngram",
            "--out",
            &weak.path("model"),
            &weak.file("little", "我 们\n"),
        ],
        "",
    );
    let against = |rival: &str| -> Value {
        serde_json::from_str(&output_of(&["eval", "--json", "--against", rival, &corpus], "")).unwrap()
    };
    let (gain, none) = (against(&weak.path("model")), against("builtin"));
    let [low, points, high, p] = ["low", "gain", "high", "p"].map(|part| gain[format!("f1_{part}")].as_f64().unwrap());
    assert!(0.0 < low && low < points && points < high && p < 0.01, "{gain}");
    assert_eq!(
        ["gain", "low", "high", "p"].map(|part| none[format!("f1_{part}")].as_f64()),
        [0.0, 0.0, 0.0, 1.0].map(Some)
    );
}

#[test]
fn lists_of_cuts_are_full_and_eval_scores_them() {
    let (scratch, model) = (Scratch::new(), fixture_model("joint", "hybrid"));
    let listed = output_of(&["segment", "--model", &model, "--nbest", "40"], "他们明天在图书馆研究经济发展的问题");
    assert_eq!(std::collections::HashSet::<&str>::from_iter(listed.trim().split('\t').skip(1).step_by(2)).len(), 40);
    let gold = scratch.file("gold", "我 们明 天\n");
    let scores: Value =
        serde_json::from_str(&output_of(&["eval", "--json", "--model", &model, "--nbest", "8", &gold], "")).unwrap();
    assert!(scores["oracle_f1"] == 100.0 && scores["f1"].as_f64() < Some(50.0), "{scores}");
    assert!(failure_of(&["eval", "--nbest", "2", &gold], "").contains("no N-best lists"));
}

#[test]
fn text_that_was_never_cut_is_refused() {
    let (scratch, cut) = (Scratch::new(), fixture("corpus.txt"));
    let model = scratch.path("model");
    let adapt = ["train", "--task", "segment", "--method", "ngram", "--from", "builtin", "--out", &model];
    for text in ["我们明天去图书馆，他们不去。\n".to_owned(), "今天天气不错 出去走走看看\n".repeat(10)]
    {
        let raw = scratch.file("raw", &text);
        let refusal = failure_of(&[&adapt[..], &[&cut, &raw]].concat(), "");
        assert!(refusal.contains(&format!("{raw}: the text is not cut")), "{refusal}");
        let trainer = duanci::train::Trainer::new(duanci::train::Task::Segment, "perceptron").unwrap();
        assert!(trainer.train(&duanci::train::Corpus::parse(&text).unwrap()).is_err());
    }
    assert!(!std::path::Path::new(&model).exists());
    output_of(&[&adapt[..], &[&scratch.file("names", "中华人民共和国 成立\n")]].concat(), "");
}

#[test]
fn adapting_says_how_far_the_model_moved() {
    let scratch = Scratch::new();
    // The built-in model gives 我们 明天 去 图书馆.
    let (model, corpus) = (scratch.path("model"), scratch.file("corpus", "我们 明天去 图书馆\n".repeat(3)));
    let adapt = ["train", "--task", "segment", "--method", "ngram", "--from", "builtin", "--out", &model, &corpus];
    let said = String::from_utf8(run(&adapt, "").stderr).unwrap();
    assert!(said.contains("50.0% of its words changed, and F1 went from 57.14 to 100.00"), "{said}");
}
