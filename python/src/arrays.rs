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

/// The array that [`pairs`] reads as `edges`.
pub fn ends(edges: impl Iterator<Item = (usize, usize)>) -> Vec<u8> {
    let vertices = edges.flat_map(|(u, v)| [u as u32, v as u32]);
    vertices.flat_map(u32::to_ne_bytes).collect()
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

    /// The entries, or only those on and above the diagonal.
    pub fn entries(&self, only_upper: bool) -> impl Iterator<Item = (usize, usize)> {
        (0..self.count()).flat_map(move |u| {
            let row = if only_upper {
                self.upper(u)
            } else {
                self.row(u)
            };
            row.iter().map(move |v| (u, number(v)))
        })
    }

    fn row(&self, u: usize) -> &[Word] {
        &self.columns[self.starts[u]..self.starts[u + 1]]
    }

    /// Row `u` from its first entry that is not below the diagonal.
    fn upper(&self, u: usize) -> &[Word] {
        let row = self.row(u);
        &row[row.iter().take_while(|&v| number(v) < u).count()..]
    }

    /// Whether the rows are sorted, and the lower half transposed is the upper half.
    pub fn is_symmetric(&self) -> bool {
        // `next[v]` is the index in `transposed` at which row v gets its next entry.
        let mut next = Vec::with_capacity(self.count());
        let mut size = 0;
        for u in 0..self.count() {
            next.push(size as u32);
            size += self.upper(u).len();
        }
        let mut transposed = vec![Word::default(); size];
        for u in 0..self.count() {
            for v in self.row(u).iter().map(number).take_while(|&v| v <= u) {
                let Some(slot) = transposed.get_mut(next[v] as usize) else {
                    return false;
                };
                *slot = (u as u32).to_ne_bytes();
                next[v] += 1;
            }
        }
        // A row of `transposed` with too many entries or too few has the wrong length, and differs.
        let mut start = 0;
        next.iter().enumerate().all(|(u, &end)| {
            let places = std::mem::replace(&mut start, end as usize)..end as usize;
            transposed.get(places) == Some(self.upper(u))
        })
    }
}
