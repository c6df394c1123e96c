//! A greedy set that grows outwards from one random vertex.
//!
//! The next vertex is the one with the smallest fraction of its neighbours still free, so it excludes
//! few that the set has not excluded already. In a very regular graph, that continues one periodic
//! pattern. Annealing does not find it, since it starts different patterns in different places.

use fastrand::Rng;
use stabsym_base::graph::{Graph, Vertex};
use stabsym_base::tuning;
use stabsym_base::work::{Spend, Work};

use super::anneal::Annealer;
use super::incumbent::Incumbent;

tuning! {
    /// Greedy growth looks at all vertices for each choice, so a larger graph is better annealed.
    MAX_VERTICES: usize = 20_000, "vertices";
}

/// The work for each edge of a vertex that is blocked, and for each free vertex of a choice.
const EDGE_WORK: Work = 1;
const CHOICE_WORK: Work = 3;

/// Grows sets, and polishes the good ones.
pub struct GreedyGrowth<'a> {
    graph: &'a Graph,
    incumbent: &'a Incumbent,
    rng: Rng,
}

impl<'a> GreedyGrowth<'a> {
    /// Whether it pays on `graph`: each choice looks at all vertices.
    pub fn suits(graph: &Graph) -> bool {
        graph.n() <= MAX_VERTICES.get()
    }

    /// One that offers its sets to `incumbent`.
    pub fn new(graph: &'a Graph, incumbent: &'a Incumbent, seed: u64) -> Self {
        Self {
            graph,
            incumbent,
            rng: Rng::with_seed(seed),
        }
    }

    /// A maximal set, unless `spend` says no.
    fn grow(&mut self, spend: Spend) -> Option<Vec<Vertex>> {
        let graph = self.graph;
        let mut free: Vec<Vertex> = graph.vertices().collect();
        self.rng.shuffle(&mut free);
        let mut is_free = vec![true; graph.n()];
        let mut free_degree: Vec<u32> = graph.vertices().map(|v| graph.degree(v) as u32).collect();
        let scale = |v: Vertex| 1.0 / (graph.degree(v).max(1) as f32 * graph.weight(v) as f32);
        let scales: Vec<f32> = graph.vertices().map(scale).collect();

        let mut set = Vec::new();
        let mut next = free.first().copied();
        while let Some(v) = next {
            set.push(v);
            is_free[v as usize] = false;
            let mut work = CHOICE_WORK * free.len() as Work;
            for &u in graph.neighbours(v) {
                if std::mem::take(&mut is_free[u as usize]) {
                    for &x in graph.neighbours(u) {
                        free_degree[x as usize] -= 1;
                    }
                    work += EDGE_WORK * graph.degree(u) as Work;
                }
            }
            free.retain(|&u| is_free[u as usize]);
            // Floats that are not negative are ordered as their bits are.
            let cost =
                |&u: &Vertex| (free_degree[u as usize] as f32 * scales[u as usize]).to_bits();
            next = free.iter().copied().min_by_key(cost);
            spend(work).then_some(())?;
        }
        debug_assert!(graph.is_stable(&set));
        Some(set)
    }

    /// Grows one set. Returns whether `spend` still allows more.
    pub fn run(&mut self, spend: Spend) -> bool {
        let Some(set) = self.grow(spend) else {
            return false;
        };
        let (weight, record) = (self.graph.weight_of(&set), self.incumbent.value());
        self.incumbent.offer(weight, || set.clone());
        Annealer::new(self.graph, self.incumbent).polish(&set, record, &mut self.rng, spend)
    }
}
