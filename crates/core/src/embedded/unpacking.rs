//! Restoring the tables that the small edition and WebAssembly keep in less room.

#[cfg(small_edition)]
use super::packing::{PLANE, Packing};

/// `filled_once!(length, fill)` is bytes aligned to 64, which `fill` writes at their first use.
macro_rules! filled_once {
    ($length:expr, $fill:expr) => {{
        use $crate::embedded::Aligned;
        // Zeros take no room in the program's file, need no allocation, and go when the library is unloaded.
        static mut BYTES: Aligned<[u8; $length]> = Aligned([0; $length]);
        static FILLED: std::sync::Once = std::sync::Once::new();
        let fill: fn(&mut [u8]) = $fill;
        // SAFETY: nothing outside this block names `BYTES`. It is written once, and read only when that is over.
        unsafe {
            let bytes = &raw mut BYTES.0;
            FILLED.call_once(move || fill(&mut *bytes));
            (*bytes).as_slice()
        }
    }};
}

pub(crate) use filled_once;

/// Restores a table of 16-bit cells, of which each is stored less the one `distance` before it.
pub fn add_up(bytes: &mut [u8], distance: usize) {
    let cells = bytes.as_chunks_mut().0;
    for at in distance..cells.len() {
        let sum = u16::from_le_bytes(cells[at]).wrapping_add(u16::from_le_bytes(cells[at - distance]));
        cells[at] = sum.to_le_bytes();
    }
}

#[cfg(small_edition)]
#[cold]
pub fn unpack(mut deflated: &[u8], packing: Packing, bytes: &mut [u8]) {
    match packing {
        Packing::Plain => inflate(deflated, bytes),
        Packing::Differences(distance) => {
            inflate(deflated, bytes);
            add_up(bytes, distance);
        }
        Packing::Planes(width) => {
            let mut room = [0; PLANE];
            for rows in bytes.chunks_mut(width * PLANE) {
                let plane = &mut room[..rows.len() / width];
                for column in 0..width {
                    let (own, rest) = deflated[2..].split_at(u16::from_le_bytes([deflated[0], deflated[1]]).into());
                    inflate(own, plane);
                    rows.chunks_exact_mut(width).zip(&*plane).for_each(|(row, &byte)| row[column] = byte);
                    deflated = rest;
                }
            }
        }
    }
}

#[cfg(small_edition)]
#[inline(never)]
fn inflate(deflated: &[u8], bytes: &mut [u8]) {
    let length = miniz_oxide::inflate::decompress_slice_iter_to_slice(bytes, [deflated].into_iter(), false, true);
    assert!(length == Ok(bytes.len()), "an embedded table is damaged");
}
