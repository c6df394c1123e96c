//! Seeded questions about small graphs, and their answers by brute force.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use fastrand::Rng;
use stabsym_base::graph::{Graph, Vertex, Weight};
use stabsym_testing::{self as testing, Weights};

use crate::enumerate::listing::{self, Census, Class, Listing};
use crate::enumerate::search::{Statistics, Strategy};
use crate::task::{Options, Problem};

/// A set of up to 32 vertices.
pub type Mask = u32;
/// Brute force gives up on larger groups.
const MAX_ORDER: u32 = 3000;

pub fn mask(vertices: &[usize]) -> Mask {
    vertices.iter().fold(0, |mask, v| mask | 1 << v)
}

pub fn members(set: Mask) -> Vec<Vertex> {
    (0..Mask::BITS).filter(|v| set >> v & 1 == 1).collect()
}

fn image(set: Mask, images: &[usize]) -> Mask {
    members(set).iter().map(|&v| 1 << images[v as usize]).sum()
}

pub fn classify(
    graph: &Graph,
    options: &Options,
    listing: &Listing,
) -> (Vec<Class>, Census, Statistics) {
    let mut classes = Vec::new();
    let mut collect = |class| {
        classes.push(class);
        ControlFlow::Continue(())
    };
    let (census, statistics) = listing::run(graph, options, listing, &mut collect).unwrap();
    (classes, census, statistics)
}

/// The given graphs side by side.
pub fn union(graphs: &[&Graph]) -> Graph {
    let mut weights = Vec::new();
    let mut edges = Vec::new();
    for graph in graphs {
        let shift = weights.len() as Vertex;
        edges.extend(graph.edges().map(|(u, v)| (u + shift, v + shift)));
        weights.extend(graph.weights());
    }
    Graph::from_edges(weights, &edges)
}

/// A question about a small graph, with all that brute force needs to answer it.
pub struct Case {
    pub graph: Graph,
    pub options: Options,
    pub threshold: Option<Weight>,
    /// All automorphisms of the graph.
    automorphisms: Vec<Vec<usize>>,
}

impl Case {
    fn graph(seed: u64, rng: &mut Rng) -> Graph {
        let weights = Weights::of_seed(seed, 4);
        if rng.u8(..3) > 0 {
            return testing::symmetric_graph(seed, rng.usize(6..=16), weights);
        }
        let repeated = testing::symmetric_graph(seed, rng.usize(4..=6), weights);
        let single = testing::symmetric_graph(seed + 1, 4, weights);
        union(&[&repeated, &repeated, &single]).shuffled(seed).0
    }

    pub fn new(seed: u64) -> Option<Self> {
        let rng = &mut Rng::with_seed(seed);
        let mut graph = Self::graph(seed, rng);
        let problem = Problem::ALL[rng.usize(..3)];
        if problem == Problem::Clique {
            graph = graph.complement();
        }
        if crate::automorphisms(&graph).unwrap().order > MAX_ORDER.into() {
            return None;
        }
        let widen = |images: Vec<Vertex>| images.into_iter().map(|v| v as usize).collect();
        let automorphisms: Vec<Vec<usize>> = testing::automorphisms(&graph)
            .into_iter()
            .map(widen)
            .collect();
        let mut options = Options::default().problem(problem).seed(seed);
        options = options.threads(rng.usize(1..=3));
        if rng.u8(..4) == 0 {
            options = options.include([rng.usize(..graph.n())]);
        }
        if rng.u8(..4) == 0 {
            options = options.exclude([rng.usize(..graph.n())]);
        }
        if rng.u8(..4) == 0 {
            options = options.invariant_under(rng.choice(&automorphisms).cloned());
        } else if rng.u8(..6) == 0 {
            options.barred = vec![rng.u32(graph.vertices())];
        }
        let threshold = (rng.u8(..3) == 0).then(|| {
            let total = graph.positive_weight();
            let share = rng.i64(-1..=total / 2);
            if problem == Problem::VertexCover {
                total - share
            } else {
                share
            }
        });
        Some(Self {
            graph,
            options,
            threshold,
            automorphisms,
        })
    }

    fn is_cover(&self) -> bool {
        self.options.problem == Problem::VertexCover
    }

    fn value(&self, set: Mask) -> Weight {
        self.graph.weight_of(&members(set))
    }

    fn looped(&self) -> Mask {
        self.options.barred.iter().map(|v| 1 << v).sum()
    }

    /// All solutions that meet the demands.
    pub fn feasible(&self) -> Vec<Mask> {
        let conflicts = match self.options.problem {
            Problem::Clique => self.graph.complement(),
            _ => self.graph.clone(),
        };
        let flip = if self.is_cover() {
            (1 << self.graph.n()) - 1
        } else {
            0
        };
        let included = mask(&self.options.included);
        let excluded = mask(&self.options.excluded);
        let stable_sets = testing::stable_sets(&conflicts).into_iter();
        stable_sets
            .map(|set| set.iter().map(|v| 1 << v).sum::<Mask>())
            .filter(|set| set & self.looped() == 0)
            .map(|set| set ^ flip)
            .filter(|set| set & included == included && set & excluded == 0)
            .filter(|&set| {
                self.options
                    .permutations
                    .iter()
                    .all(|p| image(set, p) == set)
            })
            .collect()
    }

    pub fn wanted(&self) -> BTreeSet<Mask> {
        let feasible = self.feasible();
        let sign = if self.is_cover() { -1 } else { 1 };
        let best = feasible.iter().map(|&set| sign * self.value(set)).max();
        let least = self.threshold.map(|weight| sign * weight).or(best);
        let improves = |other: Mask, set: Mask| {
            other != set && other & set == if self.is_cover() { other } else { set }
        };
        let is_wanted = |&set: &Mask| {
            Some(sign * self.value(set)) >= least
                && (self.threshold.is_none() || !feasible.iter().any(|&other| improves(other, set)))
        };
        feasible.iter().copied().filter(is_wanted).collect()
    }

    /// The automorphisms that respect the demands.
    pub fn group(&self) -> Vec<&Vec<usize>> {
        let orbit = |v: usize| {
            let grow = |set: Mask, images: &Vec<usize>| set | image(set, images);
            let rounds = (0..self.graph.n()).flat_map(|_| &self.options.permutations);
            rounds.fold(1 << v, grow)
        };
        let orbits: BTreeSet<Mask> = (0..self.graph.n()).map(orbit).collect();
        let kept = [
            mask(&self.options.included),
            mask(&self.options.excluded),
            self.looped(),
        ];
        let respects = |images: &&Vec<usize>| {
            kept.iter().all(|&set| image(set, images) == set)
                && orbits
                    .iter()
                    .all(|&orbit| orbits.contains(&image(orbit, images)))
        };
        self.automorphisms.iter().filter(respects).collect()
    }

    pub fn listing(&self, strategy: Strategy) -> Listing {
        let mut listing = match self.threshold {
            None => Listing::default(),
            Some(weight) if self.is_cover() => Listing::default().at_most(weight),
            Some(weight) => Listing::default().at_least(weight),
        };
        listing.strategy = strategy;
        listing
    }

    /// Asserts that the classes under `group` part the wanted sets among them.
    pub fn check(&self, listing: &Listing, group: &[&Vec<usize>], seed: u64) -> Statistics {
        let (classes, census, statistics) = classify(&self.graph, &self.options, listing);
        let mut unlisted = self.wanted();
        assert!(census.is_complete(), "seed {seed}");
        assert_eq!(census.count, unlisted.len().into(), "seed {seed}");
        assert_eq!(census.classes, classes.len() as u64, "seed {seed}");
        assert_eq!(census.group_order, Some(group.len().into()), "seed {seed}");
        for class in classes {
            let set = mask(&class.vertices);
            let images: BTreeSet<Mask> = group.iter().map(|images| image(set, images)).collect();
            assert_eq!(class.value, self.value(set), "seed {seed}");
            assert_eq!(class.count, images.len().into(), "seed {seed}");
            let stabiliser_order = group.len() / images.len();
            assert_eq!(
                class.stabiliser_order,
                stabiliser_order.into(),
                "seed {seed}"
            );
            assert!(images.iter().all(|set| unlisted.remove(set)), "seed {seed}");
        }
        assert!(unlisted.is_empty(), "seed {seed}");
        statistics
    }
}

pub fn satisfiable_cases(count: u64) -> impl Iterator<Item = (u64, Case)> {
    let cases = testing::seeds(count).filter_map(|seed| Some((seed, Case::new(seed)?)));
    cases.filter(|(_, case)| !case.feasible().is_empty())
}
