//! The parameters under `stabsym/`, which steer the solver. SCIP never sees them.

use stabsym_scip::parameter_table;
use stabsym_scip::scip::Parameter;
use stabsym_scip::scip::Value::Bool;

use crate::engine_list::EngineKind;

/// What the names of all these parameters start with.
pub const PREFIX: &str = "stabsym/";
/// Chooses the automatic method, or forces one engine.
pub const METHOD: &str = "stabsym/method";

parameter_table! { OF_SOLVER:
    DOMINATION = "stabsym/reduce/domination", Bool(true), "remove dominated vertices";
    UNCONFINED = "stabsym/reduce/unconfined", Bool(true), "remove unconfined vertices";
    TWINS = "stabsym/reduce/twins", Bool(true), "merge nonadjacent twins";
    SIMPLICIAL = "stabsym/reduce/simplicial", Bool(true), "settle simplicial vertices, and those that outweigh their neighbours";
    FOLDING = "stabsym/reduce/folding", Bool(true), "fold vertices of degree two";
    PERSISTENCY = "stabsym/reduce/persistency", Bool(true), "fix what is integral in the edge relaxation";
    STRUCTION = "stabsym/reduce/struction", Bool(true), "replace a neighbourhood by the ways to beat its centre, where those are fewer (only with folding, which it generalises)";
    BLOW_UP = "stabsym/reduce/blowup", Bool(true), "also try structions that add vertices, and keep those after which the graph is smaller";
    COMPONENTS = "stabsym/components", Bool(true), "solve each connected component apart";
    LOCAL_SEARCH = "stabsym/localsearch", Bool(true), "look for good sets by local search, before the engines start and in `local search` and `min conflicts`";
    SYMMETRY = "stabsym/symmetry", Bool(true), "use symmetry at all, apart from what the SCIP plugins are told to do with the method `scip`";
    ISOMORPHIC = "stabsym/symmetry/components", Bool(true), "solve isomorphic components once";
    ORBIT_SEARCH = "stabsym/symmetry/localsearch", Bool(true), "anneal on the orbits of subgroups";
    ORBITAL = "stabsym/symmetry/branching", Bool(true), "branch on orbits in the bit-parallel search";
    PAIRS = "stabsym/symmetry/pairs", Bool(true), "turn the images of an exhausted pair of vertices into edges";
    SUBGRAPHS = "stabsym/symmetry/subgraphs", Bool(true), "use the engines `subgraphs` and `subsets`";
    SUBSETS = "stabsym/symmetry/subsets", Bool(true), "use the engine `subsets`";
    MAXSAT = "stabsym/search/maxsat", Bool(true), "sharpen clique cover bounds by unit propagation";
    RESORT = "stabsym/search/resort", Bool(true), "sort the vertices again above large subtrees";
    STATISTICS = "stabsym/statistics", Bool(false), "print SCIP's statistics after each of its solves";
}

/// Every switch: those of the table, and one for each engine.
pub fn switches() -> impl Iterator<Item = Parameter> {
    let switch_of = |kind: &EngineKind| Parameter {
        name: kind.entry().switch,
        default: Bool(true),
        help: kind.entry().help,
    };
    OF_SOLVER
        .iter()
        .copied()
        .chain(EngineKind::ALL.iter().map(switch_of))
}
