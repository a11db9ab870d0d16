use duanci::{Backend, ErrorKind, Kind, Model, Options, Segmenter, Tagger, Token, Word};

use crate::common::*;

#[test]
fn every_tagger_tags_alike_on_every_back_end() {
    use duanci::Backend::*;
    let text = random_text(&mut fastrand::Rng::with_seed(29), 600);
    let tokens = duanci::Segmenter::new(&pku_1998(), &Options::default()).unwrap().segment(&text).unwrap().to_vec();
    let words = Vec::from_iter(tokens.iter().map(|token| duanci::Word::new(token.range())));
    for (name, model) in models(true).into_iter().chain([("pku-1998".to_owned(), pku_1998())]) {
        let on = |backend| {
            Some(
                Tagger::new(&model, &options(|options| options.backend = backend))
                    .ok()?
                    .tag_words(&text, &words)
                    .unwrap()
                    .to_vec(),
            )
        };
        let results = Vec::from_iter([Scalar, Portable, Avx2, Avx512].into_iter().filter_map(on));
        assert!(results.len() >= 2 && results.iter().all(|tags| *tags == results[0]), "{name}");
    }
}

fn tagged(text: &str, options: &Options) -> String {
    let mut tagger = Tagger::new(&Model::builtin().unwrap(), options).unwrap();
    tagger.tag(text).unwrap();
    let shown = |token: &Token| format!("{}/{}", &text[token.range()], tagger.tag_name(token.tag().unwrap()).unwrap());
    tagger.tokens().iter().map(shown).collect::<Vec<_>>().join("|")
}

#[test]
fn every_method_tags_alike_on_every_back_end_and_keeps_fixed_tags() {
    let mut cutter = Segmenter::new(&Model::builtin().unwrap(), &Options::default()).unwrap();
    for (name, model) in models(true) {
        let on = |backend| Tagger::new(&model, &options(|options| options.backend = backend)).ok();
        let mut taggers: Vec<Tagger> =
            [Backend::Scalar, Backend::Portable, Backend::Avx2, Backend::Avx512].into_iter().filter_map(on).collect();
        let (mut random, tags) = (fastrand::Rng::with_seed(25), taggers[0].tag_count() as u16);
        for pieces in 0..40 {
            let text = random_text(&mut random, pieces);
            let fixed: Vec<_> = cutter
                .segment(&text)
                .unwrap()
                .iter()
                .map(|token| (token.range(), (random.u8(..6) == 0).then(|| random.u16(..tags))))
                .collect();
            let words: Vec<Word> = fixed
                .iter()
                .map(|(bytes, tag)| tag.iter().fold(Word::new(bytes.clone()), |word, &tag| word.with_tag(tag)))
                .collect();
            let expected = taggers[0].tag_words(&text, &words).unwrap().to_vec();
            assert!(
                expected.iter().zip(&fixed).all(|(token, (_, tag))| token
                    .tag()
                    .is_some_and(|found| found < tags && tag.is_none_or(|tag| tag == found))),
                "{name}"
            );
            taggers
                .iter_mut()
                .for_each(|tagger| assert_eq!(tagger.tag_words(&text, &words).unwrap(), expected, "{name}"));
        }
    }
}

#[test]
fn tagging_never_changes_the_cuts() {
    let mut random = fastrand::Rng::with_seed(26);
    for (name, model) in models(true).into_iter().filter(|(name, _)| !name.starts_with("tag")) {
        let (mut segmenter, mut tagger) =
            (Segmenter::new(&model, &Options::default()).unwrap(), Tagger::new(&model, &Options::default()).unwrap());
        for pieces in (0..30).chain([3000]) {
            let text = random_text(&mut random, pieces);
            assert!(
                segmenter.segment(&text).unwrap().iter().map(Token::range).eq(tagger
                    .tag(&text)
                    .unwrap()
                    .iter()
                    .map(Token::range)),
                "{name}"
            );
            assert!(tagger.tokens().iter().all(|token| token.tag().is_some()));
        }
    }
}

#[test]
fn tokens_that_training_never_saw_get_sensible_tags() {
    assert_eq!(
        tagged("他喜欢Zyzzyva 3.14159😀§http://a.cn", &Options::default()),
        "他/r|喜欢/v|Zyzzyva/nx| /w|3.14159/m|😀/w|§/w|http://a.cn/nx"
    );
}

#[test]
fn options_join_names_and_give_universal_tags() {
    let text = "王小明来到北京";
    assert_eq!(tagged(text, &Options::default()), "王小明/nr|来到/v|北京/ns");
    for (join_names, expected) in [(false, "王|小明|来到|北京"), (true, "王小明|来到|北京")] {
        let mut tagger = Tagger::new(&pku_1998(), &options(|options| options.join_names = join_names)).unwrap();
        assert_eq!(joined(text, tagger.tag(text).unwrap()), expected);
    }
    assert_eq!(
        tagged(text, &options(|options| (options.join_names, options.universal_tags) = (true, true))),
        "王小明/PROPN|来到/VERB|北京/PROPN"
    );
}

#[test]
fn a_user_word_s_tag_need_not_be_the_model_s() {
    let mut options = with_dictionary("云朵裤 brand\n北京 nz\n");
    assert_eq!(tagged("北京的云朵裤", &options), "北京/nz|的/u|云朵裤/brand");
    options.universal_tags = true;
    assert_eq!(tagged("北京的云朵裤", &options), "北京/PROPN|的/PART|云朵裤/brand");
}

#[test]
fn lists_start_with_the_best_tagging_and_descend() {
    let (text, words) = ("他 花 了 研究 工作", [0..3, 4..7, 8..11, 12..18, 19..25].map(Word::new));
    for (task, method) in [("tag", "hmm"), ("tag", "rerank"), ("joint", "hybrid")] {
        let mut tagger = Tagger::new(&Model::open(fixture_model(task, method)).unwrap(), &Options::default()).unwrap();
        let list = tagger.n_best_words(text, &words, 4).unwrap();
        assert_eq!(list[0].tokens, tagger.tag_words(text, &words).unwrap(), "{method}");
        assert!(
            list.len() > 1
                && list.windows(2).all(|pair| pair[0].score >= pair[1].score && pair[0].tokens != pair[1].tokens),
            "{method}"
        );
        assert_eq!(list[0].tokens[0].kind(), Kind::Word);
    }
}

#[test]
fn a_model_says_what_it_lacks() {
    let open = |task, method| Model::open(fixture_model(task, method)).unwrap();
    let lacks = |error: Option<duanci::Error>, role: &str| {
        error.is_some_and(|error| error.kind() == ErrorKind::Unsupported && error.to_string().contains(role))
    };
    assert!(lacks(Tagger::new(&open("segment", "perceptron"), &Options::default()).err(), "no tagger"));
    assert!(lacks(Segmenter::new(&open("tag", "hmm"), &Options::default()).err(), "no segmenter"));
    let mut tagger = Tagger::new(&open("tag", "hmm"), &Options::default()).unwrap();
    assert!(lacks(tagger.tag("我").err(), "no segmenter"));
    assert!(lacks(tagger.chunk_words("我", &[Word::new(0..3)], &["r"]).err(), "no chunker"));
    assert_eq!(tagger.tag_words("我", &[Word::new(0..4)]).unwrap_err().kind(), ErrorKind::Argument);
}
