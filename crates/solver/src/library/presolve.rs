//! SST presolving on its own, for another solver.

use crate::cuts::sst::Orbit;
use crate::error::{Error, Result};
use crate::formats::LabelledGraph;
use crate::graph::Vertex;
use crate::instance::Instance;
use crate::reduce::sst;
use crate::task::{Options, Problem};

/// The result of [`Instance::presolve`], which has an example.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Presolved {
    /// What is left, with the input's ids. Its heaviest stable set weighs as much as the input's.
    pub instance: Instance,
    /// The way back: the input's vertex for each of `instance`. It turns any stable set into one of
    /// the input, of the same weight.
    pub originals: Vec<usize>,
    /// The number of vertices that symmetry deleted.
    pub deleted: usize,
    /// The number of edges that it added.
    pub added: usize,
    /// The orbits of the SST table of `instance`, if the settings ask for cuts.
    #[doc(hidden)]
    pub orbits: Vec<Orbit>,
}

impl Instance {
    /// Deletes vertices and adds edges by SST presolving, which keeps the weight of the heaviest
    /// stable set. The settings in `options` choose the variant, and a limit ends it early.
    ///
    /// Weights that have too many digits are rounded in the result.
    ///
    /// ```
    /// # use stabsym_solver as stabsym;
    /// use stabsym::{Instance, Options};
    ///
    /// let ring = Instance::from_edges(7, (0..7).map(|v| (v, (v + 1) % 7)))?;
    /// let presolved = ring.presolve(&Options::default())?;
    /// assert!(presolved.deleted >= 2);
    ///
    /// let best = stabsym::solve(presolved.instance.graph(), &Options::default())?;
    /// let in_ring: Vec<usize> = best.vertices.iter().map(|&v| presolved.originals[v]).collect();
    /// assert_eq!(stabsym::solve(ring.graph(), &Options::default().include(in_ring))?.value, 3);
    /// assert_eq!(best.value, 3);
    /// # Ok::<(), stabsym::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Invalid`] if `options` asks for another problem, or restricts the sets.
    pub fn presolve(&self, options: &Options) -> Result<Presolved> {
        if options.problem != Problem::StableSet || options.is_restricted() {
            let cause = "presolving is for stable sets, with no forced vertices or permutations";
            return Err(Error::Invalid(cause.into()));
        }
        let options = options.started_on(self);
        let config = options.settings.config();
        let allowed = self.graph.others(&options.barred);
        let graph = self.graph.induced(&allowed);
        let budget = options.stop.within_seconds(config.symmetry_seconds);
        let plan = sst::plan(&graph, graph.n(), config.sst, &|| budget.requested());
        if plan.statistics.ran_out {
            log::warn!("symmetry detection ran out of its budget; only what it had found is used");
        }
        let (graph, kept) = sst::rewrite(&graph, &plan.deleted, &plan.added);
        let originals: Vec<Vertex> = kept.iter().map(|&v| allowed[v as usize]).collect();
        Ok(Presolved {
            instance: Instance(LabelledGraph {
                decimals: self.decimals,
                ..LabelledGraph::new(graph, self.labels.arranged(&originals))
            }),
            originals: originals.iter().map(|&v| v as usize).collect(),
            deleted: plan.deleted.len(),
            added: plan.added.len(),
            orbits: plan.cuts_among(&kept),
        })
    }
}
