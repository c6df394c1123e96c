//! The analysis of a component before it is split: a good set, its group and a good vertex order.
//! A poor set or order would slow down every part.

use fastrand::Rng;
use stabsym_algorithms::search::partition::{Partition, Partitioner};
use stabsym_algorithms::search::tree::orbital::{self, OrbitalBranching};
use stabsym_algorithms::search::tree::order::VertexOrder;
use stabsym_algorithms::search::tree::{MAX_VERTICES, Node, estimate};
use stabsym_algorithms::symmetry::{Group, RandomGenerators};
use stabsym_base::error::Result;
use stabsym_base::graph::Vertex;
use stabsym_base::threads;
use stabsym_base::tuning;
use stabsym_base::work::{self, MILLI, SECOND, Work, allowance};

use super::sampler::{self, MAX_ESTIMATE, Sampler};
use crate::solver::{first_sets, solve_briefly};
use crate::task::component::{DENSE, LARGE_GROUP};
use crate::task::{Component, Context, EngineKind};

tuning! {
    /// The most work for the ordinary solve of a symmetric component, which may prove its optimum
    /// from subgraphs.
    MAX_BRIEF_SOLVE: Work = 5 * SECOND, "work";
    /// The longer local search is split into so many independent ones. More can use more cores, and
    /// each is shorter.
    LOCAL_SEARCHES: u64 = 8, "searches";
    /// The work for each vertex order in the first comparison of the orders.
    FIRST_COMPARISON: Work = 50, "passes";
    /// A cap on `FIRST_COMPARISON`, for large graphs.
    MAX_FIRST_COMPARISON: Work = 60 * MILLI, "work";
    /// The second comparison gets the work `estimated search / this`.
    SEARCH_PER_COMPARISON: f64 = 20.0, "factor";
    /// The second comparison is skipped if it would get less work than this.
    MIN_SECOND_COMPARISON: Work = 500 * MILLI, "work";
    /// The second comparison tries the orders of so many partitions into cliques.
    PARTITION_TRIES: u64 = 3, "partitions";
    /// Each partition and each sample gets the work `second comparison / this`.
    COMPARISON_PER_SAMPLE: Work = 16, "factor";
    /// The improvement of a partition ends after the work `its effort / this` without a gain.
    EFFORT_PER_PATIENCE: Work = 4, "factor";
    /// The improvement of a partition ends after this work without a gain, whatever its effort.
    MAX_PATIENCE: Work = 30 * MILLI, "work";
}

/// The work that stands in for an estimate, where no sampled path reached a leaf.
pub const UNKNOWN_WORK: f64 = 1e18;

/// A vertex order, and what a sample says of its tree.
pub struct SampledOrder {
    /// The vertices.
    pub order: Vec<Vertex>,
    /// Whether subtrees are sorted anew.
    pub resort: bool,
    /// The work in the tree, unless no sampled path reached a leaf.
    pub work: Option<f64>,
}

/// The result of [`analyse`].
pub struct Analysis {
    /// The best order.
    pub sampled: SampledOrder,
    /// The best partition into cliques; empty if the component is too large to look for one.
    pub partition: Partition,
    /// The decimal logarithm of its group's order.
    pub log_order: f64,
    /// Whether a brief solve has proven the optimum, so that no subproblem is needed.
    pub is_settled: bool,
}

/// A component whose orders are compared.
struct OrderComparison<'a> {
    context: &'a Context,
    component: &'a Component,
    root: Node,
    log_order: f64,
}

impl OrderComparison<'_> {
    /// Samples the tree in `order`, through the orbital branching if there are `generators`.
    fn sample(
        &self,
        order: VertexOrder,
        cliques: &Partition,
        generators: Option<&RandomGenerators>,
        effort: Work,
    ) -> SampledOrder {
        let Context { config, seed, .. } = self.context;
        let sampler = &mut Sampler::new(self.context, Work::MAX, *seed);
        let target = self.component.incumbent.target();
        let resort = order.restrict(config.tree_options).resort;
        let vertices = order.arrange(&self.root, cliques);
        let root = self.root.arranged(&vertices);
        let work = if let Some(generators) = generators {
            let branching = OrbitalBranching::new(
                root,
                generators.restricted(&vertices),
                config.pairs,
                resort,
                *seed,
            );
            let Sampler { searcher, rng, .. } = sampler;
            let work = estimate::orbital_work(searcher, &branching, target, effort, rng);
            work.map(|work| work.clamp(1.0, MAX_ESTIMATE))
        } else {
            let saving = sampler::saving(self.log_order, vertices.len());
            sampler
                .sample(&root, target, effort)
                .map(|work| work / saving)
        };
        let seconds = work::seconds(work.unwrap_or(f64::INFINITY));
        log::debug!("the order by {order:?} leaves work of about {seconds:.1e} s");
        SampledOrder {
            order: vertices,
            resort,
            work,
        }
    }

    /// The best of the degeneracy order and `tries` orders by cliques, each with `effort`.
    fn compare(&self, tries: u64, generators: Option<&RandomGenerators>, effort: Work) -> Analysis {
        let matrix = &self.root.subgraph.matrix;
        let patience = (effort / EFFORT_PER_PATIENCE.get()).min(MAX_PATIENCE.get());
        let try_order = |seed: &Option<u64>| {
            let Some(seed) = *seed else {
                let none = Partition::new();
                return (
                    self.sample(VertexOrder::Degeneracy, &none, generators, effort),
                    none,
                );
            };
            let mut partitioner = Partitioner::new(matrix, seed);
            partitioner.improve(matrix, 0, patience, &mut allowance(effort));
            let cliques = partitioner.cliques;
            (
                self.sample(VertexOrder::Cliques, &cliques, generators, effort),
                cliques,
            )
        };
        let seeds: Vec<Option<u64>> = [None].into_iter().chain((0..tries).map(Some)).collect();
        let mut tried = threads::map(self.context.threads, &seeds, try_order);
        let (mut sampled, mut partition) = tried.remove(0);
        for (other, cliques) in tried {
            if other.work.unwrap_or(f64::INFINITY) < sampled.work.unwrap_or(f64::INFINITY) {
                sampled = other;
            }
            if partition.is_empty() || cliques.len() < partition.len() {
                partition = cliques;
            }
        }
        Analysis {
            sampled,
            partition,
            log_order: self.log_order,
            is_settled: false,
        }
    }

    /// Compares by orbital samples if there are `generators` and those samples reach a leaf, and
    /// else by plain ones.
    fn choose(&self, tries: u64, generators: Option<&RandomGenerators>, effort: Work) -> Analysis {
        let analysis = self.compare(tries, generators, effort);
        if generators.is_some() && analysis.sampled.work.is_none() {
            return self.compare(tries, None, effort);
        }
        analysis
    }
}

/// Analyses `component`. The work is in proportion to its estimated search, and at most about `budget`.
pub fn analyse(context: &Context, component: &Component, budget: Work) -> Result<Analysis> {
    let (graph, config) = (&component.graph, &context.config);
    let stop = context.symmetry_budget();
    let mut group = None;
    if config.orbital {
        group = Group::of(graph, &|| stop.requested());
    }
    let log_order = group
        .as_ref()
        .map_or(0.0, |group| group.log_order().max(0.0));
    if config.local_search {
        first_sets::good(context, component);
    }
    if graph.n() > MAX_VERTICES {
        let sampled = SampledOrder {
            order: graph.vertices().collect(),
            resort: false,
            work: None,
        };
        return Ok(Analysis {
            sampled,
            partition: Partition::new(),
            log_order,
            is_settled: false,
        });
    }

    let large_group =
        group.filter(|_| log_order >= LARGE_GROUP.get() && graph.density() >= DENSE.get());
    let generators =
        large_group.map(|group| orbital::generators_of(&group, &mut Rng::with_seed(context.seed)));
    let orders = OrderComparison {
        context,
        component,
        root: Node::root(graph),
        log_order,
    };
    let first_effort =
        (FIRST_COMPARISON.get() * component.scan_work()).min(MAX_FIRST_COMPARISON.get());
    let first = orders.choose(1, generators.as_ref(), first_effort);

    let justified = first.sampled.work.unwrap_or(UNKNOWN_WORK) / SEARCH_PER_COMPARISON.get();
    let effort = budget.min(justified as Work);
    if effort < MIN_SECOND_COMPARISON.get() {
        return Ok(first);
    }
    // Branching shrinks the group, so the parts could not average a subgraph's bound over it.
    if config.uses(EngineKind::Subgraphs) && log_order >= LARGE_GROUP.get() {
        solve_briefly(context, component, effort.min(MAX_BRIEF_SOLVE.get()))?;
        if component.incumbent.is_closed() {
            return Ok(Analysis {
                is_settled: true,
                ..first
            });
        }
    }
    if config.local_search {
        first_sets::independent(context, component, LOCAL_SEARCHES.get(), effort / 2);
    }
    let effort = effort / COMPARISON_PER_SAMPLE.get();
    Ok(orders.choose(PARTITION_TRIES.get(), generators.as_ref(), effort))
}
