//! Local search by simulated annealing.
//!
//! A move puts a vertex into the set and evicts its neighbours. Each vertex's gain is kept up to
//! date, so a rejected move costs one comparison, and the search scales from small dense graphs to
//! huge sparse ones.

use fastrand::Rng;
use stabsym_base::graph::{Graph, Vertex, Weight};
use stabsym_base::tuning;
use stabsym_base::work::{Spend, Work};

use super::crossover;
use super::incumbent::Incumbent;

tuning! {
    /// An annealing run has so many temperatures. More cool more smoothly, and each is shorter.
    LEVELS: u64 = 24, "temperatures";
    /// The first temperature of a run of heat 1. Higher forgets more of the last set, and takes
    /// longer.
    HOT: f64 = 0.25, "mean weights";
    /// The last temperature of a run, at which the set no longer changes.
    COLD: f64 = 0.10, "mean weights";
    /// The last temperature with unequal weights, where small losses keep the set changing for
    /// longer.
    COLD_IF_WEIGHTED: f64 = 0.02, "mean weights";
    /// Each run multiplies its first temperature by a random *heat*, as no one value suits all
    /// graphs. This is the least heat.
    MIN_HEAT: f64 = 0.7, "heat";
    /// The greatest heat is this many times the least.
    HEAT_RANGE: f64 = 1.8, "factor";
    /// In a sparse graph the greatest heat is this many times the least, since a regular pattern
    /// forms there at about three times the temperature.
    HEAT_RANGE_IF_SPARSE: f64 = 4.5, "factor";
    /// A graph with fewer edges is annealed as a sparse one, and its runs are crossed over.
    SPARSE_EDGES: usize = 25, "edges per vertex";
    /// The first run is short, so that an easy graph gets its set at once.
    FIRST_RUN: Work = 400, "work per vertex";
    /// A run is longer than the first by `work of all earlier runs / this`. Longer runs find more.
    RUN_GROWTH: Work = 8, "divisor";
    /// One run in so many starts from the best set, and the others explore.
    RUNS_PER_RETURN: u8 = 4, "runs";
    /// In a sparse graph, one run in so many starts from the best set. The crossover keeps each
    /// local gain of such a run.
    RUNS_PER_RETURN_IF_SPARSE: u8 = 2, "runs";
    /// A run from the best set has the heat `this · √heat`, so that much of that set survives.
    RETURN_HEAT: f64 = 0.5, "factor";
    /// In a larger graph, a new best set is copied only at the end of a temperature, as that is dear.
    CHEAP_TO_COPY: usize = 20_000, "vertices";
    /// Another search's set is polished if it is within `best / this` of the best weight.
    NEAR_RECORD: Weight = 32, "divisor";
    /// The length of that polishing. More finds more, and leaves less for the search itself.
    POLISH: Work = 2000, "work per vertex";
}

/// Added to the gain of a vertex in the set, so that it is never chosen.
const INSIDE: Weight = Weight::MIN / 2;
/// The position of the count in an entry of `blockers`.
const COUNT_SHIFT: u32 = 32;
/// So many vertices share one random threshold, so that finding a move is a scan for a large gain.
const BLOCK: usize = 64;
/// The blocks between two calls of `spend`.
const BLOCKS_PER_POLL: usize = 64;

/// The work of scanning a block, and of adding or removing a vertex beside that for its edges.
const BLOCK_WORK: Work = 60;
const TOGGLE_WORK: Work = 15;
/// The work for every four edges of such a vertex.
const FOUR_EDGES_WORK: Work = 3;

/// A stable set, with the gain of every move from it.
pub struct Annealer<'a> {
    graph: &'a Graph,
    incumbent: &'a Incumbent,
    /// A vertex's weight, less that of its neighbours in the set.
    gain: Vec<Weight>,
    /// For each vertex, its neighbours in the set: the exclusive or of their numbers in the low half,
    /// and their count in the high half.
    blockers: Vec<u64>,
    weight: Weight,
    /// The weight of the incumbent's best set, when it was last looked at.
    record: Weight,
    work: Work,
}

impl<'a> Annealer<'a> {
    /// Starts from the empty set, and offers its good sets to `incumbent`.
    pub fn new(graph: &'a Graph, incumbent: &'a Incumbent) -> Self {
        Self {
            graph,
            incumbent,
            gain: graph.weights().to_vec(),
            blockers: vec![0; graph.n()],
            weight: 0,
            record: 0,
            work: graph.n() as Work,
        }
    }

    fn contains(&self, v: Vertex) -> bool {
        self.gain[v as usize] <= INSIDE + self.graph.weight(v) && self.blockers[v as usize] == 0
    }

    fn set(&self) -> Vec<Vertex> {
        self.graph
            .vertices()
            .filter(|&v| self.contains(v))
            .collect()
    }

    /// Adds `v` for a `sign` of 1, and removes it for -1.
    #[inline]
    fn toggle(&mut self, v: Vertex, sign: Weight) {
        let weight = sign * self.graph.weight(v);
        let count = (sign << COUNT_SHIFT) as u64;
        for &u in self.graph.neighbours(v) {
            self.gain[u as usize] -= weight;
            self.blockers[u as usize] =
                self.blockers[u as usize].wrapping_add(count) ^ u64::from(v);
        }
        self.gain[v as usize] += sign * INSIDE;
        self.weight += weight;
        self.work += TOGGLE_WORK + self.graph.degree(v) as Work * FOUR_EDGES_WORK / 4;
    }

    /// Puts `v`, which is outside, into the set, and removes its neighbours.
    fn force(&mut self, v: Vertex) {
        let mut neighbours = self.graph.neighbours(v).iter();
        while self.blockers[v as usize] >> COUNT_SHIFT > 1
            && let Some(&u) = neighbours.find(|&&u| self.contains(u))
        {
            self.toggle(u, -1);
        }
        // The exclusive or of one neighbour is that neighbour, so the last needs no search.
        if self.blockers[v as usize] != 0 {
            self.toggle(self.blockers[v as usize] as Vertex, -1);
        }
        debug_assert_eq!(self.blockers[v as usize], 0, "the set stays stable");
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

    fn report(&mut self) {
        self.work += self.graph.n() as Work;
        self.incumbent.offer(self.weight, || {
            // The incumbent prunes with this weight, so it must be the set's.
            let set = self.set();
            debug_assert_eq!(self.graph.weight_of(&set), self.weight);
            set
        });
        self.record = self.incumbent.value();
    }

    fn report_if_better(&mut self) {
        if self.weight > self.record {
            self.report();
        }
    }

    /// Whether copying the set is cheap enough to do at every new record.
    fn reports_at_once(&self) -> bool {
        self.graph.n() < CHEAP_TO_COPY.get()
    }

    /// Fills the set greedily, by weight per neighbour.
    pub fn fill(&mut self) {
        let worth = |v: Vertex| self.graph.weight(v) as f64 / (self.graph.degree(v) + 1) as f64;
        let mut order: Vec<(f64, Vertex)> = self.graph.vertices().map(|v| (worth(v), v)).collect();
        order.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (_, v) in order {
            if self.gain[v as usize] > 0 {
                self.force(v);
            }
        }
        self.report();
    }

    /// Makes each move in a random block of vertices whose gain reaches one random threshold.
    fn sweep_block(&mut self, temperature: f64, rng: &mut Rng) {
        let n = self.graph.n();
        // A gain g < 0 reaches T·ln(u) with the probability exp(g / T), which is the Metropolis rule.
        let loss_allowed = temperature * rng.f64().max(f64::MIN_POSITIVE).ln();
        let threshold = (loss_allowed as Weight).max(INSIDE / 2);
        let mut at = rng.usize(..n);
        let mut left = n.min(BLOCK);
        self.work += BLOCK_WORK;
        while left > 0 {
            let gains = &self.gain[at..n.min(at + left)];
            let found = gains.iter().position(|&gain| gain >= threshold);
            let passed = found.map_or(gains.len(), |i| i + 1);
            let v = (at + passed - 1) as Vertex;
            if found.is_some() && !self.contains(v) {
                // A record is only copied when the set is about to lose weight.
                if self.gain[v as usize] < 0 && self.reports_at_once() {
                    self.report_if_better();
                }
                self.force(v);
            }
            at = if at + passed == n { 0 } else { at + passed };
            left -= passed;
        }
    }

    /// The temperatures of a run that starts at `heat` times the usual one.
    fn temperatures(&self, heat: f64) -> impl Iterator<Item = f64> + use<> {
        let mean_weight = self.graph.positive_weight() as f64 / self.graph.n() as f64;
        let cold = if self.graph.has_equal_weights() {
            COLD.get()
        } else {
            COLD_IF_WEIGHTED.get()
        };
        let hot = (HOT.get() * heat).max(cold);
        (0..LEVELS.get()).map(move |level| {
            let progress = level as f64 / (LEVELS.get() - 1) as f64;
            mean_weight * hot * (cold / hot).powf(progress)
        })
    }

    /// Cools from `heat` times the usual start over about `length` work. Returns whether `spend`
    /// still allows more.
    pub fn cool(&mut self, heat: f64, length: Work, rng: &mut Rng, spend: Spend) -> bool {
        self.record = self.incumbent.value();
        for temperature in self.temperatures(heat) {
            let mut spent = 0;
            while spent <= length / LEVELS.get() {
                for _ in 0..BLOCKS_PER_POLL {
                    self.sweep_block(temperature, rng);
                }
                spent += self.work;
                let goes_on = spend(std::mem::take(&mut self.work));
                if self.reports_at_once() || !goes_on {
                    self.report_if_better();
                }
                if !goes_on || self.incumbent.is_closed() {
                    return goes_on;
                }
            }
            self.report_if_better();
        }
        true
    }

    /// Anneals from the stable set `set` at the lowest temperature, if its weight is near `record`.
    /// Returns whether `spend` still allows more.
    pub fn polish(&mut self, set: &[Vertex], record: Weight, rng: &mut Rng, spend: Spend) -> bool {
        if self.graph.weight_of(set) < record - record / NEAR_RECORD.get() {
            return true;
        }
        self.adopt(set);
        self.cool(0.0, POLISH.get() * self.graph.n() as Work, rng, spend)
    }
}

/// Annealing runs of growing length on one graph.
pub struct Restarts<'a> {
    annealer: Annealer<'a>,
    rng: Rng,
    spent: Work,
    parent: Vec<Vertex>,
}

impl<'a> Restarts<'a> {
    /// Offers `incumbent` a greedy set at once.
    pub fn new(graph: &'a Graph, incumbent: &'a Incumbent, seed: u64) -> Self {
        let mut annealer = Annealer::new(graph, incumbent);
        annealer.fill();
        Self {
            annealer,
            rng: Rng::with_seed(seed),
            spent: 0,
            parent: Vec::new(),
        }
    }

    /// The best set, or an equally heavy one that a crossover has made of it.
    fn parent(&mut self) -> &[Vertex] {
        let Annealer {
            graph, incumbent, ..
        } = self.annealer;
        if graph.weight_of(&self.parent) < incumbent.value() {
            self.parent = incumbent.set();
        }
        &self.parent
    }

    /// Combines the last run's set with the best one, by the optimised crossover. Returns the work.
    fn cross_over(&mut self) -> Work {
        let Annealer {
            graph, incumbent, ..
        } = self.annealer;
        let latest = self.annealer.set();
        let (child, work) = crossover::best_within(graph, self.parent(), &latest);
        incumbent.offer(graph.weight_of(&child), || child.clone());
        self.parent = child;
        work
    }

    /// One run, afresh or from the best set. Returns whether `spend` still allows more.
    pub fn run(&mut self, spend: Spend) -> bool {
        let graph = self.annealer.graph;
        let length = FIRST_RUN.get() * graph.n() as Work + self.spent / RUN_GROWTH.get();
        self.spent += length;
        let is_sparse = graph.edge_count() < SPARSE_EDGES.get() * graph.n();
        let (heat_range, runs_per_return) = if is_sparse {
            (HEAT_RANGE_IF_SPARSE.get(), RUNS_PER_RETURN_IF_SPARSE.get())
        } else {
            (HEAT_RANGE.get(), RUNS_PER_RETURN.get())
        };
        let mut heat = MIN_HEAT.get() * heat_range.powf(self.rng.f64());
        if self.rng.u8(..runs_per_return) == 0 {
            let best = self.parent().to_vec();
            self.annealer.adopt(&best);
            heat = RETURN_HEAT.get() * heat.sqrt();
        }
        let goes_on = self.annealer.cool(heat, length, &mut self.rng, spend);
        // In a denser graph, two sets conflict everywhere, and one of them is the best of both.
        if goes_on && is_sparse {
            return spend(self.cross_over());
        }
        goes_on
    }
}
