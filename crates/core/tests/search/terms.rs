//! The terms of both revisions.

use super::*;

/// Positions are parted by spaces, and their alternatives by bars.
fn shown(text: &str, indexing: Indexing) -> String {
    let mut shown = String::new();
    for_each_term(text, indexing, |term| shown.extend([if term.is_alternative { "|" } else { " " }, term.text]))
        .unwrap();
    shown.trim_start().to_owned()
}

#[test]
fn revision_1_folds_what_people_do_not_type() {
    for (text, expected) in [
        ("「甚麼」\u{2F42}件，\n睡著 了。", "什|甚 么 , 文 件 , 睡 着 了"),
        ("iPhone15ProMax", "iphone|i|phone 15 promax|pro|max"),
        ("HTTPServer don’t a-a", "httpserver|http|server dont|don|t aa|a"),
        ("Ｃafe\u{301} da\u{AD}ta \u{FB01}le", "cafe data file"),
        ("GPT-4，C++11和c#", "gpt 4 , c++|c 11 和 c#|c"),
        ("12,000元 8.2% 3-5 400-8001", "12000|12|000 元 8 . 2 , 3-5|3|5 400-8001|4008001|400|8001"),
        ("Ⅱ型①②5㎏❤\u{FE0F}马克·吐温", "ii 型 1 2 5 kg ❤ 马 克 吐 温"),
    ] {
        assert_eq!(shown(text, Indexing::default()), expected);
    }
    assert_eq!(shown("重长a", Indexing::PINYIN), "重|'zhong|-z|'chong|-c 长|'zhang|-z|'chang|-c a");
}

#[test]
fn revision_2_has_terms_for_each_kind_of_text() {
    for (text, expected) in [
        ("「火車站」到\n了。\r\n\r\n二〇", "火车 车站 站 , 到了 了 , 二零 零"),
        ("向北\n \n京剧", "向北 北 , 京剧 剧"),
        ("1,500元整 3.5折", "1500 元整|元 整 3 .5 折"),
        ("到100,200,300", "到 100200300|100200|100|200300|200|300"),
        ("v8.210.5", "v 8 .210|210 .5|5"),
        ("400 000 1234", "400|_4000001234 000|_|_0001234 1234|_"),
        ("1234567", "1234567|~4567|~34567|~234567"),
        ("MacBook Air of it", "macbook|mac|book|_macbookair air|_ of|_ it|_"),
        ("PPARα，B+树 #a √", "pparα|ppar|α , b ,|+ 树 ,|# a ,|√"),
        (".NET和C++", ",|. net 和 c++|c"),
        ("沪B·00321", "沪 b 00321"),
        ("\u{1109}\u{1165}\u{110B}\u{116E}\u{11AF}", "서울 울"),
        ("a-b-c-d-e-f-g-h-the", "a b|_|_bc c|_|_cd d|_|_de e|_|_ef f|_|_fg g|_|_gh h|_ the|_"),
    ] {
        assert_eq!(shown(text, Indexing::PAIRS), expected);
    }
    assert_eq!(shown("六安", Indexing::PAIRS_WITH_PINYIN), "六安|'liu|-l|'lu 安|'an|-a");
    assert_eq!(shown("六个", Indexing::PAIRS_WITH_PINYIN), "六个|'liu|-l 个|'ge|-g");
}

#[test]
fn any_bytes_give_short_terms_in_order() {
    let mut random = fastrand::Rng::with_seed(6);
    for round in 0..1200 {
        let mut text = mixed_text(&mut random, 1 + round % 400).into_bytes();
        text.insert(random.usize(..=text.len()), random.u8(..));
        let (mut next, mut end) = (0, 0);
        let check = |term: &Term<'_>| {
            assert!((1..=240).contains(&term.text.len()) && !term.text.contains([' ', '"']), "{term:?}");
            assert!(term.range.start <= term.range.end && term.range.end <= term.reach, "{term:?}");
            if !term.is_alternative {
                assert!(term.range.start >= end, "{term:?}");
                (next, end) = (next + 1, term.range.end);
            }
            assert!(term.position + 1 == next && term.reach <= text.len());
        };
        for_each_term(&text, Indexing::PAIRS_WITH_PINYIN, check).unwrap();
        let [quick, plain] = [Indexing::PAIRS, Indexing::PAIRS_WITH_PINYIN].map(|indexing| {
            let mut terms = Vec::new();
            let add =
                |term: &Term<'_>| terms.extend((!term.text.starts_with(['\'', '-'])).then(|| format!("{term:?}")));
            for_each_term(&text, indexing, add).unwrap();
            terms
        });
        assert_eq!(quick, plain);
    }
}

#[test]
fn encoded_data_costs_little_and_hides_nothing_around_it() {
    let mut random = fastrand::Rng::with_seed(7);
    let mut line = |length: usize| {
        String::from_iter((0..length).map(|at| if at % 31 == 30 { '/' } else { random.alphanumeric() }))
    };
    for data in [line(100_000), Vec::from_iter((0..1000).map(|_| line(76))).join("\r\n")] {
        let terms = shown(&format!("图片 data:image/png;base64,{data} 结束 end"), Indexing::PAIRS);
        assert!(terms.len() < 1000 && terms.starts_with("图片") && terms.ends_with("结束 束 end"), "{terms}");
    }
    let hashes = Vec::from_iter((0..20).map(|_| String::from_iter((0..64).map(|_| random.digit(16)))));
    assert!(finds(&plan(&hashes[15][..], Form::All), hashes.join("\n")));
}

/// Indexes depend on them, so a change needs a new revision beside this one.
#[test]
fn the_terms_of_both_revisions_are_frozen() {
    let sums = INDEXINGS.map(|indexing| {
        let (mut random, mut all) = (fastrand::Rng::with_seed(8), String::new());
        let texts = (0..2000).map(|_| mixed_text(&mut random, 40));
        texts.chain([String::from_iter('\0'..'\u{FFFF}')]).for_each(|text| all += &shown(&text, indexing));
        xxhash_rust::xxh3::xxh3_64(all.as_bytes())
    });
    assert_eq!(sums, [3247177841059127992, 13586704884404071201]);
}
