//! Why a bound from subgraphs holds, in words.

use stabsym_base::graph::Weight;

/// Writes a weight as the user does.
type Show<'a> = &'a dyn Fn(&Weight) -> String;

/// A bound on one component that rests on its group.
#[derive(Clone, Debug)]
pub struct SubgraphArgument {
    /// The vertices of the component.
    pub vertices: usize,
    /// Why the bound holds.
    pub reason: Reason,
    /// The bound.
    pub bound: Weight,
}

/// The engine that gave the bound, with the facts that it rests on.
#[derive(Clone, Debug)]
pub enum Reason {
    /// An average of subgraphs' bounds over the group.
    Average {
        /// The orbits of the group.
        orbits: usize,
        /// The vertices of each subgraph, and the weight that no stable set in it exceeds.
        subgraphs: Vec<(usize, Weight)>,
    },
    /// A search by subsets that has ended.
    Subsets {
        /// The vertices of the subgraph.
        vertices: usize,
        /// The weight that a set above the bound would have in some image of it.
        least: Weight,
        /// The subgraph's sets of that weight or more have at most so many classes.
        classes: usize,
    },
}

fn average(orbits: usize, subgraphs: &[(usize, Weight)], set: &str, show: Show) -> String {
    let fact = |(size, limit): &(usize, Weight)| {
        let limit = show(limit);
        format!("a subgraph of {size} vertices has no {set} above {limit}")
    };
    let mut facts: Vec<String> = subgraphs.iter().map(fact).collect();
    facts.sort();
    facts.dedup();
    let averaging = match orbits {
        1 => "the group is transitive".into(),
        orbits => format!("their images cover each of the group's {orbits} orbits evenly"),
    };
    format!("{}, and {averaging}", facts.join(", "))
}

fn extensions(classes: usize) -> String {
    match classes {
        0 => "there is no such part".into(),
        1 => "the one class of such parts does not extend that far".into(),
        _ => format!("none of the at most {classes} classes of such parts extends that far"),
    }
}

impl SubgraphArgument {
    /// The argument for a graph of `input` vertices whose sets are each called a `set`.
    pub fn sentence(&self, input: usize, set: &str, show: Show) -> String {
        let place = if self.vertices == input {
            String::new()
        } else {
            let vertices = self.vertices;
            format!("in a component of {vertices} vertices that the reductions leave, ")
        };
        let bound = show(&self.bound);
        let reason = match &self.reason {
            Reason::Average { orbits, subgraphs } => average(*orbits, subgraphs, set, show),
            Reason::Subsets {
                vertices,
                least,
                classes,
            } => format!(
                "a {set} above {bound} would have an image with a part of {} or more in a subgraph \
                 of {vertices} vertices, and {}",
                show(least),
                extensions(*classes)
            ),
        };
        format!("{place}{reason}, so no {set} is above {bound}")
    }
}
