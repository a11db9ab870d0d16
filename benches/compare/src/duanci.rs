//! duanci as a host sees it: the shared library, through the C ABI.

use std::ffi::{CString, c_char, c_void};
use std::path::Path;
use std::ptr::{null, null_mut};

use anyhow::{Result, ensure};
use libloading::Library;

use crate::{Contender, Cutter, KEYWORDS};

type Pointer = *mut c_void;
type Run = unsafe extern "C" fn(Pointer, *const u8, usize, *mut *const Token, *mut usize) -> i32;
type Open = unsafe extern "C" fn(*const c_char, u32, *mut Pointer, *mut Pointer) -> i32;
type New = unsafe extern "C" fn(Pointer, *const Options, *mut Pointer, *mut Pointer) -> i32;

pub const FINE_MODE: u32 = 1;
pub const SEARCH_MODE: u32 = 2;
/// The other rows take the widest of these that the processor has.
pub const BACKENDS: [(&str, u32); 4] = [("AVX-512", 4), ("AVX2", 3), ("portable", 2), ("scalar", 1)];

#[derive(PartialEq)]
#[repr(C)]
pub struct Token {
    start: u32,
    end: u32,
    rest: [u32; 2],
}

#[repr(C)]
struct Options {
    size: u32,
    mode: u32,
    flags: u32,
    offsets: u32,
    backend: u32,
    reserved: u32,
    dictionaries: *const Pointer,
    dictionary_count: usize,
}

#[derive(Clone, Copy, Default)]
pub struct Setup<'a> {
    pub tags: bool,
    pub mode: u32,
    pub backend: u32,
    pub dictionary: Option<&'a Path>,
}

/// The library and a model. Nothing is ever freed: the benchmark ends first.
pub struct Model {
    library: &'static Library,
    model: Pointer,
}

pub struct Handle {
    run: Run,
    handle: Pointer,
}

pub struct Extractor {
    run: unsafe extern "C" fn(Pointer, *const u8, usize, usize, *mut *const c_void, *mut usize) -> i32,
    handle: Pointer,
}

pub struct Recognizer {
    run: unsafe extern "C" fn(Pointer, *const u8, usize, *mut *const c_void, *mut usize) -> i32,
    handle: Pointer,
}

// SAFETY: the header lets a handle move between threads.
unsafe impl Send for Handle {}

impl Model {
    pub fn open(library: &Path, file: Option<&Path>) -> Result<Self> {
        // SAFETY: the library is duanci, and the signatures are those of its header.
        unsafe {
            let mut opened = Self { library: Box::leak(Box::new(Library::new(library)?)), model: null_mut() };
            if let Some(file) = file {
                opened.model = opened.open_file("duanci_model_open", file)?;
            } else {
                let builtin = opened
                    .library
                    .get::<unsafe extern "C" fn(*mut Pointer, *mut Pointer) -> i32>(b"duanci_model_builtin")?;
                ensure!(builtin(&mut opened.model, null_mut()) == 0, "the library has no built-in model");
            }
            Ok(opened)
        }
    }

    fn open_file(&self, function: &str, file: &Path) -> Result<Pointer> {
        let (path, mut opened) = (CString::new(file.as_os_str().as_encoded_bytes())?, null_mut());
        // SAFETY: both functions that open a file have this signature.
        let status =
            unsafe { self.library.get::<Open>(function.as_bytes())?(path.as_ptr(), 0, &mut opened, null_mut()) };
        ensure!(status == 0, "{}: status {status}", file.display());
        Ok(opened)
    }

    /// An extractor of the default method, which is asked for [`KEYWORDS`].
    pub fn extractor(&self) -> Result<Extractor> {
        type New = unsafe extern "C" fn(Pointer, *const Options, *const c_void, *mut Pointer, *mut Pointer) -> i32;
        let mut handle = null_mut();
        // SAFETY: the signatures are the header's.
        unsafe {
            let status =
                self.library.get::<New>(b"duanci_extractor_new")?(self.model, null(), null(), &mut handle, null_mut());
            ensure!(status == 0, "duanci_extractor_new: status {status}");
            Ok(Extractor { run: *self.library.get(b"duanci_keywords")?, handle })
        }
    }

    pub fn recognizer(&self) -> Result<Recognizer> {
        let mut handle = null_mut();
        // SAFETY: the signatures are the header's.
        unsafe {
            let status =
                self.library.get::<New>(b"duanci_recognizer_new")?(self.model, null(), &mut handle, null_mut());
            ensure!(status == 0, "duanci_recognizer_new: status {status}");
            Ok(Recognizer { run: *self.library.get(b"duanci_entities")?, handle })
        }
    }

    pub fn handle(&self, setup: Setup<'_>) -> Result<Handle> {
        let dictionaries =
            Vec::from_iter(setup.dictionary.map(|file| self.open_file("duanci_dictionary_open", file)).transpose()?);
        let options = Options {
            size: size_of::<Options>() as u32,
            mode: setup.mode,
            flags: 0,
            offsets: 0,
            backend: setup.backend,
            reserved: 0,
            dictionaries: dictionaries.as_ptr(),
            dictionary_count: dictionaries.len(),
        };
        let (new, run) =
            if setup.tags { ("duanci_tagger_new", "duanci_tag") } else { ("duanci_segmenter_new", "duanci_segment") };
        let mut handle = null_mut();
        // SAFETY: the signatures and the options' layout are the header's.
        unsafe {
            let status = self.library.get::<New>(new.as_bytes())?(self.model, &options, &mut handle, null_mut());
            ensure!(status == 0, "{new}: status {status}");
            Ok(Handle { run: *self.library.get::<Run>(run.as_bytes())?, handle })
        }
    }
}

impl Handle {
    pub fn tokens(&mut self, line: &str) -> &[Token] {
        let (mut tokens, mut count) = (null(), 0);
        // SAFETY: the handle is live, and its tokens last until its next call.
        unsafe {
            assert_eq!((self.run)(self.handle, line.as_ptr(), line.len(), &mut tokens, &mut count), 0);
            if count == 0 { &[] } else { std::slice::from_raw_parts(tokens, count) }
        }
    }
}

impl Cutter for Handle {
    fn cut(&mut self, line: &'static str, word: &mut dyn FnMut(usize)) {
        self.tokens(line).iter().for_each(|token| word(token.end as usize));
    }
}

impl Contender for Handle {
    fn count(&mut self, line: &'static str) -> usize {
        self.tokens(line).len()
    }
}

impl Contender for Extractor {
    fn count(&mut self, line: &'static str) -> usize {
        let (mut keywords, mut count) = (null(), 0);
        // SAFETY: the handle is live.
        let status = unsafe { (self.run)(self.handle, line.as_ptr(), line.len(), KEYWORDS, &mut keywords, &mut count) };
        assert_eq!(status, 0);
        count
    }
}

impl Contender for Recognizer {
    fn count(&mut self, line: &'static str) -> usize {
        let (mut entities, mut count) = (null(), 0);
        // SAFETY: the handle is live.
        assert_eq!(unsafe { (self.run)(self.handle, line.as_ptr(), line.len(), &mut entities, &mut count) }, 0);
        count
    }
}
