//! The Schreier-Sims table of the paper's section 2: leaders, each with its orbit under a group that
//! fixes the leaders before it.
//!
//! In a whole table that group is the stabiliser. In a filtered table, the authors' kind, it is the
//! subgroup that comes of dropping each generator that moves a leader. The cuts of both are valid.

use fastrand::Rng;
use num_bigint::BigUint;

use super::chain::{Chain, Descent, LeaderRule, Level, Step};
use super::group::Group;
use super::types::Halt;
use crate::graph::{Graph, Vertex};

/// The spare elements of each pool in the first attempt at a whole table. Each attempt doubles them.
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

/// Whether `lengths` multiply to `magnitude`, a mantissa and a power of ten.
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

/// Multiplies in halves, which keeps a large factorial quick.
fn product(factors: &[usize]) -> BigUint {
    match factors {
        [] => 1u8.into(),
        [factor] => (*factor).into(),
        _ => {
            let (left, right) = factors.split_at(factors.len() / 2);
            product(left) * product(right)
        }
    }
}

/// Walks the chain of whole stabilisers, and gives the group's order if it got to the end.
///
/// The orbit lengths multiply to the order that Traces reports only if every stabiliser was the whole
/// stabiliser. Otherwise the chain is built again from larger pools.
fn whole_chain(
    graph: &Graph,
    group: &Group,
    rule: LeaderRule,
    candidates: usize,
    halt: Halt,
) -> (Descent, Option<BigUint>) {
    let rng = &mut Rng::with_seed(0);
    let mut descent = Descent::default();
    for attempt in 0..ATTEMPTS {
        let step = Step::Random {
            spare: FIRST_SPARE << attempt,
        };
        let Some(chain) = Chain::start(graph, group, rule, candidates, step, rng) else {
            break;
        };
        descent = chain.descend(rng, halt);
        let Some(mut factors) = descent.lengths.take() else {
            break;
        };
        if multiply_to(&factors, group.magnitude) {
            factors.extend(group.twin_factors());
            return (descent, Some(product(&factors)));
        }
    }
    (descent, None)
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
        let (descent, order) = whole_chain(graph, &group, rule, candidates, halt);
        Self {
            levels: descent.levels,
            complete: order.is_some() && !descent.truncated,
            order,
            group,
        }
    }

    /// As [`Table::new`], but filtered. The result depends on the generators, not only on the group;
    /// [`Group::with_twins_left_in`] gives generators as the authors had them.
    pub fn filtered(
        graph: &Graph,
        group: Group,
        rule: LeaderRule,
        candidates: usize,
        halt: Halt,
    ) -> Self {
        let rng = &mut Rng::with_seed(0);
        let descent = Chain::start(graph, &group, rule, candidates, Step::Filter, rng)
            .map(|chain| chain.descend(rng, halt))
            .unwrap_or_default();
        Self {
            levels: descent.levels,
            order: None,
            complete: descent.lengths.is_some() && !descent.truncated,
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
            let twin = self.move_to_leaders_class(level, largest, values);
            values.swap(level.leader as usize, twin as usize);
        }
    }

    /// Permutes `values` by an automorphism that takes `vertex` into the twin class of the leader of
    /// `level`, and fixes the earlier leaders. Returns the image of `vertex`.
    fn move_to_leaders_class<T: Copy>(
        &self,
        level: &Level,
        vertex: Vertex,
        values: &mut [T],
    ) -> Vertex {
        let members = |class: Vertex| &self.group.classes[class as usize];
        let from = self.group.class_of[vertex as usize];
        let to = self.group.class_of[level.leader as usize];
        let Some((classes, tree)) = level.ways.as_ref().filter(|_| from != to) else {
            return vertex;
        };
        let point = classes.partition_point(|&class| class < from) as Vertex;
        let mut images: Vec<Vertex> = (0..classes.len() as Vertex).collect();
        tree.pull(point, &mut images);

        let sources = classes.iter().flat_map(|&class| members(class));
        let old: Vec<T> = sources.map(|&v| values[v as usize]).collect();
        let targets = images.iter().flat_map(|&p| members(classes[p as usize]));
        for (&target, value) in targets.zip(old) {
            values[target as usize] = value;
        }
        let place = members(from).partition_point(|&v| v < vertex);
        members(to)[place]
    }
}
