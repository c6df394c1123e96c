//! Decoding XML by its declaration, such as `<?xml version="1.0" encoding="ISO-8859-2"?>`.

use encoding_rs::{DecoderResult, Encoding, UTF_8};
use quick_xml::events::Event;
use stabsym_base::error::{Error, Result};

use super::document::Document;
use crate::fields::text;
use crate::lines::Lines;

/// The declaration is within so many bytes of the start.
const DECLARATION_BYTES: usize = 1000;

/// The name of the encoding that `bytes` declare, in lower case.
fn declared(bytes: &[u8]) -> Option<String> {
    let start = text(&bytes[..bytes.len().min(DECLARATION_BYTES)]);
    match quick_xml::Reader::from_str(start.trim_start()).read_event() {
        Ok(Event::Decl(declaration)) => Some(declaration.encoding()?.ok()?.to_lowercase()),
        _ => None,
    }
}

/// The encoding called `name`. Python writes its own spellings, such as `latin-1` and `euc_jp`.
fn named(name: &str) -> Option<&'static Encoding> {
    // A file in UTF-16 has been turned into UTF-8 by now, and ASCII is a part of UTF-8.
    if name.starts_with("utf") || name.starts_with("ucs") || name.ends_with("ascii") {
        return Some(UTF_8);
    }
    let spellings = [
        name.into(),
        name.replace('_', "-"),
        name.replace(['_', '-'], ""),
    ];
    let find = |spelling: &String| Encoding::for_label_no_replacement(spelling.as_bytes());
    let encoding = spellings.iter().find_map(find)?;
    Some(encoding.output_encoding())
}

/// `bytes` as text, or the line of the first byte that is not valid in `encoding`.
fn decode(bytes: &[u8], encoding: &'static Encoding) -> Result<String, u64> {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let room = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
    let mut decoded = String::with_capacity(room.unwrap_or_default());
    match decoder
        .decode_to_string_without_replacement(bytes, &mut decoded, true)
        .0
    {
        DecoderResult::InputEmpty => Ok(decoded),
        _ => Err(1 + decoded.matches('\n').count() as u64),
    }
}

/// Reads all of `lines`. Also returns the first line that belies a declaration of UTF-8, in which
/// case the file is taken for Windows-1252, like any other text.
pub fn read(lines: &mut Lines) -> Result<(Document, Option<u64>)> {
    let bytes = Document::read_bytes(lines)?;
    let Some(name) = declared(&bytes) else {
        return Ok((Document::of_bytes(lines, bytes), None));
    };
    let refuse = |line, cause: &str| -> Error {
        let cause = format!("the file declares the encoding {name:?}, {cause}; save it as UTF-8");
        lines.error_at(line, cause)
    };
    let encoding = named(&name).or(bytes.is_ascii().then_some(UTF_8));
    let encoding = encoding.ok_or_else(|| refuse(1, "which stabsym does not know"))?;
    if encoding == UTF_8 {
        let line_of = |valid: &[u8]| 1 + memchr::memchr_iter(b'\n', valid).count() as u64;
        let fault = str::from_utf8(&bytes).err();
        let line = fault.map(|fault| line_of(&bytes[..fault.valid_up_to()]));
        return Ok((Document::of_bytes(lines, bytes), line));
    }
    let decoded =
        decode(&bytes, encoding).map_err(|line| refuse(line, "but this line is not in it"))?;
    Ok((Document::of_bytes(lines, decoded.into_bytes()), None))
}
