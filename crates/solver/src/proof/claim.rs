//! The claim that a component has a set above some weight, and the bound from its refutation.
//!
//! The claim is a new variable. All that is derived to refute it is conditional on that variable, so
//! no step speaks of the other components, and a refutation that is given up does no harm.

use super::cliques::write_clique;
use super::log::{Edges, ProofLog};
use super::step::StepKind;
use super::syntax::{Amount, Change, Fact, Id, Sum, Variable, Writer, no, yes};
use crate::graph::{Graph, Vertex, Weight};

/// Up to so many vertices, the constraints of the edges are kept in a table of all pairs.
const MAX_TABLE_VERTICES: usize = 4096;
/// In that table, a pair that is no edge.
const NO_EDGE: Id = 0;

/// Cliques that pay for the weights of their members, in fractions.
#[derive(Clone, Debug)]
pub struct FractionalCover {
    /// The cliques, each with the numerator that it pays towards each member.
    pub cliques: Vec<(Vec<Vertex>, i128)>,
    /// The denominator of them all.
    pub denominator: i128,
}

impl FractionalCover {
    /// For each vertex of `graph`, the numerator of the weight that no clique pays.
    fn unpaid(&self, graph: &Graph) -> Vec<Amount> {
        let scaled = |&weight: &Weight| Amount::from(weight) * self.denominator;
        let mut unpaid: Vec<Amount> = graph.weights().iter().map(scaled).collect();
        for (members, amount) in &self.cliques {
            for &v in members {
                unpaid[v as usize] = (unpaid[v as usize] - amount).max(0);
            }
        }
        unpaid
    }

    /// The edges that the derivation of its cliques names.
    pub fn edge_count(&self) -> usize {
        let edges = |(members, _): &(Vec<Vertex>, _)| members.len() * (members.len() - 1) / 2;
        self.cliques.iter().map(edges).sum()
    }

    /// No stable set of `graph` weighs more. A vertex pays for itself what the cliques leave.
    pub fn bound(&self, graph: &Graph) -> Weight {
        let paid: Amount = self.cliques.iter().map(|(_, amount)| amount).sum();
        let total = paid + self.unpaid(graph).iter().sum::<Amount>();
        (total / self.denominator).min(graph.positive_weight().into()) as Weight
    }
}

/// One of the isomorphic components that a claim is about.
struct Replica {
    /// The variable of each vertex.
    variables: Vec<Variable>,
    /// True just if its set exceeds the target.
    claim: Variable,
    /// The half of that definition that gives the bound.
    otherwise: Id,
    /// The constraint that says that its claim implies that of the first.
    follows: Option<Id>,
}

/// The claim that a component, or one of its copies, has a stable set that exceeds a target.
pub struct Claim<'l, 'a> {
    log: &'l mut ProofLog<'a>,
    /// The component.
    pub(super) graph: &'l Graph,
    pub(super) target: Weight,
    /// The log's weights are so many times those of `graph`.
    unit: Weight,
    replicas: Vec<Replica>,
    /// The constraint that the first copy's set exceeds the target, if it is claimed to.
    pub(super) exceeds: Id,
    first_id: Id,
    table: Vec<Id>,
}

impl<'l, 'a> Claim<'l, 'a> {
    /// The checker's work for each copy grows with the number of those before it.
    pub const MAX_COPIES: usize = 256;

    /// Claims that `graph` has a set heavier than `target`. Each of `copies` lists the vertices of
    /// the log's graph that form one, with some multiple of its weights.
    pub fn new(
        log: &'l mut ProofLog<'a>,
        graph: &'l Graph,
        copies: &[Vec<Vertex>],
        target: Weight,
    ) -> Self {
        let unit = log.weight(log.variable(copies[0][0])) / graph.weight(0);
        let mut claim = Self {
            first_id: log.out.next_id(),
            log,
            graph,
            target: target.min(graph.positive_weight()),
            unit,
            replicas: Vec::new(),
            exceeds: 0,
            table: Vec::new(),
        };
        for vertices in copies {
            claim.define(vertices);
        }
        claim
    }

    /// By how much all vertices together exceed the target.
    fn excess(&self) -> Amount {
        Amount::from(self.graph.positive_weight() - self.target)
    }

    /// Defines the claim for the copy on `vertices`. If it holds, the copy may change places with
    /// the first.
    fn define(&mut self, vertices: &[Vertex]) {
        let variables: Vec<Variable> = vertices.iter().map(|&v| self.log.variable(v)).collect();
        let weights = || self.graph.weights().iter().map(|&it| Amount::from(it));
        let (wanted, excess) = (Amount::from(self.target) + 1, self.excess());
        let out = &mut self.log.out;
        let claim = out.fresh();
        let inside = weights().zip(variables.iter().copied().map(yes));
        let terms = inside.chain([(wanted, no(claim))]);
        let exceeds = out.redundant(terms, wanted, [Change::Set(no(claim))]);
        let outside = weights().zip(variables.iter().copied().map(no));
        let terms = outside.chain([(excess.max(1), yes(claim))]);
        let otherwise = out.redundant(terms, excess, [Change::Set(yes(claim))]);

        let follows = self.replicas.first().map(|first| {
            out.note(StepKind::Copy);
            let pairs = first.variables.iter().zip(&variables);
            let swaps = pairs
                .chain([(&first.claim, &claim)])
                .flat_map(|(&u, &v)| [Change::Copy(u, v), Change::Copy(v, u)]);
            out.redundant([(1, no(claim)), (1, yes(first.claim))], 1, swaps)
        });
        if follows.is_none() {
            self.exceeds = exceeds;
        }
        self.replicas.push(Replica {
            variables,
            claim,
            otherwise,
            follows,
        });
    }

    /// Makes looking up an edge quick, for a refutation that does it very often. That takes at most
    /// `spare_bytes` of memory.
    pub fn tabulate_edges(&mut self, spare_bytes: u64) {
        let n = self.graph.n();
        if n <= MAX_TABLE_VERTICES && (n * n * size_of::<Id>()) as u64 <= spare_bytes {
            let mut table = vec![NO_EDGE; n * n];
            for (u, v) in self.graph.edges() {
                let id = self.parts().1.edge(u, v);
                table[u as usize * n + v as usize] = id;
                table[v as usize * n + u as usize] = id;
            }
            self.table = table;
        }
    }

    /// The variable that says that the claim holds.
    pub(super) fn holds(&self) -> Variable {
        self.replicas[0].claim
    }

    /// The writer, and beside it what the checker calls the component's vertices and edges.
    pub(super) fn parts(&mut self) -> (&mut Writer, Names<'_>) {
        let names = Names {
            variables: &self.replicas[0].variables,
            edges: &self.log.edges,
            table: &self.table,
        };
        (&mut self.log.out, names)
    }

    /// Refutes it with `cover`, whose bound is at most the target.
    pub fn refute_by(mut self, cover: &FractionalCover) {
        let (exceeds, holds) = (self.exceeds, self.holds());
        let (out, names) = self.parts();
        out.note(match cover.denominator {
            1 => StepKind::CliqueCover,
            _ => StepKind::LpDual,
        });
        out.word("pol");
        let mut sum = Sum::default();
        for (members, amount) in &cover.cliques {
            names.write_clique(out, members);
            out.times(*amount);
            sum.count(out);
        }
        // What is unpaid stays in the sum, where it cannot make up the difference.
        sum.add(out, cover.denominator, Fact::Known(exceeds));
        sum.end(out);
        let total = out.end_rule();
        let refutation = out.implied_clause([no(holds)], [total]);
        self.settle(refutation);
    }

    /// Bounds every copy by the target, now that `refutation` denies the claim.
    pub(super) fn settle(self, refutation: Id) {
        let excess = self.excess().max(1);
        let log = self.log;
        let first_bound = log.out.next_id();
        for replica in &self.replicas {
            log.out.note(StepKind::Component);
            let denials = replica.follows.into_iter().chain([refutation]);
            let parts = denials.map(|id| (excess, Fact::Known(id)));
            let bound = log
                .out
                .sum(parts.chain([(1, Fact::Known(replica.otherwise))]));
            log.summands.push((self.unit.into(), Fact::Known(bound)));
            log.settled += self.unit * self.target;
            for &v in &replica.variables {
                log.is_left[v as usize] = false;
            }
        }
        log.out.delete_range(self.first_id, first_bound);
    }

    /// Gives it up, and leaves the component as it was.
    pub fn withdraw(self) {
        let out = &mut self.log.out;
        out.delete_range(self.first_id, out.next_id());
    }
}

/// What the checker calls the vertices and edges of a component.
#[derive(Clone, Copy)]
pub(super) struct Names<'a> {
    pub variables: &'a [Variable],
    edges: &'a Edges<'a>,
    table: &'a [Id],
}

impl Names<'_> {
    #[inline]
    pub fn variable(&self, v: Vertex) -> Variable {
        self.variables[v as usize]
    }

    /// The constraint that keeps `u` and `v` apart, if there is one.
    #[inline]
    pub fn find_edge(&self, u: Vertex, v: Vertex) -> Option<Id> {
        match self
            .table
            .get(u as usize * self.variables.len() + v as usize)
        {
            Some(&id) => (id != NO_EDGE).then_some(id),
            None => self.edges.find(self.variable(u), self.variable(v)),
        }
    }

    #[inline]
    pub fn edge(&self, u: Vertex, v: Vertex) -> Id {
        self.find_edge(u, v)
            .expect("a bound rests on a missing edge")
    }

    /// Writes the operand that says that at most one of `members` is in the set.
    pub fn write_clique(&self, out: &mut Writer, members: &[Vertex]) {
        write_clique(out, members, |v| self.variable(v), |u, v| self.edge(u, v));
    }

    /// That inequality as a constraint of its own, where the checker does not have it yet.
    pub fn clique(&self, out: &mut Writer, members: &[Vertex]) -> Fact {
        match *members {
            [v] => Fact::Axiom(no(self.variable(v))),
            [u, v] => Fact::Known(self.edge(u, v)),
            _ => {
                out.word("pol");
                self.write_clique(out, members);
                Fact::Known(out.end_rule())
            }
        }
    }
}
