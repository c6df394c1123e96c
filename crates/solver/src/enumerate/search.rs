//! The depth-first search, on all threads.
//!
//! A node takes one vertex of an orbit, and its later children exclude that orbit (orbital
//! branching). Every other pruning by symmetry points to an earlier node, so no class is lost,
//! in whatever order threads do the work.

use std::ops::ControlFlow;
use std::sync::Arc;

use fastrand::Rng;
use num_bigint::BigUint;
use stabsym_base::error::{Error, Result};
use stabsym_base::graph::Vertex;
use stabsym_base::stop::Stop;
use stabsym_base::threads;
use stabsym_base::tuning;
use stabsym_base::work::{MILLI, Work};

use super::action::GroupAction;
use super::branching::{Brancher, BranchingData, DecisionProblem, Subproblem};
use super::contracted::ContractedGraph;
use super::depth_statistics::DepthStatistics;
use super::isomorphs::{IsomorphStore, Novelty};
use super::open_node::{OpenNode, PendingNode};
use super::path::{Branch, Orbit, Path, TestResult};
use super::queue::Queue;
use super::subgroup::{self, Subgroup};

tuning! {
    /// A smaller component is listed sooner than a clique cover is found for it.
    MIN_COVER_SIZE: usize = 32, "vertices";
    /// The solver's branch and bound runs on one thread, so it gets only this much at a node.
    PRUNING_WORK: Work = 5 * MILLI, "work";
    /// Under a group, which it does not use, the branch and bound gets only this much at a node.
    SYMMETRIC_PRUNING_WORK: Work = MILLI / 3, "work";
    /// The isomorphism test of a wanted set gives up after this, and a canonical form decides instead.
    LEAF_TEST_LIMIT: Work = 1500, "per cent of a form's work";
    /// The isomorphism test of a partial set gives up after this.
    INNER_TEST_LIMIT: Work = 150, "per cent of a form's work";
    /// Down to this depth, a subtree counts as large until one has been measured.
    SHALLOW_DEPTH: usize = 8, "levels";
}

/// The work of a node, besides its bounds.
const NODE_WORK: Work = 200;

/// The choices that affect only speed. Tests change them, so that small graphs reach every
/// technique.
#[derive(Clone, Copy, Debug)]
pub struct Strategy {
    /// The smallest component that gets a clique cover.
    pub min_cover_size: usize,
    /// The limit on the isomorphism test of a wanted set, in per cent of a canonical form's work.
    pub leaf_test_limit: Work,
    /// The limit on the isomorphism test of a partial set, in per cent of a canonical form's work.
    pub inner_test_limit: Work,
    /// Skips the clique pass, tests every node that branches, and treats small groups as large ones.
    pub is_thorough: bool,
}

impl Default for Strategy {
    fn default() -> Self {
        Self {
            min_cover_size: MIN_COVER_SIZE.get(),
            leaf_test_limit: LEAF_TEST_LIMIT.get(),
            inner_test_limit: INNER_TEST_LIMIT.get(),
            is_thorough: false,
        }
    }
}

/// What the search did.
#[derive(Clone, Copy, Debug, Default)]
pub struct Statistics {
    /// The nodes that were visited.
    pub nodes: u64,
    /// Those whose branches the clique cover chose.
    pub by_cover: u64,
    /// Those that the solver's branch and bound closed.
    pub refuted: u64,
    /// The sets, partial or not, that the isomorphism test rejected.
    pub rejected_by_path: u64,
    /// The partial sets that a canonical form rejected.
    pub rejected_by_form: u64,
    /// The wanted sets that needed a canonical form.
    pub undecided: u64,
}

impl std::ops::AddAssign for Statistics {
    fn add_assign(&mut self, other: Self) {
        self.nodes += other.nodes;
        self.by_cover += other.by_cover;
        self.refuted += other.refuted;
        self.rejected_by_path += other.rejected_by_path;
        self.rejected_by_form += other.rejected_by_form;
        self.undecided += other.undecided;
    }
}

/// Takes the vertices of a new class, and the number of their images. It may end the search.
pub type Report<'a> = &'a (dyn Fn(&[Vertex], BigUint) -> Result<ControlFlow<()>> + Sync);

/// A search.
pub struct Search<'a> {
    /// The graph.
    pub contracted: &'a ContractedGraph,
    /// The group, unless it fixes every vertex or is not to be used.
    pub action: Option<&'a GroupAction<'a>>,
    /// Where the classes go.
    pub report: Report<'a>,
    /// How to search.
    pub strategy: Strategy,
    /// When to give up.
    pub stop: &'a Stop,
    /// The number of threads.
    pub threads: usize,
    /// The seed of the random generators.
    pub seed: u64,
}

impl Search<'_> {
    /// Searches, and says whether it got to the end.
    pub fn run(&self) -> Result<(bool, Statistics)> {
        let mut statistics = Statistics::default();
        let halt = || self.stop.requested();
        let Some(data) = BranchingData::new(self.contracted, self.strategy.min_cover_size, &halt)
        else {
            return Ok((false, statistics));
        };
        let mut rng = Rng::with_seed(self.seed);
        let group = self.action.map(|action| {
            let (generators, order) = (&action.generators, &action.order_of_action);
            Arc::new(Subgroup::whole(
                self.contracted.len(),
                generators,
                order,
                &mut rng,
            ))
        });
        let root = PendingNode {
            subproblem: Subproblem::root(self.contracted),
            branch: None,
            group,
        };
        let queue = Queue::new(root, self.threads);
        let rejection = self.action.map(|action| IsomorphRejection {
            isomorphs: IsomorphStore::new(action),
            form_work: action.form_work(),
            is_small: subgroup::is_small(&action.order_of_action) && !self.strategy.is_thorough,
        });
        std::thread::scope(|scope| {
            let mut handles = Vec::new();
            for _ in 0..self.threads {
                let data = &data;
                let queue = &queue;
                let rejection = rejection.as_ref();
                let rng = rng.fork();
                let work = move || {
                    let worker = Worker::new(self, data, queue, rejection, rng);
                    Error::catch(|| worker.run()).inspect_err(|_| queue.abandon())
                };
                handles.push(threads::spawn(scope, 0, work).inspect_err(|_| queue.abandon())?);
            }
            for handle in handles {
                statistics += threads::join(handle)?;
            }
            Ok((!queue.is_abandoned(), statistics))
        })
    }
}

/// What the threads share for isomorph rejection.
struct IsomorphRejection<'a> {
    isomorphs: IsomorphStore<'a>,
    form_work: Work,
    /// Whether the isomorphism test is always run to its end, so that no set has to be
    /// remembered.
    is_small: bool,
}

/// One thread.
struct Worker<'a> {
    search: &'a Search<'a>,
    queue: &'a Queue,
    rejection: Option<&'a IsomorphRejection<'a>>,
    brancher: Brancher<'a>,
    /// The open nodes. One that branches comes with the thread's work at its start.
    stack: Vec<(OpenNode, Option<Work>)>,
    by_depth: Vec<DepthStatistics>,
    rng: Rng,
    statistics: Statistics,
}

impl<'a> Worker<'a> {
    fn new(
        search: &'a Search<'a>,
        data: &'a BranchingData<'a>,
        queue: &'a Queue,
        rejection: Option<&'a IsomorphRejection<'a>>,
        rng: Rng,
    ) -> Self {
        Self {
            search,
            queue,
            rejection,
            brancher: Brancher::new(data),
            stack: Vec::new(),
            by_depth: vec![DepthStatistics::default(); search.contracted.len() + 1],
            rng,
            statistics: Statistics::default(),
        }
    }

    fn work(&mut self) -> &mut Work {
        &mut self.brancher.searcher.work
    }

    fn run(mut self) -> Result<Statistics> {
        while let Some(node) = self.next_node() {
            if self.search.stop.requested() {
                self.queue.abandon();
            }
            if self.queue.is_abandoned() {
                break;
            }
            if self.queue.has_idle_thread() {
                self.share();
            }
            self.visit(node)?;
        }
        Ok(self.statistics)
    }

    fn next_node(&mut self) -> Option<PendingNode> {
        while let Some((open_node, began)) = self.stack.last_mut() {
            if let Some(node) =
                open_node.next_child(self.search.contracted, self.rejection.is_some())
            {
                return Some(node);
            }
            if let Some(began) = *began {
                self.by_depth[open_node.depth()].note_subtree(self.brancher.searcher.work - began);
            }
            self.stack.pop();
        }
        self.queue.take()
    }

    /// Gives away the open child nearest the root, whose subtree is likely the largest.
    fn share(&mut self) {
        let is_symmetric = self.rejection.is_some();
        let mut open_nodes = self.stack.iter_mut();
        let child = open_nodes
            .find_map(|(open_node, _)| open_node.next_child(self.search.contracted, is_symmetric));
        if let Some(node) = child {
            self.queue.give(node);
        }
    }

    /// Bounds a node, reports it if it is a new wanted set, and opens it if it has children.
    fn visit(&mut self, node: PendingNode) -> Result<()> {
        self.statistics.nodes += 1;
        *self.work() += NODE_WORK;
        let mut subproblem = node.subproblem;
        let depth = subproblem.depth;
        let unmeasured = if depth < SHALLOW_DEPTH.get() {
            Work::MAX
        } else {
            0
        };
        let expected = self.by_depth[depth].subtree().unwrap_or(unmeasured);
        let branching = self.brancher.choose(&mut subproblem, expected);
        self.statistics.by_cover += u64::from(branching.by_cover);
        let is_wanted = subproblem.is_wanted(self.search.contracted);
        if !is_wanted && branching.branches.is_empty() {
            // Each wanted set below the node would hold one of the branches.
            return Ok(());
        }
        let (path, group) = match node.branch {
            Some(branch) => self.take_branch(branch, node.group),
            None => (Path::default(), node.group),
        };
        if is_wanted && self.offer(&path)? == SetStatus::Redundant {
            return Ok(());
        }
        let open_node = OpenNode::new(subproblem, path, group, branching.branches);
        if open_node.children_left() <= 1 {
            self.stack.push((open_node, None));
            return Ok(());
        }
        if self.is_redundant(open_node.path(), depth) {
            return Ok(());
        }
        let began = *self.work();
        if branching.decision.is_some_and(|q| self.refutes(q, depth)) {
            let work = *self.work() - began;
            self.by_depth[depth].note_subtree(work);
        } else {
            self.stack.push((open_node, Some(began)));
        }
        Ok(())
    }

    /// Completes `branch` with its orbit under `group`. Returns the path, and the stabiliser at its
    /// end.
    fn take_branch(
        &mut self,
        mut branch: Branch,
        mut group: Option<Arc<Subgroup>>,
    ) -> (Path, Option<Arc<Subgroup>>) {
        if let Some(moving) = group.take_if(|group| group.orbit_size(branch.vertex) > 1) {
            let (transversal, stabiliser) = moving.stabiliser(branch.vertex, &mut self.rng);
            *self.work() += moving.stabiliser_work();
            branch.orbit = Some(Orbit::new(self.search.contracted.len(), transversal));
            group = stabiliser;
        }
        (Path::ending_with(branch), group)
    }

    /// Reports the wanted set at the end of `path`, if its class is new.
    fn offer(&mut self, path: &Path) -> Result<SetStatus> {
        let Some(rejection) = self.rejection else {
            return self.report(&path.vertices(), BigUint::from(1u8));
        };
        let allowance = if rejection.is_small {
            Work::MAX
        } else {
            self.search.strategy.leaf_test_limit * rejection.form_work / 100
        };
        let (result, work) = path.test(allowance);
        *self.work() += work;
        let set = path.vertices();
        let stop = self.search.stop;
        let halt = || stop.requested();
        let novelty = match result {
            TestResult::Redundant => {
                self.statistics.rejected_by_path += 1;
                return Ok(SetStatus::Redundant);
            }
            TestResult::First(images) if rejection.is_small => Some(Novelty::New(images)),
            TestResult::First(images) => rejection.isomorphs.enter_first(&set, images, &halt),
            TestResult::Unknown if rejection.is_small => {
                return Err(Error::Internal("a small stabiliser was not found".into()));
            }
            TestResult::Unknown => {
                self.statistics.undecided += 1;
                *self.work() += rejection.form_work;
                rejection.isomorphs.enter_undecided(&set, &halt)
            }
        };
        match novelty {
            Some(Novelty::New(images)) => return self.report(&set, images),
            Some(Novelty::Known) => {}
            None => self.queue.abandon(),
        }
        Ok(SetStatus::Extensible)
    }

    fn report(&self, set: &[Vertex], images: BigUint) -> Result<SetStatus> {
        if (self.search.report)(set, images)?.is_break() {
            self.queue.abandon();
        }
        Ok(SetStatus::Extensible)
    }

    /// Whether the partial set of `path` is seen to have an image that an earlier node covers. The test's
    /// budget depends on the work that it could save.
    fn is_redundant(&mut self, path: &Path, depth: usize) -> bool {
        let Some(rejection) = self.rejection else {
            return false;
        };
        let strategy = self.search.strategy;
        let allowance = if strategy.is_thorough {
            Work::MAX
        } else {
            self.by_depth[depth].test_allowance()
        };
        if allowance == 0 {
            return false;
        }
        let test_limit = strategy.inner_test_limit * rejection.form_work / 100;
        let (result, mut work) = path.test(allowance.min(test_limit));
        let is_redundant = match result {
            TestResult::Redundant => {
                self.statistics.rejected_by_path += 1;
                true
            }
            TestResult::Unknown if allowance > rejection.form_work => {
                work += rejection.form_work;
                let halt = || self.search.stop.requested();
                let has_earlier = rejection.isomorphs.has_earlier(path, &halt) == Some(true);
                self.statistics.rejected_by_form += u64::from(has_earlier);
                has_earlier
            }
            TestResult::First(_) | TestResult::Unknown => false,
        };
        *self.work() += work;
        self.by_depth[depth].note_test(work, is_redundant);
        is_redundant
    }

    /// Whether the solver's branch and bound, unless it is backing off, finds that no set below a node is heavy
    /// enough.
    fn refutes(&mut self, decision: DecisionProblem, depth: usize) -> bool {
        if !self.by_depth[depth].is_search_due() {
            return false;
        }
        let allowance = match self.rejection {
            Some(_) => SYMMETRIC_PRUNING_WORK.get(),
            None => PRUNING_WORK.get(),
        };
        let is_refuted = self.brancher.refutes(decision, depth, allowance);
        self.by_depth[depth].note_search(is_refuted);
        self.statistics.refuted += u64::from(is_refuted);
        is_refuted
    }
}

/// What became of a wanted set.
#[derive(PartialEq, Eq)]
enum SetStatus {
    /// An earlier node covers an image of it, and of each of its supersets.
    Redundant,
    /// Larger sets must still be searched for.
    Extensible,
}
