//! The claim that a component has a set above some weight, and the bound from its refutation.
//!
//! The claim is a new variable. All that is derived to refute it is conditional on that variable,
//! so no step speaks of the other components, and a refutation that is given up does no harm.

use stabsym_base::graph::{Graph, Vertex, Weight};

use super::cliques::write_clique;
use super::cover::FractionalCover;
use super::log::{Edges, ProofLog};
use super::step::StepKind;
use super::syntax::{Coefficient, Id, Operand, Substitution, Sum, Variable, Writer, no, yes};

/// Up to so many vertices, the constraints of the edges are kept in a table of all pairs.
const MAX_TABLE_VERTICES: usize = 4096;
/// In that table, a pair that is no edge.
const NO_EDGE: Id = 0;

/// One of the isomorphic components that a claim is about.
struct ComponentCopy {
    /// The variable of each vertex.
    variables: Vec<Variable>,
    /// The variable that is true exactly if the set exceeds the target in this copy.
    claim: Variable,
    /// The constraint that the set is within the target here, unless `claim` is true.
    otherwise: Id,
    /// The constraint that `claim` implies the claim of the first copy.
    follows: Option<Id>,
}

/// The claim that a component, or one of its copies, has a stable set that exceeds a target.
pub struct Claim<'l, 'a> {
    log: &'l mut ProofLog<'a>,
    /// The component.
    pub(super) graph: &'l Graph,
    pub(super) target: Weight,
    /// The weights in the log are those of `graph` times this.
    unit: Weight,
    copies: Vec<ComponentCopy>,
    /// The constraint that the set exceeds the target in the first copy, if the claim is true.
    pub(super) exceeds: Id,
    first_id: Id,
    table: Vec<Id>,
}

impl<'l, 'a> Claim<'l, 'a> {
    /// The most copies in one claim. The checker's work for each grows with the number of those
    /// before it.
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
            copies: Vec::new(),
            exceeds: 0,
            table: Vec::new(),
        };
        for vertices in copies {
            // One refutation serves all copies only if each has the weights of `graph`, times the
            // unit.
            let log_weights = vertices
                .iter()
                .map(|&v| claim.log.weight(claim.log.variable(v)));
            assert!(log_weights.eq(graph.weights().iter().map(|weight| weight * unit)));
            claim.define(vertices);
        }
        claim
    }

    /// w(V) − target, which is the weight that a set within the target must leave out.
    fn excess(&self) -> Coefficient {
        Coefficient::from(self.graph.positive_weight() - self.target)
    }

    /// Defines the claim for the copy on `vertices`, and derives that it implies the first copy's.
    fn define(&mut self, vertices: &[Vertex]) {
        let variables: Vec<Variable> = vertices.iter().map(|&v| self.log.variable(v)).collect();
        let weights = || self.graph.weights().iter().map(|&it| Coefficient::from(it));
        let (wanted, excess) = (Coefficient::from(self.target) + 1, self.excess());
        let out = &mut self.log.out;
        let claim = out.fresh();
        let inside = weights().zip(variables.iter().copied().map(yes));
        let terms = inside.chain([(wanted, no(claim))]);
        let exceeds = out.redundant(terms, wanted, [Substitution::Set(no(claim))]);
        let outside = weights().zip(variables.iter().copied().map(no));
        let terms = outside.chain([(excess.max(1), yes(claim))]);
        let otherwise = out.redundant(terms, excess, [Substitution::Set(yes(claim))]);

        let follows = self.copies.first().map(|first| {
            out.note(StepKind::Copy);
            // Exchanging two isomorphic components keeps the objective. So if either has a set
            // above the target, the first may be taken to have it.
            let pairs = first.variables.iter().zip(&variables);
            let swaps = pairs
                .chain([(&first.claim, &claim)])
                .flat_map(|(&u, &v)| [Substitution::Copy(u, v), Substitution::Copy(v, u)]);
            out.redundant([(1, no(claim)), (1, yes(first.claim))], 1, swaps)
        });
        if follows.is_none() {
            self.exceeds = exceeds;
        }
        self.copies.push(ComponentCopy {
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
        self.copies[0].claim
    }

    /// The writer, and beside it what the checker calls the component's vertices and edges.
    pub(super) fn parts(&mut self) -> (&mut Writer, Names<'_>) {
        let names = Names {
            variables: &self.copies[0].variables,
            edges: &self.log.edges,
            table: &self.table,
        };
        (&mut self.log.out, names)
    }

    /// Refutes it with `cover`, whose bound is at most the target.
    pub fn refute_by(mut self, cover: &FractionalCover) {
        debug_assert!(cover.bound(self.graph) <= self.target);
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
        // The residual weights stay in the sum. Even if all their vertices are in the set, it falls
        // short of the target plus 1, so the claim is false by propagation.
        sum.add(out, cover.denominator, Operand::Known(exceeds));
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
        for copy in &self.copies {
            log.out.note(StepKind::Component);
            let denials = copy.follows.into_iter().chain([refutation]);
            let parts = denials.map(|id| (excess, Operand::Known(id)));
            let bound = log
                .out
                .sum(parts.chain([(1, Operand::Known(copy.otherwise))]));
            log.summands.push((self.unit.into(), Operand::Known(bound)));
            log.settled += self.unit * self.target;
            for &v in &copy.variables {
                log.is_left[v as usize] = false;
            }
        }
        log.out.delete_range(self.first_id, first_bound);
    }

    /// Deletes all that was derived about the claim, and leaves the component without a bound.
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
    pub fn clique(&self, out: &mut Writer, members: &[Vertex]) -> Operand {
        match *members {
            [v] => Operand::Axiom(no(self.variable(v))),
            [u, v] => Operand::Known(self.edge(u, v)),
            _ => {
                out.word("pol");
                self.write_clique(out, members);
                Operand::Known(out.end_rule())
            }
        }
    }
}
