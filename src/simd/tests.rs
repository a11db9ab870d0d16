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
