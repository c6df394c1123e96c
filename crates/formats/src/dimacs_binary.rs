//! The DIMACS challenge's binary form: the length of a text preamble, the preamble, and the lower
//! triangle of the adjacency matrix, each row padded to whole bytes with the high bit first.

use std::io::{self, Write};

use stabsym_base::error::Result;
use stabsym_base::graph::{Graph, Vertex};

use super::builder::{Builder, ParsedGraph};
use super::dimacs::{self, Parser};
use super::fields::expect_natural;
use super::lines::{Lines, split_head};

/// Adds the edges from `v` to the vertices up to itself.
fn add_row(builder: &mut Builder, row: &[u8], v: Vertex, line: u64) -> Result<(), String> {
    for (byte, first) in row.iter().zip((0..).step_by(8)) {
        let mut rest = byte.reverse_bits();
        while rest != 0 && first + rest.trailing_zeros() <= v {
            builder.edge(first + rest.trailing_zeros(), v, line)?;
            rest &= rest - 1;
        }
    }
    Ok(())
}

pub(super) fn read(lines: &mut Lines) -> Result<ParsedGraph> {
    lines.advance()?;
    let length = expect_natural(Some(lines.text().trim_ascii()), "the preamble's length")
        .map_err(|c| lines.error(c))?;
    let Some(preamble) = lines.bytes(length as usize)?.map(<[u8]>::to_vec) else {
        return Err(lines.error(format!(
            "the file is cut short: its preamble should have {length} bytes"
        )));
    };
    let (mut parser, mut number) = (Parser::default(), lines.number());
    for line in split_head(&preamble, true) {
        number += 1;
        parser
            .line(line, number)
            .map_err(|cause| lines.error_at(number, cause))?;
    }
    let (n, declared) = parser
        .size
        .ok_or_else(|| lines.error_at(number, "the preamble has no size line"))?;
    for v in 0..n as Vertex {
        let Some(row) = lines.bytes(v as usize / 8 + 1)? else {
            return Err(lines.error_at(
                number + 1,
                format!("the file is cut short in row {} of {n}", v + 1),
            ));
        };
        let added = add_row(&mut parser.builder, row, v, number + 1);
        added.map_err(|cause| lines.error_at(number + 1, cause))?;
    }
    // The matrix is whole, so a wrong count is the header's fault.
    if declared.is_some_and(|m| m != parser.builder.listed && m != 2 * parser.builder.listed) {
        parser.builder.warn(
            "the header's number of edges is not that of the matrix",
            number,
        );
    }
    parser.builder.finish_counted(lines, None)
}

/// As [`dimacs::write`].
pub fn write(
    out: &mut dyn Write,
    graph: &Graph,
    decimals: i32,
    comments: &[String],
) -> io::Result<()> {
    let mut preamble = Vec::new();
    dimacs::write_preamble(&mut preamble, graph, decimals, comments)?;
    writeln!(out, "{}", preamble.len())?;
    out.write_all(&preamble)?;
    graph.vertices().try_for_each(|v| {
        let mut row = vec![0; v as usize / 8 + 1];
        for &u in graph.neighbours(v).iter().take_while(|&&u| u < v) {
            row[u as usize / 8] |= 0x80 >> (u % 8);
        }
        out.write_all(&row)
    })
}

/// Writes the binary form or the text, whichever is about the shorter.
pub fn write_compact(
    out: &mut dyn Write,
    graph: &Graph,
    decimals: i32,
    comments: &[String],
) -> io::Result<()> {
    let write = if graph.density() > 0.01 {
        write
    } else {
        dimacs::write
    };
    write(out, graph, decimals, comments)
}
