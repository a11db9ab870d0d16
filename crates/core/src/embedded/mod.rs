//! Files that are compiled into the library. The small edition keeps them deflated, and inflates each at its first use.

#[cfg(small_edition)]
pub mod packing;
#[cfg(any(small_edition, target_family = "wasm", test))]
pub mod unpacking;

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
        use $crate::embedded::{packing::Packing, unpacking};
        const LAYOUT: (usize, Packing) = include!(concat!(env!("OUT_DIR"), "/", $name, ".layout"));
        static DEFLATED: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/", $name, ".deflated"));
        unpacking::filled_once!(LAYOUT.0, |bytes| unpacking::unpack(DEFLATED, LAYOUT.1, bytes))
    }};
}

/// The same for a file of text.
#[cfg(not(small_edition))]
macro_rules! embedded_text {
    ($folder:expr, $name:literal) => {
        include_str!(concat!($folder, "/", $name))
    };
}

#[cfg(small_edition)]
macro_rules! embedded_text {
    ($folder:expr, $name:literal) => {{
        static TEXT: std::sync::LazyLock<&str> = std::sync::LazyLock::new(|| {
            str::from_utf8($crate::embedded::embedded!($folder, $name)).expect("an embedded text is UTF-8")
        });
        *TEXT
    }};
}

pub(crate) use {embedded, embedded_text};
