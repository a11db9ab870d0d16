use duanci_core::model::{Model, Role};
use duanci_core::simd::Scalar;
use duanci_core::text::Rules;

use super::*;

/// The own scores and the links, a row and a word at a time, with no filter.
fn naive_scores(tables: &Tables, symbols: &[u16]) -> [Vec<i16>; 2] {
    let id = |unit: usize| u32::from(tables.ids[0][usize::from(*symbols.get(unit).unwrap_or(&EDGE))]);
    let mut scores = [0; 2].map(|_| vec![0; symbols.len() + 1 + WORD_GAPS]);
    for row in 0..=symbols.len() {
        let [first, second] = [id(row.wrapping_sub(1)), id(row)];
        let slot = tables.bases[bucket_of([first, second], tables.bases.len())] + second;
        let pair = tables.pairs.get(slot as usize).filter(|pair| pair[0] % (1 << ID_BITS) == second);
        let words = pair.map_or(tables.singles[first as usize], |pair| [pair[2], pair[3]]);
        for (byte, score) in words.into_iter().flat_map(u32::to_le_bytes).enumerate() {
            scores[byte / 2 % 2][row + byte / 4 * 2 + byte % 2] += i16::from(score) - BIAS;
        }
        let mut head = pair.map(|pair| pair[0]);
        for next in (row + 1..row + LONGEST_WORD - 1).map(id) {
            let node = head.and_then(|head| tables.nodes.get(((head >> ID_BITS) + next) as usize));
            let Some(&[child, tail]) = node.filter(|node| node[0] % (1 << ID_BITS) == next) else { break };
            for (scores, added) in scores.iter_mut().zip(tables.classes[usize::from(tail as u16)]) {
                scores[row..].iter_mut().zip(added).for_each(|(score, added)| *score += i16::from(added));
            }
            head = Some(child);
        }
    }
    scores.map(|scores| scores[LEAD..=symbols.len() + 1].to_vec())
}

#[test]
fn each_back_end_sums_what_the_naive_reading_sums() {
    let model = Model::open(concat!(env!("CARGO_MANIFEST_DIR"), "/../../models/pku-1998.duanci")).unwrap();
    let (part, mut units) = (model.part(Role::Segmenter).unwrap(), Units::new(Rules::One));
    let (mut limits, mut cuts) = (Limits::default(), Gaps::default());
    for engine in Engine::available() {
        let mut cutter = Perceptron::open(&part, engine).unwrap();
        let text = include_bytes!("../../../../tests/fixtures/v1/varied.input");
        for line in text.split(|&byte| byte == b'\n').filter(|line| !line.is_empty()) {
            units.scan(Scalar, line, 0, 4096);
            units.rule_limits(&mut limits);
            cuts.reset(units.len());
            cutter.cut(&units, &limits, &mut cuts);
            let found = [&cutter.scratch.own, &cutter.scratch.links].map(|scores| &scores[LEAD..=units.len() + 1]);
            assert_eq!(found, naive_scores(&cutter.tables, units.symbols()), "{engine:?}");
        }
    }
}
