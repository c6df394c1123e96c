//! The automorphisms that fix each unit taken so far.
//!
//! They are kept as a pool of random elements, which by bad luck may generate too little. But the
//! order of each stabiliser is known beforehand, and the orbit lengths along any chain multiply to
//! at most the order of what the pool generates. A pool for which they reach the known order is
//! therefore proven whole.

use std::sync::Arc;

use fastrand::Rng;
use num_bigint::BigUint;

use crate::graph::Vertex;
use crate::symmetry::{Moves, Orbits, RandomGenerators, Transversal};
use crate::work::Work;

/// A group is small if its order has at most this many bits. No subgroup then needs more generators
/// than that.
const SMALL_BITS: u64 = 16;
/// The elements of a pool beyond those that may be needed. Each halves the chance of losing part of
/// the group.
const SPARE_ELEMENTS: usize = 6;
/// Above this many bits in the order, proving a pool whole costs more than it can save.
const MAX_PROVEN_BITS: u64 = 400;
/// The pools that are tried for a small group, which they all but surely suffice for, and for a
/// large one.
const SMALL_TRIES: usize = 200;
const LARGE_TRIES: usize = 4;
/// The work of one stabiliser, for each unit and each bit of the order.
const WORK_PER_UNIT_AND_BIT: Work = 30;

/// A group that acts on the units.
pub struct Subgroup {
    pool: RandomGenerators,
    orbits: Orbits,
    orbit_sizes: Vec<usize>,
    /// The order, if the pool is proven to generate the whole group.
    order: Option<BigUint>,
}

/// Whether all stabilisers in a group of this order get proven, and trying all its elements is
/// quick.
pub fn is_small(order: &BigUint) -> bool {
    order.bits() <= SMALL_BITS
}

/// Whether `pool` is seen to generate a group of at least this order.
fn reaches(mut pool: RandomGenerators, order: &BigUint, rng: &mut Rng) -> bool {
    let mut product = BigUint::from(1u8);
    loop {
        let sizes = pool.orbits().sizes();
        let longest = (0..).zip(sizes).max_by_key(|&(_, size)| size);
        let Some((point, size @ 2..)) = longest else {
            return false;
        };
        product *= size;
        if product >= *order {
            return true;
        }
        let tree = pool.transversal(point);
        pool.stabilise(&tree, rng);
    }
}

impl Subgroup {
    /// The group of this `order` that `generators` generate on `n` units.
    pub fn whole(n: usize, generators: &[Moves], order: &BigUint, rng: &mut Rng) -> Self {
        let size = order.bits().min(SMALL_BITS) as usize + SPARE_ELEMENTS;
        let draw = |rng: &mut Rng| RandomGenerators::new(n, generators, size, rng);
        Self::drawn(draw, Some(order.clone()), rng)
    }

    /// Draws pools until one is proven to have the `order` that it should have, or that seems
    /// hopeless.
    fn drawn(
        draw: impl Fn(&mut Rng) -> RandomGenerators,
        order: Option<BigUint>,
        rng: &mut Rng,
    ) -> Self {
        if let Some(order) = order.filter(|order| order.bits() <= MAX_PROVEN_BITS) {
            let tries = if is_small(&order) {
                SMALL_TRIES
            } else {
                LARGE_TRIES
            };
            for _ in 0..tries {
                let pool = draw(rng);
                if reaches(pool.clone(), &order, rng) {
                    return Self::of(pool, Some(order));
                }
            }
        }
        Self::of(draw(rng), None)
    }

    fn of(pool: RandomGenerators, order: Option<BigUint>) -> Self {
        let orbits = pool.orbits();
        Self {
            orbit_sizes: orbits.sizes(),
            orbits,
            pool,
            order,
        }
    }

    /// Whether this is proven to be the whole stabiliser, and not just a part of it.
    pub fn is_whole(&self) -> bool {
        self.order.is_some()
    }

    /// The orbits on the units.
    pub fn orbits(&self) -> &Orbits {
        &self.orbits
    }

    /// The length of the orbit of `unit`.
    pub fn orbit_size(&self, unit: Vertex) -> usize {
        self.orbit_sizes[self.orbits.smallest(unit) as usize]
    }

    /// The ways from the orbit of `unit` to it, and its stabiliser, unless that is known to be
    /// trivial.
    pub fn stabiliser(&self, unit: Vertex, rng: &mut Rng) -> (Transversal, Option<Arc<Self>>) {
        let tree = self.pool.transversal(unit);
        let order = self.order.as_ref().map(|order| order / tree.orbit().len());
        if order == Some(BigUint::from(1u8)) {
            return (tree, None);
        }
        let draw = |rng: &mut Rng| {
            let mut pool = self.pool.clone();
            pool.stabilise(&tree, rng);
            pool
        };
        let stabiliser = Self::drawn(draw, order, rng);
        (tree, Some(Arc::new(stabiliser)))
    }

    /// Roughly what [`Self::stabiliser`] costs.
    pub fn stabiliser_work(&self) -> Work {
        let bits = self.order.as_ref().map_or(SMALL_BITS, BigUint::bits);
        WORK_PER_UNIT_AND_BIT * bits * self.pool.degree() as Work
    }
}
