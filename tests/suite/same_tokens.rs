//! Random text of every kind gives release 2's tokens, in each mode and on each back end.

use duanci::{Backend, Model, Options, Segmenter};
use xxhash_rust::xxh3::xxh3_64;

use crate::common::{fixture, output_of};

const PIECES: &str = "中|文件|图书馆里的书很多|，|。|a|www|Z9|12|345| |\t|.|,|%|％|．|５|'|’|@|-|://|x.cn|é|\u{301}|\u{AD}|\u{200B}|\u{2F42}|\u{3000}|😀|‰|ｂ|#|+|火车站|中华人民共和国|张伟|欧阳修|王|经济发展|大学生|活动|的|一心一意|3月|2024年|T恤|Go|x86|𠮷|々|——|云朵裤|南京大学|學習";

/// Its generator is written out, so that no dependency can change the text that the sums below stand for.
fn random_lines() -> String {
    let (pieces, mut state) = (Vec::from_iter(PIECES.split('|')), 1_u64);
    let mut below = |bound: usize| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 33) as usize % bound
    };
    let mut text = String::new();
    for line in 0..1500 {
        let (first, kinds) = (below(pieces.len()), 1 + below(pieces.len()));
        // A few lines take several blocks.
        for _ in 0..=below(if line % 300 == 0 { 6000 } else { 50 }) {
            text.push_str(pieces[(first + below(kinds)) % pieces.len()]);
        }
        text.push('\n');
    }
    text
}

#[test]
fn random_text_gives_release_2_s_tokens() {
    let (text, model) = (random_lines(), concat!(env!("CARGO_MANIFEST_DIR"), "/models/pku-1998.duanci"));
    let (ngram, words) = (fixture("v2-release/adapted.duanci"), fixture("v2-release/dictionary.duanci"));
    // Each sum is of what release 2's command prints.
    let runs: [(&[&str], u64); 9] = [
        (&["segment", "--model", &ngram], 0xae8b83a6d00e4935),
        (&["segment", "--model", &ngram, "--mode", "fine"], 0x32bc3f0106e7ea9f),
        (&["segment", "--model", &ngram, "--mode", "search"], 0x79b2f35b1ba7323a),
        (&["segment", "--model", &ngram, "--user-dict", &words], 0xda1972c09750aac3),
        (&["segment", "--model", &ngram, "--mode", "search", "--user-dict", &words], 0xd4267d397d4ef12f),
        (&["tag", "--model", &ngram], 0x4c4a90d7f1735945),
        (&["tag", "--model", &ngram, "--user-dict", &words], 0xc2c126be5640fa36),
        (&["segment", "--model", model, "--mode", "search"], 0x8361cfa040f3002d),
        (&["tag", "--model", model, "--user-dict", &words], 0x95b6923f07008b63),
    ];
    let opens =
        |backend| Segmenter::new(&Model::builtin().unwrap(), &Options::builder().backend(backend).build()).is_ok();
    for backend in
        [Backend::Scalar, Backend::Portable, Backend::Avx2, Backend::Avx512].into_iter().filter(|&one| opens(one))
    {
        for (arguments, sum) in runs {
            let rest = ["--format", "jsonl", "--encoding", "utf-8", "--backend", backend.name()];
            assert_eq!(
                xxh3_64(output_of(&[arguments, &rest].concat(), &text).as_bytes()),
                sum,
                "{arguments:?} {backend:?}"
            );
        }
    }
}
