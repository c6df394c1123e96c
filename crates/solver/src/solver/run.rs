//! One solve, which other threads can ask for its best answer at any moment.
//!
//! Every problem becomes one of maximising: a cover is what a stable set leaves, and a clique is a
//! stable set of the complement, or is searched for directly if that would be large.

use std::borrow::Cow;
use std::sync::OnceLock;

use stabsym_algorithms::search::{Incumbent, KnownSet};
use stabsym_base::error::{Error, Result};
use stabsym_base::graph::{Graph, Vertex, Weight};
use stabsym_base::stop::Stop;
use stabsym_base::threads;

use super::answer::{self, Answer, Solution};
use super::proving::Prover;
use super::reduced::Reduced;
use super::restriction::Quotient;
use super::sparse_clique;
use crate::task::{Context, Figures, Options, Problem, Status};

/// The weight of a vertex that its loop bars. Being negative, it keeps it out of every optimal set.
const BARRED: Weight = -1;

/// A solve.
pub struct Run<'a> {
    input: &'a Graph,
    /// The input, with a negative weight on each barred vertex; or the graph of the quotient.
    graph: Cow<'a, Graph>,
    /// What is left to choose, if vertices are forced or the set must be invariant.
    quotient: Option<Quotient>,
    /// The weight of the vertices that the quotient forces.
    forced: Weight,
    problem: Problem,
    /// The cutoff, as a weight of stable sets or cliques.
    floor: Option<Weight>,
    /// The start solution, and all that a search for cliques finds.
    whole: Incumbent,
    reduced: OnceLock<Reduced>,
    context: Context,
    prover: Option<Prover<'a>>,
}

/// A first stable set, for a solve that is stopped before it has one.
fn first_stable_set(graph: &Graph) -> Vec<Vertex> {
    graph.first_fit(graph.vertices().filter(|&v| graph.weight(v) > 0))
}

/// A first clique, around a vertex of the highest degree, for a solve that is stopped early.
fn first_clique(graph: &Graph) -> Vec<Vertex> {
    let positive = || graph.vertices().filter(|&v| graph.weight(v) > 0);
    let hub = positive().max_by_key(|&v| graph.degree(v));
    let mut neighbours_inside = vec![0; graph.n()];
    let mut clique = Vec::new();
    for v in hub.into_iter().chain(positive()) {
        if neighbours_inside[v as usize] == clique.len() {
            clique.push(v);
            for &u in graph.neighbours(v) {
                neighbours_inside[u as usize] += 1;
            }
        }
    }
    clique
}

impl<'a> Run<'a> {
    /// Prepares a solve; its time limit starts now.
    pub fn new(input: &'a Graph, options: &Options) -> Result<Self> {
        let context = Context::new(options)?;
        let prover = Prover::if_wanted(input, options)?;
        let mut graph = Cow::Borrowed(input);
        let quotient = Quotient::if_needed(input, options)?;
        let mut forced = 0;
        if let Some(quotient) = &quotient {
            graph = Cow::Owned(quotient.graph.clone());
            forced = input.weight_of(&quotient.forced);
        } else if !options.barred.is_empty() {
            let mut weights = input.weights().to_vec();
            for &v in &options.barred {
                weights[v as usize] = BARRED;
            }
            graph = Cow::Owned(input.clone().reweighted(weights));
        }
        let problem = options.problem;
        let run = Self {
            input,
            whole: Incumbent::new(graph.positive_weight()),
            graph,
            quotient,
            forced,
            problem,
            floor: options.whole_cutoff().map(|cutoff| {
                answer::convert_weight(input, problem, cutoff).saturating_sub(forced)
            }),
            reduced: OnceLock::new(),
            context,
            prover,
        };
        run.whole.cut_off(run.floor.unwrap_or(0));
        if let Some(start) = &options.start {
            let set = run.verified("the start", start, &options.barred)?;
            run.whole.offer(run.graph.weight_of(&set), || set);
        }
        if let Some(known) = &options.known {
            let set = run.verified("the known set", known, &options.barred)?;
            run.whole.watch(KnownSet::new(&run.graph, set));
        }
        Ok(run)
    }

    /// The user's `solution` as a stable set or clique of positive weights. Errors call it `name`.
    fn verified(&self, name: &str, solution: &[usize], barred: &[Vertex]) -> Result<Vec<Vertex>> {
        let kind = self.problem.name().replace('-', " ");
        let invalid = || Error::Invalid(format!("{name} is no {kind} of the graph"));
        if solution.iter().any(|&v| v >= self.input.n()) {
            return Err(invalid());
        }
        let mut set: Vec<Vertex> = solution.iter().map(|&v| v as Vertex).collect();
        if self.problem == Problem::VertexCover {
            set = self.input.others(&set);
        }
        let holds_barred = set.iter().any(|v| barred.binary_search(v).is_ok());
        if holds_barred || !answer::is_feasible(self.input, self.problem, &set) {
            return Err(invalid());
        }
        if let Some(quotient) = &self.quotient {
            let cause = format!(
                "{name} lacks an included vertex, has an excluded one, or is not invariant"
            );
            set = quotient.lower(&set).ok_or(Error::Invalid(cause))?;
        }
        set.retain(|&v| self.graph.weight(v) > 0);
        Ok(set)
    }

    /// The graph whose stable sets are asked for, reduced and taken apart.
    fn reduce(&self) -> Reduced {
        let graph = match self.problem {
            Problem::Clique => Cow::Owned(self.graph.complement()),
            Problem::StableSet | Problem::VertexCover => Cow::Borrowed(&*self.graph),
        };
        let reduced = Reduced::new(&self.context, &graph, self.whole.known());
        let mut figures = self.context.figures();
        figures.vertices_left = Some(reduced.way_back.vertex_count());
        figures.components = reduced.way_back.component_count();
        reduced
    }

    /// Does what comes before the schedule, for a caller that goes on in another way.
    pub fn into_reduced(self) -> (Context, Reduced) {
        let reduced = self.reduce();
        reduced.adopt(self.whole.set());
        (self.context, reduced)
    }

    /// Solves until the answer is proven or a limit is reached, and writes the proof if one is wanted.
    pub fn solve(&self) -> Result<()> {
        let Some(prover) = &self.prover else {
            return self.search();
        };
        let solve = || {
            self.search()?;
            let (value, bound) = self.range();
            Ok((self.best_set(value >= bound), bound))
        };
        Error::catch(|| prover.around(solve).map(drop))
    }

    fn search(&self) -> Result<()> {
        Error::catch(|| {
            if self.problem == Problem::Clique && sparse_clique::suits(&self.graph) {
                return sparse_clique::solve(&self.context, &self.graph, &self.whole);
            }
            let reduced = self.reduced.get_or_init(|| self.reduce());
            reduced.solve(&self.context, &self.whole, None).map(drop)
        })
    }

    /// The weight of the best stable set or clique, and a bound on it.
    fn range(&self) -> (Weight, Weight) {
        let value = self.whole.value();
        let bound = self.whole.bound();
        match self.reduced.get() {
            Some(reduced) => (value.max(reduced.value()), bound.min(reduced.bound())),
            None => (value, bound),
        }
    }

    /// The best value and the bound so far. This is cheap, and not checked.
    pub fn progress(&self) -> (Weight, Weight) {
        let (value, bound) = self.range();
        (self.as_asked(value), self.as_asked(bound))
    }

    /// The weight of a stable set or clique of `graph`, in the terms of the problem that was asked.
    fn as_asked(&self, weight: Weight) -> Weight {
        answer::convert_weight(self.input, self.problem, weight.saturating_add(self.forced))
    }

    /// The figures so far.
    pub fn figures(&self) -> Figures {
        self.context.figures().clone()
    }

    /// The argument behind a bound from subgraphs, if there is one. `show` writes a weight.
    pub fn argument(&self, show: &dyn Fn(&Weight) -> String) -> Option<String> {
        // An argument about a quotient, or about one neighbourhood, is none about the input.
        if self.quotient.is_some() || self.reduced.get().is_none() {
            return None;
        }
        let set = match self.problem {
            Problem::Clique => "clique",
            Problem::StableSet | Problem::VertexCover => "stable set",
        };
        let argument = self.figures().argument?;
        Some(argument.sentence(self.input.n(), set, show))
    }

    /// The signal that ends this solve.
    pub fn stop(&self) -> &Stop {
        &self.context.stop
    }

    /// The heaviest set so far. Unless the optimum `is_proven`, a greedy one is tried too.
    fn best_set(&self, is_proven: bool) -> Vec<Vertex> {
        let mut sets = vec![self.whole.set()];
        sets.extend(self.reduced.get().map(Reduced::best_set));
        if !is_proven {
            sets.push(match self.problem {
                Problem::Clique => first_clique(&self.graph),
                Problem::StableSet | Problem::VertexCover => first_stable_set(&self.graph),
            });
        }
        for set in &mut sets {
            set.retain(|&v| self.graph.weight(v) > 0);
        }
        let heaviest = sets.into_iter().max_by_key(|set| self.graph.weight_of(set));
        heaviest.unwrap_or_default()
    }

    /// The best answer so far, checked against the input.
    pub fn answer(&self) -> Result<Answer> {
        // The bound is read first: it stays true, whatever is found while the set is put together.
        let (value, bound) = self.range();
        let mut set = self.best_set(value >= bound);
        if let Some(quotient) = &self.quotient {
            set = quotient.lift(&set);
        }
        let range = value + self.forced..=bound + self.forced;
        let mut answer = Answer::checked(self.input, self.problem, set, range)?;
        match self.floor {
            Some(floor) if bound <= floor => {
                answer.status = Status::Cutoff;
                answer.bound = self.as_asked(floor);
            }
            _ if answer.status == Status::Optimal => {}
            _ => answer.status = self.stop().status().unwrap_or(answer.status),
        }
        Ok(answer)
    }
}

/// Solves `graph` exactly, unless a limit in `options` comes first. A limit is no error.
///
/// # Errors
/// [`Error::Invalid`] if the start is no solution, if no set can hold the included vertices, or if
/// a permutation is no automorphism; [`Error::Scip`] or [`Error::Internal`] for a fault in the
/// solver.
pub fn solve(graph: &Graph, options: &Options) -> Result<Solution> {
    let run = Run::new(graph, options)?;
    // The caller's thread may have too small a stack for a search.
    std::thread::scope(|scope| threads::join(threads::spawn(scope, 0, || run.solve())?))?;
    Ok(Solution {
        argument: run.argument(&Weight::to_string),
        ..run.answer()?.into()
    })
}
