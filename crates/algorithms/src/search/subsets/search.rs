//! The classifications of all levels of a chain, at work together.
//!
//! The levels get equal work, rather than one after another, so that each soon has a sample of what
//! its classes cost and yield. That tells early whether the search will end.

use stabsym_base::graph::Weight;
use stabsym_base::tuning;
use stabsym_base::work::{Spend, Work};

use super::chain::SubgraphChain;
use super::classification::Classification;
use crate::search::Incumbent;
use crate::search::tree::TreeOptions;

tuning! {
    /// For the forecast, a level's first extension counts as this far done until it ends.
    FIRST_PROGRESS: f64 = 0.1, "fraction";
    /// The search gives up when its classes hold more vertices. Each takes up to about ten bytes.
    MAX_STORED: usize = 30_000_000, "vertices";
}

/// A search for the sets above one cutoff.
pub struct SubsetSearch<'a> {
    incumbent: &'a Incumbent,
    cutoff: Weight,
    /// One for each level, the whole graph's first.
    classifications: Vec<Classification<'a>>,
    /// For each level, the least weight of the sets that it must find in its graph.
    needs: Vec<Weight>,
    spent: Vec<Work>,
}

impl<'a> SubsetSearch<'a> {
    /// A search for the sets that beat both `cutoff`, which is not negative, and `incumbent`.
    pub fn new(
        chain: &'a SubgraphChain,
        incumbent: &'a Incumbent,
        cutoff: Weight,
        options: TreeOptions,
        seed: u64,
    ) -> Self {
        let mut classifications = Vec::new();
        let mut needs = Vec::new();
        debug_assert!(cutoff >= 0);
        let unit = chain.levels[0].graph.weight_unit();
        let mut need = (cutoff / unit + 1) * unit;
        for level in &chain.levels {
            classifications.push(Classification::new(level, options, seed));
            needs.push(need);
            // The subgraph H holds the fraction ρ or more of each orbit, so the mean of w(g(S) ∩ H)
            // over the group is at least ρ·w(S). Some image of S has that much in H.
            need = level.fraction.of_weight(need, unit);
        }
        if let Some(last) = classifications.last_mut() {
            last.add(&[]);
        }
        Self {
            incumbent,
            cutoff,
            spent: vec![0; classifications.len()],
            classifications,
            needs,
        }
    }

    /// Whether every class has been extended. No set then beats both the cutoff and the incumbent.
    pub fn is_done(&self) -> bool {
        self.classifications
            .iter()
            .all(|classification| classification.open_classes() == 0)
    }

    /// Whether the largest subgraph may have more classes.
    pub fn is_classifying(&self) -> bool {
        self.classifications[1..]
            .iter()
            .any(|own| own.open_classes() > 0)
    }

    /// Whether its classes still fit into memory.
    pub fn has_room(&self) -> bool {
        let stored: usize = self
            .classifications
            .iter()
            .map(|classification| classification.stored)
            .sum();
        stored <= MAX_STORED.get()
    }

    /// Gives a slice of work to the level that has had the least.
    pub fn advance(&mut self, spend: Spend) {
        let open =
            (0..self.classifications.len()).filter(|&i| self.classifications[i].open_classes() > 0);
        let Some(number) = open.min_by_key(|&i| self.spent[i]) else {
            return;
        };
        let spent = &mut self.spent[number];
        let spend = &mut |work: Work| {
            *spent += work;
            spend(work)
        };
        if let Some(outer) = number.checked_sub(1) {
            let listing = Incumbent::listing(self.needs[number] - 1);
            for set in self.classifications[number].extend(listing, spend) {
                debug_assert!(
                    self.classifications[number].level.graph.weight_of(&set) >= self.needs[number]
                );
                spend(self.classifications[outer].add(&set));
            }
        } else {
            let own = Incumbent::new(Weight::MAX);
            own.cut_off(self.cutoff.max(self.incumbent.target()));
            for set in self.classifications[0].extend(own, spend) {
                let graph = &self.classifications[0].level.graph;
                debug_assert!(graph.is_stable(&set));
                self.incumbent.offer(graph.weight_of(&set), || set);
            }
        }
    }

    /// The work so far, and an estimate of the rest.
    pub fn work_done_and_left(&self) -> (f64, f64) {
        let mut left = 0.0;
        // How much of its work the next level has done, and so how many of its classes it has found.
        let mut fraction = 1.0;
        for (classification, &spent) in self.classifications.iter().zip(&self.spent).rev() {
            if classification.open_classes() > 0 {
                let extended = (classification.classes() - classification.open_classes()) as f64;
                fraction *= extended.max(FIRST_PROGRESS.get()) / classification.classes() as f64;
            }
            left += spent as f64 * (1.0 / fraction - 1.0);
        }
        (self.spent.iter().sum::<Work>() as f64, left)
    }

    /// The classes that needed no extension, as the images of their subgraph refuted them.
    pub fn refuted(&self) -> u64 {
        self.classifications
            .iter()
            .map(|own| own.averaging.refuted)
            .sum()
    }

    /// The nodes of all extensions.
    pub fn nodes(&self) -> u64 {
        self.classifications.iter().map(Classification::nodes).sum()
    }

    /// For each subgraph, the least weight of its sets, and their classes so far. By rare chance, a
    /// class is counted twice.
    pub fn classes(&self) -> Vec<(Weight, usize)> {
        let counts = self.classifications.iter().map(Classification::classes);
        self.needs[1..].iter().copied().zip(counts).collect()
    }
}
