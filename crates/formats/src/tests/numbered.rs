//! The formats that count their vertices, and what all formats share: encodings and packings.

use std::io::Write;

use stabsym_base::error::Error;
use stabsym_base::graph::{Graph, Vertex};
use stabsym_testing::{Weights, cycle, seeds, symmetric_graph};

use super::support::{lines, read};
use crate::{Format, Labels, dimacs, dimacs_binary, solution};

const SAMPLES: [(&str, Format); 9] = [
    ("col", Format::Dimacs),
    ("col.b", Format::DimacsBinary),
    ("gr", Format::Pace),
    ("graph", Format::Metis),
    ("mtx", Format::MatrixMarket),
    ("g6", Format::Graph6),
    ("s6", Format::Sparse6),
    ("txt", Format::EdgeList),
    ("csv", Format::Csv),
];

fn sample(end: &str) -> Vec<u8> {
    std::fs::read(format!(
        "{}/../../instances/petersen.{end}",
        env!("CARGO_MANIFEST_DIR")
    ))
    .unwrap()
}

fn packed(bytes: &[u8]) -> [Vec<u8>; 3] {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    let (mut bzip, mut xz) = (
        bzip2::write::BzEncoder::new(Vec::new(), Default::default()),
        liblzma::write::XzEncoder::new(Vec::new(), 1),
    );
    [&mut gzip as &mut dyn Write, &mut bzip, &mut xz]
        .into_iter()
        .for_each(|out| out.write_all(bytes).unwrap());
    [
        gzip.finish().unwrap(),
        bzip.finish().unwrap(),
        xz.finish().unwrap(),
    ]
}

#[test]
fn every_format_gives_the_same_graph_however_it_is_saved() {
    for (end, format) in SAMPLES {
        let bytes = sample(end);
        let clean = read(&bytes).unwrap();
        assert_eq!(clean.interpretation.as_ref().unwrap().format, format);
        assert!(
            clean.warnings.is_empty()
                && clean.graph.n() == 10
                && clean.graph.vertices().all(|v| clean.graph.degree(v) == 3),
            "{end}"
        );
        let mut variants = packed(&bytes).to_vec();
        assert!(
            variants
                .iter()
                .all(|archive| read(&archive[..archive.len() - 9]).is_err()),
            "{end}"
        );
        if format != Format::DimacsBinary {
            let text = String::from_utf8(bytes).unwrap();
            let texts = [
                format!("\u{feff}{text}"),
                text.replace('\n', "\r\n"),
                text.replace('\n', "\r"),
                text.trim_end().into(),
                text.clone() + "\n\n",
            ];
            variants.extend(texts.map(String::into_bytes));
            variants.push(
                format!("\u{feff}{text}")
                    .encode_utf16()
                    .flat_map(u16::to_le_bytes)
                    .collect(),
            );
            variants.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
            if !matches!(format, Format::Graph6 | Format::Sparse6) {
                let gap = if format == Format::Csv { "," } else { " " };
                let texts = [
                    text.to_uppercase(),
                    text.replace(gap, "\t"),
                    text.replace(gap, ";"),
                    format!("My graph of ten\n\n{text}"),
                ];
                variants.extend(texts.map(String::into_bytes));
            }
        }
        for (i, variant) in variants.iter().enumerate() {
            assert_eq!(
                read(variant).map(|instance| instance.graph).ok().as_ref(),
                Some(&clean.graph),
                "{end}, variant {i}"
            );
        }
    }
}

#[test]
fn random_graphs_survive_a_round_trip() {
    for seed in seeds(200) {
        let (graph, mut dimacs) = (
            symmetric_graph(seed, 3 + seed as usize % 30, Weights::of_seed(seed, 4)),
            Vec::new(),
        );
        dimacs::write(&mut dimacs, &graph, 0, &[]).unwrap();
        let (n, m, unit) = (
            graph.n(),
            graph.edge_count(),
            graph.clone().reweighted(vec![1; graph.n()]),
        );
        let row = |v| {
            graph
                .neighbours(v)
                .iter()
                .fold(graph.weight(v).to_string(), |row, u| {
                    format!("{row} {}", u + 1)
                })
                + "\n"
        };
        let pairs: String = graph
            .edges()
            .map(|(u, v)| format!("{} {}\n", v + 1, u + 1))
            .collect();
        assert_eq!(read(dimacs).unwrap().graph, graph, "seed {seed}");
        assert_eq!(
            read(format!(
                "{n} {m} 10\n{}",
                graph.vertices().map(row).collect::<String>()
            ))
            .unwrap()
            .graph,
            graph,
            "seed {seed}"
        );
        let mut binary = Vec::new();
        dimacs_binary::write(&mut binary, &graph, 0, &[]).unwrap();
        assert_eq!(read(binary).unwrap().graph, graph, "seed {seed}");
        assert_eq!(
            read(format!("p td {n} {m}\n{pairs}")).unwrap().graph,
            unit,
            "seed {seed}"
        );
        assert_eq!(
            read(format!(
                "%%MatrixMarket matrix coordinate pattern general\n{n} {n} {m}\n{pairs}"
            ))
            .unwrap()
            .graph,
            unit
        );
    }
}

#[test]
fn quoted_names_survive_a_round_trip() {
    for seed in seeds(60) {
        let (n, rng) = (3 + seed as usize % 9, &mut fastrand::Rng::with_seed(seed));
        let odd = [
            "",
            ",",
            ", ",
            ";",
            "\"",
            "\"\"",
            "\t",
            "\n",
            "é",
            "a name too long to lie in the table",
        ];
        let names: Vec<String> = (0..n)
            .map(|v| format!("v{}{v}", odd[rng.usize(..odd.len())]))
            .collect();
        let style = [csv::QuoteStyle::Always, csv::QuoteStyle::NonNumeric][seed as usize % 2];
        let mut writer = csv::WriterBuilder::new()
            .delimiter(b",;\t"[seed as usize % 3])
            .quote_style(style)
            .from_writer(Vec::new());
        writer.write_record(["", "from", "to"]).unwrap();
        (0..n).for_each(|v| {
            writer
                .write_record([&v.to_string(), &names[v], &names[(v + 1) % n]])
                .unwrap()
        });
        let instance = read(writer.into_inner().unwrap())
            .unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        assert_eq!(
            (instance.graph, instance.labels),
            (cycle(n as Vertex), Labels::Names(names)),
            "seed {seed}"
        );
    }
}

#[test]
fn the_format_is_found_where_the_first_megabyte_has_no_edge_twice() {
    let (n, half) = (300_000, 150_000);
    let star = Graph::new(n, (1..n).map(|v| (0, v))).unwrap();
    let bipartite = Graph::new(
        n,
        (0..half).flat_map(|v| [0, 1, 3].map(|k| (v, half + (v + k) % half))),
    )
    .unwrap();
    for graph in [star, bipartite] {
        let row = |v| {
            graph
                .neighbours(v)
                .iter()
                .map(|u| format!("{} ", u + 1))
                .collect::<String>()
                + "\n"
        };
        let metis = format!(
            "{n} {}\n{}",
            graph.edge_count(),
            graph.vertices().map(row).collect::<String>()
        );
        let edges: Vec<String> = graph
            .edges()
            .map(|(u, v)| format!("{} {}\n", v + 1, u + 1))
            .collect();
        for text in [metis, edges.into_iter().rev().collect()] {
            assert!(read(text).unwrap().graph == graph);
        }
    }
}

#[test]
fn files_that_stray_have_their_plain_reading_and_a_warning() {
    let cases = [
        ("p col 3 4\ne 1 2\ne 2 3\n", 2, vec![1, 1, 1], "twice"),
        ("e 1 2\ne 2 1\ne 2 3\n", 2, vec![1, 1, 1], "no size line"),
        (
            "p edge 2 1\nd 2 L2\nv 0.5 0.25\ne 1 2\nEND",
            1,
            vec![1, 1],
            "skipped",
        ),
        (
            "p edge 2 1\nn 1 4 9\nn 2 5\ne 1 2\n",
            1,
            vec![4, 5],
            "several weights",
        ),
        (
            "p edge 2 0\nv 1 2.5\n",
            0,
            vec![25, 10],
            "1 of 2 vertices have no weight",
        ),
        ("2 1 10 2\n7 1 2\n8 1 1\n", 1, vec![7, 8], "several weights"),
        (
            "a,b\n1,2\n2.0,3\n3,1\nn/a,1\n",
            4,
            vec![1; 4],
            "read as a name",
        ),
        (
            "4 4\n2 4\n1 3\n2 4\n1 3\n",
            4,
            vec![1; 4],
            "--format edgelist",
        ),
    ];
    for (text, edges, weights, warning) in cases {
        let instance = read(text).unwrap();
        assert_eq!(
            (instance.graph.edge_count(), instance.graph.weights()),
            (edges, &weights[..]),
            "{text:?}"
        );
        assert!(
            instance
                .warnings
                .iter()
                .any(|given| given.contains(warning)),
            "{text:?}: {:?}",
            instance.warnings
        );
    }
}

#[test]
fn odd_blanks_around_a_name_are_dropped_and_within_it_are_pointed_out() {
    let around = read("a b,c\nc\u{a0},7\n\u{a0}7,a b\n").unwrap();
    assert!(around.graph.n() == 3 && around.warnings.is_empty());
    let within = read("a b,c\nc,d\nd,a\u{a0}b\n").unwrap();
    assert!(within.graph.n() == 4 && within.warnings[0].contains("only in its blanks"));
}

#[test]
fn bad_input_names_its_line_and_cause() {
    let cases = [
        ("", 1, "empty"),
        ("<!DOCTYPE html>\n<html>", 1, "HTML"),
        ("p edge 3 2\ne 1 2\ne 2 4\n", 3, "out of range"),
        ("p edge 3 2\ne 1 2\ne two 3\n", 3, "whole number"),
        ("p edge 3 1\nn 1 NaN\ne 1 2\n", 2, "not a finite number"),
        ("p edge 9 7\ne 1 2\ne 2 3\n", 3, "cut short"),
        ("p edge 999999999999 1\n", 1, "limit"),
        (
            "p edge 2 0\nn 1 4000000000000000000\nn 2 999999999999999999\n",
            2,
            "exactly",
        ),
        ("5 4\n2\n1 3\n2 4\n", 4, "cut short"),
        ("4 2\n2 3 1\n2 4 1\n", 3, "--format edgelist"),
        (
            "%%MatrixMarket matrix coordinate pattern general\n3 4 1\n1 2\n",
            2,
            "not the adjacency matrix",
        ),
        ("9 99999999999999999999999\n2 3 4\n1\n", 1, "limit"),
        ("IheA@G\n", 1, "cut short"),
        ("3 2\n1 2\n1 3\n", 1, "--header"),
        ("a,b\nb,\"c\n", 2, "never closed"),
    ];
    for (text, expected, words) in cases {
        match read(text) {
            Err(Error::Input { line, cause, .. }) => {
                assert!(
                    line == Some(expected) && cause.contains(words),
                    "{text:?}: {line:?} {cause}"
                )
            }
            other => panic!("{text:?}: {other:?}"),
        }
    }
}

#[test]
fn any_name_survives_a_solution_file() {
    let names = [
        "plain",
        "c",
        "two words",
        "x1 1",
        "q\"\\",
        "\u{1b}[31m\n",
        "#",
        "{",
    ]
    .map(String::from);
    let (set, mut bytes): (Vec<Vertex>, _) = ((0..8).collect(), Vec::new());
    solution::write(&mut bytes, "is", 8, &set, &Labels::Names(names.to_vec())).unwrap();
    let listed = solution::parse(lines(bytes).unwrap()).unwrap();
    assert!(listed.ids.iter().map(|id| &id.0).eq(&names));
}
