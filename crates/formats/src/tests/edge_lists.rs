//! A list of edges is always read as one, and nothing else is.

use std::collections::BTreeSet;

use fastrand::Rng;
use stabsym_testing::seeds;

use super::support::{assert_read, assert_refused, lines, read, spelled};
use crate::{Hints, Reader};

/// About `count` edges of a tree, a matching, nearest neighbours, a path or a star.
fn edges(count: usize, rng: &mut Rng) -> Vec<(usize, usize)> {
    let kind = rng.u8(..8);
    let edge = |v: usize| match kind {
        0 => (v + 1, rng.usize(..=v)),
        1 => (rng.usize(..=v), v + 1),
        2 => (2 * v, 2 * v + 1),
        3 => (v, v ^ 1),
        4 => (v, (v + rng.usize(1..count.max(2))) % count.max(2)),
        5 => (v, count + rng.usize(..1000)),
        6 => (v, v + 1),
        _ => (v + 1, 0),
    };
    let mut edges: Vec<_> = (0..count).map(edge).collect();
    match rng.u8(..3) {
        0 => edges.sort_unstable(),
        1 => rng.shuffle(&mut edges),
        _ => {}
    }
    edges
}

/// A list of about `count` edges as some program would write it, and its edges as [`spelled`] gives them.
fn edge_list(count: usize, rng: &mut Rng) -> (String, String) {
    let naming = rng.u8(..4);
    let name = |v: usize| match naming {
        0 => v.to_string(),
        1 => (v + 1).to_string(),
        2 => (7 * v + 3).to_string(),
        _ => format!("{}{}x", ["oak", "elm", "ash"][v % 3], v / 3),
    };
    let separator = [" ", ",", "\t", ";"][rng.usize(..4)];
    let further = rng.u8(..6);
    let mut rows = Vec::new();
    if rng.u8(..4) == 0 {
        let names = ["source", "target", "km", "when"];
        rows.push(names[..[2, 3, 3, 3, 3, 4][further as usize]].join(separator));
    }
    let mut expected = BTreeSet::new();
    for (u, v) in edges(count, rng) {
        let mut cells = vec![name(u), name(v)];
        expected.insert([name(u).min(name(v)), name(u).max(name(v))].join("-"));
        cells.extend(match further {
            0 => vec![],
            1 => vec![rng.u8(1..10).to_string()],
            2 => vec![rng.u8(1..100).to_string()],
            3 => vec![format!("{:.3}", rng.f64())],
            4 => vec![["red", "green", "blue"][rng.usize(..3)].into()],
            _ => vec![rng.u8(1..10).to_string(), rng.u32(..).to_string()],
        });
        rows.push(cells.join(separator));
    }
    (rows.join("\n") + "\n", Vec::from_iter(expected).join(" "))
}

#[test]
fn lists_of_any_length_and_order_are_read() {
    let lengths = [1, 2, 2, 3, 3, 4, 5, 6, 8, 13, 40, 150];
    let mut warned = 0;
    for seed in seeds(1500) {
        let mut rng = Rng::with_seed(seed);
        let (text, expected) = edge_list(lengths[seed as usize % lengths.len()], &mut rng);
        let result = read(&text);
        let report = match &result {
            Ok(instance) if spelled(instance) == expected => {
                warned += usize::from(!instance.warnings.is_empty());
                continue;
            }
            Ok(instance) => instance.warnings.join("\n"),
            Err(error) => error.to_string(),
        };
        // A first row such as `3 2` above two edges has the look of a size line, or of METIS's header.
        let is_about_counts = report.contains("size line") || report.contains("METIS");
        let first_row = text.lines().next().unwrap().split([' ', ',', '\t', ';']);
        let counts: Vec<usize> = first_row.filter_map(|cell| cell.parse().ok()).collect();
        let rows_below = text.lines().count() - 1;
        let could_count = matches!(counts[..], [n, m, ..] if m >= rows_below || n >= rows_below);
        assert!(
            is_about_counts && could_count,
            "seed {seed}: {text:?}: {report}"
        );
    }
    assert!(warned > 0);
}

#[test]
fn lists_longer_than_the_sample_are_read() {
    let nearest = |v: usize| (v, (v * v + 12_000) % 30_011 + 12_000);
    let partner = |v: usize| (v, v ^ 1);
    for (edge, count) in [(nearest as fn(_) -> _, 10_100), (partner, 5050)] {
        let row = |v| format!("{} {} {}\n", edge(v).0, edge(v).1, 50_000 + v % 97);
        let instance = read((0..10_100).map(row).collect::<String>()).unwrap();
        assert_eq!(instance.graph.edge_count(), count);
    }
}

#[test]
fn a_second_reading_gets_a_warning_and_no_refusal() {
    let cases = [
        ("2 5\n7 5\n", "2-5 5-7", ""),
        ("2 1\n4 1\n", "1-2 1-4", ""),
        ("from,to\na,b\nc,d\nb,e\na,c\n", "a-b a-c b-e c-d", ""),
        ("1,2,d,5\n2,3,u,4\n", "1-2 2-3", ""),
        ("0 4 9\n1 7 2\n2 5 6\n", "0-4 1-7 2-5", "`--columns 2,3`"),
        (
            "9 1 2\n9 1 3\n8 2 3\n7 3 4\n",
            "1-9 2-8 3-7",
            "`--columns 2,3`",
        ),
        ("4,5,4\n5,6,9\n", "4-5 5-6", "two-rows"),
        ("1 2\n2 3 7\n3 4\n", "1-2 2-3 3-4", "adjlist"),
        (
            "1 5\n2 9\n3 4\n\n1 2\n",
            "1-2 1-5 2-9 3-4",
            "list the vertices",
        ),
        (
            "4\n0 1\n0 2\n1 2\n2 1\n",
            "0-1 0-2 1-2 3",
            "that of the edges",
        ),
        ("# 9\n1 0\n2 0\n", "0-1 0-2", "could be LGL"),
        ("# 1\n1 2\n1 3\n# 2\n2 3\n", "1-2 1-3 2-3", ""),
        ("g1 g2\n", "g1-g2", "`--header yes`"),
        ("u1 u2\nv1 v2\n", "u1-u2 v1-v2", "`--header yes`"),
        ("a b 1\nc d 2\ne f\n", "a-b c-d e-f", "more cells"),
        ("ann|bob\nbob|cy\n", "ann-bob bob-cy", ""),
        ("Dhc Dhs\nDhs D~{\n", "Dhc-Dhs Dhs-D~{", ""),
        ("+ -\n- *\n* +\n", "*-+ *-- +--", ""),
    ];
    assert_read(&Hints::default(), &cases);
}

#[test]
fn what_changes_the_graph_is_pointed_out() {
    let cases = [
        ("a b x\nb c y\n", "a-b b-c", ":1: this row has three names"),
        (
            "a,b\nb,c\nc,d,x\n",
            "a-b b-c c-d",
            ":3: this row has three names",
        ),
        (
            "node1,node2,node3\na,b,x\n",
            "a-b",
            ":2: this row has three names",
        ),
        (
            "from,to\na,b\nc,NA\n",
            "NA-c a-b",
            "\"NA\" is read as a vertex",
        ),
        (
            "a: b NA\nb: c NA\n",
            "NA-a NA-b a-b b-c",
            "\"NA\" is read as a vertex",
        ),
        ("1a 2b 3c\n2b 4d 5e\n", "1a-2b 2b-4d", "three names"),
        ("a b 2024-05-01\nb c 2024-05-02\n", "a-b b-c", ""),
        ("George ann\n", "George-ann", "graph6"),
        ("shop,ware\n1,2\n2,3\n", "1-2 2-3", "two kinds of thing"),
        ("id,parent_id\n1,2\n2,3\n", "1-2 2-3", ""),
        (
            "4 5\n0 1\n1 2\n2 3\n3 4\n4 0\n",
            "0-1 0-4 1-2 2-3 3-4 4-5",
            "looks like a size line",
        ),
    ];
    assert_read(&Hints::default(), &cases);
}

#[test]
fn other_things_are_refused_for_what_they_are() {
    let unknown = "no format that stabsym knows";
    let cases = [
        ("ann\nbob\ncy\n", unknown),
        ("width = 3\nheight = 4\n", unknown),
        ("edge(1,2).\nedge(2,3).\n", unknown),
        ("!Gq`^x|a?c@~\n", unknown),
        ("Graph([[2, 3], [3], []]);\n", unknown),
        ("n = 3;\nm = 2;\nedges = [|1,2|2,3|];\n", unknown),
        ("Eh|G wheel\n", "graph6"),
        ("DQc 5\nDQw 4\n", "graph6"),
        ("id,code\n1,IheA@GUAo\n2,D~{\n", "graph6"),
        ("000000\n101011\n110010\n", "tournaments"),
        ("010111\n", "tournaments"),
        ("# by hand\nLEDA.GRAPH\nvoid\nvoid\n-2\n", "LEDA"),
        (
            "0 1  0 3  1 2  2 4\n0 2  1 2  1 4  3 4\n0 3  1 3  2 4\n0 1  2 3  3 4\n",
            "one on each line",
        ),
        ("4\n1 2\n2 2\n3 3\n4 1\n1 2\n1 3\n2 3\n3 4\n", "its degree"),
        (
            "4 3\n1 2\n2 3\n3 4\n5 4\n1 2\n1 3\n1 4\n1 5\n",
            "several graphs",
        ),
        ("9 4\n7 8 9\n6\n", "differ in length"),
        ("1 2\n2 3\n4\n5 6\n", "two vertices"),
        ("1 2\n2 3\nEND\n", "two vertices"),
        ("p edge 3 2\ne 1\ne 2 3\n", "missing"),
    ];
    assert_refused(&cases);
    for (text, _) in cases {
        let error = read(text).unwrap_err().to_string();
        assert!(!error.contains("cut short"), "{error}");
    }
    assert_refused(&[
        ("1 2\n2 3\n4", "cut short"),
        ("p edge 3 2\ne 1 2\ne 2", "cut short"),
    ]);
}

#[test]
fn each_graph_of_a_file_from_graphs_jl_is_read() {
    let text = "3,2,u,path\n1,2\n2,3\n2,0,u,pair\n4,1,d,arc\n1,4\n";
    let mut reader = Reader::new(lines(text).unwrap(), Hints::default()).unwrap();
    for expected in ["1-2 2-3", "1 2", "1-4 2 3"] {
        assert!(reader.has_more().unwrap());
        assert_eq!(spelled(&reader.read().unwrap()), expected);
    }
    assert!(!reader.has_more().unwrap());
}

/// `arcs` on `n` < 63 vertices in disparse6.
fn disparse6(n: usize, arcs: &[(usize, usize)]) -> String {
    let width = n.ilog2() + 1;
    let mut bits = Vec::new();
    let mut push = |step: bool, v: usize| {
        bits.push(step);
        bits.extend((0..width).rev().map(|i| v >> i & 1 == 1));
    };
    for falls in [true, false] {
        let list = arcs.iter().filter(|(u, v)| (u > v) == falls);
        let pairs: BTreeSet<_> = list.map(|&(u, v)| (u.max(v), u.min(v))).collect();
        let mut current = 0;
        for (larger, smaller) in pairs {
            if larger > current + 1 {
                push(true, larger);
            }
            push(larger == current + 1, smaller);
            current = larger;
        }
        push(true, n);
    }
    let digit = |six: &[bool]| (0..6).fold(0, |x, i| 2 * x + u8::from(six.get(i) != Some(&false)));
    let digits = [n as u8].into_iter().chain(bits.chunks(6).map(digit));
    digits.fold(".".into(), |text, digit| {
        format!("{text}{}", char::from(63 + digit))
    })
}

#[test]
fn disparse6_survives_a_round_trip() {
    for seed in seeds(100) {
        let mut rng = Rng::with_seed(seed);
        let n = rng.usize(8..40);
        let arcs = Vec::from_iter((0..3 * n).map(|_| (rng.usize(..n), rng.usize(..n))));
        let instance = read(disparse6(n, &arcs)).unwrap();
        let expected: BTreeSet<_> = arcs.iter().map(|&(u, v)| (u.min(v), u.max(v))).collect();
        assert_eq!(
            BTreeSet::from_iter(instance.edges()),
            expected,
            "seed {seed}"
        );
        assert_eq!(instance.graph.n(), n);
    }
}
