//! What the user asks for.

use std::num::NonZeroUsize;
use std::str::FromStr;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use stabsym_base::decimal::Decimal;
use stabsym_base::error::Error;
use stabsym_base::graph::{Vertex, Weight};
use stabsym_base::stop::Stop;

use super::settings::Settings;
use crate::instance::Instance;
use crate::proof::{Legend, Proof};

/// What to look for in a graph.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Problem {
    /// A heaviest set of vertices with no edge between them.
    #[default]
    StableSet,
    /// A heaviest set of vertices with all edges between them.
    Clique,
    /// A lightest set of vertices that touches every edge.
    VertexCover,
}

impl Problem {
    /// Each of them.
    #[doc(hidden)]
    pub const ALL: [Self; 3] = [Self::StableSet, Self::Clique, Self::VertexCover];

    /// The name on the command line and in results.
    #[doc(hidden)]
    pub fn name(self) -> &'static str {
        match self {
            Self::StableSet => "stable-set",
            Self::Clique => "clique",
            Self::VertexCover => "vertex-cover",
        }
    }

    /// The name in solution files.
    #[doc(hidden)]
    pub fn short_name(self) -> &'static str {
        match self {
            Self::StableSet => "is",
            Self::Clique => "cl",
            Self::VertexCover => "vc",
        }
    }
}

/// Reads a name that `--problem` takes.
///
/// ```
/// # use stabsym_solver as stabsym;
/// assert_eq!("vertex-cover".parse::<stabsym::Problem>()?, stabsym::Problem::VertexCover);
/// # Ok::<(), stabsym::Error>(())
/// ```
impl FromStr for Problem {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let found = Self::ALL.into_iter().find(|own| own.name() == name);
        found.ok_or_else(|| {
            let names = Self::ALL.map(Self::name).join(", ");
            Error::Invalid(format!("{name:?} is none of the problems {names}"))
        })
    }
}

/// How to solve. The default looks for a stable set, on all cores, with no limit.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    #[doc(hidden)]
    pub problem: Problem,
    #[doc(hidden)]
    pub settings: Settings,
    #[doc(hidden)]
    pub time_limit: Option<Duration>,
    /// In bytes.
    #[doc(hidden)]
    pub memory_limit: Option<u64>,
    #[doc(hidden)]
    pub cutoff: Option<Weight>,
    /// A cutoff that need not be whole. At most one of this and `cutoff` is set.
    #[doc(hidden)]
    pub decimal_cutoff: Option<Decimal>,
    #[doc(hidden)]
    pub threads: Option<NonZeroUsize>,
    #[doc(hidden)]
    pub seed: u64,
    #[doc(hidden)]
    pub start: Option<Vec<usize>>,
    /// Vertices that no stable set or clique may hold, and every cover must.
    #[doc(hidden)]
    pub barred: Vec<Vertex>,
    /// Whether an instance's loops bar their vertices in every problem.
    #[doc(hidden)]
    pub forbids_loops: bool,
    #[doc(hidden)]
    pub included: Vec<usize>,
    #[doc(hidden)]
    pub excluded: Vec<usize>,
    /// Permutations that must map the set to itself.
    #[doc(hidden)]
    pub permutations: Vec<Vec<usize>>,
    #[doc(hidden)]
    pub stop: Stop,
    /// For developers: an optimal solution, against which every step is checked.
    #[doc(hidden)]
    pub known: Option<Vec<usize>>,
    /// Whether this is the splitting of a job or the work on its parts.
    #[doc(hidden)]
    pub in_parts: bool,
    #[doc(hidden)]
    pub proof: Option<Proof>,
    /// For a proof's model: the instance's ids and the scale of its weights.
    #[doc(hidden)]
    pub legend: Option<Arc<Legend>>,
}

impl Options {
    /// Sets what to look for.
    pub fn problem(self, problem: Problem) -> Self {
        Self { problem, ..self }
    }

    /// Sets the method and its parameters.
    pub fn settings(self, settings: Settings) -> Self {
        Self { settings, ..self }
    }

    /// Stops after this time, with the best set and a true bound.
    pub fn time_limit(self, limit: Duration) -> Self {
        Self {
            time_limit: Some(limit),
            ..self
        }
    }

    /// Stops once the process has more than `bytes` of resident memory, with the best set and a
    /// true bound. The memory of the whole process counts, the caller's included.
    ///
    /// ```
    /// # use stabsym_solver as stabsym;
    /// use stabsym::{Options, Status};
    ///
    /// # std::env::set_current_dir("../..").unwrap();
    /// let code = stabsym::read("instances/1et.256.col", &Default::default())?;
    /// let solution = stabsym::solve(code.graph(), &Options::default().memory_limit(1 << 10))?;
    /// assert_eq!(solution.status, Status::MemoryLimit);
    /// # Ok::<(), stabsym::Error>(())
    /// ```
    pub fn memory_limit(self, bytes: u64) -> Self {
        Self {
            memory_limit: Some(bytes),
            ..self
        }
    }

    /// Only looks for sets that are better than `value`.
    pub fn cutoff(self, value: i64) -> Self {
        Self {
            cutoff: Some(value),
            decimal_cutoff: None,
            ..self
        }
    }

    /// As [`Self::cutoff`], for a value that need not be whole.
    ///
    /// ```
    /// # use stabsym_solver as stabsym;
    /// use stabsym::{Graph, Options, Status};
    ///
    /// let pair = Graph::new(2, [(0, 1)])?;
    /// let options = Options::default().decimal_cutoff("1.5".parse()?);
    /// assert_eq!(stabsym::solve(&pair, &options)?.status, Status::Cutoff);
    /// # Ok::<(), stabsym::Error>(())
    /// ```
    pub fn decimal_cutoff(self, value: Decimal) -> Self {
        Self {
            cutoff: None,
            decimal_cutoff: Some(value),
            ..self
        }
    }

    /// Keeps each vertex of an [`Instance`] that has a loop out of stable sets and cliques, where
    /// loops are otherwise ignored. A vertex cover always holds such a vertex.
    ///
    /// ```
    /// # use stabsym_solver as stabsym;
    /// use std::ops::ControlFlow::Continue;
    /// use stabsym::{Instance, Options};
    ///
    /// let looped = Instance::from_edges(2, [(0, 0)])?;
    /// assert_eq!(looped.solve(&Options::default(), |_| Continue(()))?.vertices, [0, 1]);
    /// assert_eq!(looped.solve(&Options::default().forbid_loops(), |_| Continue(()))?.vertices, [1]);
    /// # Ok::<(), stabsym::Error>(())
    /// ```
    pub fn forbid_loops(self) -> Self {
        Self {
            forbids_loops: true,
            ..self
        }
    }

    /// Uses at most this many cores; 0 means all.
    pub fn threads(self, threads: usize) -> Self {
        Self {
            threads: NonZeroUsize::new(threads),
            ..self
        }
    }

    /// Seeds the random choices. With one thread and no time limit, a seed always gives the same
    /// run.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Starts from a known solution. The result is at least as good, however soon the solve stops.
    ///
    /// ```
    /// # use stabsym_solver as stabsym;
    /// use std::time::Duration;
    /// use stabsym::{Graph, Options};
    ///
    /// let star = Graph::new(4, [(0, 1), (0, 2), (0, 3)])?;
    /// let options = Options::default().start([1, 2, 3]).time_limit(Duration::ZERO);
    /// assert_eq!(stabsym::solve(&star, &options)?.value, 3);
    /// # Ok::<(), stabsym::Error>(())
    /// ```
    pub fn start(self, vertices: impl IntoIterator<Item = usize>) -> Self {
        Self {
            start: Some(vertices.into_iter().collect()),
            ..self
        }
    }

    /// Only looks at sets that hold these vertices, and those of earlier calls. It is an error if
    /// they conflict.
    ///
    /// ```
    /// # use stabsym_solver as stabsym;
    /// use stabsym::{Graph, Options};
    ///
    /// let path = Graph::new(3, [(0, 1), (1, 2)])?;
    /// assert_eq!(stabsym::solve(&path, &Options::default().include([1]))?.vertices, [1]);
    /// assert!(stabsym::solve(&path, &Options::default().include([0, 1])).is_err());
    /// # Ok::<(), stabsym::Error>(())
    /// ```
    pub fn include(mut self, vertices: impl IntoIterator<Item = usize>) -> Self {
        self.included.extend(vertices);
        self
    }

    /// Only looks at sets that hold none of these vertices, nor those of earlier calls.
    ///
    /// ```
    /// # use stabsym_solver as stabsym;
    /// use stabsym::{Graph, Options};
    ///
    /// let path = Graph::new(3, [(0, 1), (1, 2)])?;
    /// assert_eq!(stabsym::solve(&path, &Options::default().exclude([0, 2]))?.vertices, [1]);
    /// # Ok::<(), stabsym::Error>(())
    /// ```
    pub fn exclude(mut self, vertices: impl IntoIterator<Item = usize>) -> Self {
        self.excluded.extend(vertices);
        self
    }

    /// Only looks at sets that these automorphisms, and those of earlier calls, map to themselves.
    ///
    /// Each is the image of every vertex. The status and the bound then speak of the invariant sets
    /// only.
    ///
    /// ```
    /// # use stabsym_solver as stabsym;
    /// use stabsym::{Graph, Options};
    ///
    /// let hexagon = Graph::new(6, (0..6).map(|v| (v, (v + 1) % 6)))?;
    /// let half_turn = vec![3, 4, 5, 0, 1, 2];
    /// assert_eq!(stabsym::solve(&hexagon, &Options::default().invariant_under([half_turn]))?.value, 2);
    /// # Ok::<(), stabsym::Error>(())
    /// ```
    pub fn invariant_under(mut self, permutations: impl IntoIterator<Item = Vec<usize>>) -> Self {
        self.permutations.extend(permutations);
        self
    }

    /// Stops soon after `flag` is set, with the best set and a true bound. The flag is a handle
    /// for another thread or a signal handler, and may serve many solves.
    ///
    /// ```
    /// # use stabsym_solver as stabsym;
    /// use std::sync::Arc;
    /// use std::sync::atomic::{AtomicBool, Ordering};
    /// use stabsym::{Options, Status};
    ///
    /// let code = stabsym::read("instances/1et.256.col", &Default::default())?;
    /// let handle = Arc::new(AtomicBool::new(false));
    /// let options = Options::default().interrupt(handle.clone());
    /// std::thread::spawn(move || handle.store(true, Ordering::Relaxed)).join().unwrap();
    /// assert_eq!(stabsym::solve(code.graph(), &options)?.status, Status::Interrupted);
    /// # Ok::<(), stabsym::Error>(())
    /// ```
    pub fn interrupt(self, flag: Arc<AtomicBool>) -> Self {
        Self {
            stop: self.stop.or_flag(flag),
            ..self
        }
    }

    /// Has [`solve`](crate::solve) or [`Instance::solve`] write `proof`, which has an example.
    /// Other calls ignore it. It is an error together with forced vertices or invariant sets.
    pub fn proof(self, proof: &Proof) -> Self {
        Self {
            proof: Some(proof.clone()),
            ..self
        }
    }

    /// These options, with the ids and the scale of `instance` for a proof's model.
    #[doc(hidden)]
    pub fn with_legend(self, instance: &Instance) -> Self {
        let legend = Legend {
            labels: instance.labels.clone(),
            decimals: instance.decimals,
            is_rounded: instance.unrounded.is_some(),
        };
        Self {
            legend: Some(Arc::new(legend)),
            ..self
        }
    }

    /// The cutoff, however it was given.
    #[doc(hidden)]
    pub fn given_cutoff(&self) -> Option<Decimal> {
        let whole = self.cutoff.map(Decimal::from);
        whole.or_else(|| self.decimal_cutoff.clone())
    }

    /// The cutoff for whole weights, rounded so that no better set is lost.
    #[doc(hidden)]
    pub fn whole_cutoff(&self) -> Option<Weight> {
        let rounded = |cutoff: &Decimal| match self.problem {
            Problem::VertexCover => cutoff.ceiling_at(0),
            Problem::StableSet | Problem::Clique => cutoff.floor_at(0),
        };
        self.cutoff.or(self.decimal_cutoff.as_ref().map(rounded))
    }

    /// Whether vertices are forced in or out, or the set must be invariant.
    #[doc(hidden)]
    pub fn is_restricted(&self) -> bool {
        !(self.included.is_empty() && self.excluded.is_empty() && self.permutations.is_empty())
    }

    /// The vertices of `instance` that their loops bar.
    #[doc(hidden)]
    pub fn barred_in<'a>(&self, instance: &'a Instance) -> &'a [Vertex] {
        if self.forbids_loops || self.problem == Problem::VertexCover {
            &instance.looped
        } else {
            &[]
        }
    }

    /// These options under `stop`, whose limits are already running, in place of any interrupts.
    #[doc(hidden)]
    pub fn within(self, stop: &Stop) -> Self {
        Self {
            stop: stop.clone(),
            ..self
        }
    }

    /// All limits and interrupts, for a call that starts now.
    #[doc(hidden)]
    pub fn limits(&self) -> Stop {
        let stop = match self.time_limit {
            Some(time) => self.stop.within(time),
            None => self.stop.clone(),
        };
        match self.memory_limit {
            Some(bytes) => stop.within_memory(bytes),
            None => stop,
        }
    }

    /// The options for the graph of `instance`, with limits that all steps from now on share.
    #[doc(hidden)]
    pub fn started_on(&self, instance: &Instance) -> Self {
        let started = Self {
            barred: self.barred_in(instance).to_vec(),
            stop: self.limits(),
            time_limit: None,
            memory_limit: None,
            ..self.clone()
        };
        match self.proof {
            Some(_) => started.with_legend(instance),
            None => started,
        }
    }
}
