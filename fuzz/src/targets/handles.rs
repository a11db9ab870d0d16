//! Handles that last from one input to the next, as a host's do.

use std::any::{Any, TypeId};
use std::cell::RefCell;
use std::collections::BTreeMap;

use duanci::{Backend, Mode, Offsets, Options};

use super::files::DICTIONARY;
use super::pick;

pub const OPTION_SETS: u8 = 8;
pub const VECTOR_BACKENDS: [Backend; 3] = [Backend::Portable, Backend::Avx2, Backend::Avx512];

/// One of a few sets, which between them have each option.
pub fn options(choice: u8, backend: Backend) -> Options {
    let builder = Options::builder().backend(backend);
    match choice % OPTION_SETS {
        0 => builder,
        1 => builder.offsets(Offsets::Utf16).universal_tags(true),
        2 => builder.offsets(Offsets::Characters).drop_space(true).drop_punctuation(true).join_names(true),
        3 => builder.consistent(true),
        4 => builder.dictionary(DICTIONARY.clone()),
        5 => builder.mode(Mode::Fine).offsets(Offsets::Characters),
        6 => builder.mode(Mode::Search),
        _ => builder.mode(Mode::Search).offsets(Offsets::Utf16).drop_space(true).dictionary(DICTIONARY.clone()),
    }
    .build()
}

/// The portable back end, or the processor's best.
pub fn backend(choice: u8) -> Backend {
    pick(&[Backend::Portable, Backend::default()], choice)
}

/// Lends the handle that is kept for a model and some numbers. It gives `None` where `make` refuses those.
pub fn with_kept<H: 'static, T>(
    model: &'static str,
    numbers: [u8; 2],
    make: impl FnOnce() -> duanci::Result<H>,
    work: impl FnOnce(&mut H) -> T,
) -> Option<T> {
    type Key = ([u8; 2], TypeId, &'static str);
    thread_local!(static KEPT: RefCell<BTreeMap<Key, Option<Box<dyn Any>>>> = RefCell::default());
    KEPT.with_borrow_mut(|kept| {
        let handle = kept.entry((numbers, TypeId::of::<H>(), model)).or_insert_with(|| Some(Box::new(make().ok()?)));
        Some(work(handle.as_mut()?.downcast_mut()?))
    })
}
