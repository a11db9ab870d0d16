//! The built-in model, revision 2 of the text rules, and the ways to mend a cut.

use duanci::train::{Corpus, Task, Trainer};
use duanci::{Backend, Dictionary, Mode, Model, Options, Segmenter, Tagger, Token};

use crate::common::*;

#[test]
fn numbers_names_and_look_alikes_are_cut_as_a_person_would() {
    for expected in [
        "截止|到|2025-11-30|的|18:45",
        "用|USB-C|接口|连|192.168.0.12",
        "我|会|C#|和|C++",
        "这|款|电池|5000|毫安",
        "3月|买|了|两|件|T恤",
        "他|想|学|R",
        "\u{2F24}学|的|\u{2F00}些|课程",
        "签|了|合\u{200B}同|\u{200B}|以后",
        "备份|data\u{AD}base",
    ] {
        assert_eq!(cut(&expected.replace('|', ""), &Options::default()), expected);
    }
}

#[test]
fn a_name_is_one_token_that_fine_mode_parts() {
    let text = "刘思远和赵敏去见欧阳明华，他们很高兴";
    assert_eq!(cut(text, &Options::default()), "刘思远|和|赵敏|去|见|欧阳明华|，|他们|很|高兴");
    assert_eq!(
        cut(text, &options(|options| options.mode = Mode::Fine)),
        "刘|思远|和|赵|敏|去|见|欧阳|明华|，|他们|很|高兴"
    );
}

#[test]
fn a_line_has_the_same_tokens_and_tags_alone_and_in_a_text() {
    let mut random = fastrand::Rng::with_seed(31);
    let line = |_| {
        let pieces = random.usize(1..60);
        let text = String::from_utf8_lossy(&random_text(&mut random, pieces)).replace('\n', "");
        format!("我{text}的")
    };
    let lines = Vec::from_iter((0..400).map(line));
    let shown = |text: &str, tokens: &[Token]| {
        Vec::from_iter(
            tokens.iter().map(|token| (text[token.range()].to_owned(), token.tag())).filter(|token| token.0 != "\n"),
        )
    };
    let perceptron =
        Trainer::new(Task::Segment, "perceptron").unwrap().train(&Corpus::open(corpus_for("segment")).unwrap());
    for model in [Model::builtin().unwrap(), perceptron.unwrap()] {
        let mut segmenter = Segmenter::new(&model, &Options::default()).unwrap();
        let alone = Vec::from_iter(lines.iter().flat_map(|line| shown(line, segmenter.segment(line).unwrap())));
        let text = lines.join("\n");
        assert!(shown(&text, segmenter.segment(&text).unwrap()) == alone);
    }
    let (mut tagger, text) =
        (Tagger::new(&Model::builtin().unwrap(), &Options::default()).unwrap(), lines[..40].join("\n"));
    let alone = Vec::from_iter(lines[..40].iter().flat_map(|line| shown(line, tagger.tag(line).unwrap())));
    assert!(shown(&text, tagger.tag(&text).unwrap()) == alone);
}

#[test]
fn tokens_do_not_depend_on_where_a_block_ends() {
    let mut random = fastrand::Rng::with_seed(32);
    let words = ["研究", "生命", "起源", "的", "大学生", "活动", "中心", "和平", "等", "GPT-4", "于", "3月"];
    let line = String::from_iter((0..5000).map(|_| words[random.usize(..words.len())]));
    let expected = cut(&line, &Options::default());
    for lead in 1..30 {
        let shifted = cut(&format!("{}\n{line}", "的".repeat(7 * lead)), &Options::default());
        assert!(shifted.split_once("\n|").unwrap().1 == expected, "{lead}");
    }
}

#[test]
fn user_words_match_as_written_and_as_read() {
    let options = with_dictionary("C++开发\nGPT-4模型\n\u{2F42}件夹子\n软\u{AD}件包管\n云文件库\nNode.js-x\n");
    for word in ["C++开发", "GPT-4模型", "\u{2F42}件夹子", "软\u{AD}件包管", "云\u{2F42}件库"] {
        assert_eq!(cut(&format!("说{word}吧"), &options), format!("说|{word}|吧"));
    }
    assert_eq!(cut("Node.js-x-y", &options), "Node.js-x|-|y");
    assert_eq!(cut("C++和Type-C", &with_dictionary("C\nType\n")), "C++|和|Type-C");
}

#[test]
fn every_entry_that_release_1_compiled_still_matches() {
    let mut options = Options::default();
    options.dictionaries.push(Dictionary::open(fixture("v1/symbols.duanci")).unwrap());
    for line in std::fs::read_to_string(fixture("v1/symbols.input")).unwrap().lines() {
        let word = line.split('\t').next().unwrap();
        assert_eq!(cut(&format!("“{word}”"), &options), format!("“|{word}|”"));
    }
}

#[test]
fn search_mode_adds_the_known_words_across_a_doubtful_cut() {
    let terms = cut("研究生命的起源，他从小学电脑", &options(|options| options.mode = Mode::Search));
    assert!(["从小", "从", "小学"].iter().all(|term| terms.split('|').any(|found| found == *term)), "{terms}");
}

#[test]
fn one_corrected_sentence_mends_the_built_in_model_and_keeps_its_tagger() {
    let scratch = Scratch::new();
    let (corpus, model) = (scratch.file("corrected.txt", "快 用 青莲剑歌 打 他\n"), scratch.path("adapted.duanci"));
    assert_ne!(output_of(&["segment"], "快用青莲剑歌打他"), "快 用 青莲剑歌 打 他\n");
    output_of(&["train", "--task", "segment", "--method", "ngram", "--from", "builtin", "--out", &model, &corpus], "");
    assert_eq!(output_of(&["segment", "--model", &model], "快用青莲剑歌打他"), "快 用 青莲剑歌 打 他\n");
    let other = "我们明天穿T恤去图书馆";
    assert_eq!(output_of(&["tag", "--model", &model], other), output_of(&["tag"], other));
    let old = fixture_model("segment", "perceptron");
    assert!(
        failure_of(&["train", "--task", "segment", "--method", "ngram", "--from", &old, "--out", &model, &corpus], "")
            .contains("perceptron")
    );
}

#[test]
fn explain_shows_scores_that_add_up_and_what_overrode_them() {
    let scratch = Scratch::new();
    let report =
        output_of(&["explain", "我们去图书馆用GPT-4", "--user-dict", &scratch.file("words", "们去 +force\n")], "");
    let lines = Vec::from_iter(report.lines().map(|line| Vec::from_iter(line.split('\t'))));
    assert_eq!(lines[0], ["我 们去 图书馆 用 GPT-4"]);
    for line in &lines[1..] {
        let weights = line[3].split(", ").map(|ngram| ngram.rsplit(' ').next().unwrap().parse::<i32>().unwrap());
        let score: i32 = line[2].parse().unwrap();
        assert_eq!(weights.sum::<i32>(), score);
        assert!(line.len() == 5 || (line[1] == "cut") == (score >= 0), "{line:?}");
    }
    assert_eq!((lines[2][0], lines[2][4]), ("们·去", "[user word: 们去]"));
    assert!(lines[lines.len() - 1][4].starts_with("[rule: "));
}

#[test]
fn a_query_is_cut_as_it_is_on_a_line_of_a_longer_text() {
    let (model, mut random) = (Model::builtin().unwrap(), fastrand::Rng::with_seed(21));
    let corpus = std::fs::read_to_string(fixture("corpus.txt")).unwrap();
    let han = Vec::from_iter(corpus.chars().filter(|c| !c.is_ascii()).chain("〇學\u{2F42}\u{200B}".chars()));
    for backend in [Backend::Scalar, Backend::Portable, Backend::Avx2, Backend::Auto] {
        let Ok(mut segmenter) = Segmenter::new(&model, &options(|options| options.backend = backend)) else {
            assert_eq!(backend, Backend::Avx2);
            continue;
        };
        for _ in 0..2000 {
            let query = String::from_iter(han[random.usize(..han.len())..].iter().take(random.usize(1..18)));
            let within = segmenter.segment(format!("{query}{}", "\n".repeat(60))).unwrap().to_vec();
            let alone = segmenter.segment(&query).unwrap();
            assert_eq!(alone[..alone.len() - 1], within[..alone.len() - 1], "{query} on {backend:?}");
            assert_eq!(alone.last().unwrap().range().end, query.len());
            assert!(within.len() - alone.len() <= 1, "{query} on {backend:?}");
        }
    }
}
