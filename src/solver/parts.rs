//! A graph after its reductions, as components that are solved apart. Isomorphic ones are solved once.

use rustc_hash::FxHashMap;

use super::run::Context;
use super::{Method, branch_and_cut, local_search, portfolio};
use crate::error::Result;
use crate::graph::{Graph, NONE, Vertex, Weight};
use crate::reduce::{self, Trace};
use crate::search::partition::quick_bound;
use crate::search::{Incumbent, Work};
use crate::symmetry;

/// Smaller components are solved sooner than they are compared.
const CANONICAL_FROM: usize = 48;
/// With more components than this, SCIP's start-up would outweigh the small ones.
const FEW: usize = 32;

/// One graph to solve.
pub struct Part {
    pub graph: Graph,
    pub incumbent: Incumbent,
    /// For each component that it stands for, the vertices of the reduced graph that its own are.
    pub copies: Vec<Vec<Vertex>>,
}

/// All that is left of a graph, the smallest part first.
pub struct Parts {
    pub parts: Vec<Part>,
    pub trace: Trace,
    /// Whether the only part is the input itself.
    untouched: bool,
}

impl Part {
    /// The work of a few passes over the graph, as a measure of what is cheap for it.
    pub fn pass(&self) -> Work {
        (self.graph.n() * self.graph.n().min(1000) + 4 * self.graph.edge_count()) as Work
    }

    /// Runs `solve` on the subgraph on `kept`, which holds an optimum, and takes over what it finds.
    pub fn solve_within(
        &self,
        kept: &[Vertex],
        solve: impl FnOnce(&Part) -> Result<()>,
    ) -> Result<()> {
        if kept.len() == self.graph.n() {
            return solve(self);
        }
        let inner = Part {
            graph: self.graph.induced(kept),
            incumbent: Incumbent::new(self.incumbent.bound()),
            copies: Vec::new(),
        };
        inner.incumbent.cut_off(self.incumbent.target());
        solve(&inner)?;
        self.incumbent.offer(inner.incumbent.value(), || {
            inner
                .incumbent
                .set()
                .iter()
                .map(|&v| kept[v as usize])
                .collect()
        });
        self.incumbent.prove(inner.incumbent.bound());
        Ok(())
    }
}

/// The components of `graph` that differ, each with its copies.
fn distinct_components(context: &Context, graph: &Graph) -> Vec<(Graph, Vec<Vec<Vertex>>)> {
    let (components, budget) = (graph.components(), context.symmetry_budget());
    let outline = |members: &[Vertex]| {
        (
            members.len(),
            members.iter().map(|&v| graph.degree(v)).sum::<usize>(),
            graph.weight_of(members),
        )
    };
    let mut alike: FxHashMap<_, usize> = FxHashMap::default();
    components
        .iter()
        .for_each(|members| *alike.entry(outline(members)).or_default() += 1);
    let (mut index, mut single, mut repeated) = (
        vec![NONE; graph.n()],
        Vec::new(),
        FxHashMap::<Graph, Vec<_>>::default(),
    );
    for mut members in components {
        let mut piece = graph.induced_with(&members, &mut index);
        if !context.config.isomorphic || alike[&outline(&members)] == 1 {
            single.push((piece, vec![members]));
            continue;
        }
        if piece.n() >= CANONICAL_FROM
            && let Some(order) = symmetry::canonical_order(&piece, &|| budget.requested())
        {
            (piece, members) = (
                piece.induced(&order),
                order.iter().map(|&i| members[i as usize]).collect(),
            );
        }
        // Equality of the relabelled graphs decides, so nothing rests on the labelling being canonical.
        repeated.entry(piece).or_default().push(members);
    }
    single.extend(repeated);
    single.sort_by_key(|(piece, copies)| (piece.n(), copies[0][0]));
    single
}

impl Parts {
    /// Reduces and splits `graph`.
    pub fn new(context: &Context, graph: &Graph) -> Self {
        let config = &context.config;
        // The paper's settings give SCIP the graph as it is. All our own engines need positive weights.
        let (kernel, trace) = match config.method == Method::Scip
            && !(config.rules.any() || config.local_search || config.components)
        {
            true => (std::borrow::Cow::Borrowed(graph), Trace::default()),
            false => reduce::reduce(graph, config.rules, &context.stop),
        };
        let left = kernel.n();
        let pieces = match config.components {
            _ if left == 0 => Vec::new(),
            true => distinct_components(context, &kernel),
            false => vec![(kernel.into_owned(), vec![(0..left as Vertex).collect()])],
        };
        let components = pieces.iter().map(|piece| piece.1.len()).sum();
        log::debug!(
            "{left} of {} vertices are left, in {components} components of {} kinds",
            graph.n(),
            pieces.len()
        );
        let mut figures = context.figures();
        (figures.kernel, figures.components) = (Some(left), components);
        drop(figures);
        let part = |(graph, copies): (Graph, _)| Part {
            incumbent: Incumbent::new(quick_bound(&graph)),
            graph,
            copies,
        };
        Self {
            parts: pieces.into_iter().map(part).collect(),
            trace,
            untouched: left == graph.n() && components == 1,
        }
    }

    fn total(&self, of: impl Fn(&Incumbent) -> Weight) -> Weight {
        self.trace.offset
            + self
                .parts
                .iter()
                .map(|part| part.copies.len() as Weight * of(&part.incumbent))
                .sum::<Weight>()
    }

    /// The weight of the best set, and a bound.
    pub fn range(&self) -> (Weight, Weight) {
        (self.total(Incumbent::value), self.total(Incumbent::bound))
    }

    /// The best set, in the vertices of the graph that was split.
    pub fn best_set(&self) -> Vec<Vertex> {
        let mut set = Vec::new();
        for part in &self.parts {
            let own = part.incumbent.set();
            set.extend(
                part.copies
                    .iter()
                    .flat_map(|names| own.iter().map(|&v| names[v as usize])),
            );
        }
        self.trace.lift(set)
    }

    /// Solves each part. Only sets that beat the target of `whole` are of interest.
    pub fn solve(&self, context: &Context, whole: &Incumbent) -> Result<()> {
        let config = &context.config;
        if self.untouched {
            self.parts[0].incumbent.offer(whole.value(), || whole.set());
        }
        let quickly = |part: &Part| {
            config.method != Method::Scip || (self.parts.len() > FEW && part.graph.n() < 100)
        };
        for part in self.parts.iter().take_while(|_| !context.stop.requested()) {
            if config.local_search {
                local_search::first_sets(context, part);
            }
        }
        for (index, part) in self
            .parts
            .iter()
            .enumerate()
            .take_while(|_| !context.stop.requested())
        {
            // The last part must make up what the others cannot. For an earlier one, that is rarely worth the sum.
            if index + FEW >= self.parts.len() {
                let copies = part.copies.len() as Weight;
                let others = self.total(Incumbent::bound) - copies * part.incumbent.bound();
                part.incumbent
                    .cut_off(whole.target().saturating_sub(others).div_euclid(copies));
            }
            if quickly(part) && portfolio::try_quickly(context, part) {
                continue;
            }
            if config.method == Method::Scip {
                branch_and_cut::solve_alone(context, part)?;
            } else {
                portfolio::solve(context, config, part, &self.parts[index + 1..])?;
            }
        }
        if self.total(Incumbent::bound) <= whole.target() {
            whole.close();
        }
        Ok(())
    }
}
