use duanci::extract::{Extractor, KeywordOptions, KeywordOptionsBuilder, Method, Rarities, RarityCounter};
use duanci::{ErrorKind, Mode, Model, Offsets, Options};

use crate::common::*;

const METHODS: [Method; 3] = [Method::Phrase, Method::TfIdf, Method::TextRank];
const NOTE: &str = "垃圾分类的三个好处。我们发现，垃圾分类可以保护环境，垃圾分类也可以节约资源。";

fn using(method: Method) -> KeywordOptionsBuilder {
    KeywordOptions::builder().method(method)
}

fn extractor(options: &Options, keywords: KeywordOptionsBuilder) -> Extractor {
    Extractor::new(&Model::builtin().unwrap(), options, &keywords.build()).unwrap()
}

fn weighed(text: &str, keywords: KeywordOptionsBuilder) -> Vec<(&str, f64)> {
    let mut extractor = extractor(&Options::default(), keywords);
    let found = extractor.extract(text, usize::MAX).unwrap();
    found.iter().map(|keyword| (&text[keyword.range()], keyword.weight())).collect()
}

fn found(text: &str, keywords: KeywordOptionsBuilder) -> Vec<&str> {
    weighed(text, keywords).into_iter().map(|keyword| keyword.0).collect()
}

#[test]
fn a_phrase_wins_and_hides_its_pieces() {
    let keywords = weighed(NOTE, using(Method::Phrase));
    assert_eq!(keywords[0], ("垃圾分类", 1.0));
    assert!(keywords.iter().any(|keyword| keyword.0.ends_with("资源")));
    assert!(!keywords.iter().any(|keyword| ["垃圾", "分类", "我们", "可以"].contains(&keyword.0)), "{keywords:?}");
}

#[test]
fn foreign_terms_stay_whole() {
    let text = "在 Node.js、C++ 和 C# 里，COVID-19 的 Linux 内核，the end. Next";
    let (words, phrases) = (found(text, using(Method::TfIdf)), found(text, using(Method::Phrase)));
    for term in ["Node.js", "C++", "C#", "COVID-19", "Linux", "end", "Next"] {
        assert!(words.contains(&term), "{term} in {words:?}");
    }
    assert!(phrases.contains(&"Linux 内核") && !words.contains(&"the"), "{phrases:?}");
}

#[test]
fn spellings_count_together_and_spans_take_any_unit() {
    let text = "😀图书馆，圖書館，Rust，图书馆，ＲＵＳＴ";
    for (offsets, expected) in [
        (Offsets::None, [(4, 13), (16, 25), (35, 44)]),
        (Offsets::Characters, [(1, 4), (5, 8), (14, 17)]),
        (Offsets::Utf16, [(2, 5), (6, 9), (15, 18)]),
    ] {
        for method in METHODS {
            let options = Options::builder().offsets(offsets).drop_punctuation(true).build();
            let mut extractor = extractor(&options, using(method));
            let mut keywords = extractor.extract(text, 9).unwrap().to_vec();
            keywords.sort_by_key(|keyword| keyword.range().start);
            let counts: Vec<_> = keywords.iter().map(|keyword| (&text[keyword.range()], keyword.count())).collect();
            assert_eq!(counts, [("图书馆", 3), ("Rust", 2)]);
            assert!(extractor.spans(&keywords[0]).iter().map(|span| (span.start, span.end)).eq(expected));
        }
    }
}

#[test]
fn tf_idf_is_share_times_rarity() {
    let rarities = Rarities::from_bytes("\u{FEFF}苹果 2\r\n\r\n香蕉\t8\n西瓜 4.0\n蘋果 3\n".as_bytes()).unwrap();
    let keywords = weighed("苹果，苹果，香蕉，我们的葡萄", using(Method::TfIdf).rarities(rarities));
    assert_eq!(keywords, [("香蕉", 2.0), ("苹果", 1.0), ("葡萄", 1.0)]);
}

#[test]
fn text_rank_reaches_the_fixed_point_of_a_star() {
    let keywords = weighed("苹果，水果，香蕉。。。水果，葡萄", using(Method::TextRank).window(3));
    // The hub has 0.15 + 0.85 * 3 * leaf, and a leaf has 0.15 + 0.85 * hub / 3.
    let hub = (0.15 + 0.85 * 0.45) / (1.0 - 0.85 * 0.85);
    assert_eq!((keywords.len(), keywords[0], keywords[1].0), (4, ("水果", 1.0), "苹果"));
    assert!((keywords[1].1 - (0.15 / hub + 0.85 / 3.0)).abs() < 0.01, "{keywords:?}");
}

#[test]
fn stop_words_tags_and_dictionaries_are_obeyed() {
    let phrase = || using(Method::Phrase);
    assert!(!found(NOTE, phrase().stop_words(["資源"])).iter().any(|keyword| keyword.contains("资源")));
    let without_phrase = found(NOTE, phrase().stop_words(["垃圾分类"]));
    assert!(without_phrase.contains(&"垃圾") && !without_phrase.contains(&"垃圾分类"), "{without_phrase:?}");
    assert!(found(NOTE, using(Method::TfIdf).keep_common_words(true)).contains(&"我们"));
    for method in METHODS {
        assert_eq!(found("我们在北京看到了Rust的图书", using(method).tags(["ns", "absent"])), ["北京"]);
        let mut extractor = extractor(&Options::default(), using(method));
        extractor.set_dictionaries(&with_dictionary("好了吗\tBrand").dictionaries).unwrap();
        let keyword = extractor.clone().extract("好了吗？", 1).unwrap()[0];
        assert_eq!((keyword.range(), extractor.tag_name(keyword.tag())), (0..9, Some("Brand")));
    }
}

#[test]
fn counted_rarities_survive_their_file() {
    let mut counter = RarityCounter::new(&Model::builtin().unwrap(), &Options::default()).unwrap();
    assert_eq!(counter.build().unwrap_err().kind(), ErrorKind::Argument);
    ["手机，手机，电池", "", "手機，屏幕", "。", "手机，Wi-Fi"].into_iter().for_each(|text| counter.add(text).unwrap());
    let (scratch, counted) = (Scratch::new(), counter.build().unwrap());
    counted.save(scratch.path("rarities")).unwrap();
    for rarities in [counted, Rarities::open(scratch.path("rarities")).unwrap()] {
        let is = |word: &str, ratio: f64| (rarities.get(word).unwrap() - ratio.ln()).abs() < 1e-6;
        assert!(rarities.len() == 4 && is("手机", 4.0 / 3.0) && is("wi-fi", 4.0) && rarities.get("耳机").is_none());
        for method in [Method::Phrase, Method::TfIdf] {
            assert_eq!(found("手机，电池，耳机", using(method).rarities(rarities.clone())), ["耳机", "电池", "手机"]);
        }
    }
}

#[test]
fn the_model_s_rarities_put_common_words_low() {
    let extractor = extractor(&Options::default(), using(Method::TfIdf));
    assert!(extractor.rarity("我们").unwrap() + 3.0 < extractor.rarity("葡萄").unwrap());
    assert_eq!(["Rust", "葡我萄们", ""].map(|word| extractor.rarity(word)), [None; 3]);
}

#[test]
fn bad_settings_are_named() {
    let (model, plain) = (Model::builtin().unwrap(), Options::default());
    let refusal = |model: &Model, options: &Options, keywords: KeywordOptionsBuilder| {
        Extractor::new(model, options, &keywords.build()).unwrap_err().to_string()
    };
    assert!(refusal(&model, &plain, using(Method::Phrase).tags(["noun"])).contains("none of the tags noun"));
    assert!(refusal(&model, &plain, using(Method::TextRank).window(1)).contains("window"));
    assert!(refusal(&model, &Options::builder().mode(Mode::Search).build(), using(Method::TfIdf)).contains("search"));
    let untagged = Model::open(fixture_model("segment", "perceptron")).unwrap();
    assert!(refusal(&untagged, &plain, using(Method::Phrase)).contains("no tagger"));
    let mut extractor = Extractor::new(&untagged, &plain, &using(Method::TfIdf).build()).unwrap();
    assert_eq!(extractor.extract("我们喜欢北京，北京", 1).unwrap()[0].range(), 12..18);
    for (text, cause) in [("甲 1\n乙\n", "line 2: needs"), ("甲 NaN", "not a number"), ("\n", "no rarities")] {
        assert!(Rarities::from_bytes(text.as_bytes()).unwrap_err().to_string().contains(cause), "{text}");
    }
}

#[test]
fn any_bytes_give_ordered_keywords_and_a_shorter_list_is_a_prefix() {
    let mut random = fastrand::Rng::with_seed(18);
    for method in METHODS {
        let mut warm = extractor(&with_dictionary("Blue Sky认证 nz"), using(method));
        for pieces in (0..200).chain([6000, 3]) {
            let text = random_text(&mut random, pieces);
            let all = warm.extract(&text, usize::MAX).unwrap().to_vec();
            assert!(all.is_sorted_by(|a, b| a.weight() >= b.weight()));
            for keyword in &all {
                let spans = warm.spans(keyword);
                assert!(keyword.weight() > 0.0 && spans.len() == keyword.count());
                assert!(
                    spans.is_sorted_by(|a, b| a.start < b.start) && spans[spans.len() - 1].end as usize <= text.len()
                );
                assert_eq!(spans[0].start as usize..spans[0].end as usize, keyword.range());
            }
            assert_eq!(warm.clone().extract(&text, 3).unwrap(), &all[..all.len().min(3)]);
        }
    }
}
