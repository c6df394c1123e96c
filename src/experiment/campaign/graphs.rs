//! From a list's entry to a file: the one it names, one in the user's folder, or a generated one.
//!
//! Published files differ from the graphs that the paper solved: many are clique instances, and some have
//! weights. Table 3's sizes tell whether a file is the graph, its complement, or something else.

use std::path::{Path, PathBuf};

use stabsym_base::error::{Error, Result};
use stabsym_base::graph::Graph;
use stabsym_base::graph::families::Family;
use stabsym_base::stop::Stop;
use stabsym_formats::{Hints, Reader, atomic, dimacs_binary, test_list};

use super::list::{Entry, Source};
use crate::cluster::stored;
use crate::experiment::paper;

/// Finds graphs for one campaign.
pub struct GraphFinder {
    /// The files under the user's folder, each with its instance name in lower case.
    files: Vec<(String, PathBuf)>,
    /// Where generated graphs are kept, and the paper's in the form that it solved.
    prepared: PathBuf,
}

/// The graph of `row`, if the file at `path` holds it or its complement. The error is the cause, in words.
fn as_in_paper(path: &Path, row: &paper::Instance) -> Result<Graph, String> {
    let instance =
        Reader::open(path, Hints::default(), &Stop::default()).and_then(|mut reader| reader.read());
    let graph = instance.map_err(|error| error.to_string())?.graph;
    let n = graph.n();
    let edges = graph.edge_count();
    let unweighted = graph.reweighted(vec![1; n]);
    if n == row.vertices && edges == row.edges {
        Ok(unweighted)
    } else if n == row.vertices && edges == n * (n - 1) / 2 - row.edges {
        Ok(unweighted.complement())
    } else {
        Err(format!(
            "{} has {n} vertices and {edges} edges, but Table 3 gives {} and {}",
            path.display(),
            row.vertices,
            row.edges
        ))
    }
}

/// A graph, and where it came from.
type Obtained = (Graph, String);

fn generate(family: Family) -> Result<Obtained> {
    let command = format!("stabsym generate {family}");
    match family.graph() {
        Ok(graph) => Ok((graph, command)),
        Err(error) => Err(Error::Invalid(format!("{command}: {error}"))),
    }
}

impl GraphFinder {
    /// Lists the files under `folder`. `out` is the campaign's folder.
    pub fn new(folder: Option<&Path>, out: &Path) -> Result<Self> {
        let mut files = Vec::new();
        if let Some(folder) = folder {
            folder.read_dir().map_err(Error::io(folder))?;
            let walk = walkdir::WalkDir::new(folder)
                .follow_links(true)
                .sort_by_file_name();
            for entry in walk.into_iter().flatten() {
                if entry.file_type().is_file() {
                    let file_name = entry.file_name().to_string_lossy();
                    let name = test_list::instance_name(&file_name).to_lowercase();
                    files.push((name, entry.into_path()));
                }
            }
        }
        Ok(Self {
            files,
            prepared: out.join("graphs"),
        })
    }

    /// The files called `name`, and then those that only add a suffix to it.
    fn named<'a>(&'a self, name: &str) -> impl Iterator<Item = &'a Path> + use<'a> {
        let name = name.to_lowercase();
        let fits = |stem: &str| {
            stem.strip_prefix(&name)
                .is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', '_']))
        };
        let mut files: Vec<_> = self.files.iter().filter(|(stem, _)| fits(stem)).collect();
        files.sort_by_key(|(stem, path)| (stem.len(), path.as_os_str().len()));
        files.into_iter().map(|(_, path)| path.as_path())
    }

    /// The graph of `row`: from a file if one fits, or else generated if it can be.
    fn obtain(&self, row: &paper::Instance) -> Result<Option<Obtained>> {
        let mut refusals = Vec::new();
        for path in row
            .file_names()
            .into_iter()
            .flat_map(|name| self.named(name))
        {
            match as_in_paper(path, row) {
                Ok(graph) => {
                    let file_name = format!("{:?}", path.file_name().unwrap_or_default());
                    return Ok(Some((graph, file_name)));
                }
                Err(cause) if refusals.contains(&cause) => {}
                Err(cause) => refusals.push(cause),
            }
        }
        for cause in refusals {
            log::warn!("not used as {}: {cause}", row.name);
        }
        row.generator().map(generate).transpose()
    }

    /// The campaign's own file for the graph `name`, which is obtained only if the file is not there yet.
    fn prepare(
        &self,
        name: &str,
        obtain: impl FnOnce() -> Result<Option<Obtained>>,
    ) -> Result<Option<PathBuf>> {
        let path = self.prepared.join(format!("{name}.dimacs"));
        if !path.exists() {
            let Some((graph, source)) = obtain()? else {
                return Ok(None);
            };
            let comment = format!("{name}, unweighted and in stable set form, from {source}");
            log::debug!("{comment}");
            stored::make_folder(&self.prepared)?;
            atomic::write(&path, |out| {
                dimacs_binary::write_compact(out, &graph, 0, &[comment])
            })?;
        }
        Ok(Some(path))
    }

    /// The file to solve for `entry`, if there is one.
    pub fn find(&self, entry: &Entry) -> Result<Option<PathBuf>> {
        match &entry.source {
            Source::File(path) if path.is_file() => return Ok(Some(path.clone())),
            Source::Generated(family) => {
                return self.prepare(&entry.name, || generate(*family).map(Some));
            }
            Source::File(_) | Source::Name => {}
        }
        if let Some(row) = paper::instance(&entry.name) {
            return self.prepare(&row.name, || self.obtain(row));
        }
        let name = entry.name.to_lowercase();
        let file = self.files.iter().find(|(stem, _)| *stem == name);
        Ok(file.map(|(_, path)| path.clone()))
    }
}
