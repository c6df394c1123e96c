//! From a file to its graphs: finds the format, and hands the lines to its reader.

use std::path::Path;

use super::builder::Draft;
use super::format::{Format, Hints};
use super::instance::Instance;
use super::lines::Lines;
use super::{detect, dimacs, dimacs_binary, edge_list, fields, graph6, matrix_market, metis};
use crate::error::{Error, Result};

/// The graphs of one file.
pub struct Reader {
    lines: Lines,
    format: Format,
    hints: Hints,
    warnings: Vec<String>,
}

/// Rows of bare numbers can be told apart only by a guess, so a fault in them may be the guess's.
fn name_the_other_reading(mut error: Error) -> Error {
    if let Error::Input { cause, .. } = &mut error {
        cause.push_str("; it was read as METIS, and `--format edgelist` reads a row as one edge");
    }
    error
}

impl Reader {
    /// Opens a path, or standard input for `-`.
    pub fn open(path: &Path, hints: Hints) -> Result<Self> {
        Self::new(Lines::open(path)?, hints)
    }

    /// Reads from `lines`.
    pub fn new(mut lines: Lines, hints: Hints) -> Result<Self> {
        let mut warnings = Vec::new();
        let format = detect::format(&mut lines, &hints, &mut warnings)?;
        Ok(Self {
            lines,
            format,
            hints,
            warnings,
        })
    }

    /// The name of the file.
    pub fn name(&self) -> &str {
        self.lines.name()
    }

    fn draft(&mut self) -> Result<Draft> {
        let lines = &mut self.lines;
        match self.format {
            Format::Dimacs | Format::Pace => dimacs::read(lines),
            Format::DimacsBinary => dimacs_binary::read(lines),
            Format::Metis if self.hints.format.is_none() => {
                metis::read(lines).map_err(name_the_other_reading)
            }
            Format::Metis => metis::read(lines),
            Format::MatrixMarket => matrix_market::read(lines),
            Format::Graph6 | Format::Sparse6 => graph6::read(lines),
            Format::EdgeList | Format::Csv => edge_list::read(lines, self.hints.header),
        }
    }

    /// Reads the next graph.
    pub fn read(&mut self) -> Result<Instance> {
        let mut draft = self.draft()?;
        draft.warnings.splice(..0, self.warnings.drain(..));
        draft.weighed(self.name(), self.format)
    }

    /// Whether another graph follows.
    pub fn has_more(&mut self) -> Result<bool> {
        while self.lines.advance()? {
            if !fields::is_blank(self.lines.text()) {
                self.lines.step_back();
                return Ok(true);
            }
        }
        Ok(false)
    }
}
