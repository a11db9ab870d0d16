use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use duanci::{Mode, Offsets, Segmenter, Tagger, Word};

use crate::common::*;

struct Counting;

thread_local! {
    static ALLOCATED: Cell<usize> = const { Cell::new(0) };
}

// SAFETY: the system allocator does all the work.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATED.set(ALLOCATED.get() + layout.size());
        // SAFETY: passed on from the caller.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: passed on from the caller.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn bytes_allocated(work: impl FnOnce()) -> usize {
    let before = ALLOCATED.get();
    work();
    ALLOCATED.get() - before
}

/// What the first pass over some texts allocates, and then the second.
fn cold_and_warm(mut call: impl FnMut(&[u8])) -> [usize; 2] {
    let mut random = fastrand::Rng::with_seed(20);
    let texts: Vec<_> = [0, 3, 3000, 40, 200].map(|pieces| random_text(&mut random, pieces)).into();
    [(); 2].map(|()| bytes_allocated(|| texts.iter().for_each(|text| call(text))))
}

#[test]
fn a_warm_segmenter_allocates_nothing() {
    for (name, model) in models(false) {
        for mode in [Mode::Default, Mode::Fine, Mode::Search] {
            let mut options = with_dictionary(&std::fs::read_to_string(fixture("dictionary.txt")).unwrap());
            (options.mode, options.offsets, options.drop_space, options.consistent) =
                (mode, Offsets::Utf16, true, true);
            let mut segmenter = Segmenter::new(&model, &options).unwrap();
            let [cold, warm] = cold_and_warm(|text| _ = segmenter.segment(text).unwrap());
            assert!(cold > 0 && warm == 0, "{name} {mode:?}: {warm} bytes");
        }
    }
}

#[test]
fn a_warm_tagger_allocates_nothing() {
    let words: Vec<Word> = (0..20).map(|word| Word::new(3 * word..3 * word + 3)).collect();
    // The reranker builds N-best lists, and is documented to allocate.
    for (name, model) in models(true).into_iter().filter(|(name, _)| name != "tag-rerank") {
        let mut tagger = Tagger::new(&model, &with_dictionary("云朵裤 nz")).unwrap();
        let [cold, warm] = cold_and_warm(|text| {
            if text.len() >= 60 {
                tagger.tag_words(text, &words).unwrap();
            }
            if !name.starts_with("tag") {
                tagger.tag(text).unwrap();
            }
        });
        assert!(cold > 0 && warm == 0, "{name}: {warm} bytes");
    }
}

#[test]
fn scratch_does_not_grow_with_the_text() {
    let (model, text) = (duanci::Model::builtin().unwrap(), "我们在图书馆研究经济发展".repeat(100_000));
    let mut segmenter = Segmenter::new(&model, &options(|_| {})).unwrap();
    let mut tokens = 0;
    let allocated = bytes_allocated(|| tokens = segmenter.segment(&text).unwrap().len());
    // A vector that doubles has allocated at most four times its final length in all.
    assert!(allocated < 4 * 16 * (tokens + 4096) + (1 << 19), "{allocated} bytes for {tokens} tokens");
    let digits = "7".repeat(text.len());
    assert!(bytes_allocated(|| _ = Segmenter::new(&model, &options(|_| {})).unwrap().segment(&digits)) < 1 << 19);
}
