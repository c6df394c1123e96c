//! One thread's measurements at one depth of the tree, which set the budgets of its optional tests.
//!
//! Both the isomorphism test and the solver's branch and bound can prune a whole subtree, and both can be
//! wasted. Neither is needed for a right answer at an inner node, so each is used for as long as it
//! pays.

use stabsym_base::tuning;
use stabsym_base::work::Work;

tuning! {
    /// After it fails to prune, the branch and bound skips up to so many nodes of that depth.
    MAX_BACKOFF: u32 = 63, "nodes";
    /// Isomorphism tests of partial sets get `subtree work / this`, even if they never prune.
    ISOMORPHISM_TEST_DIVISOR: Work = 16, "divisor";
    /// The moving average of subtree work is `(this · average + latest) / (this + 1)`.
    SUBTREE_HISTORY: Work = 7, "factor";
}

/// The measurements of one depth.
#[derive(Clone, Copy, Default)]
pub struct DepthStatistics {
    /// The average work below a node that branches, once one has been searched.
    subtree: Option<Work>,
    /// What tests for isomorphs have saved, less what they have cost.
    credit: i64,
    /// The nodes that the branch and bound will skip after its next failure.
    backoff: u32,
    /// The nodes that it still skips after its last failure.
    skips: u32,
}

impl DepthStatistics {
    /// The work to expect below a node that branches.
    pub fn subtree(&self) -> Option<Work> {
        self.subtree
    }

    /// Notes a subtree that took this much work.
    pub fn note_subtree(&mut self, work: Work) {
        let past = self.subtree.unwrap_or(work);
        self.subtree = Some((SUBTREE_HISTORY.get() * past + work) / (SUBTREE_HISTORY.get() + 1));
        self.credit += (work / ISOMORPHISM_TEST_DIVISOR.get()) as i64;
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

    /// Whether the branch and bound should be tried on this node.
    pub fn is_search_due(&mut self) -> bool {
        let is_due = self.skips == 0;
        self.skips = self.skips.saturating_sub(1);
        is_due
    }

    /// Notes whether the branch and bound pruned its node.
    pub fn note_search(&mut self, has_pruned: bool) {
        if has_pruned {
            self.backoff /= 2;
        } else {
            self.skips = self.backoff;
            self.backoff = (2 * self.backoff + 1).min(MAX_BACKOFF.get());
        }
    }
}
