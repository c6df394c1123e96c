//! An open job: its manifest, its components, and where its files are.

use std::path::{Path, PathBuf};

use stabsym_base::error::{Error, Result};
use stabsym_base::graph::{Graph, NONE, Vertex};
use stabsym_base::stop::Stop;
use stabsym_formats::{Hints, Reader, atomic};
use stabsym_solver::split::SortedComponent;

use super::files::{self, BEST, COMPONENTS, INPUT, MANIFEST, Manifest, PARTS, RESULTS, WAY_BACK};
use crate::cluster::stored;

/// An open job.
pub struct Job {
    pub(super) folder: PathBuf,
    /// The checksum of its manifest, which all its files name.
    pub(super) id: String,
    pub(super) manifest: Manifest,
    pub(super) components: Vec<SortedComponent>,
}

/// Reads a graph of the job, if it is still what the manifest says.
pub(super) fn read_graph(path: &Path, checksum: &str, stop: &Stop) -> Result<Graph> {
    if stored::file_checksum(path)? != checksum {
        return Err(Error::input(
            path.display(),
            None,
            "damaged, or of another job: its checksum is not the manifest's",
        ));
    }
    Ok(Reader::open(path, Hints::default(), stop)?.read()?.graph)
}

impl Job {
    /// Opens the job in `folder`, unless `stop` comes first.
    pub fn open(folder: &Path, stop: &Stop) -> Result<Self> {
        let path = folder.join(MANIFEST);
        if !path.exists() {
            return Err(Error::input(
                folder.display(),
                None,
                "no job is here; `stabsym split` makes one",
            ));
        }
        let (manifest, id): (Manifest, _) = files::read(&path, None)?;
        let all = read_graph(
            &folder.join(COMPONENTS),
            &manifest.components_checksum,
            stop,
        )?;
        let mut index = vec![NONE; all.n()];
        let mut components = Vec::new();
        let mut first = 0;
        for entry in &manifest.components {
            let members: Vec<Vertex> = (first..first + entry.vertices).collect();
            first += entry.vertices;
            let graph = all.induced_with(&members, &mut index);
            let component = SortedComponent::new(graph, entry.resort);
            component.offer_checked(&entry.start);
            components.push(component);
        }
        Ok(Self {
            folder: folder.into(),
            id,
            manifest,
            components,
        })
    }

    /// Whether `path` leads to one of the job's files.
    pub fn owns(&self, path: &Path) -> bool {
        let in_subfolder = |name| stored::json_files(&self.folder.join(name)).unwrap_or_default();
        let at_top = [MANIFEST, INPUT, COMPONENTS, WAY_BACK].map(|name| self.folder.join(name));
        let below = [PARTS, RESULTS, BEST].into_iter().flat_map(in_subfolder);
        path.exists()
            && (at_top.into_iter().chain(below)).any(|own| atomic::is_same_file(path, &own))
    }

    pub(super) fn part_file(&self, number: usize) -> PathBuf {
        files::part_path(&self.folder, number)
    }

    pub(super) fn result_file(&self, number: usize) -> PathBuf {
        self.folder.join(RESULTS).join(format!("{number}.json"))
    }

    /// Keeps `set` as the best of `component`, if it is. Returns whether it is a stable set of that at all.
    pub(super) fn offer(&self, (component, set): &(usize, Vec<Vertex>)) -> bool {
        self.components
            .get(*component)
            .is_some_and(|component| component.offer_checked(set))
    }
}
