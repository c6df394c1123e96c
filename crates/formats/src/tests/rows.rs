//! Tables, lists of neighbours and matrices. Most cases hold a triangle with a tail.

use super::support::{assert_read, assert_refused, read, read_with, spelled};
use crate::{Format, Hints};

const NAMED: &str = "a-b a-c b-c c-d";
const FROM_0: &str = "0-1 0-2 1-2 2-3";
const FROM_1: &str = "1-2 1-3 2-3 3-4";

fn with_format(format: Format) -> Hints {
    Hints {
        format: Some(format),
        ..Hints::default()
    }
}

#[test]
fn edge_lists_of_common_tools() {
    let cases = [
        (
            "a b {'w': 1, 'k': 'x y'}\na c {}\nb c {'k': \"it's\"}\nc d {}\n",
            NAMED,
            "",
        ),
        ("a,b,{'w': 1, 'k': 2}\na,c,{}\nb,c,{}\nc,d,{}\n", NAMED, ""),
        (
            "(0, 0) (0, 1) {}\n(0, 1) (1, 'x y') {}\n",
            "(0, 0)-(0, 1) (0, 1)-(1, 'x y')",
            "",
        ),
        (
            "(0, 0) (0, 1)\n(0, 1) (1, 1)\n",
            "(0, 0)-(0, 1) (0, 1)-(1, 1)",
            "",
        ),
        ("a -- b;\na -- c;\nb -- c;\nc -- d;\n", NAMED, ""),
        ("a->b\na->c\nb->c\nc->d\n", NAMED, ""),
        (
            "New York - Rome\nRome - Oslo\nOslo - New York\n",
            "New York-Oslo New York-Rome Oslo-Rome",
            "",
        ),
        ("1-2\n1-3\n2-3\n3-4\n", FROM_1, ""),
        (
            "\"a\", \"b\"\n\"a\", \"c\"\n\"b\", \"c\"\n\"c\", \"d\"\n",
            NAMED,
            "",
        ),
        ("0.000e+00 1.000e+00\n1.000e+00 1e+05\n", "0-1 1-100000", ""),
        (",x,y\n0,a,b\n1,a,c\n2,b,c\n3,c,d\n", NAMED, ""),
        (",0,1\n0,1,2\n1,1,3\n2,2,3\n3,3,4\n", FROM_1, ""),
        (
            ",Unnamed: 0,x,y\n0,0,1,2\n1,1,1,3\n2,2,2,3\n3,3,3,4\n",
            FROM_1,
            "",
        ),
        (
            "\"V1\" \"V2\"\n\"1\" 1 2\n\"2\" 1 3\n\"3\" 2 3\n\"4\" 3 4\n",
            FROM_1,
            "",
        ),
        (
            "id,course1,course2\n1,a,b\n2,a,c\n3,b,c\n4,c,d\n",
            NAMED,
            "",
        ),
        (
            "start,end,source,target\n1,2,a,b\n1,2,a,c\n3,4,b,c\n5,6,c,d\n",
            NAMED,
            "",
        ),
        (
            "gene1,gene2,start,end\na,b,1,2\na,c,1,2\nb,c,3,4\nc,d,5,6\n",
            NAMED,
            "",
        ),
        ("0,1\na,b\na,c\nb,c\nc,d\n", NAMED, ""),
        (
            "\"a, x\" \"b, y\"\n\"b, y\" \"c, z\"\n",
            "a, x-b, y b, y-c, z",
            "",
        ),
        ("source,target\n3,2\n1,2\n1,3\n", "1-2 1-3 2-3", ""),
        ("1 3\n1 2\n6 4\n5 2\n5 4\n", "1-2 1-3 2-5 4-5 4-6", ""),
        ("2 1 45\n3 2 51\n4 1 63\n5 3 28\n", "1-2 1-4 2-3 3-5", ""),
        ("1 2 5\n2 3 7\n3 4 1\n4 1 2\n", "1-2 1-4 2-3 3-4", ""),
        ("1 2 4\n1 3 1\n2 3 2\n3 4 9\n", FROM_1, ""),
        (
            "from to kind\na b pal\na c foe\nb c pal\nc d foe\n",
            NAMED,
            "",
        ),
        ("sep=;\na,x;b\nb;c,y\n", "a,x-b b-c,y", ""),
        (",parent\nb,a\nc,a\n", "a-b a-c", "may only number the rows"),
        (
            "% bip unweighted\n% 3 2 2\n1 1\n1 2\n2 2\n",
            "L1-R1 L1-R2 L2-R2",
            "",
        ),
        (
            "%%MatrixMarket matrix coordinate real general\n% 4 4 2\n1 1 3\n2 3 1\n",
            "1 2-3 4",
            "",
        ),
    ];
    assert_read(&Hints::default(), &cases);
}

#[test]
fn no_row_is_dropped_or_added_in_silence() {
    let cases = [
        ("source,target\n#a,b\nb,#c\n", "#a-b #c-b", ""),
        ("#a #b\n#b #c\n", "#a-#b #b-#c", ""),
        (
            "source,target\n#a,b\nb,c\n",
            "#a-b b-c",
            "starts like a comment",
        ),
        ("a b\nb c\n#a c\nc d\n", "a-b b-c c-d", "looks like a row"),
        ("1 2\n#1 3\n2 3\n", "1-2 2-3", "looks like a row"),
        (
            "source,target\nsource,a\na,sink\n",
            "a-sink a-source",
            "read as a header",
        ),
        (
            "person,friend\nann,bob\nbob,cy\n",
            "ann-bob bob-cy",
            "read as a header",
        ),
        ("My graph\na b {}\nb c {}\n", "a-b b-c", "as a title"),
        (
            "Title,,,\n,a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n",
            "a-b b-c",
            "as a title",
        ),
        ("lonely\na b\nb c\n", "a-b b-c", "as a title"),
        ("0,1\n1,2\n1,3\n", "0-1 1-2 1-3", "pandas"),
        (
            "v1,v2\nv3,v4\nv3,v5\n",
            "v1-v2 v3-v4 v3-v5",
            "neither name occurs again",
        ),
        (
            "from,to\na,b\nfrom,to\nb,c\n",
            "a-b b-c",
            "repeats the header",
        ),
    ];
    assert_read(&Hints::default(), &cases);
}

#[test]
fn announced_counts_are_compared_with_the_rows() {
    let cases = [
        ("# Nodes: 4 Edges: 4\n0 1\n0 2\n1 2\n2 3\n", FROM_0, ""),
        (
            "# Nodes: 4 Edges: 1,234\n0 1\n0 2\n1 2\n2 3\n",
            FROM_0,
            "announces 1234 edges",
        ),
        (
            "# 5 vertices, 2 edges\n0 1\n1 2\n",
            "0-1 1-2 3 4",
            "added as isolated",
        ),
        ("# n=9 m=2\na b\nb c\n", "a-b b-c", "announces 9 vertices"),
        ("5\n4\n0,1\n1,0\n1,2\n2,1\n", "0-1 1-2 3 4", "size line"),
        (
            "5,2,u,graph,2,Int64,simplegraph\n1,2\n2,3\n",
            "1-2 2-3 4 5",
            "size line",
        ),
        ("3 2\n10 20 5\n20 30 7\n", "10-20 20-30", "size line"),
        ("3 2\n2 20 5\n20 30 7\n", "2-20 20-30", "size line"),
        ("3 3 2\n10 20\n20 30\n", "10-20 20-30", "size line"),
        ("4 4\na b\na c\nb c\nc d\n", NAMED, "size line"),
    ];
    assert_read(&Hints::default(), &cases);
    assert_refused(&[("5\n9\n0,1\n1,2\n", "cut short")]);
}

#[test]
fn lists_of_neighbours() {
    let cases = [
        ("0 1 2\n1 0 2\n2 0 1 3\n3 2\n", FROM_0, ""),
        ("0 1 2\n1 2\n2 3\n3\n", FROM_0, ""),
        ("0 1 3\n1 0 2\n2 1 3\n3 0 2\n", "0-1 0-3 1-2 2-3", ""),
        ("#x.py\n# GMT Mon\n# \nz\n#a b\nb\n", "#a-b z", ""),
        ("#x.py\n# GMT Mon\n# \na,1 b,2\nb,2\n", "a,1-b,2", ""),
        ("#a b c\nb #d\nc\n#d\n", "#a-b #a-c #d-b", ""),
        ("a: b, c\nb: c\nc: d\n", NAMED, ""),
        ("1:2,3\n2:3\n3:4\n", FROM_1, ""),
        ("a b 2\nb {}\nc {'w': 1}\nb 0\nc 0\n", "a b-b a b-c", ""),
        ("4\n2 1 2\n2 0 2\n3 0 1 3\n1 2\n", FROM_0, ""),
        ("# a\nb 1.5\nc 2\n# b\nc 1\n# c\nd 1\n", NAMED, ""),
        ("# a\nb\nc 2\n# b\nc\n# c\nd 1\n", NAMED, ""),
        ("# 0\n1 7\n2\n# 1\n2\n# 2\n3 4\n", FROM_0, ""),
        ("1 a\n2 b\n3 c\n#\n1 2 label\n", "1-2 3", ""),
    ];
    assert_read(&Hints::default(), &cases);
    assert_read(
        &with_format(Format::Sif),
        &[("a pp b c\nb pd c\nc pp d\n", NAMED, "")],
    );
    assert_read(
        &with_format(Format::TwoRows),
        &[("0,0,1,2\n1,2,2,3\n", FROM_0, "")],
    );
}

#[test]
fn matrices() {
    let cases = [
        ("0 1 1 0\n1 0 1 0\n1 1 0 1\n0 0 1 0\n", FROM_0, ""),
        ("4\n0110\n1010\n1101\n0010\n", FROM_0, ""),
        (
            "0,1,1,0\n0,0,1,0\n0,0,0,1\n0,0,0,0\n",
            FROM_0,
            "not symmetric",
        ),
        ("0 2.5 0\n2.5 0 1\n0 1 0\n", "0-1 1-2", "other than 0 and 1"),
        (
            ",a,b,c,d\nd,0,0,1,0\nb,1,0,1,0\nc,1,1,0,1\na,0,1,1,0\n",
            NAMED,
            "",
        ),
        ("a;b;c;d\n0;1;1;0\n1;0;1;0\n1;1;0;1\n0;0;1;0\n", NAMED, ""),
        ("a 0 1 1 0\nb 1 0 1 0\nc 1 1 0 1\nd 0 0 1 0\n", NAMED, ""),
        (
            "\"V1\" \"V2\" \"V3\"\n\"1\" 0 1 0\n\"2\" 1 0 1\n\"3\" 0 1 0\n",
            "1-2 2-3",
            "",
        ),
        ("7,5,9\n0,1,0\n1,0,1\n0,1,0\n", "5-7 5-9", ""),
        ("&BP_\n", "0-1 0-2 1-2", ""),
        ("+BP_\n", "0-1 0-2 1-2", ""),
        ("0 1\n1 0\n", "0-1", ""),
        ("0 0\n", "", ""),
    ];
    assert_read(&Hints::default(), &cases);
}

#[test]
fn files_larger_than_the_sample_are_told_apart() {
    let n = 800;
    let is_edge = |u: usize, v: usize| u.abs_diff(v) == 1;
    let row = |u| {
        (0..n)
            .map(|v| if is_edge(u, v) { "1," } else { "0," })
            .collect::<String>()
            + "\n"
    };
    let matrix = read((0..n).map(row).collect::<String>()).unwrap();
    assert_eq!((matrix.graph.n(), matrix.graph.edge_count()), (n, n - 1));

    let n = 12_000;
    let row = |v: usize| format!("{v} {} {}\n", (v + 1) % n, (v + n - 1) % n);
    let lists = read((0..n).map(row).collect::<String>()).unwrap();
    assert_eq!((lists.graph.n(), lists.graph.edge_count()), (n, n));
    assert_eq!(lists.interpretation.unwrap().format, Format::AdjList);
}

#[test]
fn rows_that_speak_against_being_edges_are_refused_with_the_flags_for_both_readings() {
    assert_refused(&[
        (
            "1,a,b\n2,a,c\n3,b,c\n",
            "`--columns 2,3` or `--columns 1,2`",
        ),
        ("edge,x,y\n1,5,6\n2,6,7\n", "`--columns x,y` or"),
        (
            "e1,a,b\ne2,a,c\ne3,b,c\ne4,c,d\n",
            "`--columns 2,3` or `--columns 1,2`",
        ),
        (
            "id,student,course\n1,ann,x\n2,ann,y\n3,bob,x\n",
            "`--columns student,course` or",
        ),
        (
            "#FID1\tIID1\tFID2\tIID2\tKIN\n0\ta\t0\tb\t0.25\n0\tb\t0\tc\t0.25\n",
            "`--columns IID1,IID2`",
        ),
        (
            "FID1 IID1 FID2 IID2\na a b b\nb b c c\n",
            "`--columns IID1,IID2`",
        ),
        ("a\tpp\tb\na\tpp\tc\nb\tpp\tc\n", "--format sif"),
        ("0,0,1,2\n1,2,2,3\n", "--format two-rows"),
        ("1 2 3 4\n2 5\n3 6 7\n", "--format adjlist"),
        ("2 3 4\n1 3 4\n1 2 4\n1 2 3\n", "metis"),
        ("a\nb\nc\nz\na b\nb c\n", "--format adjlist"),
        (
            "id,label\n1,a\n2,b\n3,c\nfrom,to\n1,2\n2,3\n",
            "list the vertices",
        ),
        (
            "4 3\n1 7\n2 3\n3 9\n4 2\n1 2\n2 3\n3 4\n",
            "a row for each vertex",
        ),
        (
            "This is not a graph.\nNor was that one.\nThe end.\n",
            "no plain edge list",
        ),
        (",0,1\nsource,a,b\ntarget,c,d\n", "--format two-rows"),
        ("0,0 0,1 1,1\n0,1 1,1\n1,0 1,1\n1,1\n", "--delimiter space"),
        ("1 0 1\n1 1 0\n0 1 1\n0 0 1\n1 1 1\n", "those of a matrix"),
        (",e1,e2,e3\nann,1,0,1\nbob,0,1,1\n", "--format matrix"),
        (
            "node,neighbours\n1,\"2,3\"\n2,\"1,3\"\n3,\"1,2\"\n",
            "list of neighbours",
        ),
        (
            "0,0 0,1\n0,1 1,1\n1,1 0,0\n",
            "`--delimiter space` or `--delimiter ','`",
        ),
        ("red oak elm {}\nelm ash {}\n", "names hold blanks"),
        ("0,0 0,1 0.5\n0,1 1,1 0.25\n", "--delimiter space"),
        (
            "New York Boston\nBoston Chicago\nChicago New York\n",
            "names hold blanks",
        ),
        (
            "#x.py\n# GMT Mon\n# \nred oak elm\nelm\n",
            "names hold blanks",
        ),
        ("1 0.5\n2 0.25\n3 0.75\n", "--weights"),
    ]);
}

#[test]
fn columns_are_picked_by_name_or_number_and_shown() {
    let table = "#FID1\tIID1\tFID2\tIID2\n0\ta\t0\tb\n0\tb\t0\tc\n";
    let with_columns = |columns: [&str; 2]| Hints {
        columns: Some(columns.map(String::from)),
        ..Hints::default()
    };
    for columns in [["IID1", "iid2"], ["2", "4"]] {
        let instance = read_with(table, with_columns(columns)).unwrap();
        assert_eq!(spelled(&instance), "a-b b-c");
        assert_eq!(
            instance.interpretation.unwrap().to_string(),
            "format edgelist, columns IID1 and IID2"
        );
    }
    let error = read_with(table, with_columns(["IID1", "nobody"])).unwrap_err();
    assert!(
        error
            .to_string()
            .contains("the columns are FID1, IID1, FID2, IID2"),
        "{error}"
    );
}
