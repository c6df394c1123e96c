//! Readers and writers of graphs, weights, solutions and lists, one format per file. docs/formats.md
//! says what each accepts.
//!
//! A reader returns a [`LabelledGraph`]. This package must not know how a problem is solved.

mod archive;
pub mod atomic;
mod builder;
mod compression;
pub mod cycles;
mod destination;
mod detect;
pub mod dimacs;
pub mod dimacs_binary;
mod documents;
mod draft;
mod fields;
mod foreign;
mod format;
mod graph6;
mod ids;
mod instance;
pub mod lines;
mod matrix_market;
mod metis;
pub mod model;
pub mod parameter_line;
mod reader;
mod rows;
pub mod simplification;
pub mod solution;
mod source;
mod stoppable;

pub mod test_list;
#[cfg(test)]
mod tests;
mod text;
mod weight_file;
mod weights;
mod writer;
mod zstd;

pub use format::{Format, Hints};
pub use instance::{Interpretation, LabelledGraph};
pub use reader::{Reader, read, read_all};
pub use source::name_of;
pub use stabsym_base::display::tame;
pub use stabsym_base::labels::{Label, Labels};
pub use text::{for_each_line, read_text};
pub use weights::Weights;
pub use writer::MAP;

/// The version of every JSON format that stabsym writes.
pub const FORMAT_VERSION: u32 = 1;
