//! Vertex sets of a width that is known at compile time, so that they live in registers.

/// A set of up to `64 * W` vertices.
pub type Set<const W: usize> = [u64; W];

#[inline(always)]
pub fn and<const W: usize>(mut a: Set<W>, b: &Set<W>) -> Set<W> {
    for i in 0..W {
        a[i] &= b[i];
    }
    a
}

#[inline(always)]
pub fn or<const W: usize>(mut a: Set<W>, b: &Set<W>) -> Set<W> {
    for i in 0..W {
        a[i] |= b[i];
    }
    a
}

#[inline(always)]
pub fn minus<const W: usize>(mut a: Set<W>, b: &Set<W>) -> Set<W> {
    for i in 0..W {
        a[i] &= !b[i];
    }
    a
}

#[inline(always)]
pub fn is_empty<const W: usize>(set: &Set<W>) -> bool {
    let mut any = 0;
    for word in set {
        any |= word;
    }
    any == 0
}

#[inline(always)]
pub fn count<const W: usize>(set: &Set<W>) -> usize {
    let mut count = 0;
    for word in set {
        count += word.count_ones() as usize;
    }
    count
}

/// The smallest member of a set that has one. Narrow sets need no branch for it.
#[inline(always)]
pub fn first<const W: usize>(set: &Set<W>) -> usize {
    debug_assert!(!is_empty(set));
    if W > 8 {
        return set
            .iter()
            .position(|&word| word != 0)
            .map_or(0, |i| 64 * i + set[i].trailing_zeros() as usize);
    }
    let mut first = 64 * (W - 1) + set[W - 1].trailing_zeros() as usize;
    for i in (0..W - 1).rev() {
        first = std::hint::select_unpredictable(
            set[i] != 0,
            64 * i + set[i].trailing_zeros() as usize,
            first,
        );
    }
    // The remainder changes nothing, but lets the compiler drop bounds checks.
    first % (64 * W)
}

/// The largest member.
#[inline(always)]
pub fn last<const W: usize>(set: &Set<W>) -> Option<usize> {
    set.iter()
        .rposition(|&word| word != 0)
        .map(|i| 64 * i + set[i].ilog2() as usize)
}

/// The set with `v` added or removed. Narrow sets stay in registers, as no word is indexed.
#[inline(always)]
pub fn flip<const W: usize>(mut set: Set<W>, v: usize) -> Set<W> {
    if W > 8 {
        set[v / 64] ^= 1 << (v % 64);
        return set;
    }
    for (i, word) in set.iter_mut().enumerate() {
        *word ^= u64::from(i == v / 64) << (v % 64);
    }
    set
}
