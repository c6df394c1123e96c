//! A fractional clique cover, which shows the exact cover problem inside a graph of a design or a
//! packing.
//!
//! Each clique has a price, and the cliques of each vertex cost at least its weight. No stable set
//! then weighs more than the cliques that it meets. If the cover is nearly tight, a heavy set can
//! miss few of them, and the search branches on the smallest, as Knuth's Algorithm X does.
//!
//! The prices come from an entropic smoothing of the covering LP, solved by Sinkhorn's scaling.
//! Unlike a simplex method, that spreads them over all tight cliques. They are then rounded and
//! repaired in integers, so the bound is exact however poor they are.

use crate::graph::kernels::{Isa, dispatch};
use crate::graph::{Bits, Matrix, Vertex, Weight, bits};
use crate::search::cliques::{Clique, MaximalCliques};
use crate::tuning;
use crate::work::{MILLI, Work};

tuning! {
    /// A cover whose bound is further above the weight that is needed would prune nothing.
    MAX_LOOSENESS: f64 = 1.3, "factor";
    /// A longer search for cliques finds all those of larger designs, and delays the rest.
    MAX_COVER_WORK: Work = 100 * MILLI, "work";
    /// More members in all cliques make pricing and every node slower.
    MAX_COVER_MEMBERS: usize = 100_000, "vertices";
}

/// A price of this much pays for one unit of weight.
const SCALE: Weight = 1 << 20;
/// Heavier graphs get no cover, as its sums could overflow.
const MAX_TOTAL_WEIGHT: Weight = 1 << 36;
/// The smoothing is sharpened this many times, each followed by so many sweeps over the vertices.
const ROUNDS: u32 = 20;
const SWEEPS: u32 = 8;
const SHARPENING: f64 = 3.0;
/// A clique is dropped if each member has one that is this many times dearer.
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

/// The smoothed LP. A clique's price is the exponential of its members' potentials, less the
/// sharpness.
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

    /// Scales each vertex's cliques so that they cost its weight, or more if its potential is zero.
    fn sweep(&mut self) {
        for (v, own) in self.cliques_of.iter().enumerate() {
            let paid: f64 = own.iter().map(|&clique| self.prices[clique]).sum();
            if paid > 0.0 {
                let change = (self.weights[v] as f64 / paid).ln();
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
        let dearest = |own: &Vec<usize>| own.iter().map(|&c| self.prices[c]).fold(0.0, f64::max);
        let dearest: Vec<f64> = self.cliques_of.iter().map(dearest).collect();
        let is_negligible = |clique: &Clique, price: f64| {
            let mut members = clique.iter();
            members.all(|&v| dearest[v as usize] > NEGLIGIBLE * price)
        };
        let priced = self.cliques.iter().zip(&self.prices);
        priced
            .filter(|&(clique, &price)| !is_negligible(clique, price))
            .map(|(clique, _)| clique.clone())
            .collect()
    }

    /// Whole prices that pay for each of `vertices`; `None` if one is in no clique.
    fn rounded(&self, vertices: &Bits) -> Option<Vec<Weight>> {
        let round = |(clique, price): (&Clique, &f64)| {
            let heaviest = clique.iter().map(|&v| self.weights[v as usize]).max();
            let rounded = (price * SCALE as f64).ceil() as Weight;
            rounded.clamp(0, heaviest.unwrap_or(0) * SCALE)
        };
        let mut prices: Vec<Weight> = self.cliques.iter().zip(&self.prices).map(round).collect();
        for v in bits::ones(vertices) {
            let own = &self.cliques_of[v as usize];
            let paid = own
                .iter()
                .map(|&c| prices[c])
                .fold(0, Weight::saturating_add);
            let dearest = *own.iter().max_by_key(|&&clique| prices[clique])?;
            prices[dearest] += (self.weights[v as usize] * SCALE - paid).max(0);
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
pub struct Shortlist {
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
        let limit = MAX_LOOSENESS.get() * need as f64;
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

    /// Roughly what [`Self::shortlist`] costs.
    pub fn work(&self) -> Work {
        (self.words.len() / 2 + 2 * self.prices.len()) as Work
    }

    /// Some `candidates` of which each stable set among them that weighs `need` or more holds one.
    ///
    /// `sizes` is a buffer.
    pub fn shortlist(&self, candidates: &[u64], need: Weight, sizes: &mut Vec<usize>) -> Shortlist {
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
            return Shortlist {
                vertices: Vec::new(),
                is_tight: true,
            };
        }
        let indispensable = open.clone().filter(|&number| self.prices[number] > slack);
        if let Some(smallest) = indispensable.min_by_key(|&number| sizes[number]) {
            return Shortlist {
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
        Shortlist {
            vertices,
            is_tight: false,
        }
    }
}
