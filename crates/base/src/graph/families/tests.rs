use super::*;

fn build(arguments: &str) -> Result<Graph> {
    let family: Family = arguments.parse().unwrap();
    assert_eq!(family.to_string(), arguments);
    family.graph()
}

#[test]
fn sizes_are_those_of_the_published_graphs() {
    for (arguments, vertices, edges) in [
        ("1dc 1024", 1024, 24063),
        ("2dc 9", 512, 54895),
        ("1tc 512", 512, 3264),
        ("1et 256", 256, 1664),
        ("1zc 10", 1024, 16640),
        ("code 2 10 4", 1024, 89600),
        ("constant-weight 8 4 4", 70, 560),
        ("keller 5", 776, 74710),
        ("monotone 7", 343, 12348),
        ("paley 17", 17, 68),
        ("rook 3 4", 12, 30),
        ("cycle-power 5 2", 25, 100),
    ] {
        let graph = build(arguments).unwrap();
        assert_eq!(
            (graph.n(), graph.edge_count()),
            (vertices, edges),
            "{arguments}"
        );
    }
}

#[test]
fn the_wider_families_contain_the_narrower_ones() {
    for (wide, narrow) in [
        ("mixed-code 5 0 3", "code 2 5 3"),
        ("mixed-code 0 4 3", "code 3 4 3"),
        ("mixed-code 1 1 2", "rook 2 3"),
        ("monotone-box 4 4 4", "monotone 4"),
        ("paley 5", "cycle-power 5 1"),
    ] {
        assert_eq!(build(wide).unwrap(), build(narrow).unwrap(), "{wide}");
    }
    let of_weight_3: Vec<u32> = (0..128u32).filter(|word| word.count_ones() == 3).collect();
    for channel in ["1dc", "2dc", "1tc", "1et", "1zc"] {
        let whole = build(&format!("{channel} 7")).unwrap();
        let layer = build(&format!("layer {channel} 7 3")).unwrap();
        assert_eq!(layer, whole.induced(&of_weight_3), "{channel}");
    }
}

#[test]
fn absurd_arguments_are_errors() {
    for arguments in [
        "code 9 60 3",
        "rook 0 0",
        "rook 65536 65536",
        "constant-weight 60 4 30",
        "layer 1et 5 6",
        "mixed-code 0 0 1",
        "mixed-code 4000000000 1 1",
        "paley 1",
        "paley 7",
        "paley 25",
        "paley 65537",
    ] {
        assert!(build(arguments).is_err(), "{arguments}");
    }
    for (arguments, cause) in [("keler 4", "'keler'"), ("code 2 8", "<DISTANCE>")] {
        let error = arguments.parse::<Family>().unwrap_err();
        assert!(error.contains(cause) && !error.contains('\n'), "{error}");
    }
}
