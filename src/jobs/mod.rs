//! One graph as a folder of parts, which any number of workers solve. docs/jobs.md describes the folder.
//!
//! Workers rely on no locks and on no prompt view of each other's files: a file appears whole, by a rename or a link,
//! and every result holds the sets that it pruned with.

mod best;
mod files;
mod merge;
mod split;
mod survey;
#[cfg(test)]
mod tests;
mod work;

use std::path::{Path, PathBuf};

pub use merge::Merged;
pub use split::{Forecast, split};

use crate::cluster::stored;
use crate::error::{Error, Result};
use crate::formats::{Hints, Reader};
use crate::graph::{Graph, Vertex};
use crate::solver::divide::Component;
use files::Manifest;

const MANIFEST: &str = "manifest.json";
const INPUT: &str = "graph.dimacs";
const COMPONENTS: &str = "components.dimacs";
const WAY_BACK: &str = "way-back.json";

/// An open job.
pub struct Job {
    folder: PathBuf,
    /// The checksum of its manifest, which all its files name.
    id: String,
    manifest: Manifest,
    components: Vec<Component>,
}

/// Reads a graph of the job, if it is still what the manifest says.
fn read_graph(path: &Path, checksum: &str) -> Result<Graph> {
    if stored::file_checksum(path)? != checksum {
        return Err(Error::input(
            path.display(),
            None,
            "damaged, or of another job: its checksum is not the manifest's",
        ));
    }
    Ok(Reader::open(path, Hints::default())?.read()?.graph)
}

impl Job {
    /// Opens the job in `folder`.
    pub fn open(folder: &Path) -> Result<Self> {
        let path = folder.join(MANIFEST);
        if !path.exists() {
            return Err(Error::input(
                folder.display(),
                None,
                "no job is here; `stabsym split` makes one",
            ));
        }
        let (manifest, id): (Manifest, _) = files::read(&path, None)?;
        let all = read_graph(&folder.join(COMPONENTS), &manifest.components_checksum)?;
        let (mut first, mut index) = (0, vec![Vertex::MAX; all.n()]);
        let component = |stored: &files::Component| {
            first += stored.vertices;
            let members: Vec<Vertex> = (first - stored.vertices..first).collect();
            let component = Component::new(all.induced_with(&members, &mut index), stored.resort);
            component.offer(&stored.start);
            component
        };
        let components = manifest.components.iter().map(component).collect();
        Ok(Self {
            folder: folder.into(),
            id,
            manifest,
            components,
        })
    }

    fn part_file(&self, number: usize) -> PathBuf {
        files::part_path(&self.folder, number)
    }

    fn result_file(&self, number: usize) -> PathBuf {
        self.folder.join("results").join(format!("{number}.json"))
    }

    /// Keeps `set` as the best of `component`, if it is. Returns whether it is a stable set of that at all.
    fn offer(&self, (component, set): &(usize, Vec<Vertex>)) -> bool {
        self.components
            .get(*component)
            .is_some_and(|component| component.offer(set))
    }
}
