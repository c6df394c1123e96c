//! A chain of nested subgraphs. The group of each is its stabiliser in the group of the one before.

use fastrand::Rng;
use stabsym_base::graph::{Bits, Graph, Vertex, Weight, bits};
use stabsym_base::tuning;
use stabsym_base::work::{Spend, Work};

use crate::search::subgraphs::{self, SubgraphSampler};
use crate::search::tree::Node;
use crate::symmetry::{Orbits, RandomGenerators, SetOrbit};

tuning! {
    /// The search for the next subgraph of a chain. More finds rarer ones.
    EXPLORATION: Work = 20_000, "work per vertex";
    /// The least that a subgraph holds of each orbit. A smaller one leaves too much for the
    /// extension.
    MIN_FRACTION: f64 = 0.2, "fraction of each orbit";
    /// The factor a in a subgraph's cost, ln(images) + a·ln(averaged bound) + f·ln(fraction) + noise.
    AVERAGE_WEIGHT: f64 = 10.0, "factor";
    /// The factor f in that cost. A larger subgraph has more sets that are nearly optimal.
    FRACTION_WEIGHT: f64 = 2.0, "factor";
    /// The most noise in that cost, which makes the chains differ.
    NOISE: f64 = 1.0, "cost";
    /// A subgraph with more images has too small a stabiliser, and so too many classes.
    MAX_IMAGES: usize = 200, "images";
    /// A subgraph with this many times more images than an earlier candidate is not looked at.
    IMAGES_RANGE: usize = 4, "factor";
    /// A chain ends where its sets are smaller than this, since orbital branching lists those sooner.
    MIN_SET: i64 = 5, "vertices of mean weight";
}

/// The least fraction of an orbit that a subgraph holds.
#[derive(Clone, Copy)]
pub(super) struct Fraction {
    inside: usize,
    all: usize,
}

impl Fraction {
    fn of(members: &[Vertex], orbits: &Orbits) -> Self {
        let sizes = orbits.sizes();
        let mut counts = vec![0; sizes.len()];
        for &v in members {
            counts[orbits.smallest(v) as usize] += 1;
        }
        let mut least = Self { inside: 1, all: 1 };
        for (inside, all) in counts.into_iter().zip(sizes) {
            if inside * least.all < least.inside * all {
                least = Self { inside, all };
            }
        }
        least
    }

    fn value(self) -> f64 {
        self.inside as f64 / self.all as f64
    }

    /// This fraction of `weight`, which is positive, rounded up to a multiple of `unit`.
    pub(super) fn of_weight(self, weight: Weight, unit: Weight) -> Weight {
        // Every set's weight is a multiple of `unit`, so rounding up to one excludes no set.
        let part = weight as u128 * self.inside as u128;
        part.div_ceil(self.all as u128 * unit as u128) as Weight * unit
    }
}

/// One graph of a chain with its subgraph, whose sets are extended to those of the graph.
pub(super) struct Level {
    pub graph: Graph,
    pub root: Node,
    /// The subgraph's vertices, sorted. The next level numbers them by their places here.
    pub members: Vec<Vertex>,
    pub fraction: Fraction,
    /// The subgraph's images under the group of the graph.
    pub images: Vec<Bits>,
    /// Each vertex of the graph lies in at least so many of them.
    pub multiplicity: usize,
    /// Automorphisms of the graph that map the subgraph to itself.
    pub stabiliser: RandomGenerators,
}

/// The levels, the whole graph's first. The last subgraph is empty.
pub struct SubgraphChain {
    pub(super) levels: Vec<Level>,
}

/// A subgraph that may be the next.
struct Candidate {
    members: Vec<Vertex>,
    fraction: Fraction,
    images: SetOrbit,
    /// A guess at the logarithm of the number of its classes, up to a constant.
    cost: f64,
}

impl Level {
    /// The level whose subgraph is empty. Its only set is the empty one, which the whole group fixes.
    fn last(graph: Graph, generators: RandomGenerators) -> Self {
        Self {
            root: Node::root(&graph),
            images: Vec::new(),
            multiplicity: 0,
            graph,
            members: Vec::new(),
            fraction: Fraction { inside: 0, all: 1 },
            stabiliser: generators,
        }
    }

    /// The weight that `set` has in `image`.
    pub fn weight_inside(&self, image: &Bits, set: &[Vertex]) -> Weight {
        let inside = set.iter().filter(|&&v| bits::has(image, v));
        inside.map(|&v| self.graph.weight(v)).sum()
    }

    /// The subgraph on `members` as a candidate, unless it has more than `most` images.
    ///
    /// With m images its stabiliser has index m, so there are about m times more classes. And the
    /// further its averaged bound is above the optimum, the more sets are heavy enough.
    fn judge(
        &self,
        members: Vec<Vertex>,
        fraction: Fraction,
        most: usize,
        rng: &mut Rng,
        spend: Spend,
    ) -> Option<Candidate> {
        let images = SetOrbit::of(&self.stabiliser, &members, most);
        if !spend(images.work) || images.sets.len() > most {
            return None;
        }
        let guess = subgraphs::guess(&self.graph, &members, f64::INFINITY, rng, spend).value();
        let average = guess as f64 / fraction.value();
        let cost = (images.sets.len() as f64).ln()
            + AVERAGE_WEIGHT.get() * average.ln()
            + FRACTION_WEIGHT.get() * fraction.value().ln()
            + NOISE.get() * rng.f64();
        Some(Candidate {
            members,
            fraction,
            images,
            cost,
        })
    }

    /// The most promising of some subgraphs that hold enough of each orbit.
    fn choose(&self, rng: &mut Rng, spend: Spend) -> Option<Candidate> {
        let (graph, generators) = (&self.graph, &self.stabiliser);
        let orbits = generators.orbits();
        let fraction_of = |members: &[Vertex]| Fraction::of(members, &orbits);
        let mut finder = SubgraphSampler::new(
            graph,
            &self.root.subgraph.matrix,
            generators.clone(),
            rng.u64(..),
        );
        let mut found = Vec::new();
        while finder.work < EXPLORATION.get() * graph.n() as Work {
            let before = finder.work;
            found.extend(finder.next_batch(|set| fraction_of(set).value() >= MIN_FRACTION.get()));
            if !spend(finder.work - before) {
                return None;
            }
        }
        let mut most = MAX_IMAGES.get();
        let judge = |members: Vec<Vertex>| {
            let fraction = fraction_of(&members);
            let candidate = self.judge(members, fraction, most, rng, spend)?;
            most = most.min(IMAGES_RANGE.get() * candidate.images.sets.len());
            Some(candidate)
        };
        let candidates = found.into_iter().filter_map(judge);
        candidates.min_by(|a, b| a.cost.total_cmp(&b.cost))
    }

    /// Gives this level, which is the last, a subgraph if there is one. Returns the new last level.
    fn split(&mut self, rng: &mut Rng, spend: Spend) -> Option<Self> {
        let chosen = self.choose(rng, spend)?;
        let stabiliser = chosen.images.stabiliser(&self.stabiliser, rng)?;
        let subgraph = self.graph.induced(&chosen.members);
        let next = Self::last(subgraph, stabiliser.restricted(&chosen.members));
        self.members = chosen.members;
        self.fraction = chosen.fraction;
        self.images = chosen.images.sets;
        let mut counts = vec![0; self.graph.n()];
        for v in self.images.iter().flat_map(|image| bits::ones(image)) {
            counts[v as usize] += 1;
        }
        self.multiplicity = counts.into_iter().min().unwrap_or(0);
        // The images cover each orbit O evenly, m·|H ∩ O| / |O| times. Both the weight that is asked
        // of the subgraph and the averaging test rest on this.
        let Fraction { inside, all } = self.fraction;
        assert_eq!(self.multiplicity * all, self.images.len() * inside);
        self.stabiliser = stabiliser;
        Some(next)
    }
}

impl SubgraphChain {
    /// A random chain for the sets of `graph` that weigh about `need`, if it has a first subgraph.
    pub fn draw(
        graph: &Graph,
        generators: &RandomGenerators,
        mut need: Weight,
        rng: &mut Rng,
        spend: Spend,
    ) -> Option<Self> {
        let mean_weight = graph.positive_weight() / graph.n() as Weight;
        let mut levels = Vec::new();
        let mut last = Level::last(graph.clone(), generators.clone());
        while (levels.is_empty() || need / mean_weight >= MIN_SET.get())
            && spend(0)
            && let Some(next) = last.split(rng, spend)
        {
            need = last.fraction.of_weight(need, 1);
            levels.push(std::mem::replace(&mut last, next));
        }
        levels.push(last);
        (levels.len() > 1).then_some(Self { levels })
    }

    /// The number of vertices of each subgraph.
    pub fn sizes(&self) -> Vec<usize> {
        self.levels[1..]
            .iter()
            .map(|level| level.graph.n())
            .collect()
    }
}
