//! Local search by simulated annealing.
//!
//! A move puts a vertex into the set and evicts its neighbours. Each vertex's gain is kept up to date,
//! so a rejected move costs one comparison, and the search scales from small dense graphs to huge sparse ones.

use fastrand::Rng;

use super::{Incumbent, Spend, Work};
use crate::graph::{Graph, Vertex, Weight};

/// Added to the gain of a vertex in the set, so that it is never chosen.
const INSIDE: Weight = Weight::MIN / 2;
const LEVELS: usize = 24;

/// A stable set under change.
pub struct Annealer<'a> {
    graph: &'a Graph,
    /// A vertex's weight, less that of its neighbours in the set.
    gain: Vec<Weight>,
    /// For each vertex, the exclusive or of its neighbours in the set, and above that their count.
    holders: Vec<u64>,
    weight: Weight,
    work: Work,
}

impl<'a> Annealer<'a> {
    /// Starts from the empty set.
    pub fn new(graph: &'a Graph) -> Self {
        Self {
            graph,
            gain: graph.weights().to_vec(),
            holders: vec![0; graph.n()],
            weight: 0,
            work: graph.n() as Work,
        }
    }

    fn contains(&self, v: Vertex) -> bool {
        self.gain[v as usize] <= INSIDE + self.graph.weight(v) && self.holders[v as usize] == 0
    }

    /// The set.
    pub fn set(&self) -> Vec<Vertex> {
        self.graph
            .vertices()
            .filter(|&v| self.contains(v))
            .collect()
    }

    /// Adds `v` for a `sign` of 1, and removes it for -1.
    #[inline]
    fn toggle(&mut self, v: Vertex, sign: Weight) {
        let (weight, code) = (sign * self.graph.weight(v), (sign << 32) as u64);
        for &u in self.graph.neighbours(v) {
            self.gain[u as usize] -= weight;
            self.holders[u as usize] = self.holders[u as usize].wrapping_add(code) ^ u64::from(v);
        }
        self.gain[v as usize] += sign * INSIDE;
        self.weight += weight;
        self.work += 15 + self.graph.degree(v) as Work * 3 / 4;
    }

    /// Puts `v`, which is outside, into the set.
    fn force(&mut self, v: Vertex) {
        let mut neighbours = self.graph.neighbours(v).iter();
        while self.holders[v as usize] >> 32 > 1
            && let Some(&u) = neighbours.find(|&&u| self.contains(u))
        {
            self.toggle(u, -1);
        }
        if self.holders[v as usize] != 0 {
            self.toggle(self.holders[v as usize] as Vertex, -1);
        }
        self.toggle(v, 1);
    }

    /// Moves to a set that contains the stable set `set`.
    pub fn adopt(&mut self, set: &[Vertex]) {
        for &v in set {
            if !self.contains(v) {
                self.force(v);
            }
        }
    }

    fn report(&mut self, incumbent: &Incumbent) -> Weight {
        self.work += self.graph.n() as Work;
        incumbent.offer(self.weight, || self.set());
        incumbent.value()
    }

    /// Fills the set greedily, by weight per neighbour.
    pub fn fill(&mut self, incumbent: &Incumbent) {
        let worth = |v: Vertex| self.graph.weight(v) as f64 / (self.graph.degree(v) + 1) as f64;
        let mut order: Vec<(f64, Vertex)> = self.graph.vertices().map(|v| (-worth(v), v)).collect();
        order.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (_, v) in order {
            if self.gain[v as usize] > 0 {
                self.force(v);
            }
        }
        self.report(incumbent);
    }

    /// Cools from `heat` times the usual start over about `length` work. Returns whether `spend` still allows more.
    pub fn cool(
        &mut self,
        heat: f64,
        length: Work,
        incumbent: &Incumbent,
        rng: &mut Rng,
        spend: Spend,
    ) -> bool {
        let (n, weights) = (self.graph.n(), self.graph.weights());
        let mean = weights.iter().sum::<Weight>() as f64 / n as f64;
        // With unequal weights, small losses are common, and the search freezes later.
        let cold = if weights.iter().all(|&w| w == weights[0]) {
            0.10
        } else {
            0.02
        };
        let (hot, mut best) = ((0.25 * heat).max(cold), incumbent.value());
        let cheap_to_copy = n < 20_000;
        for level in 0..LEVELS {
            let temperature = mean * hot * (cold / hot).powf(level as f64 / (LEVELS - 1) as f64);
            let mut spent = 0;
            while spent <= length / LEVELS as Work {
                // A block of vertices shares one random threshold, so that the scan is a plain search.
                for _ in 0..64 {
                    let threshold = (temperature * rng.f64().max(1e-300).ln()) as Weight;
                    let (mut at, mut left) = (rng.usize(..n), n.min(64));
                    self.work += 60;
                    while left > 0 {
                        let block = &self.gain[at..n.min(at + left)];
                        let found = block
                            .iter()
                            .position(|&gain| gain >= threshold.max(INSIDE / 2));
                        let passed = found.map_or(block.len(), |i| i + 1);
                        let v = (at + passed - 1) as Vertex;
                        (at, left) = (
                            if at + passed == n { 0 } else { at + passed },
                            left - passed,
                        );
                        if found.is_some() && !self.contains(v) {
                            if self.gain[v as usize] < 0 && self.weight > best && cheap_to_copy {
                                best = self.report(incumbent);
                            }
                            self.force(v);
                        }
                    }
                }
                spent += self.work;
                let goes_on = spend(std::mem::take(&mut self.work));
                if self.weight > best && (cheap_to_copy || !goes_on) {
                    best = self.report(incumbent);
                }
                if !goes_on || incumbent.is_closed() {
                    return goes_on;
                }
            }
            if self.weight > best {
                best = self.report(incumbent);
            }
        }
        true
    }
}

/// Annealing runs of growing length on one graph.
pub struct Restarts<'a> {
    annealer: Annealer<'a>,
    incumbent: &'a Incumbent,
    rng: Rng,
    spent: Work,
}

impl<'a> Restarts<'a> {
    /// Offers `incumbent` a greedy set at once.
    pub fn new(graph: &'a Graph, incumbent: &'a Incumbent, seed: u64) -> Self {
        let mut annealer = Annealer::new(graph);
        annealer.fill(incumbent);
        Self {
            annealer,
            incumbent,
            rng: Rng::with_seed(seed),
            spent: 0,
        }
    }

    /// One run, afresh or from the best set. Returns whether `spend` still allows more.
    pub fn run(&mut self, spend: Spend) -> bool {
        let length = 400 * self.annealer.graph.n() as Work + self.spent / 8;
        self.spent += length;
        // Sparse graphs with a regular structure set at three times the temperature of dense ones.
        let sparse = self.annealer.graph.edge_count() < 25 * self.annealer.graph.n();
        let mut heat = 0.7 * f64::powf(if sparse { 4.5 } else { 1.8 }, self.rng.f64());
        if self.rng.u8(..4) == 0 {
            self.annealer.adopt(&self.incumbent.set());
            heat = heat.sqrt() / 2.0;
        }
        self.annealer
            .cool(heat, length, self.incumbent, &mut self.rng, spend)
    }
}
