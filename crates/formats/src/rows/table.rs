//! The data rows of a sample as columns, and the doubts that they can raise.

use super::cells::{Row, width};
use super::column::{Column, Kind};
use super::header::{self, Pair};
use super::sample::{Sample, SampleRow};

/// An overlap from which two columns look like the ends of a graph's edges.
pub const CLEAR_OVERLAP: f64 = 0.3;
/// A pattern in fewer rows than this may well be chance.
pub const SIGNIFICANT_ROWS: usize = 5;

/// The advice for names that hold the separator.
pub const SPACED_NAMES: &str =
    "if names hold blanks, write the file with tabs or commas between them, or quote them";

/// A second reading of a table, besides that of one edge in each row.
pub struct Doubt {
    /// What the rows could be, with the flag for each reading.
    pub text: String,
    /// Whether the rows speak against being edges. If so the file is refused, and otherwise read with a warning.
    pub refuses: bool,
}

impl Doubt {
    /// A doubt that refuses the file if `refuses`, and otherwise warns.
    pub fn new(refuses: bool, text: impl Into<String>) -> Self {
        let text = text.into();
        Self { text, refuses }
    }
}

/// The data rows of a sample.
pub struct Table<'a> {
    /// All of the sample.
    pub sample: &'a Sample,
    /// The names of the columns.
    pub header: Option<&'a Row>,
    /// The rows below the heading.
    pub rows: &'a [SampleRow],
    /// The place of the first column that is no index.
    pub start: usize,
    /// The number of columns.
    pub width: usize,
    /// What the column before `start` holds.
    pub index: Kind,
    /// The column at `start`.
    pub first: Column<'a>,
    /// The column after that.
    pub second: Column<'a>,
    /// The column after the usual ends.
    pub third: Column<'a>,
}

impl<'a> Table<'a> {
    /// The table of `rows`. Columns at its left that are empty or have no name count as an index.
    pub fn new(sample: &'a Sample, header: Option<&'a Row>, rows: &'a [SampleRow]) -> Self {
        let is_index = |&place: &usize| match header {
            Some(header) => header.get(place).is_some_and(header::is_index),
            None => !rows.is_empty() && rows.iter().all(|row| row.cells.get(place) == Some(b"")),
        };
        let start = (0..).take_while(is_index).count();
        let index = (start > 0).then(|| Column::of(rows, start - 1).kind);
        Self {
            sample,
            header,
            rows,
            start,
            width: rows.iter().map(|row| width(&row.cells)).max().unwrap_or(0),
            index: index.unwrap_or(Kind::Empty),
            first: Column::of(rows, start),
            second: Column::of(rows, start + 1),
            third: Column::of(rows, start + 2),
        }
    }

    /// The first two columns after the index.
    pub fn usual_ends(&self) -> Pair {
        (self.start, self.start + 1)
    }

    /// The column at `place`.
    pub fn column(&self, place: usize) -> Column<'a> {
        Column::of(self.rows, place)
    }

    /// Whether the column at `place` has a name, and that passes `test`.
    pub fn is_called(&self, place: usize, test: fn(&[u8]) -> bool) -> bool {
        self.header.and_then(|row| row.get(place)).is_some_and(test)
    }

    /// The flag that makes these columns the ends.
    pub fn flag(&self, (first, second): Pair) -> String {
        let [first, second] = [first, second].map(|place| header::title(self.header, place));
        format!("`--columns {first},{second}`")
    }

    /// Whether one byte separates the cells, so that names may hold blanks.
    pub fn is_delimited(&self) -> bool {
        self.sample.dialect.splitter.is_delimited()
    }

    /// `text`, with advice if further cells may be parts of names.
    pub fn with_advice_on_names(&self, text: String) -> String {
        match self.first.kind {
            Kind::Word if !self.is_delimited() => format!("{text}; {SPACED_NAMES}"),
            _ => text,
        }
    }

    /// Says that either pair of columns could be the ends.
    pub fn two_pairs(&self, one: Pair, other: Pair) -> String {
        let [one, other] = [one, other].map(|pair| self.flag(pair));
        format!(
            "this table has more than one pair of columns that could be the two ends; choose with {one} or {other}"
        )
    }

    /// Says that the rows could be `what` as well as edges.
    pub fn or_edges(&self, what: &str) -> String {
        let flag = self.flag(self.usual_ends());
        format!(
            "these rows could be {what}, or one edge each, with further columns to be ignored ({flag})"
        )
    }
}
