//! Solves the communities of a graph apart, which wins where few edges join them.
//!
//! Without those edges the optimum can only grow, so the sum of the regions' optima is a bound. Where
//! a region's optimum exceeds what the best set has in it, the edges to its neighbours matter. It is
//! then merged with one of those, and solved again.

use std::collections::BTreeMap;
use std::sync::Mutex;

use stabsym_algorithms::search::communities;
use stabsym_base::error::Result;
use stabsym_base::graph::{Graph, Vertex, Weight};
use stabsym_base::threads::lock;
use stabsym_base::tuning;
use stabsym_base::work::{MILLI, Work};

use super::engine::{Engine, Fit};
use super::scheduler::WorkerHandle;
use super::snapshot::{EngineSnapshot, Report};
use crate::task::{Component, EngineInput};

tuning! {
    /// A larger graph has too many borders between regions, each of which adds to the bound.
    MAX_VERTICES: usize = 3000, "vertices";
    /// A denser graph has no room for two communities.
    MAX_DENSITY: f64 = 0.4, "edge density";
    /// It starts this late, by when the best set says which regions to merge.
    DELAY: Work = 10 * MILLI, "work";
    /// If more of the edges' strength lies between the regions, their sum is far above the optimum.
    MAX_BETWEEN: f64 = 0.5, "fraction";
    /// A larger region is hardly easier than the graph.
    MAX_FRACTION: f64 = 0.6, "fraction of the vertices";
    /// Choosing and copying so many regions is charged as one scan.
    REGIONS_PER_SCAN: Work = 2, "regions";
    /// The least share, since a later merger may still close the gap.
    MIN_SHARE: f64 = 0.005, "share";
    /// An extra share at first, since the first regions are quick.
    EARLY_SHARE: f64 = 0.5, "share";
    /// The work after which `EARLY_SHARE` has decayed to a half.
    EARLY_HALF_LIFE: Work = 50 * MILLI, "work";
    /// An extra share if its bound is next to the best set.
    CLOSE_SHARE: f64 = 2.0, "share";
    /// `CLOSE_SHARE` has a factor exp(−gap / this), where gap = bound − target.
    GAP_SCALE: f64 = 4.0, "vertices of mean weight";
}

/// A partition of the vertices. A region is named by a vertex, and most names are not in use.
struct Regions<'a> {
    graph: &'a Graph,
    /// How strongly each edge ties its ends together.
    strengths: Vec<Vec<u64>>,
    region_of: Vec<Vertex>,
    /// By name, a weight that no stable set in the region exceeds.
    bounds: Vec<Weight>,
}

impl Regions<'_> {
    fn members(&self, region: Vertex) -> Vec<Vertex> {
        let is_member = |&v: &Vertex| self.region_of[v as usize] == region;
        self.graph.vertices().filter(is_member).collect()
    }

    fn sizes(&self) -> Vec<usize> {
        let mut sizes = vec![0; self.graph.n()];
        for &region in &self.region_of {
            sizes[region as usize] += 1;
        }
        sizes
    }

    /// Each edge between two regions, as their names in order and its strength.
    fn links(&self) -> impl Iterator<Item = ([Vertex; 2], u64)> + '_ {
        self.graph.vertices().flat_map(move |v| {
            let own = self.region_of[v as usize];
            let edges = self
                .graph
                .neighbours(v)
                .iter()
                .zip(&self.strengths[v as usize]);
            let links =
                edges.map(move |(&u, &strength)| ([own, self.region_of[u as usize]], strength));
            links.filter(|([a, b], _)| a < b)
        })
    }

    /// Whether no region is nearly everything, and the edges between them are weak.
    fn are_loosely_joined(&self) -> bool {
        let between: u64 = self.links().map(|(_, strength)| strength).sum();
        let all = self.strengths.iter().flatten().sum::<u64>() / 2;
        let is_loose = between as f64 <= MAX_BETWEEN.get() * all as f64;
        is_loose && self.sizes().iter().all(|&size| self.is_small(size))
    }

    fn is_small(&self, size: usize) -> bool {
        size as f64 <= MAX_FRACTION.get() * self.graph.n() as f64
    }

    /// Of the pairs of regions whose bounds exceed their part of `best`, the one with the greatest
    /// strength / size² between them.
    fn next_merger(&self, best: &[Vertex]) -> Option<[Vertex; 2]> {
        let mut excess = self.bounds.clone();
        for &v in best {
            excess[self.region_of[v as usize] as usize] -= self.graph.weight(v);
        }
        let sizes = self.sizes();
        let size = |[a, b]: [Vertex; 2]| sizes[a as usize] + sizes[b as usize];
        let is_open = |[a, b]: [Vertex; 2]| excess[a as usize] + excess[b as usize] > 0;
        let mut totals: BTreeMap<[Vertex; 2], u64> = BTreeMap::new();
        for (pair, strength) in self.links() {
            if is_open(pair) && self.is_small(size(pair)) {
                *totals.entry(pair).or_default() += strength;
            }
        }
        let merit =
            |&(pair, strength): &([Vertex; 2], u64)| strength as f64 / size(pair).pow(2) as f64;
        let best = totals
            .into_iter()
            .max_by(|a, b| merit(a).total_cmp(&merit(b)));
        best.map(|(pair, _)| pair)
    }

    fn merge(&mut self, kept: Vertex, gone: Vertex) {
        self.bounds[kept as usize] += std::mem::take(&mut self.bounds[gone as usize]);
        for region in self.region_of.iter_mut().filter(|region| **region == gone) {
            *region = kept;
        }
    }
}

/// The engine `regions`.
pub struct RegionsEngine<'a> {
    input: &'a EngineInput<'a>,
    mean_weight: f64,
    bound: Mutex<Option<Weight>>,
}

impl<'a> RegionsEngine<'a> {
    /// The engine for `input`.
    pub fn new(input: &'a EngineInput<'a>) -> Self {
        Self {
            input,
            mean_weight: input.component.mean_weight(),
            bound: Mutex::default(),
        }
    }

    /// Lowers the bound of `region` to its optimum, unless the engines end first.
    fn solve(
        &self,
        regions: &mut Regions,
        region: Vertex,
        handle: &mut WorkerHandle,
    ) -> Result<()> {
        let Component { graph, incumbent } = self.input.component;
        let members = regions.members(region);
        let nested = Component::new(graph.induced(&members));
        let places = incumbent
            .set()
            .into_iter()
            .map(|v| members.binary_search(&v));
        let inside: Vec<Vertex> = places.flatten().map(|place| place as Vertex).collect();
        nested.offer(&inside);
        let bound = &mut regions.bounds[region as usize];
        // That is the region's total weight, or the sum of the bounds of the two that it was.
        nested.incumbent.prove(*bound);
        if handle.spend(self.input.component.scan_work() / REGIONS_PER_SCAN.get()) {
            let spend = &mut |work| handle.spend(work);
            self.input.solve_nested(&nested, spend)?;
        }
        *bound = nested.incumbent.bound();
        Ok(())
    }
}

impl Engine for RegionsEngine<'_> {
    fn fit(&self) -> Fit {
        let graph = &self.input.component.graph;
        Fit::likely_if(graph.n() <= MAX_VERTICES.get() && graph.density() <= MAX_DENSITY.get())
    }

    fn work(&self, handle: &mut WorkerHandle) -> Result<()> {
        let EngineInput {
            context,
            component,
            root,
            ..
        } = self.input;
        let Component { graph, incumbent } = component;
        let is_due = handle.defer(DELAY.get()) && handle.spend(communities::work(graph));
        let Some(root) = root.as_ref().filter(|_| is_due) else {
            return Ok(());
        };
        let strengths = communities::edge_strengths(graph, &root.subgraph.matrix);
        let mut regions = Regions {
            graph,
            region_of: communities::of(graph, &strengths, context.seed),
            strengths,
            bounds: vec![0; graph.n()],
        };
        if !regions.are_loosely_joined() {
            return Ok(());
        }
        for v in graph.vertices() {
            regions.bounds[regions.region_of[v as usize] as usize] += graph.weight(v);
        }
        for region in graph.vertices() {
            if regions.bounds[region as usize] > 0 && handle.goes_on() {
                self.solve(&mut regions, region, handle)?;
            }
        }
        loop {
            // A stable set is the union of its parts in the regions, each within that region's bound.
            let bound = regions.bounds.iter().sum();
            debug_assert!(bound >= incumbent.value());
            *lock(&self.bound) = Some(bound);
            incumbent.prove(bound);
            let Some([kept, gone]) = regions
                .next_merger(&incumbent.set())
                .filter(|_| handle.goes_on())
            else {
                return Ok(());
            };
            regions.merge(kept, gone);
            self.solve(&mut regions, kept, handle)?;
        }
    }

    /// A merger seldom gains more than a vertex or two, so only a narrow gap can be closed.
    fn share(&self, snapshot: &EngineSnapshot) -> f64 {
        let target = self.input.component.incumbent.target();
        let closeness_of = |bound: Weight| {
            let gap = (bound - target).max(0) as f64 / self.mean_weight;
            (-gap / GAP_SCALE.get()).exp()
        };
        let closeness = lock(&self.bound).map_or(0.0, closeness_of);
        let early = EARLY_SHARE.get() * snapshot.decay(EARLY_HALF_LIFE.get());
        MIN_SHARE.get() + early + CLOSE_SHARE.get() * closeness * snapshot.yield_factor()
    }

    fn report(&self) -> Report {
        Report {
            bound: *lock(&self.bound),
            ..Report::default()
        }
    }
}
