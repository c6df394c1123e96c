//! From the blocks to the units: this needs the optimum, which the solver or the survey finds.

use std::borrow::Cow;

use super::equivalence::Symmetries;
use super::survey::survey;
use super::units::{Goal, Units};
use crate::error::Result;
use crate::graph::{Graph, Weight};
use crate::search::tree::MAX_VERTICES;
use crate::solver;
use crate::solver::restriction::Quotient;
use crate::task::{Options, Problem, Status};
use crate::threads;
use crate::tuning;

tuning! {
    /// Where more pairs go together, the solver's bounds beat the survey's.
    MAX_SURVEY_DENSITY: f64 = 0.52, "share of pairs";
    /// The solver gains more from a larger group than the survey saves.
    MAX_SURVEY_ORDER: u8 = 8, "automorphisms";
    /// Where fewer pairs go together, the survey is quick whatever the group.
    VERY_SPARSE: f64 = 0.02, "share of pairs";
}

/// An optimal set of blocks.
struct Optimum {
    blocks: Vec<usize>,
    value: Weight,
    /// For each block, whether some optimal set holds it, if that is known.
    is_used: Option<Vec<bool>>,
}

/// What the units are made from.
pub struct Reduction<'a> {
    /// The number of vertices of the input.
    pub n: usize,
    /// The blocks.
    pub quotient: &'a Quotient,
    /// The group, if it is used.
    pub symmetries: Option<&'a Symmetries>,
    /// The options for the graph of the blocks, whose problem is not a vertex cover.
    pub options: Options,
    /// Whether the survey may be used.
    pub may_survey: bool,
}

impl Reduction<'_> {
    fn is_for_cliques(&self) -> bool {
        self.options.problem == Problem::Clique
    }

    fn suits_survey(&self) -> bool {
        let graph = &self.quotient.graph;
        let density = if self.is_for_cliques() {
            graph.density()
        } else {
            1.0 - graph.density()
        };
        let has_little_symmetry = self
            .symmetries
            .is_none_or(|group| group.order <= MAX_SURVEY_ORDER.get().into());
        self.may_survey
            && density <= MAX_SURVEY_DENSITY.get()
            && (has_little_symmetry || density < VERY_SPARSE.get() || graph.n() > MAX_VERTICES)
            && graph.weights().iter().all(|&weight| weight > 0)
    }

    fn surveyed(&self) -> Result<Option<Optimum>> {
        let graph = &self.quotient.graph;
        let compatible: Cow<Graph> = if self.is_for_cliques() {
            Cow::Borrowed(graph)
        } else {
            Cow::Owned(graph.complement())
        };
        let threads = threads::count(self.options.threads);
        let findings = survey(&compatible, threads, &self.options.stop)?;
        Ok(findings.map(|findings| Optimum {
            blocks: findings.clique.iter().map(|&v| v as usize).collect(),
            value: graph.weight_of(&findings.clique),
            is_used: Some(findings.is_used),
        }))
    }

    /// The optimum, or the limit that came before its proof.
    fn optimum(&self) -> Result<Result<Optimum, Status>> {
        if self.suits_survey()
            && let Some(optimum) = self.surveyed()?
        {
            return Ok(Ok(optimum));
        }
        let solution = solver::solve(&self.quotient.graph, &self.options)?;
        Ok(match solution.status {
            Status::Optimal => Ok(Optimum {
                blocks: solution.vertices,
                value: solution.value,
                is_used: None,
            }),
            limit => Err(limit),
        })
    }

    fn units_for(&self, maximal: bool, weight: Weight, is_used: Option<&[bool]>) -> Result<Units> {
        let goal = Goal {
            cliques: self.is_for_cliques(),
            maximal,
            weight,
            is_used,
        };
        let coloured = self.symmetries.map(|group| &group.coloured);
        Units::new(self.n, self.quotient, coloured, goal)
    }

    /// The units for the maximal sets that reach `threshold`, or else the optimal ones; or the
    /// limit that came first.
    pub fn units(&self, threshold: Option<Weight>) -> Result<Result<Units, Status>> {
        let maximal = threshold.map(|least| self.units_for(true, least, None));
        let maximal = match maximal.transpose()? {
            Some(units) if units.components.len() <= 1 => return Ok(Ok(units)),
            others => others,
        };
        let optimum = match self.optimum()? {
            Ok(optimum) => optimum,
            Err(limit) => return Ok(Err(limit)),
        };
        log::debug!("the optimum is proven; listing the sets");
        let mut units = match maximal {
            Some(units) => units,
            None => self.units_for(false, optimum.value, optimum.is_used.as_deref())?,
        };
        units.bound_components(self.quotient, &optimum.blocks);
        Ok(Ok(units))
    }
}
