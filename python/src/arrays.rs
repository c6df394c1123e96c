//! Edges from the bytes of Python's and NumPy's arrays of 32-bit integers.

use stabsym::Error;

type Word = [u8; size_of::<u32>()];

fn number(word: &Word) -> usize {
    u32::from_ne_bytes(*word) as usize
}

/// The edges in an array that holds the two ends of each.
pub fn pairs(ends: &[u8]) -> impl Iterator<Item = (usize, usize)> {
    let (pairs, _) = ends.as_chunks().0.as_chunks();
    pairs.iter().map(|[u, v]| (number(u), number(v)))
}

/// A matrix in compressed sparse rows.
pub struct Rows<'a> {
    /// Where each row starts in `columns`, and where the last one ends.
    starts: Vec<usize>,
    columns: &'a [Word],
}

impl<'a> Rows<'a> {
    /// The matrix with SciPy's `indptr` and `indices`.
    pub fn new(starts: &[u8], columns: &'a [u8]) -> Result<Self, Error> {
        let starts: Vec<usize> = starts.as_chunks().0.iter().map(number).collect();
        let (columns, _) = columns.as_chunks();
        if !starts.is_sorted() || starts.last().is_none_or(|&end| end > columns.len()) {
            return Err(Error::Invalid("the sparse matrix is damaged".into()));
        }
        Ok(Self { starts, columns })
    }

    /// The number of rows.
    pub fn count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The entries, without those below the diagonal that are found to mirror one above it.
    ///
    /// Merging a repeated edge later costs far more. In a symmetric matrix with sorted rows, the
    /// mirror images come up in each row's own order, so one place per row finds them all.
    pub fn edges(&self) -> impl Iterator<Item = (usize, usize)> {
        let row = |u: usize| self.columns[self.starts[u]..self.starts[u + 1]].iter();
        // For each row, the places of the entries above the diagonal that have not been mirrored.
        let above = |u: usize| {
            let below = row(u).take_while(|&v| number(v) <= u).count();
            self.starts[u] + below..self.starts[u + 1]
        };
        let mut waiting: Vec<_> = (0..self.count()).map(above).collect();
        let entries = (0..self.count()).flat_map(move |u| row(u).map(move |v| (u, number(v))));
        entries.filter(move |&(u, v)| {
            let is_mirrored =
                v < u && !waiting[v].is_empty() && number(&self.columns[waiting[v].start]) == u;
            if is_mirrored {
                waiting[v].start += 1;
            }
            !is_mirrored
        })
    }
}
