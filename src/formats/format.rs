//! The formats of graph files, and what a user can say about a file.

use std::fmt;
use std::path::PathBuf;

use clap::ValueEnum;

/// A graph file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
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
    Digraph6,
    #[value(name = "edgelist", alias = "edge-list")]
    EdgeList,
    Csv,
    TwoRows,
    Matrix,
    #[value(name = "adjlist", alias = "adjacency-list")]
    AdjList,
    #[value(name = "multiline-adjlist")]
    MultilineAdjList,
    Lad,
    Lgl,
    Sif,
    #[value(name = "graphml")]
    GraphMl,
    Gexf,
    Gml,
    Dot,
    Json,
    Pajek,
    Tgf,
    Gdf,
}

/// The name that `--format` takes.
impl fmt::Display for Format {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let value = self.to_possible_value().ok_or(fmt::Error)?;
        out.write_str(value.get_name())
    }
}

impl serde::Serialize for Format {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// What the user knows about a file; whatever is `None` is detected.
#[derive(Clone, Debug, Default)]
pub struct Hints {
    /// The format.
    pub format: Option<Format>,
    /// Whether the first row of a table is something other than data.
    pub header: Option<bool>,
    /// The byte between the cells of a table. A space stands for any run of blanks.
    pub delimiter: Option<u8>,
    /// The columns of an edge's two ends, by name or by number from 1.
    pub columns: Option<[String; 2]>,
    /// A file of vertex weights, which replace the graph's own.
    pub weights: Option<PathBuf>,
    /// The vertex attribute, or the column of `weights`, that holds the weights. Empty for none.
    pub weight_attribute: Option<String>,
}
