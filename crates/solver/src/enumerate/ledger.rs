//! What one thread has learnt about one depth of the tree, and what it may therefore spend there.
//!
//! Both the test for isomorphs and the solver's search can save a whole subtree, and both can be
//! wasted. Neither is needed for a right answer at an inner node, so each is used for as long as it
//! pays.

use crate::tuning;
use crate::work::Work;

tuning! {
    /// After it has failed, it skips at most so many nodes of that depth.
    MAX_PAUSE: u32 = 63, "nodes";
    /// Tests of partial sets that never succeed still get one part in so many of the work.
    TRIAL_SHARE: Work = 16, "divisor";
    /// The weight of the past in the average size of subtrees, against 1 for the latest.
    MEMORY: Work = 7, "factor";
}

/// The records of one depth.
#[derive(Clone, Copy, Default)]
pub struct Ledger {
    /// The average work below a node that branches, once one has been searched.
    subtree: Option<Work>,
    /// What tests for isomorphs have saved, less what they have cost.
    credit: i64,
    /// The nodes that the solver's search skips after its next failure, and those it still has to
    /// skip.
    pause: u32,
    skips: u32,
}

impl Ledger {
    /// The work to expect below a node that branches.
    pub fn subtree(&self) -> Option<Work> {
        self.subtree
    }

    /// Notes a subtree that took this much work.
    pub fn note_subtree(&mut self, work: Work) {
        let past = self.subtree.unwrap_or(work);
        self.subtree = Some((MEMORY.get() * past + work) / (MEMORY.get() + 1));
        self.credit += (work / TRIAL_SHARE.get()) as i64;
    }

    /// The work that a test for isomorphs may take now.
    pub fn test_allowance(&self) -> Work {
        match self.subtree {
            Some(subtree) if self.credit > 0 => subtree / 2,
            _ => 0,
        }
    }

    /// Notes a test for isomorphs.
    pub fn note_test(&mut self, work: Work, has_pruned: bool) {
        let saved = self.subtree.filter(|_| has_pruned).unwrap_or(0);
        self.credit = self.credit.saturating_add(saved as i64 - work as i64);
    }

    /// Whether the solver's search should be tried on this node.
    pub fn takes_turn(&mut self) -> bool {
        let is_due = self.skips == 0;
        self.skips = self.skips.saturating_sub(1);
        is_due
    }

    /// Notes how the solver's search did.
    pub fn note_search(&mut self, has_pruned: bool) {
        if has_pruned {
            self.pause /= 2;
        } else {
            self.skips = self.pause;
            self.pause = (2 * self.pause + 1).min(MAX_PAUSE.get());
        }
    }
}
