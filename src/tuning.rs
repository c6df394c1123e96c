//! The table of tuning numbers. Each changes how fast an answer comes, and none can change it.
//!
//! *Work* is counted in estimated nanoseconds, and a *pass* is the work of a few sweeps over a
//! component. A *share* is a claim on the cores, relative to the other engines'. A *half-life* is
//! the work after which an early bonus has fallen to half. The cost models that estimate work, and
//! the sizes of buffers, stand beside the code that they describe.

/// Declares constants, each with its unit and a sentence on what it trades.
macro_rules! table {
    ($($(#[doc = $trade:literal])+ $name:ident: $type:ty = $value:expr, $unit:literal;)*) => {
        $($(#[doc = $trade])+ #[doc = concat!("\n\nUnit: ", $unit, ".")]
        pub const $name: $type = $value;)*
    };
}

/// What happens to a graph before the engines start, and how they take turns.
pub mod schedule {
    use crate::work::{MILLI, SECOND, Work};

    table! {
        /// Shorter turns follow the shares more closely, and cost more thread switches.
        SLICE: Work = 4 * MILLI, "work";
        /// A longer first try spares more components their threads, and is wasted on the others.
        QUICK_TRY: Work = 2 * MILLI, "work";
        /// A larger component takes longer to sort than the first try lasts.
        QUICK_TRY_VERTICES: usize = 1000, "vertices";
        /// In a pass, a vertex meets at most so many others, which keeps it linear on huge graphs.
        PASS_WIDTH: usize = 1000, "vertices";
        /// Smaller components are solved sooner than they are compared for isomorphism.
        CANONICAL_FROM: usize = 48, "vertices";
        /// With more components, SCIP's start-up and the sum for a cutoff outweigh the small ones.
        FEW_COMPONENTS: usize = 32, "components";
        /// Among many components, smaller ones than this are not worth SCIP's start-up.
        SMALL_FOR_SCIP: usize = 100, "vertices";
        /// The most of the time left that goes into finding a group rather than into searching.
        SYMMETRY_FRACTION: f64 = 1.0 / 3.0, "fraction";
        /// Traces gives up after this. More finds harder groups, and delays the search without one.
        TRACES_WORK: Work = 60 * SECOND, "work";
        /// It gets so many on top, since the nodes of a large, loose group are many and cheap.
        TRACES_NODES_PER_VERTEX: u64 = 16, "nodes per vertex";
        /// From here on, the bit-parallel search is the likely winner, and reductions rarely apply.
        DENSE: f64 = 0.06, "edge density";
        /// From here on, stabilisers are large enough to repay the dearer samples and pair edges.
        LARGE_GROUP: f64 = 1.2, "decimal logarithm of a group's order";
    }
}

/// The reductions.
pub mod reductions {
    table! {
        /// In a denser graph, domination is quicker on a bit matrix than on adjacency lists.
        MATRIX_EDGES: usize = 16, "edges per vertex";
        /// In a denser graph, the edge relaxation is a half everywhere, and its flow is dear.
        PERSISTENCY_EDGES: usize = 64, "edges per vertex";
        /// Equal weights allow faster methods, which fewer twins than one in so many do not repay.
        VERTICES_PER_TWIN: usize = 20, "vertices";
        /// Testing whether more neighbours form a clique costs more than it finds.
        MAX_SIMPLICIAL_DEGREE: usize = 12, "neighbours";
        /// Longer proofs that a vertex is unconfined are rare.
        MAX_CONFINED: usize = 12, "vertices";
        /// In a dense graph, vertices of higher degree are left to the matrix.
        MAX_UNCONFINED_DEGREE: usize = 400, "neighbours";
        /// A graph is dense in that sense from here on.
        DENSE_DEGREE: usize = 64, "neighbours, on average";
        /// A pass that removes fewer than one vertex in so many is no reason to repeat the others.
        VERTICES_PER_REMOVAL: usize = 2000, "vertices";
        /// In a denser graph, hardly a neighbourhood is small enough for struction.
        STRUCTION_EDGES: usize = 32, "edges per vertex";
        /// Struction spoils symmetry and adds edges, so it has to remove one vertex in so many.
        VERTICES_PER_STRUCTION: usize = 20, "vertices";
        /// Nor may the edges grow by more than this, or tight cliques and odd cycles are lost.
        STRUCTION_EDGE_GROWTH: f64 = 1.4, "factor";
    }
}

/// Struction.
pub mod struction {
    use crate::work::{MILLI, Work};

    table! {
        /// A centre whose neighbours have more edges is dear to look at, and makes hubs.
        MAX_NEARBY_EDGES: usize = 4096, "edges";
        /// Listing the sets that beat a centre ends after this, since most light ones never do.
        STEPS_PER_CHOICE: usize = 8, "stable sets per new vertex";
        /// A trial may add so many vertices. Larger ones are dearer, and succeed less often.
        MAX_GROWTH: isize = 40, "vertices";
        /// A larger graph gets trials only if the plain structions have removed enough of it.
        LARGE_VERTICES: usize = 20_000, "vertices";
        /// That is one vertex in so many.
        VERTICES_PER_REMOVAL: usize = 20, "vertices";
        /// The trials get this much before any has succeeded.
        FIRST_EFFORT: Work = 20 * MILLI, "work";
        /// Each vertex that they remove earns them this much more.
        EFFORT_PER_REMOVAL: Work = MILLI, "work";
    }
}

/// How far a forecast that some engine will finish is believed. This *hope* runs from 0 to 1.
pub mod hope {
    table! {
        /// The hope before the first forecast. More lets the search start with less competition.
        AT_FIRST: f64 = 0.5, "hope";
        /// A rest of so many times the work done is within reach, and gives full hope.
        REACH: f64 = 20.0, "factor";
        /// Counts as done from the start, so that a short search is within reach at once.
        ADVANCE: f64 = 1e8, "work";
        /// Hope is gone this far beyond reach. More keeps the others waiting on hopeless trees.
        DECADES: f64 = 3.0, "powers of ten";
        /// Samples of deeper trees die out early and say too little, so they are trusted less.
        TRUSTED_DEPTH: f64 = 40.0, "vertices of mean weight";
        /// However deep the tree, its sample counts for this much.
        MIN_TRUST: f64 = 0.15, "fraction";
        /// The other engines keep this much of their claim even under full hope, as it may be false.
        ROOM_KEPT: f64 = 0.1, "fraction";
    }
}

/// Cliques in sparse graphs.
pub mod sparse_clique {
    use crate::work::{MILLI, Work};

    table! {
        /// A smaller graph is complemented whatever its density, which keeps its symmetry.
        MIN_VERTICES: usize = 500, "vertices";
        /// Below this, the many small neighbourhoods are quicker than the one complement.
        MAX_DENSITY: f64 = 0.1, "edge density";
        /// Beyond this, the complement takes so much memory that it is avoided for longer.
        LARGE_VERTICES: usize = 5000, "vertices";
        /// What stands for `MAX_DENSITY` in such a graph.
        MAX_DENSITY_IF_LARGE: f64 = 0.3, "edge density";
        /// The plain search gets this on a neighbourhood before reductions and engines are set up.
        PLAIN_SEARCH: Work = 200 * MILLI, "work";
    }
}

/// The local searches.
pub mod local_search {
    use crate::work::{MILLI, Work};

    table! {
        /// Up to here, the exact search is quicker than annealing.
        TINY: usize = 24, "vertices";
        /// Every component gets this at once, so that a solve that is stopped has a decent set.
        FIRST_EFFORT: Work = 2, "passes";
        /// The effort before a method that has no local search beside it.
        GOOD_EFFORT: Work = 300, "passes";
        /// Neither delays the proof by more than this.
        MAX_EFFORT: Work = 500 * MILLI, "work";
        /// The share while it still finds better sets, which shrink every other engine's tree.
        IMPROVING_SHARE: f64 = 1.0, "share";
        /// It counts as improving until its work is this multiple of that at the last gain.
        IMPROVING_FACTOR: Work = 2, "factor";
        /// And for this much longer, which is all that it gets if the first set was the best.
        IMPROVING_GRACE: Work = 20 * MILLI, "work";
        /// It never falls below this, since a better set may come late.
        MIN_SHARE: f64 = 0.03, "share";
        /// What it keeps for good while no proof is in sight, and the set is all that a user gets.
        LASTING_SHARE: f64 = 0.1, "share";
        /// What it gets beyond that at first, when better sets are likeliest.
        EARLY_SHARE: f64 = 0.4, "share";
        /// How slowly that fades.
        EARLY_HALF_LIFE: Work = 700 * MILLI, "work";
        /// How far it gives way to a promising LP bound, whose engine finds sets too.
        YIELD_TO_PROMISE: f64 = 0.8, "fraction";
        /// So many of the largest waiting components get sets, in case their turn never comes.
        WAITING_COMPONENTS: usize = 8, "components";
        /// Together they get this many times less work than the annealing of the current one.
        WAITING_HANDICAP: Work = 4, "factor";
        /// They start this late, by when most components are solved.
        WAITING_DELAY: Work = 100 * MILLI, "work";
        /// The search with penalties starts this late, since setting it up is dear.
        PENALTIES_DELAY: Work = 30 * MILLI, "work";
        /// It gets this many times more work than annealing if it keeps up, and less if it lags.
        PENALTIES_BIAS: Work = 2, "factor";
    }
}

/// Simulated annealing. Temperatures are in mean weights, and *heat* is a factor on the first.
pub mod annealing {
    use crate::work::Work;

    table! {
        /// A run cools in so many steps. More are smoother, and each is shorter.
        LEVELS: u64 = 24, "temperatures";
        /// The usual first temperature. Higher forgets more of the last set, and takes longer.
        HOT: f64 = 0.25, "mean weights";
        /// The last one, at which the set has frozen.
        COLD: f64 = 0.10, "mean weights";
        /// With unequal weights, small losses are common, and the set freezes later.
        COLD_IF_WEIGHTED: f64 = 0.02, "mean weights";
        /// Each run draws its heat, as no one value suits all graphs. This is the least.
        MIN_HEAT: f64 = 0.7, "heat";
        /// The most is this many times that.
        HEAT_RANGE: f64 = 1.8, "factor";
        /// Sparse graphs with a regular structure set at about three times the temperature.
        HEAT_RANGE_IF_SPARSE: f64 = 4.5, "factor";
        /// A graph is sparse in that sense below this.
        SPARSE_EDGES: usize = 25, "edges per vertex";
        /// The first run is short, so that an easy graph gets its set at once.
        FIRST_RUN: Work = 400, "work per vertex";
        /// Each run is longer by all before it, divided by this. Longer runs end deeper.
        RUN_GROWTH: Work = 8, "divisor";
        /// One run in so many starts from the best set, and the others explore.
        RUNS_PER_RETURN: u8 = 4, "runs";
        /// In a sparse graph more do, as the crossover keeps each place where one has gained.
        RUNS_PER_RETURN_IF_SPARSE: u8 = 2, "runs";
        /// Such a run takes the root of its heat times this, so as not to melt that set.
        RETURN_HEAT: f64 = 0.5, "factor";
        /// In a larger graph, records are only kept at the end of a level, as copying them is dear.
        CHEAP_TO_COPY: usize = 20_000, "vertices";
    }
}

/// The local search on the orbits of subgroups.
pub mod orbit_search {
    use crate::work::Work;

    table! {
        /// A new subgroup has up to so many generators. More seldom leave stable orbits.
        MAX_GENERATORS: usize = 3, "permutations";
        /// So many random elements are tried for each, before a smaller subgroup has to do.
        TRIES_PER_GENERATOR: usize = 8, "permutations";
        /// Elements of a larger order have orbits that are too long to be stable.
        MAX_ORDER: usize = 64, "order of a permutation";
        /// The annealing on a new subgroup. Less tries more subgroups, and judges them worse.
        FIRST_EFFORT: Work = 2000, "work per orbit";
        /// So many of the best subgroups are kept for longer runs.
        ELITE: usize = 8, "subgroups";
        /// One run in so many goes back to one of them, and the others explore.
        RUNS_PER_RETURN: u8 = 6, "runs";
        /// Such a run is this many times longer than a first one.
        RETURN_FACTOR: Work = 2, "factor";
        /// That factor grows by the root of the number of runs, divided by this.
        RETURN_GROWTH: Work = 2, "divisor";
        /// A set within one part in so many of the best is polished; a worse one cannot catch up.
        NEAR_RECORD: i64 = 32, "divisor";
        /// The length of that polishing, without symmetry.
        POLISH: Work = 200, "work per vertex";
    }
}

/// The local search with penalties on edges.
pub mod penalties {
    table! {
        /// Each move looks at all vertices, so a larger graph is better annealed.
        MAX_VERTICES: usize = 20_000, "vertices";
        /// More edges take too much memory for their penalties.
        MAX_EDGES: usize = 4_000_000, "edges";
        /// When the mean penalty reaches the vertices divided by this, old penalties are forgotten.
        VERTICES_PER_MEAN_PENALTY: usize = 2, "divisor";
        /// So much of each is kept. More remembers the old basins for longer.
        TENTHS_KEPT: u32 = 3, "tenths";
    }
}

/// The local search on a partition into cliques.
pub mod min_conflicts {
    use crate::work::{MILLI, SECOND, Work};

    table! {
        /// Its table has a byte for each pair of vertices, and each move reads two rows.
        MAX_VERTICES: usize = 5000, "vertices";
        /// One move in so many is random. More of those leave circles sooner, and spoil good sets.
        MOVES_PER_JUMP: u64 = 4096, "moves";
        /// It looks this often whether the partition is tight enough.
        DELAY: Work = 20 * MILLI, "work";
        /// It starts once the best set meets this much of it. Below that, it drowns in conflicts.
        MIN_MET: f64 = 0.85, "fraction of the cliques";
        /// It never falls below this.
        MIN_SHARE: f64 = 0.002, "share";
        /// What it keeps for good.
        LASTING_SHARE: f64 = 2.0, "share";
        /// What it gets beyond that at first.
        EARLY_SHARE: f64 = 3.0, "share";
        /// How slowly that fades.
        EARLY_HALF_LIFE: Work = SECOND, "work";
        /// How sharply the share falls with the cliques that the best set misses.
        CLOSENESS_EXPONENT: i32 = 12, "exponent";
    }
}

/// Partitions into cliques.
pub mod partition {
    table! {
        /// A greedy clique picks each vertex among so many, which bounds the cost on large graphs.
        CANDIDATES: usize = 256, "vertices";
        /// So many iterations in ten reverse the cliques, which lets the small ones dissolve others.
        REVERSALS: u8 = 3, "tenths";
        /// So many shuffle them, which explores. The rest take the largest first.
        SHUFFLES: u8 = 2, "tenths";
    }
}

/// The neighbourhood inequalities.
pub mod neighbourhoods {
    use crate::work::{MILLI, Work};

    table! {
        /// The search in one neighbourhood. After that, a weaker bound stands in for its optimum.
        EFFORT: Work = 2 * MILLI, "work";
        /// The search in all of them. After that, no new inequality is found.
        TOTAL_EFFORT: Work = 500 * MILLI, "work";
        /// A larger neighbourhood is not searched, as that would not end in time.
        MAX_SEARCHED: usize = 2048, "vertices";
        /// The greedy set that tells whether a search is worth it looks at so many neighbours.
        MAX_GREEDY: usize = 2000, "vertices";
    }
}

/// The bit-parallel search.
pub mod tree_search {
    use crate::work::{MILLI, SECOND, Work};

    table! {
        /// Without hope, the share is the root of the density, but at least this.
        MIN_BASE_SHARE: f64 = 0.2, "share";
        /// And at most this, so that the local search is not starved on dense graphs.
        MAX_BASE_SHARE: f64 = 0.6, "share";
        /// In a sparse graph beyond this size, that share falls with the square of the size.
        LARGE_VERTICES: f64 = 2000.0, "vertices";
        /// What full hope adds.
        HOPE_SHARE: f64 = 0.75, "share";
        /// A tree that looks larger than the best loses its share by this power of the ratio.
        RIVAL_EXPONENT: i32 = 2, "exponent";
        /// It always keeps this much, in case the samples are wrong.
        RIVAL_FLOOR: f64 = 0.01, "fraction";
        /// And this much more at first, when the samples are smallest.
        RIVAL_BONUS: f64 = 0.5, "fraction";
        /// Full hope in the best tree takes this off the bonus.
        RIVAL_BONUS_LOSS: f64 = 0.4, "fraction";
        /// How slowly the bonus fades.
        RIVAL_HALF_LIFE: Work = 300 * MILLI, "work";
        /// The wait for a good set and a good partition before a tree is planted. Both shrink it.
        PREPARATION: Work = 4, "passes";
        /// The least of that wait.
        MIN_PREPARATION: Work = 2 * MILLI, "work";
        /// The most of it.
        MAX_PREPARATION: Work = 30 * MILLI, "work";
        /// The least search between two samples. Less forecasts sooner, and samples more.
        MIN_STINT: Work = 20 * MILLI, "work";
        /// The most search between two samples.
        MAX_STINT: Work = 20 * SECOND, "work";
        /// A helping thread reports its nodes this often.
        HELPER_STINT: Work = SECOND, "work";
        /// The least work in a sample. Less makes the forecast noisier.
        MIN_SAMPLE: Work = 3 * MILLI, "work";
        /// Beyond that, a sample takes this many times less than the stint before it.
        SEARCH_PER_SAMPLE: Work = 32, "factor";
        /// Only so many subtrees are sampled, as nearly all work lies in those nearest the root.
        SAMPLED_SUBTREES: usize = 4, "subtrees";
        /// Under a large group, the dearer samples that follow the orbital branching start here.
        FIRST_ORBITAL_SAMPLE: Work = SECOND, "work";
        /// They take this many times less than the search so far.
        SEARCH_PER_ORBITAL_SAMPLE: Work = 128, "factor";
        /// The first ones need more to reach the bottom, and get this many times less on top.
        SEARCH_PER_EARLY_SAMPLE: Work = 24, "factor";
        /// The most of that addition.
        MAX_EARLY_SAMPLE: Work = 200 * MILLI, "work";
        /// The paused subtree, which is a small part of the rest, gets this many times less.
        SAMPLE_PER_PAUSED: Work = 8, "factor";
        /// A stopped tree with more than this left is not worth keeping: its subtrees are no easier.
        WORTH_KEEPING: f64 = 100.0, "times the work done";
        /// A subtree is sorted anew if it is likely to take this many times the cost of that.
        SORTING_PAYBACK: Work = 24, "factor";
        /// Likewise for packing it into narrower sets.
        PACKING_PAYBACK: Work = 4, "factor";
        /// More tries at a failed literal shrink the tree by less than they cost.
        FAILED_LITERAL_TRIES: u32 = 3, "cliques";
        /// With fewer cliques, a node's subtree is cheaper than looking for failed literals.
        FAILED_LITERAL_CLIQUES: usize = 8, "cliques";
        /// With weights, one more vertex may fail to be absorbed for each so many cliques.
        CLIQUES_PER_FAILURE: usize = 16, "cliques";
        /// More random elements keep more of each stabiliser, and make each symmetric node dearer.
        POOL_SIZE: usize = 8, "permutations";
        /// A group with many generators gets one more for every two of them, up to so many.
        MAX_EXTRA_ELEMENTS: usize = 4, "permutations";
        /// The expected size of a subtree follows about so many. Fewer adapt sooner, and jitter.
        SUBTREE_MEMORY: Work = 4, "subtrees";
        /// A graph with more than one arc in so many pairs is sorted as a dense one.
        PAIRS_PER_ARC_IF_DENSE: usize = 20, "pairs of vertices";
        /// There, a vertex's own weight counts this much, as heavy ones are best branched on early.
        OWN_WEIGHT_IF_DENSE: i64 = 4, "neighbours";
        /// In a sparse graph, light ones are.
        OWN_WEIGHT_IF_SPARSE: i64 = -1, "neighbours";
    }
}

/// The samples from which the size of a search tree is estimated.
pub mod samples {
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
}

/// Branch and reduce.
pub mod reducing {
    use crate::work::{MILLI, Work};

    table! {
        /// It never falls below this, since no cheap test tells where it wins.
        MIN_SHARE: f64 = 0.01, "share";
        /// What sparsity adds: the fewer neighbours a vertex has, the sooner the rules apply again.
        SPARSITY_SHARE: f64 = 0.5, "share";
        /// From here on, sparsity adds nothing.
        MAX_EDGES_PER_VERTEX: usize = 6, "edges per vertex";
        /// What a set of half the weight adds: persistency then acts after a few decisions.
        BIPARTITE_SHARE: f64 = 3.0, "share";
        /// How sharply that falls for lighter sets.
        BIPARTITE_EXPONENT: i32 = 16, "exponent";
        /// What it gets at first, since it often wins at once or not at all.
        EARLY_SHARE: f64 = 0.5, "share";
        /// How slowly that fades.
        EARLY_HALF_LIFE: Work = 200 * MILLI, "work";
        /// It waits this long for a good set, without which it cannot prune.
        DELAY: Work = 2, "passes";
        /// The longest wait.
        MAX_DELAY: Work = 40 * MILLI, "work";
        /// Every thread walks the tree down to here. Deeper gives more and evener subtrees to share.
        TOP_LENGTH: u32 = 14, "branchings";
        /// Taking a vertex counts for so many, as it leaves a far smaller subtree than dropping it.
        TAKING_LENGTH: u32 = 3, "branchings";
        /// Subgraphs up to this size go to the bit-parallel search at first.
        FIRST_SMALL: usize = 100, "vertices";
        /// That size grows by this when the search finishes one near it.
        SMALL_GROWTH: f64 = 1.01, "factor";
        /// And shrinks by this when it does not.
        SMALL_SHRINKAGE: f64 = 0.97, "factor";
        /// Subgraphs below this fraction of the size say nothing about it.
        NEAR_SMALL: f64 = 0.8, "fraction";
        /// The search gives up on a subgraph after this, which is about five nodes of our own.
        SEARCH_PER_VERTEX: Work = 5000, "work per vertex";
        /// And this.
        SEARCH_PER_EDGE: Work = 1000, "work per edge";
        /// Larger subgraphs do not get the bit-parallel bound, whose matrix costs more than a node.
        MAX_MATRIX: usize = 1024, "vertices";
    }
}

/// Clause learning. Its *gap* is the number of cliques in the partition that the best set misses.
pub mod clause_learning {
    use crate::work::{MILLI, Work};

    table! {
        /// Larger formulas take too long to build and to propagate.
        MAX_EDGES: usize = 1_000_000, "edges";
        /// It never falls below this, since a better partition also helps the search.
        MIN_SHARE: f64 = 0.005, "share";
        /// How sharply the share falls as the gap grows.
        CLOSENESS_EXPONENT: i32 = 12, "exponent";
        /// CaDiCaL runs only up to this gap, as each unit of it takes a harder refutation.
        MAX_GAP: usize = 2, "cliques";
        /// One more unit is allowed for each so many cliques.
        CLIQUES_PER_GAP: usize = 14, "cliques";
        /// Questions that let a set miss more cliques than this are mostly counting, and hopeless.
        MAX_MISSED: usize = 3, "cliques";
        /// The counter reaches this much further than the first question, to spare a new formula.
        COUNTER_RESERVE: usize = 2, "cliques";
        /// What CaDiCaL keeps for good.
        LASTING_SHARE: f64 = 0.2, "share";
        /// What it gets at first, since it wins early or not at all.
        EARLY_SHARE: f64 = 3.0, "share";
        /// How slowly that fades.
        EARLY_HALF_LIFE: Work = 500 * MILLI, "work";
        /// How slowly the share fades while the gap is too wide, and it only improves the partition.
        PARTITION_HALF_LIFE: Work = 100 * MILLI, "work";
        /// The first attempt at a better partition ends after this much without a gain.
        FIRST_PATIENCE: Work = 5 * MILLI, "work";
        /// Each attempt is longer by one part in this many.
        PATIENCE_GROWTH: Work = 4, "divisor";
        /// CaDiCaL gets this many times an attempt's patience before the next attempt.
        LEARNING_PER_PATIENCE: Work = 4, "factor";
    }
}

/// Both engines that solve LPs. Their *promise* runs from 0 to 1, and falls with the gap.
pub mod lp {
    use crate::work::{MILLI, Work};

    table! {
        /// They never fall below this, since the bound is of use even without a proof.
        MIN_SHARE: f64 = 0.01, "share";
        /// What full promise adds.
        PROMISE_SHARE: f64 = 3.0, "share";
        /// What they get at first, so that the first LP is solved soon.
        EARLY_SHARE: f64 = 0.3, "share";
        /// How slowly that fades.
        EARLY_HALF_LIFE: Work = 200 * MILLI, "work";
        /// How sharply the promise falls with the gap between the LP bound and the best set.
        RELATIVE_GAP_DECAY: f64 = 8.0, "per relative gap";
        /// It also falls by a factor e with each such gap, since every unit multiplies the tree.
        ABSOLUTE_GAP_SCALE: f64 = 40.0, "vertices of mean weight";
        /// What is left of it if the root's LP was no better than the partition into cliques.
        NO_BETTER: f64 = 0.25, "fraction";
        /// Before there is an LP bound the gap may still shrink, so the promise falls less sharply.
        UNSOLVED_GAP_DECAY: f64 = 2.0, "per relative gap";
        /// And by a factor e only with each such gap.
        UNSOLVED_GAP_SCALE: f64 = 200.0, "vertices of mean weight";
        /// How slowly that promise fades while the first LP drags on.
        UNSOLVED_HALF_LIFE: Work = 300 * MILLI, "work";
        /// Below this, the LP is usually the only hope for a proof.
        SPARSE: f64 = 0.03, "edge density";
        /// So there it is waited for longer.
        SPARSE_HALF_LIFE: Work = 3000 * MILLI, "work";
        /// After so many rounds, the bound tells the gap.
        SETTLING_ROUNDS: u64 = 5, "rounds of cuts";
        /// The work for a cover of the edges by cliques. The rest of them are separated.
        COVER_EFFORT: Work = 400 * MILLI, "work";
        /// A cover up to this size starts the LP whole. A larger one is a pool to separate.
        FIRST_ROWS_PER_VERTEX: usize = 4, "cliques per vertex";
        /// So does the cover of a graph this sparse, as most of it would be separated anyway.
        WHOLE_COVER_EDGES: usize = 20, "edges per vertex";
        /// More cuts in a round mean fewer rounds, and larger LPs.
        CUTS_PER_ROUND: usize = 200, "cuts of one kind";
        /// A dearer separator runs only while the cheaper ones have found fewer than this.
        FEW_CUTS: usize = 10, "cuts";
        /// tclique stops after so many, as its later cliques are much like the earlier ones.
        TCLIQUE_CUTS: usize = 50, "cuts";
        /// Below the root, tclique gets this many times fewer nodes, since branching gains more.
        TCLIQUE_DISCOUNT: i32 = 50, "factor";
        /// In denser graphs, cliques leave odd cycles nothing to cut.
        ODD_CYCLE_EDGES: usize = 6, "edges per vertex";
    }
}

/// Branch and cut with exact bounds.
pub mod exact_lp {
    table! {
        /// The most rounds of cuts at the root, where they help every node.
        ROOT_ROUNDS: usize = 200, "rounds";
        /// The most at any other node, where branching gains more.
        NODE_ROUNDS: usize = 3, "rounds";
        /// More nodes for tclique at the root find more cliques, in longer rounds.
        TCLIQUE_NODES: i32 = 10_000, "nodes";
        /// Each edge counts against an odd cycle by this much. More gives sparser, weaker cuts.
        CYCLE_EDGE_TOLL: f64 = 0.002, "twice the violation";
        /// A vertex is on at most so many cycles in a round. Fewer spreads them over more places.
        CYCLES_PER_VERTEX: u32 = 3, "cycles";
        /// A round that closes less of the gap than this has stalled.
        MIN_GAIN: f64 = 0.002, "fraction";
        /// The cutting ends after so many such rounds in a row.
        MAX_STALLS: usize = 4, "rounds";
        /// A row goes after so many LPs in which it was slack. Sooner means separating it again.
        MAX_AGE: u32 = 20, "LPs";
        /// Rows are removed when at least so many are due, since each removal costs a factorisation.
        PURGE_BATCH: usize = 100, "rows";
        /// The most times that one LP is solved again for more digits. Each gains about 25 bits.
        MAX_REFINEMENTS: usize = 6, "LPs";
        /// A bound is left as it is once its error is less than this fraction of the gap to the target.
        TOLERATED_ERROR: f64 = 0.05, "fraction";
    }
}

/// The limit on the number of vertices.
pub mod cardinality {
    use crate::work::{MILLI, Work};

    table! {
        /// A profit this close to the median is typical.
        NEAR: f64 = 0.35, "fraction";
        /// With fewer typical profits, the number of vertices says too little about the objective.
        MIN_NEAR: f64 = 0.75, "fraction";
        /// No vertex counts for more, which keeps the row's coefficients small.
        MAX_COUNT: f64 = 8.0, "typical vertices";
        /// The limit is lowered at most so often, as each time takes an LP of its own.
        ATTEMPTS: usize = 2, "attempts";
        /// The work for that LP.
        EFFORT: Work = 300 * MILLI, "work";
    }
}

/// The first-order LP solver, and the engine that uses it.
pub mod first_order {
    use crate::work::Work;

    table! {
        /// In a smaller graph, the simplex method is as quick, and can go on to branch.
        MIN_VERTICES: usize = 1500, "vertices";
        /// A denser graph has too many cliques to choose from.
        MAX_EDGES_PER_VERTEX: usize = 50, "edges per vertex";
        /// It never falls below this.
        MIN_SHARE: f64 = 0.01, "share";
        /// What it gets at first.
        EARLY_SHARE: f64 = 1.5, "share";
        /// How slowly that fades.
        HALF_LIFE: Work = 5000, "work per edge";
        /// The first round. Fewer give cuts sooner, from values that are further off.
        FIRST_ITERATIONS: u32 = 100, "iterations";
        /// Once a round would be this long, single precision has nothing more to give.
        MAX_ITERATIONS: u32 = 50_000, "iterations";
        /// While there is a cut for every so many vertices, the rounds grow only slowly.
        VERTICES_PER_CUT: usize = 100, "vertices";
        /// That is by one part in so many.
        SLOW_GROWTH: u32 = 16, "divisor";
        /// A cut that is violated by less may only show the solver's own error.
        MIN_VIOLATION: f64 = 0.03, "vertices";
        /// An unused row with more slack goes. Less makes iterations cheaper, and rows come back.
        MAX_SLACK: f64 = 0.1, "vertices";
    }
}

/// Solving communities apart.
pub mod regions {
    use crate::work::{MILLI, Work};

    table! {
        /// In a larger graph, too many borders each add to the bound.
        MAX_VERTICES: usize = 3000, "vertices";
        /// A denser graph has no room for two communities.
        MAX_DENSITY: f64 = 0.4, "edge density";
        /// It starts this late, by when the best set says which regions to merge.
        DELAY: Work = 10 * MILLI, "work";
        /// More sweeps let the labels settle further.
        SWEEPS: usize = 8, "sweeps";
        /// With more pull between the regions, their sum is far above the optimum.
        MAX_BETWEEN: f64 = 0.5, "fraction";
        /// A larger region is hardly easier than the graph.
        MAX_FRACTION: f64 = 0.6, "fraction of the vertices";
        /// Choosing and copying so many regions is billed as one pass.
        REGIONS_PER_PASS: Work = 2, "regions";
        /// It never falls below this.
        MIN_SHARE: f64 = 0.005, "share";
        /// What it gets at first, since the first regions are quick.
        EARLY_SHARE: f64 = 0.5, "share";
        /// How slowly that fades.
        EARLY_HALF_LIFE: Work = 50 * MILLI, "work";
        /// What it gets beyond that if its bound is next to the best set.
        CLOSE_SHARE: f64 = 2.0, "share";
        /// That falls by a factor e with each such gap.
        GAP_SCALE: f64 = 4.0, "vertices of mean weight";
    }
}

/// Bounds from subgraphs.
pub mod subgraphs {
    use crate::work::{MILLI, Work};

    table! {
        /// With more orbits, it takes too many subgraphs to pin all of them down.
        MAX_ORBITS: usize = 40, "orbits";
        /// With shorter orbits, a subgraph has too few images to cover the graph.
        MIN_MEAN_ORBIT: usize = 12, "vertices";
        /// It starts this late, by when most small graphs are solved.
        DELAY: Work = 20 * MILLI, "work";
        /// What it gets at first, since the small subgraphs are quick.
        EARLY_SHARE: f64 = 0.5, "share";
        /// How slowly that fades.
        EARLY_HALF_LIFE: Work = 100 * MILLI, "work";
        /// What it keeps for good while no proof is in sight, and its bound is all that a user gets.
        LASTING_SHARE: f64 = 0.1, "share";
        /// What it gets beyond that for a subgraph that would complete the proof.
        CLOSING_SHARE: f64 = 1.5, "share";
        /// A larger subgraph is hardly easier than the graph.
        MAX_FRACTION: f64 = 0.7, "fraction of the vertices";
        /// So many of a subgroup's orbits are tried, alone and in pairs.
        PAIRED_ORBITS: usize = 6, "orbits";
        /// The orbits of a subgroup that splits the group's further are too small to be of use.
        MAX_SPLIT: usize = 12, "orbits per orbit";
        /// A generator is the gentlest of up to so many elements. More give larger subgroups.
        MAX_DRAWS: usize = 4, "permutations";
        /// A subgroup counts as maximal once so many elements have failed to enlarge it.
        MAX_FAILURES: usize = 16, "permutations";
        /// Half-spaces are measured along so many of the shortest orbits of a stabiliser.
        KINDS_OF_STEP: usize = 3, "orbits";
        /// One batch in so many is around a vertex. Those differ less than random subgroups do.
        ROUNDS_PER_SURROUNDINGS: u64 = 8, "batches";
        /// Greedy cliques see the LP's values this blurred, so that they differ.
        CLIQUE_NOISE: f64 = 0.2, "fraction";
        /// The annealing that guesses a subgraph's optimum. Less wastes solves on false hopes.
        GUESS: Work = 4000, "work per vertex";
        /// The search for subgraphs before the first is solved.
        FIRST_EXPLORATION: Work = 15 * MILLI, "work";
        /// Later, that search gets one part in so many of the work.
        WORK_PER_EXPLORATION: Work = 4, "divisor";
        /// The first attempt at a subgraph.
        FIRST_BUDGET: Work = 30 * MILLI, "work";
        /// Any attempt gets this much more, so that a large subgraph gets past its setting up.
        BUDGET_PASSES: Work = 40, "passes";
        /// Each later one starts afresh, with this many times more.
        BUDGET_GROWTH: Work = 4, "factor";
        /// A subgraph that cannot complete the proof counts for at most this much of one that can.
        PARTIAL_GAIN: f64 = 0.25, "fraction";
        /// A cutoff stays this far below the value at which it would be too weak. It proves nothing.
        ROUNDING: f64 = 1e-7, "fraction";
    }
}

/// Splitting a solve into the parts of a job.
pub mod split {
    use crate::work::{MILLI, SECOND, Work};

    table! {
        /// The most work for a good set and a good order, which shrink every part.
        STUDY: Work = 2 * SECOND, "work";
        /// More parts promise a longer solve, and justify this much more for each.
        STUDY_PER_PART: Work = 40 * MILLI, "work";
        /// The samples that balance the parts get this many times as much.
        SAMPLES_PER_STUDY: Work = 2, "factor";
        /// The first look at the orders.
        FIRST_LOOK: Work = 50, "passes";
        /// The most of that.
        MAX_FIRST_LOOK: Work = 60 * MILLI, "work";
        /// A closer look takes this many times less than the search that the first one foresees.
        SEARCH_PER_STUDY: f64 = 20.0, "factor";
        /// A shorter one would tell nothing new.
        MIN_STUDY: Work = 500 * MILLI, "work";
        /// So many partitions are tried as orders in it.
        PARTITION_TRIES: u64 = 3, "partitions";
        /// Each partition and each sample gets this many times less than the closer look.
        STUDY_PER_SAMPLE: Work = 16, "factor";
        /// A partition is left as it is after its effort, divided by this, has brought no gain.
        EFFORT_PER_PATIENCE: Work = 4, "factor";
        /// Or after this.
        MAX_PATIENCE: Work = 30 * MILLI, "work";
        /// A group is expected to save its order to this power, as stabilisers shrink quickly.
        SAVING_EXPONENT: f64 = 0.8, "exponent";
        /// With more subproblems the parts are more even, and more time goes into starting them.
        SUBPROBLEMS_PER_PART: usize = 2, "largest subproblems";
        /// Branching ends here, which bounds the memory and the files.
        MAX_ENTRIES_PER_PART: usize = 400, "subproblems";
        /// A job of few parts may have this many more.
        MAX_ENTRIES: usize = 5000, "subproblems";
        /// The first sample of a subproblem, which is all that a small one gets.
        FIRST_SAMPLE: Work = MILLI / 4, "work";
        /// One that is this many times below the largest allowed is small.
        SMALL_FACTOR: f64 = 8.0, "factor";
        /// The second sample takes this many times less than the subproblem.
        SEARCH_PER_SAMPLE: f64 = 100.0, "factor";
        /// The least of it.
        MIN_SAMPLE: Work = MILLI / 2, "work";
        /// The most of it.
        MAX_SAMPLE: Work = 10 * MILLI, "work";
        /// So many siblings are sampled first. The small ones between them need no sample.
        SAMPLED_SIBLINGS: usize = 12, "subproblems";
        /// Between samples this many times below the largest allowed, an error does not matter.
        NEGLIGIBLE_FACTOR: f64 = 16.0, "factor";
        /// Without samples, siblings share their parent's work by this power of their size.
        SIZE_EXPONENT: i32 = 12, "exponent";
        /// A larger subproblem that its bound settles is left whole, as its group would take seconds.
        LARGE_SETTLED: usize = 1000, "vertices";
        /// A sparse subproblem with a longer search than this is more likely another engine's.
        SPARSE_SEARCH: Work = 2 * SECOND, "work";
        /// The search runs alone on a subproblem until it has done this many times the estimate.
        HEAD_START_FACTOR: f64 = 20.0, "factor";
        /// And this much more, since small estimates are the least sure.
        HEAD_START: Work = 5 * SECOND, "work";
        /// The rest of a stopped part becomes so many, so that large parts spread over more cores.
        NEW_PARTS: usize = 4, "parts";
        /// The samples for that, which must fit into the time that Slurm gives after its signal.
        REGROUP_SAMPLES: Work = 200 * MILLI, "work";
    }
}

/// Listing all optimal sets.
pub mod enumeration {
    use crate::work::{MILLI, Work};

    table! {
        /// Where more pairs go together, the solver's bounds beat the survey's.
        MAX_SURVEY_DENSITY: f64 = 0.52, "share of pairs";
        /// The solver gains more from a larger group than the survey saves.
        MAX_SURVEY_ORDER: u8 = 8, "automorphisms";
        /// Where fewer pairs go together, the survey is quick whatever the group.
        VERY_SPARSE: f64 = 0.02, "share of pairs";
        /// After so long in one neighbourhood, the survey leaves the graph to the solver.
        MAX_NODES: u64 = 5_000_000, "nodes";
        /// The same in a dense neighbourhood, where a plain bound is hopeless.
        MAX_DENSE_NODES: u64 = 20_000, "nodes";
        /// A neighbourhood counts as dense above this.
        DENSE: f64 = 0.65, "share of pairs";
        /// With more optimal sets in one neighbourhood, listing them should start at once.
        MAX_TIES: u64 = 50_000, "sets";
        /// A smaller component is listed sooner than a clique cover is found for it.
        MIN_COVER_SIZE: usize = 32, "vertices";
        /// A cover whose bound is further above the weight that is needed would prune nothing.
        MAX_LOOSENESS: f64 = 1.3, "factor";
        /// A longer search for cliques finds all those of larger designs, and delays the rest.
        MAX_COVER_WORK: Work = 100 * MILLI, "work";
        /// More members in all cliques make pricing and every node slower.
        MAX_COVER_MEMBERS: usize = 100_000, "vertices";
        /// The solver's search cannot be shared between threads, so it gets this much at a node.
        SEARCH_WORK: Work = 5 * MILLI, "work";
        /// It knows no symmetry, so under a group it gets less.
        SYMMETRIC_SEARCH_WORK: Work = MILLI / 3, "work";
        /// After it has failed, it skips at most so many nodes of that depth.
        MAX_PAUSE: u32 = 63, "nodes";
        /// A longer test along the path spares more wanted sets their canonical forms.
        LEAF_PATIENCE: Work = 1500, "per cent of a form's work";
        /// The same for partial sets.
        INNER_PATIENCE: Work = 150, "per cent of a form's work";
        /// Tests of partial sets that never succeed still get one part in so many of the work.
        TRIAL_SHARE: Work = 16, "divisor";
        /// The weight of the past in the average size of subtrees, against 1 for the latest.
        MEMORY: Work = 7, "factor";
        /// Down to this depth, a subtree counts as large until one has been measured.
        SHALLOW: usize = 8, "levels";
    }
}
