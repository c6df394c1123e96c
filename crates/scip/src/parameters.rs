//! The parameters of our plugins, and their values, which can be read without a SCIP model.

use std::collections::BTreeMap;

use stabsym_algorithms::reduce::sst;
use stabsym_algorithms::symmetry::LeaderRule;

use crate::scip::Value::{Bool, Char, Int, Real};
use crate::scip::{Parameter, Scip, Value};

/// Declares a constant with the name of each parameter, and a table of them all.
#[macro_export]
macro_rules! parameter_table {
    ($table:ident: $($constant:ident = $name:literal, $default:expr, $help:literal;)*) => {
        $(#[doc = $help] pub const $constant: &str = $name;)*
        /// A group of parameters that are declared in the same place.
        pub const $table: &[$crate::scip::Parameter] =
            &[$($crate::scip::Parameter { name: $name, default: $default, help: $help }),*];
    };
}

parameter_table! { OF_PLUGINS:
    CLIQUE_POOL = "constraints/stableset/cliquepool", Bool(true), "start from a greedy clique cover, and separate it as a pool";
    TCLIQUE_NODES = "constraints/stableset/tcliquenodes", Int(10_000, 0, i32::MAX), "tree nodes for tclique in a round at the root, and a fiftieth of that below (0: off)";
    NEIGHBOURHOODS = "constraints/stableset/neighbourhoods", Bool(true), "separate the neighbourhood inequalities";
    CARDINALITY = "constraints/stableset/cardinality", Bool(true), "limit the number of vertices, where their profits are nearly equal";
    PLAIN_CUTS = "constraints/sst/plaincuts", Bool(false), "put the plain SST cuts into the first LP";
    LEADER_RULE = "presolving/sst/leaderrule", Char('s', "mls"), "next leader from a s'm'allest orbit, a 'l'argest one, or 's'tringent";
    WHOLE_STABILISER = "presolving/sst/wholestabiliser", Bool(true), "go on with each leader's whole stabiliser (FALSE: only with the generators that fix it, as the paper's authors do)";
    SST_PASSES = "presolving/sst/passes", Int(1, -1, i32::MAX), "passes of SST presolving, each with a new group (0: none, -1: while it gains)";
    ADD_EDGES = "presolving/sst/addedges", Bool(true), "run the addition operation";
    SYMRESACKS = "presolving/sst/symresacks", Bool(false), "add a symresack per generator instead of anything from the SST table";
    YIELD_TO_SCIP = "presolving/sst/yieldtoscip", Bool(false), "leave symmetry to SCIP whenever misc/usesymmetry is not 0";
    SYMMETRY_SECONDS = "presolving/sst/timelimit", Real(1e20), "seconds for finding groups and tables, beside a budget in counted work; at most a third of limits/time is used";
    ORBITAL_DEPTH = "branching/neighbours/orbitaldepth", Int(-1, -1, i32::MAX), "branch on orbits down to this depth, in a pure stable set problem without SST cuts (-1: never)";
    SEARCH_EFFORT = "propagating/bitsearch/effort", Int(3, 1, i32::MAX), "milliseconds of counted work for the search at one node";
}

/// SCIP's `SCIP_MAXTREEDEPTH`.
const MAX_DEPTH: i32 = 1_073_741_822;

// SCIP declares these itself. A test compares the defaults and the ranges with SCIP's.
parameter_table! { DECLARED_BY_SCIP:
    SST_CLIQUE_FREQUENCY = "separating/sstclique/freq", Int(1, -1, MAX_DEPTH), "separate SST clique cuts at every so many depths (0: at the root, -1: never)";
    SST_PATH_FREQUENCY = "separating/sstpath/freq", Int(-1, -1, MAX_DEPTH), "separate SST path cuts at every so many depths";
    ODD_CYCLE_FREQUENCY = "separating/stablecycle/freq", Int(-1, -1, MAX_DEPTH), "separate odd cycles at every so many depths, in graphs of mean degree up to 12";
    SEARCH_FREQUENCY = "propagating/bitsearch/freq", Int(1, -1, MAX_DEPTH), "hand small nodes to the bit-parallel search at every so many depths";
    BRANCHING_PRIORITY = "branching/neighbours/priority", Int(-1000, i32::MIN / 4, i32::MAX / 4), "100000 puts our rule before SCIP's";
    TIME_LIMIT = "limits/time", Real(1e20), "seconds for the whole solve";
}

/// The parameters of the two tables above.
pub fn all() -> impl Iterator<Item = Parameter> {
    DECLARED_BY_SCIP.iter().chain(OF_PLUGINS).copied()
}

/// The current values of some parameters.
#[derive(Clone, Debug, PartialEq)]
pub struct Values(BTreeMap<&'static str, Value>);

impl Values {
    /// The defaults of `parameters`.
    pub fn new(parameters: impl Iterator<Item = Parameter>) -> Self {
        Self(parameters.map(|own| (own.name, own.default)).collect())
    }

    /// Whether `name` is one of these parameters.
    pub fn has(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    /// The value of `name`, if it is one of these parameters.
    pub fn get_mut(&mut self, name: &str) -> Option<&mut Value> {
        self.0.get_mut(name)
    }

    /// Takes over the values that [`all`] have in `scip`.
    pub fn copy_from(&mut self, scip: Scip) {
        for Parameter { name, default, .. } in all() {
            let value = match default {
                Bool(_) => Bool(scip.flag(name)),
                Int(_, least, most) => Int(scip.int(name), least, most),
                Real(_) => Real(scip.real(name)),
                Char(_, allowed) => Char(scip.letter(name), allowed),
            };
            self.0.insert(name, value);
        }
    }

    /// Whether the switch `name` is on.
    pub fn flag(&self, name: &str) -> bool {
        self.0[name] == Bool(true)
    }

    /// The integer parameter `name`.
    pub fn int(&self, name: &str) -> i32 {
        match self.0[name] {
            Int(value, ..) => value,
            _ => panic!("{name} is no integer"),
        }
    }

    /// The real parameter `name`.
    pub fn real(&self, name: &str) -> f64 {
        match self.0[name] {
            Real(value) => value,
            _ => panic!("{name} is no real number"),
        }
    }

    /// What they ask of SST presolving and cuts.
    pub fn sst_options(&self) -> sst::Options {
        let frequencies = [SST_CLIQUE_FREQUENCY, SST_PATH_FREQUENCY];
        let is_separated = frequencies.iter().any(|name| self.int(name) >= 0);
        sst::Options {
            rule: match self.0[LEADER_RULE] {
                Char('m', _) => LeaderRule::Smallest,
                Char('l', _) => LeaderRule::Largest,
                _ => LeaderRule::Stringent,
            },
            whole_stabilisers: self.flag(WHOLE_STABILISER),
            rounds: usize::try_from(self.int(SST_PASSES)).unwrap_or(usize::MAX),
            add_edges: self.flag(ADD_EDGES),
            cuts: is_separated || self.flag(PLAIN_CUTS),
        }
    }
}

/// What the parameters of `scip` ask of SST presolving and cuts.
pub fn sst_options(scip: Scip) -> sst::Options {
    let mut values = Values::new(all());
    values.copy_from(scip);
    values.sst_options()
}
