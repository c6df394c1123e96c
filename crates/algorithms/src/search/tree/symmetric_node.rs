//! A node of the orbital branching.
//!
//! Its group consists of automorphisms of the whole graph that fix each taken vertex. Its missing
//! vertices and added edges stand for nogoods, which [`super::orbital`] explains.

use std::sync::Arc;

use fastrand::Rng;
use stabsym_base::graph::{NONE, Vertex, Weight, bits};
use stabsym_base::tuning;
use stabsym_base::work::Work;

use super::node::Node;
use super::order;
use super::searcher::Searcher;
use crate::symmetry::{Orbits, RandomGenerators, Transversal};

tuning! {
    /// For the forecast, a stabiliser's orbits are taken to be this many times shorter than the
    /// group's.
    STABILISER_DISCOUNT: f64 = 4.0, "factor";
}

/// The work of one image of a pair.
const IMAGE_WORK: usize = 6;
/// The work for each vertex of preparing those images, of making a child, and of a stabiliser.
const SPREADING_WORK: usize = 10;
const CHILD_WORK: usize = 60;
const STABILISER_WORK: usize = 100;

/// What a node needs of its parent, whose group maps the node's exhausted pairs to other pairs.
struct Parent {
    /// The vertex on which the parent branched.
    first: Vertex,
    /// Elements of the parent's group that map it to each vertex of its orbit.
    transversal: Transversal,
    /// Each vertex's number in the parent.
    to_parent: Vec<Vertex>,
    /// The number here of each of the parent's vertices, or `NONE`.
    from_parent: Vec<Vertex>,
}

impl Parent {
    /// Rules out in `node` every image of the pairs that `first` makes with the vertices of `orbit`.
    /// Returns the work.
    fn forbid_pairs(&self, orbit: &[Vertex], node: &mut Node) -> Work {
        let seconds: Vec<Vertex> = orbit.iter().map(|&v| self.to_parent[v as usize]).collect();
        let matrix = &mut Arc::make_mut(&mut node.subgraph).matrix;
        // No better set holds the parent's taken vertices, `first`, and a vertex s of the orbit. An
        // element g of the parent's group fixes those taken vertices, so no better set holds them
        // with g(first) and g(s). This node has taken them too, so the pair may become an edge
        // here.
        self.transversal
            .for_each_image(&seconds, |image_of_first, images| {
                let u = self.from_parent[image_of_first as usize];
                if u == NONE {
                    return;
                }
                for &image in images {
                    debug_assert_ne!(image, image_of_first);
                    match self.from_parent[image as usize] {
                        // One vertex of this pair is taken already, so the other cannot join.
                        NONE if image == self.first => bits::remove(&mut node.alive, u),
                        NONE => {}
                        v => matrix.connect(u, v),
                    }
                }
            });
        let images = self.transversal.orbit().len() * seconds.len();
        (IMAGE_WORK * images + SPREADING_WORK * self.from_parent.len()) as Work
    }
}

/// The group of a node, which all copies of the node share.
struct Stabiliser {
    generators: RandomGenerators,
    orbits: Orbits,
    /// Absent at the root, and where pairs do not become edges.
    parent: Option<Parent>,
}

impl Stabiliser {
    fn new(generators: RandomGenerators, parent: Option<Parent>) -> Arc<Self> {
        let orbits = generators.orbits();
        Arc::new(Self {
            generators,
            orbits,
            parent,
        })
    }
}

/// A node with a nontrivial group. It refers to no other node, so a copy of it can be searched alone.
#[derive(Clone)]
pub struct SymmetricNode {
    node: Node,
    group: Arc<Stabiliser>,
    /// The vertex whose subtree is being handed out.
    current: Option<Vertex>,
    /// Whether the images of exhausted pairs become edges.
    pairs: bool,
    /// Whether each child is sorted anew.
    resort: bool,
}

/// A child of a [`SymmetricNode`].
pub enum Child {
    /// A node with no group left.
    Plain(Node),
    /// One that has a group.
    Symmetric(SymmetricNode),
}

/// Removes from `node` each orbit that has a vertex which cannot join. That leaves whole orbits.
fn keep_whole_orbits(node: &mut Node, orbits: &Orbits) {
    // A missing vertex is taken, which the group fixes, or no better set holds it together with the
    // taken ones. The group fixes those, so the same is true of the rest of its orbit.
    let vertices = || 0..node.subgraph.names.len() as Vertex;
    let mut is_excluded = vec![false; vertices().len()];
    for v in vertices().filter(|&v| !bits::has(&node.alive, v)) {
        is_excluded[orbits.smallest(v) as usize] = true;
    }
    for v in node.candidates() {
        if is_excluded[orbits.smallest(v) as usize] {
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

    /// Rules out the orbit of the current vertex, and the images of the pair that it forms with the
    /// vertex on which the parent branched.
    fn exclude_current_orbit(&mut self, searcher: &mut Searcher) {
        let Some(v) = self.current.take() else { return };
        let orbit: Vec<Vertex> = self.group.orbits.of(v).collect();
        // A set with any vertex of the orbit has an image that holds v, the same taken vertices,
        // and the same weight. The subtree of v has that image, unless an earlier nogood rules it
        // out.
        let weights = &self.node.subgraph.weights;
        debug_assert!(
            orbit
                .iter()
                .all(|&u| weights[u as usize] == weights[v as usize])
        );
        for &u in &orbit {
            bits::remove(&mut self.node.alive, u);
        }
        if let Some(parent) = &self.group.parent {
            searcher.work += parent.forbid_pairs(&orbit, &mut self.node);
        }
    }

    /// Counts the current vertex as done, and moves on to the next that a set above `target` could
    /// need. Returns the node in which that one is taken.
    pub fn advance(&mut self, searcher: &mut Searcher, target: Weight) -> Option<Node> {
        self.exclude_current_orbit(searcher);
        // The bound is worked out anew, since the orbit that has left may make other branches
        // needless.
        self.current = searcher.branches(&self.node, target).last().copied();
        let child = self.node.child(self.current?);
        searcher.work += (CHILD_WORK * self.group.generators.degree()) as Work;
        Some(child)
    }

    /// `child`, as [`Self::advance`] has just given it, with the stabiliser and on a subgraph of
    /// its own.
    pub fn descend(&self, mut child: Node, searcher: &mut Searcher, rng: &mut Rng) -> Child {
        let Some(first) = self.current else {
            return Child::Plain(child);
        };
        let mut generators = self.group.generators.clone();
        let degree = generators.degree();
        let transversal = generators.transversal(first);
        if transversal.orbit().len() > 1 {
            generators.stabilise(&transversal, rng);
        }
        // Random Schreier generators may give only a subgroup of the stabiliser. That prunes less,
        // and is sound as long as it fixes the new vertex.
        let orbits = generators.orbits();
        debug_assert!(orbits.of(first).eq([first]));
        keep_whole_orbits(&mut child, &orbits);
        searcher.work += (STABILISER_WORK * degree) as Work;

        let mut to_parent = child.candidates();
        if self.resort {
            to_parent = order::by_degeneracy(&child);
            searcher.work += to_parent.len().pow(2) as Work;
        }
        let node = child.arranged(&to_parent);
        let generators = generators.restricted(&to_parent);
        if generators.is_trivial() {
            return Child::Plain(node);
        }
        let parent = self.pairs.then(|| {
            let mut from_parent = vec![NONE; degree];
            for (&v, i) in to_parent.iter().zip(0..) {
                from_parent[v as usize] = i;
            }
            Parent {
                first,
                transversal,
                to_parent,
                from_parent,
            }
        });
        Child::Symmetric(Self {
            node,
            group: Stabiliser::new(generators, parent),
            current: None,
            ..*self
        })
    }

    /// The node without the current vertex's orbit, and the factor of work that its group is likely
    /// to save.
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
        // The first branching saves a factor of an orbit's length, and the second that of a shorter
        // one.
        let two_levels = mean_length * mean_length / STABILISER_DISCOUNT.get();
        (node, mean_length.max(two_levels))
    }
}
