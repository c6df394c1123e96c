//! A node that hands out its children, one for each orbit that it must branch on.

use std::cmp::Reverse;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::branching::Subproblem;
use super::path::{Path, Step};
use super::subgroup::Subgroup;
use super::units::Units;
use crate::graph::{Bits, Vertex, bits};

/// A node that has not been looked at.
pub struct Task {
    /// What is left to decide.
    pub subproblem: Subproblem,
    /// The last step, still without its orbit; the root has none.
    pub step: Option<Step>,
    /// The stabiliser of the units before that step, unless it is trivial.
    pub group: Option<Arc<Subgroup>>,
}

/// A node whose children are being searched.
pub struct Frame {
    subproblem: Subproblem,
    path: Path,
    group: Option<Arc<Subgroup>>,
    /// The units that are still to be branched on, the next one last.
    branches: Vec<Vertex>,
    /// The number of children so far, and their orbits if those are tracked.
    rank: u32,
    done: Option<Bits>,
}

impl Frame {
    /// A node with its stabiliser. Of the `branches`, the first of each orbit is kept.
    pub fn new(
        subproblem: Subproblem,
        path: Path,
        group: Option<Arc<Subgroup>>,
        mut branches: Vec<Vertex>,
    ) -> Self {
        if let Some(group) = &group {
            let mut seen = FxHashSet::default();
            branches.retain(|&unit| seen.insert(group.orbits().smallest(unit)));
            // Long orbits go first, since they leave the least to their siblings.
            branches.sort_by_key(|&unit| Reverse(group.orbit_size(unit)));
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

    /// The way to this node.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The number of units taken.
    pub fn depth(&self) -> usize {
        self.subproblem.depth
    }

    /// The number of children that have not been handed out.
    pub fn children_left(&self) -> usize {
        self.branches.len()
    }

    /// The next child. Its orbit is closed to the later ones, whose steps record that if
    /// `is_symmetric`.
    pub fn next_child(&mut self, units: &Units, is_symmetric: bool) -> Option<Task> {
        let unit = self.branches.pop()?;
        let step = Step {
            before: self.path.clone(),
            unit,
            rank: self.rank,
            done: self.done.clone(),
            orbit: None,
            is_exact: self.group.as_ref().is_none_or(|group| group.is_whole()),
        };
        let task = Task {
            subproblem: self.subproblem.child(units, unit),
            step: Some(step),
            group: self.group.clone(),
        };
        self.rank += 1;
        if self.branches.is_empty() {
            // Pools are large, and a deep path would hold one for each level.
            self.group = None;
            return Some(task);
        }
        let mut close = |unit: Vertex| {
            bits::remove(&mut self.subproblem.candidates, unit);
            if is_symmetric {
                let done = self.done.get_or_insert_with(|| Bits::new(units.len()));
                bits::insert(done, unit);
            }
        };
        match &self.group {
            Some(group) if group.orbit_size(unit) > 1 => group.orbits().of(unit).for_each(close),
            _ => close(unit),
        }
        Some(task)
    }
}
