//! One solve, which other threads can ask for its best answer at any moment.
//!
//! Every problem becomes one of maximising: a cover is what a stable set leaves, and a clique is a stable
//! set of the complement, or is searched for directly if that would be large.

use std::borrow::Cow;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use super::parts::Parts;
use super::{Config, Options, Problem, Settings, Status, sparse_clique};
use crate::error::{Error, Result};
use crate::graph::{Graph, Vertex, Weight};
use crate::reduce::sst::Statistics;
use crate::search::Incumbent;
use crate::search::tree::orbital;
use crate::stop::Stop;
use crate::symmetry::{Group, Pool};
use crate::threads;

/// What a solve reports besides its answer.
#[derive(Clone, Debug, Default)]
pub struct Figures {
    /// The nodes of all search trees.
    pub nodes: u64,
    /// What SST did, summed over the components.
    pub sst: Statistics,
    /// The vertices that the reductions left, once they have run.
    pub kernel: Option<usize>,
    /// The components of what they left.
    pub components: usize,
    /// The method that finished the largest component.
    pub finished_by: Option<&'static str>,
    /// An estimate of the share of the current search tree that is done.
    pub share_done: Option<f64>,
}

/// What all parts of a solve share.
pub struct Context {
    pub config: Config,
    pub settings: Settings,
    pub stop: Stop,
    pub threads: usize,
    pub seed: u64,
    pub figures: Mutex<Figures>,
}

impl Context {
    /// The context of a solve whose time limit starts now.
    pub fn new(options: &Options) -> Result<Self> {
        let config = Config::of(&options.settings)?;
        let stop = options
            .time_limit
            .map_or(options.stop.clone(), |limit| options.stop.within(limit));
        Ok(Self {
            config,
            settings: options.settings.clone(),
            stop: stop.within_seconds(config.seconds),
            threads: threads::count(options.threads),
            seed: options.seed,
            figures: Mutex::default(),
        })
    }

    /// The figures so far.
    pub fn figures(&self) -> MutexGuard<'_, Figures> {
        self.figures.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The group of `graph` as a pool, unless it is trivial or the budget runs out.
    pub fn pool_of(&self, graph: &Graph) -> Option<Pool> {
        let budget = self.symmetry_budget();
        let Some(group) = Group::of(graph, &|| budget.requested()) else {
            if !std::mem::replace(&mut self.figures().sst.ran_out, true) && !self.stop.requested() {
                log::warn!(
                    "symmetry detection ran out of its budget; the search goes on without symmetry"
                );
            }
            return None;
        };
        log::debug!(
            "a component of {} vertices has a group of order 10^{:.1}",
            graph.n(),
            group.log_order()
        );
        (!group.is_trivial())
            .then(|| orbital::pool_of(&group, &mut fastrand::Rng::with_seed(self.seed)))
    }

    /// The end of the time for one search for symmetry.
    pub fn symmetry_budget(&self) -> Stop {
        let third = self
            .stop
            .remaining()
            .map_or(f64::INFINITY, |time| time.as_secs_f64() / 3.0);
        self.stop
            .within_seconds(self.config.symmetry_seconds.min(third))
    }
}

/// A checked answer, in the terms of the problem that was asked.
#[derive(Clone, Debug)]
pub struct Answer {
    /// How the solve ended, or would end if it were stopped now.
    pub status: Status,
    /// The best set, sorted.
    pub set: Vec<Vertex>,
    /// Its weight.
    pub value: Weight,
    /// No set is better.
    pub bound: Weight,
}

/// A solve.
pub struct Run<'a> {
    input: &'a Graph,
    /// The input, with a negative weight on each barred vertex.
    pub(super) graph: Cow<'a, Graph>,
    problem: Problem,
    /// The cutoff, as a weight of stable sets or cliques.
    floor: Option<Weight>,
    /// The start solution, and all that a search for cliques finds.
    pub(super) whole: Incumbent,
    parts: OnceLock<Parts>,
    pub(super) context: Context,
}

/// A first set, for a solve that is stopped before it has one.
fn first_fit(graph: &Graph, clique: bool) -> Vec<Vertex> {
    let positive = || graph.vertices().filter(|&v| graph.weight(v) > 0);
    if !clique {
        return graph.first_fit(positive());
    }
    let (mut met, mut set) = (vec![0; graph.n()], Vec::new());
    for v in positive()
        .max_by_key(|&v| graph.degree(v))
        .into_iter()
        .chain(positive())
    {
        if met[v as usize] == set.len() {
            set.push(v);
            graph
                .neighbours(v)
                .iter()
                .for_each(|&u| met[u as usize] += 1);
        }
    }
    set
}

impl<'a> Run<'a> {
    /// Prepares a solve; its time limit starts now.
    pub fn new(input: &'a Graph, options: &Options) -> Result<Self> {
        let context = Context::new(options)?;
        let mut graph = Cow::Borrowed(input);
        if !options.barred.is_empty() {
            let mut weights = input.weights().to_vec();
            options
                .barred
                .iter()
                .for_each(|&v| weights[v as usize] = -1);
            graph = Cow::Owned(input.clone().reweighted(weights));
        }
        let whole = Incumbent::new(graph.positive_weight());
        let mut run = Self {
            input,
            graph,
            problem: options.problem,
            floor: None,
            whole,
            parts: OnceLock::new(),
            context,
        };
        run.floor = options.cutoff.map(|cutoff| run.mirror(cutoff));
        run.whole.cut_off(run.floor.unwrap_or(0));
        if let Some(start) = &options.start {
            run.adopt(start, &options.barred)?;
        }
        Ok(run)
    }

    fn adopt(&self, start: &[usize], barred: &[Vertex]) -> Result<()> {
        let invalid = || {
            Error::Invalid(format!(
                "the start is no {} of the graph",
                self.problem.name().replace('-', " ")
            ))
        };
        let set: Option<Vec<Vertex>> = start
            .iter()
            .map(|&v| (v < self.graph.n()).then_some(v as Vertex))
            .collect();
        let mut set = set.ok_or_else(invalid)?;
        if self.problem == Problem::VertexCover {
            set = self.graph.others(&set);
        }
        if !self.is_feasible(&set) || set.iter().any(|v| barred.binary_search(v).is_ok()) {
            return Err(invalid());
        }
        set.retain(|&v| self.graph.weight(v) > 0);
        self.whole.offer(self.graph.weight_of(&set), || set);
        Ok(())
    }

    fn is_feasible(&self, set: &[Vertex]) -> bool {
        if self.problem == Problem::Clique {
            self.input.is_clique(set)
        } else {
            self.input.is_stable(set)
        }
    }

    /// Turns the weight of a stable set into that of the cover it leaves, and back. Other problems need no turning.
    fn mirror(&self, weight: Weight) -> Weight {
        match self.problem {
            Problem::VertexCover => self
                .input
                .weights()
                .iter()
                .sum::<Weight>()
                .saturating_sub(weight),
            _ => weight,
        }
    }

    /// Solves until the answer is proven or a limit is reached.
    pub fn solve(&self) -> Result<()> {
        Error::catch(|| {
            let graph = match self.problem {
                Problem::Clique if sparse_clique::suits(&self.graph) => {
                    return sparse_clique::solve(&self.context, &self.graph, &self.whole);
                }
                Problem::Clique => Cow::Owned(self.graph.complement()),
                _ => Cow::Borrowed(&*self.graph),
            };
            let parts = self.parts.get_or_init(|| Parts::new(&self.context, &graph));
            drop(graph);
            parts.solve(&self.context, &self.whole)
        })
    }

    /// The weight of the best stable set or clique, and a bound on it.
    fn range(&self) -> (Weight, Weight) {
        let (value, bound) = self.parts.get().map_or((0, Weight::MAX), Parts::range);
        (value.max(self.whole.value()), bound.min(self.whole.bound()))
    }

    /// The best value and the bound so far. This is cheap, and not checked.
    pub fn progress(&self) -> (Weight, Weight) {
        let (value, bound) = self.range();
        (self.mirror(value), self.mirror(bound))
    }

    /// The figures so far.
    pub fn figures(&self) -> Figures {
        self.context.figures().clone()
    }

    /// The signal that ends this solve.
    pub fn stop(&self) -> &Stop {
        &self.context.stop
    }

    /// The best answer so far, checked against the input.
    pub fn answer(&self) -> Result<Answer> {
        // The bound is read first: it stays true, whatever is found while the set is put together.
        let (value, bound) = self.range();
        let mut sets = vec![self.whole.set()];
        sets.extend(self.parts.get().map(Parts::best_set));
        sets.extend(
            (value < bound).then(|| first_fit(&self.graph, self.problem == Problem::Clique)),
        );
        sets.iter_mut()
            .for_each(|set| set.retain(|&v| self.graph.weight(v) > 0));
        let mut set = sets
            .into_iter()
            .max_by_key(|set| self.graph.weight_of(set))
            .unwrap_or_default();
        let weight = self.graph.weight_of(&set);
        if !self.is_feasible(&set) || !(value..=bound).contains(&weight) {
            return Err(Error::Internal(format!(
                "a set of weight {weight} (expected {value} to {bound}) failed its check"
            )));
        }
        let stop = &self.context.stop;
        let (status, bound) = match self.floor {
            Some(floor) if bound <= floor => (Status::Cutoff, floor),
            _ if weight == bound => (Status::Optimal, bound),
            _ if stop.timed_out() => (Status::TimeLimit, bound),
            _ if stop.requested() => (Status::Interrupted, bound),
            _ => (Status::OtherLimit, bound),
        };
        set.sort_unstable();
        if self.problem == Problem::VertexCover {
            set = self.input.others(&set);
        }
        Ok(Answer {
            status,
            value: self.input.weight_of(&set),
            set,
            bound: self.mirror(bound),
        })
    }
}
