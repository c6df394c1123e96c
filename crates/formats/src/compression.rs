//! gzip, bzip2 and xz: any number of members one after another, with any zero bytes after each.
//!
//! Tapes, `dd` and `tar` fill a file up to a whole block with zeros. Any other bytes after a member
//! are an error, since they may be a damaged member that holds more edges.

use std::io::{self, BufRead, BufReader, Read};

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;
use liblzma::bufread::XzDecoder;

/// More than xz's strongest preset needs, so only a forged header reaches it.
const XZ_MEMORY: u64 = 1 << 30;
const BUFFER_BYTES: usize = 32 << 10;

/// Skips zero bytes, and returns whether anything follows them.
pub fn skip_padding(input: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let buffer = input.fill_buf()?;
        let zeros = buffer.iter().take_while(|&&byte| byte == 0).count();
        if zeros == 0 {
            return Ok(!buffer.is_empty());
        }
        input.consume(zeros);
    }
}

/// The unpacked bytes of all members of a stream. `D` decodes one member.
struct Members<R, D> {
    /// `None` at the end of the stream.
    current: Option<D>,
    open: fn(BufReader<R>) -> io::Result<D>,
    close: fn(D) -> BufReader<R>,
}

impl<R: Read, D> Members<R, D> {
    fn new(
        input: R,
        open: fn(BufReader<R>) -> io::Result<D>,
        close: fn(D) -> BufReader<R>,
    ) -> io::Result<Self> {
        let current = Some(open(BufReader::with_capacity(BUFFER_BYTES, input))?);
        Ok(Self {
            current,
            open,
            close,
        })
    }
}

impl<R: Read, D: Read> Read for Members<R, D> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.current {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            if let Some(mut input) = self.current.take().map(self.close)
                && skip_padding(&mut input)?
            {
                self.current = Some((self.open)(input)?);
            }
        }
        Ok(0)
    }
}

/// Unpacks gzip.
pub fn gzip(input: impl Read) -> io::Result<impl Read> {
    let open = |input| Ok(GzDecoder::new(input));
    Members::new(input, open, GzDecoder::into_inner)
}

/// Unpacks bzip2.
pub fn bzip2(input: impl Read) -> io::Result<impl Read> {
    let open = |input| Ok(BzDecoder::new(input));
    Members::new(input, open, BzDecoder::into_inner)
}

/// Unpacks xz.
pub fn xz(input: impl Read) -> io::Result<impl Read> {
    let open = |input| {
        let decoder = liblzma::stream::Stream::new_stream_decoder(XZ_MEMORY, 0)?;
        Ok(XzDecoder::new_stream(input, decoder))
    };
    Members::new(input, open, XzDecoder::into_inner)
}
