//! Files that are compiled into the library. The small edition keeps them deflated, and inflates each at its first use.

/// Aligned as the sections of a mapped file are.
#[repr(C, align(64))]
pub struct Aligned<T: ?Sized>(pub T);

/// `embedded!(folder, "name")` is a file's bytes, aligned to 64. `build.rs` must list the file, to deflate it.
#[cfg(not(small_edition))]
macro_rules! embedded {
    ($folder:expr, $name:literal) => {{
        use $crate::embedded::Aligned;
        static BYTES: &Aligned<[u8]> = &Aligned(*include_bytes!(concat!($folder, "/", $name)));
        &BYTES.0
    }};
}

#[cfg(small_edition)]
macro_rules! embedded {
    ($folder:expr, $name:literal) => {{
        use $crate::embedded::{Aligned, inflate};
        const LAYOUT: (usize, bool) = include!(concat!(env!("OUT_DIR"), "/", $name, ".layout"));
        static DEFLATED: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/", $name, ".deflated"));
        // Zeros take no room in the program's file, need no allocation, and go when the library is unloaded.
        static mut BYTES: Aligned<[u8; LAYOUT.0]> = Aligned([0; LAYOUT.0]);
        static FILLED: std::sync::Once = std::sync::Once::new();
        // SAFETY: nothing outside this block names `BYTES`. It is written once, and read only when that is over.
        unsafe {
            let bytes = &raw mut BYTES.0;
            FILLED.call_once(|| inflate(DEFLATED, LAYOUT.1, &mut *bytes));
            (*bytes).as_slice()
        }
    }};
}

pub(crate) use embedded;

/// With `are_differences`, what was deflated is each 16-bit cell less the one before it.
#[cfg(small_edition)]
#[cold]
pub fn inflate(deflated: &[u8], are_differences: bool, bytes: &mut [u8]) {
    let length = miniz_oxide::inflate::decompress_slice_iter_to_slice(bytes, [deflated].into_iter(), false, true);
    assert!(length == Ok(bytes.len()), "an embedded table is damaged");
    if are_differences {
        let mut sum = 0_u16;
        for cell in bytes.as_chunks_mut().0 {
            sum = sum.wrapping_add(u16::from_le_bytes(*cell));
            *cell = sum.to_le_bytes();
        }
    }
}
