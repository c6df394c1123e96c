//! A path in the search tree, and the test whether an image of its set belongs further left.
//!
//! Once a node has branched on a unit, every wanted set that holds the node's units and that one is
//! accounted for, up to symmetry. So a set is redundant if one of its images holds the units of a
//! node on its own path, and a unit that this node branched on earlier. The path is a stabiliser
//! chain, along which such an image is searched for: this is Margot's isomorphism pruning. Of each
//! class, exactly one leaf passes the whole test.
//!
//! Images that are the set itself are its automorphisms. As in McKay's nauty, they prune the test,
//! and their orbits give the exact size of the class.

use std::sync::Arc;

use num_bigint::BigUint;

use crate::graph::{Bits, Vertex, bits};
use crate::symmetry::Transversal;
use crate::work::Work;

/// The work, for each unit of the set, of looking through an image and of making one.
const SCAN_WORK: Work = 2;
const MAP_WORK: Work = 8;

/// The orbit of a unit under the stabiliser of those before it.
pub struct Orbit {
    members: Bits,
    ways: Transversal,
}

impl Orbit {
    /// The orbit that `ways` spans, among `n` units.
    pub fn new(n: usize, ways: Transversal) -> Self {
        let members = Bits::of(n, ways.orbit().iter().copied());
        Self { members, ways }
    }
}

/// An edge of the tree.
pub struct Step {
    /// The way to the parent.
    pub before: Path,
    /// The unit that is taken.
    pub unit: Vertex,
    /// The number of the parent's earlier children.
    pub rank: u32,
    /// The orbits of those children, if there are any and symmetry is used.
    pub done: Option<Bits>,
    /// The orbit of the unit, unless it is fixed.
    pub orbit: Option<Orbit>,
    /// Whether that orbit is proven whole.
    pub is_exact: bool,
}

/// The way from the root to a node.
#[derive(Clone, Default)]
pub struct Path(Option<Arc<Step>>);

/// What the test found.
#[derive(Debug)]
pub enum Verdict {
    /// An image of the set belongs further left.
    Redundant,
    /// None does. The set has this many images.
    First(BigUint),
    /// The work ran out, or some stabiliser was not whole.
    Unknown,
}

impl Path {
    /// The path that ends with `step`.
    pub fn ending_with(step: Step) -> Self {
        Self(Some(Arc::new(step)))
    }

    /// Something of each step, from the root down.
    fn each<'a, T>(&'a self, of: impl Fn(&'a Step) -> T) -> Vec<T> {
        let upwards = std::iter::successors(self.0.as_deref(), |step| step.before.0.as_deref());
        let mut list: Vec<T> = upwards.map(of).collect();
        list.reverse();
        list
    }

    /// The units taken.
    pub fn units(&self) -> Vec<Vertex> {
        self.each(|step| step.unit)
    }

    /// A key that sorts the nodes of one depth from left to right.
    pub fn position(&self) -> Vec<u32> {
        self.each(|step| step.rank)
    }

    /// Tests the set for at most `allowance` work. Also returns the work done.
    pub fn compare(&self, allowance: Work) -> (Verdict, Work) {
        let steps = self.each(|step| step);
        let mut comparison = Comparison {
            images: steps.iter().map(|step| step.unit).collect(),
            sources: (0..steps.len()).collect(),
            steps,
            work: 0,
            allowance,
        };
        (comparison.run(), comparison.work)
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

/// One run of the test. The members of the set go by their levels on the path.
struct Comparison<'a> {
    steps: Vec<&'a Step>,
    /// A stack of images, each of which lists the image of every member. The first is the set
    /// itself.
    images: Vec<Vertex>,
    /// For each level so far, the member that is mapped to its unit.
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

impl Comparison<'_> {
    /// Goes up the path, so that all automorphisms found so far fix the members above the current
    /// level.
    fn run(&mut self) -> Verdict {
        let size = self.steps.len();
        let mut smallest: Vec<usize> = (0..size).collect();
        let mut images = BigUint::from(1u8);
        for level in (0..size).rev() {
            let Some(orbit) = &self.steps[level].orbit else {
                continue;
            };
            for member in level + 1..size {
                if smallest[member] != member || !bits::has(&orbit.members, self.images[member]) {
                    continue;
                }
                match self.map(level, orbit, member) {
                    Found::Nothing => {}
                    Found::Earlier => return Verdict::Redundant,
                    Found::OutOfWork => return Verdict::Unknown,
                    Found::Automorphism => {
                        for target in level..size {
                            unite(&mut smallest, target, self.sources[target]);
                        }
                    }
                }
            }
            // This is now the number of images under the stabiliser of the members above.
            images *= orbit.ways.orbit().len();
            images /= smallest.iter().filter(|&&label| label == level).count();
        }
        if self.steps.iter().all(|step| step.is_exact) {
            Verdict::First(images)
        } else {
            Verdict::Unknown
        }
    }

    /// Searches the images of the top image in which `member` is the unit of `level`.
    fn map(&mut self, level: usize, orbit: &Orbit, member: usize) -> Found {
        let size = self.steps.len();
        self.work += MAP_WORK * size as Work;
        if self.work > self.allowance {
            return Found::OutOfWork;
        }
        let top = self.images.len();
        self.images.extend_from_within(top - size..);
        let image = &mut self.images[top..];
        orbit.ways.pull(image[member], image);
        self.sources[level] = member;
        let found = self.follow(level + 1);
        self.images.truncate(top);
        found
    }

    /// Follows the path with the top image, which holds the units of the levels above `start`.
    fn follow(&mut self, start: usize) -> Found {
        let size = self.steps.len();
        let top = self.images.len() - size;
        for level in start..size {
            let step = self.steps[level];
            let image = &self.images[top..];
            self.work += SCAN_WORK * size as Work;
            if let Some(done) = &step.done
                && image.iter().any(|&unit| bits::has(done, unit))
            {
                return Found::Earlier;
            }
            if let Some(orbit) = &step.orbit {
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
            let Some(member) = image.iter().position(|&unit| unit == step.unit) else {
                return Found::Nothing;
            };
            self.sources[level] = member;
        }
        Found::Automorphism
    }
}
