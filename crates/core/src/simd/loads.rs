//! The pass that does nothing but load. With three instructions to a slot, many cache misses are in flight at once,
//! and prefetching the slots first costs more than it hides.

use super::reload;

/// Keeps the compiler from filling vectors lane by lane, where each lane would wait for the one before.
#[inline(always)]
fn put<T: Copy>(place: &mut T, value: T) {
    // SAFETY: it is a reference.
    unsafe { std::ptr::write_volatile(place, value) }
}

/// A table in which the high bits of a hash pick a slot.
#[derive(Clone, Copy)]
pub struct Hashed<'a> {
    slots: &'a [[u32; 1]],
    shift: u32,
}

impl<'a> Hashed<'a> {
    /// # Panics
    /// If there are not two slots.
    #[inline(always)]
    pub fn new(slots: &'a [[u32; 1]]) -> Self {
        assert!(slots.len() >= 2);
        Self { slots, shift: 32_u32.saturating_sub(slots.len().ilog2()) }
    }

    /// Replaces each hash by its slot.
    #[inline(always)]
    pub fn load<const N: usize>(self, hashes: &mut [i32; N]) {
        for hash in hashes {
            let index = reload(hash) as u32 >> self.shift;
            // SAFETY: the index is below a power of two that is at most the number of slots.
            put(hash, unsafe { self.slots.get_unchecked(index as usize)[0] } as i32);
        }
    }
}
