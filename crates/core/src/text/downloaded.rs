//! The tables of symbols, for a build that pages download. They mostly count upwards, so as differences they compress
//! to a fraction, and are added up at their first use.

use std::sync::LazyLock;

pub struct Summed(pub &'static [u8]);

pub static SYMBOLS: [LazyLock<Summed>; 2] = [
    LazyLock::new(|| summed(include_bytes!(concat!(env!("OUT_DIR"), "/symbol-differences-1.bin")))),
    LazyLock::new(|| summed(include_bytes!(concat!(env!("OUT_DIR"), "/symbol-differences-2.bin")))),
];

fn summed(differences: &[u8]) -> Summed {
    let mut sum = 0_u16;
    let symbols = Vec::from_iter(differences.as_chunks().0.iter().map(|&difference| {
        sum = sum.wrapping_add(u16::from_le_bytes(difference));
        sum
    }));
    Summed(bytemuck::cast_slice(symbols.leak()))
}
