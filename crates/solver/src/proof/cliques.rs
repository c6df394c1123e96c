//! The inequality of a clique, from its edges.

use super::syntax::{Amount, Fact, Id, Sum, Variable, Writer, no};
use crate::graph::Vertex;

/// Writes the operand that says that at most one of `members` is in the set. There must be one.
///
/// It grows by one vertex at a time. For `j` vertices, `j - 1` times their inequality and the `j`
/// edges to the next one add up to `j` times the new inequality, short of less than `j`.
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
        out.times(known as Amount - 1);
        let mut sum = Sum::default();
        for &u in &members[..known] {
            sum.add(out, 1, Fact::Known(edge(v, u)));
        }
        sum.end(out);
        out.word(" +");
        out.number(known as Amount);
        out.word(" d");
        out.drain();
    }
}
