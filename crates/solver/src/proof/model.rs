//! The model: the plain problem in the OPB format, and nothing else.

use std::borrow::Cow;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::sync::Arc;

use stabsym_algorithms::symmetry::Halt;
use stabsym_base::decimal::Decimal;
use stabsym_base::display::tame;
use stabsym_base::error::{Error, Result};
use stabsym_base::graph::{Graph, Vertex, Weight};
use stabsym_base::labels::Labels;
use stabsym_base::stop::Stop;

use super::request::ProvenBounds;
use super::syntax::Id;

/// What follows the terms of each constraint.
const CONSTRAINT_END: &str = ">= 1 ;";
/// Writing or reading a model looks for a stop once in so many lines.
pub(super) const LINES_PER_POLL: u64 = 1 << 14;
/// A line is cut off here in a message.
const QUOTED_CHARACTERS: usize = 60;

/// What the model asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// The least negated weight of a set that holds no edge.
    StableSet,
    /// The least negated weight of a set that holds no pair without an edge.
    Clique,
    /// The least weight of a set that touches every edge.
    VertexCover,
}

impl Kind {
    /// The comment that says so.
    fn comment(self) -> &'static str {
        match self {
            Self::StableSet => "* Stable set: minus its weight, and a constraint for each edge.",
            Self::Clique => "* Clique: minus its weight, and a constraint for each missing edge.",
            Self::VertexCover => "* Vertex cover: its weight, and a constraint for each edge.",
        }
    }

    /// What the model at `path` says that it asks for. Nothing rests on that being true.
    pub fn stated_in(path: &Path) -> Option<Self> {
        let line = BufReader::new(File::open(path).ok()?)
            .lines()
            .nth(1)?
            .ok()?;
        let kinds = [Self::StableSet, Self::Clique, Self::VertexCover];
        kinds.into_iter().find(|kind| kind.comment() == line)
    }
}

/// A problem on a graph.
pub struct Model<'a> {
    /// The input. Its vertex `v` is the variable `x(v+1)`.
    pub graph: &'a Graph,
    /// What is asked.
    pub kind: Kind,
    /// The vertices that their loops keep out of every stable set, sorted.
    pub barred: Vec<Vertex>,
    /// What is known of the file that the graph came from.
    pub legend: Option<Arc<Legend>>,
}

/// What a graph does not say of the file that it came from.
#[derive(Debug)]
pub struct Legend {
    /// The file's ids.
    pub labels: Labels,
    /// The file's weights are the graph's, divided by ten to this power.
    pub decimals: i32,
    /// Whether the graph's weights had to be rounded for that.
    pub is_rounded: bool,
}

impl Model<'_> {
    /// The pairs that exclude each other.
    fn pair_count(&self) -> u64 {
        let (n, edges) = (self.graph.n() as u64, self.graph.edge_count() as u64);
        match self.kind {
            Kind::Clique => n * n.saturating_sub(1) / 2 - edges,
            Kind::StableSet | Kind::VertexCover => edges,
        }
    }

    /// The number of constraints: the pairs in rising order, and then the barred vertices.
    pub(super) fn constraint_count(&self) -> Id {
        self.pair_count() + self.barred.len() as u64
    }

    /// The size of the constraints on pairs, which is nearly all of a large file.
    pub fn least_bytes(&self) -> u64 {
        let graph = self.graph;
        let in_terms = graph.vertices().map(|v| {
            let pairs = match self.kind {
                Kind::Clique => graph.n() - 1 - graph.degree(v),
                Kind::StableSet | Kind::VertexCover => graph.degree(v),
            };
            (pairs * self.term(v).len()) as u64
        });
        in_terms.sum::<u64>() + self.pair_count() * (CONSTRAINT_END.len() as u64 + 1)
    }

    /// The term of `v` in a constraint. It is 1 if `v` is outside the stable set or the clique.
    fn term(&self, v: Vertex) -> String {
        let negation = if self.kind == Kind::VertexCover {
            ""
        } else {
            "~"
        };
        format!("1 {negation}x{} ", v + 1)
    }

    /// The vertices other than `v` that are not adjacent to it, sorted.
    fn non_neighbours(&self, v: Vertex) -> impl Iterator<Item = Vertex> {
        let others = self.graph.others(self.graph.neighbours(v));
        others.into_iter().filter(move |&u| u != v)
    }

    /// The graph of the pairs that exclude each other, unless `halt` comes before it is built.
    pub(super) fn conflict_graph(&self, halt: Halt) -> Option<Cow<'_, Graph>> {
        if self.kind != Kind::Clique {
            return Some(Cow::Borrowed(self.graph));
        }
        let mut is_halted = false;
        let complement = Graph::from_rows(self.graph.weights().to_vec(), |v, row| {
            is_halted = is_halted || (row.len() as u64 > LINES_PER_POLL && halt());
            if !is_halted {
                row.extend(self.non_neighbours(v));
            }
        });
        (!is_halted).then_some(Cow::Owned(complement))
    }

    /// The objective value of a stable set or clique of this `weight`.
    pub fn objective(&self, weight: Weight) -> Weight {
        match self.kind {
            Kind::VertexCover => self.graph.weights().iter().sum::<Weight>() - weight,
            Kind::StableSet | Kind::Clique => -weight,
        }
    }

    /// The objective value of a solution and a lower bound, in the terms of the user's problem.
    pub fn bounds(&self, objectives: [Weight; 2]) -> ProvenBounds {
        let decimals = self.legend.as_ref().map_or(0, |legend| legend.decimals);
        let [value, bound] = objectives.map(|objective| match self.kind {
            Kind::VertexCover => Decimal::new(objective, decimals),
            Kind::StableSet | Kind::Clique => Decimal::new(objective.saturating_neg(), decimals),
        });
        ProvenBounds { value, bound }
    }

    /// Calls `line` with each comment that opens the file, until it returns false.
    pub(super) fn comments(&self, mut line: impl FnMut(&str) -> bool) -> bool {
        let (n, constraints) = (self.graph.n(), self.constraint_count());
        if !(line(&format!("* #variable= {n} #constraint= {constraints}"))
            && line(self.kind.comment()))
        {
            return false;
        }
        let Some(Legend {
            labels, decimals, ..
        }) = self.legend.as_deref()
        else {
            return line("* The variable xi is 1 if the set holds vertex i, counted from 1.");
        };
        let mut vertices = self.graph.vertices();
        (*decimals == 0 || line(&format!("* The weights are multiplied by 10^{decimals}.")))
            && line("* A variable is 1 if the set holds its vertex. The input's ids are:")
            && vertices.all(|v| line(&format!("* x{} {}", v + 1, tame(labels.of(v)))))
    }

    /// Calls `line` with the objective and then with each constraint, until it returns false.
    pub(super) fn lines(&self, mut line: impl FnMut(&str) -> bool) -> bool {
        let graph = self.graph;
        let sign = if self.kind == Kind::VertexCover {
            1
        } else {
            -1
        };
        let cost = |v: Vertex| format!(" {} x{}", sign * graph.weight(v), v + 1);
        let objective: String = graph.vertices().map(cost).collect();
        if !line(&format!("min:{objective} ;")) {
            return false;
        }
        let terms: Vec<String> = graph.vertices().map(|v| self.term(v)).collect();
        let mut text = String::new();
        let mut constraint = |vertices: &[Vertex]| {
            text.clear();
            text.extend(vertices.iter().map(|&v| terms[v as usize].as_str()));
            text.push_str(CONSTRAINT_END);
            line(&text)
        };
        let has_all_pairs = if self.kind == Kind::Clique {
            graph.vertices().all(|u| {
                let mut later = self.non_neighbours(u).filter(|&v| v > u);
                later.all(|v| constraint(&[u, v]))
            })
        } else {
            graph.edges().all(|(u, v)| constraint(&[u, v]))
        };
        has_all_pairs && self.barred.iter().all(|&v| constraint(&[v]))
    }

    /// Confirms that the file at `path` is this model, line by line, but for its comments.
    pub fn confirm(&self, path: &Path, stop: &Stop) -> Result<()> {
        let file = BufReader::new(File::open(path).map_err(Error::io(path))?);
        let is_comment = |text: &String| text.starts_with('*') || text.trim().is_empty();
        let mut lines = (1..).zip(file.lines());
        let mut next_statement = || -> Result<_> {
            for (number, text) in &mut lines {
                if number % LINES_PER_POLL == 0 {
                    stop.check()?;
                }
                if !text.as_ref().is_ok_and(is_comment) {
                    return Ok(Some((number, text)));
                }
            }
            Ok(None)
        };

        let mut compare = |wanted: Option<&str>| {
            let (number, found) = next_statement()?.unzip();
            let failure = |cause: String| Error::input(path.display(), number, cause);
            let found = found.transpose().map_err(|it| failure(it.to_string()))?;
            let found = found.as_deref().map(str::trim_end);
            if found == wanted {
                return Ok(());
            }
            let (wanted, found) = quote_difference(wanted, found);
            Err(failure(format!(
                "this is not the model of the graph and problem: expected {wanted}, found {found}"
            )))
        };
        let mut result = Ok(());
        self.lines(|wanted| {
            result = compare(Some(wanted));
            result.is_ok()
        });
        result.and_then(|()| compare(None))
    }
}

/// Two lines for a message, around the place where they part.
fn quote_difference(first: Option<&str>, second: Option<&str>) -> (String, String) {
    let characters = |line: Option<&str>| line.unwrap_or_default().chars().collect::<Vec<_>>();
    let pairs = characters(first).into_iter().zip(characters(second));
    let shared = pairs.take_while(|(a, b)| a == b).count();
    let skipped = shared.saturating_sub(QUOTED_CHARACTERS / 2);
    let quote = |line: Option<&str>| match line {
        None => "the end of the file".to_owned(),
        Some(line) => {
            let part: String = line.chars().skip(skipped).take(QUOTED_CHARACTERS).collect();
            format!("`{}`", tame(part))
        }
    };
    (quote(first), quote(second))
}
