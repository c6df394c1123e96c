//! McKay's graph6, sparse6 and digraph6: one graph per line, six bits per character. Vertices count from 0.
//!
//! GAP's package Digraphs adds disparse6, and its older files open digraph6 with `+` instead of `&`.

use std::ops::RangeInclusive;

use stabsym_base::error::Result;
use stabsym_base::graph::Vertex;
use stabsym_base::labels::Labels;

use super::builder::{Builder, ParsedGraph};
use super::fields::{CUT_SHORT, is_blank, quoted};
use super::format::Format;
use super::lines::Lines;

/// The characters that hold six bits each, as 63 plus their value.
const DIGITS: RangeInclusive<u8> = 63..=126;
const HEADERS: [(&[u8], Format); 3] = [
    (b">>graph6<<", Format::Graph6),
    (b">>sparse6<<", Format::Sparse6),
    (b">>digraph6<<", Format::Digraph6),
];

fn strip_header(line: &[u8]) -> &[u8] {
    let line = line.trim_ascii();
    let stripped = HEADERS
        .iter()
        .find_map(|(header, _)| line.strip_prefix(*header));
    stripped.unwrap_or(line)
}

/// The format that the first character of a line stands for, and the rest.
fn split_prefix(line: &[u8]) -> (Format, &[u8]) {
    match line {
        [b':' | b';', rest @ ..] => (Format::Sparse6, rest),
        [b'&' | b'+', rest @ ..] => (Format::Digraph6, rest),
        [b'.', rest @ ..] => (Format::Disparse6, rest),
        _ => (Format::Graph6, line),
    }
}

/// Which of the formats a line is in, if its characters allow any.
pub(super) fn kind(line: &[u8]) -> Option<Format> {
    let line = line.trim_ascii();
    if let Some(&(_, format)) = HEADERS.iter().find(|(header, _)| line.starts_with(header)) {
        return Some(format);
    }
    let (format, text) = split_prefix(line);
    (!text.is_empty() && text.iter().all(|byte| DIGITS.contains(byte))).then_some(format)
}

/// How many different traits `word` has that are usual in six-bit code and rare in a name.
pub(super) fn traits_of_code(word: &[u8]) -> usize {
    let [_, tail @ ..] = word else {
        return 0;
    };
    if !tail.iter().all(|byte| DIGITS.contains(byte)) {
        return 0;
    }
    let symbols = b"?@\\^`~".iter().filter(|symbol| tail.contains(symbol));
    let has_bracket = tail.iter().any(|byte| b"[]{}".contains(byte));
    let has_inner_capital = tail
        .windows(2)
        .any(|pair| pair[0].is_ascii_lowercase() && pair[1].is_ascii_uppercase());
    symbols.count() + usize::from(has_bracket) + usize::from(has_inner_capital)
}

/// Splits the number of vertices from the rest.
fn split_vertex_count(text: &[u8]) -> Result<(u64, &[u8]), String> {
    let (skip, length) = match text {
        [126, 126, ..] => (2, 6),
        [126, ..] => (1, 3),
        _ => (0, 1),
    };
    let (digits, rest) = text[skip..]
        .split_at_checked(length)
        .ok_or_else(|| format!("the line ends within its vertex count{CUT_SHORT}"))?;
    Ok((
        digits.iter().fold(0, |n, &b| n << 6 | u64::from(b - 63)),
        rest,
    ))
}

fn bits(body: &[u8]) -> impl Iterator<Item = u64> {
    body.iter()
        .flat_map(|byte| (0..6).rev().map(move |i| u64::from((byte - 63) >> i & 1)))
}

/// Checks that `body` has the characters for `count` bits, which `n` vertices take.
fn check_length(body: &[u8], n: u64, count: u64) -> Result<(), String> {
    let (length, expected) = (body.len() as u64, count.div_ceil(6));
    if length == expected {
        return Ok(());
    }
    let fault = if length < expected {
        "cut short"
    } else {
        "too long"
    };
    Err(format!(
        "read as graph6 or digraph6, the line is {fault}: {n} vertices take {expected} characters, not {length}"
    ))
}

/// Adds each of `pairs` whose bit in `body` is set.
fn add_marked(
    pairs: impl Iterator<Item = (Vertex, Vertex)>,
    body: &[u8],
    number: u64,
    builder: &mut Builder,
) -> Result<(), String> {
    let mut marked = pairs.zip(bits(body)).filter(|&(_, bit)| bit == 1);
    marked.try_for_each(|((u, v), _)| builder.edge(u, v, number))
}

fn decode(line: &[u8], number: u64, builder: &mut Builder) -> Result<(), String> {
    if line.starts_with(b";") {
        return Err("this is incremental sparse6, which gives a graph by its changes; `copyg -s` writes each in full".into());
    }
    let (format, text) = split_prefix(line);
    if let Some(at) = text.iter().position(|byte| !DIGITS.contains(byte)) {
        return Err(format!(
            "{} cannot stand in {format}",
            quoted(&text[at..=at])
        ));
    }
    let (n, body) = split_vertex_count(text)?;
    builder.declare(n, 0)?;
    let vertices = 0..n as Vertex;
    match format {
        Format::Graph6 => {
            check_length(body, n, n * n.saturating_sub(1) / 2)?;
            add_marked(
                vertices.flat_map(|v| (0..v).map(move |u| (u, v))),
                body,
                number,
                builder,
            )
        }
        Format::Digraph6 => {
            check_length(body, n, n * n)?;
            builder.set_directed(true);
            let pairs = vertices
                .clone()
                .flat_map(|u| vertices.clone().map(move |v| (u, v)));
            add_marked(pairs, body, number, builder)
        }
        Format::Disparse6 => decode_directed_sparse(body, n, number, builder),
        _ => {
            let width = u64::BITS - n.saturating_sub(1).leading_zeros();
            let mut add = |u, v| builder.edge(u, v, number);
            for_each_sparse_pair(&mut bits(body), n, width, &mut add).map(drop)
        }
    }
}

/// Calls `add` with each pair u ≤ v of a list in sparse6's code, in which a vertex takes `width` bits.
/// Returns whether the list ended at a vertex beyond the `n`, and not with the bits.
fn for_each_sparse_pair(
    bits: &mut impl Iterator<Item = u64>,
    n: u64,
    width: u32,
    add: &mut dyn FnMut(Vertex, Vertex) -> Result<(), String>,
) -> Result<bool, String> {
    let mut v = 0;
    while let Some(step) = bits.next() {
        let Some(x) = (0..width).try_fold(0, |x, _| Some(x << 1 | bits.next()?)) else {
            break;
        };
        v += step;
        if x.max(v) >= n {
            return Ok(true);
        } else if x > v {
            v = x;
        } else {
            add(x as Vertex, v as Vertex)?;
        }
    }
    Ok(false)
}

/// Disparse6 has two lists: the arcs that lead to a smaller vertex, and after the vertex `n` those to a larger one.
fn decode_directed_sparse(
    body: &[u8],
    n: u64,
    number: u64,
    builder: &mut Builder,
) -> Result<(), String> {
    let mut bits = bits(body);
    let width = u64::BITS - n.max(1).leading_zeros();
    builder.set_directed(true);
    if !for_each_sparse_pair(&mut bits, n, width, &mut |u, v| builder.edge(v, u, number))? && n > 0
    {
        return Err(format!(
            "read as disparse6, the line lacks its second list of arcs{CUT_SHORT}"
        ));
    }
    for_each_sparse_pair(&mut bits, n, width, &mut |u, v| builder.edge(u, v, number)).map(drop)
}

/// Whether a line is a whole graph.
pub(super) fn is_graph(line: &[u8]) -> bool {
    decode(strip_header(line), 1, &mut Builder::default()).is_ok()
}

pub(super) fn read(lines: &mut Lines) -> Result<ParsedGraph> {
    while lines.advance()? {
        let line = strip_header(lines.text());
        if !is_blank(line) && !line.starts_with(b"#") {
            let mut builder = Builder::default();
            decode(line, lines.number(), &mut builder).map_err(|cause| lines.error(cause))?;
            return builder.finish(lines, Labels::From(0));
        }
    }
    Err(lines.error("the file holds no graph"))
}
