//! Orders that are drawn under a constraint.

use std::collections::BTreeMap;

use crate::series;

#[test]
fn every_scattering_is_equally_likely() {
    for (length, count, gap) in [(6, 3, 0), (9, 2, 2), (10, 3, 1), (7, 1, 3)] {
        let is_allowed = |mask: &u32| {
            let places: Vec<i32> = [-1].into_iter().chain((0..length).filter(|place| mask >> place & 1 == 1)).collect();
            places.len() == count + 1 && places.windows(2).all(|pair| pair[1] - pair[0] > gap)
        };
        let mut seen: BTreeMap<u32, f64> = (0..1 << length).filter(is_allowed).map(|mask| (mask, 0.0)).collect();
        let source = format!("dot(scatterR({length}, {count}, {gap}), transform(0..{length}, k -> 2^k))");
        for mask in series(&source, 0..200 * seen.len() as u64) {
            *seen.get_mut(&(mask as u32)).expect("it is allowed") += 1.0;
        }
        let chi_squared: f64 = seen.values().map(|count| (count - 200.0) * (count - 200.0) / 200.0).sum();
        let freedom = seen.len() as f64 - 1.0;
        assert!(chi_squared < freedom + 4.0 * (2.0 * freedom).sqrt(), "{source}: {seen:?}");
    }
}

#[test]
fn a_long_order_keeps_its_constraint_and_is_alike_throughout() {
    let played = |list: &str| series(&format!("sequence {{ repeat(x: {list}) {{ 1: 1x }} }}"), 0..10_000);
    let (shuffled, scattered) =
        (played("shuffleR(join(copies(0, 7000), copies(1, 3000)), 3)"), played("scatterR(10000, 3000, 2)"));
    assert!(shuffled.chunk_by(f64::eq).all(|run| run.len() <= 3));
    assert!(scattered.split(|&rare| rare == 1.0).take(3000).all(|gap| gap.len() >= 2));
    for order in [shuffled, scattered] {
        let tenths: Vec<f64> = order.chunks(1000).map(|tenth| tenth.iter().sum()).collect();
        assert!(
            tenths.iter().sum::<f64>() == 3000.0 && tenths.iter().all(|rare| (rare - 300.0).abs() < 25.0),
            "{tenths:?}"
        );
    }
}
