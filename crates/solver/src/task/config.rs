//! The solver's own parameters, read once from the settings.

use crate::parameters as p;
use crate::reduce::{Rules, sst};
use crate::scip::Scip;
use crate::search::tree::TreeOptions;

/// Which engines prove the optimum.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Method {
    /// Share the time between all, by how they do
    Auto,
    /// Bit-parallel branch and bound
    Search,
    /// Branch and reduce
    Reduce,
    /// Clause learning, where the weights are equal
    Sat,
    /// SCIP's branch and cut
    Scip,
}

impl Method {
    /// Its letter in settings files.
    pub fn letter(self) -> char {
        ['a', 'b', 'r', 'c', 'l'][self as usize]
    }
}

/// Each field is a parameter of [`crate::parameters`].
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs, reason = "the table of parameters documents them")]
pub struct Config {
    pub method: Method,
    pub rules: Rules,
    pub components: bool,
    pub local_search: bool,
    pub symmetry: bool,
    pub isomorphic: bool,
    pub orbit_search: bool,
    pub orbital: bool,
    pub pairs: bool,
    pub symmetry_seconds: f64,
    pub use_search: bool,
    pub use_reducing: bool,
    pub use_sat: bool,
    pub use_scip: bool,
    pub use_lp: bool,
    pub use_rough_lp: bool,
    pub use_regions: bool,
    pub use_sweep: bool,
    pub use_subgraphs: bool,
    pub use_subsets: bool,
    pub tactics: TreeOptions,
    pub sst: sst::Options,
    pub plain_cuts: bool,
    pub clique_cuts: bool,
    pub seconds: f64,
}

impl Config {
    /// The same, but with the automatic method and all its engines if one method is forced.
    pub fn automatic(self) -> Self {
        if self.method == Method::Auto {
            return self;
        }
        Self {
            method: Method::Auto,
            use_search: true,
            use_reducing: true,
            use_sat: true,
            use_scip: true,
            use_lp: true,
            use_rough_lp: true,
            use_regions: true,
            use_sweep: true,
            ..self
        }
    }

    /// Reads the parameters of `scip`.
    pub(super) fn read(scip: Scip) -> Self {
        let methods = [Method::Search, Method::Reduce, Method::Sat, Method::Scip];
        let method = methods
            .into_iter()
            .find(|method| method.letter() == scip.letter(p::METHOD))
            .unwrap_or(Method::Auto);
        let uses = |engine: Method, name: &str| {
            method == engine || (method == Method::Auto && scip.flag(name))
        };
        let symmetric = |name: &str| scip.flag(p::SYMMETRY) && scip.flag(name);
        let use_subgraphs = method == Method::Auto && symmetric(p::SUBGRAPHS);
        Self {
            method,
            rules: Rules {
                domination: scip.flag(p::DOMINATION),
                unconfined: scip.flag(p::UNCONFINED),
                twins: scip.flag(p::TWINS),
                simplicial: scip.flag(p::SIMPLICIAL),
                folding: scip.flag(p::FOLDING),
                persistency: scip.flag(p::PERSISTENCY),
                // Struction generalises folding, and settings without that are to stay so.
                struction: scip.flag(p::STRUCTION) && scip.flag(p::FOLDING),
                blow_up: scip.flag(p::BLOW_UP),
            },
            components: scip.flag(p::COMPONENTS),
            local_search: scip.flag(p::LOCAL_SEARCH),
            symmetry: scip.flag(p::SYMMETRY),
            isomorphic: symmetric(p::ISOMORPHIC),
            orbit_search: symmetric(p::ORBIT_SEARCH) && scip.flag(p::LOCAL_SEARCH),
            orbital: symmetric(p::ORBITAL),
            pairs: scip.flag(p::PAIRS),
            symmetry_seconds: scip.real(p::SYMMETRY_SECONDS),
            use_search: uses(Method::Search, p::USE_SEARCH),
            use_reducing: uses(Method::Reduce, p::USE_REDUCING),
            use_sat: uses(Method::Sat, p::USE_SAT),
            use_scip: uses(Method::Scip, p::USE_SCIP),
            use_lp: method == Method::Auto && scip.flag(p::USE_LP),
            use_rough_lp: method == Method::Auto && scip.flag(p::USE_ROUGH_LP),
            use_regions: method == Method::Auto && scip.flag(p::USE_REGIONS),
            use_sweep: method == Method::Auto && scip.flag(p::USE_SWEEP),
            use_subgraphs,
            use_subsets: use_subgraphs && scip.flag(p::SUBSETS),
            tactics: TreeOptions {
                maxsat: scip.flag(p::MAXSAT),
                resort: scip.flag(p::RESORT),
            },
            sst: crate::plugins::sst_options(scip),
            plain_cuts: scip.flag(p::PLAIN_CUTS),
            clique_cuts: scip.int("separating/sstclique/freq") >= 0,
            seconds: scip.real("limits/time"),
        }
    }
}
