//! Joining a surname and a given name, which the PKU standard keeps apart.

use duanci_core::segment::Token;
use duanci_core::segment::output::Output;
use duanci_core::text::character::plain_symbol;
use duanci_core::text::surnames;

/// Joins each pair of tokens that are both tagged `person` and are shaped like a Chinese name.
pub fn join_names(text: &[u8], person: u16, output: &mut Output) {
    let name = |token: &Token| {
        std::str::from_utf8(&text[token.range()])
            .ok()
            .filter(|_| token.tag == person && token.kind() == crate::Kind::Word)
    };
    let is_surname = |name: &str| {
        let mut symbols = name.chars().map(plain_symbol);
        match [symbols.next(), symbols.next(), symbols.next()] {
            [Some(first), Some(second), rest] => rest.is_none() && surnames::is_compound(&[first, second]),
            _ => true,
        }
    };
    let tokens = output.tokens_mut();
    let (mut kept, mut next) = (0, 0);
    while let Some(&token) = tokens.get(next) {
        let given = tokens
            .get(next + 1)
            .filter(|given| given.start == token.end && name(given).is_some_and(|name| name.chars().count() <= 2));
        let given = given.copied().filter(|_| name(&token).is_some_and(is_surname));
        tokens[kept] = Token { end: given.unwrap_or(token).end, position: kept as u32, ..token };
        (kept, next) = (kept + 1, next + 1 + usize::from(given.is_some()));
    }
    output.truncate(kept);
}
