//! SST presolving (section 4.1 of the paper): what a table's cuts imply, written into the graph.
//!
//! The deletion operation removes a follower that is adjacent to its leader. The addition operation joins
//! each follower to its leader's neighbours. The result has the same optimum, but not the same group.

use std::borrow::Cow;
use std::time::{Duration, Instant};

use crate::graph::{Graph, NONE, Vertex};
use crate::symmetry::{Group, Halt, LeaderRule, Level, Table};

/// Adding fewer edges is always sound.
const MAX_ADDED: usize = 20_000_000;

/// What to do with a graph's symmetry.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// How leaders are chosen.
    pub rule: LeaderRule,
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

    /// Moves a solution, one value per vertex, to an equivalent one that survives presolving and meets the cuts.
    pub fn arrange<T: Copy + PartialOrd>(&self, values: &mut [T]) {
        for stage in &self.stages {
            let mut own: Vec<T> = stage.vertices.iter().map(|&v| values[v as usize]).collect();
            stage.table.arrange(&mut own);
            stage
                .vertices
                .iter()
                .zip(own)
                .for_each(|(&v, value)| values[v as usize] = value);
        }
    }
}

/// `graph` with `added` edges and without `deleted` vertices, and the old name of each vertex left.
pub fn rewrite(
    graph: &Graph,
    deleted: &[Vertex],
    added: &[(Vertex, Vertex)],
) -> (Graph, Vec<Vertex>) {
    let (kept, mut index) = (graph.others(deleted), vec![NONE; graph.n()]);
    kept.iter()
        .zip(0..)
        .for_each(|(&v, i)| index[v as usize] = i);
    let extra = Graph::from_edges(vec![0; graph.n()], added);
    let rewritten = Graph::from_rows(kept.iter().map(|&v| graph.weight(v)).collect(), |i, row| {
        let both = graph
            .neighbours(kept[i as usize])
            .iter()
            .chain(extra.neighbours(kept[i as usize]));
        row.extend(both.map(|&u| index[u as usize]).filter(|&u| u != NONE));
    });
    (rewritten, kept)
}

/// Both operations for `levels` in turn: the deleted vertices and the new edges. Only the first `real` vertices conflict.
pub fn operations(
    graph: &Graph,
    real: usize,
    levels: &[Level],
    add_edges: bool,
) -> (Vec<Vertex>, Vec<(Vertex, Vertex)>) {
    let (mut gone, mut extra) = (vec![false; graph.n()], vec![Vec::new(); graph.n()]);
    let (mut seen_from, mut added) = (vec![NONE; graph.n()], Vec::new());
    for Level {
        leader, followers, ..
    } in levels
    {
        let around =
            |v: Vertex, extra: &[Vec<Vertex>]| [graph.neighbours(v), &extra[v as usize]].concat();
        let mut conflicts = around(*leader, &extra);
        conflicts
            .iter()
            .for_each(|&v| seen_from[v as usize] = *leader);
        for &follower in followers {
            gone[follower as usize] |=
                gone[*leader as usize] || seen_from[follower as usize] == *leader;
        }
        conflicts.retain(|&v| (v as usize) < real && !gone[v as usize]);
        for &follower in followers
            .iter()
            .filter(|&&f| add_edges && !gone[f as usize] && !conflicts.is_empty())
        {
            around(follower, &extra)
                .into_iter()
                .for_each(|v| seen_from[v as usize] = follower);
            for &v in conflicts
                .iter()
                .filter(|&&v| seen_from[v as usize] != follower)
            {
                if added.len() < MAX_ADDED {
                    extra[v as usize].push(follower);
                    extra[follower as usize].push(v);
                    added.push((v.min(follower), v.max(follower)));
                }
            }
        }
    }
    added.retain(|&(u, v)| !gone[u as usize] && !gone[v as usize]);
    (
        graph.vertices().filter(|&v| gone[v as usize]).collect(),
        added,
    )
}

/// Presolves `graph`, whose weights are colours. Its first `real` vertices are those of the stable set
/// problem; any others stand for further structure that the symmetries must keep.
pub fn plan(graph: &Graph, real: usize, options: Options, halt: Halt) -> Plan {
    let (start, mut plan) = (Instant::now(), Plan::default());
    let (mut graph, mut vertices) = (Cow::Borrowed(graph), graph.vertices().collect::<Vec<_>>());
    let figures = &mut plan.statistics;
    for round in (0..).take_while(|&round| round < options.rounds || options.cuts) {
        let Some(group) = Group::of(&graph, halt) else {
            figures.ran_out = true;
            break;
        };
        let (found, real) = (
            start.elapsed(),
            vertices.partition_point(|&v| (v as usize) < real),
        );
        let table = Table::new(&graph, group, options.rule, real, halt);
        let levels = if round < options.rounds {
            &table.levels[..]
        } else {
            &[]
        };
        let (deleted, added) = operations(&graph, real, levels, options.add_edges);
        let last = deleted.is_empty() && added.is_empty();
        figures.ran_out |= !table.complete;
        if round == 0 {
            (figures.first_group, figures.first_round) = (found, start.elapsed() - found);
            figures.order = table.order.as_ref().map(ToString::to_string);
            figures.generators = table.group.generators().len();
        }
        if round == 0 || (last && options.cuts) {
            (figures.leaders, figures.followers) = (table.levels.len(), table.follower_count());
        }
        let name = |v: &Vertex| vertices[*v as usize];
        if last && options.cuts {
            plan.cuts.extend(
                table
                    .levels
                    .iter()
                    .map(|l| (name(&l.leader), l.followers.iter().map(name).collect())),
            );
        }
        plan.deleted.extend(deleted.iter().map(name));
        plan.added
            .extend(added.iter().map(|(u, v)| (name(u), name(v))));
        plan.stages.push(Stage {
            table,
            vertices: vertices.clone(),
        });
        if last {
            break;
        }
        figures.rounds += 1;
        if round + 1 < options.rounds || options.cuts {
            let (next, kept) = rewrite(&graph, &deleted, &added);
            (graph, vertices) = (Cow::Owned(next), kept.iter().map(name).collect());
        }
    }
    plan.deleted.sort_unstable();
    plan.added.retain(|&(u, v)| {
        [u, v]
            .iter()
            .all(|end| plan.deleted.binary_search(end).is_err())
    });
    (figures.fixed, figures.edges_added, figures.total) =
        (plan.deleted.len(), plan.added.len(), start.elapsed());
    plan
}
