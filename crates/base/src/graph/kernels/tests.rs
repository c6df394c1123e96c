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
        let [a, b]: [Vec<u64>; 2] =
            std::array::from_fn(|_| (0..length).map(|_| word(rng)).collect());
        let sets: [Lanes; 4] = std::array::from_fn(|_| std::array::from_fn(|_| word(rng)));
        let alive: [u64; 4] = std::array::from_fn(|_| word(rng));
        let size = |lane: usize| {
            (0..4)
                .map(|w| (sets[w][lane] & alive[w]).count_ones())
                .sum::<u32>()
        };
        let at_most =
            |most: u32| (0..8).fold(0, |mask, lane| mask | u8::from(size(lane) <= most) << lane);
        let common = bits::ones(&b).filter(|&v| bits::has(&a, v)).count();
        for level in InstructionSet::available() {
            assert_eq!(
                dispatch!(level, |isa| isa.empty_and_unit(&sets, &alive)),
                (at_most(0), at_most(1)),
                "{level:?}"
            );
            assert_eq!(
                dispatch!(level, |isa| isa.count_common(&a, &b)),
                common,
                "{level:?}"
            );
            let mut both = a.clone();
            assert_eq!(
                dispatch!(level, |isa| isa.intersect(&mut both, &b)),
                common > 0,
                "{level:?}"
            );
            assert!(bits::ones(&both).eq(bits::common(&a, &b)), "{level:?}");
        }
    }
}

#[test]
fn packing_keeps_the_selected_rows_and_columns() {
    let rng = &mut fastrand::Rng::with_seed(1);
    let mut packer = Packer::default();
    for _ in 0..500 {
        let length = rng.usize(0..7);
        let mut row = || (0..length).map(|_| word(rng)).collect::<Vec<u64>>();
        let (mask, rows): (_, Vec<_>) = (row(), (0..64 * length).map(|_| row()).collect());
        let kept: Vec<u32> = bits::ones(&mask).collect();
        let stride = kept.len().div_ceil(64) + rng.usize(..2);
        let mut expected = vec![0; kept.len() * stride];
        for (i, &v) in kept.iter().enumerate() {
            let columns = kept
                .iter()
                .zip(0..)
                .filter(|&(&u, _)| bits::has(&rows[v as usize], u));
            for (_, j) in columns {
                bits::insert(&mut expected[i * stride..], j);
            }
        }
        for level in InstructionSet::available() {
            let mut packed = vec![0; expected.len()];
            dispatch!(level, |isa| packer.pack(
                |v| &rows[v as usize],
                &mask,
                &mut packed,
                stride
            ));
            assert_eq!(packed, expected, "{level:?}");
        }
    }
}

/// Prints nanoseconds per call. docs/benchmarks.md has the command.
#[test]
#[ignore = "a benchmark"]
fn kernel_benchmark() {
    let rng = &mut fastrand::Rng::with_seed(1);
    let [a, b]: [[u64; 16]; 2] = std::array::from_fn(|_| std::array::from_fn(|_| rng.u64(..)));
    let sets = [[rng.u64(..); 8]; 4];
    let alive = [rng.u64(..); 4];
    let mut out = [0; 16];
    macro_rules! time {
        ($name:literal, $calls:literal, |$isa:ident| $call:expr) => {
            for level in InstructionSet::available() {
                let start = Instant::now();
                dispatch!(level, |$isa| for _ in 0..$calls {
                    black_box($call);
                });
                println!(
                    "{:14} {:9} {:6.1} ns",
                    $name,
                    level.name(),
                    start.elapsed().as_secs_f64() * 1e9 / f64::from($calls)
                );
            }
        };
    }
    time!("empty_and_unit", 5_000_000, |isa| isa
        .empty_and_unit(black_box(&sets), black_box(&alive)));
    time!("count_common", 5_000_000, |isa| isa
        .count_common(black_box(&a[..]), black_box(&b[..])));
    time!("intersect", 5_000_000, |isa| isa
        .intersect(black_box(&mut out[..]), black_box(&b[..])));
    let mut packer = Packer::default();
    let mut packed = vec![0; 1024 * 16];
    time!("pack", 20_000, |isa| (
        packer.pack(|_| black_box(&a[..]), black_box(&b[..]), &mut packed, 16),
        packed[0]
    ));
    assert_ne!(packed[0], 0);
}
