//! Classes and counts against brute force, and against published numbers.

mod brute_force;

use std::ops::ControlFlow;

use num_bigint::BigUint;
use stabsym_base::graph::families::Family;
use stabsym_base::graph::{Graph, Vertex};
use stabsym_base::stop::Stop;
use stabsym_testing::{self as testing, Weights};

use self::brute_force::{Case, classify, mask, members, satisfiable_cases, union};
use super::clique_pass::clique_pass;
use super::listing::{self, Listing};
use super::search::{Statistics, Strategy};
use crate::task::{Options, Status};

/// A strategy under which small graphs reach every technique. With a test limit of 0, only canonical forms
/// reject sets.
fn thorough(test_limit: u64) -> Strategy {
    Strategy {
        min_cover_size: 0,
        leaf_test_limit: test_limit,
        inner_test_limit: test_limit,
        is_thorough: true,
    }
}

fn compare_with_brute_force(strategy: Strategy) -> Statistics {
    let mut statistics = Statistics::default();
    for (seed, case) in satisfiable_cases(300) {
        statistics += case.check(&case.listing(strategy), &case.group(), seed);
    }
    statistics
}

#[test]
fn classes_agree_with_brute_force() {
    let statistics = compare_with_brute_force(Strategy::default());
    assert!(statistics.rejected_by_path > 0, "{statistics:?}");
}

#[test]
fn the_isomorphism_test_and_the_clique_cover_lose_no_class() {
    let statistics = compare_with_brute_force(thorough(100_000));
    assert!(
        statistics.rejected_by_path > 0 && statistics.by_cover > 0,
        "{statistics:?}"
    );
    assert_eq!(statistics.undecided, 0);
}

#[test]
fn canonical_forms_lose_no_class() {
    let statistics = compare_with_brute_force(thorough(0));
    assert!(statistics.undecided > 0, "{statistics:?}");
    assert_eq!(statistics.rejected_by_path, 0);
}

#[test]
fn without_symmetry_every_set_is_listed() {
    for (seed, case) in satisfiable_cases(200) {
        let identity = (0..case.graph.n()).collect();
        case.check(
            &case.listing(Strategy::default()).no_symmetry(),
            &[&identity],
            seed,
        );
    }
}

#[test]
fn solving_meets_the_demands() {
    for (seed, mut case) in satisfiable_cases(300) {
        case.threshold = None;
        let optimal = case.wanted();
        let solution = crate::solve(&case.graph, &case.options).unwrap();
        assert!(optimal.contains(&mask(&solution.vertices)), "seed {seed}");
        assert_eq!(
            (solution.status, solution.bound),
            (Status::Optimal, solution.value),
            "seed {seed}"
        );

        let start = members(case.feasible()[0]).into_iter().map(|v| v as usize);
        let options = case.options.clone().start(start).cutoff(solution.value);
        let cut_off = crate::solve(&case.graph, &options).unwrap();
        assert_eq!(
            (cut_off.status, cut_off.bound),
            (Status::Cutoff, solution.value),
            "seed {seed}"
        );
    }
}

#[test]
fn demands_that_no_set_meets_are_refused() {
    let mut refused = 0;
    for case in testing::seeds(300).filter_map(Case::new) {
        if case.feasible().is_empty() {
            let ignore = |_| ControlFlow::Continue(());
            let listed =
                listing::enumerate(&case.graph, &case.options, &Listing::default(), ignore);
            assert!(matches!(listed, Err(crate::Error::Invalid(_))));
            refused += 1;
        }
    }
    assert!(refused > 0);
}

/// These graphs are too large for brute force, but large enough for the solver's search to close
/// subtrees.
#[test]
fn larger_graphs_agree_with_all_their_stable_sets() {
    let mut statistics = Statistics::default();
    for seed in testing::seeds(150) {
        let graph = testing::symmetric_graph(seed, 60, Weights::of_seed(seed, 4));
        if graph.density() < 0.3 {
            continue;
        }
        let optimum = testing::optimum(&graph);
        let sets = testing::stable_sets(&graph);
        let count = sets
            .iter()
            .filter(|set| graph.weight_of(set) == optimum)
            .count();
        for listing in [Listing::default(), Listing::default().no_symmetry()] {
            let (_, census, more) = classify(&graph, &Options::default().threads(2), &listing);
            assert_eq!(census.count, count.into(), "seed {seed}");
            statistics += more;
        }
    }
    assert!(statistics.refuted > 0, "{statistics:?}");
}

/// A lost or a repeated class would change the count. A low test limit mixes both tests.
#[test]
fn rejecting_partial_sets_keeps_the_count_of_maximal_sets() {
    let mut statistics = Statistics::default();
    for seed in testing::seeds(25) {
        let graph = testing::symmetric_graph(seed, 22, Weights::Unit);
        if graph.density() < 0.1 {
            continue;
        }
        let is_maximal = |set: &&Vec<Vertex>| {
            let is_blocked = |v| set.iter().any(|&u| u == v || graph.adjacent(u, v));
            graph.vertices().all(is_blocked)
        };
        let count = testing::stable_sets(&graph)
            .iter()
            .filter(is_maximal)
            .count();
        for test_limit in [0, 1, 100_000] {
            let mut listing = Listing::default().at_least(0);
            listing.strategy = thorough(test_limit);
            let (_, census, more) = classify(&graph, &Options::default().threads(2), &listing);
            assert_eq!(census.count, count.into(), "seed {seed}");
            statistics += more;
        }
    }
    assert!(statistics.rejected_by_path > 0, "{statistics:?}");
}

#[test]
fn the_clique_pass_keeps_exactly_the_vertices_of_heaviest_cliques() {
    let mut dropped = 0;
    for seed in testing::seeds(100) {
        let conflicts = testing::symmetric_graph(seed, 24, Weights::of_seed(seed, 2));
        let optimum = testing::optimum(&conflicts);
        if conflicts.density() < 0.2 {
            continue;
        }
        let mut is_used = vec![false; conflicts.n()];
        for set in testing::stable_sets(&conflicts) {
            for &v in set.iter().filter(|_| conflicts.weight_of(&set) == optimum) {
                is_used[v as usize] = true;
            }
        }
        // So many isolated vertices leave no room for a matrix.
        let padding = if seed % 3 == 0 { 5000 } else { 0 };
        let graph = union(&[
            &conflicts.complement(),
            &Graph::from_edges(vec![1; padding], &[]),
        ]);
        is_used.resize(graph.n(), optimum == 1);
        let findings = clique_pass(&graph, 2, &Stop::default()).unwrap().unwrap();
        assert_eq!(graph.weight_of(&findings.clique), optimum, "seed {seed}");
        assert_eq!(findings.is_used, is_used, "seed {seed}");
        dropped += is_used[..conflicts.n()]
            .iter()
            .filter(|&&used| !used)
            .count();
    }
    assert!(dropped > 0);
}

fn assert_census(graph: &Graph, strategy: Strategy, classes: u64, count: BigUint) -> Statistics {
    let mut listing = Listing::default();
    listing.strategy = strategy;
    let (_, census, statistics) = classify(
        &graph.shuffled(1).0,
        &Options::default().threads(2),
        &listing,
    );
    assert_eq!((census.classes, census.count), (classes, count));
    statistics
}

#[test]
fn designs_have_their_published_numbers() {
    let code = |alphabet, length, distance| Family::Code {
        alphabet,
        length,
        distance,
    };
    let triples = |length| Family::ConstantWeight {
        length,
        distance: 4,
        weight: 3,
    };
    let families = [
        (code(2, 8, 4), 1, 480),
        (triples(9), 1, 840),
        (triples(13), 2, 1_197_504_000u32),
        (code(5, 3, 2), 2, 161_280),
        (code(6, 3, 2), 12, 812_851_200),
    ];
    for (family, classes, count) in families {
        assert_census(
            &family.graph().unwrap(),
            Strategy::default(),
            classes,
            count.into(),
        );
    }
    let latin = code(5, 3, 2).graph().unwrap();
    let statistics = assert_census(&latin, thorough(0), 2, 161_280u32.into());
    assert!(statistics.rejected_by_form > 0, "{statistics:?}");
    let statistics = assert_census(&latin, thorough(10), 2, 161_280u32.into());
    assert!(
        statistics.rejected_by_path > 0 && statistics.undecided > 0,
        "{statistics:?}"
    );
}

#[test]
fn huge_groups_and_many_components_are_counted_exactly() {
    // The 8-cycle with a chord through its middle from each vertex has 8 optimal sets, all alike.
    let edges = (0..8).flat_map(|v| [(v, (v + 1) % 8), (v, (v + 4) % 8)]);
    let wagner = Graph::new(8, edges).unwrap();
    let strategy = Strategy::default();
    assert_census(
        &union(&[&wagner; 30]),
        strategy,
        1,
        BigUint::from(8u8).pow(30),
    );
    // A path on 4 vertices has 3 optimal sets in 2 classes, so 25 of them have 26 classes.
    let path = Graph::new(4, [(0, 1), (1, 2), (2, 3)]).unwrap();
    assert_census(
        &union(&[&path; 25]),
        strategy,
        26,
        BigUint::from(3u8).pow(25),
    );
    let weightless = Graph::from_edges(vec![0; 40], &[]);
    assert_census(&weightless, strategy, 41, BigUint::from(2u8).pow(40));
    let triangle = testing::cycle(3);
    assert_census(
        &union(&[&triangle; 300]),
        strategy,
        1,
        BigUint::from(3u8).pow(300),
    );
    assert_census(&Graph::from_edges(Vec::new(), &[]), strategy, 1, 1u8.into());
}

#[test]
fn a_break_or_a_limit_leaves_a_partial_census() {
    let graph = union(&[&testing::cycle(5); 30]);
    let listing = Listing::default().no_symmetry();
    let mut seen = 0;
    let census = listing::enumerate(&graph, &Options::default().threads(3), &listing, |_| {
        seen += 1;
        if seen < 1000 {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    });
    let census = census.unwrap();
    assert_eq!((seen, census.classes), (1000, 1000));
    assert_eq!(census.stopped_by, Some(Status::Interrupted));

    let hurried = Options::default().time_limit(std::time::Duration::from_millis(20));
    let census = listing::enumerate(&graph, &hurried, &listing, |_| ControlFlow::Continue(()));
    assert_eq!(census.unwrap().stopped_by, Some(Status::TimeLimit));
}
