//! The automorphisms that fix each vertex taken so far.
//!
//! They are kept as random elements, which by bad luck may generate a proper subgroup. But the
//! order of each stabiliser is known beforehand, and the orbit lengths along any chain multiply to
//! at most the order of what the elements generate. If they reach the known order, the elements
//! generate the whole stabiliser.

use std::sync::Arc;

use fastrand::Rng;
use num_bigint::BigUint;
use stabsym_algorithms::symmetry::{Moves, Orbits, RandomGenerators, Transversal};
use stabsym_base::graph::Vertex;
use stabsym_base::work::Work;

/// A group is small if its order has at most this many bits. No subgroup then needs more generators
/// than that.
const SMALL_BITS: u64 = 16;
/// The random elements beyond those that may be needed. Each halves the chance of losing part of
/// the group.
const SPARE_ELEMENTS: usize = 6;
/// Above this many bits in the order, verifying a stabiliser costs more than it can save.
const MAX_PROVEN_BITS: u64 = 400;
/// The draws of generators for a small group, which all but surely suffice, and for a large one.
const SMALL_TRIES: usize = 200;
const LARGE_TRIES: usize = 4;
/// The work of one stabiliser, for each vertex and each bit of the order.
const WORK_PER_VERTEX_AND_BIT: Work = 30;

/// A group that acts on the vertices.
pub struct Subgroup {
    elements: RandomGenerators,
    orbits: Orbits,
    orbit_sizes: Vec<usize>,
    /// The order, if the elements are proven to generate the whole group.
    order: Option<BigUint>,
}

/// Whether all stabilisers in a group of this order get verified, and trying all its elements is
/// quick.
pub fn is_small(order: &BigUint) -> bool {
    order.bits() <= SMALL_BITS
}

/// Whether one random stabiliser chain shows that `elements` generate a group of at least this order.
fn has_order(mut elements: RandomGenerators, order: &BigUint, rng: &mut Rng) -> bool {
    let mut product = BigUint::from(1u8);
    loop {
        let sizes = elements.orbits().sizes();
        let longest = (0..).zip(sizes).max_by_key(|&(_, size)| size);
        let Some((point, size @ 2..)) = longest else {
            return false;
        };
        product *= size;
        if product >= *order {
            return true;
        }
        let transversal = elements.transversal(point);
        elements.stabilise(&transversal, rng);
    }
}

impl Subgroup {
    /// The group of this `order` that `generators` generate on `n` vertices.
    pub fn whole(n: usize, generators: &[Moves], order: &BigUint, rng: &mut Rng) -> Self {
        let size = order.bits().min(SMALL_BITS) as usize + SPARE_ELEMENTS;
        let draw = |rng: &mut Rng| RandomGenerators::new(n, generators, size, rng);
        Self::drawn(draw, Some(order.clone()), rng)
    }

    /// Draws generators until they are proven to give the expected `order`, or the draws run out.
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
                let elements = draw(rng);
                if has_order(elements.clone(), &order, rng) {
                    return Self::of(elements, Some(order));
                }
            }
        }
        Self::of(draw(rng), None)
    }

    fn of(elements: RandomGenerators, order: Option<BigUint>) -> Self {
        let orbits = elements.orbits();
        Self {
            orbit_sizes: orbits.sizes(),
            orbits,
            elements,
            order,
        }
    }

    /// Whether this is proven to be the whole stabiliser, and not just a part of it.
    pub fn is_whole(&self) -> bool {
        self.order.is_some()
    }

    /// The orbits on the vertices.
    pub fn orbits(&self) -> &Orbits {
        &self.orbits
    }

    /// The length of the orbit of `vertex`.
    pub fn orbit_size(&self, vertex: Vertex) -> usize {
        self.orbit_sizes[self.orbits.smallest(vertex) as usize]
    }

    /// The coset representatives for the orbit of `vertex`, and its stabiliser, unless that is known to be
    /// trivial.
    pub fn stabiliser(&self, vertex: Vertex, rng: &mut Rng) -> (Transversal, Option<Arc<Self>>) {
        let transversal = self.elements.transversal(vertex);
        let order = self
            .order
            .as_ref()
            .map(|order| order / transversal.orbit().len());
        if order == Some(BigUint::from(1u8)) {
            return (transversal, None);
        }
        let draw = |rng: &mut Rng| {
            let mut elements = self.elements.clone();
            elements.stabilise(&transversal, rng);
            elements
        };
        let stabiliser = Self::drawn(draw, order, rng);
        (transversal, Some(Arc::new(stabiliser)))
    }

    /// Roughly what [`Self::stabiliser`] costs.
    pub fn stabiliser_work(&self) -> Work {
        let bits = self.order.as_ref().map_or(SMALL_BITS, BigUint::bits);
        WORK_PER_VERTEX_AND_BIT * bits * self.elements.degree() as Work
    }
}
