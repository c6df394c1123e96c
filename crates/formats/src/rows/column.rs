//! What the cells of a sample say about its columns.

use rustc_hash::FxHashSet;

use super::cells::is_number;
use super::sample::SampleRow;
use crate::fields::natural;
use crate::ids::whole_float;

/// What a cell holds, from the narrowest kind to the widest. A column has the widest kind of its cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    Empty,
    Integer,
    /// Such as `3.0`.
    WholeFloat,
    Fraction,
    Word,
}

impl Kind {
    /// The kind of `cell`.
    pub fn of(cell: &[u8]) -> Self {
        if cell.is_empty() {
            Self::Empty
        } else if natural(cell.strip_prefix(b"-").unwrap_or(cell)).is_some() {
            Self::Integer
        } else if !is_number(cell) {
            Self::Word
        } else if whole_float(cell).is_some() {
            Self::WholeFloat
        } else {
            Self::Fraction
        }
    }

    /// The kind of a column with these cells.
    pub fn of_all<'a>(cells: impl IntoIterator<Item = &'a [u8]>) -> Self {
        cells.into_iter().map(Self::of).max().unwrap_or(Self::Empty)
    }
}

/// A cell as a whole number, however it is written.
pub fn whole(cell: &[u8]) -> Option<i64> {
    natural(cell)
        .map(|number| number as i64)
        .or_else(|| whole_float(cell))
}

/// Whether `cells` count up by one, from 0 or from 1.
pub fn is_counter<'a>(cells: impl IntoIterator<Item = &'a [u8]>) -> bool {
    let mut numbers = cells.into_iter().map(whole);
    let Some(Some(first @ (0 | 1))) = numbers.next() else {
        return false;
    };
    numbers
        .zip(first + 1..)
        .all(|(number, next)| number == Some(next))
}

/// Whether `lists[i]` holds the neighbours of vertex `i`, with each edge in both of its lists.
pub fn are_neighbour_lists(lists: &[Vec<i64>]) -> bool {
    [0, 1].into_iter().any(|first: i64| {
        let numbered = lists.iter().zip(first..);
        let arcs: Vec<(i64, i64)> = numbered
            .flat_map(|(list, v)| list.iter().map(move |&u| (v, u)))
            .collect();
        let distinct: FxHashSet<&(i64, i64)> = arcs.iter().collect();
        let is_mutual = |&(v, u): &(i64, i64)| u != v && distinct.contains(&(u, v));
        !arcs.is_empty() && distinct.len() == arcs.len() && arcs.iter().all(is_mutual)
    })
}

/// One column of some rows.
pub struct Column<'a> {
    /// A cell for each row; an empty one where the row is too short.
    pub cells: Vec<&'a [u8]>,
    /// The different cells that are not empty.
    pub values: FxHashSet<&'a [u8]>,
    /// What they hold.
    pub kind: Kind,
}

impl<'a> Column<'a> {
    /// The column at `place`, counted from 0.
    pub fn of(rows: &'a [SampleRow], place: usize) -> Self {
        let cell = |row: &'a SampleRow| row.cells.get(place).unwrap_or_default();
        let cells: Vec<&[u8]> = rows.iter().map(cell).collect();
        let mut values: FxHashSet<&[u8]> = cells.iter().copied().collect();
        values.remove(&b""[..]);
        Self {
            kind: Kind::of_all(values.iter().copied()),
            cells,
            values,
        }
    }

    /// Whether every row has a cell of its own.
    pub fn is_distinct(&self) -> bool {
        self.values.len() == self.cells.len()
    }

    /// Whether the cells are whole numbers that rise from row to row.
    pub fn is_rising(&self) -> bool {
        let numbers: Option<Vec<i64>> = self.cells.iter().map(|cell| whole(cell)).collect();
        numbers.is_some_and(|numbers| numbers.is_sorted_by(|a, b| a < b))
    }

    /// Whether it holds nothing but zeros and ones.
    pub fn is_binary(&self) -> bool {
        let is_bit = |cell: &&[u8]| matches!(whole(cell), Some(0 | 1));
        self.values.iter().all(is_bit)
    }

    /// |A ∩ B| / |A ∪ B| for the values A and B of the two columns. It is usually high for the two ends of edges.
    pub fn overlap(&self, other: &Self) -> f64 {
        let shared = self.values.intersection(&other.values).count();
        shared as f64 / (self.values.len() + other.values.len() - shared).max(1) as f64
    }

    /// Whether a value is in both columns.
    pub fn meets(&self, other: &Self) -> bool {
        !self.values.is_disjoint(&other.values)
    }

    /// How many rows would be loops, if the two columns were the ends.
    pub fn loops(&self, other: &Self) -> usize {
        let pairs = self.cells.iter().zip(&other.cells);
        pairs.filter(|(u, v)| u == v).count()
    }

    /// How many rows would repeat an earlier one, if the two columns were the ends.
    pub fn repeats(&self, other: &Self) -> usize {
        let pairs: FxHashSet<_> = self.cells.iter().zip(&other.cells).collect();
        self.cells.len() - pairs.len()
    }
}
