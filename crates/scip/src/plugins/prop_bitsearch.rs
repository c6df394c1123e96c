//! Hands a node's unfixed vertices to the bit-parallel search, when they are few enough.
//!
//! The search ignores all other constraints, so it solves a relaxation. If even that holds nothing
//! better than the incumbent, the node is cut off; what it finds is offered to SCIP, which checks
//! it. SCIP's numbers become integers here, each rounded to the side that keeps the node.

use rustc_hash::{FxHashMap, FxHashSet};
use stabsym_algorithms::search::Incumbent;
use stabsym_algorithms::search::tree::{Node, Searcher, TreeOptions};
use stabsym_base::error::Result;
use stabsym_base::graph::{Vertex, Weight};
use stabsym_base::tuning;
use stabsym_base::work::{MILLI, Work, allowance};

use super::cons_stable_set::StableSet;
use crate::parameters;
use crate::scip::{Constraint, Frequency, Outcome, Scip, Var};

tuning! {
    /// The propagator tries the search on nodes with at most so many unfixed vertices, at first.
    FIRST_SIZE: f64 = 150.0, "vertices";
    /// That size limit never falls below this, so that the propagator can recover.
    MIN_SIZE: f64 = 16.0, "vertices";
    /// The size limit never rises above this, as each try builds a bit matrix.
    MAX_SIZE: f64 = 2000.0, "vertices";
    /// The size limit is multiplied by this when the search cuts a node off.
    GROWTH: f64 = 1.03, "factor";
    /// The size limit is multiplied by this when the search fails to.
    SHRINKAGE: f64 = 0.95, "factor";
}

/// The profits are scaled to a sum of about this many bits.
const PROFIT_BITS: i32 = 56;
/// Scaled numbers beyond this count as infinite, so that any number of them add up in 128 bits.
const HUGE: f64 = 1e28;
/// The value offered for a variable that has no lower bound.
const LOWEST_VALUE: f64 = -1e9;

/// A grid of integers for objective values. Its scale is a power of two, so scaling is exact.
#[derive(Clone, Copy)]
struct Grid {
    scale: f64,
}

impl Grid {
    fn for_total(profit: f64) -> Self {
        let bits = profit.log2().ceil() as i32;
        Self {
            scale: 2f64.powi(PROFIT_BITS - bits),
        }
    }

    fn floor(self, value: f64) -> Option<i128> {
        let scaled = value * self.scale;
        (scaled.abs() < HUGE).then(|| scaled.floor() as i128)
    }

    fn ceil(self, value: f64) -> Option<i128> {
        self.floor(-value).map(|negated| -negated)
    }
}

/// The least that `var` can add to the objective at this node, rounded down.
fn least_cost(scip: Scip, var: Var) -> Option<f64> {
    let cost = var.cost();
    if cost == 0.0 {
        return Some(0.0);
    }
    let (lower, upper) = var.bounds();
    let best = if cost > 0.0 { lower } else { upper };
    let product = cost * best;
    // The fused multiply-add gives the exact error of the product.
    let rounded_up = cost.mul_add(best, -product) < 0.0;
    let least = if rounded_up {
        product.next_down()
    } else {
        product
    };
    scip.is_finite(best).then_some(least)
}

/// The least that all variables but the `searched` ones add to the objective.
fn least_cost_beside(scip: Scip, searched: &[Var], grid: Grid) -> Option<i128> {
    let searched: FxHashSet<&Var> = searched.iter().collect();
    let others = scip
        .vars()
        .into_iter()
        .filter(|var| !searched.contains(var));
    others.map(|var| grid.floor(least_cost(scip, var)?)).sum()
}

/// The most profit at which a solution is of no interest to SCIP, if the other variables cost `rest`.
fn target_profit(scip: Scip, rest: i128, grid: Grid) -> Option<Weight> {
    // A tie with the cutoff is kept: in a large objective, its margin is lost to rounding.
    let above_cutoff = grid.floor(scip.cutoff_bound()?)? + 1;
    let no_better = scip.upper_bound().and_then(|best| grid.ceil(best));
    let useless = no_better.map_or(above_cutoff, |best| best.min(above_cutoff));
    Some((rest - useless).clamp(-1, Weight::MAX.into()) as Weight)
}

/// Offers SCIP the solution with `ones` at 1, and all other variables at their lower bounds.
fn offer(scip: Scip, ones: impl Iterator<Item = Var>) -> Result<()> {
    let lowest = |var: Var| (var, var.bounds().0.max(LOWEST_VALUE));
    let mut values: FxHashMap<Var, f64> = scip.vars().into_iter().map(lowest).collect();
    values.extend(ones.map(|var| (var, 1.0)));
    scip.offer(values).map(drop)
}

struct Propagator {
    searcher: Searcher,
    /// The most vertices worth a try. It rises with each cutoff and falls with each failure.
    size: f64,
}

impl Propagator {
    fn run(&mut self, scip: Scip, set: &StableSet) -> Result<Outcome> {
        let graph = &set.conflicts.graph;
        let is_profitable = |&v: &Vertex| {
            let var = set.vars()[v as usize];
            var.is_free() && var.is_active() && var.cost() < 0.0
        };
        let free: Vec<Vertex> = graph.vertices().filter(is_profitable).collect();
        if free.is_empty() || free.len() as f64 > self.size {
            return Ok(Outcome::Nothing);
        }
        let vars: Vec<Var> = free.iter().map(|&v| set.vars()[v as usize]).collect();
        let grid = Grid::for_total(vars.iter().map(|var| -var.cost()).sum());
        // Profits are rounded up and the other costs down, and unprofitable vertices are left out.
        // So no solution at this node is better than the search makes it seem.
        let profit = |var: &Var| Some(grid.ceil(-var.cost())?.max(1) as Weight);
        let profits: Option<Vec<Weight>> = vars.iter().map(profit).collect();
        let Some((profits, rest)) = profits.zip(least_cost_beside(scip, &vars, grid)) else {
            return Ok(Outcome::Nothing);
        };
        let Some(target) = target_profit(scip, rest, grid) else {
            return Ok(Outcome::Nothing);
        };

        let subgraph = graph.induced(&free).reweighted(profits);
        let incumbent = Incumbent::new(subgraph.positive_weight());
        incumbent.cut_off(target);
        let effort = scip.int(parameters::SEARCH_EFFORT) as Work * MILLI;
        let root = Node::sorted_root(&subgraph);
        let left = self
            .searcher
            .search(&root, &incumbent, &mut allowance(effort));
        if incumbent.value() > target {
            offer(scip, incumbent.set().iter().map(|&i| vars[i as usize]))?;
        }

        let new_target = target_profit(scip, rest, grid).unwrap_or(target);
        // A finished search shows that no set has more profit than its final target. That cuts the
        // node off only if SCIP has no use for such a set, which it may have if it rejected our
        // offer.
        let is_settled = left.is_empty() && incumbent.target() <= new_target;
        let (factor, outcome) = if is_settled {
            (GROWTH.get(), Outcome::Cutoff)
        } else {
            (SHRINKAGE.get(), Outcome::Nothing)
        };
        self.size = (self.size * factor).clamp(MIN_SIZE.get(), MAX_SIZE.get());
        Ok(outcome)
    }
}

pub(super) fn include(scip: Scip) -> Result<()> {
    let mut propagator = Propagator {
        searcher: Searcher::new(TreeOptions::ALL),
        size: FIRST_SIZE.get(),
    };
    let work = move |scip: Scip| {
        if scip.depth() < 1 || scip.is_probing() || scip.has_columns_to_come() {
            return Ok(Outcome::Skipped);
        }
        scip.for_each(|set: &StableSet| propagator.run(scip, set))
    };
    scip.include_propagator(
        ["bitsearch", "bit-parallel search of small subproblems"],
        Frequency {
            priority: -1000,
            depths: 1,
        },
        Box::new(work),
    )
}
