//! The depth-first search, on all threads.
//!
//! A node takes one unit of an orbit, and its later children exclude that orbit (orbital
//! branching). Every other pruning by symmetry points to a node further left, so no class is lost,
//! in whatever order threads do the work.

use std::ops::ControlFlow;
use std::sync::Arc;

use fastrand::Rng;
use num_bigint::BigUint;

use super::branching::{Brancher, Question, Rules, Subproblem};
use super::equivalence::Equivalence;
use super::frame::{Frame, Task};
use super::ledger::Ledger;
use super::path::{Orbit, Path, Step, Verdict};
use super::queue::Queue;
use super::register::{Novelty, Register};
use super::subgroup::{self, Subgroup};
use super::units::Units;
use crate::error::{Error, Result};
use crate::graph::Vertex;
use crate::stop::Stop;
use crate::threads;
use crate::tuning;
use crate::work::{MILLI, Work};

tuning! {
    /// A smaller component is listed sooner than a clique cover is found for it.
    MIN_COVER_SIZE: usize = 32, "vertices";
    /// The solver's search cannot be shared between threads, so it gets this much at a node.
    SEARCH_WORK: Work = 5 * MILLI, "work";
    /// It knows no symmetry, so under a group it gets less.
    SYMMETRIC_SEARCH_WORK: Work = MILLI / 3, "work";
    /// A longer test along the path spares more wanted sets their canonical forms.
    LEAF_PATIENCE: Work = 1500, "per cent of a form's work";
    /// The same for partial sets.
    INNER_PATIENCE: Work = 150, "per cent of a form's work";
    /// Down to this depth, a subtree counts as large until one has been measured.
    SHALLOW: usize = 8, "levels";
}

/// The work of a node, besides its bounds.
const NODE_WORK: Work = 200;

/// The choices that affect only speed. Tests change them, so that small graphs reach every
/// technique.
#[derive(Clone, Copy, Debug)]
pub struct Tactics {
    /// The smallest component that gets a clique cover.
    pub min_cover_size: usize,
    /// The work of the test along the path before a form is computed instead, in per cent of that
    /// of a form.
    pub leaf_patience: Work,
    /// The same for partial sets.
    pub inner_patience: Work,
    /// Skips the survey, tests every node that branches, and treats small groups as large ones.
    pub is_wary: bool,
}

impl Default for Tactics {
    fn default() -> Self {
        Self {
            min_cover_size: MIN_COVER_SIZE.get(),
            leaf_patience: LEAF_PATIENCE.get(),
            inner_patience: INNER_PATIENCE.get(),
            is_wary: false,
        }
    }
}

/// What the search did.
#[derive(Clone, Copy, Debug, Default)]
pub struct Statistics {
    /// The nodes that were looked at.
    pub nodes: u64,
    /// Those whose branches the clique cover chose.
    pub by_cover: u64,
    /// Those that the solver's search closed.
    pub refuted: u64,
    /// The sets, partial or not, that the test along the path rejected.
    pub rejected_by_path: u64,
    /// The partial sets that a canonical form rejected.
    pub rejected_by_form: u64,
    /// The wanted sets that needed a canonical form.
    pub doubtful: u64,
}

impl std::ops::AddAssign for Statistics {
    fn add_assign(&mut self, other: Self) {
        self.nodes += other.nodes;
        self.by_cover += other.by_cover;
        self.refuted += other.refuted;
        self.rejected_by_path += other.rejected_by_path;
        self.rejected_by_form += other.rejected_by_form;
        self.doubtful += other.doubtful;
    }
}

/// Takes the units of a new class, and the number of their images. It may end the search.
pub type Report<'a> = &'a (dyn Fn(&[Vertex], BigUint) -> Result<ControlFlow<()>> + Sync);

/// A search.
pub struct Walk<'a> {
    /// The graph.
    pub units: &'a Units,
    /// The group, unless it fixes every unit or is not to be used.
    pub equivalence: Option<&'a Equivalence<'a>>,
    /// Where the classes go.
    pub report: Report<'a>,
    /// How to search.
    pub tactics: Tactics,
    /// When to give up.
    pub stop: &'a Stop,
    /// The number of threads.
    pub threads: usize,
    /// The seed of the pools.
    pub seed: u64,
}

impl Walk<'_> {
    /// Searches, and says whether it got to the end.
    pub fn run(&self) -> Result<(bool, Statistics)> {
        let mut statistics = Statistics::default();
        let halt = || self.stop.requested();
        let Some(rules) = Rules::new(self.units, self.tactics.min_cover_size, &halt) else {
            return Ok((false, statistics));
        };
        let mut rng = Rng::with_seed(self.seed);
        let group = self.equivalence.map(|equivalence| {
            let (generators, order) = (&equivalence.generators, &equivalence.order_on_units);
            Arc::new(Subgroup::whole(
                self.units.len(),
                generators,
                order,
                &mut rng,
            ))
        });
        let root = Task {
            subproblem: Subproblem::root(self.units),
            step: None,
            group,
        };
        let queue = Queue::new(root, self.threads);
        let symmetry = self.equivalence.map(|equivalence| Symmetry {
            register: Register::new(equivalence),
            form_work: equivalence.form_work(),
            is_small: subgroup::is_small(&equivalence.order_on_units) && !self.tactics.is_wary,
        });
        std::thread::scope(|scope| {
            let mut handles = Vec::new();
            for _ in 0..self.threads {
                let rules = &rules;
                let queue = &queue;
                let symmetry = symmetry.as_ref();
                let rng = rng.fork();
                let work = move || {
                    let walker = Walker::new(self, rules, queue, symmetry, rng);
                    Error::catch(|| walker.run()).inspect_err(|_| queue.abandon())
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
struct Symmetry<'a> {
    register: Register<'a>,
    form_work: Work,
    /// Whether the test along the path is always run to its end, so that no set has to be
    /// remembered.
    is_small: bool,
}

/// One thread.
struct Walker<'a> {
    walk: &'a Walk<'a>,
    queue: &'a Queue,
    symmetry: Option<&'a Symmetry<'a>>,
    brancher: Brancher<'a>,
    /// The open nodes. One that branches comes with the clock's reading when it began.
    stack: Vec<(Frame, Option<Work>)>,
    ledgers: Vec<Ledger>,
    rng: Rng,
    statistics: Statistics,
}

impl<'a> Walker<'a> {
    fn new(
        walk: &'a Walk<'a>,
        rules: &'a Rules<'a>,
        queue: &'a Queue,
        symmetry: Option<&'a Symmetry<'a>>,
        rng: Rng,
    ) -> Self {
        Self {
            walk,
            queue,
            symmetry,
            brancher: Brancher::new(rules),
            stack: Vec::new(),
            ledgers: vec![Ledger::default(); walk.units.len() + 1],
            rng,
            statistics: Statistics::default(),
        }
    }

    fn clock(&mut self) -> &mut Work {
        &mut self.brancher.searcher.work
    }

    fn run(mut self) -> Result<Statistics> {
        while let Some(task) = self.next_task() {
            if self.walk.stop.requested() {
                self.queue.abandon();
            }
            if self.queue.is_abandoned() {
                break;
            }
            if self.queue.is_hungry() {
                self.share();
            }
            self.visit(task)?;
        }
        Ok(self.statistics)
    }

    fn next_task(&mut self) -> Option<Task> {
        while let Some((frame, began)) = self.stack.last_mut() {
            if let Some(task) = frame.next_child(self.walk.units, self.symmetry.is_some()) {
                return Some(task);
            }
            if let Some(began) = *began {
                self.ledgers[frame.depth()].note_subtree(self.brancher.searcher.work - began);
            }
            self.stack.pop();
        }
        self.queue.take()
    }

    /// Gives away the highest child that is left, whose subtree is likely the largest.
    fn share(&mut self) {
        let is_symmetric = self.symmetry.is_some();
        let mut frames = self.stack.iter_mut();
        let child = frames.find_map(|(frame, _)| frame.next_child(self.walk.units, is_symmetric));
        if let Some(task) = child {
            self.queue.give(task);
        }
    }

    /// Bounds a node, reports it if it is a new wanted set, and opens it if it has children.
    fn visit(&mut self, task: Task) -> Result<()> {
        self.statistics.nodes += 1;
        *self.clock() += NODE_WORK;
        let mut subproblem = task.subproblem;
        let depth = subproblem.depth;
        let unmeasured = if depth < SHALLOW.get() { Work::MAX } else { 0 };
        let expected = self.ledgers[depth].subtree().unwrap_or(unmeasured);
        let branching = self.brancher.choose(&mut subproblem, expected);
        self.statistics.by_cover += u64::from(branching.by_cover);
        let is_wanted = subproblem.is_wanted(self.walk.units);
        if !is_wanted && branching.units.is_empty() {
            return Ok(());
        }
        let (path, group) = match task.step {
            Some(step) => self.take_step(step, task.group),
            None => (Path::default(), task.group),
        };
        if is_wanted && self.offer(&path)? == Offer::Redundant {
            return Ok(());
        }
        let frame = Frame::new(subproblem, path, group, branching.units);
        if frame.children_left() <= 1 {
            self.stack.push((frame, None));
            return Ok(());
        }
        if self.is_redundant(frame.path(), depth) {
            return Ok(());
        }
        let began = *self.clock();
        if branching.question.is_some_and(|q| self.refutes(q, depth)) {
            let work = *self.clock() - began;
            self.ledgers[depth].note_subtree(work);
        } else {
            self.stack.push((frame, Some(began)));
        }
        Ok(())
    }

    /// Completes `step` with its orbit under `group`. Returns the path, and the stabiliser at its
    /// end.
    fn take_step(
        &mut self,
        mut step: Step,
        mut group: Option<Arc<Subgroup>>,
    ) -> (Path, Option<Arc<Subgroup>>) {
        if let Some(moving) = group.take_if(|group| group.orbit_size(step.unit) > 1) {
            let (ways, stabiliser) = moving.stabiliser(step.unit, &mut self.rng);
            *self.clock() += moving.stabiliser_work();
            step.orbit = Some(Orbit::new(self.walk.units.len(), ways));
            group = stabiliser;
        }
        (Path::ending_with(step), group)
    }

    /// Reports the wanted set at the end of `path`, if its class is new.
    fn offer(&mut self, path: &Path) -> Result<Offer> {
        let Some(symmetry) = self.symmetry else {
            return self.report(&path.units(), BigUint::from(1u8));
        };
        let allowance = if symmetry.is_small {
            Work::MAX
        } else {
            self.walk.tactics.leaf_patience * symmetry.form_work / 100
        };
        let (verdict, work) = path.compare(allowance);
        *self.clock() += work;
        let set = path.units();
        let stop = self.walk.stop;
        let halt = || stop.requested();
        let novelty = match verdict {
            Verdict::Redundant => {
                self.statistics.rejected_by_path += 1;
                return Ok(Offer::Redundant);
            }
            Verdict::First(images) if symmetry.is_small => Some(Novelty::New(images)),
            Verdict::First(images) => symmetry.register.enter_first(&set, images, &halt),
            Verdict::Unknown if symmetry.is_small => {
                return Err(Error::Internal("a small stabiliser was not found".into()));
            }
            Verdict::Unknown => {
                self.statistics.doubtful += 1;
                *self.clock() += symmetry.form_work;
                symmetry.register.enter_doubtful(&set, &halt)
            }
        };
        match novelty {
            Some(Novelty::New(images)) => return self.report(&set, images),
            Some(Novelty::Known) => {}
            None => self.queue.abandon(),
        }
        Ok(Offer::Stands)
    }

    fn report(&self, set: &[Vertex], images: BigUint) -> Result<Offer> {
        if (self.walk.report)(set, images)?.is_break() {
            self.queue.abandon();
        }
        Ok(Offer::Stands)
    }

    /// Whether the partial set of `path` is seen to have an image further left, within what its
    /// subtree is worth.
    fn is_redundant(&mut self, path: &Path, depth: usize) -> bool {
        let Some(symmetry) = self.symmetry else {
            return false;
        };
        let tactics = self.walk.tactics;
        let allowance = if tactics.is_wary {
            Work::MAX
        } else {
            self.ledgers[depth].test_allowance()
        };
        if allowance == 0 {
            return false;
        }
        let patience = tactics.inner_patience * symmetry.form_work / 100;
        let (verdict, mut work) = path.compare(allowance.min(patience));
        let is_redundant = match verdict {
            Verdict::Redundant => {
                self.statistics.rejected_by_path += 1;
                true
            }
            Verdict::Unknown if allowance > symmetry.form_work => {
                work += symmetry.form_work;
                let halt = || self.walk.stop.requested();
                let has_earlier = symmetry.register.has_earlier(path, &halt) == Some(true);
                self.statistics.rejected_by_form += u64::from(has_earlier);
                has_earlier
            }
            Verdict::First(_) | Verdict::Unknown => false,
        };
        *self.clock() += work;
        self.ledgers[depth].note_test(work, is_redundant);
        is_redundant
    }

    /// Whether the solver's search, if it is its turn, finds that no set below a node is heavy
    /// enough.
    fn refutes(&mut self, question: Question, depth: usize) -> bool {
        if !self.ledgers[depth].takes_turn() {
            return false;
        }
        let allowance = match self.symmetry {
            Some(_) => SYMMETRIC_SEARCH_WORK.get(),
            None => SEARCH_WORK.get(),
        };
        let is_refuted = self.brancher.refutes(question, depth, allowance);
        self.ledgers[depth].note_search(is_refuted);
        self.statistics.refuted += u64::from(is_refuted);
        is_refuted
    }
}

/// What became of a wanted set.
#[derive(PartialEq, Eq)]
enum Offer {
    /// An image of it belongs further left, and so does one of each larger set.
    Redundant,
    /// Larger sets must still be searched for.
    Stands,
}
