//! Decoders: scores in, paths out. Nothing here knows a file or a feature.

pub mod beam;
pub mod cuts;
pub mod ilp;
pub mod kbest;
pub mod lattice;
pub mod trigram;
pub mod viterbi;

/// The score of what must not be chosen. Three of them and any real scores still fit 32 bits.
pub const FORBIDDEN: i32 = i32::MIN / 4;

/// Whether a sum of scores has no [`FORBIDDEN`] in it.
#[inline(always)]
pub const fn is_allowed(score: i32) -> bool {
    score > FORBIDDEN / 2
}
