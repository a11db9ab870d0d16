//! Highlights and snippets.

use duanci_core::search::Markup;

use super::*;

fn marked(plan: &Plan, text: &str, size: Option<u32>) -> String {
    String::from_utf8(plan.excerpt(text, size).unwrap().render(text, &Markup::new("[", "]", "…")).unwrap()).unwrap()
}

#[test]
fn marks_are_exactly_what_was_typed() {
    use Form::*;
    for (query, form, expected) in [
        ("车站", All, "汽车到站，火[車站]见"),
        ("猫", All, "小[猫]咪"),
        ("内存泄漏", All, "排查[内存泄漏]的步骤"),
        ("小米的手机", All, "[小米的手机]，[小米]粥的"),
        ("example", All, "mail.[example].com"),
        ("cafe", Prefix, "[Cafe\u{301}]teria"),
        ("5678", All, "1380000[5678]"),
        ("iphone15promax", All, "Apple [iPhone 15 Pro Max] 壳"),
        ("sudo", All, "用[sudo]做速冻水饺"),
        ("beij", Prefix, "去[北京]市"),
        ("火车在哪里", Any, "汽车在站，[火车]站"),
        ("B+树", All, "用[B+树]索引"),
        ("成", All, "生于[㍻]元年"),
    ] {
        assert_eq!(marked(&plan(query, form), &expected.replace(['[', ']'], ""), None), expected);
    }
}

#[test]
fn a_snippet_shows_the_most_words_and_never_ends_inside_a_match() {
    let text = "苹果很好吃。今天下雨了，我们没有出门，只在家里吃苹果和香蕉，然后睡觉。";
    assert_eq!(marked(&plan("苹果 香蕉", Form::All), text, Some(7)), "…吃[苹果]和[香蕉]，…");
    assert_eq!(marked(&plan("我们没有出门", Form::Phrase), text, Some(2)), "…[我们没有出门]…");
    assert_eq!(marked(&plan("睡觉", Form::All), text, Some(4)), "…然后[睡觉]。");
    assert_eq!(marked(&plan("西瓜", Form::All), text, Some(3)), "苹果很…");
    assert_eq!(marked(&plan("会社", Form::All), "三菱㍿的股票", Some(1)), "…[㍿]…");
}

#[test]
fn text_stays_text_and_offsets_come_in_any_unit() {
    let (plan, text) = (plan("车站", Form::All), "😀<b>车站&");
    let excerpt = plan.excerpt(text, None).unwrap();
    let html = excerpt.render(text, &Markup::new("<i>", "</i>", "").with_html(true)).unwrap();
    assert_eq!(html, "😀&lt;b&gt;<i>车站</i>&amp;".as_bytes());
    let marks =
        [excerpt.clone(), excerpt.clone().in_utf16(text), excerpt.in_chars(text)].map(|own| own.marks[0].clone());
    assert_eq!(marks, [7..13, 5..7, 4..6]);
}

#[test]
fn marks_are_in_order_and_whole_in_any_text() {
    let (mut searcher, mut random) = (searcher(), fastrand::Rng::with_seed(19));
    for round in 0..3000 {
        let query = mixed_text(&mut random, 4);
        let plan = searcher.plan_with(&query, QueryOptions::new(FORMS[round % 4], INDEXINGS[round / 4 % 2])).unwrap();
        let row = [mixed_text(&mut random, 30), query, mixed_text(&mut random, 30)].concat();
        let size = random.bool().then(|| random.u32(..12));
        let excerpt = plan.excerpt(&row, size).unwrap();
        assert_eq!(excerpt.marks.is_empty(), excerpt.words == 0, "{plan} in {row:?}");
        assert_eq!(excerpt.marks.is_empty(), plan.marks(&row).unwrap().is_empty(), "{plan} in {row:?}");
        let marks = excerpt.marks.iter().flat_map(|mark| [mark.start, mark.end]);
        let edges = Vec::from_iter([excerpt.range.start].into_iter().chain(marks).chain([excerpt.range.end]));
        assert!(edges.is_sorted() && edges.iter().all(|&edge| row.is_char_boundary(edge)), "{plan} in {row:?}");
        assert_eq!(excerpt, plan.excerpt_at(row.as_bytes(), size, Some(&hits(&plan, &row).0)).unwrap());
    }
}

#[test]
fn a_row_of_nothing_but_hits_is_one_mark() {
    let (plan, text) = (plan("哈哈", Form::All), "哈".repeat(100_000));
    assert_eq!(marked(&plan, &text, None), format!("[{text}]"));
    assert_eq!(marked(&plan, &text, Some(4)), "[哈哈哈哈哈]…");
}
