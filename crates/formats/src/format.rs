//! The formats of graph files, and what a user can say about a file.

use std::fmt;
use std::path::PathBuf;

use clap::ValueEnum;
use stabsym_base::error::{Error, Result};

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
    Disparse6,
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

/// What you know about a file. Whatever you leave out is told from its content.
///
/// ```
/// # mod stabsym { pub use {stabsym_base::error::Error, stabsym_formats::Hints}; }
/// use stabsym::Hints;
///
/// // For a table of edges with the header `r;a;b`, and one of weights with `gene,length,score`.
/// let table = Hints::default().format("csv")?.delimiter(';')?.header(true).columns("a", "b");
/// let hints = table.weights("genes.csv").weight_attribute("score");
/// assert!(hints.format("no such format").is_err());
/// # Ok::<(), stabsym::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Hints {
    /// The format.
    #[doc(hidden)]
    pub format: Option<Format>,
    /// Whether the first row of a table is something other than data.
    #[doc(hidden)]
    pub header: Option<bool>,
    /// The byte between the cells of a table. A space stands for any run of blanks.
    #[doc(hidden)]
    pub delimiter: Option<u8>,
    /// The columns of an edge's two ends, by name or by number from 1.
    #[doc(hidden)]
    pub columns: Option<[String; 2]>,
    /// A file of vertex weights, which replace the graph's own.
    #[doc(hidden)]
    pub weights: Option<PathBuf>,
    /// The vertex attribute, or the column of `weights`, that holds the weights. Empty for none.
    #[doc(hidden)]
    pub weight_attribute: Option<String>,
}

impl Hints {
    /// Sets the format, by a name that `--format` takes.
    ///
    /// # Errors
    /// [`Error::Invalid`], with all the names, if this is none of them.
    pub fn format(self, name: &str) -> Result<Self> {
        let format = Format::from_str(name, true).map_err(|_| {
            let names: Vec<String> = Format::value_variants()
                .iter()
                .map(Format::to_string)
                .collect();
            let names = names.join(", ");
            Error::Invalid(format!("{name:?} is none of the formats {names}"))
        })?;
        Ok(Self {
            format: Some(format),
            ..self
        })
    }

    /// Says whether the first row of a table is a header or a size line, and not an edge.
    pub fn header(self, has_header: bool) -> Self {
        Self {
            header: Some(has_header),
            ..self
        }
    }

    /// Sets what separates the cells of a table. A space stands for any run of blanks.
    ///
    /// # Errors
    /// [`Error::Invalid`] for a quote, or a character outside ASCII.
    pub fn delimiter(self, delimiter: char) -> Result<Self> {
        if !delimiter.is_ascii() || delimiter == '"' {
            let cause = "the delimiter must be an ASCII character other than a quote";
            return Err(Error::Invalid(cause.into()));
        }
        Ok(Self {
            delimiter: Some(delimiter as u8),
            ..self
        })
    }

    /// Sets the columns of an edge's two ends, by name or by number from 1.
    pub fn columns(self, first: &str, second: &str) -> Self {
        Self {
            columns: Some([first.into(), second.into()]),
            ..self
        }
    }

    /// Takes the weights from another file, with rows of an id and a weight.
    pub fn weights(self, path: impl Into<PathBuf>) -> Self {
        Self {
            weights: Some(path.into()),
            ..self
        }
    }

    /// Names the vertex attribute, or the column of that file, that holds the weights. With an
    /// empty name, every vertex weighs 1.
    pub fn weight_attribute(self, name: &str) -> Self {
        Self {
            weight_attribute: Some(name.into()),
            ..self
        }
    }
}
