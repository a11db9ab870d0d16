use duanci::extract::{EntityTrainer, Extractor, KeywordOptions, MarkedText, Method, RarityCounter, Recognizer};
use duanci::{ErrorKind, Model, Offsets, Options, Segmenter};
use serde_json::{Value, json};

use crate::common::*;

fn builtin(options: &Options) -> Recognizer {
    Recognizer::new(&Model::builtin().unwrap(), options).unwrap()
}

fn found(recognizer: &mut Recognizer, text: &str) -> String {
    let entities = recognizer.recognize(text).unwrap().to_vec();
    let shown =
        entities.iter().map(|own| format!("{}/{}", &text[own.range()], recognizer.type_name(own.type_id()).unwrap()));
    Vec::from_iter(shown).join("|")
}

const DRUGS: [&str; 5] = ["阿司匹林", "布洛芬", "青霉素", "胰岛素", "板蓝根"];

fn marked_drugs() -> String {
    let places = [("医生给他开了", "。"), ("她每天服用", "三次"), ("在北京买的", "很便宜"), ("", "不能多吃")];
    let lines = places.iter().flat_map(|(before, after)| {
        DRUGS.map(|drug| {
            let start = before.chars().count();
            json!({"text": format!("{before}{drug}{after}"), "spans": [[start, start + drug.chars().count(), "药"]]})
        })
    });
    lines.map(|line| format!("{line}\n")).collect()
}

#[test]
fn names_are_spans_of_whole_tokens() {
    let mut recognizer = builtin(&Options::default());
    assert_eq!(found(&mut recognizer, "王小明在上海的中国人民银行工作"), "王小明/PER|上海/LOC|中国人民银行/ORG");
    assert_eq!(found(&mut recognizer, "腾讯和百度都发布了财报"), "腾讯/ORG|百度/ORG");
    assert_eq!(found(&mut recognizer, "他畢業於臺灣大學"), "臺灣大學/ORG");
    assert_eq!(found(&mut recognizer, "这件衣服很好看"), "");
}

#[test]
fn rules_find_dates_and_amounts() {
    let mut recognizer = builtin(&Options::default());
    for (kind, all) in [
        (
            "DATE",
            "2023年5月1日|二〇二三年|十二月三十一号|2025-11-30|2023 年 5 月|去年3月|20世纪80年代|公元前221年|3月底|星期五|昨天",
        ),
        ("TIME", "18:45|08:30:15|下午3点|晚上八点半|10时30分|三点一刻|今晚"),
        ("MONEY", "500元|1,500.50元|3.5亿美元|¥99|$20|二十万元|100多元|5元3角|３０元|20块钱|人民币800万元"),
        ("PERCENT", "12%|3.5％|百分之三十|2个百分点|10%"),
        ("QUANTITY", "5公里|三点五千克|128GB|20多吨|3个月|36.5℃|5000毫安|3-5天|两小时|十年|18岁"),
    ] {
        for text in all.split('|') {
            assert_eq!(found(&mut recognizer, &format!("是{text}。")), format!("{text}/{kind}"));
        }
    }
    for text in ["有一点冷", "他一度很忙", "第三天", "一个人", "三块砖", "千万不要", "版本3.11.2", "住在3号", "十分好"]
    {
        assert_eq!(found(&mut recognizer, text), "", "{text}");
    }
}

#[test]
fn a_user_word_with_the_tag_of_a_name_is_an_entity() {
    let mut recognizer = builtin(&with_dictionary("云朵裤 nt\n很好 nr\n图书馆 ns\n衣服 nz\n大促\tDATE\n"));
    assert_eq!(
        found(&mut recognizer, "云朵裤公司的衣服很好，大促在圖書館"),
        "云朵裤/ORG|很好/PER|大促/DATE|圖書館/LOC"
    );
    recognizer.set_dictionaries(&[]).unwrap();
    assert_eq!(found(&mut recognizer, "衣服很好"), "");
}

#[test]
fn a_user_word_across_lines_is_no_entity() {
    let mut recognizer = builtin(&with_dictionary("Blue Sky\tnt\n"));
    assert_eq!(found(&mut recognizer, "买了Blue Sky的"), "Blue Sky/ORG");
    assert_eq!(found(&mut recognizer, "买了Blue\nSky的"), "");
}

#[test]
fn any_bytes_give_ordered_spans_of_tokens_and_no_line_sees_another() {
    let (mut random, mut recognizer) = (fastrand::Rng::with_seed(30), builtin(&with_dictionary("云朵裤 nt")));
    let mut segmenter = Segmenter::new(&Model::builtin().unwrap(), &with_dictionary("云朵裤 nt")).unwrap();
    for _ in 0..40 {
        let text = random_text(&mut random, 200);
        let (tokens, mut done) = (segmenter.segment(&text).unwrap(), 0);
        for bytes in recognizer.recognize(&text).unwrap().iter().map(|entity| entity.range()) {
            assert!(done <= bytes.start && !text[bytes.clone()].contains(&b'\n'));
            assert!(tokens.iter().any(|token| token.range().start == bytes.start));
            assert!(tokens.iter().any(|token| token.range().end == bytes.end));
            done = bytes.end;
        }
    }
    let lines = ["他去了北京", "大学有3", "公里长，是王", "小明说的"];
    let alone =
        Vec::from_iter(lines.map(|line| found(&mut recognizer, line)).into_iter().filter(|own| !own.is_empty()));
    assert_eq!(found(&mut recognizer, &lines.join("\r\n")), alone.join("|"));
}

#[test]
fn the_command_gives_offsets_in_each_unit() {
    let text = "😀在北京花了30元\n\n";
    assert_eq!(output_of(&["entities"], text), "北京/LOC\t30元/MONEY\n\n");
    for (units, name, start) in [("chars", "char", 2), ("utf16", "utf16", 3)] {
        let output = output_of(&["entities", "--format", "jsonl", "--offsets", units], text);
        let lines = Vec::from_iter(output.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()));
        let (from, to) = (format!("{name}_start"), format!("{name}_end"));
        assert_eq!(
            lines[0][0],
            json!({"text": "北京", "type": "LOC", "start": 7, "end": 13, from: start, to: start + 2})
        );
        assert_eq!(lines[1], json!([]));
    }
    let mut recognizer = builtin(&options(|options| options.offsets = Offsets::Characters));
    recognizer.recognize(text).unwrap();
    assert_eq!((recognizer.spans()[1].start, recognizer.spans()[1].end), (6, 9));
    assert_eq!(Recognizer::new(&pku_1998(), &Options::default()).unwrap_err().kind(), ErrorKind::Unsupported);
}

#[test]
fn marked_text_adds_a_type_and_keeps_the_others() {
    let scratch = Scratch::new();
    let (marked, model) = (scratch.file("marked.jsonl", marked_drugs()), scratch.path("model"));
    output_of(&["train-entities", "--out", &model, &marked], "");
    let text = "王小明在北京买的布洛芬要30元";
    assert_eq!(output_of(&["entities", "--model", &model], text), "王小明/PER\t北京/LOC\t布洛芬/药\t30元/MONEY\n");
    assert_eq!(output_of(&["tag", "--model", &model], text), output_of(&["tag"], text));
    let scores = |model: &[&str]| -> Value {
        serde_json::from_str(&output_of(&[&["eval-entities", "--json", &marked], model].concat(), "")).unwrap()
    };
    assert_eq!(scores(&["--model", &model])["types"]["药"]["f1"], 100.0);
    assert_eq!((&scores(&[])["marked"], &scores(&[])["f1"]), (&json!(20), &json!(0.0)));

    let trainer = EntityTrainer::new(&Model::builtin().unwrap(), &Options::default());
    let marked = MarkedText::parse(&marked_drugs()).unwrap();
    assert!(trainer.train(&marked).unwrap().as_bytes() == std::fs::read(&model).unwrap());
    let alone = trainer.afresh(true).train(&marked).unwrap();
    assert_eq!(found(&mut Recognizer::new(&alone, &Options::default()).unwrap(), "在北京买的布洛芬"), "布洛芬/药");
}

#[test]
fn each_form_of_marked_text_reads_alike_and_a_bad_line_is_named() {
    let mut recognizer = builtin(&Options::default());
    for text in [
        r#"{"text": "我在北京", "spans": [[2, 4, "LOC"]]}"#,
        "\u{FEFF}{\"text\": \"我在 北京\", \"entities\": [{\"start_offset\": 2, \"end_offset\": 5, \"label\": \"LOC\"}]}\r\n\r\n",
        "我 O\n在 O\n北 B-LOC\n京 I-LOC\n",
        "-DOCSTART- O\r\n\r\n我\tr\tO\r\n在\tp\tO\r\n北京\tns\tS-LOC\r\n\r\n",
    ] {
        let scores = recognizer.score(&MarkedText::parse(text).unwrap()).unwrap();
        assert_eq!((scores[0].marked, scores[0].right, scores[1].type_name.as_deref()), (1, 1, Some("LOC")), "{text}");
    }
    for (line, cause) in [
        (r#"{"text": "北京", "spans": [[0, 6, "LOC"]]}"#, "2 characters"),
        (r#"{"text": "北京市", "spans": [[0, 2, "LOC"], [1, 3, "LOC"]]}"#, "overlap"),
        (r#"{"text": "北京", "spans": [[0, 2]]}"#, "a type"),
        (r#"{"text": "北京"}"#, "`spans`"),
        ("北京", "not JSON"),
    ] {
        let error = MarkedText::parse(&format!("{{\"text\": \"\", \"spans\": []}}\n{line}")).unwrap_err().to_string();
        assert!(error.starts_with("line 2: ") && error.contains(cause), "{error}");
    }
    assert!(MarkedText::parse("我们 去 北京").unwrap_err().to_string().contains("B-PER"));
    let mut torn = MarkedText::default();
    torn.add("我在北京", [(2..3, "LOC")]).unwrap();
    let error = EntityTrainer::new(&Model::builtin().unwrap(), &Options::default()).train(&torn).unwrap_err();
    assert!(error.to_string().contains("inside a word"), "{error}");
}

/// The file of a small model with entities, which no later release may read otherwise.
#[test]
fn a_model_of_layout_1_keeps_its_entities_and_survives_damage() {
    let file = std::fs::read(fixture("v3/entities.duanci")).unwrap();
    let (text, open) = ("她每天服用布洛芬3毫克", |file: &[u8]| {
        Recognizer::new(&Model::from_bytes(file)?, &Options::default())
    });
    assert_eq!(found(&mut open(&file).unwrap(), text), "布洛芬/药|3毫克/QUANTITY");
    let model = Model::from_bytes(&file).unwrap();
    let mut random = fastrand::Rng::with_seed(31);
    for (_, section) in model.container().sections().filter(|(name, _)| name.starts_with(b"entity.")) {
        let start = section.as_ptr() as usize - model.as_bytes().as_ptr() as usize;
        for fill in [None, Some(0), Some(0x7F), Some(0xFF)] {
            let mut damaged = file.clone();
            damaged[start..][..section.len()].fill_with(|| fill.unwrap_or_else(|| random.u8(..)));
            open(&damaged).iter_mut().for_each(|recognizer| _ = found(recognizer, text));
        }
    }
}

#[test]
fn a_keyword_takes_an_entity_whole_and_shows_its_commonest_spelling() {
    let (model, text) = (Model::builtin().unwrap(), "中国人民银行下调了利率，市场在等中国人民银行的消息。");
    let keywords = |settings: KeywordOptions, text: &str| {
        let mut extractor = Extractor::new(&model, &Options::default(), &settings).unwrap();
        Vec::from_iter(extractor.extract(text, 9).unwrap().iter().map(|keyword| text[keyword.range()].to_owned()))
    };
    for method in [Method::Phrase, Method::TfIdf, Method::TextRank] {
        let all = keywords(KeywordOptions::builder().method(method).build(), text);
        assert!(all.iter().any(|keyword| keyword == "中国人民银行"), "{all:?}");
        assert!(all.iter().all(|keyword| !keyword.replace("中国人民银行", "").contains(['民', '银'])), "{all:?}");
        assert_eq!(keywords(KeywordOptions::builder().method(method).tags(["nt"]).build(), text), ["中国人民银行"]);
    }
    assert_eq!(keywords(KeywordOptions::builder().tags(["n"]).build(), "苹果很甜。"), ["苹果"]);
    assert!(!keywords(KeywordOptions::builder().stop_words(["银行"]).build(), text).concat().contains("银行"));
    assert_eq!(keywords(KeywordOptions::default(), "設施很旧。设施不多。设施还行。")[0], "设施");

    let mut counter = RarityCounter::new(&model, &Options::default()).unwrap();
    [text, "银行"].iter().for_each(|document| counter.add(document).unwrap());
    let rarities = counter.build().unwrap();
    assert!(rarities.get("中国人民银行").unwrap() > rarities.get("银行").unwrap());
}

#[test]
fn a_year_in_han_numerals_is_one_word() {
    for year in 1900..2050 {
        let spelled = String::from_iter(
            year.to_string().bytes().filter_map(|digit| "〇一二三四五六七八九".chars().nth((digit - b'0').into())),
        );
        let words = cut(&format!("他们于{spelled}年搬家"), &Options::default());
        assert!(words.contains(&format!("|{spelled}年|")), "{words}");
    }
}
