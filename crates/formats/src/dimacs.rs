//! DIMACS text (`p edge`, `e u v`, `n v w`), and PACE, which differs by leaving out the `e`.

use std::io::{self, Write};

use stabsym_base::decimal::Decimal;
use stabsym_base::error::Result;
use stabsym_base::graph::Graph;

use super::builder::{Builder, ParsedGraph};
use super::fields::{Fields, expect_natural, is_comment, natural, quoted};
use super::lines::{Lines, split_head};

/// What has been read of a file so far.
#[derive(Default)]
pub(super) struct Parser {
    pub builder: Builder,
    /// The declared vertices and edges.
    pub size: Option<(u64, Option<u64>)>,
    /// After a `d` line, `v` lines hold coordinates, not weights.
    geometric: bool,
    /// A size line is still to come, so a line of numbers is part of a title.
    in_title: bool,
}

/// Whether a line is `p`, some words, and a count.
pub(super) fn is_size_line(line: &[u8]) -> bool {
    let mut fields = Fields::new(line);
    matches!(fields.next(), Some(b"p" | b"P")) && fields.any(|field| natural(field).is_some())
}

impl Parser {
    #[inline]
    fn edge(&mut self, u: u64, v: u64, line: u64) -> Result<(), String> {
        let u = self.builder.numbered(u)?;
        let v = self.builder.numbered(v)?;
        self.builder.edge(u, v, line)
    }

    /// Takes one line; `false` if it opens the next graph.
    pub fn line(&mut self, line: &[u8], number: u64) -> Result<bool, String> {
        let mut fields = Fields::new(line);
        let Some(kind) = fields.next() else {
            return Ok(true);
        };
        match kind {
            b"e" | b"E" | b"a" | b"A" if !self.in_title || kind.eq_ignore_ascii_case(b"e") => {
                let u = self.builder.vertex(fields.next())?;
                let v = self.builder.vertex(fields.next())?;
                self.builder.set_directed(kind.eq_ignore_ascii_case(b"a"));
                self.builder.edge(u, v, number)?;
                self.builder.set_directed(false);
            }
            [b'0'..=b'9' | b'-' | b'+', ..] if !self.in_title && !kind.starts_with(b"--") => {
                let u = self.builder.vertex(Some(kind))?;
                let v = self.builder.vertex(fields.next())?;
                self.builder.edge(u, v, number)?;
            }
            b"n" | b"N" | b"v" | b"V" if !self.geometric || kind.eq_ignore_ascii_case(b"n") => {
                let v = self.builder.vertex(fields.next())?;
                let weight = fields.next();
                if matches!(weight, Some(b"s" | b"t")) {
                    self.builder
                        .warn("skipped the source or sink of a flow problem", number);
                    return Ok(true);
                }
                self.builder.weight(v, weight, number)?;
                if fields.next().is_some() {
                    self.builder.further_weight(number);
                }
            }
            b"p" | b"P" => return self.size_line(fields),
            [b'c' | b'C', ..] => {}
            _ if is_comment(line) => {}
            [b'e' | b'E' | b'n' | b'N', b'0'..=b'9', ..] if !self.in_title => {
                return Err(format!(
                    "{} needs a space after its first letter",
                    quoted(kind)
                ));
            }
            _ if line.contains(&0) => {
                return Err("the line holds binary data; is the file damaged?".into());
            }
            _ => {
                self.geometric |= kind.eq_ignore_ascii_case(b"d");
                self.builder
                    .warn("skipped a line that is no edge, weight or comment", number);
            }
        }
        Ok(true)
    }

    fn size_line(&mut self, fields: Fields) -> Result<bool, String> {
        let mut fields = fields.peekable();
        while let Some(word) = fields.next_if(|field| field[0].is_ascii_alphabetic()) {
            if [&b"cnf"[..], b"wcnf", b"hs"]
                .iter()
                .any(|other| word.eq_ignore_ascii_case(other))
            {
                return Err(format!("{} is not a graph format", quoted(word)));
            }
            if fields.clone().count() == 1
                && natural(fields.clone().next().unwrap_or_default()).is_some()
            {
                // `p edge ten 3` must not pass as three vertices.
                if ![&b"edge"[..], b"edges", b"col", b"td"]
                    .iter()
                    .any(|known| word.eq_ignore_ascii_case(known))
                {
                    return Err(format!(
                        "the number of vertices must be a whole number, not {}",
                        quoted(word)
                    ));
                }
            }
        }
        let vertices = expect_natural(fields.next(), "the number of vertices")?;
        let edges = fields
            .next()
            .map(|field| expect_natural(Some(field), "the number of edges"))
            .transpose()?;
        if let Some(size) = self.size {
            return Ok(size == (vertices, edges) && self.builder.listed == 0 && edges != Some(0));
        }
        self.builder.declare(vertices, edges.unwrap_or(0))?;
        self.size = Some((vertices, edges));
        self.in_title = false;
        Ok(true)
    }
}

/// The ends in a line that is exactly `e u v`. This is the fast path for most lines of a large file.
#[inline]
fn plain_edge(line: &[u8]) -> Option<(u64, u64)> {
    let (mut first, mut value, mut digits) = (None, 0, 0);
    for &byte in line.strip_prefix(b"e ").filter(|rest| rest.len() < 19)? {
        match byte {
            b'0'..=b'9' => (value, digits) = (value * 10 + u64::from(byte - b'0'), digits + 1),
            b' ' if first.is_none() && digits > 0 => (first, value, digits) = (Some(value), 0, 0),
            _ => return None,
        }
    }
    first.filter(|_| digits > 0).map(|first| (first, value))
}

pub(super) fn read(lines: &mut Lines) -> Result<ParsedGraph> {
    let mut parser = Parser::default();
    if lines.number() == 0 {
        let (head, complete) = lines.head()?;
        parser.in_title = split_head(head, complete).into_iter().any(is_size_line);
    }
    while lines.advance()? {
        let goes_on = match plain_edge(lines.text()) {
            Some((u, v)) => parser.edge(u, v, lines.number()).map(|()| true),
            None => parser.line(lines.text(), lines.number()),
        };
        if !goes_on.map_err(|cause| lines.error(cause))? {
            lines.step_back();
            break;
        }
    }
    if parser.size.is_none() {
        if parser.builder.listed == 0 {
            return Err(
                lines.error("the file has no size line (`p edge VERTICES EDGES`) and no edges")
            );
        }
        parser.builder.warn(
            "there is no size line, so the largest id is taken as the number of vertices",
            1,
        );
    }
    parser
        .builder
        .finish_counted(lines, parser.size.and_then(|size| size.1))
}

/// Writes the size line.
pub(super) fn write_size(out: &mut dyn Write, vertices: usize, edges: usize) -> io::Result<()> {
    writeln!(out, "p edge {vertices} {edges}")
}

/// Writes all that comes before the edges.
pub(super) fn write_preamble(
    out: &mut dyn Write,
    graph: &Graph,
    decimals: i32,
    comments: &[String],
) -> io::Result<()> {
    for comment in comments {
        writeln!(out, "c {comment}")?;
    }
    write_size(out, graph.n(), graph.edge_count())?;
    let one = u32::try_from(decimals)
        .ok()
        .and_then(|places| 10i64.checked_pow(places));
    if graph.weights().iter().any(|&weight| Some(weight) != one) {
        for v in graph.vertices() {
            writeln!(
                out,
                "n {} {}",
                v + 1,
                Decimal::new(graph.weight(v), decimals)
            )?;
        }
    }
    Ok(())
}

/// Writes `graph`, whose weights have `decimals` places, after `comments`, which must be single lines.
pub fn write(
    out: &mut dyn Write,
    graph: &Graph,
    decimals: i32,
    comments: &[String],
) -> io::Result<()> {
    write_preamble(out, graph, decimals, comments)?;
    graph
        .edges()
        .try_for_each(|(u, v)| writeln!(out, "e {} {}", u + 1, v + 1))
}
