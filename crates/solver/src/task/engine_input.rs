//! One component as the engines get it, with what several of them need to know about it.

use std::sync::Mutex;

use stabsym_algorithms::search::partition::{self, Partition, Partitioner};
use stabsym_algorithms::search::tree::Node;
use stabsym_algorithms::symmetry::RandomGenerators;
use stabsym_base::error::Result;
use stabsym_base::graph::Weight;
use stabsym_base::threads::lock;
use stabsym_base::tuning;
use stabsym_base::work::{Spend, Work};

use super::argument::SubgraphArgument;
use super::component::Component;
use super::config::Config;
use super::context::Context;
use super::structure::Structure;

tuning! {
    /// `subgraphs` and `subsets` take a group with up to so many orbits. With more, it takes too
    /// many subgraphs to cover them all evenly.
    MAX_ORBITS: usize = 40, "orbits";
    /// They need orbits of this mean length. With shorter ones, a subgraph has too few images to cover the graph.
    MIN_MEAN_ORBIT: usize = 12, "vertices";
}

/// A nested solve does not count its reductions and set-up, so they are charged as so many scans.
const NESTED_SET_UP: Work = 30;

/// What samples have shown about a graph before its solve starts: the bit-parallel search suits it.
#[derive(Clone, Copy, Debug)]
pub struct Advice {
    /// The estimated work of that search.
    pub estimate: f64,
    /// The other engines wait until it has done this much.
    pub head_start: Work,
    /// Whether it should sort the vertices, or keep them in the graph's own order.
    pub resort: bool,
    /// Whether it is worth looking for a group.
    pub symmetric: bool,
}

/// The whole solver, for an engine that needs the optimum of some other graph.
pub type NestedSolver = fn(&Context, &Component) -> Result<()>;

/// All that an engine is given.
pub struct EngineInput<'a> {
    /// The solve that the component belongs to.
    pub context: &'a Context,
    /// The parameters for this component.
    pub config: Config,
    /// The component, whose weights are positive.
    pub component: &'a Component,
    /// The components that come after it.
    pub waiting: &'a [Component],
    /// What is known about it in advance.
    pub advice: Option<Advice>,
    /// The component as a bit matrix, unless it is too large for one.
    pub root: Option<Node>,
    /// Its group, if that is wanted, known and not trivial.
    pub group: Option<RandomGenerators>,
    /// The most vertices in one orbit of that group; 0 without one.
    pub longest_orbit: usize,
    /// Its best partition into cliques, if it has a `root`.
    partitioner: Option<Mutex<Partitioner>>,
    solver: NestedSolver,
}

impl<'a> EngineInput<'a> {
    /// Finds a first partition, and unless its bound closes `component`, the group.
    pub fn new(
        context: &'a Context,
        config: Config,
        component: &'a Component,
        waiting: &'a [Component],
        advice: Option<Advice>,
        solver: NestedSolver,
    ) -> Self {
        let Component { graph, incumbent } = component;
        debug_assert!(graph.weights().iter().all(|&weight| weight > 0));
        let wants_group = |partition: &Partition| {
            incumbent.prove(partition::bound(graph, partition));
            let is_open = !incumbent.is_closed() && !context.stop.requested();
            let may_have_group = advice.is_none_or(|advice| advice.symmetric);
            is_open && config.uses_group() && may_have_group
        };
        let (root, partitioner, group) = match Structure::new(context, graph, wants_group) {
            Some(own) => (Some(own.root), Some(Mutex::new(own.partitioner)), own.group),
            None => (None, None, None),
        };
        let orbit_sizes = group.iter().flat_map(|group| group.orbits().sizes());
        Self {
            context,
            config,
            component,
            waiting,
            advice,
            root,
            longest_orbit: orbit_sizes.max().unwrap_or(0),
            group,
            partitioner,
            solver,
        }
    }

    /// The group, if its orbits are few and long enough for arguments from subgraphs.
    pub fn group_with_long_orbits(&self) -> Option<&RandomGenerators> {
        let most = MAX_ORBITS
            .get()
            .min(self.component.graph.n() / MIN_MEAN_ORBIT.get());
        let group = self.group.as_ref();
        group.filter(|group| group.orbits().lists().len() <= most)
    }

    /// Proves the bound of `argument`, and keeps it for the result, if that bound is the best.
    pub fn prove_by(&self, argument: SubgraphArgument) {
        let Component { graph, incumbent } = self.component;
        let bound = argument.bound;
        if bound < incumbent.bound() {
            let sentence = argument.sentence(graph.n(), "stable set", &Weight::to_string);
            log::log!(self.context.log_level(), "{sentence}");
            self.context.figures().argument = Some(argument);
            incumbent.prove(bound);
        }
    }

    /// Solves `nested` with all reductions and engines, for as long as `spend` allows.
    pub fn solve_nested(&self, nested: &Component, spend: Spend) -> Result<()> {
        if nested.incumbent.is_closed() || !spend(NESTED_SET_UP * nested.scan_work()) {
            return Ok(());
        }
        self.context
            .run_nested(self.config.automatic(), spend, |context| {
                (self.solver)(context, nested)
            })
    }

    /// The best partition so far; none for a component without a `root`.
    pub fn partition(&self) -> Partition {
        let cliques = |shared| lock::<Partitioner>(shared).cliques.clone();
        self.partitioner.as_ref().map(cliques).unwrap_or_default()
    }

    /// The number of its cliques.
    pub fn partition_size(&self) -> usize {
        let size = |shared| lock::<Partitioner>(shared).cliques.len();
        self.partitioner.as_ref().map_or(0, size)
    }

    /// Improves the shared partition until `patience` work brings no gain, and proves its bounds.
    /// Returns the best partition that any engine has found; none for a component without a `root`.
    pub fn improve_partition(&self, patience: Work, spend: Spend) -> Partition {
        let Some((root, shared)) = self.root.as_ref().zip(self.partitioner.as_ref()) else {
            return Partition::new();
        };
        let Component { graph, incumbent } = self.component;
        let heaviest = graph.weights().iter().copied().max().unwrap_or(1);
        let enough = (incumbent.target() / heaviest) as usize;
        // A copy, since the engine may be paused meanwhile, and must not hold the lock then.
        let mut own = lock(shared).clone();
        own.improve(&root.subgraph.matrix, enough, patience, spend);

        incumbent.prove(partition::bound(graph, &own.cliques));
        if self.longest_orbit == graph.n() {
            // The clique-coclique bound: under a transitive group, the images of a clique C cover
            // all vertices evenly, and a stable set S meets each at most once. So |S| ≤ n / |C|.
            debug_assert!(graph.has_equal_weights());
            let largest = own.cliques.iter().map(Vec::len).max().unwrap_or(1);
            incumbent.prove(heaviest * (graph.n() / largest) as Weight);
        }
        let mut shared = lock(shared);
        if own.cliques.len() <= shared.cliques.len() {
            *shared = own;
        }
        shared.cliques.clone()
    }
}
