//! Every parameter of ours, in one table. SCIP adds its usual ones for each plugin, such as `separating/sstpath/freq`.

use crate::scip::Parameter;
use crate::scip::Value::{Bool, Char, Int, Real};

macro_rules! table {
    ($table:ident: $($constant:ident = $name:literal, $default:expr, $help:literal;)*) => {
        $(#[doc = $help] pub const $constant: &str = $name;)*
        /// A group of parameters, to be declared together.
        pub const $table: &[Parameter] = &[$(Parameter { name: $name, default: $default, help: $help }),*];
    };
}

table! { OF_PLUGINS:
    CLIQUE_POOL = "constraints/stableset/cliquepool", Bool(true), "start from a greedy clique cover, and separate it as a pool";
    TCLIQUE_NODES = "constraints/stableset/tcliquenodes", Int(10_000, 0), "tree nodes for tclique in a round at the root, and a fiftieth of that below (0: off)";
    NEIGHBOURHOODS = "constraints/stableset/neighbourhoods", Bool(true), "separate the neighbourhood inequalities";
    CARDINALITY = "constraints/stableset/cardinality", Bool(true), "limit the number of vertices, where their profits are nearly equal";
    PLAIN_CUTS = "constraints/sst/plaincuts", Bool(false), "put the plain SST cuts into the first LP";
    LEADER_RULE = "presolving/sst/leaderrule", Char('s', "mls"), "next leader from a s'm'allest orbit, a 'l'argest one, or 's'tringent";
    WHOLE_STABILISER = "presolving/sst/wholestabiliser", Bool(true), "go on with each leader's whole stabiliser (FALSE: only with the generators that fix it, as the paper's authors do)";
    SST_PASSES = "presolving/sst/passes", Int(1, -1), "passes of SST presolving, each with a new group (0: none, -1: while it gains)";
    ADD_EDGES = "presolving/sst/addedges", Bool(true), "run the addition operation";
    SYMRESACKS = "presolving/sst/symresacks", Bool(false), "add a symresack per generator instead of anything from the SST table";
    YIELD_TO_SCIP = "presolving/sst/yieldtoscip", Bool(false), "leave symmetry to SCIP whenever misc/usesymmetry is not 0";
    SYMMETRY_SECONDS = "presolving/sst/timelimit", Real(1e20), "seconds for finding groups and tables, beside a budget in counted work; at most a third of limits/time is used";
    ORBITAL_DEPTH = "branching/neighbours/orbitaldepth", Int(-1, -1), "branch on orbits down to this depth, in a pure stable set problem without SST cuts (-1: never)";
    SEARCH_EFFORT = "propagating/bitsearch/effort", Int(3, 1), "milliseconds of counted work for the search at one node";
}

table! { OF_SOLVER:
    METHOD = "stabsym/method", Char('a', "abrcl"), "'a'utomatic, or only 'b'it-parallel search, branch and 'r'educe, 'c'lause learning, or SCIP's 'l'P-based branch and cut";
    DOMINATION = "stabsym/reduce/domination", Bool(true), "remove dominated vertices";
    UNCONFINED = "stabsym/reduce/unconfined", Bool(true), "remove unconfined vertices";
    TWINS = "stabsym/reduce/twins", Bool(true), "merge nonadjacent twins";
    SIMPLICIAL = "stabsym/reduce/simplicial", Bool(true), "settle simplicial vertices, and those that outweigh their neighbours";
    FOLDING = "stabsym/reduce/folding", Bool(true), "fold vertices of degree two";
    PERSISTENCY = "stabsym/reduce/persistency", Bool(true), "fix what is integral in the edge relaxation";
    STRUCTION = "stabsym/reduce/struction", Bool(true), "replace a neighbourhood by the ways to beat its centre, where those are fewer (only with folding, which it generalises)";
    BLOW_UP = "stabsym/reduce/blowup", Bool(true), "also try structions that add vertices, and keep those after which the graph is smaller";
    COMPONENTS = "stabsym/components", Bool(true), "solve each connected component apart";
    LOCAL_SEARCH = "stabsym/localsearch", Bool(true), "look for good sets by local search";
    SYMMETRY = "stabsym/symmetry", Bool(true), "use symmetry at all, apart from what the SCIP plugins are told to do with method l";
    ISOMORPHIC = "stabsym/symmetry/components", Bool(true), "solve isomorphic components once";
    ORBIT_SEARCH = "stabsym/symmetry/localsearch", Bool(true), "anneal on the orbits of subgroups";
    ORBITAL = "stabsym/symmetry/branching", Bool(true), "branch on orbits in the bit-parallel search";
    PAIRS = "stabsym/symmetry/pairs", Bool(true), "turn the images of an exhausted pair of vertices into edges";
    SUBGRAPHS = "stabsym/symmetry/subgraphs", Bool(true), "bound subgraphs, and average those bounds over the group";
    SUBSETS = "stabsym/symmetry/subsets", Bool(true), "classify the heavy sets of a subgraph, and extend one from each class (only with subgraphs)";
    USE_SEARCH = "stabsym/use/search", Bool(true), "let the automatic method use the bit-parallel search";
    USE_REDUCING = "stabsym/use/reducing", Bool(true), "let the automatic method use branch and reduce";
    USE_SAT = "stabsym/use/sat", Bool(true), "let the automatic method use clause learning";
    USE_SCIP = "stabsym/use/scip", Bool(true), "let the automatic method use SCIP";
    USE_LP = "stabsym/use/lp", Bool(true), "let the automatic method use exact LP bounds where it does not use SCIP";
    USE_ROUGH_LP = "stabsym/use/roughlp", Bool(true), "let the automatic method bound large sparse graphs with a first-order LP solver";
    USE_REGIONS = "stabsym/use/regions", Bool(true), "let the automatic method solve loosely joined communities apart";
    USE_SWEEP = "stabsym/use/sweep", Bool(true), "let the automatic method sweep graphs with small separators by dynamic programming";
    MAXSAT = "stabsym/search/maxsat", Bool(true), "sharpen clique cover bounds by unit propagation";
    RESORT = "stabsym/search/resort", Bool(true), "sort the vertices again above large subtrees";
    STATISTICS = "stabsym/statistics", Bool(false), "print SCIP's statistics after each of its solves";
}
