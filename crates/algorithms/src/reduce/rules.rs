//! Which reductions are on.

/// The rules to apply. Vertices without positive weight always go.
#[derive(Clone, Copy, Debug, Default)]
pub struct Rules {
    /// Remove a vertex that a neighbour can always replace.
    pub domination: bool,
    /// Remove unconfined vertices, which generalises domination.
    pub unconfined: bool,
    /// Merge nonadjacent twins.
    pub twins: bool,
    /// Settle a vertex whose neighbours form a clique or weigh no more than it does.
    pub simplicial: bool,
    /// Fold a vertex of degree two with its neighbours.
    pub folding: bool,
    /// Fix what is integral in the edge relaxation.
    pub persistency: bool,
    /// Replace a neighbourhood by the ways to beat its centre, where those are fewer.
    pub struction: bool,
    /// Try that where they are more, too.
    pub blow_up: bool,
}

impl Rules {
    /// Whether any rule is on.
    pub fn any(self) -> bool {
        self.domination
            || self.unconfined
            || self.twins
            || self.simplicial
            || self.folding
            || self.persistency
            || self.struction
    }
}
