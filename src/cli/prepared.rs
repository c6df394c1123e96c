//! A graph as the solver gets it, with the lists of vertices that go with it.

use std::path::Path;

use stabsym_base::error::Result;
use stabsym_base::graph::Vertex;
use stabsym_solver::instance::Instance;
use stabsym_solver::task::Problem;

use super::check;
use super::input::Reading;

/// A graph that is ready to be solved.
pub struct PreparedGraph {
    /// The graph.
    pub instance: Instance,
    /// The vertices that its loops bar from stable sets.
    pub barred: Vec<Vertex>,
    /// The user's start solution.
    pub start: Option<Vec<usize>>,
}

impl PreparedGraph {
    /// Checks the `start` solution against a graph that has just been read. Then, unless
    /// `keeps_order`, it sorts named vertices, so that the order of the file's rows does not matter.
    ///
    /// The check comes first, since a solution may refer to vertices by their place in the file. So
    /// does a proof, which therefore needs `keeps_order`.
    pub fn new(
        (instance, barred): (Instance, Vec<Vertex>),
        reading: &Reading,
        problem: Problem,
        start: Option<&Path>,
        keeps_order: bool,
    ) -> Result<Self> {
        let verify = |path| check::verified(path, &instance, problem, &barred);
        let start = start.map(verify).transpose()?;
        let prepared = Self {
            start: start.map(|set| set.into_iter().map(|v| v as usize).collect()),
            instance,
            barred,
        };
        let order = prepared.instance.labels.sorted_names();
        Ok(
            match order.filter(|_| !keeps_order && !reading.is_shuffled()) {
                Some(order) => prepared.arranged(&order),
                None => prepared,
            },
        )
    }

    /// The same graph and lists, renumbered so that vertex `i` is the old vertex `order[i]`.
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
