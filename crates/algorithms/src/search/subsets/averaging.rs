//! A test by averaging, which shows without a full search that a set has no heavy extension.
//!
//! Let each vertex lie in at least d of the m images Hᵢ of a subgraph, so that
//! Σ w(S ∩ Hᵢ) ≥ d·w(S). If w(S ∩ Hᵢ) ≤ L for all i, then the *deficits* L − w(S ∩ Hᵢ) add up to
//! at most m·L − d·w(S). A search inside one image bounds its deficit from below, and is far
//! smaller than the search for all extensions.

use stabsym_base::graph::{Bits, Vertex, Weight, bits};
use stabsym_base::tuning;
use stabsym_base::work::{MILLI, Spend, Work, allowance};

use super::chain::Level;
use crate::search::Incumbent;
use crate::search::tree::{Node, Searcher};

tuning! {
    /// The averaging test's search inside one image. More refutes more sets, and is wasted on the
    /// others.
    SEARCH_PER_IMAGE: Work = 50 * MILLI, "work";
}

/// The work of looking whether a vertex is in an image.
const MEMBER_WORK: Work = 3;

/// The test, with an account of what it has cost and gained.
#[derive(Clone, Copy, Default)]
pub struct AveragingTest {
    /// Its work so far.
    pub work: Work,
    /// The nodes that it has refuted.
    pub refuted: u64,
}

/// An upper bound on the weight that the candidates of `node` can add inside `image`, clamped to
/// `low..=high`. It is `high` if `spend` says no.
fn most_inside(
    node: &Node,
    image: &Bits,
    [low, high]: [Weight; 2],
    searcher: &mut Searcher,
    spend: Spend,
) -> Weight {
    let names = &node.subgraph.names;
    let is_inside = |&v: &Vertex| bits::has(image, names[v as usize]);
    let part = Node {
        alive: Bits::of(names.len(), bits::ones(&node.alive).filter(is_inside)),
        weight: 0,
        ..node.clone()
    };
    let best = Incumbent::new(Weight::MAX);
    best.cut_off(low);
    let spend = &mut |work| spend(work) && best.target() < high;
    let goes_on = spend(MEMBER_WORK * names.len() as Work);
    // Only a search that has come to its end bounds anything.
    if goes_on && searcher.search(&part, &best, spend).is_empty() {
        return best.target().min(high);
    }
    high
}

impl AveragingTest {
    /// Whether no extension of `node` weighs more than `target` and has its heaviest part in the
    /// subgraph of `level`. The node has taken all of that part. The test may fail to see it.
    pub fn refutes(
        &mut self,
        level: &Level,
        node: &Node,
        target: Weight,
        searcher: &mut Searcher,
        spend: Spend,
    ) -> bool {
        let limit = node.weight;
        let count = level.images.len() as i128;
        // m·L − d·(target + 1), which is the most that the deficits of a better set add up to.
        let slack =
            count * i128::from(limit) - level.multiplicity as i128 * (i128::from(target) + 1);
        let vertex_weight = i128::from(level.graph.weight(0));
        let mut deficits = 0;
        for (image, seen) in level.images.iter().zip(0..) {
            // Give up if, at the rate so far, the deficits would stay within the slack.
            let is_hopeless = (deficits + vertex_weight) * count <= slack * seen;
            if deficits > slack || is_hopeless {
                break;
            }
            let room = limit - level.weight_inside(image, &node.taken);
            debug_assert!(room >= 0);
            if room == 0 {
                continue;
            }
            // If the candidates add no more than this, the deficit of this image decides the test.
            let enough = (i128::from(room) - (slack - deficits) - 1).max(0) as Weight;
            let mut allowed = allowance(SEARCH_PER_IMAGE.get());
            let spend = &mut |work: Work| {
                self.work += work;
                spend(work) && allowed(work)
            };
            let most = most_inside(node, image, [enough, room], searcher, spend);
            // No extension adds more than `most` here, so each has at least this deficit.
            debug_assert!((enough..=room).contains(&most));
            deficits += i128::from(room - most);
        }
        self.refuted += u64::from(deficits > slack);
        deficits > slack
    }
}
