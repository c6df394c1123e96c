use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use fastrand::Rng;
use stabsym_base::graph::families::Family;
use stabsym_base::graph::{Bits, Graph, Matrix, Weight};
use stabsym_base::stop::Stop;
use stabsym_base::work::{MILLI, Work, allowance};
use stabsym_testing::{Case, Weights, graph_where, optimum, seeds, symmetric_graph};

use super::anneal::Restarts;
use super::edge_weighting::EdgeWeighting;
use super::growth::GreedyGrowth;
use super::min_conflicts::MinConflicts;
use super::orbit_search::OrbitSearch;
use super::partition::Partitioner;
use super::tree::orbital::OrbitalBranching;
use super::tree::{Node, Searcher, Tree, TreeOptions, estimate};
use super::*;
use crate::fixtures::generators_of;
use crate::reduce::Rules;

fn positive(seed: u64, n: usize) -> Graph {
    symmetric_graph(seed, n, Weights::positive(seed))
}

/// Runs `engine` from nothing, and from a cutoff just below the optimum, where a bound that is off
/// by one shows.
fn assert_finds(graph: &Graph, best: Weight, case: &str, engine: impl Fn(&Incumbent)) {
    for cutoff in [0, best - 1] {
        let incumbent = Incumbent::new(graph.positive_weight() + 1);
        incumbent.cut_off(cutoff);
        engine(&incumbent);
        assert_eq!(
            (incumbent.value(), incumbent.bound()),
            (best, best),
            "{case}, cutoff {cutoff}"
        );
        assert!(
            graph.is_stable(&incumbent.set()) && graph.weight_of(&incumbent.set()) == best,
            "{case}"
        );
    }
}

/// With `pairs` set, the search uses symmetry: with edges for pairs, or without.
fn search(
    graph: &Graph,
    tree_options: TreeOptions,
    pairs: Option<bool>,
    slice: Work,
    incumbent: &Incumbent,
) {
    let root = Node::root(graph);
    let tree = match pairs {
        Some(pairs) => Tree::symmetric(
            tree_options,
            OrbitalBranching::new(root, generators_of(graph), pairs, tree_options.resort, 0),
        ),
        None => Tree::plain(tree_options, root),
    };
    let mut searcher = Searcher::new(tree_options);
    while !incumbent.is_closed() {
        tree.work(&mut searcher, incumbent, &mut allowance(slice));
    }
}

#[test]
fn every_mix_of_bounds_and_symmetry_in_the_tree_agrees_with_brute_force() {
    for seed in seeds(250) {
        let graph = positive(seed, 10 + seed as usize % 31);
        let best = optimum(&graph);
        for mix in 0..6 {
            let symmetry = (mix >= 2).then_some(mix >= 4);
            let tree_options = TreeOptions {
                maxsat: mix & 1 == 1,
                resort: seed % 3 == 0,
            };
            assert_finds(&graph, best, &format!("seed {seed}, mix {mix}"), |i| {
                search(&graph, tree_options, symmetry, Work::MAX, i)
            });
        }
    }
}

/// These are large enough for several words per set, repacking, re-sorting and pauses.
#[test]
fn the_full_search_agrees_with_the_plainest_on_larger_graphs() {
    for seed in seeds(60) {
        let sparse = positive(seed, 70 + 4 * (seed as usize % 50));
        let graph = if sparse.density() < 0.28 && sparse.n() > 90 {
            sparse.complement()
        } else {
            sparse
        };
        let plain = Incumbent::new(Weight::MAX);
        let root = Node::sorted_root(&graph);
        if Searcher::new(TreeOptions {
            maxsat: false,
            resort: false,
        })
        .search(&root, &plain, &mut allowance(50 * MILLI))
        .is_empty()
        {
            for symmetry in [None, Some(true)] {
                assert_finds(&graph, plain.value(), &format!("seed {seed}"), |i| {
                    search(&graph, TreeOptions::ALL, symmetry, 200_000, i)
                });
            }
        }
    }
}

#[test]
fn known_codes_are_found_and_proven() {
    let cases = [
        (
            Family::Code {
                alphabet: 2,
                length: 7,
                distance: 3,
            },
            16,
        ),
        (
            Family::Code {
                alphabet: 3,
                length: 4,
                distance: 3,
            },
            9,
        ),
        (
            Family::ConstantWeight {
                length: 9,
                distance: 4,
                weight: 3,
            },
            12,
        ),
        (
            Family::ConstantWeight {
                length: 11,
                distance: 6,
                weight: 5,
            },
            11,
        ),
        (Family::Keller { dimension: 4 }, 11),
        (Family::Monotone { size: 6 }, 14),
        (
            Family::CyclePower {
                length: 5,
                power: 3,
            },
            10,
        ),
    ];
    for (family, best) in cases {
        let graph = family.graph().unwrap().shuffled(3).0;
        assert_finds(&graph, best, &family.to_string(), |i| {
            search(&graph, TreeOptions::ALL, Some(true), MILLI, i)
        });
    }
}

#[test]
fn a_sample_of_the_orbital_branching_tells_its_work_and_leaves_it_whole() {
    let cases = [
        (
            Family::ConstantWeight {
                length: 13,
                distance: 6,
                weight: 5,
            },
            18,
        ),
        (
            Family::Code {
                alphabet: 3,
                length: 6,
                distance: 4,
            },
            18,
        ),
        (Family::Monotone { size: 6 }, 14),
    ];
    for ((family, best), seed) in cases.into_iter().zip(1..) {
        let shuffled = family.graph().unwrap().shuffled(seed).0;
        let graph = shuffled.induced(&Node::sorted_root(&shuffled).subgraph.names);
        let top = OrbitalBranching::new(Node::root(&graph), generators_of(&graph), true, true, 0);
        let rng = &mut Rng::with_seed(seed);
        assert_eq!(
            estimate::orbital_work(&mut Searcher::new(TreeOptions::ALL), &top, best, 10, rng),
            None
        );
        let sampled = estimate::orbital_work(
            &mut Searcher::new(TreeOptions::ALL),
            &top,
            best,
            200 * MILLI,
            rng,
        )
        .unwrap();
        let search = |cutoff: Weight| {
            let mut searcher = Searcher::new(TreeOptions::ALL);
            let incumbent = Incumbent::new(Weight::MAX);
            incumbent.cut_off(cutoff);
            Tree::symmetric(TreeOptions::ALL, top.clone()).work(
                &mut searcher,
                &incumbent,
                &mut |_| true,
            );
            (searcher.work as f64, incumbent.value())
        };
        let ratio = sampled / search(best).0;
        assert!(
            (0.5..2.0).contains(&ratio) && search(best - 1).1 == best,
            "{family}: {ratio}"
        );
    }
}

#[test]
fn branch_and_reduce_agrees_with_brute_force() {
    let on_orbits = std::cell::Cell::new(0);
    for seed in seeds(300) {
        let graph = positive(seed, 15 + seed as usize % 26);
        let on = seed % 5 > 0;
        let rules = Rules {
            domination: on,
            unconfined: on,
            twins: on,
            simplicial: on,
            folding: on,
            persistency: on,
            struction: seed % 4 == 1,
            blow_up: false,
        };
        // Without the bit-parallel search at the leaves, even these small graphs make a tree.
        let options = reducing::Setup {
            rules,
            tree_options: TreeOptions::ALL,
            symmetric: seed % 3 > 0,
            small: (seed % 2 * 12) as usize,
        };
        let engine = |incumbent: &Incumbent| {
            let (team, stop) = (reducing::Team::new(1), Stop::default());
            let tally = reducing::search(&graph, incumbent, &team, options, &stop, &mut |_| true);
            on_orbits.set(on_orbits.get() + tally.orbital_branchings);
        };
        assert_finds(&graph, optimum(&graph), &format!("seed {seed}"), engine);
    }
    assert!(on_orbits.get() > 50, "{on_orbits:?}");
}

/// Each thread takes a turn of a few nodes, so that they meet all over the top of the tree.
#[test]
fn threads_share_branch_and_reduce() {
    let left_to_others = AtomicU64::new(0);
    for seed in seeds(16) {
        let family = [0, 3][seed as usize % 2];
        let case = Case::new(Case::FAMILIES * seed + family, Weights::positive(seed / 2));
        let setup = reducing::Setup {
            rules: Rules {
                simplicial: true,
                folding: family == 0,
                ..Rules::default()
            },
            tree_options: TreeOptions::ALL,
            symmetric: seed % 3 > 0,
            small: 0,
        };
        let engine = |incumbent: &Incumbent| {
            let team = reducing::Team::new(3);
            let search = || {
                let spend = &mut |_| {
                    std::thread::yield_now();
                    true
                };
                let stop = Stop::default();
                let tally = reducing::search(&case.graph, incumbent, &team, setup, &stop, spend);
                left_to_others.fetch_add(tally.left_to_others, Relaxed);
            };
            std::thread::scope(|scope| (0..3).for_each(|_| _ = scope.spawn(search)));
        };
        assert_finds(&case.graph, case.best, &case.name, engine);
    }
    assert!(left_to_others.into_inner() > 100);
}

#[test]
fn the_crossover_is_the_best_set_within_its_parents() {
    let mut gains = 0;
    for seed in seeds(200) {
        let graph = positive(seed, 36);
        let [first, second] = [0, 1].map(|salt| graph.first_fit(graph.shuffled(2 * seed + salt).1));
        let (child, _) = crossover::best_within(&graph, &first, &second);
        let union = graph.others(&graph.others(&[&first[..], &second].concat()));
        assert!(graph.is_stable(&child), "seed {seed}");
        assert_eq!(graph.weight_of(&child), optimum(&graph.induced(&union)));
        let better_parent = graph.weight_of(&first).max(graph.weight_of(&second));
        gains += usize::from(graph.weight_of(&child) > better_parent);
    }
    assert!(gains > 20, "{gains}");
}

#[test]
fn min_conflicts_finds_a_set_that_is_planted_among_cliques() {
    const CLIQUES: usize = 24;
    for seed in seeds(20) {
        let size = 6 + seed as usize % 5;
        let noise =
            |u: usize, v: usize| Rng::with_seed(seed << 32 | (u << 16 | v) as u64).u8(..100);
        let is_planted = |v: usize| v % size == v / size % size;
        let weights = vec![1 + seed as Weight % 3; CLIQUES * size];
        let graph = graph_where(weights, |u, v| {
            u / size == v / size || (noise(u, v) < 16 && !(is_planted(u) && is_planted(v)))
        });
        let vertices: Vec<_> = graph.vertices().collect();
        let cliques: Vec<Vec<_>> = vertices.chunks(size).map(<[_]>::to_vec).collect();
        let incumbent = Incumbent::new(graph.positive_weight());
        let mut search = MinConflicts::new(&graph, &cliques, &incumbent, seed);
        let mut allowed = allowance(200 * MILLI);
        while search.run(&mut allowed) {}
        assert!(graph.is_stable(&incumbent.set()), "seed {seed}");
        assert_eq!(incumbent.set().len(), CLIQUES, "seed {seed}");
        assert_eq!(search.best_size(), CLIQUES, "seed {seed}");
    }
}

#[test]
fn partitions_are_cliques_and_their_bounds_and_clause_learning_are_right() {
    for seed in seeds(200) {
        let graph = symmetric_graph(seed, 12 + seed as usize % 20, Weights::of_seed(seed, 2));
        let matrix = Matrix::of(&graph);
        let best = optimum(&graph);
        let mut partitioner = Partitioner::new(&matrix, seed);
        partitioner.improve(&matrix, 0, 20_000, &mut |_| true);
        let cliques = partitioner.cliques;
        assert!(
            cliques.iter().all(|clique| graph.is_clique(clique))
                && graph.others(&cliques.concat()).is_empty()
        );
        assert!(
            partition::bound(&graph, &cliques) >= best && cliques::quick_bound(&graph) >= best,
            "seed {seed}"
        );
        if seed % 2 == 0 {
            assert_finds(&graph, best, &format!("seed {seed}"), |incumbent| {
                sat::learn(&graph, &cliques, cliques.len(), incumbent, &mut |_| true).unwrap();
            });
        }
    }
}

#[test]
fn greedy_cliques_cover_all_vertices_edges_and_weights() {
    for seed in seeds(60) {
        let graph = symmetric_graph(seed, 10 + seed as usize % 80, Weights::of_seed(seed, 4));
        let (matrix, all) = (Matrix::of(&graph), Bits::full(graph.n()));
        let mut cover = cliques::MaximalCliques::cover_vertices(&matrix, &all, Work::MAX).unwrap();
        assert!(graph.others(&cover.cliques.concat()).is_empty());
        cover.cover_edges(usize::MAX);
        assert!(cover.cliques.iter().all(|clique| graph.is_clique(clique)));
        for (u, v) in graph.edges() {
            let holds_edge = |clique: &Vec<_>| clique.contains(&u) && clique.contains(&v);
            assert!(cover.cliques.iter().any(holds_edge), "seed {seed}");
        }

        let mut covered = vec![0; graph.n()];
        cliques::greedy_cover(&graph, |clique, amount| {
            assert!(graph.is_clique(clique) && amount > 0, "seed {seed}");
            for &v in clique {
                covered[v as usize] += amount;
            }
        });
        let is_covered = |v| covered[v as usize] >= graph.weight(v);
        assert!(graph.vertices().all(is_covered), "seed {seed}");
    }
}

#[test]
fn local_searches_give_stable_sets_and_mostly_optimal_ones() {
    let (mut hits, mut runs) = (0, 0);
    for seed in seeds(100) {
        let graph = positive(seed, 36);
        let [plain, on_orbits] = [(); 2].map(|()| Incumbent::new(optimum(&graph)));
        let mut restarts = Restarts::new(&graph, &plain, seed);
        let mut allowed = allowance(2 * MILLI);
        while !plain.is_closed() && restarts.run(&mut allowed) {}
        let mut search = OrbitSearch::new(&graph, &on_orbits, generators_of(&graph), seed);
        let mut allowed = allowance(MILLI);
        while !on_orbits.is_closed() && search.run(&mut allowed) {}
        for incumbent in [&plain, &on_orbits] {
            assert!(
                graph.is_stable(&incumbent.set())
                    && graph.weight_of(&incumbent.set()) == incumbent.value(),
                "seed {seed}"
            );
        }
        (hits, runs) = (hits + u32::from(plain.is_closed()), runs + 1);
    }
    assert!(10 * hits >= 9 * runs, "{hits} of {runs}");
}

#[test]
fn edge_weighting_reaches_the_optimum_and_never_passes_it() {
    let tiny = [2, 9].map(|n| Graph::from_edges(vec![1; n], &[(0, 1)]));
    let symmetric =
        seeds(100).map(|seed| symmetric_graph(seed, 8 + seed as usize % 29, Weights::Unit));
    for (graph, seed) in tiny
        .into_iter()
        .chain(symmetric)
        .filter(EdgeWeighting::suits)
        .zip(0..)
    {
        let weights = vec![[1, 7, 1 << 40][seed as usize % 3]; graph.n()];
        let graph = graph.with_weights(weights).unwrap();
        // The bound is loose, so the search goes on past the optimum, until it has to forget
        // penalties.
        let incumbent = Incumbent::new(graph.positive_weight() + 1);
        let mut search = EdgeWeighting::new(&graph, &incumbent, seed);
        let mut allowed = allowance(3 * MILLI);
        while search.run(&mut allowed) {}
        let set = incumbent.set();
        let best = optimum(&graph);
        assert!(graph.is_stable(&set), "case {seed}");
        assert_eq!(
            [graph.weight_of(&set), incumbent.value(), search.best()],
            [best; 3],
            "case {seed}"
        );
    }
    assert!(!EdgeWeighting::suits(&Graph::from_edges(
        vec![1, 2],
        &[(0, 1)]
    )));
}

#[test]
fn the_search_on_orbits_finds_a_code_that_plain_annealing_rarely_does() {
    let graph = Family::ConstantWeight {
        length: 13,
        distance: 4,
        weight: 4,
    }
    .graph()
    .unwrap()
    .shuffled(1)
    .0;
    let incumbent = Incumbent::new(65);
    let mut search = OrbitSearch::new(&graph, &incumbent, generators_of(&graph), 0);
    let mut allowed = allowance(2000 * MILLI);
    while !incumbent.is_closed() && search.run(&mut allowed) {}
    assert!(graph.is_stable(&incumbent.set()) && incumbent.set().len() == 65);
}

#[test]
fn the_search_on_orbits_settles_the_classes_of_a_small_group() {
    // The subgroups of a hexagon's group have only so many kinds of orbits.
    let graph = stabsym_testing::cycle(6);
    let incumbent = Incumbent::new(6);
    let mut search = OrbitSearch::new(&graph, &incumbent, generators_of(&graph), 0);
    let mut allowed = allowance(20 * MILLI);
    while search.run(&mut allowed) {}
    let (classes, solved) = search.classes();
    assert!((2..=classes).contains(&solved) && classes <= 10);
    assert_eq!(incumbent.value(), 3);
}

#[test]
fn a_grown_set_is_stable_and_follows_the_pattern_of_a_torus() {
    let side = 20;
    let are_next = |a: usize, b: usize| [1, side - 1].contains(&a.abs_diff(b));
    let torus = graph_where(vec![1; side * side], |u, v| {
        let (rows, columns) = ((u / side, v / side), (u % side, v % side));
        (rows.0 == rows.1 && are_next(columns.0, columns.1))
            || (columns.0 == columns.1 && are_next(rows.0, rows.1))
    });
    for seed in seeds(20) {
        let graphs = [torus.shuffled(seed).0, positive(seed, 30)];
        let [on_torus, _] = graphs.map(|graph| {
            let incumbent = Incumbent::new(graph.positive_weight());
            GreedyGrowth::new(&graph, &incumbent, seed).run(&mut |_| true);
            assert!(graph.is_stable(&incumbent.set()) && incumbent.value() > 0);
            incumbent.value()
        });
        assert_eq!(on_torus as usize, side * side / 2, "seed {seed}");
    }
}

/// CaDiCaL rephases after a thousand conflicts of one call, so a pause must not end the call.
#[test]
fn a_hard_question_stays_one_call_of_cadical_through_its_pauses() {
    // Twelve pigeons for eleven holes, partitioned by pigeon.
    let (pigeons, holes) = (12, 11);
    let family = Family::Rook {
        rows: pigeons,
        columns: Some(holes),
    };
    let graph = family.graph().unwrap();
    let by_pigeon = (0..pigeons).map(|row| (row * holes..(row + 1) * holes).collect());
    let incumbent = Incumbent::new(pigeons.into());
    let spend = &mut allowance(50 * MILLI);
    let tally = sat::learn(&graph, &by_pigeon.collect(), 0, &incumbent, spend).unwrap();
    assert!(tally.questions == 1 && tally.conflicts > 3000, "{tally:?}");
}
