//! All stages of a chain at work together.
//!
//! The stages get equal work, rather than one after another, so that each soon has a sample of what
//! its classes cost and yield. That tells early whether the search will end.

use super::chain::SubgraphChain;
use super::stage::Stage;
use crate::graph::Weight;
use crate::search::Incumbent;
use crate::search::tree::TreeOptions;
use crate::tuning;
use crate::work::{Spend, Work};

tuning! {
    /// A stage's first extension counts as this far done until it ends.
    FIRST_PROGRESS: f64 = 0.1, "fraction";
    /// The classes' sets take up to about ten times as many bytes.
    MAX_STORED: usize = 30_000_000, "vertices";
}

/// A search for the sets above one cutoff.
pub struct SubsetSearch<'a> {
    incumbent: &'a Incumbent,
    cutoff: Weight,
    /// The whole graph's first.
    stages: Vec<Stage<'a>>,
    /// For each stage, the least weight of the sets that it must find in its graph.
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
        let mut stages = Vec::new();
        let mut needs = Vec::new();
        let unit = chain.links[0].graph.weight_unit();
        let mut need = (cutoff / unit + 1) * unit;
        for link in &chain.links {
            stages.push(Stage::new(link, options, seed));
            needs.push(need);
            need = link.fraction.of_weight(need, unit);
        }
        if let Some(last) = stages.last_mut() {
            last.add(&[]);
        }
        Self {
            incumbent,
            cutoff,
            spent: vec![0; stages.len()],
            stages,
            needs,
        }
    }

    /// Whether every class has been extended. No set then beats both the cutoff and the incumbent.
    pub fn is_done(&self) -> bool {
        self.stages.iter().all(|stage| stage.open_classes() == 0)
    }

    /// Whether the largest subgraph may have more classes.
    pub fn is_classifying(&self) -> bool {
        self.stages[1..].iter().any(|own| own.open_classes() > 0)
    }

    /// Whether its classes still fit into memory.
    pub fn has_room(&self) -> bool {
        let stored: usize = self.stages.iter().map(|stage| stage.stored).sum();
        stored <= MAX_STORED.get()
    }

    /// Gives the stage that is furthest behind a short stint.
    pub fn advance(&mut self, spend: Spend) {
        let open = (0..self.stages.len()).filter(|&i| self.stages[i].open_classes() > 0);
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
            for set in self.stages[number].extend(listing, spend) {
                spend(self.stages[outer].add(&set));
            }
        } else {
            let own = Incumbent::new(Weight::MAX);
            own.cut_off(self.cutoff.max(self.incumbent.target()));
            for set in self.stages[0].extend(own, spend) {
                let weight = self.stages[0].link.graph.weight_of(&set);
                self.incumbent.offer(weight, || set);
            }
        }
    }

    /// The work so far, and an estimate of the rest.
    pub fn work_done_and_left(&self) -> (f64, f64) {
        let mut left = 0.0;
        // How much of its work the stage inside has done, and so how many of its classes it has found.
        let mut fraction = 1.0;
        for (stage, &spent) in self.stages.iter().zip(&self.spent).rev() {
            if stage.open_classes() > 0 {
                let extended = (stage.classes() - stage.open_classes()) as f64;
                fraction *= extended.max(FIRST_PROGRESS.get()) / stage.classes() as f64;
            }
            left += spent as f64 * (1.0 / fraction - 1.0);
        }
        (self.spent.iter().sum::<Work>() as f64, left)
    }

    /// The classes that needed no extension, as the images of their subgraph refuted them.
    pub fn refuted(&self) -> u64 {
        self.stages.iter().map(|own| own.averaging.refuted).sum()
    }

    /// The nodes of all extensions.
    pub fn nodes(&self) -> u64 {
        self.stages.iter().map(Stage::nodes).sum()
    }

    /// For each subgraph, the least weight of its sets, and their classes so far. By rare chance, a
    /// class is counted twice.
    pub fn classes(&self) -> Vec<(Weight, usize)> {
        let counts = self.stages.iter().map(Stage::classes);
        self.needs[1..].iter().copied().zip(counts).collect()
    }
}
