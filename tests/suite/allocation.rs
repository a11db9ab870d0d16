use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use duanci::extract::{Extractor, Rarities, RarityCounter, Recognizer};
use duanci::search::{Form, Hit, Searcher};
use duanci::{Dictionary, ErrorKind, Mode, Model, Offsets, Options, Result, Segmenter, Tagger, Word};

use crate::common::*;

/// Smaller allocations have a bounded size, and the library checks for room before a run of them.
const LARGE: usize = 1 << 13;

struct Counting;

thread_local! {
    static ALLOCATED: Cell<usize> = const { Cell::new(0) };
    static HELD: Cell<isize> = const { Cell::new(0) };
    /// How many more large allocations succeed before one fails.
    static LUCK: Cell<usize> = const { Cell::new(usize::MAX) };
}

// SAFETY: the system allocator does all the work.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if layout.size() >= LARGE && LUCK.replace(LUCK.get().wrapping_sub(1)) == 0 {
            return std::ptr::null_mut();
        }
        HELD.set(HELD.get() + layout.size() as isize);
        ALLOCATED.set(ALLOCATED.get() + layout.size());
        // SAFETY: passed on from the caller.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        HELD.set(HELD.get() - layout.size() as isize);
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

/// Fails each large allocation of `job` in turn, on a handle from `open`. Each time the job must say so, and then work.
fn survives_each_failure<H, T: PartialEq>(name: &str, open: impl Fn() -> H, job: impl Fn(&mut H) -> Result<T>) {
    let Ok(expected) = job(&mut open()) else { return assert!(name.contains("list"), "{name}") };
    for luck in 0.. {
        let mut handle = open();
        LUCK.set(luck);
        let outcome = job(&mut handle);
        if LUCK.replace(usize::MAX) <= luck {
            return assert!(luck > 0, "{name} allocates nothing");
        }
        assert_eq!(outcome.err().map(|error| error.kind()), Some(ErrorKind::Memory), "{name}, allocation {luck}");
        assert!(job(&mut handle).unwrap() == expected, "{name}, after allocation {luck}");
    }
}

fn sum_of(tokens: &[duanci::Token]) -> u64 {
    xxhash_rust::xxh3::xxh3_64(bytemuck::cast_slice(tokens))
}

#[test]
fn a_handle_reports_a_lack_of_memory_and_stays_usable() {
    let text = random_text(&mut fastrand::Rng::with_seed(25), 700);
    let mut options = with_dictionary("云朵裤 nz\n济发\n");
    (options.consistent, options.offsets, options.mode) = (true, Offsets::Utf16, Mode::Fine);
    for (name, model) in models(false) {
        let open = || Segmenter::new(&model, &options).unwrap();
        survives_each_failure(&name, open, |segmenter| segmenter.segment(&text).map(sum_of));
        survives_each_failure(&format!("{name} list"), open, |segmenter| {
            segmenter.n_best(&text[..300], 20).map(|list| list.len())
        });
    }
    let text = "我们在图书馆研究经济发展".repeat(2000);
    let words =
        Vec::from_iter((0..300).map(|word| Word::new(6 * word..6 * word + 6)).chain([Word::new(0..text.len())]));
    for (name, model) in models(true) {
        let open = || Tagger::new(&model, &options).unwrap();
        survives_each_failure(&name, open, |tagger| tagger.tag_words(&text, &words).map(sum_of));
        survives_each_failure(&format!("{name} list"), open, |tagger| {
            tagger.n_best_words(&text, &words[..30], 20).map(|list| list.len())
        });
    }
}

#[test]
fn so_do_dictionaries_keywords_and_searches() {
    let text = String::from_iter(('一'..).take(900).map(|c| format!("云朵{c}的图书馆里,12,n\n")));
    survives_each_failure(
        "dictionary",
        || (),
        |()| Dictionary::from_bytes(text.as_bytes()).map(|read| read.fingerprint()),
    );
    let (model, options) = (Model::builtin().unwrap(), Options::default());
    let open = || Extractor::new(&model, &options, &Default::default()).unwrap();
    survives_each_failure("keywords", open, |extractor| extractor.extract(&text[..9000], 5).map(<[_]>::to_vec));
    let search = |searcher: &mut Searcher| {
        searcher.weigh(&text, &mut [Hit { position: 9000, length: 2, weight: 0.0 }])?;
        searcher.plan("图书馆里的书", Form::Any)
    };
    survives_each_failure("search", || Searcher::new(&model, &options).unwrap(), search);
}

#[test]
fn so_do_rarities() {
    let text = String::from_iter((0..1500).map(|number| format!("name{number}，")));
    let (model, options) = (Model::builtin().unwrap(), Options::default());
    let count = |(counter, is_added): &mut (RarityCounter, bool)| {
        if !*is_added {
            counter.add(&text)?;
            *is_added = true;
        }
        counter.build()?.try_to_text()
    };
    let open = || (RarityCounter::new(&model, &options).unwrap(), false);
    survives_each_failure("counted rarities", open, count);
    let file = String::from_iter((0..2100).map(|number| format!("name{number} {number}\n")));
    survives_each_failure("read rarities", || (), |()| Rarities::from_bytes(file.as_bytes())?.try_to_text());
}

#[test]
fn a_warm_extractor_allocates_nothing() {
    let mut extractor = Extractor::new(&Model::builtin().unwrap(), &Options::default(), &Default::default()).unwrap();
    let [cold, warm] = cold_and_warm(|text| _ = extractor.extract(text, 10).unwrap());
    assert!(cold > 0 && warm == 0, "{warm} bytes");
}

#[test]
fn a_recognizer_allocates_nothing_when_warm_and_reports_a_lack_of_memory() {
    let open = || Recognizer::new(&Model::builtin().unwrap(), &with_dictionary("云朵裤 nt")).unwrap();
    let mut recognizer = open();
    let [cold, warm] = cold_and_warm(|text| _ = recognizer.recognize(text).unwrap());
    assert!(cold > 0 && warm == 0, "{warm} bytes");
    let text = "王小明在北京花了30元买云朵裤，".repeat(130);
    survives_each_failure("entities", open, |recognizer| {
        recognizer.recognize(&text).map(|found| xxhash_rust::xxh3::xxh3_64(bytemuck::cast_slice(found)))
    });
}

#[test]
fn a_handle_lets_go_of_a_large_call_s_buffers_once_such_calls_stop() {
    let (text, before) = ("我们在图书馆研究经济发展".repeat(50_000), HELD.get());
    let mut tagger = Tagger::new(&Model::builtin().unwrap(), &Options::default()).unwrap();
    tagger.tag(&text).unwrap();
    assert_eq!(
        bytes_allocated(|| ["我们", &text, "我们", &text].iter().for_each(|text| _ = tagger.tag(text).unwrap())) >> 16,
        0
    );
    assert!(HELD.get() - before > 4 << 20);
    (0..20).for_each(|_| _ = tagger.tag("我们").unwrap());
    assert!(HELD.get() - before < 1 << 18);
}

#[test]
fn one_long_word_takes_little_memory_to_tag() {
    let (model, word) = (Model::open(fixture_model("joint", "hybrid")).unwrap(), "长".repeat(1 << 20));
    let mut tagger = Tagger::new(&model, &Options::default()).unwrap();
    assert!(bytes_allocated(|| _ = tagger.tag_words(&word, &[Word::new(0..word.len())]).unwrap()) < 1 << 20);
}
