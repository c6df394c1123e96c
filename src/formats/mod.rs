//! Readers and writers, one format per file. docs/formats.md says what each accepts.

pub mod atomic;
mod builder;
pub mod decimal;
mod detect;
pub mod dimacs;
pub mod dimacs_binary;
mod display;
mod edge_list;
mod fields;
mod graph6;
mod labels;
mod lines;
mod matrix_market;
mod metis;
pub mod model;
pub mod parameter_line;
pub mod solution;
mod source;
mod table_layout;
pub mod test_list;
#[cfg(test)]
mod tests;

use std::io::Read;
use std::path::Path;

pub use display::tame;
pub use labels::{Label, Labels};
use lines::Lines;

use crate::error::{Error, Result};
use crate::graph::{Graph, Vertex};

/// The version of every JSON format that stabsym writes.
pub const FORMAT_VERSION: u32 = 1;

/// A graph file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[allow(
    missing_docs,
    reason = "the names say it all, and clap would print the comments"
)]
pub enum Format {
    Dimacs,
    DimacsBinary,
    Pace,
    Metis,
    #[value(name = "matrixmarket", alias = "mtx", alias = "matrix-market")]
    MatrixMarket,
    Graph6,
    Sparse6,
    #[value(name = "edgelist", alias = "edge-list")]
    EdgeList,
    Csv,
}

/// What the user knows about a file; whatever is `None` is detected.
#[derive(Clone, Copy, Debug, Default)]
pub struct Hints {
    /// The format.
    pub format: Option<Format>,
    /// Whether the first row of an edge list is something other than an edge.
    pub header: Option<bool>,
}

/// A graph as a file gave it.
#[derive(Clone, Debug)]
pub struct Instance {
    /// The graph, with its weights multiplied by `10^decimals`.
    pub graph: Graph,
    /// The number of decimal places of the weights.
    pub decimals: u32,
    /// The file's own ids.
    pub labels: Labels,
    /// The vertices that had a loop, sorted. The graph has none.
    pub looped: Vec<Vertex>,
    /// Where the file strayed from its format.
    pub warnings: Vec<String>,
}

impl Instance {
    /// The same graph and ids, with the vertices in a random order.
    pub fn shuffled(self, seed: u64) -> Self {
        let (graph, order) = self.graph.shuffled(seed);
        let looped = graph
            .vertices()
            .filter(|&v| self.looped.binary_search(&order[v as usize]).is_ok())
            .collect();
        Self {
            labels: self.labels.arranged(&order),
            graph,
            looped,
            ..self
        }
    }
}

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
        let (name, raw) = source::open(path)?;
        Self::new(name, raw, hints)
    }

    /// Reads from `raw`, which errors will call `name`.
    pub fn new(name: String, raw: Box<dyn Read + Send>, hints: Hints) -> Result<Self> {
        let mut lines = Lines::new(name, raw)?;
        let mut warnings = Vec::new();
        let format = detect::format(&mut lines, hints, &mut warnings)?;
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

    /// The format that is being read.
    #[cfg(test)]
    pub fn format(&self) -> Format {
        self.format
    }

    /// Reads the next graph.
    pub fn read(&mut self) -> Result<Instance> {
        let lines = &mut self.lines;
        let mut instance = match self.format {
            Format::Dimacs | Format::Pace => dimacs::read(lines),
            Format::DimacsBinary => dimacs_binary::read(lines),
            Format::Metis if self.hints.format.is_none() => {
                metis::read(lines).map_err(name_the_other_reading)
            }
            Format::Metis => metis::read(lines),
            Format::MatrixMarket => matrix_market::read(lines),
            Format::Graph6 | Format::Sparse6 => graph6::read(lines),
            Format::EdgeList | Format::Csv => edge_list::read(lines, self.hints.header),
        }?;
        instance.warnings.splice(..0, self.warnings.drain(..));
        Ok(instance)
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

/// Calls `visit` with each line of a text file, in any of the encodings and packings that graph files may have.
/// Its error is the cause, in words.
pub fn for_each_line(path: &Path, mut visit: impl FnMut(&str) -> Result<(), String>) -> Result<()> {
    let (name, raw) = source::open(path)?;
    let mut lines = Lines::new(name, raw)?;
    while lines.advance()? {
        visit(&fields::text(lines.text())).map_err(|cause| lines.error(cause))?;
    }
    Ok(())
}

/// A small text file, with plain line ends.
pub fn read_text(path: &Path) -> Result<String> {
    let mut text = String::new();
    for_each_line(path, |line| {
        text.extend([line, "\n"]);
        if text.len() > 1 << 26 {
            Err("the file is larger than the limit of 64 MiB".into())
        } else {
            Ok(())
        }
    })?;
    Ok(text)
}
