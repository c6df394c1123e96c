//! Looks for a good set and a good vertex order, since every part suffers from a poor one.

use fastrand::Rng;

use super::sampler::{self, MAX_ESTIMATE, Sampler};
use crate::error::Result;
use crate::graph::Vertex;
use crate::search::partition::{Partition, Partitioner};
use crate::search::tree::orbital::{self, OrbitalBranching};
use crate::search::tree::order::VertexOrder;
use crate::search::tree::{MAX_VERTICES, Node, estimate};
use crate::solver::{first_sets, solve_briefly};
use crate::symmetry::{Group, RandomGenerators};
use crate::task::component::DENSE;
use crate::task::component::LARGE_GROUP;
use crate::task::{Component, Context, EngineKind};
use crate::threads;
use crate::tuning;
use crate::work::{self, MILLI, SECOND, Work, allowance};

tuning! {
    /// The most for an ordinary solve of a symmetric component, which may find an argument.
    MAX_BRIEF_SOLVE: Work = 5 * SECOND, "work";
    /// The longer local search has so many strands. More use more cores, and each is shorter.
    STRANDS: u64 = 8, "searches";
    /// The first look at the orders.
    FIRST_LOOK: Work = 50, "passes";
    /// The most of that.
    MAX_FIRST_LOOK: Work = 60 * MILLI, "work";
    /// A closer look takes this many times less than the search that the first one foresees.
    SEARCH_PER_STUDY: f64 = 20.0, "factor";
    /// A shorter one would tell nothing new.
    MIN_STUDY: Work = 500 * MILLI, "work";
    /// So many partitions are tried as orders in it.
    PARTITION_TRIES: u64 = 3, "partitions";
    /// Each partition and each sample gets this many times less than the closer look.
    STUDY_PER_SAMPLE: Work = 16, "factor";
    /// A partition is left as it is after its effort, divided by this, has brought no gain.
    EFFORT_PER_PATIENCE: Work = 4, "factor";
    /// Or after this.
    MAX_PATIENCE: Work = 30 * MILLI, "work";
}

/// The work of a tree that no sample got to the bottom of.
pub const OUT_OF_REACH: f64 = 1e18;

/// A vertex order, and what a sample says of its tree.
pub struct Choice {
    /// The vertices.
    pub order: Vec<Vertex>,
    /// Whether subtrees are sorted anew.
    pub resort: bool,
    /// The work in the tree, unless the sample did not reach its bottom.
    pub work: Option<f64>,
}

/// What was found out about a component.
pub struct Verdict {
    /// The best order.
    pub choice: Choice,
    /// The best partition into cliques; empty if the component is too large to look for one.
    pub partition: Partition,
    /// The decimal logarithm of its group's order.
    pub log_order: f64,
    /// Whether a brief solve has proven the optimum, so that no subproblem is needed.
    pub is_settled: bool,
}

/// A component whose orders are compared.
struct Study<'a> {
    context: &'a Context,
    component: &'a Component,
    root: Node,
    log_order: f64,
}

impl Study<'_> {
    /// Samples the tree in `order`, through the orbital branching if there is a `pool`.
    fn judge(
        &self,
        order: VertexOrder,
        cliques: &Partition,
        pool: Option<&RandomGenerators>,
        effort: Work,
    ) -> Choice {
        let Context { config, seed, .. } = self.context;
        let sampler = &mut Sampler::new(self.context, Work::MAX, *seed);
        let target = self.component.incumbent.target();
        let resort = order.restrict(config.tree_options).resort;
        let vertices = order.arrange(&self.root, cliques);
        let root = self.root.arranged(&vertices);
        let work = if let Some(pool) = pool {
            let top = OrbitalBranching::new(
                root,
                pool.restricted(&vertices),
                config.pairs,
                resort,
                *seed,
            );
            let Sampler { searcher, rng, .. } = sampler;
            let work = estimate::orbital_work(searcher, &top, target, effort, rng);
            work.map(|work| work.clamp(1.0, MAX_ESTIMATE))
        } else {
            let saving = sampler::saving(self.log_order, vertices.len());
            sampler
                .sample(&root, target, effort)
                .map(|work| work / saving)
        };
        let seconds = work::seconds(work.unwrap_or(f64::INFINITY));
        log::debug!("the order by {order:?} leaves work of about {seconds:.1e} s");
        Choice {
            order: vertices,
            resort,
            work,
        }
    }

    /// The best of the degeneracy order and `tries` orders by cliques, each with `effort`.
    fn compare(&self, tries: u64, pool: Option<&RandomGenerators>, effort: Work) -> Verdict {
        let matrix = &self.root.subgraph.matrix;
        let patience = (effort / EFFORT_PER_PATIENCE.get()).min(MAX_PATIENCE.get());
        let try_order = |seed: &Option<u64>| {
            let Some(seed) = *seed else {
                let none = Partition::new();
                return (
                    self.judge(VertexOrder::Degeneracy, &none, pool, effort),
                    none,
                );
            };
            let mut partitioner = Partitioner::new(matrix, seed);
            partitioner.improve(matrix, 0, patience, &mut allowance(effort));
            let cliques = partitioner.cliques;
            (
                self.judge(VertexOrder::Cliques, &cliques, pool, effort),
                cliques,
            )
        };
        let seeds: Vec<Option<u64>> = [None].into_iter().chain((0..tries).map(Some)).collect();
        let mut tried = threads::map(self.context.threads, &seeds, try_order);
        let (mut choice, mut partition) = tried.remove(0);
        for (other, cliques) in tried {
            if other.work.unwrap_or(f64::INFINITY) < choice.work.unwrap_or(f64::INFINITY) {
                choice = other;
            }
            if partition.is_empty() || cliques.len() < partition.len() {
                partition = cliques;
            }
        }
        Verdict {
            choice,
            partition,
            log_order: self.log_order,
            is_settled: false,
        }
    }

    /// Compares by orbital samples where there is a `pool` and they come to an end, else by plain.
    fn choose(&self, tries: u64, pool: Option<&RandomGenerators>, effort: Work) -> Verdict {
        let verdict = self.compare(tries, pool, effort);
        if pool.is_some() && verdict.choice.work.is_none() {
            return self.compare(tries, None, effort);
        }
        verdict
    }
}

/// Studies `component` for as long as the size of its tree justifies, and at most about `budget`.
pub fn study(context: &Context, component: &Component, budget: Work) -> Result<Verdict> {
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
        let choice = Choice {
            order: graph.vertices().collect(),
            resort: false,
            work: None,
        };
        return Ok(Verdict {
            choice,
            partition: Partition::new(),
            log_order,
            is_settled: false,
        });
    }

    let large_group =
        group.filter(|_| log_order >= LARGE_GROUP.get() && graph.density() >= DENSE.get());
    let pool =
        large_group.map(|group| orbital::generators_of(&group, &mut Rng::with_seed(context.seed)));
    let study = Study {
        context,
        component,
        root: Node::root(graph),
        log_order,
    };
    let first_look = (FIRST_LOOK.get() * component.scan_work()).min(MAX_FIRST_LOOK.get());
    let first = study.choose(1, pool.as_ref(), first_look);

    let justified = first.choice.work.unwrap_or(OUT_OF_REACH) / SEARCH_PER_STUDY.get();
    let effort = budget.min(justified as Work);
    if effort < MIN_STUDY.get() {
        return Ok(first);
    }
    // Branching spoils the symmetry, so the parts would not find an argument that needs it.
    if config.uses(EngineKind::Subgraphs) && log_order >= LARGE_GROUP.get() {
        solve_briefly(context, component, effort.min(MAX_BRIEF_SOLVE.get()))?;
        if component.incumbent.is_closed() {
            return Ok(Verdict {
                is_settled: true,
                ..first
            });
        }
    }
    if config.local_search {
        first_sets::independent(context, component, STRANDS.get(), effort / 2);
    }
    let effort = effort / STUDY_PER_SAMPLE.get();
    Ok(study.choose(PARTITION_TRIES.get(), pool.as_ref(), effort))
}
