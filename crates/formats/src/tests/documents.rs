//! The formats that declare their vertices, and the files that are only named.

use super::support::{assert_read, assert_refused};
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
