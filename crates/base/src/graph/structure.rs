//! Linear-time questions about a graph: stability, distances, components, blocks, degeneracy.

use super::{Bits, Graph, Matrix, NONE, Vertex, Weight, bits};

/// The vertices that a breadth-first search reaches from `root`, in that order. `expand` appends the
/// neighbours of a vertex that the search has not reached yet.
fn breadth_first(root: Vertex, mut expand: impl FnMut(Vertex, &mut Vec<Vertex>)) -> Vec<Vertex> {
    let mut reached = vec![root];
    let mut next = 0;
    while let Some(&v) = reached.get(next) {
        next += 1;
        expand(v, &mut reached);
    }
    reached
}

/// The distance of each of `n` vertices from `root` along the arcs to `heads`, or `NONE` if there is no path.
pub fn distances<'a>(n: usize, root: Vertex, heads: impl Fn(Vertex) -> &'a [Vertex]) -> Vec<u32> {
    let mut distance = vec![NONE; n];
    distance[root as usize] = 0;
    breadth_first(root, |v, reached| {
        for &u in heads(v) {
            if distance[u as usize] == NONE {
                distance[u as usize] = distance[v as usize] + 1;
                reached.push(u);
            }
        }
    });
    distance
}

/// The connected components of a graph on `n` vertices, each sorted. `expand` appends the neighbours of a
/// vertex that are in the given set of unseen vertices.
fn components(n: usize, expand: impl Fn(Vertex, &Bits, &mut Vec<Vertex>)) -> Vec<Vec<Vertex>> {
    let mut unseen = Bits::full(n);
    let mut components = Vec::new();
    for root in 0..n as Vertex {
        if !bits::has(&unseen, root) {
            continue;
        }
        bits::remove(&mut unseen, root);
        let mut members = breadth_first(root, |v, reached| {
            let known = reached.len();
            expand(v, &unseen, reached);
            for &u in &reached[known..] {
                bits::remove(&mut unseen, u);
            }
        });
        members.sort_unstable();
        components.push(members);
    }
    components
}

impl Matrix {
    /// The connected components, each sorted.
    pub fn components(&self) -> Vec<Vec<Vertex>> {
        components(self.n(), |v, unseen, reached| {
            reached.extend(bits::common(self.row(v), unseen));
        })
    }
}

impl Graph {
    /// Whether all vertices weigh the same.
    #[doc(hidden)]
    pub fn has_equal_weights(&self) -> bool {
        self.weights()
            .iter()
            .all(|&weight| weight == self.weight(0))
    }

    /// The stable set that takes each vertex of `order` if it still fits.
    #[doc(hidden)]
    pub fn first_fit(&self, order: impl IntoIterator<Item = Vertex>) -> Vec<Vertex> {
        let mut blocked = vec![false; self.n()];
        let mut set = Vec::new();
        for v in order {
            if !std::mem::replace(&mut blocked[v as usize], true) {
                set.push(v);
                for &u in self.neighbours(v).iter() {
                    blocked[u as usize] = true;
                }
            }
        }
        set
    }

    /// The share of vertex pairs that are edges.
    #[doc(hidden)]
    pub fn density(&self) -> f64 {
        2.0 * self.edge_count() as f64 / (self.n() * self.n().saturating_sub(1)).max(1) as f64
    }

    /// No stable set weighs more than this.
    #[doc(hidden)]
    pub fn positive_weight(&self) -> Weight {
        self.weights().iter().filter(|&&w| w > 0).sum()
    }

    /// The greatest common divisor of the weights; 1 if all are zero.
    #[doc(hidden)]
    pub fn weight_unit(&self) -> Weight {
        self.weights()
            .iter()
            .fold(0, |unit, &w| num_integer::gcd(unit, w))
            .max(1)
    }

    /// For each member of `set`, its number of neighbours in it; `None` if a member is repeated or unknown.
    fn inner_degrees<'a>(&'a self, set: &'a [Vertex]) -> Option<impl Iterator<Item = usize> + 'a> {
        let mut inside = vec![false; self.n()];
        for &v in set {
            if std::mem::replace(inside.get_mut(v as usize)?, true) {
                return None;
            }
        }
        Some(set.iter().map(move |&v| {
            self.neighbours(v)
                .iter()
                .filter(|&&u| inside[u as usize])
                .count()
        }))
    }

    #[doc(hidden)]
    pub fn is_stable(&self, set: &[Vertex]) -> bool {
        self.inner_degrees(set)
            .is_some_and(|mut degrees| degrees.all(|degree| degree == 0))
    }

    #[doc(hidden)]
    pub fn is_clique(&self, set: &[Vertex]) -> bool {
        self.inner_degrees(set)
            .is_some_and(|mut degrees| degrees.all(|degree| degree + 1 == set.len()))
    }

    /// The vertices that are not in `set`.
    #[doc(hidden)]
    pub fn others(&self, set: &[Vertex]) -> Vec<Vertex> {
        let mut inside = vec![false; self.n()];
        for &v in set.iter() {
            inside[v as usize] = true;
        }
        self.vertices().filter(|&v| !inside[v as usize]).collect()
    }

    /// The connected components, each sorted.
    #[doc(hidden)]
    pub fn components(&self) -> Vec<Vec<Vertex>> {
        components(self.n(), |v, unseen, reached| {
            reached.extend(self.neighbours(v).iter().filter(|&&u| bits::has(unseen, u)));
        })
    }

    /// The vertices of each block, which is a bridge or a maximal 2-connected subgraph (Hopcroft and Tarjan).
    #[doc(hidden)]
    pub fn blocks(&self) -> Vec<Vec<Vertex>> {
        let mut blocks = Vec::new();
        // The visited vertices whose block is not complete, and the place that each got in that list.
        let mut open = Vec::new();
        let mut place = vec![NONE; self.n()];
        // The least place of a vertex that is in the subtree of each vertex, or has a neighbour there.
        let mut low = vec![NONE; self.n()];
        let mut path = Vec::new();
        for root in self.vertices() {
            if place[root as usize] == NONE {
                path.push((root, self.neighbours(root).iter()));
            }
            open.clear();
            while let Some((v, neighbours)) = path.last_mut() {
                let v = *v as usize;
                if place[v] == NONE {
                    place[v] = open.len() as Vertex;
                    low[v] = place[v];
                    open.push(v as Vertex);
                }
                match neighbours.next() {
                    Some(&u) if place[u as usize] == NONE => {
                        path.push((u, self.neighbours(u).iter()))
                    }
                    Some(&u) => low[v] = low[v].min(place[u as usize]),
                    None => {
                        path.pop();
                        let Some(&(parent, _)) = path.last() else {
                            break;
                        };
                        low[parent as usize] = low[parent as usize].min(low[v]);
                        // Then no edge leaves the subtree but to the parent.
                        if low[v] >= place[parent as usize] {
                            blocks.push(open.drain(place[v] as usize..).chain([parent]).collect());
                        }
                    }
                }
            }
        }
        blocks
    }

    /// An order in which no vertex has more later neighbours than its core number (Batagelj and Zaveršnik).
    #[doc(hidden)]
    pub fn degeneracy_order(&self) -> Vec<Vertex> {
        let mut degree: Vec<u32> = self.vertices().map(|v| self.degree(v) as u32).collect();
        let mut order: Vec<Vertex> = self.vertices().collect();
        order.sort_by_key(|&v| degree[v as usize]);
        let mut place = vec![0; self.n()];
        for (i, &v) in order.iter().enumerate() {
            place[v as usize] = i;
        }
        let top = degree.iter().copied().max().unwrap_or(0);
        let mut first: Vec<usize> = (0..=top)
            .map(|d| order.partition_point(|&v| degree[v as usize] < d))
            .collect();
        for i in 0..self.n() {
            let v = order[i] as usize;
            for u in self.neighbours(v as Vertex).iter().map(|&u| u as usize) {
                if degree[u] > degree[v] {
                    let front = &mut first[degree[u] as usize];
                    let other = order[*front] as usize;
                    order.swap(*front, place[u]);
                    place.swap(u, other);
                    *front += 1;
                    degree[u] -= 1;
                }
            }
        }
        order
    }
}
