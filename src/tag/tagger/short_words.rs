//! The symbols of words that no segmenter has just read. Nearly all are up to four Han characters or one wide mark, and
//! those are read a row at a time.

use duanci_core::error::memory::Grow;
use duanci_core::segment::Token;
use duanci_core::simd::{Engine, Kernels, LANES, WIDE, dispatch, halves};
use duanci_core::text::Rules;
use duanci_papers::ends::Ends;

pub struct ShortWords {
    engine: Engine,
    keys: Vec<[u64; LANES]>,
}

impl ShortWords {
    pub fn new(engine: Engine) -> Self {
        Self { engine, keys: Vec::new() }
    }

    /// The key of the symbols of each such token, and zero for any other.
    pub fn keys(&mut self, rules: Rules, text: &[u8], tokens: &[Token]) -> &[u64] {
        self.keys.checked_resize(tokens.len().div_ceil(LANES), [0; LANES]);
        dispatch!(self.engine, |simd| for (keys, tokens) in self.keys.iter_mut().zip(tokens.chunks(LANES)) {
            *keys = row_of_keys(simd, rules, text, tokens);
        });
        &self.keys.as_flattened()[..tokens.len()]
    }
}

#[inline(always)]
fn row_of_keys<S: Kernels>(simd: S, rules: Rules, text: &[u8], tokens: &[Token]) -> [u64; LANES] {
    let (ends, _) = Ends::of_tokens(simd, rules.symbol_table(), text, tokens);
    let short = ends.short_han(simd) | ends.plain & !simd.greater_mask(ends.bytes, simd.splat(WIDE as i32));
    let keys = halves::joined(simd, ends.keys(simd));
    std::array::from_fn(|lane| keys[lane] & u64::from(short >> lane & 1).wrapping_neg())
}

#[cfg(test)]
mod tests {
    use duanci_core::model::key;
    use duanci_core::text::{Kind, WordBuffer};

    use super::*;

    #[test]
    fn a_short_word_has_the_symbols_and_the_kind_that_the_rules_give() {
        let engines = Vec::from_iter(Engine::available());
        for (code, rules) in (0x800..=0xFFFF_u32).flat_map(|code| [(code, Rules::One), (code, Rules::Two)]) {
            let Some(c) = char::from_u32(code) else { continue };
            let (text, mut words) = (format!("學{c}生们a{c}"), ShortWords::new(engines[code as usize % engines.len()]));
            let spans = [(0, 3), (0, 6), (0, 9), (0, 12), (3, 6), (3, 9), (3, 7), (0, 13), (9, 16), (13, 16), (1, 4)];
            let tokens = spans.map(|(start, end)| Token::new(start, end, 0, Kind::Word));
            let keys = words.keys(rules, text.as_bytes(), &tokens);
            assert!(c != '校' || keys.iter().filter(|&&key| key != 0).count() == 7);
            for (token, &key) in tokens.iter().zip(keys).filter(|&(_, &key)| key != 0) {
                let (word, mut quick) = (&text.as_bytes()[token.range()], WordBuffer::new(rules));
                quick.push_packed(&text.as_bytes()[token.range().start..], key);
                assert_eq!(key, key::symbols(WordBuffer::of(rules, [word]).symbols()), "{c:?} by {rules:?}");
                assert_eq!((quick.words().text_of(0), key::symbols(quick.symbols())), (word, key));
                assert_eq!(Kind::of(key as u16), rules.kind_of(word), "{c:?} by {rules:?}");
            }
        }
    }
}
