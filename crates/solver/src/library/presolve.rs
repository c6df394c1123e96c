//! SST presolving on its own, for another solver.

use stabsym_algorithms::cuts::sst::Orbit;
use stabsym_algorithms::reduce::sst;
use stabsym_algorithms::symmetry::Halt;
use stabsym_base::error::{Error, Result};
use stabsym_base::graph::{Graph, Vertex};
use stabsym_formats::LabelledGraph;

use crate::instance::Instance;
use crate::task::{Options, Problem};

/// A larger class of twins is presolved as one vertex, since the table of k twins has k(k - 1) / 2
/// followers. Smaller ones get the table of the paper.
const MAX_TWINS: usize = 16;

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
    /// The leaders and followers of the SST cuts of `instance`, if the settings ask for cuts.
    #[doc(hidden)]
    pub orbits: Vec<Orbit>,
}

/// [`sst::plan`], in which the first vertex of each large class of twins stands for that class.
///
/// Some optimum takes all or none of a class that is a stable set, and at most the first vertex of
/// one that is a clique. Those sets are the stable sets of the merged graph, so its plan keeps one
/// of their optima. That optimum also survives what is added here for the other twins.
fn plan_with_twins_merged(graph: &Graph, options: sst::Options, halt: Halt) -> sst::Plan {
    let mut classes = graph.twin_classes(&|| false).unwrap_or_default();
    classes.retain(|class| class.len() > MAX_TWINS);
    if classes.is_empty() {
        return sst::plan(graph, graph.n(), options, halt);
    }
    let is_clique = |class: &[Vertex]| graph.adjacent(class[0], class[1]);
    let mut weights = graph.weights().to_vec();
    for class in classes.iter().filter(|class| !is_clique(class)) {
        weights[class[0] as usize] = graph.weight_of(class);
    }
    let later_twins = classes.iter().flat_map(|class| &class[1..]);
    let names = graph.others(&later_twins.copied().collect::<Vec<_>>());
    let merged_weights = names.iter().map(|&v| weights[v as usize]).collect();
    let merged = graph.induced(&names).reweighted(merged_weights);

    let mut plan = sst::plan(&merged, merged.n(), options, halt);
    let ends = plan.added.iter_mut().flat_map(|(u, v)| [u, v]);
    let orbits = plan.cuts.iter_mut();
    let in_cuts = orbits.flat_map(|(leader, followers)| followers.iter_mut().chain([leader]));
    for v in plan.deleted.iter_mut().chain(ends).chain(in_cuts) {
        *v = names[*v as usize];
    }

    let mut deleted_twins = Vec::new();
    for class in &classes {
        let is_deleted = plan.deleted.binary_search(&class[0]).is_ok();
        if is_deleted || (is_clique(class) && options.rounds > 0) {
            deleted_twins.extend(&class[1..]);
        } else if options.cuts {
            // x[1] ≥ x[2] ≥ ... implies every SST cut within the class.
            let chain = class.windows(2).map(|pair| (pair[0], vec![pair[1]]));
            plan.cuts.extend(chain);
        }
    }
    plan.deleted.append(&mut deleted_twins);
    plan.deleted.sort_unstable();
    plan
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
        let plan = plan_with_twins_merged(&graph, config.sst, &|| budget.requested());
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

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use stabsym_algorithms::symmetry::LeaderRule;
    use stabsym_base::graph::Weight;
    use stabsym_testing::{self as testing, Weights, seeds};

    /// A small symmetric graph in which some vertices have become large classes of twins, and the
    /// class of each vertex.
    fn with_twins(seed: u64) -> (Graph, Vec<usize>) {
        let rng = &mut Rng::with_seed(seed);
        let small = testing::symmetric_graph(seed, 6, Weights::of_seed(seed, 3));
        let (period, are_cliques) = (rng.usize(1..4), rng.bool());
        let size = |v: usize| {
            if v.is_multiple_of(period) {
                MAX_TWINS + 1
            } else {
                1
            }
        };
        let mut class_of: Vec<usize> = (0..small.n()).flat_map(|v| vec![v; size(v)]).collect();
        rng.shuffle(&mut class_of);
        let weights = class_of.iter().map(|&v| small.weights()[v]).collect();
        let graph = testing::graph_where(weights, |u, v| {
            let [u, v] = [u, v].map(|end| class_of[end] as Vertex);
            if u == v {
                are_cliques
            } else {
                small.adjacent(u, v)
            }
        });
        (graph, class_of)
    }

    /// The weight of the heaviest stable set that `is_allowed`, among those that take from some
    /// classes as many of the first vertices as they can.
    fn best_by_classes(
        graph: &Graph,
        class_of: &[usize],
        is_allowed: impl Fn(&[Vertex]) -> bool,
    ) -> Weight {
        let class_count = class_of.iter().max().unwrap() + 1;
        let set_of = |classes: u32| {
            let is_chosen = |v: &Vertex| classes >> class_of[*v as usize] & 1 == 1;
            graph.first_fit(graph.vertices().filter(is_chosen))
        };
        let allowed = (0..1 << class_count)
            .map(set_of)
            .filter(|set| is_allowed(set));
        allowed.map(|set| graph.weight_of(&set)).max().unwrap()
    }

    #[test]
    fn merged_twins_keep_an_optimum_with_few_cuts() {
        let (mut deleted, mut added, mut cuts) = (0, 0, 0);
        for seed in seeds(60) {
            let rng = &mut Rng::with_seed(!seed);
            let (graph, class_of) = with_twins(seed);
            let options = sst::Options {
                rule: LeaderRule::Stringent,
                whole_stabilisers: rng.bool(),
                rounds: rng.usize(..3),
                add_edges: true,
                cuts: true,
            };
            let plan = plan_with_twins_merged(&graph, options, &|| false);
            let survives = |set: &[Vertex]| {
                let has = |v: &Vertex| set.contains(v);
                let meets = |(leader, followers): &Orbit| has(leader) || !followers.iter().any(has);
                !plan.deleted.iter().any(has)
                    && !plan.added.iter().any(|(u, v)| has(u) && has(v))
                    && plan.cuts.iter().all(meets)
            };
            let optimum = best_by_classes(&graph, &class_of, |_| true);
            assert_eq!(
                best_by_classes(&graph, &class_of, survives),
                optimum,
                "seed {seed}"
            );

            let followers: usize = plan.cuts.iter().map(|(_, own)| own.len()).sum();
            assert!(followers < 2 * graph.n(), "seed {seed}");
            deleted += plan.deleted.len();
            added += plan.added.len();
            cuts += followers;
        }
        assert!(deleted > 0 && added > 0 && cuts > 0);
    }
}
