//! The search in the order that a proof needs: one thread, depth first, towards a known target.
//!
//! It branches on orbits like [`orbital`](super::orbital), but counts in the checker's time. The
//! checker applies each automorphism to every edge that it moves, which can take as long as ten
//! thousand nodes. So an orbit stands for its vertices only where their subtrees take longer.

use fastrand::Rng;

use super::node::{Node, TreeOptions};
use super::order;
use super::searcher::Searcher;
use crate::graph::{Graph, Vertex, bits};
use crate::proof::{SearchTracer, TreeProof};
use crate::search::Incumbent;
use crate::symmetry::{Ladder, Orbits, RandomGenerators};
use crate::work::{Spend, Work};

/// The work for each vertex of making a stabiliser and its orbits.
const STABILISER_WORK: usize = 100;

/// What the checker takes to apply an automorphism, as the work of a search that it checks in that time.
#[derive(Clone, Copy, Debug)]
pub struct Prices {
    /// For each edge, if all vertices move.
    pub edge: Work,
    /// For each edge at a candidate, if only the candidates move. Its image is often no edge.
    pub stray_edge: Work,
}

impl Prices {
    /// Those of VeriPB 3.0.2.
    pub const MEASURED: Self = Self {
        edge: 20,
        stray_edge: 50,
    };
}

/// A group whose elements fix the taken vertices, and keep the candidates of all open nodes.
struct Symmetry {
    pool: RandomGenerators,
    orbits: Orbits,
}

impl Symmetry {
    fn new(pool: RandomGenerators) -> Self {
        let orbits = pool.orbits();
        Self { pool, orbits }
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

/// A search that can be run dry, to see whether it ends, and then again with a proof.
#[derive(Clone, Copy)]
pub struct Plan<'a> {
    /// The graph.
    pub graph: &'a Graph,
    /// All of it, in the order of the search.
    pub root: &'a Node,
    /// Its group, if orbital branching is wanted.
    pub pool: Option<&'a RandomGenerators>,
    /// What the search may use.
    pub tactics: TreeOptions,
    /// What an automorphism is taken to cost.
    pub prices: Prices,
    /// The seed of the stabilisers.
    pub seed: u64,
}

impl Plan<'_> {
    /// Searches for sets above the target of `incumbent`, and returns whether it got to the end.
    /// The root of `proof` can then be closed, unless it found such a set.
    pub fn run(self, incumbent: &Incumbent, spend: Spend, proof: Option<&mut TreeProof>) -> bool {
        let mut walk = Walk {
            plan: self,
            searcher: Searcher::new(self.tactics),
            rng: Rng::with_seed(self.seed),
            incumbent,
            spend,
            billed: 0,
            goes_on: true,
            proof,
        };
        let symmetry = self.pool.cloned().map(Symmetry::new);
        walk.visit(self.root.clone(), symmetry.as_ref());
        walk.goes_on
    }
}

/// One run of a [`Plan`].
struct Walk<'w, 'l, 'a> {
    plan: Plan<'w>,
    searcher: Searcher,
    rng: Rng,
    incumbent: &'w Incumbent,
    spend: Spend<'w>,
    /// The searcher's work that `spend` has heard of.
    billed: Work,
    goes_on: bool,
    proof: Option<&'w mut TreeProof<'l, 'a>>,
}

impl Walk<'_, '_, '_> {
    fn bill(&mut self) {
        let work = self.searcher.work - std::mem::replace(&mut self.billed, self.searcher.work);
        self.goes_on = self.goes_on && (self.spend)(work);
    }

    /// Whether a search of `node` without symmetry ends within `effort`. It leaves no trace.
    fn is_cheap(&mut self, node: &Node, effort: Work) -> bool {
        self.bill();
        let (before, mut spent) = (self.searcher.work, 0);
        let left = self.searcher.search(node, self.incumbent, &mut |work| {
            spent += work;
            self.goes_on = self.goes_on && (self.spend)(work);
            self.goes_on && spent <= effort
        });
        self.billed = self.searcher.work;
        left.is_empty() && self.searcher.work - before <= effort
    }

    /// Searches `node` without symmetry.
    fn search(&mut self, node: &Node) {
        let Some(proof) = self.proof.as_deref_mut() else {
            self.is_cheap(node, Work::MAX);
            return;
        };
        let has_ended = self
            .searcher
            .search_traced(node, self.incumbent, self.spend, proof);
        self.billed = self.searcher.work;
        self.goes_on &= has_ended;
    }

    /// The price of one automorphism at a node with these `candidates`, and whether that is the price
    /// of applying it to them alone.
    fn price(&self, candidates: &[Vertex]) -> (Work, bool) {
        let graph = self.plan.graph;
        let touched: usize = candidates.iter().map(|&v| graph.degree(v)).sum();
        let local = self.plan.prices.stray_edge * touched as Work;
        let global = self.plan.prices.edge * graph.edge_count() as Work;
        (local.min(global), local < global)
    }

    /// Searches `node`, and leaves it to the caller to close it.
    fn visit(&mut self, mut node: Node, symmetry: Option<&Symmetry>) {
        let names = candidates(&node);
        if let Some(symmetry) = symmetry.filter(|it| it.moves_any(&names)) {
            if !self.is_cheap(&node, self.price(&names).0) {
                while let Some(v) = self.next_branch(&node) {
                    self.exhaust_orbit(&mut node, v, symmetry);
                }
            } else if self.proof.is_none() {
                return;
            }
        }
        if self.goes_on {
            self.search(&node);
        }
    }

    /// The vertex to branch on next, unless the bound closes `node` or the walk is stopped.
    fn next_branch(&mut self, node: &Node) -> Option<Vertex> {
        let branches = self.searcher.branches(node, self.incumbent.target());
        self.bill();
        branches.last().copied().filter(|_| self.goes_on)
    }

    /// The child of `node` that takes `v`, on a piece of its own.
    fn child(&mut self, node: &Node, v: Vertex) -> Node {
        let child = node.child(v);
        let mut order = child.candidates();
        if self.plan.tactics.resort {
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
        let mut pool = symmetry.pool.clone();
        pool.stabilise(&pool.transversal(name), &mut self.rng);
        self.searcher.work += (STABILISER_WORK * pool.degree()) as Work;
        Symmetry::new(pool)
    }

    /// Removes the orbit of `v` from `node`, or as much of it as the bound needs to close that.
    fn exhaust_orbit(&mut self, node: &mut Node, v: Vertex, symmetry: &Symmetry) {
        let orbit_of = |u: Vertex| symmetry.orbits.smallest(node.subgraph.names[u as usize]);
        let mut orbit = node.candidates();
        orbit.retain(|&u| orbit_of(u) == orbit_of(v));
        let child = self.child(node, v);
        if orbit.len() == 1 {
            self.branch(node, v, child, Some(symmetry));
            return bits::remove(&mut node.alive, v);
        }

        let names = candidates(node);
        let (price, is_local) = self.price(&names);
        let rungs = Work::from((2 * orbit.len() - 1).ilog2());
        if self.is_cheap(&child, rungs * price / (orbit.len() - 1) as Work) {
            return self.exhaust_plainly(node, &orbit);
        }
        let name = node.subgraph.names[v as usize];
        // Drawn in a dry run too, so that both runs have the same stabilisers.
        let ladder_rng = &mut self.rng.fork();
        if let Some(proof) = &mut self.proof {
            let ladder = Ladder::new(&symmetry.pool, name, orbit.len(), ladder_rng);
            proof.stand_for_orbit(&ladder, is_local.then_some(&names));
        }
        let stabiliser = self.stabiliser(symmetry, name);
        self.branch(node, v, child, Some(&stabiliser));
        for u in orbit {
            bits::remove(&mut node.alive, u);
        }
    }

    /// Branches on each vertex of `orbit`. What is left in between has no symmetry that is known.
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
