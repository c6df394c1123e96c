//! Subgraphs whose optimum may bound the whole graph's, found from the group and the graph alone.
//!
//! The arguments of coding theory fix a coordinate, or a point of a design. What they look at is an
//! orbit of a large subgroup, or the union of two, or one side of a hyperplane.
//! Any subgraph gives a valid bound, so the choice only decides how strong it is.

use fastrand::Rng;
use rustc_hash::FxHashSet;
use stabsym_base::graph::{Bits, Graph, Matrix, Vertex, distances};
use stabsym_base::tuning;
use stabsym_base::work::{Spend, Work};

use super::anneal::Annealer;
use super::incumbent::Incumbent;
use super::subgroups::{self, JOINING_WORK, random_power};
use crate::symmetry::{Orbits, RandomGenerators, scramble};

tuning! {
    /// The largest subgraph that is tried. A larger one is hardly easier than the graph.
    MAX_FRACTION: f64 = 0.7, "fraction of the vertices";
    /// So many of a subgroup's orbits are tried, alone and in pairs.
    PAIRED_ORBITS: usize = 6, "orbits";
    /// A subgroup's orbits are tried only if it has at most so many for each of the group's.
    MAX_SPLIT: usize = 12, "orbits per orbit";
    /// A generator is the one of up to so many elements that moves the fewest vertices. More give
    /// larger subgroups.
    MAX_DRAWS: usize = 4, "permutations";
    /// A subgroup counts as maximal once so many elements have failed to enlarge it.
    MAX_FAILURES: usize = 16, "permutations";
    /// Half-spaces are taken in the orbital graphs of so many of the shortest orbits of a stabiliser.
    ORBITAL_GRAPHS: usize = 3, "orbits";
    /// One batch of subgraphs in so many is built around a vertex. Those vary less than subgroups do.
    BATCHES_PER_VERTEX_BATCH: u64 = 8, "batches";
    /// The annealing that guesses a subgraph's optimum. Less guesses too low, and wastes solves.
    GUESS: Work = 4000, "work per vertex";
}

/// The work for each vertex of a stabiliser, and of listing a subgraph.
const STABILISER_WORK: Work = 500;
const LISTING_WORK: Work = 5;
/// The work of copying an edge's end into a subgraph, and of counting those in a word.
const EDGE_WORK: Work = 4;
const WORD_WORK: Work = 2;

/// Draws subgraphs, as sorted vertex sets.
pub struct SubgraphSampler<'a> {
    graph: &'a Graph,
    matrix: &'a Matrix,
    generators: RandomGenerators,
    /// The orbits of the whole group, as lists and by vertex.
    orbits: Vec<Vec<Vertex>>,
    orbit_of: Orbits,
    /// The fingerprints of the subgraphs so far. Two that collide only lose a chance.
    seen: FxHashSet<u64>,
    rng: Rng,
    batches: u64,
    /// The work since it was last taken.
    pub work: Work,
}

/// The subgraph on `members`, paid for with `spend`.
pub fn induced(graph: &Graph, members: &[Vertex], spend: Spend) -> Graph {
    let ends: usize = members.iter().map(|&v| graph.degree(v)).sum();
    spend(EDGE_WORK * ends as Work);
    graph.induced(members)
}

/// A good set of the subgraph on `members`, by a short annealing that ends early at `enough`.
pub fn guess(
    graph: &Graph,
    members: &[Vertex],
    enough: f64,
    rng: &mut Rng,
    spend: Spend,
) -> Incumbent {
    let subgraph = induced(graph, members, spend);
    let incumbent = Incumbent::new(subgraph.positive_weight());
    let mut annealer = Annealer::new(&subgraph, &incumbent);
    annealer.fill();
    let spend = &mut |work| spend(work) && (incumbent.value() as f64) < enough;
    annealer.cool(1.0, GUESS.get() * members.len() as Work, rng, spend);
    incumbent
}

fn moved_points(element: &[Vertex]) -> usize {
    let pairs = (0..).zip(element);
    pairs.filter(|&(v, &image)| v != image).count()
}

impl<'a> SubgraphSampler<'a> {
    /// One for `graph`, whose edges `matrix` holds too, and whose automorphisms `generators` holds.
    pub fn new(
        graph: &'a Graph,
        matrix: &'a Matrix,
        generators: RandomGenerators,
        seed: u64,
    ) -> Self {
        let orbit_of = generators.orbits();
        Self {
            graph,
            matrix,
            orbits: orbit_of.lists(),
            orbit_of,
            seen: FxHashSet::default(),
            generators,
            rng: Rng::with_seed(seed),
            batches: 0,
            work: 0,
        }
    }

    /// Some of `parts`, and some unions of two.
    fn parts_and_pairs(&mut self, mut parts: Vec<Vec<Vertex>>) -> Vec<Vec<Vertex>> {
        self.rng.shuffle(&mut parts);
        parts.truncate(PAIRED_ORBITS.get());
        let mut found = parts.clone();
        for (i, first) in parts.iter().enumerate() {
            for second in &parts[..i] {
                let mut union = [&first[..], second].concat();
                union.sort_unstable();
                found.push(union);
            }
        }
        let listed: usize = found.iter().map(Vec::len).sum();
        self.work += LISTING_WORK * listed as Work;
        found
    }

    /// Of a few random elements of small order, the one that moves the fewest vertices.
    fn element_of_small_support(&mut self, tries: usize) -> Vec<Vertex> {
        self.work += tries as Work * JOINING_WORK * self.graph.n() as Work;
        let draw = |_| random_power(self.generators.draw(&mut self.rng), &mut self.rng);
        // The subtraction wraps for the identity, which therefore comes last.
        let moving = |element: &Vec<Vertex>| moved_points(element).wrapping_sub(1);
        (0..tries).map(draw).min_by_key(moving).unwrap_or_default()
    }

    /// Adds elements to a subgroup for as long as it keeps more orbits than the whole group has.
    fn orbits_of_a_subgroup(&mut self) -> Vec<Vec<Vertex>> {
        let n = self.graph.n();
        let tries = self.rng.usize(1..=MAX_DRAWS.get());
        let mut orbits = Orbits::joining(n, []);
        let mut count = n;
        let mut found = Vec::new();
        let mut failures = 0;
        while failures < MAX_FAILURES.get() {
            let joined = subgroups::joined(&orbits, &self.element_of_small_support(tries));
            let is_first = |&v: &Vertex| joined.smallest(v) == v;
            let fewer = self.graph.vertices().filter(is_first).count();
            if fewer == count || fewer <= self.orbits.len() {
                failures += 1;
                continue;
            }
            (orbits, count) = (joined, fewer);
            if count <= MAX_SPLIT.get() * self.orbits.len() {
                found.extend(self.parts_and_pairs(orbits.lists()));
            }
        }
        found
    }

    /// Subgraphs around a random vertex `u`: its neighbours, the orbits of its stabiliser, and for a
    /// near vertex `v`, the half-space of the vertices that are nearer to `u` than to `v`. Distances
    /// are those in the orbital graph of (`u`, `v`), which tells more vertices apart than the graph.
    fn around_a_vertex(&mut self) -> Vec<Vec<Vertex>> {
        let graph = self.graph;
        let u = self.rng.u32(graph.vertices());
        let tree = self.generators.transversal(u);
        let mut stabiliser = self.generators.clone();
        stabiliser.stabilise(&tree, &mut self.rng);
        self.work += STABILISER_WORK * graph.n() as Work;
        let mut suborbits = stabiliser.orbits().lists();
        suborbits.sort_by_key(Vec::len);

        let mut found = vec![graph.neighbours(u).to_vec()];
        let is_in_orbit =
            |suborbit: &&Vec<Vertex>| suborbit[0] != u && tree.orbit().contains(&suborbit[0]);
        for suborbit in suborbits
            .iter()
            .filter(is_in_orbit)
            .take(ORBITAL_GRAPHS.get())
        {
            let mut arcs = vec![Vec::new(); graph.n()];
            tree.for_each_image(suborbit, |from, ends| arcs[from as usize] = ends.to_vec());
            self.work += LISTING_WORK * (tree.orbit().len() * suborbit.len()) as Work;
            let [from_u, from_v] =
                [u, suborbit[0]].map(|root| distances(graph.n(), root, |x| &arcs[x as usize]));
            let mut sides = vec![Vec::new(); 3];
            for &x in tree.orbit() {
                let side = from_u[x as usize].cmp(&from_v[x as usize]) as isize + 1;
                sides[side as usize].push(x);
            }
            sides.iter_mut().for_each(|side| side.sort_unstable());
            found.extend(self.parts_and_pairs(sides));
        }
        found.extend(self.parts_and_pairs(suborbits));
        found
    }

    /// A hash of the subgraph on `members` that is the same for all its images.
    fn fingerprint(&mut self, members: &[Vertex]) -> u64 {
        let inside = Bits::of(self.graph.n(), members.iter().copied());
        self.work += WORD_WORK * (members.len() * inside.len()) as Work;
        let hash = |&v: &Vertex| {
            let words = self.matrix.row(v).iter().zip(inside.iter());
            let degree: u32 = words.map(|(a, b)| (a & b).count_ones()).sum();
            scramble(scramble(degree.into()) ^ u64::from(self.orbit_of.smallest(v)))
        };
        members.iter().map(hash).fold(0, u64::wrapping_add)
    }

    /// The next batch of sets that are wanted, and that seem to be no images of earlier ones.
    pub fn next_batch(&mut self, is_wanted: impl Fn(&[Vertex]) -> bool) -> Vec<Vec<Vertex>> {
        self.batches += 1;
        let mut found = match self.batches % BATCHES_PER_VERTEX_BATCH.get() {
            1 => self.around_a_vertex(),
            2 if self.orbits.len() > 1 => self.parts_and_pairs(self.orbits.clone()),
            _ => self.orbits_of_a_subgroup(),
        };
        let most = MAX_FRACTION.get() * self.graph.n() as f64;
        found.retain(|set| set.len() > 1 && set.len() as f64 <= most && is_wanted(set));
        found.retain(|set| {
            let fingerprint = self.fingerprint(set);
            self.seen.insert(fingerprint)
        });
        found
    }
}
