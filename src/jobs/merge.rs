//! Puts the results of a job together.

use stabsym_base::error::{Error, Result};
use stabsym_base::graph::{Graph, Weight};
use stabsym_base::stop::Stop;
use stabsym_formats::LabelledGraph;
use stabsym_solver::instance::Instance;
use stabsym_solver::solver::{Answer, WayBack};
use stabsym_solver::task::Problem;

use super::files::{self, INPUT, Origin, WAY_BACK};
use super::job::{Job, read_graph};
use super::states::PartStates;

/// A job's answer so far.
pub struct Merged<'a> {
    /// The file that was split.
    pub file: &'a str,
    /// The name of its settings.
    pub settings: &'a str,
    /// What was asked.
    pub problem: Problem,
    /// The graph, with a warning for each file of the job that could not be used.
    pub instance: Instance,
    /// The best set and a true bound. It is proven only if no part is open.
    pub answer: Answer,
    /// The state of the parts.
    pub states: PartStates,
    /// The vertices that the reductions left.
    pub vertices_left: usize,
    /// The components that those vertices form.
    pub components: usize,
}

impl Job {
    /// The answer that the components' best sets make, and the bounds of the parts still open.
    fn answer(
        &self,
        input: &Graph,
        problem: Problem,
        way_back: &WayBack,
        states: &PartStates,
    ) -> Result<Answer> {
        let incumbents = || self.components.iter().map(|component| &component.incumbent);
        let values: Vec<Weight> = incumbents().map(|incumbent| incumbent.value()).collect();
        // A finished part holds no set above its component's best, which includes that part's sets.
        // So only the open parts can raise a component's bound.
        let mut bounds = values.clone();
        for (&component, &bound) in states.open.iter().flat_map(|entry| &entry.bounds) {
            bounds[component] = bound.max(bounds[component]);
        }
        let set = way_back.lift(incumbents().map(|incumbent| incumbent.set()));
        Answer::checked(
            input,
            problem,
            set,
            way_back.total(values)..=way_back.total(bounds),
        )
    }

    /// Reads all results, and checks the set that they make against the graph.
    pub fn merge(&self, stop: &Stop) -> Result<Merged<'_>> {
        let manifest = &self.manifest;
        let graph = read_graph(&self.folder.join(INPUT), &manifest.graph_checksum, stop)?;
        let (
            Origin {
                decimals,
                unrounded,
                labels,
                way_back,
            },
            _,
        ) = files::read(&self.folder.join(WAY_BACK), Some(&self.id))?;
        let unknown = || {
            Error::input(
                self.folder.display(),
                None,
                "its problem needs a later stabsym",
            )
        };
        let problem = Problem::ALL
            .into_iter()
            .find(|own| own.name() == manifest.problem)
            .ok_or_else(unknown)?;
        let states = self.part_states(&[])?;
        self.fetch_best()?;
        let answer = self.answer(&graph, problem, &way_back, &states)?;
        let lost = states
            .open
            .iter()
            .filter_map(|entry| self.read_part(entry).err())
            .map(|error| error.to_string());
        let warnings = states.faults.iter().cloned().chain(lost).collect();
        let instance = Instance(LabelledGraph {
            decimals,
            unrounded,
            warnings,
            ..LabelledGraph::new(graph, labels)
        });
        Ok(Merged {
            file: &manifest.file,
            settings: &manifest.settings,
            problem,
            instance,
            answer,
            states,
            vertices_left: way_back.vertex_count(),
            components: way_back.component_count(),
        })
    }
}
