//! A model or a compiled dictionary with patches applied, opened and then used. A patch names a section and a place
//! in it, since mutating whole files would seldom reach the small sections that matter most.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ops::Range;

use duanci::extract::{Extractor, KeywordOptions, Recognizer};
use duanci::{Dictionary, Model, Segmenter, Tagger};

use super::files::{DICTIONARIES, MODELS};
use super::handles::{backend, options};
use super::{Choices, checks, dictionary, extract, methods, pick};

const TEXTS: [&str; 4] = ["我们去图书馆", "李华花了12元买Rust书", "云朵裤和南京大学\n😀", "北京的经济发展。"];
/// A patch with a stride writes within so many bytes.
const LONGEST_PATCH: usize = 1 << 14;

/// A file, and a copy to patch. That is on the heap, where AddressSanitizer sees a read beyond its end.
struct Patchable {
    original: Vec<u8>,
    copy: Vec<u64>,
    patched: Vec<Range<usize>>,
}

impl Patchable {
    fn read(path: &str) -> Self {
        let original = std::fs::read(path).unwrap();
        let mut copy = vec![0; original.len() / 8];
        bytemuck::cast_slice_mut(&mut copy).copy_from_slice(&original);
        Self { original, copy, patched: Vec::new() }
    }

    /// The file with these patches alone.
    fn with(&mut self, patches: &[u8]) -> &[u8] {
        let (original, file) = (&self.original, bytemuck::cast_slice_mut::<u64, u8>(&mut self.copy));
        self.patched.drain(..).for_each(|range| file[range.clone()].copy_from_slice(&original[range]));
        let number = |at: usize| u32::from_le_bytes(*original[at..].first_chunk().unwrap()) as usize;
        for &[section, low, middle, high, stride, value] in patches.as_chunks().0 {
            let entry = 64 + 64 * (usize::from(section) % number(32));
            let (start, length) =
                if section == u8::MAX { (0, 64 + 64 * number(32)) } else { (number(entry + 48), number(entry + 56)) };
            let first = start + u32::from_le_bytes([low, middle, high, 0]) as usize % length.max(1);
            let range = first..(start + length).min(first + if stride == 0 { 1 } else { LONGEST_PATCH });
            if stride <= 1 {
                file[range.clone()].fill(value);
            } else {
                file[range.clone()].iter_mut().step_by(stride.into()).for_each(|byte| *byte = value);
            }
            self.patched.push(range);
        }
        file
    }
}

pub fn check([file, set, call, detail]: Choices, patches: &[u8]) {
    thread_local!(static FILES: RefCell<BTreeMap<&'static str, Patchable>> = RefCell::default());
    let (path, text) = (pick(&[&DICTIONARIES[..], &MODELS].concat(), file), pick(&TEXTS, set >> 4).as_bytes());
    FILES.with_borrow_mut(|files| {
        let bytes = files.entry(path).or_insert_with(|| Patchable::read(path)).with(patches);
        if !DICTIONARIES.contains(&path) {
            // SAFETY: the model and its handles are dropped within this block, and until then nothing writes the bytes
            // or frees them. A copy of each model for each input would take most of the time.
            if let Ok(model) = Model::from_static(unsafe { &*std::ptr::from_ref(bytes) }) {
                check_in_use(&model, [set, call, detail], text);
            }
        } else if let Ok(dictionary) = Dictionary::from_bytes(bytes) {
            dictionary::check_in_use(dictionary, set, call.is_multiple_of(2), text);
        }
    });
}

/// Uses the first handle that opens, from the one that `call` names.
fn check_in_use(model: &Model, [set, call, detail]: [u8; 3], text: &[u8]) {
    let options = options(set, backend(set >> 3));
    let keyword_options = KeywordOptions::builder().method(pick(&extract::METHODS, detail)).build();
    let handles: [&dyn Fn() -> duanci::Result<()>; 4] = [
        &|| Recognizer::new(model, &options).map(|mut handle| checks::entities(&mut handle, text, options.offsets)),
        &|| {
            let mut handle = Extractor::new(model, &options, &keyword_options)?;
            checks::keywords(&mut handle, text, options.offsets, 5);
            Ok(())
        },
        &|| Tagger::new(model, &options).map(|mut handle| _ = methods::tag(&mut handle, text, call >> 3, detail)),
        &|| {
            let mut handle = Segmenter::new(model, &options)?;
            let first = methods::segment(&mut handle, text, call >> 3, detail);
            // The second call may take the path for queries.
            assert_eq!(methods::segment(&mut handle, text, call >> 3, detail), first);
            Ok(())
        },
    ];
    _ = handles[pick(&[0, 1, 2, 2, 2, 3, 3, 3], call)..].iter().any(|handle| handle().is_ok());
}
