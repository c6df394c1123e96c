//! Local search among the sets that a subgroup maps to themselves.
//!
//! Good codes tend to be symmetric. Such a set is a union of orbits, so it is a stable set in the
//! much smaller graph of the stable orbits, weighted by their sums (Nurmela, Kaikkonen and
//! Östergård). That is the *quotient*, and conjugate subgroups have isomorphic ones. So the search
//! keeps a record of each class of subgroups, prefers those that it has seldom met, and drops those
//! that it has solved. It only finds sets, and proves no bound on the whole graph.

use fastrand::Rng;
use rustc_hash::FxHashMap;
use stabsym_base::graph::{Graph, NONE, Vertex, Weight};
use stabsym_base::tuning;
use stabsym_base::work::{Spend, Work, allowance};

use super::anneal::Annealer;
use super::growth::GreedyGrowth;
use super::incumbent::Incumbent;
use super::subgroups::{self, JOINING_WORK, random_power};
use super::tree::{Node, Searcher, TreeOptions};
use crate::symmetry::{Orbits, RandomGenerators, scramble};

tuning! {
    /// A new subgroup has up to so many generators. More seldom leave stable orbits.
    MAX_GENERATORS: usize = 3, "permutations";
    /// So many random elements are tried for each, before a smaller subgroup has to do.
    TRIES_PER_GENERATOR: usize = 8, "permutations";
    /// The annealing on a new subgroup. Less tries more subgroups, and judges them worse.
    FIRST_EFFORT: Work = 3000, "work per orbit";
    /// So many of the subgroups that gave the heaviest sets are kept for longer runs.
    ELITE: usize = 8, "subgroups";
    /// One run in so many returns to a kept subgroup, and the others draw a new one.
    RUNS_PER_RETURN: u8 = 3, "runs";
    /// One return in so many repeats the kept subgroup, and the others try a larger one around it.
    RETURNS_PER_REPEAT: u8 = 3, "runs";
    /// A repeat is `this · √runs` times as long as a first run, for a class that has had so many
    /// runs.
    REPEAT_FACTOR: Work = 2, "factor";
    /// A quotient up to this size also gets the exact search, which often solves its class for good.
    EXACT_VERTICES: usize = 128, "orbits";
}

/// The work for each edge of a quotient.
const QUOTIENT_WORK: Work = 16;
/// The work for each edge of a fingerprint.
const FINGERPRINT_WORK: Work = 3;

/// What is known of a conjugacy class of subgroups.
#[derive(Default)]
struct Class {
    runs: u32,
    /// Whether the heaviest of its sets has been found.
    is_solved: bool,
}

/// A subgroup that has given a heavy set.
#[derive(Clone)]
struct Elite {
    value: Weight,
    class: u64,
    orbits: Orbits,
}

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
    generators: RandomGenerators,
    rng: Rng,
    polisher: Annealer<'a>,
    searcher: Searcher,
    /// The classes so far, by their fingerprints. Two that collide only lose a chance.
    classes: FxHashMap<u64, Class>,
    /// One subgroup from each of the classes that gave the heaviest sets, the best first.
    elite: Vec<Elite>,
    work: Work,
}

impl<'a> OrbitSearch<'a> {
    /// A search within the group of `generators`.
    pub fn new(
        graph: &'a Graph,
        incumbent: &'a Incumbent,
        generators: RandomGenerators,
        seed: u64,
    ) -> Self {
        Self {
            graph,
            incumbent,
            generators,
            rng: Rng::with_seed(seed),
            polisher: Annealer::new(graph, incumbent),
            searcher: Searcher::new(TreeOptions::SHORT),
            classes: FxHashMap::default(),
            elite: Vec::new(),
            work: 0,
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
        for _ in 0..TRIES_PER_GENERATOR.get() * wanted {
            let element = random_power(self.generators.draw(&mut self.rng), &mut self.rng);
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

    /// A hash of `orbits` that is the same for conjugate subgroups.
    fn fingerprint(&mut self, orbits: &Orbits) -> u64 {
        let (graph, sizes) = (self.graph, orbits.sizes());
        let mut fingerprint: u64 = 0;
        for v in graph.vertices().filter(|&v| orbits.smallest(v) == v) {
            let kind = |&u: &Vertex| match orbits.smallest(u) {
                first if first == v => scramble(0),
                first => scramble(sizes[first as usize] as u64),
            };
            let kinds = graph.neighbours(v).iter().map(kind);
            let seen = kinds.fold(sizes[v as usize] as u64, u64::wrapping_add);
            fingerprint = fingerprint.wrapping_add(scramble(seen));
            self.work += FINGERPRINT_WORK * graph.degree(v) as Work;
        }
        fingerprint
    }

    /// A new subgroup, or a good one again, or a larger one around it; and whether it is a repeat.
    fn next_subgroup(&mut self) -> (Orbits, bool) {
        if self.elite.is_empty() || self.rng.u8(..RUNS_PER_RETURN.get()) != 0 {
            let generators = self.rng.usize(1..=MAX_GENERATORS.get());
            let trivial = Orbits::joining(self.graph.n(), []);
            return (self.enlarge(trivial, generators), false);
        }
        let orbits = self.elite[self.rng.usize(..self.elite.len())]
            .orbits
            .clone();
        if self.rng.u8(..RETURNS_PER_REPEAT.get()) == 0 {
            return (orbits, true);
        }
        (self.enlarge(orbits, 1), false)
    }

    /// The work for each orbit of a run in `class`, or `None` if the class is passed over this time.
    fn effort(&mut self, class: u64, is_repeat: bool) -> Option<Work> {
        let class = self.classes.entry(class).or_default();
        let is_due = is_repeat || self.rng.u32(..=class.runs) == 0;
        if class.is_solved || !is_due {
            return None;
        }
        class.runs += 1;
        let length = if is_repeat {
            REPEAT_FACTOR.get() * Work::from(class.runs).isqrt()
        } else {
            1
        };
        Some(length * FIRST_EFFORT.get())
    }

    /// Looks for the heaviest set of `graph`, a quotient, which closes `best` if that is found.
    /// Returns whether `spend` allows more.
    fn search(&mut self, graph: &Graph, best: &Incumbent, effort: Work, spend: Spend) -> bool {
        let length = effort * graph.n() as Work;
        let mut annealer = Annealer::new(graph, best);
        if self.rng.bool() && GreedyGrowth::suits(graph) {
            GreedyGrowth::new(graph, best, self.rng.u64(..)).run(spend);
            annealer.adopt(&best.set());
        }
        annealer.fill();
        let mut goes_on = annealer.cool(1.0, length, &mut self.rng, spend);
        if goes_on && graph.n() <= EXACT_VERTICES.get() {
            let mut allowed = allowance(length);
            let spend = &mut |work| {
                goes_on = spend(work);
                goes_on && allowed(work)
            };
            let root = Node::sorted_root(graph);
            if self.searcher.search(&root, best, spend).is_empty() {
                best.close();
            }
        }
        goes_on
    }

    /// Keeps `new` among the elite if it is good enough, in place of a worse one of its class.
    fn rank(&mut self, new: Elite) {
        let is_outdone = |old: &Elite| old.class == new.class && old.value <= new.value;
        self.elite.retain(|old| !is_outdone(old));
        if self.elite.iter().all(|old| old.class != new.class) {
            let rank = self.elite.partition_point(|old| old.value > new.value);
            self.elite.insert(rank, new);
            self.elite.truncate(ELITE.get());
        }
    }

    /// Tries one subgroup. Returns whether `spend` allows more.
    pub fn run(&mut self, spend: Spend) -> bool {
        let (orbits, is_repeat) = self.next_subgroup();
        let class = self.fingerprint(&orbits);
        let Some(effort) = self.effort(class, is_repeat) else {
            return spend(std::mem::take(&mut self.work));
        };
        let quotient = self.quotient(&orbits);
        let size = quotient.graph.n();
        if !spend(std::mem::take(&mut self.work)) {
            return false;
        } else if size == 0 || size == self.graph.n() {
            return true;
        }
        let best = Incumbent::new(self.incumbent.bound());
        let goes_on = self.search(&quotient.graph, &best, effort, spend);
        self.classes.entry(class).or_default().is_solved = best.is_closed();

        let set = quotient.expand(&best.set());
        let value = best.value();
        let record = self.incumbent.value();
        self.incumbent.offer(value, || {
            // An edge between two orbits has an image at the first vertex of each, so the quotient,
            // which looks only at those, has missed none.
            debug_assert!(self.graph.is_stable(&set) && self.graph.weight_of(&set) == value);
            set.clone()
        });
        self.rank(Elite {
            value,
            class,
            orbits,
        });
        // A few more vertices often fit once the symmetry is dropped.
        goes_on && self.polisher.polish(&set, record, &mut self.rng, spend)
    }

    /// The classes of subgroups so far, and those among them that are solved.
    pub fn classes(&self) -> (usize, usize) {
        let solved = self.classes.values().filter(|class| class.is_solved);
        (self.classes.len(), solved.count())
    }
}
