//! Many lookups in one table, all begun before any is read, so that their cache misses overlap.

use duanci_core::error::memory::Grow;
use duanci_core::model::{KeyTable, Keys, Place};
use duanci_core::simd::{Kernels, LANES};

/// Scratch for one batch at a time: set `keys`, and [`Lookups::locate`] them.
#[derive(Default)]
pub struct Lookups {
    pub keys: Vec<u64>,
    places: Vec<Place>,
}

impl Lookups {
    /// The place of each key, whose slot it starts fetching.
    #[inline(always)]
    pub fn locate<S: Kernels, const N: usize>(&mut self, simd: S, table: &KeyTable<N>) -> &[Place] {
        self.places.checked_resize(self.keys.len(), Place::default());
        let whole = if S::IS_WIDE { self.keys.len() / LANES * LANES } else { 0 };
        for (places, keys) in self.places.as_chunks_mut::<LANES>().0.iter_mut().zip(self.keys[..whole].as_chunks().0) {
            let [slots, checks] = table.locate_lanes(simd, Keys::load(simd, keys));
            let (slots, checks) = (simd.store(slots), simd.store(checks));
            for lane in 0..LANES {
                places[lane] = Place { slot: slots[lane] as u32, check: checks[lane] as u32 };
            }
        }
        let locator = table.locator();
        for (place, &key) in self.places[whole..].iter_mut().zip(&self.keys[whole..]) {
            *place = locator.locate(key);
        }
        &self.places
    }
}
