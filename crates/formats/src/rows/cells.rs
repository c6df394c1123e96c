//! Splitting a line into its cells, with quotes as in CSV and R, and with the tuples that NetworkX writes bare.

use memchr::memmem;

use crate::fields::text;

/// The cells of one row, trimmed and unquoted.
pub type Row = csv::ByteRecord;

/// The most bytes in a tuple that names a vertex. Without a limit, a line of open brackets would take quadratic time.
const LONGEST_TUPLE: usize = 1000;

/// What stands between the cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Separator {
    /// Any run of spaces and tabs.
    Blanks,
    /// One byte, such as a comma.
    Byte(u8),
    /// `a -- b` or `a: b, c`. After the arrow, commas separate, and so do blanks unless names hold them.
    Arrow {
        arrow: &'static str,
        spaced_names: bool,
    },
}

/// How the quotes of a line ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Quotes {
    /// Each closes at the end of its cell.
    Closed,
    /// One closes in the middle of a cell, so it is taken as part of the name.
    Stray,
    /// One is still open, so the cell may go on in the next line.
    Open,
}

/// Splits the lines of one file.
#[derive(Clone, Copy, Debug)]
pub struct Splitter {
    /// What stands between the cells.
    pub separator: Separator,
    /// Whether rows end in NetworkX's dictionary of edge attributes, which is no cell.
    pub attributes: bool,
}

fn is_blank(byte: u8) -> bool {
    byte == b' ' || byte == b'\t'
}

/// Whether a cell reads as a number.
pub fn is_number(cell: &[u8]) -> bool {
    cell.iter().any(u8::is_ascii_digit) && text(cell).replace(',', ".").parse::<f64>().is_ok()
}

/// The number of cells, without the empty ones at the end.
pub fn width(row: &Row) -> usize {
    let empty = row.iter().rev().take_while(|cell| cell.is_empty());
    row.len() - empty.count()
}

/// The cells that are not empty.
pub fn filled(row: &Row) -> impl Iterator<Item = &[u8]> {
    row.iter().filter(|cell| !cell.is_empty())
}

/// The place of the bracket that closes the one with which `text` starts.
pub fn closing_bracket(text: &[u8]) -> Option<usize> {
    let mut depth = 0usize;
    let mut quote = None;
    let mut previous = b' ';
    for (at, &byte) in text.iter().enumerate() {
        match (quote, byte) {
            (Some(open), _) if byte == open && previous != b'\\' => quote = None,
            (Some(_), _) => {}
            (None, b'"' | b'\'') if !previous.is_ascii_alphanumeric() => quote = Some(byte),
            (None, b'(' | b'[' | b'{') => depth += 1,
            (None, b')' | b']' | b'}') if depth <= 1 => return Some(at),
            (None, b')' | b']' | b'}') => depth -= 1,
            _ => {}
        }
        previous = byte;
    }
    None
}

/// The place of the dictionary that ends `line`, such as `{}` or `{'weight': 2}`. A separator precedes it.
pub fn attributes_start(line: &[u8]) -> Option<usize> {
    let line = line.trim_ascii_end();
    if !line.ends_with(b"}") {
        return None;
    }
    memchr::memchr_iter(b'{', line).find(|&at| {
        let opens_dictionary = matches!(line[at + 1..], [b'}'] | [b'\'' | b'"', ..]);
        at > 0 && b" \t,;|".contains(&line[at - 1]) && opens_dictionary
    })
}

/// Reads the cell that opens with the quote at the start of `text`. Returns it with the length that it took.
fn quoted_cell(text: &[u8], separates: impl Fn(u8) -> bool) -> Result<(Vec<u8>, usize), Quotes> {
    let mut cell = Vec::new();
    let mut at = 1;
    loop {
        let quote = at + memchr::memchr(b'"', &text[at..]).ok_or(Quotes::Open)?;
        cell.extend(&text[at..quote]);
        let after = &text[quote + 1..];
        let padding = (after.iter()).position(|&byte| separates(byte) || !is_blank(byte));
        match padding {
            None => return Ok((cell, text.len())),
            Some(padding) if separates(after[padding]) => return Ok((cell, quote + 1 + padding)),
            // CSV escapes a quote with another quote, and R with a backslash.
            _ if after[0] == b'"' => at = quote + 2,
            _ if cell.pop_if(|last| *last == b'\\').is_some() => at = quote + 1,
            _ => return Err(Quotes::Stray),
        }
        cell.push(b'"');
    }
}

/// The length of the unquoted cell at the start of `text`. Separators do not count within a tuple.
#[inline]
fn bare_cell(text: &[u8], separates: impl Fn(u8) -> bool) -> usize {
    let mut at = 0;
    // A tuple opens the cell, or follows a word such as `frozenset`.
    let mut may_open = true;
    let mut had_tuple = false;
    while let Some(&byte) = text.get(at).filter(|&&byte| !separates(byte)) {
        if !byte.is_ascii_alphanumeric() {
            let ahead = &text[at..text.len().min(at + LONGEST_TUPLE)];
            let opens = (may_open || had_tuple) && matches!(byte, b'(' | b'[' | b'{');
            if let Some(close) = opens.then(|| closing_bracket(ahead)).flatten() {
                at += close;
                had_tuple = true;
            }
            may_open = false;
        }
        at += 1;
    }
    at
}

/// Adds the cells of `text` to `row`. With `merges`, a run of separators counts as one.
#[inline]
fn scan(
    mut text: &[u8],
    separates: impl Fn(u8) -> bool + Copy,
    merges: bool,
    row: &mut Row,
) -> Quotes {
    let mut quotes = Quotes::Closed;
    loop {
        let is_padding = |byte: u8| match separates(byte) {
            true => merges,
            false => is_blank(byte),
        };
        let start = text.iter().position(|&byte| !is_padding(byte));
        text = &text[start.unwrap_or(text.len())..];
        if merges && text.is_empty() {
            return quotes;
        }
        let quoted = (text.first() == Some(&b'"')).then(|| quoted_cell(text, separates));
        let length = if let Some(Ok((cell, length))) = quoted {
            row.push_field(cell.trim_ascii());
            length
        } else {
            if let Some(Err(fault)) = quoted {
                quotes = quotes.max(fault);
            }
            let length = bare_cell(text, separates);
            row.push_field(text[..length].trim_ascii());
            length
        };
        match text.get(length + 1..) {
            Some(rest) => text = rest,
            None => return quotes,
        }
    }
}

fn scan_arrow(line: &[u8], arrow: &str, spaced_names: bool, row: &mut Row) -> Quotes {
    let line = line.trim_ascii();
    let line = line.strip_suffix(b";").unwrap_or(line);
    let separates = |byte: u8| byte == b',' || (!spaced_names && is_blank(byte));
    let Some(at) = memmem::find(line, arrow.as_bytes()) else {
        return scan(line, separates, true, row);
    };
    let neighbours = match line[at + arrow.len()..].trim_ascii() {
        [b'[', inner @ .., b']'] | [b'{', inner @ .., b'}'] => inner,
        bare => bare,
    };
    scan(&line[..at], |_| false, false, row).max(scan(neighbours, separates, true, row))
}

impl Splitter {
    /// A splitter for rows without attributes.
    pub fn new(separator: Separator) -> Self {
        Self {
            separator,
            attributes: false,
        }
    }

    /// Whether one byte separates the cells, as in CSV.
    pub fn is_delimited(&self) -> bool {
        matches!(self.separator, Separator::Byte(_))
    }

    /// The arrow that stands between a vertex and its neighbours, if there is one.
    pub fn arrow(&self) -> Option<&'static str> {
        match self.separator {
            Separator::Arrow { arrow, .. } => Some(arrow),
            _ => None,
        }
    }

    /// Puts the cells of `line` into `row`.
    #[inline]
    pub fn split(&self, mut line: &[u8], row: &mut Row) -> Quotes {
        row.clear();
        if self.attributes
            && let Some(start) = attributes_start(line)
        {
            line = &line[..start - 1];
        }
        match self.separator {
            Separator::Blanks => scan(line, is_blank, true, row),
            Separator::Byte(delimiter) => scan(line, |byte| byte == delimiter, false, row),
            Separator::Arrow {
                arrow,
                spaced_names,
            } => scan_arrow(line, arrow, spaced_names, row),
        }
    }

    /// The cells of `line`.
    pub fn cells(&self, line: &[u8]) -> Row {
        let mut row = Row::new();
        self.split(line, &mut row);
        row
    }
}
