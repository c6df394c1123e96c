//! Vertex sets as slices of words.

use std::ops::{Deref, DerefMut};

use super::Vertex;

/// Whether `v` is in `set`.
#[inline(always)]
pub fn has(set: &[u64], v: Vertex) -> bool {
    set[v as usize / 64] >> (v % 64) & 1 != 0
}

/// Adds `v` to `set`.
#[inline(always)]
pub fn insert(set: &mut [u64], v: Vertex) {
    set[v as usize / 64] |= 1 << (v % 64);
}

/// Takes `v` out of `set`.
#[inline(always)]
pub fn remove(set: &mut [u64], v: Vertex) {
    set[v as usize / 64] &= !(1 << (v % 64));
}

/// The smallest member.
#[inline(always)]
pub fn first(set: &[u64]) -> Option<Vertex> {
    set.iter()
        .position(|&word| word != 0)
        .map(|i| i as Vertex * 64 + set[i].trailing_zeros())
}

/// The members in rising order.
#[inline(always)]
pub fn ones(set: &[u64]) -> Ones<impl Iterator<Item = u64> + '_> {
    Ones::new(set.iter().copied())
}

/// The members of both sets in rising order.
#[inline(always)]
pub fn common<'a>(a: &'a [u64], b: &'a [u64]) -> Ones<impl Iterator<Item = u64> + 'a> {
    Ones::new(a.iter().zip(b).map(|(a, b)| a & b))
}

/// The positions of the set bits in a run of words.
pub struct Ones<I> {
    words: I,
    word: u64,
    base: Vertex,
}

impl<I> Ones<I> {
    /// Starts before the first word.
    #[inline(always)]
    pub fn new(words: I) -> Self {
        Self {
            words,
            word: 0,
            base: Vertex::wrapping_sub(0, 64),
        }
    }
}

impl<I: Iterator<Item = u64>> Iterator for Ones<I> {
    type Item = Vertex;

    #[inline(always)]
    fn next(&mut self) -> Option<Vertex> {
        while self.word == 0 {
            self.word = self.words.next()?;
            self.base = self.base.wrapping_add(64);
        }
        let bit = self.word.trailing_zeros();
        self.word &= self.word - 1;
        Some(self.base + bit)
    }
}

/// An owned vertex set.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Bits(Vec<u64>);

impl Bits {
    /// The empty set, with room for `n` vertices.
    pub fn new(n: usize) -> Self {
        Self(vec![0; n.div_ceil(64)])
    }

    /// All of `0..n`.
    pub fn full(n: usize) -> Self {
        Self(
            (0..n.div_ceil(64))
                .map(|i| !0 >> (64 * (i + 1)).saturating_sub(n))
                .collect(),
        )
    }

    /// The set of `members`, which are below `n`.
    pub fn of(n: usize, members: impl IntoIterator<Item = Vertex>) -> Self {
        let mut set = Self::new(n);
        for v in members {
            insert(&mut set, v);
        }
        set
    }
}

impl Deref for Bits {
    type Target = [u64];

    #[inline(always)]
    fn deref(&self) -> &[u64] {
        &self.0
    }
}

impl DerefMut for Bits {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [u64] {
        &mut self.0
    }
}
