//! A group as a pool of random elements, from which stabilisers come cheaply.
//!
//! The pool is stirred by product replacement (Celler, Leedham-Green, Murray, Niemeyer and O'Brien).
//! Dividing each element by a coset representative gives random Schreier generators. These always lie
//! in the stabiliser, and generate all of it if the pool is large enough; the table checks that.

use fastrand::Rng;

use super::orbits::Orbits;
use super::types::Moves;
use crate::graph::{NONE, Vertex};

/// A permutation as the image of each point.
type Permutation = Vec<Vertex>;

/// How often each element of a new pool is multiplied by another.
const FIRST_STIRS: usize = 5;
/// The elements that a Schreier tree starts with. One alone would make a long path of a large orbit.
const FIRST_LABELS: usize = 4;

/// A Schreier tree: for each point of an orbit, a way back to its root.
#[derive(Clone, Debug)]
pub struct Transversal {
    /// The orbit, root first, each point after its parent.
    orbit: Vec<Vertex>,
    /// For each point but the root, the element of `back` that takes it to its parent.
    step: Vec<u32>,
    back: Vec<Permutation>,
}

impl Transversal {
    /// The points of the orbit.
    pub fn orbit(&self) -> &[Vertex] {
        &self.orbit
    }

    /// The memory that it takes, in points.
    pub fn stored_points(&self) -> usize {
        (self.back.len() + 1) * self.step.len()
    }

    /// Applies to `points` an element that takes `from` to the root.
    pub fn pull(&self, mut from: Vertex, points: &mut [Vertex]) {
        while from != self.orbit[0] {
            let back = &self.back[self.step[from as usize] as usize];
            apply(back, points);
            from = back[from as usize];
        }
    }

    /// Calls `visit` with each point of the orbit, and the image of `points` under an element that takes the root there.
    pub fn spread(&self, points: &[Vertex], mut visit: impl FnMut(Vertex, &[Vertex])) {
        let forth: Vec<Permutation> = self.back.iter().map(|back| inverse(back)).collect();
        // The images lie one after another, and `start` says where each point's begins.
        let mut images = points.to_vec();
        let mut start = vec![0; self.step.len()];
        visit(self.orbit[0], points);
        for &v in &self.orbit[1..] {
            let step = self.step[v as usize] as usize;
            let parent = start[self.back[step][v as usize] as usize];
            start[v as usize] = images.len();
            images.extend_from_within(parent..parent + points.len());
            let image = &mut images[start[v as usize]..];
            apply(&forth[step], image);
            visit(v, image);
        }
    }
}

/// Replaces each of `points` by its image.
#[inline]
fn apply(permutation: &[Vertex], points: &mut [Vertex]) {
    for point in points {
        *point = permutation[*point as usize];
    }
}

fn inverse(permutation: &[Vertex]) -> Permutation {
    let mut inverse = vec![0; permutation.len()];
    for (v, &image) in (0..).zip(permutation) {
        inverse[image as usize] = v;
    }
    inverse
}

/// The product of `factors`, on `0..n`.
fn product<'a>(n: usize, factors: impl IntoIterator<Item = &'a Moves>) -> Permutation {
    let mut product: Permutation = (0..n as Vertex).collect();
    let mut images = Vec::new();
    for moves in factors {
        images.clear();
        images.extend(moves.iter().map(|&(_, to)| product[to as usize]));
        for (&(from, _), &image) in moves.iter().zip(&images) {
            product[from as usize] = image;
        }
    }
    product
}

/// Elements that generate a group.
#[derive(Clone, Debug)]
pub struct RandomGenerators {
    degree: usize,
    elements: Vec<Permutation>,
}

impl RandomGenerators {
    /// A pool of `size` elements, at least two, of the group that `generators` generate on `0..n`.
    pub fn new(n: usize, generators: &[Moves], size: usize, rng: &mut Rng) -> Self {
        let mut elements = Vec::with_capacity(size);
        for slot in 0..size {
            // Generator `i` is in slot `i` and in none before, so that none is lost if there is room.
            let mut is_factor = |i: usize| i == slot || ((i < slot || i >= size) && rng.bool());
            let factors = (0..generators.len()).filter(|&i| is_factor(i));
            elements.push(product(n, factors.map(|i| &generators[i])));
        }
        let mut pool = Self {
            degree: n,
            elements,
        };
        for _ in 0..FIRST_STIRS {
            pool.stir(rng);
        }
        pool
    }

    /// The generators themselves, for [`RandomGenerators::keep_those_fixing`]. Such a pool is not for drawing from.
    pub(super) fn of_generators(n: usize, generators: &[Moves]) -> Self {
        Self {
            degree: n,
            elements: generators.iter().map(|moves| product(n, [moves])).collect(),
        }
    }

    /// The pool of `elements`, which are at least two.
    pub(super) fn of_elements(elements: Vec<Permutation>) -> Self {
        let degree = elements[0].len();
        Self { degree, elements }
    }

    pub(super) fn elements(&self) -> &[Permutation] {
        &self.elements
    }

    /// The number of points.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// Whether every element is the identity.
    pub fn is_trivial(&self) -> bool {
        self.elements
            .iter()
            .all(|element| element.iter().copied().eq(0..element.len() as Vertex))
    }

    /// Multiplies each element by another, which leaves the group as it is.
    fn stir(&mut self, rng: &mut Rng) {
        for slot in 0..self.elements.len() {
            self.replace(slot, rng);
        }
    }

    fn replace(&mut self, slot: usize, rng: &mut Rng) {
        let other = (slot + rng.usize(1..self.elements.len())) % self.elements.len();
        let mut element = std::mem::take(&mut self.elements[slot]);
        apply(&self.elements[other], &mut element);
        self.elements[slot] = element;
    }

    /// A random element of the group.
    pub fn draw(&mut self, rng: &mut Rng) -> &[Vertex] {
        let slot = rng.usize(..self.elements.len());
        self.replace(slot, rng);
        &self.elements[slot]
    }

    /// The orbits of the group.
    pub fn orbits(&self) -> Orbits {
        Orbits::joining(
            self.degree(),
            self.elements
                .iter()
                .flat_map(|element| (0..).zip(element.iter().copied())),
        )
    }

    /// A tree on the orbit of `root`, from few elements where those reach all of it.
    pub fn transversal(&self, root: Vertex) -> Transversal {
        let mut tree = Transversal {
            orbit: vec![root],
            step: vec![NONE; self.degree()],
            back: Vec::new(),
        };
        let mut forth: Vec<&Permutation> = Vec::new();
        let mut next = 0;
        loop {
            while let Some(&v) = tree.orbit.get(next) {
                next += 1;
                for (element, step) in forth.iter().zip(0..) {
                    let image = element[v as usize];
                    if image != root && tree.step[image as usize] == NONE {
                        tree.step[image as usize] = step;
                        tree.orbit.push(image);
                    }
                }
            }
            let inside = |v: Vertex| v == root || tree.step[v as usize] != NONE;
            let leaving = self
                .elements
                .iter()
                .filter(|element| tree.orbit.iter().any(|&v| !inside(element[v as usize])));
            let known = forth.len();
            forth.extend(leaving.take(if known == 0 { FIRST_LABELS } else { 1 }));
            if forth.len() == known {
                break;
            }
            next = 0;
        }
        let used = tree.orbit[1..]
            .iter()
            .map(|&v| tree.step[v as usize] as usize + 1)
            .max()
            .unwrap_or(0);
        tree.back = forth[..used]
            .iter()
            .map(|element| inverse(element))
            .collect();
        tree
    }

    /// Becomes the stabiliser of the root of `tree`, or by bad luck a subgroup of it.
    pub fn stabilise(&mut self, tree: &Transversal, rng: &mut Rng) {
        self.stir(rng);
        self.stir(rng);
        for element in &mut self.elements {
            tree.pull(element[tree.orbit[0] as usize], element);
        }
    }

    /// Drops the elements that move `point`. The rest generate a subgroup of its stabiliser.
    pub(super) fn keep_those_fixing(&mut self, point: Vertex) {
        self.elements
            .retain(|element| element[point as usize] == point);
    }

    /// The action on `kept`, a union of orbits, whose point `i` is `kept[i]`.
    pub fn restricted(&self, kept: &[Vertex]) -> Self {
        let mut index = vec![NONE; self.degree()];
        for (i, &v) in (0..).zip(kept) {
            index[v as usize] = i;
        }
        let restrict = |element: &Permutation| {
            kept.iter()
                .map(|&v| index[element[v as usize] as usize])
                .collect()
        };
        Self {
            degree: kept.len(),
            elements: self.elements.iter().map(restrict).collect(),
        }
    }
}
