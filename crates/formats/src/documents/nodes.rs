//! What the formats with vertex attributes share: declared vertices, their weights and their names.

use std::collections::BTreeSet;

use stabsym_base::error::{Error, Result};
use stabsym_base::graph::Vertex;

use crate::builder::{Builder, ParsedGraph};
use crate::format::Hints;
use crate::ids::Ids;
use crate::lines::Lines;

/// An error lists so many of the attributes that the vertices have.
const LISTED_ATTRIBUTES: usize = 20;

/// The attribute that holds the weights, unless the user names another.
const WEIGHT: &str = "weight";

/// Picks the attribute that holds the weights.
pub struct WeightAttribute {
    /// The user's choice, if there is one. An empty name matches none.
    wanted: Option<String>,
    /// Whether the file has `weight` beside the same word in another case, which is then no weight.
    is_case_sensitive: bool,
    /// The name under which a weight was first found.
    found: Option<String>,
    /// Some of the other attributes, for an error to list.
    others: BTreeSet<String>,
}

impl WeightAttribute {
    /// Takes the attribute that the user names, or else `weight`. A file of weights replaces either.
    pub fn new(hints: &Hints) -> Self {
        let replaced = hints.weights.as_ref().map(|_| String::new());
        Self {
            wanted: replaced.or_else(|| hints.weight_attribute.clone()),
            is_case_sensitive: false,
            found: None,
            others: BTreeSet::new(),
        }
    }

    /// Looks at the `names` of a vertex's attributes before their values, so that `Weight` cannot
    /// displace `weight`.
    pub fn preview(&mut self, names: impl IntoIterator<Item = impl AsRef<str>>) {
        let (mut has_exact, mut has_other_case) = (false, false);
        for name in names {
            let name = name.as_ref();
            has_exact |= name == WEIGHT;
            has_other_case |= name != WEIGHT && name.eq_ignore_ascii_case(WEIGHT);
        }
        self.is_case_sensitive |= has_exact && has_other_case;
    }

    /// Whether the attribute `name`, which a vertex has, is its weight.
    pub fn matches(&mut self, name: &str) -> bool {
        let is_weight = match &self.wanted {
            Some(wanted) => !wanted.is_empty() && wanted == name,
            None if self.is_case_sensitive => name == WEIGHT,
            None => name.eq_ignore_ascii_case(WEIGHT),
        };
        if is_weight {
            self.found.get_or_insert_with(|| name.into());
        } else if self.others.len() < LISTED_ATTRIBUTES && !self.others.contains(name) {
            self.others.insert(name.into());
        }
        is_weight
    }

    /// Notes in `parsed` where its weights are from. It is an error if no vertex has the user's attribute.
    pub fn conclude(self, parsed: &mut ParsedGraph, lines: &Lines) -> Result<()> {
        if let Some(wanted) = self
            .wanted
            .filter(|name| !name.is_empty() && self.found.is_none())
        {
            let others = Vec::from_iter(self.others).join(", ");
            let others = if others.is_empty() { "none" } else { &others };
            let cause = format!("no vertex has the attribute {wanted:?}; they have {others}");
            return Err(Error::input(lines.name(), None, cause));
        }
        parsed.weights_from = self.found.map(|name| format!("the attribute {name}"));
        Ok(())
    }
}

/// `names` as ids, if they are `count` different ones.
pub fn distinct<'a>(names: impl IntoIterator<Item = &'a str>, count: usize) -> Option<Ids> {
    let mut ids = Ids::default();
    for name in names {
        ids.exact(name).ok()?;
    }
    (ids.len() == count).then_some(ids)
}

/// Collects a graph whose edges refer to declared vertices.
pub struct Nodes {
    /// The edges and warnings.
    pub builder: Builder,
    /// The ids by which edges refer to the vertices.
    pub ids: Ids,
    /// Which attribute holds the weights.
    pub weight: WeightAttribute,
    /// For each vertex that is not yet declared, the first line that uses it.
    undeclared: Vec<Option<u64>>,
    /// Names that may replace the ids.
    names: Vec<(Vertex, String)>,
}

impl Nodes {
    /// An empty graph.
    pub fn new(hints: &Hints) -> Self {
        Self {
            builder: Builder::default(),
            ids: Ids::default(),
            weight: WeightAttribute::new(hints),
            undeclared: Vec::new(),
            names: Vec::new(),
        }
    }

    /// Declares a vertex.
    pub fn declare(&mut self, id: &str, line: u64) -> Result<Vertex, String> {
        let v = self.ids.exact(id)?;
        match self.undeclared.get_mut(v as usize).map(Option::take) {
            None => self.undeclared.resize(v as usize + 1, None),
            Some(None) => self
                .builder
                .warn("a vertex is declared again; both are one vertex", line),
            Some(Some(_)) => {}
        }
        Ok(v)
    }

    /// The vertex with this id, which should be declared before or after.
    pub fn refer(&mut self, id: &str, line: u64) -> Result<Vertex, String> {
        let v = self.ids.exact(id)?;
        if v as usize >= self.undeclared.len() {
            self.undeclared.resize(v as usize + 1, Some(line));
        }
        Ok(v)
    }

    /// Adds an edge.
    pub fn edge(&mut self, source: &str, target: &str, line: u64) -> Result<(), String> {
        let u = self.refer(source, line)?;
        let v = self.refer(target, line)?;
        self.builder.edge(u, v, line)
    }

    /// Gives `v` the weight `value` unless that is blank, and returns whether it did.
    pub fn give_weight(&mut self, v: Vertex, value: &str, line: u64) -> Result<bool, String> {
        let value = value.trim().as_bytes();
        if !value.is_empty() {
            let advice = |cause| format!("{cause}; `--weight-attribute ''` ignores the weights");
            self.builder.weight(v, Some(value), line).map_err(advice)?;
        }
        Ok(!value.is_empty())
    }

    /// Takes an attribute of `v`, and says whether it is the weight.
    pub fn attribute(
        &mut self,
        v: Vertex,
        name: &str,
        value: &str,
        line: u64,
    ) -> Result<bool, String> {
        Ok(self.weight.matches(name) && self.give_weight(v, value, line)?)
    }

    /// Gives `v` a name. If every vertex gets one of its own, they replace the ids.
    pub fn name(&mut self, v: Vertex, name: String) {
        self.names.push((v, name));
    }

    /// Builds the graph.
    pub fn finish(mut self, lines: &Lines) -> Result<ParsedGraph> {
        if self.undeclared.contains(&None) {
            for &line in self.undeclared.iter().flatten() {
                self.builder.warn(
                    "an edge has an end that is not declared; it is added as a vertex",
                    line,
                );
            }
        }
        self.names.sort_by_key(|&(v, _)| v);
        self.names.dedup_by_key(|&mut (v, _)| v);
        let renamed = distinct(
            self.names.iter().map(|(_, name)| name.as_str()),
            self.ids.len(),
        );
        let mut parsed = renamed
            .filter(|ids| ids.len() > 0)
            .unwrap_or(self.ids)
            .finish(self.builder, lines)?;
        self.weight.conclude(&mut parsed, lines)?;
        Ok(parsed)
    }
}
