//! Packs the rows and columns of a bit matrix that a mask selects.
//!
//! All rows lose the same columns, so the moves are planned once and then made on several rows at once, in six shifts
//! per word (the parallel suffix method in Warren's *Hacker's Delight*). The PEXT instruction would do it in one, but
//! takes hundreds of cycles on AMD's processors up to Zen 2.

use crate::graph::{Vertex, bits};

/// The rows that are packed together.
const LANES: usize = 4;

/// What happens to one word of every row.
struct Column {
    index: usize,
    mask: u64,
    /// The bits that move down by 1, 2, 4, 8, 16 and 32 places, in that order.
    moves: [u64; 6],
}

impl Column {
    #[inline(always)]
    fn new(index: usize, mask: u64) -> Self {
        // A bit moves by the number of gaps below it. Each round finds one binary digit of that number.
        let (mut kept, mut gaps, mut moves) = (mask, !mask << 1, [0; 6]);
        for (round, moving) in moves.iter_mut().enumerate() {
            let odd = (0..6).fold(gaps, |parity, step| parity ^ parity << (1 << step));
            *moving = kept & odd;
            (kept, gaps) = (kept ^ *moving | *moving >> (1 << round), gaps & !odd);
        }
        Self { index, mask, moves }
    }

    #[inline(always)]
    fn extract(&self, rows: &[&[u64]; LANES]) -> [u64; LANES] {
        let mut words = [0; LANES];
        for lane in 0..LANES {
            words[lane] = rows[lane][self.index];
        }
        for word in &mut words {
            *word &= self.mask;
            for round in 0..6 {
                let moving = *word & self.moves[round];
                *word = *word ^ moving | moving >> (1 << round);
            }
        }
        words
    }
}

/// The buffer for a plan, which is reused.
#[derive(Default)]
pub struct Packer(Vec<Column>);

impl Packer {
    /// Writes the submatrix on `mask` to `out`, with a row every `stride` words. Words past a row's end are left alone.
    #[inline(always)]
    pub fn pack<'a>(
        &mut self,
        row: impl Fn(Vertex) -> &'a [u64],
        mask: &[u64],
        out: &mut [u64],
        stride: usize,
    ) {
        self.0.clear();
        for (index, &word) in mask.iter().enumerate().filter(|(_, word)| **word != 0) {
            self.0.push(Column::new(index, word));
        }
        let (mut vertices, mut next) = (bits::ones(mask), 0);
        while let Some(first) = vertices.next() {
            // Spare lanes repeat the first.
            let mut rows = [row(first); LANES];
            let mut starts = [next; LANES];
            for (lane, v) in (1..LANES).zip(&mut vertices) {
                (rows[lane], starts[lane]) = (row(v), next + lane * stride);
            }
            next += LANES * stride;
            let (mut words, mut filled, mut at) = ([0u64; LANES], 0, 0);
            for column in &self.0 {
                let packed = column.extract(&rows);
                let count = column.mask.count_ones();
                for lane in 0..LANES {
                    words[lane] |= packed[lane] << filled;
                }
                if filled + count >= 64 {
                    for lane in 0..LANES {
                        out[starts[lane] + at] = words[lane];
                    }
                    for lane in 0..LANES {
                        words[lane] = packed[lane] >> 1 >> (63 - filled);
                    }
                    at += 1;
                }
                filled = (filled + count) % 64;
            }
            if filled > 0 {
                for lane in 0..LANES {
                    out[starts[lane] + at] = words[lane];
                }
            }
        }
    }
}
