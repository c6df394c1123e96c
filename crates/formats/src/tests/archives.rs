//! zip, tar and zstd.

use std::io::{Cursor, Write};

use ruzstd::encoding::{CompressionLevel, compress_to_vec};

use super::support::{assert_refused, read, spelled};

const GRAPH: &str = "p edge 3 2\ne 1 2\ne 2 3\n";

fn zip(names: &[&str]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for name in names {
        archive
            .start_file(*name, zip::write::SimpleFileOptions::default())
            .unwrap();
        archive.write_all(GRAPH.as_bytes()).unwrap();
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
            .append_data(&mut header, name, GRAPH.as_bytes())
            .unwrap();
    }
    archive.into_inner().unwrap()
}

fn zstd(bytes: &[u8]) -> Vec<u8> {
    compress_to_vec(bytes, CompressionLevel::Fastest)
}

#[test]
fn an_archive_gives_its_one_graph() {
    let (start, end) = GRAPH.as_bytes().split_at(15);
    let archives = [
        zip(&["g.col", "readme.html", "__MACOSX/._g.col"]),
        zstd(&tar(
            &["g/README.g", "g/out.g", "g/meta.g"],
            GRAPH.len() as u64,
        )),
        [zstd(start), zstd(end)].concat(),
    ];
    for archive in archives {
        assert_eq!(spelled(&read(archive).unwrap()), "1-2 2-3");
    }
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
