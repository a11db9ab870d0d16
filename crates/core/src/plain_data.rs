//! `bytemuck`'s derive for this crate's few structs, without the seconds that its parser adds to a host's build.

use bytemuck::Pod;

/// `plain_data!(Name { each, field })` makes a `#[repr(C)]` struct `Pod`. It does not compile if the struct has padding,
/// or a field that is left out or is not `Pod`.
macro_rules! plain_data {
    ($name:ident { $($field:ident),+ }) => {
        const _: () = {
            let _names_each_field_once = |own: $name| $name { $($field: own.$field),+ };
            assert!(size_of::<$name>() == 0 $(+ $crate::plain_data::size_of_field(|own: $name| own.$field))+);
        };
        // SAFETY: as checked above, each byte belongs to a field, and any bytes are a valid field.
        unsafe impl bytemuck::Zeroable for $name {}
        // SAFETY: likewise.
        unsafe impl bytemuck::Pod for $name {}
    };
}

pub(crate) use plain_data;

pub const fn size_of_field<S, F: Pod>(_read: fn(S) -> F) -> usize {
    size_of::<F>()
}
