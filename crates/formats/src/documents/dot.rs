//! Graphviz's DOT, by the grammar at <https://graphviz.org/doc/info/lang.html>.
//!
//! The crates for it that suit our licence refuse `a -- {b c}`, and one reads the id `007` as three.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use stabsym_base::error::Result;
use stabsym_base::graph::Vertex;

use super::document::{Document, check_depth};
use super::nodes::Nodes;
use super::tokens::{Language, Token, Tokens};
use crate::builder::{MAX_EDGES, ParsedGraph};
use crate::format::Hints;
use crate::lines::Lines;

/// The value of the weight attribute, and its line.
type Weight<'a> = Option<(Cow<'a, str>, u64)>;

/// What `node [...]` and `edge [...]` have set, as far as it matters.
#[derive(Clone, Default)]
struct Defaults<'a> {
    weight: Weight<'a>,
    /// Whether an edge has a direction.
    is_directed: Option<bool>,
}

impl Defaults<'_> {
    /// These, and those of the `parent` where these set nothing.
    fn or(&self, parent: &Self) -> Self {
        Self {
            weight: self.weight.clone().or_else(|| parent.weight.clone()),
            is_directed: self.is_directed.or(parent.is_directed),
        }
    }
}

/// A subgraph, which goes on where it stopped if it is opened again.
#[derive(Default)]
struct Subgraph<'a> {
    /// Tells it from all others, whose own subgraphs may have the same names as its.
    number: usize,
    /// Its vertices, sorted.
    members: Vec<Vertex>,
    /// What its own statements have set.
    defaults: Defaults<'a>,
}

/// The graph or subgraph that a statement stands in.
struct Scope<'a> {
    number: usize,
    depth: usize,
    /// The defaults in force, inherited ones included.
    defaults: Defaults<'a>,
}

/// The state of a file between two of its tokens.
struct Parser<'a> {
    tokens: Tokens<'a>,
    nodes: Nodes,
    /// For each vertex, its last weight, since a later one replaces it.
    weights: Vec<Weight<'a>>,
    /// The subgraphs that have names, by the number of their parent and their name.
    named: FxHashMap<(usize, Cow<'a, str>), Subgraph<'a>>,
    subgraph_count: usize,
    is_digraph: bool,
    /// igraph numbers its vertices, and keeps the user's names in the attribute `name`.
    from_igraph: bool,
}

/// Takes all up to the opening brace of the graph. If that is there, returns whether it is a digraph.
fn take_opening(tokens: &mut Tokens) -> Result<Option<bool>> {
    tokens.take_keyword("strict")?;
    let is_digraph = tokens.take_keyword("digraph")?;
    if !is_digraph && !tokens.take_keyword("graph")? {
        return Ok(None);
    }
    if matches!(tokens.current, Token::Word(_) | Token::Text(_)) {
        tokens.take()?;
    }
    Ok(tokens.take_mark('{')?.then_some(is_digraph))
}

/// Whether a document opens as DOT does. NetworkX's row `graph a {}` does not.
pub fn opens(head: &Document) -> bool {
    let take = |mut tokens: Tokens| {
        Ok(take_opening(&mut tokens)?.is_some() && !matches!(tokens.current, Token::Mark('\'')))
    };
    Tokens::new(head, Language::Dot)
        .and_then(take)
        .unwrap_or(false)
}

impl<'a> Parser<'a> {
    /// Takes an id, which may be strings joined by `+`.
    fn id(&mut self, what: &str) -> Result<Cow<'a, str>> {
        let mut id = self.tokens.take_text(what)?;
        while self.tokens.take_mark('+')? {
            id += self.tokens.take_text("a string")?;
        }
        Ok(id)
    }

    /// Takes any number of `[name=value, ...]`.
    fn attributes(&mut self) -> Result<Vec<(Cow<'a, str>, Cow<'a, str>)>> {
        let mut attributes = Vec::new();
        while self.tokens.take_mark('[')? {
            while !self.tokens.take_mark(']')? {
                let name = self.id("an attribute or `]`")?;
                if self.tokens.take_mark('=')? {
                    attributes.push((name, self.id("a value")?));
                }
                while self.tokens.take_mark(',')? || self.tokens.take_mark(';')? {}
            }
        }
        Ok(attributes)
    }

    /// Takes the attributes of `vertices`, and returns the weight among them.
    fn vertex_attributes(&mut self, vertices: &[Vertex]) -> Result<Weight<'a>> {
        let line = self.tokens.line();
        let mut weight = None;
        let attributes = self.attributes()?;
        self.nodes
            .weight
            .preview(attributes.iter().map(|(name, _)| name));
        for (name, value) in attributes {
            if self.nodes.weight.matches(&name) {
                weight = Some((value, line));
            } else if let (&[v], "name", true) = (vertices, &*name, self.from_igraph) {
                self.nodes.name(v, value.into_owned());
            }
        }
        Ok(weight)
    }

    /// Takes the rest of `id:port:side, id, ...`, whose first id is taken. New vertices get the weight `default`.
    fn vertex_list(&mut self, mut id: Cow<'a, str>, default: &Weight<'a>) -> Result<Vec<Vertex>> {
        let mut vertices = Vec::new();
        loop {
            let v = self
                .nodes
                .ids
                .exact(&id)
                .map_err(|cause| self.tokens.error(cause))?;
            if v as usize == self.weights.len() {
                self.weights.push(default.clone());
            }
            vertices.push(v);
            while self.tokens.take_mark(':')? {
                // A port of a vertex is that vertex, but an id with a colon may have lost its quotes.
                self.nodes.builder.warn(
                    "what follows a colon is a port, and no part of the vertex's name",
                    self.tokens.line(),
                );
                self.id("a port")?;
            }
            if !self.tokens.take_mark(',')? {
                return Ok(vertices);
            }
            id = self.id("a vertex")?;
        }
    }

    /// Takes the attributes of edges. Returns whether those have a direction, if they say so.
    fn edge_attributes(&mut self) -> Result<Option<bool>> {
        let attributes = self.attributes()?;
        let direction = attributes.iter().rfind(|(name, _)| name == "dir");
        Ok(direction.map(|(_, value)| !matches!(&**value, "none" | "both")))
    }

    /// Takes a subgraph, if one follows, and returns its vertices.
    fn subgraph(&mut self, parent: &Scope<'a>) -> Result<Option<Vec<Vertex>>> {
        let has_keyword = self.tokens.take_keyword("subgraph")?;
        let is_named = has_keyword && self.tokens.current != Token::Mark('{');
        let name = is_named.then(|| self.id("the subgraph's name"));
        let key = name.transpose()?.map(|name| (parent.number, name));
        if !self.tokens.take_mark('{')? {
            return Ok(key.map(|key| self.members_of(&key)));
        }
        let earlier = key.as_ref().and_then(|key| self.named.remove(key));
        self.subgraph_count += 1;
        let mut subgraph = earlier.unwrap_or_else(|| Subgraph {
            number: self.subgraph_count,
            ..Subgraph::default()
        });
        self.statements(&mut subgraph, &parent.defaults, parent.depth + 1)?;
        let members = subgraph.members.clone();
        self.named.extend(key.map(|key| (key, subgraph)));
        Ok(Some(members))
    }

    /// The vertices of `subgraph NAME` without a body. Old versions of Graphviz allow that, and look
    /// for the name under other parents too.
    fn members_of(&self, key: &(usize, Cow<'a, str>)) -> Vec<Vertex> {
        let namesakes = self.named.iter().filter(|((_, name), _)| *name == key.1);
        let latest = || namesakes.map(|(_, own)| own).max_by_key(|own| own.number);
        let subgraph = self.named.get(key).or_else(latest);
        subgraph.map_or_else(Vec::new, |own| own.members.clone())
    }

    /// Adds an edge from each of `tails` to each of `heads`.
    fn join(&mut self, tails: &[Vertex], heads: &[Vertex], line: u64) -> Result<(), String> {
        if tails.len() as u64 * heads.len() as u64 > MAX_EDGES {
            return Err(format!(
                "these subgraphs make more edges than the limit of {MAX_EDGES}"
            ));
        }
        for &u in tails {
            for &v in heads {
                self.nodes.builder.edge(u, v, line)?;
            }
        }
        Ok(())
    }

    /// Takes the rest of a chain of edges that starts at the vertices `first`, and returns all its vertices.
    fn edges(&mut self, first: Vec<Vertex>, scope: &Scope<'a>) -> Result<Vec<Vertex>> {
        let mut links = vec![first];
        let mut lines = Vec::new();
        while self.tokens.current == Token::Arrow {
            lines.push(self.tokens.line());
            self.tokens.take()?;
            links.push(match self.subgraph(scope)? {
                Some(vertices) => vertices,
                None => {
                    let id = self.id("a vertex")?;
                    self.vertex_list(id, &scope.defaults.weight)?
                }
            });
        }
        let is_directed = self.edge_attributes()?.or(scope.defaults.is_directed);
        let is_directed = self.is_digraph && is_directed != Some(false);
        self.nodes.builder.set_directed(is_directed);
        for (pair, line) in links.windows(2).zip(lines) {
            self.join(&pair[0], &pair[1], line)
                .map_err(|cause| self.tokens.error_at(line, cause))?;
        }
        Ok(links.concat())
    }

    /// Takes `node [...]`, `edge [...]` or `graph [...]`, if that follows, and returns what it sets.
    fn defaults(&mut self) -> Result<Option<Defaults<'a>>> {
        for keyword in ["node", "edge", "graph"] {
            if !self.tokens.take_keyword(keyword)? {
                continue;
            } else if self.tokens.current != Token::Mark('[') {
                let what = format!("`[` after the keyword `{keyword}`");
                return Err(self.tokens.expected(&what));
            }
            let mut defaults = Defaults::default();
            match keyword {
                "node" => defaults.weight = self.vertex_attributes(&[])?,
                "edge" => defaults.is_directed = self.edge_attributes()?,
                _ => _ = self.attributes()?,
            }
            return Ok(Some(defaults));
        }
        Ok(None)
    }

    /// Takes a statement that sets no defaults, and returns its vertices.
    fn statement(&mut self, scope: &Scope<'a>) -> Result<Vec<Vertex>> {
        if let Some(vertices) = self.subgraph(scope)? {
            return self.edges(vertices, scope);
        }
        let id = self.id("a statement or `}`")?;
        if self.tokens.take_mark('=')? {
            self.id("a value")?;
            return Ok(Vec::new());
        }
        let vertices = self.vertex_list(id, &scope.defaults.weight)?;
        if let Some(weight) = self.vertex_attributes(&vertices)? {
            for &v in &vertices {
                self.weights[v as usize] = Some(weight.clone());
            }
        }
        self.edges(vertices, scope)
    }

    /// Takes the statements of `subgraph` up to its closing brace.
    fn statements(
        &mut self,
        subgraph: &mut Subgraph<'a>,
        inherited: &Defaults<'a>,
        depth: usize,
    ) -> Result<()> {
        check_depth(depth).map_err(|cause| self.tokens.error(cause))?;
        let mut scope = Scope {
            number: subgraph.number,
            depth,
            defaults: subgraph.defaults.or(inherited),
        };
        while !self.tokens.take_mark('}')? {
            if let Some(defaults) = self.defaults()? {
                subgraph.defaults = defaults.or(&subgraph.defaults);
                scope.defaults = defaults.or(&scope.defaults);
            } else if !self.tokens.take_mark(';')? {
                subgraph.members.extend(self.statement(&scope)?);
            }
        }
        subgraph.members.sort_unstable();
        subgraph.members.dedup();
        Ok(())
    }
}

/// Reads the first graph.
pub fn read(lines: &mut Lines, hints: &Hints) -> Result<ParsedGraph> {
    let document = Document::read(lines)?;
    let mut tokens = Tokens::new(&document, Language::Dot)?;
    let Some(is_digraph) = take_opening(&mut tokens)? else {
        return Err(tokens.expected("`graph {` or `digraph {`"));
    };
    let mut parser = Parser {
        tokens,
        nodes: Nodes::new(hints),
        weights: Vec::new(),
        named: FxHashMap::default(),
        subgraph_count: 0,
        is_digraph,
        from_igraph: document.text.starts_with("/* Created by igraph"),
    };
    parser.statements(&mut Subgraph::default(), &Defaults::default(), 1)?;
    let Parser {
        mut tokens,
        mut nodes,
        weights,
        ..
    } = parser;
    tokens.take_mark(';')?;
    if tokens.current != Token::End {
        nodes.builder.warn(
            "the file goes on after its first graph; the rest is ignored",
            tokens.line(),
        );
    }
    for (weight, v) in weights.into_iter().zip(0..) {
        if let Some((value, line)) = weight {
            nodes
                .give_weight(v, &value, line)
                .map_err(|cause| tokens.error_at(line, cause))?;
        }
    }
    nodes.finish(lines)
}
