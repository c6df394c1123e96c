//! McKay's graph6 and sparse6: one graph per line, six bits per character. Vertices count from 0.

use super::builder::{Builder, Draft};
use super::fields::{is_blank, quoted};
use super::format::Format;
use super::labels::Labels;
use super::lines::Lines;
use crate::error::Result;
use crate::graph::Vertex;

fn strip_header(line: &[u8]) -> &[u8] {
    let line = line.trim_ascii();
    line.strip_prefix(b">>graph6<<")
        .or(line.strip_prefix(b">>sparse6<<"))
        .unwrap_or(line)
}

/// Which of the two formats a line is in, if its characters allow either.
pub(super) fn kind(line: &[u8]) -> Option<Format> {
    let encoded = |text: &[u8]| !text.is_empty() && text.iter().all(|b| (63..=126).contains(b));
    match line.trim_ascii() {
        line if line.starts_with(b">>graph6<<") => Some(Format::Graph6),
        line if line.starts_with(b">>sparse6<<") => Some(Format::Sparse6),
        [b':', rest @ ..] => encoded(rest).then_some(Format::Sparse6),
        line => encoded(line).then_some(Format::Graph6),
    }
}

/// Splits the number of vertices from the rest.
fn order(text: &[u8]) -> Result<(u64, &[u8]), String> {
    let (skip, length) = match text {
        [126, 126, ..] => (2, 6),
        [126, ..] => (1, 3),
        _ => (0, 1),
    };
    let (digits, rest) = text[skip..]
        .split_at_checked(length)
        .ok_or("the line is cut short in its vertex count")?;
    Ok((
        digits.iter().fold(0, |n, &b| n << 6 | u64::from(b - 63)),
        rest,
    ))
}

fn decode(line: &[u8], number: u64, builder: &mut Builder) -> Result<(), String> {
    let (sparse, text) = line
        .strip_prefix(b":")
        .map_or((false, line), |text| (true, text));
    if let Some(at) = text.iter().position(|b| !(63..=126).contains(b)) {
        return Err(format!(
            "{} cannot stand in graph6 or sparse6",
            quoted(&text[at..=at])
        ));
    }
    let (n, body) = order(text)?;
    builder.declare(n, 0)?;
    let mut bits = body
        .iter()
        .flat_map(|b| (0..6).rev().map(move |i| u64::from((b - 63) >> i & 1)));
    if !sparse {
        let expected = (n * n.saturating_sub(1) / 2).div_ceil(6);
        if body.len() as u64 != expected {
            let fault = if (body.len() as u64) < expected {
                "cut short"
            } else {
                "too long"
            };
            return Err(format!(
                "the graph6 line is {fault}: {n} vertices take {expected} characters, not {}",
                body.len()
            ));
        }
        let pairs = (1..n as Vertex).flat_map(|v| (0..v).map(move |u| (u, v)));
        return pairs
            .zip(bits)
            .filter(|&(_, bit)| bit == 1)
            .try_for_each(|((u, v), _)| builder.edge(u, v, number));
    }
    let width = u64::BITS - n.saturating_sub(1).leading_zeros();
    let mut v = 0;
    while let Some(step) = bits.next() {
        let Some(x) = (0..width).try_fold(0, |x, _| Some(x << 1 | bits.next()?)) else {
            break;
        };
        v += step;
        if x.max(v) >= n {
            break;
        } else if x > v {
            v = x;
        } else {
            builder.edge(x as Vertex, v as Vertex, number)?;
        }
    }
    Ok(())
}

pub(super) fn read(lines: &mut Lines) -> Result<Draft> {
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
