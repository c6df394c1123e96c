//! Matrix Market. A stored entry of a coordinate matrix is an edge unless its value is zero, and so
//! is a nonzero of an array.

use super::builder::{Builder, Draft};
use super::fields::{Fields, expect_natural, is_blank, is_comment, natural, quoted, text};
use super::labels::Labels;
use super::lines::Lines;
use crate::error::Result;

/// Whether a line is the banner, with any number of percent signs.
pub(super) fn is_banner(line: &[u8]) -> bool {
    let start = text(&line[..line.len().min(40)]).to_lowercase();
    start.trim_start_matches([' ', '"']).starts_with('%')
        && start
            .trim_start_matches(['%', ' ', '"'])
            .starts_with("matrixmarket")
}

/// Moves to the next line that holds data.
fn advance(lines: &mut Lines) -> Result<bool> {
    while lines.advance()? {
        if is_banner(lines.text()) {
            lines.step_back();
            return Ok(false);
        } else if !is_blank(lines.text()) && !is_comment(lines.text()) {
            return Ok(true);
        }
    }
    Ok(false)
}

fn is_zero(mut values: Fields) -> Result<bool, String> {
    values.try_fold(true, |zero, field| {
        text(field)
            .replace(',', ".")
            .parse::<f64>()
            .map_err(|_| format!("{} is not a number", quoted(field)))?;
        let mantissa = field
            .split(|b| b.eq_ignore_ascii_case(&b'e'))
            .next()
            .unwrap_or_default();
        Ok(zero && mantissa.iter().all(|b| b"+-.,0".contains(b)))
    })
}

pub(super) fn read(lines: &mut Lines) -> Result<Draft> {
    let mut banner = String::new();
    loop {
        if !lines.advance()? {
            return Err(lines.error("the file has no size line (`ROWS COLUMNS ENTRIES`)"));
        } else if is_banner(lines.text()) {
            banner = text(lines.text()).to_lowercase();
        } else if Fields::new(lines.text()).next().and_then(natural).is_some() {
            break;
        }
    }
    let (array, valued) = (
        banner.contains("array"),
        ["real", "integer", "complex"]
            .iter()
            .any(|w| banner.contains(w)),
    );
    let mut builder = Builder::default();
    let mut size = |line: &[u8]| -> Result<(u64, u64), String> {
        let mut fields = Fields::new(line);
        let (n, columns) = (
            expect_natural(fields.next(), "the row count")?,
            expect_natural(fields.next(), "the column count")?,
        );
        if n != columns {
            return Err(format!(
                "a matrix of {n} rows and {columns} columns is not the adjacency matrix of a graph"
            ));
        }
        let entries = if array {
            0
        } else {
            expect_natural(fields.next(), "the number of entries")?
        };
        builder.declare(n, entries).map(|()| (n, entries))
    };
    let (n, mut entries) = size(lines.text()).map_err(|cause| lines.error(cause))?;
    let first_row = |column: u64| match banner.contains("general") {
        true => 1,
        false => column + u64::from(banner.contains("skew")),
    };
    if array {
        entries = (1..=n).map(|column| n + 1 - first_row(column)).sum();
    }
    let (mut count, mut place) = (0, (first_row(1), 1));
    while advance(lines)? {
        count += 1;
        let mut entry = || -> Result<(), String> {
            let mut fields = Fields::new(lines.text());
            let (u, v) = match array {
                true => (builder.numbered(place.0)?, builder.numbered(place.1)?),
                false => (
                    builder.vertex(fields.next())?,
                    builder.vertex(fields.next())?,
                ),
            };
            place = if place.0 < n {
                (place.0 + 1, place.1)
            } else {
                (first_row(place.1 + 1), place.1 + 1)
            };
            if !((array || valued) && fields.clone().next().is_some() && is_zero(fields)?) {
                return builder.edge(u, v, lines.number());
            } else if !array {
                builder.warn("an entry that is stored as zero is no edge", lines.number());
            }
            Ok(())
        };
        entry().map_err(|cause| lines.error(cause))?;
    }
    if count < entries && (array || 2 * count != entries) {
        return Err(lines.error(format!(
            "the file is cut short: it has {count} of {entries} entries"
        )));
    } else if count != entries {
        builder.warn(
            "the size line's number of entries is not that of the file; all are used",
            lines.number(),
        );
    }
    builder.finish(lines, Labels::From(1))
}
