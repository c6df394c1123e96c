//! The inequality of a clique, from its edges.

use stabsym_base::graph::Vertex;

use super::syntax::{Coefficient, Id, Operand, Sum, Variable, Writer, no};

/// Writes the operand that says that at most one of `members` is in the set. There must be one.
///
/// It adds one vertex v at a time to a clique C of j vertices. The sum of j − 1 times x(C) ≤ 1 and
/// the j edges x(u) + x(v) ≤ 1 is j · (x(C) + x(v)) ≤ 2j − 1. Dividing by j rounds the right side
/// down to 1.
pub fn write_clique(
    out: &mut Writer,
    members: &[Vertex],
    variable: impl Fn(Vertex) -> Variable,
    edge: impl Fn(Vertex, Vertex) -> Id,
) {
    let [first, second, ..] = *members else {
        return out.literal(no(variable(members[0])));
    };
    out.id(edge(second, first));
    for (known, &v) in members.iter().enumerate().skip(2) {
        out.times(known as Coefficient - 1);
        let mut sum = Sum::default();
        for &u in &members[..known] {
            sum.add(out, 1, Operand::Known(edge(v, u)));
        }
        sum.end(out);
        out.word(" +");
        out.number(known as Coefficient);
        out.word(" d");
        out.drain();
    }
}
