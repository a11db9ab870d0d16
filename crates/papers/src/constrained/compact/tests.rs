//! The compact decoder against brute force, on random tables.

use duanci_core::model::PartWriter;
use duanci_core::text::WordBuffer;

use super::*;

const TAGS: usize = 5;
const CLASSES: u16 = 8;
const WORDS: [&str; 6] = ["的", "发展", "现代化", "中华人民共和国", "tag", "1998"];

fn random_part(random: &mut fastrand::Rng) -> (Part, Vec<Entry>) {
    let entry = |word: usize| {
        let mut tags: Vec<u8> = (0..TAGS as u8).collect();
        random.shuffle(&mut tags);
        let identity = Identity::new(CLASSES + word as u16, random.u16(..CLASSES), random.u16(..8));
        let scores = [(); CANDIDATES].map(|()| random.i32(-20..20));
        Entry::scored([tags[0], tags[1], tags[2], tags[3]], scores, random.usize(1..=CANDIDATES), identity)
    };
    let entries: Vec<Entry> = (0..WORDS.len()).map(entry).collect();
    let mut pairs = Vec::new();
    for (own, other) in entries.iter().flat_map(|own| entries.iter().map(move |other| (own, other))) {
        let keys = entry::pair_keys(&window(&[*other, *other, *own, *other, *other]));
        pairs.extend(keys.map(|key| (key, [(); CANDIDATES].map(|()| random.i16(-15..15)))));
    }
    let mut rows = |count: usize| Vec::from_iter((0..count * NARROW).map(|_| random.i8(-18..18)));
    let mut transitions = rows(2 * NARROW + 1);
    transitions[2 * NARROW * NARROW..].fill(0);
    for (from, to) in (0..TAGS).flat_map(|from| (0..TAGS).map(move |to| (from, to))) {
        transitions[(NARROW + to) * NARROW + from] = transitions[from * NARROW + to];
    }
    let (mut part, buffer) = (PartWriter::default(), WordBuffer::from_iter(WORDS));
    let keys = (0..WORDS.len()).map(|word| key::word(&buffer.words(), word));
    KeyTable::<3>::write(&mut part, "lexicon", keys.zip(entries.iter().map(|&entry| cast(entry))));
    KeyTable::<1>::write(&mut part, "morphs", []);
    KeyTable::<1>::write(&mut part, "spelling", []);
    Pairs::write(&mut part, 512, pairs);
    part.value("settings", Settings { classes: CLASSES, reach: 0 });
    part.array("spelling_rows", &[0_i8; NARROW]);
    part.array("prior", &[0_i16; NARROW]);
    part.array("context", &rows(entry::neighbour_rows(usize::from(CLASSES) + WORDS.len(), CLASSES.into())));
    part.array("transitions", &transitions);
    (part.to_part().unwrap(), entries)
}

/// The score of the candidates at `places`, for entries with the edge at each end.
fn total(tables: &Tables<NARROW>, entries: &[Entry], places: &[usize]) -> i32 {
    let (mut sum, mut previous) = (0, TAGS);
    for (word, &place) in places.iter().enumerate() {
        let (own, window) = (entries[PADDING + word], window(around(entries, word as u32)));
        let (tag, mut fetched) =
            (usize::from(own.tags[place]), [tables.pairs.fetcher()(entry::pair_keys(&window)); GROUP]);
        Pairs::check(duanci_core::simd::Scalar, &mut fetched);
        sum += i32::from(Pairs::sum(fetched[0])[place]) - i32::from(own.penalties[place]);
        sum += entry::context_rows(&window, CLASSES.into())
            .map(|row| i32::from(tables.context[row][tag]))
            .iter()
            .sum::<i32>();
        sum += i32::from(tables.transitions[std::mem::replace(&mut previous, tag)][tag]);
    }
    sum + i32::from(tables.transitions[NARROW + TAGS][previous])
}

#[test]
fn the_tags_are_the_best_that_keep_the_fixed_ones() {
    let mut random = fastrand::Rng::with_seed(13);
    for _ in 0..300 {
        let (part, lexicon) = random_part(&mut random);
        let sentence = Vec::from_iter((0..random.usize(1..6)).map(|_| random.usize(..WORDS.len())));
        let buffer = WordBuffer::from_iter(sentence.iter().map(|&word| WORDS[word]));
        let fixed = Vec::from_iter(sentence.iter().map(|_| if random.u8(..5) == 0 { random.u16(..5) } else { FREE }));
        let own = sentence.iter().zip(&fixed).map(|(&word, &tag)| match tag {
            FREE => lexicon[word],
            _ => Entry::fixed(tag as u8, lexicon[word].identity),
        });
        let edge = [Entry::fixed(TAGS as u8, Identity::EDGE); PADDING];
        let entries = Vec::from_iter(edge.into_iter().chain(own).chain(edge));
        let place = |word: usize, tag: u8| entries[PADDING + word].tags.iter().position(|&own| own == tag).unwrap();
        let nth = |number: usize| {
            let tag = |word: usize| entries[PADDING + word].tags[number >> (2 * word) & 3];
            Vec::from_iter((0..sentence.len()).map(|word| place(word, tag(word))))
        };
        for engine in Engine::available() {
            let (mut tagger, mut tags) = (Compact::<NARROW>::open(&part, TAGS, engine).unwrap(), fixed.clone());
            tagger.label(Input { words: buffer.words(), given: &[] }, &mut tags);
            let found = Vec::from_iter(tags.iter().enumerate().map(|(word, &tag)| place(word, tag as u8)));
            let best = (0..1 << (2 * tags.len())).map(|number| total(&tagger.tables, &entries, &nth(number))).max();
            assert_eq!(Some(total(&tagger.tables, &entries, &found)), best);
        }
    }
}

#[test]
fn a_word_has_one_key_wherever_it_stands() {
    let texts = ["一", "卡拉OK", "A股", "聚精会神", "1998年", "，", "word", "人民大会堂", "末", "尾"];
    let buffer = WordBuffer::from_iter(texts);
    for (word, text) in texts.into_iter().enumerate() {
        assert_eq!(key::word(&buffer.words(), word), key::word(&WordBuffer::from_iter([text]).words(), 0));
    }
}

#[test]
fn a_rare_word_keeps_the_best_tags_within_reach() {
    let entry = Entry::likeliest(&[5, 30, -40, 10, 99], &[20, 0, 0, 0, i16::MIN], 20, Identity::EDGE);
    assert_eq!((entry.tags, entry.penalties), ([1, 0, 3, 1], [0, 25, 20, 255]));
    assert!(!Entry::likeliest(&[5], &[0], 254, Identity::EDGE).is_ambiguous());
}
