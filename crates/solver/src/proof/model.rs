//! The model: the plain problem in the OPB format, and nothing else.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::sync::Arc;

use super::request::ProvenBounds;
use super::syntax::Id;
use crate::error::{Error, Result};
use crate::graph::{Graph, Vertex, Weight};
use stabsym_base::decimal::Decimal;
use stabsym_base::display::tame;
use stabsym_base::labels::Labels;

/// No constraint of an edge is shorter.
const SHORTEST_LINE: u64 = "1 x1 1 x2 >= 1 ;\n".len() as u64;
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

    /// The file has at least this size.
    pub(super) fn least_bytes(&self) -> u64 {
        SHORTEST_LINE.saturating_mul(self.pair_count())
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

    /// The comments that open the file.
    pub(super) fn comments(&self, mut line: impl FnMut(&str)) {
        let (n, constraints) = (self.graph.n(), self.constraint_count());
        line(&format!("* #variable= {n} #constraint= {constraints}"));
        line(self.kind.comment());
        let Some(Legend {
            labels, decimals, ..
        }) = self.legend.as_deref()
        else {
            return line("* The variable xi is 1 if the set holds vertex i, counted from 1.");
        };
        if *decimals != 0 {
            line(&format!("* The weights are multiplied by 10^{decimals}."));
        }
        line("* A variable is 1 if the set holds its vertex. The input's ids are:");
        for v in self.graph.vertices() {
            line(&format!("* x{} {}", v + 1, tame(labels.of(v))));
        }
    }

    /// Calls `line` with the objective and then with each constraint, until it says no.
    pub(super) fn lines(&self, mut line: impl FnMut(&str) -> bool) -> bool {
        let graph = self.graph;
        let (sign, negation) = match self.kind {
            Kind::VertexCover => (1, ""),
            Kind::StableSet | Kind::Clique => (-1, "~"),
        };
        let term = |v: Vertex| format!(" {} x{}", sign * graph.weight(v), v + 1);
        let objective: String = graph.vertices().map(term).collect();
        let term = |v: Vertex| format!("1 {negation}x{} ", v + 1);
        let terms: Vec<String> = graph.vertices().map(term).collect();

        if !line(&format!("min:{objective} ;")) {
            return false;
        }
        let mut text = String::new();
        let mut constraint = |vertices: &[Vertex]| {
            text.clear();
            text.extend(vertices.iter().map(|&v| terms[v as usize].as_str()));
            text.push_str(">= 1 ;");
            line(&text)
        };
        let has_all_pairs = if self.kind == Kind::Clique {
            graph.vertices().all(|u| {
                let mut later = (u + 1..graph.n() as Vertex).filter(|&v| !graph.adjacent(u, v));
                later.all(|v| constraint(&[u, v]))
            })
        } else {
            graph.edges().all(|(u, v)| constraint(&[u, v]))
        };
        has_all_pairs && self.barred.iter().all(|&v| constraint(&[v]))
    }

    /// Confirms that the file at `path` is this model, line by line, but for its comments.
    pub fn confirm(&self, path: &Path) -> Result<()> {
        let file = BufReader::new(File::open(path).map_err(Error::io(path))?);
        let is_comment = |text: &String| text.starts_with('*') || text.trim().is_empty();
        let mut statements = (1..)
            .zip(file.lines())
            .filter(|(_, text)| !text.as_ref().is_ok_and(is_comment));

        let mut compare = |wanted: Option<&str>| {
            let (number, found) = statements.next().unzip();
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
