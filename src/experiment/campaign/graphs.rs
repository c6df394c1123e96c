//! From a list's entry to a file: the one it names, one in the user's folder, or a generated one.
//!
//! Published files differ from the graphs that the paper solved: many are clique instances, and some have
//! weights. Table 3's sizes tell whether a file is the graph, its complement, or something else.

use std::path::{Path, PathBuf};

use super::list::Entry;
use crate::cluster::stored;
use crate::error::{Error, Result};
use crate::experiment::paper;
use crate::formats::{Hints, Reader, atomic, dimacs_binary, test_list};
use crate::graph::Graph;

/// Finds graphs for one campaign.
pub struct Finder {
    /// The files under the user's folder, each with its instance name in lower case.
    files: Vec<(String, PathBuf)>,
    /// Where the paper's graphs are kept in the form that it solved.
    prepared: PathBuf,
}

/// The graph of `row`, if the file at `path` holds it or its complement. The error is the cause, in words.
fn as_in_paper(path: &Path, row: &paper::Instance) -> Result<Graph, String> {
    let instance = Reader::open(path, Hints::default()).and_then(|mut reader| reader.read());
    let graph = instance.map_err(|error| error.to_string())?.graph;
    let (n, edges) = (graph.n(), graph.edge_count());
    let graph = graph.reweighted(vec![1; n]);
    match n == row.vertices {
        true if edges == row.edges => Ok(graph),
        true if edges == n * (n - 1) / 2 - row.edges => Ok(graph.complement()),
        _ => Err(format!(
            "{} has {n} vertices and {edges} edges, but Table 3 gives {} and {}",
            path.display(),
            row.vertices,
            row.edges
        )),
    }
}

impl Finder {
    /// Lists the files under `folder`. `out` is the campaign's folder.
    pub fn new(folder: Option<&Path>, out: &Path) -> Result<Self> {
        let mut files = Vec::new();
        if let Some(folder) = folder {
            folder.read_dir().map_err(Error::io(folder))?;
            let found = walkdir::WalkDir::new(folder)
                .follow_links(true)
                .sort_by_file_name()
                .into_iter()
                .flatten();
            files.extend(
                found
                    .filter(|entry| entry.file_type().is_file())
                    .map(|entry| {
                        (
                            test_list::instance_name(&entry.file_name().to_string_lossy())
                                .to_lowercase(),
                            entry.into_path(),
                        )
                    }),
            );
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
        let mut files: Vec<_> = self.files.iter().filter(|file| fits(&file.0)).collect();
        files.sort_by_key(|file| (file.0.len(), file.1.as_os_str().len()));
        files.into_iter().map(|file| file.1.as_path())
    }

    /// The graph of `row`, and where it came from.
    fn obtain(&self, row: &paper::Instance) -> Result<Option<(Graph, String)>> {
        let mut refusals = Vec::new();
        for path in row
            .file_names()
            .into_iter()
            .flat_map(|name| self.named(name))
        {
            match as_in_paper(path, row) {
                Ok(graph) => {
                    return Ok(Some((
                        graph,
                        format!("{:?}", path.file_name().unwrap_or_default()),
                    )));
                }
                Err(cause) if refusals.contains(&cause) => {}
                Err(cause) => refusals.push(cause),
            }
        }
        refusals
            .iter()
            .for_each(|cause| log::warn!("not used as {}: {cause}", row.name));
        row.generator()
            .map(|family| Ok((family.graph()?, format!("stabsym generate {family}"))))
            .transpose()
    }

    /// The file to solve for `entry`, if there is one.
    pub fn find(&self, entry: &Entry) -> Result<Option<PathBuf>> {
        if let Some(path) = entry.path.as_ref().filter(|path| path.is_file()) {
            return Ok(Some(path.clone()));
        }
        let Some(row) = paper::instance(&entry.name) else {
            return Ok(self
                .files
                .iter()
                .find(|file| file.0 == entry.name.to_lowercase())
                .map(|file| file.1.clone()));
        };
        let path = self.prepared.join(format!("{}.dimacs", row.name));
        if !path.exists() {
            let Some((graph, source)) = self.obtain(row)? else {
                return Ok(None);
            };
            let comment = format!(
                "{}, unweighted and in stable set form, from {source}",
                row.name
            );
            log::debug!("{comment}");
            stored::make_folder(&self.prepared)?;
            atomic::write(&path, |out| {
                dimacs_binary::write_compact(out, &graph, 0, &[comment])
            })?;
        }
        Ok(Some(path))
    }
}
