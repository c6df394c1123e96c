//! Writes a new job.

use std::path::Path;

use stabsym_base::error::Result;
use stabsym_base::graph::{Graph, Vertex};
use stabsym_base::work;
use stabsym_formats::{atomic, dimacs_binary};
use stabsym_solver::instance::Instance;
use stabsym_solver::split::{Division, SortedComponent, Subproblem};
use stabsym_solver::task::Options;

use super::files::{
    self, COMPONENTS, Envelope, INPUT, MANIFEST, Manifest, Origin, PARTS, PartEntry, WAY_BACK,
};
use super::new_folder::NewFolder;
use crate::cluster::stored;

/// The size of a new job, and its estimated work.
#[derive(serde::Serialize)]
pub struct SplitSummary {
    /// The number of parts.
    pub parts: usize,
    /// The subproblems in them.
    pub subproblems: usize,
    /// The subproblems that were left out for being isomorphic to others.
    pub isomorphic: usize,
    /// The estimated processor time of all parts, unless some trees are too deep to sample.
    pub estimated_seconds: Option<f64>,
    /// The estimated processor time of the largest part.
    pub largest_seconds: Option<f64>,
    /// Whether some parts go to all engines, which may need far less than that.
    pub other_engines: bool,
}

fn summary(division: &Division) -> SplitSummary {
    let parts = &division.parts;
    let all = || parts.iter().flatten();
    let work_in = |part: &Vec<Subproblem>| part.iter().map(|own| own.work).sum();
    let seconds = || parts.iter().map(work_in).map(work::seconds);
    let sampled = !all().any(|own| own.guessed);
    SplitSummary {
        parts: parts.len(),
        subproblems: all().count(),
        isomorphic: division.isomorphic,
        estimated_seconds: sampled.then(|| seconds().fold(0.0, |sum, own| sum + own)),
        largest_seconds: sampled.then(|| seconds().fold(0.0, f64::max)),
        other_engines: !all().all(|own| division.components[own.component].suits_search(own)),
    }
}

/// Writes `graph` with whole weights, and returns the file's checksum.
fn write_graph(path: &Path, graph: &Graph) -> Result<String> {
    atomic::write(path, |out| dimacs_binary::write_compact(out, graph, 0, &[]))?;
    stored::file_checksum(path)
}

fn disjoint_union(components: &[SortedComponent]) -> Graph {
    let mut weights = Vec::new();
    let mut edges = Vec::new();
    for component in components {
        let graph = &component.graph;
        let first = weights.len() as Vertex;
        edges.extend(graph.edges().map(|(u, v)| (first + u, first + v)));
        weights.extend(graph.weights());
    }
    Graph::from_edges(weights, &edges)
}

/// Writes `division` as a job into the new `folder`. It is the solve of `instance`, which was read
/// from `file`. After an error, or the stop in `options`, nothing of the job is left.
pub fn write(
    division: Division,
    instance: &Instance,
    file: &str,
    options: &Options,
    folder: &Path,
) -> Result<SplitSummary> {
    options.stop.check()?;
    let _claimed = NewFolder::claim(folder)?;
    let summary = summary(&division);
    let stored_component = |component: &SortedComponent| files::ComponentEntry {
        vertices: component.graph.n() as Vertex,
        resort: component.resort,
        start: component.incumbent.set(),
    };
    let entry = |(number, part): (usize, &Vec<Subproblem>)| PartEntry::new(number, part);
    let manifest = Manifest {
        version: env!("CARGO_PKG_VERSION").into(),
        file: file.into(),
        problem: options.problem.name().into(),
        settings: options.settings.name().into(),
        settings_content: options.settings.text().into(),
        graph_checksum: write_graph(&folder.join(INPUT), &instance.graph)?,
        components_checksum: write_graph(
            &folder.join(COMPONENTS),
            &disjoint_union(&division.components),
        )?,
        components: division.components.iter().map(stored_component).collect(),
        parts: division
            .parts
            .iter()
            .enumerate()
            .map(entry)
            .collect::<Result<_>>()?,
        parts_asked: Some(division.parts_asked),
    };
    let manifest = Envelope::new(None, &manifest)?;
    let job = Some(manifest.checksum.as_str());
    stored::make_folder(&folder.join(PARTS))?;
    for (number, part) in division.parts.iter().enumerate() {
        options.stop.check()?;
        stored::write(
            &files::part_path(folder, number),
            &Envelope::new(job, part)?,
        )?;
    }
    let origin = Origin {
        decimals: instance.decimals,
        unrounded: instance.unrounded.clone(),
        labels: instance.labels.clone(),
        way_back: division.way_back,
    };
    stored::write(&folder.join(WAY_BACK), &Envelope::new(job, &origin)?)?;
    options.stop.check()?;
    // The manifest comes last, so that a split that was cut short is no job.
    stored::write(&folder.join(MANIFEST), &manifest).map(|()| summary)
}
