//! From a path to plain bytes: unpacking, and decoding UTF-16.

use std::io::{self, Cursor, Read};
use std::path::Path;

use encoding_rs::{UTF_16BE, UTF_16LE};
use stabsym_base::error::{Error, Result};
use stabsym_base::stop::Stop;

use super::archive::{self, Chosen};
use super::stoppable::{Polled, Stoppable};
use super::{compression, zstd};

type Stream = Box<dyn Read + Send>;

/// The most layers of compression and archives around one file.
const MAX_LAYERS: usize = 3;
/// The place of the magic bytes of tar. Other kinds of file have theirs at the start.
const TAR_MAGIC: std::ops::Range<usize> = 257..262;

/// The path that stands for standard input.
const STANDARD_INPUT: &str = "-";

/// What messages call the file at `path`.
pub fn name_of(path: &Path) -> String {
    if path == Path::new(STANDARD_INPUT) {
        return "<stdin>".into();
    }
    path.display().to_string()
}

/// Opens a path, or standard input for `-`, and gives the name to use in messages.
pub fn open(path: &Path, stop: &Stop) -> Result<(String, Stream)> {
    let stream: Stream = if path == Path::new(STANDARD_INPUT) {
        Box::new(Polled(io::stdin(), stop.clone()))
    } else {
        Box::new(Polled::open(path, stop).map_err(Error::io(path))?)
    };
    Ok((name_of(path), stream))
}

/// Takes off the layers of compression and archives, and turns UTF-16 into UTF-8. Other bytes pass
/// unchanged. Also returns warnings about the choice of a file in an archive.
pub fn plain(mut stream: Stream, stop: &Stop) -> io::Result<(Stream, Vec<String>)> {
    let mut warnings = Vec::new();
    let mut extracted = |chosen: Chosen| {
        warnings.extend(chosen.warning);
        Box::new(Cursor::new(chosen.content))
    };
    for _ in 0..=MAX_LAYERS {
        // Each layer checks the limits, since a few packed bytes can unpack to gigabytes.
        let mut layer = Stoppable(stream, stop.clone());
        let mut magic = Vec::new();
        let mut start = layer.by_ref().take(TAR_MAGIC.end as u64 + 1);
        start.read_to_end(&mut magic)?;
        let whole = Cursor::new(magic.clone()).chain(layer);
        let is_tar = magic.get(TAR_MAGIC) == Some(b"ustar") && magic.contains(&0);
        stream = match magic[..] {
            [0x1f, 0x8b, ..] => Box::new(Named("gzip", compression::gzip(whole)?)),
            [b'B', b'Z', b'h', b'1'..=b'9', ..] => {
                Box::new(Named("bzip2", compression::bzip2(whole)?))
            }
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Box::new(Named("xz", compression::xz(whole)?)),
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
                Box::new(Named("zstd", zstd::Decoder::new(whole)))
            }
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => {
                extracted(archive::from_zip(whole, stop)?)
            }
            _ if is_tar => extracted(archive::from_tar(whole, stop)?),
            _ => return Ok((without_utf16(whole, &magic)?, warnings)),
        };
    }
    Err(io::Error::other(format!(
        "the file is packed more than {MAX_LAYERS} times over"
    )))
}

/// `stream`, which starts with `magic`, turned into UTF-8 if it is in UTF-16.
fn without_utf16(stream: impl Read + Send + 'static, magic: &[u8]) -> io::Result<Stream> {
    let encoding = match magic {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            let cause = "UTF-32 is not supported; save the file as UTF-8";
            return Err(io::Error::other(cause));
        }
        [0xff, 0xfe, ..] | [1..=127, 0, 1..=127, 0, ..] => UTF_16LE,
        [0xfe, 0xff, ..] | [0, 1..=127, 0, 1..=127, ..] => UTF_16BE,
        _ => return Ok(Box::new(stream)),
    };
    let mut decoder = encoding_rs_io::DecodeReaderBytesBuilder::new();
    Ok(Box::new(decoder.encoding(Some(encoding)).build(stream)))
}

/// A decoder whose errors say which compression is at fault.
struct Named<R>(&'static str, R);

impl<R: Read> Read for Named<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1.read(buffer).map_err(|error| {
            io::Error::new(
                error.kind(),
                format!("the {} archive is cut short or damaged ({error})", self.0),
            )
        })
    }
}
