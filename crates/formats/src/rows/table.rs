//! The data rows of a sample as columns, and the words in which a refusal offers its readings.

use super::cells::{Row, width};
use super::column::Column;
use super::header::{self, Pair};
use super::sample::{Entry, Sample};

/// An overlap from which two columns look like the ends of a graph's edges.
pub const CLEAR_OVERLAP: f64 = 0.3;
/// In fewer rows, a pattern may well be chance.
pub const TELLING_ROWS: usize = 5;

/// The advice for names that hold the separator.
pub const SPACED_NAMES: &str =
    "if names hold blanks, write the file with tabs or commas between them, or quote them";

/// The data rows of a sample.
pub struct Table<'a> {
    /// All of the sample.
    pub sample: &'a Sample,
    /// The names of the columns.
    pub header: Option<&'a Row>,
    /// The rows below the heading.
    pub rows: &'a [Entry],
    /// The first column that is no index.
    pub start: usize,
    /// The number of columns.
    pub width: usize,
}

impl<'a> Table<'a> {
    /// The table of `rows`, whose columns before `start` are an index.
    pub fn new(
        sample: &'a Sample,
        header: Option<&'a Row>,
        rows: &'a [Entry],
        start: usize,
    ) -> Self {
        let widths = rows.iter().map(|row| width(&row.cells));
        Self {
            sample,
            header,
            rows,
            start,
            width: widths.max().unwrap_or(0),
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

    /// The first three columns after the index.
    pub fn first_three(&self) -> [Column<'a>; 3] {
        [0, 1, 2].map(|offset| self.column(self.start + offset))
    }

    /// The name of the column at `place`.
    pub fn name(&self, place: usize) -> Option<&[u8]> {
        self.header?.get(place)
    }

    /// The flag that makes these columns the ends.
    pub fn flag(&self, (first, second): Pair) -> String {
        let [first, second] = [first, second].map(|place| header::title(self.header, place));
        format!("`--columns {first},{second}`")
    }

    /// The refusal where either pair of columns could be the ends.
    pub fn two_pairs(&self, likelier: Pair, other: Pair) -> String {
        format!(
            "this table has more than one pair of columns that could be the two ends; choose with {} or {}",
            self.flag(likelier),
            self.flag(other)
        )
    }

    /// The refusal where the rows could be `what`.
    pub fn or_edges(&self, what: &str) -> String {
        format!(
            "these rows could be {what}, or one edge each, with further columns to be ignored ({})",
            self.flag(self.usual_ends())
        )
    }
}
