//! Local search with edge weighting, for equal vertex weights (NuMVC, by Cai, Su, Luo and Sattar).
//!
//! The set has one vertex more than the best so far, so some edges lie inside it. Each move raises
//! the penalties of those edges, which drives the search out of local optima that annealing stays
//! in.

use std::cmp::Reverse;

use fastrand::Rng;
use stabsym_base::graph::kernels::{Isa, dispatch};
use stabsym_base::graph::{Graph, NONE, Vertex, Weight};
use stabsym_base::tuning;
use stabsym_base::work::{Spend, Work};

use super::incumbent::Incumbent;

tuning! {
    /// Edge weighting looks at all vertices in each move, so a larger graph is better annealed.
    MAX_VERTICES: usize = 20_000, "vertices";
    /// More edges take too much memory for their penalties.
    MAX_EDGES: usize = 4_000_000, "edges";
    /// All penalties shrink when their mean reaches `vertices / this`.
    VERTICES_PER_MEAN_PENALTY: usize = 2, "divisor";
    /// So much of each penalty is kept then. More avoids old local optima for longer.
    TENTHS_KEPT: u32 = 3, "tenths";
}

type Penalty = u32;

/// Added to the cost of a vertex in the set, so that it is never chosen.
const INSIDE: Penalty = 1 << 30;
/// All penalties together stay within this, so that no cost reaches that mark.
const MAX_TOTAL: usize = INSIDE as usize / 4;
/// The moves between two calls of `spend`.
const MOVES_PER_RUN: usize = 256;

/// The work of adding or removing a vertex, beside one unit for each of its edges.
const MOVE_WORK: Work = 60;
/// The work for each edge in a sweep over many, and for each vertex that ties for the least cost.
const EDGE_WORK: Work = 4;
const TIE_WORK: Work = 3;
/// The search for the least cost handles so many vertices in a unit of work.
const VERTICES_PER_WORK: Work = 8;

/// One end of an edge: a vertex, and the place of the other end among its neighbours.
#[derive(Clone, Copy)]
struct End {
    vertex: Vertex,
    place: usize,
}

/// A set with a few edges inside, and the penalties of all edges.
pub struct EdgeWeighting<'a> {
    graph: &'a Graph,
    incumbent: &'a Incumbent,
    rng: Rng,
    /// Each edge's penalty, at both ends.
    penalties: Vec<Vec<Penalty>>,
    total: usize,
    /// For each vertex, the penalties of its edges into the set.
    cost: Vec<Penalty>,
    moved_at: Vec<u64>,
    /// Whether no neighbour has moved since the vertex came in. Then it may not leave (configuration
    /// checking).
    settled: Vec<bool>,
    /// The last vertex that left. It may not come straight back.
    tabu: Vertex,
    /// The edges inside the set.
    conflicts: Vec<[End; 2]>,
    size: usize,
    best: Weight,
    moves: u64,
    work: Work,
}

impl<'a> EdgeWeighting<'a> {
    /// Whether the search applies to `graph`, and pays: each move looks at all vertices.
    pub fn suits(graph: &Graph) -> bool {
        graph.n() <= MAX_VERTICES.get()
            && (1..=MAX_EDGES.get()).contains(&graph.edge_count())
            && graph.has_equal_weights()
    }

    /// Starts from the empty set, on a graph that it [`suits`](Self::suits).
    pub fn new(graph: &'a Graph, incumbent: &'a Incumbent, seed: u64) -> Self {
        let n = graph.n();
        let mut rng = Rng::with_seed(seed);
        Self {
            graph,
            incumbent,
            penalties: graph.vertices().map(|v| vec![1; graph.degree(v)]).collect(),
            total: graph.edge_count(),
            cost: vec![0; n],
            moved_at: (0..n).map(|_| rng.u64(..n as u64)).collect(),
            settled: vec![false; n],
            tabu: NONE,
            conflicts: Vec::new(),
            size: 0,
            best: 0,
            moves: n as u64,
            work: EDGE_WORK * graph.edge_count() as Work,
            rng,
        }
    }

    /// The weight of the best set that this search has found itself.
    pub fn best(&self) -> Weight {
        self.best
    }

    /// The cheapest vertex outside the set; of equals, the one that has not moved for longest.
    #[inline(always)]
    fn cheapest(&mut self) -> Option<Vertex> {
        const BLOCK: usize = 32;
        let kept = self
            .cost
            .get_mut(self.tabu as usize)
            .map(|cost| std::mem::replace(cost, INSIDE));
        let least = self
            .cost
            .iter()
            .fold(INSIDE - 1, |least, &cost| least.min(cost));
        let mut oldest = (u64::MAX, NONE);
        for (block, first) in self.cost.chunks(BLOCK).zip((0..).step_by(BLOCK)) {
            let mut found = block.iter().enumerate().fold(0u32, |mask, (i, &cost)| {
                mask | u32::from(cost == least) << i
            });
            while found != 0 {
                let v = first + found.trailing_zeros();
                oldest = oldest.min((self.moved_at[v as usize], v));
                found &= found - 1;
                self.work += TIE_WORK;
            }
        }
        if let Some(cost) = kept {
            self.cost[self.tabu as usize] = cost;
        }
        self.work += self.graph.n() as Work / VERTICES_PER_WORK;
        (oldest.1 != NONE).then_some(oldest.1)
    }

    fn is_inside(&self, v: Vertex) -> bool {
        self.cost[v as usize] >= INSIDE
    }

    fn add(&mut self, v: Vertex) {
        let edges = self
            .graph
            .neighbours(v)
            .iter()
            .zip(&self.penalties[v as usize]);
        for (place, (&u, penalty)) in edges.enumerate() {
            self.cost[u as usize] += penalty;
            if self.cost[u as usize] >= INSIDE {
                self.settled[u as usize] = false;
                let back = self.graph.neighbours(u).partition_point(|&x| x < v);
                self.conflicts.push([
                    End { vertex: v, place },
                    End {
                        vertex: u,
                        place: back,
                    },
                ]);
            }
        }
        self.cost[v as usize] += INSIDE;
        self.moved_at[v as usize] = self.moves;
        self.settled[v as usize] = true;
        self.size += 1;
        self.work += MOVE_WORK + self.graph.degree(v) as Work;
    }

    fn remove(&mut self, v: Vertex) {
        for (&u, penalty) in self
            .graph
            .neighbours(v)
            .iter()
            .zip(&self.penalties[v as usize])
        {
            self.cost[u as usize] -= penalty;
        }
        let ends_here = |ends: &mut [End; 2]| ends.iter().any(|end| end.vertex == v);
        for end in self.conflicts.extract_if(.., ends_here).flatten() {
            self.settled[end.vertex as usize] = false;
        }
        self.cost[v as usize] -= INSIDE;
        self.moved_at[v as usize] = self.moves;
        self.tabu = v;
        self.size -= 1;
        self.work += MOVE_WORK + self.graph.degree(v) as Work;
        self.work += EDGE_WORK * self.conflicts.len() as Work;
    }

    /// Shrinks every penalty, and adds the costs up anew.
    fn forget(&mut self) {
        let mut at_both_ends = 0;
        for penalty in self.penalties.iter_mut().flatten() {
            *penalty = (*penalty * TENTHS_KEPT.get() / 10).max(1);
            at_both_ends += *penalty as usize;
        }
        self.total = at_both_ends / 2;
        for v in self.graph.vertices() {
            let edges = self
                .graph
                .neighbours(v)
                .iter()
                .zip(&self.penalties[v as usize]);
            let into_set = edges.filter(|&(&u, _)| self.is_inside(u));
            let cost: Penalty = into_set.map(|(_, penalty)| penalty).sum();
            self.cost[v as usize] = (self.cost[v as usize] & INSIDE) + cost;
        }
        self.work += EDGE_WORK * self.graph.edge_count() as Work;
    }

    /// Raises the penalties of the edges inside the set, and shrinks all once their mean is large.
    fn raise_penalties(&mut self) {
        for end in self.conflicts.iter().flatten() {
            self.penalties[end.vertex as usize][end.place] += 1;
            self.cost[end.vertex as usize] += 1;
        }
        self.total += self.conflicts.len();
        let most = self.graph.edge_count() * self.graph.n() / VERTICES_PER_MEAN_PENALTY.get();
        if self.total > most.min(MAX_TOTAL) {
            self.forget();
        }
    }

    /// The end of a random edge inside the set that should leave. One that may leave comes first,
    /// then the one of higher cost, then the one that has not moved for longer.
    fn leaving(&mut self) -> Vertex {
        let [a, b] = self.conflicts[self.rng.usize(..self.conflicts.len())].map(|end| end.vertex);
        let rank = |v: Vertex| {
            let v = v as usize;
            (!self.settled[v], self.cost[v], Reverse(self.moved_at[v]))
        };
        if rank(a) > rank(b) { a } else { b }
    }

    /// Adds a vertex, and unless the set was stable, removes another.
    fn make_move(&mut self) {
        let was_stable = self.conflicts.is_empty();
        self.moves += 1;
        if let Some(v) = dispatch!(|isa| self.cheapest()) {
            self.add(v);
        }
        self.tabu = NONE;
        if !was_stable {
            let leaving = self.leaving();
            self.remove(leaving);
            self.raise_penalties();
        }
        let weight = self.size as Weight * self.graph.weight(0);
        if self.conflicts.is_empty() && weight > self.best {
            self.best = weight;
            let set = || {
                let inside = self.graph.vertices().filter(|&v| self.is_inside(v));
                let set: Vec<Vertex> = inside.collect();
                debug_assert!(set.len() == self.size && self.graph.is_stable(&set));
                set
            };
            self.incumbent.offer(weight, set);
        }
    }

    /// Makes some moves. Returns whether `spend` still allows more.
    pub fn run(&mut self, spend: Spend) -> bool {
        for _ in 0..MOVES_PER_RUN {
            self.make_move();
        }
        spend(std::mem::take(&mut self.work))
    }
}
