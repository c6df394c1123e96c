//! A graph's automorphism group.
//!
//! Twins can be permuted freely. Taking them out first spares Traces a generator for each, and leaves a
//! group small enough for Schreier-Sims. If the rest has many blocks, it is decomposed further.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use stabsym_base::graph::{Graph, Vertex, Weight};

use super::decompose::{Decomposer, block_count};
use super::orbits::Orbits;
use super::shape::{Action, Interval, Shape};
use super::traces::{self, MAX_DENSITY};
use super::types::{Halt, Moves};

/// A graph with fewer blocks goes to Traces whole, which is quick for so few.
const MIN_BLOCKS: usize = 8;

/// All automorphisms that keep the weights, as an iterated wreath product.
#[derive(Clone, Debug)]
pub struct Group {
    pub(super) shapes: Vec<Shape>,
    /// The part that holds all vertices, if there are any.
    pub(super) whole: Option<Interval>,
    /// The vertex at each position.
    pub(super) layout: Vec<Vertex>,
    /// The position of each vertex.
    pub(super) position: Vec<u32>,
}

/// The graph with a vertex for each class of twins, or its complement if that is much sparser. Classes share
/// a colour if their types agree.
fn quotient<'a>(graph: &'a Graph, classes: &[Vec<Vertex>]) -> Cow<'a, Graph> {
    let mut quotient = Cow::Borrowed(graph);
    if classes.len() < graph.n() {
        let mut palette = FxHashMap::default();
        let colour = |class: &Vec<Vertex>| {
            let unused = palette.len() as Weight;
            *palette.entry(graph.twin_type(class)).or_insert(unused)
        };
        quotient = Cow::Owned(graph.twin_quotient(classes, classes.iter().map(colour).collect()));
    }
    if quotient.density() > MAX_DENSITY {
        quotient = Cow::Owned(quotient.complement());
    }
    quotient
}

impl Group {
    /// Finds the group; `None` if `halt` or a limit came first.
    pub fn of(graph: &Graph, halt: Halt) -> Option<Self> {
        Self::with_classes(graph, &graph.twin_classes(halt)?, Some(MIN_BLOCKS), halt)
    }

    /// The same group, with the generators that Traces finds for the graph as it is.
    pub fn with_twins_left_in(graph: &Graph, halt: Halt) -> Option<Self> {
        let singletons: Vec<_> = graph.vertices().map(|v| vec![v]).collect();
        Self::with_classes(graph, &singletons, None, halt)
    }

    /// Finds the group, given `classes` of twins. Their graph is decomposed if it has `min_blocks`.
    pub(super) fn with_classes(
        graph: &Graph,
        classes: &[Vec<Vertex>],
        min_blocks: Option<usize>,
        halt: Halt,
    ) -> Option<Self> {
        let mut group = Self {
            shapes: Vec::new(),
            whole: None,
            layout: Vec::new(),
            position: vec![0; graph.n()],
        };
        if classes.is_empty() {
            return Some(group);
        }
        let quotient = quotient(graph, classes);
        if halt() {
            return None;
        }
        let mut decomposer = Decomposer::new(graph.n(), halt);
        let twin_class = |class: &Vec<Vertex>| decomposer.twin_class(graph, class);
        let vertices: Vec<_> = classes.iter().map(twin_class).collect();
        let is_decomposed = min_blocks.is_some_and(|least| block_count(&quotient) >= least);
        let whole = if is_decomposed {
            decomposer.decompose(&quotient, &vertices, 1, false)?
        } else {
            decomposer.by_traces(&quotient, &vertices, 1, false)?
        };
        let shape;
        (group.shapes, shape, group.layout) = decomposer.finish(whole);
        group.whole = Some(Interval {
            shape,
            start: 0,
            end: graph.n() as u32,
        });
        for (position, &v) in (0..).zip(&group.layout) {
            group.position[v as usize] = position;
        }
        // Traces' generators were checked on their own graphs. This checks how they were put together.
        let is_sound =
            !is_decomposed || traces::all_are_automorphisms(graph, group.each_generator(), halt);
        debug_assert!(is_sound || halt());
        is_sound.then_some(group)
    }

    /// The number of vertices that the group acts on.
    pub fn degree(&self) -> usize {
        self.layout.len()
    }

    pub(super) fn shape_of(&self, part: Interval) -> &Shape {
        &self.shapes[part.shape as usize]
    }

    /// Whether the identity is the only element.
    pub fn is_trivial(&self) -> bool {
        self.whole.is_none_or(|whole| self.shape_of(whole).is_rigid)
    }

    /// The parts that are not rigid, at any depth, each before those inside it.
    pub(super) fn symmetric_parts(&self) -> impl Iterator<Item = Interval> + '_ {
        let is_symmetric = |part: &Interval| !self.shape_of(*part).is_rigid;
        let mut stack = Vec::from_iter(self.whole.filter(is_symmetric));
        std::iter::from_fn(move || {
            let part = stack.pop()?;
            let inner = part.parts(&self.shapes).into_iter();
            stack.extend(inner.rev().filter(is_symmetric));
            Some(part)
        })
    }

    /// The decimal logarithm of the order, roughly.
    pub fn log_order(&self) -> f64 {
        let (mut factorials, mut mantissas, mut exponents) = (0.0, 0.0, 0.0);
        for shape in self.symmetric_parts().map(|part| self.shape_of(part)) {
            match &shape.action {
                Action::Trivial => {}
                Action::Symmetric => {
                    (2..=shape.parts.len()).for_each(|k| factorials += (k as f64).log10());
                }
                Action::Generated(group) => {
                    let (mantissa, exponent) = group.approximate_order;
                    mantissas += mantissa.log10();
                    exponents += f64::from(exponent);
                }
            }
        }
        factorials + mantissas + exponents
    }

    /// Generators of the action on the parts of `outer`, as permutations of the vertices.
    fn generators_of(&self, outer: Interval) -> impl Iterator<Item = Moves> + '_ {
        let parts = outer.parts(&self.shapes);
        let (swaps, found) = match &self.shape_of(outer).action {
            Action::Trivial => (0, &[][..]),
            Action::Symmetric => (parts.len() as Vertex - 1, &[][..]),
            Action::Generated(group) => (0, &group.moves[..]),
        };
        let swaps = (0..swaps).map(|part| vec![(part, part + 1), (part + 1, part)]);
        swaps.chain(found.iter().cloned()).map(move |on_parts| {
            let members = |part: Vertex| self.layout[parts[part as usize].range()].iter().copied();
            let lift = |(from, to)| members(from).zip(members(to));
            on_parts.into_iter().flat_map(lift).collect()
        })
    }

    /// [`Self::generators`] one by one, for a caller that may stop early.
    pub fn each_generator(&self) -> impl Iterator<Item = Moves> + '_ {
        self.symmetric_parts()
            .flat_map(|outer| self.generators_of(outer))
    }

    /// Generators of the whole group.
    pub fn generators(&self) -> Vec<Moves> {
        self.each_generator().collect()
    }

    /// The orbits on the vertices.
    pub fn orbits(&self) -> Orbits {
        Orbits::joining(self.degree(), self.each_generator().flatten())
    }
}
