use super::status::*;
use super::types::*;
use crate::Kind;

#[test]
fn the_committed_header_is_the_generated_one() {
    let (root, mut generated) = (std::path::Path::new(env!("CARGO_MANIFEST_DIR")), Vec::new());
    let config = cbindgen::Config::from_file(root.join("cbindgen.toml")).unwrap();
    let header = cbindgen::Builder::new().with_config(config).with_src(root.join("src/ffi/mod.rs"));
    header.generate().unwrap().write(&mut generated);
    let committed = concat!(env!("CARGO_MANIFEST_DIR"), "/include/duanci.h");
    if std::env::var_os("DUANCI_UPDATE").is_some() {
        std::fs::write(committed, &generated).unwrap();
    }
    assert!(generated == std::fs::read(committed).unwrap(), "run `make header`");
}

#[test]
fn constants_are_the_library_s_own_values() {
    let kinds = [
        DUANCI_KIND_WORD,
        DUANCI_KIND_NUMBER,
        DUANCI_KIND_LATIN,
        DUANCI_KIND_PUNCTUATION,
        DUANCI_KIND_SPACE,
        DUANCI_KIND_URL,
        DUANCI_KIND_EMOJI,
        DUANCI_KIND_INVALID,
    ];
    assert_eq!(kinds, Kind::ALL.map(|kind| kind as u8));
    assert_eq!(DUANCI_NO_TAG, duanci_core::segment::token::NO_TAG);
}

#[test]
fn a_panic_becomes_a_status() {
    let failure = guard(|| std::panic::resume_unwind(Box::new("broken"))).err().unwrap();
    assert_eq!((failure.status, failure.message.to_str().unwrap()), (DUANCI_ERROR_INTERNAL, "internal error: broken"));
}
