//! The Schreier-Sims table of the paper's section 2: leaders, each with its orbit under the stabiliser
//! of the leaders before it.
//!
//! The action on twin classes splits into factors with disjoint supports, and each is followed down
//! its stabiliser chain by a [`Pool`]. The orbit lengths multiply to the order that Traces reports only
//! if every stabiliser was the whole stabiliser; otherwise the chain is built again from larger pools.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use fastrand::Rng;
use num_bigint::BigUint;

use super::{Group, Halt, Moves, Orbits, Pool, Transversal};
use crate::graph::{Graph, Vertex};

/// The table ends here, which is sound: a table's first levels are a table too.
const MAX_FOLLOWERS: usize = 4_000_000;
/// A cap on the points in all pools, and on those in all stored transversals.
const MAX_POINTS: usize = 60_000_000;

/// How the next leader is chosen. It is the first vertex of the orbit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum LeaderRule {
    /// A smallest nontrivial orbit
    #[value(alias = "min")]
    Smallest,
    /// A largest orbit
    #[value(alias = "max")]
    Largest,
    /// A largest orbit among the followers of earlier leaders, if there is one (Definition 4.13)
    #[value(alias = "str")]
    Stringent,
}

/// A leader with a nontrivial orbit.
#[derive(Clone, Debug)]
pub struct Level {
    /// The leader.
    pub leader: Vertex,
    /// The rest of its orbit, sorted.
    pub followers: Vec<Vertex>,
    /// The classes of the leader's factor, and the ways to the leader's among them. `None` if all followers are twins.
    ways: Option<(Arc<[Vertex]>, Transversal)>,
}

/// A Schreier-Sims table.
#[derive(Clone, Debug)]
pub struct Table {
    /// The leaders in the order of their choice.
    pub levels: Vec<Level>,
    /// The exact order of the group, unless a limit ended the chain.
    pub order: Option<BigUint>,
    /// Whether the table goes on until no candidate has a follower.
    pub complete: bool,
    /// The group.
    pub group: Group,
}

/// Something that still has a nontrivial orbit.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Source {
    /// A factor, and the point of it to stabilise.
    Factor(usize, Vertex),
    /// A twin class that the factors fix, and how many of its members have led.
    Twins(Vertex, usize),
}

struct Factor {
    classes: Arc<[Vertex]>,
    pool: Pool,
    /// The points that the pool still moves.
    moving: Vec<Vertex>,
}

/// Candidate, permitted, preferred size, not deleted, and the leader: the largest is next.
type Rank = (bool, bool, isize, bool, Reverse<Vertex>);

struct Chain<'a> {
    graph: &'a Graph,
    group: &'a Group,
    rule: LeaderRule,
    candidates: usize,
    factors: Vec<Factor>,
    queue: BinaryHeap<(Rank, Source)>,
    following: Vec<bool>,
    /// What the deletion operation would remove. It breaks ties, as in the paper's Example 4.3.
    deleted: Vec<bool>,
}

impl Chain<'_> {
    fn rank(&self, leader: Vertex, size: usize) -> Rank {
        let permitted = self.rule == LeaderRule::Stringent && self.following[leader as usize];
        let size = if self.rule == LeaderRule::Smallest {
            -(size as isize)
        } else {
            size as isize
        };
        (
            (leader as usize) < self.candidates,
            permitted,
            size,
            !self.deleted[leader as usize],
            Reverse(leader),
        )
    }

    fn offer_twins(&mut self, class: Vertex, led: usize) {
        if let rest @ [leader, _, ..] = &self.group.classes[class as usize][led..] {
            self.queue
                .push((self.rank(*leader, rest.len()), Source::Twins(class, led)));
        }
    }

    /// Queues a factor's best orbit, and the classes that it has ceased to move.
    fn offer_factor(&mut self, index: usize) {
        let (classes, orbits) = (
            Arc::clone(&self.factors[index].classes),
            self.factors[index].pool.orbits(),
        );
        let sizes = orbits.sizes();
        let (fixed, moving): (Vec<Vertex>, _) = self.factors[index]
            .moving
            .iter()
            .partition(|&&p| sizes[p as usize] == 1);
        fixed
            .into_iter()
            .for_each(|point| self.offer_twins(classes[point as usize], 0));
        let ranked = moving
            .iter()
            .filter(|&&point| sizes[point as usize] > 1)
            .map(|&point| {
                let members = &self.group.classes[classes[point as usize] as usize];
                (
                    self.rank(members[0], members.len() * sizes[point as usize]),
                    Source::Factor(index, point),
                )
            });
        let best = ranked.max();
        self.queue.extend(best);
        self.factors[index].moving = moving;
    }

    /// Splits the generators by their supports; `false` if the pools would be too large.
    fn start(&mut self, spare: usize, rng: &mut Rng) -> bool {
        let (generators, count) = (&self.group.on_classes, self.group.classes.len());
        let supports = Orbits::joining(
            count,
            generators
                .iter()
                .flat_map(|g| g.iter().map(|&(from, _)| (from, g[0].0))),
        );
        let mut owned: Vec<Vec<&Moves>> = vec![Vec::new(); count];
        generators
            .iter()
            .filter(|g| !g.is_empty())
            .for_each(|g| owned[supports.smallest(g[0].0) as usize].push(g));
        let mut points = 0;
        for classes in supports.lists() {
            if let [class] = classes[..] {
                self.offer_twins(class, 0);
                continue;
            }
            let local = |class: Vertex| classes.partition_point(|&other| other < class) as Vertex;
            let relabel = |moves: &&Moves| {
                moves
                    .iter()
                    .map(|&(from, to)| (local(from), local(to)))
                    .collect()
            };
            let own: Vec<Moves> = owned[classes[0] as usize].iter().map(relabel).collect();
            let size = own.len().min(4 * spare) + spare.min(2 * classes.len() + spare / 2);
            points += size * classes.len();
            if points > MAX_POINTS {
                return false;
            }
            let (pool, moving) = (
                Pool::new(classes.len(), &own, size, rng),
                (0..classes.len() as Vertex).collect(),
            );
            self.factors.push(Factor {
                classes: classes.into(),
                pool,
                moving,
            });
            self.offer_factor(self.factors.len() - 1);
        }
        true
    }

    fn record(&mut self, level: &Level) {
        let leader_gone = self.deleted[level.leader as usize];
        for &follower in &level.followers {
            self.following[follower as usize] = true;
            self.deleted[follower as usize] |=
                leader_gone || self.graph.adjacent(level.leader, follower);
        }
    }

    /// Follows the chain to its end, or until `halt`. Returns the orbit lengths on classes if it got there.
    fn descend(
        &mut self,
        table: &mut (Vec<Level>, bool),
        rng: &mut Rng,
        halt: Halt,
    ) -> Option<Vec<usize>> {
        let (mut lengths, mut followers, mut points) = (Vec::new(), 0, 0);
        while let Some(((candidate, .., Reverse(leader)), source)) = self.queue.pop() {
            table.1 &= !candidate || (followers <= MAX_FOLLOWERS && points <= MAX_POINTS);
            let members = |class: Vertex| &self.group.classes[class as usize];
            let mut level = Level {
                leader,
                followers: Vec::new(),
                ways: None,
            };
            let wanted = candidate && table.1;
            match source {
                Source::Twins(..) if !wanted => continue,
                Source::Twins(class, led) => level.followers.extend(&members(class)[led + 1..]),
                Source::Factor(..) if halt() => return None,
                Source::Factor(index, point) => {
                    let factor = &mut self.factors[index];
                    let tree = factor.pool.transversal(point);
                    factor.pool.stabilise(&tree, rng);
                    factor.moving.retain(|&other| other != point);
                    lengths.push(tree.orbit().len());
                    points += 5 * factor.classes.len();
                    level.followers.extend(
                        tree.orbit()
                            .iter()
                            .flat_map(|&p| members(factor.classes[p as usize]))
                            .skip(1),
                    );
                    level.followers.sort_unstable();
                    level.ways = Some((Arc::clone(&factor.classes), tree));
                }
            }
            if wanted {
                followers += level.followers.len();
                self.record(&level);
                table.0.push(level);
            }
            match source {
                Source::Twins(class, led) => self.offer_twins(class, led + 1),
                Source::Factor(index, _) => {
                    self.offer_twins(self.group.class_of[leader as usize], 1);
                    self.offer_factor(index);
                }
            }
        }
        Some(lengths)
    }
}

/// Whether `lengths` multiply to `magnitude`. One lost point changes the product far more than rounding does.
fn multiply_to(lengths: &[usize], magnitude: (f64, i32)) -> bool {
    let (mut ratio, mut exponent) = (1.0 / magnitude.0, magnitude.1);
    for &length in lengths {
        ratio *= length as f64;
        while ratio >= 2.0 && exponent > 0 {
            (ratio, exponent) = (ratio / 10.0, exponent - 1);
        }
    }
    (ratio / 10f64.powi(exponent) - 1.0).abs() < 1e-9
}

impl Table {
    /// Builds the table of `graph`'s `group`. Only the first `candidates` vertices lead, and no other shares their colours.
    pub fn new(
        graph: &Graph,
        group: Group,
        rule: LeaderRule,
        candidates: usize,
        halt: Halt,
    ) -> Self {
        let mut rng = Rng::with_seed(0);
        let mut levels = Vec::new();
        for spare in (1..12).map(|attempt| 5 << attempt) {
            let [following, deleted] = [(); 2].map(|()| vec![false; graph.n()]);
            let (factors, queue) = (Vec::new(), BinaryHeap::new());
            let mut chain = Chain {
                graph,
                group: &group,
                rule,
                candidates,
                factors,
                queue,
                following,
                deleted,
            };
            if !chain.start(spare, &mut rng) {
                break;
            }
            let mut table = (Vec::new(), true);
            let lengths = chain.descend(&mut table, &mut rng, halt);
            levels = table.0;
            let Some(lengths) = lengths else { break };
            if multiply_to(&lengths, group.magnitude) {
                let factors = lengths
                    .into_iter()
                    .chain(group.classes.iter().flat_map(|class| 2..=class.len()));
                let order = Some(product(&factors.collect::<Vec<_>>()));
                return Self {
                    levels,
                    order,
                    complete: table.1,
                    group,
                };
            }
        }
        Self {
            levels,
            order: None,
            complete: false,
            group,
        }
    }

    /// The number of SST cuts.
    pub fn follower_count(&self) -> usize {
        self.levels.iter().map(|level| level.followers.len()).sum()
    }

    /// Theorem 3.1: permutes `values`, one per vertex, by an automorphism, so that no follower exceeds its leader.
    pub fn arrange<T: Copy + PartialOrd>(&self, values: &mut [T]) {
        let members = |class: Vertex| {
            self.group.classes[class as usize]
                .iter()
                .map(|&v| v as usize)
        };
        for level in &self.levels {
            let larger = |best: Vertex, &v: &Vertex| {
                if values[v as usize] > values[best as usize] {
                    v
                } else {
                    best
                }
            };
            let mut best = level.followers.iter().fold(level.leader, larger);
            let (from, to) = (
                self.group.class_of[best as usize],
                self.group.class_of[level.leader as usize],
            );
            if let Some((classes, tree)) = level.ways.as_ref().filter(|_| from != to) {
                let mut images: Vec<Vertex> = (0..classes.len() as Vertex).collect();
                tree.pull(
                    classes.partition_point(|&class| class < from) as Vertex,
                    &mut images,
                );
                let old: Vec<T> = classes
                    .iter()
                    .flat_map(|&class| members(class))
                    .map(|v| values[v])
                    .collect();
                images
                    .iter()
                    .flat_map(|&p| members(classes[p as usize]))
                    .zip(old)
                    .for_each(|(v, old)| values[v] = old);
                best = self.group.classes[to as usize]
                    [members(from).take_while(|&v| v != best as usize).count()];
            }
            values.swap(level.leader as usize, best as usize);
        }
    }
}

/// Multiplies in halves, which keeps a large factorial quick.
fn product(factors: &[usize]) -> BigUint {
    match factors {
        [] => 1u8.into(),
        [factor] => (*factor).into(),
        _ => product(&factors[..factors.len() / 2]) * product(&factors[factors.len() / 2..]),
    }
}
