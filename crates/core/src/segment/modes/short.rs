//! Nearly every token is one unit, or up to four that are Han characters but for a number in front. Masks give the parts
//! and terms of those a window at a time, with no branch on a token's shape.

use super::{Context, Refiner, surname_in};
use crate::error::Result;
use crate::segment::blocks::Blocks;
use crate::segment::output::Output;
use crate::segment::{Mode, Token};
use crate::simd::{Kernels, LANES, window, window_mut};
use crate::text::{Rules, bits, surnames, symbol};

const LONGEST: usize = 4;
/// A window ends by this unit, so that what follows its last token is in sight.
const LAST: usize = 60;

/// Bit `n` of a byte, moved to bit `4 * n`.
static SPREAD: [u32; 256] = {
    let (mut table, mut byte) = ([0; 256], 1);
    while byte < 256 {
        table[byte] = table[byte >> 1] << LONGEST | (byte & 1) as u32;
        byte += 1;
    }
    table
};

const EACH: u64 = 0x0101_0101_0101_0101;

/// In byte `n`, how many of a byte's bits below bit `n` are set.
static COUNTS: [u64; 256] = {
    let (mut table, mut byte) = ([0; 256], 1);
    while byte < 256 {
        table[byte] = (table[byte >> 1] + (byte & 1) as u64 * EACH) << 8;
        byte += 1;
    }
    table
};

/// Each unit of a window as a term. A longer term is made of those of its first unit and its last.
#[derive(Debug)]
pub struct Singles([Token; 64 + LONGEST]);

impl Default for Singles {
    fn default() -> Self {
        Self([bytemuck::Zeroable::zeroed(); _])
    }
}

/// Whole tokens from the unit `first`. In each mask, bit `n` stands for the unit `n` after it, or for the gap before that.
struct Window {
    first: usize,
    units: usize,
    han: u64,
    /// The cuts of the fine mode.
    fine: u64,
    /// For each length from one, where a term starts.
    terms: [u64; LONGEST],
}

/// For each length from one, where a stretch between `cuts` starts.
#[inline(always)]
fn by_length(cuts: u64) -> [u64; LONGEST] {
    let mut open = cuts;
    [1, 2, 3, 4].map(|length| {
        let closed = open & cuts >> length;
        open ^= closed;
        closed
    })
}

impl Refiner {
    /// Appends what the mode gives for some short tokens from the unit `first`, and returns the number of their units.
    /// That is zero if the first token is not short.
    #[inline(always)]
    pub(super) fn emit_short<S: Kernels>(
        &mut self,
        simd: S,
        context: &Context<'_>,
        first: usize,
        output: &mut Output,
    ) -> Result<usize> {
        let Blocks { units, cuts, .. } = context.blocks;
        let (cuts, han, numbers) = (cuts.window(first), self.han.window(first), self.numbers.window(first));
        let count = self.short_units(context, first, [cuts, han, numbers]);
        if count == 0 {
            return Ok(0);
        }
        let live = (1 << count) - 1;
        let fine = cuts | (numbers & live) << 1;
        let mut window = Window { first, units: count, han, fine, terms: [0; LONGEST] };
        let [_, twos, threes, fours] = by_length(cuts).map(|starts| starts & live);
        // A query for a common word comes out as that word, so its characters need no terms.
        let pairs = twos & han & han >> 1;
        let settled = if context.mode == Mode::Search { pairs & self.inner.settled.window(first) } else { 0 };
        if units.rules() == Rules::Two {
            window.part_names(context, pairs & !settled);
        }
        for bit in bits(threes) {
            self.divide_short::<3>(context, bit, &mut window);
        }
        for bit in bits(fours) {
            self.divide_short::<4>(context, bit, &mut window);
        }
        let mut terms = by_length(window.fine);
        if context.mode == Mode::Search {
            let more = [!(settled | settled << 1), twos | self.crossing_words(context, first, live), threes, fours];
            (0..LONGEST).for_each(|length| terms[length] |= window.terms[length] | more[length]);
        }
        window.terms = terms.map(|starts| starts & live);
        window.write(simd, context, &mut self.singles, output).map(|()| count)
    }

    #[inline(always)]
    fn short_units(&self, context: &Context<'_>, first: usize, [cuts, han, numbers]: [u64; 3]) -> usize {
        // Beyond the block's last cut all looks like one long token, so a window ends there too.
        let joined = !(cuts >> 1);
        let is_long = joined & joined >> 1 & joined >> 2 & joined >> 3;
        let is_plain_link = (han | numbers) & han >> 1;
        let stop = (is_long | joined & !is_plain_link | 1 << LAST).trailing_zeros();
        let has_parts = |&bit: &usize| {
            !context
                .blocks
                .units
                .text_of(context.text, first + bit..first + bit + 1)
                .iter()
                .all(u8::is_ascii_alphabetic)
        };
        let stop = bits(self.spelled.window(first) & ((1 << stop) - 1)).find(has_parts).unwrap_or(stop as usize);
        (cuts & ((2 << stop) - 1) | 1).ilog2() as usize
    }

    /// Adds the fine cuts of a token, and the words inside it.
    #[inline(always)]
    fn divide_short<const LENGTH: usize>(&mut self, context: &Context<'_>, bit: usize, window: &mut Window) {
        let (start, han) = (window.first + bit, window.han >> bit & ((1 << LENGTH) - 1));
        let end = start + LENGTH;
        if !context.dictionaries.is_empty() {
            self.inner.overrule(context.dictionaries, context.text, &context.blocks.units, start..end);
        }
        window.fine |= self.fine_cuts(context, start..end, han) << bit;
        for unit in 0..LENGTH - 1 {
            let lengths = self.inner.lengths(start + unit, end);
            window.terms[1] |= (lengths >> 2 & 1) << (bit + unit);
            window.terms[2] |= (lengths >> 3 & 1) << (bit + unit);
        }
        window.terms[1] |= self.guessed_pairs(context, start..end, han) << bit;
    }
}

impl Window {
    /// Cuts the names among the tokens of two Han characters that start at `pairs`.
    #[inline(always)]
    fn part_names(&mut self, context: &Context<'_>, pairs: u64) {
        let symbols: &[u16; 64] = window(context.blocks.units.padded_symbols(), self.first);
        let surnamed = bits(pairs).fold(0, |found, bit| found | u64::from(surnames::is_single(symbols[bit])) << bit);
        for bit in bits(surnamed) {
            let start = self.first + bit;
            self.fine |= u64::from(surname_in(context, start..start + 2, 0b11).is_some()) << (bit + 1);
        }
    }

    /// Appends the terms, by start and then longest first.
    #[inline(always)]
    fn write<S: Kernels>(
        &self,
        simd: S,
        context: &Context<'_>,
        singles: &mut Singles,
        output: &mut Output,
    ) -> Result<()> {
        let units = &context.blocks.units;
        let (symbols, offsets): (&[u16; 64], &[u32; 65]) =
            (window(units.padded_symbols(), self.first), window(units.padded_offsets(), self.first));
        let (offsets, mut position) = (bytemuck::cast_slice(offsets), output.next_position);
        // A word across the last cut has one more unit.
        for (base, singles) in (0..=self.units).step_by(LANES).zip(singles.0.as_chunks_mut::<LANES>().0) {
            let [low, high] = ((self.fine >> 1 >> base) as u16).to_le_bytes();
            let counts = [COUNTS[usize::from(low)], COUNTS[usize::from(high)] + u64::from(low.count_ones()) * EACH];
            let counts = simd.load(&bytemuck::cast::<_, [u8; LANES]>(counts).map(i32::from));
            let spans = [simd.load(window(offsets, base)), simd.load(window(offsets, base + 1))];
            let positions = simd.add(counts, simd.splat(position as i32));
            *singles = Token::row(simd, spans, positions, symbol::kinds(simd, window(symbols, base)));
            position += low.count_ones() + high.count_ones();
        }
        let (tokens, mut count) = (window_mut::<_, { 64 * LONGEST }>(output.spare(64 * LONGEST)?, 0), 0_u8);
        for base in (0..self.units).step_by(LANES) {
            // Four bits for each unit, in the order of its terms.
            let slots = self.terms.iter().fold(0, |slots, starts| {
                let [low, high] = ((starts >> base) as u16).to_le_bytes().map(|byte| SPREAD[usize::from(byte)]);
                slots << 1 | u64::from(high) << 32 | u64::from(low)
            });
            let singles: &[Token; LANES + LONGEST] = window(&singles.0, base);
            for slot in bits(slots) {
                let (first, last) = (&singles[slot / LONGEST], &singles[slot / LONGEST + !slot % LONGEST]);
                let term = &mut tokens[usize::from(count)];
                *term = *last;
                (term.start, term.position) = (first.start, first.position);
                term.position_length = (1 + last.position - first.position) as u8;
                count += 1;
            }
        }
        output.advance(count.into(), (self.fine >> 1 & ((1 << self.units) - 1)).count_ones() as usize);
        Ok(())
    }
}

#[cfg(all(test, feature = "builtin"))]
mod tests {
    use super::super::add_crossing_word;
    use super::*;
    use crate::simd::Engine;
    use crate::text::Kind;
    use crate::{Dictionary, Model};

    /// What the general path gives, once `refiner` has read the block.
    fn one_by_one(refiner: &mut Refiner, context: &Context<'_>) -> Output {
        let (mut output, offsets) = (Output::default(), context.blocks.units.offsets());
        for word in context.blocks.cuts.spans() {
            let is_pair = word.len() == 2 && refiner.han.window(word.start) & 3 == 3;
            if context.mode == Mode::Search && is_pair && refiner.inner.settled.contains(word.start) {
                output
                    .push(Token::new(offsets[word.start], offsets[word.end], output.next_position, Kind::Word))
                    .unwrap();
                output.advance(0, 1);
                if refiner.crossing_words(context, word.end - 1, 1) != 0 {
                    add_crossing_word(context, word.end - 1, &mut output).unwrap();
                }
            } else {
                refiner.emit_any(context, word, &mut output).unwrap();
            }
        }
        output
    }

    #[test]
    fn windows_give_what_the_general_path_does() {
        let pieces = "火车站|中华人民共和国|张伟|欧阳修|王|经济发展|大学生|活动|的|一心一意|3月|2024年|第3|T恤|Go|x86|，| |😀|50";
        let (pieces, mut random) = (Vec::from_iter(pieces.split('|')), fastrand::Rng::with_seed(21));
        let (model, words) =
            (Model::builtin().unwrap(), [Dictionary::from_bytes("车站 0\n生活 0\n心一".as_bytes()).unwrap()]);
        for engine in Engine::available() {
            let (mut blocks, mut refiner) = (Blocks::new(&model, engine).unwrap(), Refiner::default());
            for round in 0..2000 {
                let few = random.usize(1..=pieces.len());
                let text =
                    String::from_iter((0..random.usize(1..60)).map(|_| pieces[random.usize(..few)])).into_bytes();
                let (mode, dictionaries) = ([Mode::Search, Mode::Fine][round % 2], &words[..round / 2 % 2]);
                let mut found = Output::default();
                blocks.cut_next(&text, 0, dictionaries);
                refiner.emit(mode, &blocks, dictionaries, &text, &mut found).unwrap();
                let expected = one_by_one(&mut refiner, &Context { mode, text: &text, blocks: &blocks, dictionaries });
                assert_eq!(found.tokens(), expected.tokens(), "{mode:?}: {}", String::from_utf8_lossy(&text));
            }
        }
    }
}
