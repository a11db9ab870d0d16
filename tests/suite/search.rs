//! The search layer, against an index that is a plain list of each row's positions.

use duanci::search::{Form, Hit, Indexing, LONGEST_QUERY, Phrase, Searcher, for_each_term};
use duanci::{ErrorKind, Model, Options};

use crate::common::*;

fn searcher() -> Searcher {
    Searcher::new(&Model::builtin().unwrap(), &Options::default()).unwrap()
}

fn finds(searcher: &mut Searcher, row: &[u8], query: &str, form: Form) -> bool {
    let mut positions: Vec<Vec<String>> = Vec::new();
    let add = |term: &duanci::search::Term<'_>| {
        positions.resize(term.position as usize + 1, Vec::new());
        positions[term.position as usize].push(term.text.to_owned());
    };
    for_each_term(row, Indexing::PINYIN, add).unwrap();
    let has = |phrase: &Phrase| {
        let fits = |stretch: &[Vec<String>]| {
            stretch.iter().zip(phrase).all(|(terms, wanted)| {
                terms.iter().any(|term| *term == wanted.text || (wanted.is_prefix && term.starts_with(&wanted.text)))
            })
        };
        positions.windows(phrase.len()).any(fits)
    };
    let plan = searcher.plan(query, form).unwrap();
    let met = plan.clauses.iter().filter(|clause| clause.iter().any(has)).count();
    met > 0 && (met == plan.clauses.len() || !plan.needs_all)
}

#[test]
fn any_run_of_han_characters_from_a_row_finds_it() {
    let (mut searcher, mut random) = (searcher(), fastrand::Rng::with_seed(16));
    let han = Vec::from_iter("的了是在和甚麼什么著着裡\u{2F42}\u{F983}𠮷〇哈我们图书馆经济发展".chars());
    for _ in 0..1500 {
        let run = Vec::from_iter(
            (0..random.usize(1..70))
                .map(|_| if random.u8(..4) == 0 { random.char('一'..'龥') } else { han[random.usize(..han.len())] }),
        );
        let row =
            [random_text(&mut random, 3), format!(" {} ", String::from_iter(&run)).into(), random_text(&mut random, 3)]
                .concat();
        let start = random.usize(..run.len());
        let query = String::from_iter(&run[start..random.usize(start + 1..=run.len())]);
        for form in [Form::All, Form::Any, Form::Phrase, Form::Prefix] {
            assert!(finds(&mut searcher, &row, &query, form), "{query} in {} as {form:?}", String::from_iter(&run));
        }
    }
}

#[test]
fn queries_find_what_people_mean_and_no_more() {
    use Form::*;
    for (query, form, found, missed) in [
        ("美团", All, "用美团点餐", "很美的团队"),
        ("上海", All, "他住在上\n海", "向上，海风很大"),
        ("小米的手机", All, "手机是小米", "小米粥"),
        ("为什么", All, "為甚麼", "什么"),
        ("macbookair", All, "MacBookAir13", "MacBookPro"),
        ("book", All, "MacBookAir", "facebook"),
        ("e-mail", All, "发email", "发mail"),
        ("state of the art", Phrase, "state-of-the-art", "state of art"),
        ("4008001234", All, "拨打400-800-1234", "拨打400-800-1235"),
        ("35", All, "35岁", "3-5岁或3.5岁"),
        ("c#", All, "会C#", "会C"),
        ("你好 世界", Phrase, "你好，世界", "世界你好"),
        ("安装 dock", Prefix, "安装Docker", "安装nginx"),
        ("shanghai", All, "去上海", "上山下海"),
        ("sh", All, "上海", "北京"),
        ("shangh", All, "上海", "上班"),
        ("上hai", All, "上海", "海上"),
        ("beijin", Prefix, "北京", "北极"),
        ("xi'an", All, "西安", "先生"),
        ("lvxing", All, "旅行", "路线"),
        ("yinhang", All, "銀行", "音乐"),
        ("公式", All, "数学公式", "工事和攻势"),
    ] {
        let mut searcher = searcher();
        assert!(
            finds(&mut searcher, found.as_bytes(), query, form)
                && !finds(&mut searcher, missed.as_bytes(), query, form),
            "{query}"
        );
    }
}

#[test]
fn word_lists_apply_to_the_query() {
    let mut searcher = searcher();
    searcher.set_synonyms("# 蔬菜\n土豆, 马铃薯, 洋芋\n笔记本电脑 => laptop\n").unwrap();
    searcher.set_stop_words("新鲜\n").unwrap();
    assert_eq!(searcher.plan("新鲜的馬鈴薯", Form::All).unwrap().to_string(), "的 AND 马 铃 薯 | 土 豆 | 洋 芋");
    assert!(
        finds(&mut searcher, b"a laptop", "笔记本电脑", Form::All)
            && !finds(&mut searcher, "笔记本电脑".as_bytes(), "laptop", Form::All)
    );
    assert_eq!(
        searcher.set_synonyms("甲,乙\n丙\n").unwrap_err().to_string(),
        "line 2: a line of synonyms needs two words or more"
    );
}

#[test]
fn repeats_count_once_and_a_long_query_is_refused() {
    for form in [Form::All, Form::Any, Form::Phrase, Form::Prefix] {
        for piece in ["的", "哈", "北京 ", "a "] {
            let plan = searcher().plan(piece.repeat(LONGEST_QUERY / 3), form).unwrap();
            assert!((1..=3).contains(&plan.clauses.len()), "{plan}");
        }
        assert_eq!(searcher().plan("的".repeat(LONGEST_QUERY + 1), form).unwrap_err().kind(), ErrorKind::TooLarge);
    }
}

#[test]
fn a_word_weighs_more_than_a_part_and_that_more_than_an_accident() {
    let weight = |row: &str, position: u32| {
        let mut hits = [Hit { position, length: 2, weight: 0.0 }];
        searcher().weigh(row, &mut hits).unwrap();
        hits[0].weight
    };
    let weights = [weight("你好，海外华人很多", 5), weight("火车站见", 1), weight("中华人民共和国", 1)];
    assert!(weights[0] == 1.0 && weights.is_sorted_by(|a, b| a > b) && weights[2] > 0.0, "{weights:?}");
    // Both are cut as a word, but the second might be two.
    assert!(weight("我们的经济", 3) > weight("他的才能很高", 2));
    assert_eq!(weight("短", u32::MAX), 1.0);
}

#[test]
fn a_hit_weighs_the_same_alone_and_among_others_in_a_long_row() {
    let row = "他的才能很高在火车站见中华人民".repeat(400);
    let mut hits = [5997, 2, 8, 3002, 12].map(|position| Hit { position, length: 2, weight: 0.0 });
    searcher().weigh(&row, &mut hits).unwrap();
    for hit in hits {
        let mut alone = [hit];
        searcher().weigh(&row, &mut alone).unwrap();
        assert!(hit == alone[0] && hit.weight < 1.0, "{hit:?} {alone:?}");
    }
}

#[test]
fn highlights_are_whole_phrases() {
    let text = "汽车到站，火車站见 Wi-Fi";
    let marked = |query: &str, form: Form| {
        let ranges = searcher().plan(query, form).unwrap().highlights(text, Indexing::PINYIN).unwrap();
        Vec::from_iter(ranges.into_iter().map(|bytes| &text[bytes]))
    };
    assert_eq!(marked("车站 火车", Form::All), ["火車站"]);
    assert_eq!(marked("qiche wif", Form::Prefix), ["汽车", "Wi-Fi"]);
    assert!(marked("站火", Form::Phrase).is_empty());
}
