//! Archives and compression.

use std::io::{Cursor, Read, Write};

use ruzstd::encoding::{CompressionLevel, compress_to_vec};

use super::support::{assert_refused, read, spelled};

const GRAPH: &str = "p edge 3 2\ne 1 2\ne 2 3\n";

/// Files that the tests expect to be read have this in their path, and the others hold another graph.
const WANTED: &str = "wanted/";

fn content(name: &str) -> &'static [u8] {
    let other = "p edge 3 2\ne 1 3\ne 2 3\n";
    if name.contains(WANTED) { GRAPH } else { other }.as_bytes()
}

fn zip(names: &[&str]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for name in names {
        archive
            .start_file(*name, zip::write::SimpleFileOptions::default())
            .unwrap();
        archive.write_all(content(name)).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// A tar archive whose files say that they have `size` bytes.
fn tar(names: &[&str], size: u64) -> Vec<u8> {
    let mut archive = tar::Builder::new(Vec::new());
    for name in names {
        let mut header = tar::Header::new_gnu();
        header.set_size(size);
        archive
            .append_data(&mut header, name, content(name))
            .unwrap();
    }
    archive.into_inner().unwrap()
}

fn zstd(bytes: &[u8]) -> Vec<u8> {
    compress_to_vec(bytes, CompressionLevel::Fastest)
}

fn packed(mut encoder: impl Read) -> Vec<u8> {
    let mut bytes = Vec::new();
    encoder.read_to_end(&mut bytes).unwrap();
    bytes
}

type Compressor = fn(&[u8]) -> Vec<u8>;

const COMPRESSORS: [Compressor; 4] = [
    |bytes| packed(flate2::read::GzEncoder::new(bytes, Default::default())),
    |bytes| packed(bzip2::read::BzEncoder::new(bytes, Default::default())),
    |bytes| packed(liblzma::read::XzEncoder::new(bytes, 0)),
    zstd,
];

#[test]
fn an_archive_gives_its_likeliest_graph_and_names_other_candidates() {
    // The graph, the other files, and whether those could be graphs.
    let cases: [(&str, &[&str], bool); 13] = [
        ("g.col", &["readme.html", "__MACOSX/._g.col"], false),
        ("out.g", &["README.g", "meta.g", "ent.g.name"], false),
        ("notes.txt", &["LICENSE-MIT", ".DS_Store"], false),
        ("meta.col", &["notes.txt"], false),
        ("readme.mtx", &["README", "info.txt"], false),
        ("license_plates.csv", &["LICENSE"], false),
        ("content.xml", &[], false),
        ("ent.graphml", &["stuff.txt"], true),
        ("meta.csv", &["notes.txt"], true),
        ("edges.txt", &["meta.json"], true),
        ("g.col", &["meta.col"], true),
        ("g.col", &["labels.npy"], true),
        ("g.col", &["word/list.txt"], true),
    ];
    for (graph, others, warns) in cases {
        let wanted = format!("{WANTED}{graph}");
        for names in [
            [&[&*wanted], others].concat(),
            [others, &[&wanted]].concat(),
        ] {
            for archive in [zip(&names), zstd(&tar(&names, GRAPH.len() as u64))] {
                let instance = read(archive).unwrap();
                assert_eq!(spelled(&instance), "1-2 2-3", "{names:?}");
                let warned = instance
                    .warnings
                    .iter()
                    .map(|text| text.contains(others[0]));
                assert!(warned.eq(warns.then_some(true)), "{names:?}");
            }
        }
    }
}

#[test]
fn zeros_may_follow_a_compressed_member_and_other_bytes_may_not() {
    let (start, end) = GRAPH.as_bytes().split_at(15);
    for compress in COMPRESSORS {
        for length in [0, 1, 512, 100_001] {
            let zeros = || vec![0; length];
            let padded = [compress(start), zeros(), compress(end), zeros()].concat();
            assert_eq!(spelled(&read(&padded).unwrap()), "1-2 2-3");
            assert_refused(&[([&padded[..], b"e 1 3\n"].concat(), "damaged")]);
        }
        let whole = compress(GRAPH.as_bytes());
        assert_refused(&[(&whole[..whole.len() - 1], "cut short")]);
    }
    let padded = [zip(&["wanted/g"]), vec![0; 512]].concat();
    assert_eq!(spelled(&read(padded).unwrap()), "1-2 2-3");
}

#[test]
fn other_archives_are_refused_for_their_cause() {
    let cut = |bytes: Vec<u8>| bytes[..bytes.len() - 9].to_vec();
    let mut damaged = zstd(GRAPH.as_bytes());
    *damaged.last_mut().unwrap() ^= 1;
    assert_refused(&[
        (zip(&["a.col", "b.col"]), "several files (a.col, b.col)"),
        (
            tar(&["a.col", "b.col"], GRAPH.len() as u64),
            "several files",
        ),
        (zip(&["xl/workbook.xml"]), "workbook"),
        (zip(&[]), "holds no graph"),
        (tar(&["a.col"], 1 << 40), "limit of 1 GiB"),
        (cut(zip(&["a.col"])), "zip archive is cut short"),
        (cut(zstd(GRAPH.as_bytes())), "zstd archive is cut short"),
        (damaged, "checksum"),
        (zstd(&zstd(&zstd(&zstd(GRAPH.as_bytes())))), "3 times over"),
    ]);
}
