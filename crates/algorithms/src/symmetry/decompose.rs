//! Takes equal components and pendant parts out of a graph, so that Traces only sees the rest.
//!
//! Traces' time grows with the cube of the number of equal components. But their group is known: it is the
//! wreath product of one component's group with a symmetric group, and the same holds for equal branches at
//! a cut vertex, as Jordan showed for trees.
//!
//! A vertex here stands for a list of the input's vertices, and its colour is the [`Shape`] of that list. Of
//! these steps, the first that applies is taken:
//! 1. Twins are merged.
//! 2. A dense graph is replaced by its complement.
//! 3. The tree of blocks and cut vertices is folded up from its leaves to its centre, as in Aho, Hopcroft and
//!    Ullman's test for isomorphic trees. Each block is decomposed in turn, without its parent vertex.
//! 4. Traces finds the group, and a canonical order if other blocks could be equal.
//!
//! No step depends on the numbering of the vertices, so isomorphic subgraphs get the same shape, and no
//! automorphism is lost. A shape's key records the step that made it, so subgraphs of the same shape are
//! isomorphic position by position, and every element of the result is an automorphism.

use rustc_hash::FxHashMap;
use stabsym_base::graph::{Graph, NONE, Vertex, Weight};

use super::shape::{Action, Shape, ShapeId};
use super::traces::{self, MAX_DENSITY};
use super::types::Halt;

/// Each level of nesting may take a pass over the graph. What is left at this depth goes to Traces.
const MAX_DEPTH: u32 = 32;

/// How the parts of a shape are joined in the graph.
#[derive(PartialEq, Eq, Hash)]
enum Join {
    /// It is a vertex of the input, with this colour.
    Vertex(Weight),
    /// They are twins.
    Twins { adjacent: bool },
    /// They are equal components, or equal branches at one vertex.
    Copies,
    /// The first is a cut vertex, and the others are the branches that hang on it.
    Branches,
    /// They are components.
    Components,
    /// The only part is adjacent to the parent vertex of its block.
    NextToParent,
    /// The only part is the complement.
    Complement,
    /// They are the vertices of this graph, which is in canonical order.
    Canonical(Graph),
}

/// What subgraphs of one shape agree in.
#[derive(PartialEq, Eq, Hash)]
struct Key {
    /// The depth of the step. It keeps the colours that a step makes apart from those that it is given.
    depth: u32,
    join: Join,
    parts: Vec<ShapeId>,
}

/// Some of the input's vertices in the order of their shape, as the ends of a linked list.
#[derive(Clone, Copy)]
pub struct Subgraph {
    shape: ShapeId,
    first: Vertex,
    last: Vertex,
}

/// Builds the shapes and the layout of one graph.
pub struct Decomposer<'a> {
    shapes: Vec<Shape>,
    known: FxHashMap<Key, ShapeId>,
    /// The successor of each vertex in its linked list.
    next: Vec<Vertex>,
    halt: Halt<'a>,
}

/// The number of blocks and isolated vertices of `graph`. These are what step 3 handles one by one.
pub fn block_count(graph: &Graph) -> usize {
    let isolated = graph.vertices().filter(|&v| graph.degree(v) == 0);
    graph.blocks().len() + isolated.count()
}

/// The shapes of `subgraphs`, as the weights of a graph.
fn colours(subgraphs: &[Subgraph]) -> Vec<Weight> {
    subgraphs.iter().map(|own| own.shape.into()).collect()
}

/// The forest with a node for each of `n` vertices, followed by one for each of the `blocks`, which is joined
/// to its vertices.
fn block_forest(n: usize, blocks: &[Vec<Vertex>]) -> Graph {
    let numbered = (n as Vertex..).zip(blocks);
    let edges = numbered.flat_map(|(node, block)| block.iter().map(move |&v| (v, node)));
    Graph::from_edges(vec![0; n + blocks.len()], &edges.collect::<Vec<_>>())
}

/// The nodes of `forest`, as they go when its leaves are removed round by round. The last of each tree is a
/// centre.
fn from_the_leaves(forest: &Graph) -> Vec<Vertex> {
    let mut degree: Vec<usize> = forest.vertices().map(|v| forest.degree(v)).collect();
    let mut order: Vec<Vertex> = forest
        .vertices()
        .filter(|&v| forest.degree(v) < 2)
        .collect();
    for place in 0..forest.n() {
        for &neighbour in forest.neighbours(order[place]) {
            degree[neighbour as usize] -= 1;
            if degree[neighbour as usize] == 1 {
                order.push(neighbour);
            }
        }
    }
    order
}

impl<'a> Decomposer<'a> {
    /// One for a graph of `n` vertices. Its methods return `None` if `halt` or a limit comes first.
    pub fn new(n: usize, halt: Halt<'a>) -> Self {
        Self {
            shapes: Vec::new(),
            known: FxHashMap::default(),
            next: vec![NONE; n],
            halt,
        }
    }

    /// The shapes, the number of that of the `whole` graph, and the layout.
    pub fn finish(self, whole: Subgraph) -> (Vec<Shape>, ShapeId, Vec<Vertex>) {
        let successor = |&v: &Vertex| Some(self.next[v as usize]).filter(|&u| u != NONE);
        let layout: Vec<Vertex> = std::iter::successors(Some(whole.first), successor).collect();
        assert_eq!(layout.len(), self.next.len());
        (self.shapes, whole.shape, layout)
    }

    fn add_shape(&mut self, parts: Vec<ShapeId>, action: Action) -> ShapeId {
        let of_parts = || parts.iter().map(|&part| &self.shapes[part as usize]);
        let shape = Shape {
            size: of_parts().map(|part| part.size).sum::<u32>().max(1),
            is_rigid: matches!(action, Action::Trivial) && of_parts().all(|part| part.is_rigid),
            parts,
            action,
        };
        self.shapes.push(shape);
        self.shapes.len() as ShapeId - 1
    }

    /// The shape with `key`. If it is new, `action` permutes its parts.
    fn shape_with(&mut self, key: Key, action: Action) -> ShapeId {
        if let Some(&shape) = self.known.get(&key) {
            return shape;
        }
        let shape = self.add_shape(key.parts.clone(), action);
        self.known.insert(key, shape);
        shape
    }

    /// The lists of `parts` one after another, as a subgraph of `shape`.
    fn link(&mut self, shape: ShapeId, parts: &[Subgraph]) -> Subgraph {
        for pair in parts.windows(2) {
            self.next[pair[0].last as usize] = pair[1].first;
        }
        Subgraph {
            shape,
            first: parts[0].first,
            last: parts[parts.len() - 1].last,
        }
    }

    /// The subgraph that `join` makes of `parts`.
    fn join(&mut self, depth: u32, join: Join, parts: &[Subgraph]) -> Subgraph {
        let action = match join {
            Join::Twins { .. } | Join::Copies if parts.len() == 1 => return parts[0],
            Join::Twins { .. } | Join::Copies => Action::Symmetric,
            _ => Action::Trivial,
        };
        let key = Key {
            depth,
            join,
            parts: parts.iter().map(|part| part.shape).collect(),
        };
        let shape = self.shape_with(key, action);
        self.link(shape, parts)
    }

    /// The subgraph on a `class` of twins of the input `graph`.
    pub fn twin_class(&mut self, graph: &Graph, class: &[Vertex]) -> Subgraph {
        let (weight, _, adjacent) = graph.twin_type(class);
        let key = Key {
            depth: 0,
            join: Join::Vertex(weight),
            parts: Vec::new(),
        };
        let shape = self.shape_with(key, Action::Trivial);
        let single = |&v: &Vertex| Subgraph {
            shape,
            first: v,
            last: v,
        };
        let members: Vec<Subgraph> = class.iter().map(single).collect();
        self.join(0, Join::Twins { adjacent }, &members)
    }

    /// Joins `vertices`, for which `graph` has a vertex each, with weights that are equal where their shapes
    /// are. All their shapes come from steps above `depth`. If `is_compared`, isomorphic graphs get the same
    /// shape.
    pub fn decompose(
        &mut self,
        graph: &Graph,
        vertices: &[Subgraph],
        depth: u32,
        is_compared: bool,
    ) -> Option<Subgraph> {
        if let [only] = vertices {
            return Some(*only);
        } else if depth > MAX_DEPTH {
            return self.by_traces(graph, vertices, depth, is_compared);
        }
        let classes = graph.twin_classes(self.halt)?;
        if classes.len() < graph.n() {
            let merge = |class: &Vec<Vertex>| {
                let (_, _, adjacent) = graph.twin_type(class);
                let twins: Vec<Subgraph> = class.iter().map(|&v| vertices[v as usize]).collect();
                self.join(depth, Join::Twins { adjacent }, &twins)
            };
            let merged: Vec<Subgraph> = classes.iter().map(merge).collect();
            let quotient = graph.twin_quotient(&classes, colours(&merged));
            return self.decompose(&quotient, &merged, depth + 1, is_compared);
        }
        if graph.density() > MAX_DENSITY {
            let complement =
                self.decompose(&graph.complement(), vertices, depth + 1, is_compared)?;
            return Some(self.join(depth, Join::Complement, &[complement]));
        }
        match &graph.blocks()[..] {
            [only] if only.len() == graph.n() => {
                self.by_traces(graph, vertices, depth, is_compared)
            }
            blocks => self.by_blocks(graph, vertices, blocks, depth, is_compared),
        }
    }

    /// Sorts `subgraphs` by shape, and joins those of equal shape as copies.
    fn copies(&mut self, depth: u32, mut subgraphs: Vec<Subgraph>) -> Vec<Subgraph> {
        subgraphs.sort_by_key(|subgraph| subgraph.shape);
        let equal = subgraphs.chunk_by(|a, b| a.shape == b.shape);
        equal
            .map(|run| self.join(depth, Join::Copies, run))
            .collect()
    }

    /// Step 3, with the arguments of [`Self::decompose`] and the `blocks` of the graph.
    fn by_blocks(
        &mut self,
        graph: &Graph,
        vertices: &[Subgraph],
        blocks: &[Vec<Vertex>],
        depth: u32,
        is_compared: bool,
    ) -> Option<Subgraph> {
        let mut blocks_of_size: FxHashMap<usize, usize> = FxHashMap::default();
        for block in blocks {
            *blocks_of_size.entry(block.len()).or_default() += 1;
        }
        // All leaves of this forest are vertices, so the paths between them have even length. Each tree
        // therefore has a single centre, which every automorphism of its component fixes.
        let forest = block_forest(graph.n(), blocks);
        // For each node that is done, the subgraph of all vertices below it.
        let mut below: Vec<Option<Subgraph>> = vec![None; forest.n()];
        let mut components = Vec::new();
        let mut index = vec![NONE; graph.n()];
        for node in from_the_leaves(&forest) {
            if (self.halt)() {
                return None;
            }
            let neighbours = || forest.neighbours(node).iter().copied();
            let parent = neighbours().find(|&other| below[other as usize].is_none());
            let mut children: Vec<Subgraph> = neighbours()
                .filter_map(|other| below[other as usize])
                .collect();
            let subgraph = match vertices.get(node as usize) {
                Some(&vertex) if children.is_empty() => vertex,
                Some(&vertex) => {
                    let parts = [vec![vertex], self.copies(depth, children)].concat();
                    self.join(depth, Join::Branches, &parts)
                }
                None => {
                    let members: Vec<Vertex> =
                        neighbours().filter(|&v| Some(v) != parent).collect();
                    for (child, &v) in children.iter_mut().zip(&members) {
                        if parent.is_some_and(|parent| graph.adjacent(v, parent)) {
                            *child = self.join(depth, Join::NextToParent, &[*child]);
                        }
                    }
                    let block = graph.induced_with(&members, &mut index);
                    let block = block.reweighted(colours(&children));
                    // A canonical order can cost far more than the group, and a block of a unique size has no equal.
                    let is_compared = is_compared || blocks_of_size[&forest.degree(node)] > 1;
                    self.decompose(&block, &children, depth + 1, is_compared)?
                }
            };
            below[node as usize] = Some(subgraph);
            if parent.is_none() {
                components.push(subgraph);
            }
        }
        let parts = self.copies(depth, components);
        Some(self.join(depth, Join::Components, &parts))
    }

    /// Step 4, with the arguments of [`Self::decompose`].
    pub fn by_traces(
        &mut self,
        graph: &Graph,
        vertices: &[Subgraph],
        depth: u32,
        is_compared: bool,
    ) -> Option<Subgraph> {
        let traces::Output { mut group, order } =
            traces::automorphisms(graph, is_compared, self.halt)?;
        let action = |group: traces::Generators| match group.moves.is_empty() {
            true => Action::Trivial,
            false => Action::Generated(Box::new(group)),
        };
        if !is_compared {
            let shape = self.add_shape(
                vertices.iter().map(|own| own.shape).collect(),
                action(group),
            );
            return Some(self.link(shape, vertices));
        }
        let mut place = vec![0; graph.n()];
        for (number, &v) in (0..).zip(&order) {
            place[v as usize] = number;
        }
        for (from, to) in group.moves.iter_mut().flatten() {
            (*from, *to) = (place[*from as usize], place[*to as usize]);
        }
        let parts: Vec<Subgraph> = order.iter().map(|&v| vertices[v as usize]).collect();
        let key = Key {
            depth,
            join: Join::Canonical(graph.induced(&order)),
            parts: parts.iter().map(|part| part.shape).collect(),
        };
        let shape = self.shape_with(key, action(group));
        Some(self.link(shape, &parts))
    }
}
