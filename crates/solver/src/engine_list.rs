//! The one list of engines. Their switches, the values of `--method`, the schedule's choice and the
//! table in docs/engines.md all follow from it.
//!
//! The settings need an engine's name, and the engine needs the settings. So the list is a macro,
//! which is expanded here to [`EngineKind`], and in `engines/mod.rs` to the calls of the constructors.

/// Passes every engine to the macro `$consumer`, in the order of their first turns. Each comes as
/// its variant of [`EngineKind`], its constructor, and the fields of its [`Entry`].
macro_rules! engine_list {
    ($consumer:ident) => {
        $consumer! {
            LocalSearch, local_search::LocalSearchEngine::new, {
                name: "local search",
                switch: "stabsym/use/localsearch",
                help: "annealing and other local searches for good sets",
                role: Role::Heuristic,
            }
            Search, search::SearchEngine::new, {
                name: "search",
                switch: "stabsym/use/search",
                help: "bit-parallel branch and bound",
                role: Role::Complete,
                letter: Some('b'),
                writes_proof: true,
            }
            Reduce, reduce::ReduceEngine::new, {
                name: "reduce",
                switch: "stabsym/use/reducing",
                help: "branch and reduce",
                role: Role::Complete,
                letter: Some('r'),
            }
            Sat, sat::SatEngine::new, {
                name: "sat",
                switch: "stabsym/use/sat",
                help: "clause learning, where the weights are equal",
                role: Role::Complete,
                letter: Some('c'),
                writes_proof: true,
            }
            MinConflicts, min_conflicts::MinConflictsEngine::new, {
                name: "min conflicts",
                switch: "stabsym/use/minconflicts",
                help: "local search with one vertex in each clique of a partition",
                role: Role::Heuristic,
            }
            Scip, scip::ScipEngine::new, {
                name: "scip",
                switch: "stabsym/use/scip",
                help: "SCIP's branch and cut",
                role: Role::Complete,
                letter: Some('l'),
                writes_proof: true,
            }
            Lp, lp::LpEngine::new, {
                name: "lp",
                switch: "stabsym/use/lp",
                help: "branch and cut with exact LP bounds, where SCIP is not used",
                role: Role::Complete,
                writes_proof: true,
            }
            RoughLp, rough_lp::RoughLpEngine::new, {
                name: "rough lp",
                switch: "stabsym/use/roughlp",
                help: "the LP bound of a large sparse graph, by a first-order method",
                role: Role::Incomplete,
            }
            Regions, regions::RegionsEngine::new, {
                name: "regions",
                switch: "stabsym/use/regions",
                help: "the sum of the optima of loosely joined communities",
                role: Role::Incomplete,
            }
            Sweep, sweep::SweepEngine::new, {
                name: "sweep",
                switch: "stabsym/use/sweep",
                help: "dynamic programming along small separators",
                role: Role::Incomplete,
            }
            Subgraphs, subgraphs::SubgraphsEngine::new, {
                name: "subgraphs",
                switch: "stabsym/use/subgraphs",
                help: "bounds of subgraphs, averaged over the group",
                role: Role::Incomplete,
                needs_group: true,
            }
            Subsets, subsets::SubsetsEngine::new, {
                name: "subsets",
                switch: "stabsym/use/subsets",
                help: "the heavy sets of a subgraph, classified and then extended",
                role: Role::Incomplete,
                needs_group: true,
            }
        }
    };
}
pub(crate) use engine_list;

/// What an engine can prove.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Nothing: it only finds sets. It also runs beside a forced engine.
    Heuristic,
    /// Bounds, which reach the optimum on some graphs only.
    Incomplete,
    /// The optimum of any component that it takes, given time.
    Complete,
}

/// What is known of an engine without running it.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    /// Its name in the log, in the `method` of a result, and as a value of `--method`.
    pub name: &'static str,
    /// The parameter that lets the automatic method use it.
    pub switch: &'static str,
    /// What it does, for `--help` and the manual.
    pub help: &'static str,
    /// What it can prove.
    pub role: Role,
    /// A letter that stands for its name as the value of `stabsym/method`.
    pub letter: Option<char>,
    /// Whether `--proof` can write its kind of reasoning.
    pub writes_proof: bool,
    /// Whether it runs only on a component with a group.
    pub needs_group: bool,
}

macro_rules! declare_kinds {
    ($($kind:ident, $new:path, {
        name: $name:literal, switch: $switch:literal, help: $help:literal, role: $role:expr,
        $($field:ident: $value:expr,)*
    })*) => {
        /// One of the engines.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum EngineKind {
            $(#[doc = $help] $kind,)*
        }

        impl EngineKind {
            /// Every engine, in the order of their first turns.
            pub const ALL: &[Self] = &[$(Self::$kind),*];

            /// Its entry in the list.
            pub fn entry(self) -> Entry {
                match self {
                    $(Self::$kind => Entry {
                        $($field: $value,)*
                        ..Entry::new($name, $switch, $help, $role)
                    },)*
                }
            }
        }
    };
}
engine_list!(declare_kinds);

impl Entry {
    /// The fields that every entry gives, with the defaults of the others.
    fn new(name: &'static str, switch: &'static str, help: &'static str, role: Role) -> Self {
        Self {
            name,
            switch,
            help,
            role,
            letter: None,
            writes_proof: false,
            needs_group: false,
        }
    }
}

impl EngineKind {
    /// Its name in the log and in results.
    pub fn name(self) -> &'static str {
        self.entry().name
    }

    /// What it can prove.
    pub fn role(self) -> Role {
        self.entry().role
    }
}
