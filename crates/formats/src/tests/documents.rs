//! The formats that declare their vertices, and the files that are only named.

use super::support::{assert_read, assert_refused, read, spelled};
use crate::Hints;

const GRAPHML: &str = r#"<?xml version="1.0"?><graphml>
<key id="d0" for="node" attr.name="weight"><default>3</default></key>
<key id="d1" for="edge" attr.name="weight"/><key id="d2" for="node" attr.name="cost"/>
<graph><edge source="a&amp;b" target="c"><data key="d1">9</data></edge>
<node id="a&amp;b"><data key="d0">2.5</data><data key="d2">7</data></node><node id="c"/></graph></graphml>"#;

#[test]
fn xml() {
    let gexf = r#"<gexf><graph><attributes class="node"><attribute id="0" title="weight"/></attributes>
        <nodes><node id="a"><attvalues><attvalue for="0" value="2"/></attvalues></node><node id="b"/></nodes>
        <edges><edge source="a" target="b" weight="5"/></edges></graph></gexf>"#;
    let igraph = r#"<graphml><key id="v_name" for="node" attr.name="name"/><graph>
        <node id="n0"><data key="v_name">a</data></node><node id="n1"><data key="v_name">&#98;</data></node>
        <edge source="n0" target="n1"/></graph></graphml>"#;
    let undeclared =
        r#"<graphml><graph><node id="a"/><edge source="a" target="b"/></graph></graphml>"#;
    let cases = [
        (GRAPHML, "a&b-c a&b=2.5 c=3", ""),
        (gexf, "a-b a=2", "1 of 2 vertices have no weight"),
        (igraph, "a-b", ""),
        (undeclared, "a-b", "not declared"),
    ];
    assert_read(&Hints::default(), &cases);
}

#[test]
fn the_user_picks_the_attribute_of_the_weights() {
    let with = |name: &str| Hints {
        weight_attribute: Some(name.into()),
        ..Hints::default()
    };
    assert_read(&with("cost"), &[(GRAPHML, "a&b-c a&b=7", "no weight")]);
    assert_read(&with(""), &[(GRAPHML, "a&b-c", "")]);
    for (text, cause) in [
        (GRAPHML, "they have cost, weight"),
        ("1 2\n", "has no vertex attributes"),
    ] {
        let error = super::support::read_with(text, with("price")).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn gml_dot_pajek_and_gdf() {
    let cases = [
        (
            "Creator \"x\"\ngraph\n[ node [ id 7 label \"a &#38; b\" weight 2 graphics [ weight 9 ] ]\n\
             node [ id 8 label \"c\" weight 3 ] edge [ source 7 target 8 weight 5 ] ]",
            "a & b-c a & b=2 c=3",
            "",
        ),
        (
            "graph [ node [ id 1 label \"x\" ] node [ id 2 label \"x\" ] ]",
            "1 2",
            "",
        ),
        (
            "/* c */ Strict Graph G { a -- {b c} -- é; 007; rankdir=LR // a -- z\n }",
            "007 a-b a-c b-é c-é",
            "",
        ),
        (
            "digraph { \"a \\\"b\" -> \"c\" + \"d\" [weight=4]; x, y -> z }",
            "a \"b-cd x-z y-z",
            "",
        ),
        (
            "graph { a; node [weight=2]; b; { node [weight=3] c } d; a [weight=1e-1] }",
            "a=0.1 b=2 c=3 d=2",
            "",
        ),
        (
            "graph { subgraph s { a } subgraph s { b } -- c }",
            "a-c b-c",
            "",
        ),
        (
            "*Vertices 3\n1 \"a b\" 0 0 box weight 2\n2 c\n3 d\n*Arcs\n1 2 0.5\n",
            "a b-c a b=2 d",
            "no weight",
        ),
        (
            "% x\n*Network n\n*Vertices 4\n*Edgeslist\n1 2 3\n",
            "1-2 1-3 4",
            "",
        ),
        ("*Vertices 3 1\n*Matrix\n0 1\n", "1-3 2", ""),
        (
            "nodedef>name VARCHAR,weight DOUBLE\n'a,b',2\nc,3\nedgedef>node1,node2\n'a,b',c\n",
            "a,b-c a,b=2 c=3",
            "",
        ),
    ];
    assert_read(&Hints::default(), &cases);
}

#[test]
fn json_and_what_python_prints() {
    let cases = [
        (
            r#"{"nodes": [{"id": "a", "weight": 2}, {"id": [0, 1], "weight": 3, "x": NaN}], "links": [{"source": "a", "target": [0, 1]}]}"#,
            "(0, 1)-a (0, 1)=3 a=2",
            "",
        ),
        (
            r#"{"nodes": [{"name": "a"}, {"name": "b"}, {"name": "c"}], "links": [{"source": 0, "target": 2}]}"#,
            "a-c b",
            "",
        ),
        (
            r#"{"nodes": [{"id": 5}, {"id": 6}], "adjacency": [[{"id": 6}], [{"id": 5}]]}"#,
            "5-6",
            "",
        ),
        (
            r#"{"elements": {"nodes": [{"data": {"id": "a"}}, {"data": {"id": "b"}}], "edges": [{"data": {"source": "a", "target": "b"}}]}}"#,
            "a-b",
            "",
        ),
        (r#"{"n": 4, "edges": [[0, 1, 2.5]]}"#, "0-1 2 3", ""),
        (
            r#"{"source": {"0": "a", "1": "b"}, "target": {"0": "b", "1": "c"}}"#,
            "a-b b-c",
            "",
        ),
        (
            "{\"from\": 1, \"to\": 2}\n{\"from\": 2, \"to\": 3}\n",
            "1-2 2-3",
            "",
        ),
        ("[[0, 1, 0], [1, 0, 1], [0, 1, 0]]", "0-1 1-2", ""),
        ("{0: [1, 2], 1: [0], 2: [0], 3: []}", "0-1 0-2 3", ""),
        (
            "EdgeView([('a', \"b's\"), (np.int64(3), 'a')])",
            "3-a a-b's",
            "",
        ),
        ("(0, 1, {'weight': 2})\n(1, 2, {})\n", "0-1 1-2", ""),
        (
            "{'source': ['a'], 'a': ['target'], 'target': []}",
            "a-source a-target",
            "",
        ),
        ("(red oak, elm)\n", "elm-red oak", ""),
        ("[[0 1]\n [1 2]\n [2 3]]\n", "0-1 1-2 2-3", ""),
    ];
    assert_read(&Hints::default(), &cases);
    assert_refused(&[
        ("[[0, 0, 1, 2], [1, 2, 2, 3]]", "--columns 1,2"),
        ("[[1, 2], [0], [0]]", "lists of neighbours"),
        (
            r#"{"a": {"a": 0, "b": 1}, "b": {"a": 1, "b": 0}}"#,
            "no graph that stabsym knows",
        ),
        ("[[0 1]\n ...\n [8 9]]", "not printed"),
    ]);
}

#[test]
fn an_attribute_never_displaces_the_exact_key() {
    let cases = [
        (
            r#"{"nodes": [{"ID": 2, "Weight": 9, "weight": 3, "id": 1}, {"ID": 1, "weight": 4, "id": 2}], "edges": []}"#,
            "1=3 2=4",
            "",
        ),
        (
            r#"{"Edges": 7, "links": [{"Source": "x", "Target": "y", "source": "a", "target": "b"}]}"#,
            "a-b",
            "",
        ),
        (
            r#"[{"source": "a paper", "Source": "a", "Target": "b"}]"#,
            "a-b",
            "",
        ),
        (
            r#"[{"From": "x", "from": "a", "to": "b", "data": {}}]"#,
            "a-b",
            "",
        ),
        (
            r#"{"source_name": ["x"], "source": ["a"], "target": ["b"]}"#,
            "a-b",
            "",
        ),
        (
            r#"{"nodes": [{"id": 5}, {"id": 6}], "adjacency": [[{"Id": 0, "id": 6}], []]}"#,
            "5-6",
            "",
        ),
        (
            r#"[{"data": {"id": "a", "Source": "x"}}, {"data": {"id": "b"}}, {"data": {"source": "a", "target": "b"}}]"#,
            "a-b",
            "",
        ),
        // The edges show which key is the id.
        (
            r#"{"nodes": [{"ID": "x", "name": "a"}, {"ID": "y", "name": "b"}], "links": [["a", "b"]]}"#,
            "a-b",
            "",
        ),
        (
            r#"{"nodes": [{"Id": 5, "id": "x"}, {"Id": 6, "id": "y"}], "links": [[5, 6]]}"#,
            "5-6",
            "",
        ),
        (
            "graph [ node [ ID 2 id 1 Weight 9 weight 3 ] node [ id 2 weight 4 ] edge [ Source 7 source 1 target 2 ] ]",
            "1-2 1=3 2=4",
            "",
        ),
        ("graph { a [weight=3, Weight=9] }", "a=3", ""),
        (
            "nodedef>name,Weight,weight\na,9,3\nedgedef>node1,node2\n",
            "a=3",
            "",
        ),
        (
            r#"<graphml><key id="w" attr.name="weight"><default>3</default></key>
            <key id="W" attr.name="Weight"><default>8</default></key>
            <graph><node id="a"><data key="W">9</data></node></graph></graphml>"#,
            "a=3",
            "",
        ),
    ];
    assert_read(&Hints::default(), &cases);
}

#[test]
fn d3_links_by_place_whatever_the_names_are() {
    let linked = |names: [&str; 3]| {
        let nodes = names
            .map(|name| format!(r#"{{"name": {name}}}"#))
            .join(", ");
        format!(r#"{{"nodes": [{nodes}], "links": [{{"source": 0, "target": 1}}]}}"#)
    };
    for (names, graph, warning) in [
        ([r#""a""#, r#""1984""#, r#""b""#], "1984-a b", ""),
        (["7", "8", "1"], "1 7-8", ""),
        ([r#""a""#, r#""a""#, r#""b""#], "0-1 2", ""),
        (["2", "1", "0"], "0-1 2", "could be places"),
    ] {
        assert_read(&Hints::default(), &[(&linked(names), graph, warning)]);
    }
}

#[test]
fn only_the_formats_own_elements_make_the_graph() {
    let graphml = |content: &str| {
        let namespaces = r#"xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:x="urn:x""#;
        format!(r#"<graphml {namespaces}><graph><node id="a"/>{content}</graph></graphml>"#)
    };
    for content in [
        r#"<x:node id="b"/><x:edge/><x:graph/><x:locator/>"#,
        r#"<node xmlns="urn:y" id="b"/>"#,
        r#"<data key="k"><node id="b"/></data>"#,
    ] {
        assert_read(&Hints::default(), &[(&graphml(content), "a", "")]);
    }
    let include = r#"<include xmlns="http://www.w3.org/2001/XInclude" href="more.xml"/>"#;
    assert_refused(&[
        (graphml("<locator/>"), "another file"),
        (graphml(r#"<node id="b"><locator/></node>"#), "another file"),
        (graphml(include), "another file"),
    ]);

    let gexf = r#"<gexf><graph><attributes class="node"><attribute id="0" title="weight"><default>2</default></attribute></attributes>
        <nodes><node id="p"><nodes><node id="a"/></nodes><edges><edge source="a" target="p">
        <attvalues><attvalue for="0" value="99"/></attvalues></edge></edges></node></nodes></graph></gexf>"#;
    assert_read(&Hints::default(), &[(gexf, "a-p a=2 p=2", "")]);
}

#[test]
fn xml_is_read_in_the_encoding_that_it_declares() {
    let file = |encoding: &str, id: &[u8]| {
        let start =
            format!("<?xml version='1.0' encoding='{encoding}'?>\n<graphml><graph><node id='");
        [start.as_bytes(), id, b"'/></graph></graphml>"].concat()
    };
    for (encoding, id, name) in [
        ("ISO-8859-2", &b"\xa3\xf3d\xbc"[..], "Łódź"),
        ("cp1251", b"\xcc\xe8\xf0", "Мир"),
        ("Shift_JIS", b"\x93\x8c\x8b\x9e", "東京"),
        ("euc_jp", b"\xc5\xec\xb5\xfe", "東京"),
        ("latin-1", b"\xc3\xa9", "Ã©"),
        ("UTF-16", "é".as_bytes(), "é"),
        ("IBM850", b"plain", "plain"),
    ] {
        let graph = read(file(encoding, id)).unwrap();
        assert_eq!((spelled(&graph), graph.warnings), (name.into(), vec![]));
    }
    let belied = read(file("UTF-8", b"\xe9")).unwrap();
    assert!(spelled(&belied) == "é" && belied.warnings[0].contains(":2: the file declares UTF-8"));
    assert_refused(&[
        (file("IBM850", b"\x82"), "does not know"),
        (file("Shift_JIS", b"\x93"), "is not in it"),
    ]);
}

#[test]
fn a_subgraph_of_dot_belongs_to_its_parent_and_keeps_its_defaults() {
    let cases = [
        (
            "graph { node [weight=2]; subgraph s { node [weight=5] } a; subgraph s { b } }",
            "a=2 b=5",
            "",
        ),
        (
            "graph { node [weight=2]; subgraph s { a } node [weight=3]; subgraph s { b } }",
            "a=2 b=3",
            "",
        ),
        (
            "graph { subgraph p { subgraph s { a } } { x -- subgraph s { b } } }",
            "a b-x",
            "",
        ),
        (
            "graph { subgraph p { subgraph s { a } } subgraph p { x -- subgraph s { } } }",
            "a-x",
            "",
        ),
        ("graph { { subgraph s { a } } x -- subgraph s; }", "a-x", ""),
        ("graph { /*/ a -- b /*/ c /**/ d }", "c d", ""),
    ];
    assert_read(&Hints::default(), &cases);
}

#[test]
fn mathematicas_graph_is_no_empty_gml_graph() {
    let graph = read("Graph[{1 <-> 2, 2 <-> 3}]\n");
    assert!(graph.is_err(), "{:?}", graph.map(|graph| spelled(&graph)));
    assert_read(&Hints::default(), &[("graph [ ]", "", "")]);
}

#[test]
fn pajek_projects_and_relations() {
    let network = "*Vertices 3\n*Edges\n1 2\n";
    for (before, warning) in [
        ("*Partition p\n*Vertices 2\n1\n2\n*Network n\n", ""),
        ("*Cluster c\n1\n*Permutation p\n*Vertices 2\n2\n1\n", ""),
        (
            "*Vector v\n*Vertices 3\n1\n2\n3\n*Network n\n",
            "not taken for the weights",
        ),
    ] {
        let text = before.to_owned() + network;
        assert_read(&Hints::default(), &[(&text, "1-2 3", warning)]);
    }
    let relations =
        "*Vertices 5\n*Arcs:1 \"r\"\n1 2\n*Edges\n2: 2 3\n2:3 4\n*Arcslist\n1 : 5 1 2\n";
    assert_read(&Hints::default(), &[(relations, "1-2 1-5 2-3 2-5 3-4", "")]);
    assert_refused(&[
        ("*Partition p\n*Vertices 2\n1\n2\n", "no network"),
        (
            "*Vertices 2\n*Matrix\n0 inf\ninf 0\n",
            "not a finite number",
        ),
    ]);
}

#[test]
fn directions_are_noted_for_those_who_ask_for_the_group() {
    let xml = |root: &str, graph: &str, edge: &str| {
        format!(r#"<{root}><graph {graph}><edge source="a" target="b" {edge}/></graph></{root}>"#)
    };
    let cases: [(&str, bool); 15] = [
        ("digraph { a -> b }", true),
        ("digraph { a -> b -> a }", false),
        (
            "digraph { a -> b [dir=none]; edge [dir=both]; { b -> c } }",
            false,
        ),
        ("graph { a -- b }", false),
        (&xml("graphml", r#"edgedefault="directed""#, ""), true),
        (
            &xml(
                "graphml",
                r#"edgedefault="directed""#,
                r#"directed="false""#,
            ),
            false,
        ),
        (&xml("gexf", "", r#"type="directed""#), true),
        (&xml("gexf", r#"defaultedgetype="mutual""#, ""), false),
        ("graph [ directed 1 edge [ source 1 target 2 ] ]", true),
        (r#"{"edges": [[1, 2]], "directed": true}"#, true),
        (r#"{"edges": [[1, 2]], "directed": false}"#, false),
        ("[[0, 1, 0], [0, 0, 1], [0, 0, 0]]", true),
        ("*Vertices 2\n*Arcs\n1 2\n", true),
        ("*Vertices 2\n*Arcs\n*Edges\n1 2\n", false),
        (
            "nodedef>name\nedgedef>node1,node2,directed BOOLEAN\na,b,true\n",
            true,
        ),
    ];
    for (text, is_directed) in cases {
        let warnings = read(text).unwrap().symmetry_warnings.join("\n");
        assert_eq!(warnings.contains("directions"), is_directed, "{text}");
    }
}

#[test]
fn damaged_and_hostile_documents_are_refused() {
    let deep = |start: &str, opener: &str| start.to_owned() + &opener.repeat(100_000);
    let entity = |element: &str| {
        format!(
            r#"<!DOCTYPE g [<!ENTITY x SYSTEM "Cargo.toml">]><graphml><graph>{element}</graph></graphml>"#
        )
    };
    assert_refused(&[
        (deep("<graphml>", "<a>"), "nested deeper"),
        (deep("graph [ ", "a [ "), "nested deeper"),
        (deep("graph ", "{ "), "nested deeper"),
        (deep("[1, ", "["), "nested deeper"),
        (deep("", "("), "nested deeper"),
        (entity(r#"<node id="&x;"/>"#), "are loaded"),
        (
            entity(r#"<node id="a"><data key="weight">&x;</data></node>"#),
            "are loaded",
        ),
        (GRAPHML.replace("</graph></graphml>", ""), "cut short"),
        ("graph [ node [ id 1 ]".into(), "cut short"),
        ("graph { a -- b".into(), "cut short"),
        ("[[1, 2], [2,".into(), "cut short"),
        ("*Vertices 999999999999\n".into(), "limit"),
        ("{\"n\": 999999999, \"edges\": []}".into(), "limit"),
        (
            "<graphml><graph><hyperedge/></graph></graphml>".into(),
            "hypergraph",
        ),
    ]);
}

#[test]
fn other_files_are_named() {
    assert_refused(&[
        (&b"n=3 g\n0: 1 2;\n1: 2."[..], "dreadnaut"),
        (b"\nGraph 1, order 2.\n  0 : 1;\n  1 : 0;\n", "showg"),
        (b"LEDA.GRAPH\nvoid\nvoid\n", "LEDA"),
        (
            b"NAME : x\nDIMENSION : 2\nEDGE_DATA_SECTION\n1 2\n",
            "TSPLIB",
        ),
        (b"<?xml version=\"1.0\"?>\n<gxl></gxl>", "GXL"),
        (b"\x80\x04\x95\0\0", "pickle"),
        (b"\x93NUMPY\x01\0", "NumPy"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "workbook"),
    ]);
}
