//! A node with a group, and how its vertices are branched on and ruled out. [`super::orbital`] gives the reasons.

use std::sync::Arc;

use fastrand::Rng;

use super::{Kernel, Node, order};
use crate::graph::{NONE, Vertex, Weight, bits};
use crate::search::Work;
use crate::symmetry::{Orbits, Pool, Transversal};

/// How a frame lies in the one above, whose group carries its exhausted pairs to others.
struct Link {
    /// The vertex that was taken there, and the ways to the rest of its orbit.
    first: Vertex,
    ways: Transversal,
    /// Each vertex's number there, and the other way round.
    above: Vec<Vertex>,
    below: Vec<Vertex>,
}

/// What all copies of a frame share.
struct Symmetry {
    pool: Pool,
    orbits: Orbits,
    /// Absent at the root, and where pairs do not become edges.
    link: Option<Link>,
}

/// A node with a nontrivial group. It needs nothing of the frames around it, so a copy can be walked alone.
#[derive(Clone)]
pub struct Frame {
    node: Node,
    symmetry: Arc<Symmetry>,
    /// The vertex whose subtree is being handed out.
    current: Option<Vertex>,
    pairs: bool,
    resort: bool,
}

/// What is below a vertex of a frame.
pub enum Child {
    /// A node with no group left.
    Plain(Node),
    /// One that has a group.
    Symmetric(Frame),
}

impl Frame {
    /// `root`, all of whose vertices are alive, with its group.
    pub fn root(root: Node, pool: Pool, pairs: bool, resort: bool) -> Self {
        let symmetry = Arc::new(Symmetry {
            orbits: pool.orbits(),
            pool,
            link: None,
        });
        Self {
            node: root,
            symmetry,
            current: None,
            pairs,
            resort,
        }
    }

    /// Rules out the orbit of the current vertex, and the images of the pair that it makes with the vertex above.
    fn retire(&mut self, kernel: &mut Kernel) {
        let Some(v) = self.current.take() else { return };
        let orbit: Vec<Vertex> = self.symmetry.orbits.of(v).collect();
        let Node { piece, alive, .. } = &mut self.node;
        orbit.iter().for_each(|&u| bits::remove(alive, u));
        let Some(Link {
            first,
            ways,
            above,
            below,
        }) = &self.symmetry.link
        else {
            return;
        };
        let (seconds, piece): (Vec<Vertex>, _) = (
            orbit.iter().map(|&u| above[u as usize]).collect(),
            Arc::make_mut(piece),
        );
        ways.spread(&seconds, |a, images| {
            let a = below[a as usize];
            for &b in if a == NONE { &[] } else { images } {
                match below[b as usize] {
                    NONE if b == *first => bits::remove(alive, a),
                    NONE => {}
                    b => piece.matrix.connect(a, b),
                }
            }
        });
        kernel.work += (6 * ways.orbit().len() * seconds.len() + 10 * below.len()) as Work;
    }

    /// Counts the current vertex as done, and moves on to the next that a set above `target` could need.
    /// Returns the node in which that one is taken.
    pub fn advance(&mut self, kernel: &mut Kernel, target: Weight) -> Option<Node> {
        self.retire(kernel);
        self.current = kernel.branches(&self.node, target).last().copied();
        let child = self.node.child(self.current?);
        kernel.work += 60 * self.symmetry.pool.degree() as Work;
        Some(child)
    }

    /// `child`, as [`Self::advance`] has just given it, with the stabiliser and on a piece of its own.
    pub fn descend(&self, mut child: Node, kernel: &mut Kernel, rng: &mut Rng) -> Child {
        let Some(first) = self.current else {
            return Child::Plain(child);
        };
        let (mut pool, ways) = (
            self.symmetry.pool.clone(),
            self.symmetry.pool.transversal(first),
        );
        if ways.orbit().len() > 1 {
            pool.stabilise(&ways, rng);
        }
        // A vertex that cannot join rules out its orbit. That also makes the rest a union of orbits.
        let (orbits, degree) = (pool.orbits(), pool.degree());
        let mut out = vec![false; degree];
        (0..degree as Vertex)
            .filter(|&u| !bits::has(&child.alive, u))
            .for_each(|u| out[orbits.smallest(u) as usize] = true);
        child
            .candidates()
            .into_iter()
            .filter(|&u| out[orbits.smallest(u) as usize])
            .for_each(|u| bits::remove(&mut child.alive, u));
        let above = if self.resort {
            order::by_degeneracy(&child)
        } else {
            child.candidates()
        };
        kernel.work += (100 * degree + if self.resort { above.len().pow(2) } else { 0 }) as Work;
        let (node, pool) = (child.arranged(&above), pool.restricted(&above));
        if pool.is_trivial() {
            return Child::Plain(node);
        }
        let link = self.pairs.then(|| {
            let mut below = vec![NONE; degree];
            above
                .iter()
                .zip(0..)
                .for_each(|(&u, i)| below[u as usize] = i);
            Link {
                first,
                ways,
                above,
                below,
            }
        });
        let symmetry = Arc::new(Symmetry {
            orbits: pool.orbits(),
            pool,
            link,
        });
        Child::Symmetric(Self {
            node,
            symmetry,
            current: None,
            ..*self
        })
    }

    /// What is left beside the current vertex, and the factor that its symmetry is likely to save.
    pub fn remainder(&self) -> (Node, f64) {
        let (mut node, orbits) = (self.node.clone(), &self.symmetry.orbits);
        self.current
            .iter()
            .flat_map(|&v| orbits.of(v))
            .for_each(|u| bits::remove(&mut node.alive, u));
        let candidates = node.candidates();
        let count = candidates
            .iter()
            .filter(|&&v| orbits.smallest(v) == v)
            .count();
        let length = candidates.len().max(1) as f64 / count.max(1) as f64;
        (node, length.max(length * length / 4.0))
    }
}
