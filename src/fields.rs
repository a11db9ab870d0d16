//! Building the core's settings, which are `non_exhaustive` and so take no struct expression here.

/// `with!(base, { field: value, .. })` is `Struct { field: value, ..base }`.
macro_rules! with {
    ($base:expr, { $($field:ident: $value:expr),+ $(,)? }) => {{
        let mut made = $base;
        $(made.$field = $value;)+
        made
    }};
}
pub(crate) use with;
