//! The passes of the main job. Each has a reference body that a back end may replace.

use super::Simd;

/// The most elements that a kernel handles at once. Buffers are padded by this much.
pub const BATCH: usize = 32;

pub trait Kernels: Simd {
    /// Translates the three-byte characters at `text[at..]` through `table`, up to the first whose
    /// entry is `stop`, and at most `most` of them. Returns their number.
    #[inline(always)]
    #[allow(clippy::too_many_arguments)]
    fn scan_plain(
        self,
        table: &[u16; 0x10000],
        stop: u16,
        text: &[u8],
        at: usize,
        symbols: &mut [u16],
        offsets: &mut [u32],
        most: usize,
    ) -> usize {
        let mut count = 0;
        for &[a, b, c] in text[at..].as_chunks().0.iter().take(most) {
            let code = usize::from(a & 0x0F) << 12 | usize::from(b & 0x3F) << 6 | usize::from(c & 0x3F);
            if a & 0xF0 != 0xE0 || b & 0xC0 != 0x80 || c & 0xC0 != 0x80 || code < 0x800 || table[code] == stop {
                break;
            }
            symbols[count] = table[code];
            offsets[count] = (at + 3 * count) as u32;
            count += 1;
        }
        count
    }
}
