//! The classes of heavy sets in one subgraph, and their extensions to the graph around it.

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::averaging::AveragingTest;
use super::chain::Link;
use crate::graph::{Vertex, Weight, bits};
use crate::search::Incumbent;
use crate::search::tree::orbital::OrbitalBranching;
use crate::search::tree::{Node, Searcher, Tree, TreeOptions, order};
use crate::symmetry::{Canoniser, scramble};
use crate::tuning;
use crate::work::{MILLI, Spend, Work, allowance};

tuning! {
    /// A stage works this long at a time. Longer stints hold more sets before their forms.
    STINT: Work = MILLI, "work";
    /// The tests that may spare an extension get this much before any has succeeded.
    FIRST_TESTS: Work = 20 * MILLI, "work";
    /// And one part in so many of the extensions' work, beside what they have saved.
    WORK_PER_TEST: Work = 16, "divisor";
}

/// The work of colouring a set for each edge that it has, and of storing it for each member.
const COLOURING_WORK: Work = 4;
const STORING_WORK: Work = 20;
/// The work of setting up an extension for each candidate, beside that for each pair of them.
const CANDIDATE_WORK: Work = 100;
/// The work for each point of a stabiliser that is handed to the search.
const POOL_WORK: Work = 40;

/// The search for all ways to extend one set.
struct Extension {
    /// The weight of that set.
    weight: Weight,
    tree: Tree,
    incumbent: Incumbent,
}

/// The work on one link.
pub(super) struct Stage<'a> {
    pub link: &'a Link,
    canoniser: Canoniser,
    /// For each vertex, zero between the calls of [`Self::colours`].
    marks: Vec<u64>,
    /// The forms of the subgraph's heavy sets so far, and those that are yet to be extended.
    forms: FxHashSet<Box<[Vertex]>>,
    waiting: Vec<Box<[Vertex]>>,
    current: Option<Extension>,
    options: TreeOptions,
    searcher: Searcher,
    rng: Rng,
    /// The test that may spare a set its extension.
    pub averaging: AveragingTest,
    /// The extensions that it has not spared, and their work.
    extensions: u64,
    extension_work: Work,
    /// The members of all forms together.
    pub stored: usize,
}

impl<'a> Stage<'a> {
    /// One that has no set yet.
    pub fn new(link: &'a Link, options: TreeOptions, seed: u64) -> Self {
        Self {
            link,
            canoniser: Canoniser::new(link.stabiliser.clone(), seed),
            marks: vec![0; link.graph.n()],
            forms: FxHashSet::default(),
            waiting: Vec::new(),
            current: None,
            options,
            searcher: Searcher::new(options),
            rng: Rng::with_seed(seed),
            averaging: AveragingTest::default(),
            extensions: 0,
            extension_work: 0,
            stored: 0,
        }
    }

    /// The classes so far.
    pub fn classes(&self) -> usize {
        self.forms.len()
    }

    /// Those that have not been extended to the end.
    pub fn open_classes(&self) -> usize {
        self.waiting.len() + usize::from(self.current.is_some())
    }

    /// The nodes of all extensions.
    pub fn nodes(&self) -> u64 {
        self.searcher.nodes
    }

    /// Colours that tell the members of `set` apart by what their neighbours see of it.
    fn colours(&mut self, set: &[Vertex]) -> Vec<u64> {
        let graph = &self.link.graph;
        let ends = || set.iter().flat_map(|&v| graph.neighbours(v));
        ends().for_each(|&u| self.marks[u as usize] += 1);
        let colour = |&v: &Vertex| {
            let seen = graph.neighbours(v).iter();
            let hashes = seen.map(|&u| scramble(self.marks[u as usize]));
            hashes.fold(0, u64::wrapping_add)
        };
        let colours = set.iter().map(colour).collect();
        ends().for_each(|&u| self.marks[u as usize] = 0);
        let edges: usize = set.iter().map(|&v| graph.degree(v)).sum();
        self.canoniser.work += COLOURING_WORK * edges as Work;
        colours
    }

    /// Takes a heavy `set` of the subgraph, in the subgraph's numbers. Returns the work.
    pub fn add(&mut self, set: &[Vertex]) -> Work {
        let set: Vec<Vertex> = set.iter().map(|&v| self.link.members[v as usize]).collect();
        let colours = self.colours(&set);
        let mut form = self.canoniser.canonical_image(&set, &colours).image;
        form.sort_unstable();
        if self.forms.insert(form[..].into()) {
            self.stored += form.len();
            self.waiting.push(form.into());
        }
        STORING_WORK * set.len() as Work + std::mem::take(&mut self.canoniser.work)
    }

    /// The node in which `set` is taken, and only vertices outside the subgraph may join.
    fn node_of(&self, set: &[Vertex]) -> Node {
        let mut node = self.link.root.clone();
        for &v in set {
            node = node.child(v);
        }
        for &v in &self.link.members {
            bits::remove(&mut node.alive, v);
        }
        node
    }

    /// Whether the images of the subgraph show that `root` has no set for `target`. The test is
    /// made for as long as it saves about what it costs.
    fn is_refuted(&mut self, root: &Node, target: Weight, spend: Spend) -> bool {
        let mean_work = self.extension_work.checked_div(self.extensions);
        let saved = self.averaging.refuted * mean_work.unwrap_or(FIRST_TESTS.get());
        let allowed = FIRST_TESTS.get() + self.extension_work / WORK_PER_TEST.get() + saved;
        self.averaging.work <= allowed
            && (self.averaging).refutes(self.link, root, target, &mut self.searcher, spend)
    }

    /// Sets up the extension of a waiting set for `incumbent`, unless it is seen to have none.
    fn next_extension(&mut self, incumbent: Incumbent, spend: Spend) -> Option<Extension> {
        // In random order, the extensions so far are a fair sample of all.
        let place = self.rng.usize(..self.waiting.len());
        let set = self.waiting.swap_remove(place);
        let node = self.node_of(&set);
        let vertices = order::by_degeneracy(&node);
        let root = node.arranged(&vertices);
        let size = vertices.len() as Work;
        spend(size * (CANDIDATE_WORK + size));
        if self.is_refuted(&root, incumbent.target(), spend) {
            return None;
        }
        incumbent.offer(root.weight, || set.to_vec());

        let colours = self.colours(&set);
        let tree = match self.canoniser.stabiliser(&set, &colours) {
            Some(generators) => {
                self.canoniser.work += POOL_WORK * generators.degree() as Work;
                let generators = generators.restricted(&vertices);
                let top = OrbitalBranching::new(
                    root,
                    generators,
                    true,
                    self.options.resort,
                    self.rng.u64(..),
                );
                Tree::symmetric(self.options, top)
            }
            None => Tree::plain(self.options, root),
        };
        spend(std::mem::take(&mut self.canoniser.work));
        self.extensions += 1;
        Some(Extension {
            weight: node.weight,
            tree,
            incumbent,
        })
    }

    /// Works on one extension for a stint; a new one starts from `incumbent`. Returns the sets that
    /// it has found: those that a listing incumbent has taken, or the best.
    ///
    /// Each class has a set whose heaviest part in any image is that in the subgraph itself. So the
    /// sets with a heavier one are not needed.
    pub fn extend(&mut self, incumbent: Incumbent, spend: Spend) -> Vec<Vec<Vertex>> {
        let resumed = self.current.take();
        let Some(current) = resumed.or_else(|| self.next_extension(incumbent, spend)) else {
            return Vec::new();
        };
        let Extension {
            weight,
            tree,
            incumbent,
        } = &current;
        let mut allowed = allowance(STINT.get());
        tree.work(&mut self.searcher, incumbent, &mut |work| {
            self.extension_work += work;
            spend(work) && allowed(work)
        });

        let mut sets = incumbent.take_listed();
        let link = self.link;
        let members: usize = sets.iter().map(Vec::len).sum();
        spend((members * link.images.len()) as Work);
        let is_light = |image, set: &[Vertex]| link.weight_inside(image, set) <= *weight;
        sets.retain(|set| link.images.iter().all(|image| is_light(image, set)));
        if incumbent.value() > 0 {
            sets.push(incumbent.set());
        }
        self.current = (!incumbent.is_closed()).then_some(current);
        sets
    }
}
