//! The top of the tree, where symmetry is used.
//!
//! Everything here rests on facts of the form "no better set contains these vertices", which a group
//! carries from one set of vertices to its images. Once the subtree of a vertex is handed out, its whole
//! orbit leaves the node (orbital branching, Ostrowski, Linderoth, Rossi and Smriglio). Once that of a
//! pair is, every image of the pair becomes an edge, which tightens all later bounds.
//!
//! No fact depends on what a subtree holds, so subtrees can be searched in any order, or elsewhere.

use fastrand::Rng;

use super::node::Node;
use super::searcher::Searcher;
use super::symmetric_node::{Child, SymmetricNode};
use crate::search::Incumbent;
use crate::symmetry::{Group, RandomGenerators};
use crate::tuning;

tuning! {
    /// More random elements keep more of each stabiliser, and make each symmetric node dearer.
    POOL_SIZE: usize = 8, "permutations";
    /// A group with many generators gets one more for every two of them, up to so many.
    MAX_EXTRA_ELEMENTS: usize = 4, "permutations";
}

/// Hands out the subtrees below the symmetric part of the tree.
#[derive(Clone)]
pub struct OrbitalBranching {
    frames: Vec<SymmetricNode>,
    rng: Rng,
}

/// A generators for the search.
pub fn generators_of(group: &Group, rng: &mut Rng) -> RandomGenerators {
    let generators = group.generators();
    let extra = (generators.len() / 2).min(MAX_EXTRA_ELEMENTS.get());
    RandomGenerators::new(group.degree(), &generators, POOL_SIZE.get() + extra, rng)
}

impl OrbitalBranching {
    /// Starts at `root`, all of whose vertices are alive, with its group. With `pairs`, the images of an exhausted
    /// pair become edges. `resort` sorts each subtree anew.
    pub fn new(
        root: Node,
        generators: RandomGenerators,
        pairs: bool,
        resort: bool,
        seed: u64,
    ) -> Self {
        Self {
            frames: vec![SymmetricNode::root(root, generators, pairs, resort)],
            rng: Rng::with_seed(seed),
        }
    }

    /// Does one step, which may yield a subtree.
    pub fn step(&mut self, searcher: &mut Searcher, incumbent: &Incumbent) -> Option<Node> {
        let frame = self.frames.last_mut()?;
        let Some(child) = frame.advance(searcher, incumbent.target()) else {
            self.frames.pop();
            return None;
        };
        incumbent.offer(child.weight, || child.taken.clone());
        let has_branches = !searcher.branches(&child, incumbent.target()).is_empty();
        if has_branches {
            match frame.descend(child, searcher, &mut self.rng) {
                Child::Plain(node) => return Some(node),
                Child::Symmetric(frame) => self.frames.push(frame),
            }
        }
        None
    }

    /// The nodes with a group that it is in, the highest first.
    pub(super) fn frames(&self) -> &[SymmetricNode] {
        &self.frames
    }

    /// The number of nodes with a group that it is in.
    pub fn depth(&self) -> usize {
        self.frames.len()
    }

    /// Counts the deepest of those as handed out, with all that [`Self::remainder`] gives for it.
    pub fn give_away(&mut self) {
        self.frames.pop();
    }

    /// Whether every subtree has been handed out.
    pub fn is_done(&self) -> bool {
        self.frames.is_empty()
    }

    /// What has not been handed out, the highest first, each with the factor that its symmetry is likely to save.
    pub fn remainder(&self) -> impl Iterator<Item = (Node, f64)> + '_ {
        self.frames.iter().map(SymmetricNode::remainder)
    }
}
