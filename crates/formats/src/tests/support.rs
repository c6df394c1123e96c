//! Reading from memory, and comparing what was read with what should have been.

use std::io::Cursor;

use stabsym_base::error::{Error, Result};

use crate::lines::Lines;
use crate::{Hints, Label, LabelledGraph, Reader};

pub fn lines(bytes: impl AsRef<[u8]>) -> Result<Lines> {
    Lines::new(
        "test".into(),
        Box::new(Cursor::new(bytes.as_ref().to_vec())),
    )
}

pub fn read_with(bytes: impl AsRef<[u8]>, hints: Hints) -> Result<LabelledGraph> {
    Reader::new(lines(bytes)?, hints)?.read()
}

pub fn read(bytes: impl AsRef<[u8]>) -> Result<LabelledGraph> {
    read_with(bytes, Hints::default())
}

/// The sorted edges, as `a-b`, and isolated vertices. A weight other than 1 follows as `a=2`.
pub fn spelled(instance: &LabelledGraph) -> String {
    let graph = &instance.graph;
    let name = |v| match instance.labels.of(v) {
        Label::Number(number) => number.to_string(),
        Label::Name(name) => name.to_owned(),
    };
    let mut items = Vec::new();
    for (u, v) in graph.edges() {
        let mut ends = [name(u), name(v)];
        ends.sort();
        items.push(ends.join("-"));
    }
    for v in graph.vertices() {
        let weight = instance.weight_of(&[v]).to_string();
        if weight != "1" {
            items.push(format!("{}={weight}", name(v)));
        } else if graph.degree(v) == 0 {
            items.push(name(v));
        }
    }
    items.sort();
    items.join(" ")
}

/// Each text must give its graph, with a warning that has the given words, or with none if those are empty.
#[track_caller]
pub fn assert_read(hints: &Hints, cases: &[(&str, &str, &str)]) {
    let mut faults = Vec::new();
    for &(text, graph, warning) in cases {
        let found =
            read_with(text, hints.clone()).map(|read| (spelled(&read), read.warnings.join("\n")));
        let is_right = |(edges, warnings): &(String, String)| {
            edges == graph
                && warnings.contains(warning)
                && warnings.is_empty() == warning.is_empty()
        };
        if !found.as_ref().is_ok_and(is_right) {
            faults.push(format!("{text:?} gave {found:?}"));
        }
    }
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

/// Each file must be refused, with a cause that has the given words.
#[track_caller]
pub fn assert_refused(cases: &[(impl AsRef<[u8]>, &str)]) {
    let mut faults = Vec::new();
    for (bytes, words) in cases {
        match read(bytes).map(|instance| spelled(&instance)) {
            Err(Error::Input { cause, .. }) if cause.contains(words) => {}
            other => faults.push(format!(
                "{:.200?} gave {other:?}",
                String::from_utf8_lossy(bytes.as_ref())
            )),
        }
    }
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}
