//! Sets of gaps. Gap `g` lies before unit `g`, so `n` units have the gaps `0..=n`.

use crate::error::memory::Grow;

/// The words that are cleared whatever the length.
const SHORT: usize = 8;

/// A bit set of gaps.
#[derive(Clone, Debug, Default)]
pub struct Gaps {
    /// Only the first `len` count.
    room: Vec<u64>,
    len: usize,
}

impl PartialEq for Gaps {
    fn eq(&self, other: &Self) -> bool {
        self.words() == other.words()
    }
}

impl Eq for Gaps {}

impl Gaps {
    /// Empties the set and makes room for the gaps of `units` units.
    #[inline(always)]
    pub fn reset(&mut self, units: usize) {
        // Most texts are short, and a call to `memset` would be a good part of their time.
        self.len = units / 64 + 1;
        match self.room.first_chunk_mut::<SHORT>() {
            Some(words) if self.len <= SHORT => *words = [0; SHORT],
            _ => self.clear_long(),
        }
    }

    #[inline(never)]
    fn clear_long(&mut self) {
        self.room.clear();
        self.room.checked_resize(self.len.max(SHORT), 0);
    }

    #[inline]
    pub fn insert(&mut self, gap: usize) {
        self.room[gap / 64] |= 1 << (gap % 64);
    }

    /// [`Self::insert`] with no branch on `wanted`.
    #[inline(always)]
    pub fn insert_if(&mut self, gap: usize, wanted: bool) {
        self.room[gap / 64] |= u64::from(wanted) << (gap % 64);
    }

    #[inline]
    pub fn remove(&mut self, gap: usize) {
        self.room[gap / 64] &= !(1 << (gap % 64));
    }

    #[inline]
    pub fn contains(&self, gap: usize) -> bool {
        self.words().get(gap / 64).is_some_and(|word| word >> (gap % 64) & 1 == 1)
    }

    /// Removes the members above `gap`.
    #[inline]
    pub fn truncate(&mut self, gap: usize) {
        self.room[gap / 64] &= u64::MAX >> (63 - gap % 64);
        self.words_mut()[gap / 64 + 1..].iter_mut().for_each(|word| *word = 0);
    }

    /// A bit for each of the 64 gaps from `gap` on.
    #[inline(always)]
    pub fn window(&self, gap: usize) -> u64 {
        let word = |index: usize| u128::from(self.words().get(index).copied().unwrap_or(0));
        ((word(gap / 64) | word(gap / 64 + 1) << 64) >> (gap % 64)) as u64
    }

    /// The first member that is greater than `gap`.
    #[inline]
    pub fn after(&self, gap: usize) -> Option<usize> {
        let mut index = (gap + 1) / 64;
        let mut word = self.words().get(index)? & (u64::MAX << ((gap + 1) % 64));
        while word == 0 {
            index += 1;
            word = *self.words().get(index)?;
        }
        Some(index * 64 + word.trailing_zeros() as usize)
    }

    /// The last member that is at most `gap`.
    #[inline]
    pub fn at_or_before(&self, gap: usize) -> Option<usize> {
        let mut index = gap / 64;
        let mut word = self.words().get(index)? & (u64::MAX >> (63 - gap % 64));
        while word == 0 {
            index = index.checked_sub(1)?;
            word = self.room[index];
        }
        Some(index * 64 + 63 - word.leading_zeros() as usize)
    }

    /// The members, in order.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = usize> + '_ {
        let (mut index, mut word) = (0, self.words().first().copied().unwrap_or(0));
        std::iter::from_fn(move || {
            while word == 0 {
                index += 1;
                word = *self.words().get(index)?;
            }
            let gap = index * 64 + word.trailing_zeros() as usize;
            word &= word - 1;
            Some(gap)
        })
    }

    /// The stretches of units between neighbouring members: the words, when these are cuts.
    #[inline]
    pub fn spans(&self) -> impl Iterator<Item = std::ops::Range<usize>> + '_ {
        let mut gaps = self.iter();
        let mut start = gaps.next().unwrap_or(0);
        gaps.map(move |end| std::mem::replace(&mut start, end)..end)
    }

    #[inline]
    pub fn words(&self) -> &[u64] {
        &self.room[..self.len]
    }

    #[inline]
    pub fn words_mut(&mut self) -> &mut [u64] {
        &mut self.room[..self.len]
    }
}

/// The numbers of the set bits, lowest first.
#[inline(always)]
pub fn bits(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (mask != 0).then_some(mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        bit
    })
}

/// Gaps that are decided before a method runs. No gap is in both sets, and both ends are in `cut`.
#[derive(Clone, Debug, Default)]
pub struct Limits {
    pub cut: Gaps,
    pub join: Gaps,
}

impl Limits {
    /// Decides only the two ends of `units` units.
    #[inline(always)]
    pub fn reset(&mut self, units: usize) {
        self.cut.reset(units);
        self.join.reset(units);
        self.cut.insert(0);
        self.cut.insert(units);
    }

    /// Makes `cuts` keep to the limits.
    #[inline(always)]
    pub fn enforce(&self, cuts: &mut Gaps) {
        for (cuts, (cut, join)) in cuts.words_mut().iter_mut().zip(self.cut.words().iter().zip(self.join.words())) {
            *cuts = (*cuts | cut) & !join;
        }
    }

    /// Makes the units `start..end` one word, overriding what was decided there.
    pub fn require(&mut self, start: usize, end: usize) {
        for gap in start + 1..end {
            self.cut.remove(gap);
            self.join.insert(gap);
        }
        for gap in [start, end] {
            self.join.remove(gap);
            self.cut.insert(gap);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn searches_agree_with_a_list() {
        let members = [0, 5, 63, 64, 200];
        let mut gaps = Gaps::default();
        gaps.reset(255);
        members.iter().for_each(|&gap| gaps.insert(gap));
        assert!(gaps.iter().eq(members));
        assert!(gaps.spans().eq([0..5, 5..63, 63..64, 64..200]));
        for gap in 0..=255 {
            assert_eq!(gaps.after(gap), members.into_iter().find(|&member| member > gap));
            assert_eq!(gaps.at_or_before(gap), members.into_iter().rfind(|&member| member <= gap));
        }
    }
}
