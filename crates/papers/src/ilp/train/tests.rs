use duanci_core::cutter::{Cutter, Demands, Solver};
use duanci_core::error::ErrorKind;
use duanci_core::simd::Engine;
use duanci_core::text::Gaps;

use super::*;
use crate::hybrid::train::tests::{check_limits_and_lists, corpus, cut, recipe, units_of};

/// The constraints decide every gap of it.
const TEXT: &str = "喜欢三本书。";

fn trained(flags: &str) -> Box<dyn Cutter> {
    let train = corpus(1, 150);
    let sections = recipe::<Recipe>(flags)
        .train(&crate::common::train::new_job(Task::Segment, &crate::ilp::METHOD, &train, &[]).unwrap())
        .unwrap();
    crate::ilp::open(&sections.to_part().unwrap(), Engine::best()).unwrap()
}

fn solve(cutter: &mut dyn Cutter, text: &str, demands: Demands) -> std::result::Result<Vec<usize>, ErrorKind> {
    let ((units, limits), mut cuts) = (units_of(text), Gaps::default());
    cuts.reset(units.len());
    cutter.solve(&units, &limits, &demands, &mut cuts).map_err(|error| error.kind())?;
    Ok(cuts.iter().collect())
}

#[test]
fn every_variant_learns_keeps_limits_and_repeats_itself() {
    let (train, dev) = (corpus(1, 150), corpus(2, 30));
    let pruning = ["--constraints bmes", "--constraints none", "--cutoff 1 --threshold 0.9 --longest-word 3"];
    for flags in ["", "--no-word-counts", "--decoder viterbi"].into_iter().chain(pruning) {
        let (job, recipe) = (
            crate::common::train::new_job(Task::Segment, &crate::ilp::METHOD, &train, &dev).unwrap(),
            recipe::<Recipe>(flags),
        );
        let sections = recipe.train(&job).unwrap();
        assert!(sections.sections() == recipe.train(&job).unwrap().sections());
        check_limits_and_lists(&mut *crate::ilp::open(&sections.to_part().unwrap(), Engine::best()).unwrap());
        assert!(job.score_on_dev("", || Ok(sections)).unwrap() > Some(97.0), "{flags}");
        recipe
            .train(&crate::common::train::new_job(Task::Segment, &crate::ilp::METHOD, &train[..1], &[]).unwrap())
            .unwrap();
    }
}

#[test]
fn constraints_prune_the_list_of_every_segmentation() {
    let (units, limits) = units_of(TEXT);
    let lengths = ["--constraints none", ""].map(|flags| trained(flags).n_best(&units, &limits, 100).unwrap().len());
    assert_eq!(lengths, [32, 1]);
}

#[test]
fn constraints_yield_to_forbidden_spans() {
    let (mut cutter, (units, limits)) = (trained(""), units_of(TEXT));
    assert!(cut(&mut *cutter, &units, &limits).iter().eq([0, 2, 3, 4, 5, 6]));
    let spans: Vec<_> = (0..6).flat_map(|start| (start + 1..=6).map(move |end| start..end)).collect();
    for span in &spans {
        let cuts = solve(&mut *cutter, TEXT, Demands { forbidden: vec![span.clone()], ..Demands::default() }).unwrap();
        assert!(cuts.windows(2).all(|word| word != [span.start, span.end]));
    }
    let all_but_the_whole = spans.iter().filter(|span| span.len() < 6).cloned().collect();
    assert_eq!(
        solve(&mut *cutter, TEXT, Demands { forbidden: all_but_the_whole, ..Demands::default() }),
        Ok(vec![0, 6])
    );
    assert_eq!(
        solve(&mut *cutter, TEXT, Demands { forbidden: spans, ..Demands::default() }),
        Err(ErrorKind::Impossible)
    );
    assert_eq!(solve(&mut *cutter, "", Demands::default()), Ok(vec![0]));
}

#[test]
fn global_demands_need_highs() {
    let (mut cutter, bounded) = (trained(""), Demands { most_words: Some(2), ..Demands::default() });
    let by_lattice = Demands { solver: Solver::Lattice, ..bounded.clone() };
    assert_eq!(solve(&mut *cutter, TEXT, by_lattice), Err(ErrorKind::Unsupported));
    let expected = if cfg!(feature = "ilp") { Ok(3) } else { Err(ErrorKind::Unsupported) };
    assert_eq!(solve(&mut *cutter, TEXT, bounded).map(|cuts| cuts.len()), expected);
}

#[cfg(feature = "ilp")]
mod with_highs {
    use std::time::Duration;

    use duanci_core::model::{Model, Role};

    use super::*;
    use crate::corpus::{Column, Sentence};

    #[test]
    fn demands_are_met_or_refused() {
        let mut cutter = trained("");
        let bounds =
            |fewest, most| Demands { fewest_words: Some(fewest), most_words: Some(most), ..Demands::default() };
        for words in 1..=6 {
            assert_eq!(solve(&mut *cutter, TEXT, bounds(words, words)).unwrap().len(), words + 1);
        }
        for (text, fewest, most) in [(TEXT, 7, 9), (TEXT, 3, 2), (TEXT, 0, 0), ("书 书", 0, 2), ("", 1, 1)] {
            assert_eq!(solve(&mut *cutter, text, bounds(fewest, most)), Err(ErrorKind::Impossible));
        }
        let hurried = Demands { time_limit: Some(Duration::ZERO), ..bounds(0, 200) };
        assert_eq!(solve(&mut *cutter, &TEXT.repeat(100), hurried), Err(ErrorKind::TimeLimit));

        let free = solve(&mut *cutter, TEXT, Demands::default()).unwrap();
        let tied = solve(&mut *cutter, TEXT, Demands { alike: vec![vec![0..2, 2..4]], ..Demands::default() }).unwrap();
        assert_ne!(free.contains(&1), free.contains(&3));
        assert_eq!(tied.contains(&1), tied.contains(&3));
    }

    fn check_objectives(cutter: &mut dyn Cutter, sentences: &[Sentence]) {
        for text in sentences.iter().map(|sentence| sentence.text().0) {
            let (units, mut limits) = units_of(&text);
            let best = cutter.n_best(&units, &limits, 1).unwrap()[0].score;
            let cuts = solve(cutter, &text, Demands { solver: Solver::Highs, ..Demands::default() }).unwrap();
            cuts.windows(2).for_each(|word| limits.require(word[0], word[1]));
            assert_eq!(cutter.n_best(&units, &limits, 1).unwrap()[0].score, best, "{text}");
        }
    }

    #[test]
    fn both_solvers_reach_the_same_objective() {
        for flags in ["", "--constraints none"] {
            check_objectives(&mut *trained(flags), &corpus(3, 30));
        }
    }

    #[test]
    #[ignore = "needs a model in DUANCI_ILP_MODEL and a corpus in DUANCI_ILP_CORPUS"]
    fn both_solvers_reach_the_same_objective_on_a_corpus() {
        let path = |name: &str| std::path::PathBuf::from(std::env::var_os(name).expect(name));
        let part = Model::open(path("DUANCI_ILP_MODEL")).unwrap().part(Role::Segmenter).unwrap();
        let sentences = crate::corpus::read(&path("DUANCI_ILP_CORPUS"), None, Column::Xpos).unwrap();
        check_objectives(&mut *crate::ilp::open(&part, Engine::best()).unwrap(), &sentences);
    }
}
