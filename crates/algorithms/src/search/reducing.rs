//! Branch and reduce, for sparse graphs (after Akiba and Iwata).
//!
//! A node costs far more than in the bit-parallel search, but one decision can set off a chain of
//! reductions, or split the graph. Subgraphs that are small enough go to the bit-parallel search.
//!
//! Several threads all walk the top of the tree, whose shape depends on the graph alone. Each
//! subtree below that belongs to the thread that reaches it first.

use std::sync::Mutex;

use rustc_hash::FxHashSet;
use stabsym_base::graph::{Graph, NONE, Vertex, Weight};
use stabsym_base::stop::Stop;
use stabsym_base::threads::lock;
use stabsym_base::tuning;
use stabsym_base::work::{Spend, Work, allowance};

use super::cliques::quick_bound;
use super::incumbent::Incumbent;
use super::tree::{Node, Searcher, TreeOptions};
use crate::reduce::{self, Rules};
use crate::symmetry::Group;

tuning! {
    /// Every thread walks the tree down to this depth. Deeper gives more and evener subtrees to
    /// share.
    TOP_LENGTH: u32 = 14, "branchings";
    /// Taking a vertex adds so much to that depth, as it leaves a far smaller subtree than dropping
    /// it.
    TAKING_LENGTH: u32 = 3, "branchings";
    /// The size limit for the bit-parallel search grows by this when it solves a subgraph near the
    /// limit.
    SMALL_GROWTH: f64 = 1.01, "factor";
    /// The size limit shrinks by this when the search gives up on a subgraph near it.
    SMALL_SHRINKAGE: f64 = 0.97, "factor";
    /// A subgraph is near the size limit from this fraction of it on.
    NEAR_SMALL: f64 = 0.8, "fraction";
    /// The bit-parallel search's allowance for each vertex. With that for the edges, it is worth
    /// about five nodes of branch and reduce.
    SEARCH_PER_VERTEX: Work = 5000, "work per vertex";
    /// The bit-parallel search's allowance for each edge.
    SEARCH_PER_EDGE: Work = 1000, "work per edge";
    /// Larger subgraphs do not get the bit-parallel bound, whose matrix costs more than a node.
    MAX_MATRIX: usize = 1024, "vertices";
}

/// The graphs on the path to a node may hold this many edges in all, which bounds memory and depth.
const MAX_HELD: usize = 40_000_000;
/// A node counts for this many edges, beside the two copies of its own.
const HELD_PER_NODE: usize = 10_000;

/// The work of an operation that is linear in the size of a graph.
struct Cost {
    fixed: Work,
    per_vertex: Work,
    per_edge: Work,
}

const REDUCING: Cost = Cost {
    fixed: 0,
    per_vertex: 900,
    per_edge: 250,
};
const FINDING_A_GROUP: Cost = Cost {
    fixed: 100_000,
    per_vertex: 1000,
    per_edge: 200,
};
fn small_search_cost() -> Cost {
    Cost {
        fixed: 0,
        per_vertex: SEARCH_PER_VERTEX.get(),
        per_edge: SEARCH_PER_EDGE.get(),
    }
}
/// Sorting a bit matrix handles so many pairs of vertices in a unit of work.
const PAIRS_PER_WORK: Work = 4;

impl Cost {
    fn on(&self, graph: &Graph) -> Work {
        self.fixed
            + self.per_vertex * graph.n() as Work
            + self.per_edge * graph.edge_count() as Work
    }
}

/// The search was told to stop, or is too deep to go on.
struct Stopped;

/// The best set of a subgraph, if it beats the target.
type Found = Result<Option<Vec<Vertex>>, Stopped>;

/// The branchings from the root to a node in the top of the tree.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Path {
    /// A bit for each, which is set if it took its vertex.
    choices: u64,
    /// Their number, with those that took a vertex counted for more.
    length: u32,
}

impl Path {
    fn then(self, takes: bool) -> Self {
        Self {
            choices: self.choices << 1 | u64::from(takes),
            length: self.length + if takes { TAKING_LENGTH.get() } else { 1 },
        }
    }
}

/// What the threads of one search share.
pub struct Team {
    /// The threads that have not come to their end.
    unfinished: Mutex<usize>,
    /// The subtrees that some thread has entered.
    claimed: Mutex<FxHashSet<Path>>,
}

impl Team {
    /// For a search by so many `threads`.
    pub fn new(threads: usize) -> Self {
        Self {
            unfinished: Mutex::new(threads),
            claimed: Mutex::default(),
        }
    }

    /// Notes that a thread has come to its end, and returns whether all have.
    fn finish(&self) -> bool {
        let mut unfinished = lock(&self.unfinished);
        *unfinished -= 1;
        *unfinished == 0
    }
}

/// What a subgraph's set must beat, and how the search got to that subgraph.
#[derive(Clone, Copy)]
struct Goal {
    /// Only a heavier set is of use. It is negative if even the empty set is.
    target: Weight,
    /// The weight that the rest of the graph adds, if no other component waits. The incumbent's
    /// target less this weight is then a target too.
    rest: Option<Weight>,
    /// Whether the last graph on the way here had symmetry.
    symmetric: bool,
    /// The edges that the graphs on the way here hold.
    held: usize,
    /// The way here, while that is in the top of the tree and no other component waits.
    path: Option<Path>,
}

impl Goal {
    fn after_taking(self, weight: Weight) -> Self {
        Self {
            target: self.target - weight,
            rest: self.rest.map(|rest| rest + weight),
            ..self
        }
    }
}

/// How to search.
#[derive(Clone, Copy, Debug)]
pub struct Setup {
    /// The rules at each node.
    pub rules: Rules,
    /// For the bit-parallel search.
    pub tree_options: TreeOptions,
    /// Whether to branch on orbits.
    pub symmetric: bool,
    /// The most vertices that the bit-parallel search gets at first.
    pub small: usize,
}

/// What a search did.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    /// Its own nodes, and those of the bit-parallel search.
    pub nodes: u64,
    /// The branchings that left out more than one vertex, by symmetry.
    pub orbital_branchings: u64,
    /// The subtrees that another thread had reached first.
    pub left_to_others: u64,
    /// Whether it was the last of its team to come to its end.
    pub finished: bool,
}

/// What the bit-parallel search made of a subgraph.
struct Attempt {
    /// The best set that it found, if that beats the target.
    best: Option<Vec<Vertex>>,
    /// Whether no set is better.
    is_done: bool,
}

/// One search.
struct Search<'a> {
    incumbent: &'a Incumbent,
    team: &'a Team,
    rules: Rules,
    stop: &'a Stop,
    spend: Spend<'a>,
    searcher: Searcher,
    /// The most vertices with which the bit-parallel search is tried. It rises with each success.
    small: f64,
    tally: Tally,
}

impl Search<'_> {
    fn spend_work(&mut self, work: Work) -> Result<(), Stopped> {
        let searched = std::mem::take(&mut self.searcher.work);
        (self.spend)(work + searched).then_some(()).ok_or(Stopped)
    }

    fn target(&self, goal: Goal) -> Weight {
        match goal.rest {
            Some(rest) => goal.target.max(self.incumbent.target() - rest),
            None => goal.target,
        }
    }

    /// Reduces `graph`, and searches what is left.
    fn reduce_and_search(&mut self, graph: &Graph, goal: Goal) -> Found {
        self.tally.nodes += 1;
        let (reduced, trace) = reduce::reduce(graph, self.rules, self.stop);
        self.spend_work(REDUCING.on(graph))?;
        let mut goal = goal.after_taking(trace.offset);
        goal.held += 2 * graph.edge_count() + HELD_PER_NODE;
        if goal.held > MAX_HELD || self.stop.requested() {
            return Err(Stopped);
        }
        // In what persistency leaves, x = ½ is optimal for the edge relaxation (Nemhauser and
        // Trotter). So half of all weight is a bound. Persistency has run to its end, since no stop
        // was requested.
        let is_all_halves = self.rules.persistency && reduce::tries_persistency(&reduced);
        if is_all_halves && reduced.positive_weight() / 2 <= self.target(goal) {
            return Ok(None);
        }
        let mut components = reduced.components();
        components.sort_by_key(Vec::len);
        let found = match components.len() {
            0 => (self.target(goal) < 0).then(Vec::new),
            1 => self.search_connected(&reduced, quick_bound(&reduced), goal)?,
            _ => self.search_components(&reduced, &components, goal)?,
        };
        let lifted = found.map(|set| trace.lift(set));
        debug_assert!(lifted.as_ref().is_none_or(|set| graph.is_stable(set)));
        Ok(lifted)
    }

    /// Searches `components` in turn. Each must reach the target less the bounds of the later ones.
    fn search_components(
        &mut self,
        graph: &Graph,
        components: &[Vec<Vertex>],
        mut goal: Goal,
    ) -> Found {
        let mut index = vec![NONE; graph.n()];
        let induce = |members: &Vec<Vertex>| graph.induced_with(members, &mut index);
        let subgraphs: Vec<Graph> = components.iter().map(induce).collect();
        let bounds: Vec<Weight> = subgraphs.iter().map(quick_bound).collect();
        let mut later: Weight = bounds.iter().sum();
        let mut set = Vec::new();
        for ((subgraph, members), bound) in subgraphs.iter().zip(components).zip(bounds) {
            later -= bound;
            // The later components add at most `later`, so the graph beats its target only if this
            // one beats the difference. Each thread needs the optimum of every component but the
            // last, so only the last may use the incumbent or leave subtrees to other threads.
            let own = Goal {
                target: self.target(goal) - later,
                rest: goal.rest.filter(|_| later == 0),
                path: goal.path.filter(|_| later == 0),
                ..goal
            };
            let Some(found) = self.search_connected(subgraph, bound, own)? else {
                return Ok(None);
            };
            debug_assert!(subgraph.weight_of(&found) <= bound);
            goal = goal.after_taking(subgraph.weight_of(&found));
            set.extend(found.iter().map(|&v| members[v as usize]));
        }
        Ok(Some(set))
    }

    /// Runs the bit-parallel search on `graph` if it is small, and otherwise only its bound at the
    /// root.
    fn attempt(&mut self, graph: &Graph, goal: Goal) -> Result<Attempt, Stopped> {
        let root = Node::sorted_root(graph);
        let inner = Incumbent::new(graph.positive_weight());
        let target = self.target(goal);
        inner.cut_off(target);
        let size = graph.n() as f64;
        let is_done = if size <= self.small {
            let spend = &mut allowance(small_search_cost().on(graph));
            self.searcher.search(&root, &inner, spend).is_empty()
        } else {
            // Under a negative target, the graph has a better set whatever its bound.
            target >= 0 && self.searcher.branches(&root, target).is_empty()
        };
        self.spend_work(graph.n().pow(2) as Work / PAIRS_PER_WORK)?;
        if size <= self.small && size > NEAR_SMALL.get() * self.small {
            self.small *= if is_done {
                SMALL_GROWTH.get()
            } else {
                SMALL_SHRINKAGE.get()
            };
        }
        let is_better = inner.value() > self.target(goal).max(0);
        let best = is_better.then(|| inner.set());
        Ok(Attempt { best, is_done })
    }

    /// The orbit of `v`. Once a graph has no symmetry, `goal` stops asking for it.
    fn orbit(&mut self, graph: &Graph, v: Vertex, goal: &mut Goal) -> Result<Vec<Vertex>, Stopped> {
        if !goal.symmetric {
            return Ok(vec![v]);
        }
        let group = Group::of(graph, &|| self.stop.requested());
        self.spend_work(FINDING_A_GROUP.on(graph))?;
        let Some(group) = group.filter(|group| !group.is_trivial()) else {
            goal.symmetric = false;
            return Ok(vec![v]);
        };
        let orbit: Vec<Vertex> = group.orbits().of(v).collect();
        let is_like_v =
            |&u: &Vertex| graph.weight(u) == graph.weight(v) && graph.degree(u) == graph.degree(v);
        debug_assert!(orbit.contains(&v) && orbit.iter().all(is_like_v));
        self.tally.orbital_branchings += u64::from(orbit.len() > 1);
        Ok(orbit)
    }

    /// Searches `graph`, which is reduced and connected, and has no set above `bound`.
    fn search_connected(&mut self, graph: &Graph, bound: Weight, mut goal: Goal) -> Found {
        if bound <= self.target(goal) {
            return Ok(None);
        }
        let mut best = None;
        if graph.n() <= MAX_MATRIX.get() {
            let attempt = self.attempt(graph, goal)?;
            if attempt.is_done {
                return Ok(attempt.best);
            }
            best = attempt.best;
        }
        // The branching vertex is the one whose neighbours outweigh it most.
        let excess = |&v: &Vertex| {
            let excluded = graph.weight_of(graph.neighbours(v));
            (excluded - graph.weight(v), graph.degree(v))
        };
        let v = graph.vertices().max_by_key(excess).unwrap_or_default();
        // A set with any vertex of v's orbit has an image that holds v, and that weighs the same.
        // So one child takes v, and the other drops the whole orbit.
        let without_orbit = (self.orbit(graph, v, &mut goal)?, None);
        let with_vertex = ([graph.neighbours(v), &[v]].concat(), Some(v));
        for (gone, taken) in [without_orbit, with_vertex] {
            if let Some(set) = &best {
                goal.target = graph.weight_of(set);
            }
            let mut child = goal.after_taking(taken.map_or(0, |v| graph.weight(v)));
            child.path = goal.path.map(|path| path.then(taken.is_some()));
            let subtree = child.path.take_if(|path| path.length >= TOP_LENGTH.get());
            // Another thread searches this subtree, and offers its best set before it finishes.
            if subtree.is_some_and(|path| !lock(&self.team.claimed).insert(path)) {
                self.tally.left_to_others += 1;
                continue;
            }
            let kept = graph.others(&gone);
            if let Some(found) = self.reduce_and_search(&graph.induced(&kept), child)? {
                let named = found.iter().map(|&i| kept[i as usize]);
                best = Some(named.chain(taken).collect());
            }
        }
        Ok(best)
    }
}

/// Searches `graph` as one of `team`, until `incumbent` is closed or `spend` says no.
pub fn search(
    graph: &Graph,
    incumbent: &Incumbent,
    team: &Team,
    setup: Setup,
    stop: &Stop,
    spend: Spend,
) -> Tally {
    let mut search = Search {
        incumbent,
        team,
        rules: setup.rules,
        stop,
        spend,
        searcher: Searcher::new(TreeOptions {
            resort: false,
            ..setup.tree_options
        }),
        small: setup.small as f64,
        tally: Tally::default(),
    };
    let any_set = Goal {
        target: -1,
        rest: Some(0),
        symmetric: setup.symmetric,
        held: 0,
        path: Some(Path {
            choices: 0,
            length: 0,
        }),
    };
    if let Ok(found) = search.reduce_and_search(graph, any_set) {
        if let Some(set) = found {
            incumbent.offer(graph.weight_of(&set), || set);
        }
        // Each subtree belongs to some thread, and a stopped thread never gets here. So the whole
        // tree is searched once all have.
        search.tally.finished = team.finish();
        if search.tally.finished {
            incumbent.close();
        }
    }
    search.tally.nodes += search.searcher.nodes;
    search.tally
}
