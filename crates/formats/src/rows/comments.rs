//! Telling a comment from a row whose first name starts with `#`, `%` or `//`.

use std::ops::RangeInclusive;

use rustc_hash::FxHashSet;

use super::cells::{Row, Splitter, attributes_start, is_number, width};
use super::header;
use crate::fields::is_comment;

/// What a line that starts like a comment is taken for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// A comment.
    Comment,
    /// A comment that could be a row, which the user is told.
    DoubtfulComment,
    /// A row that could be a comment, which the user is told.
    DoubtfulRow,
    /// A row.
    Row,
}

/// What the plain rows of a file look like, and so what a row that starts like a comment would.
pub struct Comments {
    splitter: Splitter,
    widths: RangeInclusive<usize>,
    /// Whether the second cells are numbers.
    numeric: bool,
    names: FxHashSet<Vec<u8>>,
    /// The verdict on lines that start like a comment and have the shape of a row.
    lookalikes: Verdict,
}

/// What follows the marks that open a comment.
pub fn without_marker(line: &[u8]) -> &[u8] {
    let line = line.trim_ascii_start();
    let marks = line.iter().take_while(|byte| b"#%/".contains(byte)).count();
    &line[marks..]
}

/// Whether the marker runs straight into a word, as it does in a name.
fn is_attached(line: &[u8]) -> bool {
    !matches!(without_marker(line), [] | [b' ', ..])
}

impl Comments {
    /// Learns from a file's first lines: the `plain` ones, and those that are `marked` like comments.
    pub fn learn(splitter: Splitter, plain: &[&[u8]], marked: &[&[u8]]) -> Self {
        let mut comments = Self {
            splitter,
            widths: 2..=usize::MAX,
            numeric: false,
            names: FxHashSet::default(),
            lookalikes: Verdict::DoubtfulComment,
        };
        let mut has_marked_names = false;
        let mut widths = Vec::new();
        let mut numbers = 0;
        let mut row = Row::new();
        for line in plain {
            splitter.split(line, &mut row);
            widths.push(width(&row));
            numbers += usize::from(row.get(1).is_some_and(is_number));
            has_marked_names |= row.get(1).is_some_and(is_comment);
            if !marked.is_empty() {
                let names = row.iter().take(3).map(<[u8]>::to_vec);
                comments.names.extend(names);
            }
        }
        comments.numeric = 2 * numbers > plain.len();
        if let Some((&least, &most)) = widths.iter().min().zip(widths.iter().max()) {
            // The rows of an adjacency list have any length.
            let is_ragged = most > least + 1;
            comments.widths = if is_ragged {
                1..=usize::MAX
            } else {
                least..=most
            };
        }

        let lookalikes: Vec<Row> = (marked.iter())
            .filter(|line| comments.judge(line) != Verdict::Comment)
            .filter(|line| is_attached(line) || splitter.attributes)
            .map(|line| splitter.cells(line))
            .collect();
        let ends_marked = |row: &Row| row.get(1).is_some_and(is_comment);
        has_marked_names |= lookalikes.iter().any(ends_marked);
        if has_marked_names {
            comments.lookalikes = Verdict::Row;
        } else if comments.are_new_names(&lookalikes, plain.len()) {
            comments.lookalikes = Verdict::DoubtfulRow;
        }
        comments
    }

    /// Whether `rows` bring names of their own, unlike rows that were commented out, and belong to the graph.
    fn are_new_names(&self, rows: &[Row], plain_rows: usize) -> bool {
        let is_commented_out = |row: &Row| {
            let name = without_marker(&row[0]);
            self.names.contains(name) || (self.numeric && is_number(name))
        };
        let has_known_end = |row: &Row| row.get(1).is_some_and(|name| self.names.contains(name));
        let belong = rows.iter().any(has_known_end) || (rows.len() > 1 && plain_rows <= 1);
        belong && !rows.iter().any(is_commented_out)
    }

    /// What a line that starts like a comment is.
    pub fn judge(&self, line: &[u8]) -> Verdict {
        let Splitter { attributes, .. } = self.splitter;
        if attributes && attributes_start(line).is_none() {
            return Verdict::Comment;
        }
        let row = self.splitter.cells(line);
        let second = row.get(1);
        let has_shape = self.widths.contains(&width(&row))
            && (!self.numeric || second.is_some_and(|cell| is_number(cell) || is_comment(cell)));
        let is_known = |cell: &[u8]| self.names.contains(cell) && !is_number(cell);
        let has_known_name = row.iter().take(2).any(is_known);
        // A file with such names may have rows of a length that its plain rows do not show.
        let mut further = row.iter().skip(1);
        let has_marked_name = further.any(|cell| is_comment(cell) && is_attached(cell));
        let has_shape = has_shape || (is_attached(line) && (has_known_name || has_marked_name));
        if !has_shape || (!has_known_name && header::names_columns(&row)) {
            Verdict::Comment
        } else if is_attached(line) || attributes || is_known(&row[0]) {
            self.lookalikes
        } else if has_known_name || self.splitter.is_delimited() {
            Verdict::DoubtfulComment
        } else {
            Verdict::Comment
        }
    }
}
