//! Local search among the sets that a subgroup maps to themselves.
//!
//! Good codes tend to be symmetric. Such a set is a union of orbits, so it is a stable set in the
//! much smaller graph of the stable orbits, weighted by their sums (Nurmela, Kaikkonen and Östergård).

use fastrand::Rng;

use super::anneal::Annealer;
use super::{Incumbent, Spend, Work};
use crate::graph::{Graph, NONE, Vertex, Weight};
use crate::symmetry::{Orbits, Pool};

/// How many of the best subgroups are kept for longer runs.
const ELITE: usize = 8;

/// A random power of `element`, with small orders as likely as large ones.
fn random_power(element: &[Vertex], rng: &mut Rng) -> Vec<Vertex> {
    let (mut cycles, mut power) = (Vec::new(), vec![NONE; element.len()]);
    for start in 0..element.len() as Vertex {
        let (mut cycle, mut v) = (Vec::new(), start);
        while power[v as usize] == NONE {
            power[v as usize] = v;
            cycle.push(v);
            v = element[v as usize];
        }
        cycles.extend((cycle.len() > 1).then_some(cycle));
    }
    let order = cycles.iter().fold(1, |order, cycle| {
        if order < 1 << 30 {
            num_integer::lcm(order, cycle.len())
        } else {
            order
        }
    });
    let exponent = rng
        .choice(
            (2..=order.min(64))
                .filter(|d| order % d == 0)
                .collect::<Vec<_>>(),
        )
        .map_or(1, |d| order / d);
    for cycle in cycles {
        cycle
            .iter()
            .enumerate()
            .for_each(|(i, &v)| power[v as usize] = cycle[(i + exponent) % cycle.len()]);
    }
    power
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
        let (rng, polisher) = (Rng::with_seed(seed), Annealer::new(graph));
        Self {
            graph,
            incumbent,
            pool,
            rng,
            polisher,
            elite: Vec::new(),
            work: 0,
            runs: 0,
        }
    }

    /// The first vertices of the stable orbits.
    fn stable(&mut self, orbits: &Orbits) -> Vec<Vertex> {
        let firsts = self.graph.vertices().filter(|&v| orbits.smallest(v) == v);
        let firsts = firsts.inspect(|&v| self.work += self.graph.degree(v) as Work / 2);
        firsts
            .filter(|&v| {
                self.graph
                    .neighbours(v)
                    .iter()
                    .all(|&u| orbits.smallest(u) != v)
            })
            .collect()
    }

    /// Adds random elements to the subgroup of `orbits` for as long as its stable orbits could hold a better set.
    fn enlarge(&mut self, mut orbits: Orbits, mut wanted: usize) -> Orbits {
        for _ in 0..8 * wanted {
            let element = random_power(self.pool.draw(&mut self.rng), &mut self.rng);
            let old = self.graph.vertices().map(|v| (v, orbits.smallest(v)));
            let joined = Orbits::joining(self.graph.n(), old.chain((0..).zip(element)));
            self.work += 25 * self.graph.n() as Work;
            let sizes = joined.sizes();
            let room: Weight = self
                .stable(&joined)
                .iter()
                .map(|&v| self.graph.weight(v) * sizes[v as usize] as Weight)
                .sum();
            if room > self.incumbent.value() {
                (orbits, wanted) = (joined, wanted - 1);
                if wanted == 0 {
                    break;
                }
            }
        }
        orbits
    }

    /// The graph of the stable orbits, and each vertex's place in it.
    fn quotient(&mut self, orbits: &Orbits) -> (Graph, Vec<Vertex>) {
        let (firsts, sizes, graph) = (self.stable(orbits), orbits.sizes(), self.graph);
        let mut place = vec![NONE; graph.n()];
        firsts
            .iter()
            .zip(0..)
            .for_each(|(&v, i)| place[v as usize] = i);
        graph
            .vertices()
            .for_each(|v| place[v as usize] = place[orbits.smallest(v) as usize]);
        let mut seen_from = vec![NONE; firsts.len()];
        let weights = firsts
            .iter()
            .map(|&v| graph.weight(v) * sizes[v as usize] as Weight)
            .collect();
        let quotient =
            Graph::from_rows(weights, |i, row| {
                let places = graph
                    .neighbours(firsts[i as usize])
                    .iter()
                    .map(|&u| place[u as usize]);
                row.extend(places.filter(|&j| {
                    j != NONE && std::mem::replace(&mut seen_from[j as usize], i) != i
                }));
            });
        self.work += 16 * quotient.edge_count() as Work;
        (quotient, place)
    }

    /// Tries one subgroup: a new one, or a good one again, or a larger one around it. Returns whether `spend` allows more.
    pub fn run(&mut self, spend: Spend) -> bool {
        self.runs += 1;
        let again = self.elite.len() == ELITE && self.rng.u8(..6) == 0;
        let mut effort = 2000;
        let orbits = if again {
            let orbits = self.elite[self.rng.usize(..ELITE)].1.clone();
            effort *= 2 + self.runs.isqrt() / 2;
            if self.rng.bool() {
                orbits
            } else {
                self.enlarge(orbits, 1)
            }
        } else {
            let wanted = self.rng.usize(1..=3);
            self.enlarge(Orbits::joining(self.graph.n(), []), wanted)
        };
        let (quotient, place) = self.quotient(&orbits);
        if !spend(std::mem::take(&mut self.work)) {
            return false;
        } else if quotient.n() == 0 || quotient.n() == self.graph.n() {
            return true;
        }
        let best = Incumbent::new(self.incumbent.bound());
        let mut annealer = Annealer::new(&quotient);
        annealer.fill(&best);
        let goes_on = annealer.cool(
            1.0,
            effort * quotient.n() as Work,
            &best,
            &mut self.rng,
            spend,
        );
        let mut chosen = vec![false; quotient.n()];
        best.set()
            .into_iter()
            .for_each(|i| chosen[i as usize] = true);
        let set: Vec<Vertex> = self
            .graph
            .vertices()
            .filter(|&v| chosen.get(place[v as usize] as usize) == Some(&true))
            .collect();
        let (value, record) = (best.value(), self.incumbent.value());
        self.incumbent.offer(value, || set.clone());
        self.elite.insert(
            self.elite.partition_point(|other| other.0 > value),
            (value, orbits),
        );
        self.elite.truncate(ELITE);
        if !goes_on || value < record - record / 32 {
            return goes_on;
        }
        // A few more vertices often fit once the symmetry is dropped.
        self.polisher.adopt(&set);
        self.polisher.cool(
            0.0,
            200 * self.graph.n() as Work,
            self.incumbent,
            &mut self.rng,
            spend,
        )
    }
}
