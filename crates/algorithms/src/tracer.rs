//! What the algorithms report to a proof. They know nothing of its format.
//!
//! Without a proof, the tracer is `()`, whose methods do nothing.

use stabsym_base::graph::{Vertex, Weight};

use crate::node_bound::NodeBound;
use crate::symmetry::ShallowSchreierTree;

/// A member of the stable set S that shows a vertex to be unconfined.
#[derive(Clone, Copy, Debug)]
pub struct Confined {
    /// The vertex.
    pub member: Vertex,
    /// A vertex that can replace its neighbours among the members so far, in any stable set that
    /// lacks the next member.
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

/// Is told of each reduction before it changes the graph.
#[allow(unused_variables, reason = "the empty bodies are those of `()`")]
pub trait ReductionTracer {
    /// `v` has no positive weight, and is removed.
    fn weightless(&mut self, v: Vertex) {}

    /// `v` is removed, since its neighbour `by` can always replace it.
    fn dominated(&mut self, v: Vertex, by: Vertex) {}

    /// The first of `members` is removed. The replacement of the last works in every stable set.
    fn unconfined(&mut self, members: &[Confined]) {}

    /// `v` outweighs its neighbours, or they form a clique. Its weight is subtracted from theirs.
    fn taken(&mut self, v: Vertex) {}

    /// `v` is folded with its two neighbours, and `kept` stands for them.
    fn folded(&mut self, v: Vertex, kept: Vertex, gone: Vertex) {}

    /// `twin` is merged into `kept`.
    fn merged(&mut self, kept: Vertex, twin: Vertex) {}

    /// The vertices `taken` join the set, and `flows` make up for all their neighbours.
    fn persistent(&mut self, taken: &[Vertex], flows: &mut dyn Iterator<Item = Flow>) {}

    /// From now on, vertex `i` is the one that was `kept[i]`.
    fn renumbered(&mut self, kept: &[Vertex]) {}
}

impl ReductionTracer for () {}

/// Follows a depth-first search, which starts at the root with every vertex as a candidate.
pub trait TreeTracer {
    /// `bound`, times `unit`, prunes the current node once its branches have left it.
    fn bounded(&mut self, bound: &NodeBound, unit: Weight);

    /// The next child takes the first vertex of `schreier_tree`, and stands for the whole orbit.
    ///
    /// The permutations fix the taken vertices, and keep the candidates of every open node. If the
    /// current `candidates` are given, the permutations are to be applied to those alone.
    fn stand_for_orbit(
        &mut self,
        schreier_tree: &ShallowSchreierTree,
        candidates: Option<&[Vertex]>,
    );

    /// The search goes down to the child that takes `v`, and so loses the candidates `excluded`.
    fn take(&mut self, v: Vertex, excluded: &[Vertex]);

    /// The bound prunes what is left of the current node, whose vertex now leaves its parent.
    fn close(&mut self);
}

/// What the kernels of the search report, in their own bit sets.
///
/// A bound consists of cliques and conflicts, whose multipliers cover the weights of the
/// candidates. Each clique has a slot, in which it may grow.
#[allow(unused_variables, reason = "the empty bodies are those of `()`")]
pub(crate) trait SearchTracer {
    /// Whether it records anything.
    const IS_ON: bool = false;

    /// A new bound is being worked out, and any that was not used is forgotten.
    fn start_bound(&mut self) {}

    /// The clique in `slot` has the multiplier `amount`.
    fn clique(&mut self, slot: usize, members: &[u64], amount: Weight) {}

    /// No stable set meets all `cliques`, which come with their slots, and the clique `last` too.
    /// That inequality has the multiplier `amount`.
    fn conflict<'a>(
        &mut self,
        cliques: impl Iterator<Item = (usize, &'a [u64])>,
        last: &[u64],
        amount: Weight,
    ) {
    }

    /// The last `count` conflicts are taken back.
    fn retract(&mut self, count: usize) {}

    /// The bound, times `unit`, is that of the current node. `name` gives the vertex of each bit.
    fn bounded(&mut self, unit: Weight, name: impl Fn(Vertex) -> Vertex) {}

    /// As [`TreeTracer::take`].
    fn take(&mut self, v: Vertex, excluded: impl Iterator<Item = Vertex>) {}

    /// As [`TreeTracer::close`].
    fn close(&mut self) {}
}

impl SearchTracer for () {}

/// A variable of the SAT formula, from 0, and whether it is true. The vertices come first. Each
/// clique then has a variable for "it is missed", and one for each count of its counter.
pub type Literal = (u32, bool);

/// What a clause of the formula says. Below, m(i) means that the set misses clique i, and s(i, k)
/// that it misses more than k of the cliques up to i.
#[derive(Clone, Copy, Debug)]
pub enum ClauseMeaning {
    /// The ends of an edge are not both in the set.
    Edge(Vertex, Vertex),
    /// The set has a vertex in clique i, or m(i).
    MetOrMissed(usize),
    /// m(i) implies s(i, 0).
    First(usize),
    /// s(i − 1, k) implies s(i, k).
    Kept {
        /// The index i.
        clique: usize,
        /// The count k.
        count: usize,
    },
    /// s(i − 1, k) and m(i) imply s(i, k + 1).
    Raised {
        /// The index i.
        clique: usize,
        /// The count k.
        count: usize,
    },
    /// In all, the set misses so few cliques that it exceeds the target.
    Limit,
}

/// What the SAT solver does with a clause. It numbers them in its own way.
#[derive(Clone, Debug)]
pub enum ClauseEvent {
    /// It has read the next clause of the formula.
    Read(i64),
    /// It has derived a clause from the antecedents, which are in the order of their propagation.
    Derived(i64, Vec<Literal>, Vec<i64>),
    /// It has dropped a clause.
    Deleted(i64),
}

/// Follows a SAT solver.
pub trait ClauseTracer {
    /// The solver is about to get a clause with this `meaning`.
    fn state(&mut self, meaning: ClauseMeaning);

    /// The solver has read, derived or dropped a clause.
    fn follow(&mut self, event: ClauseEvent);
}
