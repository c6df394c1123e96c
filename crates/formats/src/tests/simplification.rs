//! The directions and repeated edges that a user of the automorphism group is told of.

use super::support::read;

fn warnings(text: &str) -> String {
    read(text).unwrap().symmetry_warnings.join("\n")
}

#[test]
fn arcs_without_their_reverse_are_pointed_out() {
    for text in [
        "p sp 3 2\na 1 2 7\na 2 3 7\n",
        "&BP_\n",
        "0 1 0\n0 0 1\n1 0 0\n",
        "%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n2 3\n",
        "3\n1 1\n1 2\n0\n",
        "a -> b\nb -> d\n",
        "a -> b, d\nb -> d\nd ->\n",
        "# Directed graph: web.txt\n1 2\n2 3\n",
        "% asym unweighted\n1 2\n2 3\n",
        "Source,Target,Type\na,b,Directed\nb,d,Directed\n",
        "3,2,d,graph\n1,2\n2,3\n",
    ] {
        assert!(warnings(text).contains("directions"), "{text:?}");
    }
}

#[test]
fn an_edge_that_is_listed_more_often_than_others_is_named() {
    let cases = [
        ("a b\nb d\nd a\nd b\n", "b -- d"),
        ("p edge 3 3\ne 1 2\ne 2 3\ne 2 3\n", "2 -- 3"),
        // Every vertex is listed twice as often as it has neighbours.
        ("5 6\n5 6\n5 6\n6 7\n7 8\n7 8\n7 8\n8 5\n", "5 -- 6"),
    ];
    for (text, edge) in cases {
        assert!(warnings(text).contains(edge), "{text:?}");
    }
}

#[test]
fn what_leaves_the_group_as_it_is_gets_no_warning() {
    for text in [
        "a b\nb c\n",
        "# Undirected graph\n1 2\n2 3\n",
        "a -> b\nb -> a\n",
        "a b\nb a\nb c\nc b\n",
        "0 1 0\n1 0 1\n0 1 0\n",
        "3 2\n2\n1 3\n2\n",
        "%%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1\n3 2\n",
    ] {
        assert_eq!(warnings(text), "", "{text:?}");
    }
}
