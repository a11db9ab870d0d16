//! The figures of a scoring, and whether two differ by more than chance.

use duanci_core::error::Result;

/// Named figures, in the order that they are printed. Shares are in percent.
#[derive(Clone, Debug, Default)]
pub struct Report(pub(crate) Vec<(&'static str, f64)>, Vec<(&'static str, Vec<Share>)>);

impl Report {
    pub(super) fn of_words(words: usize) -> Self {
        Self(vec![("words", words as f64)], Vec::new())
    }

    /// One figure, by the name that `duanci eval --json` gives it, such as `f1` or `tag_accuracy`.
    pub fn get(&self, name: &str) -> Option<f64> {
        self.figures().find(|figure| figure.0 == name).map(|figure| figure.1)
    }

    /// All figures, with their names.
    pub fn figures(&self) -> impl Iterator<Item = (&'static str, f64)> + '_ {
        self.0.iter().copied()
    }

    /// The figure that best sums up what the model does.
    pub fn headline(&self) -> (&'static str, f64) {
        let find = |wanted: &&str| self.0.iter().copied().find(|(name, _)| name == wanted);
        ["chunk_f1", "joint_f1", "tag_accuracy", "f1"].iter().find_map(find).unwrap_or(("f1", 0.0))
    }

    /// Notes a figure's running count at the end of a sentence, for [`Self::gains_over`].
    pub(super) fn tally(&mut self, name: &'static str, so_far: Share) {
        match self.1.iter_mut().find(|tally| tally.0 == name) {
            Some((_, counts)) => counts.push(so_far),
            None => self.1.push((name, vec![Share::default(), so_far])),
        }
    }

    /// A paired bootstrap test against another model's report on the same sentences (Koehn, 2004). For each
    /// main figure: `_gain`, its 95% interval from `_low` to `_high`, and the two-sided `_p`.
    pub(crate) fn gains_over(&self, rival: &Report) -> Vec<(String, f64)> {
        const DRAWS: usize = 2000;
        let mut figures = Vec::new();
        for (name, own) in &self.1 {
            let Some((_, other)) = rival.1.iter().find(|tally| tally.0 == *name) else { continue };
            let sentences = own.len() - 1;
            let gain = |drawn: &[usize]| Share::percent_of(own, drawn) - Share::percent_of(other, drawn);
            let mut random = fastrand::Rng::with_seed(1);
            let mut gains = Vec::from_iter(
                (0..DRAWS).map(|_| gain(&Vec::from_iter((0..sentences).map(|_| random.usize(..sentences))))),
            );
            gains.sort_by(f64::total_cmp);
            let fewer_side =
                gains.partition_point(|&gain| gain <= 0.0).min(DRAWS - gains.partition_point(|&gain| gain < 0.0));
            let p = (2.0 * (fewer_side + 1) as f64 / (DRAWS + 1) as f64).min(1.0);
            let parts = [
                ("gain", gain(&Vec::from_iter(0..sentences))),
                ("low", gains[DRAWS / 40]),
                ("high", gains[DRAWS - 1 - DRAWS / 40]),
                ("p", p),
            ];
            figures.extend(parts.map(|(part, value)| (format!("{name}_{part}"), value)));
        }
        figures
    }

    pub(super) fn share(&mut self, name: &'static str, share: Share) {
        if share.of > 0 {
            self.0.push((name, 100.0 * share.hits as f64 / share.of as f64));
        }
    }

    pub(super) fn matches(&mut self, [precision, recall, f1]: [&'static str; 3], gold: Share, found: usize) {
        self.share(precision, Share { hits: gold.hits, of: found.max(1) });
        self.share(recall, gold);
        self.share(f1, gold.f1(found));
    }

    /// Times the quickest of a few runs by this thread's processor time, which other work disturbs least.
    pub(super) fn speed(&mut self, name: &'static str, amount: f64, mut run: impl FnMut() -> Result<()>) -> Result<()> {
        #[cfg(unix)]
        let now = || {
            let time = rustix::time::clock_gettime(rustix::time::ClockId::ThreadCPUTime);
            time.tv_sec as f64 + time.tv_nsec as f64 / 1e9
        };
        #[cfg(not(unix))]
        let now = || std::time::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64();
        let (began, mut quickest) = (now(), f64::INFINITY);
        for _ in 0..20 {
            let start = now();
            run()?;
            quickest = quickest.min(now() - start);
            if now() - began > 1.0 {
                break;
            }
        }
        self.0.push((name, amount / quickest.max(1e-9)));
        Ok(())
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Share {
    pub hits: usize,
    pub of: usize,
}

impl Share {
    /// F1, where this is the recall and `found` items were predicted.
    pub fn f1(self, found: usize) -> Self {
        Self { hits: 2 * self.hits, of: self.of + found }
    }

    /// The share in some sentences, given the running counts.
    fn percent_of(running: &[Share], sentences: &[usize]) -> f64 {
        let sum = |part: fn(&Share) -> usize| {
            sentences.iter().map(|&at| part(&running[at + 1]) - part(&running[at])).sum::<usize>()
        };
        100.0 * sum(|share| share.hits) as f64 / sum(|share| share.of).max(1) as f64
    }

    pub(super) fn count(&mut self, hit: bool) {
        self.hits += usize::from(hit);
        self.of += 1;
    }
}
