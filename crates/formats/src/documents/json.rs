//! Graphs in JSON or as Python prints them: node-link data, lists of edges, lists of neighbours, and matrices.

use rustc_hash::FxHashSet;
use stabsym_base::error::Result;
use stabsym_base::graph::Vertex;

use super::document::Document;
use super::json_keys::{self, MOST_MEMBERS, Members, fields, member, source_and_target};
use super::json_values::{Json, check_nesting};
use super::nodes::Nodes;
use super::python;
use crate::builder::ParsedGraph;
use crate::format::Hints;
use crate::lines::Lines;
use crate::rows::cells::Row;
use crate::rows::column::are_neighbour_lists;
use crate::rows::header::{self, Pair};

/// So many of its first elements decide how a list is read.
const DECIDING_ROWS: usize = 1000;
const UNKNOWN: &str = "this JSON is no graph that stabsym knows: it reads node-link data (`nodes` with `edges` or `links`), \
    a list of pairs or of records with `source` and `target`, an object of lists of neighbours, and a square matrix";

/// Whether the first neighbour in each member is another member. Then even `source` or `edges` names a vertex.
fn lists_its_own_keys(members: &Members) -> bool {
    let keys: FxHashSet<&str> = members.iter().map(|(key, _)| key.as_str()).collect();
    let mut neighbours = Vec::new();
    for (_, list) in members {
        if !list.is_list() && !list.is_object() {
            return false;
        }
        let name = |(key, value): (String, Json)| {
            if list.is_list() {
                value.text().into_owned()
            } else {
                key
            }
        };
        neighbours.extend(list.first(1).into_iter().map(name));
    }
    !neighbours.is_empty() && neighbours.iter().all(|name| keys.contains(name.as_str()))
}

/// `rows` as whole numbers, if they are.
fn integers(rows: &[Members]) -> Option<Vec<Vec<i64>>> {
    let of_row = |row: &Members| row.iter().map(|(_, cell)| cell.integer()).collect();
    rows.iter().map(of_row).collect()
}

/// Whether `rows` are square, with zeros on the diagonal or nothing but zeros and ones.
fn is_matrix(rows: &[Members]) -> bool {
    let n = rows.len();
    if n < 2 || rows.iter().any(|row| row.len() != n) {
        return false;
    }
    let is_hollow = (0..n).all(|v| rows[v][v].1.integer() == Some(0));
    let is_binary = integers(rows)
        .is_some_and(|rows| rows.iter().flatten().all(|entry| matches!(entry, 0 | 1)));
    if n == 2 {
        is_hollow && is_binary
    } else {
        is_hollow || is_binary
    }
}

/// Whether `rows` are pairs, or pairs with a weight or with attributes.
fn are_edges(rows: &[Members]) -> bool {
    let is_edge = |row: &Members| match row[..] {
        [_, _] => true,
        [_, _, .., (_, last)] if last.is_object() => true,
        [_, (_, end), (_, third), ..] if end.number().is_some() != third.number().is_some() => true,
        // Two such rows could be all first ends and all second ones.
        [_, _, _] => rows.len() > 2,
        _ => false,
    };
    let lists_neighbours =
        rows.len() > 3 && integers(rows).is_some_and(|lists| are_neighbour_lists(&lists));
    !lists_neighbours
        && rows
            .iter()
            .all(|row| row.len() == rows[0].len() && is_edge(row))
}

/// Reads `lines` as JSON, or else as what Python prints.
pub fn document(lines: &mut Lines) -> Result<Document> {
    let document = Document::read(lines)?;
    check_nesting(&document)?;
    if Json::root(&document).is_ok() {
        return Ok(document);
    }
    python::to_json(&document)
}

/// Whether `element`, of a list that mixes vertices and edges as Cytoscape's does, is a vertex.
fn is_cytoscape_vertex(element: Json) -> bool {
    let outer = element.first(MOST_MEMBERS);
    if member(&outer, &["data"]).is_none() {
        return false;
    }
    let all = fields(element);
    let names_ends = source_and_target(&all).is_some()
        || header::clear_ends(&outer.iter().map(|(name, _)| name).collect()).is_some();
    let is_half_an_edge = member(&all, &["source"]).is_some() && member(&all, &["id"]).is_none();
    !names_ends && !is_half_an_edge
}

struct Parser<'a> {
    nodes: Nodes,
    hints: &'a Hints,
    /// The number of vertices, if a number in an edge is a place in their list, as in D3.
    places: Option<i64>,
    /// The key of the vertices' ids, if the edges have told it from others.
    id_key: Option<String>,
    /// Whether each vertex so far is a bare id or has a number under `id`, and so is not called by
    /// its place.
    has_numbered_vertices: bool,
    /// Whether the file says that its graph is directed.
    is_directed: bool,
    /// The keys of the two ends of an edge, unless they are `source` and `target`.
    columns: Option<[String; 2]>,
}

impl Parser<'_> {
    fn vertex(&mut self, id: Json) -> Result<Vertex> {
        match id.integer().zip(self.places) {
            Some((place, count)) if (0..count).contains(&place) => Ok(place as Vertex),
            _ => self
                .nodes
                .refer(&id.id()?, id.line())
                .map_err(|cause| id.error(cause)),
        }
    }

    fn join(&mut self, u: Vertex, to: Json) -> Result<()> {
        let v = self.vertex(to)?;
        self.nodes
            .builder
            .edge(u, v, to.line())
            .map_err(|cause| to.error(cause))
    }

    /// Declares a vertex: a bare id, `[id, {attributes}]`, or an object, whose id may be its `key` in another.
    fn node(&mut self, key: Option<&str>, node: Json) -> Result<Vertex> {
        let (id, fields) = match node.first(3)[..] {
            [(_, id), (_, attributes)] if node.is_list() && attributes.is_object() => {
                (Some(id), fields(attributes))
            }
            _ if node.is_object() => {
                let fields = fields(node);
                let id =
                    json_keys::id_position(&fields, self.id_key.as_deref()).map(|at| &fields[at]);
                let is_numbered = id.is_some_and(|(key, id)| key == "id" && id.integer().is_some());
                self.has_numbered_vertices &= is_numbered || key.is_some();
                (id.map(|&(_, id)| id), fields)
            }
            _ => (Some(node), Vec::new()),
        };
        let id = match (key, id) {
            (Some(key), _) => key.into(),
            (None, Some(id)) => id.id()?,
            (None, None) => self.nodes.ids.len().to_string().into(),
        };
        let line = node.line();
        let v = self
            .nodes
            .declare(&id, line)
            .map_err(|cause| node.error(cause))?;
        self.nodes
            .weight
            .preview(fields.iter().map(|(name, _)| name));
        for (name, value) in fields.into_iter().filter(|(_, value)| !value.is_null()) {
            self.nodes
                .attribute(v, &name, &value.text(), line)
                .map_err(|cause| value.error(cause))?;
        }
        Ok(v)
    }

    /// Whether `ends`, those of the first edges, are places in the list of the `count` vertices that
    /// have just been declared, and not their ids.
    fn are_places(&mut self, ends: &[Json], count: usize) -> bool {
        let ids = &self.nodes.ids;
        if ids.name_count() == ids.len() {
            return true;
        }
        let place = |end: &Json| end.integer().filter(|at| (0..count as i64).contains(at));
        let places: Option<Vec<i64>> = ends.iter().map(place).collect();
        let Some(places) = places.filter(|_| !self.has_numbered_vertices) else {
            return false;
        };
        let with_id = |place: &i64| ids.find(&place.to_string()).map(i64::from);
        let Some(by_id) = places.iter().map(with_id).collect::<Option<Vec<i64>>>() else {
            return true;
        };
        if by_id != places {
            let warning = "the ends of the edges are taken for the vertices' names, \
                           though they could be places in their list";
            self.nodes.builder.warn(warning, ends[0].line());
        }
        false
    }

    /// Declares the vertices in a list or an object. `ends`, those of the first edges, show how
    /// the edges refer to them.
    fn vertices(&mut self, vertices: Json, ends: &[Json]) -> Result<()> {
        self.id_key = json_keys::id_key(vertices, ends);
        let mut count = 0;
        vertices.each(|key, node| {
            count += 1;
            self.node(vertices.is_object().then_some(&key), node)
                .map(drop)
        })?;
        if !self.are_places(ends, count) {
            return Ok(());
        }
        if self.nodes.ids.len() < count && ends.iter().any(|end| end.integer().is_some()) {
            // Two vertices share a name, so only their places tell them apart.
            self.nodes = Nodes::new(self.hints);
            vertices.each(|_, node| {
                let place = self.nodes.ids.len().to_string();
                self.node(Some(&place), node).map(drop)
            })?;
        }
        self.places = Some(self.nodes.ids.len() as i64);
        Ok(())
    }

    /// Which of `fields` are the ends of an edge.
    fn ends(&mut self, fields: &Members, record: Json) -> Result<Pair> {
        let names: Row = fields.iter().map(|(name, _)| name).collect();
        let ends = match &self.hints.columns {
            Some(wanted) => {
                let find =
                    |name| header::find(Some(&names), name).map_err(|cause| record.error(cause));
                Some((find(&wanted[0])?, find(&wanted[1])?))
            }
            None if record.is_list() => Some((0, 1)),
            None => header::named_ends(&names)
                .or(match header::numbered_pairs(&names)[..] {
                    [only] => Some(only),
                    _ => None,
                })
                .map(|ends| json_keys::in_one_case(fields, ends)),
        };
        let ends = ends.filter(|ends| ends.0.max(ends.1) < fields.len());
        let ends = ends.ok_or_else(|| {
            record.unexpected("an edge with two ends (`--columns` names them in an object)")
        })?;
        if record.is_object() && self.columns.is_none() {
            self.columns = Some([ends.0, ends.1].map(|end| fields[end].0.clone()));
        }
        Ok(ends)
    }

    /// The ends of an edge that is a list or an object.
    fn ends_of<'j>(&mut self, record: Json<'j>) -> Result<[Json<'j>; 2]> {
        let fields = fields(record);
        let usual = source_and_target(&fields).filter(|_| self.hints.columns.is_none());
        let (first, second) = usual.map_or_else(|| self.ends(&fields, record), Ok)?;
        Ok([fields[first].1, fields[second].1])
    }

    /// Adds such an edge.
    fn record(&mut self, record: Json) -> Result<()> {
        let [from, to] = self.ends_of(record)?;
        let u = self.vertex(from)?;
        self.join(u, to)
    }

    /// Reads node-link data, whose `vertices` may be missing.
    fn node_link(&mut self, vertices: Option<Json>, edges: Json) -> Result<()> {
        if let Some(vertices) = vertices {
            let mut ends = Vec::new();
            for (_, edge) in edges.first(DECIDING_ROWS) {
                ends.extend(self.ends_of(edge)?);
            }
            self.vertices(vertices, &ends)?;
        }
        self.nodes.builder.set_directed(self.is_directed);
        edges.each(|_, edge| self.record(edge))
    }

    /// Adds the edges of a table that is stored by columns, as pandas does by default.
    fn by_columns(&mut self, table: Json, columns: &Members) -> Result<()> {
        let mut ends = self.ends(columns, table)?;
        // `source` itself goes before a column such as `source_name`.
        if let Some(usual) = source_and_target(columns).filter(|_| self.hints.columns.is_none()) {
            ends = usual;
            self.columns = Some([ends.0, ends.1].map(|end| columns[end].0.clone()));
        }
        let (first, second) = ends;
        let [sources, targets] = [first, second].map(|end| columns[end].1.first(usize::MAX));
        if sources.len() != targets.len() || sources.iter().zip(&targets).any(|(u, v)| u.0 != v.0) {
            return Err(table.error("the columns of the two ends have different rows"));
        }
        // One column is read after the other, since finding a line is cheap only near the last one.
        let tails: Vec<Vertex> = sources
            .iter()
            .map(|&(_, id)| self.vertex(id))
            .collect::<Result<_>>()?;
        tails
            .into_iter()
            .zip(targets)
            .try_for_each(|(u, (_, to))| self.join(u, to))
    }

    /// Joins `u` to a list of ids or of objects with an `id`, or to the keys of an object of attributes.
    fn neighbours(&mut self, u: Vertex, neighbours: Json) -> Result<()> {
        neighbours.each(|key, neighbour| {
            if neighbours.is_list() {
                let id = member(&neighbour.first(MOST_MEMBERS), &["id"]);
                return self.join(u, id.unwrap_or(neighbour));
            } else if !neighbour.is_object() {
                // It could be a weight, an entry of a matrix, or a cell of a table.
                return Err(neighbour.error(UNKNOWN));
            }
            let line = neighbour.line();
            let added = self
                .nodes
                .refer(&key, line)
                .and_then(|v| self.nodes.builder.edge(u, v, line));
            added.map_err(|cause| neighbour.error(cause))
        })
    }

    /// Reads an object that has the neighbours of each vertex under its id.
    fn adjacency(&mut self, object: Json) -> Result<()> {
        let mut rows = Vec::new();
        object.each(|key, neighbours| {
            if !neighbours.is_list() && !neighbours.is_object() {
                return Err(neighbours.error(UNKNOWN));
            }
            let declared = self.nodes.declare(&key, neighbours.line());
            rows.push((
                declared.map_err(|cause| neighbours.error(cause))?,
                neighbours,
            ));
            Ok(())
        })?;
        let keys = self.nodes.ids.len();
        for (u, neighbours) in rows {
            self.neighbours(u, neighbours)?;
        }
        // Where most neighbours are no keys, the keys are more likely the names of columns.
        let others = self.nodes.ids.len() - keys;
        if others > keys && self.hints.format.is_none() {
            return Err(object.error(format!("{UNKNOWN}; `--format json` takes its keys for vertices, and `--columns` for columns")));
        }
        Ok(())
    }

    fn object(&mut self, object: Json) -> Result<()> {
        let members = object.first(MOST_MEMBERS);
        if let Some(directed) = member(&members, &["directed"]) {
            self.is_directed = directed.text() == "true";
        }
        // A count under `edges` must not hide a list under `links`.
        let mut collections = members.clone();
        collections.retain(|(_, value)| value.is_list() || value.is_object());
        let vertices = member(&collections, &["nodes", "vertices"]);
        let edges = member(&collections, &["edges", "links", "arcs"]);
        let is_table = self.hints.columns.is_some()
            || header::clear_ends(&members.iter().map(|(name, _)| name).collect()).is_some();
        if self.hints.columns.is_none() && lists_its_own_keys(&members) {
            self.adjacency(object)
        } else if let Some(edges) = edges {
            self.node_link(vertices, edges)?;
            self.extras(&members)
        } else if let Some((vertices, lists)) = vertices.zip(member(&members, &["adjacency"])) {
            self.vertices(vertices, &[])?;
            self.nodes.builder.set_directed(self.is_directed);
            let count = self.nodes.ids.len();
            let lists = lists.first(count + 1);
            if lists.len() != count {
                return Err(object.error("`adjacency` does not have one list for each vertex"));
            }
            (0..)
                .zip(lists)
                .try_for_each(|(u, (_, list))| self.neighbours(u, list))
        } else if let Some(inner) = member(&members, &["elements", "graph"]).filter(|inner| {
            inner
                .first(1)
                .iter()
                .any(|(_, first)| inner.is_object() || first.is_object())
        }) {
            self.value(inner)
        } else if is_table {
            self.by_columns(object, &members)
        } else {
            self.adjacency(object)
        }
    }

    /// Takes a count of the vertices and a list of their weights that stand beside the edges.
    fn extras(&mut self, members: &Members) -> Result<()> {
        let count = member(
            members,
            &[
                "n",
                "nodes",
                "vertices",
                "num_nodes",
                "num_vertices",
                "order",
            ],
        );
        if let Some((count, n)) =
            count.and_then(|count| Some((count, u32::try_from(count.integer()?).ok()?)))
        {
            let range = self.nodes.ids.range_of(n.into());
            self.nodes.ids.fill(range.ok_or_else(|| {
                count.error(format!("the edges do not have the ids of {n} vertices"))
            })?);
        }
        if let Some(weights) = member(
            members,
            &["weights", "weight", "node_weights", "vertex_weights"],
        ) {
            let warning = "weights are only read from the vertices' own attributes, or with `--weights`; these are ignored";
            self.nodes.builder.warn(warning, weights.line());
        }
        Ok(())
    }

    /// Reads a list of rows as an adjacency matrix.
    fn matrix(&mut self, list: Json) -> Result<()> {
        let rows = list.first(usize::MAX);
        self.nodes.builder.set_directed(true);
        for v in 0..rows.len() {
            self.nodes
                .declare(&v.to_string(), 1)
                .map_err(|cause| list.error(cause))?;
        }
        for ((_, row), u) in rows.iter().zip(0..) {
            let entries = row.first(rows.len() + 1);
            if entries.len() != rows.len() {
                return Err(row.error("these lists look like a matrix, but it is not square"));
            }
            for ((_, entry), v) in entries.into_iter().zip(0..) {
                let value = entry.number().and_then(|digits| digits.parse::<f64>().ok());
                if value.ok_or_else(|| entry.unexpected("a number"))? != 0.0 {
                    self.nodes
                        .builder
                        .edge(u, v, entry.line())
                        .map_err(|cause| entry.error(cause))?;
                }
            }
        }
        Ok(())
    }

    /// Reads a list of edges, of Cytoscape's elements, or of the rows of a matrix.
    fn list(&mut self, list: Json) -> Result<()> {
        let elements = list.first(DECIDING_ROWS).into_iter().map(|(_, row)| row);
        let rows: Vec<Members> = elements
            .filter(|row| row.is_list())
            .map(|row| row.first(DECIDING_ROWS))
            .collect();
        if self.hints.columns.is_none() && is_matrix(&rows) {
            return self.matrix(list);
        } else if self.hints.columns.is_none() && !are_edges(&rows) {
            return Err(list.error(
                "these lists could be edges with further values, which `--columns 1,2` reads, or lists of neighbours or of ends, \
                 which must be saved as pairs or under their vertices' ids",
            ));
        }
        list.each(|_, element| {
            if is_cytoscape_vertex(element) {
                self.node(None, element).map(drop)
            } else {
                self.record(element)
            }
        })
    }

    fn value(&mut self, value: Json) -> Result<()> {
        if value.is_object() {
            self.object(value)
        } else {
            self.list(value)
        }
    }
}

/// Reads a graph.
pub fn read(lines: &mut Lines, hints: &Hints) -> Result<ParsedGraph> {
    let document = document(lines)?;
    let mut parser = Parser {
        nodes: Nodes::new(hints),
        hints,
        places: None,
        id_key: None,
        is_directed: false,
        has_numbered_vertices: true,
        columns: None,
    };
    parser.value(Json::root(&document)?)?;
    let mut parsed = parser.nodes.finish(lines)?;
    parsed.columns = parser.columns;
    Ok(parsed)
}
