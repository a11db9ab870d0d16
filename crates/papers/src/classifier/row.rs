//! The scores of a segmenter's few labels, which one slot holds.

/// The most labels that fit a slot.
pub const FEW_LABELS: usize = 6;

pub type Row = [i32; FEW_LABELS];

#[inline(always)]
pub fn add_slot(sums: &mut Row, (found, slot): (bool, &[u32; 3])) {
    let scores: [i16; FEW_LABELS] = bytemuck::cast(*std::hint::select_unpredictable(found, slot, &[0; 3]));
    for label in 0..FEW_LABELS {
        sums[label] += i32::from(scores[label]);
    }
}
