//! `stabsym presolve FILE --out OUT`: SST presolving and cuts for another solver.

use std::collections::HashSet;
use std::path::PathBuf;

use stabsym_algorithms::cuts::sst::{self as cuts, Orbit};
use stabsym_algorithms::cuts::{Conflicts, Cut};
use stabsym_base::error::{Error, Result};
use stabsym_base::graph::{Graph, NONE, Vertex};
use stabsym_base::stop::Stop;
use stabsym_base::work::Work;
use stabsym_formats::model::{Program, Row, Variable};
use stabsym_formats::{atomic, dimacs};
use stabsym_solver::library::Presolved;
use stabsym_solver::task::{Config, Problem, Status};

use super::input::{Reading, SettingsChoice};
use super::limits::{self, Limits};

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
    limits: Limits,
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

/// The SST cuts `Σ x[C] ≤ x[leader]`, for the cliques C that `cliques_in` gives for each orbit.
///
/// Of the cuts for one clique of followers, only that of the last leader is kept. It implies the
/// others, since a later leader of a vertex follows each of its earlier ones. So there are fewer
/// plain cuts than vertices, where a symmetric group on k points would give k(k - 1) / 2.
fn sst_cuts(
    orbits: &[Orbit],
    mut cliques_in: impl FnMut(&[Vertex]) -> Vec<Vec<Vertex>>,
) -> Vec<Cut> {
    let mut bounded: HashSet<Vec<Vertex>> = HashSet::new();
    let mut all = Vec::new();
    for (leader, followers) in orbits.iter().rev() {
        let orbit = [&[*leader], &followers[..]].concat();
        for mut clique in cliques_in(&orbit).into_iter().rev() {
            clique.sort_unstable();
            if clique.contains(leader) || bounded.insert(clique.clone()) {
                all.push(cuts::clique_cut(*leader, &clique));
            }
        }
    }
    all.reverse();
    all
}

/// The clique inequalities, and the SST cuts that the settings ask for.
fn inequalities(presolved: &Presolved, config: &Config) -> Vec<Cut> {
    let graph = presolved.instance.graph();
    let cliques = covering_cliques(graph.clone());
    let mut all: Vec<Cut> = cliques.iter().map(|clique| Cut::clique(clique)).collect();
    if config.plain_cuts || !config.clique_cuts {
        let singletons = |orbit: &[Vertex]| orbit.iter().map(|&v| vec![v]).collect();
        all.extend(sst_cuts(&presolved.orbits, singletons));
    }
    if config.clique_cuts {
        let mut index = vec![NONE; graph.n()];
        all.extend(sst_cuts(&presolved.orbits, |orbit| {
            let mut cliques = covering_cliques(graph.induced_with(orbit, &mut index));
            for v in cliques.iter_mut().flatten() {
                *v = orbit[*v as usize];
            }
            cliques
        }));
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

/// Refuses an output that would destroy an input, or that the flags do not suit.
fn check_output(arguments: &Arguments) -> Result<()> {
    let Output { path, kind } = &arguments.out;
    let refuse = |cause| Err(Error::input(path.display(), None, cause));
    let weights = arguments.reading.weights();
    if atomic::is_same_file(path, &arguments.file) {
        refuse("`--out` would overwrite the graph")
    } else if weights.is_some_and(|weights| atomic::is_same_file(path, weights)) {
        refuse("`--out` would overwrite the weights")
    } else if arguments.minimise && *kind == Kind::Col {
        refuse("a graph has no objective; `--minimise` is for .lp and .mps")
    } else {
        Ok(())
    }
}

fn presolve_and_write(arguments: &Arguments, stop: &Stop) -> Result<()> {
    let Output { path, kind } = &arguments.out;
    let settings = arguments.settings.load(Some("sst"), &[])?;
    let config = settings.config();
    let reading = &arguments.reading;
    let (instance, _) = reading.first(&arguments.file, Problem::StableSet, stop)?;
    // Presolving may end early and still be right. Half of the time is kept for the output.
    let budget = stop
        .remaining()
        .map_or_else(|| stop.clone(), |time| stop.within(time / 2));
    let options = reading.options(Problem::StableSet).settings(settings);
    let presolved = instance.presolve(&options.within(&budget))?;
    if stop.status() != Some(Status::TimeLimit) {
        stop.check()?;
    }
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

pub fn run(arguments: &Arguments) -> Result<()> {
    check_output(arguments)?;
    let stop = arguments.limits.start()?;
    limits::enforce(&stop, || presolve_and_write(arguments, &stop))
}
