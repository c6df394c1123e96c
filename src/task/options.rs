//! What the user asks for, and how a solve can end.

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use super::settings::Settings;
use crate::graph::{Vertex, Weight};
use crate::stop::Stop;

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

/// How a solve ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The set is proven optimal.
    Optimal,
    /// It is proven that no set beats the cutoff.
    Cutoff,
    /// The time ran out.
    TimeLimit,
    /// The solve was told to stop.
    Interrupted,
    /// The memory limit was reached.
    MemoryLimit,
    /// A limit in the settings, such as `limits/nodes`, was reached, or the chosen method cannot
    /// prove more.
    OtherLimit,
}

impl Problem {
    /// Each of them.
    pub(crate) const ALL: [Self; 3] = [Self::StableSet, Self::Clique, Self::VertexCover];

    /// The name on the command line and in results.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::StableSet => "stable-set",
            Self::Clique => "clique",
            Self::VertexCover => "vertex-cover",
        }
    }
}

impl Status {
    /// The name in results.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Cutoff => "cutoff",
            Self::TimeLimit => "time_limit",
            Self::Interrupted => "interrupted",
            Self::MemoryLimit => "memory_limit",
            Self::OtherLimit => "other_limit",
        }
    }
}

/// How to solve. The default looks for a stable set, on all cores, with no limit.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(crate) problem: Problem,
    pub(crate) settings: Settings,
    pub(crate) time_limit: Option<Duration>,
    pub(crate) cutoff: Option<Weight>,
    pub(crate) threads: Option<NonZeroUsize>,
    pub(crate) seed: u64,
    pub(crate) start: Option<Vec<usize>>,
    /// Vertices that no stable set or clique may hold, and every cover must.
    pub(crate) barred: Vec<Vertex>,
    pub(crate) included: Vec<usize>,
    pub(crate) excluded: Vec<usize>,
    /// Permutations that must map the set to itself.
    pub(crate) permutations: Vec<Vec<usize>>,
    pub(crate) stop: Stop,
    /// For developers: an optimal solution, against which every step is checked.
    pub(crate) known: Option<Vec<usize>>,
    /// Whether this is the splitting of a job or the work on its parts.
    pub(crate) in_parts: bool,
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

    /// Only looks for sets that are better than `value`.
    pub fn cutoff(self, value: i64) -> Self {
        Self {
            cutoff: Some(value),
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

    /// Starts from a known solution.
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

    /// Stops soon after another thread sets `flag`.
    pub fn interrupt(self, flag: Arc<AtomicBool>) -> Self {
        Self {
            stop: self.stop.or_flag(flag),
            ..self
        }
    }
}
