//! The flags that force vertices in or out, or ask for invariant sets, and how a result mentions
//! them.

use std::path::PathBuf;

use serde::Serialize;
use stabsym_base::error::{Error, Result};
use stabsym_base::graph::Vertex;
use stabsym_formats::{LabelledGraph, cycles};
use stabsym_solver::instance::Instance;
use stabsym_solver::library::rounding;
use stabsym_solver::solver::restriction;
use stabsym_solver::task::Options;

/// The flags that restrict the feasible sets.
#[derive(clap::Args, Clone)]
pub struct RestrictionFlags {
    /// Only look at sets that hold these vertices; may be repeated
    #[arg(long, value_name = "ID,ID,…", allow_negative_numbers = true)]
    include: Vec<String>,
    /// Only look at sets that hold none of these vertices; may be repeated
    #[arg(long, value_name = "ID,ID,…", allow_negative_numbers = true)]
    exclude: Vec<String>,
    /// Only look at sets that the automorphisms in this file map to themselves; cycle notation, as
    /// GAP prints it
    #[arg(long, value_name = "FILE")]
    invariant_under: Option<PathBuf>,
}

/// What a result says about the restriction under which it holds.
#[derive(Clone, Serialize)]
pub struct RestrictionReport {
    /// The restriction in words, to follow "optimal".
    pub note: &'static str,
    include: Vec<String>,
    exclude: Vec<String>,
    invariant_under: Option<String>,
}

/// The vertices that the `lists` after a `flag` name.
fn vertices(flag: &str, lists: &[String], instance: &Instance) -> Result<Vec<usize>> {
    if lists.is_empty() {
        return Ok(Vec::new());
    }
    let vertex_of = instance.labels.index(instance.graph.n());
    let mut vertices = Vec::new();
    for list in lists {
        // A name may hold commas itself.
        let ids: Vec<&str> = match vertex_of(list) {
            Some(_) => vec![list],
            None => list.split(',').map(str::trim).collect(),
        };
        for id in ids {
            let unknown = || Error::Invalid(format!("`{flag}`: the graph has no vertex `{id}`"));
            vertices.push(vertex_of(id).ok_or_else(unknown)? as usize);
        }
    }
    Ok(vertices)
}

impl RestrictionFlags {
    /// What to say in the result, if any of the flags is given.
    pub fn report(&self) -> Option<RestrictionReport> {
        let is_forcing = !self.include.is_empty() || !self.exclude.is_empty();
        let note = match (self.invariant_under.is_some(), is_forcing) {
            (false, false) => return None,
            (false, true) => "among the sets with the forced choices only",
            (true, false) => "among the invariant sets only",
            (true, true) => "among the invariant sets only, with the forced choices",
        };
        let file = self.invariant_under.as_ref();
        Some(RestrictionReport {
            note,
            include: self.include.clone(),
            exclude: self.exclude.clone(),
            invariant_under: file.map(|path| path.display().to_string()),
        })
    }

    /// Adds the flags to `options`, whose problem and rule for loops are set. Errors use the
    /// file's own ids.
    pub fn apply(&self, instance: &Instance, options: Options) -> Result<Options> {
        if self.report().is_none() {
            return Ok(options);
        }
        let LabelledGraph { graph, labels, .. } = &instance.0;
        let name = |v: Vertex| labels.of(v).to_string();
        let flaw = |images: &[usize]| {
            restriction::flaw(graph, options.barred_in(instance), images, &name)
                .or_else(|| rounding::hidden_change_of_weight(instance, images))
        };
        let permutations = match &self.invariant_under {
            Some(path) => cycles::read(path, labels, graph.n(), &flaw)?,
            None => Vec::new(),
        };
        let options = options
            .include(vertices("--include", &self.include, instance)?)
            .exclude(vertices("--exclude", &self.exclude, instance)?)
            .invariant_under(permutations);
        // A conflict is reported before any output starts.
        restriction::check(graph, &options.started_on(instance), &name)?;
        Ok(options)
    }
}
