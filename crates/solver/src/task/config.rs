//! The solver's own parameters, in the form that it reads them.

use stabsym_algorithms::reduce::{Rules, sst};
use stabsym_algorithms::search::tree::TreeOptions;
use stabsym_scip::parameters::{self as plugins, Values};

use super::method::Method;
use super::parameters as own;
use crate::engine_list::{EngineKind, Role};

/// Each public field is a parameter, or says whether several parameters are all on.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs, reason = "the tables of parameters document them")]
pub struct Config {
    pub method: Method,
    /// For each engine, whether the switches allow it. The method plays no part in this.
    is_switched_on: [bool; EngineKind::ALL.len()],
    pub rules: Rules,
    pub components: bool,
    pub local_search: bool,
    pub symmetry: bool,
    pub isomorphic: bool,
    pub orbit_search: bool,
    pub orbital: bool,
    pub pairs: bool,
    pub symmetry_seconds: f64,
    pub tree_options: TreeOptions,
    pub sst: sst::Options,
    pub plain_cuts: bool,
    pub clique_cuts: bool,
    pub seconds: f64,
    pub statistics: bool,
}

/// Whether the switch of `kind` is on, and also each switch for a group of engines that it is in.
fn is_switched_on(kind: EngineKind, values: &Values) -> bool {
    let groups: &[&str] = match kind {
        EngineKind::Subgraphs => &[own::SUBGRAPHS],
        EngineKind::Subsets => &[own::SUBGRAPHS, own::SUBSETS],
        _ if kind.role() == Role::Heuristic => &[own::LOCAL_SEARCH],
        _ => &[],
    };
    values.flag(kind.entry().switch) && groups.iter().all(|name| values.flag(name))
}

impl Config {
    pub(super) fn new(method: Method, values: &Values) -> Self {
        let flag = |name: &str| values.flag(name);
        let symmetric = |name: &str| flag(own::SYMMETRY) && flag(name);
        Self {
            method,
            is_switched_on: std::array::from_fn(|i| is_switched_on(EngineKind::ALL[i], values)),
            rules: Rules {
                domination: flag(own::DOMINATION),
                unconfined: flag(own::UNCONFINED),
                twins: flag(own::TWINS),
                simplicial: flag(own::SIMPLICIAL),
                folding: flag(own::FOLDING),
                persistency: flag(own::PERSISTENCY),
                // Struction generalises folding, so settings that forbid folding forbid it too.
                struction: flag(own::STRUCTION) && flag(own::FOLDING),
                blow_up: flag(own::BLOW_UP),
            },
            components: flag(own::COMPONENTS),
            local_search: flag(own::LOCAL_SEARCH),
            symmetry: flag(own::SYMMETRY),
            isomorphic: symmetric(own::ISOMORPHIC),
            orbit_search: symmetric(own::ORBIT_SEARCH) && flag(own::LOCAL_SEARCH),
            orbital: symmetric(own::ORBITAL),
            pairs: flag(own::PAIRS),
            symmetry_seconds: values.real(plugins::SYMMETRY_SECONDS),
            tree_options: TreeOptions {
                maxsat: flag(own::MAXSAT),
                resort: flag(own::RESORT),
            },
            sst: values.sst_options(),
            plain_cuts: flag(plugins::PLAIN_CUTS),
            clique_cuts: values.int(plugins::SST_CLIQUE_FREQUENCY) >= 0,
            seconds: values.real(plugins::TIME_LIMIT),
            statistics: flag(own::STATISTICS),
        }
    }

    /// What the same settings give with the automatic method.
    pub fn automatic(self) -> Self {
        Self {
            method: Method::Auto,
            ..self
        }
    }

    /// This configuration, with the switch of `kind` off.
    pub fn without(mut self, kind: EngineKind) -> Self {
        self.is_switched_on[kind as usize] = false;
        self
    }

    /// Whether the method is the engine `kind` alone.
    pub fn forces(&self, kind: EngineKind) -> bool {
        self.method == Method::Forced(kind)
    }

    /// Whether the method and the switches allow the engine `kind`.
    pub fn uses(&self, kind: EngineKind) -> bool {
        let entry = kind.entry();
        let follows_switch = self.method == Method::Auto || entry.role == Role::Heuristic;
        let is_allowed =
            self.forces(kind) || (follows_switch && self.is_switched_on[kind as usize]);
        is_allowed && (self.symmetry || !entry.needs_group)
    }

    /// Whether any engine would use the group of a component.
    pub fn uses_group(&self) -> bool {
        let needs_group = |&kind: &EngineKind| kind.entry().needs_group && self.uses(kind);
        self.orbital || self.orbit_search || EngineKind::ALL.iter().any(needs_group)
    }
}
