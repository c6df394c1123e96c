//! Local search among the sets that a subgroup maps to themselves.
//!
//! Good codes tend to be symmetric. Such a set is a union of orbits, so it is a stable set in the
//! much smaller graph of the stable orbits, weighted by their sums (Nurmela, Kaikkonen and
//! Östergård).

use fastrand::Rng;

use super::anneal::Annealer;
use super::incumbent::Incumbent;
use super::subgroups::{self, JOINING_WORK, random_power};
use crate::graph::{Graph, NONE, Vertex, Weight};
use crate::symmetry::{Orbits, Pool};
use crate::tuning::orbit_search as tuning;
use crate::work::{Spend, Work};

/// The work for each edge of a quotient.
const QUOTIENT_WORK: Work = 16;

/// The graph of a subgroup's stable orbits.
struct Quotient {
    graph: Graph,
    /// For each vertex, its orbit's place in that graph, or `NONE`.
    place: Vec<Vertex>,
}

impl Quotient {
    /// The vertices in the orbits `set`.
    fn expand(&self, set: &[Vertex]) -> Vec<Vertex> {
        let mut is_chosen = vec![false; self.graph.n()];
        for &orbit in set {
            is_chosen[orbit as usize] = true;
        }
        let is_inside = |&v: &Vertex| is_chosen.get(self.place[v as usize] as usize) == Some(&true);
        (0..self.place.len() as Vertex).filter(is_inside).collect()
    }
}

/// Searches on the orbits of random subgroups.
pub struct OrbitSearch<'a> {
    graph: &'a Graph,
    incumbent: &'a Incumbent,
    pool: Pool,
    rng: Rng,
    polisher: Annealer<'a>,
    /// The subgroups that gave the heaviest sets, by their orbits.
    elite: Vec<(Weight, Orbits)>,
    work: Work,
    runs: u64,
}

impl<'a> OrbitSearch<'a> {
    /// A search within the group of `pool`.
    pub fn new(graph: &'a Graph, incumbent: &'a Incumbent, pool: Pool, seed: u64) -> Self {
        Self {
            graph,
            incumbent,
            pool,
            rng: Rng::with_seed(seed),
            polisher: Annealer::new(graph, incumbent),
            elite: Vec::new(),
            work: 0,
            runs: 0,
        }
    }

    /// The first vertex and the weight of each stable orbit.
    fn stable_orbits(&mut self, orbits: &Orbits) -> (Vec<Vertex>, Vec<Weight>) {
        let (graph, sizes) = (self.graph, orbits.sizes());
        let mut firsts = Vec::new();
        let mut weights = Vec::new();
        for v in graph.vertices().filter(|&v| orbits.smallest(v) == v) {
            self.work += graph.degree(v) as Work / 2;
            if graph.neighbours(v).iter().all(|&u| orbits.smallest(u) != v) {
                firsts.push(v);
                weights.push(graph.weight(v) * sizes[v as usize] as Weight);
            }
        }
        (firsts, weights)
    }

    /// Adds up to `wanted` random elements to the subgroup of `orbits`, each only if the stable
    /// orbits could then still hold a better set.
    fn enlarge(&mut self, mut orbits: Orbits, mut wanted: usize) -> Orbits {
        for _ in 0..tuning::TRIES_PER_GENERATOR * wanted {
            let element = random_power(self.pool.draw(&mut self.rng), &mut self.rng);
            let joined = subgroups::joined(&orbits, &element);
            self.work += JOINING_WORK * self.graph.n() as Work;
            let (_, weights) = self.stable_orbits(&joined);
            if weights.iter().sum::<Weight>() > self.incumbent.value() {
                orbits = joined;
                wanted -= 1;
            }
            if wanted == 0 {
                break;
            }
        }
        orbits
    }

    fn quotient(&mut self, orbits: &Orbits) -> Quotient {
        let (firsts, weights) = self.stable_orbits(orbits);
        let mut place = vec![NONE; self.graph.n()];
        for (&v, i) in firsts.iter().zip(0..) {
            place[v as usize] = i;
        }
        for v in self.graph.vertices() {
            place[v as usize] = place[orbits.smallest(v) as usize];
        }
        let mut seen_from = vec![NONE; firsts.len()];
        let graph = Graph::from_rows(weights, |i, row| {
            for &u in self.graph.neighbours(firsts[i as usize]) {
                let j = place[u as usize];
                if j != NONE && seen_from[j as usize] != i {
                    seen_from[j as usize] = i;
                    row.push(j);
                }
            }
        });
        self.work += QUOTIENT_WORK * graph.edge_count() as Work;
        Quotient { graph, place }
    }

    /// A new subgroup, or a good one again, or a larger one around it; and the work for each orbit
    /// that it deserves.
    fn next_subgroup(&mut self) -> (Orbits, Work) {
        let has_elite = self.elite.len() == tuning::ELITE;
        if !(has_elite && self.rng.u8(..tuning::RUNS_PER_RETURN) == 0) {
            let generators = self.rng.usize(1..=tuning::MAX_GENERATORS);
            let trivial = Orbits::joining(self.graph.n(), []);
            return (self.enlarge(trivial, generators), tuning::FIRST_EFFORT);
        }
        let (_, mut orbits) = self.elite[self.rng.usize(..tuning::ELITE)].clone();
        if !self.rng.bool() {
            orbits = self.enlarge(orbits, 1);
        }
        let factor = tuning::RETURN_FACTOR + self.runs.isqrt() / tuning::RETURN_GROWTH;
        (orbits, factor * tuning::FIRST_EFFORT)
    }

    /// Tries one subgroup. Returns whether `spend` allows more.
    pub fn run(&mut self, spend: Spend) -> bool {
        self.runs += 1;
        let (orbits, effort) = self.next_subgroup();
        let quotient = self.quotient(&orbits);
        let size = quotient.graph.n();
        if !spend(std::mem::take(&mut self.work)) {
            return false;
        } else if size == 0 || size == self.graph.n() {
            return true;
        }
        let best = Incumbent::new(self.incumbent.bound());
        let mut annealer = Annealer::new(&quotient.graph, &best);
        annealer.fill();
        let goes_on = annealer.cool(1.0, effort * size as Work, &mut self.rng, spend);

        let set = quotient.expand(&best.set());
        let value = best.value();
        let record = self.incumbent.value();
        self.incumbent.offer(value, || set.clone());
        let rank = self.elite.partition_point(|&(other, _)| other > value);
        self.elite.insert(rank, (value, orbits));
        self.elite.truncate(tuning::ELITE);
        if !goes_on || value < record - record / tuning::NEAR_RECORD {
            return goes_on;
        }
        // A few more vertices often fit once the symmetry is dropped.
        self.polisher.adopt(&set);
        let length = tuning::POLISH * self.graph.n() as Work;
        self.polisher.cool(0.0, length, &mut self.rng, spend)
    }
}
