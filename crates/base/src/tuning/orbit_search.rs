//! The local search on the orbits of subgroups.

use crate::work::Work;

table! {
    /// A new subgroup has up to so many generators. More seldom leave stable orbits.
    MAX_GENERATORS: usize = 3, "permutations";
    /// So many random elements are tried for each, before a smaller subgroup has to do.
    TRIES_PER_GENERATOR: usize = 8, "permutations";
    /// Elements of a larger order have orbits that are too long to be stable.
    MAX_ORDER: usize = 64, "order of a permutation";
    /// The annealing on a new subgroup. Less tries more subgroups, and judges them worse.
    FIRST_EFFORT: Work = 3000, "work per orbit";
    /// So many of the best subgroups are kept for longer runs.
    ELITE: usize = 8, "subgroups";
    /// One run in so many goes back to one of them, and the others explore.
    RUNS_PER_RETURN: u8 = 3, "runs";
    /// One of those in so many repeats it, and the others try a larger subgroup around it.
    RETURNS_PER_REPEAT: u8 = 3, "runs";
    /// A repeat is this many times longer than a first run, times the root of its class's runs.
    REPEAT_FACTOR: Work = 2, "factor";
    /// A smaller quotient also gets the exact search, which often ends and settles its class.
    EXACT_VERTICES: usize = 128, "orbits";
    /// A set within one part in so many of the best is polished; a worse one cannot catch up.
    NEAR_RECORD: i64 = 32, "divisor";
    /// The length of that polishing, without symmetry.
    POLISH: Work = 2000, "work per vertex";
}
