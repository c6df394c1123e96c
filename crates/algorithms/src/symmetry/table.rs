//! The Schreier-Sims table of the paper's section 2: leaders, each with its orbit under a group that
//! fixes the leaders before it.
//!
//! In a whole table that group is the stabiliser. In a filtered table, as the paper's authors build it, it is the
//! subgroup that comes of dropping each generator that moves a leader. The cuts of both are valid.

use fastrand::Rng;
use num_bigint::BigUint;
use rustc_hash::FxHashMap;
use stabsym_base::graph::Graph;

use super::big::product;
use super::chain::{Chain, ChainResult, LeaderRule, Level, Stabilisers};
use super::group::Group;
use super::shape::{Action, ShapeId};
use super::types::Halt;

/// The spare random generators of each factor in the first attempt at a whole table. Each attempt doubles them.
const FIRST_SPARE: usize = 10;
const ATTEMPTS: usize = 11;
/// One lost point changes the product of the orbit lengths by far more than this, and rounding by less.
const ORDER_TOLERANCE: f64 = 1e-9;

/// A Schreier-Sims table.
#[derive(Clone, Debug)]
pub struct Table {
    /// The leaders in the order of their choice.
    pub levels: Vec<Level>,
    /// The exact order of the group, unless the table is filtered or a limit ended the chain.
    pub order: Option<BigUint>,
    /// Whether the table goes on until no candidate has a follower.
    pub complete: bool,
    /// The group.
    pub group: Group,
}

/// Whether `lengths` multiply to `approximate_order`, a mantissa and a power of ten.
fn multiply_to(lengths: &[usize], (mantissa, mut exponent): (f64, i32)) -> bool {
    let mut ratio = 1.0 / mantissa;
    for &length in lengths {
        ratio *= length as f64;
        while ratio >= 2.0 && exponent > 0 {
            ratio /= 10.0;
            exponent -= 1;
        }
    }
    (ratio / 10f64.powi(exponent) - 1.0).abs() < ORDER_TOLERANCE
}

/// Numbers whose product is the order of `group`, if `result` went through whole stabilisers.
///
/// The orbit lengths of an action multiply to the order that Traces reports only if it did.
fn order_factors(group: &Group, result: &ChainResult) -> Option<Vec<usize>> {
    let mut lengths_of: FxHashMap<ShapeId, &[usize]> = FxHashMap::default();
    for (shape, lengths) in &result.lengths {
        if let Action::Generated(action) = &group.shapes[*shape as usize].action
            && !multiply_to(lengths, action.approximate_order)
        {
            return None;
        }
        lengths_of.insert(*shape, lengths);
    }
    let mut factors = Vec::new();
    for part in group.symmetric_parts() {
        let shape = group.shape_of(part);
        match shape.action {
            Action::Trivial => {}
            Action::Symmetric => factors.extend(2..=shape.parts.len()),
            Action::Generated(_) => factors.extend(lengths_of[&part.shape]),
        }
    }
    Some(factors)
}

/// Walks the chain of whole stabilisers, and gives the group's order if it got to the end.
///
/// If a random stabiliser was too small, the chain is built again from more random generators.
fn whole_chain(
    graph: &Graph,
    group: &Group,
    rule: LeaderRule,
    candidates: usize,
    halt: Halt,
) -> (ChainResult, Option<BigUint>) {
    let rng = &mut Rng::with_seed(0);
    let mut result = ChainResult::default();
    for attempt in 0..ATTEMPTS {
        let spare = FIRST_SPARE << attempt;
        let chain = Chain::new(
            graph,
            group,
            rule,
            candidates,
            Stabilisers::Random { spare },
        );
        let next = chain.descend(rng, halt);
        if !next.is_finished {
            // The levels of any attempt are a table, if only of subgroups.
            let longer = std::cmp::max_by_key(result, next, |result| result.levels.len());
            return (longer, None);
        }
        result = next;
        if let Some(factors) = order_factors(group, &result) {
            return (result, product(&factors, halt));
        }
    }
    (result, None)
}

/// The exact order of `graph`'s `group`, unless `halt` or a limit comes first.
pub fn exact_order(graph: &Graph, group: &Group, halt: Halt) -> Option<BigUint> {
    whole_chain(graph, group, LeaderRule::Largest, 0, halt).1
}

impl Table {
    /// Builds the whole table of `graph`'s `group`. Only the first `candidates` vertices lead, and no
    /// other shares their colours.
    pub fn new(
        graph: &Graph,
        group: Group,
        rule: LeaderRule,
        candidates: usize,
        halt: Halt,
    ) -> Self {
        let (result, order) = whole_chain(graph, &group, rule, candidates, halt);
        Self {
            levels: result.levels,
            complete: order.is_some() && !result.truncated,
            order,
            group,
        }
    }

    /// As [`Table::new`], but filtered. The result depends on the generators, not only on the group;
    /// [`Group::with_twins_left_in`] gives generators as the paper's authors had them.
    pub fn filtered(
        graph: &Graph,
        group: Group,
        rule: LeaderRule,
        candidates: usize,
        halt: Halt,
    ) -> Self {
        let rng = &mut Rng::with_seed(0);
        let result =
            Chain::new(graph, &group, rule, candidates, Stabilisers::Filtered).descend(rng, halt);
        Self {
            levels: result.levels,
            order: None,
            complete: result.is_finished && !result.truncated,
            group,
        }
    }

    /// The number of SST cuts.
    pub fn follower_count(&self) -> usize {
        self.levels.iter().map(|level| level.followers.len()).sum()
    }

    /// Theorem 3.1: permutes `values`, one per vertex, by an automorphism, so that no follower
    /// exceeds its leader.
    pub fn arrange<T: Copy + PartialOrd>(&self, values: &mut [T]) {
        for level in &self.levels {
            let mut largest = level.leader;
            for &follower in &level.followers {
                if values[follower as usize] > values[largest as usize] {
                    largest = follower;
                }
            }
            // Each representative fixes the earlier leaders, so the cuts of their levels stay satisfied.
            let mut position = self.group.position[largest as usize];
            for representatives in &level.representatives {
                position = representatives.apply(&self.group.layout, position, values);
            }
            assert_eq!(self.group.layout[position as usize], level.leader);
        }
    }
}
