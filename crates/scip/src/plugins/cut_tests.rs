//! The cuts against all stable sets, and the paper's theorems on real LPs.

use fastrand::Rng;
use russcip::prelude::*;
use stabsym_algorithms::cuts::neighbourhood::Neighbourhoods;
use stabsym_algorithms::cuts::sst::{self, Orbit};
use stabsym_algorithms::cuts::{Conflicts, Cut, odd_cycle};
use stabsym_algorithms::fixtures::table;
use stabsym_algorithms::reduce::sst::operations;
use stabsym_algorithms::symmetry::LeaderRule;
use stabsym_base::graph::{Graph, Vertex};
use stabsym_testing::{
    Weights, automorphisms, cycle, indicator, seeds, stable_sets, symmetric_graph,
};

use crate::scip::tclique;

fn orbits(graph: &Graph, rule: LeaderRule) -> Vec<Orbit> {
    table(graph, rule)
        .levels
        .into_iter()
        .map(|level| (level.leader, level.followers))
        .collect()
}

/// The stable sets that meet the SST cuts, as vectors.
fn points(graph: &Graph, orbits: &[Orbit]) -> Vec<Vec<f64>> {
    let all = stable_sets(graph)
        .into_iter()
        .map(|set| indicator(graph.n(), &set));
    all.filter(|x| sst::plain_cuts(orbits).all(|cut| cut.violation(x) <= 0.0))
        .collect()
}

fn dot(costs: &[f64], x: &[f64]) -> f64 {
    costs.iter().zip(x).map(|(c, x)| c * x).sum()
}

/// An optimal point of the LP over the unit cube and `rows`.
fn solve_lp(costs: &[f64], rows: &[Cut]) -> Vec<f64> {
    let mut model = Model::default()
        .hide_output()
        .maximize()
        .set_presolving(ParamSetting::Off)
        .set_heuristics(ParamSetting::Off);
    let x: Vec<_> = costs
        .iter()
        .map(|&cost| model.add_var(0.0, 1.0, cost, "x", VarType::Continuous))
        .collect();
    for row in rows {
        let (vars, values): (Vec<_>, Vec<f64>) = row
            .terms
            .iter()
            .map(|&(v, value)| (&x[v as usize], value))
            .unzip();
        model.add_cons(vars, &values, f64::NEG_INFINITY, row.limit, "row");
    }
    let solved = model.solve();
    x.iter()
        .map(|var| solved.best_sol().unwrap().val(var))
        .collect()
}

/// By how much the LP optimum `x` beats the best of `points`.
fn gap(costs: &[f64], x: &[f64], points: &[Vec<f64>]) -> f64 {
    dot(costs, x)
        - points
            .iter()
            .map(|point| dot(costs, point))
            .fold(f64::MIN, f64::max)
}

fn random_costs(n: usize, rng: &mut Rng) -> Vec<f64> {
    (0..n).map(|_| 3.0 * rng.f64() - 1.0).collect()
}

fn edge_rows(graph: &Graph) -> Vec<Cut> {
    graph.edges().map(|(u, v)| Cut::clique(&[u, v])).collect()
}

#[test]
fn separated_cuts_are_violated_and_valid() {
    let mut found = [0; 6];
    for seed in seeds(300) {
        let graph = symmetric_graph(seed, 13, Weights::of_seed(seed, 2));
        let rng = &mut Rng::with_seed(seed);
        let x: Vec<f64> = graph
            .vertices()
            .map(|_| 0.2 + 0.3 * rng.f64().sqrt())
            .collect();
        let orbits = orbits(&graph, LeaderRule::Largest);
        let conflicts = Conflicts::new(graph.clone());
        let cliques =
            |cliques: Vec<Vec<Vertex>>| cliques.iter().map(|clique| Cut::clique(clique)).collect();
        let families: [Vec<Cut>; 6] = [
            cliques(conflicts.violated_greedy(&x, 9)),
            cliques(tclique::heavy_cliques(
                &conflicts,
                graph.vertices(),
                &x,
                1.01,
                9,
                1000,
            )),
            Neighbourhoods::new(graph.n()).violated(&conflicts, &x),
            odd_cycle::violated(&graph, &x, graph.vertices(), 9),
            sst::path_cuts(
                &sst::auxiliary_graph(&graph, &orbits),
                &orbits,
                &vec![0.5; graph.n()],
            ),
            odd_cycle::spread_out(&graph, &x, graph.vertices(), &mut |_| true),
        ];
        for (family, cuts) in families.iter().enumerate() {
            let points = points(&graph, if family == 4 { &orbits } else { &[] });
            for cut in cuts {
                assert!(
                    cut.violation(&if family == 4 {
                        vec![0.5; graph.n()]
                    } else {
                        x.clone()
                    }) > 0.0,
                    "seed {seed}"
                );
                assert!(
                    points.iter().all(|point| cut.violation(point) <= 0.0),
                    "seed {seed}, family {family}"
                );
            }
            found[family] += cuts.len();
        }
    }
    assert!(found.iter().all(|&count| count > 50), "{found:?}");
}

#[test]
fn the_pool_covers_every_edge_with_maximal_cliques() {
    for seed in seeds(100) {
        let graph = symmetric_graph(seed, 40, Weights::Unit);
        let (cliques, _) = Conflicts::new(graph.clone()).cover(u64::MAX, &|| false);
        let maximal = |clique: &Vec<Vertex>| {
            graph
                .vertices()
                .all(|v| !clique.iter().all(|&u| graph.adjacent(u, v)))
        };
        assert!(
            cliques
                .iter()
                .all(|clique| graph.is_clique(clique) && maximal(clique)),
            "seed {seed}"
        );
        assert!(
            graph
                .edges()
                .all(|(u, v)| cliques.iter().any(|c| c.contains(&u) && c.contains(&v))),
            "seed {seed}"
        );
    }
}

/// Joins each vertex of a forest to its ancestors. Subtrees come in copies, so that there is
/// symmetry.
fn trivially_perfect(rng: &mut Rng) -> Graph {
    let shape: Vec<usize> = (0..3).map(|_| rng.usize(1..=3)).collect();
    let (mut ancestors, mut level): (Vec<Vec<usize>>, Vec<Vec<usize>>) =
        (Vec::new(), vec![Vec::new()]);
    for copies in shape {
        if ancestors.len() + copies * level.len() <= 14 {
            let lines = level
                .iter()
                .flat_map(|line| std::iter::repeat_n(line.clone(), copies))
                .collect::<Vec<_>>();
            level = lines
                .iter()
                .zip(ancestors.len()..)
                .map(|(line, v)| [&line[..], &[v]].concat())
                .collect();
            ancestors.extend(lines);
        }
    }
    let edges = ancestors
        .iter()
        .enumerate()
        .flat_map(|(v, line)| line.iter().map(move |&u| (u, v)));
    Graph::new(ancestors.len(), edges)
        .unwrap()
        .shuffled(rng.u64(..))
        .0
}

/// All clique inequalities and SST clique cuts, and the deletion operation.
fn clique_description(graph: &Graph, orbits: &[Orbit], deleted: &[Vertex]) -> Vec<Cut> {
    let cliques = stable_sets(&graph.complement());
    let mut rows: Vec<Cut> = cliques.iter().map(|clique| Cut::clique(clique)).collect();
    for (leader, followers) in orbits {
        let inside = cliques
            .iter()
            .filter(|clique| clique.iter().all(|v| followers.contains(v)));
        rows.extend(inside.map(|clique| sst::clique_cut(*leader, clique)));
    }
    rows.into_iter()
        .chain(deleted.iter().map(|&v| Cut::new([(v, 1.0)], 0.0)))
        .collect()
}

#[test]
fn theorem_4_14_stringent_clique_cuts_describe_trivially_perfect_graphs() {
    for seed in seeds(40) {
        let rng = &mut Rng::with_seed(seed);
        let graph = trivially_perfect(rng);
        let (deleted, _) = operations(
            &graph,
            graph.n(),
            &table(&graph, LeaderRule::Stringent).levels,
            false,
        );
        let orbits = orbits(&graph, LeaderRule::Stringent);
        let rows = clique_description(&graph, &orbits, &deleted);
        let points = points(&graph, &orbits);
        for costs in (0..5).map(|_| random_costs(graph.n(), rng)) {
            assert!(
                gap(&costs, &solve_lp(&costs, &rows), &points).abs() < 1e-6,
                "seed {seed}"
            );
        }
    }
}

#[test]
fn leaders_that_are_not_stringent_can_leave_a_fractional_optimum() {
    // Four triangles, of which the first three are each led from another corner, as in the proof of
    // Theorem 3.2.
    let triangles = (0..12).map(|v| (v, v / 3 * 3 + (v + 1) % 3));
    let graph = Graph::new(12, triangles)
        .unwrap()
        .with_weights([1, 2, 3].repeat(4))
        .unwrap();
    let mut group = automorphisms(&graph);
    let mut orbits = Vec::<Orbit>::new();
    for leader in [0, 4, 8] {
        let followers = graph
            .vertices()
            .filter(|&v| v != leader && group.iter().any(|g| g[leader as usize] == v));
        orbits.push((leader, followers.collect()));
        group.retain(|g| g[leader as usize] == leader);
    }
    assert_eq!(
        orbits,
        [(0, vec![3, 6, 9]), (4, vec![7, 10]), (8, vec![11])]
    );
    let rows = clique_description(&graph, &orbits, &[]);
    let points = points(&graph, &orbits);
    let rng = &mut Rng::with_seed(0);
    assert!((0..2000).map(|_| random_costs(12, rng)).any(|costs| gap(
        &costs,
        &solve_lp(&costs, &rows),
        &points
    ) > 1e-3));
}

/// Paths, and random connected bipartite graphs with a rotation.
fn bipartite(seed: u64) -> Graph {
    let rng = &mut Rng::with_seed(seed);
    let half = rng.usize(2..=6);
    match seed % 4 {
        0 => Graph::new(half + 2, (0..=half).map(|v| (v, v + 1))).unwrap(),
        _ => {
            let steps: Vec<usize> = (0..half)
                .filter(|&step| step < 2 || rng.u8(..4) == 0)
                .collect();
            Graph::new(
                2 * half,
                (0..half).flat_map(|v| steps.iter().map(move |step| (v, half + (v + step) % half))),
            )
            .unwrap()
        }
    }
    .shuffled(seed)
    .0
}

/// Solves the LP again and again, with what `separate` finds.
fn solve_separating(
    costs: &[f64],
    mut rows: Vec<Cut>,
    separate: impl Fn(&[f64]) -> Vec<Cut>,
) -> Vec<f64> {
    loop {
        let x = solve_lp(costs, &rows);
        let cuts = separate(&x);
        if cuts.is_empty() {
            return x;
        }
        rows.extend(cuts);
    }
}

#[test]
fn theorem_4_8_and_proposition_4_6_describe_connected_bipartite_graphs() {
    for seed in seeds(30) {
        let graph = bipartite(seed);
        let rng = &mut Rng::with_seed(seed);
        let orbits = orbits(
            &graph,
            if seed % 3 == 0 {
                LeaderRule::Smallest
            } else {
                LeaderRule::Stringent
            },
        );
        let auxiliary = sst::auxiliary_graph(&graph, &orbits);
        let points = points(&graph, &orbits);
        let rows: Vec<Cut> = edge_rows(&graph)
            .into_iter()
            .chain(sst::plain_cuts(&orbits))
            .collect();
        let linking = orbits
            .iter()
            .zip(graph.n() as Vertex..)
            .map(|(orbit, y)| Cut::new([(orbit.0, -1.0), (y, -1.0)], -1.0));
        let extended: Vec<Cut> = edge_rows(&auxiliary).into_iter().chain(linking).collect();
        for costs in (0..4).map(|_| random_costs(graph.n(), rng)) {
            let x = solve_separating(&costs, rows.clone(), |x| {
                sst::path_cuts(&auxiliary, &orbits, x)
            });
            assert!(gap(&costs, &x, &points).abs() < 1e-6, "seed {seed}");
            let padded = [costs.clone(), vec![0.0; orbits.len()]].concat();
            let x = solve_separating(&padded, extended.clone(), |x| {
                odd_cycle::violated(&auxiliary, x, auxiliary.vertices(), 99)
            });
            assert!(gap(&costs, &x, &points).abs() < 1e-6, "seed {seed}");
        }
    }
}

#[test]
fn corollary_4_9_plain_cuts_suffice_exactly_if_no_orbit_has_both_colours() {
    let mut seen = [0; 2];
    for seed in seeds(30) {
        let graph = bipartite(seed);
        let rng = &mut Rng::with_seed(seed);
        let orbits = orbits(&graph, LeaderRule::Stringent);
        let red = (0..graph.n()).fold(vec![0], |red, _| {
            let two_steps = |&v: &Vertex| {
                graph
                    .neighbours(v)
                    .iter()
                    .any(|&u| graph.neighbours(u).iter().any(|x| red.contains(x)))
            };
            graph.vertices().filter(two_steps).collect::<Vec<Vertex>>()
        });
        let mixed = orbits.iter().any(|(leader, followers)| {
            followers
                .iter()
                .any(|f| red.contains(f) != red.contains(leader))
        });
        let rows: Vec<Cut> = edge_rows(&graph)
            .into_iter()
            .chain(sst::plain_cuts(&orbits))
            .collect();
        let points = points(&graph, &orbits);
        let mut tries = (0..if mixed { 500 } else { 10 }).map(|_| random_costs(graph.n(), rng));
        assert_eq!(
            tries.any(|costs| gap(&costs, &solve_lp(&costs, &rows), &points) > 1e-6),
            mixed,
            "seed {seed}"
        );
        seen[usize::from(mixed)] += 1;
    }
    assert!(seen.iter().all(|&count| count > 0), "{seen:?}");
}

#[test]
fn path_cuts_remove_the_point_that_theorem_4_8_overlooks() {
    let graph = cycle(6);
    let x = [0.5, 0.0, 0.5, 0.5, 0.0, 0.0];
    let orbits = [(0, vec![1, 2, 3, 4, 5])];
    assert_eq!(
        sst::path_cuts(&sst::auxiliary_graph(&graph, &orbits), &orbits, &x),
        [sst::clique_cut(0, &[2, 3])]
    );
}
