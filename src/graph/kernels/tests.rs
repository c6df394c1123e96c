use std::hint::black_box;
use std::time::Instant;

use super::*;
use crate::graph::bits;

/// Words of any density, the empty and the full one among them.
fn word(rng: &mut fastrand::Rng) -> u64 {
    match rng.u8(0..9) {
        0 => !0,
        1..=3 => 0,
        thinning => (4..thinning).fold(rng.u64(..), |word, _| word & rng.u64(..) & rng.u64(..)),
    }
}

#[test]
fn every_level_agrees_with_the_portable_one_and_with_counting() {
    let rng = &mut fastrand::Rng::with_seed(1);
    for _ in 0..3000 {
        let length = rng.usize(0..20);
        let [a, b]: [Vec<u64>; 2] = std::array::from_fn(|_| (0..length).map(|_| word(rng)).collect());
        let sets: [Lanes; 4] = std::array::from_fn(|_| std::array::from_fn(|_| word(rng)));
        let alive: [u64; 4] = std::array::from_fn(|_| word(rng));
        let size = |lane: usize| (0..4).map(|w| (sets[w][lane] & alive[w]).count_ones()).sum::<u32>();
        let at_most = |most: u32| (0..8).fold(0, |mask, lane| mask | u8::from(size(lane) <= most) << lane);
        let ranks: Vec<u32> = bits::ones(&b).zip(0..).filter(|&(v, _)| bits::has(&a, v)).map(|(_, i)| i).collect();
        for level in Level::available() {
            assert_eq!(dispatch!(level, |isa| isa.thin(&sets, &alive)), (at_most(0), at_most(1)), "{level:?}");
            assert_eq!(dispatch!(level, |isa| isa.count_common(&a, &b)), ranks.len(), "{level:?}");
            let (mut both, mut packed) = (a.clone(), vec![0; length]);
            assert_eq!(dispatch!(level, |isa| isa.intersect(&mut both, &b)), !ranks.is_empty(), "{level:?}");
            assert!(bits::ones(&both).eq(bits::common(&a, &b)), "{level:?}");
            dispatch!(level, |isa| compress(isa, &a, &b, &mut packed));
            assert_eq!(bits::ones(&packed).collect::<Vec<_>>(), ranks, "{level:?}");
        }
    }
}

/// Prints nanoseconds per call. docs/benchmarks.md has the command.
#[test]
#[ignore = "a benchmark"]
fn kernel_benchmark() {
    const CALLS: u32 = 5_000_000;
    let rng = &mut fastrand::Rng::with_seed(1);
    let [a, b]: [[u64; 16]; 2] = std::array::from_fn(|_| std::array::from_fn(|_| rng.u64(..)));
    let (sets, alive) = ([[rng.u64(..); 8]; 4], [rng.u64(..); 4]);
    let mut out = [0; 16];
    macro_rules! time {
        ($name:literal, |$isa:ident| $call:expr) => {
            for level in Level::available() {
                let start = Instant::now();
                dispatch!(level, |$isa| for _ in 0..CALLS {
                    black_box($call);
                });
                println!(
                    "{:14} {:9} {:6.1} ns",
                    $name,
                    level.name(),
                    start.elapsed().as_secs_f64() * 1e9 / f64::from(CALLS)
                );
            }
        };
    }
    time!("thin", |isa| isa.thin(black_box(&sets), black_box(&alive)));
    time!("count_common", |isa| isa.count_common(black_box(&a[..]), black_box(&b[..])));
    time!("intersect", |isa| isa.intersect(black_box(&mut out[..]), black_box(&b[..])));
    time!("compress", |isa| (compress(isa, black_box(&a[..]), black_box(&b[..]), &mut out), out[0]));
    assert_ne!(out, [0; 16]);
}
