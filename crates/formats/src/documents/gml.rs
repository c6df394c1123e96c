//! GML: `graph [ node [ id 1 label "a" ] edge [ source 1 target 2 ] ]`. Vertices are called by their labels.

use std::borrow::Cow;

use stabsym_base::error::Result;

use super::document::{Document, check_depth};
use super::nodes::Nodes;
use super::tokens::{Language, Token, Tokens};
use crate::builder::ParsedGraph;
use crate::format::Hints;
use crate::lines::Lines;

/// So many keys, such as `Creator`, may precede the graph.
const MOST_KEYS_ABOVE: usize = 10;

/// The keys of a list that have a plain value, with those values.
type Record<'a> = Vec<(Cow<'a, str>, Cow<'a, str>)>;

/// Whether `token` can open a list of GML. That of Mathematica's `Graph[{1 <-> 2}]` cannot.
fn goes_on_with_key(token: &Token) -> bool {
    match token {
        Token::Word(word) => word.starts_with(|c: char| c.is_alphabetic() || c == '_'),
        _ => matches!(token, Token::Mark(']') | Token::End),
    }
}

/// Whether a document opens as GML does.
pub fn opens(head: &Document) -> bool {
    let find_graph = || -> Result<bool> {
        let mut tokens = Tokens::new(head, Language::Gml)?;
        for _ in 0..MOST_KEYS_ABOVE {
            if tokens.take_keyword("graph")? {
                return Ok(tokens.take_mark('[')? && goes_on_with_key(&tokens.current));
            }
            value_of_key(&mut tokens, 1)?;
        }
        Ok(false)
    };
    find_graph().unwrap_or(false)
}

/// Takes a key and its value, and returns them unless the value is a list.
fn value_of_key<'a>(
    tokens: &mut Tokens<'a>,
    depth: usize,
) -> Result<Option<(Cow<'a, str>, Cow<'a, str>)>> {
    let key = tokens.take_text("a key or `]`")?;
    if tokens.current == Token::Mark('[') {
        return record(tokens, depth + 1).map(|_| None);
    }
    Ok(Some((key, tokens.take_text("a value")?)))
}

/// Takes a list in brackets.
fn record<'a>(tokens: &mut Tokens<'a>, depth: usize) -> Result<Record<'a>> {
    check_depth(depth).map_err(|cause| tokens.error(cause))?;
    if !tokens.take_mark('[')? {
        return Err(tokens.expected("`[`"));
    }
    let mut record = Record::new();
    while !tokens.take_mark(']')? {
        record.extend(value_of_key(tokens, depth)?);
    }
    Ok(record)
}

/// The value under `key`, or else under the same word in another case.
fn get<'a>(record: &'a Record, key: &str) -> Option<&'a str> {
    let exact = record.iter().find(|(own, _)| own == key);
    let in_any_case = || record.iter().find(|(own, _)| own.eq_ignore_ascii_case(key));
    exact.or_else(in_any_case).map(|(_, value)| &**value)
}

fn add_node(node: &Record, nodes: &mut Nodes, line: u64) -> Result<(), String> {
    let v = nodes.declare(get(node, "id").ok_or("the node has no id")?, line)?;
    if let Some(name) = get(node, "label").or_else(|| get(node, "name")) {
        nodes.name(v, name.into());
    }
    nodes.weight.preview(node.iter().map(|(key, _)| key));
    for (key, value) in node {
        nodes.attribute(v, key, value, line)?;
    }
    Ok(())
}

fn add_edge(edge: &Record, nodes: &mut Nodes, line: u64) -> Result<(), String> {
    let source = get(edge, "source").ok_or("the edge has no source")?;
    let target = get(edge, "target").ok_or("the edge has no target")?;
    nodes.edge(source, target, line)
}

/// Reads the first graph.
pub fn read(lines: &mut Lines, hints: &Hints) -> Result<ParsedGraph> {
    let document = Document::read(lines)?;
    let mut tokens = Tokens::new(&document, Language::Gml)?;
    while !tokens.take_keyword("graph")? {
        if tokens.current == Token::End {
            return Err(tokens.error("the file has no `graph [ ... ]`"));
        }
        value_of_key(&mut tokens, 0)?;
    }
    if !tokens.take_mark('[')? {
        return Err(tokens.expected("`[`"));
    }
    let mut nodes = Nodes::new(hints);
    while !tokens.take_mark(']')? {
        let line = tokens.line();
        let added = if tokens.take_keyword("node")? {
            add_node(&record(&mut tokens, 2)?, &mut nodes, line)
        } else if tokens.take_keyword("edge")? {
            add_edge(&record(&mut tokens, 2)?, &mut nodes, line)
        } else {
            if let Some((key, value)) = value_of_key(&mut tokens, 1)?
                && key == "directed"
            {
                nodes.builder.set_directed(value == "1");
            }
            Ok(())
        };
        added.map_err(|cause| tokens.error_at(line, cause))?;
    }
    if tokens.current != Token::End {
        nodes.builder.warn(
            "the file goes on after its first graph; the rest is ignored",
            tokens.line(),
        );
    }
    nodes.finish(lines)
}
