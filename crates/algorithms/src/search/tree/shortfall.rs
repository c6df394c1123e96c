//! Averaging over the images of a subgraph, at a node of the search.
//!
//! The parts that a set has in the images add up to its weight times their depth, or more. So if no
//! part exceeds a limit, and the set is heavy, then all of them together can fall short of that
//! limit by only a little. How far one part must fall short is a much smaller problem than the node.

use super::node::Node;
use super::searcher::Searcher;
use crate::graph::{Bits, Vertex, Weight, bits};
use crate::search::{Incumbent, Tiles};
use crate::tuning;
use crate::work::{MILLI, Spend, Work, allowance};

tuning! {
    /// The search inside one image. More refutes more nodes, and is wasted on the others.
    SEARCH_PER_IMAGE: Work = 50 * MILLI, "work";
    /// In the bit-parallel search, these tests get one part in so many of the work.
    SEARCH_PER_TEST: Work = 64, "divisor";
    /// And this much more for each node that they refute.
    WORTH_OF_A_NODE: Work = MILLI, "work";
}

/// The work of looking whether a vertex is in an image.
const MEMBER_WORK: Work = 3;

/// The test, with an account of what it has cost and gained.
#[derive(Clone, Copy, Default)]
pub struct Shortfall {
    /// Its work so far.
    pub work: Work,
    /// The nodes that it has refuted.
    pub refuted: u64,
}

/// A bound on the weight that the candidates of `node` can add inside `image`. It is at least `low`,
/// and is `high` if that can be reached or `spend` says no.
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
    if goes_on && searcher.search(&part, &best, spend).is_empty() {
        return best.target().min(high);
    }
    high
}

impl Shortfall {
    /// Whether `node` has no set above `target` with at most `limit` in each of `tiles`. It may
    /// fail to see that.
    pub fn refutes(
        &mut self,
        node: &Node,
        target: Weight,
        (tiles, limit): (&Tiles, Weight),
        searcher: &mut Searcher,
        spend: Spend,
    ) -> bool {
        let count = tiles.images.len() as i128;
        let slack = count * i128::from(limit) - tiles.depth as i128 * (i128::from(target) + 1);
        let vertex_weight = i128::from(tiles.weights[0]);
        let mut shortfall = 0;
        for (image, seen) in tiles.images.iter().zip(0..) {
            // At this rate, the shortfall would stay within the slack.
            let is_hopeless = (shortfall + vertex_weight) * count <= slack * seen;
            if shortfall > slack || is_hopeless {
                break;
            }
            let room = limit - tiles.weight_inside(image, &node.taken);
            if room <= 0 {
                continue;
            }
            let enough = (i128::from(room) - (slack - shortfall) - 1).max(0) as Weight;
            let mut allowed = allowance(SEARCH_PER_IMAGE.get());
            let spend = &mut |work: Work| {
                self.work += work;
                spend(work) && allowed(work)
            };
            let most = most_inside(node, image, [enough, room], searcher, spend);
            shortfall += i128::from(room - most);
        }
        self.refuted += u64::from(shortfall > slack);
        shortfall > slack
    }

    /// Whether the best ceiling of `incumbent` refutes `node`. The test gets a small part of the
    /// work of `searcher`, and more for each success.
    pub fn prunes(&mut self, node: &Node, incumbent: &Incumbent, searcher: &mut Searcher) -> bool {
        let earned = self.refuted * WORTH_OF_A_NODE.get();
        let Some(left) = (searcher.work / SEARCH_PER_TEST.get() + earned).checked_sub(self.work)
        else {
            return false;
        };
        let ceilings = incumbent.ceilings();
        let covering = ceilings.iter().filter(|ceiling| ceiling.tiles.depth > 0);
        let Some(best) = covering.min_by(|a, b| a.average().total_cmp(&b.average())) else {
            return false;
        };
        let spend = &mut allowance(left + WORTH_OF_A_NODE.get());
        let bounded = (&best.tiles, best.limit);
        self.refutes(node, incumbent.target(), bounded, searcher, spend)
    }
}
