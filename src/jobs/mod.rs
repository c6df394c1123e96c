//! One graph as a folder of parts, which any number of workers solve. docs/jobs.md describes the folder.
//!
//! Workers rely on no locks and on no prompt view of each other's files: a file appears whole, by a rename or a link,
//! and every result holds the sets that it pruned with.

mod best;
mod files;
mod job;
mod merge;
mod new_folder;
mod split;
mod states;
#[cfg(test)]
mod tests;
mod work;

pub use job::Job;
pub use merge::Merged;
pub use new_folder::NewFolder;
pub use split::{SplitSummary, write};
