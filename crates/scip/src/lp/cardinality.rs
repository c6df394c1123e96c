//! A limit on the number of vertices, for weights that are nearly equal.
//!
//! With such weights, an LP solution with k + ½ vertices in all outweighs every set of k vertices,
//! and branching on single vertices hardly changes that. A bound on the number of vertices can be
//! rounded down to k, which cuts that solution off.

use stabsym_algorithms::cuts::{Cut, VIOLATION};
use stabsym_algorithms::search::Incumbent;
use stabsym_algorithms::symmetry::Halt;
use stabsym_base::graph::{Graph, Vertex, Weight};
use stabsym_base::stop::Stop;
use stabsym_base::tuning;
use stabsym_base::work::{MILLI, Work, allowance};

use super::progress::Progress;
use super::search::search;

tuning! {
    /// A profit this close to the median is typical.
    NEAR: f64 = 0.35, "fraction";
    /// With fewer typical profits, the number of vertices says too little about the objective.
    MIN_NEAR: f64 = 0.75, "fraction";
    /// No vertex counts for more, which keeps the row's coefficients small.
    MAX_COUNT: f64 = 8.0, "typical vertices";
    /// The limit is lowered at most so often, as each time takes an LP of its own.
    ATTEMPTS: usize = 2, "attempts";
    /// The work of one attempt to lower the limit.
    EFFORT: Work = 300 * MILLI, "work";
}

/// The inequality `Σ count(v) · x(v) ≤ limit`, in which a vertex of typical profit counts once.
pub struct Cardinality {
    /// Zero for the vertices that it leaves out.
    counts: Vec<Weight>,
    /// No stable set counts more.
    limit: Weight,
    attempts_left: usize,
}

impl Cardinality {
    /// The inequality for `profits`, unless they are all equal or far from it.
    pub fn for_profits(profits: &[f64]) -> Option<Self> {
        let mut sorted: Vec<f64> = profits.iter().copied().filter(|&p| p > 0.0).collect();
        sorted.sort_by(f64::total_cmp);
        let typical = *sorted.get(sorted.len() / 2)?;
        let is_near = |&&profit: &&f64| (profit / typical - 1.0).abs() <= NEAR.get();
        let near = sorted.iter().filter(is_near).count() as f64;
        if sorted.first() == sorted.last() || near < MIN_NEAR.get() * sorted.len() as f64 {
            return None;
        }
        let count = |&profit: &f64| (profit / typical).round().clamp(0.0, MAX_COUNT.get());
        let counts: Vec<Weight> = profits.iter().map(|p| count(p) as Weight).collect();
        Some(Self {
            limit: counts.iter().sum(),
            counts,
            attempts_left: ATTEMPTS.get(),
        })
    }

    fn cut(&self) -> Cut {
        let terms = (0..).zip(&self.counts).map(|(v, &count)| (v, count as f64));
        Cut::new(terms, self.limit as f64)
    }

    /// Tries to lower the limit until it cuts off `x`, with exact LP bounds on `graph`.
    pub fn tighten(&mut self, graph: &Graph, x: &[f64], halt: Halt) {
        let load = self.cut().violation(x) + self.limit as f64;
        let wanted = (load - VIOLATION).floor();
        let is_fractional = load - wanted < 1.0 - VIOLATION;
        if self.attempts_left == 0 || !is_fractional || wanted >= self.limit as f64 {
            return;
        }
        self.attempts_left -= 1;
        let is_counted = |&v: &Vertex| self.counts[v as usize] > 0;
        let counted: Vec<_> = graph.vertices().filter(is_counted).collect();
        let counts = counted.iter().map(|&v| self.counts[v as usize]).collect();
        let subgraph = graph.induced(&counted).reweighted(counts);
        let incumbent = Incumbent::new(self.limit);
        incumbent.cut_off(wanted as Weight);
        let mut allowed = allowance(EFFORT.get());
        let spend = &mut |work, progress: Progress| allowed(work) && progress.nodes <= 1 && !halt();
        // The vertices left out count zero, so a bound on the subgraph bounds the left side. The
        // incumbent only gets certified bounds, so it is right even if the search fails or stops.
        _ = search(&subgraph, &incumbent, &Stop::default(), spend);
        debug_assert!(incumbent.value() <= incumbent.bound());
        self.limit = incumbent.bound();
    }

    /// The inequality, if `x` violates it.
    pub fn violated(&self, x: &[f64]) -> Option<Cut> {
        Some(self.cut()).filter(|cut| cut.violation(x) > VIOLATION)
    }
}
