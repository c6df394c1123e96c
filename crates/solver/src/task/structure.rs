//! What the engines and the proof's methods first compute about a component.

use stabsym_algorithms::search::partition::{Partition, Partitioner};
use stabsym_algorithms::search::tree::{MAX_VERTICES, Node};
use stabsym_algorithms::symmetry::RandomGenerators;
use stabsym_base::graph::Graph;

use super::context::Context;

/// A graph's bit matrix, a partition of it into cliques, and its group.
pub struct Structure {
    /// The root of the bit-parallel search, which holds the matrix.
    pub root: Node,
    /// The partition, and the state of the search for a better one.
    pub partitioner: Partitioner,
    /// The group, if it is wanted, found in time, and not trivial.
    pub group: Option<RandomGenerators>,
}

impl Structure {
    /// None if `graph` is too large for a bit matrix. The partition's bound may make the group
    /// needless, so `wants_group` is shown the partition first.
    pub fn new(
        context: &Context,
        graph: &Graph,
        wants_group: impl FnOnce(&Partition) -> bool,
    ) -> Option<Self> {
        let root = (graph.n() <= MAX_VERTICES).then(|| Node::root(graph))?;
        let partitioner = Partitioner::new(&root.subgraph.matrix, context.seed);
        let group = wants_group(&partitioner.cliques).then(|| context.group_of(graph));
        Some(Self {
            root,
            partitioner,
            group: group.flatten(),
        })
    }
}
