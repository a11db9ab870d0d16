//! Chinese search that never misses, for tantivy.
//!
//! This is the adapter, [`duanci_tantivy_core`], beside all of [`duanci`]. A host that only searches takes the former.

pub use duanci;
pub use duanci_tantivy_core::*;
