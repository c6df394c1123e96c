//! The samples from which the size of a search tree is estimated.

use crate::work::Work;

table! {
    /// The first pass is this narrow, since nothing is known yet of what a level costs.
    FIRST_WIDTH: u64 = 2, "nodes on each level";
    /// Each pass is at most this many times wider than the last, whose cost may mislead.
    MAX_WIDENING: u64 = 32, "factor";
    /// More passes would split the effort into narrower ones, which vary more.
    PASSES: usize = 3, "passes";
    /// A plain sample gives up at this many times its effort. More reaches deeper trees.
    PLAIN_OVERRUN: Work = 8, "factor";
    /// Likewise for a sample of the orbital branching, whose effort is far larger.
    ORBITAL_OVERRUN: Work = 2, "factor";
    /// Such a pass is this many times wider, since its children differ more in size.
    ORBITAL_WIDTH: usize = 2, "factor";
    /// A child's chance to be drawn follows the number of its branches to this power.
    BRANCHES_EXPONENT: i32 = 4, "exponent";
    /// So many paths go down each plain subtree that is drawn, as they are cheap beside it.
    PATHS_PER_SUBTREE: u64 = 4, "paths";
    /// A stabiliser's orbits are guessed to be this many times shorter than the group's.
    STABILISER_DISCOUNT: f64 = 4.0, "factor";
}
