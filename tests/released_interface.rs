//! A program that uses every public item of release 0267b68, with the types that it had there.
//!
//! It must keep compiling and passing, so add to it after a release, and change nothing. It stands
//! in for `cargo semver-checks`, which does not follow re-exports into other packages.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::ControlFlow::Continue;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use stabsym::russcip::prelude::*;
use stabsym::russcip::{ProblemCreated, Retcode, Variable};
use stabsym::{
    Automorphisms, BigUint, Census, Class, Decimal, Error, Graph, Hints, Id, Instance, Listing,
    Options, Outcome, Presolved, Problem, Progress, Proof, ProvenBounds, Settings, Solution,
    Status, Symmetry,
};

type Result<T> = std::result::Result<T, Error>;

/// Compiles only if each of the types has all of the bounds.
macro_rules! implement {
    ([$($bounds:tt)+]: $($type:ty),+) => {{
        fn check<T: $($bounds)+>() {}
        $(check::<$type>();)+
    }};
}

fn path() -> Result<Graph> {
    Graph::new(3, [(0usize, 1usize), (1, 2)])?.with_weights([2i64, 3, 2])
}

#[test]
fn types_keep_their_traits() -> Result<()> {
    implement!([Clone + Debug + Send + Sync + Unpin]:
        Automorphisms, Census, Class, Decimal, Graph, Hints, Id, Instance, Listing, Options,
        Outcome, Presolved, Problem, Proof, ProvenBounds, Settings, Solution, Status, Symmetry);
    implement!([UnwindSafe + RefUnwindSafe]:
        Automorphisms, Census, Class, Decimal, Graph, Hints, Id, Instance, Listing, Outcome,
        Presolved, Problem, ProvenBounds, Settings, Solution, Status, Symmetry);
    implement!([Eq]: Automorphisms, Census, Class, ProvenBounds, Solution, Symmetry);
    implement!([Default]: Decimal, Hints, Listing, Options, Problem, Settings);
    implement!([Copy + Eq]: Id, Problem, Status);
    implement!([Eq + Hash]: Graph, Id);
    implement!([Display]: Decimal, Id, Status);
    implement!([serde::Serialize]: Decimal, Id);
    implement!([serde::de::DeserializeOwned + Ord + std::iter::Sum]: Decimal);
    implement!([std::error::Error + Send + Sync + Unpin + 'static]: Error);
    implement!([Send + Sync]: Progress);

    let half: Decimal = "0.5".parse()?;
    assert_eq!(Decimal::from(2i64) + &half - &-&half, 3.into());
    assert_eq!("vertex-cover".parse::<Problem>()?, Problem::VertexCover);
    assert_eq!([Problem::StableSet as u8, Problem::Clique as u8], [0, 1]);
    let statuses = [
        Status::Optimal,
        Status::Cutoff,
        Status::TimeLimit,
        Status::Interrupted,
        Status::MemoryLimit,
        Status::OtherLimit,
        Status::NearOptimal,
    ];
    assert_eq!(statuses.map(|status| status as u8), [0, 1, 2, 3, 4, 5, 6]);
    Ok(())
}

#[test]
fn errors_keep_their_fields() {
    let describe = |error: Error| match error {
        Error::Input {
            file, line, cause, ..
        } => {
            let (_, _, _): (String, Option<u64>, String) = (file, line, cause);
            "input"
        }
        Error::Io { file, source, .. } => {
            let (_, _): (String, std::io::Error) = (file, source);
            "io"
        }
        _ => "other",
    };
    let read = |file| stabsym::read(file, &Hints::default()).unwrap_err();
    assert_eq!(describe(read("no such file")), "io");
    let unknown = Settings::default().with("no/such/parameter = 1");
    assert_eq!(describe(unknown.unwrap_err()), "input");
    let others = [
        Error::Invalid(String::new()),
        Error::Internal(String::new()),
        Error::Scip(Retcode::Error),
    ];
    assert_eq!(others.map(describe), ["other"; 3]);
}

#[test]
fn calls_on_a_graph() -> Result<()> {
    let graph = path()?;
    assert_eq!((graph.vertex_count(), graph.edge_count()), (3usize, 2usize));
    let options = Options::default()
        .problem(Problem::StableSet)
        .settings(Settings::load("default")?.with("stabsym/symmetry = TRUE")?)
        .time_limit(Duration::from_secs(600))
        .cutoff(1i64)
        .threads(1usize)
        .seed(1u64)
        .start([0usize])
        .include([0usize])
        .exclude([1usize])
        .invariant_under([vec![2usize, 1, 0]])
        .interrupt(Arc::new(AtomicBool::new(false)));
    let Solution {
        status,
        vertices,
        value,
        bound,
        argument,
        ..
    } = stabsym::solve(&graph, &options.start([0, 2]))?;
    let _: Option<String> = argument;
    assert_eq!(
        (status, vertices, value, bound),
        (Status::Optimal, vec![0usize, 2], 4i64, 4i64)
    );

    let Automorphisms {
        order,
        generators,
        orbits,
        ..
    } = stabsym::automorphisms(&graph)?;
    assert_eq!(order, BigUint::from(2u8));
    assert_eq!(
        (generators, orbits),
        (vec![vec![2usize, 1, 0]], vec![vec![0usize, 2], vec![1]])
    );

    let _for_covers: Listing = Listing::default().at_most(9i64);
    let listing = Listing::default().at_least(4i64).no_symmetry();
    let census: Census =
        stabsym::enumerate(&graph, &Options::default(), &listing, |class: Class| {
            let _: (BigUint, BigUint) = (class.stabiliser_order, class.count);
            assert_eq!((class.vertices, class.value), (vec![0usize, 2], 4i64));
            Continue(())
        })?;
    assert!(census.is_complete());
    assert_eq!((census.classes, census.count), (1u64, BigUint::from(1u8)));
    let _: (Option<BigUint>, Option<Status>) = (census.group_order, census.stopped_by);
    Ok(())
}

#[test]
fn calls_on_an_instance() -> Result<()> {
    let instance = Instance::from_edges(3, [(0usize, 1usize), (1, 2), (1, 1)])?
        .with_ids(["a", "b", "c"])?
        .with_weights([1.5, 1.0, 1.5])?;
    let _: (&Graph, &[String]) = (instance.graph(), instance.warnings());
    assert_eq!(instance.edges().last(), Some((1usize, 1usize)));
    assert_eq!(
        (instance.loop_count(), instance.id(0)),
        (1usize, Id::Name("a"))
    );
    assert_eq!(instance.vertices_with_ids(["c"])?, [2usize]);
    assert_eq!(Instance::from(path()?).id(2), Id::Number(2i64));

    let options = Options::default().forbid_loops();
    let watch = |progress: &Progress| {
        let _: (Decimal, Decimal, u64) = (progress.value(), progress.bound(), progress.nodes());
        let _: (Option<f64>, bool) = (progress.fraction_done(), progress.is_late());
        let _: Result<Outcome> = progress.outcome();
        Continue(())
    };
    let outcome = instance.solve(&options.clone().decimal_cutoff(1.into()), watch)?;
    let _: (Status, Option<String>, u64) = (outcome.status, outcome.argument, outcome.nodes);
    assert_eq!(
        (outcome.value, outcome.bound),
        (instance.value_of(&outcome.vertices), 3.into())
    );

    let listing = Listing::default().as_good_as(3.into());
    assert_eq!(
        instance
            .enumerate(&options, &listing, |_| Continue(()))?
            .classes,
        1
    );

    let group: Symmetry = instance.symmetry(&options)?.expect("there is no limit");
    let _: (BigUint, Vec<Vec<usize>>) = (group.order, group.orbits);
    assert_eq!(group.generators, [[[0usize, 2]]]);

    let presolved: Presolved = instance.presolve(&options)?;
    let _: (Vec<usize>, usize, usize) = (presolved.originals, presolved.deleted, presolved.added);
    let _: Instance = presolved.instance;
    Ok(())
}

#[test]
fn files_and_proofs() -> Result<()> {
    let folder = tempfile::tempdir().unwrap();
    let [copy, table, weights] =
        ["copy.json", "table", "weights"].map(|name| folder.path().join(name));
    std::fs::write(&table, "u;v\na;b\n").unwrap();
    std::fs::write(&weights, "id,score\na,5\nb,2\n").unwrap();
    let hints = Hints::default()
        .format("csv")?
        .header(true)
        .delimiter(';')?
        .columns("u", "v");
    let instance = stabsym::read(&table, &hints.weights(&weights).weight_attribute("score"))?;
    instance.write(&copy)?;
    let copies: Result<Vec<Instance>> = stabsym::read_all(&copy, &Hints::default())?.collect();
    assert_eq!(copies?[0].graph(), instance.graph());

    let name = folder.path().join("proof");
    let proof = Proof::new(&name).limit(1u64 << 20);
    stabsym::solve(instance.graph(), &Options::default().proof(&proof))?;
    let ProvenBounds { value, bound, .. } = proof.bounds()?;
    assert_eq!((value, bound), (5.into(), 5.into()));
    let _: ([&Path; 2], u64) = (proof.files(), proof.bytes());
    let checked: Result<ProvenBounds> =
        Instance::from(path()?).check_proof(&name, &Options::default());
    assert!(checked.is_err(), "it is the proof of another graph");
    Ok(())
}

#[test]
fn calls_for_hosts() -> Result<()> {
    let mut model: Model<ProblemCreated> = Model::default().hide_output().maximize();
    let x: Vec<Variable> = (0..3).map(|_| model.add(var().bin().obj(1.0))).collect();
    stabsym::include_plugins::<ProblemCreated>(&mut model)?;
    stabsym::add_stable_set(&mut model, &path()?, &x)?;
    assert_eq!(model.solve().obj_val().round(), 2.0);
    Ok(())
}
