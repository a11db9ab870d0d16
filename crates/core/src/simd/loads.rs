//! The pass that does nothing but load. With three instructions to a slot, many cache misses are in flight at once.

use super::{prefetch, reload};

/// A table of no more slots than this stays in the second cache.
const CACHED_SLOTS: usize = 1 << 17;

/// Whether slots should be asked for as they are hashed. On Ice Lake, whose last cache is far away, that gains up to
/// a fifth. On Zen 3 it costs a tenth.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn prefetching_pays() -> bool {
    static IS_INTEL: std::sync::LazyLock<bool> = std::sync::LazyLock::new(|| {
        #[allow(unused_unsafe, reason = "Rust 1.89 still asks for it")]
        // SAFETY: every x86-64 processor has this instruction.
        let maker = unsafe { std::arch::x86_64::__cpuid(0) };
        [maker.ebx, maker.edx, maker.ecx].map(u32::to_le_bytes).as_flattened() == b"GenuineIntel"
    });
    *IS_INTEL
}

#[cfg(not(target_arch = "x86_64"))]
fn prefetching_pays() -> bool {
    false
}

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
    is_prefetched: bool,
}

impl<'a> Hashed<'a> {
    /// # Panics
    /// If there are not two slots.
    #[inline(always)]
    pub fn new(slots: &'a [[u32; 1]]) -> Self {
        assert!(slots.len() >= 2);
        let is_prefetched = slots.len() > CACHED_SLOTS && prefetching_pays();
        Self { slots, shift: 32_u32.saturating_sub(slots.len().ilog2()), is_prefetched }
    }

    /// Asks for each hash's slot to be cached, if that pays with this table and this processor.
    #[inline(always)]
    pub fn expect<const N: usize>(self, hashes: &[i32; N]) {
        if self.is_prefetched {
            hashes.iter().for_each(|hash| prefetch(self.slots, (reload(hash) as u32 >> self.shift) as usize));
        }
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
