//! Benchmark campaigns, and the reports that set them beside the paper.

pub mod campaign;
mod paper;
pub mod report;
