//! How a file is arranged before it is deflated. `build.rs` shares this file.

/// The most bytes in one plane, which is inflated on the stack.
pub const PLANE: usize = 16 << 10;

#[derive(Clone, Copy, Debug)]
pub enum Packing {
    Plain,
    /// For a table that mostly counts upwards: each 16-bit cell less the one so many before it.
    Differences(usize),
    /// For rows of so many bytes, which each have their own odds. A plane is one byte of each of some rows, and is
    /// deflated alone, after its deflated length in 16 bits.
    Planes(usize),
}
