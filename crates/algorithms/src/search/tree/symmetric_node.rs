//! A node with a group, and how its vertices are branched on and ruled out. The orbital branching,
//! which keeps a stack of these, gives the reasons.

use std::sync::Arc;

use fastrand::Rng;

use super::node::Node;
use super::order;
use super::searcher::Searcher;
use crate::graph::{NONE, Vertex, Weight, bits};
use crate::symmetry::{Orbits, RandomGenerators, Transversal};
use crate::tuning;
use crate::work::Work;

tuning! {
    /// A stabiliser's orbits are guessed to be this many times shorter than the group's.
    STABILISER_DISCOUNT: f64 = 4.0, "factor";
}

/// The work of one image of a pair, and for each vertex that of preparing the images, of making a
/// child, and of a stabiliser.
const IMAGE_WORK: usize = 6;
const SPREADING_WORK: usize = 10;
const CHILD_WORK: usize = 60;
const STABILISER_WORK: usize = 100;

/// How a frame lies in the one above, whose group carries its exhausted pairs to others.
struct Link {
    /// The vertex that was taken there.
    first: Vertex,
    /// The ways from it to the rest of its orbit.
    ways: Transversal,
    /// Each vertex's number there.
    above: Vec<Vertex>,
    /// The number here of each vertex there, or `NONE`.
    below: Vec<Vertex>,
}

impl Link {
    /// Rules out in `node` every image of the pairs that `first` makes with the vertices of `orbit`.
    /// Returns the work.
    fn forbid_pairs(&self, orbit: &[Vertex], node: &mut Node) -> Work {
        let seconds: Vec<Vertex> = orbit.iter().map(|&v| self.above[v as usize]).collect();
        let matrix = &mut Arc::make_mut(&mut node.subgraph).matrix;
        self.ways
            .for_each_image(&seconds, |image_of_first, images| {
                let u = self.below[image_of_first as usize];
                if u == NONE {
                    return;
                }
                for &image in images {
                    match self.below[image as usize] {
                        // One vertex of this pair is taken already, so the other cannot join.
                        NONE if image == self.first => bits::remove(&mut node.alive, u),
                        NONE => {}
                        v => matrix.connect(u, v),
                    }
                }
            });
        let images = self.ways.orbit().len() * seconds.len();
        (IMAGE_WORK * images + SPREADING_WORK * self.below.len()) as Work
    }
}

/// What all copies of a frame share.
struct Stabiliser {
    generators: RandomGenerators,
    orbits: Orbits,
    /// Absent at the root, and where pairs do not become edges.
    link: Option<Link>,
}

impl Stabiliser {
    fn new(generators: RandomGenerators, link: Option<Link>) -> Arc<Self> {
        let orbits = generators.orbits();
        Arc::new(Self {
            generators,
            orbits,
            link,
        })
    }
}

/// A node with a nontrivial group. It needs nothing of the frames around it, so a copy can be
/// walked alone.
#[derive(Clone)]
pub struct SymmetricNode {
    node: Node,
    group: Arc<Stabiliser>,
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
    Symmetric(SymmetricNode),
}

/// Removes from `node` each orbit that has a vertex which cannot join. That leaves whole orbits.
fn keep_whole_orbits(node: &mut Node, orbits: &Orbits) {
    let vertices = || 0..node.subgraph.names.len() as Vertex;
    let mut is_broken = vec![false; vertices().len()];
    for v in vertices().filter(|&v| !bits::has(&node.alive, v)) {
        is_broken[orbits.smallest(v) as usize] = true;
    }
    for v in node.candidates() {
        if is_broken[orbits.smallest(v) as usize] {
            bits::remove(&mut node.alive, v);
        }
    }
}

impl SymmetricNode {
    /// `root`, all of whose vertices are alive, with its group.
    pub fn root(root: Node, generators: RandomGenerators, pairs: bool, resort: bool) -> Self {
        debug_assert_eq!(root.candidates().len(), generators.degree());
        Self {
            node: root,
            group: Stabiliser::new(generators, None),
            current: None,
            pairs,
            resort,
        }
    }

    /// Rules out the orbit of the current vertex, and the images of the pair that it makes with the
    /// vertex above.
    fn retire(&mut self, searcher: &mut Searcher) {
        let Some(v) = self.current.take() else { return };
        let orbit: Vec<Vertex> = self.group.orbits.of(v).collect();
        let weights = &self.node.subgraph.weights;
        debug_assert!(
            orbit
                .iter()
                .all(|&u| weights[u as usize] == weights[v as usize])
        );
        for &u in &orbit {
            bits::remove(&mut self.node.alive, u);
        }
        if let Some(link) = &self.group.link {
            searcher.work += link.forbid_pairs(&orbit, &mut self.node);
        }
    }

    /// Counts the current vertex as done, and moves on to the next that a set above `target` could
    /// need. Returns the node in which that one is taken.
    pub fn advance(&mut self, searcher: &mut Searcher, target: Weight) -> Option<Node> {
        self.retire(searcher);
        self.current = searcher.branches(&self.node, target).last().copied();
        let child = self.node.child(self.current?);
        searcher.work += (CHILD_WORK * self.group.generators.degree()) as Work;
        Some(child)
    }

    /// `child`, as [`Self::advance`] has just given it, with the stabiliser and on a subgraph of its own.
    pub fn descend(&self, mut child: Node, searcher: &mut Searcher, rng: &mut Rng) -> Child {
        let Some(first) = self.current else {
            return Child::Plain(child);
        };
        let mut generators = self.group.generators.clone();
        let degree = generators.degree();
        let ways = generators.transversal(first);
        if ways.orbit().len() > 1 {
            generators.stabilise(&ways, rng);
        }
        keep_whole_orbits(&mut child, &generators.orbits());
        searcher.work += (STABILISER_WORK * degree) as Work;

        let mut above = child.candidates();
        if self.resort {
            above = order::by_degeneracy(&child);
            searcher.work += above.len().pow(2) as Work;
        }
        let node = child.arranged(&above);
        let generators = generators.restricted(&above);
        if generators.is_trivial() {
            return Child::Plain(node);
        }
        let link = self.pairs.then(|| {
            let mut below = vec![NONE; degree];
            for (&v, i) in above.iter().zip(0..) {
                below[v as usize] = i;
            }
            Link {
                first,
                ways,
                above,
                below,
            }
        });
        Child::Symmetric(Self {
            node,
            group: Stabiliser::new(generators, link),
            current: None,
            ..*self
        })
    }

    /// What is left beside the current vertex, and the factor that its symmetry is likely to save.
    pub fn remainder(&self) -> (Node, f64) {
        let orbits = &self.group.orbits;
        let mut node = self.node.clone();
        for v in self.current.iter().flat_map(|&current| orbits.of(current)) {
            bits::remove(&mut node.alive, v);
        }
        let candidates = node.candidates();
        let orbit_count = candidates
            .iter()
            .filter(|&&v| orbits.smallest(v) == v)
            .count();
        let mean_length = candidates.len().max(1) as f64 / orbit_count.max(1) as f64;
        // The first branching saves the length of an orbit, and the second a part of it again.
        let two_levels = mean_length * mean_length / STABILISER_DISCOUNT.get();
        (node, mean_length.max(two_levels))
    }
}
