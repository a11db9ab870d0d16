//! Segmentation as an integer program (Zhao and Marcus, 2012), solved by HiGHS.
//!
//! Each candidate word is a 0-1 variable, and each unit lies in exactly one chosen word. That alone
//! is a shortest path. The solver is for the rows that tie distant words together.

use std::ops::Range;
use std::time::Duration;

use duanci_core::error::{Error, Result};

/// A span that may be a word.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Candidate {
    pub span: Range<usize>,
    pub score: i64,
}

/// The conditions on a choice of candidates.
#[cfg_attr(not(feature = "ilp"), expect(dead_code, reason = "only the solver reads them"))]
pub struct Program<'a> {
    pub units: usize,
    pub candidates: &'a [Candidate],
    /// Groups of spans of one length, whose inner gaps must be cut alike.
    pub alike: &'a [Vec<Range<usize>>],
    pub fewest_words: Option<usize>,
    pub most_words: Option<usize>,
    pub time_limit: Option<Duration>,
}

impl Program<'_> {
    /// Fails: this build has no solver.
    #[cfg(not(feature = "ilp"))]
    pub fn solve(&self) -> Result<Option<Vec<usize>>> {
        Err(Error::unsupported("this request needs the HiGHS solver; build with the cargo feature `ilp`"))
    }

    /// The candidates of a best solution, or `None` if there is no solution.
    #[cfg(feature = "ilp")]
    pub fn solve(&self) -> Result<Option<Vec<usize>>> {
        use duanci_core::error::ErrorKind;
        use highs::{HighsModelStatus as Status, Sense};

        if self.candidates.is_empty() {
            return Ok((self.units == 0 && self.fewest_words.unwrap_or(0) == 0).then(Vec::new));
        }
        let Some(problem) = self.rows()? else { return Ok(None) };
        let mut model = problem.try_optimise(Sense::Maximise).map_err(failure)?;
        model.try_set_option("threads", 1).map_err(failure)?;
        // By default it stops within 0.01% of the optimum.
        model.try_set_option("mip_rel_gap", 0.0).map_err(failure)?;
        let limit = self.time_limit.unwrap_or(Duration::from_secs(10));
        model.try_set_option("time_limit", limit.as_secs_f64()).map_err(failure)?;
        let solved = model.try_solve().map_err(failure)?;
        match solved.status() {
            Status::Optimal => {
                let solution = solved.get_solution();
                Ok(Some((0..self.candidates.len()).filter(|&index| solution.columns()[index] > 0.5).collect()))
            }
            Status::Infeasible | Status::UnboundedOrInfeasible => Ok(None),
            Status::ReachedTimeLimit => Err(Error::new(
                ErrorKind::TimeLimit,
                format!("HiGHS reached the time limit of {limit:?} before it had the best segmentation"),
            )),
            other => Err(failure(other)),
        }
    }

    /// The program in the solver's terms, or `None` if the bounds leave no number of words.
    #[cfg(feature = "ilp")]
    fn rows(&self) -> Result<Option<highs::RowProblem>> {
        /// HiGHS counts in 32 bits, and needs some hundred bytes a coefficient.
        const MOST_COEFFICIENTS: usize = 1 << 24;

        let (fewest, most) = (self.fewest_words.unwrap_or(0), self.most_words.unwrap_or(usize::MAX).min(self.units));
        if fewest > most {
            return Ok(None);
        }
        let mut coefficients = 0;
        let mut count = |more: usize| {
            coefficients += more;
            let refusal = || Error::too_large("the text is too long for one integer program; solve it in parts");
            (coefficients <= MOST_COEFFICIENTS).then_some(()).ok_or_else(refusal)
        };
        count(self.candidates.iter().map(|candidate| candidate.span.len() + 1).sum())?;

        let mut problem = highs::RowProblem::default();
        let (mut covering, mut starting) = (vec![Vec::new(); self.units], vec![Vec::new(); self.units]);
        for candidate in self.candidates {
            let column = problem.add_integer_column(candidate.score as f64, 0..=1);
            candidate.span.clone().for_each(|unit| covering[unit].push((column, 1.0)));
            starting[candidate.span.start].push((column, 1.0));
        }
        covering.iter().for_each(|row| problem.add_row(1..=1, row));
        // A gap is cut when a chosen word starts there.
        for pair in self.alike.iter().flat_map(|group| group.windows(2)).filter(|pair| pair[0] != pair[1]) {
            for (one, other) in pair[0].clone().zip(pair[1].clone()).skip(1) {
                count(1 + starting[one].len() + starting[other].len())?;
                let negated = starting[other].iter().map(|&(column, _)| (column, -1.0));
                problem.add_row(0..=0, starting[one].iter().copied().chain(negated));
            }
        }
        if self.fewest_words.is_some() || self.most_words.is_some() {
            problem.add_row(fewest as f64..=most as f64, starting.iter().flatten());
        }
        Ok(Some(problem))
    }
}

#[cfg(feature = "ilp")]
fn failure(cause: impl std::fmt::Debug) -> Error {
    Error::unsupported(format!("HiGHS could not solve the program: {cause:?}"))
}

#[cfg(all(test, feature = "ilp"))]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::decode::lattice::{Lattice, Node};

    fn candidates(units: usize, seed: u64) -> Vec<Candidate> {
        let mut random = fastrand::Rng::with_seed(seed);
        let spans = (0..units).flat_map(|start| (start + 1..=units.min(start + 4)).map(move |end| start..end));
        spans
            .filter_map(|span| (random.u8(..5) > 0).then(|| Candidate { span, score: random.i64(-30_000..30_000) }))
            .collect()
    }

    fn objective(program: &Program<'_>) -> Option<i64> {
        program.solve().unwrap().map(|chosen| chosen.iter().map(|&index| program.candidates[index].score).sum())
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 100, rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn highs_and_the_lattice_reach_the_same_objective(units in 0..40_usize, seed: u64) {
            let (candidates, mut lattice) = (&candidates(units, seed), Lattice::default());
            lattice.start(units, Node::default());
            for candidate in candidates {
                lattice.push_word(candidate.span.clone(), 0, [Node { score: candidate.score, ..Node::default() }]);
            }
            let program = Program { units, candidates, alike: &[], fewest_words: None, most_words: None, time_limit: None };
            prop_assert_eq!(objective(&program), lattice.forward_plain());
        }

        #[test]
        fn ties_and_bounds_agree_with_enumeration(seed: u64, second in 1..7_usize, fewest in 0..7_usize, most in 2..10_usize) {
            let (units, candidates) = (9, &candidates(9, seed));
            let score = |inner: u32| {
                let is_cut = |gap: usize| (inner << 1 | 1 | 1 << units) >> gap & 1 == 1;
                let cuts: Vec<usize> = (0..=units).filter(|&gap| is_cut(gap)).collect();
                let meets = (fewest..=most).contains(&(cuts.len() - 1)) && (1..3).all(|gap| is_cut(gap) == is_cut(second + gap));
                let word = |ends: &[usize]| candidates.iter().find(|word| word.span == (ends[0]..ends[1])).map(|word| word.score);
                cuts.windows(2).map(word).sum::<Option<i64>>().filter(|_| meets)
            };
            let (alike, fewest_words, most_words) = (&[vec![0..3, second..second + 3]], Some(fewest), Some(most));
            let program = Program { units, candidates, alike, fewest_words, most_words, time_limit: None };
            prop_assert_eq!(objective(&program), (0..1 << (units - 1)).filter_map(score).max());
        }
    }
}
