//! Short ways to a graph's group, for the tests of this package and of those above it.

use fastrand::Rng;
use stabsym_base::graph::Graph;

use crate::search::tree::orbital;
use crate::symmetry::{Group, LeaderRule, RandomGenerators, Table};

fn group_of(graph: &Graph) -> Group {
    Group::of(graph, &|| false).expect("a test's graph is small")
}

/// The group of `graph`, as the engines get it.
pub fn generators_of(graph: &Graph) -> RandomGenerators {
    orbital::generators_of(&group_of(graph), &mut Rng::with_seed(0))
}

/// The whole Schreier-Sims table of `graph`.
pub fn table(graph: &Graph, rule: LeaderRule) -> Table {
    Table::new(graph, group_of(graph), rule, graph.n(), &|| false)
}
