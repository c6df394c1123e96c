//! For tests: writes proofs into folders of their own, and has VeriPB check them.

use std::env;
use std::io::Write;
use std::sync::OnceLock;

use stabsym_algorithms::search::tree::provable::CheckerCosts;
use stabsym_base::error::Result;
use stabsym_base::graph::{Graph, Vertex, Weight};
use stabsym_base::stop::Stop;
use stabsym_testing::{optimum, seeds};
use tempfile::TempDir;

use crate::proof::checker::{self, INSTALLATION};
use crate::proof::{Files, Proof, ProvenBounds, StepCounts, StepKind};
use crate::solver::Run;
use crate::solver::proving::Prover;
use crate::solver::proving::question::model_of;
use crate::task::{Options, Problem, Settings};

pub const RULES: [&str; 6] = [
    "domination",
    "unconfined",
    "twins",
    "simplicial",
    "folding",
    "persistency",
];

/// With these, automorphisms are used wherever there are any: on all vertices, or on the
/// candidates.
pub const FREE: CheckerCosts = CheckerCosts {
    edge: 0,
    candidate_edge: 1,
};
const FREE_ON_CANDIDATES: CheckerCosts = CheckerCosts {
    edge: 1,
    candidate_edge: 0,
};
/// With these, both kinds occur, and some orbits are searched vertex by vertex.
const CHEAP: CheckerCosts = CheckerCosts {
    edge: 2,
    candidate_edge: 2,
};
/// Brute force takes up to so many vertices.
const SMALL: usize = 48;
/// A limit that no proof here reaches.
pub const AMPLE: u64 = 1 << 30;

/// Whether VeriPB is there. `scripts/test-proofs` insists on it.
pub fn has_checker() -> bool {
    static HAS: OnceLock<bool> = OnceLock::new();
    *HAS.get_or_init(|| {
        let has = std::process::Command::new("veripb").arg("--version").output().is_ok();
        assert!(has || env::var_os("STABSYM_NEEDS_VERIPB").is_none(), "VeriPB is missing");
        if !has {
            // The test runner hides what `eprintln!` prints.
            let note = format!(
                "note: `veripb` is not on the PATH, so the tests leave out checking the proofs. \
                 `scripts/test-proofs` runs them, and so does this command after `{INSTALLATION}`.\n"
            );
            std::io::stderr().write_all(note.as_bytes()).unwrap();
        }
        has
    })
}

/// Options for one thread, with only the reductions `rules`, and these further settings.
pub fn options(rules: &[&str], more: &str) -> Options {
    let switch = |rule: &&str| {
        let value = if rules.contains(rule) {
            "TRUE"
        } else {
            "FALSE"
        };
        format!("stabsym/reduce/{rule} = {value}\n")
    };
    let text = RULES.iter().map(switch).collect::<String>() + more;
    Options::default()
        .threads(1)
        .settings(Settings::default().with(&text).unwrap())
}

/// A proof in a folder of its own.
pub struct Written {
    pub folder: TempDir,
    pub files: Files,
    pub proof: Proof,
    steps: Option<StepCounts>,
}

/// The best stable set or clique that a plain solve finds, and its weight.
fn best_set(graph: &Graph, options: &Options) -> (Vec<Vertex>, Weight) {
    let mut plain = Options::default().threads(1).problem(options.problem);
    plain.barred.clone_from(&options.barred);
    let run = Run::new(graph, &plain).unwrap();
    run.solve().unwrap();
    let mut set = run.answer().unwrap().set;
    if options.problem == Problem::VertexCover {
        set = graph.others(&set);
    }
    let weight = graph.weight_of(&set);
    (set, weight)
}

/// Writes a proof of `claim`, a set and a bound, that may take `limit` bytes.
pub fn write_claim(
    graph: &Graph,
    options: &Options,
    costs: CheckerCosts,
    limit: u64,
    claim: (Vec<Vertex>, Weight),
) -> Result<Written> {
    let folder = TempDir::new().unwrap();
    let name = folder.path().join("graph.1");
    let proof = Proof::new(&name).limit(limit);
    let mut prover = Prover::if_wanted(graph, &options.clone().proof(&proof))?.unwrap();
    prover.costs = costs;
    let steps = prover.around(|| Ok(claim))?;
    Ok(Written {
        folder,
        files: Files::named(&name),
        proof,
        steps,
    })
}

pub fn write_within(graph: &Graph, options: &Options, costs: CheckerCosts, limit: u64) -> Written {
    write_claim(graph, options, costs, limit, best_set(graph, options)).unwrap()
}

pub fn write(graph: &Graph, options: &Options, costs: CheckerCosts) -> Written {
    write_within(graph, options, costs, AMPLE)
}

impl Written {
    pub fn range(&self) -> (Weight, Weight) {
        let ProvenBounds { value, bound, .. } = self.proof.bounds().unwrap();
        (value.floor_at(0), bound.floor_at(0))
    }

    /// VeriPB's verdict, with every deletion checked.
    pub fn verdict(&self, graph: &Graph, options: &Options) -> Result<ProvenBounds> {
        let model = model_of(graph, options)?;
        checker::check(
            &self.files,
            &model,
            &["--force-checked-deletion"],
            &Stop::default(),
        )
    }

    /// Checks that VeriPB agrees with what the proof says of itself, and returns the steps.
    pub fn verify(self, graph: &Graph, options: &Options, name: &str) -> StepCounts {
        if has_checker() {
            let verdict = self.verdict(graph, options);
            let agrees = verdict.as_ref().ok() == Some(&self.proof.bounds().unwrap());
            assert!(agrees, "{name}: {verdict:?}, in {:?}", self.folder.keep());
        }
        self.steps.unwrap()
    }
}

/// The seeds of a test that checks `count` proofs. Few are written where none is checked.
pub fn cases(count: u64) -> std::ops::Range<u64> {
    seeds(if has_checker() { count } else { count / 4 })
}

/// Proves the optimum of each seed's graph, as each problem in turn, and sees that all `wanted`
/// steps occur.
pub fn prove_all(count: u64, wanted: &[StepKind], case: impl Fn(u64) -> (Graph, Options)) {
    let mut seen = StepCounts::new();
    for seed in cases(count) {
        let (graph, options) = case(seed);
        let best = (graph.n() <= SMALL).then(|| optimum(&graph));
        let problem = Problem::ALL[(seed % 7 % 3) as usize];
        let graph = if problem == Problem::Clique {
            graph.complement()
        } else {
            graph
        };
        let options = options.problem(problem).seed(seed);
        let costs = [FREE, FREE_ON_CANDIDATES, CHEAP][seed as usize % 3];
        let proof = write(&graph, &options, costs);
        let best = best.map_or(proof.range().0, |best| match problem {
            Problem::VertexCover => graph.weights().iter().sum::<Weight>() - best,
            _ => best,
        });
        assert_eq!(proof.range(), (best, best), "seed {seed}");
        seen.extend(proof.verify(&graph, &options, &format!("seed {seed}")));
    }
    if has_checker() {
        for step in wanted {
            assert!(seen.contains_key(step), "no proof has a step {step:?}");
        }
    }
}
