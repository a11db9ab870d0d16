use super::*;

#[test]
fn no_back_end_is_silently_missing() {
    let found: Vec<_> = Engine::available().map(Engine::backend).collect();
    assert!(found.ends_with(&[Backend::Portable, Backend::Scalar]));
    #[cfg(target_arch = "x86_64")]
    {
        assert_eq!(
            found.contains(&Backend::Avx2),
            is_x86_feature_detected!("avx2") && is_x86_feature_detected!("bmi2")
        );
        assert_eq!(found.contains(&Backend::Avx512), is_x86_feature_detected!("avx512vbmi2"));
    }
}

#[test]
fn row_operations_agree_with_plain_arithmetic() {
    let mut random = fastrand::Rng::with_seed(3);
    for engine in Engine::available() {
        for round in 0..500 {
            let range = if round % 2 == 0 { -3..=3 } else { i32::MIN..=i32::MAX };
            let [a, b]: [Vec<i32>; 2] = [(); 2].map(|()| (0..48).map(|_| random.i32(range.clone())).collect());
            let narrow: Vec<i16> = b.iter().map(|&score| score as i16).collect();
            let (mut wide_sums, mut narrow_sums, mut best, mut from, mut above) =
                (a.clone(), a.clone(), a.clone(), vec![0; 48], vec![]);
            let top = dispatch!(engine, |simd| {
                rows::add(simd, &mut wide_sums, &b);
                rows::add_narrow(simd, &mut narrow_sums, &narrow);
                rows::relax(simd, &mut best, &mut from, 1, &b, 7);
                rows::for_each_above(simd, &a, 0, |index| above.push(index));
                rows::argmax(simd, &a)
            });
            let highest = *a.iter().max().unwrap();
            assert_eq!(top, (a.iter().position(|&score| score == highest).unwrap(), highest));
            assert_eq!(above, (0..48).filter(|&index| a[index] > 0).collect::<Vec<_>>());
            for lane in 0..48 {
                assert_eq!(wide_sums[lane], a[lane].wrapping_add(b[lane]));
                assert_eq!(narrow_sums[lane], a[lane].wrapping_add(narrow[lane].into()));
                let offer = b[lane].wrapping_add(1);
                assert_eq!((best[lane], from[lane]), if offer > a[lane] { (offer, 7) } else { (a[lane], 0) });
            }
        }
    }
}

/// The result of each kernel that only moves or combines lanes.
#[inline(always)]
fn lane_kernels<S: Kernels>(simd: S, seed: u64) -> Vec<Vec<i32>> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut row = |range: std::ops::RangeInclusive<i32>| simd.load(&std::array::from_fn(|_| random.i32(range.clone())));
    let [a, b, small, counts] = [i32::MIN..=i32::MAX, i32::MIN..=i32::MAX, -2..=12, 0..=31].map(&mut row);
    let (symbols, mask) = (simd.narrow(a).map(|lane| lane as u16), random.u16(..));
    let (table, mut picked) = (Vec::from_iter((0..40).map(|_| random.u32(..))), [0; LANES]);
    simd.compress(mask, a, &mut picked);
    let mut rows = vec![simd.and(a, b), simd.without(a, b), simd.multiply(a, b), simd.shift_right(a, counts)];
    rows.extend([
        simd.equal(small, counts),
        simd.shift_all_right(a, 13),
        simd.splat(simd.within(&bytemuck::cast(simd.store(a)), 0x3400, 0x9FFF) as i32),
        simd.shift_in(a, b),
        simd.shift_out(a, b),
        simd.splat(simd.count_before(&symbols, [symbols[usize::from(mask % 16)], mask]) as i32),
        simd.widen_symbols(&symbols),
    ]);
    for indices in [small, a] {
        rows.extend(simd.gather::<1>(table.as_chunks().0, indices));
        rows.extend(simd.gather::<2>(table.as_chunks().0, indices));
        rows.extend(simd.gather::<4>(table.as_chunks().0, indices));
        rows.extend(simd.gather_windows::<u16, 2>(bytemuck::cast_slice(&table), indices));
        rows.extend(simd.gather_windows::<u32, 4>(&table, indices));
        simd.prefetch_lanes(&table, indices);
    }
    let others = [picked[..mask.count_ones() as usize].to_vec(), simd.interleave([a, b, small, counts]).concat()];
    rows.into_iter().map(|row| simd.store(row).to_vec()).chain(others).collect()
}

#[test]
fn lane_kernels_agree_with_the_scalar_ones() {
    for (engine, seed) in Engine::available().flat_map(|engine| (0..200).map(move |seed| (engine, seed))) {
        assert_eq!(dispatch!(engine, |simd| lane_kernels(simd, seed)), lane_kernels(Scalar, seed), "{engine:?}");
    }
}

#[test]
fn decoding_agrees_with_the_standard_library_up_to_the_last_byte() {
    let mut random = fastrand::Rng::with_seed(5);
    for _ in 0..5000 {
        let mut text = String::from_iter((0..20).map(|_| random.char('\u{800}'..='\u{CFFF}'))).into_bytes();
        text[random.usize(..60)] = [0xE0, random.u8(..0xED)][random.usize(..2)];
        text.truncate(random.usize(1..=60));
        let at = random.usize(..text.len()) / WIDE * WIDE;
        let valid = text[at..].utf8_chunks().next().unwrap().valid();
        let mut expected =
            Vec::from_iter(valid.chars().take_while(|c| c.len_utf8() == WIDE).map(|c| c as u16).take(LANES));
        let count = expected.len();
        expected.extend((count < LANES).then_some(0));
        for engine in Engine::available() {
            let (codes, found) = dispatch!(engine, |simd| simd.decode(&text, at));
            assert_eq!((&codes[..expected.len()], found), (&expected[..], count), "{engine:?}");
        }
    }
}
