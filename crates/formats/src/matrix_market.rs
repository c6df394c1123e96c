//! Matrix Market. A stored entry of a coordinate matrix is an edge unless its value is zero, and so
//! is a nonzero of an array.

use stabsym_base::error::Result;
use stabsym_base::labels::Labels;

use super::builder::{Builder, ParsedGraph};
use super::fields::{Fields, expect_natural, is_blank, is_comment, natural, quoted, text};
use super::lines::Lines;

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

/// What the banner says about the entries.
#[derive(Default)]
struct Banner {
    /// Whether all entries are given, column by column, without their places.
    array: bool,
    valued: bool,
    general: bool,
    skew: bool,
}

impl Banner {
    fn parse(line: &[u8]) -> Self {
        let words = text(line).to_lowercase();
        Self {
            array: words.contains("array"),
            valued: ["real", "integer", "complex"]
                .iter()
                .any(|word| words.contains(word)),
            general: words.contains("general"),
            skew: words.contains("skew"),
        }
    }

    /// The first row that an array stores of `column`.
    fn first_row(&self, column: u64) -> u64 {
        if self.general {
            1
        } else {
            column + u64::from(self.skew)
        }
    }

    /// The order of the matrix and the number of its entries, by its size line.
    fn size(&self, line: &[u8]) -> Result<(u64, u64), String> {
        let mut fields = Fields::new(line);
        let n = expect_natural(fields.next(), "the row count")?;
        let columns = expect_natural(fields.next(), "the column count")?;
        if n != columns {
            return Err(format!(
                "a matrix of {n} rows and {columns} columns is not the adjacency matrix of a graph"
            ));
        }
        let entries = if self.array {
            0
        } else {
            expect_natural(fields.next(), "the number of entries")?
        };
        Ok((n, entries))
    }
}

/// The order and the number of entries in a size line that has been commented out, such as `%6 6 7`.
fn commented_size(comment: &[u8]) -> Option<(u64, u64)> {
    let marks = comment.iter().take_while(|&&byte| byte == b'%').count();
    let numbers: Option<Vec<u64>> = Fields::new(&comment[marks..]).map(natural).collect();
    match numbers?[..] {
        [n, columns, entries] | [entries, n, columns] if n == columns => Some((n, entries)),
        _ => None,
    }
}

/// Reads all above the entries, and returns the banner, the order and the announced number of entries.
fn read_header(lines: &mut Lines) -> Result<(Banner, u64, u64)> {
    let mut banner = Banner::default();
    let mut commented = None;
    while lines.advance()? {
        let line = lines.text();
        if is_banner(line) {
            banner = Banner::parse(line);
        } else if is_comment(line) {
            commented = commented_size(line).or(commented);
        } else if Fields::new(line).next().and_then(natural).is_some() {
            let size = banner.size(line);
            // An entry on the diagonal, with its value, looks like the size line of a smaller matrix.
            let is_entry =
                |&(n, _): &(u64, u64)| size.as_ref().map_or(true, |own| banner.valued && own.0 < n);
            if let Some((n, entries)) = commented.filter(is_entry).filter(|_| !banner.array) {
                lines.step_back();
                return Ok((banner, n, entries));
            }
            let (n, entries) = size.map_err(|cause| lines.error(cause))?;
            return Ok((banner, n, entries));
        }
    }
    let missing = || lines.error("the file has no size line (`ROWS COLUMNS ENTRIES`)");
    commented
        .map(|(n, entries)| (banner, n, entries))
        .ok_or_else(missing)
}

/// Adds the entry on the current line. In an array, it stands at `place`.
fn add_entry(
    lines: &Lines,
    banner: &Banner,
    place: (u64, u64),
    builder: &mut Builder,
) -> Result<(), String> {
    let mut fields = Fields::new(lines.text());
    let (u, v) = if banner.array {
        (builder.numbered(place.0)?, builder.numbered(place.1)?)
    } else {
        (
            builder.vertex(fields.next())?,
            builder.vertex(fields.next())?,
        )
    };
    let has_value = (banner.array || banner.valued) && fields.clone().next().is_some();
    if !(has_value && is_zero(fields)?) {
        builder.edge(u, v, lines.number())?;
    } else if !banner.array {
        builder.warn("an entry that is stored as zero is no edge", lines.number());
    }
    Ok(())
}

pub(super) fn read(lines: &mut Lines) -> Result<ParsedGraph> {
    let (banner, n, mut entries) = read_header(lines)?;
    let mut builder = Builder::default();
    builder.set_directed(banner.general);
    builder
        .declare(n, entries)
        .map_err(|cause| lines.error(cause))?;
    if banner.array {
        entries = (1..=n).map(|column| n + 1 - banner.first_row(column)).sum();
    }
    let mut count = 0;
    let (mut row, mut column) = (banner.first_row(1), 1);
    while advance(lines)? {
        add_entry(lines, &banner, (row, column), &mut builder)
            .map_err(|cause| lines.error(cause))?;
        count += 1;
        row += 1;
        if row > n {
            column += 1;
            row = banner.first_row(column);
        }
    }
    if count < entries && (banner.array || 2 * count != entries) {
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
