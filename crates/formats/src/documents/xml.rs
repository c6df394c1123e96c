//! GraphML and GEXF. Only XML's own five entities and character references are resolved, so nothing is ever loaded.

use std::borrow::Cow;

use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::name::ResolveResult;
use quick_xml::{NsReader, XmlVersion};
use rustc_hash::FxHashMap;
use stabsym_base::error::Result;
use stabsym_base::graph::Vertex;

use super::document::check_depth;
use super::nodes::Nodes;
use super::xml_encoding;
use crate::builder::ParsedGraph;
use crate::format::Hints;
use crate::lines::Lines;

/// Parts of the names of GraphML's and GEXF's namespaces, in all their versions.
const OWN_NAMESPACES: [&str; 3] = ["graphml.graphdrawing.org", "gexf.net", "gephi.org/gexf"];
const XINCLUDE: &str = "http://www.w3.org/2001/XInclude";
const ELSEWHERE: &str = "this part of the graph is in another file, and no other file is loaded";

/// An element that is open, as far as it matters.
enum Open {
    /// A graph, and whether its edges are directed by default.
    Graph(bool),
    Edge,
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
    /// Any content, in which nothing is a vertex or an edge.
    Opaque,
    Other,
}

/// The state of a file between two of its tags.
struct Parser {
    nodes: Nodes,
    open: Vec<Open>,
    /// The namespace of the outermost element.
    namespace: String,
    /// The names of the vertex attributes, by their ids.
    keys: FxHashMap<String, String>,
    /// Whether one of those has been declared since the last vertex.
    has_new_keys: bool,
    /// The name and value of each default that may be that of the weights.
    default_weights: Vec<(String, String)>,
    /// The text since the last opening tag.
    text: String,
    has_graph: bool,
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

/// Whether a `<graph>` or an `<edge>` is directed, if it says so under one of the attributes `names`.
fn direction(tag: &BytesStart, names: [&str; 2]) -> Result<Option<bool>, String> {
    let said = optional(tag, names[0])?.or(optional(tag, names[1])?);
    Ok(said.map(|word| matches!(&*word, "directed" | "true" | "1")))
}

impl Parser {
    /// Takes an attribute of the innermost vertex or edge, if that is a vertex.
    fn attribute(&mut self, name: &str, value: &str, line: u64) -> Result<(), String> {
        let node = self
            .open
            .iter_mut()
            .rfind(|open| matches!(open, Open::Node(..) | Open::Edge));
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
        self.has_new_keys = true;
        Ok(Open::Key(name))
    }

    fn name_of(&self, key: &str) -> String {
        self.keys.get(key).map_or(key, String::as_str).into()
    }

    /// Whether an element in `namespace` is of another vocabulary, such as a drawing's.
    fn is_foreign(&self, namespace: &str) -> bool {
        let is_own = OWN_NAMESPACES.iter().any(|own| namespace.contains(own));
        !(is_own || namespace.is_empty() || namespace == self.namespace)
    }

    fn graph(tag: &BytesStart) -> Result<Open, String> {
        let is_directed = direction(tag, ["edgedefault", "defaultedgetype"])?;
        Ok(Open::Graph(is_directed.unwrap_or(false)))
    }

    fn node(&mut self, tag: &BytesStart, line: u64) -> Result<Open, String> {
        if std::mem::take(&mut self.has_new_keys) {
            self.nodes.weight.preview(self.keys.values());
        }
        let id = required(tag, "id")?;
        let v = self.nodes.declare(&id, line)?;
        self.has_serial_ids = self.has_serial_ids && id == format!("n{v}");
        Ok(Open::Node(v, false))
    }

    fn edge(&mut self, tag: &BytesStart, line: u64) -> Result<Open, String> {
        let by_default = self.open.iter().rev().find_map(|open| match open {
            Open::Graph(is_directed) => Some(*is_directed),
            _ => None,
        });
        let is_directed = direction(tag, ["directed", "type"])?.or(by_default);
        self.nodes.builder.set_directed(is_directed == Some(true));
        let (source, target) = (required(tag, "source")?, required(tag, "target")?);
        self.nodes.edge(&source, &target, line)?;
        Ok(Open::Edge)
    }

    fn start(&mut self, tag: &BytesStart, namespace: &str, line: u64) -> Result<(), String> {
        check_depth(self.open.len() + 1)?;
        self.text.clear();
        if self.open.is_empty() {
            self.namespace = namespace.into();
        }
        let name = tag.local_name();
        let element = match (name.as_ref(), self.open.last()) {
            (_, Some(Open::Data(_) | Open::Default(_) | Open::Opaque)) => Open::Opaque,
            ("include", _) if namespace == XINCLUDE => return Err(ELSEWHERE.into()),
            _ if self.is_foreign(namespace) => Open::Other,
            ("graph", _) if self.open.len() <= 1 && self.has_graph => {
                let warning = "the file holds several graphs; the first is used";
                self.nodes.builder.warn(warning, line);
                Open::Opaque
            }
            ("graph", _) if self.open.len() <= 1 => {
                self.has_graph = true;
                Self::graph(tag)?
            }
            ("graph", _) => {
                self.nodes.builder.warn(
                    "a vertex holds a graph; both it and those inside are vertices",
                    line,
                );
                Self::graph(tag)?
            }
            ("node", _) => self.node(tag, line)?,
            ("edge", _) => self.edge(tag, line)?,
            ("locator", _) => return Err(ELSEWHERE.into()),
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
            ("data" | "default" | "desc", _) => Open::Opaque,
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
                self.default_weights.push((name, text))
            }
            Some(Open::Node(v, false)) => {
                for (name, value) in self.default_weights.iter().rev() {
                    if self.nodes.attribute(v, name, value, line)? {
                        break;
                    }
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

    fn event(&mut self, event: &Event, namespace: &str, line: u64) -> Result<(), String> {
        match event {
            Event::Start(tag) => self.start(tag, namespace, line)?,
            Event::Empty(tag) => {
                self.start(tag, namespace, line)?;
                self.end(line)?;
            }
            Event::End(_) => self.end(line)?,
            Event::Text(text) => self.text += text,
            Event::CData(text) => self.text += text,
            Event::GeneralRef(entity) => self.entity(entity)?,
            Event::Eof if !self.open.is_empty() => {
                return Err("the file is cut short: an element is never closed".into());
            }
            Event::Eof if !self.has_graph => return Err("the file has no <graph>".into()),
            _ => {}
        }
        Ok(())
    }
}

/// Reads GraphML or GEXF. Their elements do not clash.
pub fn read(lines: &mut Lines, hints: &Hints) -> Result<ParsedGraph> {
    let (document, not_utf8) = xml_encoding::read(lines)?;
    let mut reader = NsReader::from_str(&document.text);
    let mut parser = Parser {
        nodes: Nodes::new(hints),
        open: Vec::new(),
        namespace: String::new(),
        keys: FxHashMap::default(),
        has_new_keys: false,
        default_weights: Vec::new(),
        text: String::new(),
        has_graph: false,
        has_serial_ids: true,
    };
    if let Some(line) = not_utf8 {
        let warning = "the file declares UTF-8, but this line is not; it is read as Windows-1252";
        parser.nodes.builder.warn(warning, line);
    }
    loop {
        document.stop.check()?;
        let place = reader.buffer_position() as usize;
        let damaged =
            |error| document.error(place, format!("the XML is cut short or damaged: {error}"));
        let (namespace, event) = reader.read_resolved_event().map_err(damaged)?;
        let namespace = match &namespace {
            ResolveResult::Unbound => "",
            ResolveResult::Bound(namespace) => namespace.0,
            // A prefix that is never declared stands for its namespace.
            ResolveResult::Unknown(prefix) => prefix,
        };
        parser
            .event(&event, namespace, document.line(place))
            .map_err(|cause| document.error(place, cause))?;
        if event == Event::Eof {
            return parser.nodes.finish(lines);
        }
    }
}
