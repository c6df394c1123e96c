//! Weights with more digits than an LP solver resolves.

use stabsym_base::graph::{Graph, Weight};
use stabsym_base::stop::Stop;
use stabsym_base::work::SECOND;
use stabsym_testing::{Case, Weights, seeds};

use crate::solver::solve;
use crate::task::{Options, Settings, Status};

/// Just above and just below the powers of two, and the powers of ten.
fn bases() -> impl Iterator<Item = Weight> {
    let around_two = (20..=50).flat_map(|bits| [1 << bits, (1 << bits) - 99]);
    around_two.chain((6..=15).map(|digits| Weight::pow(10, digits)))
}

fn options(name: &str, lines: &str) -> Options {
    let settings = Settings::load(name).unwrap().with(lines).unwrap();
    Options::default().threads(1).settings(settings)
}

#[test]
fn matchings_with_nearly_equal_weights_are_proven_at_every_magnitude() {
    let unaided = "stabsym/localsearch = FALSE";
    let variants = [
        options("default", ""),
        options("sst", unaided),
        options("paper-default", ""),
    ];
    for round in seeds(1) {
        for (base, seed) in bases().zip(1000 * round..) {
            let case = Case::matchings(seed, 40 + seed as usize % 26, 1, Weights::Near(base));
            for options in &variants {
                let options = Options {
                    stop: Stop::after_work(SECOND),
                    ..options.clone()
                };
                let solution = solve(&case.graph, &options).unwrap();
                let answer = (solution.status, solution.value);
                assert_eq!(answer, (Status::Optimal, case.best), "{}", case.name);
            }
        }
    }
}

/// Such weights have a large common divisor once they are rounded, or once a vertex is fixed.
#[test]
fn a_cutoff_one_below_the_optimum_never_hides_it() {
    let variants = ["paper-default", "sstcc-pre-str"].map(|name| options(name, ""));
    let small_bases = (10..20).map(|bits| 1 << bits);
    for (base, options) in bases().chain(small_bases).zip(variants.iter().cycle()) {
        for (weights, best) in [
            (vec![base - 1, base], base),
            (vec![base, base, 1], base + 1),
        ] {
            let edge = Graph::new(weights.len(), [(0, 1)]).unwrap();
            let graph = edge.with_weights(weights).unwrap();
            let solution = solve(&graph, &options.clone().cutoff(best - 1)).unwrap();
            assert_eq!((solution.status, solution.value), (Status::Optimal, best));
        }
    }
}

#[test]
fn loose_tolerances_in_the_settings_do_not_loosen_the_answer() {
    let loose = "numerics/feastol = 1e-3\nnumerics/epsilon = 1e-3\nnumerics/sumepsilon = 1e-3\n\
                 numerics/dualfeastol = 1e-3\nmisc/scaleobj = TRUE";
    let options = options("paper-default", loose);
    for seed in seeds(12) {
        let case = Case::matchings(seed, 30, 1, Weights::Near(1 << 16));
        let solution = solve(&case.graph, &options.clone().cutoff(case.best - 1)).unwrap();
        let answer = (solution.status, solution.value);
        assert_eq!(answer, (Status::Optimal, case.best), "{}", case.name);
    }
}
