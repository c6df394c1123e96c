//! From a path to plain bytes: unpacking, and decoding UTF-16.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

use encoding_rs::{UTF_16BE, UTF_16LE};

use super::{archive, zstd};
use crate::error::{Error, Result};

type Stream = Box<dyn Read + Send>;

/// More than xz's strongest preset needs, so only a forged header reaches it.
const XZ_MEMORY: u64 = 1 << 30;
const MAX_LAYERS: usize = 3;
/// Where a tar archive says what it is. Other kinds of file do so at their start.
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
pub fn open(path: &Path) -> Result<(String, Stream)> {
    let stream: Stream = if path == Path::new(STANDARD_INPUT) {
        Box::new(io::stdin())
    } else {
        Box::new(File::open(path).map_err(Error::io(path))?)
    };
    Ok((name_of(path), stream))
}

/// Takes off the layers of compression and archives, and turns UTF-16 into UTF-8. Other bytes pass unchanged.
pub fn plain(mut stream: Stream) -> io::Result<Stream> {
    for _ in 0..=MAX_LAYERS {
        let mut magic = Vec::new();
        stream
            .by_ref()
            .take(TAR_MAGIC.end as u64 + 1)
            .read_to_end(&mut magic)?;
        let whole = Cursor::new(magic.clone()).chain(stream);
        let is_tar = magic.get(TAR_MAGIC) == Some(b"ustar") && magic.contains(&0);
        stream = match magic[..] {
            [0x1f, 0x8b, ..] => Box::new(Archive("gzip", flate2::read::MultiGzDecoder::new(whole))),
            [b'B', b'Z', b'h', b'1'..=b'9', ..] => {
                Box::new(Archive("bzip2", bzip2::read::MultiBzDecoder::new(whole)))
            }
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => {
                let decoder = liblzma::stream::Stream::new_stream_decoder(
                    XZ_MEMORY,
                    liblzma::stream::CONCATENATED,
                )?;
                Box::new(Archive(
                    "xz",
                    liblzma::read::XzDecoder::new_stream(whole, decoder),
                ))
            }
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => {
                Box::new(Cursor::new(archive::from_zip(whole)?))
            }
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
                Box::new(Archive("zstd", zstd::Decoder::new(whole)))
            }
            _ if is_tar => Box::new(Cursor::new(archive::from_tar(whole)?)),
            [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
                return Err(io::Error::other(
                    "UTF-32 is not supported; save the file as UTF-8",
                ));
            }
            [0xff, 0xfe, ..] | [1..=127, 0, 1..=127, 0, ..] => return Ok(decoded(whole, UTF_16LE)),
            [0xfe, 0xff, ..] | [0, 1..=127, 0, 1..=127, ..] => return Ok(decoded(whole, UTF_16BE)),
            _ => return Ok(Box::new(whole)),
        };
    }
    Err(io::Error::other(format!(
        "the file is packed more than {MAX_LAYERS} times over"
    )))
}

fn decoded(stream: impl Read + Send + 'static, encoding: &'static encoding_rs::Encoding) -> Stream {
    Box::new(
        encoding_rs_io::DecodeReaderBytesBuilder::new()
            .encoding(Some(encoding))
            .build(stream),
    )
}

/// A decoder whose errors say what kind of archive is at fault.
struct Archive<R>(&'static str, R);

impl<R: Read> Read for Archive<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1.read(buffer).map_err(|error| {
            io::Error::new(
                error.kind(),
                format!("the {} archive is cut short or damaged ({error})", self.0),
            )
        })
    }
}
