//! Why a bound from subgraphs holds, in words.

use crate::graph::Weight;

/// An average of subgraphs' bounds over the group of one component.
#[derive(Clone, Debug)]
pub struct Argument {
    /// The vertices of the component.
    pub vertices: usize,
    /// The orbits of its group.
    pub orbits: usize,
    /// The vertices of each subgraph, and the weight that no stable set in it exceeds.
    pub subgraphs: Vec<(usize, Weight)>,
    /// The bound for the component.
    pub bound: Weight,
}

impl Argument {
    /// The argument for a graph of `input` vertices whose sets are each called a `set`. `show`
    /// writes a weight as the user does.
    pub fn sentence(&self, input: usize, set: &str, show: &dyn Fn(&Weight) -> String) -> String {
        let place = if self.vertices == input {
            String::new()
        } else {
            let vertices = self.vertices;
            format!("in a component of {vertices} vertices that the reductions leave, ")
        };
        let fact = |&(size, limit): &(usize, Weight)| {
            format!(
                "a subgraph of {size} vertices has no {set} above {}",
                show(&limit)
            )
        };
        let mut facts: Vec<String> = self.subgraphs.iter().map(fact).collect();
        facts.sort();
        facts.dedup();
        let averaging = match self.orbits {
            1 => "the group is transitive".into(),
            orbits => format!("their images cover each of the group's {orbits} orbits evenly"),
        };
        let bound = show(&self.bound);
        format!(
            "{place}{}, and {averaging}, so no {set} is above {bound}",
            facts.join(", ")
        )
    }
}
