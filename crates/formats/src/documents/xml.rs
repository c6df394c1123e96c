//! GraphML and GEXF. Only XML's own five entities and character references are resolved, so nothing is ever loaded.

use std::borrow::Cow;

use quick_xml::XmlVersion;
use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesRef, BytesStart, Event};
use rustc_hash::FxHashMap;

use super::document::{Document, check_depth};
use super::nodes::Nodes;
use crate::builder::Draft;
use crate::error::Result;
use crate::format::Hints;
use crate::graph::Vertex;
use crate::lines::Lines;

/// An element that is open, as far as it matters.
enum Open {
    Graph,
    /// A vertex, and whether it has its weight.
    Node(Vertex, bool),
    /// GEXF's list of the attributes that vertices have.
    NodeAttributes,
    /// The declaration of the vertex attribute with this name.
    Key(String),
    /// The text is the default of the attribute with this name.
    Default(String),
    /// The text is the attribute with this name, of the vertex around it.
    Data(String),
    Other,
}

/// The state of a file between two of its tags.
struct Parser {
    nodes: Nodes,
    open: Vec<Open>,
    /// The names of the vertex attributes, by their ids.
    keys: FxHashMap<String, String>,
    /// The name and value of the weight attribute's default.
    default_weight: Option<(String, String)>,
    /// The text since the last opening tag.
    text: String,
    graphs: usize,
    /// Whether the ids so far are n0, n1, ..., as igraph's are. It keeps the user's in the attribute `name`.
    has_serial_ids: bool,
}

/// The name of the first element of `text`.
pub fn root(text: &str) -> Option<String> {
    let mut reader = quick_xml::Reader::from_str(text);
    loop {
        match reader.read_event().ok()? {
            Event::Start(tag) | Event::Empty(tag) => {
                return Some(tag.local_name().as_ref().to_lowercase());
            }
            Event::Eof => return None,
            _ => {}
        }
    }
}

fn optional<'a>(tag: &'a BytesStart, name: &str) -> Result<Option<Cow<'a, str>>, String> {
    let attribute = tag
        .try_get_attribute(name)
        .map_err(|error| error.to_string())?;
    let value = attribute.map(|attribute| attribute.normalized_value(XmlVersion::Implicit1_0));
    value
        .transpose()
        .map_err(|error| format!("{error}; no entities but XML's own are loaded"))
}

fn required<'a>(tag: &'a BytesStart, name: &str) -> Result<Cow<'a, str>, String> {
    optional(tag, name)?.ok_or_else(|| format!("the <{}> has no {name}", tag.local_name().as_ref()))
}

impl Parser {
    /// Takes an attribute of the vertex whose element is open.
    fn attribute(&mut self, name: &str, value: &str, line: u64) -> Result<(), String> {
        let node = self
            .open
            .iter_mut()
            .rfind(|open| matches!(open, Open::Node(..)));
        if let Some(Open::Node(v, has_weight)) = node {
            *has_weight |= self.nodes.attribute(*v, name, value, line)?;
            if name == "name" && self.has_serial_ids {
                self.nodes.name(*v, value.into());
            }
        }
        Ok(())
    }

    fn key(&mut self, tag: &BytesStart, title: &str) -> Result<Open, String> {
        let id = required(tag, "id")?.into_owned();
        let name = optional(tag, title)?.map_or_else(|| id.clone(), Cow::into_owned);
        self.keys.insert(id, name.clone());
        Ok(Open::Key(name))
    }

    fn name_of(&self, key: &str) -> String {
        self.keys.get(key).map_or(key, String::as_str).into()
    }

    fn start(&mut self, tag: &BytesStart, line: u64) -> Result<(), String> {
        check_depth(self.open.len() + 1)?;
        self.text.clear();
        let name = tag.local_name();
        let is_in_data = self.open.iter().any(|open| matches!(open, Open::Data(_)));
        let element = match (name.as_ref(), self.open.last()) {
            ("graph", _) if self.open.len() <= 1 => {
                self.graphs += 1;
                if self.graphs == 2 {
                    self.nodes
                        .builder
                        .warn("the file holds several graphs; the first is used", line);
                }
                Open::Graph
            }
            _ if self.graphs > 1 || is_in_data => Open::Other,
            ("graph", _) => {
                self.nodes.builder.warn(
                    "a vertex holds a graph; both it and those inside are vertices",
                    line,
                );
                Open::Graph
            }
            ("node", _) => {
                let id = required(tag, "id")?;
                let v = self.nodes.declare(&id, line)?;
                self.has_serial_ids = self.has_serial_ids && id == format!("n{v}");
                Open::Node(v, false)
            }
            ("edge", _) => {
                self.nodes
                    .edge(&required(tag, "source")?, &required(tag, "target")?, line)?;
                Open::Other
            }
            ("hyperedge", _) => {
                return Err("this is a hypergraph; an edge must have two ends".into());
            }
            ("key", _)
                if matches!(
                    optional(tag, "for")?.as_deref(),
                    None | Some("node" | "all")
                ) =>
            {
                self.key(tag, "attr.name")?
            }
            ("attributes", _) if optional(tag, "class")?.as_deref() == Some("node") => {
                Open::NodeAttributes
            }
            ("attribute", Some(Open::NodeAttributes)) => self.key(tag, "title")?,
            ("default", Some(Open::Key(name))) => Open::Default(name.clone()),
            ("data", Some(Open::Node(..))) => Open::Data(self.name_of(&required(tag, "key")?)),
            ("attvalue", _) => {
                let key = optional(tag, "for")?.map_or_else(|| required(tag, "id"), Ok)?;
                self.attribute(&self.name_of(&key), &required(tag, "value")?, line)?;
                Open::Other
            }
            _ => Open::Other,
        };
        let is_node = matches!(element, Open::Node(..));
        self.open.push(element);
        if is_node && let Some(weight) = optional(tag, "weight")? {
            self.attribute("weight", &weight, line)?;
        }
        Ok(())
    }

    fn end(&mut self, line: u64) -> Result<(), String> {
        let text = std::mem::take(&mut self.text);
        match self.open.pop() {
            Some(Open::Data(name)) => self.attribute(&name, &text, line)?,
            Some(Open::Default(name)) if self.nodes.weight.matches(&name) => {
                self.default_weight = Some((name, text))
            }
            Some(Open::Node(v, false)) => {
                if let Some((name, value)) = &self.default_weight {
                    self.nodes.attribute(v, name, value, line)?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn entity(&mut self, entity: &BytesRef) -> Result<(), String> {
        match entity
            .resolve_char_ref()
            .map_err(|error| error.to_string())?
        {
            Some(character) => self.text.push(character),
            None => {
                let unknown = || {
                    format!(
                        "the entity &{}; is none of XML's own, and no others are loaded",
                        &**entity
                    )
                };
                self.text += resolve_predefined_entity(entity).ok_or_else(unknown)?;
            }
        }
        Ok(())
    }

    fn event(&mut self, event: &Event, line: u64) -> Result<(), String> {
        match event {
            Event::Start(tag) => self.start(tag, line)?,
            Event::Empty(tag) => {
                self.start(tag, line)?;
                self.end(line)?;
            }
            Event::End(_) => self.end(line)?,
            Event::Text(text) => self.text += text,
            Event::CData(text) => self.text += text,
            Event::GeneralRef(entity) => self.entity(entity)?,
            Event::Eof if !self.open.is_empty() => {
                return Err("the file is cut short: an element is never closed".into());
            }
            Event::Eof if self.graphs == 0 => return Err("the file has no <graph>".into()),
            _ => {}
        }
        Ok(())
    }
}

/// Reads GraphML or GEXF. Their elements do not clash.
pub fn read(lines: &mut Lines, hints: &Hints) -> Result<Draft> {
    let document = Document::read(lines)?;
    let mut reader = quick_xml::Reader::from_str(&document.text);
    let mut parser = Parser {
        nodes: Nodes::new(hints),
        open: Vec::new(),
        keys: FxHashMap::default(),
        default_weight: None,
        text: String::new(),
        graphs: 0,
        has_serial_ids: true,
    };
    loop {
        let place = reader.buffer_position() as usize;
        let damaged =
            |error| document.error(place, format!("the XML is cut short or damaged: {error}"));
        let event = reader.read_event().map_err(damaged)?;
        parser
            .event(&event, document.line(place))
            .map_err(|cause| document.error(place, cause))?;
        if event == Event::Eof {
            return parser.nodes.finish(lines);
        }
    }
}
