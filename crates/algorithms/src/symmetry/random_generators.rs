//! A group as a list of random elements that generate it, from which stabilisers come cheaply.
//!
//! The elements are randomised by product replacement (Celler, Leedham-Green, Murray, Niemeyer and O'Brien).
//! Dividing each element by a coset representative gives random Schreier generators. These always lie
//! in the stabiliser, and generate all of it if there are enough of them; the table checks that.

use fastrand::Rng;
use stabsym_base::graph::{NONE, Vertex};

use super::orbits::Orbits;
use super::types::Moves;

/// A permutation as the image of each point.
type Permutation = Vec<Vertex>;

/// How often each element is multiplied by another at the start.
const FIRST_ROUNDS: usize = 5;
/// The edge labels that a Schreier tree starts with. One alone would make a long path of a large orbit.
const FIRST_LABELS: usize = 4;

/// A Schreier tree: for each point of an orbit, a path of group elements to its root.
#[derive(Clone, Debug)]
pub struct Transversal {
    /// The orbit, root first, each point after its parent.
    orbit: Vec<Vertex>,
    /// For each point but the root, the element of `inverse_labels` that takes it to its parent.
    label_of: Vec<u32>,
    inverse_labels: Vec<Permutation>,
}

impl Transversal {
    /// The points of the orbit.
    pub fn orbit(&self) -> &[Vertex] {
        &self.orbit
    }

    /// The memory that it takes, in points.
    pub fn stored_points(&self) -> usize {
        (self.inverse_labels.len() + 1) * self.label_of.len()
    }

    /// Applies to `points` an element that takes `from` to the root.
    pub fn map_to_root(&self, mut from: Vertex, points: &mut [Vertex]) {
        while from != self.orbit[0] {
            let to_parent = &self.inverse_labels[self.label_of[from as usize] as usize];
            apply(to_parent, points);
            from = to_parent[from as usize];
        }
    }

    /// Calls `visit` with each point of the orbit, and the image of `points` under an element that takes the root there.
    pub fn for_each_image(&self, points: &[Vertex], mut visit: impl FnMut(Vertex, &[Vertex])) {
        let labels: Vec<Permutation> = self
            .inverse_labels
            .iter()
            .map(|label| inverse(label))
            .collect();
        // The images lie one after another, and `start` says where each point's begins.
        let mut images = points.to_vec();
        let mut start = vec![0; self.label_of.len()];
        visit(self.orbit[0], points);
        for &v in &self.orbit[1..] {
            let label = self.label_of[v as usize] as usize;
            let parent = start[self.inverse_labels[label][v as usize] as usize];
            start[v as usize] = images.len();
            images.extend_from_within(parent..parent + points.len());
            let image = &mut images[start[v as usize]..];
            apply(&labels[label], image);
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
    /// `size` random elements, at least two, of the group that `generators` generate on `0..n`.
    pub fn new(n: usize, generators: &[Moves], size: usize, rng: &mut Rng) -> Self {
        let mut elements = Vec::with_capacity(size);
        for slot in 0..size {
            // Generator `i` is in slot `i` and in none before, so that none is lost if there is room.
            let mut is_factor = |i: usize| i == slot || ((i < slot || i >= size) && rng.bool());
            let factors = (0..generators.len()).filter(|&i| is_factor(i));
            elements.push(product(n, factors.map(|i| &generators[i])));
        }
        let mut random = Self {
            degree: n,
            elements,
        };
        for _ in 0..FIRST_ROUNDS {
            random.randomise(rng);
        }
        random
    }

    /// The generators themselves, for [`RandomGenerators::keep_those_fixing`]. They are not for drawing from.
    pub(super) fn of_generators(n: usize, generators: &[Moves]) -> Self {
        Self {
            degree: n,
            elements: generators.iter().map(|moves| product(n, [moves])).collect(),
        }
    }

    /// The given `elements`, which are at least two.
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
    fn randomise(&mut self, rng: &mut Rng) {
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
            label_of: vec![NONE; self.degree()],
            inverse_labels: Vec::new(),
        };
        let mut labels: Vec<&Permutation> = Vec::new();
        let mut next = 0;
        loop {
            while let Some(&v) = tree.orbit.get(next) {
                next += 1;
                for (element, label) in labels.iter().zip(0..) {
                    let image = element[v as usize];
                    if image != root && tree.label_of[image as usize] == NONE {
                        tree.label_of[image as usize] = label;
                        tree.orbit.push(image);
                    }
                }
            }
            let inside = |v: Vertex| v == root || tree.label_of[v as usize] != NONE;
            let leaving = self
                .elements
                .iter()
                .filter(|element| tree.orbit.iter().any(|&v| !inside(element[v as usize])));
            let known = labels.len();
            labels.extend(leaving.take(if known == 0 { FIRST_LABELS } else { 1 }));
            if labels.len() == known {
                break;
            }
            next = 0;
        }
        let used = tree.orbit[1..]
            .iter()
            .map(|&v| tree.label_of[v as usize] as usize + 1)
            .max()
            .unwrap_or(0);
        tree.inverse_labels = labels[..used]
            .iter()
            .map(|element| inverse(element))
            .collect();
        tree
    }

    /// Becomes the stabiliser of the root of `tree`, or by bad luck a subgroup of it.
    pub fn stabilise(&mut self, tree: &Transversal, rng: &mut Rng) {
        self.randomise(rng);
        self.randomise(rng);
        // With t the coset representative that takes g(root) back to the root, t ∘ g fixes the root.
        for element in &mut self.elements {
            tree.map_to_root(element[tree.orbit[0] as usize], element);
            debug_assert_eq!(element[tree.orbit[0] as usize], tree.orbit[0]);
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
