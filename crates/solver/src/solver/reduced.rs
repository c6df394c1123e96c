//! A graph after its reductions, as components that are solved apart. Isomorphic ones are solved
//! once.

use std::borrow::Cow;
use std::sync::Mutex;

use stabsym_algorithms::reduce::{self, Trace};
use stabsym_algorithms::search::tree::Subtree;
use stabsym_algorithms::search::{Incumbent, KnownSet};
use stabsym_base::error::Result;
use stabsym_base::graph::{Graph, Vertex, Weight};
use stabsym_base::threads::lock;
use stabsym_base::tuning;
use stabsym_base::work::{Work, allowance};

use super::known_set::Tracker;
use super::schedule::QUICK_TRY;
use super::way_back::WayBack;
use super::{components, first_sets, schedule, sharing};
use crate::task::{Advice, Component, Context, EngineKind};

tuning! {
    /// With more components than this, small ones are kept from SCIP, whose start-up would outweigh
    /// them. And only the last so many get a cutoff, as each takes a sum over all components.
    FEW_COMPONENTS: usize = 32, "components";
    /// Among many components, smaller ones than this are not worth SCIP's start-up.
    SMALL_FOR_SCIP: usize = 100, "vertices";
}

/// What the reductions leave of a graph.
pub struct Reduced {
    /// The components that differ, the smallest first.
    pub components: Vec<Component>,
    /// What lifts their sets to the original graph.
    pub way_back: WayBack,
    /// Whether the only component is the graph itself.
    is_untouched: bool,
}

impl Reduced {
    /// Reduces `graph` and takes it apart. Each step is checked against `known`, if there is one.
    pub fn new(context: &Context, graph: &Graph, known: Option<&KnownSet>) -> Self {
        let config = &context.config;
        let mut tracker = known.map(Tracker::new);
        // The paper's settings give SCIP the graph as it is. Our own code needs positive weights.
        let has_own_steps = config.rules.any() || config.local_search || config.components;
        let (rest, trace) = if config.forces(EngineKind::Scip) && !has_own_steps {
            (Cow::Borrowed(graph), Trace::default())
        } else {
            reduce::reduce_observed(
                graph,
                config.rules,
                &context.stop,
                &mut |rule, rest, trace| {
                    if let Some(tracker) = &mut tracker {
                        tracker.follow(rule, rest, trace);
                    }
                },
            )
        };

        let left = rest.n();
        let classes = if left == 0 {
            Vec::new()
        } else if config.components {
            components::classes(context, &rest)
        } else {
            vec![(rest.into_owned(), vec![(0..left as Vertex).collect()])]
        };
        let (graphs, copies): (Vec<Graph>, _) = classes.into_iter().unzip();
        let way_back = WayBack { trace, copies };
        let count = way_back.component_count();
        log::log!(
            context.log_level(),
            "{left} of {} vertices are left, in {count} components of {} kinds",
            graph.n(),
            graphs.len()
        );
        let reduced = Self {
            components: graphs.into_iter().map(Component::new).collect(),
            way_back,
            is_untouched: left == graph.n() && count == 1,
        };
        if let Some(set) = tracker.and_then(Tracker::finish) {
            reduced.watch(&set);
        }
        reduced
    }

    /// Has each component check its bounds against what `set`, a sorted set of the reduced
    /// graph, has in the copy where it has most.
    fn watch(&self, set: &[Vertex]) {
        for (index, Component { graph, incumbent }) in self.components.iter().enumerate() {
            let sets = self.way_back.in_copies(index, set).into_iter();
            let heaviest = sets.max_by_key(|own| graph.weight_of(own));
            incumbent.watch(KnownSet::new(graph, heaviest.unwrap_or_default()));
        }
    }

    /// Offers each component what `start`, a set of the original graph, has in it. Reductions may
    /// have left that with conflicts or gaps.
    pub fn adopt(&self, start: Vec<Vertex>) {
        let start = self.way_back.trace.project(start);
        if start.is_empty() {
            return;
        }
        for (index, component) in self.components.iter().enumerate() {
            for set in self.way_back.in_copies(index, &start) {
                let order = set.into_iter().chain(component.graph.vertices());
                component.offer(&component.graph.first_fit(order));
            }
        }
    }

    fn incumbents(&self) -> impl Iterator<Item = &Incumbent> {
        self.components.iter().map(|component| &component.incumbent)
    }

    /// The weight of the best set, at least.
    pub fn value(&self) -> Weight {
        self.way_back.total(self.incumbents().map(Incumbent::value))
    }

    /// No set weighs more.
    pub fn bound(&self) -> Weight {
        self.way_back.total(self.incumbents().map(Incumbent::bound))
    }

    /// The best set, in the vertices of the original graph.
    pub fn best_set(&self) -> Vec<Vertex> {
        self.way_back.lift(self.incumbents().map(Incumbent::set))
    }

    /// Gives the component at `index` the cutoff that follows from `target`, a cutoff for the
    /// original graph.
    fn cut_off_one(&self, index: usize, target: Weight) {
        let incumbent = &self.components[index].incumbent;
        let copies = self.way_back.copies[index].len() as Weight;
        let beside = |(i, own): (usize, &Incumbent)| if i == index { 0 } else { own.bound() };
        let others = self
            .way_back
            .total(self.incumbents().enumerate().map(beside));
        // A set above `target` has at most `others` outside the copies of this component. So in one
        // copy it has more than (target − others) / copies, and this cutoff keeps that part.
        debug_assert!(copies > 0);
        incumbent.cut_off(target.saturating_sub(others).div_euclid(copies));
    }

    /// Looks only for sets of the original graph above `target`, also during a solve. Only the
    /// largest component gets the new cutoff at once.
    pub fn cut_off(&self, target: Weight) {
        if let Some(last) = self.components.len().checked_sub(1) {
            self.cut_off_one(last, target);
        }
    }

    /// Whether `component` gets a short search before anything else is set up for it.
    fn deserves_quick_try(
        &self,
        context: &Context,
        component: &Component,
        advice: Option<Advice>,
    ) -> bool {
        if context.config.forces(EngineKind::Scip) {
            return self.components.len() > FEW_COMPONENTS.get()
                && component.graph.n() < SMALL_FOR_SCIP.get();
        }
        advice.is_none_or(|advice| advice.estimate < QUICK_TRY.get() as f64)
    }

    /// Solves the component at `index`. After a stop, may return what is left of it.
    fn solve_one(
        &self,
        context: &Context,
        index: usize,
        whole: &Incumbent,
        advice: Option<Advice>,
    ) -> Result<Option<Vec<Subtree>>> {
        let component = &self.components[index];
        let waiting = &self.components[index + 1..];
        // While many components are open, their bounds leave a cutoff that prunes nothing.
        if waiting.len() < FEW_COMPONENTS.get() {
            self.cut_off_one(index, whole.target());
        }
        let advice = advice.filter(|_| waiting.is_empty());
        if self.deserves_quick_try(context, component, advice) {
            schedule::try_quickly(context, component);
            if component.incumbent.is_closed() {
                return Ok(None);
            }
        }
        schedule::solve(context, component, waiting, advice, solve_nested)
    }

    /// Solves each component. Only sets that beat the target of `whole`, the incumbent of the
    /// original graph, are of interest; the best one is in [`Self::best_set`]. `advice` is about
    /// the original graph, and goes to the largest component.
    ///
    /// After a stop, returns subtrees of the original graph that hold every better set, if the
    /// search got far enough and the reductions allow that.
    pub fn solve(
        &self,
        context: &Context,
        whole: &Incumbent,
        advice: Option<Advice>,
    ) -> Result<Option<Vec<Subtree>>> {
        let goes_on = || !context.stop.requested();
        if self.is_untouched {
            self.components[0].offer(&whole.set());
        }
        if context.config.local_search {
            for component in self.components.iter().take_while(|_| goes_on()) {
                first_sets::quick(context, component);
            }
        }
        let remainder = Mutex::new(None);
        let wanted_cores = if context.config.forces(EngineKind::Scip) {
            1
        } else {
            self.components.len()
        };
        sharing::for_each(context, self.components.len(), wanted_cores, |index| {
            let subtrees = self.solve_one(context, index, whole, advice)?;
            if index + 1 == self.components.len() {
                *lock(&remainder) = subtrees;
            }
            Ok(())
        })?;
        // The reductions keep the optimum, so their bound holds for the original graph.
        debug_assert!(self.value() <= self.bound());
        if self.bound() <= whole.target() {
            whole.close();
        }
        let remainder = lock(&remainder).take();
        Ok(remainder.and_then(|subtrees| self.lift_subtrees(subtrees)))
    }

    /// `subtrees` of the last component as subtrees of the original graph. That takes all other
    /// components to be solved, and reductions that only took and deleted vertices.
    fn lift_subtrees(&self, mut subtrees: Vec<Subtree>) -> Option<Vec<Subtree>> {
        let (_, earlier) = self.components.split_last()?;
        let [names] = &self.way_back.copies.last()?[..] else {
            return None;
        };
        let is_solved = |own: &Component| own.incumbent.value() == own.incumbent.bound();
        if !earlier.iter().all(is_solved) {
            return None;
        }
        let trace = &self.way_back.trace;
        if !trace.is_plain() {
            return None;
        }
        let settled = self
            .way_back
            .lift(earlier.iter().map(|own| own.incumbent.set()));
        for subtree in &mut subtrees {
            subtree.rename(|v| trace.original(names[v as usize]));
            subtree.taken.extend(&settled);
        }
        Some(subtrees)
    }
}

/// Reduces and solves `nested`, a graph whose optimum some engine needs.
pub(super) fn solve_nested(context: &Context, nested: &Component) -> Result<()> {
    let reduced = Reduced::new(context, &nested.graph, None);
    reduced.solve(context, &nested.incumbent, None)?;
    nested.offer(&reduced.best_set());
    nested.incumbent.prove(reduced.bound());
    Ok(())
}

/// Gives `component` to all engines, on one core and for about `effort`.
pub fn solve_briefly(context: &Context, component: &Component, effort: Work) -> Result<()> {
    let mut allowed = allowance(effort);
    let spend = &mut |work| allowed(work) && !context.stop.requested();
    context.run_nested(context.config, spend, |nested| {
        schedule::solve(nested, component, &[], None, solve_nested).map(drop)
    })
}
