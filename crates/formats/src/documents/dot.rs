//! Graphviz's DOT, by the grammar at <https://graphviz.org/doc/info/lang.html>.
//!
//! The crates for it that suit our licence refuse `a -- {b c}`, and one reads the id `007` as three.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::document::{Document, check_depth};
use super::nodes::Nodes;
use super::tokens::{Language, Token, Tokens};
use crate::builder::{Draft, MAX_EDGES};
use crate::error::Result;
use crate::format::Hints;
use crate::graph::Vertex;
use crate::lines::Lines;

/// The value of the weight attribute, and its line.
type Weight<'a> = Option<(Cow<'a, str>, u64)>;

/// The state of a file between two of its tokens.
struct Parser<'a> {
    tokens: Tokens<'a>,
    nodes: Nodes,
    /// For each vertex, its last weight, since a later one replaces it.
    weights: Vec<Weight<'a>>,
    /// The vertices of each subgraph that has a name, which may be opened again.
    subgraphs: FxHashMap<Cow<'a, str>, Vec<Vertex>>,
    /// igraph numbers its vertices, and keeps the user's names in the attribute `name`.
    from_igraph: bool,
}

/// Takes all up to the opening brace of the graph, and says whether it was there.
fn take_opening(tokens: &mut Tokens) -> Result<bool> {
    tokens.take_keyword("strict")?;
    if !tokens.take_keyword("graph")? && !tokens.take_keyword("digraph")? {
        return Ok(false);
    }
    if matches!(tokens.current, Token::Word(_) | Token::Text(_)) {
        tokens.take()?;
    }
    tokens.take_mark('{')
}

/// Whether a document opens as DOT does. NetworkX's row `graph a {}` does not.
pub fn opens(head: &Document) -> bool {
    let take = |mut tokens: Tokens| {
        Ok(take_opening(&mut tokens)? && !matches!(tokens.current, Token::Mark('\'')))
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
        for (name, value) in self.attributes()? {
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

    /// Takes a subgraph, if one follows, and returns its vertices.
    fn subgraph(&mut self, default: &Weight<'a>, depth: usize) -> Result<Option<Vec<Vertex>>> {
        let has_keyword = self.tokens.take_keyword("subgraph")?;
        let is_named = has_keyword && self.tokens.current != Token::Mark('{');
        let name = is_named
            .then(|| self.id("the subgraph's name"))
            .transpose()?;
        let mut vertices = Vec::new();
        if self.tokens.take_mark('{')? {
            vertices = self.statements(default.clone(), depth + 1)?;
        } else if !has_keyword {
            return Ok(None);
        }
        if let Some(name) = name {
            let all = self.subgraphs.entry(name).or_default();
            all.append(&mut vertices);
            all.sort_unstable();
            all.dedup();
            vertices.clone_from(all);
        }
        Ok(Some(vertices))
    }

    /// Takes the rest of a chain of edges that starts at the vertices `tails`, and adds its vertices to `members`.
    fn edges(
        &mut self,
        mut tails: Vec<Vertex>,
        members: &mut Vec<Vertex>,
        default: &Weight<'a>,
        depth: usize,
    ) -> Result<()> {
        while self.tokens.current == Token::Arrow {
            let line = self.tokens.line();
            self.tokens.take()?;
            let heads = match self.subgraph(default, depth)? {
                Some(vertices) => vertices,
                None => {
                    let id = self.id("a vertex")?;
                    self.vertex_list(id, default)?
                }
            };
            if tails.len() as u64 * heads.len() as u64 > MAX_EDGES {
                let cause =
                    format!("these subgraphs make more edges than the limit of {MAX_EDGES}");
                return Err(self.tokens.error_at(line, cause));
            }
            for &u in &tails {
                for &v in &heads {
                    self.nodes
                        .builder
                        .edge(u, v, line)
                        .map_err(|cause| self.tokens.error(cause))?;
                }
            }
            members.extend(&heads);
            tails = heads;
        }
        self.attributes().map(drop)
    }

    /// Takes statements up to the closing brace, and returns the vertices in them.
    fn statements(&mut self, mut default: Weight<'a>, depth: usize) -> Result<Vec<Vertex>> {
        check_depth(depth).map_err(|cause| self.tokens.error(cause))?;
        let mut members = Vec::new();
        while !self.tokens.take_mark('}')? {
            if self.tokens.take_mark(';')? {
                continue;
            }
            let is_keyword = |word: &str| {
                ["node", "edge", "graph"]
                    .iter()
                    .any(|keyword| word.eq_ignore_ascii_case(keyword))
            };
            if let Token::Word(word) = self.tokens.current
                && is_keyword(word)
            {
                self.tokens.take()?;
                if self.tokens.current != Token::Mark('[') {
                    return Err(self
                        .tokens
                        .expected(&format!("`[` after the keyword `{word}`")));
                } else if word.eq_ignore_ascii_case("node") {
                    default = self.vertex_attributes(&[])?.or(default);
                }
                self.attributes()?;
                continue;
            }
            let vertices = match self.subgraph(&default, depth)? {
                Some(vertices) => vertices,
                None => {
                    let id = self.id("a statement or `}`")?;
                    if self.tokens.take_mark('=')? {
                        self.id("a value")?;
                        continue;
                    }
                    let vertices = self.vertex_list(id, &default)?;
                    if let Some(weight) = self.vertex_attributes(&vertices)? {
                        for &v in &vertices {
                            self.weights[v as usize] = Some(weight.clone());
                        }
                    }
                    vertices
                }
            };
            members.extend(&vertices);
            self.edges(vertices, &mut members, &default, depth)?;
        }
        members.sort_unstable();
        members.dedup();
        Ok(members)
    }
}

/// Reads the first graph.
pub fn read(lines: &mut Lines, hints: &Hints) -> Result<Draft> {
    let document = Document::read(lines)?;
    let mut parser = Parser {
        tokens: Tokens::new(&document, Language::Dot)?,
        nodes: Nodes::new(hints),
        weights: Vec::new(),
        subgraphs: FxHashMap::default(),
        from_igraph: document.text.starts_with("/* Created by igraph"),
    };
    if !take_opening(&mut parser.tokens)? {
        return Err(parser.tokens.expected("`graph {` or `digraph {`"));
    }
    parser.statements(None, 1)?;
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
