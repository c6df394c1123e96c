//! Feeds the parser that `PARSER` names. `scripts/fuzz` runs each in turn.

#![no_main]

use std::io::Cursor;
use std::path::Path;
use std::sync::LazyLock;

use clap::ValueEnum;
use stabsym_base::error::{Error, Result};
use stabsym_formats::lines::Lines;
use stabsym_formats::{Format, Hints, Reader, dimacs, parameter_line, solution, test_list};

/// A list of formats with commas between them, or `weights`, `solution` or `lines`.
static PARSER: LazyLock<String> =
    LazyLock::new(|| std::env::var("PARSER").expect("PARSER names a parser"));

fn open(bytes: &[u8]) -> Result<Lines> {
    Lines::new("fuzz".into(), Box::new(Cursor::new(bytes.to_vec())))
}

/// Whatever is accepted must be a simple graph that survives being written and read again.
fn graphs(bytes: &[u8], hints: Hints) -> Result<()> {
    let mut reader = Reader::new(open(bytes)?, hints)?;
    for _ in 0..3 {
        let instance = reader.read()?;
        let graph = &instance.graph;
        assert!(graph.edges().all(|(u, v)| u != v && graph.adjacent(v, u)));
        if let Some(last) = graph.vertices().last() {
            assert!(!instance.labels.of(last).to_string().is_empty());
        }
        if graph.n() < 200 && (0..=18).contains(&instance.decimals) {
            let mut text = Vec::new();
            dimacs::write(&mut text, graph, instance.decimals, &[]).unwrap();
            let copy = Reader::new(open(&text)?, Hints::default())
                .unwrap()
                .read()
                .unwrap();
            assert!(copy.graph.edges().eq(graph.edges()));
            assert!(
                graph
                    .vertices()
                    .all(|v| copy.weight_of(&[v]) == instance.decimal(graph.weight(v)))
            );
        }
        if !reader.has_more()? {
            break;
        }
    }
    Ok(())
}

/// Reads `bytes` as one of `names`, and as whatever it is taken for. Its length picks the user's flags.
fn formats(names: &str, bytes: &[u8]) -> Vec<Result<()>> {
    let names: Vec<&str> = names.split(',').collect();
    let format = Format::from_str(names[bytes.len() % names.len()], true).unwrap();
    let hints = Hints {
        header: [None, None, None, Some(true), Some(false)][bytes.len() % 5],
        columns: (bytes.len() % 11 == 0).then(|| ["2".into(), "to".into()]),
        ..Hints::default()
    };
    [Some(format), None]
        .map(|format| {
            graphs(
                bytes,
                Hints {
                    format,
                    ..hints.clone()
                },
            )
        })
        .into()
}

fn weights(bytes: &[u8]) -> Vec<Result<()>> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    let hints = Hints {
        weights: Some(file.path().into()),
        weight_attribute: (bytes.len() % 5 == 0).then(|| "cost".into()),
        ..Hints::default()
    };
    [b"1 2\n2 3\n", b"a b\nb c\n"]
        .map(|graph| graphs(graph, hints.clone()))
        .into()
}

fn lines(bytes: &[u8]) {
    for line in String::from_utf8_lossy(bytes).lines() {
        _ = (parameter_line::parse(line), test_list::known(line));
        assert!(
            test_list::entry(line).is_none_or(|path| path.contains(test_list::instance_name(path)))
        );
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let results = match PARSER.as_str() {
        "solution" => vec![
            open(bytes)
                .and_then(solution::parse)
                .and_then(|mut listed| listed.settle(Path::new("fuzz"), 4, |id| id == "1")),
        ],
        "weights" => weights(bytes),
        "lines" => return lines(bytes),
        names => formats(names, bytes),
    };
    for error in results.into_iter().filter_map(Result::err) {
        assert!(matches!(error, Error::Input { .. }), "{error}");
    }
});
