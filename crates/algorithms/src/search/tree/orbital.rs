//! The top of the tree, where symmetry is used.
//!
//! Everything here rests on nogoods, which say "no better set contains these vertices". An
//! automorphism keeps weights, so the image of a nogood is one too. Once the subtree of a vertex is
//! handed out, its whole orbit leaves the node (orbital branching, Ostrowski, Linderoth, Rossi and
//! Smriglio). Once that of a pair is, every image of the pair becomes an edge, which tightens all
//! later bounds.
//!
//! A nogood holds as soon as its subtree has been searched, whatever was found there. So subtrees can
//! be searched in any order, or elsewhere, as long as all are searched before the optimum is claimed.

use fastrand::Rng;
use stabsym_base::tuning;

use super::node::Node;
use super::searcher::Searcher;
use super::symmetric_node::{Child, SymmetricNode};
use crate::search::Incumbent;
use crate::symmetry::{Group, RandomGenerators};

tuning! {
    /// More random generators keep more of each stabiliser, and make each symmetric node dearer.
    RANDOM_GENERATORS: usize = 8, "permutations";
    /// A group gets one more random generator for every two of its own, up to so many.
    MAX_EXTRA_ELEMENTS: usize = 4, "permutations";
}

/// Hands out the subtrees below the symmetric part of the tree.
#[derive(Clone)]
pub struct OrbitalBranching {
    /// The path from the root to the current node.
    stack: Vec<SymmetricNode>,
    rng: Rng,
}

/// Random generators of `group`, enough for the stabilisers that the search takes.
pub fn generators_of(group: &Group, rng: &mut Rng) -> RandomGenerators {
    let generators = group.generators();
    let extra = (generators.len() / 2).min(MAX_EXTRA_ELEMENTS.get());
    RandomGenerators::new(
        group.degree(),
        &generators,
        RANDOM_GENERATORS.get() + extra,
        rng,
    )
}

impl OrbitalBranching {
    /// Starts at `root`, all of whose vertices are alive, with its group. With `pairs`, the images
    /// of an exhausted pair become edges. `resort` sorts each subtree anew.
    pub fn new(
        root: Node,
        generators: RandomGenerators,
        pairs: bool,
        resort: bool,
        seed: u64,
    ) -> Self {
        Self {
            stack: vec![SymmetricNode::root(root, generators, pairs, resort)],
            rng: Rng::with_seed(seed),
        }
    }

    /// Branches once at the deepest node. Returns the child, if it needs a search and has no group.
    pub fn step(&mut self, searcher: &mut Searcher, incumbent: &Incumbent) -> Option<Node> {
        let node = self.stack.last_mut()?;
        let Some(child) = node.advance(searcher, incumbent.target()) else {
            self.stack.pop();
            return None;
        };
        incumbent.offer(child.weight, || child.taken.clone());
        // A child without branches has no better set below it, so it counts as searched.
        if !searcher.branches(&child, incumbent.target()).is_empty() {
            match node.descend(child, searcher, &mut self.rng) {
                Child::Plain(child) => return Some(child),
                Child::Symmetric(child) => self.stack.push(child),
            }
        }
        None
    }

    /// The path from the root to the current node.
    pub(super) fn stack(&self) -> &[SymmetricNode] {
        &self.stack
    }

    /// The number of nodes on that path.
    pub fn depth(&self) -> usize {
        self.stack.len()
    }

    /// Drops the deepest node. The caller takes over what [`Self::remainder`] gave for it.
    pub fn give_away(&mut self) {
        self.stack.pop();
    }

    /// Whether every subtree has been handed out.
    pub fn is_done(&self) -> bool {
        self.stack.is_empty()
    }

    /// What has not been handed out, the highest first, each with the factor that its symmetry is
    /// likely to save.
    pub fn remainder(&self) -> impl Iterator<Item = (Node, f64)> + '_ {
        self.stack.iter().map(SymmetricNode::remainder)
    }
}
