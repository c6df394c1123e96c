//! A group as a pool of random elements, from which stabilisers come cheaply.
//!
//! The pool is stirred by product replacement (Celler, Leedham-Green, Murray, Niemeyer and O'Brien).
//! Dividing each element by a coset representative gives random Schreier generators. These always lie
//! in the stabiliser, and generate all of it if the pool is large enough; the table checks that.

use fastrand::Rng;

use super::Moves;
use crate::graph::{NONE, Vertex};

/// A permutation as the image of each point.
type Permutation = Vec<Vertex>;

/// A partition of the points into orbits.
#[derive(Clone, Debug)]
pub struct Orbits {
    smallest: Vec<Vertex>,
}

/// The root of `v` in a union-find forest, whose path is halved on the way.
#[inline(always)]
fn root(parent: &mut [Vertex], mut v: Vertex) -> Vertex {
    while parent[v as usize] != v {
        parent[v as usize] = parent[parent[v as usize] as usize];
        v = parent[v as usize];
    }
    v
}

impl Orbits {
    /// The finest partition of `0..n` that keeps each pair together.
    pub fn joining(n: usize, pairs: impl IntoIterator<Item = (Vertex, Vertex)>) -> Self {
        let mut parent: Vec<Vertex> = (0..n as Vertex).collect();
        pairs.into_iter().for_each(|(a, b)| {
            // Most pairs are together already.
            if parent[a as usize] != parent[b as usize] {
                let (a, b) = (root(&mut parent, a), root(&mut parent, b));
                parent[a.max(b) as usize] = a.min(b);
            }
        });
        for v in 0..n {
            parent[v] = parent[parent[v] as usize];
        }
        Self { smallest: parent }
    }

    /// The smallest point in the orbit of `v`.
    pub fn smallest(&self, v: Vertex) -> Vertex {
        self.smallest[v as usize]
    }

    /// The orbit of `v`, sorted.
    pub fn of(&self, v: Vertex) -> impl Iterator<Item = Vertex> + '_ {
        (self.smallest(v)..self.smallest.len() as Vertex)
            .filter(move |&u| self.smallest(u) == self.smallest(v))
    }

    /// The size of each orbit at its smallest point, and zero elsewhere.
    pub fn sizes(&self) -> Vec<usize> {
        let mut sizes = vec![0; self.smallest.len()];
        self.smallest.iter().for_each(|&v| sizes[v as usize] += 1);
        sizes
    }

    /// All orbits, each sorted.
    pub fn lists(&self) -> Vec<Vec<Vertex>> {
        let mut lists = vec![Vec::new(); self.smallest.len()];
        self.smallest
            .iter()
            .zip(0..)
            .for_each(|(&first, v)| lists[first as usize].push(v));
        lists.retain(|list| !list.is_empty());
        lists
    }
}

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

    /// Applies to `points` an element that takes `from` to the root.
    pub fn pull(&self, mut from: Vertex, points: &mut [Vertex]) {
        while from != self.orbit[0] {
            let back = &self.back[self.step[from as usize] as usize];
            points
                .iter_mut()
                .for_each(|point| *point = back[*point as usize]);
            from = back[from as usize];
        }
    }

    /// Calls `visit` with each point of the orbit, and the image of `points` under an element that takes the root there.
    pub fn spread(&self, points: &[Vertex], mut visit: impl FnMut(Vertex, &[Vertex])) {
        let forth: Vec<Permutation> = self.back.iter().map(|back| inverse(back)).collect();
        let (mut images, mut start) = (points.to_vec(), vec![0; self.step.len()]);
        visit(self.orbit[0], points);
        for &v in &self.orbit[1..] {
            let step = self.step[v as usize] as usize;
            let parent = start[self.back[step][v as usize] as usize];
            start[v as usize] = images.len();
            images.extend_from_within(parent..parent + points.len());
            let image = &mut images[start[v as usize]..];
            image
                .iter_mut()
                .for_each(|point| *point = forth[step][*point as usize]);
            visit(v, image);
        }
    }
}

fn inverse(permutation: &[Vertex]) -> Permutation {
    let mut inverse = vec![0; permutation.len()];
    permutation
        .iter()
        .zip(0..)
        .for_each(|(&image, v)| inverse[image as usize] = v);
    inverse
}

/// Random elements that generate a group.
#[derive(Clone, Debug)]
pub struct Pool {
    elements: Vec<Permutation>,
}

impl Pool {
    /// A pool of `size` elements, at least two, of the group that `generators` generate on `0..n`.
    pub fn new(n: usize, generators: &[Moves], size: usize, rng: &mut Rng) -> Self {
        let mut images = Vec::new();
        let elements = (0..size).map(|slot| {
            let mut element: Permutation = (0..n as Vertex).collect();
            for (i, moves) in generators.iter().enumerate() {
                // The first slots get one generator each, so that none is lost if there is room.
                if if i < size {
                    i == slot || (i < slot && rng.bool())
                } else {
                    rng.bool()
                } {
                    images.clear();
                    images.extend(moves.iter().map(|&(_, to)| element[to as usize]));
                    moves
                        .iter()
                        .zip(&images)
                        .for_each(|(&(from, _), &image)| element[from as usize] = image);
                }
            }
            element
        });
        let mut pool = Self {
            elements: elements.collect(),
        };
        (0..5).for_each(|_| pool.stir(rng));
        pool
    }

    /// The number of points.
    pub fn degree(&self) -> usize {
        self.elements[0].len()
    }

    /// Whether every element is the identity.
    pub fn is_trivial(&self) -> bool {
        self.elements
            .iter()
            .all(|element| element.iter().copied().eq(0..element.len() as Vertex))
    }

    /// Multiplies each element by another, which leaves the group as it is.
    fn stir(&mut self, rng: &mut Rng) {
        (0..self.elements.len()).for_each(|slot| self.replace(slot, rng));
    }

    fn replace(&mut self, slot: usize, rng: &mut Rng) {
        let other = (slot + rng.usize(1..self.elements.len())) % self.elements.len();
        let mut element = std::mem::take(&mut self.elements[slot]);
        let other = &self.elements[other];
        element
            .iter_mut()
            .for_each(|image| *image = other[*image as usize]);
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
            // One element alone would make a long path of a large orbit.
            forth.extend(leaving.take(if known == 0 { 4 } else { 1 }));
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

    /// The action on `kept`, a union of orbits, whose point `i` is `kept[i]`.
    pub fn restricted(&self, kept: &[Vertex]) -> Self {
        let mut index = vec![NONE; self.degree()];
        kept.iter()
            .zip(0..)
            .for_each(|(&v, i)| index[v as usize] = i);
        let restrict = |element: &Permutation| {
            kept.iter()
                .map(|&v| index[element[v as usize] as usize])
                .collect()
        };
        Self {
            elements: self.elements.iter().map(restrict).collect(),
        }
    }
}
