//! SST presolving (section 4.1 of the paper) writes into the graph what the cuts of a Schreier-Sims
//! table imply. These are x(f) ≤ x(ℓ) for each leader ℓ and each of its followers f, and some optimum
//! satisfies them all.
//!
//! The deletion operation removes a follower that is adjacent to its leader. The addition operation
//! joins each follower to its leader's neighbours. The result has the same optimum, but another group.

use std::borrow::Cow;
use std::time::{Duration, Instant};

use stabsym_base::graph::{Graph, NONE, Vertex};

use crate::symmetry::{Group, Halt, LeaderRule, Level, Table, exact_order, in_decimal};

/// The most edges that one round adds. Leaving some out is sound, since each only restricts the sets.
const MAX_ADDED: usize = 20_000_000;

/// What to do with a graph's symmetry.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// How leaders are chosen.
    pub rule: LeaderRule,
    /// Whether tables have whole stabilisers, or are filtered as the authors' were.
    pub whole_stabilisers: bool,
    /// The most rounds of presolving; each has a new group.
    pub rounds: usize,
    /// Whether the addition operation runs.
    pub add_edges: bool,
    /// Whether a table for the presolved graph is wanted.
    pub cuts: bool,
}

/// The figures of the paper's Tables 2 and 3.
#[derive(Clone, Debug, Default)]
pub struct Statistics {
    /// The order of the first group, in decimal.
    pub order: Option<String>,
    /// The number of its generators.
    pub generators: usize,
    /// The leaders of the table for cuts, or if there is none, of the first table.
    pub leaders: usize,
    /// The followers of that table.
    pub followers: usize,
    /// Vertices deleted.
    pub fixed: usize,
    /// Edges added between vertices that stay.
    pub edges_added: usize,
    /// Rounds of presolving that changed the graph.
    pub rounds: usize,
    /// Whether a limit cut the group or a table short.
    pub ran_out: bool,
    /// The time for the first group.
    pub first_group: Duration,
    /// The time for the first table and round of presolving.
    pub first_round: Duration,
    /// The time for everything.
    pub total: Duration,
}

impl Statistics {
    /// Adds the figures of another component. An order is only kept if there is just one.
    pub fn add(&mut self, other: Self) {
        if other.total.is_zero() && other.generators == 0 {
            return;
        }
        self.order = other.order.filter(|_| self.total.is_zero());
        self.generators += other.generators;
        self.leaders += other.leaders;
        self.followers += other.followers;
        self.fixed += other.fixed;
        self.edges_added += other.edges_added;
        self.rounds += other.rounds;
        self.ran_out |= other.ran_out;
        self.first_group += other.first_group;
        self.first_round += other.first_round;
        self.total += other.total;
    }
}

/// One table, for the graph whose vertex `i` is `vertices[i]` of the input.
#[derive(Clone, Debug)]
pub struct Stage {
    /// The table.
    pub table: Table,
    /// Its vertices.
    pub vertices: Vec<Vertex>,
}

/// The outcome of presolving, in the input's vertices.
#[derive(Clone, Debug, Default)]
pub struct Plan {
    /// The deleted vertices.
    pub deleted: Vec<Vertex>,
    /// The added edges.
    pub added: Vec<(Vertex, Vertex)>,
    /// The leaders and followers of the presolved graph's table, if cuts are wanted.
    pub cuts: Vec<(Vertex, Vec<Vertex>)>,
    /// The figures.
    pub statistics: Statistics,
    stages: Vec<Stage>,
}

impl Plan {
    /// Whether the plan excludes any solution.
    pub fn acts(&self) -> bool {
        !(self.deleted.is_empty() && self.added.is_empty() && self.cuts.is_empty())
    }

    /// The cuts in the vertices of the graph that [`rewrite`] gives, whose old names are `kept`.
    pub fn cuts_among(&self, kept: &[Vertex]) -> Vec<(Vertex, Vec<Vertex>)> {
        let place = |v: &Vertex| kept.partition_point(|u| u < v) as Vertex;
        self.cuts
            .iter()
            .map(|(leader, followers)| (place(leader), followers.iter().map(place).collect()))
            .collect()
    }

    /// Maps a solution, given as one value per vertex, to a symmetric one that survives presolving and
    /// satisfies the cuts.
    pub fn arrange<T: Copy + PartialOrd>(&self, values: &mut [T]) {
        for stage in &self.stages {
            let mut own: Vec<T> = stage.vertices.iter().map(|&v| values[v as usize]).collect();
            stage.table.arrange(&mut own);
            for (&v, value) in stage.vertices.iter().zip(own) {
                values[v as usize] = value;
            }
        }
    }
}

/// `graph` with `added` edges and without `deleted` vertices, and the old name of each vertex left.
pub fn rewrite(
    graph: &Graph,
    deleted: &[Vertex],
    added: &[(Vertex, Vertex)],
) -> (Graph, Vec<Vertex>) {
    let kept = graph.others(deleted);
    let mut index = vec![NONE; graph.n()];
    for (i, &v) in (0..).zip(&kept) {
        index[v as usize] = i;
    }
    let extra = Graph::from_edges(vec![0; graph.n()], added);
    let weights = kept.iter().map(|&v| graph.weight(v)).collect();
    let rewritten = Graph::from_rows(weights, |i, row| {
        let v = kept[i as usize];
        let both = graph.neighbours(v).iter().chain(extra.neighbours(v));
        row.extend(both.map(|&u| index[u as usize]).filter(|&u| u != NONE));
    });
    (rewritten, kept)
}

/// A graph while the operations change it.
struct Presolving<'a> {
    graph: &'a Graph,
    gone: Vec<bool>,
    added: Vec<(Vertex, Vertex)>,
    /// The added edges again, as neighbour lists.
    extra: Vec<Vec<Vertex>>,
    /// For each vertex, the last of its neighbours that was given to [`Presolving::mark_neighbours`].
    marked_by: Vec<Vertex>,
}

impl Presolving<'_> {
    /// Marks the neighbours of `v`, old and new.
    fn mark_neighbours(&mut self, v: Vertex) {
        let old = self.graph.neighbours(v);
        for &u in old.iter().chain(&self.extra[v as usize]) {
            self.marked_by[u as usize] = v;
        }
    }

    /// The deletion operation.
    fn delete(&mut self, level: &Level) {
        self.mark_neighbours(level.leader);
        let leader_gone = self.gone[level.leader as usize];
        for &follower in &level.followers {
            debug_assert_eq!(self.graph.weight(follower), self.graph.weight(level.leader));
            // The cut x(f) ≤ x(ℓ) forces x(f) = 0 if x(ℓ) = 0, and also if x(f) + x(ℓ) ≤ 1. Earlier
            // deletions and edges count too, since the cuts of the same table imply them.
            if leader_gone || self.marked_by[follower as usize] == level.leader {
                self.gone[follower as usize] = true;
            }
        }
    }

    /// The addition operation: joins the followers that are left to the leader's neighbours among the first
    /// `real` vertices.
    fn add(&mut self, level: &Level, real: usize) {
        let is_left = |v: &Vertex| (*v as usize) < real && !self.gone[*v as usize];
        let left =
            |list: &[Vertex]| -> Vec<Vertex> { list.iter().copied().filter(is_left).collect() };
        // For a neighbour v of the leader, x(f) + x(v) ≤ x(ℓ) + x(v) ≤ 1. The added neighbours need no
        // visit: an earlier level joined two sets that this level's group maps to themselves, so it gave
        // the followers the same edges as the leader.
        let conflicts = left(self.graph.neighbours(level.leader));
        let followers = left(&level.followers);

        // Marking costs a degree, so it is done for the shorter list.
        let marks_conflicts = conflicts.len() < followers.len();
        let (marked, others) = match marks_conflicts {
            true => (conflicts, followers),
            false => (followers, conflicts),
        };
        let room = MAX_ADDED - self.added.len();
        let mut pairs = Vec::new();
        for v in marked {
            if pairs.len() >= room {
                break;
            }
            self.mark_neighbours(v);
            let missing = others.iter().filter(|&&u| self.marked_by[u as usize] != v);
            pairs.extend(missing.map(|&u| if marks_conflicts { (u, v) } else { (v, u) }));
        }
        pairs.sort();
        for (follower, v) in pairs.into_iter().take(room) {
            debug_assert_ne!(v, follower, "a follower next to its leader is deleted");
            self.extra[v as usize].push(follower);
            self.extra[follower as usize].push(v);
            self.added.push((v.min(follower), v.max(follower)));
        }
    }
}

/// Applies both operations for `levels` in turn, and returns the deleted vertices and the new edges.
/// Only the first `real` vertices belong to the stable set problem, so only they get new edges.
pub fn operations(
    graph: &Graph,
    real: usize,
    levels: &[Level],
    add_edges: bool,
) -> (Vec<Vertex>, Vec<(Vertex, Vertex)>) {
    let mut state = Presolving {
        graph,
        gone: vec![false; graph.n()],
        added: Vec::new(),
        extra: vec![Vec::new(); graph.n()],
        marked_by: vec![NONE; graph.n()],
    };
    for level in levels {
        state.delete(level);
        if add_edges {
            state.add(level, real);
        }
    }
    let is_gone = |v: Vertex| state.gone[v as usize];
    state.added.retain(|&(u, v)| !is_gone(u) && !is_gone(v));
    let deleted = graph.vertices().filter(|&v| is_gone(v)).collect();
    (deleted, state.added)
}

impl Options {
    fn group(self, graph: &Graph, halt: Halt) -> Option<Group> {
        if self.whole_stabilisers {
            Group::of(graph, halt)
        } else {
            Group::with_twins_left_in(graph, halt)
        }
    }

    fn table(self, graph: &Graph, group: Group, candidates: usize, halt: Halt) -> Table {
        if self.whole_stabilisers {
            Table::new(graph, group, self.rule, candidates, halt)
        } else {
            Table::filtered(graph, group, self.rule, candidates, halt)
        }
    }

    /// Whether a table is wanted in `round`, for presolving or for the cuts after it.
    fn needs_table(self, round: usize) -> bool {
        round < self.rounds || self.cuts
    }
}

/// Presolves `graph`, whose weights are colours. Its first `real` vertices are those of the stable set
/// problem; any others stand for further structure that the symmetries must keep.
pub fn plan(graph: &Graph, real: usize, options: Options, halt: Halt) -> Plan {
    let start = Instant::now();
    let mut plan = Plan::default();
    let figures = &mut plan.statistics;
    let mut vertices: Vec<Vertex> = graph.vertices().collect();
    let mut graph = Cow::Borrowed(graph);
    for round in (0..).take_while(|&round| options.needs_table(round)) {
        let Some(group) = options.group(&graph, halt) else {
            figures.ran_out = true;
            break;
        };
        let group_found = start.elapsed();
        let real_left = vertices.partition_point(|&v| (v as usize) < real);
        let table = options.table(&graph, group, real_left, halt);
        let (deleted, added) = if round < options.rounds {
            operations(&graph, real_left, &table.levels, options.add_edges)
        } else {
            Default::default()
        };
        let unchanged = deleted.is_empty() && added.is_empty();
        // Cuts are only valid for the graph whose group they come from, so they are taken from a
        // round that changes nothing.
        let gives_cuts = unchanged && options.cuts;

        figures.ran_out |= !table.complete;
        if round == 0 {
            figures.first_group = group_found;
            figures.first_round = start.elapsed() - group_found;
            figures.generators = table.group.generators().len();
            let order = if options.whole_stabilisers {
                table.order.clone()
            } else {
                exact_order(&graph, &table.group, halt)
            };
            figures.order = order.and_then(|order| in_decimal(&order, halt));
        }
        if round == 0 || gives_cuts {
            figures.leaders = table.levels.len();
            figures.followers = table.follower_count();
        }

        let name = |v: &Vertex| vertices[*v as usize];
        if gives_cuts {
            for level in &table.levels {
                let followers = level.followers.iter().map(name).collect();
                plan.cuts.push((name(&level.leader), followers));
            }
        }
        plan.deleted.extend(deleted.iter().map(name));
        plan.added
            .extend(added.iter().map(|(u, v)| (name(u), name(v))));
        plan.stages.push(Stage {
            table,
            vertices: vertices.clone(),
        });
        if unchanged {
            break;
        }
        figures.rounds += 1;
        if options.needs_table(round + 1) {
            // The old automorphisms need not keep the new graph, so the next round finds its own.
            let (next, kept) = rewrite(&graph, &deleted, &added);
            vertices = kept.iter().map(name).collect();
            graph = Cow::Owned(next);
        }
    }
    plan.deleted.sort_unstable();
    let stays = |v: &Vertex| plan.deleted.binary_search(v).is_err();
    plan.added.retain(|(u, v)| stays(u) && stays(v));
    figures.fixed = plan.deleted.len();
    figures.edges_added = plan.added.len();
    figures.total = start.elapsed();
    plan
}
