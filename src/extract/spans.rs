//! Spans in the caller's units.

use duanci_core::error::Result;
use duanci_core::error::memory::reserve;
use duanci_core::text::character::decode;

use crate::{Offsets, Span};

#[derive(Debug, Default)]
pub struct Spans {
    pub list: Vec<Span>,
    /// Each end of each span, as its byte and its place among the ends.
    ends: Vec<(u32, u32)>,
}

impl Spans {
    /// Turns bytes into other units, in one walk over the text. Each byte that is not UTF-8 counts as one.
    pub fn convert(&mut self, text: &[u8], offsets: Offsets) -> Result<()> {
        if offsets == Offsets::None {
            return Ok(());
        }
        let values: &mut [u32] = bytemuck::cast_slice_mut(&mut self.list);
        self.ends.clear();
        reserve(&mut self.ends, values.len())?;
        self.ends.extend(values.iter().copied().zip(0..));
        self.ends.sort_unstable();
        let (mut at, mut count) = (0, 0);
        for &(byte, place) in &self.ends {
            while at < byte as usize {
                let length = decode(text, at).map_or(1, |(_, length)| length);
                (at, count) = (at + length, count + 1 + u32::from(offsets == Offsets::Utf16 && length == 4));
            }
            values[place as usize] = count;
        }
        Ok(())
    }
}
