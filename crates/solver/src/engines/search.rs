//! The bit-parallel search, which wins on dense graphs and under large groups.
//!
//! No vertex order suits all graphs, and a first sample can mislead. So there is a tree for each
//! order, and the time goes to the one that looks smallest as they are searched. Each tree has a
//! worker, its *leader*, that builds it and takes its samples. With several cores, further workers help.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock};
use std::time::Duration;

use fastrand::Rng;
use stabsym_algorithms::search::partition::Partition;
use stabsym_algorithms::search::tree::orbital::OrbitalBranching;
use stabsym_algorithms::search::tree::order::VertexOrder;
use stabsym_algorithms::search::tree::{Node, Searcher, Subtree, Tree, estimate};
use stabsym_base::error::Result;
use stabsym_base::graph::Weight;
use stabsym_base::threads::lock;
use stabsym_base::tuning;
use stabsym_base::work::{self, MILLI, SECOND, Work};

use super::engine::{Engine, Fit};
use super::scheduler::WorkerHandle;
use super::snapshot::{EngineSnapshot, Forecast, Report, decay};
use crate::task::EngineInput;
use crate::task::component::DENSE;
use crate::task::component::LARGE_GROUP;
use crate::task::component::SCAN_WIDTH;

tuning! {
    /// The share while its end is out of reach. More starves the other engines on huge trees.
    BASE_SHARE: f64 = 0.4, "share";
    /// In a sparse graph beyond this size, the base share falls with the square of the size.
    LARGE_VERTICES: f64 = 2000.0, "vertices";
    /// An extra share while the end of the search is within reach.
    NEAR_END_SHARE: f64 = 0.75, "share";
    /// A tree that looks r times as large as the smallest gets 1 / r^this of the share of that one.
    LARGER_TREE_EXPONENT: i32 = 2, "exponent";
    /// A larger tree always keeps this fraction, in case the samples are wrong.
    LARGER_TREE_FLOOR: f64 = 0.01, "fraction";
    /// A larger tree gets this fraction on top at first, when the samples are smallest.
    LARGER_TREE_BONUS: f64 = 0.5, "fraction";
    /// An end that is within reach takes this off that bonus.
    LARGER_TREE_BONUS_LOSS: f64 = 0.4, "fraction";
    /// The work on a tree after which its bonus has decayed to a half.
    LARGER_TREE_HALF_LIFE: Work = 300 * MILLI, "work";
    /// The wait for a good set and a good partition before a tree is built. Both shrink it.
    PREPARATION: Work = 4, "scans";
    /// The shortest such wait.
    MIN_PREPARATION: Work = 2 * MILLI, "work";
    /// The longest such wait.
    MAX_PREPARATION: Work = 30 * MILLI, "work";
    /// The least search between two samples. Less forecasts sooner, and samples more.
    MIN_INTERVAL: Work = 20 * MILLI, "work";
    /// The most search between two samples.
    MAX_INTERVAL: Work = 20 * SECOND, "work";
    /// A helping thread reports its nodes this often.
    HELPER_INTERVAL: Work = SECOND, "work";
    /// The least work in a sample. Less makes the forecast noisier.
    MIN_SAMPLE: Work = 3 * MILLI, "work";
    /// A sample gets an extra budget of `interval / this`, for the interval of search before it.
    SEARCH_PER_SAMPLE: Work = 32, "factor";
    /// Only so many subtrees are sampled, as nearly all work lies in those nearest the root.
    SAMPLED_SUBTREES: usize = 4, "subtrees";
    /// Under a large group, the dearer samples that follow the orbital branching start after this.
    FIRST_ORBITAL_SAMPLE: Work = SECOND, "work";
    /// An orbital sample gets a budget of `work_done / this`.
    SEARCH_PER_ORBITAL_SAMPLE: Work = 128, "factor";
    /// Early orbital samples get an extra budget of `work_done / this`, so that they reach a leaf.
    SEARCH_PER_EARLY_SAMPLE: Work = 24, "factor";
    /// The most of that extra budget.
    MAX_EARLY_SAMPLE: Work = 200 * MILLI, "work";
    /// The paused subtree, a small part of what is left, is sampled with `budget / this`.
    SAMPLE_PER_PAUSED: Work = 8, "factor";
    /// A stopped tree with more than this left is not worth keeping: its subtrees are no easier.
    WORTH_KEEPING: f64 = 100.0, "times the work done";
}

/// How long a helper sleeps before it looks again whether its tree is built.
const NAP: Duration = Duration::from_micros(200);
/// The work of building a tree, in scans.
const BUILDING_SCANS: Work = 2;
/// Estimates are cut off here, so that their ratios stay finite.
const MAX_ESTIMATE: f64 = 1e300;

/// The search in one vertex order.
struct OrderedTree {
    order: VertexOrder,
    tree: OnceLock<Tree>,
    /// The work done by all its workers.
    done: AtomicU64,
    /// The estimated work left, once there is an estimate.
    left: Mutex<Option<f64>>,
}

impl OrderedTree {
    fn new(order: VertexOrder) -> Self {
        Self {
            order,
            tree: OnceLock::new(),
            done: AtomicU64::new(0),
            left: Mutex::default(),
        }
    }

    fn done(&self) -> Work {
        self.done.load(Relaxed)
    }

    fn left(&self) -> Option<f64> {
        *lock(&self.left)
    }

    fn set_left(&self, left: f64) {
        *lock(&self.left) = Some(left.clamp(1.0, MAX_ESTIMATE));
        log::trace!(
            "search by {:?}: {:.2} s done, about {:.1e} s left",
            self.order,
            work::seconds(self.done() as f64),
            work::seconds(left)
        );
    }

    /// The tree, once its leader has built it; none if the engines end before that.
    fn wait_for_tree(&self, handle: &mut WorkerHandle) -> Option<&Tree> {
        while self.tree.get().is_none() && handle.defer(0) {
            std::thread::sleep(NAP);
        }
        self.tree.get()
    }
}

/// What a leader needs to take samples.
struct Sampler<'a> {
    searcher: &'a mut Searcher,
    rng: &'a mut Rng,
    target: Weight,
}

impl Sampler<'_> {
    fn plain(&mut self, node: &Node, effort: Work) -> f64 {
        estimate::work(self.searcher, node, self.target, effort, self.rng)
    }

    /// The work left by samples of plain subtrees, and a guess of what symmetry saves in them.
    fn plain_estimate(&mut self, tree: &Tree, effort: Work) -> f64 {
        let open = tree.remainder(SAMPLED_SUBTREES.get());
        let each = effort / open.len().max(1) as Work;
        open.iter()
            .map(|(node, saving)| self.plain(node, each) / saving)
            .sum()
    }

    /// The work left by a sample that follows the orbital branching, if there is any left and
    /// `effort` is enough.
    fn orbital_estimate(&mut self, tree: &Tree, effort: Work) -> Option<f64> {
        let (top, paused) = tree.top()?;
        let rest = estimate::orbital_work(self.searcher, &top, self.target, effort, self.rng)?;
        let effort = effort / SAMPLE_PER_PAUSED.get();
        Some(rest + paused.map_or(0.0, |node| self.plain(&node, effort)))
    }
}

/// The engine `search`.
pub struct SearchEngine<'a> {
    input: &'a EngineInput<'a>,
    ordered_trees: Vec<OrderedTree>,
    /// The work of all trees at which they get their next orbital samples.
    next_comparison: AtomicU64,
    /// Whether the last orbital samples all came to an end.
    is_compared: AtomicBool,
}

impl<'a> SearchEngine<'a> {
    /// The engine for `input`.
    pub fn new(input: &'a EngineInput<'a>) -> Self {
        let orders: &[VertexOrder] = match input.advice {
            None => &[VertexOrder::Degeneracy, VertexOrder::Cliques],
            Some(advice) if advice.resort => &[VertexOrder::Degeneracy],
            Some(_) => &[VertexOrder::Given],
        };
        // A small group saves about as much in any order, so the cheaper plain samples will do.
        let first_comparison = if (input.longest_orbit as f64).log10() >= LARGE_GROUP.get() {
            FIRST_ORBITAL_SAMPLE.get()
        } else {
            Work::MAX
        };
        Self {
            input,
            ordered_trees: orders.iter().copied().map(OrderedTree::new).collect(),
            next_comparison: AtomicU64::new(first_comparison),
            is_compared: AtomicBool::new(false),
        }
    }

    /// The first workers lead one tree each, and the others help in the same rotation.
    fn tree_of(&self, worker: usize) -> &OrderedTree {
        &self.ordered_trees[worker % self.ordered_trees.len()]
    }

    /// The tree with the least work left, and that work.
    fn smallest(&self) -> Option<(&OrderedTree, f64)> {
        let estimated = self
            .ordered_trees
            .iter()
            .filter_map(|ordered| Some((ordered, ordered.left()?)));
        estimated.min_by(|a, b| a.1.total_cmp(&b.1))
    }

    fn new_tree(&self, root: &Node, order: VertexOrder, cliques: &Partition) -> Tree {
        let EngineInput {
            context,
            config,
            group,
            ..
        } = self.input;
        let tree_options = order.restrict(config.tree_options);
        let vertices = order.arrange(root, cliques);
        let root = root.arranged(&vertices);
        match group.as_ref().filter(|_| config.orbital) {
            Some(group) => {
                let group = group.restricted(&vertices);
                let top = OrbitalBranching::new(
                    root,
                    group,
                    config.pairs,
                    tree_options.resort,
                    context.seed,
                );
                Tree::symmetric(tree_options, top)
            }
            None => Tree::plain(tree_options, root),
        }
    }

    /// Waits for a good set and a good partition, which both shrink the tree, and then builds it.
    fn build<'r>(&self, ordered: &'r OrderedTree, handle: &mut WorkerHandle) -> Option<&'r Tree> {
        let scan = self.input.component.scan_work();
        let effort = (PREPARATION.get() * scan).clamp(MIN_PREPARATION.get(), MAX_PREPARATION.get());
        let mut cliques = Partition::new();
        if ordered.order == VertexOrder::Cliques {
            cliques = self
                .input
                .improve_partition(effort, &mut |work| handle.spend(work));
        }
        // Sorting a large matrix cannot pause, so it is charged in advance.
        let n = self.input.component.graph.n();
        if !handle.defer(effort) || !handle.spend((n * n.saturating_sub(SCAN_WIDTH.get())) as Work)
        {
            return None;
        }
        let root = self.input.root.as_ref()?;
        let tree = ordered
            .tree
            .get_or_init(|| self.new_tree(root, ordered.order, &cliques));
        handle.spend(BUILDING_SCANS * scan);
        Some(tree)
    }

    /// Each time that their work has doubled, samples all trees through their orbital branching.
    /// Such a sample and a plain one can be far apart, so it counts for all trees or for none.
    /// Returns whether the estimates are of this kind.
    fn compare(&self, sampler: &mut Sampler) -> bool {
        let done: Work = self.ordered_trees.iter().map(OrderedTree::done).sum();
        let postpone = |due: Work| (done >= due).then_some(2 * done);
        if self
            .next_comparison
            .fetch_update(Relaxed, Relaxed, postpone)
            .is_ok()
        {
            let early = (done / SEARCH_PER_EARLY_SAMPLE.get()).min(MAX_EARLY_SAMPLE.get());
            let effort = done / SEARCH_PER_ORBITAL_SAMPLE.get() + early;
            let sample =
                |ordered: &OrderedTree| sampler.orbital_estimate(ordered.tree.get()?, effort);
            let estimates: Option<Vec<f64>> = self.ordered_trees.iter().map(sample).collect();
            self.is_compared.store(estimates.is_some(), Relaxed);
            for (ordered, left) in self.ordered_trees.iter().zip(estimates.unwrap_or_default()) {
                ordered.set_left(left);
            }
        }
        self.is_compared.load(Relaxed)
    }

    /// Searches `tree` for about `interval` work.
    fn search(
        &self,
        tree: &Tree,
        searcher: &mut Searcher,
        interval: Work,
        handle: &mut WorkerHandle,
    ) {
        let ordered = self.tree_of(handle.worker());
        let pause = handle.spent() + interval;
        tree.work(searcher, &self.input.component.incumbent, &mut |work| {
            ordered.done.fetch_add(work, Relaxed);
            handle.spend(work) && handle.spent() < pause
        });
    }

    /// Searches `ordered` in intervals that grow, with a sample after each.
    fn lead(&self, ordered: &OrderedTree, handle: &mut WorkerHandle) {
        let Some(tree) = self.build(ordered, handle) else {
            return;
        };
        let EngineInput {
            context,
            component,
            advice,
            ..
        } = self.input;
        let mut searcher = Searcher::new(tree.options);
        let mut rng = Rng::with_seed(context.seed);
        // While the others wait, a forecast would decide nothing.
        if let Some(advice) = advice {
            self.search(tree, &mut searcher, advice.head_start, handle);
        }
        while handle.goes_on() {
            let interval = (handle.spent() / 2).clamp(MIN_INTERVAL.get(), MAX_INTERVAL.get());
            self.search(tree, &mut searcher, interval, handle);
            if !handle.goes_on() {
                return;
            }
            let before = searcher.work;
            let mut sampler = Sampler {
                searcher: &mut searcher,
                rng: &mut rng,
                target: component.incumbent.target(),
            };
            if !self.compare(&mut sampler) {
                let effort = MIN_SAMPLE.get() + interval / SEARCH_PER_SAMPLE.get();
                ordered.set_left(sampler.plain_estimate(tree, effort));
            }
            handle.spend(searcher.work - before);
        }
    }

    fn help(&self, ordered: &OrderedTree, handle: &mut WorkerHandle) {
        let Some(tree) = ordered.wait_for_tree(handle) else {
            return;
        };
        let mut searcher = Searcher::new(tree.options);
        while handle.goes_on() {
            self.search(tree, &mut searcher, HELPER_INTERVAL.get(), handle);
        }
    }

    /// 1, and less for a large sparse graph, whose matrix is nearly empty and whose tree is deep.
    fn size_factor(&self) -> f64 {
        let graph = &self.input.component.graph;
        let by_size = (LARGE_VERTICES.get() / graph.n() as f64).powi(2);
        by_size.max(graph.density() / DENSE.get()).min(1.0)
    }

    fn forecast(&self) -> Forecast {
        match self.smallest() {
            Some((ordered, left)) => Forecast::Estimate {
                done: ordered.done() as f64,
                left,
            },
            None => Forecast::Pending,
        }
    }

    fn trees(&self) -> impl Iterator<Item = &Tree> {
        self.ordered_trees
            .iter()
            .filter_map(|ordered| ordered.tree.get())
    }
}

impl Engine for SearchEngine<'_> {
    fn fit(&self) -> Fit {
        Fit::only_if(self.input.root.is_some())
    }

    fn workers(&self) -> usize {
        self.ordered_trees.len() * self.input.context.threads
    }

    fn is_advised(&self) -> bool {
        self.input.advice.is_some()
    }

    fn work(&self, handle: &mut WorkerHandle) -> Result<()> {
        let ordered = self.tree_of(handle.worker());
        if handle.worker() < self.ordered_trees.len() {
            self.lead(ordered, handle);
        } else {
            self.help(ordered, handle);
        }
        Ok(())
    }

    /// The smallest tree gets `size_factor · BASE + NEAR_END · nearness`. A larger one gets a
    /// fraction of that.
    fn share(&self, snapshot: &EngineSnapshot) -> f64 {
        let ordered = self.tree_of(snapshot.worker);
        let Some((left, (_, least))) = ordered.left().zip(self.smallest()) else {
            return self.size_factor();
        };
        // The snapshot's nearness may come from another engine, and is then no reason for more.
        let nearness = snapshot.nearness.min(self.forecast().nearness());
        let smallest_share =
            self.size_factor() * BASE_SHARE.get() + NEAR_END_SHARE.get() * nearness;

        let by_size = (least / left).powi(LARGER_TREE_EXPONENT.get());
        let bonus = LARGER_TREE_BONUS.get() - LARGER_TREE_BONUS_LOSS.get() * snapshot.nearness;
        let guaranteed =
            LARGER_TREE_FLOOR.get() + bonus * decay(ordered.done(), LARGER_TREE_HALF_LIFE.get());
        smallest_share * by_size.max(guaranteed)
    }

    fn report(&self) -> Report {
        let is_done = self.trees().any(Tree::is_done);
        Report {
            bound: is_done.then(|| self.input.component.incumbent.bound()),
            nodes: self.trees().map(Tree::nodes).sum(),
            forecast: self.forecast(),
            ..Report::default()
        }
    }

    fn remainder(&self) -> Option<Vec<Subtree>> {
        let ordered = match self.smallest() {
            Some((ordered, left)) if left < WORTH_KEEPING.get() * ordered.done() as f64 => ordered,
            None if self.is_advised() => &self.ordered_trees[0],
            _ => return None,
        };
        let matrix = &self.input.root.as_ref()?.subgraph.matrix;
        let open = ordered.tree.get()?.remainder(usize::MAX);
        let subtree = |(node, saving): &(Node, f64)| Subtree::of(node, matrix, saving.log10());
        Some(open.iter().map(subtree).collect())
    }
}
