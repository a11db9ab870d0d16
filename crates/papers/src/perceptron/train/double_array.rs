//! Packing the children of trie nodes into one array.

/// Gives each node a base of its own, such that `base + id` is different for every child of every
/// node. Returns the bases and the array's length. Base 0 is shared by the nodes that have no children.
pub fn place(children: &[Vec<u32>]) -> (Vec<u32>, usize) {
    let mut order: Vec<usize> = (0..children.len()).filter(|&node| !children[node].is_empty()).collect();
    order.sort_by_key(|&node| std::cmp::Reverse(children[node].len()));
    let (mut taken_slots, mut taken_bases) = (Bits::default(), Bits::default());
    let (mut bases, mut length) = (vec![0; children.len()], 1);
    taken_bases.set(0);
    // Nodes with as many children fail at much the same bases, so the search resumes near the last success.
    let (mut resume, mut size) = (0_usize, 0);
    for node in order {
        let ids = &children[node];
        if std::mem::replace(&mut size, ids.len()) != ids.len() {
            resume = 0;
        }
        let mut at = resume.saturating_sub(1 << 14);
        let base = loop {
            let clashes = ids.iter().try_fold(taken_bases.window(at), |clashes, &id| {
                Some(clashes | taken_slots.window(at + id as usize)).filter(|&clashes| clashes != u64::MAX)
            });
            match clashes {
                Some(clashes) => break at + clashes.trailing_ones() as usize,
                None => at += 64,
            }
        };
        taken_bases.set(base);
        for &id in ids {
            taken_slots.set(base + id as usize);
            length = length.max(base + id as usize + 1);
        }
        (bases[node], resume) = (base as u32, resume.max(base));
    }
    (bases, length)
}

#[derive(Default)]
struct Bits(Vec<u64>);

impl Bits {
    fn set(&mut self, bit: usize) {
        self.0.resize(self.0.len().max(bit / 64 + 1), 0);
        self.0[bit / 64] |= 1 << (bit % 64);
    }

    /// The 64 bits from `first` on.
    fn window(&self, first: usize) -> u64 {
        let word = |index: usize| u128::from(self.0.get(index).copied().unwrap_or(0));
        ((word(first / 64) | word(first / 64 + 1) << 64) >> (first % 64)) as u64
    }
}
