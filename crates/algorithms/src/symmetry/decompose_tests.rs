//! Decomposed groups, against brute force and against Traces on the whole graph.

use std::collections::BTreeSet;

use fastrand::Rng;
use num_bigint::BigUint;
use stabsym_base::graph::{Graph, Vertex, Weight};
use stabsym_testing::{automorphisms, cycle, seeds};

use super::shape::Action;
use super::tests::{RULES, assert_is_whole_table};
use super::{Group, LeaderRule, Table, exact_order, traces};

/// The weights and edges of a graph that is being built.
struct Draft {
    weights: Vec<Weight>,
    edges: Vec<(Vertex, Vertex)>,
}

impl Draft {
    fn of(graph: &Graph) -> Self {
        Self {
            weights: graph.weights().to_vec(),
            edges: graph.edges().collect(),
        }
    }

    /// Adds a copy of `part`, and joins its vertices `ends` to each of `hubs`.
    fn attach(&mut self, part: &Self, ends: &[Vertex], hubs: &[Vertex]) {
        let first = self.weights.len() as Vertex;
        self.weights.extend(&part.weights);
        self.edges
            .extend(part.edges.iter().map(|&(u, v)| (first + u, first + v)));
        for &hub in hubs {
            self.edges
                .extend(ends.iter().map(|&end| (hub, first + end)));
        }
    }

    /// A cycle, a vertex or a random graph, on which copies of such graphs hang, down to `depth`.
    fn random(rng: &mut Rng, depth: u32, most: usize) -> Self {
        let n = rng.u32(1..=5.min(most as u32));
        let mut draft = Self {
            weights: (0..n).map(|_| 1 + Weight::from(rng.u8(..8) == 0)).collect(),
            edges: Vec::new(),
        };
        if n > 2 && rng.bool() {
            draft.edges = Self::of(&cycle(n)).edges;
        } else {
            let pairs = (0..n).flat_map(|u| (0..u).map(move |v| (u, v)));
            draft.edges = pairs.filter(|_| rng.bool()).collect();
        }
        for _ in 0..depth {
            let part = Self::random(rng, depth - 1, (most / 3).max(1));
            let size = part.weights.len();
            let places: Vec<Vec<Vertex>> = match rng.u8(..4) {
                0 => vec![Vec::new(); 3],
                1 => vec![vec![rng.u32(..n)]; 3],
                2 => vec![vec![0, n - 1]; 2],
                _ => (0..n).map(|v| vec![v]).collect(),
            };
            let mut ends: Vec<Vertex> = (0..size as Vertex).filter(|_| rng.bool()).collect();
            for hubs in places {
                // Copies that hang in different ways must be told apart.
                if rng.u8(..6) == 0 {
                    ends = vec![rng.u32(..size as u32)];
                }
                if draft.weights.len() + size <= most {
                    draft.attach(&part, &ends, &hubs);
                }
            }
        }
        draft
    }

    fn shuffled(self, seed: u64) -> Graph {
        Graph::from_edges(self.weights, &self.edges)
            .shuffled(seed)
            .0
    }
}

fn random_graph(seed: u64, most: usize) -> Graph {
    let graph = Draft::random(&mut Rng::with_seed(seed), 3, most).shuffled(seed);
    if seed.is_multiple_of(4) {
        graph.complement()
    } else {
        graph
    }
}

/// The group by decomposition, however few blocks the graph has.
fn decomposed(graph: &Graph) -> Group {
    Group::with_classes(
        graph,
        &graph.twin_classes(&|| false).unwrap(),
        Some(0),
        &|| false,
    )
    .unwrap()
}

/// The group from Traces alone, once twins are merged.
fn undecomposed(graph: &Graph) -> Group {
    Group::with_classes(
        graph,
        &graph.twin_classes(&|| false).unwrap(),
        None,
        &|| false,
    )
    .unwrap()
}

/// Whether `group` swaps parts of several vertices without Traces having found that.
fn swaps_copies(group: &Group) -> bool {
    let mut shapes = group.symmetric_parts().map(|part| group.shape_of(part));
    shapes.any(|shape| {
        matches!(shape.action, Action::Symmetric) && shape.size as usize > shape.parts.len()
    })
}

fn rows(table: &Table) -> Vec<(Vertex, &[Vertex])> {
    let levels = table.levels.iter();
    levels
        .map(|level| (level.leader, &level.followers[..]))
        .collect()
}

#[test]
fn decomposed_groups_agree_with_brute_force() {
    let mut acted = 0;
    for seed in seeds(200) {
        let graph = random_graph(seed, 10);
        let group = decomposed(&graph);
        if group.log_order() > 3.0 {
            continue;
        }
        acted += usize::from(swaps_copies(&group));
        let table = Table::new(&graph, group, RULES[seed as usize % 3], graph.n(), &|| {
            false
        });
        assert_is_whole_table(
            &table,
            RULES[seed as usize % 3],
            automorphisms(&graph),
            seed,
        );
    }
    assert!(acted > 20, "{acted}");
}

#[test]
fn decomposed_groups_agree_with_traces_on_the_whole_graph() {
    let mut acted = 0;
    for seed in seeds(150) {
        let graph = random_graph(seed, 80);
        let (ours, whole) = (decomposed(&graph), undecomposed(&graph));
        assert!(!swaps_copies(&whole));
        acted += usize::from(swaps_copies(&ours));
        assert!(traces::all_are_automorphisms(
            &graph,
            ours.generators(),
            &|| false
        ));
        assert_eq!(ours.orbits().lists(), whole.orbits().lists(), "seed {seed}");
        assert!(
            (ours.log_order() - whole.log_order()).abs() < 1e-6,
            "seed {seed}"
        );
        let order = exact_order(&graph, &ours, &|| false);

        // A whole table depends on the group alone.
        let rule = RULES[seed as usize % 3];
        let [ours, whole] =
            [ours, whole].map(|group| Table::new(&graph, group, rule, graph.n(), &|| false));
        assert!(ours.complete, "seed {seed}");
        assert_eq!(
            (&ours.order, &order),
            (&whole.order, &whole.order),
            "seed {seed}"
        );
        assert_eq!(rows(&ours), rows(&whole), "seed {seed}");
    }
    assert!(acted > 75, "{acted}");
}

#[test]
fn theorem_3_1_holds_for_decomposed_groups() {
    let mut moved = 0;
    for seed in seeds(100) {
        let graph = random_graph(seed, 60);
        let table = Table::new(
            &graph,
            decomposed(&graph),
            RULES[seed as usize % 3],
            graph.n(),
            &|| false,
        );
        // Distinct values show which permutation was applied.
        let mut values: Vec<Vertex> = graph.vertices().collect();
        table.arrange(&mut values);
        assert_eq!(BTreeSet::from_iter(&values).len(), graph.n());
        assert_eq!(graph.induced(&values), graph, "seed {seed}");
        for level in &table.levels {
            let most = values[level.leader as usize];
            assert!(
                level.followers.iter().all(|&v| values[v as usize] < most),
                "seed {seed}"
            );
        }
        moved += usize::from(swaps_copies(&table.group) && !values.is_sorted());
    }
    assert!(moved > 50, "{moved}");
}

#[test]
fn a_graph_of_few_blocks_keeps_the_generators_of_traces() {
    let mut draft = Draft::of(&cycle(9));
    draft.attach(&Draft::of(&cycle(9)), &[], &[]);
    let graph = draft.shuffled(1);
    let found = traces::automorphisms(&graph, false, &|| false).unwrap();
    assert_eq!(
        Group::of(&graph, &|| false).unwrap().generators(),
        found.group.moves
    );
}

/// Traces alone would take minutes or hours for each of these.
#[test]
fn thousands_of_equal_parts_have_their_known_orders() {
    const COPIES: u32 = 1000;
    let outer = (0..5).flat_map(|i| [(i, (i + 1) % 5), (i, 5 + i), (5 + i, 5 + (i + 2) % 5)]);
    let petersen = Draft::of(&Graph::new(10, outer).unwrap());
    let edge = Draft::of(&Graph::new(2, [(0, 1)]).unwrap());
    let hub = || Draft::of(&Graph::new(1, []).unwrap().reweighted(vec![2]));
    let copies = |mut draft: Draft, part: &Draft, ends: &[Vertex], hub_of: fn(u32) -> Vertex| {
        (0..COPIES).for_each(|copy| draft.attach(part, ends, &[hub_of(copy)]));
        draft
    };
    let all: Vec<Vertex> = (0..10).collect();
    let factorial: BigUint = (1..=COPIES).product();
    let power = |order: u8| BigUint::from(order).pow(COPIES);
    let binary_tree = Graph::new(4095, (1..4095).map(|v| (v, (v - 1) / 2))).unwrap();
    let cases = [
        (
            copies(hub(), &petersen, &[], |_| 0),
            power(120) * &factorial,
        ),
        (
            copies(hub(), &petersen, &all, |_| 0),
            power(120) * &factorial,
        ),
        (
            copies(hub(), &petersen, &[0], |_| 0),
            power(12) * &factorial,
        ),
        (
            copies(Draft::of(&cycle(COPIES)), &petersen, &[0], |v| v),
            power(12) * 2u8 * COPIES,
        ),
        (copies(hub(), &edge, &[], |_| 0), power(2) * &factorial),
        (Draft::of(&binary_tree), BigUint::from(2u8).pow(2047)),
    ];
    for (draft, order) in cases {
        let graph = draft.shuffled(1);
        let group = Group::of(&graph, &|| false).unwrap();
        assert_eq!(exact_order(&graph, &group, &|| false), Some(order));
    }
}

#[test]
fn a_table_that_is_cut_short_still_has_the_exact_order() {
    const EDGES: usize = 2500;
    let matching = Graph::new(2 * EDGES, (0..EDGES).map(|i| (2 * i, 2 * i + 1))).unwrap();
    let table = crate::fixtures::table(&matching, LeaderRule::Largest);
    assert!(!table.complete && table.levels.len() < EDGES);
    assert_eq!(table.order, Some((1..=EDGES).map(|k| 2 * k).product()));
}
