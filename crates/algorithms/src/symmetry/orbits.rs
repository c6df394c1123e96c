//! The orbits of a group, by union-find.

use stabsym_base::graph::Vertex;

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
        // The pairs come from nested iterators, which `for_each` runs faster than a loop does.
        pairs.into_iter().for_each(|(a, b)| {
            // Most pairs are together already.
            if parent[a as usize] != parent[b as usize] {
                let a = root(&mut parent, a);
                let b = root(&mut parent, b);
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
        for &first in &self.smallest {
            sizes[first as usize] += 1;
        }
        sizes
    }

    /// All orbits, each sorted.
    pub fn lists(&self) -> Vec<Vec<Vertex>> {
        let mut lists = vec![Vec::new(); self.smallest.len()];
        for (v, &first) in (0..).zip(&self.smallest) {
            lists[first as usize].push(v);
        }
        lists.retain(|list| !list.is_empty());
        lists
    }
}
