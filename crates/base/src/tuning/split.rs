//! Splitting a solve into the parts of a job.

use crate::work::{MILLI, SECOND, Work};

table! {
    /// The most work for a good set and a good order, which shrink every part.
    STUDY: Work = 2 * SECOND, "work";
    /// More parts promise a longer solve, and justify this much more for each.
    STUDY_PER_PART: Work = 40 * MILLI, "work";
    /// The samples that balance the parts get this many times as much.
    SAMPLES_PER_STUDY: Work = 2, "factor";
    /// The most for an ordinary solve of a symmetric component, which may find an argument.
    MAX_BRIEF_SOLVE: Work = 5 * SECOND, "work";
    /// The longer local search has so many strands. More use more cores, and each is shorter.
    STRANDS: u64 = 8, "searches";
    /// So many are sampled or branched on at once. More use more cores, and older thresholds.
    BATCH: usize = 64, "subproblems";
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
