//! The walk down a stabiliser chain, which chooses the leaders.
//!
//! The stabiliser of the leaders so far is a direct product of factors. Each factor permutes some parts of a
//! [`Shape`](super::shape::Shape), and includes the whole groups of those parts. Once it no longer moves a
//! part, that part is *opened*: its own group becomes one or more factors. A queue holds the best orbit of
//! each factor.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use fastrand::Rng;
use stabsym_base::graph::{Graph, NONE, Vertex};

use super::group::Group;
use super::orbits::Orbits;
use super::random_generators::{RandomGenerators, Transversal};
use super::shape::{Action, Interval, ShapeId};
use super::types::{Halt, Moves};

/// The table ends here, which is sound: a table's first levels are a table too. Without a limit, k equal
/// components would give it a multiple of k² followers.
const MAX_FOLLOWERS: usize = 4_000_000;
/// A cap on the points in the random generators of one part, and on those in all stored transversals.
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

/// The permutations with which one factor takes other parts to the part that holds a leader.
#[derive(Clone, Debug)]
pub(super) struct Representatives {
    /// The factor's parts.
    parts: Arc<[Interval]>,
    /// The number of the leader's among them.
    target: usize,
    /// The coset representatives. Without them, any two parts can be swapped.
    transversal: Option<Transversal>,
}

/// A leader with a nontrivial orbit.
#[derive(Clone, Debug)]
pub struct Level {
    /// The leader.
    pub leader: Vertex,
    /// The rest of its orbit, sorted.
    pub followers: Vec<Vertex>,
    /// One entry for each factor that moves the leader, the outermost first.
    pub(super) representatives: Vec<Representatives>,
}

impl Level {
    /// A leader and its sorted `followers`, for a caller that keeps the coset representatives itself.
    pub fn bare(leader: Vertex, followers: Vec<Vertex>) -> Self {
        Self {
            leader,
            followers,
            representatives: Vec::new(),
        }
    }
}

/// The number of the last of `parts` that starts at `position` or before, or 0 if none does.
fn part_at(parts: &[Interval], position: u32) -> usize {
    let started = parts.partition_point(|part| part.start <= position);
    started.saturating_sub(1)
}

impl Representatives {
    /// Permutes `values`, one per vertex, so that the part at `position` goes to the leader's. Returns the
    /// image of the position.
    pub(super) fn apply<T: Copy>(&self, layout: &[Vertex], position: u32, values: &mut [T]) -> u32 {
        let source = part_at(&self.parts, position);
        let members = |part: usize| layout[self.parts[part].range()].iter().map(|&v| v as usize);
        if let Some(transversal) = self.transversal.as_ref().filter(|_| source != self.target) {
            let mut images: Vec<Vertex> = (0..self.parts.len() as Vertex).collect();
            transversal.map_to_root(source as Vertex, &mut images);
            let old: Vec<T> = (0..images.len())
                .flat_map(members)
                .map(|v| values[v])
                .collect();
            let targets = images.iter().flat_map(|&part| members(part as usize));
            for (target, value) in targets.zip(old) {
                values[target] = value;
            }
        } else {
            for (u, v) in members(source).zip(members(self.target)) {
                values.swap(u, v);
            }
        }
        self.parts[self.target].start + (position - self.parts[source].start)
    }
}

/// How the chain gets from a group to the one that follows a leader.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stabilisers {
    /// By random Schreier generators, with about `spare` more random elements than generators.
    Random { spare: usize },
    /// By dropping the generators that move the leader.
    Filtered,
}

/// What a walk down the chain found.
#[derive(Default)]
pub struct ChainResult {
    /// The leaders in the order of their choice.
    pub levels: Vec<Level>,
    /// Whether a limit on the size left out some levels.
    pub truncated: bool,
    /// Whether the walk got to the end of the chain.
    pub is_finished: bool,
    /// For each opened part whose action Traces found, its shape and the orbit lengths along the chain of
    /// that action. A finished walk has opened a part of each such shape.
    pub lengths: Vec<(ShapeId, Vec<usize>)>,
}

/// A direct factor of the current stabiliser.
struct Factor {
    /// The part that each of its points stands for, in the order of the layout.
    parts: Arc<[Interval]>,
    /// The points that it still moves.
    moving: Vec<Vertex>,
    /// Its elements, and its entry in [`ChainResult::lengths`]. Without them it is the symmetric group.
    elements: Option<(RandomGenerators, usize)>,
}

impl Factor {
    /// The point that it moves and that holds `position`, if there is one.
    fn point_at(&self, position: u32) -> Option<Vertex> {
        let point = part_at(&self.parts, position);
        let is_inside = self.parts[point].range().contains(&(position as usize));
        (is_inside && self.moving.contains(&(point as Vertex))).then_some(point as Vertex)
    }

    /// The orbits on the points in `moving`.
    fn orbits(&self) -> Vec<Vec<Vertex>> {
        let Some((elements, _)) = &self.elements else {
            return vec![self.moving.clone()];
        };
        let orbits = elements.orbits();
        let mut points = self.moving.clone();
        points.sort_by_key(|&point| orbits.smallest(point));
        let runs = points.chunk_by(|&a, &b| orbits.smallest(a) == orbits.smallest(b));
        runs.map(<[Vertex]>::to_vec).collect()
    }
}

/// An orbit's priority to be next. The greatest wins, and earlier fields count more.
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
    stabilisers: Stabilisers,
    /// Only so many of the first vertices may lead.
    candidates: usize,
    /// The orbits of the whole group. Below an orbit of a factor's points, two vertices are in one orbit of
    /// the factor exactly if they are in one of these, since the factor has the whole group of each part.
    orbits: Orbits,
    /// For each of those orbits, the smallest and the number of its vertices that a scan has met.
    met: Vec<(Vertex, usize)>,
    factors: Vec<Factor>,
    /// The best orbit of each factor that moves a point, with the number of the factor.
    queue: BinaryHeap<(Rank, usize)>,
    following: Vec<bool>,
    /// What the deletion operation would remove.
    deleted: Vec<bool>,
    /// Whether the table takes no more levels. The walk then goes on for the orbit lengths alone, which
    /// need only one part of each shape.
    is_counting: bool,
    /// For each shape, whether a part of it has been opened.
    is_opened: Vec<bool>,
    result: ChainResult,
}

impl Stabilisers {
    /// The number of elements that stand for a factor.
    fn element_count(self, generators: usize, degree: usize) -> usize {
        match self {
            Self::Filtered => generators,
            // Many generators share slots, and few points need few spare ones.
            Self::Random { spare } => generators.min(4 * spare) + spare.min(2 * degree + spare / 2),
        }
    }
}

/// Splits the group of `generators` on `0..degree` into factors with disjoint supports. Each comes as its
/// sorted points, and its generators as permutations of the places in that list. A fixed point has none.
fn direct_factors(degree: usize, generators: &[Moves]) -> Vec<(Vec<Vertex>, Vec<Moves>)> {
    let generators = || generators.iter().filter(|moves| !moves.is_empty());
    let moved_together =
        generators().flat_map(|moves| moves.iter().map(|&(from, _)| (from, moves[0].0)));
    let supports = Orbits::joining(degree, moved_together);
    let mut factors: Vec<_> = supports
        .lists()
        .into_iter()
        .map(|points| (points, Vec::new()))
        .collect();
    for moves in generators() {
        let smallest = supports.smallest(moves[0].0);
        let number = factors.partition_point(|(points, _)| points[0] < smallest);
        let (points, own) = &mut factors[number];
        let place = |point: Vertex| points.partition_point(|&other| other < point) as Vertex;
        own.push(
            moves
                .iter()
                .map(|&(from, to)| (place(from), place(to)))
                .collect(),
        );
    }
    factors
}

impl<'a> Chain<'a> {
    /// A walk that has not begun.
    pub fn new(
        graph: &'a Graph,
        group: &'a Group,
        rule: LeaderRule,
        candidates: usize,
        stabilisers: Stabilisers,
    ) -> Self {
        Self {
            graph,
            group,
            rule,
            stabilisers,
            candidates,
            orbits: group.orbits(),
            met: vec![(NONE, 0); graph.n()],
            factors: Vec::new(),
            queue: BinaryHeap::new(),
            following: vec![false; graph.n()],
            deleted: vec![false; graph.n()],
            is_counting: candidates == 0,
            is_opened: vec![false; group.shapes.len()],
            result: ChainResult::default(),
        }
    }

    /// Follows the chain to its end, or until `halt` fires or the random generators would be too large.
    pub fn descend(mut self, rng: &mut Rng, halt: Halt) -> ChainResult {
        self.result.is_finished = self.walk(rng, halt).is_some();
        self.result
    }

    fn walk(&mut self, rng: &mut Rng, halt: Halt) -> Option<()> {
        self.open(Vec::from_iter(self.group.whole), rng)?;
        let (mut followers, mut points) = (0, 0);
        // The factors from this number on are not in the queue yet.
        let mut first_new = 0;
        loop {
            while first_new < self.factors.len() {
                if halt() {
                    return None;
                }
                self.offer(first_new, rng)?;
                first_new += 1;
            }
            let Some((rank, factor)) = self.queue.pop() else {
                return Some(());
            };
            if halt() {
                return None;
            }
            if rank.is_candidate && (followers > MAX_FOLLOWERS || points > MAX_POINTS) {
                self.result.truncated = true;
            }
            self.is_counting |= !rank.is_candidate || self.result.truncated;
            if self.is_counting && self.factors[factor].elements.is_none() {
                let Factor { parts, moving, .. } = &self.factors[factor];
                self.open(vec![parts[moving[0] as usize]], rng)?;
                continue;
            }
            let level = self.stabilise(factor, rank.leader.0, rng)?;
            if !self.is_counting {
                let transversals = level
                    .representatives
                    .iter()
                    .flat_map(|own| &own.transversal);
                points += transversals.map(Transversal::stored_points).sum::<usize>();
                followers += level.followers.len();
                self.record(level);
            }
            self.offer(factor, rng)?;
        }
    }

    /// Adds the factors of the groups of `parts`, which no factor moves. `None` if their random
    /// generators would be too large.
    fn open(&mut self, mut parts: Vec<Interval>, rng: &mut Rng) -> Option<()> {
        let group = self.group;
        while let Some(outer) = parts.pop() {
            let shape = group.shape_of(outer);
            let is_known = std::mem::replace(&mut self.is_opened[outer.shape as usize], true);
            if shape.is_rigid || (is_known && self.is_counting) {
                continue;
            }
            let inner = outer.parts(&group.shapes);
            let generators = match &shape.action {
                Action::Trivial => {
                    parts.extend(inner);
                    continue;
                }
                Action::Symmetric => {
                    self.add_factor(inner.into(), None);
                    continue;
                }
                Action::Generated(action) => &action.moves,
            };
            let entry = self.result.lengths.len();
            self.result.lengths.push((outer.shape, Vec::new()));
            let mut stored_points = 0;
            for (points, generators) in direct_factors(inner.len(), generators) {
                let own = points.iter().map(|&point| inner[point as usize]);
                if generators.is_empty() {
                    parts.extend(own);
                    continue;
                }
                let size = self
                    .stabilisers
                    .element_count(generators.len(), points.len());
                stored_points += size * points.len();
                if stored_points > MAX_POINTS {
                    return None;
                }
                let elements = match self.stabilisers {
                    Stabilisers::Random { .. } => {
                        RandomGenerators::new(points.len(), &generators, size, rng)
                    }
                    Stabilisers::Filtered => {
                        RandomGenerators::of_generators(points.len(), &generators)
                    }
                };
                self.add_factor(own.collect(), Some((elements, entry)));
            }
        }
        Some(())
    }

    fn add_factor(&mut self, parts: Arc<[Interval]>, elements: Option<(RandomGenerators, usize)>) {
        let moving = (0..parts.len() as Vertex).collect();
        self.factors.push(Factor {
            parts,
            moving,
            elements,
        });
    }

    /// Makes the factor `outermost` fix `leader`, and then each factor that this opens. Returns the leader's
    /// level.
    fn stabilise(&mut self, outermost: usize, leader: Vertex, rng: &mut Rng) -> Option<Level> {
        let position = self.group.position[leader as usize];
        let mut level = Level::bare(leader, Vec::new());
        let mut numbers = outermost..outermost + 1;
        while let Some((number, point)) =
            numbers.find_map(|number| Some((number, self.factors[number].point_at(position)?)))
        {
            let factor = &mut self.factors[number];
            let transversal = factor.elements.as_mut().map(|(elements, entry)| {
                let transversal = elements.transversal(point);
                match self.stabilisers {
                    Stabilisers::Random { .. } => elements.stabilise(&transversal, rng),
                    Stabilisers::Filtered => elements.keep_those_fixing(point),
                }
                self.result.lengths[*entry]
                    .1
                    .push(transversal.orbit().len());
                transversal
            });
            if number == outermost && !self.is_counting {
                let orbit = transversal
                    .as_ref()
                    .map_or(&factor.moving[..], Transversal::orbit);
                let below = orbit
                    .iter()
                    .flat_map(|&point| &self.group.layout[factor.parts[point as usize].range()]);
                let follows = |&&v: &&Vertex| {
                    v != leader && self.orbits.smallest(v) == self.orbits.smallest(leader)
                };
                level.followers.extend(below.filter(follows));
                level.followers.sort_unstable();
            }
            factor.moving.retain(|&other| other != point);
            let fixed = factor.parts[point as usize];
            level.representatives.push(Representatives {
                parts: Arc::clone(&factor.parts),
                target: point as usize,
                transversal,
            });
            let first_new = self.factors.len();
            self.open(vec![fixed], rng)?;
            numbers = first_new..self.factors.len();
        }
        Some(level)
    }

    fn record(&mut self, level: Level) {
        let leader_deleted = self.deleted[level.leader as usize];
        for &follower in &level.followers {
            self.following[follower as usize] = true;
            if leader_deleted || self.graph.adjacent(level.leader, follower) {
                self.deleted[follower as usize] = true;
            }
        }
        self.result.levels.push(level);
    }

    fn rank(&self, leader: Vertex, size: usize) -> Rank {
        Rank {
            is_candidate: (leader as usize) < self.candidates,
            is_stringent: self.rule == LeaderRule::Stringent && self.following[leader as usize],
            size: match self.rule {
                LeaderRule::Smallest => -(size as isize),
                LeaderRule::Largest | LeaderRule::Stringent => size as isize,
            },
            // The tables of the paper's authors take no notice of deletion.
            survives: self.stabilisers == Stabilisers::Filtered || !self.deleted[leader as usize],
            leader: Reverse(leader),
        }
    }

    /// The best orbit among the vertices of `parts`, which are an orbit of a factor.
    fn best_orbit(&mut self, parts: impl Iterator<Item = Interval>) -> Option<Rank> {
        let mut found = Vec::new();
        for &v in parts.flat_map(|part| &self.group.layout[part.range()]) {
            let orbit = self.orbits.smallest(v) as usize;
            let (smallest, size) = &mut self.met[orbit];
            if *size == 0 {
                found.push(orbit);
            }
            *smallest = v.min(*smallest);
            *size += 1;
        }
        let take_rank = |orbit: usize| {
            let (smallest, size) = std::mem::replace(&mut self.met[orbit], (NONE, 0));
            self.rank(smallest, size)
        };
        found.into_iter().map(take_rank).max()
    }

    /// Queues the best orbit of the factor `number`, and opens the parts that it has ceased to move.
    fn offer(&mut self, number: usize, rng: &mut Rng) -> Option<()> {
        let parts = Arc::clone(&self.factors[number].parts);
        let (mut moving, mut fixed, mut best) = (Vec::new(), Vec::new(), None);
        for orbit in self.factors[number].orbits() {
            let own = orbit.iter().map(|&point| parts[point as usize]);
            if orbit.len() == 1 {
                fixed.extend(own);
            } else {
                best = best.max(self.best_orbit(own));
                moving.extend(orbit);
            }
        }
        self.factors[number].moving = moving;
        self.queue.extend(best.map(|rank| (rank, number)));
        self.open(fixed, rng)
    }
}
