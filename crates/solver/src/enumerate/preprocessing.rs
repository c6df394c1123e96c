//! From the quotient graph to the contracted graph. This needs the optimum, which the solver or the
//! clique pass finds.

use std::borrow::Cow;

use stabsym_algorithms::search::tree::MAX_VERTICES;
use stabsym_base::error::Result;
use stabsym_base::graph::{Graph, Weight};
use stabsym_base::threads;
use stabsym_base::tuning;

use super::action::InputGroup;
use super::clique_pass::clique_pass;
use super::contracted::{ContractedGraph, WantedSets};
use crate::solver;
use crate::solver::restriction::Quotient;
use crate::task::{Options, Problem, Status};

tuning! {
    /// If a larger share of the pairs may be in one set, the solver's bounds beat those of the clique pass.
    MAX_PASS_DENSITY: f64 = 0.52, "share of pairs";
    /// The solver gains more from a larger group than the clique pass saves.
    MAX_PASS_ORDER: u8 = 8, "automorphisms";
    /// If a smaller share of the pairs may be in one set, the clique pass is quick whatever the group.
    ALWAYS_PASS_DENSITY: f64 = 0.02, "share of pairs";
}

/// An optimal set of the quotient graph.
struct Optimum {
    blocks: Vec<usize>,
    value: Weight,
    /// For each block, whether some optimal set holds it, if that is known.
    is_used: Option<Vec<bool>>,
}

/// What the contracted graph is made from.
pub struct Preprocessing<'a> {
    /// The number of vertices of the input.
    pub n: usize,
    /// The quotient graph, whose vertices are called blocks.
    pub quotient: &'a Quotient,
    /// The group, if it is used.
    pub input_group: Option<&'a InputGroup>,
    /// The options for the graph of the blocks, whose problem is not a vertex cover.
    pub options: Options,
    /// Whether the clique pass may be used.
    pub allows_clique_pass: bool,
}

impl Preprocessing<'_> {
    fn is_for_cliques(&self) -> bool {
        self.options.problem == Problem::Clique
    }

    fn suits_clique_pass(&self) -> bool {
        let graph = &self.quotient.graph;
        let density = if self.is_for_cliques() {
            graph.density()
        } else {
            1.0 - graph.density()
        };
        let has_little_symmetry = self
            .input_group
            .is_none_or(|group| group.order <= MAX_PASS_ORDER.get().into());
        self.allows_clique_pass
            && density <= MAX_PASS_DENSITY.get()
            && (has_little_symmetry
                || density < ALWAYS_PASS_DENSITY.get()
                || graph.n() > MAX_VERTICES)
            && graph.weights().iter().all(|&weight| weight > 0)
    }

    fn by_clique_pass(&self) -> Result<Option<Optimum>> {
        let graph = &self.quotient.graph;
        let compatible: Cow<Graph> = if self.is_for_cliques() {
            Cow::Borrowed(graph)
        } else {
            Cow::Owned(graph.complement())
        };
        let threads = threads::count(self.options.threads);
        let findings = clique_pass(&compatible, threads, &self.options.stop)?;
        Ok(findings.map(|findings| Optimum {
            blocks: findings.clique.iter().map(|&v| v as usize).collect(),
            value: graph.weight_of(&findings.clique),
            is_used: Some(findings.is_used),
        }))
    }

    /// The optimum, or the limit that came before its proof.
    fn optimum(&self) -> Result<Result<Optimum, Status>> {
        if self.suits_clique_pass()
            && let Some(optimum) = self.by_clique_pass()?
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

    fn contract(
        &self,
        maximal: bool,
        weight: Weight,
        is_used: Option<&[bool]>,
    ) -> Result<ContractedGraph> {
        let wanted = WantedSets {
            cliques: self.is_for_cliques(),
            maximal,
            weight,
            is_used,
        };
        let coloured = self.input_group.map(|group| &group.coloured);
        ContractedGraph::new(self.n, self.quotient, coloured, wanted)
    }

    /// The contracted graph for the maximal sets that reach `threshold`, or else the optimal ones; or the
    /// limit that came first.
    pub fn contracted(&self, threshold: Option<Weight>) -> Result<Result<ContractedGraph, Status>> {
        let maximal = threshold.map(|least| self.contract(true, least, None));
        let maximal = match maximal.transpose()? {
            Some(contracted) if contracted.components.len() <= 1 => return Ok(Ok(contracted)),
            others => others,
        };
        let optimum = match self.optimum()? {
            Ok(optimum) => optimum,
            Err(limit) => return Ok(Err(limit)),
        };
        log::debug!("the optimum is proven; listing the sets");
        let mut contracted = match maximal {
            Some(contracted) => contracted,
            None => self.contract(false, optimum.value, optimum.is_used.as_deref())?,
        };
        contracted.bound_components(self.quotient, &optimum.blocks);
        Ok(Ok(contracted))
    }
}
