//! One image of a set that nearly all of its images agree on, in microseconds.
//!
//! Members of the set are moved to base points, one stabiliser after another, and of the ways to do
//! that only those with the least signature are followed (Linton's smallest images, as refined by
//! Jefferson, Jonauskyte, Pfeiffer and Waldecker). The result is an image of the set whatever the
//! hashes and the limits do. So sets with one form are equivalent, and a set with two costs only time.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::orbits::Orbits;
use super::pool::{RandomGenerators, Transversal};
use crate::graph::Vertex;
use crate::tuning;
use crate::work::Work;

tuning! {
    /// With fewer, a very regular set may get several forms. With more, a symmetric one is dearer.
    MAX_TIES: usize = 64, "images";
    /// The stabilisers under one group take up to about five times as many bytes.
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
struct Level {
    pool: RandomGenerators,
    orbits: Orbits,
    orbit_sizes: Vec<u32>,
    /// The step from here for each orbit that has been used, by its smallest point.
    steps: FxHashMap<Vertex, usize>,
}

/// The way to the next base point, and the level that follows.
struct Step {
    ways: Transversal,
    next: Option<usize>,
}

/// The normal form of a set.
pub struct NormalForm {
    /// The image of each member.
    pub image: Vec<Vertex>,
    /// Whether the set seems to have no automorphism but the identity.
    pub is_rigid: bool,
    steps: Vec<usize>,
}

/// Finds normal forms under one group, and keeps the stabilisers that they have needed.
pub struct Normaliser {
    levels: Vec<Level>,
    steps: Vec<Step>,
    stored_points: usize,
    rng: Rng,
    /// The work since it was last taken.
    pub work: Work,
}

impl Level {
    fn new(pool: RandomGenerators) -> Self {
        let orbits = pool.orbits();
        Self {
            orbit_sizes: orbits.sizes().iter().map(|&size| size as u32).collect(),
            pool,
            orbits,
            steps: FxHashMap::default(),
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

impl Normaliser {
    /// One for the group of `pool`.
    pub fn new(pool: RandomGenerators, seed: u64) -> Self {
        Self {
            levels: vec![Level::new(pool)],
            steps: Vec::new(),
            stored_points: 0,
            rng: Rng::with_seed(seed),
            work: 0,
        }
    }

    /// The step from `level` to `base`, unless it is new and the memory is used up.
    fn step(&mut self, level: usize, base: Vertex) -> Option<usize> {
        if let Some(&step) = self.levels[level].steps.get(&base) {
            return Some(step);
        } else if self.stored_points > MAX_STORED_POINTS.get() {
            return None;
        }
        let mut pool = self.levels[level].pool.clone();
        let ways = pool.transversal(base);
        pool.stabilise(&ways, &mut self.rng);
        self.work += STABILISER_WORK * pool.degree() as Work;
        self.stored_points += ways.stored_points();
        let next = (!pool.is_trivial()).then_some(self.levels.len());
        if next.is_some() {
            self.stored_points += pool.elements().len() * pool.degree();
            self.levels.push(Level::new(pool));
        }
        self.levels[level].steps.insert(base, self.steps.len());
        self.steps.push(Step { ways, next });
        Some(self.steps.len() - 1)
    }

    /// What the images of `image` under the stabiliser at `level` agree in.
    fn signature(&self, level: Option<usize>, image: &[Vertex], colours: &[u64]) -> u64 {
        let orbit = |v: Vertex| level.map_or(v, |level| self.levels[level].orbits.smallest(v));
        let hash = |(&v, &colour): (&Vertex, &u64)| scramble(colour ^ u64::from(orbit(v)));
        let hashes = image.iter().zip(colours).map(hash);
        hashes.fold(0, u64::wrapping_add)
    }

    /// Moves each of the `ties`, which lie one after another, by `step` in every way that puts a
    /// member of the rarest colour on its base point. Returns the results of least signature.
    fn follow(
        &mut self,
        level: usize,
        step: usize,
        ties: &[Vertex],
        colours: &[u64],
    ) -> Vec<Vertex> {
        let size = colours.len();
        let (level, Step { ways, next }) = (&self.levels[level], &self.steps[step]);
        let base = ways.orbit()[0];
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
                ways.pull(v, &mut moved);
                self.work += POINT_WORK * size as Work;
                let signature = self.signature(*next, &moved, colours);
                if signature < least {
                    least = signature;
                    best.clear();
                }
                if signature == least && best.len() < MAX_TIES.get() * size {
                    best.extend(&moved);
                }
            }
        }
        self.work += POINT_WORK * size as Work;
        best
    }

    /// The form of `set`. Its members' `colours` should be ones that the group keeps.
    pub fn form(&mut self, set: &[Vertex], colours: &[u64]) -> NormalForm {
        let mut ties = set.to_vec();
        let mut steps = Vec::new();
        let mut current = Some(0);
        while let Some(level) = current
            && let Some(base) = self.levels[level].longest_orbit(&ties[..set.len()])
            && let Some(step) = self.step(level, base)
        {
            ties = self.follow(level, step, &ties, colours);
            steps.push(step);
            current = self.steps[step].next;
        }
        let is_rigid = current.is_none() && ties.len() == set.len();
        ties.truncate(set.len());
        NormalForm {
            image: ties,
            is_rigid,
            steps,
        }
    }

    /// A random element of the group that maps the sorted `set` to itself, if the set is its own
    /// form and one is found.
    fn automorphism(&mut self, set: &[Vertex], colours: &[u64]) -> Option<Vec<Vertex>> {
        let mut element = self.levels[0].pool.draw(&mut self.rng).to_vec();
        let shuffled: Vec<Vertex> = set.iter().map(|&v| element[v as usize]).collect();
        let form = self.form(&shuffled, colours);
        for &step in &form.steps {
            let ways = &self.steps[step].ways;
            let member = form.image.iter().position(|&v| v == ways.orbit()[0])?;
            ways.pull(element[set[member] as usize], &mut element);
            self.work += POINT_WORK * element.len() as Work / 2;
        }
        let stays = |&v: &Vertex| set.binary_search(&element[v as usize]).is_ok();
        set.iter().all(stays).then_some(element)
    }

    /// A subgroup of the stabiliser of the sorted `set`, and most often all of it if the set is its
    /// own form; none if that is trivial.
    pub fn stabiliser(&mut self, set: &[Vertex], colours: &[u64]) -> Option<RandomGenerators> {
        if self.form(set, colours).is_rigid {
            return None;
        }
        let draws = 0..self.levels[0].pool.elements().len();
        let elements: Vec<_> = draws
            .filter_map(|_| self.automorphism(set, colours))
            .collect();
        let pool = (elements.len() > 1).then(|| RandomGenerators::of_elements(elements))?;
        (!pool.is_trivial()).then_some(pool)
    }
}
