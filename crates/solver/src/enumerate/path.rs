//! A path in the search tree, and the test whether an earlier node covers an image of its set.
//!
//! Once a node has branched on a vertex, every wanted set that holds the node's vertices and that one is
//! accounted for, up to symmetry. So a set is redundant if one of its images holds the vertices of a
//! node on its own path, and a vertex that this node branched on earlier. The path is a stabiliser
//! chain, along which such an image is searched for: this is Margot's isomorphism pruning. Of each
//! class, exactly one leaf passes the whole test.
//!
//! Images that are the set itself are its automorphisms. As in McKay's nauty, they prune the test,
//! and their orbits give the exact size of the class.

use std::sync::Arc;

use num_bigint::BigUint;
use stabsym_algorithms::symmetry::Transversal;
use stabsym_base::graph::{Bits, Vertex, bits};
use stabsym_base::work::Work;

/// The work, for each vertex of the set, of scanning an image and of computing one.
const SCAN_WORK: Work = 2;
const MAP_WORK: Work = 8;

/// The orbit of a vertex under the stabiliser of those before it.
pub struct Orbit {
    members: Bits,
    transversal: Transversal,
}

impl Orbit {
    /// The orbit that `transversal` spans, among `n` vertices.
    pub fn new(n: usize, transversal: Transversal) -> Self {
        let members = Bits::of(n, transversal.orbit().iter().copied());
        Self {
            members,
            transversal,
        }
    }
}

/// An edge of the tree.
pub struct Branch {
    /// The path to the parent.
    pub before: Path,
    /// The vertex that is taken.
    pub vertex: Vertex,
    /// The number of the parent's earlier children.
    pub rank: u32,
    /// The orbits of those children, if there are any and symmetry is used.
    pub done: Option<Bits>,
    /// The orbit of the vertex, unless it is fixed.
    pub orbit: Option<Orbit>,
    /// Whether that orbit is proven to be the orbit under the whole stabiliser.
    pub is_exact: bool,
}

/// The branches from the root to a node.
#[derive(Clone, Default)]
pub struct Path(Option<Arc<Branch>>);

/// What the test found.
#[derive(Debug)]
pub enum TestResult {
    /// An earlier node covers an image of the set.
    Redundant,
    /// None does. The set has this many images.
    First(BigUint),
    /// The work ran out, or some stabiliser may be only a subgroup of the true one.
    Unknown,
}

impl Path {
    /// The path that ends with `branch`.
    pub fn ending_with(branch: Branch) -> Self {
        Self(Some(Arc::new(branch)))
    }

    /// The result of `of` for each branch, from the root down.
    fn each<'a, T>(&'a self, of: impl Fn(&'a Branch) -> T) -> Vec<T> {
        let upwards = std::iter::successors(self.0.as_deref(), |branch| branch.before.0.as_deref());
        let mut list: Vec<T> = upwards.map(of).collect();
        list.reverse();
        list
    }

    /// The vertices taken.
    pub fn vertices(&self) -> Vec<Vertex> {
        self.each(|branch| branch.vertex)
    }

    /// A key that sorts the nodes of one depth from the earliest on.
    pub fn position(&self) -> Vec<u32> {
        self.each(|branch| branch.rank)
    }

    /// Tests the set for at most `allowance` work. Also returns the work done.
    pub fn test(&self, allowance: Work) -> (TestResult, Work) {
        let branches = self.each(|branch| branch);
        let mut test = IsomorphismTest {
            images: branches.iter().map(|branch| branch.vertex).collect(),
            sources: (0..branches.len()).collect(),
            branches,
            work: 0,
            allowance,
        };
        (test.run(), test.work)
    }
}

/// How the search among some images ended.
#[derive(PartialEq, Eq)]
enum Found {
    Nothing,
    Automorphism,
    Earlier,
    OutOfWork,
}

/// One run of the test. A member of the set is named by the level at which the path took it.
struct IsomorphismTest<'a> {
    branches: Vec<&'a Branch>,
    /// A stack of images, each of which lists the image of every member. The first is the set
    /// itself.
    images: Vec<Vertex>,
    /// For each level so far, the member that is mapped to its vertex.
    sources: Vec<usize>,
    work: Work,
    allowance: Work,
}

/// Unites the orbits of two members, each of which is labelled with the smallest of its orbit.
fn unite(smallest: &mut [usize], a: usize, b: usize) {
    let kept = smallest[a].min(smallest[b]);
    let dropped = smallest[a].max(smallest[b]);
    if kept != dropped {
        for label in smallest.iter_mut().filter(|label| **label == dropped) {
            *label = kept;
        }
    }
}

impl IsomorphismTest<'_> {
    /// Goes up the path, so that all automorphisms found so far fix the members above the current
    /// level.
    fn run(&mut self) -> TestResult {
        let size = self.branches.len();
        let mut smallest: Vec<usize> = (0..size).collect();
        let mut images = BigUint::from(1u8);
        for level in (0..size).rev() {
            let Some(orbit) = &self.branches[level].orbit else {
                continue;
            };
            for member in level + 1..size {
                if smallest[member] != member || !bits::has(&orbit.members, self.images[member]) {
                    continue;
                }
                match self.map(level, orbit, member) {
                    Found::Nothing => {}
                    Found::Earlier => return TestResult::Redundant,
                    Found::OutOfWork => return TestResult::Unknown,
                    Found::Automorphism => {
                        for target in level..size {
                            unite(&mut smallest, target, self.sources[target]);
                        }
                    }
                }
            }
            // By the orbit-stabiliser theorem, this gives the number of images under the stabiliser of the
            // members above.
            images *= orbit.transversal.orbit().len();
            images /= smallest.iter().filter(|&&label| label == level).count();
        }
        if self.branches.iter().all(|branch| branch.is_exact) {
            TestResult::First(images)
        } else {
            TestResult::Unknown
        }
    }

    /// Searches the images of the top image in which `member` is the vertex of `level`.
    fn map(&mut self, level: usize, orbit: &Orbit, member: usize) -> Found {
        let size = self.branches.len();
        self.work += MAP_WORK * size as Work;
        if self.work > self.allowance {
            return Found::OutOfWork;
        }
        let top = self.images.len();
        self.images.extend_from_within(top - size..);
        let image = &mut self.images[top..];
        orbit.transversal.map_to_root(image[member], image);
        self.sources[level] = member;
        let found = self.follow(level + 1);
        self.images.truncate(top);
        found
    }

    /// Follows the path with the top image, which holds the vertices of the levels above `start`.
    fn follow(&mut self, start: usize) -> Found {
        let size = self.branches.len();
        let top = self.images.len() - size;
        for level in start..size {
            let branch = self.branches[level];
            let image = &self.images[top..];
            self.work += SCAN_WORK * size as Work;
            if let Some(done) = &branch.done
                && image.iter().any(|&vertex| bits::has(done, vertex))
            {
                // The image extends this level's parent by a vertex of an earlier child's orbit, so that child
                // covers an image of the set, and of each of its supersets.
                return Found::Earlier;
            }
            if let Some(orbit) = &branch.orbit {
                // The newest members first: the tests of the ancestors did not see them.
                for member in (0..size).rev() {
                    if bits::has(&orbit.members, self.images[top + member]) {
                        let found = self.map(level, orbit, member);
                        if found != Found::Nothing {
                            return found;
                        }
                    }
                }
                return Found::Nothing;
            }
            let Some(member) = image.iter().position(|&vertex| vertex == branch.vertex) else {
                return Found::Nothing;
            };
            self.sources[level] = member;
        }
        Found::Automorphism
    }
}
