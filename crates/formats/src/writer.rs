//! Writing an instance with its own ids.

use std::io::{self, Write};
use std::path::Path;

use stabsym_base::error::{Error, Result};
use stabsym_base::labels::Label;

use super::instance::LabelledGraph;
use super::{atomic, dimacs};

/// Opens each comment that maps a number in a written file to the vertex's own id.
pub const MAP: &str = "map";

impl LabelledGraph {
    /// Writes NetworkX's node-link data to a `.json` file, or DIMACS to a `.col` file.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let ending = path.extension().unwrap_or_default().to_ascii_lowercase();
        match ending.to_str() {
            Some("json") => atomic::write(path, |out| self.write_node_link(out)),
            Some("col") => atomic::write(path, |out| self.write_dimacs(out)),
            _ => Err(Error::Invalid(format!(
                "{}: the name must end in .json or .col",
                path.display()
            ))),
        }
    }

    /// For each vertex, the comment that leads from its number in a file to its id.
    pub fn map_comments(&self, numbers: impl Iterator<Item = u32>) -> Vec<String> {
        let line = |(v, number)| format!("{MAP} {number} {}", self.labels.of(v));
        self.graph.vertices().zip(numbers).map(line).collect()
    }

    fn write_dimacs(&self, out: &mut dyn Write) -> io::Result<()> {
        let is_own_number = |v| self.labels.of(v) == Label::Number(i64::from(v) + 1);
        if !self.graph.vertices().all(is_own_number) {
            for comment in self.map_comments(1..) {
                writeln!(out, "c {comment}")?;
            }
        }
        let edge_count = self.graph.edge_count() + self.looped.len();
        dimacs::write_size(out, self.graph.n(), edge_count)?;
        if self.is_weighted() {
            for v in self.graph.vertices() {
                writeln!(out, "n {} {}", v + 1, self.weight_of(&[v]))?;
            }
        }
        self.edges()
            .try_for_each(|(u, v)| writeln!(out, "e {} {}", u + 1, v + 1))
    }

    fn write_node_link(&self, out: &mut dyn Write) -> io::Result<()> {
        let ids = self.graph.vertices().map(|v| self.labels.of(v));
        let ids = ids.map(|id| serde_json::to_string(&id));
        let ids = ids.collect::<Result<Vec<_>, _>>()?;
        let separator = |index: usize| if index == 0 { "\n" } else { ",\n" };
        let is_weighted = self.is_weighted();
        write!(
            out,
            r#"{{"directed": false, "multigraph": false, "graph": {{}}, "nodes": ["#
        )?;
        for (v, id) in ids.iter().enumerate() {
            write!(out, r#"{}{{"id": {id}"#, separator(v))?;
            if is_weighted {
                write!(out, r#", "weight": {}"#, self.weight_of(&[v as u32]))?;
            }
            write!(out, "}}")?;
        }
        write!(out, "\n], \"edges\": [")?;
        for (index, (u, v)) in self.edges().enumerate() {
            let ends = format_args!(r#""source": {}, "target": {}"#, ids[u], ids[v]);
            write!(out, "{}{{{ends}}}", separator(index))?;
        }
        writeln!(out, "\n]}}")
    }

    fn is_weighted(&self) -> bool {
        let one = 1.into();
        self.graph.vertices().any(|v| self.weight_of(&[v]) != one)
    }
}
