//! Seeded damage to a small file of each kind. `scripts/fuzz` does this for longer, guided by coverage.

use clap::ValueEnum;
use stabsym_base::error::Error;
use stabsym_testing::seeds;

use super::support::read_with;
use crate::{Format, Hints};

const TEXTS: [&str; 22] = [
    "sep=;\n,to\na;b\n",
    "3,1,u,g\n1,2\n2,0,d,h\n",
    "4\n1 2\n2 2\n3 3\n4 1\n1 2\n1 3\n2 3\n3 4\n",
    ".CgXo?eCn\n",
    ",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n",
    "3\n010\n101\n010\n",
    "#\n# GMT \n# \n0 1 2\n1\n2\n",
    "a 1\nb {}\nb 0\n",
    "2\n1 1\n1 0\n",
    "# a\nb 1\n",
    "(0, 1) (1, 1) {'w': 1}\n#a b {}\n",
    "a: b, c\nb: c\n",
    "# Nodes: 4 Edges: 2\n3 2\n1 2 5\n2 3 7\n",
    "id,x1,x2\n1,\"a \"\"b\",#c\n2,#c,d\n",
    "graph [ node [ id 1 label \"a\" weight 2.5 ] edge [ source 1 target 2 ] ]",
    "graph g { node [weight=1e-30]; a:n -- {b, c} -- subgraph s { d } [x=<<b>>] }",
    r#"{"nodes": [{"id": [0], "weight": 2}, {}], "links": [{"source": 0, "target": 1}], "n": 2}"#,
    "x = {0: {(1, 'a'): {}}, 1: [np.int64(0)]}",
    "[[0, 1], [1, 0]]",
    "*Vertices 3 1\n1 \"a\" weight 2\n*Edges\n1 2\n*Matrix\n0 1\n",
    "nodedef>name,weight\n'a',2\nedgedef>\na,b\n",
    r#"<graphml><graph><node id="a"><data key="weight">1</data></node><edge source="a" target="b"/></graph></graphml>"#,
];
const SAMPLES: [&str; 9] = [
    "col", "col.b", "gr", "graph", "mtx", "g6", "s6", "txt", "csv",
];
const SYNTAX_BYTES: &[u8] = b"019 \n,\"'-.:#%pe()[]{}";

fn damage(bytes: &mut Vec<u8>, rng: &mut fastrand::Rng) {
    let at = rng.usize(..=bytes.len());
    let byte = match rng.u8(..4) {
        0 => rng.u8(..),
        _ => SYNTAX_BYTES[rng.usize(..SYNTAX_BYTES.len())],
    };
    match rng.u8(..6) {
        0 => bytes.truncate(at),
        1 | 2 => bytes.insert(at, byte),
        3 => _ = bytes.drain(rng.usize(..=at)..at),
        _ if at < bytes.len() => bytes[at] = byte,
        _ => {}
    }
}

#[test]
fn damaged_files_never_panic() {
    let sample = |end| {
        std::fs::read(format!(
            "{}/../../instances/petersen.{end}",
            env!("CARGO_MANIFEST_DIR")
        ))
        .unwrap()
    };
    let files = [&SAMPLES.map(sample)[..], &TEXTS.map(Vec::from)].concat();
    let mut refused = 0;
    for seed in seeds(15_000) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut bytes = rng.choice(&files).unwrap().clone();
        for _ in 0..rng.u8(1..4) {
            damage(&mut bytes, &mut rng);
        }
        let hints = Hints {
            format: rng
                .choice(Format::value_variants())
                .copied()
                .filter(|_| seed % 4 == 0),
            header: [None, None, Some(true), Some(false)][rng.usize(..4)],
            ..Hints::default()
        };
        match Error::catch(|| read_with(&bytes, hints)) {
            Ok(instance) => {
                let graph = &instance.graph;
                assert!(
                    graph.edges().all(|(u, v)| graph.adjacent(v, u)),
                    "seed {seed}"
                );
            }
            Err(Error::Input { .. }) => refused += 1,
            Err(error) => panic!(
                "seed {seed}, {:?}: {error}",
                String::from_utf8_lossy(&bytes)
            ),
        }
    }
    assert!(refused > 0);
}
