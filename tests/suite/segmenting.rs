use duanci::{Backend, ErrorKind, Kind, Mode, Model, Offsets, Options, Request, Segmenter, normal_form};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::common::*;

const BACKENDS: [Backend; 4] = [Backend::Scalar, Backend::Portable, Backend::Avx2, Backend::Avx512];

fn builtin(options: &Options) -> Segmenter {
    Segmenter::new(&Model::builtin().unwrap(), options).unwrap()
}

#[test]
fn every_method_tiles_any_text_alike_on_every_back_end() {
    for (name, model) in models(false) {
        let on = |backend| {
            let mut options = with_dictionary("云朵裤\n济发\n北京學習的\n明天 0\n");
            options.backend = backend;
            Segmenter::new(&model, &options).ok()
        };
        let mut segmenters: Vec<Segmenter> = BACKENDS.into_iter().filter_map(on).collect();
        assert!(segmenters.len() >= 2);
        let mut random = fastrand::Rng::with_seed(21);
        for pieces in (0..if name == "built-in" { 400 } else { 50 }).chain([2500]) {
            let text = random_text(&mut random, pieces);
            let expected = segmenters[0].segment(&text).unwrap().to_vec();
            assert_tiling(&text, &expected);
            segmenters
                .iter_mut()
                .for_each(|segmenter| assert_eq!(segmenter.segment(&text).unwrap(), expected, "{name}"));
        }
    }
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(22), failure_persistence: None, ..Config::default() })]

    #[test]
    fn invalid_bytes_are_tokens_of_their_own(bytes in proptest::collection::vec(any::<u8>(), 0..100)) {
        let text = ["图书馆\n".as_bytes(), &bytes, "\n我们".as_bytes()].concat();
        for mut segmenter in BACKENDS.into_iter().filter_map(|backend| Segmenter::new(&Model::builtin().unwrap(), &options(|options| options.backend = backend)).ok()) {
            let tokens = segmenter.segment(&text).unwrap();
            assert_tiling(&text, tokens);
            for token in tokens {
                let valid: usize = text[token.range()].utf8_chunks().map(|chunk| chunk.valid().len()).sum();
                prop_assert_eq!(valid, if token.kind() == Kind::Invalid { 0 } else { token.range().len() });
            }
            prop_assert_eq!((tokens[0].range().len(), tokens[tokens.len() - 1].range().len()), (9, 6));
        }
    }
}

#[test]
fn search_tokens_hold_the_other_modes_and_form_a_graph() {
    let mut random = fastrand::Rng::with_seed(23);
    let [mut default, mut fine, mut search] = [Mode::Default, Mode::Fine, Mode::Search].map(|mode| {
        let mut options = with_dictionary("Blue Sky认证\n南京大学\n");
        options.mode = mode;
        builtin(&options)
    });
    for pieces in 0..300 {
        let text = random_text(&mut random, pieces);
        let (default, fine, search) =
            (default.segment(&text).unwrap(), fine.segment(&text).unwrap(), search.segment(&text).unwrap());
        assert!(default.iter().all(|word| search.iter().any(|token| token.range() == word.range())));
        assert!(fine.iter().all(|part| search.contains(part)));
        assert!(
            fine.windows(2).all(
                |pair| pair[0].range().end <= pair[1].range().start && pair[0].position() + 1 == pair[1].position()
            )
        );
        assert!(
            search.is_sorted_by_key(|token| token.range().start) && search.is_sorted_by_key(|token| token.position())
        );
        assert!(
            search.iter().all(|token| token.position_length() >= 1
                && (token.position() + token.position_length()) as usize <= fine.len())
        );
    }
    assert_eq!(
        cut("中华人民共和国的iPhone12", &options(|options| options.mode = Mode::Fine)),
        "中华|人民|共和|国|的|iPhone|12"
    );
}

/// A dictionary turns off the short cut for words of three characters.
#[test]
fn a_dictionary_that_matches_nothing_leaves_the_search_terms_alone() {
    let text = std::fs::read_to_string(fixture("v1/varied.input")).unwrap() + "欧阳修和王小明在火车站看犇骉淼";
    for (name, model) in [("built-in", Model::builtin().unwrap()), ("1998", pku_1998())] {
        let [mut plain, mut listed] = [Options::default(), with_dictionary("龘靐齉\n")].map(|mut options| {
            options.mode = Mode::Search;
            Segmenter::new(&model, &options).unwrap()
        });
        for line in text.lines() {
            assert_eq!(plain.segment(line).unwrap(), listed.segment(line).unwrap(), "{name}: {line}");
        }
    }
}

#[test]
fn a_long_text_is_cut_as_its_sentences_are() {
    let sentence = "我们明天去图书馆研究经济发展。";
    let once = cut(sentence, &Options::default());
    assert_eq!(cut(&sentence.repeat(1000), &Options::default()), vec![once; 1000].join("|"));
}

/// Each of these would take hours if any step were quadratic.
#[test]
fn the_worst_texts_finish() {
    let nested: String = (1..=64).map(|length| "哈".repeat(length) + "\n").collect();
    for mode in [Mode::Default, Mode::Search] {
        let mut options = with_dictionary(&nested);
        options.mode = mode;
        let mut segmenter = builtin(&options);
        for piece in [
            "哈",
            "7",
            "1,",
            "1.",
            "\u{301}",
            "中\u{301}",
            "a.",
            "a@",
            "www.",
            "http://",
            "http://(",
            "a+",
            "😀\u{200D}",
            "🇨",
            " ",
            "\u{600}",
            "\u{94D}क",
        ] {
            let text = piece.repeat(if piece == "哈" { 20_000 } else { 300_000 });
            assert!(!segmenter.segment(&text).unwrap().is_empty());
        }
    }
}

#[test]
fn options_drop_tokens_and_count_offsets() {
    let text = "😀我们， café";
    for (offsets, expected) in
        [(Offsets::Characters, [(0, 1), (1, 3), (5, 9)]), (Offsets::Utf16, [(0, 2), (2, 4), (6, 10)])]
    {
        let mut segmenter = builtin(&options(|options| {
            (options.offsets, options.drop_space, options.drop_punctuation) = (offsets, true, true)
        }));
        assert_eq!(joined(text, segmenter.segment(text).unwrap()), "😀|我们|café");
        assert!(segmenter.tokens().iter().map(|token| token.position()).eq(0..3));
        assert!(segmenter.spans().iter().map(|span| (span.start, span.end)).eq(expected));
    }
    let mut normal = Vec::new();
    normal_form("圖書館ＡＢ１É", &mut normal);
    assert_eq!(normal, "图书馆ab1é".as_bytes());
}

#[test]
fn the_consistency_step_spreads_a_word_through_the_text() {
    let options = options(|options| options.consistent = true);
    let mut random = fastrand::Rng::with_seed(24);
    let text = String::from_utf8_lossy(&random_text(&mut random, 20_000)).into_owned();
    let cut = |options: &Options| joined(&text, Segmenter::new(&pku_1998(), options).unwrap().segment(&text).unwrap());
    let (plain, consistent) = (cut(&Options::default()), cut(&options));
    let words: std::collections::HashSet<&str> = plain.split('|').collect();
    assert!(consistent.split('|').count() < plain.split('|').count());
    assert!(consistent.split('|').all(|word| words.contains(word) || word.chars().count() >= 3));
}

#[test]
fn requests_and_lists_are_met_or_refused_clearly() {
    let (text, mut request) = ("我们明天去图书馆", Request::default());
    request.words.push(9..15);
    for (name, model) in models(false) {
        let mut segmenter = Segmenter::new(&model, &Options::default()).unwrap();
        assert!(joined(text, segmenter.solve(text, &request).unwrap()).contains("|天去|"), "{name}");
        let best = segmenter.segment(text).unwrap().to_vec();
        match segmenter.n_best(text, 3) {
            Ok(list) => {
                assert_eq!(list[0].tokens, best, "{name}");
                assert!(list.windows(2).all(|pair| pair[0].score >= pair[1].score && pair[0].tokens != pair[1].tokens));
            }
            Err(error) => {
                assert!(error.kind() == ErrorKind::Unsupported && !name.ends_with("ilp") && !name.ends_with("hybrid"))
            }
        }
        assert_eq!(segmenter.n_best(text, 1001).unwrap_err().kind(), ErrorKind::TooLarge);
        assert_eq!(segmenter.n_best(text.repeat(600), 2).unwrap_err().kind(), ErrorKind::TooLarge);
    }
    request.words.push(12..18);
    assert_eq!(builtin(&Options::default()).solve(text, &request).unwrap_err().kind(), ErrorKind::Impossible);
}
