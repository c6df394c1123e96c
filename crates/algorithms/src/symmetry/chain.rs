//! The walk down a stabiliser chain, which chooses the leaders.
//!
//! The action on twin classes splits into factors with disjoint supports. Each factor is followed by
//! a [`RandomGenerators`] of its own, and a queue holds the best orbit of each.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use fastrand::Rng;

use super::group::Group;
use super::orbits::Orbits;
use super::pool::{RandomGenerators, Transversal};
use super::types::{Halt, Moves};
use crate::graph::{Graph, Vertex};

/// The table ends here, which is sound: a table's first levels are a table too.
const MAX_FOLLOWERS: usize = 4_000_000;
/// A cap on the points in all pools, and on those in all stored transversals.
const MAX_POINTS: usize = 60_000_000;

/// How the next leader is chosen. It is the first vertex of the orbit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum LeaderRule {
    /// A smallest nontrivial orbit
    Smallest,
    /// A largest orbit
    Largest,
    /// A largest orbit among the followers of earlier leaders, if there is one (Definition 4.13)
    Stringent,
}

/// A leader with a nontrivial orbit.
#[derive(Clone, Debug)]
pub struct Level {
    /// The leader.
    pub leader: Vertex,
    /// The rest of its orbit, sorted.
    pub followers: Vec<Vertex>,
    /// The classes of the leader's factor, and the ways to the leader's among them. `None` if all
    /// followers are twins.
    pub(super) ways: Option<(Arc<[Vertex]>, Transversal)>,
}

impl Level {
    /// A leader and its sorted `followers`, for a caller that keeps the ways between them itself.
    pub fn bare(leader: Vertex, followers: Vec<Vertex>) -> Self {
        Self {
            leader,
            followers,
            ways: None,
        }
    }
}

/// How the chain gets from a group to the one that follows a leader.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Step {
    /// By random Schreier generators, from pools with about `spare` more elements than generators.
    Random { spare: usize },
    /// By dropping the generators that move the leader.
    Filter,
}

/// What a walk down the chain found.
#[derive(Default)]
pub struct Descent {
    /// The leaders in the order of their choice.
    pub levels: Vec<Level>,
    /// Whether a limit on the size left out some levels.
    pub truncated: bool,
    /// The orbit lengths on classes, if the walk got to the end of the chain.
    pub lengths: Option<Vec<usize>>,
}

/// Something that still has a nontrivial orbit.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Source {
    /// A factor, and the point of it to stabilise.
    Factor { index: usize, point: Vertex },
    /// A twin class that the factors fix, and how many of its members have led.
    Twins { class: Vertex, led: usize },
}

struct Factor {
    /// The class that each of its points stands for.
    classes: Arc<[Vertex]>,
    pool: RandomGenerators,
    /// The points that the pool still moves.
    moving: Vec<Vertex>,
}

/// An orbit's claim to be next. The greatest wins, and earlier fields count more.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    is_candidate: bool,
    /// Whether the stringent rule wants it before the others.
    is_stringent: bool,
    /// Its size, negated if small orbits come first.
    size: isize,
    /// Whether the deletion operation leaves its leader. This tie-break gives Example 4.3.
    survives: bool,
    leader: Reverse<Vertex>,
}

/// The state of one walk.
pub struct Chain<'a> {
    graph: &'a Graph,
    group: &'a Group,
    rule: LeaderRule,
    step: Step,
    /// Only so many of the first vertices may lead.
    candidates: usize,
    factors: Vec<Factor>,
    queue: BinaryHeap<(Rank, Source)>,
    following: Vec<bool>,
    /// What the deletion operation would remove.
    deleted: Vec<bool>,
}

impl Step {
    /// The elements in the pool of a factor.
    fn pool_size(self, generators: usize, degree: usize) -> usize {
        match self {
            Self::Filter => generators,
            // Many generators share slots, and few points need few spare ones.
            Self::Random { spare } => generators.min(4 * spare) + spare.min(2 * degree + spare / 2),
        }
    }
}

/// `generators` as permutations of the places in `classes`, which is sorted and holds all they move.
fn localise(generators: &[&Moves], classes: &[Vertex]) -> Vec<Moves> {
    let place = |class: Vertex| classes.partition_point(|&other| other < class) as Vertex;
    let localise_one = |moves: &&Moves| {
        moves
            .iter()
            .map(|&(from, to)| (place(from), place(to)))
            .collect()
    };
    generators.iter().map(localise_one).collect()
}

impl<'a> Chain<'a> {
    /// Splits the group into its factors. `None` if their pools would be too large.
    pub fn start(
        graph: &'a Graph,
        group: &'a Group,
        rule: LeaderRule,
        candidates: usize,
        step: Step,
        rng: &mut Rng,
    ) -> Option<Self> {
        let mut chain = Self {
            graph,
            group,
            rule,
            step,
            candidates,
            factors: Vec::new(),
            queue: BinaryHeap::new(),
            following: vec![false; graph.n()],
            deleted: vec![false; graph.n()],
        };
        let generators = || group.on_classes.iter().filter(|moves| !moves.is_empty());
        let moved_together =
            generators().flat_map(|moves| moves.iter().map(|&(from, _)| (from, moves[0].0)));
        let supports = Orbits::joining(group.classes.len(), moved_together);
        let mut by_support: Vec<Vec<&Moves>> = vec![Vec::new(); group.classes.len()];
        for moves in generators() {
            by_support[supports.smallest(moves[0].0) as usize].push(moves);
        }

        let mut points = 0;
        for classes in supports.lists() {
            if let [class] = classes[..] {
                chain.offer_twins(class, 0);
                continue;
            }
            let own = localise(&by_support[classes[0] as usize], &classes);
            let degree = classes.len();
            let size = step.pool_size(own.len(), degree);
            points += size * degree;
            if points > MAX_POINTS {
                return None;
            }
            let pool = match step {
                Step::Random { .. } => RandomGenerators::new(degree, &own, size, rng),
                Step::Filter => RandomGenerators::of_generators(degree, &own),
            };
            chain.factors.push(Factor {
                classes: classes.into(),
                pool,
                moving: (0..degree as Vertex).collect(),
            });
            chain.offer_factor(chain.factors.len() - 1);
        }
        Some(chain)
    }

    /// Follows the chain to its end, or until `halt`.
    pub fn descend(mut self, rng: &mut Rng, halt: Halt) -> Descent {
        let mut descent = Descent::default();
        let mut lengths = Vec::new();
        let mut followers = 0;
        let mut points = 0;
        while let Some((rank, source)) = self.queue.pop() {
            let Reverse(leader) = rank.leader;
            if rank.is_candidate && (followers > MAX_FOLLOWERS || points > MAX_POINTS) {
                descent.truncated = true;
            }
            // Orbits that the table does not want still count towards the group's order.
            let wanted = rank.is_candidate && !descent.truncated;
            let level = match source {
                Source::Twins { .. } if !wanted => continue,
                Source::Twins { class, led } => Level {
                    leader,
                    followers: self.group.classes[class as usize][led + 1..].to_vec(),
                    ways: None,
                },
                Source::Factor { .. } if halt() => return descent,
                Source::Factor { index, point } => self.stabilise(index, point, leader, rng),
            };
            if let Some((_, tree)) = &level.ways {
                lengths.push(tree.orbit().len());
                points += tree.stored_points();
            }
            if wanted {
                followers += level.followers.len();
                self.record(&level);
                descent.levels.push(level);
            }
            match source {
                Source::Twins { class, led } => self.offer_twins(class, led + 1),
                Source::Factor { index, .. } => {
                    self.offer_twins(self.group.class_of[leader as usize], 1);
                    self.offer_factor(index);
                }
            }
        }
        descent.lengths = Some(lengths);
        descent
    }

    /// Makes factor `index` fix `point`, the class of `leader`, and returns the leader's level.
    fn stabilise(&mut self, index: usize, point: Vertex, leader: Vertex, rng: &mut Rng) -> Level {
        let factor = &mut self.factors[index];
        let tree = factor.pool.transversal(point);
        match self.step {
            Step::Random { .. } => factor.pool.stabilise(&tree, rng),
            Step::Filter => factor.pool.keep_those_fixing(point),
        }
        factor.moving.retain(|&other| other != point);

        let members = |&p: &Vertex| &self.group.classes[factor.classes[p as usize] as usize];
        let orbit = tree.orbit().iter().flat_map(members).copied();
        let mut followers: Vec<Vertex> = orbit.filter(|&v| v != leader).collect();
        followers.sort_unstable();
        Level {
            leader,
            followers,
            ways: Some((Arc::clone(&factor.classes), tree)),
        }
    }

    fn record(&mut self, level: &Level) {
        let leader_deleted = self.deleted[level.leader as usize];
        for &follower in &level.followers {
            self.following[follower as usize] = true;
            if leader_deleted || self.graph.adjacent(level.leader, follower) {
                self.deleted[follower as usize] = true;
            }
        }
    }

    fn rank(&self, leader: Vertex, size: usize) -> Rank {
        Rank {
            is_candidate: (leader as usize) < self.candidates,
            is_stringent: self.rule == LeaderRule::Stringent && self.following[leader as usize],
            size: match self.rule {
                LeaderRule::Smallest => -(size as isize),
                LeaderRule::Largest | LeaderRule::Stringent => size as isize,
            },
            // The authors' tables take no notice of deletion.
            survives: self.step == Step::Filter || !self.deleted[leader as usize],
            leader: Reverse(leader),
        }
    }

    /// Queues the members of `class` that have not led, if there are two or more.
    fn offer_twins(&mut self, class: Vertex, led: usize) {
        let rest = &self.group.classes[class as usize][led..];
        if rest.len() > 1 {
            let rank = self.rank(rest[0], rest.len());
            self.queue.push((rank, Source::Twins { class, led }));
        }
    }

    /// Queues a factor's best orbit, and the classes that it has ceased to move.
    fn offer_factor(&mut self, index: usize) {
        let classes = Arc::clone(&self.factors[index].classes);
        let sizes = self.factors[index].pool.orbits().sizes();
        let mut best = None;
        for point in std::mem::take(&mut self.factors[index].moving) {
            let class = classes[point as usize];
            let size = sizes[point as usize];
            if size == 1 {
                self.offer_twins(class, 0);
                continue;
            }
            self.factors[index].moving.push(point);
            // Only the first point of an orbit has a size.
            if size > 1 {
                let members = &self.group.classes[class as usize];
                let rank = self.rank(members[0], members.len() * size);
                best = best.max(Some((rank, Source::Factor { index, point })));
            }
        }
        self.queue.extend(best);
    }
}
