//! The classes of heavy sets in one subgraph, and their extensions to the graph around it.

use fastrand::Rng;
use rustc_hash::FxHashSet;
use stabsym_base::graph::{Vertex, Weight, bits};
use stabsym_base::tuning;
use stabsym_base::work::{MILLI, Spend, Work, allowance};

use super::averaging::AveragingTest;
use super::chain::Level;
use crate::search::Incumbent;
use crate::search::tree::orbital::OrbitalBranching;
use crate::search::tree::{Node, Searcher, Tree, TreeOptions, order};
use crate::symmetry::{Canoniser, scramble};

tuning! {
    /// A level works this long at a time. Longer holds more sets in memory before they are
    /// classified.
    SLICE: Work = MILLI, "work";
    /// The averaging tests of a level get this much before any has spared an extension.
    FIRST_TESTS: Work = 20 * MILLI, "work";
    /// The averaging tests also get `extensions' work / this`, and all the work that they have saved.
    WORK_PER_TEST: Work = 16, "divisor";
}

/// The work of colouring a set for each edge that it has, and of storing it for each member.
const COLOURING_WORK: Work = 4;
const STORING_WORK: Work = 20;
/// The work of setting up an extension for each candidate, beside that for each pair of them.
const CANDIDATE_WORK: Work = 100;
/// The work for each point of a stabiliser that is handed to the search.
const GROUP_WORK: Work = 40;

/// The search for all ways to extend one set.
struct Extension {
    /// The weight of that set.
    weight: Weight,
    tree: Tree,
    incumbent: Incumbent,
}

/// The classes of heavy sets in the subgraph of one level, and the search for their extensions.
pub(super) struct Classification<'a> {
    pub level: &'a Level,
    canoniser: Canoniser,
    /// For each vertex, zero between the calls of [`Self::colours`].
    marks: Vec<u64>,
    /// One representative of each class so far.
    representatives: FxHashSet<Box<[Vertex]>>,
    /// The representatives that are yet to be extended.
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
    /// The vertices of all representatives together.
    pub stored: usize,
}

impl<'a> Classification<'a> {
    /// One that has no set yet.
    pub fn new(level: &'a Level, options: TreeOptions, seed: u64) -> Self {
        Self {
            level,
            canoniser: Canoniser::new(level.stabiliser.clone(), seed),
            marks: vec![0; level.graph.n()],
            representatives: FxHashSet::default(),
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
        self.representatives.len()
    }

    /// Those that have not been extended to the end.
    pub fn open_classes(&self) -> usize {
        self.waiting.len() + usize::from(self.current.is_some())
    }

    /// The nodes of all extensions.
    pub fn nodes(&self) -> u64 {
        self.searcher.nodes
    }

    /// For each member of `set`, a colour that automorphisms keep: a hash of how many members each of
    /// its neighbours is adjacent to.
    fn colours(&mut self, set: &[Vertex]) -> Vec<u64> {
        let graph = &self.level.graph;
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
        let set: Vec<Vertex> = set
            .iter()
            .map(|&v| self.level.members[v as usize])
            .collect();
        let colours = self.colours(&set);
        let mut representative = self.canoniser.canonical_image(&set, &colours).image;
        representative.sort_unstable();
        // The representative is an image of the set under the stabiliser. So a set is dropped only
        // if an equivalent one is stored, whose extensions are images of its own.
        debug_assert!(self.level.graph.is_stable(&representative));
        debug_assert_eq!(
            self.level.graph.weight_of(&representative),
            self.level.graph.weight_of(&set)
        );
        if self.representatives.insert(representative[..].into()) {
            self.stored += representative.len();
            self.waiting.push(representative.into());
        }
        STORING_WORK * set.len() as Work + std::mem::take(&mut self.canoniser.work)
    }

    /// The node in which `set` is taken, and only vertices outside the subgraph may join.
    fn node_of(&self, set: &[Vertex]) -> Node {
        let mut node = self.level.root.clone();
        for &v in set {
            node = node.child(v);
        }
        // A set with more vertices in the subgraph extends another class, which is listed too.
        for &v in &self.level.members {
            bits::remove(&mut node.alive, v);
        }
        node
    }

    /// Whether averaging shows that `root` has no extension above `target`. The test is made for as
    /// long as it saves about what it costs.
    fn is_refuted(&mut self, root: &Node, target: Weight, spend: Spend) -> bool {
        let mean_work = self.extension_work.checked_div(self.extensions);
        let saved = self.averaging.refuted * mean_work.unwrap_or(FIRST_TESTS.get());
        let allowed = FIRST_TESTS.get() + self.extension_work / WORK_PER_TEST.get() + saved;
        self.averaging.work <= allowed
            && (self.averaging).refutes(self.level, root, target, &mut self.searcher, spend)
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
        // These automorphisms map both the subgraph and the set to themselves, and so permute the
        // extensions of the set.
        let tree = match self.canoniser.stabiliser(&set, &colours) {
            Some(generators) => {
                self.canoniser.work += GROUP_WORK * generators.degree() as Work;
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

    /// Works on one extension for a slice; a new one starts from `incumbent`. Returns the sets that
    /// it has found: those that a listing incumbent has taken, or the best.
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
        let mut allowed = allowance(SLICE.get());
        tree.work(&mut self.searcher, incumbent, &mut |work| {
            self.extension_work += work;
            spend(work) && allowed(work)
        });

        let mut sets = incumbent.take_listed();
        let level = self.level;
        let members: usize = sets.iter().map(Vec::len).sum();
        spend((members * level.images.len()) as Work);
        // Each class has a set whose heaviest part in any image is the part in the subgraph itself.
        // That set is found from the class of that part, so sets with a heavier part elsewhere can
        // go.
        let is_light = |image, set: &[Vertex]| level.weight_inside(image, set) <= *weight;
        sets.retain(|set| level.images.iter().all(|image| is_light(image, set)));
        if incumbent.value() > 0 {
            sets.push(incumbent.set());
        }
        self.current = (!incumbent.is_closed()).then_some(current);
        sets
    }
}
