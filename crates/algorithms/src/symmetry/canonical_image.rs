//! Canonical images: a representative of the orbit of a set, found in microseconds.
//!
//! Members of the set are moved to base points, one stabiliser after another, and of the ways to do
//! that only those with the least signature are followed (Linton's smallest images, as refined by
//! Jefferson, Jonauskyte, Pfeiffer and Waldecker). The result is an image of the set whatever the
//! hashes and the limits do. So sets with one canonical image are equivalent. Rarely, an orbit
//! has two, which costs only time.

use fastrand::Rng;
use rustc_hash::FxHashMap;
use stabsym_base::graph::Vertex;
use stabsym_base::tuning;
use stabsym_base::work::Work;

use super::orbits::Orbits;
use super::random_generators::{RandomGenerators, Transversal};

tuning! {
    /// The images of least signature that are followed. With fewer, the orbit of a very regular set may
    /// get several canonical images. With more, a symmetric set takes longer.
    MAX_TIED_IMAGES: usize = 64, "images";
    /// The points in all stored stabilisers of one group, which take about five bytes each.
    MAX_STORED_POINTS: usize = 16_000_000, "points";
}

/// The work of moving a point to its next image, and for each point that of a stabiliser.
const POINT_WORK: Work = 8;
const STABILISER_WORK: Work = 250;
/// An odd number whose bits look random.
const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;

/// A hash of `value`, such that sums of hashes tell multisets apart.
#[inline]
pub fn scramble(value: u64) -> u64 {
    let product = u128::from(value ^ MULTIPLIER) * u128::from(MULTIPLIER);
    product as u64 ^ (product >> u64::BITS) as u64
}

/// The stabiliser of some base points, unless that is trivial.
struct Stabiliser {
    generators: RandomGenerators,
    orbits: Orbits,
    orbit_sizes: Vec<u32>,
    /// The base point that follows for each orbit that has been used, by its smallest point.
    base_points: FxHashMap<Vertex, usize>,
}

/// The coset representatives for a base point, and the level of its stabiliser unless that is trivial.
struct BasePoint {
    transversal: Transversal,
    next: Option<usize>,
}

/// The canonical image of a set.
pub struct CanonicalImage {
    /// The image of each member.
    pub image: Vec<Vertex>,
    /// Whether the set seems to have no automorphism but the identity.
    pub is_rigid: bool,
    base_points: Vec<usize>,
}

/// Finds canonical images under one group, and keeps the stabilisers that they have needed.
pub struct Canoniser {
    levels: Vec<Stabiliser>,
    base_points: Vec<BasePoint>,
    stored_points: usize,
    rng: Rng,
    /// The work since it was last taken.
    pub work: Work,
}

impl Stabiliser {
    fn new(generators: RandomGenerators) -> Self {
        let orbits = generators.orbits();
        Self {
            orbit_sizes: orbits.sizes().iter().map(|&size| size as u32).collect(),
            generators,
            orbits,
            base_points: FxHashMap::default(),
        }
    }

    /// The smallest point of the longest orbit that `image` meets, unless all its points are fixed.
    fn longest_orbit(&self, image: &[Vertex]) -> Option<Vertex> {
        let firsts = image.iter().map(|&v| self.orbits.smallest(v));
        let sized = firsts.map(|first| (self.orbit_sizes[first as usize], first));
        let (size, first) = sized.max()?;
        (size > 1).then_some(first)
    }

    /// The colour that the fewest points of `image` in the orbit of `base` have.
    fn rarest_colour(&self, base: Vertex, image: &[Vertex], colours: &[u64]) -> Option<u64> {
        let is_inside = |&(&v, _): &(&Vertex, _)| self.orbits.smallest(v) == base;
        let inside = image.iter().zip(colours).filter(is_inside);
        let mut found: Vec<u64> = inside.map(|(_, &colour)| colour).collect();
        found.sort_unstable();
        let rarest = found.chunk_by(u64::eq).min_by_key(|run| run.len())?;
        Some(rarest[0])
    }
}

impl Canoniser {
    /// One for the group of `generators`.
    pub fn new(generators: RandomGenerators, seed: u64) -> Self {
        Self {
            levels: vec![Stabiliser::new(generators)],
            base_points: Vec::new(),
            stored_points: 0,
            rng: Rng::with_seed(seed),
            work: 0,
        }
    }

    /// The number of the base point `base` below `level`, unless it is new and the memory is used up.
    fn base_point(&mut self, level: usize, base: Vertex) -> Option<usize> {
        if let Some(&base_point) = self.levels[level].base_points.get(&base) {
            return Some(base_point);
        } else if self.stored_points > MAX_STORED_POINTS.get() {
            return None;
        }
        let mut generators = self.levels[level].generators.clone();
        let transversal = generators.transversal(base);
        generators.stabilise(&transversal, &mut self.rng);
        self.work += STABILISER_WORK * generators.degree() as Work;
        self.stored_points += transversal.stored_points();
        let next = (!generators.is_trivial()).then_some(self.levels.len());
        if next.is_some() {
            self.stored_points += generators.elements().len() * generators.degree();
            self.levels.push(Stabiliser::new(generators));
        }
        self.levels[level]
            .base_points
            .insert(base, self.base_points.len());
        self.base_points.push(BasePoint { transversal, next });
        Some(self.base_points.len() - 1)
    }

    /// What the images of `image` under the stabiliser at `level` agree in.
    fn signature(&self, level: Option<usize>, image: &[Vertex], colours: &[u64]) -> u64 {
        let orbit = |v: Vertex| level.map_or(v, |level| self.levels[level].orbits.smallest(v));
        let hash = |(&v, &colour): (&Vertex, &u64)| scramble(colour ^ u64::from(orbit(v)));
        let hashes = image.iter().zip(colours).map(hash);
        hashes.fold(0, u64::wrapping_add)
    }

    /// Moves each of the `ties`, which lie one after another, in every way that puts a member of the
    /// rarest colour on `base_point`. Returns the results of least signature.
    fn follow(
        &mut self,
        level: usize,
        base_point: usize,
        ties: &[Vertex],
        colours: &[u64],
    ) -> Vec<Vertex> {
        let size = colours.len();
        let (level, BasePoint { transversal, next }) =
            (&self.levels[level], &self.base_points[base_point]);
        let base = transversal.orbit()[0];
        let rarest = level.rarest_colour(base, &ties[..size], colours);
        let mut least = u64::MAX;
        let mut best = Vec::new();
        let mut moved = vec![0; size];
        for image in ties.chunks(size) {
            for (&v, &colour) in image.iter().zip(colours) {
                if Some(colour) != rarest || level.orbits.smallest(v) != base {
                    continue;
                }
                moved.copy_from_slice(image);
                transversal.map_to_root(v, &mut moved);
                self.work += POINT_WORK * size as Work;
                let signature = self.signature(*next, &moved, colours);
                if signature < least {
                    least = signature;
                    best.clear();
                }
                if signature == least && best.len() < MAX_TIED_IMAGES.get() * size {
                    best.extend(&moved);
                }
            }
        }
        self.work += POINT_WORK * size as Work;
        best
    }

    /// The canonical image of `set`. Its members' `colours` should be ones that the group keeps.
    pub fn canonical_image(&mut self, set: &[Vertex], colours: &[u64]) -> CanonicalImage {
        let mut ties = set.to_vec();
        let mut base_points = Vec::new();
        let mut current = Some(0);
        while let Some(level) = current
            && let Some(base) = self.levels[level].longest_orbit(&ties[..set.len()])
            && let Some(base_point) = self.base_point(level, base)
        {
            ties = self.follow(level, base_point, &ties, colours);
            base_points.push(base_point);
            current = self.base_points[base_point].next;
        }
        let is_rigid = current.is_none() && ties.len() == set.len();
        ties.truncate(set.len());
        CanonicalImage {
            image: ties,
            is_rigid,
            base_points,
        }
    }

    /// A random element of the group that maps the sorted `set` to itself, if the set is its own
    /// canonical image and one is found.
    fn automorphism(&mut self, set: &[Vertex], colours: &[u64]) -> Option<Vec<Vertex>> {
        let mut element = self.levels[0].generators.draw(&mut self.rng).to_vec();
        let shuffled: Vec<Vertex> = set.iter().map(|&v| element[v as usize]).collect();
        let canonical = self.canonical_image(&shuffled, colours);
        for &base_point in &canonical.base_points {
            let transversal = &self.base_points[base_point].transversal;
            let member = canonical
                .image
                .iter()
                .position(|&v| v == transversal.orbit()[0])?;
            transversal.map_to_root(element[set[member] as usize], &mut element);
            self.work += POINT_WORK * element.len() as Work / 2;
        }
        let stays = |&v: &Vertex| set.binary_search(&element[v as usize]).is_ok();
        set.iter().all(stays).then_some(element)
    }

    /// A subgroup of the stabiliser of the sorted `set`, and most often all of it if the set is its
    /// own canonical image; none if that is trivial.
    pub fn stabiliser(&mut self, set: &[Vertex], colours: &[u64]) -> Option<RandomGenerators> {
        if self.canonical_image(set, colours).is_rigid {
            return None;
        }
        let draws = 0..self.levels[0].generators.elements().len();
        let elements: Vec<_> = draws
            .filter_map(|_| self.automorphism(set, colours))
            .collect();
        let generators = (elements.len() > 1).then(|| RandomGenerators::of_elements(elements))?;
        (!generators.is_trivial()).then_some(generators)
    }
}
