//! How a solve can end.

use std::fmt;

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
    /// The weights had too many digits and were rounded. The set is optimal for the rounded ones,
    /// and the bound shows how little it can miss for the given ones.
    NearOptimal,
}

impl Status {
    /// The name in results.
    #[doc(hidden)]
    pub fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Cutoff => "cutoff",
            Self::TimeLimit => "time_limit",
            Self::Interrupted => "interrupted",
            Self::MemoryLimit => "memory_limit",
            Self::OtherLimit => "other_limit",
            Self::NearOptimal => "near_optimal",
        }
    }

    /// Why a call that ended with this status has no result.
    #[doc(hidden)]
    pub fn cause(self) -> &'static str {
        match self {
            Self::TimeLimit => "stopped at the time limit",
            Self::MemoryLimit => "stopped at the memory limit",
            Self::Interrupted => "interrupted",
            _ => "stopped at a limit",
        }
    }
}

/// The name in the command's results.
///
/// ```
/// # use stabsym_base::status as stabsym;
/// assert_eq!(stabsym::Status::TimeLimit.to_string(), "time_limit");
/// ```
impl fmt::Display for Status {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.name())
    }
}
