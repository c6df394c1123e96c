//! A graph as the solver gets it, with all that refers to its vertices.

use std::path::Path;

use super::check;
use super::input::Reading;
use crate::error::Result;
use crate::graph::Vertex;
use crate::instance::Instance;
use crate::task::Problem;

/// A graph that is ready to be solved.
pub struct Posed {
    /// The graph.
    pub instance: Instance,
    /// The vertices that its loops bar from stable sets.
    pub barred: Vec<Vertex>,
    /// The user's start solution.
    pub start: Option<Vec<usize>>,
}

impl Posed {
    /// Checks the `start` solution against a graph that has just been read, and then sorts named vertices, so
    /// that the answer does not depend on the order of the file's rows. The check comes first, since a
    /// solution may count the vertices in the file's order. A proof does so too, and `keeps_order`.
    pub fn new(
        (instance, barred): (Instance, Vec<Vertex>),
        reading: &Reading,
        problem: Problem,
        start: Option<&Path>,
        keeps_order: bool,
    ) -> Result<Self> {
        let verify = |path| check::verified(path, &instance, problem, &barred);
        let start = start.map(verify).transpose()?;
        let posed = Self {
            start: start.map(|set| set.into_iter().map(|v| v as usize).collect()),
            instance,
            barred,
        };
        let order = posed.instance.labels.sorted_names();
        Ok(
            match order.filter(|_| !keeps_order && !reading.is_shuffled()) {
                Some(order) => posed.arranged(&order),
                None => posed,
            },
        )
    }

    /// The same question, with `order[i]` as its vertex `i`.
    fn arranged(self, order: &[Vertex]) -> Self {
        let mut places = vec![0; order.len()];
        for (place, &v) in order.iter().enumerate() {
            places[v as usize] = place;
        }
        let mut barred: Vec<Vertex> = self
            .barred
            .iter()
            .map(|&v| places[v as usize] as Vertex)
            .collect();
        barred.sort_unstable();
        Self {
            instance: Instance(self.instance.0.arranged(order)),
            barred,
            start: self
                .start
                .map(|set| set.into_iter().map(|v| places[v]).collect()),
        }
    }
}
