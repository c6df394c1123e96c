//! Cliques for the LP: a cover of the edges, and greedy cliques that an LP solution violates.
//!
//! These work on adjacency lists and follow the LP's values. [`crate::search::cliques`] has the
//! greedy cliques that need a bit matrix.

use stabsym_base::graph::Vertex;
use stabsym_base::work::Work;

use super::conflicts::Conflicts;
use super::cut::{Cut, VIOLATION};
use crate::search::cliques::extend_from_back;
use crate::symmetry::Halt;

/// A greedy clique must be violated by this much. A weaker one is left to the exact separation.
const GREEDY_VIOLATION: f64 = 10.0 * VIOLATION;
/// The cover looks at `halt` once in so many vertices.
const VERTICES_PER_POLL: Vertex = 64;
/// For each member of a clique, the cover compares about so many candidates, by their neighbours in
/// a sample of about so many others.
const COMPARED: usize = 6;
const SAMPLED: usize = 32;
/// The work of that choice, and for each candidate that of testing it against the new member.
const CHOICE_WORK: usize = 200;
const CANDIDATE_WORK: usize = 2;

impl Conflicts {
    /// Grows `clique`, which is not empty, until no vertex fits. Vertices of larger `x` are tried
    /// first.
    pub fn grow(&self, clique: &mut Vec<Vertex>, x: &[f64]) {
        let least_degree = clique
            .iter()
            .copied()
            .min_by_key(|&v| self.graph.degree(v))
            .unwrap_or_default();
        let mut open = self.graph.neighbours(least_degree).to_vec();
        clique
            .iter()
            .filter(|&&v| v != least_degree)
            .for_each(|&v| open.retain(|&u| self.adjacent(v, u)));
        open.sort_by(|&a, &b| x[a as usize].total_cmp(&x[b as usize]));
        extend_from_back(clique, &mut open, |u, v| self.adjacent(u, v));
        // The clique inequality would cut off any two members that are not adjacent.
        debug_assert!(self.is_clique(clique));
        clique.sort_unstable();
    }

    /// For each vertex on an edge that `x` violates by more than `tolerance`, a maximal clique
    /// around that edge. If `x` is integral, none means that it is a stable set.
    pub fn violated_edges(&self, x: &[f64], tolerance: f64) -> impl Iterator<Item = Cut> {
        // The larger end of such an edge is above a half.
        let large = self.graph.vertices().filter(|&v| x[v as usize] > 0.5);
        large.filter_map(move |v| {
            let is_violated = |u: &&Vertex| x[**u as usize] + x[v as usize] > 1.0 + tolerance;
            let &u = self.graph.neighbours(v).iter().find(is_violated)?;
            let mut clique = vec![u, v];
            self.grow(&mut clique, x);
            Some(Cut::clique(&clique))
        })
    }

    /// Up to `most` cliques that `x` violates, each grown greedily from a fractional vertex.
    pub fn violated_greedy(&self, x: &[f64], most: usize) -> Vec<Vec<Vertex>> {
        let mut found = Vec::new();
        let mut used = vec![false; x.len()];
        let mut open = Vec::new();
        for first in self
            .graph
            .vertices()
            .filter(|&v| (VIOLATION..1.0 - VIOLATION).contains(&x[v as usize]))
        {
            if used[first as usize] || found.len() == most {
                continue;
            }
            open.extend(
                self.graph
                    .neighbours(first)
                    .iter()
                    .filter(|&&u| x[u as usize] > VIOLATION),
            );
            let mut clique = vec![first];
            let mut sum = x[first as usize];
            while let Some(&v) = open
                .iter()
                .max_by(|&&a: &&Vertex, &&b| x[a as usize].total_cmp(&x[b as usize]))
            {
                clique.push(v);
                sum += x[v as usize];
                open.retain(|&u| self.adjacent(v, u));
            }
            if sum > 1.0 + GREEDY_VIOLATION {
                for &v in clique.iter() {
                    used[v as usize] = true;
                }
                self.grow(&mut clique, x);
                found.push(clique);
            }
        }
        found
    }

    /// Maximal cliques that cover every edge, or as many edges as `effort` and `halt` allow.
    /// The first ones cover every vertex that has an edge; their number comes back too.
    pub fn cover(&self, effort: Work, halt: Halt) -> (Vec<Vec<Vertex>>, usize) {
        let graph = &self.graph;
        let mut covering = Covering {
            conflicts: self,
            cliques: Vec::new(),
            holding: vec![Vec::new(); graph.n()],
            covered_with: vec![Vertex::MAX; graph.n()],
            work: 0,
        };
        for v in graph.vertices() {
            if covering.holding[v as usize].is_empty()
                && graph.degree(v) > 0
                && !(v % VERTICES_PER_POLL == 0 && halt())
            {
                covering.add(v, |covering, u| covering.holding[u as usize].is_empty());
            }
        }
        let first = covering.cliques.len();
        for v in graph.vertices() {
            if covering.work > effort || (v % VERTICES_PER_POLL == 0 && halt()) {
                break;
            }
            let mut marked = 0;
            loop {
                for &clique in &covering.holding[v as usize][marked..] {
                    for &u in covering.cliques[clique].iter() {
                        covering.covered_with[u as usize] = v;
                    }
                    covering.work += covering.cliques[clique].len() as Work;
                }
                marked = covering.holding[v as usize].len();
                let uncovered =
                    |covering: &Covering, u: Vertex| covering.covered_with[u as usize] != v;
                if covering.work > effort
                    || !graph.neighbours(v).iter().any(|&u| uncovered(&covering, u))
                {
                    break;
                }
                covering.add(v, uncovered);
            }
        }
        (covering.cliques, first)
    }
}

/// A cover of the edges by cliques, while it is built.
struct Covering<'a> {
    conflicts: &'a Conflicts,
    cliques: Vec<Vec<Vertex>>,
    /// For each vertex, the cliques that hold it.
    holding: Vec<Vec<usize>>,
    /// Marks the vertices that share a clique with the one whose edges are being covered.
    covered_with: Vec<Vertex>,
    work: Work,
}

impl Covering<'_> {
    /// Adds a maximal clique around `first`, with `wanted` vertices where it can.
    fn add(&mut self, first: Vertex, wanted: impl Fn(&Self, Vertex) -> bool) {
        let (mut rest, mut open): (Vec<Vertex>, Vec<Vertex>) = self
            .conflicts
            .graph
            .neighbours(first)
            .iter()
            .partition(|&&u| !wanted(self, u));
        let mut clique = vec![first];
        while !open.is_empty() || !rest.is_empty() {
            // The candidate with the most neighbours among the others leaves the most to choose from.
            let from = if open.is_empty() { &rest } else { &open };
            let sample = || {
                open.iter()
                    .chain(&rest)
                    .step_by((open.len() + rest.len()) / SAMPLED + 1)
            };
            let support = |v: &Vertex| {
                sample()
                    .filter(|&&u| self.conflicts.adjacent(*v, u))
                    .count()
            };
            let next = from
                .iter()
                .copied()
                .step_by(from.len() / COMPARED + 1)
                .max_by_key(support)
                .unwrap_or_default();
            self.work += (CHOICE_WORK + CANDIDATE_WORK * (open.len() + rest.len())) as Work;
            clique.push(next);
            open.retain(|&u| self.conflicts.adjacent(next, u));
            rest.retain(|&u| self.conflicts.adjacent(next, u));
        }
        clique.sort_unstable();
        debug_assert!(self.conflicts.is_clique(&clique));
        for &v in clique.iter() {
            self.holding[v as usize].push(self.cliques.len());
        }
        self.cliques.push(clique);
    }
}
