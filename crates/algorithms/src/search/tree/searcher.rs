//! The depth-first search of one thread. It allocates only when it reaches a new depth or hands
//! work back.

use std::sync::Arc;

use stabsym_base::graph::kernels::{InstructionSet, Isa, dispatch};
use stabsym_base::graph::{Bits, Vertex, Weight, bits};
use stabsym_base::tuning;
use stabsym_base::work::{Spend, Work};

use super::cover::{Cover, Scratch};
use super::node::{Node, OrderedSubgraph, TreeOptions};
use super::order::Sorter;
use super::space::{Source, Space, width_for, with_width};
use super::words::{Set, count, flip, is_empty, last, minus};
use crate::search::{Incumbent, KnownSet};
use crate::tracer::SearchTracer;

tuning! {
    /// A subtree is sorted anew if its expected work is this many times that of sorting it.
    pub SORTING_PAYBACK: Work = 24, "factor";
    /// A subtree is packed into narrower sets if its expected work is this many times that of
    /// packing.
    PACKING_PAYBACK: Work = 4, "factor";
    /// The expected work of a subtree is a moving average over about so many. Fewer adapt sooner.
    SUBTREE_MEMORY: Work = 4, "subtrees";
}

/// The work between two calls of `spend`.
const POLL: Work = 50_000;
/// The work for each vertex of packing and of sorting, beside that for its row.
const PACKING_WORK: usize = 4;
const SORTING_WORK: usize = 20;

/// The work of packing `size` vertices out of sets of so many `words`.
fn packing_work(size: usize, words: usize) -> Work {
    (size * (PACKING_WORK + words)) as Work
}

fn sorting_work(size: usize) -> Work {
    (size * (SORTING_WORK + size)) as Work
}

/// The search of one thread, with its buffers.
pub struct Searcher {
    options: TreeOptions,
    scratch: Scratch,
    sorter: Sorter,
    spare: Vec<Space>,
    /// By the number of vertices taken, a moving average of the work below a node that branches.
    subtree_work: Vec<Work>,
    /// The nodes visited so far.
    pub nodes: u64,
    /// The work done so far.
    pub work: Work,
}

impl Searcher {
    /// One that has not searched yet.
    pub fn new(options: TreeOptions) -> Self {
        Self {
            options,
            scratch: Scratch::default(),
            sorter: Sorter::default(),
            spare: Vec::new(),
            subtree_work: Vec::new(),
            nodes: 0,
            work: 0,
        }
    }

    /// The `candidates` to branch on, so that no stable set of the others weighs over `budget`.
    #[inline(always)]
    fn branch_set<I: Isa, const W: usize>(
        &mut self,
        isa: I,
        space: &Space,
        candidates: Set<W>,
        budget: Weight,
        tracer: &mut impl SearchTracer,
    ) -> Set<W> {
        debug_assert!(budget >= 0);
        self.nodes += 1;
        tracer.start_bound();
        let rows = space.rows::<W>();
        let maxsat = self.options.maxsat;
        let room = Cover::<I, W>::room_for(&candidates);
        let Some(unit) = space.unit else {
            let mut cover = self.scratch.cover(isa, rows, room);
            let branches = cover.weighted(&space.weights, candidates, budget, maxsat, tracer);
            self.work += cover.work;
            return branches;
        };
        // k vertices weigh k·unit, which is within the budget exactly if k ≤ ⌊budget / unit⌋. The
        // division is avoided where it can be, since it takes as long as several cliques do.
        let vertices = if unit == 1 { budget } else { budget / unit };
        let cliques = room.min(vertices as usize);
        let mut cover = self.scratch.cover(isa, rows, cliques);
        let branches = cover.unweighted(candidates, cliques, maxsat, tracer);
        self.work += cover.work;
        branches
    }

    /// [`Self::branch_set`], compiled once for each instruction set and width.
    #[inline(never)]
    fn bound<I: Isa, const W: usize>(
        &mut self,
        isa: I,
        space: &Space,
        candidates: Set<W>,
        budget: Weight,
        tracer: &mut impl SearchTracer,
    ) -> Set<W> {
        isa.run(
            #[inline(always)]
            || self.branch_set(isa, space, candidates, budget, tracer),
        )
    }

    /// The subgraph of `source` on `set`, in the narrowest sets that hold it.
    fn packed(&mut self, isa: impl Isa, source: &impl Source, set: &[u64]) -> Space {
        let mut space = self.spare.pop().unwrap_or_default();
        isa.run(
            #[inline(always)]
            || space.pack(source, set),
        );
        self.work += packing_work(space.ids.len(), set.len());
        space
    }

    /// `space` in degeneracy order.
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

    /// The candidates of `node` of which a set that beats `target` holds at least one, in the
    /// subgraph's order.
    pub fn branches(&mut self, node: &Node, target: Weight) -> Vec<Vertex> {
        // If the node beats the target already, a budget of 0 makes every candidate a branch.
        let budget = (target - node.weight).max(0);
        dispatch!(|isa| self.branches_on(isa, node, budget))
    }

    fn branches_on<I: Isa>(&mut self, isa: I, node: &Node, budget: Weight) -> Vec<Vertex> {
        let space = self.packed(isa, &*node.subgraph, &node.alive);
        let branches = with_width!(space.width, W => self.branch_list::<I, W>(isa, &space, budget));
        self.spare.push(space);
        branches
    }

    fn branch_list<I: Isa, const W: usize>(
        &mut self,
        isa: I,
        space: &Space,
        budget: Weight,
    ) -> Vec<Vertex> {
        let branches = self.bound::<I, W>(isa, space, space.all(), budget, &mut ());
        bits::ones(&branches)
            .map(|v| space.ids[v as usize])
            .collect()
    }

    /// Searches `node` until it is done or `spend` says no. Returns the subtrees left, the deepest
    /// first.
    pub fn search(&mut self, node: &Node, incumbent: &Incumbent, spend: Spend) -> Vec<Node> {
        dispatch!(|isa| self.search_on(isa, node, incumbent, spend, &mut ()))
    }

    /// Searches `node`, which is the current one of `tracer`, and tells that of each step. Returns
    /// whether it got to the end. The node itself is left for the caller to close.
    pub(super) fn search_traced(
        &mut self,
        node: &Node,
        incumbent: &Incumbent,
        spend: Spend,
        tracer: &mut impl SearchTracer,
    ) -> bool {
        // Writing takes far longer than any kernel, so one copy of the search is enough for it.
        let InstructionSet::Portable(isa) = InstructionSet::available()[0] else {
            unreachable!("the slowest instruction set is the portable one");
        };
        self.search_on(isa, node, incumbent, spend, tracer)
            .is_empty()
    }

    fn search_on(
        &mut self,
        isa: impl Isa,
        root: &Node,
        incumbent: &Incumbent,
        spend: Spend,
        tracer: &mut impl SearchTracer,
    ) -> Vec<Node> {
        let reported = self.work;
        let space = self.packed(isa, &*root.subgraph, &root.alive);
        let mut descent = Descent {
            isa,
            searcher: self,
            root,
            incumbent,
            spend,
            tracer,
            reported,
            taken: root.taken.clone(),
            open: None,
            exported: None,
        };
        descent.enter(space, root.weight);
        (descent.spend)(descent.searcher.work - descent.reported);
        descent.open.unwrap_or_default()
    }
}

/// One call of [`Searcher::search`].
struct Descent<'a, I, T> {
    isa: I,
    searcher: &'a mut Searcher,
    root: &'a Node,
    incumbent: &'a Incumbent,
    spend: Spend<'a>,
    tracer: &'a mut T,
    /// The searcher's work when `spend` was last called.
    reported: Work,
    taken: Vec<Vertex>,
    /// Set once the search is told to stop: the nodes that it leaves unsearched, the deepest first.
    open: Option<Vec<Node>>,
    /// The vertices of the last node that was left open, and the subgraph on them.
    exported: Option<(Vec<Vertex>, Arc<OrderedSubgraph>)>,
}

/// Whether `known` lies below the node with `taken` and `candidates`, but in none of its `branches`.
#[cold]
fn is_pruned(
    known: &KnownSet,
    subgraph: &OrderedSubgraph,
    space: &Space,
    taken: &[Vertex],
    [candidates, branches]: [&[u64]; 2],
) -> bool {
    let is_known = |&v: &Vertex| known.holds(subgraph.names[space.ids[v as usize] as usize]);
    let rest = Bits::of(space.ids.len(), bits::ones(candidates).filter(is_known));
    let is_whole = taken.len() + bits::ones(&rest).count() == known.vertices().len();
    // Orbital branching may have put an edge between two of its vertices, and kept an image instead.
    let is_stable = bits::ones(&rest).all(|v| bits::common(space.row(v), &rest).next().is_none());
    let is_branched_on = bits::common(&rest, branches).next().is_some();
    taken.iter().all(|&v| known.holds(v)) && is_whole && is_stable && !is_branched_on
}

impl<I: Isa, T: SearchTracer> Descent<'_, I, T> {
    /// Tells the tracer that the last bound, which was worked out in `space`, is the one that counts.
    #[inline(always)]
    fn trace_bound(&mut self, space: &Space) {
        let name = |v: Vertex| self.root.subgraph.names[space.ids[v as usize] as usize];
        self.tracer.bounded(space.unit.unwrap_or(1), name);
    }

    /// Tells the tracer that `v` of `space` is taken among `candidates`.
    #[inline(always)]
    fn trace_child(&mut self, space: &Space, candidates: &[u64], v: Vertex) {
        if T::IS_ON {
            let name = |v: Vertex| self.root.subgraph.names[space.ids[v as usize] as usize];
            let excluded = bits::common(candidates, space.row(v));
            self.tracer.take(name(v), excluded.map(name));
        }
    }

    fn enter(&mut self, space: Space, weight: Weight) {
        with_width!(space.width, W => self.start::<W>(&space, weight));
        self.searcher.spare.push(space);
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
        let branches = self
            .searcher
            .bound(self.isa, space, candidates, budget.max(0), self.tracer);
        // Another thread may raise the target meanwhile. That only makes this bound weaker than
        // need be.
        debug_assert!(is_empty(&minus(branches, &candidates)));
        if cfg!(debug_assertions)
            && let Some(known) = self.incumbent.known()
        {
            let sets = [&candidates[..], &branches[..]];
            let is_lost = is_pruned(known, &self.root.subgraph, space, &self.taken, sets);
            known.check(!is_lost, "the bound from a cover by cliques");
        }
        branches
    }

    #[cold]
    fn leave_open(&mut self, space: &Space, candidates: &[u64], weight: Weight) {
        // The search should resume in the current order, which sorting may have changed. So the node
        // gets a subgraph in that order, which it shares with the open nodes of the same vertices.
        self.exported.take_if(|(ids, _)| *ids != space.ids);
        let export = || {
            (
                space.ids.clone(),
                Arc::new(self.root.subgraph.induced(&space.ids)),
            )
        };
        let (_, subgraph) = self.exported.get_or_insert_with(export);
        self.open.get_or_insert_default().push(Node {
            subgraph: Arc::clone(subgraph),
            alive: Bits::of(space.ids.len(), bits::ones(candidates)),
            taken: self.taken.clone(),
            weight,
        });
    }

    /// Whether the search must stop.
    #[inline(always)]
    fn is_stopped(&mut self) -> bool {
        let unreported = self.searcher.work - self.reported;
        if self.open.is_none() && unreported > POLL {
            self.reported = self.searcher.work;
            if !(self.spend)(unreported) {
                self.open = Some(Vec::new());
            }
        }
        self.open.is_some()
    }

    /// Searches a child that has branches, sorted or packed anew if its expected work justifies that.
    #[inline(always)]
    fn descend<const W: usize>(
        &mut self,
        space: &Space,
        candidates: Set<W>,
        branches: Set<W>,
        weight: Weight,
    ) {
        let depth = self.taken.len();
        if self.searcher.subtree_work.len() <= depth {
            self.searcher.subtree_work.resize(depth + 1, 0);
        }
        let expected = self.searcher.subtree_work[depth];
        let size = count(&candidates);
        let before = self.searcher.work;
        if self.searcher.options.resort && expected > SORTING_PAYBACK.get() * sorting_work(size) {
            let packed = self.searcher.packed(self.isa, space, &candidates);
            let sorted = self.searcher.sorted(self.isa, packed);
            self.enter(sorted, weight);
        } else if width_for(size) < W && expected > PACKING_PAYBACK.get() * packing_work(size, W) {
            let packed = self.searcher.packed(self.isa, space, &candidates);
            self.enter(packed, weight);
        } else {
            self.branch(space, candidates, branches, weight);
        }
        let actual = self.searcher.work - before;
        self.searcher.subtree_work[depth] =
            ((SUBTREE_MEMORY.get() - 1) * expected + actual) / SUBTREE_MEMORY.get();
    }

    /// Takes each of `branches` in turn, from the last, and then leaves it out.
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
                self.trace_bound(space);
                // Every better set holds one of the branches. The subtree of each has all sets with
                // that vertex, so later subtrees leave it out. After the last, the bound rules out
                // the rest.
                while let Some(v) = last(&branches) {
                    candidates = flip(candidates, v);
                    branches = flip(branches, v);
                    let child = minus(candidates, &space.rows::<W>()[v]);
                    debug_assert!(!bits::has(&child, v as Vertex));
                    let child_weight = weight + space.weights[v];
                    self.taken
                        .push(self.root.subgraph.names[space.ids[v] as usize]);
                    self.trace_child(space, &candidates, v as Vertex);
                    let child_branches = self.evaluate(space, child, child_weight);
                    if is_empty(&child_branches) {
                        self.trace_bound(space);
                    } else if self.is_stopped() {
                        self.leave_open(space, &child, child_weight);
                    } else {
                        self.descend(space, child, child_branches, child_weight);
                    }
                    if T::IS_ON && self.open.as_ref().is_none_or(Vec::is_empty) {
                        self.tracer.close();
                    }
                    self.taken.pop();
                    if self.is_stopped() && !is_empty(&branches) {
                        // The branches that are left are still among the candidates, so none is lost.
                        return self.leave_open(space, &candidates, weight);
                    }
                }
            },
        );
    }
}
