//! The search in the order that a proof needs: one thread, depth first, towards a known target.
//!
//! It branches on orbits like [`orbital`](super::orbital), but minimises the time of the checker.
//! The checker applies each automorphism to every edge that it moves, which can take as long as ten
//! thousand nodes. So one vertex stands for its orbit only where the other subtrees take longer.

use fastrand::Rng;
use stabsym_base::graph::{Graph, Vertex, bits};
use stabsym_base::work::{Spend, Work};

use super::node::{Node, TreeOptions};
use super::order;
use super::recorder::Recorder;
use super::searcher::Searcher;
use crate::search::Incumbent;
use crate::symmetry::{Orbits, RandomGenerators, ShallowSchreierTree};
use crate::tracer::{SearchTracer, TreeTracer};

/// The work for each vertex of making a stabiliser and its orbits.
const STABILISER_WORK: usize = 100;

/// The checker's time for one automorphism. The unit is the time in which it checks one unit of the
/// search's work.
#[derive(Clone, Copy, Debug)]
pub struct CheckerCosts {
    /// For each edge, if all vertices move.
    pub edge: Work,
    /// For each edge at a candidate, if only the candidates move. Its image is often no edge.
    pub candidate_edge: Work,
}

impl CheckerCosts {
    /// Those of VeriPB 3.0.2.
    pub const MEASURED: Self = Self {
        edge: 20,
        candidate_edge: 50,
    };
}

/// A group whose elements fix the taken vertices, and keep the candidates of all open nodes.
struct Symmetry {
    generators: RandomGenerators,
    orbits: Orbits,
}

impl Symmetry {
    fn new(generators: RandomGenerators) -> Self {
        let orbits = generators.orbits();
        Self { generators, orbits }
    }

    fn moves_any(&self, vertices: &[Vertex]) -> bool {
        vertices.iter().any(|&v| self.orbits.smallest(v) != v)
    }
}

/// The names of the candidates of `node`.
fn candidates(node: &Node) -> Vec<Vertex> {
    let names = &node.subgraph.names;
    bits::ones(&node.alive).map(|v| names[v as usize]).collect()
}

/// A search that is run first without a proof, to see whether it ends, and then again with one.
#[derive(Clone, Copy)]
pub struct ProvableSearch<'a> {
    /// The graph.
    pub graph: &'a Graph,
    /// All of it, in the order of the search.
    pub root: &'a Node,
    /// Its group, if orbital branching is wanted.
    pub generators: Option<&'a RandomGenerators>,
    /// What the search may use.
    pub tree_options: TreeOptions,
    /// What an automorphism is taken to cost.
    pub costs: CheckerCosts,
    /// The seed of the stabilisers.
    pub seed: u64,
}

impl ProvableSearch<'_> {
    /// Searches for sets above the target of `incumbent`, and returns whether it got to the end.
    /// The root of `proof` can then be closed, unless it found such a set.
    pub fn run(
        self,
        incumbent: &Incumbent,
        spend: Spend,
        proof: Option<&mut dyn TreeTracer>,
    ) -> bool {
        let mut traversal = Traversal {
            search: self,
            searcher: Searcher::new(self.tree_options),
            rng: Rng::with_seed(self.seed),
            incumbent,
            spend,
            charged: 0,
            goes_on: true,
            proof: proof.map(Recorder::new),
        };
        let symmetry = self.generators.cloned().map(Symmetry::new);
        traversal.visit(self.root.clone(), symmetry.as_ref());
        traversal.goes_on
    }
}

/// One run of a [`ProvableSearch`].
struct Traversal<'w> {
    search: ProvableSearch<'w>,
    searcher: Searcher,
    rng: Rng,
    incumbent: &'w Incumbent,
    spend: Spend<'w>,
    /// The part of the searcher's work that has been passed to `spend`.
    charged: Work,
    goes_on: bool,
    proof: Option<Recorder<'w>>,
}

impl Traversal<'_> {
    fn charge(&mut self) {
        let work = self.searcher.work - std::mem::replace(&mut self.charged, self.searcher.work);
        self.goes_on = self.goes_on && (self.spend)(work);
    }

    /// Whether a search of `node` without symmetry ends within `effort`. Nothing is written.
    fn is_cheap(&mut self, node: &Node, effort: Work) -> bool {
        self.charge();
        let (before, mut spent) = (self.searcher.work, 0);
        let left = self.searcher.search(node, self.incumbent, &mut |work| {
            spent += work;
            self.goes_on = self.goes_on && (self.spend)(work);
            self.goes_on && spent <= effort
        });
        self.charged = self.searcher.work;
        left.is_empty() && self.searcher.work - before <= effort
    }

    /// Searches `node` without symmetry.
    fn search(&mut self, node: &Node) {
        let Some(proof) = &mut self.proof else {
            self.is_cheap(node, Work::MAX);
            return;
        };
        let has_ended = self
            .searcher
            .search_traced(node, self.incumbent, self.spend, proof);
        self.charged = self.searcher.work;
        self.goes_on &= has_ended;
    }

    /// The cost of one automorphism at a node with these `candidates`, and whether it is cheapest
    /// to apply it to them alone.
    fn cost(&self, candidates: &[Vertex]) -> (Work, bool) {
        let graph = self.search.graph;
        let touched: usize = candidates.iter().map(|&v| graph.degree(v)).sum();
        let local = self.search.costs.candidate_edge * touched as Work;
        let global = self.search.costs.edge * graph.edge_count() as Work;
        (local.min(global), local < global)
    }

    /// Searches `node`, and leaves it to the caller to close it.
    fn visit(&mut self, mut node: Node, symmetry: Option<&Symmetry>) {
        let names = candidates(&node);
        if let Some(symmetry) = symmetry.filter(|it| it.moves_any(&names)) {
            if !self.is_cheap(&node, self.cost(&names).0) {
                while let Some(v) = self.next_branch(&node) {
                    self.exhaust_orbit(&mut node, v, symmetry);
                }
            } else if self.proof.is_none() {
                // The trial has searched the node, and there is nothing to write.
                return;
            }
        }
        if self.goes_on {
            self.search(&node);
        }
    }

    /// The vertex to branch on next, unless the bound closes `node` or the traversal is stopped.
    fn next_branch(&mut self, node: &Node) -> Option<Vertex> {
        let branches = self.searcher.branches(node, self.incumbent.target());
        self.charge();
        branches.last().copied().filter(|_| self.goes_on)
    }

    /// The child of `node` that takes `v`, as a subgraph in an order of its own.
    fn child(&mut self, node: &Node, v: Vertex) -> Node {
        let child = node.child(v);
        let mut order = child.candidates();
        if self.search.tree_options.resort {
            order = order::by_degeneracy(&child);
        }
        self.searcher.work += order.len().pow(2) as Work;
        child.arranged(&order)
    }

    /// Searches `child`, which takes `v` of `node`, and closes it.
    fn branch(&mut self, node: &Node, v: Vertex, child: Node, symmetry: Option<&Symmetry>) {
        if let Some(proof) = &mut self.proof {
            let name = |u: Vertex| node.subgraph.names[u as usize];
            let excluded = bits::common(&node.alive, node.subgraph.matrix.row(v));
            proof.take(name(v), excluded.map(name));
        }
        self.visit(child, symmetry);
        if let Some(proof) = self.proof.as_mut().filter(|_| self.goes_on) {
            proof.close();
        }
    }

    fn stabiliser(&mut self, symmetry: &Symmetry, name: Vertex) -> Symmetry {
        let mut generators = symmetry.generators.clone();
        generators.stabilise(&generators.transversal(name), &mut self.rng);
        self.searcher.work += (STABILISER_WORK * generators.degree()) as Work;
        Symmetry::new(generators)
    }

    /// Removes the orbit of `v` from `node`, or as much of it as the bound needs to close that.
    fn exhaust_orbit(&mut self, node: &mut Node, v: Vertex, symmetry: &Symmetry) {
        let orbit_of = |u: Vertex| symmetry.orbits.smallest(node.subgraph.names[u as usize]);
        let mut orbit = node.candidates();
        orbit.retain(|&u| orbit_of(u) == orbit_of(v));
        debug_assert!(
            orbit
                .iter()
                .all(|&u| node.subgraph.weights[u as usize] == node.subgraph.weights[v as usize])
        );
        let child = self.child(node, v);
        if orbit.len() == 1 {
            self.branch(node, v, child, Some(symmetry));
            return bits::remove(&mut node.alive, v);
        }

        let names = candidates(node);
        let (cost, is_local) = self.cost(&names);
        // Using the orbit costs ⌈log₂ |orbit|⌉ automorphisms, and saves |orbit| − 1 subtrees.
        let labels = Work::from((2 * orbit.len() - 1).ilog2());
        if self.is_cheap(&child, labels * cost / (orbit.len() - 1) as Work) {
            return self.exhaust_plainly(node, &orbit);
        }
        let name = node.subgraph.names[v as usize];
        // Drawn in a dry run too, so that both runs have the same stabilisers.
        let tree_rng = &mut self.rng.fork();
        if let Some(proof) = &mut self.proof {
            let schreier_tree =
                ShallowSchreierTree::new(&symmetry.generators, name, orbit.len(), tree_rng);
            proof
                .tracer
                .stand_for_orbit(&schreier_tree, is_local.then_some(&names));
        }
        let stabiliser = self.stabiliser(symmetry, name);
        self.branch(node, v, child, Some(&stabiliser));
        // The group keeps the node. So a set that contains any vertex of the orbit has an image of
        // the same weight that contains v, and the child has searched all of those.
        for u in orbit {
            bits::remove(&mut node.alive, u);
        }
    }

    /// Branches on each vertex of `orbit`. Once some have left the node, the group does not keep
    /// it, so the children are searched without symmetry.
    fn exhaust_plainly(&mut self, node: &mut Node, orbit: &[Vertex]) {
        for &v in orbit.iter().rev() {
            if self.next_branch(node).is_none() {
                return;
            }
            let child = self.child(node, v);
            self.branch(node, v, child, None);
            bits::remove(&mut node.alive, v);
        }
    }
}
