//! The top of the tree, where symmetry is used.
//!
//! Everything here rests on facts of the form "no better set contains these vertices", which a group
//! carries from one set of vertices to its images. Once the subtree of a vertex is handed out, its whole
//! orbit leaves the node (orbital branching, Ostrowski, Linderoth, Rossi and Smriglio). Once that of a
//! pair is, every image of the pair becomes an edge, which tightens all later bounds.
//!
//! No fact depends on what a subtree holds, so subtrees can be searched in any order, or elsewhere.

use std::sync::Arc;

use fastrand::Rng;

use super::{Kernel, Node, order};
use crate::graph::{NONE, Vertex, bits};
use crate::search::{Incumbent, Work};
use crate::symmetry::{Group, Orbits, Pool, Transversal};

/// Enough random elements to keep nearly all of a stabiliser.
const POOL_SIZE: usize = 8;

/// A node with a nontrivial group.
struct Frame {
    node: Node,
    pool: Pool,
    orbits: Orbits,
    /// The vertex whose subtree is being handed out, and the ways to the rest of its orbit.
    current: Option<(Vertex, Transversal)>,
    /// Each vertex's number in the frame above.
    above: Vec<Vertex>,
}

/// Hands out the subtrees below the symmetric part of the tree.
pub struct Orbital {
    frames: Vec<Frame>,
    /// Whether the images of an exhausted pair become edges.
    pairs: bool,
    resort: bool,
    rng: Rng,
}

/// A pool for the search.
pub fn pool_of(group: &Group, rng: &mut Rng) -> Pool {
    let generators = group.generators();
    Pool::new(group.degree(), &generators, POOL_SIZE + generators.len().min(8) / 2, rng)
}

impl Orbital {
    /// Starts at `root`, all of whose vertices are alive, with its group. `resort` sorts each subtree anew.
    pub fn new(root: Node, pool: Pool, pairs: bool, resort: bool, seed: u64) -> Self {
        let frames = vec![Frame { node: root, orbits: pool.orbits(), pool, current: None, above: Vec::new() }];
        Self { frames, pairs, resort, rng: Rng::with_seed(seed) }
    }

    /// Notes that the current subtree of the deepest frame has been handed out.
    fn retire(&mut self, kernel: &mut Kernel) {
        let Some((frame, higher)) = self.frames.split_last_mut() else { return };
        let Some((v, _)) = frame.current.take() else { return };
        let orbit: Vec<Vertex> = frame.orbits.of(v).collect();
        orbit.iter().for_each(|&u| bits::remove(&mut frame.node.alive, u));
        let Some(Frame { node, current: Some((first, ways)), .. }) = higher.last_mut().filter(|_| self.pairs) else {
            return;
        };
        let mut below = vec![NONE; node.piece.names.len()];
        frame.above.iter().zip(0..).for_each(|(&u, i)| below[u as usize] = i);
        let seconds: Vec<Vertex> = orbit.iter().map(|&u| frame.above[u as usize]).collect();
        let (upper, lower) = (Arc::make_mut(&mut node.piece), Arc::make_mut(&mut frame.node.piece));
        ways.spread(&seconds, |a, images| {
            for &b in images {
                upper.matrix.connect(a, b);
                match (below[a as usize], below[b as usize]) {
                    (other, NONE) | (NONE, other) if other != NONE && (a == *first || b == *first) => {
                        bits::remove(&mut frame.node.alive, other);
                    }
                    (NONE, _) | (_, NONE) => {}
                    (a, b) => lower.matrix.connect(a, b),
                }
            }
        });
        kernel.work += (6 * ways.orbit().len() * seconds.len() + 10 * below.len()) as Work;
    }

    /// The child of the deepest frame for `v`, as a frame if it has a group.
    fn descend(&mut self, v: Vertex, kernel: &mut Kernel, incumbent: &Incumbent) -> Option<Node> {
        let frame = self.frames.last_mut()?;
        let (mut child, ways) = (frame.node.child(v), frame.pool.transversal(v));
        incumbent.offer(child.weight, || child.taken.clone());
        let mut pool = frame.pool.clone();
        let promising = !kernel.branches(&child, incumbent.target()).is_empty();
        if promising && ways.orbit().len() > 1 {
            pool.stabilise(&ways, &mut self.rng);
        }
        frame.current = Some((v, ways));
        kernel.work += 60 * pool.degree() as Work;
        if !promising {
            return None;
        }
        // A vertex that cannot join rules out its orbit. That also makes the rest a union of orbits.
        let orbits = pool.orbits();
        let mut out = vec![false; pool.degree()];
        (0..pool.degree() as Vertex)
            .filter(|&u| !bits::has(&child.alive, u))
            .for_each(|u| out[orbits.smallest(u) as usize] = true);
        child
            .candidates()
            .into_iter()
            .filter(|&u| out[orbits.smallest(u) as usize])
            .for_each(|u| bits::remove(&mut child.alive, u));
        let above = if self.resort { order::by_degeneracy(&child) } else { child.candidates() };
        kernel.work += (100 * pool.degree() + if self.resort { above.len().pow(2) } else { 0 }) as Work;
        let (node, pool) = (child.arranged(&above), pool.restricted(&above));
        if pool.is_trivial() {
            return Some(node);
        }
        self.frames.push(Frame { node, orbits: pool.orbits(), pool, current: None, above });
        None
    }

    /// Does one step, which may yield a subtree.
    pub fn step(&mut self, kernel: &mut Kernel, incumbent: &Incumbent) -> Option<Node> {
        self.retire(kernel);
        match kernel.branches(&self.frames.last()?.node, incumbent.target()).last() {
            Some(&v) => self.descend(v, kernel, incumbent),
            None => self.frames.pop().and(None),
        }
    }

    /// The number of nodes with a group that it is in.
    pub fn depth(&self) -> usize {
        self.frames.len()
    }

    /// Counts the deepest of those as handed out, with all that [`Self::remainder`] gives for it.
    pub fn give_away(&mut self) {
        self.frames.pop();
    }

    /// Whether every subtree has been handed out.
    pub fn is_done(&self) -> bool {
        self.frames.is_empty()
    }

    /// What has not been handed out, the highest first, each with the factor that its symmetry is likely to save.
    pub fn remainder(&self) -> impl Iterator<Item = (Node, f64)> + '_ {
        self.frames.iter().map(|frame| {
            let mut node = frame.node.clone();
            frame.current.iter().flat_map(|&(v, _)| frame.orbits.of(v)).for_each(|u| bits::remove(&mut node.alive, u));
            let candidates = node.candidates();
            let orbits = candidates.iter().filter(|&&v| frame.orbits.smallest(v) == v).count();
            let length = candidates.len().max(1) as f64 / orbits.max(1) as f64;
            (node, length.max(length * length / 4.0))
        })
    }
}
