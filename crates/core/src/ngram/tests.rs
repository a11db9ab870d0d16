use super::layout::CHECK_BITS;
use super::*;
use crate::model::PartWriter;

#[test]
fn each_back_end_cuts_where_the_twelve_weights_add_up_to_zero_or_more() {
    let mut random = fastrand::Rng::with_seed(1);
    let alphabet = [EDGE, 0x4E00, 0x4E01, 0x6587, 0x9FFF, 0x3002];
    let mut part = PartWriter::default();
    part.array("units", &Vec::from_iter((0..0x40000).map(|_| random.u8(65..=191))));
    // Each n-gram is given its slot, unless a later one takes it.
    let mut hashed = [[0; 64], [0; 64]];
    for _ in 0..300 {
        let hashes = layout::hashes([(); 3].map(|()| alphabet[random.usize(..6)]));
        for (slots, hash) in hashed.iter_mut().zip(hashes) {
            slots[(hash >> 26) as usize] = random.u32(..) & !CHECK_BITS | layout::check_of(hash);
        }
    }
    Tables::HASHED.iter().zip(&hashed).for_each(|(name, slots)| part.array(name, slots));
    part.value("firm_margin", 20_i16);
    let part = part.to_part().unwrap();

    for length in (1..200).chain([256, 1000]) {
        let symbols = Vec::from_iter((0..length).map(|_| alphabet[random.usize(..6)]));
        let (mut units, mut limits) = (Units::from_symbols(&symbols), Limits::default());
        units.before = random.bool().then(|| [(); 2].map(|()| alphabet[random.usize(..6)]));
        limits.reset(length);
        for engine in Engine::available() {
            let (mut cutter, [mut cuts, mut firm]) = (open(&part, engine).unwrap(), [(); 2].map(|()| Gaps::default()));
            cuts.reset(length);
            firm.reset(length);
            cutter.cut(&units, &limits, &mut cuts);
            cutter.firm_joins(&mut firm);
            let score =
                |gap: usize| cutter.evidence(&units, gap).unwrap().iter().map(|found| found.weight).sum::<i32>();
            assert!(cuts.iter().eq((0..=length).filter(|&gap| gap % length == 0 || score(gap) >= 0)), "{engine:?}");
            assert!(firm.iter().eq((1..length).filter(|&gap| score(gap) < -20)), "{engine:?}");
        }
    }
}
