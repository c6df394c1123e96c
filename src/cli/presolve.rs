//! `stabsym presolve FILE --out OUT`: SST presolving and cuts for another solver.

use std::path::PathBuf;

use super::input::{Reading, Tuning};
use crate::cuts::sst::Orbit;
use crate::cuts::{Conflicts, Cut, sst as cuts};
use crate::error::{Error, Result};
use crate::formats::decimal::Decimal;
use crate::formats::model::Program;
use crate::formats::{atomic, dimacs};
use crate::graph::{Graph, Vertex};
use crate::reduce::sst;
use crate::search::Work;
use crate::solver::{Config, Problem};
use crate::stop::Stop;

/// Opens each comment that maps a vertex of the output to an id of the input.
pub const MAP: &str = "map";

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Col,
    Lp,
    Mps,
}

#[derive(clap::Args)]
pub struct Arguments {
    /// The graph; - for standard input
    file: PathBuf,
    /// The file to write: the graph (.col), or its clique model (.lp or .mps)
    #[arg(long, short, value_name = "FILE", value_parser = output)]
    out: (PathBuf, Kind),
    #[command(flatten)]
    tuning: Tuning,
    #[command(flatten)]
    reading: Reading,
}

fn output(text: &str) -> Result<(PathBuf, Kind), String> {
    let kinds = [(".col", Kind::Col), (".lp", Kind::Lp), (".mps", Kind::Mps)];
    let kind = kinds
        .into_iter()
        .find(|(end, _)| text.to_lowercase().ends_with(end));
    kind.map(|(_, kind)| (text.into(), kind))
        .ok_or_else(|| "the name must end in .col, .lp or .mps".into())
}

/// Cliques that cover every edge and every vertex.
fn cliques(graph: Graph) -> Vec<Vec<Vertex>> {
    let alone: Vec<Vec<Vertex>> = graph
        .vertices()
        .filter(|&v| graph.degree(v) == 0)
        .map(|v| vec![v])
        .collect();
    [Conflicts::new(graph).cover(Work::MAX, &|| false).0, alone].concat()
}

fn rows(graph: &Graph, orbits: &[Orbit], config: &Config) -> Vec<Cut> {
    let mut rows: Vec<Cut> = cliques(graph.clone())
        .iter()
        .map(|clique| Cut::clique(clique))
        .collect();
    if config.plain_cuts || !config.clique_cuts {
        rows.extend(cuts::plain_cuts(orbits));
    }
    for (leader, followers) in orbits.iter().filter(|_| config.clique_cuts) {
        let orbit = [&[*leader], &followers[..]].concat();
        for clique in cliques(graph.induced(&orbit)) {
            rows.push(cuts::clique_cut(
                *leader,
                &clique
                    .iter()
                    .map(|&i| orbit[i as usize])
                    .collect::<Vec<_>>(),
            ));
        }
    }
    rows.retain(|row| !row.terms.is_empty());
    rows
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let (settings, (out, kind)) = (arguments.tuning.load(Some("sst"), &[])?, &arguments.out);
    let config = Config::of(&settings)?;
    if atomic::is_same_file(out, &arguments.file) {
        return Err(Error::input(
            out.display(),
            None,
            "`--out` would overwrite the graph",
        ));
    }
    let (instance, barred) = arguments
        .reading
        .first(&arguments.file, Problem::StableSet)?;
    let allowed = instance.graph.others(&barred);
    let graph = instance.graph.induced(&allowed);
    let budget = Stop::default().within_seconds(config.symmetry_seconds);
    let options = sst::Options {
        cuts: config.sst.cuts && *kind != Kind::Col,
        ..config.sst
    };
    let plan = sst::plan(&graph, graph.n(), options, &|| budget.requested());
    if plan.statistics.ran_out {
        log::warn!("symmetry detection ran out of its budget; only what it had found is used");
    }
    let (graph, kept) = sst::rewrite(&graph, &plan.deleted, &plan.added);
    let original = |v: Vertex| allowed[kept[v as usize] as usize];
    let mut comments = vec![format!(
        "stabsym presolve, format 1: {} vertices deleted, {} edges added",
        plan.deleted.len(),
        plan.added.len()
    )];
    log::info!("{}", comments[0]);
    // In a model, variables keep the numbers of their vertices.
    let number = |v: Vertex| {
        if *kind == Kind::Col {
            v + 1
        } else {
            original(v) + 1
        }
    };
    comments.extend(
        graph
            .vertices()
            .map(|v| format!("{MAP} {} {}", number(v), instance.labels.of(original(v)))),
    );
    if *kind == Kind::Col {
        return atomic::write(out, |out| {
            dimacs::write(out, &graph, instance.decimals, &comments)
        });
    }
    let orbits = plan.cuts_among(&kept);
    let program = Program {
        comments,
        variables: graph
            .vertices()
            .map(|v| {
                (
                    original(v),
                    Decimal {
                        digits: graph.weight(v),
                        places: instance.decimals,
                    },
                )
            })
            .collect(),
        rows: rows(&graph, &orbits, &config)
            .into_iter()
            .map(|row| (row.terms, row.limit))
            .collect(),
    };
    atomic::write(out, |out| {
        if *kind == Kind::Lp {
            program.write_lp(out)
        } else {
            program.write_mps(out)
        }
    })
}
