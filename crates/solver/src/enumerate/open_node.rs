//! A node that hands out its children, one for each orbit that it must branch on.

use std::cmp::Reverse;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use stabsym_base::graph::{Bits, Vertex, bits};

use super::branching::Subproblem;
use super::contracted::ContractedGraph;
use super::path::{Branch, Path};
use super::subgroup::Subgroup;

/// A node that has not been visited.
pub struct PendingNode {
    /// What is left to decide.
    pub subproblem: Subproblem,
    /// The branch that leads to it, still without its orbit; the root has none.
    pub branch: Option<Branch>,
    /// The stabiliser of the vertices before that branch, unless it is trivial.
    pub group: Option<Arc<Subgroup>>,
}

/// A node whose children are being searched.
pub struct OpenNode {
    subproblem: Subproblem,
    path: Path,
    group: Option<Arc<Subgroup>>,
    /// The vertices that are still to be branched on, the next one last.
    branches: Vec<Vertex>,
    /// The number of children so far.
    rank: u32,
    /// Their orbits, if symmetry is used.
    done: Option<Bits>,
}

impl OpenNode {
    /// A node with its stabiliser. Of the `branches`, the first of each orbit is kept.
    pub fn new(
        subproblem: Subproblem,
        path: Path,
        group: Option<Arc<Subgroup>>,
        mut branches: Vec<Vertex>,
    ) -> Self {
        if let Some(group) = &group {
            let mut seen = FxHashSet::default();
            branches.retain(|&vertex| seen.insert(group.orbits().smallest(vertex)));
            // Long orbits go first, since they leave the least to their siblings.
            branches.sort_by_key(|&vertex| Reverse(group.orbit_size(vertex)));
        }
        branches.reverse();
        Self {
            subproblem,
            path,
            group,
            branches,
            rank: 0,
            done: None,
        }
    }

    /// The path to this node.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The number of vertices taken.
    pub fn depth(&self) -> usize {
        self.subproblem.depth
    }

    /// The number of children that have not been handed out.
    pub fn children_left(&self) -> usize {
        self.branches.len()
    }

    /// The next child. Its orbit is excluded from the later ones, whose branches record that if
    /// `is_symmetric`.
    pub fn next_child(
        &mut self,
        contracted: &ContractedGraph,
        is_symmetric: bool,
    ) -> Option<PendingNode> {
        let vertex = self.branches.pop()?;
        let branch = Branch {
            before: self.path.clone(),
            vertex,
            rank: self.rank,
            done: self.done.clone(),
            orbit: None,
            is_exact: self.group.as_ref().is_none_or(|group| group.is_whole()),
        };
        let node = PendingNode {
            subproblem: self.subproblem.child(contracted, vertex),
            branch: Some(branch),
            group: self.group.clone(),
        };
        self.rank += 1;
        if self.branches.is_empty() {
            // Random generators are large, and a deep path would hold them for each level.
            self.group = None;
            return Some(node);
        }
        // A set that holds any vertex of this orbit has an image under the stabiliser that holds this
        // vertex, and the child covers that image.
        let mut exclude = |vertex: Vertex| {
            bits::remove(&mut self.subproblem.candidates, vertex);
            if is_symmetric {
                let done = self.done.get_or_insert_with(|| Bits::new(contracted.len()));
                bits::insert(done, vertex);
            }
        };
        match &self.group {
            Some(group) if group.orbit_size(vertex) > 1 => {
                group.orbits().of(vertex).for_each(exclude)
            }
            _ => exclude(vertex),
        }
        Some(node)
    }
}
