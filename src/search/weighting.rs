//! Local search with penalties on edges, for equal weights (NuMVC, by Cai, Su, Luo and Sattar).
//!
//! The set has one vertex more than the best so far, so some edges lie inside it. Those get dearer with each
//! move, which drives the search out of the wide basins that annealing falls into.

use fastrand::Rng;

use super::{Incumbent, Spend, Work};
use crate::graph::kernels::{Isa, dispatch};
use crate::graph::{Graph, NONE, Vertex, Weight};

type Penalty = u32;

/// Added to the cost of a vertex in the set, so that it is never chosen. All penalties together stay below it.
const INSIDE: Penalty = 1 << 30;
const MOVES_PER_RUN: usize = 256;

/// One end of an edge: a vertex, and the place of the other end among its neighbours.
#[derive(Clone, Copy)]
struct End {
    vertex: Vertex,
    place: usize,
}

/// A nearly stable set under change.
pub struct Weighting<'a> {
    graph: &'a Graph,
    incumbent: &'a Incumbent,
    rng: Rng,
    /// Each edge's penalty, at both ends.
    penalties: Vec<Vec<Penalty>>,
    total: usize,
    /// For each vertex, the penalties of its edges into the set.
    cost: Vec<Penalty>,
    moved_at: Vec<u64>,
    /// Whether no neighbour has moved since the vertex came in; then it may not leave.
    settled: Vec<bool>,
    /// The last vertex out. It may not come straight back.
    barred: Vertex,
    /// The edges inside the set.
    conflicts: Vec<[End; 2]>,
    size: usize,
    best: Weight,
    moves: u64,
    work: Work,
}

impl<'a> Weighting<'a> {
    /// Whether the search applies to `graph`, and pays: each move looks at all vertices.
    pub fn suits(graph: &Graph) -> bool {
        graph.n() <= 20_000
            && (1..=4_000_000).contains(&graph.edge_count())
            && graph.has_equal_weights()
    }

    /// Starts from the empty set, on a graph that it [`suits`](Self::suits).
    pub fn new(graph: &'a Graph, incumbent: &'a Incumbent, seed: u64) -> Self {
        let (n, mut rng) = (graph.n(), Rng::with_seed(seed));
        Self {
            graph,
            incumbent,
            penalties: graph.vertices().map(|v| vec![1; graph.degree(v)]).collect(),
            total: graph.edge_count(),
            cost: vec![0; n],
            moved_at: (0..n).map(|_| rng.u64(..n as u64)).collect(),
            settled: vec![false; n],
            barred: NONE,
            conflicts: Vec::new(),
            size: 0,
            best: 0,
            moves: n as u64,
            work: 4 * graph.edge_count() as Work,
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
            .get_mut(self.barred as usize)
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
                self.work += 3;
            }
        }
        if let Some(cost) = kept {
            self.cost[self.barred as usize] = cost;
        }
        self.work += self.graph.n() as Work / 8;
        (oldest.1 != NONE).then_some(oldest.1)
    }

    fn add(&mut self, v: Vertex) {
        for (place, (&u, penalty)) in self
            .graph
            .neighbours(v)
            .iter()
            .zip(&self.penalties[v as usize])
            .enumerate()
        {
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
        (
            self.moved_at[v as usize],
            self.settled[v as usize],
            self.size,
        ) = (self.moves, true, self.size + 1);
        self.work += 60 + self.graph.degree(v) as Work;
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
        let settled = &mut self.settled;
        self.conflicts.retain(|ends| {
            let ends_here = ends.iter().any(|end| end.vertex == v);
            ends.iter()
                .filter(|_| ends_here)
                .for_each(|end| settled[end.vertex as usize] = false);
            !ends_here
        });
        self.cost[v as usize] -= INSIDE;
        (self.moved_at[v as usize], self.barred, self.size) = (self.moves, v, self.size - 1);
        self.work += 60 + self.graph.degree(v) as Work + 4 * self.conflicts.len() as Work;
    }

    /// Makes the edges inside the set dearer. Once the mean penalty is large, most of each is forgotten.
    fn punish(&mut self) {
        for end in self.conflicts.iter().flatten() {
            self.penalties[end.vertex as usize][end.place] += 1;
            self.cost[end.vertex as usize] += 1;
        }
        self.total += self.conflicts.len();
        if self.total <= (self.graph.edge_count() * self.graph.n() / 2).min(INSIDE as usize / 4) {
            return;
        }
        self.penalties
            .iter_mut()
            .flatten()
            .for_each(|penalty| *penalty = (*penalty * 3 / 10).max(1));
        self.total = self
            .penalties
            .iter()
            .flatten()
            .map(|&penalty| penalty as usize)
            .sum::<usize>()
            / 2;
        for (v, penalties) in self.graph.vertices().zip(&self.penalties) {
            let edges = self.graph.neighbours(v).iter().zip(penalties);
            let cost: Penalty = edges
                .filter(|&(&u, _)| self.cost[u as usize] >= INSIDE)
                .map(|edge| edge.1)
                .sum();
            self.cost[v as usize] = (self.cost[v as usize] & INSIDE) + cost;
        }
        self.work += 4 * self.graph.edge_count() as Work;
    }

    /// Adds a vertex, and unless the set was stable, removes the dearer end of an edge inside it.
    fn step(&mut self) {
        let was_stable = self.conflicts.is_empty();
        self.moves += 1;
        if let Some(v) = dispatch!(|isa| self.cheapest()) {
            self.add(v);
        }
        self.barred = NONE;
        if !was_stable {
            let [a, b] = self.conflicts[self.rng.usize(..self.conflicts.len())]
                .map(|end| end.vertex as usize);
            let rank = |v: usize| (!self.settled[v], self.cost[v], !self.moved_at[v]);
            self.remove(if rank(a) > rank(b) { a } else { b } as Vertex);
            self.punish();
        }
        let weight = self.size as Weight * self.graph.weight(0);
        if self.conflicts.is_empty() && weight > self.best {
            self.best = weight;
            self.incumbent.offer(weight, || {
                self.graph
                    .vertices()
                    .filter(|&v| self.cost[v as usize] >= INSIDE)
                    .collect()
            });
        }
    }

    /// Makes some moves. Returns whether `spend` still allows more.
    pub fn run(&mut self, spend: Spend) -> bool {
        (0..MOVES_PER_RUN).for_each(|_| self.step());
        spend(std::mem::take(&mut self.work))
    }
}
