//! A fractional clique cover, which shows the exact cover problem inside a graph of a design or a
//! packing.
//!
//! Each clique C has a price y(C) ≥ 0, such that Σ y(C) ≥ w(v) over the cliques of each vertex v. A
//! stable set S then has w(S) ≤ Σ y(C) over the cliques that it meets. If the cover is nearly tight, a heavy set can
//! miss few of them, and the search branches on the smallest, as Knuth's Algorithm X does.
//!
//! The prices come from an entropic smoothing of the covering LP, solved by Sinkhorn's scaling.
//! Unlike a simplex method, that spreads them over all tight cliques. They are then rounded and
//! repaired in integers, so the bound is exact however poor they are.

use stabsym_algorithms::search::cliques::{Clique, MaximalCliques};
use stabsym_base::graph::kernels::{Isa, dispatch};
use stabsym_base::graph::{Bits, Matrix, Vertex, Weight, bits};
use stabsym_base::tuning;
use stabsym_base::work::{MILLI, Work};

tuning! {
    /// A cover is dropped if its bound exceeds `this · required weight`, as it would prune nothing.
    MAX_COVER_LOOSENESS: f64 = 1.3, "factor";
    /// The work of finding cliques for the cover. More finds all those of larger designs, and delays the rest.
    MAX_COVER_WORK: Work = 100 * MILLI, "work";
    /// More members in all cliques of the cover make pricing and every node slower.
    MAX_COVER_MEMBERS: usize = 100_000, "vertices";
}

/// Prices are whole multiples of `1 / SCALE` of a unit of weight.
const SCALE: Weight = 1 << 20;
/// Heavier graphs get no cover, as its sums could overflow.
const MAX_TOTAL_WEIGHT: Weight = 1 << 36;
/// The rounds of the scaling. Each smooths less than the one before.
const ROUNDS: u32 = 20;
/// The sweeps over the vertices in each round.
const SWEEPS: u32 = 8;
/// The inverse temperature of round r is `r · SHARPENING`.
const SHARPENING: f64 = 3.0;
/// A clique is dropped if each member is in one whose price is this many times higher.
const NEGLIGIBLE: f64 = 10.0;

/// What a cover would cost if each vertex shared its weight evenly with its largest clique.
fn optimistic_bound(cliques: &[Clique], weights: &[Weight]) -> f64 {
    let mut largest = vec![0; weights.len()];
    for clique in cliques {
        for &v in clique {
            largest[v as usize] = clique.len().max(largest[v as usize]);
        }
    }
    let covered = weights.iter().zip(largest).filter(|&(_, size)| size > 0);
    covered.map(|(&w, size)| w as f64 / size as f64).sum()
}

/// The smoothed LP. With a potential p(v) ≥ 0 for each vertex and the inverse temperature β, the price
/// y(C) is proportional to exp(Σ p(v) − β), summed over the members of C.
struct Pricing<'a> {
    cliques: &'a [Clique],
    weights: &'a [Weight],
    cliques_of: Vec<Vec<usize>>,
    potentials: Vec<f64>,
    prices: Vec<f64>,
}

impl<'a> Pricing<'a> {
    fn new(cliques: &'a [Clique], weights: &'a [Weight]) -> Self {
        let mut cliques_of = vec![Vec::new(); weights.len()];
        for (number, clique) in cliques.iter().enumerate() {
            for &v in clique {
                cliques_of[v as usize].push(number);
            }
        }
        Self {
            cliques,
            weights,
            cliques_of,
            potentials: vec![0.0; weights.len()],
            prices: vec![0.0; cliques.len()],
        }
    }

    /// Scales the prices at each vertex v so that Σ y(C) = w(v), or as near as p(v) ≥ 0 allows.
    fn sweep(&mut self) {
        for (v, own) in self.cliques_of.iter().enumerate() {
            let covered: f64 = own.iter().map(|&clique| self.prices[clique]).sum();
            if covered > 0.0 {
                let change = (self.weights[v] as f64 / covered).ln();
                let change = change.max(-self.potentials[v]);
                self.potentials[v] += change;
                let factor = change.exp();
                for &clique in own {
                    self.prices[clique] *= factor;
                }
            }
        }
    }

    fn anneal(&mut self) {
        let members = self.cliques.iter().flatten();
        let lightest = members.map(|&v| self.weights[v as usize]).min();
        for round in 1..=ROUNDS {
            let sharpness = SHARPENING * f64::from(round);
            for (price, clique) in self.prices.iter_mut().zip(self.cliques) {
                let potential: f64 = clique.iter().map(|&v| self.potentials[v as usize]).sum();
                *price = lightest.unwrap_or(1) as f64 * (potential - sharpness).exp();
            }
            for _ in 0..SWEEPS {
                self.sweep();
            }
            if round < ROUNDS {
                for potential in &mut self.potentials {
                    *potential *= f64::from(round + 1) / f64::from(round);
                }
            }
        }
    }

    /// The cliques that carry a fair part of some member's weight.
    fn important(&self) -> Vec<Clique> {
        let highest = |own: &Vec<usize>| own.iter().map(|&c| self.prices[c]).fold(0.0, f64::max);
        let highest: Vec<f64> = self.cliques_of.iter().map(highest).collect();
        let is_negligible = |clique: &Clique, price: f64| {
            let mut members = clique.iter();
            members.all(|&v| highest[v as usize] > NEGLIGIBLE * price)
        };
        let priced = self.cliques.iter().zip(&self.prices);
        priced
            .filter(|&(clique, &price)| !is_negligible(clique, price))
            .map(|(clique, _)| clique.clone())
            .collect()
    }

    /// Whole prices that cover the weight of each of `vertices`; `None` if one is in no clique.
    fn rounded(&self, vertices: &Bits) -> Option<Vec<Weight>> {
        let round = |(clique, price): (&Clique, &f64)| {
            let heaviest = clique.iter().map(|&v| self.weights[v as usize]).max();
            let rounded = (price * SCALE as f64).ceil() as Weight;
            rounded.clamp(0, heaviest.unwrap_or(0) * SCALE)
        };
        let mut prices: Vec<Weight> = self.cliques.iter().zip(&self.prices).map(round).collect();
        for v in bits::ones(vertices) {
            let own = &self.cliques_of[v as usize];
            let covered = own
                .iter()
                .map(|&c| prices[c])
                .fold(0, Weight::saturating_add);
            let highest = *own.iter().max_by_key(|&&clique| prices[clique])?;
            // This integer repair makes the cover valid, whatever the floating-point prices were.
            prices[highest] += (self.weights[v as usize] * SCALE - covered).max(0);
        }
        Some(prices)
    }
}

/// Cliques with prices.
pub struct CliqueCover {
    /// The cliques as sets, one after the other.
    words: Vec<u64>,
    prices: Vec<Weight>,
}

/// Vertices of which every heavy set holds one.
pub struct BranchingSet {
    /// The vertices.
    pub vertices: Vec<Vertex>,
    /// Whether they are one clique, or none at all. No other bound is then likely to do better.
    pub is_tight: bool,
}

impl CliqueCover {
    /// A cover of `vertices`, whose weights are positive, if one is found that is not far above
    /// `need`.
    pub fn new(matrix: &Matrix, weights: &[Weight], vertices: &Bits, need: Weight) -> Option<Self> {
        let total: Weight = bits::ones(vertices).map(|v| weights[v as usize]).sum();
        if total > MAX_TOTAL_WEIGHT {
            return None;
        }
        let limit = MAX_COVER_LOOSENESS.get() * need as f64;
        let mut found = MaximalCliques::cover_vertices(matrix, vertices, MAX_COVER_WORK.get())?;
        if optimistic_bound(&found.cliques, weights) > limit {
            return None;
        }
        found.cover_edges(MAX_COVER_MEMBERS.get());

        let mut pricing = Pricing::new(&found.cliques, weights);
        pricing.anneal();
        let cliques = pricing.important();
        let mut pricing = Pricing::new(&cliques, weights);
        pricing.anneal();
        let prices = pricing.rounded(vertices)?;
        let cost = prices.iter().copied().try_fold(0, Weight::checked_add)?;
        let bound = cost as f64 / SCALE as f64;
        log::debug!(
            "a cover by {} cliques gives the bound {bound:.3}, for sets of weight {need}",
            cliques.len()
        );
        let as_set = |clique: &Clique| Bits::of(matrix.n(), clique.iter().copied()).to_vec();
        (bound <= limit).then(|| Self {
            words: cliques.iter().flat_map(as_set).collect(),
            prices,
        })
    }

    /// Roughly what [`Self::branching_set`] costs.
    pub fn work(&self) -> Work {
        (self.words.len() / 2 + 2 * self.prices.len()) as Work
    }

    /// Some `candidates` of which each stable set among them that weighs `need` or more holds one.
    ///
    /// `sizes` is a buffer.
    pub fn branching_set(
        &self,
        candidates: &[u64],
        need: Weight,
        sizes: &mut Vec<usize>,
    ) -> BranchingSet {
        let width = candidates.len();
        let clique = |number: usize| &self.words[number * width..][..width];
        sizes.resize(self.prices.len(), 0);
        dispatch!(
            |isa| for (size, clique) in sizes.iter_mut().zip(self.words.chunks_exact(width)) {
                *size = isa.count_common(clique, candidates);
            }
        );
        let open = (0..sizes.len()).filter(|&number| sizes[number] > 0);
        let bound: Weight = open.clone().map(|number| self.prices[number]).sum();
        let mut slack = bound.saturating_sub(need.saturating_mul(SCALE));
        if slack < 0 {
            return BranchingSet {
                vertices: Vec::new(),
                is_tight: true,
            };
        }
        // A set that misses a clique weighs at most the bound less that price. So it meets each clique whose
        // price exceeds the slack.
        let indispensable = open.clone().filter(|&number| self.prices[number] > slack);
        if let Some(smallest) = indispensable.min_by_key(|&number| sizes[number]) {
            return BranchingSet {
                vertices: bits::common(clique(smallest), candidates).collect(),
                is_tight: true,
            };
        }
        // A set cannot miss cliques that together cost more than the slack.
        let mut open: Vec<usize> = open.collect();
        let size_per_price = |number: usize| sizes[number] as f64 / self.prices[number] as f64;
        open.sort_by(|&a, &b| size_per_price(a).total_cmp(&size_per_price(b)));
        let mut unlisted = candidates.to_vec();
        let mut vertices = Vec::new();
        for number in open {
            let known = vertices.len();
            vertices.extend(bits::common(clique(number), &unlisted));
            for &v in &vertices[known..] {
                bits::remove(&mut unlisted, v);
            }
            slack -= self.prices[number];
            if slack < 0 {
                break;
            }
        }
        BranchingSet {
            vertices,
            is_tight: false,
        }
    }
}
