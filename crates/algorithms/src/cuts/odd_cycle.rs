//! Odd cycle inequalities, by shortest paths in the bipartite double cover (Grötschel, Lovász and
//! Schrijver).
//!
//! With `1 - x[u] - x[v]` as the length of an edge, an odd cycle is violated if it is shorter than 1.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};
use stabsym_base::graph::{Graph, NONE, Vertex};
use stabsym_base::tuning;
use stabsym_base::work::{Spend, Work};

use super::cut::{Cut, VIOLATION};

tuning! {
    /// This is added to the length of each edge. More gives shorter cycles, which are less violated.
    CYCLE_EDGE_PENALTY: f64 = 0.002, "twice the violation";
    /// A vertex is on at most so many cycles in a round. Fewer spreads them over more places.
    CYCLES_PER_VERTEX: u32 = 3, "cycles";
    /// Odd cycles are separated only up to this density. Beyond it, cliques leave them nothing to
    /// cut.
    pub ODD_CYCLE_EDGES: usize = 6, "edges per vertex";
}

/// Lengths are integers, so that they order. This one stands for 1.
const ONE: f64 = 1e7;
/// A walk of length ℓ is violated by (1 − ℓ) / 2, so no longer one is violated by enough.
const LONGEST: u32 = (ONE * (1.0 - 2.0 * VIOLATION)) as u32;
/// The work of reaching a node.
const NODE_WORK: Work = 60;

/// Dijkstra's algorithm on the double cover, whose node `2v + 1` is `v` after an odd number of steps.
struct Walks<'a> {
    graph: &'a Graph,
    x: &'a [f64],
    /// Added to the length of each edge, which favours short cycles.
    penalty: u32,
    /// The vertices that a walk may visit: at first, the fractional ones.
    is_usable: Vec<bool>,
    distance: Vec<u32>,
    before: Vec<u32>,
    reached: Vec<u32>,
    work: Work,
}

impl<'a> Walks<'a> {
    fn new(graph: &'a Graph, x: &'a [f64], penalty: u32) -> Self {
        let is_fractional = |value| (VIOLATION..1.0 - VIOLATION).contains(value);
        Self {
            graph,
            x,
            penalty,
            is_usable: x.iter().map(is_fractional).collect(),
            distance: vec![LONGEST; 2 * graph.n()],
            before: vec![NONE; 2 * graph.n()],
            reached: Vec::new(),
            work: 0,
        }
    }

    /// Finds the shortest paths from `start` until `goal` is reached. Returns whether it was.
    fn reach(&mut self, start: u32, goal: u32) -> bool {
        self.distance[start as usize] = 0;
        self.reached.push(start);
        let mut queue = BinaryHeap::from([Reverse((0, start))]);
        while let Some(Reverse((length, node))) = queue.pop() {
            if node == goal {
                return true;
            } else if length > self.distance[node as usize] {
                continue;
            }
            let v = node / 2;
            for &u in self.graph.neighbours(v) {
                let next = 2 * u + 1 - node % 2;
                let slack = 1.0 - self.x[u as usize] - self.x[v as usize];
                let further = length + (ONE * slack) as u32 + self.penalty;
                if self.is_usable[u as usize] && further < self.distance[next as usize] {
                    self.distance[next as usize] = further;
                    self.before[next as usize] = node;
                    self.reached.push(next);
                    queue.push(Reverse((further, next)));
                }
            }
        }
        false
    }

    /// The shortest closed walk of odd length through `root`, if that is violated.
    fn through(&mut self, root: Vertex) -> Option<Vec<Vertex>> {
        let (start, goal) = (2 * root, 2 * root + 1);
        let walk = (self.is_usable[root as usize] && self.reach(start, goal)).then(|| {
            let step_back = |&node: &u32| (node != start).then(|| self.before[node as usize]);
            let nodes = std::iter::successors(Some(goal), step_back).skip(1);
            let walk: Vec<Vertex> = nodes.map(|node| node / 2).collect();
            // Rounded lengths only affect which walk is found. Its cut needs just these edges.
            let successors = walk.iter().cycle().skip(1);
            debug_assert!(
                walk.iter()
                    .zip(successors)
                    .all(|(&u, &v)| self.graph.adjacent(u, v))
            );
            walk
        });
        self.work += NODE_WORK * self.reached.len() as Work;
        for node in self.reached.drain(..) {
            self.distance[node as usize] = LONGEST;
        }
        walk
    }
}

/// The inequality of a closed walk of odd length. It is valid even if the walk repeats vertices.
fn cut_of(walk: &[Vertex]) -> Cut {
    // The k edges of the walk add up to 2·Σ x ≤ k, with each vertex counted at each visit. The sum is
    // an integer, so Σ x ≤ ⌊k / 2⌋.
    debug_assert!(walk.len() % 2 == 1);
    Cut::new(walk.iter().map(|&v| (v, 1.0)), (walk.len() / 2) as f64)
}

/// The first cycle that a shortest odd `walk` closes. It is odd, or the walk could leave it out.
fn first_cycle(walk: &[Vertex]) -> &[Vertex] {
    let mut places = FxHashMap::default();
    for (place, &v) in walk.iter().enumerate() {
        if let Some(earlier) = places.insert(v, place) {
            return &walk[earlier..place];
        }
    }
    walk
}

/// Up to `most` violated inequalities, from the most violated walks through the vertices `roots`.
pub fn violated(
    graph: &Graph,
    x: &[f64],
    roots: impl Iterator<Item = Vertex>,
    most: usize,
) -> Vec<Cut> {
    let mut walks = Walks::new(graph, x, 1);
    let mut is_used = vec![false; graph.n()];
    let mut cuts = Vec::new();
    for root in roots {
        if cuts.len() == most {
            break;
        } else if is_used[root as usize] {
            continue;
        }
        if let Some(walk) = walks.through(root) {
            for &v in &walk {
                is_used[v as usize] = true;
            }
            cuts.push(cut_of(&walk));
        }
    }
    cuts
}

/// Violated inequalities of short cycles that are spread over the graph, for an LP that has no
/// other cuts to rely on.
///
/// Where many edges are tight, the walks from all roots lead to the same few cycles. So each walk
/// is cut down to its cycle, and a vertex is avoided once it has been on a few. It ends early if
/// `spend` says no.
pub fn spread_out(
    graph: &Graph,
    x: &[f64],
    roots: impl Iterator<Item = Vertex>,
    spend: Spend,
) -> Vec<Cut> {
    let mut walks = Walks::new(graph, x, (ONE * CYCLE_EDGE_PENALTY.get()) as u32);
    let mut uses = vec![0; graph.n()];
    let mut seen = FxHashSet::default();
    let mut cuts = Vec::new();
    for root in roots {
        if uses[root as usize] > 0 {
            continue;
        } else if !spend(std::mem::take(&mut walks.work)) {
            break;
        }
        let Some(walk) = walks.through(root) else {
            continue;
        };
        let mut cycle = first_cycle(&walk).to_vec();
        for &v in &cycle {
            uses[v as usize] += 1;
            walks.is_usable[v as usize] = uses[v as usize] < CYCLES_PER_VERTEX.get();
        }
        cycle.sort_unstable();
        let cut = cut_of(&cycle);
        if seen.insert(cycle) {
            cuts.push(cut);
        }
    }
    cuts
}
