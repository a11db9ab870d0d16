//! Which rows a plan finds.

use super::*;

#[test]
fn any_run_of_han_characters_from_a_row_finds_it() {
    let (mut searcher, mut random) = (searcher(), fastrand::Rng::with_seed(16));
    let han = Vec::from_iter("的了是在和呢地甚麼什么瞭解著着裡\u{2F42}\u{F983}𠮷〇零哈我们图书馆经济发展".chars());
    for _ in 0..1000 {
        let mut next = || if random.u8(..4) == 0 { random.char('一'..'龥') } else { han[random.usize(..han.len())] };
        let run = Vec::from_iter((0..70).map(|_| next()));
        let run = &run[..random.usize(1..70)];
        let row = format!("{} {} {}", mixed_text(&mut random, 3), String::from_iter(run), mixed_text(&mut random, 3));
        let start = random.usize(..run.len());
        let query = String::from_iter(&run[start..random.usize(start + 1..=run.len())]);
        for form in FORMS {
            let plan = searcher.plan_with(&query, QueryOptions::new(form, Indexing::PAIRS)).unwrap();
            assert!(finds(&plan, &row), "{plan} in {row} as {form:?}");
        }
    }
}

#[test]
fn any_text_finds_itself() {
    let (mut searcher, mut random) = (searcher(), fastrand::Rng::with_seed(17));
    for round in 0..4000 {
        let text = mixed_text(&mut random, 14);
        let options = QueryOptions::new(FORMS[round % 4], INDEXINGS[round / 4 % 2])
            .with_fuzzy(random.bool())
            .with_character_hints(random.bool());
        let plan = searcher.plan_with(&text, options).unwrap();
        assert!(finds(&plan, &text) || plan.clauses.is_empty(), "{text:?} as {options:?}: {plan}");
        assert!(plan.phrases().all(|phrase| phrase.iter().rev().skip(1).all(|term| !term.is_prefix)), "{plan}");
    }
}

#[test]
fn queries_find_what_people_mean_and_no_more() {
    use Form::*;
    for (query, form, found, missed) in [
        ("美团", All, "用美团点餐", "很美的团队"),
        ("上海", All, "他住在上\n海", "向上，海风很大"),
        ("为什么", All, "為甚麼", "什么"),
        ("回复", All, "請回覆", "覆盖"),
        ("猫的照片", All, "照片里有猫", "狗的照片"),
        ("苹果和梨", All, "梨与苹果", "只有苹果"),
        ("美的空调", All, "美的变频空调", "美国空调"),
        ("我的手机", All, "手机是我买来送人用", "你的手机"),
        ("和田玉", All, "和田玉手镯", "蓝田玉"),
        ("book", All, "MacBookAir", "facebook"),
        ("macbookair13", All, "MacBook Air 13", "MacBook Air 15"),
        ("visualstudiocode", All, "Visual Studio Code", "Visual Studio"),
        ("pro max", All, "promax", "pro"),
        ("e-mail", All, "发email", "发mail"),
        ("state of the art", Phrase, "state-of-the-art", "state of art"),
        ("c-d-e", All, "a-b-c-d-e-f-g-h-i-j", "a-b-d-c-e-f-g-h-i-j"),
        ("4008001234", All, "拨打400-800-1234", "拨打400-800-1235"),
        ("400 800 1234", All, "拨打4008001234", "拨打4008001235"),
        ("400-800-1234", All, "拨打400 800 1234", "拨打400 800 1235"),
        ("5000元", All, "5,000元", "1005000元"),
        ("5元", All, "单价5元", "单价3.5元"),
        ("10公斤", All, "重10公斤", "10袋5公斤"),
        ("2023年", All, "1.2023年的计划", "2024年"),
        ("35", All, "35岁", "3-5岁或3.5岁"),
        ("c#", All, "会C#", "会C"),
        ("A+", All, "得了A+", "得了A"),
        ("ctrl+c", All, "按Ctrl C", "按Ctrl"),
        ("≠", All, "a≠b", "a=b"),
        ("你好 世界", Phrase, "你好，世界", "世界你好"),
        ("安装 dock", Prefix, "安装Docker", "安装nginx"),
        ("shanghai", All, "去上海", "上山下海"),
        ("sh", All, "上海", "北京"),
        ("shangh", All, "上海", "上班"),
        ("上hai", All, "上海市", "伤害"),
        ("北京da", All, "北京大学", "背景大"),
        ("bei京", All, "北京市", "背景"),
        ("beijin", Prefix, "北京", "北极"),
        ("xi'an", All, "西安", "先生"),
        ("shu ju k", Prefix, "数据库", "读书，看剧，哭"),
        ("dakaiqq", All, "打开QQ", "打开"),
        ("txu", All, "白色T恤", "白色"),
        ("lvxing", All, "旅行", "路线"),
        ("lüxing", All, "旅行", "路线"),
        ("shei", All, "是谁", "是水"),
        ("luan", All, "六安瓜片", "六个"),
        ("yinhang", All, "銀行", "音乐"),
        ("公式", All, "数学公式", "工事和攻势"),
    ] {
        let plan = plan(query, form);
        assert!(finds(&plan, found) && !finds(&plan, missed), "{query}: {plan}");
    }
}

#[test]
fn pinyin_can_be_off_or_fuzzy() {
    let mut searcher = searcher();
    let mut with = |query: &str, indexing, fuzzy| {
        searcher.plan_with(query, QueryOptions::new(Form::All, indexing).with_fuzzy(fuzzy)).unwrap()
    };
    assert!(with("sudo", Indexing::PAIRS, true).phrases().flatten().all(|term| term.text.ends_with("sudo")));
    for (query, row) in [("zongguo", "中国"), ("lanjin", "南京"), ("si cuan", "四川"), ("zuangtai", "状态")] {
        for indexing in INDEXINGS {
            assert!(finds(&with(query, indexing, true), row) && !finds(&with(query, indexing, false), row), "{query}");
        }
    }
}

#[test]
fn synonyms_are_read_as_people_keep_them() {
    let long = String::from_iter(('一'..'倀').flat_map(|c| [c, c, ' ']));
    for (list, is_both_ways) in [
        ("土豆 马铃薯", true),
        ("土豆；马铃薯 // 蔬菜", true),
        ("\"土豆\",\"马铃薯\"#蔬菜", true),
        ("土豆=马铃薯", true),
        ("土豆: 洋芋 马铃薯", true),
        (&format!("Aa01A01= {long}\nAa01A02@ 独\nBh07A14= 土豆 马铃薯\nBh07A15# 土豆 萝卜"), true),
        ("土豆 -> 马铃薯", false),
        ("土豆 => sweet potato, 马铃薯", false),
    ] {
        let mut searcher = searcher();
        searcher.set_synonyms(list).unwrap();
        let mut found = |query, row| finds(&searcher.plan(query, Form::All).unwrap(), row);
        assert!(found("土豆", "马铃薯") && !found("土豆", "萝卜 蔬菜 potato"), "{list}");
        assert_eq!(found("马铃薯", "土豆"), is_both_ways, "{list}");
    }
    let mut searcher = searcher();
    searcher.set_synonyms("C#, csharp\n16:9, 宽屏").unwrap();
    assert!(finds(&searcher.plan("csharp 宽屏", Form::All).unwrap(), "C# 16:9"));
}
