//! One tree for any number of threads.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use stabsym_base::threads::lock;
use stabsym_base::work::{Spend, Work};

use super::node::{Node, TreeOptions};
use super::orbital::OrbitalBranching;
use super::searcher::Searcher;
use crate::search::Incumbent;

/// A thread that waits for a subtree sleeps this long, and counts that as this much work.
const IDLE_SLEEP: Duration = Duration::from_micros(50);
const IDLE_WORK: Work = 100_000;

/// What is yet to be searched.
struct Open {
    top: Option<OrbitalBranching>,
    /// Subtrees that nobody searches, the next one last.
    nodes: Vec<Node>,
    /// The number of threads that hold a subtree.
    busy: usize,
}

/// What a thread gets when it asks for work.
enum Handout {
    /// A subtree, which it now holds.
    Subtree(Node),
    /// Nothing yet: the orbital branching has moved on without giving a subtree.
    Retry,
    /// Nothing, until another thread hands some back.
    Wait,
    /// Nothing, as the tree is done.
    Done,
}

impl Open {
    fn take(&mut self, searcher: &mut Searcher, incumbent: &Incumbent) -> Handout {
        let top = self.top.as_mut().filter(|top| !top.is_done());
        let node = match (self.nodes.pop(), top) {
            (Some(node), _) => Some(node),
            (None, Some(top)) => top.step(searcher, incumbent),
            (None, None) if self.busy == 0 => return Handout::Done,
            (None, None) => return Handout::Wait,
        };
        self.busy += usize::from(node.is_some());
        node.map_or(Handout::Retry, Handout::Subtree)
    }
}

/// A search in progress.
pub struct Tree {
    /// What its searches may use.
    pub options: TreeOptions,
    open: Mutex<Open>,
    /// Set by a thread that has no work; the next busy one to see it hands its subtrees back.
    wants_work: AtomicBool,
    is_done: AtomicBool,
    nodes: AtomicU64,
}

impl Tree {
    fn new(options: TreeOptions, top: Option<OrbitalBranching>, nodes: Vec<Node>) -> Self {
        Self {
            options,
            open: Mutex::new(Open {
                top,
                nodes,
                busy: 0,
            }),
            wants_work: AtomicBool::new(false),
            is_done: AtomicBool::new(false),
            nodes: AtomicU64::new(0),
        }
    }

    /// A search of `root` without symmetry.
    pub fn plain(options: TreeOptions, root: Node) -> Self {
        Self::new(options, None, vec![root])
    }

    /// A search of all that `top` hands out.
    pub fn symmetric(options: TreeOptions, top: OrbitalBranching) -> Self {
        Self::new(options, Some(top), Vec::new())
    }

    /// The nodes visited so far.
    pub fn nodes(&self) -> u64 {
        self.nodes.load(Relaxed)
    }

    /// Whether it has been searched to its end.
    pub fn is_done(&self) -> bool {
        self.is_done.load(Relaxed)
    }

    /// Searches `node` until it is done, `spend` says no, or another thread needs work. Hands back
    /// the rest, and returns whether `spend` allows more.
    fn search(
        &self,
        node: &Node,
        searcher: &mut Searcher,
        incumbent: &Incumbent,
        spend: Spend,
    ) -> bool {
        let mut goes_on = true;
        let left = searcher.search(node, incumbent, &mut |work| {
            goes_on = goes_on && spend(work);
            // Reading first keeps the flag's cache line shared while every thread has work.
            goes_on && !(self.wants_work.load(Relaxed) && self.wants_work.swap(false, Relaxed))
        });
        // Both changes are made under one lock. Otherwise another thread could see no subtree and no
        // busy thread, and take the tree for done.
        let mut open = lock(&self.open);
        open.nodes.extend(left.into_iter().rev());
        debug_assert!(open.busy > 0);
        open.busy -= 1;
        goes_on
    }

    /// Searches until the tree is done, which closes `incumbent`, or until `spend` says no.
    /// A thread that waits for work calls `spend` too, so that its core can go to another engine.
    pub fn work(&self, searcher: &mut Searcher, incumbent: &Incumbent, spend: Spend) {
        let mut goes_on = true;
        while goes_on && !incumbent.is_closed() {
            let (work_before, nodes_before) = (searcher.work, searcher.nodes);
            let handout = lock(&self.open).take(searcher, incumbent);
            let mut unreported = searcher.work - work_before;
            match handout {
                Handout::Subtree(node) => goes_on = self.search(&node, searcher, incumbent, spend),
                Handout::Retry => {}
                Handout::Wait => {
                    self.wants_work.store(true, Relaxed);
                    std::thread::sleep(IDLE_SLEEP);
                    unreported += IDLE_WORK;
                }
                Handout::Done => {
                    // Every subtree was handed out, and searched to its end against a target that
                    // was no higher than the present one.
                    self.is_done.store(true, Relaxed);
                    return incumbent.close();
                }
            }
            self.nodes.fetch_add(searcher.nodes - nodes_before, Relaxed);
            goes_on = goes_on && spend(unreported);
        }
    }

    /// A copy of the symmetric top, while it has more to hand out, and the highest of the other
    /// subtrees that no thread holds.
    pub fn top(&self) -> Option<(OrbitalBranching, Option<Node>)> {
        let open = lock(&self.open);
        let top = open.top.clone().filter(|top| !top.is_done())?;
        Some((top, open.nodes.first().cloned()))
    }

    /// Up to `most` of the subtrees that no thread holds, the highest first, each with the factor
    /// that its symmetry is likely to save. When no thread works, these are all that is left.
    pub fn remainder(&self, most: usize) -> Vec<(Node, f64)> {
        let open = lock(&self.open);
        let symmetric = open.top.iter().flat_map(OrbitalBranching::remainder);
        let plain = open.nodes.iter().map(|node| (node.clone(), 1.0));
        symmetric.chain(plain).take(most).collect()
    }
}
