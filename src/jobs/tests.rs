use std::fs;
use std::path::Path;
use std::time::Duration;

use fastrand::Rng;
use stabsym_base::graph::Graph;
use stabsym_base::graph::Weight;
use stabsym_base::graph::families::{Family, Words};
use stabsym_base::stop::Stop;
use stabsym_base::work::Work;
use stabsym_formats::{LabelledGraph, Labels};
use stabsym_solver::instance::Instance;
use stabsym_solver::split::divide;
use stabsym_solver::task::{Options, Problem, Settings};
use stabsym_testing::{BARE, Weights, optimum, seeds, symmetric_graph};
use tempfile::TempDir;

use super::*;

fn new_job(graph: &Graph, options: &Options, parts: usize) -> (TempDir, split::SplitSummary) {
    let labels = Labels::From(1);
    let folder = TempDir::new().unwrap();
    let instance = Instance(LabelledGraph::new(graph.clone(), labels));
    let division = divide(graph, options, parts).unwrap();
    let summary = write(division, &instance, "graph", options, folder.path()).unwrap();
    (folder, summary)
}

fn open_job(folder: &Path) -> Job {
    Job::open(folder, &Stop::default()).unwrap()
}

/// Solves a part, and stops after `patience` work.
fn solve_part(job: &Job, entry: &files::PartEntry, patience: Work) {
    let options = job.options(&Stop::after_work(patience)).unwrap();
    job.solve_part(entry, &options, 1).unwrap();
}

/// Merges in a job that was opened anew, so that only the files count. Returns the open parts.
fn check(folder: &Path, best: Weight, case: &str) -> Vec<files::PartEntry> {
    let job = open_job(folder);
    let merged = job
        .merge(&Stop::default())
        .unwrap_or_else(|error| panic!("{case}: {error}"));
    let (value, bound) = (merged.answer.value, merged.answer.bound);
    let (low, high) = if merged.problem == Problem::VertexCover {
        (bound, value)
    } else {
        (value, bound)
    };
    assert!(
        low <= best && best <= high && (low == high || !merged.states.open.is_empty()),
        "{case}: {low} {best} {high}"
    );
    merged.states.open
}

#[test]
fn any_split_order_and_interruption_agrees_with_brute_force() {
    let weak = format!("{BARE}stabsym/search/maxsat = FALSE");
    let settings = ["", BARE, &weak, &weak, "stabsym/localsearch = FALSE"]
        .map(|lines| Settings::default().with(lines).unwrap());
    let (mut stopped, mut isomorphic) = (0, 0);
    for seed in seeds(100) {
        let rng = &mut Rng::with_seed(seed);
        let case = &format!("seed {seed}");
        let graph = symmetric_graph(seed, rng.usize(8..56), Weights::of_seed(seed, 4));
        let (problem, best) = match rng.u8(..4) {
            0 => (Problem::Clique, optimum(&graph.complement())),
            1 => (
                Problem::VertexCover,
                graph.weights().iter().sum::<Weight>() - optimum(&graph),
            ),
            _ => (Problem::StableSet, optimum(&graph)),
        };
        let options = Options::default()
            .problem(problem)
            .settings(settings[seed as usize % 5].clone());
        let (folder, summary) = new_job(&graph, &options, [1, 1, 2, 3, 7, 20][rng.usize(..6)]);
        let folder = folder.path();
        let mut earlier = Vec::new();
        isomorphic += summary.isomorphic;
        for step in 0.. {
            let open = check(folder, best, case);
            let Some(entry) = rng.choice(&open) else {
                break;
            };
            let job = open_job(folder);
            earlier.push(entry.clone());
            // Now and then a part is done twice, or its result is lost.
            let again = rng
                .choice(&earlier)
                .filter(|_| step < 6 && rng.u8(..4) == 0);
            let patience = if step < 4 {
                [0, 1, 3000, 30_000, Work::MAX][rng.usize(..5)]
            } else {
                Work::MAX
            };
            if rng.bool() {
                job.exchange_best().unwrap();
            }
            solve_part(&job, again.unwrap_or(entry), patience);
            job.exchange_best().unwrap();
            stopped += usize::from(
                job.read_result(entry)
                    .unwrap()
                    .is_some_and(|outcome| !outcome.open.is_empty()),
            );
            if step < 6 && rng.u8(..5) == 0 {
                fs::remove_file(job.result_file(earlier[rng.usize(..earlier.len())].number)).ok();
            }
        }
    }
    assert!(stopped > 0 && isomorphic > 0);
}

/// Without a good first set, and with groups that are large enough for parts to get further edges.
#[test]
fn parts_with_edges_for_pairs_agree_with_brute_force() {
    let weak = format!("{BARE}stabsym/search/maxsat = FALSE");
    let options = Options::default().settings(Settings::default().with(&weak).unwrap());
    let mut joined = 0;
    for seed in seeds(40) {
        let rng = &mut Rng::with_seed(seed);
        let case = &format!("seed {seed}");
        // Words are joined at some of their distances. Weights by the first letter keep most of the group.
        let (letters, length) = [(2usize, 5), (2, 6), (3, 3), (4, 3)][rng.usize(..4)];
        let n = letters.pow(length);
        let distances = rng.u32(1..1 << length);
        let heavy = rng.i64(1..3);
        let distance = |u: usize, v: usize| {
            (0..length)
                .filter(|&i| u / letters.pow(i) % letters != v / letters.pow(i) % letters)
                .count()
        };
        let pairs = (0..n).flat_map(|u| (0..u).map(move |v| (u, v)));
        let graph = Graph::new(
            n,
            pairs.filter(|&(u, v)| distances >> (distance(u, v) - 1) & 1 == 1),
        )
        .unwrap();
        let graph = graph
            .reweighted(
                (0..n)
                    .map(|v| if v % letters == 0 { heavy } else { 1 })
                    .collect(),
            )
            .shuffled(seed)
            .0;
        let ((folder, _), best) = (new_job(&graph, &options, rng.usize(2..9)), optimum(&graph));
        for step in 0.. {
            let open = check(folder.path(), best, case);
            let (Some(entry), job) = (rng.choice(&open), open_job(folder.path())) else {
                break;
            };
            joined += usize::from(
                fs::read_to_string(job.part_file(entry.number))
                    .unwrap()
                    .contains("edges"),
            );
            solve_part(
                &job,
                entry,
                if step < 3 { rng.u64(..3000) } else { Work::MAX },
            );
        }
    }
    assert!(joined > 0);
}

/// Graphs that are too large for brute force: one for the search alone, and a sparse one for all engines.
#[test]
fn work_that_is_stopped_again_and_again_reaches_the_known_optimum() {
    let options = Options::default().settings(
        Settings::default()
            .with("stabsym/localsearch = FALSE")
            .unwrap(),
    );
    let cases = [
        (Family::Monotone { size: 6 }, 14),
        (Family::EndAround(Words { size: 512 }), 100),
        (Family::Keller { dimension: 4 }, 11),
    ];
    for (family, best) in cases {
        let (folder, _) = new_job(&family.graph().unwrap().shuffled(1).0, &options, 3);
        for milliseconds in [3, 30, 100, 1_000_000] {
            let stop = Stop::default().within(Duration::from_millis(milliseconds));
            open_job(folder.path()).work(&[], 2, &stop).unwrap();
            check(folder.path(), best, &family.to_string());
        }
        assert!(check(folder.path(), best, "the end").is_empty());
    }
}

#[test]
fn missing_damaged_and_foreign_files_are_named_and_prove_nothing() {
    let graph = Family::Keller { dimension: 4 }.graph().unwrap();
    let [(own, _), (other, _)] =
        [0, 1].map(|seed| new_job(&graph.shuffled(seed).0, &Options::default(), 6));
    let [job, foreign] = [&own, &other].map(|folder| open_job(folder.path()));
    [&job, &foreign]
        .iter()
        .for_each(|job| job.work(&[], 1, &Stop::default()).unwrap());
    let text = fs::read_to_string(job.result_file(1)).unwrap();
    fs::remove_file(job.result_file(0)).unwrap();
    fs::write(
        job.result_file(1),
        text.replace("\"nodes\":", "\"nodes\":1"),
    )
    .unwrap();
    fs::write(job.result_file(2), &text[..text.len() / 2]).unwrap();
    fs::copy(foreign.result_file(3), job.result_file(3)).unwrap();
    fs::copy(job.result_file(5), job.result_file(4)).unwrap();
    assert!(
        check(own.path(), 11, "spoiled")
            .iter()
            .map(|entry| entry.number)
            .eq(0..5)
    );
    let warnings = job.merge(&Stop::default()).unwrap().instance.0.warnings;
    for (number, cause) in [
        (1, "checksum"),
        (2, "damaged"),
        (3, "another job"),
        (4, "another part"),
    ] {
        let named = |warning: &String| {
            warning.contains(&format!("{number}.json")) && warning.contains(cause)
        };
        assert!(warnings.iter().any(named), "{warnings:?}");
    }
    job.work(&[], 1, &Stop::default()).unwrap();
    assert!(check(own.path(), 11, "mended").is_empty());
}

#[test]
fn a_folder_is_claimed_by_one_split_at_a_time() {
    let parent = TempDir::new().unwrap();
    let folder = parent.path().join("job");
    let first = NewFolder::claim(&folder).unwrap();
    fs::write(folder.join(files::INPUT), "").unwrap();
    let refusal = NewFolder::claim(&folder).err().unwrap();
    assert!(refusal.to_string().contains("another `split`"));
    assert!(folder.join(files::INPUT).exists());
    drop(first);
    assert!(!folder.exists());
}

#[test]
fn a_manifest_without_the_number_asked_for_allows_any_part_if_it_has_none() {
    let edge = Graph::new(2, [(0, 1)]).unwrap();
    let (folder, _) = new_job(&edge, &Options::default(), 3);
    let mut job = open_job(folder.path());
    assert!(job.work(&[3], 1, &Stop::default()).is_err());
    job.manifest.parts_asked = None;
    job.work(&[3], 1, &Stop::default()).unwrap();
}
