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
    /// Take a vertex whose neighbours form a clique or weigh no more than it does.
    pub simplicial: bool,
    /// Fold a vertex of degree two with its neighbours.
    pub folding: bool,
    /// Fix what is integral in the edge relaxation.
    pub persistency: bool,
    /// Apply struction where it lowers the number of vertices.
    pub struction: bool,
    /// Also try structions that add vertices, and keep those after which the graph shrinks.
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
