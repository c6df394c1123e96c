use std::sync::atomic::{AtomicUsize, Ordering};

use stabsym_base::graph::families::Family;
use stabsym_base::graph::{Graph, Vertex};
use stabsym_testing::{self as testing, Weights, automorphisms, seeds, symmetric_graph};

use super::*;
use crate::fixtures::table;

pub const RULES: [LeaderRule; 3] = [
    LeaderRule::Smallest,
    LeaderRule::Largest,
    LeaderRule::Stringent,
];

fn orbit(elements: &[Vec<Vertex>], v: Vertex) -> Vec<Vertex> {
    let mut orbit: Vec<Vertex> = elements.iter().map(|element| element[v as usize]).collect();
    orbit.sort_unstable();
    orbit.dedup();
    orbit
}

/// Checks `table` against all elements of its group, which start as the `stabiliser` of no leader.
pub fn assert_is_whole_table(
    table: &Table,
    rule: LeaderRule,
    mut stabiliser: Vec<Vec<Vertex>>,
    seed: u64,
) {
    let vertices = || 0..table.group.degree() as Vertex;
    let mut following = Vec::new();
    assert_eq!(table.order, Some(stabiliser.len().into()), "seed {seed}");
    for level in &table.levels {
        assert_eq!(
            [&[level.leader], &level.followers[..]].concat(),
            orbit(&stabiliser, level.leader),
            "seed {seed}"
        );
        let moved: Vec<Vertex> = vertices()
            .filter(|&v| orbit(&stabiliser, v).len() > 1)
            .collect();
        let mut permitted: Vec<Vertex> = moved
            .iter()
            .copied()
            .filter(|v| following.contains(v))
            .collect();
        if rule != LeaderRule::Stringent || permitted.is_empty() {
            permitted = moved;
        }
        let sizes = permitted.iter().map(|&v| orbit(&stabiliser, v).len());
        let wanted = if rule == LeaderRule::Smallest {
            sizes.min()
        } else {
            sizes.max()
        };
        assert!(
            permitted.contains(&level.leader) && wanted == Some(level.followers.len() + 1),
            "seed {seed}"
        );
        stabiliser.retain(|element| element[level.leader as usize] == level.leader);
        following.extend(&level.followers);
    }
    assert!(table.complete && stabiliser.len() == 1, "seed {seed}");
}

#[test]
fn orders_stabilisers_and_leaders_agree_with_brute_force() {
    for seed in seeds(250) {
        let graph = symmetric_graph(seed, 8, Weights::of_seed(seed, 3));
        let all = automorphisms(&graph);
        assert!(all.len() > 1, "seed {seed}");
        for rule in RULES {
            assert_is_whole_table(&table(&graph, rule), rule, all.clone(), seed);
        }
    }
}

#[test]
fn theorem_3_1_moves_any_vector_to_an_equivalent_one_that_meets_the_cuts() {
    for seed in seeds(150) {
        let graph = symmetric_graph(seed, 8, Weights::of_seed(seed, 2));
        let rng = &mut fastrand::Rng::with_seed(seed);
        let all = automorphisms(&graph);
        let table = table(&graph, RULES[seed as usize % 3]);
        let before: Vec<u8> = graph.vertices().map(|_| rng.u8(..4)).collect();
        let mut after = before.clone();
        table.arrange(&mut after);
        assert!(
            all.iter().any(|g| graph
                .vertices()
                .all(|v| after[g[v as usize] as usize] == before[v as usize])),
            "seed {seed}"
        );
        assert!(table.levels.iter().all(|l| {
            l.followers
                .iter()
                .all(|&f| after[f as usize] <= after[l.leader as usize])
        }));
    }
}

fn filtered_table(graph: &Graph, rule: LeaderRule) -> Table {
    let group = Group::with_twins_left_in(graph, &|| false).unwrap();
    Table::filtered(graph, group, rule, graph.n(), &|| false)
}

/// The orbit of `v` under the group that `generators` generate, sorted.
fn closure(generators: &[Moves], v: Vertex) -> Vec<Vertex> {
    let mut orbit = std::collections::BTreeSet::from([v]);
    while let Some(&(_, to)) = generators
        .iter()
        .flatten()
        .find(|(from, to)| orbit.contains(from) && !orbit.contains(to))
    {
        orbit.insert(to);
    }
    orbit.into_iter().collect()
}

#[test]
fn a_filtered_table_follows_the_generators_that_fix_its_leaders() {
    let mut smaller_than_whole = 0;
    for seed in seeds(200) {
        let graph = symmetric_graph(seed, 24, Weights::of_seed(seed, 3));
        let rule = RULES[seed as usize / 3 % 3];
        let filtered = filtered_table(&graph, rule);
        let mut generators = filtered.group.generators();
        let mut following: Vec<Vertex> = Vec::new();
        for level in &filtered.levels {
            let orbits = graph.vertices().map(|v| closure(&generators, v));
            let preference = |orbit: &Vec<Vertex>| match rule {
                LeaderRule::Smallest => (false, orbit.len() as isize),
                LeaderRule::Largest => (false, -(orbit.len() as isize)),
                LeaderRule::Stringent => (!following.contains(&orbit[0]), -(orbit.len() as isize)),
            };
            let next = orbits
                .filter(|orbit| orbit.len() > 1)
                .min_by_key(preference);
            assert_eq!(
                next,
                Some([&[level.leader], &level.followers[..]].concat()),
                "seed {seed}"
            );
            following.extend(&level.followers);
            generators.retain(|moves| moves.iter().all(|&(from, _)| from != level.leader));
        }
        assert!(filtered.complete && generators.is_empty(), "seed {seed}");

        let order = exact_order(&graph, &filtered.group, &|| false);
        assert_eq!(order, table(&graph, rule).order, "seed {seed}");
        let lengths = filtered
            .levels
            .iter()
            .map(|level| level.followers.len() + 1);
        if Some(lengths.product()) < order {
            smaller_than_whole += 1;
        }
    }
    assert!(
        smaller_than_whole > 0,
        "no filter lost part of a stabiliser"
    );
}

#[test]
fn large_groups_have_their_known_orders() {
    let factorial = |k: u32| {
        (1..=k)
            .map(num_bigint::BigUint::from)
            .product::<num_bigint::BigUint>()
    };
    // A ring of 60 hubs with two paths on each: the stabiliser of a hub needs 60 generators, and the group only 3.
    let spokes = (0..120).flat_map(|i| [(i / 2, 60 + i), (60 + i, 180 + i)]);
    let ring = Graph::new(300, (0..60).map(|i| (i, (i + 1) % 60)).chain(spokes)).unwrap();
    let cases = [
        (
            Family::Rook {
                rows: 20,
                columns: None,
            }
            .graph()
            .unwrap(),
            factorial(20).pow(2) * 2u8,
        ),
        (
            Family::Code {
                alphabet: 3,
                length: 5,
                distance: 3,
            }
            .graph()
            .unwrap(),
            factorial(3).pow(5) * factorial(5),
        ),
        (
            Graph::new(150, (0..150).map(|v| (v, v / 5 * 5 + (v + 1) % 5))).unwrap(),
            num_bigint::BigUint::from(10u8).pow(30) * factorial(30),
        ),
        (Graph::new(500, []).unwrap(), factorial(500)),
        (ring, factorial(2).pow(60) * 120u8),
    ];
    for (graph, order) in cases {
        for rule in RULES {
            assert_eq!(table(&graph.shuffled(1).0, rule).order, Some(order.clone()));
        }
    }
}

#[test]
fn the_leaders_of_figure_2_are_1_and_3() {
    for rule in RULES {
        let levels = table(&testing::cycle(8), rule).levels;
        let found: Vec<(Vertex, Vec<Vertex>)> = levels
            .into_iter()
            .map(|level| (level.leader, level.followers))
            .collect();
        assert_eq!(found, [(0, (1..8).collect()), (2, vec![6])]);
    }
}

#[test]
fn canonical_orders_make_isomorphic_graphs_equal() {
    for seed in seeds(60) {
        let graph = symmetric_graph(seed, 30, Weights::of_seed(seed, 2));
        let canonical = |graph: Graph| graph.induced(&canonical_order(&graph, &|| false).unwrap());
        assert_eq!(
            canonical(graph.shuffled(seed + 1).0),
            canonical(graph),
            "seed {seed}"
        );
    }
}

#[test]
fn stopping_one_call_of_traces_leaves_the_others_right() {
    let large = Family::Rook {
        rows: 70,
        columns: None,
    }
    .graph()
    .unwrap();
    let small = testing::cycle(50);
    std::thread::scope(|scope| {
        // The steps before Traces ask four times.
        let polls = AtomicUsize::new(0);
        let stopped = scope.spawn(move || {
            Group::of(&large, &|| polls.fetch_add(1, Ordering::Relaxed) >= 4).is_none()
        });
        while !stopped.is_finished() {
            assert_eq!(table(&small, LeaderRule::Largest).order, Some(100u8.into()));
        }
        assert!(stopped.join().unwrap());
        assert_eq!(table(&small, LeaderRule::Largest).order, Some(100u8.into()));
    });
}

#[test]
fn each_step_for_a_large_star_ends_when_it_is_halted() {
    const LEAVES: usize = 3000;
    let star = Graph::new(LEAVES + 1, (1..=LEAVES).map(|leaf| (0, leaf))).unwrap();
    assert!(Group::of(&star, &|| true).is_none());
    let group = Group::of(&star, &|| false).unwrap();
    assert_eq!(exact_order(&star, &group, &|| true), None);

    let polls = AtomicUsize::new(0);
    let halt = || polls.fetch_add(1, Ordering::Relaxed) >= 10;
    let table = Table::new(&star, group, LeaderRule::Largest, star.n(), &halt);
    assert!((1..10).contains(&table.levels.len()));
    assert!(!table.complete && table.order.is_none());
}
