//! From offsets in UTF-8 to those of the host's string, at a load and a count of bits each.

use wide::i8x16;

const CHUNK: usize = 32;

/// For each 32 bytes of a text: the UTF-16 units before them, and a bit for each of their own.
#[derive(Default)]
pub struct Offsets(Vec<[u32; 2]>);

impl Offsets {
    /// Reads the first `length` bytes of `input`, which are UTF-8. The host leaves 32 bytes of room after them.
    #[inline]
    pub fn read(&mut self, input: &[u8], length: usize) {
        let chunks = &input.as_chunks::<CHUNK>().0[..=length / CHUNK];
        let (mut units, mut carry) = (0, 0);
        self.0.clear();
        self.0.extend(chunks.iter().map(|chunk| {
            let [low, high]: [i8x16; 2] = bytemuck::cast(*chunk);
            let mask = |test: fn(i8x16) -> i8x16| test(low).to_bitmask() | test(high).to_bitmask() << 16;
            let firsts = mask(|bytes| bytes.simd_gt(i8x16::splat(0xBF_u8 as i8)));
            // The second byte of four stands for the second surrogate.
            let astral = mask(|bytes| bytes & bytes.simd_gt(i8x16::splat(0xEF_u8 as i8)));
            let own = [units, firsts | astral << 1 | carry];
            (units, carry) = (units + own[1].count_ones(), astral >> 31);
            own
        }));
    }

    #[inline(always)]
    pub fn at(&self, byte: usize) -> usize {
        let [before, own] = self.0[byte / CHUNK];
        (before + (own & !(u32::MAX << (byte % CHUNK))).count_ones()) as usize
    }
}
