//! Nearly every token is one unit, or up to four that are Han characters but for a number in front. Masks give the parts
//! and terms of those a window at a time, with no branch on a token's shape.

use super::write::{LONGEST, Window};
use super::{Context, Refiner, surname_in};
use crate::error::Result;
use crate::segment::Mode;
use crate::segment::blocks::Blocks;
use crate::segment::output::Output;
use crate::simd::Kernels;
use crate::text::{Rules, bits};

/// A window ends by this unit, so that what follows its last token is in sight.
const LAST: usize = 60;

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
        let mut window = Window { first, units: count, fine, terms: [0; LONGEST] };
        let [_, twos, threes, fours] = by_length(cuts).map(|starts| starts & live);
        // A query for a common word comes out as that word, so its characters need no terms.
        let pairs = twos & han & han >> 1;
        let settled = pairs & self.inner.settled.window(first);
        for bit in bits(pairs & !self.inner.known.window(first)).filter(|_| units.rules() == Rules::Two) {
            window.fine |= u64::from(surname_in(context, first + bit..first + bit + 2, 0b11).is_some()) << (bit + 1);
        }
        for bit in bits(threes) {
            self.divide_short::<3>(context, bit, han, &mut window);
        }
        for bit in bits(fours) {
            self.divide_short::<4>(context, bit, han, &mut window);
        }
        let mut terms = by_length(window.fine);
        if context.mode == Mode::Search {
            let more = [!(settled | settled << 1), twos | self.crossing_words(context, first, live), threes, fours];
            (0..LONGEST).for_each(|length| terms[length] |= window.terms[length] | more[length]);
        }
        window.terms = terms.map(|starts| starts & live);
        self.writer.write(simd, units, &window, output).map(|()| count)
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
    fn divide_short<const LENGTH: usize>(&mut self, context: &Context<'_>, bit: usize, han: u64, window: &mut Window) {
        let (start, han) = (window.first + bit, han >> bit & ((1 << LENGTH) - 1));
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

#[cfg(all(test, feature = "builtin"))]
mod tests {
    use super::super::add_crossing_word;
    use super::*;
    use crate::segment::Token;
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
