//! Words, tokens, and the reasons for them. All offsets are in UTF-16.

use duanci_core::segment::explain::Decider;

use crate::objects::object;
use crate::{State, call};

/// Replies with the end of each token, for a style whose tokens tile the text.
#[unsafe(no_mangle)]
extern "C" fn cut(length: usize, handle: usize, style: usize) -> *const u32 {
    call(|State { input, objects, offsets, reply, .. }| {
        let tokens = object!(objects, Handle, handle)?.segmenter(style)?.segment(&input[..length])?;
        offsets.read(input, length);
        reply.add(tokens.iter().map(|token| offsets.at(token.range().end)));
        Ok(())
    })
}

/// Replies with each token's start, end, kind, position and position length.
#[unsafe(no_mangle)]
extern "C" fn tokenize(length: usize, handle: usize, style: usize) -> *const u32 {
    call(|State { input, objects, offsets, reply, .. }| {
        let tokens = object!(objects, Handle, handle)?.segmenter(style)?.segment(&input[..length])?;
        offsets.read(input, length);
        reply.numbers.reserve(5 * tokens.len());
        for token in tokens {
            reply.add([offsets.at(token.range().start), offsets.at(token.range().end), token.kind() as usize]);
            reply.numbers.extend([token.position(), token.position_length()]);
        }
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn fingerprint(handle: usize, style: usize) -> *const u32 {
    call(|State { objects, reply, .. }| {
        reply.add_wide(object!(objects, Handle, handle)?.segmenter(style)?.fingerprint());
        Ok(())
    })
}

/// Replies for each gap with its offset, whether it is cut, its decider, the range of a user word, and its number of
/// n-grams. Each of those has a range, its edges and its weight. A rule's words are a line of the text.
#[unsafe(no_mangle)]
extern "C" fn explain(length: usize, handle: usize, style: usize) -> *const u32 {
    call(|State { input, objects, offsets, reply, .. }| {
        let decisions = object!(objects, Handle, handle)?.segmenter(style)?.explain(&input[..length])?;
        offsets.read(input, length);
        for decision in decisions {
            let (decider, word) = match decision.decider {
                Decider::Model => (0, 0..0),
                Decider::Rule(rule) => {
                    reply.add_line(rule);
                    (1, 0..0)
                }
                Decider::UserWord(word) => (2, word),
                Decider::Consistency => (3, 0..0),
            };
            let ngrams = decision.ngrams.unwrap_or_default();
            reply.add([offsets.at(decision.sides[1].start), decision.is_cut.into(), decider]);
            reply.add([offsets.at(word.start), offsets.at(word.end), ngrams.len()]);
            for ngram in ngrams {
                let edges = usize::from(ngram.edges[0]) | usize::from(ngram.edges[1]) << 1;
                reply.add([offsets.at(ngram.bytes.start), offsets.at(ngram.bytes.end), edges, ngram.weight as usize]);
            }
        }
        Ok(())
    })
}
