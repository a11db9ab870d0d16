//! The AVX-512 back end, for processors with VBMI2: Ice Lake, Zen 4 and later.

use std::arch::x86_64::*;

use bytemuck::{Pod, cast};

use super::avx2::{Avx2, Detected, registers};
use super::kernels::DECIDED;
use super::kernels::Stretch;
use super::{Alphabet, BATCH, GapScores, Kernels, LANES, Simd, SymbolTable, byte, ramp, window, window_mut};

/// Proof that the processor has the AVX-512 subsets that `vectorize` enables.
#[derive(Clone, Copy, Debug)]
pub struct Avx512(Avx2);

impl Avx512 {
    pub fn detect() -> Option<Self> {
        let present = is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512vl")
            && is_x86_feature_detected!("avx512dq")
            && is_x86_feature_detected!("avx512vbmi")
            && is_x86_feature_detected!("avx512vbmi2");
        Avx2::detect().filter(|_| present).map(Self)
    }
}

impl Detected for Avx512 {}

impl Simd for Avx512 {
    type Row = __m512i;

    #[inline(always)]
    fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512dq,avx512vbmi,avx512vbmi2")]
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `detect` saw each of these features before it made `self`.
        unsafe { enabled(work) }
    }

    #[inline(always)]
    fn splat(self, score: i32) -> Self::Row {
        registers!(self, _mm512_set1_epi32(score))
    }

    #[inline(always)]
    fn load(self, scores: &[i32; LANES]) -> Self::Row {
        cast(*scores)
    }

    #[inline(always)]
    fn widen(self, scores: &[i16; LANES]) -> Self::Row {
        registers!(self, _mm512_cvtepi16_epi32(cast(*scores)))
    }

    #[inline(always)]
    fn store(self, row: Self::Row) -> [i32; LANES] {
        cast(row)
    }

    #[inline(always)]
    fn add(self, a: Self::Row, b: Self::Row) -> Self::Row {
        registers!(self, _mm512_add_epi32(a, b))
    }

    #[inline(always)]
    fn max(self, a: Self::Row, b: Self::Row) -> Self::Row {
        registers!(self, _mm512_max_epi32(a, b))
    }

    #[inline(always)]
    fn where_greater(self, a: Self::Row, b: Self::Row, then: Self::Row, otherwise: Self::Row) -> Self::Row {
        registers!(self, _mm512_mask_blend_epi32(_mm512_cmpgt_epi32_mask(a, b), otherwise, then))
    }

    #[inline(always)]
    fn greater_mask(self, a: Self::Row, b: Self::Row) -> u16 {
        registers!(self, _mm512_cmpgt_epi32_mask(a, b))
    }

    #[inline(always)]
    fn max_lane(self, row: Self::Row) -> i32 {
        registers!(self, _mm512_reduce_max_epi32(row))
    }
}

/// The numbers from `first`, each in `width` bytes in a row.
#[inline(always)]
const fn spread(width: usize, first: usize) -> [u8; 64] {
    let (mut order, mut byte) = ([0; 64], 0);
    while byte < 64 {
        order[byte] = (first + byte / width) as u8;
        byte += 1;
    }
    order
}

const fn each_three(bytes: [u8; 3]) -> [u8; 64] {
    let (mut all, mut byte) = ([0; 64], 0);
    while byte < 64 {
        all[byte] = bytes[byte % 3];
        byte += 1;
    }
    all
}

/// Puts the bytes of each three-byte character into a lane, last byte lowest.
const CHARACTER_BYTES: [u8; 64] = {
    let (mut order, mut byte) = ([0; 64], 0);
    while byte < 64 {
        order[byte] = (byte / 4 * 3 + 2_usize.saturating_sub(byte % 4)) as u8;
        byte += 1;
    }
    order
};

/// By their low six bits, the last bytes of `％`, `．`, `’` and `‰`: the only plain characters that can go on a run.
const WIDE_LINK_BYTES: [u8; 64] = {
    let mut bytes = [0x85; 64];
    (bytes[0x0E], bytes[0x19], bytes[0x30]) = (0x8E, 0x99, 0xB0);
    bytes
};

/// Moves each 16-bit lane up by one, and brings in the last lane of a second vector.
const LANE_BEFORE: [u16; 32] = {
    let (mut order, mut lane) = ([63; 32], 1);
    while lane < 32 {
        order[lane] = lane as u16 - 1;
        lane += 1;
    }
    order
};

impl Avx512 {
    /// Up to 64 bytes and then zeros, and a bit for each of those bytes.
    #[inline(always)]
    fn first_bytes(self, text: &[u8]) -> (__m512i, u64) {
        let present = registers!(self, _bzhi_u64(u64::MAX, text.len().min(64) as u32));
        // SAFETY: a masked load touches only the bytes of its mask, and those are inside `text`.
        (unsafe { _mm512_maskz_loadu_epi8(present, text.as_ptr().cast()) }, present)
    }

    /// The code points of three-byte characters that lie in lanes, last byte lowest.
    #[inline(always)]
    fn decode(self, lanes: __m512i) -> __m512i {
        let payloads = self.and(lanes, self.splat(0x0F_3F3F));
        registers!(
            self,
            _mm512_madd_epi16(_mm512_maddubs_epi16(payloads, self.splat(0x0001_4001)), self.splat(0x1000_0001))
        )
    }

    /// The symbols of the `wanted` codes, and that of NUL, which needs the rules, for the others.
    #[inline(always)]
    fn look_up(self, table: &SymbolTable, wanted: u16, codes: __m512i) -> __m256i {
        cast(self.0.look_up(window(table, 0), &cast(registers!(self, _mm512_maskz_cvtepi32_epi16(wanted, codes)))))
    }
}

impl Kernels for Avx512 {
    const IS_WIDE: bool = true;
    const READS_ASCII: bool = true;

    #[inline(always)]
    fn multiply_high(self, a: Self::Row, b: Self::Row) -> Self::Row {
        let high_halves: __m512i = cast([1, 17, 3, 19, 5, 21, 7, 23, 9, 25, 11, 27, 13, 29, 15, 31]);
        registers!(self, {
            let odd = _mm512_mul_epu32(_mm512_srli_epi64::<32>(a), _mm512_srli_epi64::<32>(b));
            _mm512_permutex2var_epi32(_mm512_mul_epu32(a, b), high_halves, odd)
        })
    }

    #[inline(always)]
    fn xor(self, a: Self::Row, b: Self::Row) -> Self::Row {
        registers!(self, _mm512_xor_si512(a, b))
    }

    #[inline(always)]
    fn gather_short(self, table: &[u16], indices: Self::Row) -> Self::Row {
        cast(self.0.gather_short(table, cast(indices)))
    }

    #[inline(always)]
    fn pick(self, rows: &[i32], indices: Self::Row, count: usize) -> Self::Row {
        let [first, second, third, fourth] = match rows.as_chunks::<LANES>().0 {
            [only] => [only; 4],
            [first, second] => [first, second, second, second],
            [first, second, third] => [first, second, third, third],
            [first, second, third, fourth] => [first, second, third, fourth],
            _ => return cast(self.0.pick(rows, cast(indices), count)),
        };
        let low = registers!(self, _mm512_permutex2var_epi32(self.load(first), indices, self.load(second)));
        let high = registers!(self, _mm512_permutex2var_epi32(self.load(third), indices, self.load(fourth)));
        self.where_greater(indices, self.splat(31), high, low)
    }

    #[inline(always)]
    fn shift_out(self, row: Self::Row, after: Self::Row) -> Self::Row {
        registers!(self, _mm512_alignr_epi32::<1>(after, row))
    }

    #[inline(always)]
    fn widen_symbols(self, symbols: &[u16; LANES]) -> Self::Row {
        registers!(self, _mm512_cvtepu16_epi32(cast(*symbols)))
    }

    #[inline(always)]
    fn and(self, a: Self::Row, b: Self::Row) -> Self::Row {
        registers!(self, _mm512_and_si512(a, b))
    }

    #[inline(always)]
    fn without(self, a: Self::Row, b: Self::Row) -> Self::Row {
        registers!(self, _mm512_andnot_si512(b, a))
    }

    #[inline(always)]
    fn multiply(self, a: Self::Row, b: Self::Row) -> Self::Row {
        registers!(self, _mm512_mullo_epi32(a, b))
    }

    #[inline(always)]
    fn shift_right(self, row: Self::Row, counts: Self::Row) -> Self::Row {
        registers!(self, _mm512_srlv_epi32(row, counts))
    }

    #[inline(always)]
    fn equal(self, a: Self::Row, b: Self::Row) -> Self::Row {
        registers!(self, _mm512_movm_epi32(_mm512_cmpeq_epi32_mask(a, b)))
    }

    #[inline(always)]
    fn clear(self, mask: u16, row: Self::Row) -> Self::Row {
        registers!(self, _mm512_maskz_mov_epi32(!mask, row))
    }

    #[inline(always)]
    fn gather<const N: usize>(self, table: &[[u32; N]], indices: Self::Row) -> [Self::Row; N] {
        self.0.gather(table, cast(indices)).map(cast)
    }

    #[inline(always)]
    fn gather_windows<T: Pod, const N: usize>(self, items: &[T], starts: Self::Row) -> [Self::Row; N] {
        self.0.gather_windows::<T, N>(items, cast(starts)).map(cast)
    }

    #[inline(always)]
    fn gather_by_symbol(self, table: &[[u32; 1]; 0x10000], symbols: &[u16; LANES]) -> Self::Row {
        cast(self.0.gather_by_symbol(table, symbols))
    }

    #[inline(always)]
    fn interleave(self, rows: [Self::Row; 4]) -> [[i32; 4]; LANES] {
        let low: __m512i = cast([0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23]);
        let high = self.add(low, self.splat(8));
        registers!(self, {
            let (a, b) =
                (_mm512_permutex2var_epi32(rows[0], low, rows[2]), _mm512_permutex2var_epi32(rows[0], high, rows[2]));
            let (c, d) =
                (_mm512_permutex2var_epi32(rows[1], low, rows[3]), _mm512_permutex2var_epi32(rows[1], high, rows[3]));
            cast([
                _mm512_permutex2var_epi32(a, low, c),
                _mm512_permutex2var_epi32(a, high, c),
                _mm512_permutex2var_epi32(b, low, d),
                _mm512_permutex2var_epi32(b, high, d),
            ])
        })
    }

    #[inline(always)]
    fn shift_in(self, before: Self::Row, row: Self::Row) -> Self::Row {
        registers!(self, _mm512_alignr_epi32::<15>(row, before))
    }

    #[inline(always)]
    fn narrow(self, row: Self::Row) -> [i16; LANES] {
        cast(registers!(self, _mm512_cvtepi32_epi16(row)))
    }

    #[inline(always)]
    fn compress(self, mask: u16, row: Self::Row, out: &mut [i32; LANES]) {
        // Compressing straight to memory is microcoded on Zen 4.
        *out = cast(registers!(self, _mm512_maskz_compress_epi32(mask, row)));
    }

    #[inline(always)]
    fn within(self, symbols: &[u16; BATCH], first: u16, last: u16) -> u32 {
        registers!(self, {
            let above = _mm512_sub_epi16(cast(*symbols), _mm512_set1_epi16(first as i16));
            _mm512_cmple_epu16_mask(above, _mm512_set1_epi16((last - first) as i16))
        })
    }

    #[inline(always)]
    fn code_points(self, text: &[u8]) -> Self::Row {
        let lanes = registers!(self, _mm512_permutexvar_epi8(cast(CHARACTER_BYTES), self.first_bytes(text).0));
        let (codes, marks) = (self.decode(lanes), self.and(lanes, self.splat(0xF0_C0C0)));
        let marked = self.and(self.equal(marks, self.splat(0xE0_8080)), codes);
        self.where_greater(codes, self.splat(0x7FF), marked, self.splat(0))
    }

    /// Finds where the units of 64 bytes start, with a bit for each byte, and then moves each unit into a lane.
    #[inline(always)]
    fn read_units(
        self,
        alphabet: &Alphabet<'_>,
        text: &[u8],
        at: usize,
        symbols: &mut [u16; LANES],
        offsets: &mut [u32; LANES],
    ) -> Stretch {
        let rest = &text[at..];
        let (bytes, present) = self.first_bytes(rest);
        // Most stretches hold three-byte characters alone. A guess that this one does lets the next start at once.
        let marks = registers!(self, _mm512_and_si512(bytes, cast(const { each_three([0xF0, 0xC0, 0xC0]) })));
        let misfits = registers!(self, _mm512_cmpneq_epi8_mask(marks, cast(const { each_three([0xE0, 0x80, 0x80]) })));
        let (length, units) = (rest.len().min(3 * LANES), rest.len().min(3 * LANES) / 3);
        if (misfits.trailing_zeros() as usize >= length) & (length == 3 * units) {
            let codes = self.decode(registers!(self, _mm512_permutexvar_epi8(cast(CHARACTER_BYTES), bytes)));
            let found = self.look_up(alphabet.table, self.greater_mask(codes, self.splat(0x7FF)), codes);
            (*symbols, *offsets) = (cast(found), cast(ramp(self, at as i32, 3)));
            let plain = registers!(self, _mm256_test_epi16_mask(found, found)).trailing_ones() as usize;
            return Stretch { units, end: at + length, plain };
        }
        let (starts, units, end, kinds) = registers!(self, {
            let ([low, high], ascii): ([__m512i; 2], _) =
                (cast(*alphabet.ascii), !_mm512_movepi8_mask(bytes) & present);
            let classes = _mm512_maskz_permutex2var_epi8(ascii, low, bytes, high);
            let digits = _mm512_test_epi8_mask(classes, _mm512_set1_epi8(byte::DIGIT as i8));
            let runs = _mm512_test_epi8_mask(classes, _mm512_set1_epi8((byte::DIGIT | byte::LETTER) as i8));
            let spaces = _mm512_test_epi8_mask(classes, _mm512_set1_epi8(byte::SPACE as i8));
            let links = _mm512_test_epi8_mask(classes, _mm512_set1_epi8(byte::LINK as i8));
            let tails = _mm512_cmplt_epi8_mask(bytes, _mm512_set1_epi8(0xC0_u8 as i8));
            let sought = _mm512_permutexvar_epi8(bytes, cast(WIDE_LINK_BYTES));
            let is_sought = _mm512_cmpeq_epi8_mask(bytes, sought);
            let wide_links = (_mm512_cmpeq_epi8_mask(bytes, _mm512_set1_epi8(0xE2_u8 as i8))
                | _mm512_cmpeq_epi8_mask(bytes, _mm512_set1_epi8(0xEF_u8 as i8)))
                & is_sought >> 2;
            // The rules read a run that may go on, and ASCII before a stray byte. Three bytes after a unit are in sight.
            let doubts = (links | wide_links) & runs << 1 | tails & ascii << 1 | 2 << rest.len().min(60);
            let starts = (!(tails | runs & runs << 1 | spaces & spaces << 1) | 1) & !doubts & (doubts - 1);
            let units = (starts.count_ones() as usize - 1).min(LANES);
            // A carry runs through leading digits, and lands on the next unit if they are the whole run.
            let integers = _pext_u64(digits.wrapping_add(digits & starts) & !digits, starts) >> 1;
            let kinds = [_pext_u64(ascii, starts), _pext_u64(spaces, starts), _pext_u64(runs, starts), integers];
            (starts, units, _pdep_u64(1 << units, starts).trailing_zeros() as usize, kinds.map(|lanes| lanes as u16))
        });
        let (lanes, lengths, codes, whole) = registers!(self, {
            let places = _mm512_maskz_compress_epi8(starts, cast(const { spread(1, 0) }));
            let own = _mm512_permutexvar_epi8(cast(const { spread(4, 0) }), places);
            let first = self.and(own, self.splat(0xFF));
            let lengths = _mm512_sub_epi32(
                _mm512_maskz_permutexvar_epi8(0x1111_1111_1111_1111, cast(const { spread(4, 1) }), places),
                first,
            );
            *offsets = cast(self.add(first, self.splat(at as i32)));
            // The unit's first byte lies highest, and then its first three bytes.
            let lanes = _mm512_permutexvar_epi8(_mm512_add_epi8(own, self.splat(0x0102)), bytes);
            let codes = self.decode(lanes);
            let has_lead = _mm512_cmpeq_epi32_mask(self.and(lanes, self.splat(0xF0_0000)), self.splat(0xE0_0000));
            let has_three = _mm512_mask_cmpeq_epi32_mask(has_lead, lengths, self.splat(3));
            (lanes, lengths, codes, _mm512_mask_cmpgt_epi32_mask(has_three, codes, self.splat(0x7FF)))
        });
        let found = self.look_up(alphabet.table, whole, codes);
        let [ascii, spaces, runs, integers] = kinds;
        let ([least_word, most_word], [least_integer, most_integer]) =
            (alphabet.words.map(i32::from), alphabet.integers.map(i32::from));
        registers!(self, {
            let mut own =
                _mm512_mask_mov_epi32(_mm512_srli_epi32::<24>(lanes), spaces, self.splat(alphabet.space.into()));
            own =
                _mm512_mask_min_epi32(own, runs, self.add(lengths, self.splat(least_word - 1)), self.splat(most_word));
            own = _mm512_mask_min_epi32(
                own,
                integers,
                self.add(lengths, self.splat(least_integer - 1)),
                self.splat(most_integer),
            );
            let found = _mm512_mask_cvtepi32_epi16(found, ascii, own);
            *symbols = cast(found);
            Stretch { units, end: at + end, plain: _mm256_test_epi16_mask(found, found).trailing_ones() as usize }
        })
    }

    /// A lean seldom depends on more than a few gaps before it, so all lanes are updated at once
    /// until they settle. Each round fixes at least one more lane, which makes the result exact.
    #[inline(always)]
    fn lean(self, scores: &GapScores<'_>, previous: i16, leans: &mut [i16; 64]) -> [u64; 2] {
        registers!(self, {
            let (mut before, mut cuts, zero) = (_mm512_set1_epi16(previous), [0; 2], _mm512_setzero_si512());
            for at in [0, 32] {
                let mut own: __m512i = cast(*window::<_, 32>(scores.own, at));
                own = _mm512_mask_mov_epi16(own, (scores.must_cut >> at) as u32, _mm512_set1_epi16(DECIDED));
                own = _mm512_mask_mov_epi16(own, (scores.must_join >> at) as u32, _mm512_set1_epi16(-DECIDED));
                let link: __m512i = cast(*window::<_, 32>(scores.links, at));
                let (high, flip) = (_mm512_abs_epi16(link), _mm512_srai_epi16::<15>(link));
                let (low, base) = (_mm512_sub_epi16(zero, high), _mm512_sub_epi16(own, flip));
                let live = (u64::MAX >> (64 - (scores.count - at).min(32))) as u32;
                let mut lean = own;
                loop {
                    let mut settled = lean;
                    for _ in 0..4 {
                        settled = lean;
                        let shifted = _mm512_permutex2var_epi16(lean, cast(LANE_BEFORE), before);
                        let clamped = _mm512_min_epi16(_mm512_max_epi16(shifted, low), high);
                        lean = _mm512_add_epi16(base, _mm512_xor_si512(clamped, flip));
                    }
                    if _mm512_mask_cmpneq_epi16_mask(live, lean, settled) == 0 {
                        break;
                    }
                }
                let next: __m512i = cast(*window::<_, 32>(scores.links, at + 1));
                cuts[0] |= u64::from(live & _mm512_cmpge_epi16_mask(_mm512_add_epi16(lean, next), zero)) << at;
                cuts[1] |= u64::from(live & _mm512_cmpge_epi16_mask(lean, next)) << at;
                *window_mut::<_, 32>(leans, at) = cast(lean);
                before = lean;
                if scores.count <= 32 {
                    break;
                }
            }
            cuts
        })
    }
}
