//! The size of a search tree, from a sample of each of its levels (Chen's stratified form of
//! Knuth's estimate).
//!
//! A pass goes down the tree and keeps only a few nodes of each level. Each of those stands for a
//! number of others, and its work counts that many times.

use fastrand::Rng;
use stabsym_base::graph::{Vertex, Weight, bits};
use stabsym_base::tuning;
use stabsym_base::work::Work;

use super::node::Node;
use super::orbital::OrbitalBranching;
use super::searcher::Searcher;
use super::symmetric_node::{Child, SymmetricNode};

tuning! {
    /// The nodes on each level in the first pass, when nothing is known of what a level costs.
    FIRST_WIDTH: u64 = 2, "nodes on each level";
    /// Each pass is at most this many times wider than the last, whose cost may mislead.
    MAX_WIDENING: u64 = 32, "factor";
    /// More passes would split the effort into narrower ones, which vary more.
    PASSES: usize = 3, "passes";
    /// A plain sample gives up at this many times its effort. More reaches deeper trees.
    pub PLAIN_OVERRUN: Work = 8, "factor";
    /// A sample of the orbital branching, whose effort is far larger, gives up at this many times
    /// that.
    ORBITAL_OVERRUN: Work = 2, "factor";
    /// A pass down the orbital branching is this many times wider, since its children differ more.
    ORBITAL_WIDTH: usize = 2, "factor";
    /// In the orbital branching, a child's chance to be drawn grows as `branches ^ this`.
    BRANCHES_EXPONENT: i32 = 4, "exponent";
    /// So many paths go down each plain subtree that is drawn, as they are cheap beside it.
    PATHS_PER_SUBTREE: u64 = 4, "paths";
}

/// The least estimate for a tree whose sample gave up.
const GAVE_UP: f64 = 1e15;

/// A node, and the number of nodes that it stands for.
struct Sampled<T> {
    item: T,
    count: f64,
}

/// A child of a symmetric node that may get into the sample.
struct Drawn {
    priority: f64,
    /// How large its subtree seems.
    guess: f64,
    parent: Sampled<SymmetricNode>,
    child: Node,
}

/// The state of one estimate.
struct Sample<'a> {
    searcher: &'a mut Searcher,
    rng: &'a mut Rng,
    target: Weight,
    /// The search's work at which it gives up.
    deadline: Work,
}

impl Sample<'_> {
    /// The mean of a few passes, each weighted by its width. A narrow one shows what a level costs,
    /// and the next is as wide as `effort` allows.
    fn widening(&mut self, effort: Work, mut pass: impl FnMut(&mut Self, u64) -> f64) -> f64 {
        let end = self.searcher.work + effort;
        let mut width = FIRST_WIDTH.get();
        let (mut weighted_sum, mut widths) = (0.0, 0.0);
        for _ in 0..PASSES.get() {
            let before = self.searcher.work;
            weighted_sum += width as f64 * pass(self, width);
            widths += width as f64;
            let cost = self.searcher.work - before + 1;
            let affordable = end.saturating_sub(self.searcher.work) * width / cost;
            if affordable < width {
                break;
            }
            width = affordable.min(MAX_WIDENING.get() * width);
        }
        weighted_sum / widths
    }

    /// About `width` children of the nodes of `level`, whose branches are `branches`.
    fn draw(
        &mut self,
        level: &[Sampled<Node>],
        branches: &[Vec<Vertex>],
        width: u64,
    ) -> Vec<Sampled<Node>> {
        // A child's chance follows a guess of its size, which spares the sample many tiny subtrees.
        let guess = |parent: &Sampled<Node>, rank: usize| parent.count * ((rank + 1) as f64).sqrt();
        let families = || level.iter().zip(branches);
        let guesses =
            families().flat_map(|(parent, own)| (0..own.len()).map(|rank| guess(parent, rank)));
        let step = guesses.sum::<f64>() / width as f64;

        // Systematic sampling: a child is drawn with the probability p = min(1, guess / step), and
        // then stands for 1 / p others, which keeps the estimate unbiased.
        let mut due = self.rng.f64() * step;
        let mut drawn = Vec::new();
        for (parent, own) in families() {
            for (rank, &v) in own.iter().enumerate() {
                due -= guess(parent, rank).min(step);
                if due >= 0.0 {
                    continue;
                }
                due += step;
                let mut child = parent.item.child(v);
                for &searched_before in &own[rank + 1..] {
                    bits::remove(&mut child.alive, searched_before);
                }
                let count = parent.count * (step / guess(parent, rank)).max(1.0);
                drawn.push(Sampled { item: child, count });
            }
        }
        drawn
    }

    /// One pass down the plain trees below `level`, with `width` nodes on each level.
    fn plain_pass(&mut self, mut level: Vec<Sampled<Node>>, width: u64) -> f64 {
        let mut total = 0.0;
        while !level.is_empty() {
            let mut branches = Vec::new();
            for node in &level {
                let before = self.searcher.work;
                if before > self.deadline {
                    // Even a few paths are too dear to follow to their ends.
                    return GAVE_UP.max(total);
                }
                branches.push(self.searcher.branches(&node.item, self.target));
                total += node.count * (self.searcher.work - before) as f64;
            }
            level = self.draw(&level, &branches, width);
        }
        total.min(f64::MAX)
    }

    /// Walks `node`, and keeps in `drawn` the `width + 1` children of the highest priority. A node
    /// changes as it is walked, so they are drawn as they come by (priority sampling, Duffield,
    /// Lund and Thorup). Returns whether it got to the end before the deadline.
    fn walk(&mut self, node: Sampled<SymmetricNode>, drawn: &mut Vec<Drawn>, width: usize) -> bool {
        let Sampled {
            item: mut node,
            count,
        } = node;
        while let Some(child) = node.advance(self.searcher, self.target) {
            if self.searcher.work > self.deadline {
                return false;
            }
            let branches = self.searcher.branches(&child, self.target).len() as f64;
            let guess = count * branches.powi(BRANCHES_EXPONENT.get());
            let priority = guess / (1.0 - self.rng.f64());
            let place = drawn.partition_point(|other| other.priority >= priority);
            if guess > 0.0 && place <= width {
                let parent = Sampled {
                    item: node.clone(),
                    count,
                };
                drawn.insert(
                    place,
                    Drawn {
                        priority,
                        guess,
                        parent,
                        child,
                    },
                );
                drawn.truncate(width + 1);
            }
        }
        true
    }

    /// One pass down the orbital branching below `roots`, with `width` children on each level, and
    /// down the plain trees that it leads to.
    fn orbital_pass(&mut self, roots: &[SymmetricNode], width: usize) -> f64 {
        let alone = |node: &SymmetricNode| Sampled {
            item: node.clone(),
            count: 1.0,
        };
        let mut level: Vec<Sampled<SymmetricNode>> = roots.iter().map(alone).collect();
        let mut total = 0.0;
        while !level.is_empty() {
            let mut drawn = Vec::new();
            for node in std::mem::take(&mut level) {
                let (before, count) = (self.searcher.work, node.count);
                if !self.walk(node, &mut drawn, width) {
                    return GAVE_UP;
                }
                total += count * (self.searcher.work - before) as f64;
            }

            // The first priority that is left out is the threshold τ. A child that is drawn stands
            // for max(1, τ / guess) others.
            let threshold = drawn.get(width).map_or(0.0, |first_out| first_out.priority);
            let mut plain = Vec::new();
            for Drawn {
                guess,
                parent,
                child,
                ..
            } in drawn.into_iter().take(width)
            {
                let before = self.searcher.work;
                let count = parent.count * (threshold / guess).max(1.0);
                match parent.item.descend(child, self.searcher, self.rng) {
                    Child::Plain(item) => plain.push(Sampled { item, count }),
                    Child::Symmetric(item) => level.push(Sampled { item, count }),
                }
                total += count * (self.searcher.work - before) as f64;
            }
            let paths = PATHS_PER_SUBTREE.get() * plain.len() as u64;
            total += self.plain_pass(plain, paths);
        }
        total.min(f64::MAX)
    }
}

/// The work that searching `node` for a set heavier than `target` would take, judged with about
/// `effort` work.
pub fn work(
    searcher: &mut Searcher,
    node: &Node,
    target: Weight,
    effort: Work,
    rng: &mut Rng,
) -> f64 {
    let deadline = searcher.work + PLAIN_OVERRUN.get() * effort;
    let mut sample = Sample {
        searcher,
        rng,
        target,
        deadline,
    };
    sample.widening(effort, |sample, width| {
        let root = Sampled {
            item: node.clone(),
            count: 1.0,
        };
        sample.plain_pass(vec![root], width)
    })
}

/// As [`work`], for all that `top` has not handed out, unless `effort` is too little to reach the
/// bottom.
///
/// What a large group saves differs by orders of magnitude between two vertex orders, and only
/// following the orbital branching shows it.
pub fn orbital_work(
    searcher: &mut Searcher,
    top: &OrbitalBranching,
    target: Weight,
    effort: Work,
    rng: &mut Rng,
) -> Option<f64> {
    let deadline = searcher.work + ORBITAL_OVERRUN.get() * effort;
    let mut sample = Sample {
        searcher,
        rng,
        target,
        deadline,
    };
    let work = sample.widening(effort, |sample, width| {
        sample.orbital_pass(top.stack(), ORBITAL_WIDTH.get() * width as usize)
    });
    (searcher.work <= deadline).then_some(work)
}
