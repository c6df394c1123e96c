//! What the algorithms tell a proof. `()` hears nothing, and costs nothing.

use crate::graph::{Vertex, Weight};

/// A vertex of the set that shows another to be unconfined.
#[derive(Clone, Copy, Debug)]
pub struct Confined {
    /// The vertex.
    pub member: Vertex,
    /// A vertex that can replace its neighbours among the members so far, unless the next member is
    /// in the stable set.
    pub replacement: Vertex,
}

/// The part of a removed vertex's weight that a taken neighbour makes up for.
#[derive(Clone, Copy, Debug)]
pub struct Flow {
    /// The vertex that is taken.
    pub taken: Vertex,
    /// The one that is removed.
    pub removed: Vertex,
    /// The part, which is positive.
    pub amount: Weight,
}

/// Hears of each reduction before it changes the graph.
#[allow(unused_variables, reason = "the empty bodies are those of `()`")]
pub trait ReductionTracer {
    /// `v` has no positive weight, and is removed.
    fn weightless(&mut self, v: Vertex) {}

    /// `v` is removed, since its neighbour `by` can always replace it.
    fn dominated(&mut self, v: Vertex, by: Vertex) {}

    /// The first of `members` is removed. The last replacement has no exception.
    fn unconfined(&mut self, members: &[Confined]) {}

    /// `v` outweighs its neighbours, or they form a clique. Its weight is taken off them.
    fn taken(&mut self, v: Vertex) {}

    /// `v` is folded with its two neighbours, and `kept` stands for them.
    fn folded(&mut self, v: Vertex, kept: Vertex, gone: Vertex) {}

    /// `twin` is merged into `kept`.
    fn merged(&mut self, kept: Vertex, twin: Vertex) {}

    /// The vertices `taken` join the set, and `flows` make up for all their neighbours.
    fn persistent(&mut self, taken: &[Vertex], flows: impl Iterator<Item = Flow>) {}

    /// From now on, vertex `i` is the one that was `kept[i]`.
    fn renumbered(&mut self, kept: &[Vertex]) {}
}

impl ReductionTracer for () {}

/// Hears of each step of the search.
///
/// A bound comes as cliques that pay towards the weights of their members, in sets of bits that
/// [`SearchTracer::bounded`] gives names to. Each clique has a slot, in which it may grow.
#[allow(unused_variables, reason = "the empty bodies are those of `()`")]
pub trait SearchTracer {
    /// Whether it listens at all.
    const IS_ON: bool = false;

    /// A new bound is being worked out, and any that was not used is forgotten.
    fn start_bound(&mut self) {}

    /// The clique in `slot` pays `amount`.
    fn clique(&mut self, slot: usize, members: &[u64], amount: Weight) {}

    /// No stable set meets all `cliques`, which come with their slots, and the clique `paid` too.
    /// So `amount` from each of the former pays as much towards the latter.
    fn conflict<'a>(
        &mut self,
        cliques: impl Iterator<Item = (usize, &'a [u64])>,
        paid: &[u64],
        amount: Weight,
    ) {
    }

    /// The last `count` conflicts are taken back.
    fn retract(&mut self, count: usize) {}

    /// The bound holds for the current node, and each of its amounts counts `unit` times.
    fn bounded(&mut self, unit: Weight, name: impl Fn(Vertex) -> Vertex) {}

    /// The search goes down to the child that takes `v`, and so loses the candidates `excluded`.
    fn take(&mut self, v: Vertex, excluded: impl Iterator<Item = Vertex>) {}

    /// The bound pays for all that is left of the current node, whose vertex now leaves its parent.
    fn close(&mut self) {}
}

impl SearchTracer for () {}
