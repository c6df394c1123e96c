//! `stabsym presolve FILE --out OUT`: SST presolving and cuts for another solver.

use std::path::PathBuf;

use super::input::{Reading, SettingsChoice};
use crate::cuts::{Conflicts, Cut, sst as cuts};
use crate::error::{Error, Result};
use crate::formats::model::{Program, Row, Variable};
use crate::formats::{atomic, dimacs};
use crate::graph::{Graph, Vertex};
use crate::library::Presolved;
use crate::stop::Stop;
use crate::task::{Config, Problem};
use crate::work::Work;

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

/// What was done, in one line.
fn summary(presolved: &Presolved) -> String {
    let Presolved { deleted, added, .. } = presolved;
    format!("stabsym presolve, format 1: {deleted} vertices deleted, {added} edges added")
}

/// The clique inequalities, and the SST cuts that the settings ask for.
fn inequalities(presolved: &Presolved, config: &Config) -> Vec<Cut> {
    let graph = presolved.instance.graph();
    let mut all = Vec::new();
    for clique in covering_cliques(graph.clone()) {
        all.push(Cut::clique(&clique));
    }
    if config.plain_cuts || !config.clique_cuts {
        all.extend(cuts::plain_cuts(&presolved.orbits));
    }
    if config.clique_cuts {
        for (leader, followers) in &presolved.orbits {
            let orbit = [&[*leader], &followers[..]].concat();
            for places in covering_cliques(graph.induced(&orbit)) {
                let clique: Vec<Vertex> = places.iter().map(|&i| orbit[i as usize]).collect();
                all.push(cuts::clique_cut(*leader, &clique));
            }
        }
    }
    all.retain(|cut| !cut.terms.is_empty());
    all
}

/// The clique model. Its variables keep the numbers that their vertices have in the input.
fn program(presolved: &Presolved, config: &Config, minimise: bool) -> Program {
    let instance = &presolved.instance;
    let numbers = presolved.originals.iter().map(|&v| v as u32 + 1);
    let variable = |(v, number)| Variable {
        number,
        weight: instance.value_of(&[v]),
    };
    let row = |Cut { terms, limit }| Row { terms, limit };
    let program = Program {
        title: summary(presolved),
        appendix: instance.map_comments(numbers.clone()),
        minimise,
        variables: numbers.enumerate().map(variable).collect(),
        rows: inequalities(presolved, config)
            .into_iter()
            .map(row)
            .collect(),
    };
    program.never_empty()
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
    let settings = arguments.settings.load(Some("sst"), &[])?;
    let config = settings.config();
    if atomic::is_same_file(path, &arguments.file) {
        let cause = "`--out` would overwrite the graph";
        return Err(Error::input(path.display(), None, cause));
    }
    if arguments.minimise && *kind == Kind::Col {
        let cause = "a graph has no objective; `--minimise` is for .lp and .mps";
        return Err(Error::input(path.display(), None, cause));
    }
    let (instance, _) =
        arguments
            .reading
            .first(&arguments.file, Problem::StableSet, &Stop::default())?;
    let options = arguments.reading.options(Problem::StableSet);
    let presolved = instance.presolve(&options.settings(settings))?;
    log::info!("{}", summary(&presolved));
    if *kind == Kind::Mps && !arguments.minimise {
        log::warn!(
            "{}: HiGHS and SCIP read its `OBJSENSE MAX`, but CBC ignores it and minimises, \
             and GLPK refuses it; for those, add `--minimise`",
            path.display()
        );
    }
    let program = || program(&presolved, &config, arguments.minimise);
    match kind {
        Kind::Col => {
            let mut comments = vec![summary(&presolved)];
            let left = &presolved.instance;
            comments.extend(left.map_comments(1..));
            atomic::write(path, |out| {
                dimacs::write(out, left.graph(), left.decimals, &comments)
            })
        }
        Kind::Lp => atomic::write(path, |out| program().write_lp(out)),
        Kind::Mps => atomic::write(path, |out| program().write_mps(out)),
    }
}
