//! Feeds the parser that `PARSER` names. `scripts/fuzz` runs each in turn.
//!
//! The parsers are private to stabsym and need no SCIP, so their modules are compiled in here.

#![no_main]
#![allow(
    dead_code,
    unused_imports,
    reason = "the solver, which uses the rest of these modules, is left out"
)]

// The error type names one type of russcip.
extern crate self as russcip;

#[path = "../../src/error.rs"]
mod error;
#[path = "../../src/formats/mod.rs"]
mod formats;
#[path = "../../src/graph/mod.rs"]
mod graph;
#[path = "../../src/memory.rs"]
mod memory;

use std::io::{Cursor, Read};
use std::sync::LazyLock;

use clap::ValueEnum;
use error::{Error, Result};
use formats::{Format, Hints, Reader, dimacs, parameter_line, solution, test_list};

/// Stands in for russcip's.
#[derive(Debug)]
pub struct Retcode;

static PARSER: LazyLock<String> =
    LazyLock::new(|| std::env::var("PARSER").expect("PARSER names a parser"));

fn stream(bytes: &[u8]) -> Box<dyn Read + Send> {
    Box::new(Cursor::new(bytes.to_vec()))
}

/// Whatever is accepted must be a simple graph that survives being written and read again.
fn graphs(bytes: &[u8], hints: Hints) -> Result<()> {
    let mut reader = Reader::new("fuzz".into(), stream(bytes), hints)?;
    for _ in 0..3 {
        let instance = reader.read()?;
        let (graph, mut text) = (&instance.graph, Vec::new());
        assert!(graph.edges().all(|(u, v)| u != v && graph.adjacent(v, u)));
        graph
            .vertices()
            .rev()
            .take(1)
            .for_each(|v| _ = instance.labels.of(v).to_string());
        if graph.n() < 200 {
            dimacs::write(&mut text, graph, instance.decimals, &[]).unwrap();
            let again = Reader::new("copy".into(), stream(&text), Hints::default())
                .unwrap()
                .read()
                .unwrap();
            assert_eq!(&again.graph, graph);
        }
        if !reader.has_more()? {
            break;
        }
    }
    Ok(())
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
        "solution" => vec![solution::parse("fuzz".into(), stream(bytes)).map(drop)],
        "lines" => return lines(bytes),
        name => {
            let (format, header) = (
                Format::from_str(name, true).unwrap(),
                [None, Some(true), Some(false)],
            );
            let header = header[bytes.len() % 3];
            [Some(format), None]
                .map(|format| graphs(bytes, Hints { format, header }))
                .into()
        }
    };
    for error in results.into_iter().filter_map(Result::err) {
        assert!(matches!(error, Error::Input { .. }), "{error}");
    }
});
