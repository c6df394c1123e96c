//! What the user asks of a campaign.

use std::path::Path;

use crate::experiment::paper;

/// Which settings get the known values as their cutoff.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Cutoffs {
    /// The paper's eleven, sstcc-pre-str-whole and symresack
    Paper,
    /// All
    All,
    /// None; the values are only checked
    None,
}

impl Cutoffs {
    /// Whether the settings called `label` get a cutoff.
    pub(super) fn apply_to(self, label: &str) -> bool {
        match self {
            Self::Paper => paper::summary(label).is_some() || paper::VARIANTS.contains(&label),
            Self::All => true,
            Self::None => false,
        }
    }
}

/// What the user asks for.
pub struct Request<'a> {
    /// The list of graphs, or `paper`.
    pub testset: &'a Path,
    /// Where to look for graphs that the list does not lead to.
    pub graphs: Option<&'a Path>,
    /// The campaign's folder.
    pub out: &'a Path,
    /// Names or files of settings, or `paper`.
    pub settings: &'a [String],
    /// Lines to add to each of them.
    pub overrides: &'a [String],
    /// The number of vertex numberings in which each graph is run.
    pub seeds: u64,
    /// Which settings get a cutoff.
    pub cutoffs: Cutoffs,
    /// Whether runs that failed count as missing.
    pub retry: bool,
}
