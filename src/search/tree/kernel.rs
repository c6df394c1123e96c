//! The depth-first search of one thread. It allocates only when it reaches a new depth or hands work back.

use std::sync::Arc;

use super::cover::{Cover, Scratch};
use super::order::Sorter;
use super::space::{Source, Space, width_for, with_width};
use super::words::{Set, count, flip, is_empty, last, minus};
use super::{Node, Piece, Tactics};
use crate::graph::kernels::{Isa, dispatch};
use crate::graph::{Bits, Vertex, Weight, bits};
use crate::search::{Incumbent, Spend, Work};

/// The work between two calls of `spend`.
const POLL: Work = 50_000;
/// How many times its own cost a subtree must take to be sorted anew, and to be packed into narrower sets.
const PAYBACK: (Work, Work) = (24, 4);

/// A searcher, with its buffers.
pub struct Kernel {
    tactics: Tactics,
    scratch: Scratch,
    sorter: Sorter,
    spare: Vec<Space>,
    /// By the number of vertices taken, a moving average of the work below a node that branches.
    subtree: Vec<Work>,
    /// The nodes visited so far.
    pub nodes: u64,
    /// The work done so far.
    pub work: Work,
}

/// One call of [`Kernel::search`].
struct Descent<'a, I> {
    isa: I,
    kernel: &'a mut Kernel,
    root: &'a Node,
    incumbent: &'a Incumbent,
    spend: Spend<'a>,
    billed: Work,
    taken: Vec<Vertex>,
    /// Once the search is told to stop, what it leaves, the deepest first.
    open: Option<Vec<Node>>,
    /// The vertices of the space that was last left open, and their piece.
    exported: Option<(Vec<Vertex>, Arc<Piece>)>,
}

impl Kernel {
    /// A kernel that has not searched yet.
    pub fn new(tactics: Tactics) -> Self {
        let (scratch, sorter) = Default::default();
        Self {
            tactics,
            scratch,
            sorter,
            spare: Vec::new(),
            subtree: Vec::new(),
            nodes: 0,
            work: 0,
        }
    }

    #[inline(always)]
    fn branch_set<I: Isa, const W: usize>(
        &mut self,
        isa: I,
        space: &Space,
        candidates: Set<W>,
        budget: Weight,
    ) -> Set<W> {
        self.nodes += 1;
        let (rows, maxsat) = (space.rows::<W>(), self.tactics.maxsat);
        let room = Cover::<I, W>::room_for(&candidates);
        let (branches, work) = if let Some(unit) = space.unit {
            let budget = (if unit == 1 { budget } else { budget / unit } as usize).min(room);
            let mut cover = self.scratch.cover(isa, rows, budget);
            (cover.unweighted(candidates, budget, maxsat), cover.work)
        } else {
            let mut cover = self.scratch.cover(isa, rows, room);
            (
                cover.weighted(&space.weights, candidates, budget, maxsat),
                cover.work,
            )
        };
        self.work += work;
        branches
    }

    fn packed(&mut self, isa: impl Isa, source: &impl Source, set: &[u64]) -> Space {
        let mut space = self.spare.pop().unwrap_or_default();
        isa.run(
            #[inline(always)]
            || space.pack(source, set),
        );
        self.work += (space.ids.len() * (4 + set.len())) as Work;
        space
    }

    fn sorted(&mut self, isa: impl Isa, space: Space) -> Space {
        let mut sorted = self.spare.pop().unwrap_or_default();
        isa.run(
            #[inline(always)]
            || {
                self.sorter.sort(&space, space.ids.len());
                sorted.permute(&space, &self.sorter.order, &self.sorter.place);
            },
        );
        self.work += sorting_work(space.ids.len());
        self.spare.push(space);
        sorted
    }

    /// The candidates of `node` of which a set that beats `target` holds at least one, in the piece's order.
    pub fn branches(&mut self, node: &Node, target: Weight) -> Vec<Vertex> {
        fn on<I: Isa>(isa: I, kernel: &mut Kernel, node: &Node, budget: Weight) -> Vec<Vertex> {
            let space = kernel.packed(isa, &*node.piece, &node.alive);
            let branches =
                with_width!(space.width, W => kernel.branch_list::<I, W>(isa, &space, budget));
            kernel.spare.push(space);
            branches
        }
        dispatch!(|isa| on(isa, self, node, (target - node.weight).max(0)))
    }

    fn branch_list<I: Isa, const W: usize>(
        &mut self,
        isa: I,
        space: &Space,
        budget: Weight,
    ) -> Vec<Vertex> {
        bits::ones(&self.bound::<I, W>(isa, space, space.all(), budget))
            .map(|v| space.ids[v as usize])
            .collect()
    }

    #[inline(never)]
    fn bound<I: Isa, const W: usize>(
        &mut self,
        isa: I,
        space: &Space,
        candidates: Set<W>,
        budget: Weight,
    ) -> Set<W> {
        isa.run(
            #[inline(always)]
            || self.branch_set(isa, space, candidates, budget),
        )
    }

    /// Searches `node` until it is done or `spend` says no. Returns the subtrees left, the deepest first.
    pub fn search(&mut self, node: &Node, incumbent: &Incumbent, spend: Spend) -> Vec<Node> {
        fn on(
            isa: impl Isa,
            kernel: &mut Kernel,
            root: &Node,
            incumbent: &Incumbent,
            spend: Spend,
        ) -> Vec<Node> {
            let (billed, taken) = (kernel.work, root.taken.clone());
            let space = kernel.packed(isa, &*root.piece, &root.alive);
            let mut descent = Descent {
                isa,
                kernel,
                root,
                incumbent,
                spend,
                billed,
                taken,
                open: None,
                exported: None,
            };
            descent.enter(space, root.weight);
            (descent.spend)(descent.kernel.work - descent.billed);
            descent.open.unwrap_or_default()
        }
        dispatch!(|isa| on(isa, self, node, incumbent, spend))
    }
}

fn sorting_work(n: usize) -> Work {
    (n * (20 + n)) as Work
}

impl<I: Isa> Descent<'_, I> {
    fn enter(&mut self, space: Space, weight: Weight) {
        with_width!(space.width, W => self.start::<W>(&space, weight));
        self.kernel.spare.push(space);
    }

    #[inline(never)]
    fn start<const W: usize>(&mut self, space: &Space, weight: Weight) {
        let branches = self.evaluate::<W>(space, space.all(), weight);
        self.branch(space, space.all(), branches, weight);
    }

    /// Records the taken vertices if they are the best set yet, and bounds the node.
    #[inline(always)]
    fn evaluate<const W: usize>(
        &mut self,
        space: &Space,
        candidates: Set<W>,
        weight: Weight,
    ) -> Set<W> {
        let budget = self.incumbent.target() - weight;
        if budget < 0 {
            self.incumbent.offer(weight, || self.taken.clone());
        }
        self.kernel
            .bound(self.isa, space, candidates, budget.max(0))
    }

    #[cold]
    fn leave_open(&mut self, space: &Space, candidates: &[u64], weight: Weight) {
        // The search should go on in the space's order, which may not be the piece's. One copy serves all its nodes.
        let piece = match &self.exported {
            Some((ids, piece)) if *ids == space.ids => Arc::clone(piece),
            _ => Arc::clone(
                &self
                    .exported
                    .insert((
                        space.ids.clone(),
                        Arc::new(self.root.piece.induced(&space.ids)),
                    ))
                    .1,
            ),
        };
        let alive = Bits::of(space.ids.len(), bits::ones(candidates));
        self.open.get_or_insert_default().push(Node {
            piece,
            alive,
            taken: self.taken.clone(),
            weight,
        });
    }

    /// Whether the search must stop.
    #[inline(always)]
    fn is_stopped(&mut self) -> bool {
        let unbilled = self.kernel.work - self.billed;
        if self.open.is_none() && unbilled > POLL {
            self.billed = self.kernel.work;
            self.open = (!(self.spend)(unbilled)).then(Vec::new);
        }
        self.open.is_some()
    }

    /// Searches a child that must branch, in a space of its own if that pays.
    #[inline(always)]
    fn descend<const W: usize>(
        &mut self,
        space: &Space,
        candidates: Set<W>,
        branches: Set<W>,
        weight: Weight,
    ) {
        let (depth, size, before) = (self.taken.len(), count(&candidates), self.kernel.work);
        if self.kernel.subtree.len() <= depth {
            self.kernel.subtree.resize(depth + 1, 0);
        }
        let expected = self.kernel.subtree[depth];
        if self.kernel.tactics.resort && expected > PAYBACK.0 * sorting_work(size) {
            let packed = self.kernel.packed(self.isa, space, &candidates);
            let sorted = self.kernel.sorted(self.isa, packed);
            self.enter(sorted, weight);
        } else if width_for(size) < W && expected > PAYBACK.1 * (size * (4 + W)) as Work {
            let packed = self.kernel.packed(self.isa, space, &candidates);
            self.enter(packed, weight);
        } else {
            self.branch(space, candidates, branches, weight);
        }
        self.kernel.subtree[depth] = (3 * expected + (self.kernel.work - before)) / 4;
    }

    #[inline(never)]
    fn branch<const W: usize>(
        &mut self,
        space: &Space,
        mut candidates: Set<W>,
        mut branches: Set<W>,
        weight: Weight,
    ) {
        self.isa.run(
            #[inline(always)]
            || {
                while let Some(v) = last(&branches) {
                    (candidates, branches) = (flip(candidates, v), flip(branches, v));
                    let (child, heavier) = (
                        minus(candidates, &space.rows::<W>()[v]),
                        weight + space.weights[v],
                    );
                    self.taken
                        .push(self.root.piece.names[space.ids[v] as usize]);
                    let next = self.evaluate(space, child, heavier);
                    if !is_empty(&next) {
                        match self.is_stopped() {
                            true => self.leave_open(space, &child, heavier),
                            false => self.descend(space, child, next, heavier),
                        }
                    }
                    self.taken.pop();
                    if self.is_stopped() && !is_empty(&branches) {
                        return self.leave_open(space, &candidates, weight);
                    }
                }
            },
        );
    }
}
