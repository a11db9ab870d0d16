//! The order of rows, and the bounds that prune them.

use duanci_core::search::{Best, Ranker, Statistics};

use super::*;

fn ranker(plan: &Plan) -> Ranker {
    Ranker::new(plan, Statistics { rows: 1000, mean_length: 20.0 }, |number, _| 10 + number as u64).unwrap()
}

#[test]
fn rows_rank_by_how_near_they_come_to_what_was_typed() {
    let mut searcher = searcher();
    searcher.set_synonyms("土豆, 马铃薯").unwrap();
    for (query, rows) in [
        ("时间管理", &["今天学习了时间管理法，打算从下周开始每天记录", "要管理时间的人", "管理员说今天没有时间"][..]),
        ("小米的手机", &["他说想买一部小米的手机送人", "小米新手机", "手机就买个小米"]),
        ("dan", &["去问问Dan今天来不来开会", "蛋"]),
        ("sha", &["用SHA算一下这个文件的摘要", "沙", "上海啊"]),
        ("土豆", &["晚上打算做一盘醋溜土豆", "马铃薯"]),
        ("#读书", &["#读书 这周看完了两本小说", "读书"]),
        ("华人", &["海外的华人有很多很多", "中华人民"]),
    ] {
        for indexing in INDEXINGS.into_iter().filter(|indexing| indexing.pairs || !query.contains('#')) {
            let plan = searcher.plan_with(query, QueryOptions::new(Form::All, indexing)).unwrap();
            let scores = Vec::from_iter(rows.iter().map(|row| ranker(&plan).score(&mut searcher, &[row]).unwrap()));
            assert!(scores.is_sorted_by(|a, b| a > b) && scores[rows.len() - 1] > 1.0, "{plan}: {scores:?}");
        }
    }
}

#[test]
fn hints_alone_give_a_row_no_score() {
    let (mut searcher, plan) = (searcher(), plan("火车在哪里", Form::Any));
    let mut score = |row: &str| ranker(&plan).score(&mut searcher, &[row]).unwrap();
    assert_eq!(score("汽车在站"), 0.0, "{plan}");
    assert!(score("火车在站") > score("火车到站"), "{plan}");
}

#[test]
fn a_score_is_the_same_from_hits_and_from_text_and_never_above_its_bounds() {
    let (mut searcher, mut random) = (searcher(), fastrand::Rng::with_seed(18));
    for round in 0..3000 {
        let query = mixed_text(&mut random, 5);
        let plan = searcher.plan_with(&query, QueryOptions::new(FORMS[round % 4], INDEXINGS[round / 4 % 2])).unwrap();
        let row = [mixed_text(&mut random, 20), query, mixed_text(&mut random, 20)].concat();
        let (mut ranker, (mut hits, length)) = (ranker(&plan), hits(&plan, &row));
        ranker.set_weights(&[random.f64() * 5.0]).unwrap();
        random.shuffle(&mut hits);
        let score = ranker.score_hits(&mut searcher, &[&row], &hits, length).unwrap();
        assert_eq!(score, ranker.score(&mut searcher, &[&row]).unwrap(), "{plan} in {row:?}");
        let bounds = [length, 0].map(|length| ranker.bound(&hits, length).unwrap());
        assert!([0.0, score, bounds[0], bounds[1]].is_sorted(), "{plan} in {row:?}: {score} {bounds:?}");
    }
}

#[test]
fn the_threshold_is_the_least_of_the_best() {
    let mut best = Best::new(2);
    let thresholds = [3.0, 1.0, 0.5, 2.0, 5.0].map(|score| best.add(score).map(|()| best.threshold()).unwrap());
    assert_eq!(thresholds, [0.0, 1.0, 1.0, 2.0, 3.0]);
}
