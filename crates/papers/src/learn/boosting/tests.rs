use super::*;

const FEATURES: usize = 60;
const UPDATES: [(Update, f64); 3] = [(Update::Collins, 0.002), (Update::Once, 0.002), (Update::Regularized, 0.2)];

fn problem() -> Problem {
    let (mut random, mut lists) = (fastrand::Rng::with_seed(15), Lists::default());
    for _ in 0..80 {
        let mut features = random.choose_multiple(0..FEATURES as u32, 8);
        random.shuffle(&mut features);
        let signed: Vec<(u32, bool)> = features.into_iter().map(|feature| (feature, random.bool())).collect();
        let subsets: Vec<Vec<u32>> = (0..6).map(|_| (0..4).filter(|_| random.bool()).collect()).collect();
        let candidates =
            subsets.iter().map(|edits| Candidate { base: 1.0 - 4.0 * random.f32(), shortfall: random.u32(..3), edits });
        lists.push(signed.chunks(2).map(<[_]>::to_vec), candidates);
    }
    Problem::new(lists, FEATURES)
}

/// Each candidate's loss, from the definition.
fn losses(problem: &Problem, base_weight: f64, weights: &[f64]) -> Vec<f64> {
    let scores = problem.lists.scores(base_weight, weights);
    scores.iter().zip(&problem.lists.shortfalls).map(|(score, &shortfall)| f64::from(shortfall) * score.exp()).collect()
}

/// W+ and W- of each feature, from the definition.
fn sums(problem: &Problem, weights: &[f64]) -> Vec<[f64; 2]> {
    let mut sums = vec![[0.0; 2]; FEATURES];
    for (candidate, loss) in losses(problem, problem.base_weight, weights).into_iter().enumerate() {
        for &edit in problem.lists.edits_of_candidate.row(candidate) {
            for (feature, is_on) in problem.lists.features_of_edit.row(edit as usize).iter().copied().map(unpack) {
                sums[feature][is_on] += loss;
            }
        }
    }
    sums
}

fn penalties(problem: &Problem, update: Update, strength: f64) -> Vec<f64> {
    let beta = if update == Update::Regularized { strength } else { 0.0 };
    sums(problem, &[0.0; FEATURES]).iter().map(|[plus, minus]| beta * (plus + minus)).collect()
}

#[test]
fn the_base_weight_minimises_the_loss() {
    let problem = problem();
    let loss = |change: f64| losses(&problem, problem.base_weight + change, &[0.0; FEATURES]).iter().sum::<f64>();
    assert!(loss(0.0) < loss(0.01) && loss(0.0) < loss(-0.01));
}

#[test]
fn each_round_lowers_the_loss_however_stale_the_gains_are() {
    let problem = problem();
    for ((update, strength), interval) in UPDATES.into_iter().flat_map(|update| [(update, 1), (update, 9)]) {
        let penalties = penalties(&problem, update, strength);
        let objective = |weights: &[f64]| {
            let penalty = |(weight, penalty): (&f64, &f64)| penalty * (2.0 * weight.cosh() - 2.0);
            let penalty: f64 = weights.iter().zip(&penalties).map(penalty).sum();
            losses(&problem, problem.base_weight, weights).iter().sum::<f64>() + penalty
        };
        let mut booster = Booster::new(&problem, update, strength);
        for round in 1..=50 {
            let before = objective(&booster.weights);
            booster.round().unwrap();
            assert!(objective(&booster.weights) < before, "{update:?}, round {round}");
            if round % interval == 0 {
                booster.refresh();
            }
        }
    }
}

#[test]
fn the_sparse_bookkeeping_takes_the_steps_of_the_formulas() {
    let problem = problem();
    for (update, strength) in UPDATES {
        let (penalties, mut booster) =
            (penalties(&problem, update, strength), Booster::new(&problem, update, strength));
        let mut weights = vec![0.0; FEATURES];
        for _ in 0..55 {
            let (sums, total) = (sums(&problem, &weights), losses(&problem, problem.base_weight, &weights));
            let sides = |k: usize| {
                let growth = weights[k].exp();
                [sums[k][0] + penalties[k] / growth, sums[k][1] + penalties[k] * growth]
            };
            let open = (0..FEATURES).filter(|&k| update != Update::Once || weights[k] == 0.0);
            let best = open.max_by(|&a, &b| gain(sides(a)).total_cmp(&gain(sides(b)))).unwrap();
            let smoothing = if update == Update::Regularized { 0.0 } else { strength * total.iter().sum::<f64>() };
            let [plus, minus] = sides(best);
            weights[best] += 0.5 * ((plus + smoothing) / (minus + smoothing)).ln();
            assert_eq!(booster.round(), Some(best));
            assert!((booster.weights[best] - weights[best]).abs() < 1e-9);
            booster.refresh();
        }
    }
}
