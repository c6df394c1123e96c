//! One tree for any number of threads.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::orbital::Orbital;
use super::{Kernel, Node, Tactics};
use crate::search::{Incumbent, Spend};

struct Open {
    top: Option<Orbital>,
    /// Subtrees that nobody searches, the next one last.
    nodes: Vec<Node>,
    /// The number of threads that hold a subtree.
    busy: usize,
}

/// A search in progress.
pub struct Tree {
    /// What its kernels may use.
    pub tactics: Tactics,
    open: Mutex<Open>,
    /// Set by a thread that has no work; the next busy one to see it hands its subtrees back.
    hungry: AtomicBool,
    /// The nodes visited.
    pub nodes: AtomicU64,
}

impl Tree {
    /// A search of `nodes`, and of all that `top` hands out.
    pub fn new(tactics: Tactics, top: Option<Orbital>, nodes: Vec<Node>) -> Self {
        Self {
            tactics,
            open: Mutex::new(Open {
                top,
                nodes,
                busy: 0,
            }),
            hungry: false.into(),
            nodes: 0.into(),
        }
    }

    fn lock(&self) -> MutexGuard<'_, Open> {
        self.open.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Searches until the tree is done, which closes `incumbent`, or until `spend` says no.
    /// A thread that waits for work calls `spend` too, so that its core can go to another engine.
    pub fn work(&self, kernel: &mut Kernel, incumbent: &Incumbent, spend: Spend) {
        let mut goes_on = true;
        while goes_on && !incumbent.is_closed() {
            let (before, nodes_before, mut open) = (kernel.work, kernel.nodes, self.lock());
            let mut node = open.nodes.pop();
            if node.is_none() {
                let idle = open.busy == 0;
                match &mut open.top {
                    Some(top) if !top.is_done() => {
                        node = top.step(kernel, incumbent);
                    }
                    _ if idle => return incumbent.close(),
                    _ => {
                        drop(open);
                        self.hungry.store(true, Relaxed);
                        std::thread::sleep(Duration::from_micros(50));
                        goes_on = spend(100_000);
                        continue;
                    }
                }
            }
            open.busy += usize::from(node.is_some());
            drop(open);
            let stepped = kernel.work - before;
            if let Some(node) = node {
                let left = kernel.search(&node, incumbent, &mut |work| {
                    goes_on = goes_on && spend(work);
                    goes_on && !(self.hungry.load(Relaxed) && self.hungry.swap(false, Relaxed))
                });
                let mut open = self.lock();
                open.nodes.extend(left.into_iter().rev());
                open.busy -= 1;
            }
            self.nodes.fetch_add(kernel.nodes - nodes_before, Relaxed);
            goes_on = goes_on && spend(stepped);
        }
    }

    /// A copy of the symmetric top, while it has more to hand out, and the highest of the other subtrees that no
    /// thread holds.
    pub fn top(&self) -> Option<(Orbital, Option<Node>)> {
        let open = self.lock();
        Some((
            open.top.clone().filter(|top| !top.is_done())?,
            open.nodes.first().cloned(),
        ))
    }

    /// Up to `most` of the subtrees that no thread holds, the highest first, each with the factor that its
    /// symmetry is likely to save. When no thread works, these subtrees are all that is left.
    pub fn remainder(&self, most: usize) -> Vec<(Node, f64)> {
        let open = self.lock();
        let plain = open.nodes.iter().map(|node| (node.clone(), 1.0));
        open.top
            .iter()
            .flat_map(Orbital::remainder)
            .chain(plain)
            .take(most)
            .collect()
    }
}
