use duanci_core::model::{Names, PartWriter, Role, key};
use duanci_core::ngram::layout::{CHECK_BITS, check_of};
use duanci_core::simd::{Scalar, rows};
use duanci_core::text::WordBuffer;

use super::layout::{WordIds, feature_hashes, look_of};
use super::*;
use crate::common::ScoreTable;

#[test]
fn each_back_end_picks_the_candidate_with_the_highest_plain_sum() {
    const TAGS: usize = 7;
    let (mut random, spellings) = (fastrand::Rng::with_seed(2), ["甲", "乙", "丙丁", "戊", "己庚辛"]);
    let known: WordBuffer = spellings.into_iter().collect();
    let lists = [(); 6].map(|()| u32::from_le_bytes([(); 4].map(|()| random.u8(..TAGS as u8))));
    let briefs: [u32; 6] =
        std::array::from_fn(|id| if id == 0 { 0 } else { (id as u32 / 2) << 16 | AMBIGUOUS | lists[id] & 0xFF });
    let mut slots = [0; 1024];
    for _ in 0..500 {
        let ids = [(); 5].map(|()| random.usize(..6));
        for hash in feature_hashes(ids.map(|id| look_of(id as u16, briefs[id])), lists[ids[2]]) {
            slots[(hash >> 22) as usize] = random.u32(..) & !CHECK_BITS | check_of(hash);
        }
    }
    let mut part = PartWriter::default();
    WordIds::write(&mut part, (0..5).map(|word| (key::word(&known.words(), word), word as u16 + 1)));
    ScoreTable::write(&mut part, "spelling", TAGS, [(1, [0; TAGS])]);
    part.array("unknown", &[[1_u16; 3]; TAGS]);
    part.array("briefs", &briefs);
    part.array("details", &lists.map(|list| [list, random.u32(..)]));
    part.array("slots", &slots);
    let part = part.to_part().unwrap();
    let tables = Tables::open(&part).unwrap();

    for engine in Engine::available() {
        let mut tagger = open(&part, TAGS, engine).unwrap();
        for length in (1..80).rev() {
            let ids = Vec::from_iter((0..length).map(|_| random.u16(1..6)));
            let words: WordBuffer = ids.iter().map(|&id| spellings[usize::from(id) - 1]).collect();
            let (mut tags, padded) = (vec![FREE; length], [&[EDGE_ID; 2], &ids[..], &[EDGE_ID; 2]].concat());
            tagger.label(Input { words: words.words(), given: &[] }, &mut tags);
            let expected = padded.windows(5).map(|ids| u16::from(tables.choose(ids.try_into().unwrap())));
            assert_eq!(tags, Vec::from_iter(expected), "{engine:?}");
        }
    }
}

#[test]
fn words_that_are_guessed_together_get_the_tag_with_the_highest_plain_sum() {
    let model = duanci_core::Model::builtin().unwrap();
    let part = model.part(Role::Tagger).unwrap();
    let tags = Names::open(&part, "tags").unwrap().len();
    let (tables, scores) = (Tables::open(&part).unwrap(), ScoreTable::open(&part, "spelling", tags).unwrap());
    let (mut random, pieces) =
        (fastrand::Rng::with_seed(3), ["王", "市", "化", "机器", "发展", "好", "犇", "3", "Ab", "c"]);
    let mut spell = || String::from_iter((0..random.usize(1..5)).map(|_| pieces[random.usize(..pieces.len())]));
    let buffer: WordBuffer = (0..500).map(|_| spell()).collect();
    let words = buffer.words();
    for engine in Engine::available() {
        let mut guesser = Guesser::open(&part, tags).unwrap();
        guesser.prepare();
        let plainly = |word: usize| {
            let tag_of = |key: u64| match tables.words.find(key) {
                EDGE_ID => 0,
                id => u64::from(tables.brief(id) as u8) + 1,
            };
            let mut sums = vec![0; rows::width(tags)];
            guesser::for_each_feature(&words, word, tag_of, |key| scores.add(Scalar, key, &mut sums));
            guesser.id_of((0..tags).rev().max_by_key(|&tag| sums[tag]).unwrap(), words.units_of(word).len())
        };
        let expected = Vec::from_iter((0..words.len()).map(plainly));
        // The second round finds most of them remembered.
        for _ in 0..2 {
            let (mut unknown, mut ids) = (Vec::from_iter(0..words.len() as i32), vec![EDGE_ID; words.len()]);
            dispatch!(engine, |simd| guesser.guess(simd, &tables, &words, &mut unknown, &mut ids));
            assert_eq!(ids, expected, "{engine:?}");
        }
    }
}
