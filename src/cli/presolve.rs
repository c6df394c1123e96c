//! `stabsym presolve FILE --out OUT`: SST presolving and cuts for another solver.

use std::path::PathBuf;

use super::input::{Reading, SettingsChoice};
use crate::cuts::sst::Orbit;
use crate::cuts::{Conflicts, Cut, sst as cuts};
use crate::error::{Error, Result};
use crate::formats::model::{Program, Row, Variable};
use crate::formats::{Instance, atomic, dimacs};
use crate::graph::{Graph, Vertex};
use crate::reduce::sst;
use crate::stop::Stop;
use crate::task::{Config, Problem};
use crate::work::Work;

/// Opens each comment that maps a vertex of the output to an id of the input.
pub const MAP: &str = "map";

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Col,
    Lp,
    Mps,
}

/// The file to write.
#[derive(Clone)]
struct Output {
    path: PathBuf,
    kind: Kind,
}

#[derive(clap::Args)]
pub struct Arguments {
    /// The graph; - for standard input
    file: PathBuf,
    /// The file to write: the graph (.col), or its clique model (.lp or .mps)
    #[arg(long, short, value_name = "FILE", value_parser = output)]
    out: Output,
    /// Negate the model's objective and minimise it. CBC and GLPK need this to read an .mps file
    #[arg(long, alias = "minimize")]
    minimise: bool,
    #[command(flatten)]
    settings: SettingsChoice,
    #[command(flatten)]
    reading: Reading,
}

fn output(text: &str) -> Result<Output, String> {
    let kind = match text.to_lowercase().rsplit_once('.') {
        Some((_, "col")) => Kind::Col,
        Some((_, "lp")) => Kind::Lp,
        Some((_, "mps")) => Kind::Mps,
        _ => return Err("the name must end in .col, .lp or .mps".into()),
    };
    let path = text.into();
    Ok(Output { path, kind })
}

/// What SST presolving leaves of the input.
struct Presolved {
    graph: Graph,
    /// The input's vertex for each vertex of `graph`.
    originals: Vec<Vertex>,
    /// The orbits of the SST table that gives the cuts.
    orbits: Vec<Orbit>,
    /// What was done, in one line.
    summary: String,
}

impl Presolved {
    fn new(input: &Graph, barred: &[Vertex], config: &Config, kind: Kind) -> Self {
        let allowed = input.others(barred);
        let graph = input.induced(&allowed);
        let budget = Stop::default().within_seconds(config.symmetry_seconds);
        let options = sst::Options {
            cuts: config.sst.cuts && kind != Kind::Col,
            ..config.sst
        };
        let plan = sst::plan(&graph, graph.n(), options, &|| budget.requested());
        if plan.statistics.ran_out {
            log::warn!("symmetry detection ran out of its budget; only what it had found is used");
        }
        let (graph, kept) = sst::rewrite(&graph, &plan.deleted, &plan.added);
        Self {
            graph,
            originals: kept.iter().map(|&v| allowed[v as usize]).collect(),
            orbits: plan.cuts_among(&kept),
            summary: format!(
                "stabsym presolve, format 1: {} vertices deleted, {} edges added",
                plan.deleted.len(),
                plan.added.len()
            ),
        }
    }

    /// For each vertex, the comment that leads from its number in the output to its id in the input.
    fn map(&self, instance: &Instance, numbers: impl Iterator<Item = u32>) -> Vec<String> {
        let line = |(number, &v)| format!("{MAP} {number} {}", instance.labels.of(v));
        numbers.zip(&self.originals).map(line).collect()
    }

    /// The clique inequalities, and the SST cuts that the settings ask for.
    fn cuts(&self, config: &Config) -> Vec<Cut> {
        let mut all = Vec::new();
        for clique in covering_cliques(self.graph.clone()) {
            all.push(Cut::clique(&clique));
        }
        if config.plain_cuts || !config.clique_cuts {
            all.extend(cuts::plain_cuts(&self.orbits));
        }
        if config.clique_cuts {
            for (leader, followers) in &self.orbits {
                let orbit = [&[*leader], &followers[..]].concat();
                for places in covering_cliques(self.graph.induced(&orbit)) {
                    let clique: Vec<Vertex> = places.iter().map(|&i| orbit[i as usize]).collect();
                    all.push(cuts::clique_cut(*leader, &clique));
                }
            }
        }
        all.retain(|cut| !cut.terms.is_empty());
        all
    }

    /// The clique model. Its variables keep the numbers that their vertices have in the input.
    fn program(&self, instance: &Instance, config: &Config, minimise: bool) -> Program {
        let numbers = self.originals.iter().map(|v| v + 1);
        let variable = |(v, number)| Variable {
            number,
            weight: instance.decimal(self.graph.weight(v)),
        };
        let row = |Cut { terms, limit }| Row { terms, limit };
        let program = Program {
            title: self.summary.clone(),
            appendix: self.map(instance, numbers.clone()),
            minimise,
            variables: self.graph.vertices().zip(numbers).map(variable).collect(),
            rows: self.cuts(config).into_iter().map(row).collect(),
        };
        program.never_empty()
    }
}

/// Cliques that cover every edge and every vertex.
fn covering_cliques(graph: Graph) -> Vec<Vec<Vertex>> {
    let isolated: Vec<Vertex> = graph.vertices().filter(|&v| graph.degree(v) == 0).collect();
    let mut cliques = Conflicts::new(graph).cover(Work::MAX, &|| false).0;
    cliques.extend(isolated.into_iter().map(|v| vec![v]));
    cliques
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let Output { path, kind } = &arguments.out;
    let config = arguments.settings.load(Some("sst"), &[])?.config()?;
    if atomic::is_same_file(path, &arguments.file) {
        let cause = "`--out` would overwrite the graph";
        return Err(Error::input(path.display(), None, cause));
    }
    if arguments.minimise && *kind == Kind::Col {
        let cause = "a graph has no objective; `--minimise` is for .lp and .mps";
        return Err(Error::input(path.display(), None, cause));
    }
    let (instance, barred) = arguments
        .reading
        .first(&arguments.file, Problem::StableSet)?;
    let presolved = Presolved::new(&instance.graph, &barred, &config, *kind);
    log::info!("{}", presolved.summary);
    if *kind == Kind::Mps && !arguments.minimise {
        log::warn!(
            "{}: HiGHS and SCIP read its `OBJSENSE MAX`, but CBC ignores it and minimises, \
             and GLPK refuses it; for those, add `--minimise`",
            path.display()
        );
    }
    let program = || presolved.program(&instance, &config, arguments.minimise);
    match kind {
        Kind::Col => {
            let mut comments = vec![presolved.summary.clone()];
            comments.extend(presolved.map(&instance, 1..));
            atomic::write(path, |out| {
                dimacs::write(out, &presolved.graph, instance.decimals, &comments)
            })
        }
        Kind::Lp => atomic::write(path, |out| program().write_lp(out)),
        Kind::Mps => atomic::write(path, |out| program().write_mps(out)),
    }
}
