//! Vertices forced in or out, and sets that given permutations keep, as a smaller graph with no
//! such demands.
//!
//! A set that the permutations keep is a union of their orbits. The orbits that are neither forced
//! nor ruled out become the vertices of the new graph, and are called blocks.

use stabsym_algorithms::symmetry::Orbits;
use stabsym_base::error::{Error, Result};
use stabsym_base::graph::{Graph, NONE, Vertex};

use crate::task::{Options, Problem};

/// Says what a vertex is called in an error.
pub type Naming<'a> = &'a dyn Fn(Vertex) -> String;

/// What is left to choose. For a vertex cover, it describes the stable set outside the cover.
pub struct Quotient {
    /// The graph of the blocks. Its stable sets, or its cliques, are those of the input that meet
    /// the demands.
    pub graph: Graph,
    /// The input's vertices in each block, sorted.
    pub blocks: Vec<Vec<Vertex>>,
    /// The input's vertices that every such set holds besides.
    pub forced: Vec<Vertex>,
    /// All orbits of more than one vertex.
    pub long_orbits: Vec<Vec<Vertex>>,
}

/// Why `images` is no automorphism of `graph` with loops on `looped`, if it is none.
pub fn flaw(graph: &Graph, looped: &[Vertex], images: &[usize], name: Naming) -> Option<String> {
    let n = graph.n();
    if images.len() != n {
        return Some(format!("it has {} images for {n} vertices", images.len()));
    }
    let mut reached = vec![false; n];
    for &image in images {
        if image >= n {
            return Some(format!("{image} is out of range: there are {n} vertices"));
        }
        if std::mem::replace(&mut reached[image], true) {
            return Some(format!("it maps two vertices to {}", name(image as Vertex)));
        }
    }
    let image = |v: Vertex| images[v as usize] as Vertex;
    let mapping = |v: Vertex| format!("it maps {} to {}", name(v), name(image(v)));
    if let Some(v) = graph
        .vertices()
        .find(|&v| graph.weight(v) != graph.weight(image(v)))
    {
        return Some(format!("{}, which has another weight", mapping(v)));
    }
    if let Some(&v) = looped
        .iter()
        .find(|&&v| looped.binary_search(&image(v)).is_err())
    {
        return Some(format!("{}, which has no loop", mapping(v)));
    }
    let (u, v) = graph
        .edges()
        .find(|&(u, v)| !graph.adjacent(image(u), image(v)))?;
    let [u, v, x, y] = [u, v, image(u), image(v)].map(name);
    Some(format!(
        "it maps the neighbours {u} and {v} to {x} and {y}, which are not neighbours"
    ))
}

/// The demands of some options, in terms of the stable set or clique.
struct Demands<'a> {
    graph: &'a Graph,
    problem: Problem,
    orbits: Orbits,
    inside: Vec<Vertex>,
    outside: Vec<Vertex>,
    looped: &'a [Vertex],
    name: Naming<'a>,
}

fn in_range(vertices: &[usize], n: usize) -> Result<Vec<Vertex>> {
    if let Some(v) = vertices.iter().find(|&&v| v >= n) {
        return Err(Error::Invalid(format!(
            "vertex {v} is out of range: there are {n} vertices"
        )));
    }
    Ok(vertices.iter().map(|&v| v as Vertex).collect())
}

impl<'a> Demands<'a> {
    fn new(graph: &'a Graph, options: &'a Options, name: Naming<'a>) -> Result<Self> {
        for (index, images) in options.permutations.iter().enumerate() {
            if let Some(flaw) = flaw(graph, &options.barred, images, name) {
                return Err(Error::Invalid(format!(
                    "permutation {index} is no automorphism: {flaw}"
                )));
            }
        }
        let moves = options
            .permutations
            .iter()
            .flat_map(|images| (0..).zip(images.iter().map(|&image| image as Vertex)));
        let mut inside = in_range(&options.included, graph.n())?;
        let mut outside = in_range(&options.excluded, graph.n())?;
        if options.problem == Problem::VertexCover {
            std::mem::swap(&mut inside, &mut outside);
        }
        Ok(Self {
            graph,
            problem: options.problem,
            orbits: Orbits::joining(graph.n(), moves),
            inside,
            outside,
            looped: &options.barred,
            name,
        })
    }

    /// For each vertex, one of `vertices` that shares its orbit, or `NONE`.
    fn spread(&self, vertices: &[Vertex]) -> Vec<Vertex> {
        let mut cause = vec![NONE; self.graph.n()];
        for &v in vertices {
            cause[self.orbits.smallest(v) as usize] = v;
        }
        for v in self.graph.vertices() {
            cause[v as usize] = cause[self.orbits.smallest(v) as usize];
        }
        for &v in vertices {
            cause[v as usize] = v;
        }
        cause
    }

    /// Whether a vertex with `neighbours` among `size` vertices can be in a set with them all.
    fn fits(&self, neighbours: usize, size: usize) -> bool {
        match self.problem {
            Problem::Clique => neighbours == size,
            _ => neighbours == 0,
        }
    }

    /// The name of `v`, which is forced along with `cause`.
    fn describe(&self, v: Vertex, cause: Vertex) -> String {
        let name = self.name;
        if v == cause {
            name(v)
        } else {
            format!("{} (in the orbit of {})", name(v), name(cause))
        }
    }

    /// The vertices that every set holds, if they go together.
    fn forced(&self) -> Result<Vec<Vertex>> {
        let cause = self.spread(&self.inside);
        let describe = |v: Vertex| self.describe(v, cause[v as usize]);
        let is_forced = |v: &Vertex| cause[*v as usize] != NONE;
        let verb = match self.problem {
            Problem::VertexCover => "excluded",
            _ => "included",
        };
        if let Some(v) = self.outside.iter().copied().find(is_forced) {
            return Err(Error::Invalid(format!(
                "vertex {} is both included and excluded",
                describe(v)
            )));
        }
        if let Some(v) = self.looped.iter().copied().find(is_forced) {
            return Err(Error::Invalid(format!(
                "vertex {} has a loop, so it cannot be {verb}",
                describe(v)
            )));
        }
        let forced: Vec<Vertex> = self.graph.vertices().filter(is_forced).collect();
        for &u in &forced {
            let (conflicting, relation) = if self.problem == Problem::Clique {
                let is_non_neighbour = |&v: &Vertex| v != u && !self.graph.adjacent(u, v);
                (
                    forced.iter().copied().find(is_non_neighbour),
                    "not neighbours",
                )
            } else {
                let neighbours = self.graph.neighbours(u);
                (neighbours.iter().copied().find(is_forced), "neighbours")
            };
            if let Some(v) = conflicting {
                return Err(Error::Invalid(format!(
                    "vertices {} and {} conflict: they are {relation}, so they cannot both be {verb}",
                    describe(u),
                    describe(v)
                )));
            }
        }
        Ok(forced)
    }

    /// Those of `orbits` that can join `forced`. The permutations keep the edges and `forced`, so
    /// it is enough to test one member of each orbit.
    fn blocks(&self, mut orbits: Vec<Vec<Vertex>>, forced: &[Vertex]) -> Vec<Vec<Vertex>> {
        let decided = self.spread(&[&self.inside, &self.outside, self.looped].concat());
        let neighbours_among = |v: Vertex, sorted: &[Vertex]| {
            let neighbours = self.graph.neighbours(v).iter();
            neighbours
                .filter(|u| sorted.binary_search(u).is_ok())
                .count()
        };
        orbits.retain(|orbit| {
            let first = orbit[0];
            decided[first as usize] == NONE
                && self.fits(neighbours_among(first, forced), forced.len())
                && self.fits(neighbours_among(first, &orbit[1..]), orbit.len() - 1)
        });
        orbits
    }

    /// Two blocks are neighbours if some edge joins them, or for cliques, if all do.
    fn graph_of(&self, blocks: &[Vec<Vertex>]) -> Graph {
        let mut block_of = vec![NONE; self.graph.n()];
        for (block, members) in (0..).zip(blocks) {
            for &v in members {
                block_of[v as usize] = block;
            }
        }
        // A block is an orbit, so each of its members has as many edges to another block as the first.
        let weights = blocks.iter().map(|members| self.graph.weight_of(members));
        let mut edges_to = vec![0; blocks.len()];
        Graph::from_rows(weights.collect(), |block, row| {
            let neighbours = self.graph.neighbours(blocks[block as usize][0]);
            let met = neighbours
                .iter()
                .map(|&u| block_of[u as usize])
                .filter(|&other| other != NONE && other != block);
            for other in met.clone() {
                edges_to[other as usize] += 1;
                let needed = match self.problem {
                    Problem::Clique => blocks[other as usize].len(),
                    _ => 1,
                };
                if edges_to[other as usize] == needed {
                    row.push(other);
                }
            }
            for other in met {
                edges_to[other as usize] = 0;
            }
        })
    }
}

/// Checks that some set meets the demands of `options`, with the vertices called by `name`.
pub fn check(graph: &Graph, options: &Options, name: Naming) -> Result<()> {
    Demands::new(graph, options, name)?.forced().map(drop)
}

impl Quotient {
    /// As [`Self::new`], but `None` if `options` demands nothing but what loops do.
    pub fn if_needed(graph: &Graph, options: &Options) -> Result<Option<Self>> {
        let is_free = options.included.is_empty()
            && options.excluded.is_empty()
            && options.permutations.is_empty();
        (!is_free).then(|| Self::new(graph, options)).transpose()
    }

    /// The input's stable set or clique that a set of blocks stands for.
    pub fn lift(&self, set: &[Vertex]) -> Vec<Vertex> {
        let members = set.iter().flat_map(|&block| &self.blocks[block as usize]);
        members.chain(&self.forced).copied().collect()
    }

    /// The blocks of a stable set or clique of the input, if it meets the demands.
    pub fn lower(&self, set: &[Vertex]) -> Option<Vec<Vertex>> {
        let mut set = set.to_vec();
        set.sort_unstable();
        let is_taken = |&block: &Vertex| set.binary_search(&self.blocks[block as usize][0]).is_ok();
        let blocks: Vec<Vertex> = self.graph.vertices().filter(is_taken).collect();
        let mut lifted = self.lift(&blocks);
        lifted.sort_unstable();
        (lifted == set).then_some(blocks)
    }

    /// Applies the demands of `options` to `graph`. It is an error if no set meets them.
    pub fn new(graph: &Graph, options: &Options) -> Result<Self> {
        let demands = Demands::new(graph, options, &|v| v.to_string())?;
        let forced = demands.forced()?;
        let orbits = demands.orbits.lists();
        let long_orbits = orbits.iter().filter(|o| o.len() > 1).cloned().collect();
        let blocks = demands.blocks(orbits, &forced);
        Ok(Self {
            graph: demands.graph_of(&blocks),
            blocks,
            forced,
            long_orbits,
        })
    }
}
